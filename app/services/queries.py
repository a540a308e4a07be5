"""Questions a device asks. Each is answered from what the asker's audience may see."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from app.domain.audiences import EVERYONE, Actor
from app.domain.commands import Undo
from app.domain.entry import Entry, Source
from app.domain.errors import Forbidden, NotFound
from app.domain.fields import Shape, folded
from app.domain.narration import narrate
from app.domain.state import Patient
from app.services import claims, disclosures
from app.services.core import Gurney
from app.services.reading import Reader
from app.store import eras


class Happening(Shape):
    """A journal entry in words."""

    id: str
    seq: int
    type: str
    text: str
    by: Source
    at: datetime
    recorded_at: datetime
    undone: bool
    can_undo: bool


class PatientHistory(Shape):
    patient: Patient
    history: list[Happening]
    """Oldest first, including what happened to the vehicle while the patient was aboard."""


def _over_for(reader: Reader, actor: Actor) -> bool:
    return actor.role != "command" and reader.subjects.this_incident().closed_at is not None


@contextmanager
def reading(gurney: Gurney, actor: Actor) -> Iterator[Reader]:
    with gurney.db.read() as session:
        reader = Reader(session, actor.incident)
        if _over_for(reader, actor):
            raise Forbidden("This incident has ended. Its record is with command.")
        yield reader


def changes(gurney: Gurney, actor: Actor, since: int) -> str:
    """The JSON of `Changes`, put together from rows that are stored ready to send."""
    with gurney.db.read() as session:
        reader, audiences = Reader(session, actor.incident), actor.audiences
        seq = reader.feed.head()
        # A device that holds rows from before a restore must start again.
        since = since if eras.follows_on(since, seq) else 0
        if _over_for(reader, actor):
            # A snapshot with no patients in it, which is what wipes them from the device.
            seq, since, audiences = 0, 0, [EVERYONE]
        rows = reader.feed.since(audiences, since)
    if any(map(_is_patient, rows)):
        disclosures.note_sync(gurney, actor)
    head = json.dumps({"seq": seq, "snapshot": since == 0, "now": gurney.clock().isoformat()})
    return f'{head[:-1]}, "rows": [{",".join(rows)}]}}'


def _is_patient(row: str) -> bool:
    return row.startswith('{"kind":"patient"') and not row.endswith('"data":null}')


def search(gurney: Gurney, actor: Actor, text: str, limit: int) -> list[Patient]:
    with reading(gurney, actor) as reader:
        found = reader.subjects.search(folded(text).split()[:8], actor.audience, limit)
        # Being found by a name would give that name away.
        withheld = claims.withheld_from(reader, actor.audience) - {text.replace(" ", "")}
        found = [patient for patient in found if patient.key not in withheld]
    disclosures.note(gurney, actor, "searched", [patient.key for patient in found])
    return found


def identify(gurney: Gurney, actor: Actor, value: str, *, as_given: bool = False) -> list[str]:
    """The tags a band may mean. Tags only, since the asker may not be entitled to the patient."""
    with reading(gurney, actor) as reader:
        tags = reader.subjects.wearing(value)
        return [reader.subjects.tag_as_given(value, tag) for tag in tags] if as_given else tags


def patient_history(gurney: Gurney, actor: Actor, tag: str) -> PatientHistory:
    with reading(gurney, actor) as reader:
        patient = reader.subjects.patient(tag)
        if patient is None or not reader.shows(actor.audience, patient.ref):
            raise NotFound(f"There is no patient {tag} here.")
        entries = {
            e.seq: e for each in (patient.key, *patient.aliases) for e in _story(reader, each)
        }
        told = sorted(entries.values(), key=lambda entry: entry.order)
        if patient.key in claims.withheld_from(reader, actor.audience):
            patient, told = claims.unnamed(patient), [e for e in told if actor.answers_for(e.by)]
        history = [_happening(reader, actor, entry) for entry in told]
    disclosures.note(gurney, actor, "viewed", [patient.key])
    return PatientHistory(patient=patient, history=history)


def _story(reader: Reader, tag: str) -> Iterator[Entry]:
    """The entries that changed or named this record. Others only looked at it in passing."""
    steps = reader.timeline.steps(f"patient/{tag}")
    entries = {entry.seq: entry for entry in reader.journal.numbered([s.seq for s in steps])}
    for before, step in zip([None, *steps], steps, strict=False):
        entry = entries[step.seq]
        named = entry.command.tags
        if (
            before is None
            or before.state != step.state
            or tag in named
            or (entry.undone and not named)
        ):
            yield entry


def activity(gurney: Gurney, actor: Actor, limit: int, before: int | None) -> list[Happening]:
    """The latest entries: all of them for command, and a post's own for anyone else."""
    own = {} if actor.role == "command" else {"role": actor.role, "place": actor.source.place}
    with reading(gurney, actor) as reader:
        return [_happening(reader, actor, e) for e in reader.journal.latest(limit, before, **own)]


def _happening(reader: Reader, actor: Actor, entry: Entry) -> Happening:
    command = entry.command
    text = narrate(command, reader.place_name)
    if isinstance(command, Undo) and (target := reader.journal.find(command.target)):
        text = f"Undone: {narrate(target.command, reader.place_name)}"
    return Happening(
        id=command.id,
        seq=entry.seq,
        type=command.type,
        text=text,
        by=entry.by,
        at=entry.at,
        recorded_at=entry.recorded_at,
        undone=entry.undone,
        can_undo=command.undoable and not entry.undone and actor.answers_for(entry.by),
    )
