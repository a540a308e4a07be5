"""The incident, its facilities and areas, and what people do about alerts."""

from app.domain.commands import (
    AddArea,
    AddFacility,
    AskForHelp,
    CloseIncident,
    EditArea,
    EditFacility,
    EditIncident,
    LearnBands,
    OpenIncident,
    ReopenIncident,
    ResolveAlert,
    TakeAlert,
    TextFailed,
    Undo,
)
from app.domain.details import AreaDetails
from app.domain.entry import Said
from app.domain.rules.editing import with_changes
from app.domain.rules.table import rule
from app.domain.rules.transfers import set_figures
from app.domain.state import Area, Beds, Facility, Help, Incident, Subject, Undelivered
from app.domain.vocabulary import STANDARD_AREAS, AreaUse
from app.domain.world import World

MOST_PATTERNS = 10


@rule(OpenIncident)
def open_incident(world: World, said: Said[OpenIncident]) -> None:
    world.add(Incident(drill=said.command.drill, opened_at=said.at, details=said.command.details))


@rule(EditIncident)
def edit_incident(world: World, said: Said[EditIncident]) -> None:
    if incident := world.find(Incident, "this"):
        incident.details = with_changes(incident.details, said.command.details)


@rule(CloseIncident)
def close_incident(world: World, said: Said[CloseIncident]) -> None:
    if incident := world.find(Incident, "this"):
        incident.closed_at = said.at


@rule(ReopenIncident)
def reopen_incident(world: World, said: Said[ReopenIncident]) -> None:
    if incident := world.find(Incident, "this"):
        incident.closed_at = None


@rule(AddFacility)
def add_facility(world: World, said: Said[AddFacility]) -> None:
    if world.find(Facility, said.command.code) is None:
        facility = world.add(Facility(key=said.command.code, details=said.command.details))
        _lay_out(world, facility)
        _take_beds(world, said)


@rule(EditFacility)
def edit_facility(world: World, said: Said[EditFacility]) -> None:
    if facility := world.find(Facility, said.command.code):
        was, facility.details = (
            facility.details,
            with_changes(facility.details, said.command.details),
        )
        if was.open and not facility.details.open:
            facility.closed_at = said.at
        _lay_out(world, facility)
        _take_beds(world, said)


def _take_beds(world: World, said: Said[AddFacility | EditFacility]) -> None:
    """A figure that an edit only repeats is no new count, and the facility may have sent one."""
    command = said.command
    was = command.was.beds if isinstance(command, EditFacility) else {}
    if beds := {kind: n for kind, n in command.details.beds.items() if was.get(kind) != n}:
        set_figures(world, command.code, "beds", beds, said)


@rule(LearnBands)
def learn_bands(world: World, said: Said[LearnBands]) -> None:
    facility, pattern = world.find(Facility, said.command.site), said.command.pattern
    if facility and pattern not in facility.band_patterns:
        facility.band_patterns = [*facility.band_patterns, pattern][-MOST_PATTERNS:]


def _lay_out(world: World, facility: Facility) -> None:
    """Give a sender its standard areas: H1-L1 to H1-L5 for loading, H1-S1 to H1-S5 for staging."""
    if facility.details.role != "sending":
        return
    uses: tuple[AreaUse, AreaUse] = ("loading", "staging")
    for number, (kind, names) in enumerate(STANDARD_AREAS.items(), 1):
        for use, name in zip(uses, names, strict=True):
            key = f"{facility.key}-{use[0].upper()}{number}"
            if world.find(Area, key) is None:
                details = AreaDetails(name=name)
                world.add(Area(key=key, site=facility.key, use=use, kind=kind, details=details))


@rule(AddArea)
def add_area(world: World, said: Said[AddArea]) -> None:
    new = said.command
    world.add(Area(key=new.id, site=new.site, use=new.use, kind=new.kind, details=new.details))


@rule(EditArea)
def edit_area(world: World, said: Said[EditArea]) -> None:
    if area := world.find(Area, said.command.area):
        area.details = with_changes(area.details, said.command.details)


@rule(AskForHelp)
def ask_for_help(world: World, said: Said[AskForHelp]) -> None:
    world.add(Help(key=said.command.id, words=said.command.words, since=said.at, by=said.by))


@rule(TextFailed)
def text_failed(world: World, said: Said[TextFailed]) -> None:
    failed = said.command
    world.add(
        Undelivered(key=failed.device, failure=failed.failure, cause=failed.id, since=said.at)
    )


def _subject_of(world: World, alert: str) -> Subject | None:
    """Beds are never stored, so their facility keeps what is done about their alerts."""
    noun, key = alert.rsplit("/", 2)[0].partition("/")[::2]
    return world.at(f"{Facility.noun if noun == Beds.noun else noun}/{key}")


@rule(TakeAlert)
def take_alert(world: World, said: Said[TakeAlert]) -> None:
    if subject := _subject_of(world, said.command.alert):
        subject.taken[said.command.alert] = said.by.name


@rule(ResolveAlert)
def resolve_alert(world: World, said: Said[ResolveAlert]) -> None:
    if subject := _subject_of(world, said.command.alert):
        subject.resolved.append(said.command.alert)
        subject.resolved_at[said.command.alert] = said.at


@rule(Undo)
def undo(world: World, said: Said[Undo]) -> None:
    """Nothing: its effect is that its target is left out of the replay."""
