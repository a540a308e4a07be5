"""Emptying the outbox: most urgent first, at each channel's own rate, until it is known what
became of each text. Whatever did not get through to an enrolled phone becomes an alert."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.domain.audiences import Actor
from app.domain.commands import ResolveAlert, TextFailed
from app.domain.details import Failure
from app.domain.notices import Urgency
from app.domain.state import Vehicle
from app.gateway.channels.base import Channel, Fault, NotSent, Outgoing, Receipt
from app.gateway.gsm import segments
from app.gateway.lines import lines_of, real, still_open
from app.gateway.reply import REPLY, marked
from app.services.core import Gurney
from app.services.record import Record
from app.store.subjects import Subjects
from app.store.tables import DeviceRow, OptOutRow, OutboxRow

MOST_TRIES = 8
FIRST_RETRY = timedelta(seconds=5)
LONGEST_RETRY = timedelta(minutes=2)
# If the server stops while a channel has a text in hand, it is sent again after this long.
LEASE = timedelta(minutes=1)
# Radio keeps its queue in memory and always ends with a receipt, so silence means a restart.
RADIO_LEASE = timedelta(minutes=12)
OPTED_OUT = Fault("The number has opted out. Its owner can text START.", opted_out=True)


class Dispatch:
    def __init__(self, gurney: Gurney, channels: Sequence[Channel]) -> None:
        self._gurney, self._channels = gurney, channels
        self._free_at: dict[str, datetime] = {}

    def send_next(self, channel: Channel) -> None:
        now = self._gurney.clock()
        if now < self._free_at.get(channel.name, now):
            return
        due = (
            select(OutboxRow)
            .where(OutboxRow.status == "queued", OutboxRow.medium == channel.medium)
            .where(OutboxRow.due_at <= now, OutboxRow.stale_at > now)
            .order_by(OutboxRow.urgency, OutboxRow.created_at)
            .limit(50)
        )
        with self._gurney.db.read() as session:
            first = next((row for row in session.scalars(due) if self._route(row) is channel), None)
        text = first and self._change(first.id, lambda s, row: _claim(s, row, channel, now))
        if not text:
            return
        self._free_at[channel.name] = now + channel.gap * segments(text.body)
        try:
            channel.send(text)
        except NotSent as refusal:
            self.receipt(Receipt(text.id, "failed", refusal.fault))
        else:
            self.receipt(Receipt(text.id, "sent"))

    def _route(self, row: OutboxRow) -> Channel:
        """A healthy channel that has not just failed this text; a reply goes the way it came."""

        def rank(channel: Channel) -> tuple[bool, bool, bool]:
            return not channel.health().up, channel.name == row.avoid, channel.name != row.channel

        return min(
            (channel for channel in self._channels if channel.medium == row.medium), key=rank
        )

    def receipt(self, receipt: Receipt) -> None:
        """Receipts come twice, late and out of order. None undoes a better one."""
        text_id, _, attempt = receipt.id.partition("-")

        def apply(session: Session, row: OutboxRow) -> None:
            now = self._gurney.clock()
            if receipt.status == "delivered":
                row.status, row.reason = "delivered", None
            elif attempt != str(row.tries) or row.status not in ("sending", "sent"):
                return
            elif receipt.status == "sent":
                row.status, row.reason, row.due_at = "sent", None, now + RADIO_LEASE
            else:
                others = sum(channel.medium == row.medium for channel in self._channels) > 1
                _fail(session, row, receipt.fault or Fault("It was not delivered."), others, now)

        self._change(text_id, apply)

    def tidy(self) -> None:
        """Give up on what has gone stale, and try again what a restart left hanging."""
        now = self._gurney.clock()
        on_air = (OutboxRow.status == "sent") & (OutboxRow.medium == "radio")
        hanging = ((OutboxRow.status == "sending") | on_air) & (OutboxRow.due_at <= now)
        stale = (OutboxRow.status == "queued") & (OutboxRow.stale_at <= now)

        def apply(session: Session, row: OutboxRow) -> None:
            if row.status in ("queued", "sending", "sent"):
                row.status = "queued" if row.stale_at > now else "failed"
                row.reason = row.reason or "It could not be sent in time."

        with self._gurney.db.read() as session:
            found = session.scalars(select(OutboxRow.id).where(hanging | stale)).all()
        for text_id in found:
            self._change(text_id, apply)

    def _change(
        self, text_id: str, change: Callable[[Session, OutboxRow], Outgoing | None]
    ) -> Outgoing | None:
        """Change a text and, if that fails it, raise its alert in the same transaction."""
        with self._gurney.db.read() as session:
            known = session.get(OutboxRow, text_id)
        if known is None:
            return None
        if not (known.incident and known.device):
            return self._gurney.db.write(lambda s: change(s, s.get_one(OutboxRow, text_id)))

        def job(record: Record) -> Outgoing | None:
            row = record.session.get_one(OutboxRow, text_id)
            before, result = row.status, change(record.session, row)
            if row.status == "failed" != before:
                _raise_alert(record, row)
            elif (before, row.status) == ("failed", "delivered"):
                alert = f"undelivered/{row.device}/undelivered/text-{row.id}"
                late = ResolveAlert(id=f"late-{row.id}", alert=alert, note="Delivered after all.")
                record.submit(_gateway(record), late)
            return result

        return self._gurney.write(known.incident, job)


def _claim(session: Session, row: OutboxRow, channel: Channel, now: datetime) -> Outgoing | None:
    if row.status != "queued":
        return None
    device = session.get(DeviceRow, row.device) if row.device else None
    if device and device.revoked_at:
        row.status, row.reason = "dropped", "The number is no longer enrolled."
        return None
    if row.medium == "sms" and session.get(OptOutRow, row.address) is not None:
        row.status, row.reason = "failed", OPTED_OUT.reason
        return None
    row.status, row.channel, row.tries, row.due_at = (
        "sending",
        channel.name,
        row.tries + 1,
        now + LEASE,
    )
    return Outgoing(f"{row.id}-{row.tries}", row.address, as_sent(session, row), row.stale_at - now)


def as_sent(session: Session, row: OutboxRow) -> str:
    """A reply is complete. Anything else says who it is from, whether it is a drill and, to a
    number that is in several incidents, which one."""
    if row.incident is None or row.notice == REPLY:
        return row.body
    drill = Subjects(session, row.incident).this_incident().drill
    lines = lines_of(session, row.medium, row.address)
    own = next((line for line in lines if line.incident == row.incident and line.label), None)
    if own is None:
        return marked(f"Gurney: {row.body}", drill=drill)
    hint = " End any reply with the word" if drill and real(still_open(lines)) else ""
    return marked(f"Gurney: {own.label}: {row.body}{hint}", drill=drill)


def _fail(
    session: Session, row: OutboxRow, fault: Fault, other_channels: bool, now: datetime
) -> None:
    row.reason = OPTED_OUT.reason if fault.opted_out else fault.reason
    if fault.opted_out:
        session.merge(OptOutRow(address=row.address, since=now))
    fail_over = fault.channel_down and other_channels
    if not (fault.retry or fail_over) or row.tries >= MOST_TRIES:
        row.status = "failed"
        return
    at_once = fail_over and row.avoid is None
    row.status, row.avoid = "queued", row.channel if fault.channel_down else row.avoid
    row.due_at = now if at_once else now + min(FIRST_RETRY * 2 ** (row.tries - 1), LONGEST_RETRY)


def _raise_alert(record: Record, row: OutboxRow) -> None:
    device = record.session.get_one(DeviceRow, row.device)
    called = row.urgency == Urgency.CALL_FORWARD and record.subjects.find(Vehicle, row.place or "")
    failure = Failure(
        address=row.address,
        place=device.vehicle or device.site,
        text=row.body[:500],
        reason=(row.reason or "No reason was given.")[:500],
        staging=called.site if called else None,
    )
    record.submit(
        _gateway(record), TextFailed(id=f"text-{row.id}", device=device.id, failure=failure)
    )


def _gateway(record: Record) -> Actor:
    return Actor(record.incident, "Gateway", "command")
