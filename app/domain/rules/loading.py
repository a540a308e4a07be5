"""Putting patients aboard, and taking them off again."""

from dataclasses import replace

from app.domain.commands import LoadPatient, OverrideMisfits, UnloadPatient
from app.domain.entry import Said
from app.domain.fit import OF_NEEDS, outgrows
from app.domain.rules.custody import (
    board,
    carrier_of,
    come_back,
    come_to_bay,
    give_home,
    mark_missing,
    patient_known,
    patient_named,
    riders,
    rides,
    set_status,
    step_off,
    vehicle_named,
    vehicle_spoken_for,
)
from app.domain.rules.doubting import doubt, doubt_door, doubt_riders, outlive
from app.domain.rules.hindsight import contradict, doubt_if_back_too_soon
from app.domain.rules.patients import doubt_if_elsewhere
from app.domain.rules.table import rule
from app.domain.rules.timing import (
    PULLING_AWAY,
    SAME_MOMENT,
    SHORT_TRIP,
    SLOWEST_TEXT,
    UNTIMED,
    USUAL_TRIP,
    earliest_return,
    expected_at,
)
from app.domain.rules.trips import take_on
from app.domain.state import UNTIL_SEEN, Doubt, Patient, Ride, Vehicle
from app.domain.vocabulary import CHECKED_IN, WAITING, PatientStatus
from app.domain.world import World


@rule(LoadPatient)
def load(world: World, said: Said[LoadPatient]) -> None:
    command = said.command
    patient = patient_named(world, command.tag, said)
    vehicle = vehicle_named(world, command.vehicle, said)
    give_home(patient, patient.home or command.site or vehicle.site, said)
    asked = not command.site and any(
        d.before == vehicle.key for d in patient.doubted("load_undone")
    )
    patient.explain(*UNTIL_SEEN)
    if said.by.role != "crew" and _may_be_catching_up(world, patient, vehicle, said):
        doubt(patient, "disputed", said, patient.status, command.site or said.by.place)
    elif _may_never_have_left(patient, vehicle, said):
        doubt(patient, "broken_history", said)
    other_tag = _loaded_under_other_tag(patient, said)
    if vehicle.rider(patient.key) and not _is_back_at_bay(vehicle, said):
        _seen_aboard(patient, vehicle, said)
        return
    if not other_tag and _overtaken(patient, vehicle, said):
        _fill_in_ride(world, patient, vehicle, said)
        return
    other = carrier_of(world, patient)
    on_another = other is not None and other.rider(patient.key) is not None and other is not vehicle
    waits_at = _where_it_stands(vehicle, said)
    out_of_reach = patient.confirmed and vehicle.status == "en_route"  # so not at their door
    if (
        not command.site
        and waits_at == vehicle.destination
        and waits_at not in (None, patient.site)
    ):
        # Whoever the crew has put aboard is at this door, so it may be someone it brought.
        contradict(world, vehicle, vehicle.delivered, said)
    if not command.site and patient.status in WAITING:
        _doubt_if_mistaken_for(world, vehicle, patient, said)
    still_aboard = asked and vehicle.status == "en_route"
    if not (still_aboard or _joins_on_the_way(vehicle, patient, other, said)):
        doubt_if_back_too_soon(world, vehicle, said)
        come_to_bay(world, vehicle, command.site, command.area, said)
    away = vehicle.away_until and said.at < vehicle.away_until
    if said.by.role != "crew" and (away or vehicle.may_be_unfit):
        doubt_riders(vehicle, "wrong_vehicle", said, [patient.key])
    _check_boarding(patient, vehicle, other if on_another else None, command.site or waits_at, said)
    if not (command.site or waits_at):
        _check_company(world, patient, vehicle, said)
    stranded = other and other.status == "out_of_service" and patient.status != "arrived"
    if stranded and not vehicle.aboard and patient.ride:
        vehicle.destination = vehicle.destination or patient.ride.destination  # a rescue
    if vehicle.aboard and not vehicle.departed_at and not vehicle.doubted("carried_on"):
        _check_earlier_riders(vehicle, said)
    if patient.confirmed:
        doubt_riders(vehicle, "collected", said, [patient.key], before=patient.site)
    patient.site = command.site or patient.site or vehicle.site
    patient.area = command.area or patient.area
    vehicle.site = vehicle.site or patient.home
    # If it has made a stop since this bay, they may have got off there.
    stopped = vehicle.departed_at and vehicle.departed_from not in (None, command.site)
    # A tablet that has not heard of another's departure may be scanning for the next vehicle.
    by_another = vehicle.steered_by == "crew" or vehicle.by != said.by
    missed = vehicle.status == "en_route" and by_another and vehicle.aboard != []
    gone = missed and said.at - (vehicle.departed_at or said.at) > PULLING_AWAY
    if gone and command.site and said.by.channel == "app":
        doubt_riders(vehicle, "wrong_vehicle", said, [patient.key])
    was = patient.status
    board(world, patient, vehicle, said)
    _check_if_repeated(patient, vehicle, was, said)
    if patient.ride and ((stopped or missed) if command.site else out_of_reach):
        patient.ride.assumed = True
    if patient.ride and command.tag != patient.key:
        patient.ride.tag = command.tag
    _note_crews_list(vehicle, patient, said)


