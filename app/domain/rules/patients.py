"""Registering patients, and moving them inside a building."""

from datetime import datetime
from typing import Any

from app.domain.commands import EditPatient, MovePatient, RegisterPatient, SeePatient
from app.domain.details import PatientDetails
from app.domain.entry import Said
from app.domain.fields import folded
from app.domain.fit import has_risen, needs_in_words
from app.domain.likeness import is_someone_else
from app.domain.rules.custody import (
    carrier_of,
    copy_needs,
    give_home,
    mark_missing,
    patient_known,
    patient_named,
    set_status,
    step_off,
)
from app.domain.rules.doubting import doubt
from app.domain.rules.editing import combined, edited
from app.domain.rules.identity import compare_again
from app.domain.rules.outcomes import die, is_too_ill_to_go_home
from app.domain.rules.table import rule
from app.domain.rules.timing import SAME_MOMENT
from app.domain.state import UNTIL_SEEN, Patient, Ride
from app.domain.tidings import news_from
from app.domain.vocabulary import SETTLED
from app.domain.world import World


@rule(RegisterPatient)
def register(world: World, said: Said[RegisterPatient]) -> None:
    command = said.command
    patient = patient_named(world, command.tag, said)
    if patient.registered and (
        patient.home != command.site or _differ(patient.details, command.details)
    ):
        doubt(patient, "tag_reused", said)
        return
    if patient.registered and said.by.channel != "import":
        _doubt_if_gone(patient, said.at, said)
    was, patient.details = patient.details, combined(patient.details, command.details)
    _check_changes(patient, was, said)
    patient.registered = True
    give_home(patient, command.site, said)
    patient.site = patient.site or command.site
    patient.explain("unregistered")
    copy_needs(world, patient, said.at)


def _doubt_if_gone(patient: Patient, at: datetime, said: Said[Any]) -> None:
    """Staff who give someone a tag or a band have that person in front of them."""
    ride = patient.ride or Ride()
    left = ride.departed_at or ride.confirmed_at
    at_home = said.by.role != "command" and said.by.place == patient.home
    if at_home and left and at - left > SAME_MOMENT and not patient.doubted("disputed"):
        doubt(patient, "disputed", said, patient.status, patient.home)


def _differ(one: PatientDetails, other: PatientDetails) -> bool:
    pairs = ((getattr(one, f), getattr(other, f)) for f in ("mrn", "family_name", "birth_date"))
    return any(a and b and folded(str(a)) != folded(str(b)) for a, b in pairs)


@rule(EditPatient)
def edit(world: World, said: Said[EditPatient]) -> None:
    if patient := patient_known(world, said.command.tag):
        if {*said.command.details.bands} - {*patient.details.bands}:
            # An edit is dated when it comes in, which for a tablet may be long after the trip.
            _doubt_if_gone(patient, min(said.command.at or said.at, said.at), said)
        was, patient.details = patient.details, edited(patient.details, said.command)
        _check_changes(patient, was, said)
        if said.command.details.family_notified:
            patient.family_heard = said.command.news or news_from(said.by.role, patient)
        if is_someone_else(was, patient.details):
            doubt(patient, "renamed", said, after=said.by.place or said.by.role)
        compare_again(world, patient)
        # Whoever fills in the record of an unregistered tag has registered it.
        patient.registered = True
        patient.explain("unregistered")
        copy_needs(world, patient, said.at)


def _check_changes(patient: Patient, was: PatientDetails, said: Said[Any]) -> None:
    recorded = needs_in_words(patient.details)
    for unsaved in patient.doubted("unsaved_needs"):
        if {*(unsaved.before or "").split(", ")} <= {*recorded}:
            patient.doubts.remove(unsaved)
    # Crews and receivers have no reason to look again at what they have been told.
    gone = patient.status in ("aboard", "arrived") and patient.ride and patient.ride.left
    noted = ["a new note"] if patient.details.note not in (None, was.note) else []
    if gone and patient.registered and (noted or has_risen(patient.details, was)):
        patient.explain("needs_rose")
        doubt(patient, "needs_rose", said, ", ".join(noted + recorded))
    if patient.counted:
        patient.explain("uncounted")
    elif was.person in (None, "patient") and (was.mrn or was.family_name):
        doubt(patient, "uncounted", said, after=said.by.place or said.by.role)


