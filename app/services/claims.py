"""Who is told who a patient is, when only their own report says that the patient is with them.

Any report is taken. But a post is shown only as many such patients as it could plausibly have,
until another post bears it out or command allows more. It sees the rest by tag and needs alone.
"""

from collections.abc import Callable
from datetime import datetime
from itertools import islice

from sqlalchemy import select

from app.domain.alerts import Alert
from app.domain.audiences import COMMAND, Actor, audiences
from app.domain.details import PatientDetails
from app.domain.errors import NotFound
from app.domain.state import Facility, Patient, Subject, Transfer, Vehicle
from app.services.reading import Reader
from app.services.titles import has_title, places_vouched_for, post_of
from app.store.claims import Claim, Ledger
from app.store.feed import Slot
from app.store.incidents import look_again
from app.store.tables import DeviceRow

UNEXPECTED = 3
"""How many patients a facility may be shown beyond those sent to it or held a bed there."""
USUAL_PLACES = 2
"""For a vehicle that neither command nor staging has described."""
MOST_LISTED = 40

# What is needed to move someone safely. A field that is not named here is withheld.
_NEEDS = {
    *("person", "category", "tal", "care", "needs", "triage", "destination", "assigned_vehicle"),
    *("contacted_at", "record_sent", "medication_sent", "family_notified"),
}


def unnamed(patient: Patient) -> Patient:
    """Without anything that says who they are, and without anything that someone typed."""
    hidden = patient.model_copy(deep=True)
    hidden.details = PatientDetails.model_validate(patient.details.model_dump(include=_NEEDS))
    hidden.note, hidden.handover = None, {}
    for leg in filter(None, (*hidden.past, hidden.ride)):
        leg.papers = None
    return hidden


def _is_named(patient: Patient) -> bool:
    """Whether there is anything to withhold. A tag that nobody registered seldom has."""
    return patient.registered or bool(patient.note or patient.handover)


def _ledger(reader: Reader) -> Ledger:
    return Ledger(reader.session, reader.incident)


def screen_for(reader: Reader, audience: str) -> Callable[[Patient], Patient | None]:
    """What turns a stored patient into as much of them as this audience may have."""
    if is_released(reader, audience):
        return lambda patient: None
    withheld = withheld_from(reader, audience)
    return lambda patient: unnamed(patient) if patient.key in withheld else patient


def is_released(reader: Reader, audience: str) -> bool:
    kind, _, callsign = audience.partition(":")
    return kind == "crew" and _ledger(reader).released_at(callsign) is not None


def withheld_from(reader: Reader, audience: str) -> set[str]:
    """The tags of the patients whom an audience sees without their identity."""
    return {it.tag for it in _ledger(reader).by(post_of(audience) or "") if not it.shown}


def allow(reader: Reader, actor: Actor, key: str) -> None:
    """Show a post everyone it claims and renew its allowance, if this alert is the latest."""
    post, ledger = key.rsplit("/", 2)[0], _ledger(reader)
    if not reader.feed.shown(post).get(Slot(COMMAND, "alert", key)) or "/claims/" not in key:
        raise NotFound(
            "That alert has closed, or more has been claimed since. Look again.", "alert"
        )
    refs = [post]
    for claim in ledger.by(post):
        if not _stands(reader, claim):
            ledger.drop(claim)  # or making it again would show the patient, unasked
        elif not claim.allowed_by:
            ledger.show(claim, allowed_by=actor.name)
            refs.append(f"patient/{claim.tag}")
    vehicle = reader.subjects.at(post)
    if isinstance(vehicle, Vehicle) and vehicle.status != "released":
        ledger.take_back(vehicle.key)
        refs += _carried(vehicle)
    look_again(reader.session, reader.incident, *refs)


def _stands(reader: Reader, claim: Claim) -> bool:
    patient = reader.subjects.find(Patient, claim.tag)
    return patient is not None and claim.post in _posts(patient)


def _posts(patient: Patient) -> set[str]:
    return set(filter(None, map(post_of, audiences(patient))))


def _carried(vehicle: Vehicle) -> list[str]:
    tags = [rider.tag for rider in vehicle.aboard] + [debt.tag for debt in vehicle.owed]
    return [f"patient/{tag}" for tag in tags]


