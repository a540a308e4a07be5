"""One text from an enrolled sender, while it is being acted on."""

from collections.abc import Iterable
from datetime import UTC, datetime, time, timedelta
from itertools import count
from typing import Any
from zoneinfo import ZoneInfo

from app.domain.alerts import alerts_of
from app.domain.audiences import Actor, alert_audiences
from app.domain.commands import COMMAND
from app.domain.errors import Invalid, validated
from app.domain.state import DoubtKind, Facility, Patient, Subject, Vehicle
from app.gateway.grammar import Instruction, Names
from app.gateway.reply import Reply, listed, safely_quoted
from app.services.record import Record
from app.services.surroundings import setting_of
from app.store.tables import MessageRow

_ABOUT_THE_RECEIVER = (
    *("cannot_receive", "declined", "no_bed", "not_enrolled", "not_evacuated", "long_eta"),
)
LONGEST_WHOLE_NAME = 34
_CHECKS: dict[DoubtKind, str] = {
    "unregistered": "not registered",
    "no_ride": "was never reported loaded. Read the band again, and if it differs text UNDO",
    "two_vehicles": "also loaded on {before}",
    "two_places": "also reported {before}",
    "same_place": "already confirmed at {after}. Read the band again",
    "wrong_facility": "was bound for {before}",
    "not_as_meant": "was not expected with you. If they are with you, text ARR and their tag",
    "assumed": "may not be at {after}. To settle it, {after} texts ARR and their tags",
    "overruled": "was refused by a colleague. If you can care for them, text ARR and the tag again",
    "disputed": "does not fit the record. Command is alerted",
    "wrong_merge": "also has the tag {before}. Tell command if that is another person",
    "early": "{key} is not due yet. If they are not with you, text UNDO",
    "contradicted": "already confirmed at {after}. Command is alerted",
    "carried_on": "taken as still aboard. If so text LOAD, and if not UNLOAD, with the tags",
    "wrong_vehicle": "{key} was on a trip or out of service. If it is another vehicle, text UNDO",
    "two_courses": "it was to go to {before}. Command is alerted. Crew: text DIVERT and where to",
    "other_door": "not expected at {after} now. If still aboard, LOAD again",
    "which_door": "recorded at {after}, but may be at {before}. Command is alerted",
    "unmended": "its crew last said that it was out of service. Ask them",
    "miscounted": "you said {after} aboard, but {before} recorded. Text LOAD or UNLOAD and tags",
    "too_ill": "needs intensive care or a ventilator. Command is alerted",
    "sent_on": "seems to be going to another facility. Command is alerted to follow them",
    "outsider": "not your facility's. Command is alerted",
}


