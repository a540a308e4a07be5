"""A patient, and the legs of their journey."""

from datetime import datetime
from typing import Literal

from pydantic import computed_field

from app.domain.bands import band_key
from app.domain.details import PatientDetails
from app.domain.entry import Source
from app.domain.fields import Shape
from app.domain.state.subject import DoubtKind, Subject
from app.domain.state.vehicle import Vehicle
from app.domain.vocabulary import SETTLED, WAITING, Admit, Outcome, PatientStatus, VehicleKind

# How a leg ends when no receiver takes the patient in.
Ending = Literal["transferred", "returned", "broken_off"]
# The doubts that end when someone reports seeing the patient.
UNTIL_SEEN: tuple[DoubtKind, ...] = (
    *("disputed", "questioned", "other_incident", "reread", "parted", "load_undone"),
    *("overruled", "too_ill", "sent_on", "which_door"),
)
OF_WHEREABOUTS: tuple[DoubtKind, ...] = (
    *UNTIL_SEEN,
    *("tag_reused", "two_vehicles", "two_places", "not_as_meant", "wrong_merge"),
    *("early", "crew_silent", "contradicted", "carried_on", "reloaded", "wrong_vehicle"),
    *("wrong_facility", "no_ride", "outsider", "assumed", "listed_dead", "two_courses"),
    *("same_place", "other_door", "twice_listed", "renamed", "one_word"),
)


class Filled(Shape):
    values: dict[str, int | str]
    at: datetime
    by: Source


Handover = dict[Literal["sent", "received"], Filled]


class Papers(Shape):
    """What was filled in about one journey, and would be untrue of the next."""

    handover: Handover
    details: dict[str, bool | None]
    destination: str | None = None
    """Where the patient was meant to go."""


class Stop(Shape):
    """A facility that the patient was taken to, and on from, without being handed over."""

    site: str
    at: datetime
    refused: bool = False
    refused_by: Source | None = None
    left_at: datetime | None = None


class Ride(Shape):
    """One leg: a patient's time in one vehicle's custody."""

    vehicle: str | None = None
    kind: VehicleKind | None = None
    """What that vehicle was when they got off it."""
    origin: str | None = None
    destination: str | None = None
    """Where this patient is bound, which need not be the vehicle's next stop. It is a fact only
    once they have arrived."""
    loaded_at: datetime | None = None
    departed_at: datetime | None = None
    eta: datetime | None = None
    reported_at: datetime | None = None
    """When the crew said they had arrived."""
    confirmed_at: datetime | None = None
    """When the receiver said so."""
    admit: Admit | None = None
    admitted_at: datetime | None = None
    """When they took their present bed, if that was after confirming."""
    placed_at: datetime | None = None
    """When the receiver first named their bed, if that was after confirming. They may have been in
    it sooner."""
    interrupted: PatientStatus | None = None
    """What the patient was when loaded, so that taking off a wrong scan puts it back."""
    papers: Papers | None = None
    """Filed here once the patient has moved on."""
    tag: str | None = None
    """The tag that was read at loading, if it is that of a merged duplicate."""
    loaded_by: Source | None = None
    confirmed_by: Source | None = None
    by_vehicle: bool = False
    """The receiver confirmed the vehicle's arrival, and has not named this patient."""
    assumed: bool = False
    """Reports on its vehicle came out of their usual order, so only the tag can vouch for it."""
    unexpected: bool = False
    """It was confirmed where no report had the patient bound."""
    stops: list[Stop] = []
    rode_past: bool = False
    """The vehicle called at another facility, where it may have left them."""
    ended: Ending | None = None
    """Another vehicle took over, the patient came back, or a report put them elsewhere."""
    ended_at: datetime | None = None

    @property
    def left(self) -> bool:
        return bool(self.departed_at or self.reported_at or self.confirmed_at)

    @property
    def refused_by(self) -> str | None:
        """The facility that has turned them away, while they have nowhere else to go."""
        door = self.destination or (self.stops[-1].site if self.stops else None)
        return door if self.refused_at(door) and not self.confirmed_at else None

    def refused_at(self, site: str | None) -> bool:
        return any(stop.refused and stop.site == site for stop in self.stops)


