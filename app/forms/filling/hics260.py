"""HICS 260, the sheet that travels with a patient; and a vehicle's packet of them."""

from typing import Literal

from app.domain.errors import Invalid, NotFound
from app.domain.state import Equipment, Patient
from app.domain.templates import FORMS
from app.domain.vocabulary import ADMIT_NAMES
from app.forms.document import (
    Cell,
    Field,
    Fields,
    Filled,
    Sheet,
    Ticks,
    one_of,
)
from app.forms.dossier import Dossier
from app.forms.filling.hics255 import status_of, went_to
from app.forms.filling.packet import Items, cover, labelled
from app.forms.journeys import last_leg, left_at, reached
from app.forms.wording import (
    CATEGORY_NAMES,
    YES_NO,
    age,
    full_name,
    listed,
    mode_of,
    natural,
    tal_name,
    who,
    yes_no,
)

MOST = 2000
# Each box, and the need or TAL that ticks it. The record knows nothing of the others.
_EQUIPMENT: dict[str, tuple[str, ...]] = {
    "Hospital bed": (),
    "Stretcher": ("1", "1v", "1b"),
    "Wheelchair": ("2",),
    "Walking": ("3",),
    "Drips or IV pump": ("drips",),
    "Oxygen": ("oxygen",),
    "Ventilator": ("1v",),
    "Monitor": ("monitor",),
    "Suction": ("suction",),
    "Chest tube": (),
    "Isolette or warmer": (),
    "Traction": (),
    "A-line or Swan": (),
    "Foley catheter": (),
    "Halo device": (),
    "Cranial bolt": (),
    "IO device": (),
    "Escort": ("escort",),
    "Interpreter": ("interpreter",),
}


def fill(dossier: Dossier) -> Filled:
    patients = dossier.patients
    if len(patients) > MOST:
        raise Invalid(
            f"That is {len(patients):,} sheets, and the most is {MOST:,}. "
            "Choose one facility, vehicle or patient."
        )
    items = {item.key: item for item in dossier.every(Equipment)}
    if vehicle := dossier.vehicle:
        sheets = (_sheet(dossier, patient, items) for patient in patients)
        return Filled([cover(dossier, vehicle, items), *sheets])
    if not patients:
        raise NotFound("There are no patients here yet.")
    return Filled([_sheet(dossier, it, items) for it in sorted(patients, key=_as_handed_out)])


def _as_handed_out(patient: Patient) -> tuple[object, ...]:
    return natural(patient.home or ""), patient.details.unit or "", full_name(patient).casefold()


def _sheet(dossier: Dossier, patient: Patient, items: Items) -> Sheet:
    sent = _answers(patient, "sent")
    blocks = [
        _identity(dossier, patient, sent),
        _needs(patient, sent, items),
        _transfer(dossier, patient),
        _handover(dossier, patient),
    ]
    return Sheet(listed(f"tag {patient.key}", full_name(patient)), blocks)


def _answers(patient: Patient, half: Literal["sent", "received"]) -> dict[str, Cell]:
    answers = dict(patient.handover[half].values) if half in patient.handover else {}
    if half == "sent":
        # HICS 255 prints the patient's details, which may have been edited since the handover.
        details = patient.details
        for key, went in (
            ("record", details.record_sent),
            ("medications", details.medication_sent),
        ):
            if went or (went is False and answers.get(key, "Sent") == "Sent"):
                answers[key] = "Sent" if went else "Not sent"
    return answers


def _identity(dossier: Dossier, patient: Patient, sent: dict[str, Cell]) -> Fields:
    details, today = patient.details, dossier.now.astimezone(dossier.zone).date()
    name = "Patient name" if patient.counted else f"Name ({details.person}, not a patient)"
    rows: list[list[Field | Ticks]] = [
        [Field(name, full_name(patient), 3, strong=True), Field("Tag", patient.key, strong=True)],
        [
            Field("Born", str(details.birth_date or ""), 2),
            Field("Age", age(details.birth_date, today), 2),
            Field("Sex", details.sex or ""),
            Field("Medical record number", details.mrn or "", 4),
            Field("Status now", status_of(dossier, patient), 3),
        ],
        [
            Field("Home facility", dossier.place(patient.home), 5),
            Field("Unit", details.unit or "", 4),
            Field("Admitting physician", sent.get("physician", ""), 3),
        ],
        [Field("Diagnoses", sent.get("diagnosis", ""), lines=2)],
        [
            one_of("Family notified", YES_NO, yes_no(details.family_notified)),
            Field("Family contact", sent.get("family", ""), 3),
            Field("Travels with (tags)", listed(*patient.linked), 2),
        ],
    ]
    return Fields("", rows)


