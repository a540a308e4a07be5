"""Facilities that are in two real incidents at once, and so have one set of beds for both."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import permutations
from typing import NamedTuple

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session, aliased

from app.domain.alerts import Alert, Trouble
from app.domain.beds import Traveller, settle
from app.domain.details import FacilityDetails
from app.domain.fields import folded
from app.domain.state import Beds, Facility, Figure, Figures, Incident, Transfer
from app.domain.vocabulary import Role
from app.services.reading import Reader
from app.store import statements
from app.store.incidents import every_incident, look_again
from app.store.subjects import Subjects
from app.store.tables import CensusRow, DeviceRow, SharedFacilityRow

# In degrees: about 50 m, and about 2 km. Many places share a name, and few a doorstep.
SAME_SPOT = 0.0005
SAME_NEIGHBOURHOOD = 0.02
_MOST_TRANSFERS = _PLENTY = 1_000_000


class Twin(NamedTuple):
    """The same facility in another incident."""

    other: str
    other_code: str
    since: datetime
    ended: bool


class _Place(NamedTuple):
    code: str
    details: FacilityDetails
    name: str
    numbers: set[str]


_TWINS = select(*(getattr(SharedFacilityRow, name) for name in Twin._fields)).where(
    SharedFacilityRow.incident == bindparam("of"), SharedFacilityRow.code == bindparam("site")
)


def twins(reader: Reader, site: str) -> list[Twin]:
    rows = statements.rows(reader.session.connection(), _TWINS, of=reader.incident, site=site)
    return sorted(Twin(*row) for row in rows)


def review(session: Session, now: datetime) -> None:
    """Work out afresh which facilities are shared, and have those that changed shown again."""
    now = now.replace(microsecond=0)  # one incident's stamps may run a few ahead of the other's
    real = {key: it for key, it in every_incident(session).items() if not it.drill}
    going = [key for key, it in real.items() if not it.closed_at]
    places = {key: _places(session, key) for key in going} if len(going) > 1 else {}
    wanted = {
        (one, code, other, other_code)
        for one, other in permutations(places, 2)
        for code, other_code in _matches(places[one], places[other])
    }
    for row in session.scalars(select(SharedFacilityRow)).all():
        key = (row.incident, row.code, row.other, row.other_code)
        ended = not {row.incident, row.other} <= {*going}  # its beds stay filled, if one reopens
        if key not in wanted and not ended:
            session.delete(row)
            _show_again(session, row)
        elif row.ended != ended:
            row.ended = ended
            _show_again(session, row)
        wanted.discard(key)
    for incident, code, other, other_code in sorted(wanted):
        row = SharedFacilityRow(
            incident=incident, code=code, other=other, other_code=other_code, since=now, ended=False
        )
        session.add(row)
        _show_again(session, row)
    session.flush()


def _show_again(session: Session, row: SharedFacilityRow) -> None:
    look_again(session, row.incident, f"facility/{row.code}", f"figures/{row.code}:beds")


def _places(session: Session, incident: str) -> list[_Place]:
    enrolled = select(DeviceRow.site, DeviceRow.address).where(
        DeviceRow.incident == incident, DeviceRow.medium == "sms", DeviceRow.revoked_at.is_(None)
    )
    numbers = defaultdict(list)
    for site, address in session.execute(enrolled):
        numbers[site].append(address)
    return [
        _Place(
            it.key,
            it.details,
            "" if it.details.name == FacilityDetails().name else folded(it.details.name),
            {key for each in (*numbers[it.key], it.details.telephone) if (key := _dialled(each))},
        )
        for it in Subjects(session, incident).every(Facility)
    ]


def _dialled(number: str | None) -> str | None:
    """Without its country, which people seldom write. An extension alone says nothing."""
    digits = "".join(filter(str.isdigit, number or ""))
    return digits[-10:] if len(digits) >= 7 else None


def _matches(ours: list[_Place], theirs: list[_Place]) -> Iterator[tuple[str, str]]:
    """By name and then, of the rest, by phone or position. A code means nothing elsewhere."""
    by_name = defaultdict(list)
    for place in theirs:
        by_name[place.name].append(place)
    pairs = [
        (one, other)
        for one in ours
        for other in by_name[one.name]
        if one.name and (_apart(one, other) or 0) <= SAME_NEIGHBOURHOOD
    ]
    named = {one.code for one, _ in pairs}, {other.code for _, other in pairs}
    rest = [other for other in theirs if other.code not in named[1]]
    pairs += [
        (one, other)
        for one in ours
        if one.code not in named[0]
        for other in rest
        if _same_door(one, other)
    ]
    for one, other in pairs:
        if "receiving" in (one.details.role, other.details.role):
            yield one.code, other.code


def _same_door(one: _Place, other: _Place) -> bool:
    apart = _apart(one, other)
    if one.numbers & other.numbers:  # a chain may have one desk for hospitals miles apart
        return (apart or 0) <= SAME_NEIGHBOURHOOD
    return apart is not None and apart <= SAME_SPOT and one.details.kind == other.details.kind


def _apart(one: _Place, other: _Place) -> float | None:
    a, b = one.details, other.details
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return None
    return max(abs(a.lat - b.lat), abs(a.lon - b.lon))


def pass_on(reader: Reader, site: str, *, itself: bool) -> None:
    """A facility, or this incident's use of its beds, has changed. So has what others show."""
    for twin in twins(reader, site):
        if not twin.ended:
            code = twin.other_code
            ref = f"facility/{code}" if itself else f"figures/{code}:beds"
            look_again(reader.session, twin.other, ref)


