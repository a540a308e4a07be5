"""What happens to a text, whichever channel brought it: stored, acted on once, and answered."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from hashlib import sha256

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.domain.commands import COMMAND, TEXT_ROLES
from app.domain.errors import Invalid, validated
from app.domain.notices import Urgency
from app.gateway import asking, packing, routing, verbs
from app.gateway.channels.base import Incoming
from app.gateway.conversation import Conversation
from app.gateway.grammar import Instruction, Names, Reading, opts_out, parse
from app.gateway.joint_reply import Answer, as_kept, joined
from app.gateway.lines import Line, lines_of, still_open
from app.gateway.outcomes import mistyped
from app.gateway.photos import read_photos, with_photos
from app.gateway.reply import REPLY, Reply, marked
from app.gateway.routing import HELD_UP, Photos, Route
from app.services import devices, joining
from app.services.core import Gurney
from app.services.devices import Device
from app.services.limits import CODES_BY_PHONE, UNHELPFUL_REPLIES
from app.services.record import Record
from app.store import outbox
from app.store.tables import MessageRow, OptOutRow

LONGEST_TEXT = 1600
REPLY_LASTS = timedelta(minutes=30)
_GRAVE = ("NEED", "DIED", "MISSING", "REFUSE")
_AS_RECEIVED = ("medium", "via", "sender", "body", "photos", "sent_at", "received_at", "stored_ns")


class Reception:
    def __init__(self, gurney: Gurney, fetch_photo: Callable[[str], bytes] | None = None) -> None:
        self._gurney, self._fetch_photo = gurney, fetch_photo

    def receive(self, text: Incoming, via: str, *, answering: bool = False) -> str | None:
        """Return the reply, or None for silence. It is queued too, unless the caller is
        `answering` with it, as Twilio's webhook does."""
        now = self._gurney.clock()
        message = self._gurney.db.write(lambda session: _store(session, text, via, now))
        return message.reply if message.outcome else self.deal_with(message, answering=answering)

    def recover(self) -> None:
        """Act on whatever was stored just before a crash."""
        before = self._gurney.clock() - timedelta(seconds=30)
        forgotten = select(MessageRow).where(
            MessageRow.outcome.is_(None), MessageRow.received_at < before
        )
        with self._gurney.db.read() as session:
            messages = session.scalars(forgotten.order_by(MessageRow.received_at)).all()
        for message in messages:
            try:
                self.deal_with(message)
            except Exception:
                # It must not block the texts behind it for ever, so a person gets it.
                self._alone(message, False, lambda session, message: ("not_done", None))
                raise

    def deal_with(self, message: MessageRow, *, answering: bool = False) -> str | None:
        if message.partial:
            answer: Answer = ("not_done", "NOT DONE Part of your text was lost. Send it again.")
            return self._alone(message, answering, lambda session, message: answer)
        if packing.is_packed(message.body) and message.medium == "sms":
            return self._packed(message, answering)
        reading = parse(message.body, Names())
        join = next((said for said in reading.instructions if said.verb == "JOIN"), None)
        if join and message.medium == "sms":
            return self._alone(message, answering, lambda s, m: _join(s, m, join))
        with self._gurney.db.read() as session:
            lines = lines_of(session, message.medium, message.sender)
            question, picked = routing.answered(session, message, lines) or (None, None)
        text = question or message
        if lines:
            photos = read_photos(text.photos.split(), self._fetch_photo, self._gurney.scanner)
            with self._gurney.db.read() as session:
                route = Route([picked]) if picked else routing.route(session, text, lines, photos)
            if route.lines:
                return self._follow(route, message, text, photos, answering)
        # A stranger learns how to enrol, and nothing else: not even whether there is an incident.
        how = "Text JOIN and your code." if message.medium == "sms" else "Ask command."
        silent = reading.set_aside in verbs.UNANSWERED
        answer = ("stranger", None if silent else f"NOT DONE You are not enrolled. {how}")
        return self._alone(message, answering, lambda session, message: answer)

    def _alone(
        self, message: MessageRow, answering: bool, job: Callable[[Session, MessageRow], Answer]
    ) -> str | None:
        def transaction(session: Session) -> str | None:
            fresh = session.get_one(MessageRow, message.id)
            if fresh.outcome is None:
                _settle(session, fresh, job(session, fresh), answering, self._gurney.clock())
            return fresh.reply

        return self._gurney.db.write(transaction)

    def _follow(
        self, route: Route, message: MessageRow, text: MessageRow, photos: Photos, answering: bool
    ) -> str | None:
        """Act on `text` in each of the route's incidents, and answer `message` once. They are one
        and the same, unless `message` only says which incident `text` was meant for.

        In each incident the commands and the outcome commit together, so a text counts once. All
        but the last keep a copy of the message, and the last settles the message itself.
        """
        replies: list[tuple[Line, Reply]] = []

        def transaction(record: Record, line: Line) -> str | None:
            session, last = record.session, line is route.lines[-1]
            row = session.get_one(MessageRow, message.id) if last else _copy(session, message, line)
            if row.outcome:
                replies.append((line, as_kept(row)))
                return row.reply
            row.incident, row.device = line.incident, line.device.id
            row.choice = route.lines.index(line) + 1 if route.asks else None
            replies.append((line, _act(record, route, line, row, text, photos)))
            if text is not message:
                routing.close_question(session, text)
            if last:
                _settle(session, row, joined(replies, route), answering, record.now)
            else:
                _note(row, joined(replies[-1:], route))
            return row.reply

        for line in route.lines:
            reply = self._gurney.write(line.incident, partial(transaction, line=line))
        return reply

    def _on_record(
        self, message: MessageRow, device: Device, answering: bool, job: Callable[[Record], Reply]
    ) -> str | None:
        """The commands, the outcome and the reply commit together, so a text counts once."""

        def transaction(record: Record) -> str | None:
            fresh = record.session.get_one(MessageRow, message.id)
            if fresh.outcome is None:
                reply = job(record)
                fresh.incident, fresh.device = record.incident, device.id
                answer = reply.outcome, reply.text(drill=record.subjects.this_incident().drill)
                _settle(record.session, fresh, answer, answering, record.now)
            return fresh.reply

        return self._gurney.write(device.incident or "", transaction)

    def _packed(self, message: MessageRow, answering: bool) -> str | None:
        try:
            packed = packing.unpack(message.body)
        except Invalid as problem:
            answer: Answer = ("not_done", f"NOT DONE {problem.message}")
            return self._alone(message, answering, lambda session, message: answer)
        with self._gurney.db.read() as session:
            device = devices.by_text_key(session, packed.key)
            capped = CODES_BY_PHONE.reached(session, message.sender, message.received_at)
        if device and device.incident and not capped:
            return self._on_record(
                message, device, answering, lambda r: _unpacked(r, device, packed)
            )

        def refuse(session: Session, message: MessageRow) -> Answer:
            CODES_BY_PHONE.count(session, message.sender, message.received_at)
            return "stranger", "NOT DONE That device is signed out. Its reports are still on it."

        return self._alone(message, answering, refuse)


