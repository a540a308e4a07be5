"""The incident, its places, and the calls made within it."""

from datetime import datetime

from app.domain.bands import BandPattern
from app.domain.details import AreaDetails, FacilityDetails, Failure, IncidentDetails
from app.domain.entry import Source
from app.domain.state.subject import Subject
from app.domain.vocabulary import AreaKind, AreaUse, CallStatus, VehicleKind


class Call(Subject):
    noun = "call"

    site: str
    area: str
    kind: VehicleKind
    status: CallStatus = "open"
    vehicle: str | None = None
    since: datetime
    by: Source


class Help(Subject):
    noun = "help"

    words: str
    since: datetime
    by: Source


class Undelivered(Subject):
    """The latest text that did not reach a phone. Keyed by that device."""

    noun = "undelivered"

    failure: Failure
    cause: str
    since: datetime


class Facility(Subject):
    """Keyed by code."""

    noun = "facility"

    details: FacilityDetails
    band_patterns: list[BandPattern] = []
    closed_at: datetime | None = None
    """When it was last closed, unless it was added so."""


class Area(Subject):
    noun = "area"

    site: str
    use: AreaUse
    kind: AreaKind
    details: AreaDetails


class Incident(Subject):
    noun = "incident"

    key: str = "this"
    drill: bool
    opened_at: datetime
    closed_at: datetime | None = None
    details: IncidentDetails
