"""What every subject of the record has: a key, its doubts, and what people did about its alerts."""

from datetime import datetime
from typing import ClassVar, Literal

from app.domain.fields import Shape

DoubtKind = Literal[
    "unregistered",
    "tag_reused",
    "two_vehicles",
    "two_places",
    "wrong_facility",
    "no_ride",
    "missing",
    "nobody_aboard",
    "not_as_meant",
    "disputed",
    "questioned",
    "other_incident",
    "refused",
    "death",
    "left_vehicle",
    "returned",
    "wrong_merge",
    "reread",
    "early",
    "crew_silent",
    "contradicted",
    "carried_on",
    "reloaded",
    "wrong_vehicle",
    "outsider",
    "diverted",
    "collected",
    "assumed",
    "two_courses",
    "parted",
    "broken_history",
    "listed_dead",
    "same_place",
    "other_door",
    "load_undone",
    "overruled",
    "too_ill",
    "sent_on",
    "two_kinds",
    "unread_tag",
    "miscounted",
    "twice_listed",
    "renamed",
    "unmended",
    "unsaved_needs",
    "which_door",
    "needs_rose",
    "one_word",
    "unknown_band",
    "uncounted",
]


class Doubt(Shape):
    """A contradiction or a surprise in the reports, kept until a later one explains it."""

    kind: DoubtKind
    cause: str
    """The id of the command that raised it."""
    at: datetime
    """When it becomes an alert."""
    before: str | None = None
    """What the record said until then: a vehicle, a facility or a status."""
    after: str | None = None
    tags: list[str] = []
    """On a vehicle, the patients whom it still concerns."""


class Subject(Shape):
    noun: ClassVar[str]

    key: str
    doubts: list[Doubt] = []
    taken: dict[str, str] = {}
    """Who is dealing with which of this subject's alerts."""
    resolved: list[str] = []
    resolved_at: dict[str, datetime] = {}

    @property
    def ref(self) -> str:
        return f"{self.noun}/{self.key}"

    @property
    def place(self) -> str | None:
        """What it is looked up by, besides its key."""
        return None

    def doubted(self, *kinds: DoubtKind) -> list[Doubt]:
        return [doubt for doubt in self.doubts if doubt.kind in kinds]

    def unresolved(self, *kinds: DoubtKind) -> list[Doubt]:
        """The doubts of these kinds that no person has closed either."""
        return [
            doubt
            for doubt in self.doubted(*kinds)
            if f"{self.ref}/{doubt.kind}/{doubt.cause}" not in self.resolved
        ]

    def explain(self, *kinds: DoubtKind) -> None:
        self.doubts = [doubt for doubt in self.doubts if doubt.kind not in kinds]