def _needs(patient: Patient, sent: dict[str, Cell], items: Items) -> Fields:
    details = patient.details
    known = {*details.needs, details.tal}
    ticked = [box for box, signs in _EQUIPMENT.items() if known.intersection(signs)]
    isolated = "isolation" in details.needs or details.category == "isolation"
    rows: list[list[Field | Ticks]] = [
        [
            Field("Category", CATEGORY_NAMES[details.category] if details.category else ""),
            Field("Transport assistance level", tal_name(details.tal)),
            Field("Care in transit", (details.care or "").upper().replace("NONE", "None")),
            Field("Triage", (details.triage or "").capitalize()),
        ],
        [Ticks("Needs, as recorded. Tick any others by pen", list(_EQUIPMENT), ticked)],
        [
            Field("Other lines, tubes and equipment", sent.get("equipment", "")),
            Field("Labelled equipment", labelled(patient.equipment, items)),
        ],
        [
            one_of("Isolation", YES_NO, "Yes" if isolated else None),
            Field("Isolation: type and reason", sent.get("isolation", ""), 2),
            Field("Note", details.note or "", 3),
        ],
    ]
    return Fields("In transit", rows)


def _transfer(dossier: Dossier, patient: Patient) -> Fields:
    ride, time, spells = last_leg(patient), dossier.time, dossier.spells(patient.ref)
    vehicle = dossier.described(ride.vehicle)
    carrier = listed(vehicle.label or ride.vehicle, mode_of(ride, vehicle.kind), vehicle.company)
    rows: list[list[Field | Ticks]] = [
        [
            Field("To holding", time(reached("holding", spells, patient.ride))),
            Field("To loading", time(reached("loading", spells, patient.ride))),
            Field("Loaded", time(ride.loaded_at)),
            Field("Departed", time(left_at(ride))),
            Field("ETA", time(ride.eta)),
        ],
        [
            Field("Vehicle, mode and company", carrier, 2),
            one_of("Crew checked the band", YES_NO, None),
            Field("Checked by", span=2),
        ],
    ]
    return Fields("Transfer", rows)


def _handover(dossier: Dossier, patient: Patient) -> Fields:
    ride, time = last_leg(patient), dossier.time
    sent, received = _answers(patient, "sent"), _answers(patient, "received")
    by = {half: f"{who(it.by)}, {time(it.at)}" for half, it in patient.handover.items()}
    leaving = {blank.key: blank for blank in FORMS["sent"].fields}
    checks: list[list[Field | Ticks]] = [
        [
            one_of(blank.label, leaving[blank.key].options, sent.get(blank.key), 6),
            one_of(blank.label, blank.options, received.get(blank.key), 5),
        ]
        for blank in FORMS["received"].fields
        if blank.options
    ]
    rows: list[list[Field | Ticks]] = [
        [
            Field("Leaving", dossier.place(ride.origin or patient.site), 6, strong=True),
            Field("Arriving at", went_to(dossier, patient), 5, strong=True),
        ],
        [
            Field("Room", sent.get("room", ""), 3),
            Field("Receiver given a report", time(patient.details.contacted_at), 3),
            Field("Room", received.get("room", ""), 1.4),
            Field("Admitted to", ADMIT_NAMES[ride.admit] if ride.admit else "", 1.2),
            Field("Arrival confirmed", time(ride.confirmed_at), 2.4),
        ],
        *checks,
        [
            Field("Checked by", by.get("sent", ""), 6),
            Field("Checked by", by.get("received", ""), 5),
        ],
    ]
    return Fields("Handover", rows)
