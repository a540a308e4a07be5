"""Departing, diverting and ETAs. They are said of a vehicle, and worked out for each rider."""

from datetime import datetime, timedelta
from typing import Any

from app.domain.commands import DepartVehicle, DivertVehicle, UpdateEta
from app.domain.entry import Said
from app.domain.rules.custody import (
    drive_off,
    end_trip,
    follow_vehicle,
    leave,
    riders,
    rides,
    set_vehicle_status,
    stow,
    vehicle_spoken_for,
)
from app.domain.rules.doubting import doubt, doubt_riders
from app.domain.rules.hindsight import (
    UNWITNESSED,
    contradict,
    doubt_last_trip,
    doubt_unnamed,
    explain_arrivals,
    settle_overtaken,
)
from app.domain.rules.routing import bind, next_stop, own_stop, redirected
from app.domain.rules.table import rule
from app.domain.rules.timing import (
    AT_THE_DOOR,
    ROUND_TRIP,
    SAME_MOMENT,
    SHORT_TRIP,
    SLOWEST_TEXT,
    UNTIMED,
    expected_at,
    has_just_started,
    is_well_before_eta,
    may_not_be_there,
)
from app.domain.state import Doubt, Patient, Ride, Stop, Vehicle
from app.domain.world import World

MOST_DIVERSIONS = 5  # that a vehicle remembers, to tell the receivers


@rule(DepartVehicle)
def depart(world: World, said: Said[DepartVehicle]) -> None:
    goal = said.command.destination
    vehicle = vehicle_spoken_for(world, said.command.vehicle, said)
    if _is_old_news(vehicle, said):
        if vehicle.status == "en_route" and goal not in (None, vehicle.destination):
            tags = [rider.tag for rider in vehicle.aboard]
            doubt_riders(vehicle, "two_courses", said, tags, before=vehicle.destination, after=goal)
        return
    if goal in (None, vehicle.destination) and _takes_back_arrival(world, vehicle, said):
        set_off(world, vehicle, said)
    if said.by.role == "crew":  # so it runs, and was at the bay after all
        vehicle.mend()
        for rider in vehicle.aboard:
            vehicle.explain_for(rider.tag, "wrong_vehicle")
    told_late = settle_overtaken(world, vehicle, goal, said)
    if goal not in (None, vehicle.site, vehicle.destination):
        doubt_last_trip(world, vehicle, goal, said)
    at_door = vehicle.status == "arrived" and said.at - (vehicle.since or said.at) < AT_THE_DOOR
    if vehicle.unwitnessed and not vehicle.departed_at and not (at_door and vehicle.onward):
        contradict(world, vehicle, vehicle.unwitnessed, said)  # it had not even left
    elif (told_late and not vehicle.aboard) or (at_door and goal == vehicle.destination):
        # A slow text about a trip that is over.
        for _, ride in riders(world, vehicle) + rides(world, vehicle.delivered):
            ride.departed_at = ride.departed_at or ride.loaded_at
        return
    elif vehicle.status == "arrived":
        # From the door to another receiver, it is likely to be taking someone there.
        onwards = at_door and said.by.role != "loading" and goal not in (None, vehicle.site)
        leave_door(world, vehicle, goal, said, carrying=onwards)
        goal = goal or next_stop(vehicle)
    elif goal:
        was, left = vehicle.destination, _maybe_delivered(vehicle, goal, said)
        doubt_riders(vehicle, "carried_on", said, left, before=was, after=goal)
        if _overrules_course(vehicle, goal, said):
            tags = [rider.tag for rider in vehicle.aboard if rider.tag not in left]
            doubt_riders(vehicle, "two_courses", said, tags, before=was, after=goal)
    as_planned = said.command.eta_min is None and goal in (None, vehicle.destination)
    eta_min = vehicle.planned_min if as_planned else said.command.eta_min
    set_off(world, vehicle, said)
    _change_course(world, vehicle, goal, eta_min, said)


def _takes_back_arrival(world: World, vehicle: Vehicle, said: Said[Any]) -> bool:
    """Whether a crew gives an ETA after an arrival that came too soon, and nobody has borne out."""
    by_crew = said.by.role == "crew" and bool(said.command.eta_min)
    return by_crew and bool(_left_unseen(world, vehicle)) and may_not_be_there(vehicle, said.at)


