"""UNDO by text."""

from sqlalchemy import select

from app.domain import commands as c
from app.domain.entry import Entry
from app.domain.narration import figures_in_words
from app.domain.rules.timing import SLOWEST_TEXT
from app.domain.state import Figures
from app.gateway import packing
from app.gateway.conversation import Conversation
from app.gateway.grammar import Instruction
from app.gateway.reply import listed
from app.store.tables import MessageRow

_COURSES = (c.DepartVehicle, c.DivertVehicle, c.ArriveVehicle)
_NOTHING_RECORDED = "Your last text recorded nothing. UNDO again takes back the report before it"
_IN_THE_APP = (
    "Your last report came from the app, and STILL stands: undo it there. UNDO again takes back {}"
)


def undo(talk: Conversation, said: Instruction) -> None:
    """Take back everything that the sender's last report recorded."""
    if said.tags or said.records or said.bad_tags or said.vehicles:
        talk.reply.not_done("UNDO takes back your whole last report: send it alone")
        return
    if not (entries := last_report(talk)):
        talk.reply.not_done("There is nothing to undo")
        return
    if why := _why_not_yet(talk, entries):
        talk.reply.not_done(why)
        return
    # Any doubt that the sender has since cast on that report goes with it.
    doubts = [e for e in _standing(talk) if _is_question(e) and e.seq > entries[-1].seq]
    owed = _debts(talk, entries)
    undone = [entry for entry in entries if talk.submit("undo", target=entry.command.id)]
    for entry in doubts if undone == entries else ():
        talk.submit("undo", target=entry.command.id)
    for entry in undone:
        talk.reply.done(f"Undone: {_as_texted(entry.command)}")
    if lost := [tag for tag in _debts(talk, undone) if tag not in owed]:
        talk.reply.tell(f"CHECK {listed(lost)}: no arrival now stands. Command is alerted")
    for callsign in {it.command.vehicle for it in undone if isinstance(it.command, _COURSES)}:
        if (vehicle := talk.vehicle(callsign)).status == "en_route":
            talk.reply.tell(
                f"{callsign} is STILL on the road, to {talk.place(vehicle.destination)}"
            )
    unloaded = (it.command.tag for it in undone if isinstance(it.command, c.LoadPatient))
    if gone := [tag for tag in unloaded if (it := talk.patient(tag)) and it.doubted("load_undone")]:
        talk.reply.tell(f"CHECK {listed(gone)}: the vehicle had left. If aboard, LOAD again")
    for figures in (it.command for it in undone if isinstance(it.command, c.ReportFigures)):
        talk.reply.tell(_figures_now(talk, figures))
    if still := [tag for entry in undone for tag in _still_said(talk, entry)]:
        talk.reply.tell(f"CHECK {listed(still)}: an earlier report says the same, and STILL stands")


def _figures_now(talk: Conversation, undone: c.ReportFigures) -> str:
    stored = talk.record.subjects.find(Figures, f"{undone.site}:{undone.form}")
    earlier = stored.values.items() if stored else ()
    standing = {key: figure.value for key, figure in earlier if key in undone.values}
    words = figures_in_words(undone.form, standing)
    return f"Earlier figures stand again: {words}" if standing else "No earlier figures stand"


def _debts(talk: Conversation, entries: list[Entry]) -> list[str]:
    """Those whom these vehicles have moved on from, with no word of an arrival."""
    callsigns = {it.command.vehicle for it in entries if isinstance(it.command, _COURSES)}
    return [d.tag for key in sorted(callsigns) for d in talk.vehicle(key).owed if not d.reported]


def _as_texted(command: c.Command) -> str:
    named = getattr(command, "tag", None) or getattr(command, "vehicle", "")
    if isinstance(command, c.ReportOutcome):
        return f"{'REFUSE' if command.outcome == 'refused' else command.outcome.upper()} {named}"
    return f"{_VERBS.get(command.type, 'report')} {named}".strip()


