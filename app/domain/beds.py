"""The arithmetic of beds, and how far each transfer has come.

    available = reported - arrived since that report - reserved - inbound

A facility reports the beds that stand empty, held for us or not. So a patient takes a bed out of
exactly one term: `reserved` or `inbound` until the receiver confirms them, `arrived` from then
until the next report, and none after it, because that report has already left their bed out. A
crew's "arrived" frees nothing: the patient may be at the door while the bed is counted as empty.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice, pairwise
from typing import NamedTuple, get_args

from app.domain.state import BedLine, Beds, Figure, Figures, Patient, Progress, Stage, Transfer
from app.domain.vocabulary import WAITING, Admit, Category

CATEGORIES: tuple[Category, ...] = get_args(Category)
USUAL: Category = "medsurg"
INTENSIVE: tuple[Category, ...] = ("icu", "picu", "nicu", "burn")
# A facility that counts other beds, and never these, is not taken to have any.
SPECIAL: tuple[Category, ...] = (*INTENSIVE, "peds", "ob", "psych", "isolation")
# Where a patient is put when the facility has no free bed of their own kind.
GENERAL: tuple[Category, ...] = ("medsurg", "nursing", "adult_care")
DOOR_TO_BED = timedelta(minutes=15)
COUNT_TO_REPORT = timedelta(minutes=10)


def needs_intensive_care(category: Category | None, *, ventilated: bool) -> bool:
    """A bed type may be older than the ventilator. A home's resident may live on one."""
    return category in INTENSIVE or (ventilated and category != "nursing")


class Traveller(NamedTuple):
    """A patient's journey to this facility."""

    tag: str
    category: Category | None
    origin: str | None
    began: datetime
    departed: bool
    arrived_at: datetime | None
    confirmed_at: datetime | None
    moved_on: bool
    """They no longer need a bed here."""
    in_icu: bool
    admit: Admit | None = None
    placed_at: datetime | None = None
    ventilated: bool | None = None

    @property
    def awaits_bed(self) -> bool:
        """A special bed stands empty for someone in the ER, so every count includes it."""
        return self.admit == "er" and (self.category or USUAL) not in GENERAL and not self.moved_on

    @property
    def unlocated(self) -> bool:
        """They need intensive care, and the receiver has not said where it has put them."""
        confirmed = self.confirmed_at is not None and not self.moved_on
        return confirmed and self.admit is None and self.category in INTENSIVE

    @property
    def is_ventilated_on_a_ward(self) -> bool:
        ward = self.category not in INTENSIVE and not (self.in_icu or self.moved_on)
        return ward and needs_intensive_care(self.category, ventilated=bool(self.ventilated))

    def bed_kind(self, expected: Category) -> Category:
        """Where they were admitted counts for more than the kind of bed that they were to have."""
        if expected in INTENSIVE:
            return USUAL if self.admit == "floor" else expected
        return "icu" if self.in_icu else expected

    @property
    def in_bed_at(self) -> datetime | None:
        """A confirmation that came before the crew's own arrival did not fill the bed yet."""
        if self.placed_at and self.confirmed_at and self.placed_at > self.confirmed_at:
            return self.placed_at
        if self.confirmed_at and self.arrived_at and self.arrived_at > self.confirmed_at:
            return self.arrived_at + DOOR_TO_BED
        return self.confirmed_at


