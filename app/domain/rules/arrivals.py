"""A receiver's word that patients have arrived.

Naming a patient is the strongest report there is. "M12 has arrived" is weaker: it covers only the
riders who were bound there, settles no doubt, and is never read as being about a trip that cannot
be over. Confirming someone who is still on the road is the worst mistake the record can make.
"""

from typing import Any

from app.domain.beds import INTENSIVE
from app.domain.commands import ConfirmArrival, ReceiveVehicle
from app.domain.entry import Said
from app.domain.fit import is_overfull
from app.domain.rules.custody import (
    carrier_of,
    come_back,
    empty_trips_for,
    follow_vehicle,
    note_served,
    patient_named,
    reach,
    rides,
    set_status,
    step_off,
    vehicle_named,
)
from app.domain.rules.doubting import doubt, doubt_door, doubt_empty, doubt_riders, outlive
from app.domain.rules.hindsight import (
    UNWITNESSED,
    contradict,
    doubt_fellow_riders,
    settle_overtaken,
)
from app.domain.rules.routing import bind, meant_for
from app.domain.rules.shorthand import brought
from app.domain.rules.table import rule
from app.domain.rules.timing import (
    CREWS_WORD,
    SAME_MOMENT,
    SHORT_TRIP,
    SLOWEST_TEXT,
    has_just_started,
    is_too_quick,
    is_well_before_eta,
    may_have_slipped_away,
)
from app.domain.rules.trips import tell_diverted
from app.domain.state import UNTIL_SEEN, Debt, Equipment, Patient, Ride, Rider, Vehicle
from app.domain.vocabulary import CHECKED_IN, WAITING, Admit
from app.domain.world import World


@rule(ConfirmArrival)
def confirm(world: World, said: Said[ConfirmArrival]) -> None:
    command = said.command
    patient = patient_named(world, command.tag, said)
    if command.vehicle is None:
        confirm_by_name(world, patient, command.site, command.admit, said)
        return
    ride, vehicle = patient.ride or Ride(), vehicle_named(world, command.vehicle, said)
    if patient.doubted("missing"):
        return  # its alert stands, and the receiver sees it
    turned_away = ride.refused_at(command.site) and ride.destination != command.site
    if (ride.vehicle == vehicle.key and not turned_away) or not patient.legs:
        _confirm_together(world, vehicle, [patient], command.site, command.admit, said)
    elif not (patient.confirmed and patient.site == command.site):
        # The receiver's list was out of date, and they have not said that they saw this patient.
        patient.explain("disputed")
        doubt(patient, "disputed", said, patient.status, command.site)


def confirm_by_name(
    world: World, patient: Patient, site: str, admit: Admit | None, said: Said[Any]
) -> None:
    last = patient.past[-1] if patient.past and not patient.ride else None
    if last and last.ended == "broken_off" and last.destination == site:
        # They got there after all, so whatever took them off the vehicle was wrong.
        for each in [it for it in patient.doubts if it.at == last.ended_at]:
            if each.kind == "two_places":  # someone was seen there, who may be another patient
                outlive(patient, each)
            else:
                patient.doubts.remove(each)
        if patient.status in WAITING and not patient.doubted("broken_history"):
            doubt(patient, "broken_history", said)  # or they came back, and were sent again
        patient.resume()
    _settle_doubts(world, patient, site, said)
    again = isinstance(said.command, ConfirmArrival) and patient.confirmed
    if patient.died_at and (admit or again):  # a wrong tag, or a resuscitation
        doubt(patient, "disputed", said, patient.status, site)
    if patient.ride and _is_readmitted(patient, site, said):  # or one report has a wrong tag
        doubt(patient, "two_places", said, patient.status, site)
        patient.ride.admitted_at = said.at
        set_status(patient, "arrived", said)
    vehicle = carrier_of(world, patient)
    early = vehicle is not None and is_early(vehicle, patient, said)
    if vehicle and early and not patient.is_back_at(site):
        _ask_for_crews_word(vehicle, [patient.key], site, said)
    meant = _meant_elsewhere(vehicle, site).get(patient.key) if vehicle else None
    if meant and patient.ride and not patient.ride.destination and not patient.is_back_at(site):
        doubt(patient, "wrong_facility", said, meant, site)
    _hand_over(world, patient, site, admit, said, early=early)
    if patient.ride:
        patient.ride.by_vehicle = False


