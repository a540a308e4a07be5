"""Transfers. Writers take turns, so of two people after the last bed only one gets it."""

from collections.abc import Sequence

from app.domain import commands as c
from app.domain.beds import INTENSIVE
from app.domain.errors import Refused
from app.domain.fit import alike, has_room
from app.domain.narration import VEHICLE_STATUS_NAMES, figures_in_words
from app.domain.state import BedLine, Checklist, Facility, Request, Stage, Transfer, Vehicle
from app.domain.templates import FORMS
from app.domain.vocabulary import STATUS_NAMES
from app.services.projections import beds_at, with_progress
from app.services.reading import Reader

_GONE = ("discharged", "deceased")
OVER: tuple[Stage, ...] = ("complete", "declined", "cancelled")
STAGE_NAMES: dict[Stage, str] = {
    "saved": "saved, and holds no beds",
    "reserved": "reserved, and not yet confirmed",
    "confirmed": "confirmed",
    "no_transport": "confirmed, and needs no transport",
    "needs_transport": "waiting for transport",
    "arranging": "being given vehicles",
    "in_transport": "in transport",
    "complete": "complete",
    "declined": "declined",
    "cancelled": "cancelled",
}


def check_new(reader: Reader, asked: c.OpenTransfer) -> None:
    if asked.to == asked.site:
        raise Refused("A transfer goes to another facility.", "to")
    if asked.request:
        request = reader.subjects.find(Request, str(asked.request))
        if request and FORMS[request.form].reviewed and not request.approved:
            raise Refused(f"Request {request.key} has not passed medical review.", "request")
    if asked.homecoming:
        _check_home(reader, asked)
    draft = Transfer(
        key="", remarks=[], **asked.model_dump(include={"site", "to", "beds", "homecoming"})
    )
    _check_patients(reader, draft, asked.patients)
    if asked.reserve:
        _check_beds(reader, draft)


def _check_home(reader: Reader, asked: c.OpenTransfer) -> None:
    lists = reader.subjects.placed(Checklist, asked.to)
    if not any(each.kind == "reoccupancy" and each.approval in each.done for each in lists):
        raise Refused(f"{reader.place_name(asked.to)} is not yet approved for re-occupancy.", "to")
    homes = {patient.home for tag in asked.patients if (patient := reader.subjects.patient(tag))}
    if homes != {asked.to} or len(asked.patients) != sum(asked.beds.values()):
        raise Refused(
            "Only a facility's own patients, each named, can be brought home.", "patients"
        )


def _check_patients(reader: Reader, transfer: Transfer, tags: Sequence[str]) -> None:
    if len(set(tags)) < len(tags) or len(tags) > transfer.size:
        raise Refused("Name each patient once, and no more patients than beds.", "patients")
    for tag in tags:
        patient = reader.subjects.patient(tag)
        if tag not in transfer.patients and (patient is None or patient.site != transfer.site):
            raise Refused(f"{tag} is not at {reader.place_name(transfer.site)}.", "patients")
        if tag not in transfer.patients and patient and patient.status in _GONE:
            raise Refused(f"{tag} is {STATUS_NAMES[patient.status]}, and needs no bed.", "patients")
        need = patient and patient.details.category
        if need in INTENSIVE and need not in transfer.beds:
            raise Refused(
                f"{tag} needs a kind of bed that this transfer does not hold.", "patients"
            )
    for other in reader.subjects.every(Transfer) if tags else ():
        shared = sorted(set(tags) & set(other.patients))
        if (
            shared
            and other.key != transfer.key
            and other.site == transfer.site
            and _stage(reader, other) not in OVER
        ):
            raise Refused(f"{shared[0]} is already in transfer {other.key}.", "patients")


def _stage(reader: Reader, transfer: Transfer) -> Stage:
    progress = with_progress(reader, transfer).progress
    assert progress is not None
    return progress.stage


