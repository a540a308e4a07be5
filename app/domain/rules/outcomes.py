"""When a patient is refused at the door, is not there, dies or is discharged on the way."""

import re
from typing import Any

from app.domain.beds import INTENSIVE
from app.domain.commands import QuestionPatient, ReportOutcome, RereadPatient
from app.domain.details import PatientDetails
from app.domain.entry import Said
from app.domain.likeness import look_alike
from app.domain.rules.arrivals import confirm_by_name, is_early, reach_by_receivers_word
from app.domain.rules.custody import (
    add_rider,
    carrier_of,
    follow_vehicle,
    leave,
    mark_missing,
    note_served,
    patient_known,
    patient_named,
    set_status,
    step_off,
)
from app.domain.rules.doubting import doubt
from app.domain.rules.hindsight import UNWITNESSED
from app.domain.rules.routing import bind
from app.domain.rules.table import rule
from app.domain.rules.timing import SLOWEST_TEXT, is_well_before_eta
from app.domain.state import DoubtKind, Patient, Ride, Stop, Vehicle
from app.domain.world import World

# A facility's own system calls it a discharge when it sends someone on.
TO_A_HOSPITAL = re.compile(
    r"\b(?:hosp\w*|medical|memorial|general|clinic|ER|ED|ICU|911|EMS|ambulance|transfer\w*|xfer"
    r"|to [A-Z]{1,2}[0-9]{1,3})\b",
    re.IGNORECASE,
)


@rule(ReportOutcome)
def outcome(world: World, said: Said[ReportOutcome]) -> None:
    command = said.command
    patient = patient_named(world, command.tag, said)
    site, callsign = _speaker(said)
    ride = patient.ride or Ride()
    if site:
        theirs = site in (ride.destination, patient.site) or bool(
            ride.vehicle and not ride.destination
        )
    else:
        theirs = callsign in (None, ride.vehicle)
    match command.outcome:
        case "died":
            die(world, patient, said)
        case "discharged" if site and site != patient.home:
            # Whoever has said that they do not have a patient may only be tidying their list.
            was, disowned = patient.status, ride.refused_by == site or patient.doubted("missing")
            unseen = ride.vehicle and not (ride.reported_at or ride.confirmed_at)
            confirm_by_name(world, patient, site, None, said)
            vehicle = world.find(Vehicle, ride.vehicle) if ride.vehicle else None
            premature = vehicle and patient.key in vehicle.riders_doubted(*UNWITNESSED)
            if disowned or unseen or premature:
                # The crew's arrival would bear out a confirmation, but not this.
                doubt(patient, "disputed", said, was, site)
            elif TO_A_HOSPITAL.search(command.note or ""):
                doubt(patient, "sent_on", said, after=site)
            elif is_too_ill_to_go_home(patient.details):
                doubt(patient, "too_ill", said, after=site)
            set_status(patient, "discharged", said)
        case "discharged" if theirs:
            _discharge(world, patient, said)
        case "missing" if theirs:
            patient.explain("questioned")
            _miss(world, patient, said)
        case "refused" if ride.vehicle and (theirs or (site and not ride.confirmed_at)):
            patient.explain("questioned")
            _refuse(world, patient, ride, site, said)
        case "refused":
            patient.explain("refused")
            doubt(patient, "refused", said, after=site or callsign)
            if not theirs:  # they would have the patient at their door
                patient.explain("disputed")
                doubt(patient, "disputed", said, patient.status, site or callsign)
        case _:
            # They know nothing of someone who is not theirs, but they had a reason to say it.
            patient.explain("disputed")
            doubt(patient, "disputed", said, patient.status, site or callsign)
            return
    patient.note = command.note or patient.note


def is_too_ill_to_go_home(details: PatientDetails) -> bool:
    return details.tal == "1v" or details.care == "cct" or details.category in INTENSIVE


def _speaker(said: Said[ReportOutcome]) -> tuple[str | None, str | None]:
    """The facility, or else the vehicle, that the report is from."""
    command, by = said.command, said.by
    if by.role == "crew":
        return None, by.place
    return command.site or (None if by.role == "command" else by.place), command.vehicle


def die(world: World, patient: Patient, said: Said[Any]) -> None:
    """A death does not end a journey. Command hears of it, unless command or a file said so."""
    if patient.died_at is None:
        if not _is_witness(world, patient, said):
            # Reading the tag again would not show a wrong pick, so this waits for a person.
            doubt(patient, "two_places", said, patient.carrier or patient.site, said.by.place)
        patient.died_at = said.at
        patient.explain("questioned", "listed_dead")
        if said.by.role != "command" and said.by.channel != "import":
            doubt(patient, "death", said, after=said.by.place)
    patient.status, patient.since, patient.by = "deceased", said.at, said.by


def _is_witness(world: World, patient: Patient, said: Said[Any]) -> bool:
    """Whether the post that reports a death may have the patient in front of it."""
    ride, place = patient.ride or Ride(), said.by.place
    if said.by.role in ("command", "radio") or place is None:
        return True
    if not ride.left:
        return place == ride.vehicle if said.by.role == "crew" else said.by.role != "receiver"
    if said.by.role == "crew":
        handed_over = ride.confirmed_at and said.at - ride.confirmed_at > SLOWEST_TEXT
        return place == ride.vehicle and not handed_over
    vehicle = carrier_of(world, patient)
    theirs = place == ride.destination if ride.destination else place != ride.origin
    return theirs and not (vehicle and is_early(vehicle, patient, said))


