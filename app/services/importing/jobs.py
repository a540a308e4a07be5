"""Carrying out a plan, or taking it back, a few commands at a time so that the field's reports
get their turn in between. One that is cut short is finished by importing the same file again."""

import secrets
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import Any, Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.domain import commands as c
from app.domain.audiences import Actor
from app.domain.entry import Entry
from app.domain.errors import NotFound, Refused, validated
from app.domain.fields import Shape
from app.imports import ImportKind
from app.services import devices
from app.services.core import Gurney
from app.services.importing.plan import Plan
from app.services.joining import phone_name
from app.services.record import Record
from app.store.journal import Journal
from app.store.tables import DeviceRow, ImportRow

CHUNK = 50
SILENT_TOO_LONG = timedelta(seconds=60)
Work = Iterator[int]
"""Does a chunk each time it is advanced, and gives how many commands are done."""


class Import(Shape):
    id: str
    kind: ImportKind
    by: str
    status: Literal["importing", "imported", "undoing", "undone", "interrupted"]
    total: int
    done: int
    passed_over: int
    """Changes that someone else's work stood in the way of."""
    started_at: datetime


def _described(row: ImportRow, now: datetime) -> Import:
    described = Import.model_validate(row, from_attributes=True)
    if row.status in ("importing", "undoing") and now - row.alive_at > SILENT_TOO_LONG:
        described.status = "interrupted"
    return described


def _imports(session: Session, incident: str, now: datetime) -> list[Import]:
    newest = select(ImportRow).where(ImportRow.incident == incident)
    return [
        _described(row, now)
        for row in session.scalars(newest.order_by(ImportRow.started_at.desc()))
    ]


def every_import(gurney: Gurney, incident: str) -> list[Import]:
    with gurney.db.read() as session:
        return _imports(session, incident, gurney.clock())


def _check_ready(record: Record, known: int | None = None) -> None:
    """A plan holds only against the record it was made from, so imports take turns."""
    imports = _imports(record.session, record.incident, record.now)
    busy = any(each.status in ("importing", "undoing") for each in imports)
    if busy or known not in (None, sum(each.done for each in imports)):
        raise Refused("Another import is under way. Try again when it has finished.")
    if record.subjects.this_incident().closed_at:
        raise Refused("This incident is closed. Reopen it first.")


def start(gurney: Gurney, actor: Actor, planner: Callable[[], Plan]) -> tuple[Import, Plan, Work]:
    known = sum(each.done for each in every_import(gurney, actor.incident))
    plan, job = planner(), f"import-{secrets.token_hex(4)}"
    importer = Actor(actor.incident, actor.name, "command", "import", device=actor.device)
    own_tags = {command.get("tag") for command in plan.commands}

    def begin(record: Record) -> Import:
        _check_ready(record, known)
        times = {"started_at": record.now, "alive_at": record.now}
        row = ImportRow(id=job, incident=record.incident, kind=plan.kind, by=actor.name, **times)
        row.status, row.total, row.done, row.passed_over = "importing", len(plan.commands), 0, 0
        record.session.add(row)
        return _described(row, record.now)

    def submit(record: Record, number: int) -> bool:
        command: dict[str, Any] = {**plan.commands[number], "id": f"{job}.{number}"}
        while command["type"] == "patient.register" and command["tag"] is None:
            (fresh,) = record.issue_tags(1)
            command["tag"] = None if fresh in own_tags else fresh
        return record.submit(importer, validated(c.COMMAND, command)).outcome == "recorded"

    def finish(record: Record) -> None:
        for number, post in plan.phones.items():
            now = devices.by_address(record.session, "sms", number, record.incident)
            if not now or any(
                getattr(now, k) != v for k, v in {**post, "incident": record.incident}.items()
            ):
                columns = {
                    "incident": record.incident,
                    "name": phone_name(number),
                    "code": job,
                    **post,
                }
                devices.add_phone(record.session, record.now, number, **columns)

    started = gurney.write(actor.incident, begin)
    return started, plan, _work(gurney, actor, job, len(plan.commands), submit, finish, "imported")


def take_back(gurney: Gurney, actor: Actor, job: str) -> Work:
    with gurney.db.read() as session:
        standing = [e for e in Journal(session, actor.incident).starting(f"{job}.") if not e.undone]
    standing.reverse()

    def begin(record: Record) -> None:
        row = record.session.get(ImportRow, job)
        if row is None or row.incident != record.incident:
            raise NotFound("There is no such import.")
        _check_ready(record)
        row.status, row.total, row.done, row.passed_over = "undoing", len(standing), 0, 0
        row.alive_at = record.now
        devices.revoke_where(record.session, record.now, DeviceRow.code == job)

    def submit(record: Record, number: int) -> bool:
        entry = standing[number]
        undo = c.Undo(id=f"undo-{secrets.token_hex(8)}", target=entry.command.id)
        return not _built_upon(record, entry) and record.submit(actor, undo).outcome == "recorded"

    gurney.write(actor.incident, begin)
    return _work(gurney, actor, job, len(standing), submit, lambda record: None, "undone")


def _built_upon(record: Record, entry: Entry) -> bool:
    """A patient who has moved since must not lose their name, nor a vehicle at work its kind."""
    match entry.command:
        case c.RegisterPatient(tag=tag):
            ref = f"patient/{tag}"
        case c.AddVehicle(vehicle=vehicle):
            ref = f"vehicle/{vehicle}"
        case _:
            return False
    later = [step.seq for step in record.timeline.steps(ref) if step.seq > entry.seq]
    return any(not each.undone for each in record.journal.numbered(later))


def _work(
    gurney: Gurney,
    actor: Actor,
    job: str,
    total: int,
    submit: Callable[[Record, int], bool],
    finish: Callable[[Record], None],
    outcome: str,
) -> Work:
    def chunk(record: Record) -> int:
        row = record.session.get_one(ImportRow, job)
        numbers = range(row.done, min(row.done + CHUNK, total))
        row.passed_over += sum(not submit(record, number) for number in numbers)
        row.done, row.alive_at = numbers.stop, record.now
        if row.done == total:
            finish(record)
            row.status = outcome
        return row.done

    done = -1
    while done < total:
        yield (done := gurney.write(actor.incident, chunk))
