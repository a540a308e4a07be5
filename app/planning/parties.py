"""Who travels as one, what they need, and what has been promised to them already."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from app.domain.beds import USUAL, unspoken_beds
from app.domain.fit import CARE_RANK, alike, least_for
from app.domain.plan import Order, Wishes
from app.domain.state import Patient, Transfer
from app.domain.transport import CARRIAGE, Carriage
from app.domain.vocabulary import Category, Tal
from app.planning.problem import Need, Party, Problem
from app.planning.situation import Situation


def gather(
    problem: Problem, situation: Situation, waiting: list[Patient], wishes: Wishes
) -> list[Party]:
    sites = {site.code: number for number, site in enumerate(problem.sites)}
    origins = {problem.sites[each.site].code: n for n, each in enumerate(problem.origins)}
    kinds = {each.key: each.details.kind for each in situation.facilities}
    taking = {
        each.key
        for each in situation.facilities
        if each.details.open and each.details.role == "receiving"
    }
    like = {
        code: frozenset(
            sites[to]
            for to in taking
            if to != code and (code, to) not in situation.refusals and alike(kinds[code], kinds[to])
        )
        for code in origins
    }
    held = _held(situation, waiting, taking)
    parties = []
    for people in _linked(waiting):
        site = people[0].site or ""
        promises = {p.key: sites[to] for p in people if (to := _promise(p, held, taking))}
        goals = frozenset(promises.values()) or like[site]
        whole = _party(people, origins[site], goals, wishes.order)
        parted = len(people) > 1 and (
            len(set(promises.values())) > 1 or not problem.builds_for(whole)
        )
        goal = _common_goal(problem, whole, promises) if parted or promises else None
        if goal is None:
            parties.append(whole)
        elif parted:
            for patient in (person for person in people if person.counted):
                own = frozenset([promises.get(patient.key, goal)])
                parties.append(part := _party([patient], whole.origin, own, wishes.order))
                part.parted_from = tuple(tag for tag in whole.tags if tag != patient.key)
                _take_beds(problem, part, held)
        else:
            parties.append(whole)
            _take_beds(problem, whole, held)
    _keep_vehicles(problem, situation, parties, waiting, held, wishes)
    return parties


def _linked(waiting: list[Patient]) -> Iterator[list[Patient]]:
    """Companions whose patient has gone, or who have none, are no part of the plan."""
    left = {patient.key: patient for patient in waiting}
    for first in waiting:
        people = [left.pop(first.key)] if first.key in left else []
        for person in people:
            here = (tag for tag in person.linked if tag in left and left[tag].site == person.site)
            people += [left.pop(tag) for tag in list(here)]
        if any(person.counted for person in people):
            yield people


def _category(patient: Patient) -> Category:
    return patient.details.category or USUAL


def _held(situation: Situation, waiting: list[Patient], taking: set[str]) -> dict[str, Transfer]:
    """The transfer that holds each patient's bed. One made by counts goes to whoever fits it."""
    standing = [
        transfer
        for transfer in situation.transfers
        if transfer.reserved_at and not transfer.ended and transfer.to in taking
    ]
    here = {patient.key: patient for patient in waiting}
    held = {
        tag: t for t in standing for tag in t.patients if tag in here and here[tag].site == t.site
    }
    for transfer in standing:
        spare = unspoken_beds(transfer, here.get)
        for patient in waiting if spare else ():
            unspoken = patient.key not in held and not patient.linked and patient.counted
            willing = patient.site == transfer.site and patient.details.destination in (
                None,
                transfer.to,
            )
            if unspoken and willing and spare[_category(patient)] > 0:
                spare[_category(patient)] -= 1
                held[patient.key] = transfer
    return held


def _promise(person: Patient, held: dict[str, Transfer], taking: set[str]) -> str | None:
    code = held[person.key].to if person.key in held else person.details.destination
    return code if code in taking and code != person.site else None


def _take_beds(problem: Problem, party: Party, held: dict[str, Transfer]) -> None:
    """A destination that someone has chosen stands, and uses a free bed there if it holds none."""
    (goal,) = party.goals
    beds = problem.sites[goal].beds
    for tag, category in party.categories.items():
        if tag not in held and beds.get(category):
            beds[category] -= 1
            party.reserving[tag] = category
        elif tag not in held:
            party.no_bed = True
    party.promised, party.beds = True, 0


def _party(people: list[Patient], origin: int, goals: frozenset[int], order: Order) -> Party:
    patients = [person for person in people if person.counted]
    ways = [CARRIAGE.get(_category(patient), Carriage()) for patient in patients]
    least = [least_for(patient.details) for patient in patients]
    tals: list[Tal | None] = [each.tal for each in least]
    tals += [person.details.tal for person in people if not person.counted]
    care = max(CARE_RANK[each.care] for each in least)
    need = Need(
        tals=tuple(sorted(tals, key=lambda tal: tal or "4")),
        care=care,
        alone=any(each.alone for each in least),
        escorts=tuple(sorted({way.escort for way in ways if way.escort})),
        flies=all(way.flies for way in ways) and "1b" not in tals,
        by_law=all(way.by_law for way in ways),
    )
    mobility = min(int(tal[0]) for tal in tals if tal)
    return Party(
        tags=tuple(person.key for person in people),
        patients=len(patients),
        origin=origin,
        need=need,
        categories={patient.key: _category(patient) for patient in patients},
        goals=goals,
        tier=care if order == "acute" else 2 + mobility if mobility > 1 else 3 - care,
        care_unknown=any(patient.details.care is None for patient in patients),
        tal_unknown=any(patient.details.tal is None for patient in patients),
    )


def _common_goal(problem: Problem, party: Party, promises: dict[str, int]) -> int | None:
    """The nearest receiver with beds for all of them who have no destination of their own."""
    wanted = Counter(kind for tag, kind in party.categories.items() if tag not in promises)
    origin = problem.origins[party.origin]
    able = (goal for goal in party.goals if Counter(problem.sites[goal].beds) >= wanted)
    return min(able, key=lambda to: (origin.by_road[to] + origin.reluctance[to], to), default=None)


def _keep_vehicles(
    problem: Problem,
    situation: Situation,
    parties: list[Party],
    waiting: list[Patient],
    held: dict[str, Transfer],
    wishes: Wishes,
) -> None:
    """Assignments stand while the vehicle is in service and can take the patient."""
    units = {unit.callsign: number for number, unit in enumerate(problem.units)}
    given = {patient.key: patient.details.assigned_vehicle for patient in waiting}
    # The transport desk gives a vehicle to a transfer for one trip.
    sent = {v.key: v.assignment.transfer for v in situation.vehicles if v.assignment}
    filled: dict[str, list[Need]] = defaultdict(list)
    for party in parties:
        tag = party.tags[0]
        choices = [(given[tag] or "", list[Need]())] if wishes.keep_vehicles else []
        if transfer := held.get(tag):
            choices += [(c, filled[c]) for c in transfer.vehicles if sent.get(c) == transfer.key]
        for callsign, company in (choice for choice in choices if choice[0] in units):
            build = problem.units[units[callsign]].build
            if (
                build in problem.builds_for(party)
                and any(problem.lands(build, goal) for goal in party.goals)
                and problem.builds[build].takes([*company, party.need])
            ):
                party.vehicle = units[callsign]
                company.append(party.need)
                break