def _doubt_if_mistaken_for(
    world: World, vehicle: Vehicle, patient: Patient, said: Said[LoadPatient]
) -> None:
    """A crew at a receiver's door that names someone from the sender is correcting its list. So
    those whom it was thought to have brought may never have left."""
    if vehicle.status != "arrived" or vehicle.destination in (None, patient.site):
        return
    just_named = vehicle.names_each and said.at - (vehicle.since or said.at) < SHORT_TRIP
    if just_named or said.at < earliest_return(vehicle, said.at):
        left = rides(world, [debt.tag for debt in vehicle.left_here])
        for other, ride in left + riders(world, vehicle):
            if ride.reported_at:
                doubt_door(other, said, maybe=patient.site, recorded=ride.destination)


def _check_if_repeated(
    patient: Patient, vehicle: Vehicle, was: PatientStatus, said: Said[LoadPatient]
) -> None:
    """A text that loads someone who was taken off may be a slow copy of the first."""
    again, patient.taken_off = patient.taken_off == vehicle.key, None
    if again and patient.ride and said.by.channel in UNTIMED:
        patient.ride.assumed = True
        if vehicle.departed_at and was in WAITING:
            doubt(patient, "disputed", said, was, vehicle.key)


def _may_be_catching_up(
    world: World, patient: Patient, vehicle: Vehicle, said: Said[LoadPatient]
) -> bool:
    """Whether the bay is loading someone whom the crew has since spoken of from the road. It may be
    typing from paper, and not have the patient in front of it."""
    missing, ride = patient.doubted("missing"), patient.ride or Ride()
    if any(each.after == vehicle.key for each in missing):
        return True
    carrier = carrier_of(world, patient)
    if not (carrier and carrier.rider(patient.key)) or patient.returning or ride.refused_by:
        return False
    if carrier is vehicle:
        return bool(missing) or (carrier.steered_by == "crew" and _is_back_at_bay(vehicle, said))
    left, stopped = carrier.departed_at, carrier.since
    far = left is not None and stopped is not None and stopped - left > SAME_MOMENT
    return said.by.role == "loading" and carrier.status == "out_of_service" and far and not missing


def _may_never_have_left(patient: Patient, vehicle: Vehicle, said: Said[LoadPatient]) -> bool:
    """Whether the bay is scanning someone whom this vehicle took away, and never brought back."""
    ride = patient.ride
    if not (ride and vehicle.rider(patient.key) and _is_back_at_bay(vehicle, said)):
        return False
    return ride.destination not in (None, said.command.site) and not patient.doubted("missing")


def _note_crews_list(vehicle: Vehicle, patient: Patient, said: Said[LoadPatient]) -> None:
    if said.by.role == "crew" and (rider := vehicle.rider(patient.key)):
        rider.named_by_crew = True
        if not vehicle.departed_at and vehicle.status == "loading":
            vehicle.listed_at = said.at


