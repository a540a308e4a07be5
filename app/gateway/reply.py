"""Building the answer to a text. It carries tags and codes, never who a patient is."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from app.gateway.gsm import to_gsm

LONGEST = 459  # three segments
REPLY = "reply"  # how the outbox tells a reply from a notice
Outcome = Literal["done", "part", "not_done", "ignored", "stranger"]


@dataclass
class Reply:
    parts: list[str] = field(default_factory=list)
    recorded: bool = False
    failed: bool = False
    question: str = ""

    def done(self, text: str) -> None:
        self.recorded = True
        self.tell(text)

    def not_done(self, text: str) -> None:
        self.failed = True
        self.tell(text)

    def ask(self, question: str) -> None:
        """It ends the reply, with no full stop, and is never cut off."""
        self.failed, self.question = True, question

    def tell(self, text: str) -> None:
        if (sentence := text.rstrip(".") + ".") not in self.parts:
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
        said = f"{verdict} {' '.join(self.parts)}".strip()
        return marked(said, drill=drill, ending=self.question)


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
