"""Who fits in what, for the bay, the transport desk, the planner and the forms alike.

A blank is read cautiously, and said to be unknown. The app has a copy of these rules, held to the
same test cases.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from app.domain.details import PatientDetails, VehicleDetails
from app.domain.state import Rider, Vehicle
from app.domain.transport import CARRIAGE
from app.domain.vocabulary import (
    BUILDS,
    Care,
    Category,
    FacilityKind,
    Misfit,
    Need,
    Tal,
    VehicleKind,
)

CARE_RANK: dict[Care, int] = {"none": 0, "bls": 1, "als": 2, "cct": 3}
TAL_RANK: dict[Tal, int] = {"3": 0, "2": 1, "1": 2, "1b": 3, "1v": 4}
RIDES_ALONE = {"icu", "burn", "picu", "nicu", "psych", "isolation", "ed_immediate", "1v", "1b"}
TENDED_BY: dict[str, Care] = {
    "1v": "als",
    "monitor": "als",
    "drips": "als",
    "oxygen": "bls",
    "suction": "bls",
}

MISFIT_WORDS: dict[Misfit, str] = {
    "other_vehicle": "assigned to another vehicle",
    "destination": "meant for another destination",
    "care": "needs a higher level of care",
    "no_place": "no suitable place in this vehicle",
    "full": "vehicle is full",
    "alone": "someone aboard should ride alone",
    "split": "parted from someone they should travel with",
}


# The warnings that follow from what a patient needs.
OF_NEEDS: tuple[Misfit, ...] = ("care", "no_place", "full", "alone")


class Least(NamedTuple):
    """The least that a patient needs of a vehicle."""

    tal: Tal
    care: Care
    alone: bool


def least_needed(
    category: Category | None, tal: Tal | None, care: Care | None, needs: Sequence[Need] = ()
) -> Least:
    """Nobody is seated on a guess: no TAL means a stretcher and BLS."""
    known = _known_care(category, tal, care, needs)
    return Least(
        tal=tal or "1",
        care="bls" if known == "none" and not (care or tal) else known,
        alone=category in RIDES_ALONE or tal in RIDES_ALONE or "isolation" in needs,
    )


def least_for(details: PatientDetails) -> Least:
    return least_needed(details.category, details.tal, details.care, details.needs)


def asks_more(now: Least, was: Least) -> bool:
    higher = TAL_RANK[now.tal] > TAL_RANK[was.tal] or CARE_RANK[now.care] > CARE_RANK[was.care]
    return higher or now.alone > was.alone


def has_risen(now: PatientDetails, was: PatientDetails) -> bool:
    return bool({*now.needs} - {*was.needs}) or asks_more(least_for(now), least_for(was))


def needs_in_words(details: PatientDetails) -> list[str]:
    said = (details.category, details.tal and f"TAL {details.tal}", details.care, *details.needs)
    return list(filter(None, said))


def outgrows(rider: Rider, tal: Tal | None, care: Care | None) -> bool:
    """Whether a rider's needs are no longer those that someone accepted."""
    least = _least(rider)
    return tal not in (None, least.tal) or CARE_RANK[least.care] > CARE_RANK[care or least.care]


def _known_care(
    category: Category | None, tal: Tal | None, care: Care | None, needs: Sequence[Need]
) -> Care:
    """The recorded level, or else that of their kind of bed. It may be older than their
    equipment, so it is never less than that calls for."""
    usual = care or (CARRIAGE[category].care if category in CARRIAGE else "none")
    levels = (usual, *(TENDED_BY.get(each or "", "none") for each in (tal, *needs)))
    return max(levels, key=CARE_RANK.__getitem__)


def _least(rider: Rider) -> Least:
    return least_needed(rider.category, rider.tal, rider.care, rider.needs)


