"""The stored record, in the shape that forms ask for it."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

from sqlalchemy import select

from app.config import Config
from app.domain.alerts import Alert
from app.domain.audiences import COMMAND
from app.domain.entry import Entry, Source
from app.domain.rules import EDITION
from app.domain.state import Beds, Patient, Transfer
from app.forms.archive import Line, RadioLine, S
from app.services import claims
from app.services.devices import described
from app.services.projections import beds_at
from app.services.reading import Reader
from app.store.tables import DeviceRow, FeedRow, IncidentRow, JournalRow, MessageRow

_AT_A_TIME = 1000


class StoredRecord:
    def __init__(self, reader: Reader, config: Config, audience: str = COMMAND) -> None:
        self._reader, self._config = reader, config
        self._seen = claims.screen_for(reader, audience)
        self._loaded: dict[str, list[Any]] = {}

    @cached_property
    def as_closed(self) -> bool:
        return self._reader.session.get_one(IncidentRow, self._reader.incident).rules < EDITION

    def every(self, kind: type[S]) -> list[S]:
        if kind.noun not in self._loaded:
            found = self._reader.subjects.every(kind)
            seen = (self._seen(it) if isinstance(it, Patient) else it for it in found)
            self._loaded[kind.noun] = [it for it in seen if it]
        return self._loaded[kind.noun]

    def patient(self, tag: str) -> Patient | None:
        found = self._reader.subjects.patient(tag)
        return found and self._seen(found)

    def beds(self, site: str) -> tuple[Beds, list[Transfer]]:
        return beds_at(self._reader, site)

    def states(self, ref: str) -> list[str]:
        return [step.state for step in self._reader.timeline.steps(ref) if step.state]

    def entries(self, post: Source | None, without: Collection[str]) -> Iterator[Entry]:
        reader = self._reader
        wanted = select(JournalRow.seq).where(JournalRow.incident == reader.incident)
        if post:
            wanted = wanted.where(JournalRow.role == post.role, JournalRow.place == post.place)
        # Most of a journal is unwanted, and parsing it would take far longer than this sifting.
        # Typed text cannot match, because JSON escapes its quotation marks.
        marks = (f'"type":"{kind}"' for kind in without)
        wanted = wanted.where(*(~JournalRow.command.contains(it, autoescape=True) for it in marks))
        seqs = reader.session.scalars(wanted).all()
        for start in range(0, len(seqs), _AT_A_TIME):
            yield from reader.journal.numbered(seqs[start : start + _AT_A_TIME])

    def alerts(self, audience: str) -> list[Alert]:
        shown = select(FeedRow.body).where(
            FeedRow.incident == self._reader.incident,
            FeedRow.audience == audience,
            FeedRow.kind == "alert",
        )
        return [Alert.model_validate_json(it) for it in self._reader.session.scalars(shown) if it]

    def radio_log(self) -> list[RadioLine]:
        heard = select(MessageRow).where(
            MessageRow.incident == self._reader.incident, MessageRow.medium == "radio"
        )
        return [
            RadioLine(
                it.sent_at,
                it.via == "voice",
                it.sender,
                it.body,
                it.reply or "",
                it.handled_by or "",
            )
            for it in self._reader.session.scalars(
                heard.order_by(MessageRow.sent_at, MessageRow.stored_ns)
            )
        ]

    def lines(self) -> list[Line]:
        session, incident = self._reader.session, self._reader.incident
        enrolled = select(DeviceRow).where(
            DeviceRow.incident == incident, DeviceRow.revoked_at.is_(None)
        )
        return [
            Line(row.address, row.medium, described(session, row).as_actor(incident).source)
            for row in session.scalars(enrolled.order_by(DeviceRow.address))
            if row.address and row.medium
        ]

    def own_lines(self) -> dict[str, str]:
        callsign = self._config.radio_callsign
        return dict.fromkeys(self._config.text_numbers, "sms") | (
            {callsign: "radio"} if callsign else {}
        )
