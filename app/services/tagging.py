"""Issuing tags. All of a server's incidents draw on one series, so no two issue the same tag.

The series starts again when it runs out, and then passes over what open incidents still hold.
"""

from itertools import chain

from sqlalchemy import func, insert, select, update

from app.domain.errors import Refused
from app.domain.state import Patient
from app.domain.tags import SERIALS, make_tag
from app.services.reading import Reader
from app.store.counters import Counts
from app.store.incidents import open_incidents
from app.store.subjects import Subjects
from app.store.tables import IncidentRow, IssuedTagRow

# A spreadsheet drops a leading zero, so no tag that is issued has one.
LOWEST_SERIAL = 10_000
_AT_A_TIME = 1000


def issue(reader: Reader, counts: Counts, count: int) -> list[str]:
    """Tags that no open incident has issued, and that none of their patients has."""
    session, serials = reader.session, list[int]()
    holders = {reader.incident, *open_incidents(session)}
    censuses = [Subjects(session, key) for key in holders]
    issued = select(IssuedTagRow.serial).where(IssuedTagRow.incident.in_(holders))
    start = session.scalar(select(func.max(IncidentRow.next_serial))) or 0
    for block in chain(_blocks(start, SERIALS), _blocks(LOWEST_SERIAL, start)):
        within = IssuedTagRow.serial.between(block[0], block[-1])
        for serial in sorted(set(block).difference(session.scalars(issued.where(within)))):
            if any(census.find(Patient, make_tag(serial)) for census in censuses):
                continue
            serials.append(serial)
            if len(serials) == count:
                rows = [{"incident": reader.incident, "serial": each} for each in serials]
                session.execute(insert(IssuedTagRow), rows)
                counts.next_serial = serial + 1
                session.execute(update(IncidentRow).values(next_serial=serial + 1))
                return [make_tag(each) for each in serials]
    raise Refused("The open incidents hold every tag there is. Close one that is over.")


def holds(reader: Reader, tag: str) -> bool:
    """Whether this incident handed the tag out."""
    return reader.session.get(IssuedTagRow, (reader.incident, int(tag[:-1]))) is not None


def _blocks(start: int, stop: int) -> list[range]:
    return [range(n, min(n + _AT_A_TIME, stop)) for n in range(start, stop, _AT_A_TIME)]