@rule(SeePatient)
def see(world: World, said: Said[SeePatient]) -> None:
    patient, site = patient_known(world, said.command.tag), said.command.site
    if patient is None or patient.returning or patient.unresolved("disputed"):
        return
    elsewhere = patient.status in ("aboard", "unaccounted") or patient.site not in (None, site)
    if patient.seen_to_go or elsewhere:
        doubt(patient, "disputed", said, patient.status, site)


@rule(MovePatient)
def move(world: World, said: Said[MovePatient]) -> None:
    command = said.command
    patient = patient_named(world, command.tag, said)
    give_home(patient, patient.home or command.site, said)
    if said.by.channel == "import" and (patient.status != "unit" or patient.doubts):
        # A hospital's file knows less than the field, and calls a transfer a discharge.
        if command.to == "deceased" and not patient.died_at:
            doubt(patient, "listed_dead", said, patient.status, command.site)
        return
    patient.area = command.area if command.to == "loading" else None
    patient.note = command.note
    if command.to == "deceased":
        if patient.ride is None:
            doubt_if_elsewhere(patient, command.site, said)
            patient.site = command.site
            patient.explain("missing")
        die(world, patient, said)
        return
    if (patient.died_at or _overrules_discharge(patient, said)) and said.by.role != "command":
        doubt(patient, "two_places", said, patient.status, command.site)
    patient.died_at = None
    patient.explain("death")
    if command.to == "unaccounted":
        mark_missing(patient, said)
        return
    delivered = patient.confirmed and patient.site == command.site
    if not (delivered and command.to == "discharged"):
        _come_indoors(world, patient, said)
        if command.to == "discharged" and is_too_ill_to_go_home(patient.details):
            doubt(patient, "too_ill", said, after=command.site)
    set_status(patient, command.to, said)


def _overrules_discharge(patient: Patient, said: Said[MovePatient]) -> bool:
    """Whether someone else saw this patient leave the building. The sender may not have heard."""
    gone = patient.seen_to_go
    back = said.command.to not in ("discharged", "unaccounted") and not patient.doubted("too_ill")
    return gone and back and patient.site == said.command.site and patient.by != said.by


def _come_indoors(world: World, patient: Patient, said: Said[MovePatient]) -> None:
    site, ride = said.command.site, patient.ride
    patient.explain(*UNTIL_SEEN, "two_vehicles", "returned", "refused")
    doubt_if_elsewhere(patient, site, said)
    sent_here = ride is not None and ride.destination == site
    # Someone lost on the road may turn up here. But if it is a wrong tag, and they are counted as
    # settled, nobody will look for them again.
    lost = patient.status == "unaccounted" and ride and ride.left and said.command.to in SETTLED
    if (patient.status == "aboard" or lost or _may_be_aboard(world, patient)) and not sent_here:
        doubt(patient, "two_places", said, patient.carrier or patient.site, site)
    step_off(world, patient)
    patient.end_leg("returned" if patient.returning else "broken_off", said.at)
    patient.site = site


def _may_be_aboard(world: World, patient: Patient) -> bool:
    """Whether they were thought lost on the road, by someone who could not see into the vehicle."""
    ride, vehicle = patient.ride, carrier_of(world, patient)
    if not (ride and ride.left and vehicle and vehicle.rider(patient.key)):
        return False
    return any(it.after not in (vehicle.key, ride.destination) for it in patient.doubted("missing"))


def doubt_if_elsewhere(patient: Patient, site: str | None, said: Said[Any]) -> None:
    placed = patient.status not in ("aboard", "unaccounted")
    if site and placed and patient.site not in (None, site):
        doubt(patient, "two_places", said, patient.site, site)
