"""Registering patients, and moving them inside a building."""

from typing import Any

from app.domain.commands import EditPatient, MovePatient, RegisterPatient
from app.domain.details import PatientDetails
from app.domain.entry import Said
from app.domain.fields import folded
from app.domain.rules.custody import (
    copy_needs,
    doubt,
    mark_missing,
    patient_known,
    patient_named,
    set_status,
    step_off,
    with_blanks_filled,
    with_changes,
)
from app.domain.rules.outcomes import die
from app.domain.rules.table import rule
from app.domain.state import UNTIL_SEEN, Patient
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
    patient.details = with_blanks_filled(patient.details, command.details)
    patient.registered, patient.home = True, command.site
    patient.site = patient.site or command.site
    patient.explain("unregistered")
    copy_needs(world, patient)


def _differ(one: PatientDetails, other: PatientDetails) -> bool:
    pairs = ((getattr(one, f), getattr(other, f)) for f in ("mrn", "family_name", "birth_date"))
    return any(a and b and folded(str(a)) != folded(str(b)) for a, b in pairs)


@rule(EditPatient)
def edit(world: World, said: Said[EditPatient]) -> None:
    if patient := patient_known(world, said.command.tag):
        patient.details = with_changes(patient.details, said.command.details)
        # Whoever fills in the record of an unregistered tag has registered it.
        patient.registered = True
        patient.explain("unregistered")
        copy_needs(world, patient)


@rule(MovePatient)
def move(world: World, said: Said[MovePatient]) -> None:
    command = said.command
    patient = patient_named(world, command.tag, said)
    patient.home = patient.home or command.site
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
        die(patient, said)
        return
    if patient.died_at and said.by.role != "command":
        doubt(patient, "two_places", said, patient.status, command.site)
    patient.died_at = None
    patient.explain("death")
    if command.to == "unaccounted":
        mark_missing(patient, said)
        return
    delivered = patient.confirmed and patient.site == command.site
    if not (delivered and command.to == "discharged"):
        _come_indoors(world, patient, said)
    set_status(patient, command.to, said)


def _come_indoors(world: World, patient: Patient, said: Said[MovePatient]) -> None:
    site, ride = said.command.site, patient.ride
    patient.explain(*UNTIL_SEEN, "two_vehicles", "returned", "refused")
    doubt_if_elsewhere(patient, site, said)
    sent_here = ride is not None and ride.destination == site
    if patient.status == "aboard" and not sent_here:
        doubt(patient, "two_places", said, patient.carrier, site)
    step_off(world, patient)
    patient.end_leg("returned" if patient.returning else "broken_off", said.at)
    patient.site = site


def doubt_if_elsewhere(patient: Patient, site: str | None, said: Said[Any]) -> None:
    placed = patient.status not in ("aboard", "unaccounted")
    if site and placed and patient.site not in (None, site):
        doubt(patient, "two_places", said, patient.site, site)