def _is_readmitted(patient: Patient, site: str, said: Said[Any]) -> bool:
    here = patient.confirmed and patient.site == site
    return here and patient.status == "discharged" and isinstance(said.command, ConfirmArrival)


def _settle_doubts(world: World, patient: Patient, site: str, said: Said[Any]) -> None:
    """The patient has been seen."""
    ride = patient.ride or Ride()
    patient.explain(*UNTIL_SEEN, "not_as_meant")
    for each in patient.doubted("two_places"):
        # A tag says where they are, and not whether they are alive.
        if ride.loaded_at and each.at <= ride.loaded_at and each.before != "deceased":
            outlive(patient, each)
    if vehicle := world.find(Vehicle, ride.vehicle) if ride.vehicle else None:
        vehicle.explain_for(
            patient.key, "carried_on", "outsider", "assumed", "two_courses", "other_door"
        )
        if ride.destination == site:
            vehicle.explain_for(patient.key, "reloaded")
        if ride.loaded_by:
            for empty in empty_trips_for(vehicle, ride.loaded_by, ride.loaded_at or said.at):
                if empty.after in (None, site):
                    vehicle.doubts.remove(empty)
        for each in vehicle.unresolved("contradicted"):
            if patient.key in each.tags and ride.loaded_at and each.at < ride.loaded_at:
                doubt(patient, "broken_history", said)  # it was about the leg before
                break
        same_trip = patient.key in vehicle.unwitnessed and ride.destination == site
        if not (same_trip and _is_too_soon(vehicle, said)):
            premature = patient.key in vehicle.riders_doubted(*UNWITNESSED)
            if premature and ride.confirmed_at and ride.destination == site:
                ride.confirmed_at, ride.confirmed_by = said.at, said.by
            vehicle.explain_for(patient.key, *UNWITNESSED)


def is_early(vehicle: Vehicle, patient: Patient, said: Said[Any]) -> bool:
    """Whether nothing but the receiver's word suggests that this rider can be there yet."""
    ride = patient.ride
    if ride is None or ride.vehicle != vehicle.key or ride.reported_at or ride.confirmed_at:
        return False
    if not vehicle.rider(patient.key):  # it seemed to move on, perhaps by a slow or stray report
        began = ride.departed_at or ride.loaded_at or said.at
        taken = said.at - began
        return is_too_quick(taken, ride.eta - began) if ride.eta else taken < SAME_MOMENT
    if vehicle.status == "arrived":
        return False
    if vehicle.status == "en_route" and _is_off_course(vehicle, ride.destination):
        return True
    return vehicle.status == "out_of_service" or _is_too_soon(vehicle, said)


def _is_off_course(vehicle: Vehicle, site: str | None) -> bool:
    """Whether the vehicle is last known to be short of, or at, the stop before this one."""
    if site is None or vehicle.destination in (None, site):
        return False
    return not vehicle.arrived_by_hearsay or bool(vehicle.doubted(*UNWITNESSED))


def _is_too_soon(vehicle: Vehicle, said: Said[Any]) -> bool:
    if vehicle.eta:
        return is_well_before_eta(vehicle, said.at)
    return has_just_started(vehicle, said.at)


def _ask_for_crews_word(vehicle: Vehicle, tags: list[str], site: str, said: Said[Any]) -> None:
    """The ETA may have been a poor guess, or the departure told late. The crew will soon say."""
    earlier = next((d for d in vehicle.unresolved("crew_silent") if d.after == site), None)
    if earlier:
        earlier.tags += tags
    else:
        doubt_riders(vehicle, "crew_silent", said, tags, after=site, at=said.at + CREWS_WORD)