def _store(session: Session, text: Incoming, via: str, now: datetime) -> MessageRow:
    if known := session.get(MessageRow, text.id):
        return known
    sent_at = text.sent_at if text.sent_at and now - text.sent_at > HELD_UP else now
    posts = devices.enrolments(session, text.medium, text.sender)
    device = posts[0] if len(posts) == 1 else None  # which of several depends on what it says
    if device and sent_at < device.created_at - HELD_UP:
        device = None  # it was sent for whatever this number did before
    message = MessageRow(
        id=text.id,
        medium=text.medium,
        via=via,
        sender=text.sender,
        body=_storable(text.body[:LONGEST_TEXT]),
        photos=_storable(" ".join(text.photos)),
        partial=text.partial,
        sent_at=sent_at,
        received_at=now,
        incident=device.incident if device else None,
        device=device.id if device else None,
    )
    session.add(message)
    if text.medium == "sms" and (stop := opts_out(message.body)) is not None:
        session.execute(delete(OptOutRow).where(OptOutRow.address == text.sender))
        if stop:
            session.add(OptOutRow(address=text.sender, since=now))
    return message


def _storable(text: str) -> str:
    """A report is not refused for a character that the database cannot hold."""
    return text.replace("\0", "").encode(errors="replace").decode()


def _copy(session: Session, message: MessageRow, line: Line) -> MessageRow:
    """The message as one more incident keeps it."""
    key = "copy-" + sha256(f"{line.incident} {message.id}".encode()).hexdigest()[:32]
    if (row := session.get(MessageRow, key)) is None:
        row = MessageRow(id=key, **{name: getattr(message, name) for name in _AS_RECEIVED})
        session.add(row)
    return row