def _left_unseen(world: World, vehicle: Vehicle) -> list[str]:
    """Its riders, if all are at a door by the crew's word alone."""
    there = [patient.key for patient, ride in riders(world, vehicle) if ride.reported_at]
    alone = len(there) == len(vehicle.aboard) and not (vehicle.delivered or vehicle.names_each)
    return there if vehicle.status == "arrived" and alone else []


def _is_old_news(vehicle: Vehicle, said: Said[DepartVehicle]) -> bool:
    """A bay that reports a departure late knows nothing of what has happened on the road since."""
    left, goal = vehicle.departed_at, said.command.destination
    if said.by.role != "loading" or not vehicle.aboard:
        return False
    if vehicle.status == "out_of_service":
        return vehicle.by is not None and vehicle.by.role == "crew"
    diverted = vehicle.stops_changed and vehicle.steered_by != "loading"
    if vehicle.status == "en_route" and diverted and goal not in (None, vehicle.destination):
        return True
    same = vehicle.status == "en_route" and goal in (None, vehicle.destination)
    known = vehicle.steered_by == "crew" or said.at >= expected_at(vehicle, said.at)
    return same and known and left is not None and said.at - left > SAME_MOMENT


def _change_course(
    world: World, vehicle: Vehicle, goal: str | None, eta_min: int | None, said: Said[Any]
) -> None:
    """A text that turns a new trip for the last trip's receiver may be a slow one about that."""
    was, left = vehicle.destination, vehicle.departed_at
    turned_then = left and any(
        it.after == goal and said.at - SLOWEST_TEXT <= it.at < left
        for it in vehicle.doubted("diverted")
    )
    fresh = turned_then or (left and has_just_started(vehicle, said.at))
    echo = (
        said.by.channel in UNTIMED and fresh and was and goal and goal == vehicle.last_stop != was
    )
    tags = [rider.tag for rider in vehicle.aboard if echo and rider.bound_for == was]
    steer(world, vehicle, goal, eta_min, said)
    doubt_riders(vehicle, "two_courses", said, tags, before=was, after=goal)


def _overrules_course(vehicle: Vehicle, goal: str | None, said: Said[DepartVehicle]) -> bool:
    """Whoever reports the same departure again, for somewhere else, may not have heard of the
    course that the crew or command has set."""
    differs = goal is not None and vehicle.destination not in (None, goal)
    if not differs or said.by.role == vehicle.steered_by:
        return False
    if vehicle.status == "loading":
        return vehicle.steered_by == "command" and bool(vehicle.aboard)
    return vehicle.status == "en_route" and vehicle.steered_by in ("crew", "command")


def _maybe_delivered(vehicle: Vehicle, goal: str, said: Said[DepartVehicle]) -> list[str]:
    """Who may have got off already. A second departure, for somewhere else, is a change of course,
    or else a new trip after reports that were slow or never came. It is plainly a correction only
    straight after the first, with nobody loaded between."""
    first, turned = vehicle.timed_from, redirected(vehicle, goal)
    if first is None or vehicle.destination in (None, goal):
        return []
    if vehicle.status == "en_route" and (
        vehicle.stops_changed or not has_just_started(vehicle, said.at)
    ):
        return [rider.tag for rider in turned]
    loaded_since = any(rider.loaded_at > first for rider in vehicle.aboard)
    return [rider.tag for rider in turned if loaded_since and rider.loaded_at <= first]


