"""The truth: where each patient, vehicle and bed is. Nothing here knows of the record."""

from dataclasses import dataclass, field
from random import Random

HOME = "H1"
BUILDING = ("unit", "holding", "loading")
DRIVE = {"H2": 25, "H3": 40, "H4": 30, "N1": 20}
"""Minutes from the hospital being emptied."""
_DAMM = (
    *("0317598642", "7092154863", "4206871359", "1750983426", "6123045978"),
    *("3674209581", "5869720134", "8945362017", "9438617205", "2581436790"),
)


def make_tag(serial: int) -> str:
    digit = "0"
    for each in str(serial):
        digit = _DAMM[int(digit)][int(each)]
    return f"{serial}{digit}"


def drive(start: str, end: str) -> int:
    return DRIVE[start] if end == HOME else DRIVE[end] if start == HOME else 20


@dataclass(eq=False)
class Patient:
    tag: str
    mrn: str
    category: str = "medsurg"
    tal: str = "1"
    care: str | None = "bls"
    """As the census gives it. A ventilated patient needs critical care whatever it says."""
    state: str = "unit"
    """In the building; `aboard`, at the `door`, `refused` there or `admitted`; or else
    `deceased`, `discharged`, `sheltering` or `unaccounted`."""
    site: str | None = HOME
    vehicle: str | None = None
    stop: str | None = None
    """Where the crew is taking them, once it has set off."""
    meant: str | None = None
    accepted_by: str | None = None
    """Where command has said that they should go."""
    called: bool = False
    """The loading lead has picked them for a vehicle."""
    headings: list[tuple[str, str | None]] = field(default_factory=list)
    """Each vehicle that they have been in, with each place that it was taking them."""
    handovers: list[tuple[str, str]] = field(default_factory=list)
    """Each vehicle that has delivered them, and where."""

    def __str__(self) -> str:
        match self.state:
            case "aboard":
                return f"aboard {self.vehicle}" + (f" for {self.stop}" if self.stop else "")
            case "door" | "refused":
                return f"{self.state} at {self.site}, with {self.vehicle}"
        return f"{self.state} at {self.site}" if self.site else self.state


@dataclass(eq=False)
class Vehicle:
    callsign: str
    kind: str
    places: int
    riders: list[Patient] = field(default_factory=list)
    heading: str | None = None
    broken: bool = False

    def load(self, patient: Patient) -> None:
        patient.headings.append((self.callsign, patient.stop or patient.meant))
        patient.state, patient.site, patient.stop = "aboard", None, None
        patient.vehicle = self.callsign
        self.riders.append(patient)

    def carry(self, patient: Patient, stop: str) -> None:
        patient.state, patient.site, patient.stop = "aboard", None, stop
        patient.headings.append((self.callsign, stop))

    def drop(self, patient: Patient, state: str, site: str | None) -> None:
        patient.state, patient.site, patient.vehicle, patient.stop = state, site, None, None
        self.riders.remove(patient)

    @property
    def tags(self) -> tuple[str, ...]:
        return tuple(rider.tag for rider in self.riders)


@dataclass(frozen=True)
class BedChange:
    minute: float
    bed: str
    by: int
    tag: str | None
    """None for a patient who is no part of this incident."""


@dataclass(eq=False)
class Facility:
    code: str
    name: str
    kind: str
    free: dict[str, int]
    open: bool = True
    changes: list[BedChange] = field(default_factory=list)
    outsiders: int = 0
    """How many are on their way here for a general bed from another incident."""
    promised: list[Patient] = field(default_factory=list)
    """Those for whom a transfer has reserved a bed."""

    def bed_for(self, patient: Patient) -> str:
        general = "nursing" if self.kind == "nursing_home" else "medsurg"
        return "icu" if patient.category == "icu" else general

    def change(self, minute: float, bed: str, by: int, tag: str | None) -> None:
        self.free[bed] += by
        self.changes.append(BedChange(minute, bed, by, tag))


@dataclass
class World:
    patients: list[Patient]
    vehicles: dict[str, Vehicle]
    receivers: dict[str, Facility]

    def waiting(self) -> list[Patient]:
        return [it for it in self.patients if it.state in BUILDING and not it.called]


SPARE = "R1"
"""The ambulance that is kept back for rescues."""


def make_world(rng: Random, *, roomy: bool) -> World:
    """`roomy` gives every receiver a bed for everyone."""
    patients = []
    for number in range(rng.randint(10, 14)):
        patient = Patient(make_tag(20_000 + 7 * number), f"0088{number:04d}")
        if number < 2:
            patient.category, patient.tal, patient.care = "icu", "1v", rng.choice(["cct", None])
        elif number < 5:
            patient.tal, patient.care = "3", "none"
        patients.append(patient)
    rng.shuffle(patients)

    def beds(**most: int) -> dict[str, int]:
        return {bed: 14 if roomy else rng.randint(n // 2, n) for bed, n in most.items()}

    fleet = [("C1", "cct", 1), ("M1", "als", 2), ("B1", "bls", 2), ("V1", "van", 3)]
    receivers = [
        Facility("H2", "Sample Medical", "hospital", beds(icu=2, medsurg=8)),
        Facility("H3", "Mock Memorial", "hospital", beds(icu=2, medsurg=6)),
        Facility("H4", "Invented Infirmary", "hospital", {"icu": 4, "medsurg": 16}),
        Facility("N1", "Pretend Lodge", "nursing_home", beds(nursing=4)),
    ]
    return World(
        patients,
        {row[0]: Vehicle(*row) for row in [*fleet, (SPARE, "cct", 3)]},
        {facility.code: facility for facility in receivers},
    )
