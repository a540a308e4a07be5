"""Commands about the log, checklists, shifts, sheltering, equipment, handovers and families."""

from typing import Annotated, Literal

from pydantic import Field

from app.domain.commands.base import DESKS, Decision, Report
from app.domain.details import EquipmentDetails, LogDetails, PeriodDetails, ShelterDetails
from app.domain.fields import BirthDate, Callsign, FacilityCode, Id, Name, Tag, Words
from app.domain.templates import Outline, Values
from app.domain.vocabulary import Condition, Topic


class AddToLog(Report):
    """A call if it has a caller, or else a comment. A `site` puts it in that facility's thread."""

    roles = (*DESKS, "transport")
    type: Literal["log.add"] = "log.add"
    site: FacilityCode | None = None
    text: Words
    caller: Name | None = None
    phone: Name | None = None
    topic: Topic = "other"
    flagged: bool = False


class EditLog(Decision):
    """Route, flag or finish a call."""

    roles = ("coordinator", "transport")
    type: Literal["log.edit"] = "log.edit"
    entry: Id
    details: LogDetails
    was: LogDetails = LogDetails()


class StartChecklist(Decision):
    """Start a checklist for a facility, or for the whole incident. The command's id names it."""

    roles = DESKS
    type: Literal["checklist.start"] = "checklist.start"
    site: FacilityCode | None = None
    outline: Outline


class TickChecklist(Decision):
    """An item is done, or is not after all. Re-occupancy goes in order."""

    roles = DESKS
    undoable = False
    type: Literal["checklist.tick"] = "checklist.tick"
    checklist: Id
    item: Annotated[int, Field(ge=0)]
    done: bool = True
    note: Words | None = None
    """For a notification, who was told."""


class StartPeriod(Decision):
    """Begin an operational period, which ends the one before. The command's id names it."""

    roles = DESKS
    type: Literal["period.start"] = "period.start"
    site: FacilityCode | None = None
    details: PeriodDetails
    handover: Words | None = None


class EditPeriod(Decision):
    """Change the fields named in `details`, unless one no longer has the value in `was`."""

    roles = DESKS
    type: Literal["period.edit"] = "period.edit"
    period: Id
    details: PeriodDetails
    was: PeriodDetails = PeriodDetails()


class EditShelter(Decision):
    """Apply to shelter in place, or change the application, which withdraws its approvals."""

    roles = DESKS
    undoable = False
    type: Literal["shelter.edit"] = "shelter.edit"
    site: FacilityCode
    details: ShelterDetails
    was: ShelterDetails = ShelterDetails()


class ApproveShelter(Decision):
    """One of the two approvals, by the person named."""

    roles = ("coordinator",)
    type: Literal["shelter.approve"] = "shelter.approve"
    site: FacilityCode
    by: Literal["health", "official"]
    name: Name


class CheckOnShelter(Report):
    """A wellness check on a facility that is sheltering."""

    roles = DESKS
    type: Literal["shelter.check"] = "shelter.check"
    site: FacilityCode
    well: bool
    note: Words | None = None


class AddEquipment(Report):
    """A bed or device has a label. Its number is a tag that no patient has, written after an E."""

    roles = ("unit", "loading", "facility")
    type: Literal["equipment.add"] = "equipment.add"
    item: Tag
    site: FacilityCode
    details: EquipmentDetails


class MoveEquipment(Report):
    """It has gone out, on a vehicle or with a patient; been received; or come home."""

    roles = ("unit", "loading", "receiver", "facility")
    type: Literal["equipment.move"] = "equipment.move"
    item: Tag
    site: FacilityCode
    step: Literal["out", "received", "returned"]
    vehicle: Callsign | None = None
    tag: Tag | None = None
    condition: Condition | None = None


class HandOver(Report):
    """What left with a patient, or what arrived: the two halves of HICS 260."""

    roles = ("unit", "loading", "receiver", "facility")
    type: Literal["patient.handover"] = "patient.handover"
    tag: Tag
    form: Literal["sent", "received"]
    values: Values


class LookUp(Report):
    """The family desk asked for someone. The server records this with each look-up."""

    roles = ("family",)
    undoable = False
    type: Literal["family.lookup"] = "family.lookup"
    name: Name
    birth_date: BirthDate
    caller: Name
    tag: Tag | None = None


class TellFamily(Report):
    """The family has been told where this patient is."""

    roles = ("family",)
    type: Literal["family.told"] = "family.told"
    tag: Tag
    whom: Name
    news: Name | None = None
    """What the look-up gave, so that the record notices when it is no longer true."""


Paperwork = (
    AddToLog
    | EditLog
    | StartChecklist
    | TickChecklist
    | StartPeriod
    | EditPeriod
    | EditShelter
    | ApproveShelter
    | CheckOnShelter
    | AddEquipment
    | MoveEquipment
    | HandOver
    | LookUp
    | TellFamily
)
