"""Keeping a patient's legs and a vehicle's manifest in step. Every rule moves people through
these functions, so the two never disagree."""

from datetime import datetime
from typing import Any

from app.domain.entry import Said, Source
from app.domain.fit import OF_NEEDS, asks_more, least_for, least_needed, outgrows
from app.domain.rules.doubting import doubt, doubt_empty, doubt_riders
from app.domain.rules.routing import bind, own_stop
from app.domain.rules.timing import (
    SAME_MOMENT,
    SLOWEST_TEXT,
    UNTIMED,
    could_have_arrived,
    earliest_return,
)
from app.domain.state import (
    Call,
    Debt,
    Doubt,
    Equipment,
    Patient,
    Ride,
    Rider,
    Vehicle,
)
from app.domain.vocabulary import CHECKED_IN, PatientStatus, VehicleStatus
from app.domain.world import World


def patient_known(world: World, tag: str) -> Patient | None:
    """The record that a tag stands for, which after a merge is the other one."""
    patient = world.find(Patient, tag)
    return patient_known(world, patient.merged_into) if patient and patient.merged_into else patient


def patient_named(world: World, tag: str, said: Said[Any]) -> Patient:
    """A tag nobody registered is still a person, so it is counted from its first mention."""
    patient = patient_known(world, tag)
    if patient is None:
        patient = world.add(Patient(key=tag, since=said.at, by=said.by))
        doubt(patient, "unregistered", said)
    return patient


def vehicle_named(world: World, callsign: str, said: Said[Any]) -> Vehicle:
    found = world.find(Vehicle, callsign)
    return found or world.add(Vehicle(key=callsign, since=said.at, by=said.by))


def vehicle_spoken_for(world: World, callsign: str, said: Said[Any]) -> Vehicle:
    """As `vehicle_named`, for a report that changes a trip. One from the staff of a facility that
    has no part in the trip is taken, and flagged."""
    vehicle = vehicle_named(world, callsign, said)
    place, at_door = said.by.place, vehicle.destination if vehicle.status == "arrived" else None
    stranger = said.by.role in ("loading", "staging") and place not in (vehicle.site, at_door)
    if stranger and vehicle.site and vehicle.aboard:
        doubt_riders(vehicle, "outsider", said, (r.tag for r in vehicle.aboard), after=place)
    return vehicle


def carrier_of(world: World, patient: Patient) -> Vehicle | None:
    return world.find(Vehicle, patient.carrier) if patient.carrier else None


def set_status(patient: Patient, status: PatientStatus, said: Said[Any]) -> None:
    """The dead are still tracked from place to place, but are counted as deceased."""
    patient.status = "deceased" if patient.died_at else status
    patient.since, patient.by = said.at, said.by
    if status != "unaccounted":
        patient.explain("missing")


def follow_vehicle(patient: Patient, status: PatientStatus, said: Said[Any]) -> None:
    """What a report about the vehicle says of a rider. It cannot find someone who is missing."""
    if not patient.doubted("missing"):
        set_status(patient, status, said)


def mark_missing(patient: Patient, said: Said[Any]) -> None:
    """Their leg stands, since it says where to look."""
    patient.explain("missing")
    if patient.ride:
        patient.ride.assumed = True
    set_status(patient, "unaccounted", said)
    doubt(patient, "missing", said, after=said.by.place)


def set_vehicle_status(
    world: World, vehicle: Vehicle, status: VehicleStatus, said: Said[Any]
) -> None:
    if vehicle.call and (call := world.find(Call, vehicle.call)) and call.status == "sent":
        # A vehicle that never reached the bay has not answered the call.
        answered = status in ("loading", "en_route", "arrived")
        call.status, call.vehicle = ("done", call.vehicle) if answered else ("open", None)
    vehicle.status, vehicle.call, vehicle.note = status, None, None
    vehicle.hoped_eta = vehicle.missed_eta = None
    vehicle.since, vehicle.by, vehicle.cause = said.at, said.by, said.command.id
    if status in CHECKED_IN:
        vehicle.delivered_before = []
    else:
        vehicle.area = None


def rides(world: World, tags: list[str]) -> list[tuple[Patient, Ride]]:
    patients = (world.find(Patient, tag) for tag in tags)
    return [(patient, patient.ride) for patient in patients if patient and patient.ride]


