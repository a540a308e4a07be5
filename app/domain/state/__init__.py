"""The subjects of the record. Each is worked out from the journal and can be worked out again."""

from app.domain.state.field import Area, Call, Facility, Help, Incident, Undelivered
from app.domain.state.patient import OF_WHEREABOUTS, UNTIL_SEEN, Ending, Filled, Patient, Ride, Stop
from app.domain.state.region import (
    Assessment,
    BedLine,
    Beds,
    Checklist,
    Counter,
    Equipment,
    Figure,
    Figures,
    Fill,
    LogEntry,
    Period,
    Progress,
    Remark,
    Request,
    Round,
    Shelter,
    Stage,
    Survey,
    Test,
    Transfer,
)
from app.domain.state.subject import Doubt, DoubtKind, Subject
from app.domain.state.vehicle import Assignment, Debt, Rider, Vehicle

SUBJECTS: dict[str, type[Subject]] = {kind.noun: kind for kind in Subject.__subclasses__()}


def revive(ref: str, stored: str) -> Subject:
    return SUBJECTS[ref.partition("/")[0]].model_validate_json(stored)
