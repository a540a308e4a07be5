"""Telling people what new rules make of a journal that earlier rules had read.

An open incident is worked out afresh when the server starts, and each patient who ends up
somewhere else raises an alert. A closed one keeps the state that it was closed with, until it is
reopened or takes a late report.
"""

from collections.abc import Iterable, Iterator

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.domain.commands import RereadPatient
from app.domain.rules import EDITION
from app.domain.state import Patient
from app.domain.vocabulary import STATUS_NAMES
from app.store.subjects import Subjects
from app.store.tables import IncidentRow

BY = "Upgrade"


def outdated_and_open(session: Session) -> list[str]:
    outdated = session.scalars(select(IncidentRow.id).where(IncidentRow.rules < EDITION)).all()
    return [key for key in outdated if not Subjects(session, key).this_incident().closed_at]


def misplaced(before: Iterable[Patient], after: Iterable[Patient]) -> Iterator[RereadPatient]:
    now = {patient.key: whereabouts(patient) for patient in after}
    for patient in before:
        was = whereabouts(patient)
        if not patient.merged_into and now.get(patient.key, was) != was:
            yield RereadPatient(id=f"reread-{EDITION}-{patient.key}", tag=patient.key, was=was)


def whereabouts(patient: Patient) -> str:
    """In words that two editions of the rules can be compared by."""
    ride, status = patient.ride, STATUS_NAMES[patient.status]
    if patient.status == "aboard" and ride:
        return f"aboard {ride.vehicle}" + (f" for {ride.destination}" if ride.destination else "")
    if patient.status == "arrived":
        status = "confirmed" if patient.confirmed else "reported arrived"
    placed = patient.site and patient.status not in ("unaccounted", "deceased")
    return f"{status} at {patient.site}" if placed else status