class Elsewhere(NamedTuple):
    """What another incident says of one of this one's receivers."""

    twin: Twin
    incident: Incident
    same: Facility
    alert_key: str

    @property
    def trouble(self) -> Trouble | None:
        if not self.same.details.open:
            return "closed"
        emptied = self.same.details.role == "sending" and not self.incident.details.all_clear
        return "evacuated" if emptied else None


def _elsewhere(reader: Reader, facility: Facility) -> Iterator[Elsewhere]:
    """The end of another incident does not mend a hospital, so its bad news stands until a person
    resolves it."""
    for twin in twins(reader, facility.key) if facility.details.role == "receiving" else ():
        theirs = Subjects(reader.session, twin.other)
        incident, same = theirs.find(Incident, "this"), theirs.find(Facility, twin.other_code)
        if incident and same:
            key = f"{facility.ref}/shared_receiver/{twin.other}.{same.key}.{same.details.role}"
            when = f"{same.closed_at.timestamp():.0f}" if same.closed_at else ""
            found = Elsewhere(
                twin, incident, same, key if same.details.open else f"{key}.closed{when}"
            )
            if not twin.ended or (found.trouble and found.alert_key not in facility.resolved):
                yield found


def trouble_elsewhere(reader: Reader, site: str) -> Trouble | None:
    facility = reader.subjects.find(Facility, site)
    found = _elsewhere(reader, facility) if facility else ()
    return next(filter(None, (each.trouble for each in found)), None)


def is_in_question(reader: Reader, facility: Facility) -> bool:
    """Whether there is bad news of it from another incident, which nobody here has looked into."""
    found = _elsewhere(reader, facility)
    return any(each.trouble and each.alert_key not in facility.resolved for each in found)


