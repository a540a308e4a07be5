"""The usual order of the reports on a trip.

"M12 has arrived" vouches for tags that the receiver has not read, so it is only as good as the
manifest. The manifest is trusted while every report on the vehicle is one of the usual next steps
listed here. After any other, whatever the rules made of it, only a tag confirms a rider.
"""

from typing import Any

from app.domain.commands import (
    ArriveVehicle,
    DepartVehicle,
    DivertVehicle,
    LoadPatient,
    ReceiveVehicle,
    UnloadPatient,
    UpdateEta,
    VehicleAtBay,
)
from app.domain.entry import Said
from app.domain.rules.custody import carrier_of, patient_known
from app.domain.rules.shorthand import brought
from app.domain.rules.timing import ROUND_TRIP, SAME_MOMENT, SHORT_TRIP
from app.domain.state import Vehicle
from app.domain.world import World

ON_A_TRIP = (
    *(VehicleAtBay, LoadPatient, UnloadPatient),
    *(DepartVehicle, UpdateEta, DivertVehicle, ArriveVehicle, ReceiveVehicle),
)


def out_of_turn(world: World, said: Said[Any]) -> list[Vehicle]:
    """The vehicles whose manifests this report unsettles. Ask before applying it."""
    command = said.command
    if not isinstance(command, ON_A_TRIP):
        return []
    vehicle = world.find(Vehicle, command.vehicle)
    if isinstance(command, LoadPatient) and (other := _taken_from(world, command)):
        return [other, vehicle] if vehicle else [other]
    return [] if vehicle is None or _is_usual(world, vehicle, said) else [vehicle]


def _taken_from(world: World, load: LoadPatient) -> Vehicle | None:
    """Another vehicle that is on the road with this patient."""
    patient = patient_known(world, load.tag)
    other = carrier_of(world, patient) if patient and patient.status == "aboard" else None
    return other if other and other.key != load.vehicle and other.status == "en_route" else None


def _is_usual(world: World, vehicle: Vehicle, said: Said[Any]) -> bool:
    on_the_road = vehicle.status == "en_route"
    away = said.at - (vehicle.departed_at or said.at)
    match command := said.command:
        case VehicleAtBay():
            return not (on_the_road and vehicle.aboard and vehicle.steered_by == "crew")
        case LoadPatient(site=None) if any(debt.tag == command.tag for debt in vehicle.owed):
            return vehicle.status == "arrived"  # or else it may be a slow text about that trip
        case LoadPatient() | UnloadPatient() if on_the_road and away > SAME_MOMENT:
            # A crew may read out who is aboard, which changes nothing.
            read_out = isinstance(command, LoadPatient) and said.by.role == "crew"
            return not vehicle.aboard or (read_out and vehicle.rider(command.tag) is not None)
        case DepartVehicle() if on_the_road and vehicle.aboard:
            same = command.destination is None or vehicle.destination in (None, command.destination)
            return away <= (ROUND_TRIP if same else SAME_MOMENT)
        case DepartVehicle() | DivertVehicle() | UpdateEta() if not vehicle.aboard:
            goal = getattr(command, "destination", None)
            return goal in (None, vehicle.site, vehicle.destination) or not vehicle.delivered
        case ArriveVehicle() if vehicle.aboard:
            stops = {None, vehicle.destination, *(rider.bound_for for rider in vehicle.aboard)}
            return command.destination in stops or vehicle.destination is None
        case ReceiveVehicle() if vehicle.aboard:
            meant = brought(world, vehicle, command.site, said)
            # If it means nobody it is a repeat, unless this trip has changed course unreported.
            return bool(meant) or away <= SHORT_TRIP
    return True
