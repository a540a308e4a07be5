"""The one way in. A tap, a scan, a text and an imported row all pass through `Record.submit`."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import event
from sqlalchemy.orm import Session

from app.domain.audiences import Actor
from app.domain.commands import (
    Command,
    EditPatient,
    LoadPatient,
    QuestionPatient,
    Report,
    ReportOutcome,
    Undo,
    stored_form,
)
from app.domain.entry import Entry
from app.domain.errors import Delivered, NotFound, Problem, Refused
from app.domain.fields import Shape
from app.domain.rules import EDITION
from app.domain.state import Patient, Subject
from app.services import aftermath, decisions, permissions, rereading, tagging
from app.services.notifying import Reach
from app.services.publishing import News, Publisher
from app.services.reading import Reader
from app.services.telling import with_news
from app.store.counters import Counters
from app.store.feed import Slot
from app.store.settling import SettlingSubjects, SettlingTimeline
from app.store.tables import TICK, OutboxRow


class Answer(Shape):
    id: str | None
    """The command's id."""
    outcome: Literal["recorded", "refused"]
    seq: int | None = None
    """Its number in the journal."""
    status: int = 200
    """The HTTP status it has when sent alone."""
    error: str | None = None
    message: str | None = None
    field: str | None = None

    @classmethod
    def refusing(cls, command_id: str | None, problem: Problem) -> "Answer":
        return cls(
            id=command_id,
            outcome="refused",
            status=problem.status,
            error=problem.code,
            message=problem.message,
            field=problem.field,
        )


