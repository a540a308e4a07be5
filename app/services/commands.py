"""Commands from a device: checking their shape, and correcting the device's clock."""

from collections.abc import Callable
from copy import copy
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from app.domain.audiences import Actor
from app.domain.commands import COMMAND
from app.domain.errors import Invalid, NotFound, validated
from app.services.core import Gurney
from app.services.record import Answer, Record
from app.store.counters import Clock
from app.store.tables import EPOCH, TICK

# A request that seems up to this much slower than the best so far was slow; beyond it, the
# device's clock has been changed.
SLOWEST_REQUEST = timedelta(seconds=60)
# The most commands in one transaction. Whoever is waiting for the writer goes before the next.
SLICE = 25
# Texts caused by part of a batch wait this long, since the rest of it may overtake them.
TEXTS_WAIT = timedelta(seconds=10)

Correction = Callable[[datetime], datetime]


def submit(
    gurney: Gurney, actor: Actor, commands: list[Any], device_time: datetime | None = None
) -> list[Answer]:
    """Answer each command in order. One that is refused does not hold up the rest."""
    # Taken before the wait for the writer, which is no part of the device's error.
    offset = gurney.clock() - device_time if device_time else None

    answers: list[Answer] = []
    before: Clock | None = None

    def job(record: Record) -> list[Answer]:
        nonlocal before
        rest = commands[len(answers) :]
        if offset is None or not actor.device:
            given = _submit_slice(record, actor, rest, None)
        else:
            known = record.counters.clock(actor.device)
            before = before if answers else copy(known)
            clock = _measured(known, offset)
            given = _submit_slice(
                record, actor, rest, partial(_corrected, clock, before, record.now)
            )
            record.counters.keep_clock(actor.device, clock)
        if len(given) < len(rest):
            record.hold_texts(TEXTS_WAIT)
        return given

    answers += gurney.write(actor.incident, job)
    while len(answers) < len(commands):
        answers += gurney.write(actor.incident, job)
    return answers


def _submit_slice(
    record: Record, actor: Actor, commands: list[Any], correct: Correction | None
) -> list[Answer]:
    answers: list[Answer] = []
    for raw in commands[:SLICE]:
        answer = _submit_one(record, actor, raw, correct)
        # What a sender may see is settled at the commit. So a command that finds nothing is put
        # first in the next slice, and its answer does not depend on where the batch was cut.
        if answer.status == NotFound.status and any(each.seq for each in answers):
            break
        answers.append(answer)
    return answers


def _submit_one(record: Record, actor: Actor, raw: Any, correct: Correction | None) -> Answer:
    try:
        command = validated(COMMAND, raw)
    except Invalid as problem:
        claimed = raw.get("id") if isinstance(raw, dict) else None
        usable = isinstance(claimed, str) and claimed.isascii()
        return Answer.refusing(claimed if usable else None, problem)
    # A repeat keeps the time it was given, so the reports after it must still follow that.
    if correct and command.at and not record.journal.receipt(command.id):
        return record.submit(actor, command, correct(command.at))
    return record.submit(actor, command)


def _measured(clock: Clock | None, measured: timedelta) -> Clock:
    """A measured offset is the true one plus the request's time on the way, so keep the least."""
    if clock is None:
        return Clock(measured // TICK)
    if not timedelta(0) <= measured - clock.offset_us * TICK <= SLOWEST_REQUEST:
        clock.offset_us = measured // TICK
    return clock


def _corrected(clock: Clock, before: Clock | None, now: datetime, claimed: datetime) -> datetime:
    at = max(claimed + clock.offset_us * TICK, EPOCH)
    if before and (last := before.last_corrected):
        # A phone often sets its clock on finding a signal, so what waited is by the old one.
        earlier = claimed + before.offset_us * TICK
        if last <= earlier <= now and not last - SLOWEST_REQUEST <= at <= now + SLOWEST_REQUEST:
            at = earlier
    # A better estimate of the offset must not swap two of the device's own reports.
    last_claimed, last_corrected = clock.last_claimed, clock.last_corrected
    if last_claimed and last_corrected and claimed >= last_claimed:
        at = max(at, last_corrected + TICK)
    clock.last_claimed, clock.last_corrected = claimed, at
    return at
