"""Edits, sending a vehicle forward, merges, new places and undo."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel
from sqlalchemy import select

from app.domain import commands as c
from app.domain.errors import Refused
from app.domain.fields import folded
from app.domain.narration import VEHICLE_STATUS_NAMES, field_name
from app.domain.state import Area, Call, Facility, Incident, Vehicle, revive
from app.services.reading import Reader
from app.store.tables import DeviceRow


def check_open(reader: Reader, command: c.Command, at: datetime | None) -> None:
    """A closed incident still takes a report of what happened before, from a slow device."""
    incident = reader.subjects.find(Incident, "this")
    closed_at = incident.closed_at if incident else None
    if closed_at is None or isinstance(command, c.ReopenIncident):
        return
    if not (isinstance(command, c.Report) and at and at <= closed_at):
        when = reader.clock_time(closed_at)
        raise Refused(f"This incident was closed at {when}. Command can reopen it.")


def check(reader: Reader, command: c.Command) -> None:
    match command:
        case c.EditPatient():
            patient = reader.subjects.patient(command.tag)
            check_edit(reader, patient.ref if patient else "patient/", command)
        case c.MergePatients() | c.MarkDistinct() | c.LinkPatients():
            _check_pair(reader, command)
        case c.EditVehicle():
            check_edit(reader, f"vehicle/{command.vehicle}", command)
        case c.EditFacility():
            check_edit(reader, f"facility/{command.code}", command)
        case c.EditArea():
            check_edit(reader, f"area/{command.area}", command)
        case c.EditIncident():
            check_edit(reader, "incident/this", command)
        case c.SendVehicle():
            _check_send(reader, command)
        case c.AddFacility():
            _check_new_facility(reader, command)
        case c.AddArea() if reader.subjects.find(Area, command.id):
            raise Refused("An area already has this id.", "id")
        case c.OpenIncident() if reader.subjects.find(Incident, "this"):
            raise Refused("This incident is already open.")
        case c.Undo():
            _check_undo(reader, command)


def check_edit(
    reader: Reader, ref: str, edit: c.Edit | c.EditLog | c.EditPeriod | c.EditShelter
) -> None:
    subject: Any = reader.subjects.at(ref)
    if subject is None:
        raise Refused(f"There is no {ref.replace('/', ' ')}.")
    for field in sorted(edit.details.model_fields_set & edit.was.model_fields_set):
        if field == "needs" and isinstance(edit, c.EditPatient):
            continue  # both edits stand
        present = getattr(subject.details, field)
        if present not in (getattr(edit.was, field), getattr(edit.details, field)):
            shown = _plainly(reader, present)
            value = shown or "nothing"
            who = _who_set(reader, ref, field, present)
            why = f"{who} set the {field_name(field)} to {value}."
            if rest := sorted(map(field_name, edit.details.model_fields_set - {field})):
                why += f" Not saved either, so enter again: {', '.join(rest)}."
            raise Refused(why, f"details.{field}")


def _plainly(reader: Reader, value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case datetime():
            return f"{value.astimezone(reader.zone):%d %b %H:%M}"
        case list():
            return ", ".join(_plainly(reader, each) for each in value)
        case dict() | BaseModel():
            return " ".join(_plainly(reader, each) for each in dict(value).values()).strip()
    return str(value)


def _who_set(reader: Reader, ref: str, field: str, value: object) -> str:
    setter = None
    for step in reversed(reader.timeline.steps(ref)):
        then: Any = revive(ref, step.state) if step.state else None
        if then is None or getattr(then.details, field) != value:
            break
        setter = reader.journal.find(step.command_id)
    return f"At {reader.clock_time(setter.at)} {setter.by.name}" if setter else "Someone"


def _check_pair(reader: Reader, command: c.Command) -> None:
    one, other = (reader.subjects.patient(tag) for tag in command.tags)
    if one is None or other is None or one.key == other.key:
        raise Refused("Those two tags are already one record.", "tag")
    if not isinstance(command, c.MergePatients):
        return
    if one.confirmed and other.confirmed and one.site != other.site:
        here, there = (reader.place_name(each.site or "") for each in (one, other))
        raise Refused(
            f"{one.key} is confirmed at {here} and {other.key} at {there}. "
            "If they are one person, undo the wrong confirmation first."
        )
    if one.status == other.status == "aboard" and one.carrier != other.carrier:
        raise Refused(
            f"{one.key} is aboard {one.carrier} and {other.key} is aboard {other.carrier}. "
            "If they are one person, take one off first."
        )


def _check_send(reader: Reader, send: c.SendVehicle) -> None:
    vehicle = reader.subjects.find(Vehicle, send.vehicle)
    if vehicle is None or vehicle.site != send.site:
        raise Refused(f"{send.vehicle} has not checked in here.", "vehicle")
    if vehicle.status != "staged":
        status = VEHICLE_STATUS_NAMES[vehicle.status]
        who = ""
        if vehicle.by and vehicle.since:
            who = f" ({vehicle.by.name}, {reader.clock_time(vehicle.since)})"
        raise Refused(f"{send.vehicle} is not in the queue: it is {status}{who}.", "vehicle")
    area = reader.subjects.find(Area, send.area)
    if area is None or area.site != send.site or area.use != "loading":
        raise Refused("There is no such loading area here.", "area")
    if not area.details.open:
        raise Refused(f"{area.details.name} is closed.", "area")
    if send.call is None:
        return
    call = reader.subjects.find(Call, send.call)
    if call is None or call.site != send.site or call.status == "cancelled":
        raise Refused("That call has been cancelled.", "call")
    if call.status != "open":
        raise Refused(f"That call has been answered with {call.vehicle}.", "call")


def _check_new_facility(reader: Reader, add: c.AddFacility) -> None:
    # Two people who meet the same receiver at the same time are both right.
    known = reader.subjects.find(Facility, add.code)
    if known and folded(known.details.name) != folded(add.details.name):
        raise Refused(f"{add.code} is already {known.details.name}. Choose another code.", "code")


def _check_undo(reader: Reader, undo: c.Undo) -> None:
    target = reader.journal.find(undo.target)
    if target is None or not target.command.undoable:
        raise Refused("That step cannot be undone. Edit or repeat it instead.", "target")
    for earlier in reader.journal.latest(1, undoes=undo.target):
        when = reader.clock_time(earlier.at)
        raise Refused(f"{earlier.by.name} already undid that at {when}.", "target")
    if isinstance(target.command, c.AddFacility) and _in_use(
        reader, target.command.code, target.seq
    ):
        raise Refused(f"{target.command.code} is in use. Close it instead.", "target")


def _in_use(reader: Reader, code: str, since: int) -> bool:
    posted = select(DeviceRow.id).where(
        DeviceRow.incident == reader.incident,
        DeviceRow.site == code,
        DeviceRow.revoked_at.is_(None),
    )
    named = (
        reader.journal.mentions(f'"{field}":"{code}"', since)
        for field in ("site", "destination", "to")
    )
    return any(named) or reader.session.scalar(posted.limit(1)) is not None