class Record(Reader):
    """One incident, inside one write transaction.

    Reports, and undos of them, are journalled at once but applied when the state is next read
    through `subjects` or `timeline`. So a run of late ones costs one replay, not one each.
    """

    def __init__(self, session: Session, incident: str, now: datetime, *, create: bool) -> None:
        super().__init__(session, incident)
        self.now, self.counters = now, Counters(session, incident)
        counts = self.counters.counts() or (self.counters.begin(now) if create else None)
        if counts is None:
            raise NotFound("There is no such incident.")
        self._counts, self._counts_before = counts, replace(counts)
        self.subjects = SettlingSubjects(session, incident, self._settle)
        self.timeline = SettlingTimeline(session, incident, self._settle)
        self._unapplied: list[Entry] = []
        self._changed: dict[str, Subject | None] = {}
        self._recount: set[str] = set()
        self._extra: dict[str, dict[Slot, str]] = {}

    def submit(self, actor: Actor, command: Command, at: datetime | None = None) -> Answer:
        """Record a command or refuse it. `at` is its time after correcting the sender's clock."""
        try:
            permissions.check(actor, command)
            digest = _digest(command)
            if receipt := self.journal.receipt(command.id):
                if receipt[0] != digest:
                    raise Refused("This id was already used for a different command.", "id")
                return Answer.model_validate_json(receipt[1])
            decisions.check_open(self, command, at or command.at)
            permissions.check_reach(self._view_for(command), actor, command)
        except Problem as problem:
            if isinstance(problem, Delivered) and isinstance(command, Undo):
                for question in aftermath.of_refusal(self, command):
                    self._enter(actor, question, None)
            elif isinstance(problem, Refused) and isinstance(command, ReportOutcome):
                for question in aftermath.of_closing(self, actor, command):
                    self._enter(actor, question, question.at)
            return Answer.refusing(command.id, problem)
        try:
            decisions.check(self, actor, command)
        except Refused as refusal:
            answer = Answer.refusing(command.id, refusal)
            if isinstance(command, EditPatient):
                for question in aftermath.of_unsaved(self, command):
                    self._enter(actor, question, None)
        else:
            seq = self._enter(actor, with_news(self, actor, command), at or command.at)
            answer = Answer(id=command.id, outcome="recorded", seq=seq)
        self.journal.keep_receipt(command.id, digest, answer.model_dump_json())
        return answer

    def insist(self, actor: Actor, command: Command) -> None:
        """Submit a command that is part of a whole: a refusal abandons the transaction."""
        answer = self.submit(actor, command)
        if answer.outcome == "refused":
            raise Refused(answer.message or "Refused.", answer.field)

    def _enter(self, actor: Actor, command: Command, claimed: datetime | None) -> int:
        self.reread()
        counts = self._counts
        counts.journal_seq += 1
        counts.stamp = stamp = max(self.now, counts.stamp + TICK)
        # Nothing is reported from the future, so a decision follows all it was checked against.
        at = min(claimed, stamp) if claimed and isinstance(command, Report) else stamp
        entry = Entry(command, actor.source, at, counts.journal_seq, stamp, actor.device)
        target = self.journal.find(command.target) if isinstance(command, Undo) else None
        questions: list[Command] = []
        described = aftermath.before_undoing(self, entry, target) if target else None
        if target:
            asked_at = min(claimed or stamp, stamp)
            questions += aftermath.of_load(self._view_for(command), entry, target, asked_at)
        self.journal.append(entry)
        self._unapplied.append(replace(target, undone=True) if target else entry)
        if not isinstance((target or entry).command, Report):
            self._settle()
        seq = counts.journal_seq
        if target:
            questions += aftermath.of_bad_news(entry, target)
            questions += aftermath.of_course(self, entry, target)
            questions += aftermath.of_merge(self, entry, target)
            questions += aftermath.of_breakdown(entry, target)
        if described:
            questions += aftermath.of_needs(self, entry, described)
        questions += aftermath.of_slow_copy(self, entry)
        questions += aftermath.of_slow_departure(self, entry)
        questions += aftermath.of_naming(self, entry)
        for question in questions:
            self._enter(actor, question, question.at)
        return seq

    @property
    def latest(self) -> datetime:
        """Now, or the time of the latest entry if the server's clock is behind that."""
        return max(self.now, self._counts.stamp)

    @property
    def changed(self) -> Iterable[Subject | None]:
        self._settle()
        return self._changed.values()

    def reread(self) -> None:
        """Work the state out afresh, if earlier rules made it. See `rereading`."""
        if self._counts.rules >= EDITION:
            return
        self._counts.rules = EDITION
        before = self.subjects.every(Patient)
        self._unapplied = self.journal.everything()
        self._settle()
        self._recount |= self.subjects.reindex()
        upgrade = Actor(self.incident, rereading.BY, "command", "import")
        for command in rereading.misplaced(before, self.subjects.every(Patient)):
            self._enter(upgrade, command, None)

    def _settle(self) -> None:
        if not self._unapplied:
            return
        entries, self._unapplied = self._unapplied, []
        for ref, subject in self.timeline.fit_in(*entries).items():
            self._recount |= self.subjects.save(ref, subject)
            self._changed[ref] = subject

    def _view_for(self, command: Command) -> Reader:
        """What a command's reach is checked against. Whether a load may be undone turns on what a
        receiver said of that patient, so it does not wait for other patients' loads to go."""
        if not (self._unapplied and isinstance(command, Undo)):
            return self
        target = self.journal.find(command.target)
        if target is None or not isinstance(load := target.command, LoadPatient):
            return self
        only_others = all(
            isinstance(each.command, LoadPatient if each.undone else QuestionPatient)
            and load.tag not in each.command.tags
            for each in self._unapplied
        )
        return Reader(self.session, self.incident) if only_others else self

    def issue_tags(self, count: int) -> list[str]:
        """Tags that no patient has and that are never issued again."""
        self._settle()
        return tagging.issue(self, self._counts, count)

    def hold_texts(self, delay: timedelta) -> None:
        """The texts that this transaction goes on to queue are not sent until after a delay."""

        @event.listens_for(self.session, "transient_to_pending")
        def hold(session: Session, row: object) -> None:
            if isinstance(row, OutboxRow):
                row.due_at = self.now + delay

    def look_at_clock(self) -> None:
        self._changed |= {ref: self.subjects.at(ref) for ref in self.subjects.due(self.now)}

    def show(self, kind: str, key: str, row: Shape | None, audiences: Iterable[str]) -> None:
        """Put something on these screens that is no part of the record, or take it down."""
        body = row.model_dump_json() if row else None
        self._extra[f"{kind}/{key}"] = {Slot(a, kind, key): body for a in audiences if body}

    def publish(self, reach: Reach) -> News | None:
        """The last step of the transaction."""
        self._settle()
        changes = bool(self._changed or self._extra)
        self._counts.feed_seq += changes
        if self._counts != self._counts_before:
            self.counters.keep(self._counts)
        if not changes:
            return None
        # An alert dated by the latest stamp is open now, even if that stamp is ahead of the clock.
        publisher = Publisher(self, self._counts.feed_seq, self.latest, reach)
        return publisher.publish(self._changed, self._recount, self._extra)


def _digest(command: Command) -> str:
    content = json.dumps(json.loads(stored_form(command)), sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()
