"""Figures, surveys and transfers."""

from collections.abc import Mapping
from typing import Any

from app.domain import commands as c
from app.domain.beds import CATEGORIES, INTENSIVE
from app.domain.entry import Said
from app.domain.narration import narrate
from app.domain.rules.custody import copy_needs, patient_known, vehicle_named
from app.domain.rules.table import rule
from app.domain.state import Assignment, Counter, Figure, Figures, Remark, Survey, Transfer, Vehicle
from app.domain.vocabulary import WAITING
from app.domain.world import World


def next_number(world: World, noun: str) -> str:
    counter = world.find(Counter, noun) or world.add(Counter(key=noun))
    counter.last += 1
    return str(counter.last)


COUNTS_KEPT = 8


def remark(said: Said[Any], text: str | None = None) -> Remark:
    return Remark(at=said.at, by=said.by, text=narrate(said.command, str) if text is None else text)


def set_figures(
    world: World, site: str, form: str, values: Mapping[Any, int | str], said: Said[Any]
) -> None:
    fresh = Figures(key=f"{site}:{form}", site=site, form=form, since=said.at, by=said.by)
    earlier = world.find(Figures, fresh.key)
    listed = isinstance(said.command, c.AddFacility)
    given = {key: Figure(value=value, at=said.at, listed=listed) for key, value in values.items()}
    for key, last in earlier.values.items() if earlier else ():
        if key in given and given[key].value == last.value:
            given[key].same_since = last.same_since or last.at
        if key in given:
            given[key].fell_at = said.at if _has_fallen(last.value, values[key]) else last.fell_at
        if key in given and key in (*CATEGORIES, "ventilators") and form == "beds":
            kept = last.earlier[1 - COUNTS_KEPT :] if key in (*INTENSIVE, "ventilators") else []
            given[key].earlier = [*kept, (last.at, int(last.value))]
    world.add(fresh).values = (earlier.values if earlier else {}) | given


def _has_fallen(was: int | str, now: int | str) -> bool:
    return now < was if isinstance(now, int) and isinstance(was, int) else now != was


@rule(c.ReportFigures)
def report_figures(world: World, said: Said[c.ReportFigures]) -> None:
    set_figures(world, said.command.site, said.command.form, said.command.values, said)


@rule(c.SendSurvey)
def send_survey(world: World, said: Said[c.SendSurvey]) -> None:
    asked = said.command.model_dump(include={"form", "sites", "due_min", "repeat_min"})
    world.add(Survey(key=next_number(world, Survey.noun), since=said.at, **asked))


@rule(c.StepSurvey)
def step_survey(world: World, said: Said[c.StepSurvey]) -> None:
    if survey := world.find(Survey, str(said.command.survey)):
        survey.ended = said.command.step == "end"
        survey.chased_at = said.at


@rule(c.OpenTransfer)
def open_transfer(world: World, said: Said[c.OpenTransfer]) -> None:
    asked = said.command
    world.add(
        Transfer(
            key=next_number(world, Transfer.noun),
            reserved_at=said.at if asked.reserve else None,
            remarks=[remark(said)],
            **asked.model_dump(include={"site", "to", "beds", "patients", "request", "homecoming"}),
        )
    )
    if asked.homecoming:
        _mark_homecoming(world, asked.patients, coming=True)


def _mark_homecoming(world: World, tags: list[str], *, coming: bool) -> None:
    for patient in filter(None, (patient_known(world, tag) for tag in tags)):
        patient.homecoming = coming
        copy_needs(world, patient)


def _change(world: World, said: Said[c.AboutTransfer], **changes: Any) -> Transfer:
    """Patients are given their destination while the transfer is confirmed, and only then."""
    transfer = world.find(Transfer, str(said.command.transfer))
    assert transfer is not None, "a transfer's opening cannot be undone"
    before = _directed(transfer)
    if changes.get("ended") in ("declined", "cancelled"):
        before |= set(transfer.patients)  # an accepted plan may have directed them sooner
    if transfer.homecoming and "patients" in changes:
        _mark_homecoming(world, transfer.patients, coming=False)
    for field, value in changes.items():
        setattr(transfer, field, value)
    if transfer.homecoming:
        _mark_homecoming(world, transfer.patients, coming=not transfer.called_off)
    transfer.remarks.append(remark(said))
    after = _directed(transfer)
    for tag in sorted(before ^ after):
        patient = patient_known(world, tag)
        if patient and transfer.called_off and patient.status in WAITING:
            patient.details.assigned_vehicle = None
        if patient and (tag in after or patient.details.destination == transfer.to):
            patient.details.destination = transfer.to if tag in after else None
            patient.details.contacted_at = said.at if tag in after else None
            copy_needs(world, patient, said.at)
    return transfer


def _directed(transfer: Transfer) -> set[str]:
    stands = transfer.confirmed and not transfer.called_off
    return set(transfer.patients) if stands else set()


@rule(c.StepTransfer)
def step_transfer(world: World, said: Said[c.StepTransfer]) -> None:
    steps: dict[str, dict[str, Any]] = {
        "reserve": {"reserved_at": said.at},
        "accept": {"accepted": True},
        "decline": {"ended": "declined", "ended_at": said.at},
        "cancel": {"ended": "cancelled", "ended_at": said.at},
        "complete": {"ended": "complete", "ended_at": said.at},
        "comment": {},
    }
    transfer = _change(world, said, **steps[said.command.step])
    if said.command.step == "complete":
        given = said.command.arrived
        transfer.arrived = transfer.size if given is None else given
    for callsign in transfer.vehicles if transfer.ended else ():
        _release(world.find(Vehicle, callsign), transfer)


@rule(c.RecordClinicians)
def record_clinicians(world: World, said: Said[c.RecordClinicians]) -> None:
    _change(world, said, clinicians=f"{said.command.sending} to {said.command.receiving}")


@rule(c.ApproveException)
def approve_exception(world: World, said: Said[c.ApproveException]) -> None:
    _change(world, said, exception=said.command.reason)


@rule(c.NameTransfer)
def name_transfer(world: World, said: Said[c.NameTransfer]) -> None:
    _change(world, said, patients=list(said.command.patients))


@rule(c.AskForTransport)
def ask_for_transport(world: World, said: Said[c.AskForTransport]) -> None:
    _change(world, said, by_tal=dict(said.command.by_tal))


@rule(c.AssignVehicle)
def assign_vehicle(world: World, said: Said[c.AssignVehicle]) -> None:
    transfer, vehicle = _change(world, said), vehicle_named(world, said.command.vehicle, said)
    others = [callsign for callsign in transfer.vehicles if callsign != vehicle.key]
    transfer.vehicles = [*others, vehicle.key] if said.command.assigned else others
    if not said.command.assigned:
        _release(vehicle, transfer)
        return
    if vehicle.site != transfer.site and vehicle.status == "staged":
        vehicle.status, vehicle.area = "expected", None  # its place was in another facility's queue
    vehicle.site = transfer.site
    vehicle.assignment = Assignment(transfer=transfer.key, to=transfer.to, since=said.at)


def _release(vehicle: Vehicle | None, transfer: Transfer) -> None:
    if vehicle and vehicle.assignment and vehicle.assignment.transfer == transfer.key:
        vehicle.assignment = None
        if vehicle.status == "loading" and not vehicle.aboard:
            vehicle.destination = None
