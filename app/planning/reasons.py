"""Why a trip is as it is, and why someone has none."""

import math
from collections import defaultdict
from typing import NamedTuple

from app.domain.census import NO_FACILITY
from app.domain.fit import CARE_RANK
from app.domain.plan import Ask, Lack, Needed, Shortfall
from app.domain.templates import FORMS
from app.domain.transport import ESCORT_NAMES, HANDLING
from app.domain.vocabulary import BUILDS, KIND_NAMES, VehicleKind
from app.planning.problem import Build, Party, Problem, covers
from app.planning.trips import Rules, Timed

_CARE_NAMES = {rank: care.upper() for care, rank in CARE_RANK.items()}
_BED_NAMES = {blank.key: blank.label for blank in FORMS["beds"].fields}
# When a vehicle is lacking, the first of these that would do is the one to ask for.
_PLAINEST: tuple[VehicleKind, ...] = ("van", "ambulette", "bls", "als", "cct")
_REQUESTS: dict[Lack, tuple[str, str]] = {
    "bed": ("need_beds", "category"),
    "vehicle": ("need_transport", "kind"),
    "time": ("need_transport", "kind"),
    "escort": ("need_staff", "kind"),
}
# How many patients one of each will serve: a vehicle or an escort makes several trips in a shift.
_SERVES: dict[Lack, int] = {"bed": 1, "vehicle": 6, "escort": 4, "bay": 1}


class _Cause(NamedTuple):
    lack: Lack
    reason: str
    wanted: str | None


def why(rules: Rules, timed: Timed, beds_at_first: list[int], *, is_last: bool) -> str:
    problem, trip = rules.problem, timed.trip
    origin, build = problem.origins[trip.origin], problem.units[timed.vehicle].build
    minutes = f"{max(1, round(problem.legs(build, trip.origin)[trip.goal]))} min"
    minutes = f"perhaps {minutes}" if trip.goal in origin.guessed else minutes
    nearest = rules.nearest_with_room(trip.riders, beds_at_first)
    if any(party.promised and not party.parted_from for party in trip.riders):
        where = f"Destination already chosen, {minutes} away"
    elif trip.goal in origin.preferred:
        where = f"{origin.preferred[trip.goal]}, {minutes} away"
    elif nearest is None or nearest.goal == trip.goal:
        where = f"Nearest with the right beds, {minutes} away"
    else:
        excuse = (
            "the vehicle's last trip needs no drive back"
            if is_last
            else "nearer beds save more on other trips"
        )
        where = f"{minutes} away, because {excuse}"
    care = max(party.need.care for party in trip.riders)
    said = [
        where,
        care and f"Needs {_CARE_NAMES[care]} care",
        any(party.care_unknown for party in trip.riders) and "Level of care not recorded",
        any(party.tal_unknown for party in trip.riders) and "TAL not recorded, so a stretcher",
        any(party.need.alone for party in trip.riders) and "Rides alone",
        any(len(party.tags) > 1 for party in trip.riders) and "Linked people travel together",
        trip.vehicle is not None and "Vehicle already assigned",
        *(f"Goes with one {ESCORT_NAMES[escort]}" for escort in trip.escorts),
        *(
            f"Cannot ride with {', '.join(p.parted_from)}, who must follow separately"
            for p in trip.riders
            if p.parted_from
        ),
        any(party.no_bed for party in trip.riders) and "It has no free bed for them: ring ahead",
    ]
    return " ".join(f"{sentence}." for sentence in said if sentence)


def shortfalls(
    problem: Problem, left: list[Party], late: list[Timed], needed: Needed | None
) -> list[Shortfall]:
    groups: dict[tuple[int, _Cause], list[str]] = defaultdict(list)
    free = problem.free_beds()
    for party in left:
        groups[party.origin, _cause(problem, party, free)] += party.categories
    found = [
        _shortfall(problem, origin, cause, tags, math.ceil(len(tags) / _SERVES[cause.lack]))
        for (origin, cause), tags in groups.items()
    ]
    if problem.adrift:
        reason = "Their facility is not known. Register them where they are."
        found.append(Shortfall(site=NO_FACILITY, lack="place", reason=reason, tags=problem.adrift))
    return [*found, *_too_late(problem, late, needed)]


def _shortfall(
    problem: Problem, origin: int, cause: _Cause, tags: list[str], count: int
) -> Shortfall:
    ask = None
    if cause.wanted and count:
        form, blank = _REQUESTS[cause.lack]
        options = next(each.options for each in FORMS[form].fields if each.key == blank)
        if not options or cause.wanted in options:
            ask = Ask(form=form, quantity=count, values={blank: cause.wanted})
    site = problem.sites[problem.origins[origin].site].code
    return Shortfall(site=site, lack=cause.lack, reason=cause.reason, tags=tags, ask=ask)


def _cause(problem: Problem, party: Party, free: list[int]) -> _Cause:
    for escort in (each for each in party.need.escorts if problem.escorts.get(each) == 0):
        return _Cause(
            "escort", f"No {ESCORT_NAMES[escort]} can go with them.", ESCORT_NAMES[escort]
        )
    able = [number for number, build in enumerate(problem.builds) if build.takes([party.need])]
    if able and not problem.builds_for(party):
        return _Cause("bay", "No loading bay or helispot is open for their vehicle.", None)
    goals = [goal for goal in party.goals if covers(free[goal], party.beds)]
    lacks_beds = len(party.categories) > 1 and not goals  # or they would have been parted
    if (not able and not lacks_beds) or (
        goals and not any(problem.lands(b, g) for b in able for g in goals)
    ):
        kind = KIND_NAMES[
            next((k for k in _PLAINEST if _usual(k).takes([party.need])), _PLAINEST[-1])
        ]
        return _Cause("vehicle", f"No vehicle in service can take them. They need: {kind}.", kind)
    beds = [_BED_NAMES.get(category, category.title()) for category in party.categories.values()]
    if not party.goals:
        return _Cause(
            "bed", f"No receiver of the same kind is open to them. They need: {beds[0]}.", beds[0]
        )
    if len(beds) > 1:
        kinds = " and ".join(dict.fromkeys(beds))
        return _Cause(
            "bed", f"They are linked, and no one receiver has beds for all: {kinds}.", beds[0]
        )
    (category,) = party.categories.values()
    if not any(category in problem.sites[goal].beds for goal in party.goals):
        return _Cause("bed", f"No receiver has reported such a bed: {beds[0]}.", beds[0])
    return _Cause("bed", f"No free bed is left for them. They need: {beds[0]}.", beds[0])


def _usual(kind: VehicleKind) -> Build:
    return Build(kind, BUILDS[kind][1:4], *HANDLING[kind])


def _too_late(problem: Problem, late: list[Timed], needed: Needed | None) -> list[Shortfall]:
    groups: dict[tuple[int, VehicleKind], list[Timed]] = defaultdict(list)
    for each in late:
        groups[each.trip.origin, problem.builds[problem.units[each.vehicle].build].kind].append(
            each
        )
    found = []
    for (origin, kind), trips in groups.items():
        of_kind = sum(len(group) for key, group in groups.items() if key[1] == kind)
        enough = needed.vehicles.get(kind, 0) if needed and needed.possible else of_kind
        cause = _Cause(
            "time", f"Their {KIND_NAMES[kind]} trip would end after zero hour.", KIND_NAMES[kind]
        )
        tags = [tag for each in trips for party in each.trip.riders for tag in party.categories]
        found.append(
            _shortfall(problem, origin, cause, tags, math.ceil(enough * len(trips) / of_kind))
        )
    return found
