"""An undo or a late report can change the past, so what a family was told is written down."""

from app.domain.audiences import Actor
from app.domain.commands import Command, EditPatient, TellFamily
from app.domain.rules.editing import edited
from app.domain.tidings import news_from
from app.services.reading import Reader


def with_news(reader: Reader, actor: Actor, command: Command) -> Command:
    if not isinstance(command, EditPatient | TellFamily) or command.news:
        return command
    ticked = isinstance(command, TellFamily) or command.details.family_notified
    if not (ticked and (patient := reader.subjects.patient(command.tag))):
        return command
    if isinstance(command, EditPatient):
        patient.details = edited(patient.details, command)
    return command.model_copy(update={"news": news_from(actor.role, patient)})
