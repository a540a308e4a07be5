"""Commands about patients."""

from typing import Annotated, Literal

from pydantic import Field

from app.domain.bands import BandPattern
from app.domain.commands.base import TEXT_ROLES, Decision, Report
from app.domain.details import (
    PatientDetails,
)
from app.domain.fields import Callsign, FacilityCode, Id, Name, Tag, Words
from app.domain.vocabulary import Admit, Care, Misfit, Outcome, Tal, Whereabouts


class RegisterPatient(Report):
    """This patient is part of the census."""

    roles = ("unit", "loading", "facility")
    type: Literal["patient.register"] = "patient.register"
    tag: Tag
    site: FacilityCode
    details: PatientDetails = PatientDetails()


class EditPatient(Decision):
    """Change the fields named in `details`, unless one no longer has the value in `was`."""

    roles = ("unit", "loading", "facility")
    type: Literal["patient.edit"] = "patient.edit"
    tag: Tag
    details: PatientDetails
    was: PatientDetails = PatientDetails()
    news: Name | None = None
    """With `family_notified`, what they were told. The server fills it in."""


class MovePatient(Report):
    """The patient is now on the unit, in holding, at loading, discharged, and so on."""

    roles = ("unit", "loading", "facility")
    type: Literal["patient.move"] = "patient.move"
    tag: Tag
    site: FacilityCode
    to: Whereabouts
    area: Id | None = None
    note: Words | None = None
    """For a discharge, where the patient went."""


class LoadPatient(Report):
    """The patient is aboard this vehicle."""

    roles = ("loading", "crew")
    type: Literal["patient.load"] = "patient.load"
    tag: Tag
    vehicle: Callsign
    site: FacilityCode | None = None
    area: Id | None = None


class UnloadPatient(Report):
    """The patient is not aboard this vehicle after all."""

    roles = ("loading", "crew")
    type: Literal["patient.unload"] = "patient.unload"
    tag: Tag
    vehicle: Callsign
    site: FacilityCode | None = None


class OverrideMisfits(Report):
    """Someone saw these warnings and kept the patient aboard."""

    roles = ("loading", "crew")
    type: Literal["patient.override"] = "patient.override"
    tag: Tag
    vehicle: Callsign
    misfits: Annotated[list[Misfit], Field(min_length=1, max_length=10)]
    tal: Tal | None = None
    care: Care | None = None
    """With `tal`, the least that the patient was shown to need. If they need more, the warnings
    about the vehicle's fit stand."""


class ConfirmArrival(Report):
    """The receiver has this patient."""

    roles = ("receiver", "loading", "facility")
    type: Literal["patient.confirm"] = "patient.confirm"
    tag: Tag
    site: FacilityCode
    admit: Admit | None = None
    vehicle: Callsign | None = None
    """Give this if they were confirmed along with everyone on that vehicle, and not by their band.
    It then counts for no more than `vehicle.receive`."""


class ReportOutcome(Report):
    """The patient was refused at the door, is not where they should be, has died, or has been
    discharged. A receiver gives its `site`, and a crew its `vehicle`."""

    roles = ("receiver", "facility", "crew", "loading", "unit")
    type: Literal["patient.outcome"] = "patient.outcome"
    tag: Tag
    outcome: Outcome
    site: FacilityCode | None = None
    vehicle: Callsign | None = None
    note: Words | None = None


class QuestionPatient(Report):
    """Something was said that casts doubt on where this patient is, but is no report of it."""

    roles = TEXT_ROLES
    type: Literal["patient.question"] = "patient.question"
    tag: Tag
    incident: Name | None = None
    """The other incident in which their tag was reported, if that is what happened."""
    parted_from: Tag | None = None
    """The record that theirs was merged with, if the undoing of that is what happened."""
    unloaded_from: Callsign | None = None
    """The vehicle that had left with them, if the undoing of that load is what happened."""
    same_as: Tag | None = None
    """Another record that looks like theirs, if that is what happened."""
    unsaved: Name | None = None
    """What a refused or undone entry said that they need, if that is what happened."""


class SeePatient(Report):
    """The patient's band was read in the building. It moves nobody, but contradicts any report
    that they had already left."""

    roles = ("unit", "loading", "facility")
    type: Literal["patient.seen"] = "patient.seen"
    tag: Tag
    site: FacilityCode


class RereadPatient(Decision):
    """After an upgrade, the same reports put this patient somewhere else. Gurney enters this."""

    undoable = False
    type: Literal["patient.reread"] = "patient.reread"
    tag: Tag
    was: Words
    """Where the record had them, in words."""


class MergePatients(Decision):
    """Two records are one person, who keeps the tag `into`. Undo it to part them again."""

    roles = ("unit", "loading", "facility")
    type: Literal["patient.merge"] = "patient.merge"
    tag: Tag
    into: Tag


class MarkDistinct(Decision):
    """Two records that look alike are two people."""

    roles = ("unit", "loading", "facility")
    type: Literal["patient.distinct"] = "patient.distinct"
    tag: Tag
    other: Tag


class LinkPatients(Decision):
    """These two should travel together: a mother and baby, or a patient and a companion."""

    roles = ("unit", "loading", "facility")
    type: Literal["patient.link"] = "patient.link"
    tag: Tag
    other: Tag


class UnlinkPatients(Decision):
    """These two need not travel together."""

    roles = ("unit", "loading", "facility")
    type: Literal["patient.unlink"] = "patient.unlink"
    tag: Tag
    other: Tag


class LearnBands(Decision):
    """This site's wristbands wrap its record numbers in this way."""

    roles = ("unit", "loading", "facility")
    type: Literal["bands.learn"] = "bands.learn"
    site: FacilityCode
    pattern: BandPattern
