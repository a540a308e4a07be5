"""What happened and when: the milestones of the count, and the journal's notable entries."""

from datetime import datetime

from app.domain.entry import Entry
from app.domain.narration import narrate
from app.domain.vocabulary import CHECKED_IN, WAITING
from app.forms.document import Cell, Table
from app.forms.dossier import Dossier
from app.forms.journeys import left_at
from app.forms.wording import who

# Typing in, and the family desk's enquiries, which hold names. An undo shows on what it undid.
CLERICAL = (
    *("patient.register", "patient.edit", "vehicle.add", "vehicle.edit", "facility.add"),
    *("equipment.add", "bands.learn", "family.lookup", "family.told", "undo"),
)
# The flow of patients, vehicles and equipment, which has forms of its own.
FLOW = (
    *("patient.load", "patient.confirm", "patient.handover", "patient.link", "patient.unlink"),
    *("patient.distinct", "vehicle.stage", "vehicle.send", "vehicle.forward", "vehicle.bay"),
    *("vehicle.eta", "vehicle.arrive", "vehicle.receive", "vehicle.free", "call.open"),
    *("call.cancel", "equipment.move", "alert.take", "patient.seen"),
)
_ROUTINE = (
    *("vehicle.depart", "vehicle.release", "figures.report", "checklist.tick", "log.add"),
    *("log.edit", "transfer.open", "transfer.step", "transfer.call", "transfer.name"),
    *("transfer.transport", "transfer.assign", "request.step", "request.loan", "survey.step"),
    *("shelter.check", "period.edit", "text.failed", "incident.open", "incident.close"),
)


def is_routine_move(entry: Entry) -> bool:
    command = entry.command
    return command.type == "patient.move" and command.to not in ("deceased", "unaccounted")


def timeline(dossier: Dossier, title: str) -> Table:
    """It is passed outside command, so it holds tags and no free text about a patient."""
    events = [(moment, words, "") for moment, words in _milestones(dossier)]
    events += [
        (entry.at, _told(dossier, entry), who(entry.by))
        for entry in dossier.entries(without=(*CLERICAL, *FLOW, *_ROUTINE))
        if not (entry.undone or is_routine_move(entry) or _is_first_course(dossier, entry))
    ]
    events.sort(key=lambda event: event[0])
    rows: list[list[Cell]] = [[dossier.time(moment), *rest] for moment, *rest in events]
    return Table(title, ["Time", "What Happened", "Who Says So"], rows)


def _is_first_course(dossier: Dossier, entry: Entry) -> bool:
    """A destination given at the bay is no diversion."""
    if entry.command.type != "vehicle.divert":
        return False
    so_far = [it for it in dossier.visits.get(entry.command.vehicle, ()) if it.start <= entry.at]
    return bool(so_far) and so_far[-1].status not in ("en_route", "arrived")


def _told(dossier: Dossier, entry: Entry) -> str:
    command = entry.command
    if command.type == "help.ask":
        return "Asked for help"
    if command.type in ("patient.move", "patient.outcome", "alert.resolve"):
        command = command.model_copy(update={"note": None})
    return narrate(command, dossier.place)


def _milestones(dossier: Dossier) -> list[tuple[datetime, str]]:
    incident, rides = dossier.incident, [it.rides[0] for it in dossier.census if it.rides]
    left = sorted(filter(None, map(left_at, rides)))
    confirmed = sorted(filter(None, (ride.confirmed_at for ride in rides)))
    checked_in = (
        it.start for own in dossier.visits.values() for it in own if it.status in CHECKED_IN
    )
    found = [
        (incident.opened_at, "Incident opened"),
        (min(checked_in, default=None), "First vehicle checked in"),
        (min(left, default=None), "First patient left"),
        (min(confirmed, default=None), "First arrival confirmed"),
    ]
    waiting = sum(
        it.status in WAITING or (it.status == "aboard" and not left_at(it.rides[0]))
        for it in dossier.census
    )
    whole = len(left) + waiting
    for share in (25, 50, 75) if whole >= 8 else ():
        if (count := -(-whole * share // 100)) <= len(left):
            found.append((left[count - 1], f"{count:,} of {whole:,} had left ({share}%)"))
    word = "Latest" if waiting else "Last"
    found += [(left[-1], f"{word} patient left")] if len(left) > 1 else []
    word = "Latest" if waiting or len(confirmed) < len(rides) else "Last"
    found += [(confirmed[-1], f"{word} arrival confirmed")] if len(confirmed) > 1 else []
    found.append((incident.closed_at, "Incident closed"))
    return [(moment, words) for moment, words in found if moment]