def misfits(vehicle: Vehicle, rider: Rider) -> list[Misfit]:
    """What is wrong with this rider, given those loaded before.

    A vehicle that nobody has described is trusted with no known need, and with any unknown one.
    """
    earlier = list(takewhile(lambda other: other.tag != rider.tag, vehicle.aboard))
    strangers = [other for other in earlier if other.tag not in rider.linked]
    kind = vehicle.details.kind
    bound_for = vehicle.destination or next((r.destination for r in earlier if r.destination), None)
    described = places_in(vehicle.details) is not None
    placed = has_room(vehicle, [rider.tal]) if described else rider.tal in (None, "3")
    # A guessed level adds nothing to the warning that there is no stretcher.
    known = _known_care(rider.category, rider.tal, rider.care, rider.needs)
    care = _least(rider).care if kind and placed else known
    found: dict[Misfit, bool] = {
        "other_vehicle": rider.assigned_vehicle not in (None, vehicle.key),
        "destination": bool(bound_for) and rider.destination not in (None, bound_for),
        "care": CARE_RANK[care] > CARE_RANK[BUILDS[kind].care if kind else "none"],
        "no_place": not placed,
        "full": placed and not has_room(vehicle, [r.tal for r in [*earlier, rider]]),
        "alone": bool(strangers) and any(_least(r).alone for r in [*strangers, rider]),
        "split": vehicle.departed_at is not None and bool(left_behind(vehicle, rider)),
    }
    return [misfit for misfit, holds in found.items() if holds]


def unknowns(vehicle: Vehicle, rider: Rider) -> list[str]:
    """The blanks that this rider's fit rests on, in words that may go in a text."""
    facts = {
        "level of care": rider.care,
        "TAL": rider.tal,
        "kind of vehicle": vehicle.details.kind,
    }
    return [f"{name} not recorded" for name, value in facts.items() if value is None]


def left_behind(vehicle: Vehicle, rider: Rider) -> list[str]:
    together = {other.tag for other in vehicle.aboard}.union(vehicle.delivered)
    return [tag for tag in rider.linked if tag not in together]


def open_misfits(vehicle: Vehicle, rider: Rider) -> list[Misfit]:
    return [misfit for misfit in misfits(vehicle, rider) if misfit not in rider.overridden]


def is_overfull(vehicle: Vehicle) -> bool:
    """More are recorded aboard than it holds and nobody has said so, so a scan may be wrong."""
    vouched = any("full" in rider.overridden for rider in vehicle.aboard)
    fitting = [rider.tal for rider in vehicle.aboard if has_room(vehicle, [rider.tal])]
    return not vouched and not has_room(vehicle, fitting)


def places_in(details: VehicleDetails) -> tuple[int, int, int] | None:
    """Stretchers, wheelchair places and seats: its own figures, or else those of its kind."""
    own = (details.stretchers, details.wheelchairs, details.seats)
    if any(places is not None for places in own):
        return details.stretchers or 0, details.wheelchairs or 0, details.seats or 0
    return BUILDS[details.kind][1:4] if details.kind else None


def has_room(vehicle: Vehicle, tals: Sequence[Tal | None]) -> bool:
    places = places_in(vehicle.details)
    return places is None or fits_places(places, [tal or "1" for tal in tals])


def fits_places(places: tuple[int, int, int], tals: Sequence[Tal | None]) -> bool:
    """A stretcher takes anyone, a wheelchair place TAL 2, and a seat TAL 3.

    None stands for an escort or companion, who takes any place.
    """
    stretchers, wheelchairs, seats = places
    levels = Counter(tal[0] for tal in tals if tal)
    lying = levels["1"] + max(0, levels["2"] - wheelchairs) + max(0, levels["3"] - seats)
    return lying <= stretchers and len(tals) <= sum(places)


def stands_in(kind: VehicleKind | None, wanted: VehicleKind) -> bool:
    """Whether a vehicle gives the care of the kind that was called for, and takes its least able
    rider. One that nobody has described is trusted with no need."""
    given, asked = BUILDS[kind or "car"], BUILDS[wanted]
    rider: Tal = "1" if asked[1] else "2" if wanted == "ambulette" else "3"
    takes_them = fits_places(given[1:4], [rider]) or wanted == "truck"
    return takes_them and CARE_RANK[given.care] >= CARE_RANK[asked.care]


def alike(sender: FacilityKind, receiver: FacilityKind) -> bool:
    """Like goes to like, and those from a scene go to a hospital."""
    return receiver == ("hospital" if sender == "scene" else sender)
