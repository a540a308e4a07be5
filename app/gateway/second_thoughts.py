"""A text that takes something back in plain words, such as "sorry 100177 not 100166".

Which part is withdrawn cannot be known, so nothing is changed. But what the sender last reported
is put in doubt, and they are told that it still stands. A crew's head count, or a tag of theirs
that was not acted on, questions its manifest likewise.
"""

import re
from collections.abc import Iterable
from datetime import timedelta

from app.domain.entry import Entry
from app.domain.rules.timing import SLOWEST_TEXT
from app.domain.state import Patient, Vehicle
from app.gateway.arrivals import unconfirmed
from app.gateway.conversation import Conversation
from app.gateway.grammar import Reading, second_thoughts
from app.gateway.questions import whereabouts
from app.gateway.reply import listed
from app.gateway.undoing import last_report
from app.store import outbox

RECENT = timedelta(minutes=30)
MOST_TOLD = 3
_UNREAD = ("denial", "unclear")
_DIVERTING = re.compile(r"\b(?:divert|re-?rout|redirect)", re.IGNORECASE)
_BAD_NEWS = re.compile(r"\W*(?:refus(?:e|ed|ing)|missing|died)\b", re.IGNORECASE)
_HEAD_COUNT = re.compile(
    r"\b([0-9]{1,2}) *(?:$|pts?\b|patients?\b|residents?\b|people\b|only\b)", re.IGNORECASE
)
_SIX_DIGITS = re.compile(r"\b[0-9]{6}\b")


def notice(talk: Conversation, reading: Reading) -> None:
    if _BAD_NEWS.match(talk.words) and not (reading.instructions or "?" in talk.words):
        # Its reason may sound like second thoughts, but it is not about their last report.
        talk.submit("help.ask", words=f"a call back, as this was not read: {talk.words}"[:500])
        talk.reply.tell("Command is asked to ring you")
        question_if_settled(talk, _unread(talk, reading) + _brought_unseen(talk))
        return
    if all(said.verb == "ARR" for said in reading.instructions) and _check_handover(talk):
        return
    corrected = _corrected(talk, reading)
    unread = _unread(talk, reading)
    if corrected:
        question(talk, corrected)
    else:
        question_if_settled(talk, unread + _brought_unseen(talk))
    callsign = talk.actor.vehicle or (talk.last_vehicle if talk.actor.role == "loading" else None)
    if callsign and not talk.proposals:
        _check_count(talk, reading, callsign)
        _check_course(talk, reading, callsign)
        _check_order_went(talk, reading, callsign)
        mistyped = [tag for said in reading.instructions for tag in said.bad_tags]
        written = [it.key for it in unread] + (mistyped if talk.reply.recorded else [])
        if written and not corrected:
            talk.submit("vehicle.question", vehicle=callsign, unread=sorted({*written})[:60])


def _check_handover(talk: Conversation) -> bool:
    """A receiver's text that failed may make an exception of a vehicle's rider, or count them
    differently. A plain ARR of the vehicle is likely to follow, and must not vouch for them."""
    if not (talk.reply.failed and talk.receives) or talk.reply.recorded or "?" in talk.words:
        return False
    expected = {
        patient.key
        for callsign in _vehicles_named(talk)
        for patient in filter(None, map(talk.patient, unconfirmed(talk.vehicle(callsign))))
        if patient.ride and patient.ride.destination == talk.actor.site
    }
    doubted = expected & {*_SIX_DIGITS.findall(talk.words)}
    if any(int(count) != len(expected) for count in _HEAD_COUNT.findall(talk.words)):
        doubted = doubted or expected
    if asked := [tag for tag in sorted(doubted) if talk.submit("patient.question", tag=tag)]:
        talk.reply.tell(f"CHECK {listed(asked)}: in doubt, and command is alerted")
        talk.reply.tell("Text ARR and the tags that you have, and MISSING and any other")
    return bool(asked)


def _vehicles_named(talk: Conversation) -> set[str]:
    return talk.record.subjects.keys(Vehicle) & {*re.findall(r"\w+", talk.words.upper())}


def _corrected(talk: Conversation, reading: Reading) -> set[str]:
    if not talk.words or reading.set_aside not in _UNREAD:
        return set()
    named = second_thoughts(talk.words, talk.names())
    if named is None:
        return set()
    dealt_with = {talk.key(tag) for said in reading.instructions for tag in said.tags}
    doubted = {talk.key(tag) for tag in named} - dealt_with
    recent = set() if reading.instructions else {*_patients_in(talk, last_report(talk))}
    settled = {tag for tag in doubted if (it := talk.patient(tag)) and it.settled}
    return doubted & (recent | settled) or recent


