"""What happens in the field, in plain words."""

from collections.abc import Callable
from typing import assert_never

from app.domain import commands as c
from app.domain.fit import MISFIT_WORDS
from app.domain.vocabulary import (
    ADMIT_NAMES,
    KIND_NAMES,
    STATUS_NAMES,
    Admit,
    Outcome,
    VehicleStatus,
)

VEHICLE_STATUS_NAMES: dict[VehicleStatus, str] = {
    "expected": "not checked in",
    "staged": "at staging",
    "sent": "sent to loading",
    "loading": "loading",
    "en_route": "en route",
    "arrived": "at its destination",
    "free": "free",
    "out_of_service": "out of service",
    "released": "released",
}
OUTCOME_NAMES: dict[Outcome, str] = {
    "refused": "refused",
    "missing": "not found",
    "died": "died",
    "discharged": "discharged",
}
_FIELD_NAMES = {"tal": "TAL", "mrn": "record number", "contacted_at": "time contacted"}


def field_name(field: str) -> str:
    return _FIELD_NAMES.get(field, field.replace("_", " "))


def narrate(command: c.Fieldwork, place: Callable[[str], str]) -> str:
    def at(word: str, key: str | None) -> str:
        return f" {word} {place(key)}" if key else ""

    match command:
        case c.RegisterPatient():
            return f"{command.tag} registered{at('at', command.site)}"
        case c.MovePatient():
            note = f": {command.note}" if command.note else ""
            area = f" ({place(command.area)})" if command.area else ""
            return f"{command.tag} {STATUS_NAMES[command.to]}{area}{note}"
        case c.LoadPatient():
            return f"{command.tag} loaded on {command.vehicle}"
        case c.UnloadPatient():
            return f"{command.tag} taken off {command.vehicle}"
        case c.OverrideMisfits():
            why = "; ".join(MISFIT_WORDS[misfit] for misfit in command.misfits)
            return f"{command.tag} kept on {command.vehicle} despite a warning: {why}"
        case c.ConfirmArrival():
            whole = f", with everyone on {command.vehicle}" if command.vehicle else ""
            return f"{command.tag} confirmed{at('at', command.site)}{_admit(command.admit)}{whole}"
        case c.ReportOutcome():
            note = f": {command.note}" if command.note else ""
            where = at("at", command.site) or (f" on {command.vehicle}" if command.vehicle else "")
            return f"{command.tag} {OUTCOME_NAMES[command.outcome]}{where}{note}"
        case c.QuestionPatient(parted_from=str() as other):
            return f"{command.tag} to be checked, having been merged with {other}"
        case c.QuestionPatient(unloaded_from=str() as callsign):
            return f"{command.tag} to be checked, since {callsign} had left with them"
        case c.QuestionPatient(same_as=str() as other):
            return f"{command.tag} to be checked against {other}, who may be the same person"
        case c.QuestionPatient(unsaved=str() as needs):
            return f"An edit of {command.tag} was refused: {needs}"
        case c.SeePatient():
            return f"{command.tag}'s band read in the building"
        case c.QuestionPatient():
            why = f"reported in {command.incident}" if command.incident else "questioned"
            return f"{command.tag} {why}"
        case c.RereadPatient():
            return f"{command.tag} placed anew by an upgrade, having been {command.was}"
        case c.MergePatients():
            return f"{command.tag} merged into {command.into}"
        case c.MarkDistinct():
            return f"{command.tag} and {command.other} are different people"
        case c.LinkPatients():
            return f"{command.tag} linked to {command.other}"
        case c.UnlinkPatients():
            return f"{command.tag} no longer linked to {command.other}"
        case c.LearnBands():
            return f"The form of wristbands learnt{at('at', command.site)}"
        case c.AddVehicle():
            return f"{command.vehicle} added"
        case c.StageVehicle():
            return f"{command.vehicle} checked in at staging"
        case c.SendVehicle() | c.VehicleWentForward():
            return f"{command.vehicle} sent{at('to', command.area)}"
        case c.VehicleAtBay():
            return f"{command.vehicle} at the bay{at('in', command.area)}"
        case c.DepartVehicle():
            goal = at("for", command.destination)
            return f"{command.vehicle} departed{goal}{_eta(command.eta_min)}"
        case c.UpdateEta():
            return f"{command.vehicle} gave an ETA of {command.eta_min} min"
        case c.DivertVehicle():
            return f"{command.vehicle} bound{at('for', command.destination)}{_eta(command.eta_min)}"
        case c.ArriveVehicle():
            whom = f" with {command.tag}" if command.tag else ""
            return f"{command.vehicle} reported arriving{at('at', command.destination)}{whom}"
        case c.ReceiveVehicle():
            where = at("at", command.site) + _admit(command.admit)
            return f"Everyone on {command.vehicle} confirmed{where}"
        case c.FreeVehicle():
            return f"{command.vehicle} free"
        case c.VehicleOutOfService():
            return f"{command.vehicle} out of service" + (
                f": {command.note}" if command.note else ""
            )
        case c.QuestionManifest(count=int() as count):
            return f"{command.vehicle} said to have {count} aboard"
        case c.QuestionManifest(ground="unknown_band"):
            return f"An unknown band was scanned at {command.vehicle}"
        case c.QuestionManifest(ground="undone_course", place=goal):
            return f"{command.vehicle} may still be going{at('to', goal)}, as its crew said"
        case c.QuestionManifest(ground="undone_fault"):
            return f"{command.vehicle} may still be out of service, as its crew said"
        case c.QuestionManifest(ground="seen_back", place=site):
            return f"{command.vehicle} seen{at('at', site)}, with its patients still aboard"
        case c.QuestionManifest(ground="unsent_order"):
            return f"{command.vehicle} may not have heard that it is diverted"
        case c.QuestionManifest(ground="unread_course"):
            return f"{command.vehicle} named a place that could not be read"
        case c.QuestionManifest():
            return f"{command.vehicle}: a text named someone, and was not read in full"
        case c.ReleaseVehicle():
            return f"{command.vehicle} released"
        case c.CallVehicle():
            return f"{KIND_NAMES[command.kind]} called{at('to', command.area)}"
        case c.CancelCall():
            return "Call cancelled"
        case c.AskForHelp():
            return f"Asked for help: {command.words}"
        case c.OpenIncident():
            return "Incident opened"
        case c.CloseIncident():
            return "Incident closed"
        case c.ReopenIncident():
            return "Incident reopened"
        case c.TextFailed():
            return f"A text did not reach {command.failure.place or command.failure.address}"
        case c.AddFacility() | c.AddArea():
            return f"{command.details.name} added"
        case c.EditPatient():
            return _changed(command.tag, command)
        case c.EditVehicle():
            return _changed(command.vehicle, command)
        case c.EditFacility():
            return _changed(place(command.code), command)
        case c.EditArea():
            return _changed(place(command.area), command)
        case c.EditIncident():
            return _changed("Incident", command)
        case c.TakeAlert():
            return f"Took on the alert: {_alert(command.alert)}"
        case c.ResolveAlert():
            note = f" ({command.note})" if command.note else ""
            return f"Resolved the alert: {_alert(command.alert)}{note}"
        case c.Undo():
            return "Undid an earlier step"
    assert_never(command)


def _admit(admit: Admit | None) -> str:
    return f", {ADMIT_NAMES[admit]}" if admit else ""


def _eta(minutes: int | None) -> str:
    return "" if minutes is None else f", ETA {minutes} min"


def _changed(what: str, edit: c.Edit) -> str:
    fields = ", ".join(field_name(field) for field in sorted(edit.details.model_fields_set))
    return f"{what}: {fields or 'nothing'} changed"


def _alert(key: str) -> str:
    return key.split("/")[2].replace("_", " ")
