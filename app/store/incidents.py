"""Questions about all of a server's incidents at once."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.domain.state import Incident
from app.store import statements
from app.store.tables import IncidentRow, SubjectRow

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