def _where_it_stands(vehicle: Vehicle, said: Said[LoadPatient]) -> str | None:
    """The facility that a vehicle must be at, if the reports leave no other."""
    if vehicle.status == "arrived" and said.at < earliest_return(vehicle, said.at):
        return vehicle.destination
    picked = vehicle.status == "loading" and vehicle.by is not None and vehicle.by.role == "loading"
    return vehicle.site if picked or vehicle.status in ("staged", "sent") else None


def _loaded_under_other_tag(patient: Patient, said: Said[LoadPatient]) -> bool:
    """If both tags of a merged record are loaded, they may be on two people."""
    ride = patient.ride
    if not (patient.aliases and ride and ride.loaded_at):
        return False
    first = ride.tag or patient.key
    if first == said.command.tag:
        return False
    if not patient.doubted("wrong_merge"):
        doubt(patient, "wrong_merge", said, before=ride.tag or said.command.tag)
    return True


def _is_back_at_bay(vehicle: Vehicle, said: Said[LoadPatient]) -> bool:
    """Whether a facility is scanning this vehicle's own rider long after it left."""
    left = vehicle.departed_at
    return said.command.site is not None and left is not None and said.at - left > SAME_MOMENT


def _seen_aboard(patient: Patient, vehicle: Vehicle, said: Said[LoadPatient]) -> None:
    _note_crews_list(vehicle, patient, said)
    vehicle.explain_for(patient.key, "carried_on", "other_door")
    if said.by.role == "crew":
        vehicle.explain_for(patient.key, "wrong_vehicle")
    if patient.status == "unaccounted":
        set_status(patient, "aboard", said)
    if patient.ride and patient.ride.reported_at:
        take_on(vehicle, patient, said)


def _check_boarding(
    patient: Patient,
    vehicle: Vehicle,
    other: Vehicle | None,
    site: str | None,
    said: Said[LoadPatient],
) -> None:
    """Whether the patient can be where this load says they are."""
    patient.explain("returned")
    vehicle.explain_for(patient.key, "other_door")
    for each in patient.doubted("two_places"):
        if each.before == vehicle.key:
            outlive(patient, each)
    doubt_if_elsewhere(patient, site, said)
    dead_on_site = patient.status == "deceased" and not patient.carrier
    if dead_on_site or patient.seen_to_go:
        doubt(patient, "two_places", said, patient.status, vehicle.key)
    elif other and _is_riding(patient) and other.status != "out_of_service":
        turned_away = (
            patient.ride is not None and patient.ride.stops and not patient.ride.destination
        )
        if not turned_away:
            doubt(patient, "two_vehicles", said, other.key, vehicle.key)


def _is_riding(patient: Patient) -> bool:
    dead_on_the_way = patient.died_at and patient.ride and not patient.ride.reported_at
    return patient.status == "aboard" or bool(dead_on_the_way)


def _check_company(
    world: World, patient: Patient, vehicle: Vehicle, said: Said[LoadPatient]
) -> None:
    """Those who set off together were in one place. If not, it is the tag of someone who had
    arrived elsewhere that is likely to be wrong."""
    left_there = patient.carrier and patient.status == "arrived"
    if vehicle.status == "arrived" or (patient.carrier and not left_there) or patient.site is None:
        return
    for other, ride in riders(world, vehicle):
        if ride.origin in (None, patient.site) or other.doubted("two_places"):
            continue
        if patient.confirmed or left_there:
            if not vehicle.departed_at or vehicle.departed_from != patient.site:
                doubt(patient, "two_places", said, patient.site, ride.origin)
            return
        if ride.interrupted == "arrived" and not ride.left:
            doubt(other, "two_places", said, ride.origin, patient.site)


def _check_earlier_riders(vehicle: Vehicle, said: Said[LoadPatient]) -> None:
    """After so long, the vehicle may have taken them somewhere and come back without a word."""
    if said.at - vehicle.aboard[-1].loaded_at > USUAL_TRIP:
        tags = (rider.tag for rider in vehicle.aboard)
        doubt_riders(vehicle, "carried_on", said, tags, before=vehicle.destination)