class Review:
    """Brings the ledger up to date with one transaction's changes, before they are published."""

    def __init__(self, reader: Reader, seq: int, now: datetime) -> None:
        self._reader, self._seq, self._now = reader, seq, now
        self._ledger = _ledger(reader)

    def of(self, changed: dict[str, Subject | None]) -> dict[str, Subject | None]:
        """The other subjects whose rows must be published with these."""
        posts, refs = set[str](), list[str]()
        for ref, subject in changed.items():
            if isinstance(subject, Patient):
                posts |= self._note_claims(subject)
            elif isinstance(subject, Vehicle):
                posts.add(ref)
                refs += _carried(subject) if self._note_release(subject) else []
        for post in sorted(posts):
            refs += [post, *self._show_what_fits(post)]
        return {ref: self._reader.subjects.at(ref) for ref in refs if ref not in changed}

    def _note_claims(self, patient: Patient) -> set[str]:
        """Return the posts whose claims have changed."""
        known = {claim.post: claim for claim in self._ledger.on(patient.key)}
        seeing = _posts(patient) if _is_named(patient) else set()
        touched = set()
        for post in seeing | known.keys():
            titled = has_title(self._reader, post, patient)
            if titled and post in known:
                self._ledger.drop(known[post])
            elif not titled and post not in known:
                self._ledger.add(Claim(patient.key, post, self._seq, self._now, shown=False))
            elif titled or known[post].shown:
                continue
            touched.add(post)
        return touched

    def _note_release(self, vehicle: Vehicle) -> bool:
        """A crew cannot put itself back on the job. Return whether its standing has changed."""
        released_at = self._ledger.released_at(vehicle.key)
        if vehicle.status == "released":
            if released_at is None:
                self._ledger.release(vehicle.key, vehicle.since or self._now)
            return released_at is None
        if released_at is None:
            return False
        undone = vehicle.since is None or vehicle.since < released_at
        if back := undone or (vehicle.by is not None and vehicle.by.role != "crew"):
            self._ledger.take_back(vehicle.key)
        return back

    def _show_what_fits(self, post: str) -> list[str]:
        claims = self._ledger.by(post)
        if all(claim.shown for claim in claims):
            return []
        room = self._most(post, claims) - sum(it.shown and not it.allowed_by for it in claims)
        waiting = (it for it in claims if not it.shown and _stands(self._reader, it))
        fitting = list(islice(waiting, max(room, 0)))
        for claim in fitting:
            self._ledger.show(claim)
        return [f"patient/{claim.tag}" for claim in fitting]

    def _most(self, post: str, claims: list[Claim]) -> int:
        noun, _, key = post.partition("/")
        if noun == Vehicle.noun:
            if self._ledger.released_at(key):
                return 0
            places = places_vouched_for(self._reader, key)
            return USUAL_PLACES if places is None else places
        # Beds that a sender holds there, for which nobody else has turned out to be bound.
        transfers = self._reader.subjects.placed(Transfer, key)
        held = sum(it.size for it in transfers if it.reserved_at and not it.called_off)
        claimed = {claim.tag for claim in claims}
        sent = sum(it.tag not in claimed for it in self._reader.subjects.travellers(key))
        return UNEXPECTED + max(0, held - sent)

    def screened(self, subject: Subject, rows: dict[Slot, str]) -> dict[Slot, str]:
        """A patient's rows as each audience may have them, or a post's with its alert."""
        if isinstance(subject, Vehicle | Facility):
            return rows | self._alert_rows(subject)
        if not isinstance(subject, Patient):
            return rows
        withheld = {claim.post for claim in self._ledger.on(subject.key) if not claim.shown}
        body = unnamed(subject).model_dump_json() if withheld else ""
        return {
            slot: body if slot.kind == Patient.noun and post_of(slot.audience) in withheld else row
            for slot, row in rows.items()
            if slot.kind != Patient.noun or not is_released(self._reader, slot.audience)
        }

    def _alert_rows(self, post: Vehicle | Facility) -> dict[Slot, str]:
        prefix = f"{post.ref}/claims/"
        # Resolving it settles only what had been claimed by then.
        numbers = (key.removeprefix(prefix) for key in post.resolved if key.startswith(prefix))
        settled = max(map(int, numbers), default=0)
        claims = [it for it in self._ledger.by(post.ref) if not it.shown and it.seq > settled]
        if not claims or self._reader.subjects.this_incident().closed_at:
            return {}
        if not self._has_a_screen(post):
            return {}
        crew, key = isinstance(post, Vehicle), f"{prefix}{claims[-1].seq}"
        who = f"The crew of {post.key}" if crew else self._reader.place_name(post.key)
        many = f"{len(claims)} more patient{'s' if len(claims) > 1 else ''}"
        if crew and self._ledger.released_at(post.key):
            why = "since it was released"
        else:
            why = "than it is known to have places for" if crew else "than it was expecting"
        alert = Alert(
            key=key,
            kind="claims",
            urgent=False,
            text=f"{who} has reported {many} {why}. Their names are withheld from it.",
            advice="Command: phone them. Allow it if they have these patients. If nobody can "
            "explain it, sign their devices out under People.",
            since=claims[0].at,
            owner="command",
            site=None if crew else post.key,
            vehicles=[post.key] if crew else [],
            tags=[claim.tag for claim in claims[:MOST_LISTED]],
            taken_by=post.taken.get(key),
        )
        own = ("crew",) if crew else ("site", "receiver", "facility")
        told = (COMMAND, *(f"{kind}:{post.key}" for kind in own))
        return {Slot(audience, "alert", key): alert.model_dump_json() for audience in told}

    def _has_a_screen(self, post: Vehicle | Facility) -> bool:
        """A text never holds a name, so nothing is withheld from a post that has only phones."""
        place = DeviceRow.vehicle if isinstance(post, Vehicle) else DeviceRow.site
        joined = select(DeviceRow.id).where(
            DeviceRow.incident == self._reader.incident,
            DeviceRow.token_hash.is_not(None),
            place == post.key,
        )
        return self._reader.session.scalar(joined.limit(1)) is not None
