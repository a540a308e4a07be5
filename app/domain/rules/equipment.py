"""Beds and devices that leave the building, on a vehicle or with a patient."""

from typing import Any

from app.domain import commands as c
from app.domain.entry import Said
from app.domain.rules.custody import patient_known, stow, vehicle_named
from app.domain.rules.editing import with_blanks_filled
from app.domain.rules.table import rule
from app.domain.state import Equipment, Vehicle
from app.domain.world import World


def _named(world: World, item: str, said: Said[Any]) -> Equipment:
    return world.find(Equipment, item) or world.add(Equipment(key=item, since=said.at, by=said.by))


@rule(c.AddEquipment)
def add(world: World, said: Said[c.AddEquipment]) -> None:
    item = _named(world, said.command.item, said)
    item.details = with_blanks_filled(item.details, said.command.details)
    item.home = item.home or said.command.site
    if item.status == "here":
        item.site = item.home


@rule(c.MoveEquipment)
def move(world: World, said: Said[c.MoveEquipment]) -> None:
    given = said.command
    item = _named(world, given.item, said)
    # Wherever it was scanned is where it is, and only its own facility has it back.
    step = (
        "received"
        if given.step == "returned" and item.home not in (None, given.site)
        else given.step
    )
    if given.condition:
        item.conditions[step] = given.condition
    if step == item.status == "out" and not (given.vehicle or given.tag):
        return  # only its condition
    _detach(world, item, keep_patient=step == "received")
    item.status, item.since, item.by = step, said.at, said.by
    if step != "out":
        item.site = given.site
        return
    item.home, item.site = item.home or given.site, None
    patient = patient_known(world, given.tag) if given.tag else None
    if patient and given.site not in (patient.site or given.site, patient.home):
        patient = None
    if patient:
        item.patient = patient.key
        patient.equipment.append(item.key)
        item.site = patient.ride.destination if patient.ride else None
    if callsign := given.vehicle or (patient and patient.carrier):
        stow(world, vehicle_named(world, callsign, said), [item.key])


def _detach(world: World, item: Equipment, *, keep_patient: bool) -> None:
    """Once received it no longer follows its patient, though the record says whom it came with."""
    if vehicle := world.find(Vehicle, item.vehicle) if item.vehicle else None:
        vehicle.cargo = [key for key in vehicle.cargo if key != item.key]
    if patient := patient_known(world, item.patient) if item.patient else None:
        patient.equipment = [key for key in patient.equipment if key != item.key]
    item.vehicle, item.patient = None, item.patient if keep_patient else None
