"""A vehicle, and the patients for whom it answers."""

from datetime import datetime

from app.domain.details import VehicleDetails
from app.domain.entry import Source
from app.domain.fields import Shape
from app.domain.state.subject import DoubtKind, Subject
from app.domain.vocabulary import Care, Category, Misfit, Need, Role, Tal, VehicleStatus


class Rider(Shape):
    """A line of a manifest: what a patient needs, and nothing about who they are."""

    tag: str
    tal: Tal | None = None
    care: Care | None = None
    category: Category | None = None
    needs: list[Need] = []
    destination: str | None = None
    """Where they are meant to go."""
    bound_for: str | None = None
    """Where the reports have them going."""
    assigned_vehicle: str | None = None
    linked: list[str] = []
    homecoming: bool = False
    cause: str
    loaded_at: datetime
    worsened_at: datetime | None = None
    """When their needs last rose, or their plan or vehicle changed."""
    refused_at: list[str] = []
    """Every facility that has turned them away, on any leg."""
    named_by_crew: bool = False
    overridden: list[Misfit] = []

    @property
    def meant_for(self) -> str | None:
        """Where they are meant to go, unless someone has accepted that they go elsewhere."""
        return None if "destination" in self.overridden else self.destination


class Debt(Shape):
    """A patient who is no longer aboard, and whom no receiver has confirmed."""

    tag: str
    destination: str | None
    reported: bool
    """Whether the crew said they had arrived."""
    latest: bool = True
    """Whether the vehicle has loaded nobody since."""
    passed_over: bool = False
    """Later reports leave it unsure where they got off, so only their tag confirms them."""
    may_be_at: str | None = None
    """Another facility that the vehicle then made for, with nobody else to bring."""
    last_door: str | None = None
    """The last stop that the vehicle had with them aboard, if nobody reported leaving them."""
    meant_for: str | None = None
    """Where they were meant to go, unless someone had accepted that they go elsewhere."""
    cause: str
    since: datetime


class Assignment(Shape):
    transfer: str
    to: str
    since: datetime


class Vehicle(Subject):
    """Keyed by callsign."""

    noun = "vehicle"

    details: VehicleDetails = VehicleDetails()
    site: str | None = None
    """The sending facility it works from."""
    status: VehicleStatus = "expected"
    area: str | None = None
    call: str | None = None
    note: str | None = None
    destination: str | None = None
    """Its next stop, or the one it has reached. Each rider has a destination of their own."""
    began_at: datetime | None = None
    """When the first patient of this trip was loaded."""
    listed_at: datetime | None = None
    """When the crew last said, at the bay, whom it had aboard."""
    faulted_by: Role | None = None
    """Who put it out of service, until someone who would know says that it runs."""
    away_until: datetime | None = None
    """It is at a bay by one report, though by the others it cannot be back before this."""
    departed_at: datetime | None = None
    departed_from: str | None = None
    """The facility that it last set off from, or was loaded at."""
    eta: datetime | None = None
    hoped_eta: datetime | None = None
    """One that was given while it was out of service, and holds if it is mended."""
    missed_eta: datetime | None = None
    """One that had passed when someone else changed its course, with no word from the crew."""
    timed_from: datetime | None = None
    """When its present course or ETA was given."""
    steered_by: Role | None = None
    """Who set it on its present course."""
    steered_by_id: str = ""
    stops_changed: bool = False
    """Whether it has been diverted since it set off."""
    out_of_turn: bool = False
    """A report on this trip was not a usual next step, so its manifest may be wrong."""
    names_each: bool = False
    """The crew has named someone as left at this stop, so whoever it has not named is aboard."""
    planned_min: int | None = None
    """How long the trip will take, if that was said before it began."""
    aboard: list[Rider] = []
    delivered: list[str] = []
    """Tags confirmed on this trip."""
    unwitnessed: list[str] = []
    """Those of them whose arrival the crew has yet to report."""
    delivered_before: list[str] = []
    """Tags confirmed on earlier trips, until it is seen back for more."""
    unwitnessed_before: list[str] = []
    """Those unwitnessed on its last trip, until it sets off with others."""
    overtaken: list[str] = []
    """Tags whose arrival was confirmed before the text that they were loaded came in."""
    owed: list[Debt] = []
    cargo: list[str] = []
    assignment: Assignment | None = None
    last_stop: str | None = None
    served: list[str] = []
    """Every facility that it has reached with patients."""
    cause: str = ""
    """The id of the command that gave the present status or ETA."""
    since: datetime | None = None
    by: Source | None = None

    def rider(self, tag: str) -> Rider | None:
        return next((rider for rider in self.aboard if rider.tag == tag), None)

    @property
    def onward(self) -> list[Rider]:
        """The riders who do not get off at its next, or present, stop."""
        return [rider for rider in self.aboard if rider.bound_for != self.destination]

    @property
    def arrived_by_hearsay(self) -> bool:
        """Whether it is at a door only by a receiver's word on some rider, and not its crew's."""
        return self.status == "arrived" and self.by is not None and self.by.role != "crew"

    @property
    def is_under_orders(self) -> bool:
        """Whether someone else has diverted it, and its crew has not named the new place."""
        return self.stops_changed and self.steered_by != "crew"

    @property
    def left_here(self) -> list[Debt]:
        """Those whom the crew has named as left at the stop it has reached."""
        return [
            d for d in self.owed if d.latest and d.reported and d.destination == self.destination
        ]

    @property
    def may_be_unfit(self) -> bool:
        looked_into = self.doubted("unmended") and not self.unresolved("unmended")
        return self.faulted_by is not None and not looked_into

    def mend(self) -> None:
        self.faulted_by = None
        self.explain("unmended")

    def left_out_by_crew(self, tag: str) -> bool:
        """Whether someone else scanned this rider, and the crew then named others but not them."""
        rider, listed = self.rider(tag), self.listed_at
        return bool(rider and listed and not rider.named_by_crew and rider.loaded_at <= listed)

    def answers_for(self, tag: str) -> bool:
        """Whether this patient is, or has just been, one of its riders."""
        return bool(self.rider(tag)) or tag in (*self.delivered, *(debt.tag for debt in self.owed))

    def strike_unwitnessed(self, tag: str) -> None:
        self.unwitnessed = [each for each in self.unwitnessed if each != tag]
        self.unwitnessed_before = [each for each in self.unwitnessed_before if each != tag]

    def riders_doubted(self, *kinds: DoubtKind) -> set[str]:
        """The tags of those whom a doubt of these kinds concerns."""
        return {tag for doubt in self.doubted(*kinds) for tag in doubt.tags}

    def explain_for(self, tag: str, *kinds: DoubtKind) -> None:
        """These doubts no longer concern this patient, and go with the last whom they do."""
        for doubt in self.doubted(*kinds):
            doubt.tags = [each for each in doubt.tags if each != tag]
        self.doubts = [doubt for doubt in self.doubts if doubt.tags or doubt.kind not in kinds]
