"""Incidents: writing to the record, and reading from it."""

from datetime import datetime
from typing import Annotated, Any, Literal

from flask import Response, request
from pydantic import Field, TypeAdapter, WithJsonSchema

from app.domain import state
from app.domain.alerts import Alert
from app.domain.audiences import Actor
from app.domain.census import Tally
from app.domain.commands import TEXT_ROLES, AnyCommand
from app.domain.errors import Invalid, validated
from app.domain.fields import Input, Moment, Shape
from app.domain.plan import Outlook, UpNext
from app.domain.scenario import Scenario
from app.domain.state import Patient
from app.imports.scenario import MAX_SCENARIO_BYTES, read_scenario
from app.routes.access import COMMANDER, MEMBER, PATIENT_HANDLER, gurney, in_incident
from app.routes.bodies import json_body, raw_body
from app.routes.endpoint import Routes, json_response
from app.services import commands, incidents, queries
from app.services.devices import Device
from app.services.incidents import IncidentSummary, NewIncident
from app.services.queries import Happening, PatientHistory
from app.services.record import Answer

routes = Routes("record")
SPEAKER = in_incident(*TEXT_ROLES, "coordinator", "transport", "family")
Seq = Annotated[int, Field(ge=0, lt=2**31)]
_MOMENT: TypeAdapter[datetime] = TypeAdapter(Moment)


class Batch(Input):
    # Checked one by one, so that a bad command does not hold up the good ones behind it.
    commands: Annotated[
        list[Annotated[Any, WithJsonSchema({"description": "A command"})]], Field(max_length=200)
    ]


class Since(Input):
    since: Seq = 0
    """The `seq` of the last answer. With 0, the answer is a snapshot."""


Fieldwork = (
    state.Incident
    | state.Facility
    | state.Area
    | state.Patient
    | state.Vehicle
    | state.Call
    | Alert
    | Tally
)
Paperwork = (
    state.Figures
    | state.Survey
    | state.Beds
    | state.Transfer
    | state.Request
    | state.LogEntry
    | state.Checklist
    | state.Period
    | state.Shelter
    | state.Equipment
    | Outlook
    | UpNext
)


class Row(Shape):
    kind: Literal[
        "incident",
        "facility",
        "area",
        "patient",
        "vehicle",
        "call",
        "alert",
        "tally",
        "figures",
        "survey",
        "beds",
        "transfer",
        "request",
        "log",
        "checklist",
        "period",
        "shelter",
        "equipment",
        "outlook",
        "upnext",
    ]
    key: str
    data: Fieldwork | Paperwork | None
    """Null when the device should drop the row."""


class Changes(Shape):
    seq: int
    snapshot: bool
    """Whether these rows replace all that the device holds."""
    now: datetime
    rows: list[Row]


class Search(Input):
    text: Annotated[str, Field(max_length=200)]
    limit: Annotated[int, Field(ge=1, le=200)] = 50


class Band(Input):
    value: Annotated[str, Field(min_length=1, max_length=500)]
    as_given: bool = False
    """Answer with a merged duplicate's own tag if the value is theirs: the one to report by."""


class Page(Input):
    limit: Annotated[int, Field(ge=1, le=200)] = 50
    before: Seq | None = None


class TagOrder(Input):
    count: Annotated[int, Field(ge=1, le=1000)] = 1


@routes("GET /incidents", COMMANDER)
def list_incidents() -> list[IncidentSummary]:
    """Every incident, newest first."""
    return incidents.summaries(gurney())


@routes("POST /incidents", COMMANDER, status=201)
def open_incident(who: Device, body: NewIncident) -> IncidentSummary:
    """Open an incident for one facility, with its ten standard areas."""
    return incidents.open_incident(gurney(), who.name, body)


@routes("POST /scenarios", COMMANDER, status=201, takes=Scenario, max_bytes=MAX_SCENARIO_BYTES)
def load_scenario(who: Device) -> IncidentSummary:
    """Open an incident from a scenario, and enrol its phones."""
    return incidents.load_scenario(gurney(), who.name, read_scenario(raw_body()))


def _device_time() -> datetime | None:
    header = request.headers.get("Device-Time")
    try:
        return validated(_MOMENT, header) if header else None
    except Invalid as problem:
        raise Invalid(f"Device-Time: {problem.message}", "Device-Time") from None


@routes("POST /incidents/<incident>/commands", SPEAKER, takes=AnyCommand, gives=Answer)
def send_command(who: Actor) -> Response:
    """Send one command. A `Device-Time` header corrects its `at` to the server's clock."""
    (answer,) = commands.submit(gurney(), who, [json_body()], _device_time())
    return json_response(answer.model_dump_json(), answer.status)


@routes("POST /incidents/<incident>/batches", SPEAKER)
def send_batch(who: Actor, body: Batch) -> list[Answer]:
    """Send several commands, which are answered one by one, in order."""
    return commands.submit(gurney(), who, body.commands, _device_time())


@routes("GET /incidents/<incident>/changes", MEMBER, gives=Changes)
def changes(who: Actor, query: Since) -> Response:
    """The rows this device may see: all of them, or those changed since a sequence number."""
    return json_response(queries.changes(gurney(), who, query.since))


@routes("POST /incidents/<incident>/tags", in_incident("unit", "loading", "facility"), status=201)
def issue_tags(who: Actor, body: TagOrder) -> list[str]:
    """Unused tags, which no other device will be given."""
    return gurney().write(who.incident, lambda record: record.issue_tags(body.count))


@routes("POST /incidents/<incident>/search", PATIENT_HANDLER)
def search(who: Actor, body: Search) -> list[Patient]:
    """Find patients by name, tag or record number. A POST, to keep names out of access logs."""
    return queries.search(gurney(), who, body.text, body.limit)


@routes("POST /incidents/<incident>/identify", PATIENT_HANDLER)
def identify(who: Actor, body: Band) -> list[str]:
    """The tags of the patients whom a scanned or typed value may mean."""
    return queries.identify(gurney(), who, body.value, as_given=body.as_given)


@routes("GET /incidents/<incident>/patients/<tag>", PATIENT_HANDLER)
def patient(who: Actor, tag: str) -> PatientHistory:
    """A patient and their whole history."""
    return queries.patient_history(gurney(), who, tag)


@routes("GET /incidents/<incident>/journal", SPEAKER)
def journal(who: Actor, query: Page) -> list[Happening]:
    """The journal in words, newest first. A field post sees its own entries."""
    return queries.activity(gurney(), who, query.limit, query.before)
