"""Tablets and phones, and what the network does to what they send."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from benchmarks.nights.clock import moment
from benchmarks.nights.reports import Json, Report, as_commands, as_text
from benchmarks.nights.scene import Scene
from benchmarks.nights.server import Screen

OnReply = Callable[[str], None]


def subjects_of(report: Report) -> list[str]:
    beds = [f"{report.site} beds"] if report.kind == "beds" else []
    return [*report.tags, *report.about, *filter(None, [report.vehicle]), *beds]


class Tablet:
    """The app. It keeps what it cannot send, each with its own time."""

    def __init__(self, scene: Scene, role: str, post: str) -> None:
        self._scene, self._role, self._post = scene, role, post
        self._name = post if role in ("crew", "receiver") else role
        place = {"role": role, "vehicle" if role == "crew" else "site": post}
        self._token = scene.server.join(scene.incident, place)
        self._screen = Screen(scene.server, scene.incident, self._token)
        self._unsent: list[tuple[Report, list[Json]]] = []
        self._fast_by = scene.rng.randint(-90, 90) if scene.luck.strikes("wrong clock") else 0
        self.online = True
        if scene.luck.strikes("tablet offline"):
            scene.clock.later(scene.rng.randint(0, 100), self._lose_signal)

    def look(self) -> Screen:
        if self.online:
            self._screen.refresh()
        return self._screen

    def send(self, report: Report, on_reply: OnReply | None = None) -> None:
        self.queue(report, as_commands(report, self._role, self._post))

    def queue(self, report: Report, commands: list[Json]) -> None:
        scene = self._scene
        report.dated = scene.clock.instant()
        at = moment(report.dated + self._fast_by).isoformat()
        commands = [{"id": scene.server.new_id(), "at": at, **each} for each in commands]
        report.ids = [command["id"] for command in commands]
        self._unsent.append((report, commands))
        if self.online:
            self._flush()
        else:
            scene.touched.update(subjects_of(report))
            scene.story.add(self._name, f"taps {report}, offline", subjects_of(report))

    def _lose_signal(self) -> None:
        self.online = False
        self._scene.clock.later(self._scene.rng.randint(20, 180), self._find_signal)

    def _find_signal(self) -> None:
        self.online = True
        self._flush()

    def _flush(self) -> None:
        scene, unsent, self._unsent = self._scene, self._unsent, []
        if not unsent:
            return
        batch = {"commands": [command for _, commands in unsent for command in commands]}
        for _ in range(1 + scene.luck.strikes("delivered twice")):
            now = {"Device-Time": moment(scene.clock.instant() + self._fast_by).isoformat()}
            path = f"{scene.incident}/batches"
            answers = scene.server.call(self._token, "POST", path, json=batch, headers=now)
        refused = {it["id"]: it["message"] for it in answers if it["outcome"] != "recorded"}
        for report, _ in unsent:
            report.delivered = scene.clock.minute
            held = report.delivered - (report.dated or 0) > 1
            line = (
                f"sends {report} of {moment(report.dated or 0):%H:%M}" if held else f"taps {report}"
            )
            why = "".join(f" -> refused: {refused[it]}" for it in report.ids if it in refused)
            scene.story.add(self._name, line + why, subjects_of(report))


class Phone:
    """SMS. A text has no time of its own, and may be lost or overtaken in either direction."""

    def __init__(self, scene: Scene, role: str, post: str, number: str) -> None:
        self._scene, self._role, self._post, self.number = scene, role, post, number
        self.on_notice: OnReply = lambda text: None

    def send(self, report: Report, on_reply: OnReply | None = None) -> None:
        self._carry(
            f'{self._post} texts "{as_text(report, self._role)}"',
            subjects_of(report),
            partial(self._hand_in, report, on_reply),
        )

    def hear(self, body: str) -> None:
        def read() -> None:
            self._scene.story.add(self._post, f'is told "{body}"')
            self.on_notice(body)

        self._carry(f'to {self._post}: "{body}"', [], read)

    def _carry(self, what: str, subjects: list[str], arrive: Callable[[], None]) -> None:
        scene = self._scene
        if scene.luck.strikes("text lost"):
            scene.mishap(f"lost: {what}", *subjects)
        elif scene.luck.strikes("text delayed"):
            scene.mishap(f"held up: {what}", *subjects)
            scene.clock.later(scene.rng.randint(2, 50), arrive)
        else:
            arrive()

    def _hand_in(self, report: Report, on_reply: OnReply | None) -> None:
        scene, body = self._scene, as_text(report, self._role)
        sid = f"SM{scene.server.new_id()}"
        report.dated = report.delivered = scene.clock.instant()
        for _ in range(1 + scene.luck.strikes("delivered twice")):
            reply = scene.server.text(sid, self.number, body)
        scene.story.add(self._post, f'texts "{body}" -> "{reply}"', subjects_of(report))
        # Someone who chose other words did not mean the command that is asked back.
        if "Reply Y" in reply and report.words is None:
            yes = replace(report, words="Y", dated=None, delivered=None)
            scene.reports.append(yes)
            self.send(yes, on_reply)
        elif on_reply:
            on_reply(reply)
