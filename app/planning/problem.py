"""The problem, reduced to numbers. Facilities and vehicles are known by their index."""

import itertools
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import NamedTuple

from app.domain.beds import CATEGORIES
from app.domain.fit import CARE_RANK, fits_places
from app.domain.plan import Order
from app.domain.transport import AMBULANCES, Escort
from app.domain.vocabulary import BUILDS, Category, Tal, VehicleKind

# The search checks beds millions of times. So a count for every category is packed into one
# integer, each in a field with a guard bit above it, and one subtraction compares them all.
_FIELD = 20
_GUARDS = sum(1 << (_FIELD * (n + 1) - 1) for n in range(len(CATEGORIES)))


def packed(categories: Iterable[tuple[Category, int]]) -> int:
    return sum(count << _FIELD * CATEGORIES.index(category) for category, count in categories)


def covers(free: int, wanted: int) -> bool:
    return ((free | _GUARDS) - wanted) & _GUARDS == _GUARDS


class Need(NamedTuple):
    """What a party asks of a vehicle."""

    tals: tuple[Tal | None, ...]
    care: int
    alone: bool
    escorts: tuple[Escort, ...]
    flies: bool
    by_law: bool


class Build(NamedTuple):
    """Vehicles that are alike in all that matters here."""

    kind: VehicleKind
    places: tuple[int, int, int]
    """Stretchers, wheelchair places and seats."""
    load: int
    unload: int

    def takes(self, needs: list[Need]) -> bool:
        guarded = ["officer" in need.escorts for need in needs]
        if len(needs) > 1 and (any(need.alone for need in needs) or any(guarded) != all(guarded)):
            return False
        if self.kind in ("air", "law") and not all(
            need.flies if self.kind == "air" else need.by_law for need in needs
        ):
            return False
        tals = [tal for need in needs for tal in need.tals]
        if self.kind not in AMBULANCES:
            tals += [None for _ in {escort for need in needs for escort in need.escorts}]
        skilled = max(need.care for need in needs) <= CARE_RANK[BUILDS[self.kind].care]
        return skilled and fits_places(self.places, tals)


@dataclass(slots=True, eq=False)
class Party:
    """A patient, or people who are linked and so travel as one."""

    tags: tuple[str, ...]
    patients: int
    origin: int
    need: Need
    categories: dict[str, Category]
    """Each patient's kind of bed, by tag."""
    goals: frozenset[int]
    tier: int
    """Higher tiers go first."""
    care_unknown: bool = False
    tal_unknown: bool = False
    promised: bool = False
    """They have a bed or a destination already, and so draw on no free bed."""
    vehicle: int | None = None
    parted_from: tuple[str, ...] = ()
    no_bed: bool = False
    """Someone has chosen their destination, though it has reported no bed for them."""
    beds: int = field(init=False)
    weight: int = field(init=False)
    """What a minute of their waiting counts for."""
    reserving: dict[str, Category] = field(default_factory=dict)
    """If they are promised: the beds that have been set aside here, and are not yet reserved."""

    def __post_init__(self) -> None:
        self.weight = self.patients * (2 + self.tier)
        self.beds = packed((c, 1) for c in self.categories.values())


@dataclass
class Site:
    code: str
    name: str
    beds: dict[Category, int]
    helipad: bool


@dataclass
class Origin:
    site: int
    bays: int
    helispots: int
    by_road: list[float]
    """Minutes to or from each site."""
    by_air: list[float]
    guessed: set[int]
    """The sites whose distance is not known."""
    preferred: dict[int, str]
    """Why a receiver comes first: a standing arrangement, or the same health system."""
    reluctance: list[float]
    """The minutes of driving it is worth to avoid each site."""


@dataclass
class Unit:
    """A vehicle, and when and where it will be free."""

    callsign: str
    build: int
    site: int | None
    ready: float


@dataclass
class Problem:
    now: datetime
    order: Order
    sites: list[Site]
    origins: list[Origin]
    builds: list[Build]
    units: list[Unit]
    parties: list[Party]
    escorts: dict[Escort, int]
    horizon: float | None
    """Minutes until zero hour."""
    deadline: float | None
    under_way: float = 0
    """When the last trip that has already begun will end."""
    taken: dict[Hashable, list[float]] = field(default_factory=dict)
    """When each bay and escort that such trips are using will be free, soonest first."""
    adrift: list[str] = field(default_factory=list)
    """Patients who are waiting, but at no known facility."""

    def legs(self, build: int, origin: int) -> list[float]:
        place = self.origins[origin]
        return place.by_air if self.builds[build].kind == "air" else place.by_road

    def approach(self, unit: Unit, site: int | None, origin: int) -> float:
        return 0 if site is None else self.legs(unit.build, origin)[site]

    def room(self, build: int, origin: int) -> int:
        """How many such vehicles can load there at once."""
        place = self.origins[origin]
        return place.helispots if self.builds[build].kind == "air" else place.bays

    def lands(self, build: int, site: int) -> bool:
        return self.builds[build].kind != "air" or self.sites[site].helipad

    def builds_for(self, party: Party) -> list[int]:
        """Those that could take this party by itself."""
        if any(self.escorts.get(escort) == 0 for escort in party.need.escorts):
            return []
        if party.vehicle is not None:
            return [self.units[party.vehicle].build]
        return [
            number
            for number, build in enumerate(self.builds)
            if build.takes([party.need]) and self.room(number, party.origin)
        ]

    def copies(self, build: int, need: Need) -> int:
        """How many such parties fill the vehicle."""
        return _copies(self.builds[build], need)

    def free_beds(self) -> list[int]:
        return [packed(site.beds.items()) for site in self.sites]


@cache
def _copies(build: Build, need: Need) -> int:
    return next(count for count in itertools.count(1) if not build.takes([need] * (count + 1)))