class Conversation:
    def __init__(
        self, record: Record, actor: Actor, message_id: str, at: datetime | None = None
    ) -> None:
        """`at` is when it was said, if that was not just now."""
        self.record, self.actor, self.at = record, actor, at
        self.reply = Reply()
        self.message_id = message_id
        self.message = record.session.get(MessageRow, message_id)
        # An operator who types in what they heard has already made sure of it.
        self.sure = self.message is None
        self.words = self.message.body if self.message else ""
        self.proposals: list[str] = []
        self._numbers = count(1)
        self.last_vehicle: str | None = None
        self.facilities = {f.key: f.details.name for f in record.subjects.every(Facility)}

    @property
    def receives(self) -> bool:
        """Whether the sender speaks for a facility that takes patients in."""
        own = self.record.subjects.find(Facility, self.actor.site or "")
        at_receiver = own is not None and own.details.role != "sending"
        return self.actor.role == "receiver" or (self.actor.role == "facility" and at_receiver)

    @property
    def time(self) -> datetime:
        return self.at or self.record.now

    def asks_first(self, proposal: str, why: str = "") -> bool:
        """Propose a reading, in place of recording it. False if the sender has already said yes."""
        if not self.sure:
            self.proposals.append(proposal)
            if why:
                self.reply.not_done(why)
        return not self.sure

    def names(self) -> Names:
        subjects = self.record.subjects
        return Names(subjects.keys(Vehicle), self.facilities, lambda v: bool(subjects.wearing(v)))

    def submit(self, kind: str, **fields: Any) -> bool:
        """Send a command down the one way in. A refusal goes into the reply."""
        number = next(self._numbers)
        command_id = f"{self.message_id}.{number}"
        at = self.at + timedelta(microseconds=number) if self.at else None
        try:
            command = validated(COMMAND, {"id": command_id, "type": kind, "at": at, **fields})
        except Invalid as problem:
            self.reply.not_done(problem.message)
            return False
        answer = self.record.submit(self.actor, command)
        if answer.outcome == "refused":
            self.reply.not_done(answer.message or "Refused")
        return answer.outcome == "recorded"

    def overtaken(self, report: str, tags: Iterable[str]) -> None:
        """A report with an earlier time has had no effect, since another is dated after it. That
        one may bear only the time when it came in, so which of them is the later is not known."""
        asked = [tag for tag in tags if self.submit("patient.question", tag=tag, at=None)]
        self.reply.done(f"{report} is kept, but a report with a later time STILL stands")
        alerted = "Command is alerted. " if asked else ""
        self.reply.tell(f"CHECK {alerted}If it is true now, report it again with no earlier time")

    def vehicle(self, callsign: str) -> Vehicle:
        return self.record.subjects.find(Vehicle, callsign) or Vehicle(key=callsign)

    def patient(self, tag: str) -> Patient | None:
        return self.record.subjects.patient(tag)

    def key(self, tag: str) -> str:
        """The tag that a patient's record has, which after a merge may be another."""
        patient = self.patient(tag)
        return patient.key if patient else tag

    def callsign(self, said: Instruction) -> str | None:
        """A crew means its own vehicle. Anyone else names one, once for the whole text."""
        own = self.actor.vehicle
        if own and set(said.vehicles) - {own}:
            self.reply.not_done(f"This phone reports only for {own}")
            return None
        if len(said.vehicles) > 1:
            self.reply.not_done(f"Name one vehicle for {said.verb}")
            return None
        # Something unknown may be a mistyped callsign, so the last one is not carried over then.
        carried = None if said.unknown else self.last_vehicle
        self.last_vehicle = own or next(iter(said.vehicles), carried)
        if self.last_vehicle is None:
            self.mention_unknown(said)
            self.reply.not_done(f"Name a known vehicle: {said.verb} M12")
        return self.last_vehicle

    def tags(self, said: Instruction) -> list[str]:
        """The patients named beyond doubt, by the tags as given. Each that is not is explained in
        the reply."""
        found: list[str] = []
        for value in (*said.tags, *said.records):
            meant = set(self.record.subjects.wearing(value)) or {value}
            if len(meant) > 1:
                # Two facilities may use one record number; the sender means their own patient.
                meant = {tag for tag in meant if self.concerns(tag)} or meant
            if len(meant) == 1:
                given = self.record.subjects.tag_as_given(value, meant.pop())
                found += [] if given in found else [given]
            else:
                self.reply.not_done("A number fits more than one patient: scan or phone it in")
        for bad in said.bad_tags:
            self.reply.not_done(f"{bad} fails its check digit: read the tag again")
        return found

    def concerns(self, tag: str) -> bool:
        if self.record.shows(self.actor.audience, f"patient/{self.key(tag)}"):
            return True
        patient = self.patient(tag)
        if patient and self.actor.vehicle:
            carried = patient.ride is not None and patient.ride.vehicle == self.actor.vehicle
            return carried or patient.site == self.vehicle(self.actor.vehicle).site
        return (
            patient is not None and self.actor.role == "staging" and patient.home == self.actor.site
        )

    def mention_unknown(self, said: Instruction) -> None:
        for unknown in said.unknown:
            self.reply.not_done(f"{safely_quoted(unknown)} is not known")

    def mention_doubts(self, tags: Iterable[str]) -> None:
        """Tell the sender what this text has made the record unsure of."""
        patients = list(filter(None, map(self.patient, tags)))
        carriers = {patient.ride.vehicle for patient in patients if patient.ride}
        for subject in (*patients, *map(self.vehicle, sorted(filter(None, carriers)))):
            self.mention_doubts_on(subject)

    def mention_doubts_on(self, subject: Subject) -> None:
        for doubt in subject.doubts:
            if doubt.kind in _CHECKS and doubt.cause.startswith(f"{self.message_id}."):
                words = _CHECKS[doubt.kind].format(
                    key=subject.key, before=doubt.before, after=doubt.after
                )
                self.reply.tell(f"CHECK {listed(doubt.tags or [subject.key])}: {words}")

    def mention_receivers(self, vehicle: Vehicle) -> None:
        """What is known against the facilities that a vehicle's patients are bound for."""
        for alert in alerts_of(vehicle, setting_of(self.record)):
            if alert.kind in _ABOUT_THE_RECEIVER and alert.since <= self.record.latest:
                self.reply.tell(f"CHECK {alert.text}")

    def mention_alerts(self, tags: set[str], callsigns: set[str]) -> None:
        """Every open alert on these patients and vehicles that the sender's screen would show."""
        patients = filter(None, map(self.patient, sorted(tags)))
        setting = setting_of(self.record)
        for subject in (*map(self.vehicle, sorted(callsigns)), *patients):
            for alert in alerts_of(subject, setting):
                theirs = self.actor.audience in alert_audiences(alert)
                if theirs and alert.since <= self.record.latest and alert.until is None:
                    self.reply.tell(f"CHECK {alert.text}")

    def minutes(self, said: Instruction) -> int | None:
        if said.clock is None:
            return said.minutes
        ahead = _time_until(said.clock, self.time, self.record.zone)
        if ahead > timedelta(hours=9):
            self.reply.not_done(f"{said.clock:%H:%M} has passed")
            return None
        return max(0, round(ahead / timedelta(minutes=1)))

    def place(self, code: str | None) -> str:
        """The code and the start of the name, so that a wrong code is noticed."""
        if code is None:
            return "somewhere not yet known"
        return f"{code} {_shortened(self.facilities.get(code, ''))}".strip()

    def eta(self, vehicle: Vehicle) -> str:
        return f", ETA {self.record.clock_time(vehicle.eta)}" if vehicle.eta else ""


def _time_until(clock: time, now: datetime, zone: ZoneInfo) -> timedelta:
    """ "2:30" is whichever of the two comes next, and a time just past means now. The clocks may
    change meanwhile, so each reading is made an instant before they are compared."""
    today = datetime.combine(now.astimezone(zone).date(), clock)
    readings = (
        (today + timedelta(hours=12 * half_days)).replace(tzinfo=zone, fold=fold)
        for half_days in range(-2, 3)
        for fold in (0, 1)
    )
    gaps = (reading.astimezone(UTC) - now for reading in readings)
    return min(gap for gap in gaps if gap >= -timedelta(minutes=10))


def _shortened(name: str, room: int = 24) -> str:
    """The first word and the last ones, since a chain's hospitals differ only at the end."""
    if len(name) <= LONGEST_WHOLE_NAME:
        return name
    words = name.replace(" - ", " ").split()
    kept = 2 if len(words[0]) <= len("St.") else 1  # "San" alone names nowhere
    while len(" ".join(words)) > room and len(words) > kept + 1:
        del words[kept]
    return " ".join(words)[:room]