def settle(
    site: str,
    figures: Figures | None,
    transfers: Sequence[Transfer],
    travellers: Sequence[Traveller],
) -> tuple[Beds, list[Transfer]]:
    """One facility's beds, and the transfers to it with their progress."""
    lines: dict[Category, BedLine] = defaultdict(BedLine)
    for category in CATEGORIES:
        if figure := figures.values.get(category) if figures else None:
            lines[category] = BedLine(reported=int(figure.value), reported_at=figure.at)
            for _, last in figure.earlier[-1:]:
                if is_wild(category, last, int(figure.value)):
                    lines[category].leapt_from = last
    seats = _seat(transfers, travellers)
    settled, unscanned = [], 0
    seated: dict[str, list[tuple[Traveller, Category]]] = defaultdict(list)
    for traveller, (number, category) in seats.items():
        seated[number].append((traveller, category))
    for transfer in transfers:
        own = seated[transfer.key]
        settled.append(transfer.model_copy(update={"progress": _progress(transfer, own)}))
        if transfer.reserved_at and not transfer.ended and not transfer.homecoming:
            arrived = Counter(category for traveller, category in own if traveller.confirmed_at)
            for category, count in transfer.beds.items():
                lines[category].reserved += count - arrived[category]
        empty = Counter(transfer.beds) - Counter(category for _, category in own)
        for category in islice(empty.elements(), max(0, transfer.arrived - len(own))):
            unscanned += 1
            lines[category].arrived += _is_news(lines[category], transfer.ended_at)
    holding = {transfer.key for transfer in transfers if not transfer.ended}
    without_bed, unplaced = _take_beds(lines, travellers, seats, holding)
    unplaced += [it.tag for it in _never_had_room(figures, travellers) if it.tag not in unplaced]
    for line in lines.values():
        balance = _balance(line)
        line.available, line.short = max(0, balance), max(0, -balance) if line.reported_at else 0
    received = sum(traveller.arrived_at is not None for traveller in travellers)
    ordered = {category: lines[category] for category in CATEGORIES if category in lines}
    coming = len(travellers) - received
    received += unscanned
    beds = Beds(key=site, lines=ordered, coming=coming, received=received, without_bed=without_bed)
    said = {key: figure.value for key, figure in figures.values.items()} if figures else {}
    beds.ed_closed = said.get("ed_status") == "Closed"
    if ventilators := figures.values.get("ventilators") if figures else None:
        beds.ventilators, beds.without_ventilator = _take_ventilators(ventilators, travellers)
    elif _has_no_icu_bed(ordered):
        beds.without_ventilator = [it.tag for it in travellers if it.is_ventilated_on_a_ward]
    lacking = (it for it in travellers if it.tag in beds.without_ventilator and not it.moved_on)
    beds.unventilated = {it.tag: it.confirmed_at for it in lacking if it.confirmed_at}
    if beds.ed_closed:
        beds.warned = [it.tag for it in travellers if not (it.confirmed_at or it.moved_on)]
    beds.unplaced, beds.declined = unplaced, _declined(transfers, travellers, seats)
    for each in travellers:
        if _may_be_counted_before(each, figures, travellers):
            lines[each.bed_kind(each.category or USUAL)].unfallen = True
    beds.unlocated = [it.tag for it in travellers if _may_be_counted_free(it, figures, travellers)]
    return beds, settled


def _has_no_icu_bed(lines: dict[Category, BedLine]) -> bool:
    counted = any(line.reported_at for line in lines.values())
    return counted and not ("icu" in lines and lines["icu"].available)


def _take_ventilators(figure: Figure, travellers: Sequence[Traveller]) -> tuple[int, list[str]]:
    """How many are left, and who has none. Someone who came when none was free may still have
    none while each later count says 0."""
    needing = [it for it in travellers if it.ventilated and not it.moved_on]
    needing.sort(key=lambda it: (not it.confirmed_at, it.confirmed_at or it.began, it.tag))
    lacking: list[str] = []
    for counted_at, free in ventilator_counts(figure, travellers):
        since = [it for it in needing if not it.confirmed_at or it.confirmed_at > counted_at]
        later = [it.tag for it in since]
        lacking = [tag for tag in lacking if not free and tag not in later] + later[free:]
    return free - len(since), lacking


def ventilator_counts(
    figure: Figure, travellers: Sequence[Traveller]
) -> list[tuple[datetime, int]]:
    """Each count, as it is believed. One that repeats the last, though someone has since taken a
    ventilator, may be a copy. It is lowered for them until it is sent again."""
    said = [*figure.earlier, (figure.at, int(figure.value))]
    taken = [it.confirmed_at for it in travellers if it.ventilated and not it.moved_on]
    believed = said[:1]
    for (before, last), (at, free) in pairwise(said):
        since = sum(before < came <= at for came in taken if came) if free == last else 0
        believed.append((at, max(0, free - since)))
    return believed


def is_wild(kind: str, last: int, count: int) -> bool:
    """Whether a count has risen more like a slip than like discharges."""
    return count >= max(last + (5 if kind in INTENSIVE else 10), last * 3)


def _may_be_counted_free(
    patient: Traveller, figures: Figures | None, travellers: Sequence[Traveller]
) -> bool:
    return patient.unlocated and _has_not_fallen(patient, figures, travellers)


def _may_be_counted_before(
    patient: Traveller, figures: Figures | None, travellers: Sequence[Traveller]
) -> bool:
    """Whether a count that came just after this patient took a special bed may be from before."""
    kind, came = patient.bed_kind(patient.category or USUAL), patient.in_bed_at
    figure = figures.values.get(kind) if figures and kind in SPECIAL else None
    if not (figure and came) or patient.unlocated or patient.awaits_bed or patient.moved_on:
        return False
    # A second count since they came to the door is a recount.
    repeated = any((patient.arrived_at or came) < at for at, _ in figure.earlier)
    crossed = figure.at - came <= COUNT_TO_REPORT and not repeated
    return crossed and _has_not_fallen(patient, figures, travellers)