class Patient(Subject):
    """Keyed by tag."""

    noun = "patient"

    details: PatientDetails = PatientDetails()
    registered: bool = False
    home: str | None = None
    """The facility whose census counts this patient."""
    status: PatientStatus = "unit"
    site: str | None = None
    """The facility where the patient is, or was last."""
    area: str | None = None
    ride: Ride | None = None
    """The leg under way, or the one that brought them to where they are."""
    past: list[Ride] = []
    """The legs before it, oldest first."""
    taken_off: str | None = None
    """The vehicle that they were last reported off, until they are next loaded."""
    note: str | None = None
    died_at: datetime | None = None
    linked: list[str] = []
    """The tags of those this person should travel with."""
    aliases: list[str] = []
    """The tags of duplicate records merged into this one."""
    merged_into: str | None = None
    distinct_from: list[str] = []
    equipment: list[str] = []
    handover: Handover = {}
    family_heard: str | None = None
    """What the family was told, as `domain/tidings.py` puts it."""
    homecoming: bool = False
    """A transfer is bringing them home, so arriving there does not put them back in the queue."""
    since: datetime | None = None
    by: Source | None = None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def returning(self) -> bool:
        """Whether they are on their way back to the building that is being emptied."""
        ride = self.ride
        return ride is not None and not ride.confirmed_at and self.is_back_at(ride.destination)

    def is_back_at(self, site: str | None) -> bool:
        return site is not None and site == self.home and not self.homecoming

    @property
    def legs(self) -> list[Ride]:
        return [*self.past, self.ride] if self.ride else self.past

    @property
    def refusers(self) -> list[str]:
        """The facilities that have turned them away, and not taken them in after all."""
        refused = {stop.site for leg in self.legs for stop in leg.stops if stop.refused}
        return sorted(refused - {leg.destination for leg in self.legs if leg.confirmed_at})

    @property
    def carrier(self) -> str | None:
        """The vehicle that answers for this patient until a receiver confirms."""
        return self.ride.vehicle if self.ride and not self.ride.confirmed_at else None

    def begin(self, ride: Ride | None) -> None:
        """Put the present leg behind them, unless it never set off."""
        if self.ride and self.ride.confirmed_at:
            self.ride.papers = self._file_papers(self.ride.confirmed_at)
        if self.ride and (self.ride.confirmed_at or self.ride.ended):
            self.past.append(self.ride)
        self.ride = ride

    def end_leg(self, ending: Ending, at: datetime) -> None:
        if self.ride and self.ride.left and not self.ride.confirmed_at:
            self.ride.ended, self.ride.ended_at = ending, at
        self.begin(None)

    def _file_papers(self, arrived: datetime) -> Papers:
        fields = ["family_notified", "record_sent", "medication_sent"]
        filed, self.handover = self.handover, {}
        if "sent" in filed and filed["sent"].at > arrived:  # it is already about the next journey
            self.handover, fields = {"sent": filed.pop("sent")}, fields[:1]
        papers = Papers(handover=filed, details={f: getattr(self.details, f) for f in fields})
        if self.ride and self.details.destination == self.ride.destination:
            papers.destination, fields = self.details.destination, [*fields, "destination"]
        self.details = self.details.model_copy(update=dict.fromkeys(fields))
        return papers

    def resume(self) -> None:
        """What ended the last leg was a mistake, so that leg stands."""
        self.ride = ride = self.past.pop()
        ride.ended = ride.ended_at = None
        if papers := ride.papers:
            self.handover, ride.papers = papers.handover | self.handover, None
            self.details = self.details.model_copy(update=papers.details)
            self.details.destination = self.details.destination or papers.destination
        self.site = ride.destination if ride.confirmed_at else ride.origin

    @property
    def discharged_by_file(self) -> bool:
        """A hospital's own system discharges those who are about to leave, so this says little."""
        return self.status == "discharged" and self.by is not None and self.by.channel == "import"

    @property
    def seen_to_go(self) -> bool:
        """Whether a person, and not a file, says that they were discharged."""
        return self.status == "discharged" and not self.discharged_by_file

    @property
    def counted(self) -> bool:
        return self.merged_into is None and self.details.person in (None, "patient")

    @property
    def numbers(self) -> set[str]:
        """Everything besides the tag that finds this patient."""
        values = (self.details.mrn or "", *self.details.bands, *self.aliases)
        return {key for value in values if (key := band_key(value))}

    @property
    def left_at(self) -> datetime | None:
        """When they stopped waiting to be moved. Coming back starts the wait again."""
        if self.status in WAITING or (self.returning and self.status == "aboard"):
            return None
        first = None
        for leg in self.legs:
            first = None if leg.ended in ("returned", "broken_off") else first or leg
        return (first and (first.loaded_at or first.confirmed_at)) or self.since

    def shows(self, outcome: Outcome) -> bool:
        """Whether the record now says this of them."""
        if outcome in ("refused", "missing"):
            return any(doubt.kind == outcome for doubt in self.doubts)
        return self.status == ("deceased" if outcome == "died" else outcome)

    def is_in_doubt(self, vehicle: Vehicle | None) -> bool:
        """Whether an open alert questions where they are. `vehicle` is that of their leg."""
        shared = vehicle.unresolved(*OF_WHEREABOUTS) if vehicle else []
        own = self.unresolved(*OF_WHEREABOUTS) or self.doubted("tag_reused")
        return bool(own) or any(self.key in it.tags for it in shared)

    @property
    def settled(self) -> bool:
        """Whether no further report is awaited, so that no timer would notice a mistake."""
        return self.confirmed or self.status in SETTLED

    @property
    def confirmed(self) -> bool:
        """Whether a receiver's word on where they are still holds."""
        return bool(self.ride and self.ride.confirmed_at) and self.status != "unaccounted"