def leave_door(
    world: World, vehicle: Vehicle, goal: str | None, said: Said[Any], *, carrying: bool
) -> None:
    """Who stays at this stop, and who rides on. `carrying` is whether the report suggests that
    the vehicle is taking someone further."""
    stop, aboard = vehicle.destination, riders(world, vehicle)
    here = [patient for patient, ride in aboard if ride.reported_at]
    others = [p for p, ride in aboard if not (ride.reported_at or p.doubted("missing"))]
    for patient in others if stop else ():
        if patient.ride and patient.ride.origin != stop and not patient.ride.refused_at(stop):
            patient.ride.rode_past = True
    if carrying:
        # With nobody else to explain the trip, any of those confirmed here may still be aboard.
        empty = not (here or others)
        handed_over = rides(world, vehicle.delivered)
        unsure = [p.key for p, ride in handed_over if empty or ride.refused_at(stop)]
        contradict(world, vehicle, unsure, said)
    explained = any(it.ride and it.ride.destination in (None, stop, goal) for it in others)
    if goal and len(here) < len(aboard) and not (explained or vehicle.names_each):
        # None of those known to ride on is bound there, so the manifest may be wrong.
        doubt_unnamed(world, vehicle, stop, said)
        for _, ride in aboard:
            ride.assumed = True
    if carrying and not aboard:
        _pass_over(vehicle, goal)
        return
    if stop is None and aboard:
        for _, ride in rides(world, [debt.tag for debt in vehicle.left_here]):
            ride.assumed = True  # the next receiver may take them for its own
        return  # nobody said where it had arrived, so that was most likely the bay
    drive_off(vehicle, said)
    # A crew that names who got off has said who did not.
    if here and carrying and (vehicle.names_each or not others):
        if others or not vehicle.names_each:
            tags = (patient.key for patient in here)
            doubt_riders(vehicle, "carried_on", said, tags, before=stop, after=goal)
        for patient in here:
            take_on(vehicle, patient, said)
    elif len(here) < len(aboard):
        for patient in here:
            leave(world, vehicle, patient, said)
    else:
        for _, ride in aboard:
            ride.assumed = True
        end_trip(world, vehicle, said)
    legs = riders(world, vehicle)
    unheard = [p for p, ride in legs if ride.destination == stop and not ride.refused_at(stop)]
    if stop and len(unheard) < len(legs):  # the others are reason enough to drive on
        tags = (patient.key for patient in unheard if not patient.doubted("missing"))
        doubt_riders(vehicle, "carried_on", said, tags, before=stop, after=goal)
    for patient in unheard:
        take_on(vehicle, patient, said)
    vehicle.destination = vehicle.eta = None


def _pass_over(vehicle: Vehicle, goal: str | None) -> None:
    """A crew that steers an empty vehicle may still have those whom it was thought to have left."""
    for debt in vehicle.owed:
        if debt.latest and debt.destination != goal:
            debt.passed_over = True
            if not debt.reported and goal != vehicle.site:
                debt.may_be_at = goal


def take_on(vehicle: Vehicle, patient: Patient, said: Said[Any]) -> None:
    """A rider who was brought to a door is aboard again, for somewhere not yet known."""
    rider, ride = vehicle.rider(patient.key), patient.ride
    if rider and ride:
        if ride.destination and ride.left:
            ride.stops.append(Stop(site=ride.destination, at=ride.reported_at or said.at))
        named = vehicle.names_each or patient.key in said.command.tags
        ride.assumed |= not named and len(vehicle.aboard) + len(vehicle.delivered) > 1
        bind(vehicle, rider, ride, None)
        ride.reported_at, patient.site = None, ride.origin
        rider.overridden = sorted({*rider.overridden, "destination"})
        follow_vehicle(patient, "aboard", said)


@rule(UpdateEta)
def update_eta(world: World, said: Said[UpdateEta]) -> None:
    vehicle = vehicle_spoken_for(world, said.command.vehicle, said)
    doubt_last_trip(world, vehicle, None, said)
    goal, moving = None, vehicle.status == "loading" and bool(vehicle.aboard)
    if _takes_back_arrival(world, vehicle, said):
        moving = True
    elif said.by.role == "crew" and said.command.eta_min and (tags := _left_unseen(world, vehicle)):
        door = vehicle.destination
        doubt_riders(vehicle, "other_door", said, tags if door else (), before=door, after=door)
    elif vehicle.status == "arrived" and vehicle.onward and not vehicle.unwitnessed:
        leave_door(world, vehicle, None, said, carrying=True)
        goal, moving = next_stop(vehicle), True
    elif vehicle.unwitnessed and said.command.eta_min:
        contradict(world, vehicle, vehicle.unwitnessed, said)
        moving = vehicle.status != "out_of_service"
    if moving:
        set_off(world, vehicle, said)
    if vehicle.status == "en_route":
        if said.by.role == "crew":
            due = said.at + timedelta(minutes=said.command.eta_min)
            for turn in unheard_orders(vehicle, due):
                tags = list(filter(vehicle.rider, turn.tags))
                doubt_riders(
                    vehicle, "two_courses", said, tags, before=turn.after, after=turn.before
                )
        steer(world, vehicle, goal, said.command.eta_min, said)
        return
    due = said.at + timedelta(minutes=said.command.eta_min)
    vehicle.hoped_eta = due if vehicle.status == "out_of_service" else None
    # If it only seemed to move on, this is when those whom it had are due.
    for _, ride in rides(world, [it.tag for it in vehicle.owed if it.latest and not it.reported]):
        ride.eta = due


