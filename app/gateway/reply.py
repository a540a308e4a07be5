"""Building the answer to a text. It carries tags and codes, never who a patient is."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from app.gateway.gsm import to_gsm

LONGEST = 459  # three segments
REPLY = "reply"  # how the outbox tells a reply from a notice
_LEFT_OUT = "MORE warnings did not fit: ask command."
_ABOUT_ONE = re.compile(r"CHECK ([0-9]{6}): (.*)")
Outcome = Literal["done", "part", "not_done", "ignored", "stranger"]


@dataclass
class Reply:
    parts: list[str] = field(default_factory=list)
    recorded: bool = False
    failed: bool = False
    question: str = ""
    failures: set[str] = field(default_factory=set)

    def done(self, text: str) -> None:
        self.recorded = True
        self.tell(text)

    def not_done(self, text: str) -> None:
        self.failed = True
        self.failures.add(_sentence(text))
        self.tell(text)

    def ask(self, question: str) -> None:
        """It ends the reply, with no full stop, and is never cut off."""
        self.failed, self.question = True, question

    def tell(self, text: str) -> None:
        if (sentence := _sentence(text)) not in self.parts:
            self.parts.append(sentence)

    @property
    def outcome(self) -> Outcome:
        if self.failed:
            return "part" if self.recorded else "not_done"
        return "done" if self.parts else "ignored"

    def text(self, *, drill: bool) -> str | None:
        verdicts = {(True, False): "OK", (True, True): "PART", (False, True): "NOT DONE"}
        verdict = verdicts.get((self.recorded, self.failed), "")
        if not (self.parts or self.question):
            return None
        room = LONGEST - len(marked(verdict, drill=drill, ending=self.question))
        said = f"{verdict} {' '.join(self.within(room))}".strip()
        return marked(said, drill=drill, ending=self.question)

    def within(self, room: int) -> list[str]:
        """As many sentences as fit. Warnings and failures are the last to go, and never in
        silence."""
        parts = _grouped(self.parts) if _length(self.parts) > room else self.parts
        if _length(parts) <= room:
            return parts
        vital = [it for it in parts if it.startswith("CHECK") or it in self.failures]
        kept: list[str] = []
        for part in dict.fromkeys([parts[0], *vital, *parts]):
            if not kept or _length([*kept, part, _LEFT_OUT]) <= room:
                kept.append(part)
        lost = any(part not in kept for part in vital)
        return sorted(kept, key=parts.index) + [_LEFT_OUT] * lost


def _sentence(text: str) -> str:
    return text.rstrip(".") + "."


def _length(parts: list[str]) -> int:
    return sum(len(to_gsm(part)) + 1 for part in parts)


def _grouped(parts: list[str]) -> list[str]:
    """The same warning about several patients, said once."""
    tags: dict[str, list[str]] = {}
    for part in parts:
        about = _ABOUT_ONE.fullmatch(part)
        tags.setdefault(about[2] if about else part, []).extend([about[1]] if about else [])
    return [f"CHECK {listed(some)}: {words}" if some else words for words, some in tags.items()]


def marked(text: str, *, drill: bool, ending: str = "") -> str:
    ending = to_gsm(f" {ending}".rstrip()[: LONGEST - 40] + (" DRILL" if drill else ""))
    text, room = to_gsm(text), LONGEST - len(ending)
    return (text if len(text) <= room else text[: room - 3].rsplit(" ", 1)[0] + "...") + ending


def listed(tags: Iterable[str], most: int = 8) -> str:
    found = list(tags)
    more = f" +{len(found) - most} more, {len(found)} in all" if len(found) > most else ""
    return " ".join(found[:most]) + more


def safely_quoted(unknown: str) -> str:
    """Something longer than a code may be a record number or a name, and is not sent back."""
    return unknown if re.fullmatch(r"[A-Z]{1,2}[0-9]{1,3}|[0-9]{1,3}", unknown) else "An entry"
