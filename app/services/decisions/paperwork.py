"""Checklists, sheltering, and the paperwork that is merely edited."""

from app.domain import commands as c
from app.domain.audiences import Actor
from app.domain.errors import Refused
from app.domain.state import Checklist, Shelter, Survey
from app.domain.tidings import news_of
from app.services.decisions.field import check_edit
from app.services.projections import with_assessment
from app.services.reading import Reader


def check(reader: Reader, actor: Actor, command: c.Command) -> None:
    match command:
        case c.EditLog():
            check_edit(reader, f"log/{command.entry}", command)
        case c.EditPeriod():
            check_edit(reader, f"period/{command.period}", command)
        case c.EditShelter():
            _check_application(reader, command)
        case c.ApproveShelter():
            _check_approval(reader, command)
        case c.StartChecklist() if command.outline.kind == "reoccupancy":
            if command.site is None or len(command.outline.items) < 2:
                raise Refused(
                    "Re-occupancy is for one facility, and ends with approval, then transport."
                )
        case c.TickChecklist():
            _check_tick(reader, actor, command)
        case c.TellFamily(news=str() as news):
            if (patient := reader.subjects.patient(command.tag)) and news != news_of(patient):
                raise Refused("This has changed since you looked. Look again, and tell the caller.")
        case c.StepSurvey():
            survey = reader.subjects.find(Survey, str(command.survey))
            if survey and survey.ended:
                raise Refused(f"Survey {survey.key} has ended.", "survey")


def _check_application(reader: Reader, edit: c.EditShelter) -> None:
    shelter = reader.subjects.find(Shelter, edit.site)
    if shelter:
        check_edit(reader, shelter.ref, edit)
    given = edit.details.model_dump(exclude_unset=True)
    details = shelter.details.model_copy(update=given) if shelter else edit.details
    if details.rapid_discharge + details.staying > details.census:
        raise Refused(f"That is more people than the census of {details.census}.", "details.census")


def _check_approval(reader: Reader, approval: c.ApproveShelter) -> None:
    shelter = reader.subjects.find(Shelter, approval.site)
    assessment = with_assessment(reader, shelter).assessment if shelter else None
    if shelter is None or assessment is None:
        raise Refused(f"{reader.place_name(approval.site)} has not applied to shelter.", "site")
    if not assessment.eligible:
        reasons = " ".join(test.text for test in assessment.tests if not test.passed)
        raise Refused(f"It cannot be approved. {reasons}")
    if earlier := shelter.approvals.get(approval.by):
        raise Refused(
            f"{earlier.text} gave that approval at {reader.clock_time(earlier.at)}.", "by"
        )


def _check_tick(reader: Reader, actor: Actor, tick: c.TickChecklist) -> None:
    checklist = reader.subjects.find(Checklist, tick.checklist)
    if checklist is None or tick.item >= len(checklist.items):
        raise Refused("There is no such item.", "item")
    if tick.done and (earlier := checklist.done.get(tick.item)):
        raise Refused(f"{earlier.by.name} did that at {reader.clock_time(earlier.at)}.", "item")
    if checklist.kind != "reoccupancy":
        return
    turn = len(checklist.done) - (not tick.done)
    if tick.item != turn:
        step = checklist.items[min(max(turn, 0), len(checklist.items) - 1)].text
        raise Refused(f"Re-occupancy goes in order, and is at: {step}", "item")
    if tick.item == checklist.approval and actor.role == "facility":
        raise Refused("A facility cannot approve its own re-occupancy. Ask a coordinator.", "item")
