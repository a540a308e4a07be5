"""Commands typed on someone else's behalf: what a radio operator hears, or what a text meant."""

from datetime import datetime
from typing import Annotated

from pydantic import AfterValidator, Field

from app.domain.audiences import Actor
from app.domain.commands import TEXT_ROLES
from app.domain.errors import Forbidden, Invalid, NotFound, Refused
from app.domain.fields import Input, Moment, Shape, Words, storable
from app.domain.vocabulary import ROLE_NAMES
from app.gateway import verbs
from app.gateway.conversation import Conversation
from app.gateway.grammar import Reading, parse
from app.gateway.reply import Outcome
from app.services.core import Gurney
from app.services.joining import Post, checked_post
from app.services.record import Record
from app.store.tables import MessageRow


class Heard(Input):
    id: Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,50}$")]
    """Made by the sender, so that sending twice is safe."""
    unit: Post
    text: Words
    at: Moment | None = None
    preview: bool = False
    """Say what would happen, and record nothing."""
    log_only: bool = False
    """Keep it in the radio log, and take nothing in it for a command."""
    message: Annotated[str, Field(max_length=64), AfterValidator(storable)] | None = None
    """The text in the inbox that this acts on. Its time is used."""


class Effect(Shape):
    outcome: Outcome
    reply: str | None
    death: bool = False
    """In a preview: it reports a death, so the console asks before it records."""


class _Rehearsed(Exception):
    """Carries a preview's effect out of its transaction, and so rolls that back."""

    def __init__(self, effect: Effect) -> None:
        self.effect = effect


def enter(gurney: Gurney, operator: Actor, heard: Heard) -> Effect:
    def job(record: Record) -> Effect:
        effect = _enter(record, operator, heard)
        if heard.preview:
            raise _Rehearsed(effect)
        return effect

    try:
        return gurney.write(operator.incident, job)
    except _Rehearsed as rehearsed:
        return rehearsed.effect


def _enter(record: Record, operator: Actor, heard: Heard) -> Effect:
    if heard.unit.role not in TEXT_ROLES:
        raise Invalid("unit: choose a crew, a receiver or a post at a sender.", "unit")
    post = checked_post(record, heard.unit)
    place, entry_id = post["vehicle"] or post["site"], f"console-{heard.id}"
    sender = f"{place} ({ROLE_NAMES[heard.unit.role].lower()})"
    if earlier := record.session.get(MessageRow, entry_id):
        if (earlier.incident, earlier.sender, earlier.body) != (
            record.incident,
            sender,
            heard.text,
        ):
            raise Refused("This id was already used for something else.", "id")
        return Effect.model_validate(earlier, from_attributes=True)
    original = _original(record, operator, heard.message)
    at: datetime | None = original.sent_at if original else heard.at
    if at and at > record.now:
        raise Invalid("at: that time has not come yet.", "at")
    channel = "sms" if original and original.medium == "sms" else "radio"
    name = f"{operator.name} for {place}"
    actor = Actor(**post, name=name, channel=channel, device=operator.device)  # type: ignore[arg-type]
    talk = Conversation(record, actor, entry_id, at)
    talk.words = "" if heard.log_only else heard.text
    reading = Reading() if heard.log_only else parse(heard.text, talk.names())
    verbs.act(talk, reading)
    effect = Effect(outcome=talk.reply.outcome, reply=talk.reply.text(drill=False))
    record.session.add(
        MessageRow(
            id=entry_id,
            medium=channel,
            via="inbox" if original else "voice",
            sender=sender,
            body=heard.text,
            sent_at=at or record.now,
            received_at=record.now,
            incident=record.incident,
            handled_by=operator.name,
            outcome=effect.outcome,
            reply=effect.reply,
        )
    )
    if original and talk.reply.recorded:
        original.needs_person, original.handled_by = False, operator.name
    death = heard.preview and any(said.verb == "DIED" for said in reading.instructions)
    return effect.model_copy(update={"death": death})


def _original(record: Record, operator: Actor, message_id: str | None) -> MessageRow | None:
    if message_id is None:
        return None
    if operator.role != "command":
        raise Forbidden("Only command works the inbox.", "message")
    return in_inbox(record, message_id)


def in_inbox(record: Record, message_id: str) -> MessageRow:
    """A stranger's text belongs to no incident, so every incident's inbox shows it."""
    message = record.session.get(MessageRow, message_id)
    if message is None or message.incident not in (None, record.incident):
        raise NotFound("There is no such text.", "message")
    return message
