"""Checking the stored state against the journal it is meant to follow from."""

from collections import Counter

from sqlalchemy import func, select

from app.domain.rules import EDITION, replay
from app.domain.state import Patient, Subject, revive
from app.services.core import Gurney
from app.services.reading import Reader
from app.store.tables import CensusRow, IncidentRow, StepRow


def differences(gurney: Gurney) -> list[str]:
    with gurney.db.read() as session:
        return [
            f"Incident {row.id}: {difference}"
            for row in session.scalars(select(IncidentRow))
            for difference in _differences(Reader(session, row.id), row.journal_seq, row.rules)
        ]


def _differences(reader: Reader, last_seq: int, edition: int) -> list[str]:
    entries = reader.journal.everything()
    found = []
    if [entry.seq for entry in entries] != list(range(1, last_seq + 1)):
        found.append(f"the journal has {len(entries)} entries and should have {last_seq}.")
    # The rules that an incident was closed under are gone, but what they made of each entry is not.
    expected = replay(entries) if edition >= EDITION else _last_steps(reader)
    stored = reader.subjects.everything()
    for ref in sorted(expected.keys() | stored.keys()):
        if ref not in expected or ref not in stored or dict(expected[ref]) != dict(stored[ref]):
            found.append(f"{ref.replace('/', ' ')} differs from the journal.")
    counted = select(CensusRow.status, func.count()).where(
        CensusRow.incident == reader.incident, CensusRow.counted
    )
    counts = {row[0]: row[1] for row in reader.session.execute(counted.group_by(CensusRow.status))}
    if counts != Counter(
        s.status for s in expected.values() if isinstance(s, Patient) and s.counted
    ):
        found.append("the count differs from the journal.")
    return found


def _last_steps(reader: Reader) -> dict[str, Subject]:
    columns = (StepRow.happened_at, StepRow.command_id, StepRow.ref, StepRow.state)
    steps = reader.session.execute(select(*columns).where(StepRow.incident == reader.incident))
    last = {ref: state for _, _, ref, state in sorted(steps, key=lambda step: step[:2])}
    return {ref: revive(ref, state) for ref, state in last.items() if state}
