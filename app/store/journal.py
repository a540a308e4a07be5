"""The journal, which only grows, and the receipts that make sending twice safe."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from sqlalchemy import Row, bindparam, exists, or_, select
from sqlalchemy.orm import aliased

from app.domain.commands import COMMAND, Undo, stored_form
from app.domain.entry import Entry, Source
from app.store.shelf import INCIDENT, Shelf
from app.store.tables import JournalRow, ReceiptRow

_undo = aliased(JournalRow)
_UNDONE = exists().where(_undo.incident == INCIDENT, _undo.undoes == JournalRow.command_id)
_ENTRIES = select(JournalRow.__table__, _UNDONE.label("undone")).where(
    JournalRow.incident == INCIDENT
)
_BY_SEQ = _ENTRIES.where(JournalRow.seq.in_(bindparam("seqs", expanding=True)))
_BY_ID = _ENTRIES.where(JournalRow.command_id == bindparam("id"))
_RECEIPT = select(ReceiptRow.digest, ReceiptRow.answer).where(
    ReceiptRow.incident == INCIDENT, ReceiptRow.command_id == bindparam("id")
)


class Journal(Shelf):
    def append(self, entry: Entry) -> None:
        command = entry.command
        row = {
            "seq": entry.seq,
            "command_id": command.id,
            "command": stored_form(command),
            "undoes": command.target if isinstance(command, Undo) else None,
            "device": entry.device,
            "happened_at": entry.at,
            "recorded_at": entry.recorded_at,
            **entry.by.model_dump(),
        }
        self._insert(JournalRow, [row])

    def find(self, command_id: str) -> Entry | None:
        row = self._run(_BY_ID, id=command_id).first()
        return _entry(row) if row else None

    def numbered(self, seqs: Collection[int]) -> list[Entry]:
        return [_entry(row) for row in self._run(_BY_SEQ, seqs=list(seqs))] if seqs else []

    def everything(self) -> list[Entry]:
        return [_entry(row) for row in self._run(_ENTRIES.order_by(JournalRow.seq))]

    def latest(
        self, limit: int | None, before: int | None = None, **columns: str | None
    ) -> list[Entry]:
        """Newest first, of the entries whose columns have these values."""
        wanted = _ENTRIES.where(*(getattr(JournalRow, name) == v for name, v in columns.items()))
        if before is not None:
            wanted = wanted.where(JournalRow.seq < before)
        newest = wanted.order_by(JournalRow.seq.desc()).limit(limit)
        return [_entry(row) for row in self._run(newest)]

    def starting(self, prefix: str) -> list[Entry]:
        """The entries whose command ids start like this, oldest first."""
        wanted = _ENTRIES.where(JournalRow.command_id.startswith(prefix, autoescape=True))
        return [_entry(row) for row in self._run(wanted.order_by(JournalRow.seq))]

    def of_types(self, types: Collection[str], after: int, but_ids: str) -> list[Entry]:
        """The later entries of these types, other than those whose ids start like `but_ids`."""
        typed = or_(*(JournalRow.command.contains(f'"type":"{each}"') for each in types))
        wanted = _ENTRIES.where(
            JournalRow.seq > after, ~JournalRow.command_id.startswith(but_ids), typed
        )
        return [_entry(row) for row in self._run(wanted)]

    def mentions(self, fragment: str, after: int) -> bool:
        """Whether the JSON of any later entry that stands holds this."""
        holding = JournalRow.command.contains(fragment, autoescape=True)
        found = _ENTRIES.where(JournalRow.seq > after, holding, ~_UNDONE).limit(1)
        return self._run(found).first() is not None

    def taken_back(
        self, place: str, fragment: str, since: datetime, *, by_others: bool = False
    ) -> list[Entry]:
        """The entries whose JSON holds this, and that a place, or any other, has since undone."""
        whose = _undo.place.is_distinct_from(place) if by_others else _undo.place == place
        undoings = select(_undo.undoes).where(
            _undo.incident == INCIDENT, whose, _undo.happened_at > since
        )
        holding = JournalRow.command.contains(fragment, autoescape=True)
        wanted = _ENTRIES.where(JournalRow.command_id.in_(undoings), holding)
        return [_entry(row) for row in self._run(wanted)]

    def receipt(self, command_id: str) -> tuple[str, str] | None:
        return next(iter(self._rows(_RECEIPT, id=command_id)), None)

    def keep_receipt(self, command_id: str, digest: str, answer: str) -> None:
        self._insert(ReceiptRow, [{"command_id": command_id, "digest": digest, "answer": answer}])


def _entry(row: Row[*tuple[Any, ...]]) -> Entry:
    return Entry(
        command=COMMAND.validate_json(row.command),
        by=Source(name=row.name, role=row.role, channel=row.channel, place=row.place),
        at=row.happened_at,
        seq=row.seq,
        recorded_at=row.recorded_at,
        device=row.device,
        undone=row.undone,
    )
