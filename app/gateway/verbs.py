"""Which function answers each verb, and for which roles."""

from collections.abc import Callable

from app.domain import commands as c
from app.domain.notices import RECEIVERS
from app.domain.vocabulary import Role
from app.gateway import (
    answers,
    arrivals,
    asking,
    outcomes,
    questions,
    reports,
    second_thoughts,
    undoing,
)
from app.gateway.conversation import Conversation
from app.gateway.grammar import Instruction, Reading, SetAside, Verb, parse

Handler = Callable[[Conversation, Instruction], None]

VERBS: dict[Verb, tuple[Handler, tuple[Role, ...]]] = {
    "STAGED": (reports.staged, c.StageVehicle.roles),
    "LOAD": (reports.load, c.LoadPatient.roles),
    "UNLOAD": (reports.unload, c.UnloadPatient.roles),
    "DEP": (reports.depart, c.DepartVehicle.roles),
    "ETA": (reports.eta, c.UpdateEta.roles),
    "DIVERT": (reports.divert, c.DivertVehicle.roles),
    "ARR": (arrivals.arrived, c.ArriveVehicle.roles + c.ConfirmArrival.roles),
    "FREE": (reports.free, c.FreeVehicle.roles),
    "OOS": (reports.out_of_service, c.VehicleOutOfService.roles),
    "REFUSE": (outcomes.outcome, c.ReportOutcome.roles),
    "MISSING": (outcomes.outcome, c.ReportOutcome.roles),
    "DIED": (outcomes.outcome, c.ReportOutcome.roles),
    "DISCHARGED": (outcomes.outcome, c.ReportOutcome.roles),
    "FIGURES": (answers.figures, c.ReportFigures.roles),
    "ACCEPT": (answers.answer_transfer, RECEIVERS),
    "DECLINE": (answers.answer_transfer, RECEIVERS),
    "NEED": (reports.need, c.AskForHelp.roles),
    "UNDO": (undoing.undo, c.Undo.roles),
    "WHERE": (questions.where, c.TEXT_ROLES),
    "STATUS": (questions.status, c.TEXT_ROLES),
    "MENU": (questions.menu, c.TEXT_ROLES),
}

# Answering these would start a loop, or cost a text to say nothing.
UNANSWERED: tuple[SetAside, ...] = ("reaction", "automatic", "courtesy", "keyword")
_WHY: dict[SetAside, str] = {
    "empty": "The text was empty. Text MENU for the commands",
    "question": "A question is not recorded. Ask with WHERE and a tag, or STATUS",
    "denial": "What did not happen is not recorded. For help text NEED and why",
    "future": "Report it once it has happened",
    "figures": "Give each name with one count, like BEDS ICU 2 MS 10",
    "unclear": "Not understood. Text MENU for the commands",
}


def act(talk: Conversation, reading: Reading) -> None:
    if asking.is_yes(talk) and (question := asking.take_question(talk)):
        reading = parse(question.asked or "", talk.names())
        talk.at, talk.sure = question.sent_at, True
        question.asked, question.needs_person = None, False
    elif asking.is_no(talk) and (question := asking.take_question(talk)):
        talk.reply.not_done(f"{question.asked} is not recorded. Send what you did mean")
        question.asked, question.needs_person = None, False
        return
    elif answers.says_full(talk, reading) or answers.says_closed(talk, reading):
        reading = Reading()
    elif asking.is_yes(talk) and reading.set_aside != "keyword":
        talk.reply.not_done("No question is waiting for a Y. Send the report again")
        return
    for said in reports.as_meant(talk, reading.instructions):
        handler, roles = VERBS.get(said.verb, (None, ()))
        if handler and talk.actor.role in roles:
            handler(talk, said)
        else:
            talk.reply.not_done("That is not for this phone. Text MENU for yours")
            second_thoughts.question_if_settled(talk, filter(None, map(talk.patient, said.tags)))
    if reading.set_aside in _WHY:
        some = reading.instructions and reading.set_aside == "unclear"
        talk.reply.not_done("The rest was not understood" if some else _WHY[reading.set_aside])
    second_thoughts.notice(talk, reading)
    asking.put_question(talk)