def _check_count(talk: Conversation, reading: Reading, callsign: str) -> None:
    for said in reading.instructions if talk.reply.recorded else ():
        if said.count is not None and said.verb in ("DEP", "ETA", "DIVERT"):
            talk.submit("vehicle.question", vehicle=callsign, count=said.count)
            talk.mention_doubts_on(talk.vehicle(callsign))


def _check_course(talk: Conversation, reading: Reading, callsign: str) -> None:
    """A crew that is making for a place which could not be read is not going where it was."""
    vehicle = talk.vehicle(callsign)
    moves = [said for said in reading.instructions if said.verb in ("DEP", "DIVERT", "ARR")]
    if any(said.facility for said in moves) or not (vehicle.aboard and vehicle.destination):
        return
    turning = reading.set_aside != "question" and _DIVERTING.search(talk.words)
    if talk.reply.failed and (turning or any(said.unknown for said in moves)):
        talk.submit("vehicle.question", vehicle=callsign, ground="unread_course")
        talk.mention_doubts_on(talk.vehicle(callsign))


def _check_order_went(talk: Conversation, reading: Reading, callsign: str) -> None:
    """A crew that names no place cannot mean one to which no text has managed to send it."""
    vehicle, record = talk.vehicle(callsign), talk.record
    bare = [it for it in reading.instructions if it.verb in ("ETA", "ARR") and not it.facility]
    if not (bare and talk.actor.vehicle and vehicle.is_under_orders):
        return
    texts = outbox.about(record.session, record.incident, vehicle.ref)
    orders = [
        it for it in texts if it.notice == f"go:{vehicle.destination}:{vehicle.steered_by_id}"
    ]
    if orders and not any(it.status in ("sent", "delivered") for it in orders):
        was = next((it.before for it in reversed(vehicle.doubted("diverted"))), None)
        talk.submit("vehicle.question", vehicle=callsign, ground="unsent_order", place=was)
        talk.reply.tell(f"CHECK command has diverted you to {talk.place(vehicle.destination)}")
        talk.mention_doubts_on(talk.vehicle(callsign))


def _unread(talk: Conversation, reading: Reading) -> list[Patient]:
    """Those whose tags are in a part of the text that was set aside."""
    if talk.proposals or reading.set_aside not in (*_UNREAD, "future"):
        return []
    read = {tag for said in reading.instructions for tag in said.tags}
    return list(filter(None, map(talk.patient, {*_SIX_DIGITS.findall(talk.words)} - read)))


def _brought_unseen(talk: Conversation) -> list[Patient]:
    """Those lately confirmed here only with a vehicle, which a text that failed has named."""
    if not (talk.reply.failed and talk.receives) or talk.proposals or "?" in talk.words:
        return []
    named = _vehicles_named(talk)
    here = talk.record.subjects.travellers(talk.actor.site or "") if named else []
    since = talk.time - SLOWEST_TEXT
    lately = (it.tag for it in here if it.confirmed_at and since < it.confirmed_at < talk.time)
    return [
        it
        for it in filter(None, map(talk.patient, lately))
        if it.ride and it.ride.by_vehicle and it.ride.vehicle in named
    ]


def question_if_settled(talk: Conversation, patients: Iterable[Patient]) -> None:
    """No timer runs on a receiver's patient, so words about them must not pass unread."""
    question(talk, {it.key for it in patients if talk.receives and it.settled})


def question(talk: Conversation, tags: Iterable[str]) -> None:
    asked = [tag for tag in sorted(tags) if talk.submit("patient.question", tag=tag)]
    for patient in filter(None, map(talk.patient, asked[:MOST_TOLD])):
        if talk.concerns(patient.key):
            talk.reply.tell(f"CHECK {patient.key} is STILL {whereabouts(talk, patient)}")
    if asked:
        talk.reply.tell("Command is alerted. To take back your last report text UNDO")


def _patients_in(talk: Conversation, entries: list[Entry]) -> list[str]:
    """Those whom a report of the last half hour named, or confirmed with their vehicle."""
    recent = [entry for entry in entries if talk.time - entry.at <= RECENT]
    named = [talk.key(tag) for entry in recent for tag in entry.command.tags]
    for entry in recent:
        if entry.command.type == "vehicle.receive":
            touched = map(talk.patient, talk.record.timeline.patients_touched(entry.seq))
            named += [
                it.key for it in touched if it and it.ride and it.ride.confirmed_at == entry.at
            ]
    return list(dict.fromkeys(named))