@rule(ReceiveVehicle)
def receive(world: World, said: Said[ReceiveVehicle]) -> None:
    site = said.command.site
    vehicle = vehicle_named(world, said.command.vehicle, said)
    if site not in vehicle.served and not vehicle.aboard:
        settle_overtaken(world, vehicle, site, said)
    found = rides(world, brought(world, vehicle, site, said))
    patients = [patient for patient, _ in found if not patient.doubted("missing")]
    left_empty = vehicle.departed_at is not None and vehicle.began_at is None
    empty_trip = left_empty and not (vehicle.aboard or vehicle.delivered)
    if not found and (site not in vehicle.served or site == vehicle.destination):
        # If this receiver has had anyone from it, then another's word for the vehicle was wrong.
        handed_over = rides(world, vehicle.delivered)
        if all(ride.destination != site for _, ride in handed_over):
            # So may its word for a tag have been late, if the vehicle came on here with nobody.
            unsure = [p.key for p, ride in handed_over if ride.by_vehicle or left_empty]
            contradict(world, vehicle, unsure, said)
    if not found and _may_have_come_anyway(vehicle, site, said):
        tags = (rider.tag for rider in vehicle.aboard)
        doubt_riders(vehicle, "two_courses", said, tags, before=vehicle.destination, after=site)
    nothing_new = all(patient.confirmed for patient, _ in found)
    unheard_of = not (found or vehicle.aboard) and (site not in vehicle.served or empty_trip)
    if unheard_of or (nothing_new and may_have_slipped_away(vehicle, said.at)):
        doubt_empty(vehicle, site, said)
    if not found:
        _doubt_other_doors(world, vehicle, site, said)
    if not (found or vehicle.aboard) and site == vehicle.destination:
        for debt in (each for each in vehicle.owed if each.latest and each.destination != site):
            debt.may_be_at = site
    if empty_trip and not found:
        reach(world, vehicle, site, said)
    next_trip_due = any(rider.bound_for == site for rider in vehicle.aboard)
    for patient, ride in found if next_trip_due else ():
        # With no recent word of the last trip, this may only answer the notice of the next.
        ride.assumed |= not (_was_just_left(ride, said) or vehicle.rider(patient.key))
    for patient, ride in found if (listed := {*said.command.listed}) else ():
        ride.assumed |= listed.isdisjoint((patient.key, *patient.aliases))
    _confirm_together(world, vehicle, patients, site, said.command.admit, said)
    for debt in vehicle.owed if patients else ():
        debt.passed_over |= not debt.reported and debt.destination in (None, site)


def _was_just_left(ride: Ride, said: Said[Any]) -> bool:
    return ride.reported_at is not None and said.at - ride.reported_at <= SLOWEST_TEXT


def _doubt_other_doors(world: World, vehicle: Vehicle, site: str, said: Said[Any]) -> None:
    """A receiver has had this vehicle, whose crew alone says that it left its riders elsewhere."""
    expected = {tag for it in vehicle.doubted("diverted") if it.before == site for tag in it.tags}
    for debt in vehicle.owed:
        meant = debt.tag in expected or (debt.latest and site not in vehicle.served)
        if meant and debt.reported and debt.destination not in (None, site):
            for patient, ride in rides(world, [debt.tag]):
                if not ride.refused_at(site):
                    doubt_door(patient, said, maybe=site, recorded=debt.destination)


def _may_have_come_anyway(vehicle: Vehicle, site: str, said: Said[Any]) -> bool:
    """Whether a receiver that the vehicle is not bound for may mean this trip, and not the last."""
    if not (vehicle.departed_at and vehicle.destination not in (None, site)) or vehicle.delivered:
        return False
    return said.at - vehicle.departed_at > SHORT_TRIP and all(
        debt.destination != site for debt in vehicle.owed
    )


def _meant_elsewhere(vehicle: Vehicle, site: str) -> dict[str, str | None]:
    lines: list[Rider | Debt] = [*vehicle.aboard, *vehicle.owed]
    return {line.tag: line.meant_for for line in lines if line.meant_for not in (None, site)}


