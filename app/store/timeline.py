"""Fitting an entry into the past without replaying the whole journal.

Each entry leaves a *step* for every subject it touched: that subject's state just afterwards. To
fit in an entry, a subject is wound back to its last step before it at the moment a rule first
looks at it. The entries whose steps that removes are applied again in order, and may wind back
further subjects. An entry that is on time winds nothing back; a late one replays only what it
could have affected. Undo is the same walk, with the entry left out. Several entries can be fitted
in with one walk, which costs little more than the earliest of them alone.
"""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import bindparam, delete, func, select, update
from sqlalchemy.orm import Session

from app.domain.entry import Entry
from app.domain.rules import apply
from app.domain.state import Subject, revive
from app.domain.world import World
from app.store.journal import Journal
from app.store.shelf import INCIDENT, Shelf
from app.store.tables import EPOCH, Instant, StepRow

_OF_SUBJECT = (StepRow.incident == INCIDENT, StepRow.ref == bindparam("subject"))
_STEPS = select(StepRow.happened_at, StepRow.command_id, StepRow.seq, StepRow.state).where(
    *_OF_SUBJECT
)
_LAST_BEFORE = (
    select(func.max(StepRow.happened_at))
    .where(*_OF_SUBJECT, StepRow.happened_at < bindparam("at"))
    .correlate(None)
    .scalar_subquery()
)
_STEPS_AROUND = _STEPS.where(
    StepRow.happened_at >= func.coalesce(_LAST_BEFORE, bindparam("start", EPOCH, Instant))
)
_ONE_STEP = (
    *_OF_SUBJECT,
    StepRow.happened_at == bindparam("at"),
    StepRow.command_id == bindparam("id"),
)
_FORGET = delete(StepRow).where(*_ONE_STEP)
_REWRITE = update(StepRow).where(*_ONE_STEP).values(state=bindparam("json"))
_TOUCHED = select(StepRow.ref).where(StepRow.incident == INCIDENT, StepRow.seq == bindparam("n"))


@dataclass(frozen=True, order=True)
class Step:
    at: datetime
    command_id: str
    seq: int
    state: str | None


class Timeline(Shelf):
    def __init__(self, session: Session, incident: str) -> None:
        super().__init__(session, incident)
        self._session = session

    def steps(self, ref: str) -> list[Step]:
        return sorted(Step(*row) for row in self._rows(_STEPS, subject=ref))

    def patients_touched(self, seq: int) -> list[str]:
        refs = (ref for (ref,) in self._rows(_TOUCHED, n=seq))
        return sorted(ref.removeprefix("patient/") for ref in refs if ref.startswith("patient/"))

    def fit_in(self, *entries: Entry) -> dict[str, Subject | None]:
        """Apply entries at their times, and return the present state of what they touched and of
        whatever else changed. Of two with the same number, the last given counts."""
        return _Walk(self._session, self.incident, entries).run()


@dataclass
class _Track:
    """One subject during a walk."""

    subject: Subject | None
    state: str | None
    """The JSON of `subject` after the last entry applied."""
    later: dict[int, str | None]
    """Its stored steps from where it was wound back to, by entry number."""
    was: str | None
    """Its present state when the walk began."""


class _Walk(Shelf):
    """One pass, in order of time, over some entries and those that they displace."""

    def __init__(self, session: Session, incident: str, entries: Iterable[Entry]) -> None:
        super().__init__(session, incident)
        self._journal = Journal(session, incident)
        self._given = {entry.seq: entry for entry in entries}
        self._queued = set(self._given)
        self._waiting = sorted((entry.order, entry) for entry in self._given.values())
        self._tracks: dict[str, _Track] = {}

    def run(self) -> dict[str, Subject | None]:
        touched: set[str] = set()
        while self._waiting:
            _, entry = heapq.heappop(self._waiting)
            refs = self._apply(entry)
            if entry.seq in self._given:
                touched |= refs
        return {
            ref: track.subject
            for ref, track in self._tracks.items()
            if ref in touched or track.state != track.was
        }

    def _apply(self, entry: Entry) -> set[str]:
        """Bring an entry's steps up to date, and return the subjects that had or have one."""
        before = {ref for (ref,) in self._rows(_TOUCHED, n=entry.seq)}
        if entry.undone:
            # It keeps its steps, so that a history can show it crossed out.
            after = before or self._would_touch(entry)
        else:
            world = World(lambda ref: self._track(ref, entry).subject)
            apply(world, entry)
            for ref, subject in world.touched.items():
                track = self._tracks[ref]
                track.subject, track.state = subject, subject.model_dump_json() if subject else None
            after = set(world.touched)
        at, command_id = entry.order
        # What it touched last time must lose that effect, even if it is not touched now.
        for ref in sorted(before | after):
            track = self._track(ref, entry)
            if ref not in after:
                self._rows(_FORGET, subject=ref, at=at, id=command_id)
            elif ref not in before:
                where = {"happened_at": at, "command_id": command_id, "seq": entry.seq}
                self._insert(StepRow, [{"ref": ref, "state": track.state, **where}])
            elif track.state != track.later[entry.seq]:
                self._rows(_REWRITE, subject=ref, at=at, id=command_id, json=track.state)
        return before | after

    def _would_touch(self, entry: Entry) -> set[str]:
        """Try, on copies, an entry that was undone before it ever had steps."""
        world = World(lambda ref: _revived(ref, self._track(ref, entry).state))
        apply(world, entry)
        return set(world.touched)

    def _track(self, ref: str, entry: Entry) -> _Track:
        """At the first look, wind the subject back, and queue the entries that touched it since."""
        if ref not in self._tracks:
            state, was, later = None, None, {}
            for at, command_id, seq, was in sorted(
                self._rows(_STEPS_AROUND, subject=ref, at=entry.at)
            ):
                if (at, command_id) < entry.order:
                    state = was
                else:
                    later[seq] = was
            self._tracks[ref] = _Track(_revived(ref, state), state, later, was)
            for displaced in self._journal.numbered(later.keys() - self._queued):
                self._queued.add(displaced.seq)
                heapq.heappush(self._waiting, (displaced.order, displaced))
        return self._tracks[ref]


def _revived(ref: str, state: str | None) -> Subject | None:
    return revive(ref, state) if state else None
