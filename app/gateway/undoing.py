"""UNDO by text."""

from sqlalchemy import select

from app.gateway.conversation import Conversation
from app.gateway.grammar import Instruction
from app.store.tables import MessageRow

_NOTHING_RECORDED = "Your last text recorded nothing. UNDO again takes back the report before it"


def undo(talk: Conversation, said: Instruction) -> None:
    """Take back everything that the sender's last report recorded."""
    source = talk.actor.source
    own = talk.record.journal.latest(
        400, role=source.role, place=source.place, device=talk.actor.device
    )
    standing = [e for e in own if not e.undone and e.command.type != "undo"]
    if said.tags or said.records or said.bad_tags or said.vehicles:
        talk.reply.not_done("UNDO takes back your whole last report: send it alone")
        return
    if not standing:
        talk.reply.not_done("There is nothing to undo")
        return
    if _last_text_failed(talk):
        talk.reply.not_done(_NOTHING_RECORDED)
        return
    last = standing[0].command.id.rpartition(".")[0]
    entries = [entry for entry in standing if entry.command.id.rpartition(".")[0] == last]
    for entry in reversed(entries):
        if talk.submit("undo", target=entry.command.id):
            named = getattr(entry.command, "tag", None) or getattr(entry.command, "vehicle", "")
            talk.reply.done(f"Undone: {_VERBS.get(entry.command.type, 'report')} {named}".strip())


def _last_text_failed(talk: Conversation) -> bool:
    earlier = (
        select(MessageRow)
        .where(MessageRow.device == talk.actor.device, MessageRow.outcome.is_not(None))
        .order_by(MessageRow.received_at.desc(), MessageRow.stored_ns.desc())
    )
    last = talk.record.session.scalars(earlier.limit(1)).first()
    if last is None or last.outcome != "not_done":
        return False
    # A refused UNDO is followed by another, which is meant.
    return "UNDO" not in (last.reply or "")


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
    "patient.outcome": "report on",
    "vehicle.free": "FREE",
    "vehicle.out_of_service": "OOS",
    "help.ask": "NEED",
    "figures.report": "figures",
}
