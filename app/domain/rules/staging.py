"""Vehicles between trips: checking in, being called forward, and leaving service."""

from typing import Any

from app.domain.commands import (
    AddVehicle,
    CallVehicle,
    CancelCall,
    EditVehicle,
    FreeVehicle,
    ReleaseVehicle,
    SendVehicle,
    StageVehicle,
    VehicleAtBay,
    VehicleOutOfService,
    VehicleWentForward,
)
from app.domain.entry import Said
from app.domain.fit import CARE_RANK, stands_in
from app.domain.rules.custody import (
    come_to_bay,
    end_trip,
    follow_vehicle,
    leave,
    riders,
    rides,
    set_vehicle_status,
    vehicle_named,
    vehicle_spoken_for,
)
from app.domain.rules.doubting import doubt
from app.domain.rules.editing import with_blanks_filled, with_changes
from app.domain.rules.hindsight import UNWITNESSED, contradict, doubt_if_back_too_soon
from app.domain.rules.table import rule
from app.domain.rules.timing import SLOWEST_TEXT, may_not_be_there
from app.domain.rules.trips import steer, take_on
from app.domain.state import Call, Ride, Vehicle
from app.domain.vocabulary import BUILDS, KIND_NAMES
from app.domain.world import World


@rule(AddVehicle)
def add(world: World, said: Said[AddVehicle]) -> None:
    vehicle = vehicle_named(world, said.command.vehicle, said)
    known, told = vehicle.details.kind, said.command.details.kind
    if known and told and known != told and said.by.role in ("staging", "loading", "crew"):
        # Two posts have each seen it. Until one corrects it, the lesser is the safer to load by.
        vehicle.explain("two_kinds")
        doubt(vehicle, "two_kinds", said, KIND_NAMES[known], KIND_NAMES[told])
        vehicle.details.kind = min(known, told, key=lambda kind: CARE_RANK[BUILDS[kind].care])
    vehicle.details = with_blanks_filled(vehicle.details, said.command.details)
    vehicle.site = vehicle.site or said.command.site


@rule(EditVehicle)
def edit(world: World, said: Said[EditVehicle]) -> None:
    if vehicle := world.find(Vehicle, said.command.vehicle):
        vehicle.details = with_changes(vehicle.details, said.command.details)
        if said.command.details.kind:
            vehicle.explain("two_kinds")
            for rider in vehicle.aboard:
                rider.worsened_at = said.at
            call = world.find(Call, vehicle.call) if vehicle.call else None
            if call and call.status == "sent" and not stands_in(vehicle.details.kind, call.kind):
                call.status, call.vehicle, vehicle.call = "open", None, None


@rule(StageVehicle)
def stage(world: World, said: Said[StageVehicle]) -> None:
    command = said.command
    vehicle = vehicle_named(world, command.vehicle, said)
    doubt_if_back_too_soon(world, vehicle, said)
    _check_mended(vehicle, said)
    # The crew and the staging manager often both report it; the first keeps the place in the queue.
    if vehicle.status != "staged" or command.site not in (None, vehicle.site):
        end_trip(world, vehicle, said)
        set_vehicle_status(world, vehicle, "staged", said)
        vehicle.site, vehicle.area = command.site or vehicle.site, None
    vehicle.area = command.area or vehicle.area


def _check_mended(vehicle: Vehicle, said: Said[Any]) -> None:
    """Whoever else puts a vehicle back to work may not have heard of its crew's fault."""
    if said.by.role == "crew" or vehicle.faulted_by != "crew":
        vehicle.mend()
    elif not vehicle.doubted("unmended"):
        doubt(vehicle, "unmended", said)


def send(world: World, said: Said[SendVehicle | VehicleWentForward]) -> None:
    command = said.command
    vehicle = vehicle_named(world, command.vehicle, said)
    call = world.find(Call, command.call) if command.call else None
    if call and not (command.area == call.area and stands_in(vehicle.details.kind, call.kind)):
        call = None  # it still waits for what it asked for
    if vehicle.status != "staged":
        # A late report showed that it had already gone forward, or gone.
        at_that_bay = vehicle.status == "loading" and vehicle.area == command.area
        if call and call.status == "open" and at_that_bay:
            call.status, call.vehicle = "done", vehicle.key
        return
    set_vehicle_status(world, vehicle, "sent", said)
    vehicle.area = command.area
    if call and call.status == "open":
        call.status, call.vehicle, vehicle.call = "sent", vehicle.key, call.key


