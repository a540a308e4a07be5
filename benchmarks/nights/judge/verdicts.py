"""Watching a night from start to end, and deciding what each difference counts as."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from benchmarks.nights.judge import beds, dangers, forms, signs, whereabouts
from benchmarks.nights.judge.gap import SOON, Gap
from benchmarks.nights.judge.whereabouts import Shown
from benchmarks.nights.reports import Json, Report
from benchmarks.nights.scene import Scene
from benchmarks.nights.world import Patient

FORMS_EVERY = 45


@dataclass(frozen=True)
class Finding:
    minute: float
    kind: str
    text: str
    about: tuple[str, ...]


@dataclass
class Verdicts:
    """Which differences have outlasted their alert time with no alert open."""

    silent: dict[str, Finding] = field(default_factory=dict)
    unseen: set[Report] = field(default_factory=set)
    _since: dict[tuple[str, str, bool], float] = field(default_factory=dict)

    def weigh(self, now: float, gaps: list[Gap], named: set[str]) -> None:
        since, self._since = self._since, {}
        for gap in gaps:
            key = (gap.subject, gap.kind, gap.unseen is None and gap.due is None)
            self._since[key] = since.get(key, now)
            if now >= max(self._since[key] + SOON, (gap.due or 0) + 1):
                self.settle(now, gap, named)

    def settle(self, now: float, gap: Gap, named: set[str]) -> None:
        if not named.isdisjoint(gap.names):
            return
        if gap.unseen:
            self.unseen.add(gap.unseen)
        else:
            about = (gap.subject, *gap.names, *gap.cast)
            finding = Finding(now, gap.kind, f"{gap.subject} {gap.text}", about)
            self.silent.setdefault(gap.subject, finding)


def names_in(alert: Json) -> list[str]:
    """An alert names its patients, or else a facility's beds if it speaks of them."""
    tags = [*alert["tags"], *re.findall(r"\b\d{6}\b", alert["text"])]
    of_beds = alert["site"] and not tags and "bed" in alert["text"].lower()
    return [f"{alert['site']} beds"] if of_beds else tags


class Judge:
    def __init__(self, scene: Scene) -> None:
        self.scene, self.verdicts = scene, Verdicts()
        self.alerts: set[str] = set()
        self.false_alarms: list[Finding] = []
        self._open: dict[str, Json] = {}
        self._shown: dict[str, tuple[Shown, float]] = {}
        self._free: dict[str, Json] = {}
        self._forms_read = 0.0

    def look(self, *, last: bool = False) -> None:
        scene = self.scene
        now, world, reports = scene.clock.minute, scene.world, scene.reports
        scene.board.refresh()
        self._watch_alerts()
        named = {name for alert in self._open.values() for name in names_in(alert)}
        gaps, astray = [*self._strangers()], set()
        for patient in world.patients:
            shown, since = self._watch_row(patient.tag)
            if gap := whereabouts.judge(patient, shown, since, reports):
                gaps.append(gap)
            if gap or signs.standing_merge(patient.tag, reports):
                astray.add(patient.tag)
            elif patient.state == "aboard" and patient.vehicle:
                gaps += dangers.judge(patient, world.vehicles[patient.vehicle], reports)
        rows = scene.board["patient"]
        for code, facility in world.receivers.items():
            lines = scene.board["beds"].get(code, {}).get("lines", {})
            self._watch_beds(code, lines)
            gaps += beds.judge(facility, lines, world.patients, rows, astray, reports)
        self.verdicts.weigh(now, gaps, named)
        if last or now >= self._forms_read + FORMS_EVERY:
            self._forms_read = now
            for gap in self._forms([it for it in world.patients if it.tag not in astray]):
                self.verdicts.settle(now, gap, named)

    def _forms(self, patients: list[Patient]) -> Iterator[Gap]:
        scene = self.scene
        codes = {row["details"]["name"]: code for code, row in scene.board["facility"].items()}
        for name, judge in (("hics255", forms.hics255), ("he403", forms.he403)):
            lines = scene.server.form(scene.incident, name)
            for patient in patients:
                theirs = [line for line in lines if line["Tag"] == patient.tag]
                yield from judge(patient, theirs, codes, scene.reports)

    def _strangers(self) -> Iterator[Gap]:
        real = {patient.tag for patient in self.scene.world.patients}
        for tag in sorted(self.scene.board["patient"].keys() - real):
            yield Gap("nobody", tag, "is on the record, and is nobody in this incident", (tag,))

    def _watch_row(self, tag: str) -> tuple[Shown, float]:
        rows = self.scene.board["patient"]
        row = rows.get(tag)
        if row is None or row["merged_into"]:
            row = next((it for it in rows.values() if tag in it["aliases"]), None)
        shown = Shown.of(row) if row else Shown("nowhere")
        if tag not in self._shown or self._shown[tag][0] != shown:
            self._shown[tag] = shown, self.scene.clock.minute
            self.scene.story.add("record", f"{tag} is {shown}")
        return self._shown[tag]

    def _watch_beds(self, code: str, lines: Json) -> None:
        free = {bed: line["available"] for bed, line in sorted(lines.items())}
        if free != self._free.get(code):
            self._free[code] = free
            self.scene.story.add("record", f"{code} has {free}", [f"{code} beds"])

    def _subjects(self, alert: Json) -> tuple[str, ...]:
        noun, key = alert["key"].split("/")[:2]
        named = self.scene.board["transfer"][key]["patients"] if noun == "transfer" else []
        return (*names_in(alert), *alert["vehicles"], *named) or (alert["site"],)

    def _watch_alerts(self) -> None:
        scene, before = self.scene, self._open
        self._open = dict(scene.board["alert"])

        def in_words(alerts: dict[str, Json]) -> dict[str, Json]:
            return {f"{it['kind']}: {it['text']}": it for it in alerts.values()}

        old, new = in_words(before), in_words(self._open)
        for text in sorted(old.keys() - new.keys()):
            scene.story.add("alert ends", text, names_in(old[text]))
        for text in sorted(new.keys() - old.keys()):
            alert = new[text]
            scene.story.add("alert", text, names_in(alert))
            if alert["key"] not in self.alerts:
                self.alerts.add(alert["key"])
                about = self._subjects(alert)
                if scene.touched.isdisjoint(about):
                    kind = f"false alarm: {alert['kind']}"
                    self.false_alarms.append(Finding(scene.clock.minute, kind, text, about))
