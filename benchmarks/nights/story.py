"""What happened in a night, line by line, and the part of it that concerns one finding."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from benchmarks.nights.clock import Clock, moment


@dataclass(frozen=True)
class Line:
    minute: float
    voice: str
    text: str
    about: frozenset[str]

    def __str__(self) -> str:
        return f"{moment(self.minute):%H:%M}  {self.voice:<10} {self.text}"


class Story:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.lines: list[Line] = []

    def add(self, voice: str, text: str, about: Iterable[str] = ()) -> None:
        """A line is about any tag in it, and whatever else is given."""
        subjects = frozenset((*about, *re.findall(r"\b\d{6}\b", text)))
        self.lines.append(Line(self._clock.minute, voice, text, subjects))

    def about(self, subjects: Iterable[str], until: float) -> list[Line]:
        wanted = set(subjects)
        return [line for line in self.lines if line.about & wanted and line.minute <= until]