def _confirm_together(
    world: World,
    vehicle: Vehicle,
    patients: list[Patient],
    site: str,
    admit: Admit | None,
    said: Said[Any],
) -> None:
    """The receiver has said only that the vehicle came."""
    early = [each.key for each in patients if is_early(vehicle, each, said)]
    unsure = [each.key for each in patients if each.key in early and not each.is_back_at(site)]
    if vehicle.eta or vehicle.status == "out_of_service":
        doubt_riders(vehicle, "early", said, unsure, after=site)
    elif unsure:
        _ask_for_crews_word(vehicle, unsure, site, said)
    # It may be late word of a trip that this receiver has yet to confirm, or a wrong callsign.
    unconfirmed = any(debt.destination == site for debt in vehicle.owed)
    ahead = vehicle.eta is not None and vehicle.eta - said.at > SAME_MOMENT
    if vehicle.status == "en_route" and (unconfirmed or ahead):
        aboard = [each.key for each in patients if vehicle.rider(each.key)]
        if unsure := [tag for tag in aboard if tag not in early and site != vehicle.site]:
            _ask_for_crews_word(vehicle, unsure, site, said)
    alone = len(vehicle.aboard) == 1 and not vehicle.delivered
    if alone and len(patients) == 1 and not early:
        # The receiver has someone, and there was only one it could be.
        vehicle.explain_for(patients[0].key, "carried_on")
    meant = _meant_elsewhere(vehicle, site)
    two_courses = vehicle.riders_doubted("two_courses")
    other_door = vehicle.riders_doubted("other_door")
    surprising = vehicle.out_of_turn or is_overfull(vehicle) or _is_off_course(vehicle, site)
    for patient in patients:
        ride = patient.ride or Ride()
        ride.assumed |= vehicle.left_out_by_crew(patient.key) or patient.key in two_courses
        lost_track = ride.stops or not (vehicle.rider(patient.key) or _was_just_left(ride, said))
        not_as_meant = patient.key in meant or (lost_track and ride.destination is None)
        bound_elsewhere = ride.destination not in (None, site)
        asked_for = bound_elsewhere or patient.key in other_door  # each has a doubt of its own
        if patient.carrier and not (asked_for or patient.is_back_at(site)):
            if not_as_meant:
                doubt(patient, "not_as_meant", said, meant.get(patient.key), site)
            elif ride.assumed or (surprising and vehicle.rider(patient.key)):
                vehicle.explain_for(patient.key, "carried_on", "two_courses")
                doubt_riders(vehicle, "assumed", said, [patient.key], after=site)
        _hand_over(world, patient, site, admit, said, early=patient.key in early)


def _hand_over(
    world: World, patient: Patient, site: str, admit: Admit | None, said: Said[Any], *, early: bool
) -> None:
    ride = patient.ride
    if ride and ride.confirmed_at and ride.destination == site:
        by_name = isinstance(said.command, ConfirmArrival) and said.command.vehicle is None
        if admit not in (None, ride.admit) and (by_name or ride.by_vehicle):
            usual = "icu" if patient.details.category in INTENSIVE else "floor"
            if admit not in ("er", ride.admit or usual):  # so they have changed beds
                ride.admitted_at = said.at
            elif admit != "er":
                ride.placed_at = said.at
            ride.admit = admit
        if ride.reported_at and ride.reported_at > ride.confirmed_at:  # the first was premature
            ride.confirmed_at, ride.confirmed_by = said.at, said.by
        if patient.status == "unaccounted":
            set_status(patient, "arrived", said)
        return
    expected = _check_expected(patient, site, said)
    if vehicle := carrier_of(world, patient):
        _take_from(world, vehicle, patient, site, said, early=early)
    if ride is None or ride.confirmed_at:
        patient.begin(ride := Ride(origin=patient.site))
    ride.destination = site
    for item in filter(None, (world.find(Equipment, key) for key in patient.equipment)):
        item.site = site
    patient.note = None
    if patient.is_back_at(site):
        come_back(patient, said)
        return
    ride.confirmed_at, ride.confirmed_by, ride.admit = said.at, said.by, admit
    ride.by_vehicle, ride.unexpected = True, not expected
    patient.site, patient.area = site, None
    patient.details.assigned_vehicle = None  # it was for this journey
    refusers = [stop.refused_by for stop in ride.stops if stop.site == site and stop.refused_by]
    if (
        patient.unresolved("refused")
        and said.by.role != "command"
        and refusers not in ([], [said.by])
    ):
        doubt(patient, "overruled", said, after=site)  # they may not have heard of the refusal
    patient.explain("refused", "returned")
    set_status(patient, "arrived", said)


