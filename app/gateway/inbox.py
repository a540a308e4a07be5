"""What command sees of the gateway, and does about the texts that need a person."""

import re
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from app.domain.audiences import Actor
from app.domain.commands import TEXT_ROLES
from app.domain.errors import Refused
from app.domain.fields import Input, Shape, Words, folded
from app.domain.notices import RECEIVERS, Urgency
from app.domain.state import Patient
from app.gateway import packing
from app.gateway.console import in_inbox
from app.gateway.exchange import Exchange
from app.gateway.outbound import as_sent
from app.gateway.reply import Outcome
from app.services import devices
from app.services.core import Gurney
from app.services.devices import Device
from app.services.record import Record
from app.store import outbox
from app.store.tables import DeviceRow, MessageRow, OutboxRow

PAGE = 60
LASTS = timedelta(hours=1)


class ChannelHealth(Shape):
    name: str
    up: bool
    detail: str


class Summary(Shape):
    channels: list[ChannelHealth]
    inbox: int
    """How many texts need a person."""
    queued: int


class Message(Shape):
    id: str
    medium: Literal["sms", "radio"]
    via: str
    sender: str
    body: str
    sent_at: datetime
    outcome: Outcome | None
    reply: str | None
    needs_person: bool
    handled_by: str | None
    speaker: Device | None = None
    """Whom the sender is enrolled for now, in this incident."""


class Sent(Shape):
    id: str
    address: str
    place: str | None
    body: str
    status: Literal["queued", "sending", "sent", "delivered", "failed", "dropped"]
    channel: str | None
    reason: str | None
    created_at: datetime


class Writing(Input):
    text: Words
    anyway: bool = False
    """Send it although a word in it is also a patient's family name."""


class Broadcast(Writing):
    role: Literal["unit", "staging", "loading", "crew", "receiver"] | None = None
    """Everyone enrolled, if left out."""


def _here(incident: str) -> ColumnElement[bool]:
    return (MessageRow.incident == incident) | MessageRow.incident.is_(None)


def summary(gurney: Gurney, exchange: Exchange, incident: str) -> Summary:
    waiting = select(func.count()).where(_here(incident), MessageRow.needs_person)
    queued = select(func.count()).where(
        OutboxRow.incident == incident, OutboxRow.status == "queued"
    )
    health = [ChannelHealth(name=each.name, **vars(each.health())) for each in exchange.channels]
    with gurney.db.read() as session:
        counts = [session.scalar(query) or 0 for query in (waiting, queued)]
    return Summary(channels=health, inbox=counts[0], queued=counts[1])


def messages(
    gurney: Gurney, incident: str, which: Literal["inbox", "all", "radio"]
) -> list[Message]:
    wanted = {
        "inbox": _here(incident) & MessageRow.needs_person,
        "all": _here(incident),
        "radio": _here(incident) & (MessageRow.medium == "radio"),
    }[which]
    # The enrolled come first in the inbox, so that a flood from strangers cannot bury them.
    order = [MessageRow.incident.is_(None)] if which == "inbox" else []
    newest = (
        select(MessageRow).where(wanted).order_by(*order, MessageRow.sent_at.desc()).limit(PAGE)
    )
    with gurney.db.read() as session:
        return [_described(session, row, incident) for row in session.scalars(newest)]


def _described(session: Session, row: MessageRow, incident: str) -> Message:
    message = Message.model_validate(row, from_attributes=True)
    message.speaker = devices.by_address(session, row.medium, row.sender, incident)
    if packing.is_packed(row.body):
        message.body = "(reports packed by the app)"  # and the key that vouches for them
    if row.photos:
        message.body += " (with a photo)"
    return message


def sent(gurney: Gurney, incident: str) -> list[Sent]:
    newest = select(OutboxRow).where(OutboxRow.incident == incident)
    with gurney.db.read() as session:
        rows = session.scalars(newest.order_by(OutboxRow.created_at.desc()).limit(PAGE))
        return [Sent.model_validate({**vars(row), "body": as_sent(session, row)}) for row in rows]


