"""Asking back: a likely reading is proposed, nothing is recorded, and `Y` records it."""

import re
from datetime import timedelta
from functools import partial

from sqlalchemy import or_, select

from app.domain.commands import AskForHelp, QuestionPatient
from app.gateway.conversation import Conversation
from app.gateway.grammar import Names, parse
from app.services import devices
from app.services.core import Gurney
from app.services.record import Record
from app.store.tables import DeviceRow, MessageRow

QUESTION_LASTS = timedelta(minutes=30)
# Command hears of bad news by then, whether or not the sender has said that they meant it.
BAD_NEWS_WAITS = timedelta(minutes=5)
# If anything else goes unanswered, the report that it stood for falls overdue by itself.
_BAD_NEWS = ("DIED", "MISSING", "REFUSE", "DISCHARGED", "BEDS")

YES = re.compile(r"\W*(?:y|yes|s[ií])\b\W*(?:drill\W*)?", re.IGNORECASE)
_NO = re.compile(r"\W*(?:n|no|nope)\b\W*(?:drill\W*)?", re.IGNORECASE)


def is_yes(talk: Conversation) -> bool:
    return talk.message is not None and YES.fullmatch(talk.message.body) is not None


def is_no(talk: Conversation) -> bool:
    return talk.message is not None and _NO.fullmatch(talk.message.body) is not None


def take_question(talk: Conversation) -> MessageRow | None:
    """The sender's last text, if it waits for a yes. After any other, a yes could be to that."""
    earlier = select(MessageRow).where(
        MessageRow.device == talk.actor.device,
        MessageRow.outcome != "ignored",
        MessageRow.received_at >= talk.time - QUESTION_LASTS,
    )
    newest_first = earlier.order_by(MessageRow.received_at.desc(), MessageRow.stored_ns.desc())
    last = talk.record.session.scalars(newest_first.limit(1)).first()
    return last if last and last.asked else None


def put_question(talk: Conversation) -> None:
    """One question for the whole text, at the end of its reply."""
    if talk.proposals and talk.message:
        talk.message.asked = ". ".join(talk.proposals)
        talk.message.sent_at = talk.at or talk.record.latest  # so it follows what came before it
        talk.reply.ask(f"Did you mean {talk.message.asked}? Reply Y")


def chase_bad_news(gurney: Gurney) -> None:
    """Bad news that was texted and never confirmed must not stay in the inbox."""
    unanswered = select(MessageRow.id, MessageRow.incident).where(
        MessageRow.needs_person,
        or_(*(MessageRow.asked.contains(f"{verb} ") for verb in _BAD_NEWS)),
        MessageRow.received_at.between(
            gurney.clock() - QUESTION_LASTS * 2, gurney.clock() - BAD_NEWS_WAITS
        ),
    )
    with gurney.db.read() as session:
        found = session.execute(unanswered).all()
    for message_id, incident in found:
        gurney.write(incident or "", partial(_tell_command, message_id=message_id))


def _tell_command(record: Record, message_id: str) -> None:
    message = record.session.get_one(MessageRow, message_id)
    device = devices.described(record.session, record.session.get_one(DeviceRow, message.device))
    actor = device.as_actor(record.incident, "sms" if message.medium == "sms" else "radio")
    words = (
        f"a call. They seemed to text {message.asked}, and did not confirm it. It is not recorded."
    )
    # Once the incident has closed, only what is dated before that is taken.
    at = message.sent_at if record.subjects.this_incident().closed_at else None
    record.submit(actor, AskForHelp(id=f"{message.id}-unanswered", words=words[:500]), at)
    for said in parse(message.asked or "", Names()).instructions:
        for tag in said.tags if said.verb in _BAD_NEWS else ():
            record.submit(actor, QuestionPatient(id=f"{message.id}-{tag}", tag=tag), at)
    message.needs_person = False
