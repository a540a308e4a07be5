"""Texts that say a patient was refused, is missing, has died or was discharged."""

from app.domain.rules.outcomes import TO_A_HOSPITAL
from app.domain.state import Patient
from app.domain.tags import is_slip_for
from app.domain.vocabulary import Outcome
from app.gateway.conversation import Conversation
from app.gateway.grammar import Instruction, Verb
from app.gateway.reply import listed

_OUTCOMES: dict[Verb, Outcome] = {
    "REFUSE": "refused",
    "MISSING": "missing",
    "DIED": "died",
    "DISCHARGED": "discharged",
}


def outcome(talk: Conversation, said: Instruction) -> None:
    if said.verb == "REFUSE" and not (talk.receives or talk.actor.vehicle):
        talk.reply.not_done("Only a receiver or a crew reports a refusal. For help text NEED")
        return
    tags = talk.tags(said) or _everyone_refused(talk, said)
    talk.mention_unknown(said)
    if said.verb != "DISCHARGED" and (said.bad_tags or (said.unknown and not tags)):
        _pass_on_unread(talk, said)
    elif not tags and said.verb == "REFUSE" and said.vehicles:
        # Its loads may be on a tablet that is offline.
        words = f"beds for those on {' '.join(said.vehicles)}, who are refused and not on record"
        if talk.submit("help.ask", words=words):
            talk.reply.done("Nobody is recorded aboard for you, so command is alerted")
    if not tags:
        talk.reply.not_done(f"Give the tags after {said.verb}")
        return
    # "DISCHARGED 482135 from ICU" need not mean that they have left the building.
    remarked = said.verb == "DISCHARGED" and said.words and not _says_where_to(said.words)
    loose = said.verb == "DIED" or said.spelling != said.verb or remarked
    if loose and talk.asks_first(f"{said.verb} {' '.join(tags)}"):
        return
    fields = {"site": talk.actor.site, "vehicle": talk.actor.vehicle}
    for tag in tags:
        note = said.words[:500] or None
        if talk.submit(
            "patient.outcome", tag=tag, outcome=_OUTCOMES[said.verb], note=note, **fields
        ):
            patient = talk.patient(tag)
            assert patient is not None, "a tag is a patient from its first mention"
            doubted = patient.unresolved("disputed", "two_places")
            if talk.at and not (patient.shows(_OUTCOMES[said.verb]) or doubted):
                talk.overtaken(f"{said.verb} {tag}", [tag])
                continue
            talk.reply.done(_echo(talk, said.verb, patient))
            talk.mention_doubts([patient.key])


def mistyped(talk: Conversation, said: Instruction) -> list[str]:
    """The sender's patients whose tags are one slip from a number that failed its check digit."""
    known = sorted(talk.record.subjects.keys(Patient))
    near = (tag for tag in known if any(is_slip_for(number, tag) for number in said.bad_tags))
    return list(filter(talk.concerns, near))


def _pass_on_unread(talk: Conversation, said: Instruction) -> None:
    """Bad news must not be lost for a slip of the thumb, and the reply may go unread."""
    theirs = mistyped(talk, said)
    for tag in theirs:
        talk.submit("patient.question", tag=tag)
    if not theirs:
        talk.submit("help.ask", words=f"a call back, as this named no patient: {talk.words}"[:500])
    talk.reply.tell("Command is alerted")


def _says_where_to(words: str) -> bool:
    onwards = words.split()[0].upper() != "FROM" and TO_A_HOSPITAL.search(words) is not None
    return onwards or words.split()[0].upper() in ("TO", "HOME")


def _everyone_refused(talk: Conversation, said: Instruction) -> list[str]:
    if said.verb != "REFUSE" or said.tags or said.records or said.bad_tags or said.unknown:
        return []
    vehicles = [talk.vehicle(callsign) for callsign in said.vehicles]
    return [
        rider.tag
        for vehicle in vehicles
        if talk.actor.vehicle in (None, vehicle.key)
        for rider in vehicle.aboard
        if rider.bound_for in (None, talk.actor.site or vehicle.destination)
    ]


def _echo(talk: Conversation, verb: Verb, patient: Patient) -> str:
    tag = listed([patient.key])
    if verb == "REFUSE":
        where = f", and is still on {patient.carrier}" if patient.status == "aboard" else ""
        return f"{tag} is refused{where}. Command is alerted to find a bed"
    if verb == "DIED":
        return f"The death of {tag} is recorded. Command is alerted"
    if verb == "DISCHARGED" and patient.status == "discharged":
        return f"{tag} is discharged"
    if verb == "MISSING" and patient.doubted("missing"):
        return f"{tag} is unaccounted for. Command is alerted"
    return f"Your report on {tag} is kept, but the record has them elsewhere"