def _has_not_fallen(
    patient: Traveller, figures: Figures | None, travellers: Sequence[Traveller]
) -> bool:
    """Whether the count is higher than it would be, had this patient reached their bed."""
    kind, came = patient.bed_kind(patient.category or USUAL), patient.in_bed_at
    figure = figures.values.get(kind) if figures else None
    if not (figure and came and came < figure.at):
        return False
    if not (before := [count for count in figure.earlier if count[0] <= came]):
        return False
    counted_at, free = before[-1]
    alike = (it for it in travellers if it.bed_kind(it.category or USUAL) == kind)
    times = (it.in_bed_at for it in alike if not (it.moved_on or it.awaits_bed))
    taken = sum(counted_at <= at < figure.at for at in times if at)
    return int(figure.value) > max(0, free - taken)


def _never_had_room(
    figures: Figures | None, travellers: Sequence[Traveller]
) -> Iterator[Traveller]:
    """A count of none may mean that a patient has filled the last bed, but not if there was none
    before they came."""
    for each in (it for it in travellers if it.unlocated):
        figure = figures.values.get(each.category or USUAL) if figures else None
        none_since = figure.same_since if figure and figure.value == 0 else None
        if none_since and each.confirmed_at and none_since < each.confirmed_at:
            yield each


def _declined(
    transfers: Sequence[Transfer],
    travellers: Sequence[Traveller],
    seats: dict[Traveller, tuple[str, Category]],
) -> list[str]:
    numbers = {it.key for it in transfers if it.ended == "declined"}
    named = {tag for it in transfers if it.key in numbers for tag in it.patients}
    coming = (each for each in travellers if not (each.confirmed_at or each.moved_on))
    return [
        it.tag for it in coming if (seats[it][0] in numbers if it in seats else it.tag in named)
    ]


def when_closed(beds: Beds) -> Beds:
    """A closed facility has no bed to offer, however many stand empty."""
    lines = {kind: line.model_copy(update={"available": 0}) for kind, line in beds.lines.items()}
    return beds.model_copy(update={"lines": lines})


def _balance(line: BedLine) -> int:
    return line.reported - line.arrived - line.reserved - line.inbound


def _take_beds(
    lines: dict[Category, BedLine],
    travellers: Sequence[Traveller],
    seats: dict[Traveller, tuple[str, Category]],
    holding: set[str],
) -> tuple[list[str], list[str]]:
    """Give each patient a bed, first come first served. Returns those on the way with none, and
    those who have been taken in without the special bed that they need."""
    without_bed, unplaced = [], []
    staying = (each for each in travellers if not each.moved_on)
    for traveller in sorted(staying, key=lambda it: (not it.confirmed_at, it.began, it.tag)):
        transfer, category = seats.get(traveller, (None, traveller.category or USUAL))
        if transfer in holding and not traveller.confirmed_at:
            continue  # it is among the reserved
        own = traveller.bed_kind(category)
        counted = [kind for kind in _kinds_for(own) if kind in lines and lines[kind].reported_at]
        in_bed_at = None if traveller.awaits_bed else traveller.in_bed_at
        if in_bed_at and counted and not _is_news(lines[counted[0]], in_bed_at):
            continue
        with_room = [kind for kind in counted if _balance(lines[kind]) > 0]
        line = lines[own if transfer else next(iter(with_room or counted), own)]
        if traveller.awaits_bed:
            line.arrived += 1
        elif traveller.confirmed_at:
            news = _is_news(line, traveller.in_bed_at)
            line.arrived += news
            line.unsure += news and not _is_news(line, traveller.confirmed_at)
        else:
            line.inbound += 1
        full = counted and (not with_room or (own in counted and own not in with_room))
        others_only = own not in counted and any(it.reported_at for it in lines.values())
        lacks = own in SPECIAL and others_only
        if not (full or lacks):
            continue
        if not traveller.confirmed_at:
            without_bed.append(traveller.tag)
        elif own not in GENERAL and traveller.admit in (None, "er"):
            unplaced.append(traveller.tag)
    return without_bed, unplaced


def _kinds_for(category: Category) -> list[Category]:
    """A hospital puts nobody from intensive care on a ward, but a home has only the one kind."""
    general = [kind for kind in GENERAL if kind != USUAL or category not in INTENSIVE]
    return list(dict.fromkeys([category, *general]))


