"""A receiving facility's nurse: who is let in, who is missed, and how many beds are free."""

import re
from functools import partial

from benchmarks.nights.channels import Phone, Tablet
from benchmarks.nights.people.post import Post
from benchmarks.nights.reports import Report
from benchmarks.nights.scene import Scene
from benchmarks.nights.world import Facility, Patient, Vehicle

_TAG = re.compile(r"\b\d{6}\b")
_COMING = re.compile(r"(\w+) is coming")


class Receiver(Post):
    def __init__(self, scene: Scene, facility: Facility, number: str | None) -> None:
        super().__init__(scene, "receiver", facility.code, number)
        self.facility = facility
        self._announced: dict[str, list[str]] = {}
        self._received: dict[str, Report] = {}
        if isinstance(self.device, Phone):
            self.device.on_notice = self._read

    def count_beds(self) -> None:
        self.say(Report("beds", site=self.name, counts=dict(self.facility.free)))

    def meet(self, vehicle: Vehicle, patients: list[Patient]) -> None:
        """Admit those that it can, refuse the rest, and ask after anyone else who was expected."""
        scene, callsign = self.scene, vehicle.callsign
        absent = [tag for tag in self._expected(callsign) if not self._sees(tag, vehicle)]
        admitted = [patient for patient in patients if self._admit(vehicle, patient)]
        scene.truth(*patients)
        for patient in patients:
            if patient not in admitted:
                self.say(Report("refused", (patient.tag,), callsign, self.name))
        tags = tuple(it.tag for it in admitted)
        if tags and scene.rng.random() < 0.5:
            self.say(Report("confirm", tags, callsign, self.name))
        elif tags:
            whole = Report("receive", vehicle=callsign, site=self.name, about=tags)
            self._received[callsign] = whole
            self.say(whole, partial(self._check, callsign, tags))
        for tag in absent:
            if scene.rng.random() < 0.6:
                scene.mishap(f"{self.name} expected {tag} on {callsign}", tag)
                self.say(Report("missing", (tag,), callsign, self.name))
        for patient in admitted:
            if scene.luck.strikes("leaves the receiver"):
                scene.clock.later(scene.rng.randint(25, 90), partial(self._lose, patient))

    def release(self, patient: Patient) -> None:
        bed = self.facility.bed_for(patient)
        self.facility.change(self.scene.clock.instant(), bed, +1, patient.tag)

    def _admit(self, vehicle: Vehicle, patient: Patient) -> bool:
        facility, bed = self.facility, self.facility.bed_for(patient)
        if not facility.open or not facility.free.get(bed) or self.scene.luck.strikes("refusal"):
            patient.state = "refused"
            self.scene.mishap(
                f"{self.name} cannot take {patient.tag}", patient.tag, vehicle.callsign
            )
            return False
        facility.change(self.scene.clock.instant(), bed, -1, patient.tag)
        vehicle.drop(patient, "admitted", self.name)
        patient.handovers.append((vehicle.callsign, self.name))
        self.scene.story.add("truth", f"{self.name} has {facility.free}", [f"{self.name} beds"])
        return True

    def _sees(self, tag: str, vehicle: Vehicle) -> bool:
        here = (it.tag for it in self.scene.world.patients if it.site == self.name)
        return tag in vehicle.tags or tag in here

    def _expected(self, callsign: str) -> list[str]:
        if not isinstance(self.device, Tablet):
            return self._announced.pop(callsign, [])
        return sorted(
            tag
            for tag, row in self.device.look()["patient"].items()
            if row["status"] in ("aboard", "arrived") and (ride := row["ride"])
            if (ride["vehicle"], ride["destination"]) == (callsign, self.name)
            and not ride["confirmed_at"]
        )

    def _check(self, callsign: str, tags: tuple[str, ...], reply: str) -> None:
        """A careful nurse reads the reply, and sends the tags that it leaves out."""
        left_out = tuple(tag for tag in tags if tag not in reply)
        if left_out and self.scene.rng.random() < 0.6:
            self.say(Report("confirm", left_out, callsign, self.name))

    def _lose(self, patient: Patient) -> None:
        if (patient.state, patient.site) != ("admitted", self.name):
            return
        self.release(patient)
        outcome = self.scene.rng.choice(["died", "discharged"])
        patient.state = "deceased" if outcome == "died" else outcome
        self.scene.mishap(f"{patient.tag} is {patient}", patient.tag, f"{self.name} beds")
        self.say(Report(outcome, (patient.tag,), site=self.name))

    def _read(self, notice: str) -> None:
        scene, coming = self.scene, _COMING.search(notice)
        if not coming or coming[1] not in scene.world.vehicles:
            return
        callsign, tags = coming[1], _TAG.findall(notice)
        self._announced[callsign] = tags
        if callsign in self._received and scene.luck.strikes("repeat for an earlier trip"):
            scene.touched.update(tags)
            scene.clock.later(1, partial(self.repeat, self._received[callsign]))
        elif scene.luck.strikes("answers the notice"):
            scene.clock.later(1, partial(self._acknowledge, callsign, tuple(tags)))

    def _acknowledge(self, callsign: str, tags: tuple[str, ...]) -> None:
        """Meaning only that the notice was read."""
        report = Report("receive", vehicle=callsign, site=self.name, about=tags)
        if self.scene.rng.random() < 0.4:
            report.words = f"Received {callsign}"
        self.misreport(report, f"answers the notice of {callsign}")