def _check_beds(reader: Reader, transfer: Transfer) -> None:
    if transfer.homecoming:
        return
    sender, receiver = (
        reader.subjects.find(Facility, code) for code in (transfer.site, transfer.to)
    )
    if not (sender and receiver and receiver.details.open and receiver.details.role == "receiving"):
        raise Refused(f"{reader.place_name(transfer.to)} is not taking patients.", "to")
    if not alike(sender.details.kind, receiver.details.kind) and not transfer.exception:
        raise Refused(
            f"Like goes to like, and {receiver.details.name} is another kind of facility. "
            "Save the transfer, and ask a commander to approve an exception.",
            "to",
        )
    beds, others = beds_at(reader, transfer.to)
    for category, wanted in transfer.beds.items():
        line = beds.lines.get(category, BedLine())
        if line.available >= wanted:
            continue
        kind = figures_in_words("beds", {category: ""}).strip()
        if line.reported_at is None:
            raise Refused(f"{receiver.details.name} has not reported any {kind} beds.", "beds")
        holders = [t for t in others if category in t.beds and t.reserved_at and not t.ended]
        last = max(holders, key=lambda each: int(each.key), default=None)
        who = (
            f" {last.remarks[0].by.name} reserved the last, in transfer {last.key}." if last else ""
        )
        raise Refused(
            f"{receiver.details.name} has {line.available} {kind} available: "
            f"{line.reported} reported at "
            f"{reader.clock_time(line.reported_at)}, {line.arrived} arrived since, "
            f"{line.reserved} reserved and {line.inbound} on the way.{who}",
            "beds",
        )


def check(reader: Reader, command: c.AboutTransfer) -> None:
    transfer = reader.subjects.find(Transfer, str(command.transfer))
    assert transfer is not None, "its reach has been checked"
    stage, last = _stage(reader, transfer), transfer.remarks[-1]
    step = command.step if isinstance(command, c.StepTransfer) else None

    def require(holds: object, why: str = "") -> None:
        if not holds:
            news = f"({last.by.name}, {reader.clock_time(last.at)})"
            raise Refused(
                f"Transfer {transfer.key} is {STAGE_NAMES[stage]} {news}. {why}".strip(), "transfer"
            )

    require(stage not in OVER or step == "comment")
    match command:
        case c.StepTransfer(step="reserve"):
            require(stage == "saved")
            _check_beds(reader, transfer)
        case c.StepTransfer(step="accept"):
            require(transfer.reserved_at)
        case c.StepTransfer(step="cancel"):
            require(stage != "in_transport", "Divert the vehicle, or mark it complete.")
        case c.StepTransfer(step="complete") | c.AskForTransport():
            require(
                transfer.confirmed or stage == "in_transport",
                "It needs the clinicians' call and the receiver's yes.",
            )
        case c.NameTransfer():
            _check_patients(reader, transfer, command.patients)
        case c.AssignVehicle(assigned=True):
            require(transfer.by_tal, "It has not been sent to transport.")
            _check_vehicle(reader, command.vehicle, transfer)
    if isinstance(command, c.StepTransfer):
        _check_count(transfer, command.arrived or 0, "arrived")
    if isinstance(command, c.AskForTransport):
        _check_count(transfer, sum(command.by_tal.values()), "by_tal")


def _check_count(transfer: Transfer, count: int, field: str) -> None:
    if count > transfer.size:
        raise Refused(f"Transfer {transfer.key} is for only {transfer.size}.", field)


def _check_vehicle(reader: Reader, callsign: str, transfer: Transfer) -> None:
    vehicle = reader.subjects.find(Vehicle, callsign)
    if vehicle is None:
        raise Refused(f"There is no vehicle {callsign}.", "vehicle")
    if vehicle.assignment:
        raise Refused(
            f"{callsign} is assigned to transfer {vehicle.assignment.transfer}.", "vehicle"
        )
    if vehicle.aboard or vehicle.status not in ("expected", "free", "staged", "arrived"):
        raise Refused(f"{callsign} is {VEHICLE_STATUS_NAMES[vehicle.status]}.", "vehicle")
    if not any(has_room(vehicle, [tal]) for tal in transfer.by_tal or ()):
        raise Refused(f"{callsign} has no place for any of these patients.", "vehicle")
