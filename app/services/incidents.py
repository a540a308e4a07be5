"""Opening incidents, from nothing but a name or from a scenario, and listing them."""

import secrets
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import count

from pydantic import BaseModel
from sqlalchemy import func, select

from app.domain import commands as c
from app.domain.audiences import Actor
from app.domain.details import FacilityDetails, IncidentDetails, PatientDetails, VehicleDetails
from app.domain.errors import Invalid, NotFound
from app.domain.fields import Input, Name, Shape, Zone
from app.domain.scenario import Scenario, ScenarioFacility
from app.domain.vocabulary import Channel, FacilityKind, Mode
from app.services import devices
from app.services.core import Gurney
from app.services.joining import phone_name
from app.services.record import Record
from app.store.subjects import Subjects
from app.store.tables import CensusRow, DeviceRow, IncidentRow


class NewIncident(Input):
    facility: Name
    """The name of the facility to be emptied. It gets the code H1."""
    kind: FacilityKind = "hospital"
    name: Name | None = None
    mode: Mode = "emergent"
    drill: bool = False
    regional: bool = False
    timezone: Zone = "UTC"


class IncidentSummary(Shape):
    id: str
    name: str
    drill: bool
    timezone: str
    opened_at: datetime
    closed_at: datetime | None
    census: int


def open_incident(gurney: Gurney, by: str, wanted: NewIncident) -> IncidentSummary:
    sender = ScenarioFacility(code="H1", name=wanted.facility, kind=wanted.kind, role="sending")
    scenario = Scenario(
        name=wanted.name or f"{wanted.facility[:100]} evacuation",
        mode=wanted.mode,
        drill=wanted.drill,
        regional=wanted.regional,
        timezone=wanted.timezone,
        facilities=[sender],
    )
    return load_scenario(gurney, by, scenario, "app")


def load_scenario(
    gurney: Gurney, by: str, scenario: Scenario, channel: Channel = "import"
) -> IncidentSummary:
    """All of it or, if any part is wrong, none."""
    actor = Actor(secrets.token_hex(4), by, "command", channel)
    phones = _phones(scenario, gurney.config.phone_region)

    def job(record: Record) -> None:
        for command in _commands(record, scenario):
            record.insist(actor, command)
        for number, post in phones.items():
            columns = {"incident": actor.incident, "name": phone_name(number), **post}
            devices.add_phone(record.session, record.now, number, **columns)

    gurney.write(actor.incident, job, create=True)
    return choose(gurney, actor.incident)


def phones_in_use(gurney: Gurney, scenario: Scenario) -> list[tuple[IncidentSummary, int]]:
    """The open incidents in which some of this scenario's phones are enrolled, and how many."""
    numbers = _phones(scenario, gurney.config.phone_region)
    enrolled = select(DeviceRow.incident, DeviceRow.address).where(DeviceRow.revoked_at.is_(None))
    with gurney.db.read() as session:
        taken = Counter(row.incident for row in session.execute(enrolled) if row.address in numbers)
    return [
        (each, taken[each.id])
        for each in summaries(gurney)
        if taken[each.id] and not each.closed_at
    ]


def _given(record: BaseModel, details: type[BaseModel]) -> dict[str, object]:
    return record.model_dump(include=set(details.model_fields), exclude_none=True)


def _commands(record: Record, scenario: Scenario) -> Iterator[c.Command]:
    ids = (f"open-{number}" for number in count(1))
    settings = _given(scenario, IncidentDetails) | _given(scenario.travel, IncidentDetails)
    details = IncidentDetails.model_validate(settings)
    yield c.OpenIncident(id=next(ids), drill=scenario.drill, details=details)
    for facility in scenario.facilities:
        site = FacilityDetails.model_validate(_given(facility, FacilityDetails))
        yield c.AddFacility(id=next(ids), code=facility.code, details=site)
    for vehicle in scenario.vehicles:
        build = VehicleDetails.model_validate(_given(vehicle, VehicleDetails))
        build.label = vehicle.callsign
        yield c.AddVehicle(id=next(ids), vehicle=vehicle.callsign, site=vehicle.at, details=build)
    # Tagged patients first, so that no tag issued here is one that the file uses further down.
    for patient in sorted(scenario.patients, key=lambda patient: patient.tag is None):
        yield c.RegisterPatient(
            id=next(ids),
            tag=patient.tag or record.issue_tags(1)[0],
            site=patient.facility or "",
            details=PatientDetails.model_validate(_given(patient, PatientDetails)),
        )


def _phones(scenario: Scenario, region: str) -> dict[str, dict[str, str]]:
    """A sender's phone is its loading lead's; a receiver's confirms arrivals."""
    owners = [
        (f"facilities[{n}]", f.phones, "loading" if f.role == "sending" else "receiver", f.code)
        for n, f in enumerate(scenario.facilities)
    ] + [(f"vehicles[{n}]", v.phones, "crew", v.key) for n, v in enumerate(scenario.vehicles)]
    posts: dict[str, dict[str, str]] = {}
    for path, numbers, role, place in owners:
        post = {"role": role, "vehicle" if role == "crew" else "site": place}
        for text in numbers:
            number = devices.phone_number(text, region, f"{path}.phones")
            if posts.setdefault(number, post) != post:
                raise Invalid(f"{path}.phones: {text} is listed for two posts.", f"{path}.phones")
    return posts


def summaries(gurney: Gurney) -> list[IncidentSummary]:
    """Newest first."""
    with gurney.db.read() as session:
        counts = (
            select(CensusRow.incident, func.count())
            .where(CensusRow.counted)
            .group_by(CensusRow.incident)
        )
        census = {row[0]: row[1] for row in session.execute(counts)}
        found = []
        for key in session.scalars(select(IncidentRow.id).order_by(IncidentRow.opened_at.desc())):
            incident = Subjects(session, key).this_incident()
            found.append(
                IncidentSummary(
                    id=key,
                    name=incident.details.name,
                    drill=incident.drill,
                    timezone=incident.details.timezone,
                    opened_at=incident.opened_at,
                    closed_at=incident.closed_at,
                    census=census.get(key, 0),
                )
            )
        return found


def choose(gurney: Gurney, wanted: str | None) -> IncidentSummary:
    """The incident with this id or name, or the only one that is open."""
    known = summaries(gurney)
    matches = [each for each in known if wanted in (None, each.id, each.name)]
    matches = [each for each in matches if not each.closed_at] or matches
    if len(matches) == 1:
        return matches[0]
    if not known:
        raise NotFound("There is no incident yet. Open one in the app, or load a scenario.")
    choices = ", ".join(f"{each.id} ({each.name})" for each in matches or known)
    if matches:
        raise Invalid(f"There are several incidents. Name one with --incident: {choices}.")
    raise NotFound(f"There is no incident {wanted}. There are: {choices}.")
