"""Anyone who reports, and the slips that anyone can make."""

from dataclasses import replace
from functools import partial

from benchmarks.nights.channels import OnReply, Phone, Tablet, subjects_of
from benchmarks.nights.reports import Report
from benchmarks.nights.scene import Scene
from benchmarks.nights.world import SPARE


class Post:
    def __init__(self, scene: Scene, role: str, name: str, number: str | None = None) -> None:
        """`name` is its vehicle or facility. With a `number` it texts, and has no screen."""
        self.scene, self.name = scene, name
        self.device = Phone(scene, role, name, number) if number else Tablet(scene, role, name)

    def say(self, report: Report, on_reply: OnReply | None = None) -> None:
        """Report something that has just happened, or fail to."""
        scene, luck = self.scene, self.scene.luck
        scene.note(report)
        if luck.strikes("forgotten"):
            scene.mishap(f"{self.name} forgets to report {report}", *subjects_of(report))
        elif luck.strikes("late"):
            scene.mishap(f"{self.name} puts off reporting {report}", *subjects_of(report))
            scene.clock.later(scene.rng.randint(3, 35), partial(self.device.send, report, on_reply))
        elif wrong := self._mistaken(report):
            scene.mishap(f"{self.name} means {report}", *subjects_of(report), *subjects_of(wrong))
            scene.reports.append(wrong)
            self.device.send(wrong)
            if scene.rng.random() < 0.4:
                scene.clock.later(scene.rng.randint(1, 4), partial(self._correct, wrong, report))
        else:
            self._mistype(report)
            self.device.send(report, on_reply)
            if luck.strikes("repeated"):
                scene.clock.later(scene.rng.randint(1, 30), partial(self.repeat, report))

    def repeat(self, report: Report) -> None:
        again = replace(report, dated=None, delivered=None)
        self.scene.reports.append(again)
        self.scene.mishap(f"{self.name} repeats {report}", *subjects_of(report))
        self.device.send(again)

    def misreport(self, report: Report, why: str) -> None:
        """Say something that is not so."""
        report.true = False
        self.scene.mishap(f"{self.name} {why}", *subjects_of(report))
        self.device.send(self.scene.note(report))

    def _mistaken(self, report: Report) -> Report | None:
        scene = self.scene
        if report.kind in ("load", "confirm") and report.tags and scene.luck.strikes("wrong tag"):
            other = scene.rng.choice(
                [it for it in scene.world.patients if it.tag not in report.tags]
            )
            # The rest of the tags are right, but are the same report and share its fate.
            return replace(
                report, tags=(other.tag, *report.tags[1:]), about=report.tags, true=False
            )
        names_one = report.kind in ("load", "receive") and report.vehicle != self.name
        if names_one and scene.luck.strikes("wrong vehicle"):
            others = [it for it in scene.world.vehicles if it not in (report.vehicle, SPARE)]
            return replace(report, vehicle=scene.rng.choice(others), true=False)
        return None

    def _correct(self, wrong: Report, right: Report) -> None:
        """Take a wrong load off again, and say what was meant."""
        if wrong.kind == "load":
            tags = wrong.tags if wrong.vehicle != right.vehicle else wrong.tags[:1]
            self.device.send(self.scene.note(Report("unload", tags, wrong.vehicle)))
        self.device.send(right)

    def _mistype(self, report: Report) -> None:
        """A digit is wrong the first time. The reply says so, and the text is typed again."""
        texting = isinstance(self.device, Phone) and report.kind == "confirm"
        if texting and self.scene.luck.strikes("mistyped tag"):
            tag = report.tags[0]
            words = f"ARR {tag[:-1]}{(int(tag[-1]) + 1) % 10}"
            self.misreport(Report("remark", about=(tag,), words=words), "mistypes a tag")