def riders(world: World, vehicle: Vehicle) -> list[tuple[Patient, Ride]]:
    return rides(world, [rider.tag for rider in vehicle.aboard])


def board(world: World, patient: Patient, vehicle: Vehicle, said: Said[Any]) -> None:
    """Begin a leg."""
    on_the_road = patient.status == "aboard"
    step_off(world, patient)
    staying = patient.seen_to_go or patient.status == "sheltering"
    settled = patient.confirmed or staying or patient.doubted("missing")
    patient.end_leg("transferred", said.at)
    patient.ride = Ride(
        vehicle=vehicle.key,
        origin=patient.site,
        loaded_at=said.at,
        loaded_by=said.by,
        departed_at=vehicle.departed_at if vehicle.status == "en_route" else None,
        interrupted=patient.status if settled else None,
    )
    for debt in vehicle.owed:
        debt.latest = False
    patient.note = None
    set_status(patient, "aboard", said)
    if vehicle.began_at is None:
        vehicle.began_at, vehicle.delivered = said.at, []
        vehicle.departed_from = None if on_the_road else patient.site
    for fetching in vehicle.doubted("nobody_aboard"):
        if fetching.cause == said.command.id and fetching.after == patient.site:
            vehicle.doubts.remove(fetching)  # it went there empty for this patient
    for empty in empty_trips_for(vehicle, said.by, said.at):
        patient.ride.assumed, empty.tags = True, sorted({*empty.tags, patient.key})
    add_rider(world, patient, vehicle, said)
    _route(world, vehicle, patient)


def empty_trips_for(vehicle: Vehicle, by: Source, at: datetime) -> list[Doubt]:
    """The arrivals with nobody aboard that a load may be a slow account of."""
    recent = (it for it in vehicle.doubted("nobody_aboard") if at - it.at <= SLOWEST_TEXT)
    return list(recent) if by.channel in UNTIMED else []


def add_rider(world: World, patient: Patient, vehicle: Vehicle, said: Said[Any]) -> None:
    """Put a patient on the manifest of the vehicle that their leg names."""
    ride = patient.ride or Ride()
    loaded_at = ride.loaded_at or said.at
    rider = Rider(
        tag=patient.key, bound_for=ride.destination, cause=said.command.id, loaded_at=loaded_at
    )
    _describe(rider, patient)
    vehicle.aboard.append(rider)
    vehicle.delivered = [tag for tag in vehicle.delivered if tag != patient.key]
    vehicle.strike_unwitnessed(patient.key)
    stow(world, vehicle, patient.equipment)


def _describe(rider: Rider, patient: Patient) -> None:
    for field in ("tal", "care", "category", "needs", "destination", "assigned_vehicle"):
        setattr(rider, field, getattr(patient.details, field))
    rider.linked, rider.homecoming = patient.linked, patient.homecoming
    rider.refused_at = patient.refusers


def _route(world: World, vehicle: Vehicle, patient: Patient) -> None:
    """Bind this rider by where they are meant to go. At the bay, that may change the others'."""
    for rider in vehicle.aboard:
        if rider.tag != patient.key and vehicle.departed_at:
            continue
        site = own_stop(vehicle, rider, vehicle.destination)
        if rider.tag == patient.key or site != rider.bound_for:
            for _, ride in rides(world, [rider.tag]):
                if not (ride.reported_at or ride.refused_at(site)):
                    bind(vehicle, rider, ride, site)


def stow(world: World, vehicle: Vehicle, items: list[str]) -> None:
    """Equipment aboard is bound wherever its patient is, or else the vehicle."""
    vehicle.cargo = list(dict.fromkeys([*vehicle.cargo, *items]))
    for item in filter(None, (world.find(Equipment, key) for key in items)):
        rider = vehicle.rider(item.patient or "")
        item.vehicle, item.site = vehicle.key, (rider and rider.bound_for) or vehicle.destination


def copy_needs(world: World, patient: Patient, at: datetime | None = None) -> None:
    """`at` is when their details changed, if they have."""
    vehicle = carrier_of(world, patient)
    if vehicle and (rider := vehicle.rider(patient.key)):
        meant, category = rider.destination, rider.category
        least = least_needed(rider.category, rider.tal, rider.care, rider.needs)
        _describe(rider, patient)
        if outgrows(rider, least.tal, least.care):
            rider.overridden = [each for each in rider.overridden if each not in OF_NEEDS]
        new_plan = rider.destination not in (None, meant)
        if new_plan or rider.category != category or asks_more(least_for(patient.details), least):
            rider.worsened_at = at
        # On the road, withdrawing a plan does not say that the patient gets off sooner.
        replanned = rider.destination != meant and (rider.destination or not vehicle.departed_at)
        if replanned and not patient.doubted("missing"):  # their last leg says where to look
            _route(world, vehicle, patient)