rule(SendVehicle)(send)
rule(VehicleWentForward)(send)


@rule(VehicleAtBay)
def at_bay(world: World, said: Said[VehicleAtBay]) -> None:
    vehicle = vehicle_named(world, said.command.vehicle, said)
    doubt_if_back_too_soon(world, vehicle, said)
    come_to_bay(world, vehicle, said.command.site, said.command.area, said)


@rule(FreeVehicle)
def free(world: World, said: Said[FreeVehicle]) -> None:
    vehicle = vehicle_spoken_for(world, said.command.vehicle, said)
    _check_mended(vehicle, said)
    on_a_trip = vehicle.aboard or (vehicle.unwitnessed and vehicle.doubted("early"))
    out_of_sight = said.by.role == "staging" and vehicle.departed_at is not None
    if vehicle.status == "out_of_service" and on_a_trip and not out_of_sight:
        # It is mended, and goes on with whoever it has.
        hoped = vehicle.hoped_eta
        set_vehicle_status(world, vehicle, "en_route" if vehicle.departed_at else "loading", said)
        if hoped and vehicle.departed_at:
            vehicle.eta = hoped
            steer(world, vehicle, None, None, said)
    elif vehicle.status != "staged":  # one in the queue should not lose its place by saying so
        end_trip(world, vehicle, said)
        set_vehicle_status(world, vehicle, "free", said)


@rule(VehicleOutOfService)
def out_of_service(world: World, said: Said[VehicleOutOfService]) -> None:
    vehicle = vehicle_spoken_for(world, said.command.vehicle, said)
    seen_empty = said.by.role in ("staging", "loading")
    doubted = vehicle.riders_doubted(*UNWITNESSED)
    unwitnessed = [] if seen_empty else rides(world, vehicle.unwitnessed)
    # Had it really reached that door, it would have nobody left aboard for it.
    in_part = len(vehicle.onward) < len(vehicle.aboard)
    unsure = [
        patient.key
        for patient, ride in unwitnessed
        if ride.by_vehicle or patient.key in doubted or in_part or _is_recent(ride, said)
    ]
    contradict(world, vehicle, unsure if seen_empty else unsure + vehicle.overtaken, said)
    # Those on the way are still in it, and need another vehicle; those delivered are not.
    if said.by.role == "crew" and may_not_be_there(vehicle, said.at):
        for patient, ride in riders(world, vehicle):
            ride.reported_at, patient.site = None, ride.origin
            follow_vehicle(patient, "aboard", said)
    elif vehicle.status == "arrived":
        for patient, ride in riders(world, vehicle):
            if ride.reported_at and vehicle.names_each:  # the crew has said who got off
                take_on(vehicle, patient, said)
            elif ride.reported_at:
                leave(world, vehicle, patient, said)
        if not (vehicle.aboard or unsure):
            end_trip(world, vehicle, said)
    set_vehicle_status(world, vehicle, "out_of_service", said)
    vehicle.note = said.command.note
    stands = vehicle.may_be_unfit and vehicle.faulted_by == "crew"
    vehicle.faulted_by = "crew" if stands else said.by.role
    vehicle.explain("unmended")


def _is_recent(ride: Ride, said: Said[VehicleOutOfService]) -> bool:
    """Whether a vehicle could still be on the road, had this confirmation been of a wrong tag."""
    return ride.confirmed_at is not None and said.at - ride.confirmed_at <= SLOWEST_TEXT


@rule(ReleaseVehicle)
def release(world: World, said: Said[ReleaseVehicle]) -> None:
    vehicle = vehicle_named(world, said.command.vehicle, said)
    end_trip(world, vehicle, said)
    set_vehicle_status(world, vehicle, "released", said)
    if not vehicle.may_be_unfit:
        vehicle.mend()
    vehicle.explain("unmended")


@rule(CallVehicle)
def call(world: World, said: Said[CallVehicle]) -> None:
    asked = said.command
    world.add(
        Call(
            key=asked.id,
            site=asked.site,
            area=asked.area,
            kind=asked.kind,
            since=said.at,
            by=said.by,
        )
    )


@rule(CancelCall)
def cancel(world: World, said: Said[CancelCall]) -> None:
    found = world.find(Call, said.command.call)
    if found and found.site == said.command.site and found.status != "done":
        found.status = "cancelled"