def _discharge(world: World, patient: Patient, said: Said[Any]) -> None:
    if callsign := patient.carrier:
        step_off(world, patient)
        patient.end_leg("broken_off", said.at)
        patient.explain("refused")
        doubt(patient, "left_vehicle", said, before=callsign)
    elif said.by.role == "crew" and patient.status != "discharged":
        doubt(patient, "left_vehicle", said, before=said.by.place)
    set_status(patient, "discharged", said)


def _miss(world: World, patient: Patient, said: Said[Any]) -> None:
    ride = patient.ride
    if ride and ride.confirmed_at and said.by.role == "crew" and not ride.by_vehicle:
        return  # they are not aboard because the receiver has them
    mark_missing(patient, said)
    if ride and ride.confirmed_at and ride.by_vehicle:
        _withdraw_confirmation(world, patient, ride, said)
    if ride and not ride.confirmed_at:
        ride.reported_at, patient.site = None, ride.origin
        for debt in vehicle.owed if (vehicle := carrier_of(world, patient)) else ():
            debt.reported &= debt.tag != patient.key


def _withdraw_confirmation(world: World, patient: Patient, ride: Ride, said: Said[Any]) -> None:
    """The vehicle answers for the patient again."""
    ride.reported_at = ride.reported_at or ride.confirmed_at
    ride.confirmed_at = ride.confirmed_by = ride.admit = None
    ride.by_vehicle = ride.unexpected = False
    if vehicle := carrier_of(world, patient):
        vehicle.explain_for(patient.key, *UNWITNESSED)
        if patient.key in vehicle.delivered and vehicle.began_at:
            add_rider(world, patient, vehicle, said)
        else:
            vehicle.delivered = [tag for tag in vehicle.delivered if tag != patient.key]
            leave(world, vehicle, patient, said)


def _refuse(world: World, patient: Patient, ride: Ride, site: str | None, said: Said[Any]) -> None:
    """They stay with the vehicle if it is still there, and otherwise wait at the door."""
    if ride.confirmed_at:
        _withdraw_confirmation(world, patient, ride, said)
    vehicle = carrier_of(world, patient)
    last_door = ride.stops[-1].site if ride.stops else None
    if site is None:  # a crew that has already driven on means the door it has left
        driven_on = vehicle and vehicle.status == "en_route" and not ride.refused_at(last_door)
        site = (last_door if driven_on else None) or ride.destination or last_door
    if site and not ride.refused_at(site):
        ride.stops = [stop for stop in ride.stops if stop.site != site]
        there = said.by if said.by.place == site else None
        ride.stops.append(Stop(site=site, at=said.at, refused=True, refused_by=there))
    if patient.details.destination == site:
        patient.details.destination = None
    patient.explain("refused")
    doubt(patient, "refused", said, after=site)
    if vehicle is None or (site == last_door and ride.destination not in (None, site)):
        return  # it is news of a door that the vehicle has left behind
    if patient.key in (debt.tag for debt in vehicle.left_here) and vehicle.status == "arrived":
        step_off(world, patient)
        add_rider(world, patient, vehicle, said)
    if vehicle.rider(patient.key):
        _turn_away(world, vehicle, patient, ride, site, said)


def _turn_away(
    world: World, vehicle: Vehicle, patient: Patient, ride: Ride, site: str | None, said: Said[Any]
) -> None:
    rider = vehicle.rider(patient.key)
    assert rider is not None
    bound_here, rider.refused_at = ride.destination in (None, site), patient.refusers
    planned = vehicle.destination or rider.destination
    rider.destination, rider.overridden = (
        patient.details.destination,
        sorted({*rider.overridden, "destination"}),
    )
    bind(vehicle, rider, ride, None)
    ride.reported_at, patient.site = None, ride.origin
    patient.explain("missing")
    follow_vehicle(patient, "aboard", said)
    note_served(vehicle, site)
    under_way = vehicle.status == "en_route" and not is_well_before_eta(vehicle, said.at)
    # A receiver that was never told of it can know its riders only by having it at the door.
    unannounced = vehicle.status == "loading" and not planned and said.by.place == site
    if site and bound_here and (under_way or unannounced or vehicle.status == "arrived"):
        reach_by_receivers_word(world, vehicle, site, said)


@rule(QuestionPatient)
def question(world: World, said: Said[QuestionPatient]) -> None:
    command = said.command
    grounds: dict[DoubtKind, str | None] = {
        "other_incident": command.incident,
        "parted": command.parted_from,
        "load_undone": command.unloaded_from,
        "twice_listed": command.same_as,
        "unsaved_needs": command.unsaved,
    }
    kind: DoubtKind = next((each for each in grounds if grounds[each]), "questioned")
    patient = patient_known(world, command.tag)
    if patient is None or patient.unresolved(kind):
        return
    twin = patient_known(world, command.same_as) if command.same_as else None
    if kind == "twice_listed" and not (twin and look_alike(patient, twin)):
        return  # what made them alike has been undone
    if kind != "load_undone" or not patient.carrier:  # or else another load stands
        doubt(patient, kind, said, before=grounds.get(kind), after=said.by.place or said.by.role)


@rule(RereadPatient)
def reread(world: World, said: Said[RereadPatient]) -> None:
    if patient := patient_known(world, said.command.tag):
        doubt(patient, "reread", said, before=said.command.was)