def unheard_orders(vehicle: Vehicle, there: datetime) -> list[Doubt]:
    """The diversions that a crew may never have heard of, if it can be at a door by this time."""
    if not (vehicle.is_under_orders and vehicle.timed_from):
        return []
    soon = vehicle.eta is None and there - vehicle.timed_from < SHORT_TRIP
    turns = [it for it in vehicle.doubted("diverted") if it.after == vehicle.destination]
    return turns if soon or is_well_before_eta(vehicle, there) else []


@rule(DivertVehicle)
def divert(world: World, said: Said[DivertVehicle]) -> None:
    goal, eta_min = said.command.destination, said.command.eta_min
    vehicle = vehicle_spoken_for(world, said.command.vehicle, said)
    explain_arrivals(world, vehicle, goal, said)
    if eta_min and said.by.role == "crew":  # a slow text, or else it is not there yet
        there = [p.key for p, _ in rides(world, vehicle.unwitnessed) if p.site == goal]
        unsure = sorted({*there} - vehicle.riders_doubted(*UNWITNESSED))
        doubt_riders(vehicle, "crew_silent", said, unsure, after=goal)
    if vehicle.status != "loading":
        settle_overtaken(world, vehicle, goal, said)
    if goal != vehicle.destination or (eta_min and not vehicle.unwitnessed):
        doubt_last_trip(world, vehicle, goal, said)
    if vehicle.status == "arrived":
        if goal == vehicle.destination and not any(r.bound_for is None for r in vehicle.aboard):
            return  # a slow text about how it came to be there
        leave_door(world, vehicle, goal, said, carrying=True)
        set_off(world, vehicle, said)
    elif not vehicle.aboard and said.by.role == "crew" and goal != vehicle.destination:
        contradict(world, vehicle, vehicle.delivered, said)
        _pass_over(vehicle, goal)
    elif goal != vehicle.destination and not any(r.bound_for == goal for r in vehicle.aboard):
        contradict(world, vehicle, vehicle.unwitnessed, said)
    was, crossed = vehicle.destination, _crosses_a_divert(vehicle, said)
    if vehicle.departed_at and vehicle.destination not in (None, goal):
        # A first destination is no change of plan, so it does not excuse a mismatch.
        vehicle.stops_changed = True
        for rider in redirected(vehicle, goal):
            rider.overridden = sorted({*rider.overridden, "destination"})
    if vehicle.status != "en_route":
        vehicle.planned_min = eta_min
    if vehicle.status == "out_of_service" and eta_min is not None:
        vehicle.hoped_eta = said.at + timedelta(minutes=eta_min)
    _change_course(world, vehicle, goal, eta_min, said)
    doubt_riders(vehicle, "two_courses", said, crossed, before=was, after=goal)


def _crosses_a_divert(vehicle: Vehicle, said: Said[DivertVehicle]) -> list[str]:
    """Whom it turns from where the crew or command has just sent them, perhaps unheard."""
    goal, ordered_at = said.command.destination, vehicle.timed_from
    both = {vehicle.steered_by, said.by.role} == {"crew", "command"}
    just = ordered_at is not None and said.at - ordered_at <= ROUND_TRIP
    if not (both and just and vehicle.status == "en_route" and vehicle.stops_changed):
        return []
    return [rider.tag for rider in redirected(vehicle, goal) if rider.bound_for != goal]


