"""Issuing tags. All of a server's incidents draw on one series, so no two issue the same tag."""

from sqlalchemy import func, select

from app.domain.errors import Refused
from app.domain.state import Patient
from app.domain.tags import SERIALS, make_tag
from app.services.reading import Reader
from app.store.counters import Counts
from app.store.incidents import open_incidents
from app.store.subjects import Subjects
from app.store.tables import IncidentRow


def issue(reader: Reader, counts: Counts, count: int) -> list[str]:
    """Tags that no incident has issued, and that no patient of an open one has."""
    session = reader.session
    furthest = session.scalar(select(func.max(IncidentRow.next_serial))) or 0
    counts.next_serial = max(counts.next_serial, furthest)
    censuses = [Subjects(session, key) for key in {reader.incident, *open_incidents(session)}]
    tags: list[str] = []
    while len(tags) < count:
        if counts.next_serial >= SERIALS:
            raise Refused("This server has used up its tags.")
        tag = make_tag(counts.next_serial)
        counts.next_serial += 1
        if not any(census.find(Patient, tag) for census in censuses):
            tags.append(tag)
    return tags
