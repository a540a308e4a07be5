"""A crew and its trips: staging, the bay, the road and the receiver's door."""

from collections.abc import Generator
from dataclasses import dataclass, field

from benchmarks.nights.channels import Phone, Tablet
from benchmarks.nights.clock import Process
from benchmarks.nights.people.post import Post
from benchmarks.nights.people.receiver import Receiver
from benchmarks.nights.people.sender import Sender
from benchmarks.nights.reports import Report
from benchmarks.nights.scene import Scene
from benchmarks.nights.world import HOME, SPARE, Patient, Vehicle, drive

LAST_TRIP = 420
"""No trip starts after this minute, so that a night ends however often patients come back."""


@dataclass
class Cast:
    sender: Sender
    receivers: dict[str, Receiver]
    crews: dict[str, "Crew"] = field(default_factory=dict)


class Crew(Post):
    def __init__(self, scene: Scene, vehicle: Vehicle, number: str | None, cast: Cast) -> None:
        super().__init__(scene, "crew", vehicle.callsign, number)
        self.vehicle, self.cast = vehicle, cast
        self.on_rescue = False
        self._last_stop, self._told_forward = HOME, False
        if isinstance(self.device, Phone):
            self.device.on_notice = self._read

    def shift(self) -> Process:
        sender, clock = self.cast.sender, self.scene.clock
        while sender.has_work_for(self.vehicle) and clock.minute < LAST_TRIP:
            self.say(self._report("stage", site=HOME))
            yield 1
            while sender.bay:
                yield 2
            if not (patients := sender.pick(self.vehicle)):
                return
            yield from self._load(patients)
            yield from self._deliver()
            if self.vehicle.broken:
                return
            self.say(self._report("free"))
            yield 3 if self._last_stop == HOME else drive(self._last_stop, HOME)
            self._last_stop = HOME

    def _report(self, kind: str, site: str | None = None, eta: int | None = None) -> Report:
        return Report(kind, vehicle=self.name, site=site, eta=eta, about=self.vehicle.tags)

    def _read(self, notice: str) -> None:
        self._told_forward |= "go forward" in notice

    def _called_forward(self) -> bool:
        if isinstance(self.device, Tablet):
            return self.device.look()["vehicle"].get(self.name, {}).get("status") == "sent"
        told, self._told_forward = self._told_forward, False
        return told

    def _load(self, patients: list[Patient]) -> Process:
        scene, sender, vehicle = self.scene, self.cast.sender, self.vehicle
        sender.bay = vehicle
        sender.send_forward(vehicle)
        stops = sender.route(patients)
        yield from sender.bring_down(patients)
        if not self._called_forward():
            yield 4  # until the staging manager walks over
        if isinstance(sender.loading.device, Tablet):
            sender.loading.say(self._report("bay", site=HOME))
        self._take_aboard(patients, scene.rng.choice([sender.loading, sender.loading, self]))
        if (others := scene.world.waiting()) and scene.luck.strikes("stray unload"):
            stray = Report("unload", (others[0].tag,), self.name)
            self.misreport(stray, "takes off someone who was never aboard")
        speaker = scene.rng.choice([sender.loading, self])
        if early := scene.luck.strikes("early"):
            report = self._report("depart", stops[0], drive(HOME, stops[0]))
            speaker.misreport(report, "reports the departure before it happens")
        yield scene.rng.randint(8, 20) if early else scene.rng.randint(2, 6)
        sender.bay = None
        for patient, stop in zip(patients, stops, strict=True):
            vehicle.carry(patient, stop)
        self._set_off("depart", stops[0], speaker, said=early)

    def _take_aboard(self, patients: list[Patient], speaker: Post) -> None:
        for patient in patients:
            self.vehicle.load(patient)
        self.scene.truth(*patients)
        speaker.say(Report("load", tuple(it.tag for it in patients), self.name))

    def _set_off(self, kind: str, stop: str, speaker: Post, *, said: bool = False) -> None:
        self.vehicle.heading = stop
        self.scene.truth(*self.vehicle.riders)
        report = self._report(
            kind, stop, self._minutes() if self.scene.rng.random() < 0.8 else None
        )
        if not said:
            speaker.say(report, self._heed)

    def _heed(self, reply: str) -> None:
        """A careful crew does what a reply asks."""
        if not self.vehicle.riders or self.scene.rng.random() > 0.6:
            return
        if "LOAD again" in reply and (tags := tuple(it for it in self.vehicle.tags if it in reply)):
            self.say(Report("load", tags, self.name))
        elif "text FREE ETA" in reply and not self.vehicle.broken:
            report = self._report("eta", eta=self._minutes() // 2)
            report.words = f"FREE ETA {report.eta}"
            self.say(report)

    def _minutes(self) -> int:
        heading = self.vehicle.heading or HOME
        return 15 if heading == self._last_stop else drive(self._last_stop, heading)

    def _deliver(self) -> Process:
        vehicle = self.vehicle
        while vehicle.riders:
            yield from self._drive()
            if vehicle.broken:
                return
            kind = yield from self._at_the_door()
            if vehicle.riders:
                self._set_off(kind, vehicle.riders[0].stop or HOME, self)

    def _drive(self) -> Process:
        scene, luck, vehicle = self.scene, self.scene.luck, self.vehicle
        minutes = self._minutes() + scene.rng.randint(-3, 3)
        yield minutes // 2
        if luck.strikes("death on the road"):
            patient = vehicle.riders[-1]
            vehicle.drop(patient, "deceased", None)
            self._mishap(f"{patient.tag} dies on the road", patient.tag)
            self.say(Report("died", (patient.tag,), self.name))
        if vehicle.riders and luck.strikes("breakdown"):
            yield from self._break_down()
            if vehicle.broken:
                return
        elif luck.strikes("traffic"):
            self._mishap(f"{self.name} is stuck in traffic")
            delay = scene.rng.randint(10, 40)
            self.say(self._report("eta", eta=delay + minutes // 2))
            yield delay
        yield from self._pick_up_the_stranded()
        if stop := self._change_of_course():
            self._mishap(f"{self.name} turns for {stop}")
            for patient in vehicle.riders:
                if stop == HOME or patient.stop == vehicle.heading:
                    vehicle.carry(patient, stop)
            self._set_off("divert", stop, self)
            minutes = 2 * self._minutes()
        yield minutes - minutes // 2

    def _change_of_course(self) -> str | None:
        scene, heading = self.scene, self.vehicle.heading
        riders = [it for it in self.vehicle.riders if it.stop == heading]
        if heading is None or heading == HOME or not riders:
            return None
        scene.board.refresh()
        closed = not scene.board["facility"][heading]["details"]["open"]
        if (closed and scene.rng.random() < 0.5) or scene.luck.strikes("divert"):
            return self.cast.sender.command.place_for(riders, avoiding=(heading,))
        return HOME if scene.luck.strikes("turn back") else None

    def _break_down(self) -> Process:
        scene, vehicle, spare = self.scene, self.vehicle, self.cast.crews[SPARE]
        self._mishap(f"{self.name} breaks down")
        vehicle.broken = True
        self.say(self._report("broken"))
        yield scene.rng.randint(15, 40)
        if (
            vehicle.riders
            and self is not spare
            and not spare.on_rescue
            and scene.rng.random() < 0.6
        ):
            scene.clock.start(spare.rescue(vehicle))
            spare.on_rescue = True
        elif vehicle.riders:
            vehicle.broken = False
            report = self._report("eta", eta=self._minutes() // 2)
            report.words = scene.rng.choice([None, f"back in service, eta {report.eta}"])
            self.say(report, self._heed)

    def rescue(self, stranded: Vehicle) -> Process:
        stops = {patient: patient.stop or HOME for patient in stranded.riders}
        if stops:
            stranded.riders = []
            self._last_stop = HOME
            self._take_aboard(list(stops), self)
            self._mishap(f"{self.name} takes over from {stranded.callsign}")
            yield 4
            # The rescuers are told one place, unless command has written down another.
            first = next(iter(stops.values()))
            for patient, stop in stops.items():
                self.vehicle.carry(patient, stop if stop == patient.meant else first)
            self._set_off("depart", first, self)
            yield from self._deliver()
            if not self.vehicle.broken:
                self.say(self._report("free"))
        self.on_rescue = self.vehicle.broken

    def _pick_up_the_stranded(self) -> Process:
        vehicle = self.vehicle
        for other in self.scene.world.vehicles.values():
            room = 0 < len(vehicle.riders) < vehicle.places and vehicle.kind != "van"
            if room and other.broken and other.riders and vehicle.heading:
                self._mishap(f"{self.name} goes out of its way to {other.callsign}")
                yield 25
                if other.broken and other.riders:
                    patient = other.riders.pop()
                    stop = patient.stop if patient.stop == patient.meant else None
                    self._take_aboard([patient], self)
                    vehicle.carry(patient, stop or vehicle.heading)
                    self._mishap(f"{patient.tag} is {patient}")

    def _at_the_door(self) -> Generator[int, None, str]:
        """Gives the word that the crew will use for going on."""
        scene, vehicle = self.scene, self.vehicle
        site = self._last_stop = vehicle.heading or HOME
        patients = [it for it in vehicle.riders if it.stop == site]
        for patient in patients:
            patient.state, patient.site = "door", site
        scene.truth(*patients)
        self.say(self._report("arrive", site))
        yield 2
        if site == HOME:
            if patients:
                self.cast.sender.take_back(vehicle, patients)
            return "depart"
        receiver = self.cast.receivers[site]
        if scene.rng.random() < 0.3:
            receiver.count_beds()
        if len(patients) > 1 and scene.luck.strikes("second stop unplanned"):
            yield from self._leave_one(patients, receiver)
            return "divert"
        if patients and patients[0].tal == "3" and scene.luck.strikes("walks off"):
            gone = patients.pop(0)
            vehicle.drop(gone, "unaccounted", None)
            self._mishap(f"{gone.tag} walks off", gone.tag)
            self.say(Report("missing", (gone.tag,), self.name))
        yield scene.rng.randint(1, 6)
        receiver.meet(vehicle, patients)
        yield scene.rng.randint(3, 8)
        self._find_another_place(site)
        if not vehicle.riders and patients:
            yield from self._take_away_again(patients[0], receiver)
            return "depart"
        return scene.rng.choice(["depart", "divert"])

    def _leave_one(self, patients: list[Patient], receiver: Receiver) -> Process:
        """The receiver wants only the first. The crew says whom it left, and goes on."""
        first, site = patients[0], receiver.name
        self._mishap(f"{site} wants only {first.tag}")
        self.say(Report("left", (first.tag,), self.name, site))
        self._find_another_place(site, patients[1:])
        yield 0
        receiver.meet(self.vehicle, [first])
        if first.state == "refused":
            self._find_another_place(site)
            self.say(Report("load", (first.tag,), self.name))

    def _find_another_place(self, site: str, patients: list[Patient] | None = None) -> None:
        vehicle = self.vehicle
        if patients := patients or [it for it in vehicle.riders if it.state == "refused"]:
            onward = [it.stop for it in vehicle.riders if it.stop and it.stop != site]
            tried = tuple(stop for _, stop in patients[0].headings if stop)
            stop = (
                onward[0]
                if onward
                else self.cast.sender.command.place_for(patients, avoiding=tried)
            )
            for patient in patients:
                vehicle.carry(patient, HOME if stop == site else stop)

    def _take_away_again(self, patient: Patient, receiver: Receiver) -> Process:
        back = self.scene.luck.strikes("sent back")
        if not (back or self.scene.luck.strikes("sent on")):
            return
        yield self.scene.rng.randint(3, 15)
        if patient.state == "admitted":
            command = self.cast.sender.command
            stop = HOME if back else command.place_for([patient], avoiding=(receiver.name,))
            self._mishap(f"{receiver.name} sends {patient.tag} to {stop}", patient.tag)
            receiver.release(patient)
            self._take_aboard([patient], self)
            yield 2
            self.vehicle.carry(patient, stop)

    def _mishap(self, text: str, *tags: str) -> None:
        self.scene.mishap(text, self.name, *self.vehicle.tags, *tags)