def set_off(world: World, vehicle: Vehicle, said: Said[Any]) -> None:
    if vehicle.status == "en_route":
        return
    if vehicle.status != "loading":
        vehicle.departed_from = vehicle.last_stop if vehicle.status == "arrived" else None
    set_vehicle_status(world, vehicle, "en_route", said)
    if vehicle.aboard:
        vehicle.assignment = None  # it was for this one trip
        vehicle.unwitnessed_before = []
    vehicle.departed_at, vehicle.eta, vehicle.planned_min = said.at, None, None
    vehicle.timed_from = said.at
    vehicle.steered_by, vehicle.steered_by_id = said.by.role, said.command.id
    vehicle.stops_changed = vehicle.names_each = False
    for patient, ride in riders(world, vehicle):
        ride.departed_at, ride.reported_at = ride.departed_at or said.at, None
        for stop in ride.stops[-1:]:
            stop.left_at = stop.left_at or said.at
        patient.area, patient.site = None, ride.origin
        follow_vehicle(patient, "aboard", said)


def steer(
    world: World, vehicle: Vehicle, goal: str | None, eta_min: int | None, said: Said[Any]
) -> None:
    """Give the vehicle a next stop or an ETA, and each rider what follows from that."""
    bound = {rider.tag: rider.bound_for for rider in vehicle.aboard}
    if said.by.role == "crew" or eta_min is not None:
        vehicle.missed_eta = None
    elif vehicle.eta and vehicle.eta < said.at:
        vehicle.missed_eta = vehicle.eta
    for rider in vehicle.aboard if goal and said.by.role == "crew" else ():
        vehicle.explain_for(rider.tag, "two_courses")
    if goal and goal != vehicle.destination:
        if _is_first_course(world, vehicle, said):
            bound = {rider.tag: own_stop(vehicle, rider, goal) for rider in vehicle.aboard}
        else:
            bound |= {rider.tag: goal for rider in redirected(vehicle, goal)}
        if vehicle.destination:
            vehicle.eta, vehicle.timed_from = None, said.at
        vehicle.steered_by, vehicle.steered_by_id = said.by.role, said.command.id
        vehicle.destination = goal
    if eta_min is not None and vehicle.status == "en_route":
        vehicle.eta, vehicle.cause = said.at + timedelta(minutes=eta_min), said.command.id
        vehicle.timed_from = said.at
    for rider, (patient, ride) in zip(vehicle.aboard, riders(world, vehicle), strict=True):
        site = bound[rider.tag]
        if site != ride.destination and ride.departed_at and ride.departed_at < said.at:
            tell_diverted(vehicle, patient, ride.destination, site, said)
        if site != ride.destination and _goes_nowhere(patient, ride, site):
            doubt(patient, "same_place", said, vehicle.key, site)
        bind(vehicle, rider, ride, site)
    stow(world, vehicle, vehicle.cargo)


def _goes_nowhere(patient: Patient, ride: Ride, site: str | None) -> bool:
    """Whether a leg begins by making for the facility that has already confirmed the patient."""
    placed = bool(patient.past and patient.past[-1].confirmed_at)
    return placed and site == ride.origin and not (ride.destination or ride.stops)


def _is_first_course(world: World, vehicle: Vehicle, said: Said[Any]) -> bool:
    """Whether the riders' own plans still decide who is bound where."""
    legs = [ride for _, ride in riders(world, vehicle)]
    setting_off = all(ride.departed_at in (None, said.at) for ride in legs)
    return setting_off or not any(ride.destination or ride.stops for ride in legs)


def tell_diverted(
    vehicle: Vehicle, patient: Patient, was: str | None, now: str | None, said: Said[Any]
) -> None:
    """A receiver who was expecting this patient should not just see them vanish."""
    for earlier in vehicle.doubted("diverted"):
        if earlier.before == now and patient.key in earlier.tags:
            vehicle.explain_for(patient.key, "diverted")
    if was and not patient.is_back_at(was):
        doubt_riders(vehicle, "diverted", said, [patient.key], before=was, after=now)
    for old in vehicle.doubted("diverted")[:-MOST_DIVERSIONS]:
        vehicle.doubts.remove(old)
