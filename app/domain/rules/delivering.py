"""A crew's word that it has arrived, or has left a patient somewhere. Only a receiver confirms."""

from typing import Any

from app.domain.commands import ArriveVehicle
from app.domain.entry import Said
from app.domain.rules.custody import (
    come_back,
    leave,
    note_served,
    patient_named,
    reach,
    riders,
    rides,
    set_status,
    step_off,
    vehicle_named,
)
from app.domain.rules.doubting import doubt, doubt_door, doubt_empty, doubt_riders
from app.domain.rules.hindsight import (
    UNWITNESSED,
    contradict,
    doubt_fellow_riders,
    doubt_last_trip,
    doubt_unnamed,
    explain_arrivals,
    settle_overtaken,
)
from app.domain.rules.routing import redirected
from app.domain.rules.table import rule
from app.domain.rules.timing import (
    SAME_MOMENT,
    SHORT_TRIP,
    SLOWEST_TEXT,
    UNTIMED,
    has_just_started,
    is_well_before_eta,
    may_have_slipped_away,
)
from app.domain.rules.trips import leave_door, set_off, steer, tell_diverted, unheard_orders
from app.domain.state import Debt, Patient, Ride, Vehicle
from app.domain.vocabulary import CHECKED_IN
from app.domain.world import World


@rule(ArriveVehicle)
def arrive(world: World, said: Said[ArriveVehicle]) -> None:
    named = said.command.destination
    vehicle = vehicle_named(world, said.command.vehicle, said)
    if vehicle.status == "en_route":
        vehicle.mend()  # it has run
    if named:
        explain_arrivals(world, vehicle, named, said)
        settle_overtaken(world, vehicle, named, said)
    if said.command.tag:
        _deliver(world, vehicle, patient_named(world, said.command.tag, said), said)
        return
    _witness(world, vehicle, vehicle.delivered, named or vehicle.destination, said)
    for silent in vehicle.doubted("crew_silent") if vehicle.began_at is None else ():
        just_ended = silent.after if said.at - silent.at <= SLOWEST_TEXT else None
        _witness(
            world, vehicle, list(silent.tags), named or vehicle.destination or just_ended, said
        )
    elsewhere = named not in (None, vehicle.destination, vehicle.site)
    if elsewhere and not any(rider.bound_for == named for rider in vehicle.aboard):
        contradict(world, vehicle, vehicle.unwitnessed, said)
        doubt_last_trip(world, vehicle, named, said)
    _check_last_door(world, vehicle, named or vehicle.destination, said)
    if (debts := _caught_up(vehicle, said)) is not None:
        if not (debts or vehicle.aboard):
            _arrive_empty(world, vehicle, said)
        for debt in debts:
            _report_debt(world, vehicle, debt, said)
        return
    _check_course(vehicle, said)
    _check_heard(world, vehicle, said)
    if named and named != vehicle.destination:
        if vehicle.status == "arrived":
            leave_door(world, vehicle, named, said, carrying=True)
            set_off(world, vehicle, said)
        steer(world, vehicle, named, None, said)
    reach(world, vehicle, vehicle.destination, said)
    for disputed in vehicle.doubted("contradicted"):
        if vehicle.destination not in (None, disputed.after):  # they may be getting off here
            disputed.before = vehicle.destination
    vehicle.by = said.by  # until now it may have been there only by a receiver's word
    for rider, (patient, ride) in zip(vehicle.aboard, riders(world, vehicle), strict=True):
        if rider.bound_for == vehicle.destination:
            _report_arrival(patient, ride, vehicle.destination, said)
    for patient, ride in [] if named else rides(world, vehicle.unwitnessed):
        for astray in patient.doubted("wrong_facility"):
            meant = ride.model_copy(update={"destination": astray.before})
            doubt_fellow_riders(world, vehicle, meant, astray.after or "", said)


def _check_last_door(world: World, vehicle: Vehicle, site: str | None, said: Said[Any]) -> None:
    """A crew with nobody else to bring to this facility may be correcting where it left them."""
    debts = [debt for debt in vehicle.owed if debt.latest and debt.reported]
    explained = vehicle.aboard or any(debt.destination == site for debt in vehicle.owed)
    brought = rides(world, vehicle.delivered + vehicle.delivered_before) if debts else []
    if site in (None, vehicle.site) or explained or any(it.site == site for it, _ in brought):
        return
    for patient, ride in rides(world, [debt.tag for debt in debts if debt.destination]):
        doubt_door(patient, said, maybe=site, recorded=ride.destination)


