"""HICS 255, the master list of where each patient went. A row shows the latest journey."""

from collections import Counter

from app.domain.state import Patient
from app.domain.vocabulary import ADMIT_NAMES, STATUS_NAMES, WAITING, PatientStatus
from app.forms.document import Block, Cell, Field, Fields, Filled, Table
from app.forms.dossier import Dossier
from app.forms.filling.heading import form, heading, origins, signed
from app.forms.journeys import last_leg, set_out_at
from app.forms.wording import full_name, mode_of, yes_no

_DISPOSITIONS: dict[PatientStatus, str] = {
    "aboard": "Transfer",
    "arrived": "Transfer",
    "discharged": "Discharged",
    "sheltering": "Sheltering",
    "deceased": "Expired",
    "unaccounted": "Unaccounted for",
}
_ON_PAPER = [
    {"Patient Name": "Patient name", "Medical Record #": "Record number"},
    {"Tag": "Tag", "Evacuation Triage Category": "Triage"},
    {"Status": "Status now", "Disposition": "Disposition"},
    {"Unit": "Unit", "TAL": "TAL"},
    {"Accepting Hospital or Location": "Accepting hospital or location"},
    {"Time Contacted": "Contacted", "Transfer Initiated": "Transfer began"},
    {"Vehicle": "Vehicle", "Mode of Transport": "Mode"},
    {"Transport Company": "Company", "Family Notified": "Family told"},
    {"Medical Record Sent": "Chart sent", "Medication Sent": "Meds sent"},
    {"Arrival Confirmed": "Arrival confirmed", "Time Confirmed": "At"},
    {"Admit Location": "Admitted", "Expired": "Expired"},
]


def fill(dossier: Dossier) -> Filled:
    patients = dossier.patients
    columns = list(_row(dossier, Patient(key="")))
    rows = [list(_row(dossier, patient).values()) for patient in patients]
    stacks = [*_ON_PAPER, *origins(dossier, "Sending Facility", (it.home for it in patients))]
    table = Table("Patients", columns, rows, blank_rows=2, stacks=stacks, alphabetical=True)
    blocks: list[Block] = [
        heading(dossier),
        _count(dossier, patients),
        table,
        signed(dossier, "Submitted by", "Tracking manager"),
    ]
    return form(dossier, blocks, landscape=True)


def _count(dossier: Dossier, patients: list[Patient]) -> Fields:
    """So that a missing page is noticed."""
    counts = Counter(patient.status for patient in patients)
    confirmed = sum(it.confirmed and it.status == "arrived" for it in patients)
    row = [Field(name.capitalize(), counts[status]) for status, name in STATUS_NAMES.items()]
    row.insert(list(STATUS_NAMES).index("arrived") + 1, Field("Of whom confirmed", confirmed, 1.3))
    if doubted := sum(map(dossier.in_doubt, patients)):
        row.append(Field("In doubt", doubted))
    return Fields("", [[Field("Patients listed", len(patients)), *row]])


def went_to(dossier: Dossier, patient: Patient) -> str:
    """Where they went or are going. What is only intended says so, and only while it may happen."""
    ride = last_leg(patient)
    if patient.status == "discharged" and not patient.confirmed:
        return patient.note or ""
    if patient.status == "discharged" and patient.note:
        return f"{dossier.place(ride.destination)} (then: {patient.note})"
    if ride.refused_by:
        return f"{dossier.place(ride.refused_by)} (refused)"
    if patient.returning:
        return f"{dossier.place(ride.destination)} (returning)"
    if patient.status in WAITING and patient.details.destination:
        goal = patient.details.destination
        accepted = (patient.key, goal) in dossier.accepted
        return dossier.place(goal) + ("" if accepted else " (planned)")
    return dossier.place(ride.destination)


def status_of(dossier: Dossier, patient: Patient) -> str:
    doubted = " (in doubt)" if dossier.in_doubt(patient) else ""
    if hold_up := dossier.hold_up(patient):
        return f"Aboard, {hold_up}{doubted}"
    if patient.status != "arrived" or patient.confirmed:
        return STATUS_NAMES[patient.status].capitalize() + doubted
    refused = patient.ride and patient.ride.refused_by
    return ("Refused at the door" if refused else "Arrived, not confirmed") + doubted


def _row(dossier: Dossier, patient: Patient) -> dict[str, Cell]:
    details, ride, time = patient.details, last_leg(patient), dossier.time
    vehicle = dossier.described(ride.vehicle)
    triage = "expired" if patient.died_at else details.triage
    return {
        "Patient Name": full_name(patient),
        "Medical Record #": details.mrn or "",
        "Tag": patient.key,
        "Sending Facility": dossier.place(patient.home),
        "Evacuation Triage Category": (triage or "").capitalize(),
        "Mode of Transport": mode_of(ride, vehicle.kind),
        "Disposition": _DISPOSITIONS.get(patient.status, ""),
        "Accepting Hospital or Location": went_to(dossier, patient),
        "Time Contacted": time(details.contacted_at),
        "Transfer Initiated": time(set_out_at(patient)),
        "Transport Company": vehicle.company or "",
        "Vehicle": vehicle.label or ride.vehicle or "",
        "Medical Record Sent": yes_no(details.record_sent),
        "Medication Sent": yes_no(details.medication_sent),
        "Family Notified": yes_no(details.family_notified),
        "Arrival Confirmed": yes_no(patient.confirmed),
        "Admit Location": ADMIT_NAMES[ride.admit] if ride.admit else "",
        "Expired": time(patient.died_at),
        "Time Confirmed": time(ride.confirmed_at if patient.confirmed else None),
        "Status": status_of(dossier, patient),
        "Unit": details.unit or "",
        "TAL": details.tal or "",
    }
