"""An incident's counters, and what is known of its devices' clocks."""

from dataclasses import dataclass, fields
from datetime import datetime

from sqlalchemy import bindparam, delete, insert, select, update

from app.domain.rules import EDITION
from app.store.shelf import INCIDENT, Shelf
from app.store.tables import ClockRow, IncidentRow


@dataclass
class Counts:
    stamp: datetime
    journal_seq: int
    feed_seq: int
    next_serial: int
    rules: int


@dataclass
class Clock:
    offset_us: int
    last_claimed: datetime | None = None
    last_corrected: datetime | None = None


_COUNTS = [getattr(IncidentRow, each.name) for each in fields(Counts)]
_READ = select(*_COUNTS).where(IncidentRow.id == INCIDENT)
_WRITE = (
    update(IncidentRow)
    .where(IncidentRow.id == INCIDENT)
    .values({c: bindparam(c.key, None, c.type) for c in _COUNTS})
)
_OF_DEVICE = ClockRow.device == bindparam("device")
_READ_CLOCK = select(*(getattr(ClockRow, each.name) for each in fields(Clock))).where(_OF_DEVICE)
_DROP_CLOCK = delete(ClockRow).where(_OF_DEVICE)


class Counters(Shelf):
    def counts(self) -> Counts | None:
        return next((Counts(*row) for row in self._rows(_READ)), None)

    def begin(self, now: datetime) -> Counts:
        self._connection.execute(
            insert(IncidentRow).values(id=self.incident, opened_at=now, stamp=now, rules=EDITION)
        )
        return Counts(*self._rows(_READ)[0])

    def keep(self, counts: Counts) -> None:
        self._rows(_WRITE, **vars(counts))

    def clock(self, device: str) -> Clock | None:
        return next((Clock(*row) for row in self._rows(_READ_CLOCK, device=device)), None)

    def keep_clock(self, device: str, clock: Clock) -> None:
        self._rows(_DROP_CLOCK, device=device)
        self._insert(ClockRow, [{"device": device, **vars(clock)}])
