"""The log, checklists, shifts, sheltering, handovers and families."""

from app.domain import commands as c
from app.domain.details import LogDetails
from app.domain.entry import Said
from app.domain.rules.custody import patient_known
from app.domain.rules.editing import with_changes
from app.domain.rules.table import rule
from app.domain.rules.transfers import remark
from app.domain.state import Checklist, Filled, LogEntry, Period, Shelter
from app.domain.tidings import news_from
from app.domain.vocabulary import Desk, Topic
from app.domain.world import World

ROUTES: dict[Topic, Desk] = {
    "beds": "coordinators",
    "transport": "coordinators",
    "offer": "coordinators",
    "supplies": "health",
    "other": "administration",
}
CHECKS_KEPT = 20


@rule(c.AddToLog)
def add_to_log(world: World, said: Said[c.AddToLog]) -> None:
    given = said.command
    # A comment asks nothing of anyone, unless it is flagged.
    done = not (given.caller or given.flagged)
    details = LogDetails(desk=ROUTES[given.topic], flagged=given.flagged, done=done)
    words = given.model_dump(include={"site", "text", "caller", "phone", "topic"})
    world.add(LogEntry(key=given.id, details=details, since=said.at, by=said.by, **words))


@rule(c.EditLog)
def edit_log(world: World, said: Said[c.EditLog]) -> None:
    if entry := world.find(LogEntry, said.command.entry):
        entry.details = with_changes(entry.details, said.command.details)


@rule(c.StartChecklist)
def start_checklist(world: World, said: Said[c.StartChecklist]) -> None:
    given = said.command
    world.add(Checklist(key=given.id, site=given.site, since=said.at, **dict(given.outline)))


@rule(c.TickChecklist)
def tick_checklist(world: World, said: Said[c.TickChecklist]) -> None:
    if checklist := world.find(Checklist, said.command.checklist):
        checklist.done.pop(said.command.item, None)
        if said.command.done:
            checklist.done[said.command.item] = remark(said, said.command.note or "")


@rule(c.StartPeriod)
def start_period(world: World, said: Said[c.StartPeriod]) -> None:
    given = said.command
    what = given.model_dump(include={"site", "handover"})
    world.add(Period(key=given.id, details=given.details, since=said.at, by=said.by, **what))


@rule(c.EditPeriod)
def edit_period(world: World, said: Said[c.EditPeriod]) -> None:
    if period := world.find(Period, said.command.period):
        period.details = with_changes(period.details, said.command.details)


def _shelter(world: World, site: str) -> Shelter:
    return world.find(Shelter, site) or world.add(Shelter(key=site))


@rule(c.EditShelter)
def edit_shelter(world: World, said: Said[c.EditShelter]) -> None:
    shelter = _shelter(world, said.command.site)
    details = with_changes(shelter.details, said.command.details)
    if dict(details) != dict(shelter.details):
        shelter.details, shelter.approvals = details, {}


@rule(c.ApproveShelter)
def approve_shelter(world: World, said: Said[c.ApproveShelter]) -> None:
    _shelter(world, said.command.site).approvals[said.command.by] = remark(said, said.command.name)


@rule(c.CheckOnShelter)
def check_on_shelter(world: World, said: Said[c.CheckOnShelter]) -> None:
    shelter = _shelter(world, said.command.site)
    shelter.well = said.command.well
    shelter.checks = [*shelter.checks, remark(said)][-CHECKS_KEPT:]


@rule(c.HandOver)
def hand_over(world: World, said: Said[c.HandOver]) -> None:
    given = said.command
    if patient := patient_known(world, given.tag):
        earlier = patient.handover[given.form].values if given.form in patient.handover else {}
        patient.handover[given.form] = Filled(values=earlier | given.values, at=said.at, by=said.by)
        # HICS 255 asks the same two things, and nobody should type them twice.
        for blank, field in (("record", "record_sent"), ("medications", "medication_sent")):
            if given.form == "sent" and blank in given.values:
                setattr(patient.details, field, given.values[blank] == "Sent")


@rule(c.LookUp)
def look_up(world: World, said: Said[c.LookUp]) -> None:
    if said.command.tag:
        patient_known(world, said.command.tag)  # so that the patient's history shows who asked


@rule(c.TellFamily)
def tell_family(world: World, said: Said[c.TellFamily]) -> None:
    if patient := patient_known(world, said.command.tag):
        # The desk is never told of a death, so what it passed on was older news.
        patient.details.family_notified = not (patient.died_at and said.by.role == "family")
        news = said.command.news or news_from(said.by.role, patient)  # older entries have none
        patient.family_heard = news if patient.details.family_notified else None
