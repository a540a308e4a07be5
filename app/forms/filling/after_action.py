"""The after-action report: what happened, who waited, and how fast vehicles came round."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from math import ceil
from statistics import median

from app.domain.state import Ride
from app.domain.vocabulary import CHECKED_IN, KIND_NAMES
from app.forms.archive import Spell
from app.forms.document import Block, Cell, Filled, Table, Text
from app.forms.dossier import Dossier
from app.forms.filling import standing
from app.forms.filling.briefings import situation_heading
from app.forms.filling.heading import form, signed
from app.forms.filling.timeline import timeline
from app.forms.journeys import arrived_at, left_at, minutes, trips
from app.forms.wording import kind_name, listed, natural

Lengths = Iterable[float | None]
_SPREAD = ["Measured", "Median, min", "90th Percentile, min", "Longest, min"]
_UNSETTLED = {
    "unaccounted": "Unaccounted for",
    "reported": "Arrived by the crew's word only",
    "aboard": "Still aboard",
}


def fill(dossier: Dossier) -> Filled:
    rides = [ride for patient in dossier.census for ride in patient.rides]
    blocks: list[Block] = [
        situation_heading(dossier),
        Text("Outcome", [*standing.summary(dossier), *_unsettled(dossier)]),
        standing.census(dossier),
        timeline(dossier, "Timeline"),
        _by_hour(dossier, rides),
        _patients_waits(dossier, rides),
        _vehicles_waits(dossier),
        _turnaround(dossier),
        _by_receiver(dossier, rides),
        Text("What went well", blank_lines=3),
        Table("What to improve", ["Finding", "Action", "Owner", "Due"], [], blank_rows=4),
        signed(dossier, "Prepared by", "Planning chief"),
    ]
    return form(dossier, blocks)


def _unsettled(dossier: Dossier) -> list[str]:
    tags: dict[str, list[str]] = defaultdict(list)
    for patient in dossier.census:
        tags[standing.stage(patient)].append(patient.tag)
    return [f"{words}: {listed(*tags[key])}." for key, words in _UNSETTLED.items() if tags[key]]


def _spread(lengths: Lengths) -> list[Cell]:
    known = sorted(length for length in lengths if length is not None)
    if not known:
        return [0, "", "", ""]
    most = known[ceil(len(known) * 9 / 10) - 1]
    return [len(known), round(median(known)), round(most), round(known[-1])]


def _stays(histories: Iterable[Sequence[Spell]], status: str, *then: str) -> Lengths:
    """Only those that ended by moving on. A wait that is still going has no length yet."""
    return (
        minutes(spell.start, spell.end)
        for spells in histories
        for spell, following in pairwise(spells)
        if spell.status == status and following.status in then
    )


def _patients_waits(dossier: Dossier, rides: list[Ride]) -> Table:
    histories = [dossier.spells(f"patient/{patient.tag}") for patient in dossier.census]
    first = (patient.rides[0] for patient in dossier.census if patient.rides)
    opened = dossier.incident.opened_at
    stages: dict[str, Lengths] = {
        "In holding": _stays(histories, "holding", "loading", "aboard"),
        "At loading": _stays(histories, "loading", "aboard"),
        "Aboard, before leaving": (minutes(it.loaded_at, it.departed_at) for it in rides),
        "On the road": (minutes(it.departed_at, arrived_at(it)) for it in rides),
        "From the crew's arrival to confirmation": (
            minutes(it.reported_at, it.confirmed_at) for it in rides
        ),
        "From the opening to confirmation": (minutes(opened, it.confirmed_at) for it in first),
    }
    rows = [[stage, *_spread(lengths)] for stage, lengths in stages.items()]
    note = "Each is measured only where both its start and its end were reported."
    return Table("Patients' waits", ["Stage", *_SPREAD], rows, note=note)


def _vehicles_waits(dossier: Dossier) -> Table:
    histories = dossier.visits.values()
    stages = {
        "At staging": _stays(histories, *CHECKED_IN),
        "From staging to the bay": _stays(histories, "sent", "loading"),
        "At the bay": _stays(histories, "loading", "en_route"),
        "At the receiver, until free": _stays(histories, "arrived", "free"),
    }
    rows = [[stage, *_spread(lengths)] for stage, lengths in stages.items()]
    return Table("Vehicles' waits", ["Stage", *_SPREAD], rows)


def _turnaround(dossier: Dossier) -> Table:
    rows: list[list[Cell]] = []
    for kind in [*KIND_NAMES, None]:
        fleet = (own for key, own in dossier.visits.items() if dossier.described(key).kind == kind)
        used = [made for spells in fleet if (made := list(trips(spells)))]
        lengths = [minutes(trip.left, trip.back) for made in used for trip in made]
        if used:
            rows.append(
                [kind_name(kind) or "Not known", len(used), len(lengths), *_spread(lengths)]
            )
    note = "From leaving the bay to being back at staging or a bay."
    return Table("Turnaround", ["Kind", "Vehicles Used", "Trips", *_SPREAD], rows, note=note)


def _by_receiver(dossier: Dossier, rides: list[Ride]) -> Table:
    found: dict[str, list[Ride]] = defaultdict(list)
    for ride in rides:
        if ride.destination and ride.confirmed_at:
            found[ride.destination].append(ride)
    rows = [
        [
            dossier.place(code),
            len(found[code]),
            *_spread(minutes(ride.departed_at, ride.confirmed_at) for ride in found[code]),
        ]
        for code in sorted(found, key=natural)
    ]
    note = "From departure to the receiver's confirmation."
    return Table("Journeys by receiver", ["Receiver", "Confirmed", *_SPREAD], rows, note=note)


def _by_hour(dossier: Dossier, rides: list[Ride]) -> Table:
    def hour(moment: datetime) -> datetime:
        # Kept in UTC, where the two hours that share a name when clocks go back are unequal.
        past = timedelta(minutes=moment.astimezone(dossier.zone).minute)
        return moment.astimezone(UTC).replace(second=0, microsecond=0) - past

    left = Counter(map(hour, filter(None, map(left_at, rides))))
    confirmed = Counter(hour(ride.confirmed_at) for ride in rides if ride.confirmed_at)
    rows: list[list[Cell]] = [
        [dossier.time(start), left[start], confirmed[start]] for start in sorted(left | confirmed)
    ]
    return Table(
        "Hour by hour", ["Hour From", "Patients Left", "Arrivals Confirmed"], rows, totalled=True
    )
