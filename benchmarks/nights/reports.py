"""What people mean to tell Gurney, what became of it, and its wording as commands and texts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]
_BED_WORDS = {"icu": "ICU", "medsurg": "MS", "nursing": "NURSING"}
_OUTCOMES = {"refused": "REFUSE", "missing": "MISSING", "died": "DIED", "discharged": "DISCHARGED"}


@dataclass(eq=False)
class Report:
    """One thing that was said, or that should have been."""

    kind: str
    tags: tuple[str, ...] = ()
    """The patients that it names."""
    vehicle: str | None = None
    site: str | None = None
    eta: int | None = None
    to: str | None = None
    """The state that a move gives."""
    counts: dict[str, int] = field(default_factory=dict)
    words: str | None = None
    """A text's wording, if it is not the usual one."""

    about: tuple[str, ...] = ()
    """The patients whom it truly concerns, named or not."""
    true: bool = True
    happened: float = 0
    """When the thing happened. A repeat or a mistaken version of a report shares it."""
    dated: float | None = None
    """The time that reaches the server: a device's own, or for a text its arrival."""
    delivered: float | None = None
    ids: list[str] = field(default_factory=list)

    @property
    def sound(self) -> bool:
        """It is true, and the server has it with the right time."""
        on_time = self.dated is not None and self.dated - self.happened < 1
        return self.true and on_time and self.delivered is not None

    @property
    def slipped(self) -> bool:
        return not self.sound or (self.delivered or 0) - self.happened >= 1

    def concerns(self, tags: set[str]) -> bool:
        return not tags.isdisjoint((*self.tags, *self.about))

    def __str__(self) -> str:
        parts = (self.kind, self.vehicle, *self.tags, self.to, self.site)
        counts = [f"{bed} {n}" for bed, n in self.counts.items()]
        return " ".join([*filter(None, parts), *counts, *([f"ETA {self.eta}"] if self.eta else [])])


def as_commands(report: Report, role: str, post: str) -> list[Json]:
    """`post` is the speaker's vehicle or facility."""
    own = {"vehicle" if role == "crew" else "site": post}
    vehicle, site = {"vehicle": report.vehicle}, {"site": report.site}
    bound, eta = {"destination": report.site}, {"eta_min": report.eta}
    bay = {"area": f"{report.site}-L1"}
    shapes: dict[str, tuple[str, Mapping[str, object]]] = {
        "stage": ("vehicle.stage", vehicle | own),
        "send": ("vehicle.send", vehicle | site | bay),
        "forward": ("vehicle.forward", vehicle | site | bay),
        "bay": ("vehicle.bay", vehicle | site | bay),
        "move": ("patient.move", site | {"to": report.to}),
        "meant": ("patient.edit", {"details": bound}),
        "load": ("patient.load", vehicle | own),
        "unload": ("patient.unload", vehicle | own),
        "depart": ("vehicle.depart", vehicle | bound | eta),
        "divert": ("vehicle.divert", vehicle | bound | eta),
        "eta": ("vehicle.eta", vehicle | eta),
        "arrive": ("vehicle.arrive", vehicle),
        "left": ("vehicle.arrive", vehicle),
        "receive": ("vehicle.receive", vehicle | site),
        "confirm": ("patient.confirm", site),
        "free": ("vehicle.free", vehicle),
        "broken": ("vehicle.out_of_service", vehicle),
        "beds": ("figures.report", site | {"form": "beds", "values": report.counts}),
        **{outcome: ("patient.outcome", own | {"outcome": outcome}) for outcome in _OUTCOMES},
    }
    kind, fields = shapes[report.kind]
    command = {"type": kind, **fields}
    return [command | {"tag": tag} for tag in report.tags] or [command]


def as_text(report: Report, role: str) -> str:
    tags = " ".join(report.tags)
    whose = "" if role == "crew" else report.vehicle
    eta = f"ETA {report.eta}" if report.eta else ""
    counts = " ".join(f"{_BED_WORDS[bed]} {n}" for bed, n in report.counts.items())
    usual = {
        "stage": f"STAGED {whose}",
        "load": f"LOAD {whose} {tags}",
        "unload": f"UNLOAD {whose} {tags}",
        "depart": f"{whose} DEP {report.site} {eta}",
        "divert": f"DIVERT {report.site} {eta}",
        "eta": eta,
        "arrive": "ARR",
        "left": f"UNLOAD {tags}",
        "receive": f"ARR {report.vehicle}",
        "confirm": f"ARR {tags}",
        "free": "FREE",
        "broken": "OOS",
        "beds": f"BEDS {counts}",
        **{outcome: f"{word} {tags}" for outcome, word in _OUTCOMES.items()},
    }
    return report.words or " ".join(usual[report.kind].split())