def dismiss(gurney: Gurney, actor: Actor, message_id: str) -> None:
    def job(record: Record) -> None:
        message = in_inbox(record, message_id)
        message.needs_person, message.handled_by = False, actor.name

    gurney.write(actor.incident, job)


def read_again(gurney: Gurney, exchange: Exchange, actor: Actor, message_id: str) -> str | None:
    """Act on a stranger's text, at the time it was sent, now that they are enrolled."""

    def job(record: Record) -> MessageRow:
        message = in_inbox(record, message_id)
        device = devices.by_address(record.session, message.medium, message.sender, record.incident)
        if message.outcome != "stranger" or device is None:
            raise Refused("Only a stranger's text can be read again, once they are enrolled.")
        message.incident, message.device, message.outcome = record.incident, device.id, None
        message.handled_by = actor.name
        return message

    return exchange.reception.deal_with(gurney.write(actor.incident, job))


def answer(gurney: Gurney, actor: Actor, message_id: str, writing: Writing) -> None:
    def job(record: Record) -> None:
        message = in_inbox(record, message_id)
        if message.medium not in gurney.media or message.via in ("voice", "inbox"):
            raise Refused("No channel is set up that can send to them. Phone instead.")
        _check_for_identity(record, writing)
        device = devices.by_address(record.session, message.medium, message.sender, record.incident)
        to = {"medium": message.medium, "address": message.sender, "channel": message.via}
        _queue(record, writing, Urgency.REPLY, device=device.id if device else None, **to)
        message.needs_person, message.handled_by = False, actor.name

    gurney.write(actor.incident, job)


def broadcast(gurney: Gurney, actor: Actor, wanted: Broadcast) -> int:
    def job(record: Record) -> int:
        _check_for_identity(record, wanted)
        roles = {None: TEXT_ROLES, "receiver": RECEIVERS}.get(wanted.role, [str(wanted.role)])
        phones = outbox.phones(record.session, record.incident, gurney.media, roles, None)
        if not phones:
            raise Refused("Nobody in that group can be reached by text or radio.", "role")
        for phone in phones:
            _queue(record, wanted, Urgency.BROADCAST, **_addressed(phone))
        return len(phones)

    return gurney.write(actor.incident, job)


def _addressed(phone: DeviceRow) -> dict[str, str | None]:
    place = phone.vehicle or phone.site
    return {"device": phone.id, "medium": phone.medium, "address": phone.address, "place": place}


def _queue(record: Record, writing: Writing, urgency: Urgency, **to: str | None) -> None:
    about = {"incident": record.incident, "urgency": urgency, "stale_at": record.now + LASTS}
    outbox.enqueue(record.session, record.now, body=writing.text, **about, **to)


def _check_for_identity(record: Record, writing: Writing) -> None:
    """Texts and radio are read by strangers. Many family names are ordinary words, though."""
    words = f" {folded(writing.text)} "
    numbers = {tuple(sorted(map(int, date))) for date in _DATE.findall(writing.text)}
    doubtful = None
    for patient in record.subjects.every(Patient):
        details, born = patient.details, patient.details.birth_date
        family, given, mrn = (
            bool(text and len(key := folded(text)) > 1 and f" {key} " in words)
            for text in (details.family_name, details.given_name, details.mrn)
        )
        dated = born and any(
            tuple(sorted((year, born.month, born.day))) in numbers
            for year in (born.year, born.year % 100)
        )
        if (family and given) or dated or (mrn and len(details.mrn or "") > 4):
            raise Refused(f"That identifies a patient. Use their tag, {patient.key}.", "text")
        doubtful = doubtful or (family and details.family_name)
    if doubtful and not writing.anyway:
        raise Refused(
            f"{doubtful} is a patient's name. If you did not mean them, send it again.", "anyway"
        )


_DATE = re.compile(r"\b(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})\b")
