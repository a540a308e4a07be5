"""The running service: its database, its clock, and whoever wants to hear of changes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import Protocol, TypeVar

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.config import Config
from app.domain.audiences import Actor
from app.domain.commands import Command
from app.domain.errors import NotFound, Unavailable
from app.services import rereading, strays
from app.services.notifying import Reach
from app.services.publishing import News
from app.services.record import Record
from app.services.scans import Scanner
from app.store.database import Database
from app.store.incidents import to_look_at
from app.store.rotation import Rotation
from app.store.tables import SubjectRow
from app.threads import Workers

T = TypeVar("T")
Clock = Callable[[], datetime]


def wall_clock() -> datetime:
    return datetime.now(UTC)


class Listener(Protocol):
    def changed(self, latest: News) -> None: ...

    def revoked(self, devices: list[str]) -> None: ...


@dataclass
class Gurney:
    config: Config
    db: Database
    clock: Clock = wall_clock
    listeners: list[Listener] = field(default_factory=list)
    media: set[str] = field(default_factory=set)
    """The kinds of text that some channel can send. Nothing is queued for any other."""
    slow_work: Workers = field(default_factory=lambda: Workers(2))
    scanner: Scanner = field(default_factory=Scanner)

    @classmethod
    def open(cls, config: Config, clock: Clock = wall_clock) -> "Gurney":
        db = Database(config)
        db.migrate(lambda connection: Rotation(config).before_migrating(connection, clock()))
        gurney = cls(config, db, clock)
        with db.read() as session:
            outdated = rereading.outdated_and_open(session)
        for incident in outdated:
            gurney.write(incident, Record.reread)
        return gurney

    def write(self, incident: str, job: Callable[[Record], T], *, create: bool = False) -> T:
        """Run `job` on an incident's record in one transaction. Devices hear after the commit."""

        elsewhere: list[tuple[Actor, Command]] = []

        def transaction(session: Session) -> tuple[T, News | None, set[str]]:
            record = Record(session, incident, self.clock(), create=create)
            reach = Reach(self.media, self.config.public_url)
            done = job(record), record.publish(reach), to_look_at(session)
            elsewhere.extend(strays.to_tell(record, record.changed))
            return done

        result, news, affected = self.db.write(transaction)
        if news:
            for listener in self.listeners:
                with suppress(Unavailable):  # it is saved, and sockets catch up by themselves
                    listener.changed(news)
        for other in sorted(affected):
            with suppress(Unavailable, NotFound):  # what is due stays due, for the next tick
                self.write(other, Record.look_at_clock)
        for actor, command in elsewhere:
            with suppress(Unavailable, NotFound):  # this incident still has an alert on the tag
                self.write(actor.incident, partial(Record.submit, actor=actor, command=command))
        return result

    def tick(self) -> None:
        """Open the alerts whose time has come."""
        with self.db.read() as session:
            due = select(SubjectRow.incident).where(SubjectRow.due_at <= self.clock()).distinct()
            incidents = session.scalars(due).all()
        for incident in incidents:
            self.write(incident, Record.look_at_clock)

    def cut_off(self, devices: list[str]) -> None:
        for listener in self.listeners:
            listener.revoked(devices)
