"""Things to print from the record: tags, their paper log, placards, posters and pocket cards."""

from collections.abc import Callable
from typing import Annotated, Literal

from pydantic import Field

from app.domain.audiences import Actor
from app.domain.errors import NotFound
from app.domain.fields import Callsign, Input, Name, Tag
from app.domain.state import Equipment, Facility, Patient, Vehicle
from app.forms import printing
from app.forms.printing import MOST_SHEETS, MOST_TAGS, Heading, JoinSheet, Stock
from app.services import claims, disclosures, joining, queries
from app.services.core import Gurney
from app.services.joining import JoinCode, NewCode
from app.services.reading import Reader


class Paper(Input):
    paper: Literal["letter", "a4"] = "letter"


class TagLog(Paper):
    tags: Annotated[list[Tag], Field(max_length=MOST_TAGS)]


class TagPrint(TagLog):
    """A tag that no patient has is printed blank."""

    stock: Stock
    skip: Annotated[int, Field(ge=0, le=100)] = 0
    """How many labels of the first sheet are already used."""


class Placards(Paper):
    vehicles: Annotated[list[Callsign], Field(max_length=MOST_SHEETS)]


class Posters(Paper):
    codes: Annotated[list[Name], Field(max_length=MOST_SHEETS)]


def _print(
    gurney: Gurney, actor: Actor, on: Paper, draw: Callable[[Reader, Heading], bytes]
) -> bytes:
    def job() -> bytes:
        with queries.reading(gurney, actor) as reader:
            incident = reader.subjects.this_incident()
            return draw(reader, Heading(incident.details.name, incident.drill, on.paper))

    return gurney.slow_work.run(job)


def tags(gurney: Gurney, actor: Actor, wanted: TagPrint) -> bytes:
    known: list[str] = []

    def draw(reader: Reader, heading: Heading) -> bytes:
        patients = [reader.subjects.patient(tag) or Patient(key=tag) for tag in wanted.tags]
        for patient in patients:
            if patient.since and not reader.shows(actor.audience, patient.ref):
                raise NotFound(f"tags: there is no patient {patient.key} here.", "tags")
        withheld = claims.withheld_from(reader, actor.audience)
        patients = [claims.unnamed(each) if each.key in withheld else each for each in patients]
        known.extend(dict.fromkeys(patient.key for patient in patients if patient.since))
        return printing.tags_pdf(heading, wanted.stock, patients, wanted.skip)

    pdf = _print(gurney, actor, wanted, draw)
    disclosures.note(gurney, actor, "printed", known)
    return pdf


def equipment(gurney: Gurney, actor: Actor, wanted: TagPrint) -> bytes:
    def label(reader: Reader, number: str) -> printing.EquipmentLabel:
        item = reader.subjects.find(Equipment, number)
        if item is None or not reader.shows(actor.audience, item.ref):
            raise NotFound(f"tags: there is no equipment E{number} here.", "tags")
        name, serial = item.details.name or "", item.details.serial or ""
        return printing.EquipmentLabel(number, name, reader.place_name(item.home or ""), serial)

    def draw(reader: Reader, heading: Heading) -> bytes:
        labels = [label(reader, number) for number in wanted.tags]
        return printing.equipment_pdf(heading, wanted.stock, labels, wanted.skip)

    return _print(gurney, actor, wanted, draw)


def tag_log(gurney: Gurney, actor: Actor, wanted: TagLog) -> bytes:
    return _print(
        gurney, actor, wanted, lambda _, heading: printing.tag_log_pdf(heading, wanted.tags)
    )


def placards(gurney: Gurney, actor: Actor, wanted: Placards) -> bytes:
    def draw(reader: Reader, heading: Heading) -> bytes:
        fleet = [reader.subjects.find(Vehicle, key) or Vehicle(key=key) for key in wanted.vehicles]
        return printing.placards_pdf(heading, fleet)

    return _print(gurney, actor, wanted, draw)


def posters(gurney: Gurney, actor: Actor, wanted: Posters, base_url: str) -> bytes:
    live = {code.code: code for code in joining.live_codes(gurney, actor.incident)}
    if dead := [code for code in wanted.codes if code not in live]:
        raise NotFound(f"codes: {dead[0]} is not a code that works here.", "codes")

    def draw(reader: Reader, heading: Heading) -> bytes:
        sheets = _sheets(gurney, reader, [live[code] for code in wanted.codes], base_url)
        return printing.posters_pdf(heading, sheets)

    return _print(gurney, actor, wanted, draw)


def cards(gurney: Gurney, actor: Actor, wanted: Paper, base_url: str) -> bytes:
    """A card for every crew and receiver. One that has no code that works is given a new one."""
    with gurney.db.read() as session:
        every = Reader(session, actor.incident).subjects.every
        posts = [
            NewCode(role="crew", vehicle=v.key) for v in every(Vehicle) if v.status != "released"
        ]
        posts += [
            NewCode(role="receiver", site=f.key)
            for f in every(Facility)
            if f.details.role == "receiving"
        ]
    live = {
        (c.role, c.site, c.vehicle): c for c in reversed(joining.live_codes(gurney, actor.incident))
    }
    codes = [
        live.get((p.role, p.site, p.vehicle)) or joining.make_code(gurney, actor, p) for p in posts
    ]

    def draw(reader: Reader, heading: Heading) -> bytes:
        return printing.cards_pdf(heading, _sheets(gurney, reader, codes, base_url))

    return _print(gurney, actor, wanted, draw)


def _sheets(
    gurney: Gurney, reader: Reader, codes: list[JoinCode], base_url: str
) -> list[JoinSheet]:
    receivers = [f for f in reader.subjects.every(Facility) if f.details.role == "receiving"]
    receivers.sort(key=lambda facility: (len(facility.key), facility.key))
    return [
        JoinSheet(
            role=code.role,
            post=code.vehicle
            or ", ".join(reader.place_name(k) for k in (code.area, code.site, code.office) if k),
            code=code.code,
            url=joining.link(base_url, code),
            text_number=next(iter(gurney.config.text_numbers), None),
            expires=f"{code.expires_at.astimezone(reader.zone):%d %b %Y %H:%M}",
            facility_codes={f.key: f.details.name for f in receivers if f.details.open},
        )
        for code in codes
    ]