def _check_expected(patient: Patient, site: str, said: Said[Any]) -> bool:
    """Whether the record had the patient on the way here. If not, it says so."""
    ride = patient.ride or Ride()
    if patient.confirmed:
        doubt(patient, "two_places", said, patient.site, site)
    elif patient.carrier is None:
        if not (patient.is_back_at(site) and (patient.site, patient.status) == (site, "loading")):
            doubt(patient, "no_ride", said, patient.status, site)
    elif ride.destination not in (None, site):
        doubt(patient, "wrong_facility", said, ride.destination, site)
    else:
        return True
    return False


def _take_from(
    world: World, vehicle: Vehicle, patient: Patient, site: str, said: Said[Any], *, early: bool
) -> None:
    ride, on_this_trip = patient.ride or Ride(), vehicle.rider(patient.key) is not None
    debt = next((each for each in vehicle.owed if each.tag == patient.key), None)
    if debt and debt.may_be_at not in (None, site):
        doubt(patient, "two_places", said, debt.may_be_at, site)
    elif debt and not (debt.latest or ride.left or ride.destination or site in vehicle.served):
        doubt(patient, "broken_history", said)  # nothing has ever put the vehicle here
    step_off(world, patient)
    note_served(vehicle, site)
    if ride.destination != site:
        tell_diverted(vehicle, patient, ride.destination, site, said)
        doubt_fellow_riders(world, vehicle, ride, site, said)
    if not on_this_trip:
        vehicle.last_stop = vehicle.last_stop or site
        if debt and debt.latest:
            vehicle.delivered.append(patient.key)
        elif site in (vehicle.last_stop, vehicle.destination) and vehicle.status not in CHECKED_IN:
            vehicle.delivered_before.append(patient.key)
        return
    vehicle.delivered.append(patient.key)
    if not (ride.reported_at and ride.destination in (None, site)):
        vehicle.unwitnessed.append(patient.key)
    # One surprising confirmation does not stop the clock for the others aboard.
    as_planned = not early and ride.destination in (None, site)
    rest_go_on = len(vehicle.onward) == len(vehicle.aboard) and vehicle.destination == site
    on_course = vehicle.departed_at and {ride.destination, vehicle.destination} <= {None, site}
    stuck = vehicle.status == "out_of_service" or (early and not on_course)
    if (as_planned or rest_go_on or not vehicle.aboard) and not stuck:
        reach_by_receivers_word(world, vehicle, site, said)


def reach_by_receivers_word(world: World, vehicle: Vehicle, site: str, said: Said[Any]) -> None:
    first_stop = vehicle.destination is None
    reach(world, vehicle, site, said)
    if first_stop:
        _bind_the_rest(world, vehicle, site, said)


def _bind_the_rest(world: World, vehicle: Vehicle, site: str, said: Said[Any]) -> None:
    """Nobody had said where the vehicle was going. Now that it is here, so is anyone who was not
    meant for somewhere else."""
    for rider in vehicle.aboard:
        for patient, ride in rides(world, [rider.tag]):
            if ride.destination is None and not ride.refused_at(site):
                bind(vehicle, rider, ride, meant_for(vehicle, rider) or site)
                if ride.reported_at and ride.destination == site and not patient.returning:
                    patient.site = site
                elif ride.reported_at:
                    ride.reported_at, patient.site = None, ride.origin
                    follow_vehicle(patient, "aboard", said)