def _act(
    record: Record, route: Route, line: Line, row: MessageRow, text: MessageRow, photos: Photos
) -> Reply:
    actor = line.device.as_actor(record.incident, "sms" if text.medium == "sms" else "radio")
    at = text.sent_at if record.now - text.sent_at > timedelta(seconds=20) else None
    talk = Conversation(record, actor, row.id, at)
    closed_at = record.subjects.this_incident().closed_at
    # A yes takes the time of the text that it confirms.
    question = asking.take_question(talk) if closed_at and asking.is_yes(talk) else None
    if closed_at and (question or text).sent_at >= closed_at:
        talk.reply.not_done("This incident has ended")
        _keep_bad_news(talk, text, closed_at)
        return talk.reply
    reading = parse(routing.words_of(text, line), talk.names())
    calls = tuple(said for said in reading.instructions if said.verb == "NEED")
    if route.held:
        if calls and line in route.helped:
            verbs.act(talk, Reading(calls))
        return talk.reply
    if text.choice and text.outcome == "part":  # its call for help did not wait for the answer
        rest = tuple(said for said in reading.instructions if said not in calls)
        reading = replace(reading, instructions=rest)
    verbs.act(talk, with_photos(talk, reading, photos))
    return talk.reply


def _keep_bad_news(talk: Conversation, text: MessageRow, closed_at: datetime) -> None:
    """Nobody is watching a closed incident, but its forms must not vouch for these patients."""
    grave = [it for it in parse(text.body, talk.names()).instructions if it.verb in _GRAVE]
    for tag in filter(
        talk.concerns, (tag for it in grave for tag in (*it.tags, *mistyped(talk, it)))
    ):
        talk.submit("patient.question", tag=tag, at=closed_at)
    if grave:
        talk.reply.tell("Nobody is alerted: phone the hospital, or the emergency number")


def _unpacked(record: Record, device: Device, packed: packing.Packed) -> Reply:
    actor, recorded = device.as_actor(record.incident, "sms"), 0
    talk = Conversation(record, actor, "")
    reply = talk.reply
    for raw in packed.commands:
        try:
            answer = record.submit(actor, validated(COMMAND, raw), raw["at"] + packed.offset)
            recorded += answer.outcome == "recorded"
        except Invalid:
            continue
    if recorded:
        reply.done(f"{recorded} of {len(packed.commands)} reports recorded")
    if recorded < len(packed.commands):
        reply.not_done("The app will show what was refused when it has data")
    # The app could not check these against the record, so the reply is all the warning there is.
    talk.mention_alerts(
        {raw["tag"] for raw in packed.commands if raw.get("tag")},
        {raw["vehicle"] for raw in packed.commands if raw.get("vehicle")},
    )
    return reply


def _join(session: Session, message: MessageRow, said: Instruction) -> Answer:
    sender, now = message.sender, message.received_at
    if CODES_BY_PHONE.reached(session, sender, now):
        return "stranger", f"NOT DONE Too many wrong codes. Wait {CODES_BY_PHONE.minutes} minutes."
    code = joining.find_code(session, said.words, now)
    if code is None or code.role not in TEXT_ROLES:
        CODES_BY_PHONE.count(session, sender, now)
        return "stranger", "NOT DONE That code is wrong or has expired. Text JOIN and your code."
    name = " ".join(said.name.split())[:120] or joining.phone_name(sender)
    device = devices.add_phone(session, message.sent_at, sender, name=name, **joining.post_of(code))
    message.incident, message.device = device.incident, device.id
    post = joining.invitation(session, code)
    welcome = f"OK This phone reports for {post.place} ({post.role}). Text MENU for the commands."
    others = [
        it for it in still_open(lines_of(session, "sms", sender)) if it.device.id != device.id
    ]
    if others:
        welcome += f" Incident: {post.incident}. It is still in {others[0].label} too."
    return "done", marked(welcome, drill=post.drill)


def _note(message: MessageRow, answer: Answer) -> None:
    outcome, message.reply = answer
    message.outcome = outcome
    # What looks like a machine's text may be a person's, so someone should see that too.
    chatter = parse(message.body, Names()).set_aside in ("reaction", "courtesy")
    message.needs_person = outcome != "done" and not (outcome == "ignored" and chatter)


def _settle(
    session: Session, message: MessageRow, answer: Answer, answering: bool, now: datetime
) -> None:
    outcome, reply = answer
    if reply and outcome in ("not_done", "stranger") and not (message.choice or message.asked):
        if UNHELPFUL_REPLIES.reached(session, message.sender, now):
            reply = None
        UNHELPFUL_REPLIES.count(session, message.sender, now)
        last = UNHELPFUL_REPLIES.reached(session, message.sender, now)
        if reply and last and outcome == "not_done":
            reply = reply.replace("NOT DONE", "NOT DONE (from now, no reply means not done)", 1)
    _note(message, (outcome, reply))
    if reply and not answering and message.sent_at + REPLY_LASTS > now:
        outbox.enqueue(
            session,
            now,
            incident=message.incident,
            medium=message.medium,
            address=message.sender,
            channel=message.via,
            body=reply,
            notice=REPLY,
            urgency=Urgency.REPLY,
            stale_at=message.sent_at + REPLY_LASTS,
        )
