"""What everyone in a night shares, and the scenario that its incident opens with."""

from dataclasses import dataclass, field
from random import Random

from benchmarks.nights.clock import Clock
from benchmarks.nights.luck import Luck
from benchmarks.nights.reports import Json, Report
from benchmarks.nights.server import Screen, Server
from benchmarks.nights.story import Story
from benchmarks.nights.world import DRIVE, HOME, Facility, Patient, World

# At Gurney's default speed and road factor, a minute's drive is this much of a degree.
_DEGREES_A_MINUTE = 45 / 60 / 1.3 / 111.2
_BEARINGS = {"H2": (1, 0), "H3": (0.9, 0.44), "H4": (0.8, 0.6), "N1": (0.6, 0.8)}


@dataclass
class Scene:
    world: World
    clock: Clock
    luck: Luck
    rng: Random
    story: Story
    server: Server
    incident: str
    board: Screen
    """Command's screen."""
    reports: list[Report] = field(default_factory=list)
    touched: set[str] = field(default_factory=set)
    """The tags, callsigns and facilities that a mishap or slip has involved."""

    def truth(self, *patients: Patient) -> None:
        for patient in patients:
            self.story.add("truth", f"{patient.tag} is {patient}")

    def mishap(self, text: str, *subjects: str) -> None:
        self.touched.update(subjects)
        self.story.add("mishap", text, subjects)

    def note(self, report: Report) -> Report:
        report.happened = self.clock.instant()
        self.reports.append(report)
        return report

    def decide(self, command: Json, incident: str | None = None) -> Json:
        """Send a command from command's desk, which is never offline."""
        self.clock.instant()
        batch = {"commands": [{"id": self.server.new_id(), **command}]}
        path = f"{incident or self.incident}/batches"
        answer: Json = self.server.call(self.server.commander, "POST", path, json=batch)[0]
        said = " ".join(str(value) for value in command.values())
        self.story.add("command", f"{said} -> {answer['message'] or answer['outcome']}")
        return answer


def receiver_entry(facility: Facility, phones: dict[str, str]) -> Json:
    north, east = (DRIVE[facility.code] * _DEGREES_A_MINUTE * x for x in _BEARINGS[facility.code])
    return {
        "code": facility.code,
        "name": facility.name,
        "kind": facility.kind,
        "role": "receiving",
        "lat": north,
        "lon": east,
        "beds": dict(facility.free),
        "phones": _listed(phones, facility.code),
    }


def scenario(world: World, phones: dict[str, str], *, own_tags: bool) -> Json:
    home = {"code": HOME, "name": "Example General", "role": "sending", "lat": 0, "lon": 0}
    return {
        "name": "Simulated night",
        "facilities": [
            home | {"phones": _listed(phones, HOME)},
            *(receiver_entry(facility, phones) for facility in world.receivers.values()),
        ],
        "vehicles": [
            {"callsign": it.callsign, "kind": it.kind, "phones": _listed(phones, it.callsign)}
            | {"seats" if it.kind == "van" else "stretchers": it.places}
            for it in world.vehicles.values()
        ],
        "patients": [
            {"mrn": it.mrn, "tag": it.tag if own_tags else None, **name_of(it)}
            | {"facility": HOME, "category": it.category, "tal": it.tal, "care": it.care}
            for it in world.patients
        ],
    }


def name_of(patient: Patient) -> dict[str, str]:
    letter = chr(ord("A") + int(patient.mrn[-2:]))
    return {"family_name": "Testcase", "given_name": f"Invented {letter}"}


def _listed(phones: dict[str, str], post: str) -> list[str]:
    return [phones[post]] if post in phones else []
