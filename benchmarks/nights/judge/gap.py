"""A difference between the record and the truth, and Gurney's documented alert times."""

from dataclasses import dataclass

from benchmarks.nights.reports import Report

OVERDUE, NO_ETA, CONFIRM, ABOARD = 10, 60, 15, 30
IN_BUILDING = {"unit": 90, "holding": 120, "loading": 60}
SOON = 5
"""The minutes allowed when no report is awaited, and so no timer applies."""


@dataclass(frozen=True)
class Gap:
    kind: str
    subject: str
    """A tag, or a facility's beds."""
    text: str
    names: tuple[str, ...]
    """An open alert that names any of these has told someone."""
    due: float | None = None
    """When a timer should run out. With none, an alert is due `SOON`."""
    unseen: Report | None = None
    """The slip behind it, if that left no sign."""
    cast: tuple[str, ...] = ()
    """Who else its story is about."""