def with_others(reader: Reader, own: Beds) -> Beds:
    """A facility's beds, with every incident's transfers and patients set against them.

    A report that another incident has is used if it is newer and leaves fewer beds. One that
    leaves more may only have come from an old file, so it waits to be repeated here.
    """
    site, found = own.key, twins(reader, own.key)
    if not found:
        return own
    transfers = reader.subjects.placed(Transfer, site)
    travellers = reader.subjects.travellers(site)
    ours = {each.tag for each in travellers}
    for number, twin in enumerate(found, 1):
        more = _brought_by(Subjects(reader.session, twin.other), twin, number)
        transfers, travellers = transfers + more[0], travellers + more[1]
    figures = reader.subjects.find(Figures, f"{site}:beds")
    beds = settle(site, figures, transfers, travellers)[0]
    for twin in found:
        theirs = Subjects(reader.session, twin.other).find(Figures, f"{twin.other_code}:beds")
        for category, figure in theirs.values.items() if theirs else ():
            assert theirs is not None
            values = figures.values if figures else {}
            if category not in values or _is_newer(figure, values[category]):
                newer = theirs.model_copy(update={"values": values | {category: figure}})
                tried = settle(site, newer, transfers, travellers)[0]
                if _left(tried) < _left(beds):
                    figures, beds = newer, tried
    named = {
        field: [tag for tag in getattr(beds, field) if tag in ours]
        for field in ("without_bed", "unplaced", "unlocated", "warned", "without_ventilator")
    }
    unventilated = {tag: at for tag, at in beds.unventilated.items() if tag in ours}
    return own.model_copy(
        update={"lines": beds.lines, "unventilated": unventilated, **named}
        | beds.model_dump(include={"ed_closed", "ventilators"})
    )


def _is_newer(one: Figure, other: Figure) -> bool:
    return one.at > other.at or (other.listed and not one.listed)


def _brought_by(
    theirs: Subjects, twin: Twin, number: int
) -> tuple[list[Transfer], list[Traveller]]:
    """Another incident's use of a facility, renamed so that none of it is taken for this one's.
    One that has closed holds no beds, and sends nobody who has not left."""

    def apart(name: str | None) -> str:
        return f"{twin.other}/{name}"

    transfers = [
        it.model_copy(
            update={
                "key": str(number * _MOST_TRANSFERS + int(it.key)),
                "site": apart(it.site),
                "patients": [apart(tag) for tag in it.patients],
            }
        )
        for it in theirs.placed(Transfer, twin.other_code)
        if it.ended or not twin.ended
    ]
    travellers = [
        it._replace(tag=apart(it.tag), origin=apart(it.origin))
        for it in theirs.travellers(twin.other_code)
        if it.departed or not twin.ended
    ]
    return transfers, travellers


def _left(beds: Beds) -> int:
    """How much the facility has to offer, for telling which of two reports is the worse."""
    free = sum(line.available - line.short for line in beds.lines.values())
    ventilators = _PLENTY if beds.ventilators is None else beds.ventilators
    return free - beds.ed_closed + ventilators


def alerts(reader: Reader, facility: Facility) -> Iterator[Alert]:
    owner: Role = "coordinator" if reader.subjects.this_incident().details.regional else "command"
    for found in _elsewhere(reader, facility):
        twin, incident, same, key = found
        trouble = found.trouble
        if key in facility.resolved or (trouble and not facility.details.open):
            continue
        name, where = facility.details.name, f"another incident, {incident.details.name}"
        alias = "" if same.details.name == name else f", as {same.details.name}"
        advice = "Phone it. If it cannot take patients, close it. Until then it shows no free beds."
        if trouble == "closed":
            text = f"{name} has been closed in {where}{alias}."
        elif trouble:
            text = f"{name} {'was' if twin.ended else 'is being'} evacuated in {where}{alias}."
        else:
            text = f"{name} also receives patients from {where}{alias}."
            advice = (
                "Its free beds here allow for what both have reserved and sent. "
                "Agree with the other commander who uses which."
            )
            if _have_tags_in_common(reader.session, reader.incident, twin.other):
                advice += " Some tags are in use in both: have it check each name as well."
        yield Alert(
            key=key,
            kind="shared_receiver",
            urgent=trouble is not None,
            text=text,
            advice=advice,
            since=twin.since,
            owner=owner,
            site=facility.key,
            taken_by=facility.taken.get(key),
        )


def _have_tags_in_common(session: Session, one: str, other: str) -> bool:
    theirs = aliased(CensusRow)
    both = select(CensusRow.tag).join(theirs, theirs.tag == CensusRow.tag)
    both = both.where(CensusRow.incident == one, theirs.incident == other)
    return session.scalar(both.limit(1)) is not None
