"""What a crew's later report says of patients whom a receiver has already confirmed."""

from typing import Any

from app.domain.commands import ArriveVehicle, DepartVehicle, DivertVehicle
from app.domain.entry import Said
from app.domain.rules.custody import board, come_to_bay, riders, rides
from app.domain.rules.doubting import doubt_door, doubt_riders
from app.domain.rules.timing import SLOWEST_TEXT, is_back_too_soon, is_too_quick
from app.domain.state import DoubtKind, Ride, Vehicle
from app.domain.world import World

# The doubts about a confirmation that the crew's own arrival explains.
UNWITNESSED: tuple[DoubtKind, ...] = ("early", "crew_silent", "contradicted")


def settle_overtaken(world: World, vehicle: Vehicle, goal: str | None, said: Said[Any]) -> bool:
    """Decide what a LOAD of patients already confirmed meant, now that the vehicle has a goal.
    True if it was a slow account of the trip that took them there. Any others are sent on."""
    overtaken, vehicle.overtaken = rides(world, vehicle.overtaken), []
    at_bay = riders(world, vehicle) if vehicle.status == "loading" else []
    origins = {ride.origin for _, ride in at_bay}
    late = False
    for patient, ride in overtaken:
        if not patient.confirmed:
            continue
        if goal == patient.site or (goal is None and not ride.reported_at):
            late = True
            first_told = not (ride.departed_at or vehicle.departed_at)
            if goal and first_told and isinstance(said.command, DepartVehicle):
                ride.departed_at = ride.loaded_at
                if not at_bay:  # or else they set off with someone who has yet to arrive
                    vehicle.explain_for(patient.key, "reloaded")
        elif not origins - {patient.site}:
            vehicle.explain_for(patient.key, "reloaded")
            if vehicle.status != "arrived" and not vehicle.aboard:
                come_to_bay(world, vehicle, None, None, said)
            been_elsewhere = vehicle.last_stop not in (None, patient.site)
            board(world, patient, vehicle, said)
            if patient.ride:
                patient.ride.assumed |= been_elsewhere
    for unexplained in vehicle.doubted("reloaded") if overtaken else ():
        unexplained.at = min(unexplained.at, said.at)
    return late


def contradict(world: World, vehicle: Vehicle, tags: list[str], said: Said[Any]) -> None:
    """The vehicle seems still to be carrying patients whom a receiver has confirmed. Turning for
    the very place where they are says nothing against it."""
    turning = isinstance(said.command, DivertVehicle | ArriveVehicle)
    goal = said.command.destination if turning else None
    for patient, _ in rides(world, tags):
        if patient.confirmed and patient.site != goal:
            vehicle.explain_for(patient.key, "crew_silent", "assumed")
            doubt_riders(vehicle, "contradicted", said, [patient.key], after=patient.site)


def doubt_last_trip(world: World, vehicle: Vehicle, goal: str | None, said: Said[Any]) -> None:
    """A crew reports as if on a trip. If the record has it carrying nobody further, it may still
    have those whom it was thought to have left."""
    legs = [ride for patient, ride in riders(world, vehicle) if not patient.doubted("missing")]
    if said.by.role != "crew" or any(vehicle.names_each or not ride.reported_at for ride in legs):
        return
    left = [ride for _, ride in rides(world, [debt.tag for debt in vehicle.owed if debt.latest])]
    for ride in left if goal else left + legs:  # a new goal settles who rides on by itself
        ride.assumed = True
    if not isinstance(said.command, DepartVehicle):
        contradict(world, vehicle, vehicle.unwitnessed_before, said)
    doubted = vehicle.riders_doubted("contradicted")
    for patient, ride in rides(world, vehicle.delivered + vehicle.delivered_before):
        # An ETA alone may be for the way back, which says nothing against a tag that was read.
        unsure = ride.by_vehicle or (goal and (goal != patient.site or ride.reported_at))
        if unsure and patient.confirmed and not legs and patient.key not in doubted:
            doubt_riders(vehicle, "assumed", said, [patient.key], after=patient.site)


def doubt_if_back_too_soon(world: World, vehicle: Vehicle, said: Said[Any]) -> None:
    """The sender has the vehicle in sight, just after one post alone had it at a receiver."""
    if said.by.role not in ("staging", "loading") or said.by.place == vehicle.destination:
        return
    for patient, ride in rides(world, vehicle.unwitnessed):
        there, left = ride.confirmed_at, ride.departed_at
        if there and left and is_back_too_soon(there - left, said.at - there):
            contradict(world, vehicle, [patient.key], said)
    just_left = rides(world, [debt.tag for debt in vehicle.owed if debt.latest])
    at_door = riders(world, vehicle) if vehicle.status == "arrived" else []
    for patient, ride in at_door + just_left:
        there, left = ride.reported_at, ride.departed_at
        if there and left and not patient.returning:
            out, back = there - left, said.at - there
            both_ways = ride.eta and is_too_quick(max(out, back), ride.eta - left)
            if both_ways or is_back_too_soon(out, back):
                doubt_door(patient, said, maybe=said.by.place, recorded=ride.destination)


def doubt_unnamed(world: World, vehicle: Vehicle, site: str | None, said: Said[Any]) -> None:
    """Those confirmed at this stop only with their vehicle need their tags read after all."""
    doubted = vehicle.riders_doubted(*UNWITNESSED)
    legs = rides(world, [tag for tag in vehicle.delivered if tag not in doubted])
    tags = [it.key for it, ride in legs if it.confirmed and ride.by_vehicle and it.site == site]
    doubt_riders(vehicle, "assumed", said, tags, after=site)


def explain_arrivals(world: World, vehicle: Vehicle, site: str, said: Said[Any]) -> None:
    """The crew's word that they were diverted explains a patient who has just turned up there."""
    if vehicle.status == "arrived" and vehicle.destination != site:
        return  # it has been somewhere else first
    for patient, _ in rides(world, vehicle.unwitnessed):
        recent = all(said.at - it.at <= SLOWEST_TEXT for it in patient.doubted("wrong_facility"))
        if patient.site == site and recent:
            patient.explain("wrong_facility")


def doubt_fellow_riders(
    world: World, vehicle: Vehicle, ride: Ride, site: str, said: Said[Any]
) -> None:
    """Someone has turned up at `site`, so those who were to get off with them may have too."""
    tags = [it.tag for it in vehicle.aboard] + [it.tag for it in vehicle.owed]
    for patient, other in rides(world, tags) if ride.destination else ():
        together = (other.destination, other.departed_at) == (ride.destination, ride.departed_at)
        if together and other.reported_at:
            doubt_door(patient, said, maybe=site, recorded=other.destination)
        elif together:
            other.assumed = True