def step_off(world: World, patient: Patient) -> None:
    """Take the patient off whichever vehicle answers for them."""
    if patient.ride and (vehicle := carrier_of(world, patient)):
        if vehicle.rider(patient.key):
            patient.ride.kind = vehicle.details.kind
        vehicle.aboard = [rider for rider in vehicle.aboard if rider.tag != patient.key]
        vehicle.owed = [debt for debt in vehicle.owed if debt.tag != patient.key]
        vehicle.cargo = [item for item in vehicle.cargo if item not in patient.equipment]


def leave(world: World, vehicle: Vehicle, patient: Patient, said: Said[Any]) -> None:
    """The vehicle goes on without a rider, who stays on its account until someone confirms."""
    ride, rider = patient.ride or Ride(), vehicle.rider(patient.key)
    ride.assumed |= vehicle.out_of_turn or vehicle.left_out_by_crew(patient.key)
    step_off(world, patient)
    # Left at a door with no name, they may be taken for the next receiver's.
    ride.assumed |= vehicle.names_each and bool(vehicle.aboard) and ride.destination is None
    if ride.reported_at is None:
        follow_vehicle(patient, "unaccounted", said)
    elif patient.returning and not patient.doubted("missing"):
        come_back(patient, said)
        return
    elif patient.status != "arrived":
        follow_vehicle(patient, "arrived", said)
    vehicle.owed.append(
        Debt(
            tag=patient.key,
            destination=ride.destination,
            reported=ride.reported_at is not None,
            meant_for=rider.meant_for if rider else None,
            last_door=None if ride.reported_at else vehicle.destination,
            cause=vehicle.cause,
            since=ride.reported_at or said.at,
        )
    )


def come_back(patient: Patient, said: Said[Any]) -> None:
    """Someone who is back in the building being emptied has not been evacuated, and waits again."""
    evacuated = any(leg.confirmed_at for leg in patient.legs)
    if (ride := patient.ride) and ride.vehicle:  # it did leave, whether or not anyone said so
        if not ride.left or ride.rode_past:  # unless they were never on it, or got off between
            doubt(patient, "broken_history", said)
        ride.departed_at = ride.departed_at or ride.loaded_at
    patient.end_leg("returned", said.at)
    patient.site, patient.area = patient.home, None
    patient.details.assigned_vehicle = None
    patient.explain("refused", "returned")
    set_status(patient, "loading", said)
    if evacuated or said.by.role != "loading":
        doubt(patient, "returned", said, after=patient.home)


def give_home(patient: Patient, site: str | None, said: Said[Any]) -> None:
    """A tag may be confirmed before anyone says whose census it is on. If that is the very place,
    they were never evacuated."""
    newly, patient.home = patient.home != site, site
    if newly and patient.confirmed and patient.ride and patient.is_back_at(patient.site):
        patient.ride.reported_at = patient.ride.reported_at or patient.ride.confirmed_at
        patient.ride.confirmed_at = patient.ride.confirmed_by = patient.ride.admit = None
        come_back(patient, said)


def end_trip(world: World, vehicle: Vehicle, said: Said[Any]) -> None:
    """The vehicle has moved on."""
    in_time = could_have_arrived(vehicle, said.at)
    legs = riders(world, vehicle)
    if _was_a_trip_with_nobody(vehicle, said) and not vehicle.doubted("nobody_aboard"):
        doubt_empty(vehicle, vehicle.destination, said)
    if any(ride.destination == vehicle.destination and not ride.reported_at for _, ride in legs):
        # Only some of those bound there were confirmed, and the crew never said that it got there.
        unsure = set(vehicle.unwitnessed) - vehicle.riders_doubted("early", "contradicted")
        doubt_riders(vehicle, "crew_silent", said, sorted(unsure), after=vehicle.destination)
    for patient, ride in legs:
        as_planned = in_time and ride.destination == vehicle.destination
        ride.assumed |= vehicle.names_each or not (ride.reported_at or as_planned)
        if vehicle.names_each and not patient.returning:  # the crew named others, and not them
            ride.reported_at, patient.site = None, ride.origin
        leave(world, vehicle, patient, said)
    drive_off(vehicle, said)
    vehicle.names_each = vehicle.out_of_turn = False
    vehicle.delivered_before += vehicle.delivered
    vehicle.aboard, vehicle.cargo, vehicle.delivered, vehicle.overtaken = [], [], [], []
    vehicle.destination = vehicle.planned_min = vehicle.steered_by = None
    vehicle.began_at = vehicle.departed_at = vehicle.eta = vehicle.away_until = None


