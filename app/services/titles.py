"""Whether anything but a post's own word connects it with a patient.

A post here is a vehicle or a facility, named as its subject is: `vehicle/M12`, `facility/H2`.
Everyone who works at one facility speaks with one voice.
"""

from datetime import datetime

from sqlalchemy import bindparam, exists, select
from sqlalchemy.orm import aliased

from app.domain.details import VehicleDetails
from app.domain.fields import Shape
from app.domain.fit import places_in
from app.domain.state import Patient
from app.services.reading import Reader
from app.store import statements
from app.store.tables import JournalRow, StepRow

_AT_FACILITY = ("unit", "staging", "loading", "receiver", "facility")
_SET_PLACES = ("command", "staging", "transport")

_UNDO = aliased(JournalRow)
_STORY = (
    select(JournalRow.role, JournalRow.place, JournalRow.command, StepRow.happened_at)
    .join(JournalRow, (JournalRow.incident == StepRow.incident) & (JournalRow.seq == StepRow.seq))
    .where(StepRow.incident == bindparam("of"), StepRow.ref == bindparam("subject"))
    .where(~exists().where(_UNDO.incident == StepRow.incident, _UNDO.undoes == StepRow.command_id))
    .order_by(StepRow.happened_at, StepRow.command_id)
)
_STATES = _STORY.with_only_columns(JournalRow.role, JournalRow.place, StepRow.state)
_OF_TYPE = _STORY.where(JournalRow.command.like(bindparam("type")))


class _Leg(Shape):
    destination: str | None = None
    reported_at: datetime | None = None


class _Travel(Shape):
    """The little of a patient's state that says where they were bound."""

    ride: _Leg | None = None


class _Load(Shape):
    tag: str
    vehicle: str


class _Description(Shape):
    details: VehicleDetails = VehicleDetails()


def post_of(audience: str) -> str | None:
    """The post whose devices these are, if they are a crew's or a facility's."""
    kind, _, place = audience.partition(":")
    return f"{'vehicle' if kind == 'crew' else 'facility'}/{place}" if place else None


def has_title(reader: Reader, post: str, patient: Patient) -> bool:
    noun, _, key = post.partition("/")
    if noun == "vehicle":
        return _was_given(reader, key, patient)
    return key in (patient.home, patient.details.destination) or _was_sent(reader, key, patient)


def _was_sent(reader: Reader, site: str, patient: Patient) -> bool:
    """Whether someone who does not work there said that the patient was bound for a facility, or
    that they had got there."""
    run, before = reader.session.connection(), _Leg()
    for role, place, state in statements.rows(
        run, _STATES, of=reader.incident, subject=patient.ref
    ):
        leg = (_Travel.model_validate_json(state).ride if state else None) or _Leg()
        if leg.destination == site and leg != before:
            own_word = role in _AT_FACILITY and place == site
            # A crew that said only "arrived" has left it to the receiver to say where.
            if not own_word or (before.reported_at and before.destination is None):
                return True
        before = leg
    return False


def _was_given(reader: Reader, callsign: str, patient: Patient) -> bool:
    """Whether someone with the patient in their care put them aboard, or a receiver has them."""
    ride = patient.ride
    if ride is None or patient.carrier != callsign:
        legs = (*patient.past, ride)
        return any(leg and leg.vehicle == callsign and leg.confirmed_at for leg in legs)
    if patient.details.assigned_vehicle == callsign:
        return True
    if ride.loaded_by and _vouches(reader, ride.loaded_by.role, ride.loaded_by.place, patient):
        return True
    # The crew scanned first, and the bay perhaps afterwards.
    return any(
        at >= (ride.loaded_at or at)
        and (load := _Load.model_validate_json(command)).vehicle == callsign
        and load.tag in (patient.key, *patient.aliases)
        and _vouches(reader, role, place, patient)
        for role, place, command, at in _said(reader, patient.ref, "patient.load")
    )


def _vouches(reader: Reader, role: str, place: str | None, patient: Patient) -> bool:
    at_facility = role in _AT_FACILITY
    return role == "command" or (at_facility and has_title(reader, f"facility/{place}", patient))


def places_vouched_for(reader: Reader, callsign: str) -> int | None:
    """How many a vehicle carries, leaving out whatever was said by those who can be its crew. A
    loading lead can, by making a crew's code."""
    details: dict[str, object] = {}
    for kind in ("vehicle.add", "vehicle.edit"):
        for role, _, command, _ in _said(reader, f"vehicle/{callsign}", kind):
            if role in _SET_PLACES:
                given = _Description.model_validate_json(command).details
                if kind == "vehicle.add":  # which only fills in blanks
                    details = given.model_dump(exclude_none=True) | details
                else:
                    details |= given.model_dump(exclude_unset=True)
    places = places_in(VehicleDetails.model_validate(details))
    return sum(places) if places else None


def _said(reader: Reader, ref: str, kind: str) -> list[tuple[str, str | None, str, datetime]]:
    """The standing commands of one type that touched a subject, oldest first."""
    # Typed text cannot match, because JSON escapes its quotation marks.
    wanted = {"of": reader.incident, "subject": ref, "type": f'%"type":"{kind}"%'}
    return list(statements.rows(reader.session.connection(), _OF_TYPE, **wanted))
