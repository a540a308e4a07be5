"""The texts that go out by themselves. Like alerts they follow from the state, so a report that
comes an hour late does not announce a trip that is over. They carry tags and needs, never names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import IntEnum
from zoneinfo import ZoneInfo

from app.domain.alerts import Alert, Setting
from app.domain.fit import CARE_RANK, least_needed
from app.domain.narration import figures_in_words
from app.domain.state import DoubtKind, Patient, Ride, Rider, Survey, Transfer, Vehicle
from app.domain.templates import FORMS
from app.domain.vocabulary import TAL_NAMES, Role

MOST_LISTED = 4
CREW: tuple[Role, ...] = ("crew",)
RECEIVERS: tuple[Role, ...] = ("receiver", "facility")
# How the keys begin of what a crew is told to do, and of what a receiver is told to expect.
ORDERS = ("go:", "forward:")
TRIP_NEWS = ("coming:", "not:")
TEXTED_DOUBTS: tuple[DoubtKind, ...] = ("missing", "refused", "load_undone", "needs_rose")


class Urgency(IntEnum):
    """Lower goes first. Stored with each text."""

    CALL_FORWARD = 0
    REPLY = 1
    TRIP = 2
    REMINDER = 3
    BROADCAST = 4


@dataclass(frozen=True)
class Notice:
    key: str
    """A notice with this key is sent once."""
    roles: tuple[Role, ...]
    place: str
    text: str
    urgency: Urgency
    stale_at: datetime
    expects: tuple[str, ...] = ()
    """The tags that it tells a receiver to expect."""
    survey: str | None = None
    """The survey to which a text, but never a radio message, should add a link."""


def vehicle_notices(
    vehicle: Vehicle,
    alerts: Sequence[Alert],
    expecting: Mapping[str, tuple[str, Sequence[str]]],
    setting: Setting,
    now: datetime,
) -> Iterator[Notice]:
    """`expecting` gives, for each receiver, the key and tags of the last thing it was told."""
    callsign, since = vehicle.key, vehicle.since or now
    if vehicle.status == "sent":
        text = f"{callsign} go forward now to the loading area: {setting.name(vehicle.area)}."
        stale = since + timedelta(minutes=10)
        yield Notice(f"forward:{vehicle.cause}", CREW, callsign, text, Urgency.CALL_FORWARD, stale)
    if job := vehicle.assignment:
        text = (
            f"{callsign} is assigned to transfer {job.transfer}: go to staging at "
            f"{setting.name(vehicle.site)}, for {job.to} {setting.name(job.to)}. Text STAGED there."
        )
        stale = job.since + timedelta(hours=1)
        yield Notice(f"job:{job.since.timestamp()}", CREW, callsign, text, Urgency.TRIP, stale)
    goal = vehicle.destination if vehicle.status == "en_route" else None
    if goal and (riders := [rider for rider in vehicle.aboard if rider.bound_for == goal]):
        yield from _trip(vehicle, goal, riders, setting, since)
    for site, (key, told) in expecting.items():
        if gone := _no_longer_coming(vehicle, site, told):
            text = f"{callsign} is no longer on its way to you with {_listed(gone)}."
            stale = now + timedelta(minutes=30)
            yield Notice(f"not:{key}", RECEIVERS, site, text, Urgency.TRIP, stale)
    for alert in alerts:
        stale, tags = alert.since + timedelta(hours=2), _listed(alert.tags)
        if alert.kind == "unconfirmed" and alert.site:
            text = (
                f"{callsign} reached you with {tags}. "
                "Check the bands, then text ARR and each tag you have."
            )
            yield Notice(alert.key, RECEIVERS, alert.site, text, Urgency.REMINDER, stale)
        elif alert.kind in ("cannot_receive", "declined", "no_bed"):
            text = f"CHECK {alert.text} Ask command where to go."
            stale = now + timedelta(minutes=30)
            yield Notice(alert.key, CREW, callsign, text, Urgency.TRIP, stale)
        elif alert.kind == "two_courses":
            text = f"CHECK {alert.text} Text DIVERT and where you are going."
            yield Notice(alert.key, CREW, callsign, text, Urgency.TRIP, stale)
        elif alert.kind == "collected" and alert.site and not _is_planned(vehicle, alert.tags):
            text = f"{callsign} reports collecting {tags}. If still with you, text ARR and the tag."
            yield Notice(alert.key, RECEIVERS, alert.site, text, Urgency.REMINDER, stale)
        elif alert.kind == "broken_down" and vehicle.departed_at and vehicle.destination:
            text = f"{callsign} is held up on its way to you with {tags}. It has no ETA."
            yield Notice(alert.key, RECEIVERS, vehicle.destination, text, Urgency.TRIP, stale)


def order_withdrawn(vehicle: Vehicle, order: str, setting: Setting, now: datetime) -> Notice:
    """A crew that has been sent somewhere will go there, unless it is told otherwise."""
    goal = vehicle.destination if vehicle.status == "en_route" else None
    instead = f"Go to {goal} {setting.name(goal)}" if goal else "Wait, and ask where to go"
    text = f"{vehicle.key}: the last order was a mistake. {instead}."
    stale = now + timedelta(minutes=30)
    return Notice(f"undone:{order}", CREW, vehicle.key, text, Urgency.CALL_FORWARD, stale)


def _is_planned(vehicle: Vehicle, tags: Sequence[str]) -> bool:
    return all(it.homecoming or it.destination for it in vehicle.aboard if it.tag in tags)


def _no_longer_coming(vehicle: Vehicle, site: str, told: Sequence[str]) -> list[str]:
    under_way = vehicle.status != "loading"
    gone = {r.tag for r in vehicle.aboard if r.bound_for not in (site, None) or not under_way}
    gone.update(*(each.tags for each in vehicle.doubted("diverted") if each.before == site))
    return [tag for tag in told if tag in gone]


def patient_notices(patient: Patient, setting: Setting) -> Iterator[Notice]:
    """The crew and the receiver are asked to look for someone missing, and hear of greater
    needs. A crew hears of a refusal. Whoever reported it has had their reply."""
    leg = patient.legs[-1] if patient.legs else Ride()
    for each in patient.unresolved("load_undone"):
        text = f"{patient.key} is no longer recorded aboard. If with you, text LOAD {patient.key}."
        stale = each.at + timedelta(hours=2)
        yield Notice(each.cause, CREW, each.before or "", text, Urgency.TRIP, stale)
    for each in patient.unresolved("needs_rose"):
        text = (
            f"CHECK {patient.key} needs more care or precautions than you were told. Ask command."
        )
        stale = each.at + timedelta(hours=2)
        for roles, told in ((CREW, leg.vehicle), (RECEIVERS, leg.destination)):
            if told:
                yield Notice(f"{each.cause}:{told}", roles, told, text, Urgency.TRIP, stale)
    for each in patient.unresolved("missing", "refused"):
        text = f"{setting.name(each.after)} cannot accept {patient.key}. Ask command where to go."
        posts = {leg.vehicle: (CREW, text)}
        if each.kind == "missing":
            text = f"{patient.key} is unaccounted for. Please look, and if you have them text"
            posts = {leg.vehicle: (CREW, f"{text} LOAD {patient.key}.")}
            posts[leg.destination] = (RECEIVERS, f"{text} ARR {patient.key}.")
        for place, (roles, words) in posts.items():
            if place and place != (patient.by and patient.by.place):
                stale = each.at + timedelta(hours=2)
                yield Notice(f"{each.cause}:{place}", roles, place, words, Urgency.TRIP, stale)


def _trip(
    vehicle: Vehicle, goal: str, riders: Sequence[Rider], setting: Setting, since: datetime
) -> Iterator[Notice]:
    callsign, zone = vehicle.key, ZoneInfo(setting.limits.timezone)
    tags = tuple(rider.tag for rider in riders)
    eta = f"ETA {vehicle.eta.astimezone(zone):%H:%M}" if vehicle.eta else "no ETA"
    stale = max(vehicle.eta or since, since + timedelta(minutes=30))
    trip = f"{goal}:{vehicle.steered_by_id}"
    who = "; ".join(_needs(rider) for rider in riders)
    if len(tags) > MOST_LISTED:
        kinds = [TAL_NAMES[r.tal].lower() if r.tal else "other" for r in riders]
        counts = ", ".join(f"{kinds.count(kind)} {kind}" for kind in dict.fromkeys(kinds))
        who = f"{counts}: {' '.join(tags)}"
    text = f"{callsign} is coming, {eta}. When here, text ARR {callsign}. Aboard: {who}."
    key = f"coming:{trip}:{eta}:{who}"
    yield Notice(key, RECEIVERS, goal, text, Urgency.TRIP, stale, tags)
    if vehicle.steered_by != "crew":
        text = f"{callsign} go to {goal} {setting.name(goal)} with {_listed(tags)}. Text ARR there."
        yield Notice(f"go:{trip}", CREW, callsign, text, Urgency.TRIP, stale)


def _needs(rider: Rider) -> str:
    """How the patient travels. The category would be as good as a diagnosis."""
    tal = TAL_NAMES[rider.tal].lower() if rider.tal else None
    least = least_needed(rider.category, rider.tal, rider.care, rider.needs).care
    known = rider.care or CARE_RANK[least] > CARE_RANK["bls"]  # BLS may only be a cautious guess
    care = least.upper() if known and least != "none" else None
    return " ".join(filter(None, (rider.tag, tal, care)))


def _listed(tags: Sequence[str]) -> str:
    return " ".join(tags) if len(tags) <= 2 * MOST_LISTED else f"{len(tags)} patients"


def transfer_notices(transfer: Transfer, told: bool, setting: Setting) -> Iterator[Notice]:
    """`told` is whether the receiver has been sent anything about it."""
    number, stale = transfer.key, transfer.remarks[-1].at + timedelta(hours=2)
    if transfer.reserved_at and not (transfer.accepted or transfer.ended):
        text = (
            f"Transfer {number}: will you take {figures_in_words('beds', transfer.beds)} from "
            f"{setting.name(transfer.site)}? Text ACCEPT {number} or DECLINE {number}."
        )
        yield Notice("ask", RECEIVERS, transfer.to, text, Urgency.TRIP, stale)
    if transfer.ended == "cancelled" and told:
        text = f"Transfer {number} is cancelled. Its beds are free again."
        yield Notice("cancelled", RECEIVERS, transfer.to, text, Urgency.TRIP, stale)


def survey_notices(survey: Survey, setting: Setting, now: datetime) -> Iterator[Notice]:
    """The silent are asked, asked again when it falls due, and again whenever someone chases."""
    this, form = survey.round, FORMS[survey.form]
    if this is None or survey.ended:
        return
    asked = max(
        moment for moment in (this.started, this.due, survey.chased_at) if moment and moment <= now
    )
    due = f"{this.due.astimezone(ZoneInfo(setting.limits.timezone)):%H:%M}"
    opening = (
        f"{form.title}, due {due}"
        if asked == this.started
        else f"Still waiting: {form.title.lower()}"
    )
    text = f"{opening}. Reply like this: {form.example}."
    roles: tuple[Role, ...] = (*RECEIVERS, "loading")
    for site in this.silent:
        stale = max(this.due, asked + timedelta(hours=1))
        yield Notice(
            f"{site}:{asked.timestamp()}",
            roles,
            site,
            text,
            Urgency.REMINDER,
            stale,
            survey=survey.key,
        )