def _is_news(line: BedLine, arrival: datetime | None) -> bool:
    return line.reported_at is None or (arrival is not None and arrival > line.reported_at)


def _seat(
    transfers: Iterable[Transfer], travellers: Sequence[Traveller]
) -> dict[Traveller, tuple[str, Category]]:
    """Which transfer's bed each patient takes. The named take theirs; anyone else from the same
    sender takes a bed of their kind in the oldest transfer that was open when they were loaded."""
    held = sorted((t for t in transfers if t.reserved_at), key=lambda t: (t.called_off, int(t.key)))
    free = {transfer.key: Counter(transfer.beds) for transfer in held}
    unnamed = {t.key: t.size - len(t.patients) for t in held}
    latest_last = sorted(held, key=lambda transfer: not transfer.called_off)
    named = {tag: transfer for transfer in latest_last for tag in transfer.patients}
    seats: dict[Traveller, tuple[str, Category]] = {}

    def take(traveller: Traveller, transfer: Transfer, any_kind: bool) -> bool:
        kinds = [
            c for c, n in free[transfer.key].items() if n and (any_kind or c == traveller.category)
        ]
        if kinds:
            kind = traveller.category if traveller.category in kinds else kinds[0]
            free[transfer.key][kind] -= 1
            seats[traveller] = (transfer.key, kind)
        return bool(kinds)

    in_order = sorted(travellers, key=lambda traveller: (traveller.began, traveller.tag))
    for traveller in in_order:
        if traveller.tag in named and _was_open(named[traveller.tag], traveller):
            take(traveller, named[traveller.tag], any_kind=True)
    for traveller in (each for each in in_order if each not in seats):
        for transfer in held:
            if (
                unnamed[transfer.key] > 0
                and transfer.site == traveller.origin
                and _was_open(transfer, traveller)
                and traveller.began >= (transfer.reserved_at or traveller.began)
                and take(traveller, transfer, any_kind=traveller.category is None)
            ):
                unnamed[transfer.key] -= 1
                break
    return seats


def _was_open(transfer: Transfer, traveller: Traveller) -> bool:
    opened, ended = transfer.reserved_at, transfer.ended_at
    if opened is None or (traveller.arrived_at and traveller.arrived_at < opened):
        return False
    return ended is None or traveller.began <= ended


def _progress(transfer: Transfer, own: list[tuple[Traveller, Category]]) -> Progress:
    left = sum(traveller.departed for traveller, _ in own)
    confirmed = sum(traveller.confirmed_at is not None for traveller, _ in own)
    news = [t.confirmed_at or t.arrived_at or t.began for t, _ in own]
    return Progress(
        stage=_stage(transfer, left, confirmed),
        left=left,
        confirmed=confirmed,
        aboard=sum(t.arrived_at is None and not t.moved_on for t, _ in own),
        waiting=dict(Counter(transfer.beds) - Counter(category for _, category in own)),
        last_news=max([transfer.remarks[-1].at, *news]),
    )


def _stage(transfer: Transfer, left: int, confirmed: int) -> Stage:
    stages: list[tuple[Stage, object]] = [
        ("complete", confirmed >= transfer.size),
        ("in_transport", left),
        ("arranging", transfer.vehicles),
        ("needs_transport", transfer.by_tal),
        ("no_transport", transfer.by_tal is not None),
        ("confirmed", transfer.confirmed),
        ("reserved", transfer.reserved_at),
    ]
    return transfer.ended or next((stage for stage, reached in stages if reached), "saved")


def has_strayed(patient: Patient, transfer: Transfer) -> bool:
    """Whether a named patient will not be needing the bed that is held for them."""
    ride = patient.ride
    if ride and ride.destination == transfer.to:
        return False
    if ride and ride.refused_at(transfer.to):
        return True
    left = ride and (ride.confirmed_at or ride.departed_at)
    elsewhere = ride and left and ride.destination not in (None, transfer.site)
    gone_since = left and transfer.reserved_at and left > transfer.reserved_at
    return patient.status in ("discharged", "deceased") or bool(elsewhere and gone_since)


def unspoken_beds(transfer: Transfer, find: Callable[[str], Patient | None]) -> Counter[Category]:
    """Its beds for which nobody has been named or loaded."""
    named = [each for each in map(find, transfer.patients) if each and each.status in WAITING]
    empty = Counter(transfer.progress.waiting if transfer.progress else transfer.beds)
    return empty - Counter(patient.details.category or USUAL for patient in named)
