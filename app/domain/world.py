"""The subjects as they stood at one moment, fetched only as a rule asks for them."""

from collections.abc import Callable
from typing import TypeVar

from app.domain.state import Subject

S = TypeVar("S", bound=Subject)


class World:
    """Remembers what was looked at, because a late report must replay exactly those entries.

    That makes looking costly: a rule that read the incident or a facility on every report would
    tie all reports together, and one late report would replay them all.
    """

    def __init__(self, fetch: Callable[[str], Subject | None]) -> None:
        self._fetch = fetch
        self.touched: dict[str, Subject | None] = {}

    def at(self, ref: str) -> Subject | None:
        if ref not in self.touched:
            self.touched[ref] = self._fetch(ref)
        return self.touched[ref]

    def find(self, kind: type[S], key: str) -> S | None:
        found = self.at(f"{kind.noun}/{key}")
        return found if isinstance(found, kind) else None

    def seen(self, kind: type[S]) -> list[S]:
        return [each for each in self.touched.values() if isinstance(each, kind)]

    def add(self, subject: S) -> S:
        self.at(subject.ref)
        self.touched[subject.ref] = subject
        return subject