def _arrive_empty(world: World, vehicle: Vehicle, said: Said[ArriveVehicle]) -> None:
    """The record has the vehicle bringing nobody, so it may have made a trip unreported."""
    named = said.command.destination
    new_stop = vehicle.status in CHECKED_IN or not (vehicle.departed_at or vehicle.last_stop)
    at_receiver = new_stop and named not in (None, vehicle.site)
    gone = vehicle.status == "loading" and may_have_slipped_away(vehicle, said.at)
    if at_receiver or (gone and not named):
        doubt_empty(vehicle, named, said)
    if named and vehicle.status == "arrived":
        reach(world, vehicle, named, said)


def _check_course(vehicle: Vehicle, said: Said[ArriveVehicle]) -> None:
    """A crew may not have heard of a course that someone else set, or may be telling late of its
    last trip."""
    sent_to, named = vehicle.destination, said.command.destination
    misfits = []
    on_time = vehicle.eta and not is_well_before_eta(vehicle, said.at)
    for hasty in vehicle.doubted("other_door") if on_time else ():
        if hasty.before == hasty.after == (named or sent_to):
            vehicle.doubts.remove(hasty)
    if vehicle.status == "loading" and named in vehicle.served and named != vehicle.site:
        just_in = (it for it in vehicle.aboard if said.at - it.loaded_at < SHORT_TRIP)
        # A crew that texts may be telling a whole trip at once. An app may still show the last.
        by_text = said.by.channel in UNTIMED
        misfits = [rider for rider in just_in if not (by_text and rider.named_by_crew)]
    elif vehicle.status != "en_route" or sent_to is None:
        return
    elif named and all(rider.bound_for != named for rider in vehicle.aboard):
        unsure = vehicle.steered_by != "crew" or named in vehicle.served or vehicle.stops_changed
        misfits = redirected(vehicle, named) if unsure else []
    elif is_well_before_eta(vehicle, said.at):
        if vehicle.served:
            misfits = [rider for rider in vehicle.aboard if rider.bound_for == (named or sent_to)]
    elif vehicle.served and vehicle.eta is None and has_just_started(vehicle, said.at):
        vehicle.out_of_turn = True
    tags = (rider.tag for rider in misfits)
    doubt_riders(vehicle, "other_door", said, tags, before=sent_to, after=named or sent_to)


def _check_heard(world: World, vehicle: Vehicle, said: Said[ArriveVehicle]) -> None:
    """A crew that names no place, too soon after an order to divert, may never have had it."""
    bare = vehicle.status == "en_route" and not said.command.destination
    for turn in unheard_orders(vehicle, said.at) if bare else ():
        for patient, _ in rides(world, list(filter(vehicle.rider, turn.tags))):
            doubt_door(patient, said, maybe=turn.before, recorded=turn.after)


def _deliver(world: World, vehicle: Vehicle, patient: Patient, said: Said[ArriveVehicle]) -> None:
    """The crew has left this one patient at a facility."""
    site, ride = said.command.destination or vehicle.destination, patient.ride
    debt = next((each for each in vehicle.owed if each.tag == patient.key), None)
    first_named = not vehicle.names_each
    at_door = vehicle.status == "arrived"
    left_before = patient.key in vehicle.delivered and site not in (None, patient.site)
    vehicle.names_each |= (at_door and not left_before) or vehicle.rider(patient.key) is not None
    if ride and vehicle.rider(patient.key):
        if site != ride.destination:
            tell_diverted(vehicle, patient, ride.destination, site, said)
        patient.explain("missing")
        _report_arrival(patient, ride, site, said)
        vehicle.explain_for(patient.key, "carried_on")
        reach(world, vehicle, site, said)
        leave(world, vehicle, patient, said)
    elif debt:
        patient.explain("missing")
        if said.command.destination:
            patient.explain("which_door")
        if ride and vehicle.status == "arrived" and site != debt.destination:
            ride.assumed |= not said.command.destination  # it may mean this door, or that one
        _report_debt(world, vehicle, debt, said)
    elif patient.key in vehicle.delivered and site == patient.site:
        _witness(world, vehicle, [patient.key], site, said)
        if first_named and vehicle.names_each:  # a crew that names who got off says who did not
            doubt_unnamed(world, vehicle, site, said)
        vehicle.explain_for(patient.key, "assumed")
    elif (
        (patient.key in vehicle.unwitnessed and site)
        or (at_door and left_before)
        or not _was_brought(patient, vehicle, said.command.destination)
    ):
        patient.explain("disputed")
        doubt(patient, "disputed", said, patient.status, vehicle.key)


