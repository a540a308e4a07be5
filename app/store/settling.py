"""The state and its past, for a transaction that puts off applying some of its entries.

Each read first calls `settle`, which applies them, so no reader can tell that they were put off.
"""

from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import CursorResult, Executable
from sqlalchemy.orm import Session

from app.domain.state import Facility, Incident, Subject
from app.store.shelf import Shelf
from app.store.subjects import Subjects
from app.store.timeline import Timeline

# Only decisions change these, and a decision is never put off. Every command's checks read them.
_DECIDED = (f"{Incident.noun}/", f"{Facility.noun}/")


class _Settling(Shelf):
    def __init__(self, session: Session, incident: str, settle: Callable[[], None]) -> None:
        super().__init__(session, incident)
        self._settle, self._as_stored = settle, Subjects(session, incident)

    def _run(self, statement: Executable, **values: Any) -> CursorResult[*tuple[Any, ...]]:
        self._settle()
        return super()._run(statement, **values)

    def _rows(self, statement: Executable, **values: Any) -> Sequence[Any]:
        self._settle()
        return super()._rows(statement, **values)


class SettlingSubjects(_Settling, Subjects):
    def at(self, ref: str) -> Subject | None:
        return self._as_stored.at(ref) if ref.startswith(_DECIDED) else super().at(ref)


class SettlingTimeline(_Settling, Timeline):
    pass