def last_report(talk: Conversation) -> list[Entry]:
    """The entries that stand of the last text in which the sender reported something."""
    reports = [entry for entry in _standing(talk) if not _is_question(entry)]
    last = _text_of(reports[0]) if reports else None
    return [entry for entry in reversed(reports) if _text_of(entry) == last]


def _standing(talk: Conversation) -> list[Entry]:
    """Newest first."""
    source, device = talk.actor.source, talk.actor.device
    own = talk.record.journal.latest(400, role=source.role, place=source.place, device=device)
    return [entry for entry in own if not entry.undone and entry.command.type != "undo"]


def _text_of(entry: Entry) -> str:
    return entry.command.id.rpartition(".")[0]


def _is_question(entry: Entry) -> bool:
    return entry.command.type in ("patient.question", "vehicle.question")


def _still_said(talk: Conversation, undone: Entry) -> list[str]:
    """Those of whom the record still says what this entry did, as when a text was sent twice."""
    match undone.command:
        case c.LoadPatient(tag=tag, vehicle=callsign):
            return [tag] if talk.vehicle(callsign).rider(talk.key(tag)) else []
        case c.ConfirmArrival(tag=tag, site=site):
            tags = [tag]
        case c.ReceiveVehicle(vehicle=callsign, site=site):
            tags = talk.vehicle(callsign).delivered
        case c.ReportOutcome(tag=tag, outcome=outcome):
            return [tag] if (it := talk.patient(tag)) and it.shows(outcome) else []
        case c.VehicleOutOfService(vehicle=callsign):
            return [callsign] if talk.vehicle(callsign).status == "out_of_service" else []
        case c.UnloadPatient(tag=tag) | c.ArriveVehicle(tag=str() as tag):
            again = (it.command for it in _standing(talk) if talk.time - it.at <= SLOWEST_TEXT)
            return (
                [tag]
                if any((it.type, it.tags) == (undone.command.type, [tag]) for it in again)
                else []
            )
        case c.ArriveVehicle(vehicle=callsign):
            vehicle = talk.vehicle(callsign)
            return (
                [callsign] if vehicle.status == "arrived" and not vehicle.arrived_by_hearsay else []
            )
        case _:
            return []
    return [tag for tag in tags if (it := talk.patient(tag)) and it.confirmed and it.site == site]


def _why_not_yet(talk: Conversation, entries: list[Entry]) -> str | None:
    """Why the sender may mean a later text than the one that these entries came from."""
    if (last := _last_text(talk)) is None:
        return None
    if last.outcome == "not_done":
        # A refused UNDO is followed by another, which is meant.
        return None if "UNDO" in (last.reply or "").upper() else _NOTHING_RECORDED
    crews = talk.record.journal.latest(1, role="crew", place=talk.actor.vehicle or "")
    tapped_since = any(it.by.channel == "app" and it.seq > entries[-1].seq for it in crews)
    if tapped_since or packing.is_packed(last.body):
        return _IN_THE_APP.format(", ".join(_as_texted(entry.command) for entry in entries[:4]))
    return None


def _last_text(talk: Conversation) -> MessageRow | None:
    """The sender's own, or one that the app packed and sent from their number."""
    theirs = MessageRow.device == talk.actor.device
    if talk.message:
        here = MessageRow.incident == talk.record.incident
        theirs |= here & (MessageRow.sender == talk.message.sender)
    earlier = (
        select(MessageRow)
        .where(theirs, MessageRow.outcome.is_not(None))
        .order_by(MessageRow.received_at.desc(), MessageRow.stored_ns.desc())
    )
    return talk.record.session.scalars(earlier.limit(1)).first()


_VERBS = {
    "vehicle.stage": "STAGED",
    "patient.load": "LOAD",
    "patient.unload": "UNLOAD",
    "vehicle.depart": "DEP",
    "vehicle.eta": "ETA",
    "vehicle.divert": "DIVERT",
    "vehicle.arrive": "ARR",
    "vehicle.receive": "ARR",
    "patient.confirm": "ARR",
    "vehicle.free": "FREE",
    "vehicle.out_of_service": "OOS",
    "help.ask": "NEED",
    "figures.report": "figures",
}