def _overtaken(patient: Patient, vehicle: Vehicle, said: Said[LoadPatient]) -> bool:
    """A text carries no time, so a crew's LOAD can reach us after the receiver's ARR.

    It is read as a late account of the same journey, unless the crew then departs for somewhere
    else. The stronger word, the receiver's, stands meanwhile.
    """
    ride = patient.ride
    if not (ride and ride.confirmed_at and patient.confirmed):
        return False
    untimed = said.by.channel in UNTIMED and said.command.site is None
    # Once the crew has queued again, a load is about its next trip.
    since = vehicle.since if vehicle.status in CHECKED_IN else None
    stale = (since and since > ride.confirmed_at) or said.at - ride.confirmed_at > SLOWEST_TEXT
    leaving = vehicle.status == "en_route" and vehicle.destination not in (None, patient.site)
    return untimed and ride.vehicle in (None, vehicle.key) and not (stale or leaving)


def _fill_in_ride(
    world: World, patient: Patient, vehicle: Vehicle, said: Said[LoadPatient]
) -> None:
    ride = patient.ride or Ride()
    if ride.vehicle is None:
        # The manifest lacked this rider, so may have had another in their place.
        legs = rides(world, vehicle.delivered)
        unseen = [it.key for it, leg in legs if leg.by_vehicle and it.site == patient.site]
        doubt_riders(vehicle, "assumed", said, unseen, after=patient.site)
        ride.vehicle, ride.loaded_by = vehicle.key, said.by
        ride.origin = ride.origin or patient.home
        patient.explain("no_ride")
    due = said.at + SAME_MOMENT
    doubt_riders(vehicle, "reloaded", said, [patient.key], after=patient.site, at=due)
    if patient.key not in vehicle.overtaken:
        vehicle.overtaken.append(patient.key)


def _joins_on_the_way(
    vehicle: Vehicle, patient: Patient, other: Vehicle | None, said: Said[LoadPatient]
) -> bool:
    """Whether the load adds to the trip under way, rather than beginning the next.

    One just after departure is a forgotten scan; so is a crew's, until they are due. And a crew
    that picks someone up on the road, or at a stop, still has the others.
    """
    by_crew = said.command.site is None
    left = patient.ride is not None and patient.ride.left
    on_the_road = other is not None and (left or other.status == "out_of_service")
    roadside = on_the_road and other is not vehicle and bool(vehicle.aboard)
    if vehicle.departed_at is None:
        return False
    if vehicle.status not in ("en_route", "arrived"):
        return by_crew and roadside and vehicle.status == "out_of_service"
    if vehicle.status == "arrived":
        here = (said.command.site or patient.site) == vehicle.destination
        return here and bool(vehicle.onward or (vehicle.names_each and vehicle.aboard))
    if said.at <= vehicle.departed_at + SAME_MOMENT:
        return True
    return by_crew and (roadside or said.at <= expected_at(vehicle, said.at))


@rule(UnloadPatient)
def unload(world: World, said: Said[UnloadPatient]) -> None:
    callsign = said.command.vehicle
    patient = patient_known(world, said.command.tag)
    if patient is None:
        return
    twice = next(
        (d for d in patient.doubted("two_vehicles") if callsign in (d.before, d.after)), None
    )
    patient.doubts = [
        each
        for each in patient.doubts
        if each.kind not in ("two_vehicles", "two_places")
        or callsign not in (each.before, each.after)
    ]
    ride = patient.ride
    if twice and patient.past and patient.past[-1].ended_at == twice.at:
        # Only one of the two legs ever happened.
        first = patient.past.pop()
        if ride and ride.confirmed_at and twice.after == callsign:
            if ride.departed_at and ride.departed_at > twice.at:  # it may mean "handed over"
                doubt(patient, "broken_history", said)
            ride.loaded_at, ride.departed_at = first.loaded_at, first.departed_at
    theirs = ride is not None and ride.vehicle == callsign
    if ride and theirs and not ride.confirmed_at:
        _take_off(world, patient, ride, twice if twice and twice.after == callsign else None, said)
        theirs = False  # any leg that now stands is an earlier one
    elif ride and theirs and twice:
        ride.vehicle = twice.before
        return
    if (ride := patient.ride) and patient.confirmed:
        # The tag may have been misread. But if no receiver has read it, they may really be here.
        elsewhere = said.command.site not in (None, ride.destination)
        if (theirs or elsewhere) if ride.by_vehicle else (theirs and elsewhere):
            patient.explain("disputed")
            doubt(patient, "disputed", said, patient.status, said.command.site or callsign)
    elif not (twice and twice.before == callsign):
        _doubt_if_seen_behind(patient, said)


