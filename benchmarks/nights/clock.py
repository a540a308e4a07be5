"""The night's clock, which jumps from one thing that happens to the next."""

import heapq
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import count

START = datetime(2026, 3, 2, 20, 0, tzinfo=UTC)
Process = Iterator[int]
"""Something that takes time. It yields the minutes until its next step."""


def moment(minute: float) -> datetime:
    return START + timedelta(minutes=minute)


class Clock:
    def __init__(self) -> None:
        self.minute = 0.0
        self._waiting: list[tuple[int, int, Process]] = []
        self._order = count()

    def __call__(self) -> datetime:
        return moment(self.minute)

    def instant(self) -> float:
        """The time, moved on a little so that the things done in one minute have an order."""
        self.minute += 0.002
        return self.minute

    def start(self, process: Process, after: int = 0) -> None:
        heapq.heappush(self._waiting, (int(self.minute) + after, next(self._order), process))

    def later(self, minutes: int, action: Callable[[], object]) -> None:
        def once() -> Process:
            action()
            yield from ()

        self.start(once(), minutes)

    @property
    def next_minute(self) -> int | None:
        return self._waiting[0][0] if self._waiting else None

    def run(self, minute: int) -> None:
        """Go to this minute, and do everything that falls in it."""
        self.minute = max(self.minute, minute)
        while self._waiting and self._waiting[0][0] <= minute:
            process = heapq.heappop(self._waiting)[2]
            if (wait := next(process, None)) is not None:
                self.start(process, wait)
