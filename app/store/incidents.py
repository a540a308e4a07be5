"""Questions about all of a server's incidents at once."""

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.domain.state import Incident
from app.store import statements
from app.store.tables import EPOCH, IncidentRow, SubjectRow

_STATES = (
    select(IncidentRow.id, SubjectRow.state)
    .join(SubjectRow, (SubjectRow.incident == IncidentRow.id) & (SubjectRow.ref == "incident/this"))
    .order_by(IncidentRow.opened_at, IncidentRow.id)
)


def every_incident(session: Session) -> dict[str, Incident]:
    """By id, oldest first."""
    rows = statements.rows(session.connection(), _STATES)
    return {key: Incident.model_validate_json(state) for key, state in rows}


def open_incidents(session: Session) -> dict[str, Incident]:
    return {key: each for key, each in every_incident(session).items() if not each.closed_at}


def look_again(session: Session, incident: str, *refs: str) -> None:
    """Have these subjects published afresh, since something outside their journal has changed."""
    these = (SubjectRow.incident == incident, SubjectRow.ref.in_(refs))
    session.connection().execute(update(SubjectRow).where(*these).values(due_at=EPOCH))
    to_look_at(session).add(incident)


def to_look_at(session: Session) -> set[str]:
    """The incidents for which this transaction has called `look_again`."""
    incidents: set[str] = session.info.setdefault("to look at", set())
    return incidents