def _was_a_trip_with_nobody(vehicle: Vehicle, said: Said[Any]) -> bool:
    """Whether it went off to a facility empty, and not to work from there. A load may be lost."""
    away = vehicle.departed_at is not None and said.at - vehicle.departed_at > SAME_MOMENT
    went_to_work = (None, vehicle.site, getattr(said.command, "site", None))
    carried = vehicle.began_at or vehicle.cargo or vehicle.delivered
    return away and vehicle.destination not in went_to_work and not carried


def drive_off(vehicle: Vehicle, said: Said[Any]) -> None:
    """The vehicle is done with a stop. That bears out its receiver, if it had time to get there
    and nobody else who was bound there is still to be heard of."""
    lines = [r.bound_for for r in vehicle.aboard] + [
        d.destination for d in vehicle.owed if d.latest
    ]
    if could_have_arrived(vehicle, said.at) and vehicle.destination not in lines:
        for silent in vehicle.doubted("crew_silent"):
            if vehicle.destination in (None, silent.after):
                vehicle.doubts.remove(silent)
    vehicle.unwitnessed_before += vehicle.unwitnessed
    vehicle.unwitnessed = []


def reach(world: World, vehicle: Vehicle, site: str | None, said: Said[Any]) -> None:
    """The vehicle is at this door. Whoever it reported at another was left there."""
    for patient, ride in riders(world, vehicle) if site != vehicle.destination else ():
        if ride.reported_at and ride.destination not in (None, site):
            leave(world, vehicle, patient, said)
    if vehicle.status != "arrived" or vehicle.destination not in (None, site):
        set_vehicle_status(world, vehicle, "arrived", said)
    vehicle.destination = vehicle.last_stop = site
    note_served(vehicle, site)


def note_served(vehicle: Vehicle, site: str | None) -> None:
    if site and site not in vehicle.served:
        vehicle.served.append(site)


def come_to_bay(
    world: World, vehicle: Vehicle, site: str | None, area: str | None, said: Said[Any]
) -> None:
    left = vehicle.departed_at
    from_here = site is None or vehicle.departed_from in (None, site)
    if vehicle.status == "en_route" and left and said.at - left < SAME_MOMENT and from_here:
        # It never got out of the gate: whoever is aboard still is.
        vehicle.departed_at = vehicle.eta = None
        for _, ride in riders(world, vehicle):
            ride.departed_at = ride.eta = None
    elif left or vehicle.status == "arrived":
        still_out = vehicle.onward if vehicle.status == "arrived" else vehicle.aboard
        far = vehicle.destination not in (None, site, vehicle.site)
        outbound = (
            far and vehicle.status in ("en_route", "arrived") and not vehicle.arrived_by_hearsay
        )
        back_at = earliest_return(vehicle, said.at)
        if site not in (None, vehicle.destination) and said.at < back_at:
            for _, ride in riders(world, vehicle):
                ride.assumed = True
        end_trip(world, vehicle, said)
        vehicle.away_until = back_at if still_out or outbound else None
    if said.by.role in ("crew", vehicle.faulted_by):
        vehicle.mend()
    if vehicle.status != "loading":
        call = world.find(Call, vehicle.call) if vehicle.call else None
        if call and call.status == "sent" and area not in (None, call.area):
            call.status, call.vehicle = "open", None  # another bay has taken it
        area = area or (vehicle.area if vehicle.status == "sent" else None)
        set_vehicle_status(world, vehicle, "loading", said)
        vehicle.area = area
    vehicle.site, vehicle.area = site or vehicle.site, area or vehicle.area
    if vehicle.assignment and not vehicle.destination:
        vehicle.destination = vehicle.assignment.to
