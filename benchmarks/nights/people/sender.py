"""The hospital being emptied: its unit staff, staging manager, loading lead and command."""

from benchmarks.nights.channels import Tablet
from benchmarks.nights.clock import Process
from benchmarks.nights.people.post import Post
from benchmarks.nights.reports import Json, Report
from benchmarks.nights.scene import Scene
from benchmarks.nights.world import HOME, Patient, Vehicle

_TAKES = {"cct": ("1v",), "als": ("1", "3"), "bls": ("1", "3"), "van": ("3",)}


class Command:
    """It decides from its screen, and is within reach of the loading lead and crews by radio."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene

    def place_for(self, patients: list[Patient], *, avoiding: tuple[str, ...] = ()) -> str:
        scene = self.scene
        scene.board.refresh()

        def has_room(code: str) -> bool:
            lines = scene.board["beds"].get(code, {}).get("lines", {})
            general = "medsurg" if "medsurg" in lines else "nursing"
            wanted = ["icu" if it.category == "icu" else general for it in patients]
            return all(
                (lines.get(it, {}).get("available") or 0) >= wanted.count(it) for it in wanted
            )

        codes = [
            code
            for code in scene.world.receivers
            if code not in avoiding and scene.board["facility"][code]["details"]["open"]
        ]
        # Most go to the nearest hospital, so that one vehicle makes several trips there.
        roomy = [code for code in ("H2", "H2", *codes) if code in codes and has_room(code)]
        return scene.rng.choice(roomy or codes or ["H4"])

    def tell(self, report: Report, command: Json) -> Json:
        self.scene.note(report)
        answer = self.scene.decide(command)
        if answer["outcome"] == "recorded":
            report.dated = report.delivered = self.scene.clock.minute
        return answer

    def intend(self, patient: Patient, code: str) -> None:
        patient.meant = code
        edit = {"type": "patient.edit", "tag": patient.tag, "details": {"destination": code}}
        self.tell(Report("meant", (patient.tag,), site=code), edit)

    def reserve(self, patient: Patient, code: str) -> None:
        """Open a transfer, and record the receiver's yes over the phone."""
        transfer = {"site": HOME, "to": code, "beds": {patient.category: 1}}
        opening = {"type": "transfer.open", **transfer, "patients": [patient.tag]}
        if self.scene.decide(opening)["outcome"] == "recorded":
            self.scene.world.receivers[code].promised.append(patient)
            self.scene.board.refresh()
            number = max(int(key) for key in self.scene.board["transfer"])
            self.scene.decide({"type": "transfer.step", "transfer": number, "step": "accept"})
            patient.accepted_by = code


class Sender:
    def __init__(self, scene: Scene, number: str | None) -> None:
        self.scene, self.command = scene, Command(scene)
        self.unit, self.staging = Post(scene, "unit", HOME), Post(scene, "staging", HOME)
        self.loading = Post(scene, "loading", HOME, number)
        self.bay: Vehicle | None = None

    def has_work_for(self, vehicle: Vehicle) -> bool:
        return any(it.tal in _TAKES[vehicle.kind] for it in self.scene.world.waiting())

    def pick(self, vehicle: Vehicle) -> list[Patient]:
        waiting = sorted(self.scene.world.waiting(), key=lambda it: (it.state == "unit", it.tal))
        picked = [it for it in waiting if it.tal in _TAKES[vehicle.kind]][: vehicle.places]
        ventilated = [it for it in waiting if it.tal == "1v"]
        if vehicle.kind == "bls" and ventilated and self.scene.luck.strikes("unfit vehicle"):
            picked = ventilated[:1]
            self.scene.mishap("a ventilated patient is put on BLS", picked[0].tag, vehicle.callsign)
        for patient in picked:
            patient.called = True
        return picked

    def send_forward(self, vehicle: Vehicle) -> None:
        """A decision needs a screen that shows the vehicle waiting; otherwise it is a report."""
        tablet = self.staging.device
        assert isinstance(tablet, Tablet)
        staged = tablet.look()["vehicle"].get(vehicle.callsign, {}).get("status") == "staged"
        kind = "send" if staged and tablet.online else "forward"
        self.staging.say(Report(kind, vehicle=vehicle.callsign, site=HOME))

    def route(self, patients: list[Patient]) -> list[str]:
        """Where each is to go. Two stops are always written down first; one stop sometimes is."""
        command, rng = self.command, self.scene.rng
        stops = [command.place_for(patients)] * len(patients)
        if len(patients) > 1 and rng.random() < 0.3 and not self.scene.luck.calm:
            stops[-1] = command.place_for(patients[-1:], avoiding=(stops[0],))
            self.scene.mishap(f"{patients[-1].tag} is for a second stop", patients[-1].tag)
        if len(set(stops)) > 1 or any(it.meant for it in patients) or rng.random() < 0.25:
            for patient, stop in zip(patients, stops, strict=True):
                command.intend(patient, stop)
        if patients[0].category == "icu" and not patients[0].headings and rng.random() < 0.5:
            command.reserve(patients[0], stops[0])
        return stops

    def bring_down(self, patients: list[Patient]) -> Process:
        """By way of holding, of the loading area, or straight from their beds."""
        on_unit = [it for it in patients if it.state == "unit"]
        if on_unit and (area := self.scene.rng.choice(["holding", "loading", None])):
            self.move(on_unit, area)
        yield self.scene.rng.randint(2, 5)

    def move(self, patients: list[Patient], state: str) -> None:
        for patient in patients:
            patient.state = state
        self.scene.truth(*patients)
        self.unit.say(Report("move", tuple(it.tag for it in patients), site=HOME, to=state))

    def take_back(self, vehicle: Vehicle, patients: list[Patient]) -> None:
        for patient in patients:
            vehicle.drop(patient, "loading", HOME)
            patient.handovers.append((vehicle.callsign, HOME))
            patient.called = False
        self.scene.truth(*patients)
        tags = tuple(it.tag for it in patients)
        self.loading.say(Report("confirm", tags, vehicle.callsign, HOME))
