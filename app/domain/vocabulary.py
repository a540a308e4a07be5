"""The words of an evacuation. Stored records hold these values, so none is ever renamed."""

from typing import Literal, NamedTuple

Mode = Literal["emergent", "planned", "shelter"]
JoinRole = Literal[
    "unit",
    "staging",
    "loading",
    "crew",
    "receiver",
    "radio",
    "wall",
    "facility",
    "coordinator",
    "transport",
    "family",
]
Role = Literal["command", JoinRole]
Channel = Literal["app", "sms", "radio", "import"]

FacilityKind = Literal[
    "hospital", "nursing_home", "adult_care", "psychiatric", "veterans", "ems", "scene", "other"
]
CARE_HOMES: tuple[FacilityKind, ...] = ("nursing_home", "adult_care")
FacilityRole = Literal["sending", "receiving", "supporting"]
Level = Literal["local", "regional", "state"]
Topic = Literal["beds", "transport", "offer", "supplies", "other"]
Desk = Literal["coordinators", "health", "administration"]
Condition = Literal["good", "damaged", "incomplete"]
AreaUse = Literal["loading", "staging"]
AreaKind = Literal[
    "non_ambulatory", "wheelchair", "ambulatory", "discharge", "equipment", "helispot"
]

# Transportation Assistance Level: stretcher, ventilator, bariatric, wheelchair, walking.
Tal = Literal["1", "1v", "1b", "2", "3"]
Care = Literal["cct", "als", "bls", "none"]
# Those who travel with a patient are tracked like one, and left out of the census.
Person = Literal["patient", "guardian", "escort", "staff"]
Sex = Literal["F", "M", "X", "U"]
Triage = Literal["immediate", "delayed", "minor"]
Admit = Literal["icu", "er", "floor"]
Need = Literal["oxygen", "monitor", "drips", "suction", "isolation", "escort", "interpreter"]
Category = Literal[
    "icu",
    "burn",
    "picu",
    "nicu",
    "medsurg",
    "peds",
    "ob",
    "psych",
    "isolation",
    "decon",
    "incarcerated",
    "ed_immediate",
    "ed_delayed",
    "ed_minor",
    "nursing",
    "adult_care",
]

# Every patient has exactly one status, which is why the count adds up to the census.
PatientStatus = Literal[
    "unit",
    "holding",
    "loading",
    "aboard",
    "arrived",
    "discharged",
    "sheltering",
    "deceased",
    "unaccounted",
]
# The statuses that need neither a vehicle nor a receiver.
Whereabouts = Literal[
    "unit", "holding", "loading", "discharged", "sheltering", "deceased", "unaccounted"
]
# What a receiver or a crew can say of a patient, other than that they have arrived.
Outcome = Literal["refused", "missing", "died", "discharged"]
WAITING: tuple[PatientStatus, ...] = ("unit", "holding", "loading")
SETTLED: tuple[PatientStatus, ...] = ("discharged", "sheltering", "deceased")

VehicleKind = Literal[
    "cct", "als", "bls", "air", "ambulette", "van", "bus", "ambus", "car", "law", "truck"
]
VehicleStatus = Literal[
    "expected",
    "staged",
    "sent",
    "loading",
    "en_route",
    "arrived",
    "free",
    "out_of_service",
    "released",
]
CHECKED_IN: tuple[VehicleStatus, ...] = ("staged", "sent", "loading")
CallStatus = Literal["open", "sent", "done", "cancelled"]
Misfit = Literal["other_vehicle", "destination", "care", "no_place", "full", "alone", "split"]


class Build(NamedTuple):
    """What a kind of vehicle usually offers. A vehicle's own figures come first."""

    care: Care
    stretchers: int
    wheelchairs: int
    seats: int
    serves: AreaKind


BUILDS: dict[VehicleKind, Build] = {
    "cct": Build("cct", 1, 0, 0, "non_ambulatory"),
    "als": Build("als", 2, 0, 0, "non_ambulatory"),
    "bls": Build("bls", 2, 0, 0, "non_ambulatory"),
    "air": Build("cct", 1, 0, 0, "non_ambulatory"),
    "ambus": Build("bls", 20, 0, 0, "non_ambulatory"),
    "ambulette": Build("none", 0, 4, 2, "wheelchair"),
    "van": Build("none", 0, 0, 8, "ambulatory"),
    "bus": Build("none", 0, 2, 30, "ambulatory"),
    "law": Build("none", 0, 0, 2, "ambulatory"),
    "car": Build("none", 0, 0, 3, "discharge"),
    "truck": Build("none", 0, 0, 0, "equipment"),
}

# The areas every sending facility starts with: each loading area and the staging area feeding it.
STANDARD_AREAS: dict[AreaKind, tuple[str, str]] = {
    "non_ambulatory": ("Non-ambulatory", "Ambulances"),
    "wheelchair": ("Wheelchair", "Medical transport"),
    "ambulatory": ("Ambulatory", "Ambulatory transport"),
    "discharge": ("Discharge", "Discharge pick-up"),
    "equipment": ("Equipment", "Equipment transport"),
}

ROLE_NAMES: dict[Role, str] = {
    "command": "Command",
    "unit": "Unit staff",
    "staging": "Staging",
    "loading": "Loading",
    "crew": "Crew",
    "receiver": "Receiving",
    "radio": "Radio operator",
    "wall": "Wall display",
    "facility": "Facility desk",
    "coordinator": "Coordinator",
    "transport": "Transport desk",
    "family": "Family desk",
}
TAL_NAMES: dict[Tal, str] = {
    "1": "Stretcher",
    "1v": "Ventilator",
    "1b": "Bariatric",
    "2": "Wheelchair",
    "3": "Walking",
}
KIND_NAMES: dict[VehicleKind, str] = {
    "cct": "CCT",
    "als": "ALS",
    "bls": "BLS",
    "air": "Air",
    "ambus": "AmbuBus",
    "ambulette": "Ambulette",
    "van": "Van",
    "bus": "Bus",
    "law": "Law",
    "car": "Car",
    "truck": "Truck",
}
ADMIT_NAMES: dict[Admit, str] = {"icu": "ICU", "er": "ER", "floor": "Floor"}
STATUS_NAMES: dict[PatientStatus, str] = {
    "unit": "on the unit",
    "holding": "in holding",
    "loading": "at loading",
    "aboard": "aboard",
    "arrived": "arrived",
    "discharged": "discharged",
    "sheltering": "sheltering",
    "deceased": "deceased",
    "unaccounted": "unaccounted for",
}
