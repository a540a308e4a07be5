"""What surrounds the loading dock: figures, transfers, requests and the rest of the paperwork.

A field marked *derived* is empty in the stored state, and filled in each time the row is published.
It depends on many other subjects, and a rule that read them all would tie every report together.
"""

from datetime import datetime
from typing import Literal

from app.domain.details import EquipmentDetails, LogDetails, PeriodDetails, ShelterDetails
from app.domain.entry import Source
from app.domain.fields import Shape
from app.domain.state.subject import Subject
from app.domain.templates import Item
from app.domain.vocabulary import Category, Condition, Tal, Topic


class Counter(Subject):
    """The last number given to a survey, transfer or request."""

    noun = "counter"

    last: int = 0


class Remark(Shape):
    at: datetime
    by: Source
    text: str


class Figure(Shape):
    value: int | str
    at: datetime
    same_since: datetime | None = None
    """When it was first given, if the answers since have only repeated it."""
    fell_at: datetime | None = None
    """When it last went down or, if it is words, changed."""
    earlier: list[tuple[datetime, int]] = []
    """The count before it, or for intensive care and ventilators the last few, oldest first."""
    listed: bool = False
    """It came with the facility from a file or the directory, so nobody knows how old it is."""


class Figures(Subject):
    """A facility's latest answers on one form. Keyed as `H2:beds`."""

    noun = "figures"

    site: str
    form: str
    values: dict[str, Figure] = {}
    since: datetime
    by: Source

    @property
    def place(self) -> str:
        return self.form


class Round(Shape):
    started: datetime
    due: datetime
    next: datetime | None
    silent: list[str]


class Survey(Subject):
    noun = "survey"

    form: str
    sites: list[str]
    due_min: int
    repeat_min: int | None
    since: datetime
    chased_at: datetime | None = None
    ended: bool = False
    round: Round | None = None
    """Derived."""

    @property
    def place(self) -> str:
        return self.form


class BedLine(Shape):
    reported: int = 0
    reported_at: datetime | None = None
    arrived: int = 0
    """Since that report."""
    reserved: int = 0
    inbound: int = 0
    """On the way with no reservation."""
    available: int = 0
    short: int = 0
    """How many more are promised than there are."""
    unsure: int = 0
    """Of those arrived, how many the report may have left out already."""
    unfallen: bool = False
    """Someone took such a bed just before the report, which does not show it."""
    leapt_from: int | None = None
    """The count before, if this one is so far above it as to look like a slip."""


class Beds(Subject):
    """One facility's beds. Wholly derived, and never stored."""

    noun = "beds"

    lines: dict[Category, BedLine]
    coming: int
    received: int
    without_bed: list[str] = []
    """The tags of those on the way for whom its latest count has no bed."""
    unplaced: list[str] = []
    """The tags of those it has confirmed who need a special bed, and have none."""
    unlocated: list[str] = []
    """The tags of those it has confirmed whose intensive care bed it may still count as free."""
    ed_closed: bool = False
    warned: list[str] = []
    """The tags of those on the way, while it is."""
    ventilators: int | None = None
    """Those it has reported free, less one for each who has come since or is on the way."""
    without_ventilator: list[str] = []
    """The tags of those, there or on the way, for whom it has reported none."""
    unventilated: dict[str, datetime] = {}
    """Those of them whom it has confirmed, and when."""
    declined: list[str] = []
    """The tags of those on the way whose transfer it has declined."""


Stage = Literal[
    "saved",
    "reserved",
    "confirmed",
    "no_transport",
    "needs_transport",
    "arranging",
    "in_transport",
    "complete",
    "declined",
    "cancelled",
]


class Progress(Shape):
    stage: Stage
    left: int
    """How many have set off, the arrived among them."""
    confirmed: int
    aboard: int
    strayed: list[str] = []
    """Named patients who have gone elsewhere, been discharged or died."""
    waiting: dict[Category, int]
    """Beds for which nobody has been loaded."""
    last_news: datetime


class Transfer(Subject):
    noun = "transfer"

    site: str
    to: str
    beds: dict[Category, int]
    patients: list[str] = []
    request: int | None = None
    homecoming: bool = False
    reserved_at: datetime | None = None
    accepted: bool = False
    clinicians: str | None = None
    exception: str | None = None
    by_tal: dict[Tal, int] | None = None
    """Empty if it needs no transport, and null until somebody has said."""
    vehicles: list[str] = []
    ended: Literal["complete", "declined", "cancelled"] | None = None
    ended_at: datetime | None = None
    arrived: int = 0
    """How many got there, by the word of whoever marked it complete."""
    remarks: list[Remark]
    progress: Progress | None = None
    """Derived."""

    @property
    def place(self) -> str:
        return self.to

    @property
    def size(self) -> int:
        """How many patients it is for."""
        return sum(self.beds.values())

    @property
    def called_off(self) -> bool:
        return self.ended in ("declined", "cancelled")

    @property
    def confirmed(self) -> bool:
        return self.accepted and self.clinicians is not None


class Fill(Shape):
    id: str
    quantity: int
    source: str
    note: str | None
    out: Remark | None = None
    back: Remark | None = None


class Request(Subject):
    noun = "request"

    form: str
    site: str | None
    quantity: int
    values: dict[str, int | str]
    urgent: bool
    chain: list[str]
    """The facility and offices it has been passed along. The last holds it."""
    since: datetime
    """When the holder got it."""
    by: Source
    approved: bool | None = None
    fills: list[Fill] = []
    ended: Literal["filled", "closed", "refused", "cancelled"] | None = None
    remarks: list[Remark]

    @property
    def wanting(self) -> int:
        return self.quantity - sum(fill.quantity for fill in self.fills)


class LogEntry(Subject):
    noun = "log"

    site: str | None
    text: str
    caller: str | None
    phone: str | None
    topic: Topic
    details: LogDetails
    since: datetime
    by: Source


class Checklist(Subject):
    noun = "checklist"

    site: str | None
    title: str
    kind: Literal["evacuation", "notification", "job", "reoccupancy"]
    items: list[Item]
    done: dict[int, Remark] = {}
    since: datetime

    @property
    def place(self) -> str | None:
        return self.site

    @property
    def approval(self) -> int:
        """In re-occupancy, the step before bringing patients home."""
        return len(self.items) - 2


class Period(Subject):
    noun = "period"

    site: str | None
    details: PeriodDetails
    handover: str | None
    since: datetime
    by: Source


class Test(Shape):
    passed: bool
    text: str


class Assessment(Shape):
    pte: int
    tests: list[Test]
    eligible: bool


class Shelter(Subject):
    """Keyed by facility."""

    noun = "shelter"

    details: ShelterDetails = ShelterDetails()
    approvals: dict[Literal["health", "official"], Remark] = {}
    checks: list[Remark] = []
    well: bool = True
    assessment: Assessment | None = None
    """Derived."""


class Equipment(Subject):
    noun = "equipment"

    details: EquipmentDetails = EquipmentDetails()
    home: str | None = None
    status: Literal["here", "out", "received", "returned"] = "here"
    site: str | None = None
    """Where it is, or is bound."""
    vehicle: str | None = None
    patient: str | None = None
    conditions: dict[Literal["out", "received", "returned"], Condition] = {}
    since: datetime
    by: Source
