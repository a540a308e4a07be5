"""What people type about a patient, vehicle or place, as opposed to what reports say happened.

Each class serves the command that creates the thing, the command that edits it, and its state.
"""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.domain.fields import (
    BirthDate,
    Callsign,
    Count,
    FacilityCode,
    Input,
    Minutes,
    Moment,
    Name,
    Places,
    Words,
    Zone,
)
from app.domain.transport import HANDLING
from app.domain.vocabulary import (
    Care,
    Category,
    Desk,
    FacilityKind,
    FacilityRole,
    Level,
    Mode,
    Need,
    Person,
    Sex,
    Tal,
    Triage,
    VehicleKind,
)


class PatientDetails(Input):
    """All optional: a patient can leave unnamed."""

    person: Person | None = None
    """A patient, if left out."""
    family_name: Name | None = None
    given_name: Name | None = None
    birth_date: BirthDate | None = None
    sex: Sex | None = None
    mrn: Name | None = None
    """Medical record number. Text: leading zeros count."""
    bands: Annotated[list[Words], Field(max_length=20)] = []
    """Values of the barcodes this patient wears."""
    unit: Name | None = None
    category: Category | None = None
    tal: Tal | None = None
    care: Care | None = None
    needs: Annotated[list[Need], Field(max_length=20)] = []
    triage: Triage | None = None
    note: Words | None = None
    destination: FacilityCode | None = None
    """Where the patient is meant to go."""
    assigned_vehicle: Callsign | None = None
    contacted_at: Moment | None = None
    """When the receiver was contacted and given a report."""
    record_sent: bool | None = None
    medication_sent: bool | None = None
    family_notified: bool | None = None


class VehicleDetails(Input):
    label: Name | None = None
    """The callsign as its company writes it, for forms."""
    kind: VehicleKind | None = None
    company: Name | None = None
    stretchers: Places | None = None
    wheelchairs: Places | None = None
    seats: Places | None = None
    load_min: Minutes | None = None
    unload_min: Minutes | None = None

    @property
    def handling(self) -> tuple[int, int] | None:
        """Minutes to load and to unload, if it is of a kind that carries patients."""
        if self.kind not in HANDLING:
            return None
        load, unload = HANDLING[self.kind]
        return (
            load if self.load_min is None else self.load_min,
            unload if self.unload_min is None else self.unload_min,
        )


class Contact(Input):
    name: Name
    phone: Name | None = None


class Arrangement(Input):
    """A standing agreement that another facility will take this many."""

    to: FacilityCode
    beds: Count


class FacilityDetails(Input):
    name: Name = "Unnamed"
    kind: FacilityKind = "hospital"
    role: FacilityRole = "receiving"
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None
    bays: Places | None = None
    beds: dict[Category, Count] = Field(default={})
    """Free beds. Giving them counts as an answer to a bed poll."""
    county: Name | None = None
    system: Name | None = None
    zone: Name | None = None
    telephone: Name | None = None
    """For people to ring. It is never texted."""
    office: FacilityCode | None = None
    """The office that its requests go to."""
    contacts: Annotated[list[Contact], Field(max_length=20)] = []
    capabilities: Annotated[list[Name], Field(max_length=30)] = []
    arrangements: Annotated[list[Arrangement], Field(max_length=50)] = []
    open: bool = True


class AreaDetails(Input):
    name: Name = "Unnamed"
    open: bool = True


class Office(Input):
    """One link in the chain that a request is passed along."""

    code: FacilityCode
    name: Name
    level: Level
    above: FacilityCode | None = None


def _chain(offices: list[Office]) -> list[Office]:
    codes = [office.code for office in offices]
    if len(set(codes)) < len(codes) or any(o.above not in (None, *codes) for o in offices):
        raise ValueError("each office needs a code of its own, and may answer only to another")
    return offices


# Two facilities' codes, as in H1-H2.
Road = Annotated[str, Field(pattern=r"^[A-Z0-9]{1,20}-[A-Z0-9]{1,20}$")]


class IncidentDetails(Input):
    name: Name = "Evacuation"
    mode: Mode = "emergent"
    timezone: Zone = "UTC"
    overdue_min: Minutes = 10
    """How long past its ETA a vehicle is overdue."""
    no_eta_min: Minutes = 60
    """How long after leaving with no ETA a vehicle is overdue."""
    confirm_min: Minutes = 15
    """How long a receiver has to confirm an arrival."""
    aboard_min: Minutes = 30
    """How long patients may be aboard a vehicle that has not set off."""
    loading_min: Minutes = 60
    """How long a patient may wait at loading."""
    holding_min: Minutes = 120
    """How long a patient may wait in holding."""
    stalled_min: Minutes = 90
    """How long after the latest patient left that those still on the units are pointed out."""
    forward_min: Minutes = 20
    """How long a call may wait for a vehicle, and a vehicle take to come forward."""
    regional: bool = False
    """Whether the app shows beds, transfers, requests and the rest of a region's work."""
    offices: Annotated[list[Office], Field(min_length=1, max_length=50), AfterValidator(_chain)] = [
        Office(code="LOCAL", name="Local emergency centre", level="local", above="REGION"),
        Office(code="REGION", name="Regional medical centre", level="regional", above="STATE"),
        Office(code="STATE", name="State coordination centre", level="state"),
    ]
    zero_hour: Moment | None = None
    """When the storm's winds stop all movement."""
    all_clear: bool = False
    """The storm has passed, and vehicles may move again."""
    extra_formats: Annotated[list[Literal["ITF", "Codabar"]], Field(max_length=2)] = []
    """Barcodes with no checksum, which can misread, and so are off unless a site needs them."""
    road_factor: Annotated[float, Field(ge=1, le=10)] = 1.3
    """Road distance over straight-line distance, for suggested ETAs."""
    ground_kmh: Annotated[float, Field(ge=1, le=300)] = 45
    travel_min: Annotated[dict[Road, Minutes], Field(max_length=200)] = {}
    """Driving times that someone knows better than the estimate. Each holds both ways."""

    def too_late(self, arrival: datetime) -> bool:
        return self.zero_hour is not None and not self.all_clear and arrival > self.zero_hour


class Failure(Input):
    """A text that did not get through, and who should phone instead."""

    address: Name
    place: Name | None = None
    text: Words
    reason: Words
    staging: FacilityCode | None = None
    """The facility whose staging manager can walk over, if the text called a crew forward."""


class LogDetails(Input):
    desk: Desk = "administration"
    flagged: bool = False
    done: bool = False


class PeriodDetails(Input):
    ends_at: Moment | None = None
    objectives: Annotated[list[Words], Field(max_length=30)] = []
    roles: Annotated[dict[Name, Name], Field(max_length=40)] = {}
    """Who holds each command role."""


class ShelterDetails(Input):
    census: Count = 0
    rapid_discharge: Count = 0
    staying: Count = 0
    data_complete: bool = False
    preseason_review: bool = False
    incident_review: bool = False
    order_allows: bool = False


class EquipmentDetails(Input):
    name: Name | None = None
    serial: Name | None = None
    unit: Name | None = None