def _doubt_if_seen_behind(patient: Patient, said: Said[UnloadPatient]) -> None:
    """The bay has had this band in hand, though another vehicle has left with its patient."""
    ride, site = patient.ride or Ride(), said.command.site
    gone = ride.left and ride.vehicle != said.command.vehicle and patient.status != "unaccounted"
    if gone and site not in (None, ride.destination) and not patient.unresolved("disputed"):
        doubt(patient, "disputed", said, patient.status, site)


def _take_off(
    world: World, patient: Patient, ride: Ride, twice: Doubt | None, said: Said[UnloadPatient]
) -> None:
    vehicle = vehicle_spoken_for(world, said.command.vehicle, said)
    seen_at = said.command.site or (None if ride.left else ride.origin)
    was_confirmed = bool(patient.past and patient.past[-1].confirmed_at)
    rider, left = vehicle.rider(patient.key), ride.departed_at
    by_crew = vehicle.steered_by == "crew" != said.by.role and (ride.loaded_at or said.at) < (
        left or said.at
    )
    seen_off = ride.reported_at or by_crew or (rider and rider.named_by_crew)
    long_gone = left and (said.at - left > SAME_MOMENT or seen_off)
    step_off(world, patient)
    vehicle.explain_for(patient.key, "carried_on", "wrong_vehicle", "collected")
    patient.explain("questioned")
    patient.taken_off = vehicle.key
    if twice:
        patient.ride = None
        first = world.find(Vehicle, twice.before or "")
        if first and first.began_at and first.began_at <= twice.at and first.status != "arrived":
            board(world, patient, first, replace(said, at=first.began_at))  # as if never off it
            for _, resumed in rides(world, [patient.key]):
                resumed.departed_at = first.departed_at
        else:
            mark_missing(patient, said)
    elif ride.interrupted and not ride.left and (was_confirmed or ride.interrupted != "arrived"):
        patient.ride, patient.area = None, None
        if was_confirmed:
            patient.resume()
        if ride.interrupted == "unaccounted":  # so the search goes on
            mark_missing(patient, said)
        else:
            patient.doubts = [each for each in patient.doubts if each.at != ride.loaded_at]
            set_status(patient, ride.interrupted, said)
    elif patient.returning and ride.left and seen_at == patient.home:
        come_back(patient, said)
    elif seen_at and not _was_rescued(patient, said):
        if ride.reported_at or ride.stops:  # by the crew's or a receiver's word, it happened
            patient.end_leg("broken_off", said.at)
        patient.ride, patient.site = None, seen_at
        set_status(patient, "loading", said)
        if long_gone and vehicle.destination != seen_at:
            doubt(patient, "two_places", said, vehicle.key, seen_at)
    else:
        patient.end_leg("broken_off", said.at)
        mark_missing(patient, said)


def _was_rescued(patient: Patient, said: Said[UnloadPatient]) -> bool:
    """Someone loaded at the roadside is not put back at the bay by being taken off."""
    taken_over = bool(patient.past) and patient.past[-1].ended == "transferred"
    return taken_over and said.command.site is None


@rule(OverrideMisfits)
def override(world: World, said: Said[OverrideMisfits]) -> None:
    vehicle = world.find(Vehicle, said.command.vehicle)
    patient = patient_known(world, said.command.tag)
    if rider := vehicle and patient and vehicle.rider(patient.key):
        vehicle_spoken_for(world, said.command.vehicle, said)
        stale = OF_NEEDS if outgrows(rider, said.command.tal, said.command.care) else ()
        rider.overridden = sorted({*rider.overridden, *({*said.command.misfits} - {*stale})})
