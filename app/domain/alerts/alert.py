"""What an alert is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from app.domain.details import FacilityDetails, IncidentDetails
from app.domain.fields import Shape
from app.domain.state import Beds, DoubtKind
from app.domain.vocabulary import CARE_HOMES, Role

AlertKind = (
    DoubtKind
    | Literal["misfit", "overdue", "unconfirmed", "not_handed_over", "no_destination"]
    | Literal["broken_down", "help", "undelivered", "too_late", "long_eta"]
    | Literal["silent", "follow_up", "held", "overbooked", "unwell", "wellness", "flagged"]
    | Literal["called_off", "strayed", "ineligible"]
    | Literal["not_departed", "long_wait", "stalled", "not_forward", "unanswered", "empty_trip"]
    | Literal["cannot_receive", "declined", "no_bed", "not_enrolled", "not_evacuated"]
    | Literal["shared_receiver", "claims", "recount", "unlocated", "wild_count", "told_dead"]
)

Trouble = Literal["closed", "evacuated"]


class Alert(Shape):
    key: str
    kind: AlertKind
    urgent: bool
    text: str
    advice: str
    since: datetime
    owner: Role
    site: str | None = None
    """The facility whose `owner` should act."""
    vehicles: list[str] = []
    tags: list[str] = []
    receivers: list[str] = []
    """Receiving facilities that are told as well."""
    until: datetime | None = None
    """When it goes by itself, if it is only news."""
    taken_by: str | None = None
    worsened_at: datetime | None = None
    """When what it rests on last got worse. Whoever resolved it before then had not seen that."""


class Inside(NamedTuple):
    """Some of the patients in a building."""

    tags: list[str]
    since: datetime


@dataclass(frozen=True)
class Setting:
    """What an alert needs to know beyond its own subject."""

    limits: IncidentDetails
    name_of: Callable[[str], str | None]
    """The name of the facility or area with this key, if there is one."""
    facility: Callable[[str], FacilityDetails | None] = lambda code: None
    drive_min: Callable[[str, str], float | None] = lambda origin, goal: None
    """How long the road between two facilities takes, if their positions or a person say."""
    is_staffed: Callable[[str], bool] = lambda code: True
    """Whether anyone at this facility has a device or a phone that can confirm an arrival."""
    trouble_elsewhere: Callable[[str], Trouble | None] = lambda code: None
    """What another incident that shares this facility has done with it."""
    confirmed_unseen: Callable[[str, datetime], Sequence[str]] = lambda code, at: ()
    """Those on the last vehicle confirmed here just before then, whose tags were not read."""
    beds: Callable[[str], Beds | None] = lambda code: None
    closed_at: Callable[[str], datetime | None] = lambda code: None
    fell_at: Callable[[str, str], datetime | None] = lambda code, figure: None
    """When this figure in a facility's bed report last went down, or its words changed."""
    remaining: Callable[[str], Inside | None] = lambda code: None
    """Those on this facility's units, and when the latest of the others left, if any has."""
    brought_to: Callable[[str], Inside | None] = lambda code: None
    """Other facilities' patients who were taken to this one, and when the latest arrived."""

    def may_lack_ventilators(self, code: str) -> bool:
        """Whether this is a care home that has never said how many it has."""
        place = self.facility(code)
        if not (place and place.kind in CARE_HOMES):
            return False
        beds = self.beds(code)
        return beds is None or beds.ventilators is None

    def name(self, code: str | None) -> str:
        return (self.name_of(code) or code) if code else "an unknown destination"


def listed(tags: Sequence[str]) -> str:
    return ", ".join(tags) if len(tags) <= 3 else f"{len(tags)} patients"


def latest(*times: datetime | None) -> datetime | None:
    return max(filter(None, times), default=None)