def _was_brought(patient: Patient, vehicle: Vehicle, site: str | None) -> bool:
    last = patient.legs[-1] if patient.legs else None
    settled = last and (last.confirmed_at or last.ended == "returned")
    if not (last and settled and site in (None, last.destination)):
        return False
    return last.vehicle == vehicle.key or (not last.vehicle and last.destination in vehicle.served)


def _witness(
    world: World, vehicle: Vehicle, tags: list[str], site: str | None, said: Said[Any]
) -> None:
    """The crew's arrival bears out a receiver who confirmed before it."""
    doubted = vehicle.riders_doubted(*UNWITNESSED)
    for patient, ride in rides(world, tags):
        if ride.confirmed_at and ride.destination == site:
            apart = patient.key in vehicle.unwitnessed and said.at - ride.confirmed_at > SAME_MOMENT
            against = [it for it in vehicle.doubted("contradicted") if patient.key in it.tags]
            if against or ((apart or patient.key in doubted) and not ride.reported_at):
                ride.reported_at = said.at
            if any(it.before for it in against):
                # It has been to another door since, so this arrival may be without them.
                doubt_riders(vehicle, "assumed", said, [patient.key], after=site)
            vehicle.explain_for(patient.key, *UNWITNESSED)
            vehicle.strike_unwitnessed(patient.key)


def _caught_up(vehicle: Vehicle, said: Said[ArriveVehicle]) -> list[Debt] | None:
    """Whom a crew has delivered, if its ARR is about an earlier trip and not the present one."""
    silent = [debt for debt in vehicle.owed if not debt.reported]
    if vehicle.status == "en_route":
        return None
    if not vehicle.aboard:
        return [debt for debt in silent if debt.latest] or [d for d in silent if not d.passed_over]
    just_loaded = said.at - vehicle.aboard[-1].loaded_at < SAME_MOMENT
    return silent if silent and vehicle.status == "loading" and just_loaded else None


def _report_debt(world: World, vehicle: Vehicle, debt: Debt, said: Said[ArriveVehicle]) -> None:
    site = said.command.destination or debt.destination
    if site and not (said.command.destination or debt.reported or debt.last_door in (None, site)):
        for patient, _ in rides(world, [debt.tag]):  # it never said that it went on to their stop
            doubt_door(patient, said, maybe=debt.last_door, recorded=site)
    if not debt.reported or site != debt.destination:
        # If a receiver has confirmed the vehicle without them, no word is coming unasked.
        debt.since = debt.since if debt.passed_over or not _set_off(world, debt) else said.at
        debt.reported, debt.destination = True, site
    note_served(vehicle, site)
    for patient, ride in rides(world, [debt.tag]):
        _report_arrival(patient, ride, site, said)
        if patient.returning and not patient.doubted("missing"):
            step_off(world, patient)
            come_back(patient, said)


def _set_off(world: World, debt: Debt) -> bool:
    """Whether anything says that this trip began, which a load on the wrong vehicle's did not."""
    return debt.latest or all(ride.left for _, ride in rides(world, [debt.tag]))


def _report_arrival(patient: Patient, ride: Ride, site: str | None, said: Said[Any]) -> None:
    """Being brought back to the building that is being emptied never counts as arriving."""
    if patient.doubted("missing"):
        return
    if ride.reported_at is None or ride.destination != site or patient.status == "unaccounted":
        ride.destination, ride.reported_at = site, said.at
        patient.site, patient.area = site, None
        set_status(patient, "aboard" if patient.returning else "arrived", said)
