"""One night, from its seed to its result."""

from dataclasses import dataclass
from random import Random

from benchmarks.nights import mishaps
from benchmarks.nights.channels import Phone
from benchmarks.nights.clock import Clock, moment
from benchmarks.nights.judge.gap import IN_BUILDING, SOON
from benchmarks.nights.judge.verdicts import Finding, Judge
from benchmarks.nights.luck import Luck
from benchmarks.nights.people.crew import Cast, Crew
from benchmarks.nights.people.receiver import Receiver
from benchmarks.nights.people.sender import Sender
from benchmarks.nights.scene import Scene, scenario
from benchmarks.nights.server import Screen, Server, fresh_server
from benchmarks.nights.story import Story
from benchmarks.nights.world import HOME, SPARE, make_world

LONGEST_TIMER = max(IN_BUILDING.values()) + 2 * SOON


@dataclass(frozen=True)
class Result:
    seed: int
    patients: int
    reports: int
    struck: list[str]
    slips: int
    """Reports that were false, repeated, late or never delivered."""
    unseen: int
    """The slips that made the record wrong and left no sign."""
    alerts: int
    false_alarms: list[Finding]
    failures: list[Finding]
    story: list[str]
    """The lines that concern each failure, or else the whole night."""


def run_night(seed: int, *, calm: bool = False) -> Result:
    clock = Clock()
    with fresh_server(clock) as server:
        scene, phones = _open(seed, calm, clock, server)
        judge = Judge(scene)
        _play(scene, phones, judge)
        failures = [*judge.verdicts.silent.values(), *(judge.false_alarms if calm else [])]
        for difference in server.verify():
            failures.append(Finding(clock.minute, "verify", difference.partition(": ")[2], ()))
    return Result(
        seed,
        patients=len(scene.world.patients),
        reports=len(scene.reports),
        struck=scene.luck.struck,
        slips=len({it.happened for it in scene.reports if it.slipped}),
        unseen=len({it.happened for it in judge.verdicts.unseen}),
        alerts=len(judge.alerts),
        false_alarms=judge.false_alarms,
        failures=failures,
        story=_told(scene.story, failures),
    )


def _open(seed: int, calm: bool, clock: Clock, server: Server) -> tuple[Scene, dict[str, Phone]]:
    rng = Random(seed)
    world = make_world(rng, roomy=calm)
    posts = [HOME, *world.receivers, *world.vehicles]
    numbers = {
        post: f"+120255501{n:02d}"
        for n, post in enumerate(posts)
        if rng.random() < (0.25 if post == HOME else 0.6)
    }
    incident = server.open_incident(scenario(world, numbers, own_tags=rng.random() < 0.3))
    board = Screen(server, incident, server.commander)
    board.refresh()
    printed = {row["details"]["mrn"]: tag for tag, row in board["patient"].items()}
    for patient in world.patients:
        patient.tag = printed[patient.mrn]
    scene = Scene(world, clock, Luck(seed, calm=calm), rng, Story(clock), server, incident, board)
    receivers = {
        code: Receiver(scene, it, numbers.get(code)) for code, it in world.receivers.items()
    }
    cast = Cast(Sender(scene, numbers.get(HOME)), receivers)
    for number, (callsign, vehicle) in enumerate(world.vehicles.items()):
        cast.crews[callsign] = crew = Crew(scene, vehicle, numbers.get(callsign), cast)
        if callsign != SPARE:
            clock.start(crew.shift(), 1 + 15 * number)
    mishaps.schedule(scene, cast)
    devices = [it.device for it in (cast.sender.loading, *receivers.values(), *cast.crews.values())]
    return scene, {it.number: it for it in devices if isinstance(it, Phone)}


def _play(scene: Scene, phones: dict[str, Phone], judge: Judge) -> None:
    """Until everyone has stopped, and then until every timer has run out."""
    clock, server = scene.clock, scene.server
    minute = busy = commits = 0
    while clock.next_minute is not None or minute < busy + LONGEST_TIMER:
        upcoming = clock.next_minute
        minute = minute + SOON if upcoming is None else min(upcoming, minute + SOON)
        busy = minute if minute == upcoming else busy
        clock.run(minute)
        server.tick()
        if server.commits != commits:
            for text in server.outgoing():
                phones[text.to].hear(text.body)
            commits = server.commits
        judge.look()
    judge.look(last=True)


def _told(story: Story, failures: list[Finding]) -> list[str]:
    lines = []
    for failure in failures:
        lines += [str(line) for line in story.about(failure.about, failure.minute)]
        lines += [f"{moment(failure.minute):%H:%M}  {'WRONG':<10} {failure.text}", ""]
    return lines or [str(line) for line in story.lines]
