"""Reads a whole text: each clause by itself, then each in the light of the others."""

from dataclasses import dataclass, field, replace

from app.gateway.grammar import breakdowns
from app.gateway.grammar.clauses import Clause, split_clauses
from app.gateway.grammar.hedges import find_hedges, has_second_thoughts, is_retracted
from app.gateway.grammar.lexer import tokenise
from app.gateway.grammar.model import Instruction, Names, Reading, SetAside, Verb
from app.gateway.grammar.outcomes import cut_out_outcomes
from app.gateway.grammar.paperwork import cut_out
from app.gateway.grammar.reports import Unclear, read_clause
from app.gateway.grammar.screen import normalise, screen, without_not_a_drill, without_tagline
from app.gateway.grammar.signature import has_substance, split_signature
from app.gateway.grammar.tokens import IDS, PADDING, PATIENTS, Kind, Token, has, texts, verbs
from app.gateway.grammar.vocabulary import BOUND_SOMEWHERE, RECEIPTS, REPORTING

# When parts are set aside for different reasons, the first of these is given.
_REASONS: tuple[SetAside, ...] = ("denial", "question", "future", "unclear")
# A retraction acts on the whole text, so its own clause has nothing to add.
_IDLE = PADDING | {Kind.RETRACTION}


@dataclass
class _Doubts:
    """What was set aside, and what that says against the reports in the rest of the text."""

    reasons: set[SetAside] = field(default_factory=set)
    ids: set[str] = field(default_factory=set)
    verbs: set[Verb] = field(default_factory=set)
    about_someone_aboard: bool = False
    unread_prose: bool = False

    def add(self, reason: SetAside, tokens: list[Token]) -> None:
        self.reasons.add(reason)
        if has(tokens, {Kind.NO_ETA}):
            return
        # "ARR M12. 482135 stayed behind" must not confirm everyone aboard.
        if reason == "denial" or has(tokens, PATIENTS | {Kind.COUNT}):
            self.about_someone_aboard = True
        if reason == "unclear":
            self.unread_prose = True
        if reason == "denial":
            self.ids.update(texts(tokens, PATIENTS))
            if not has(tokens, IDS):
                self.verbs.update(verbs(tokens))

    def contradict(self, report: Instruction) -> bool:
        patients = report.tags + report.records
        everyone = report.verb in {"ARR", "UNLOAD"} and not patients
        return report.verb in REPORTING and (
            report.verb in self.verbs
            or not self.ids.isdisjoint(patients)
            or (everyone and self.about_someone_aboard)
            # Nor must "ARR M12, one short". A crew's own ARR names no vehicle and confirms nobody.
            or (everyone and self.unread_prose and bool(report.vehicles))
        )


def parse(text: str, names: Names) -> Reading:
    text = without_tagline(normalise(text))
    if screened := screen(text):
        return screened
    report = without_not_a_drill(text)
    reading = _read(report, names)
    # "OK, this is not a drill" is more than a courtesy, and must reach a person.
    unheard = report != text and reading.set_aside == "courtesy"
    return Reading(set_aside="unclear") if unheard else reading


def _read(text: str, names: Names) -> Reading:
    answers, rest, reason = cut_out(text)
    if not (answers or reason):
        return _read_reports(text, names)
    if not answers:
        # In "REFUSE M12 no beds" a survey's word is only part of the reason.
        outcomes, left = cut_out_outcomes(tokenise(text, names))
        if outcomes and not left:
            counted = any(char.isdigit() for each in outcomes for char in each.words)
            return Reading(tuple(outcomes), reason if counted else None)
    others = _read_reports(rest, names) if any(map(str.isalnum, rest)) else Reading()
    set_aside = reason or (others.set_aside if others.set_aside != "courtesy" else None)
    # What stands beside an answer is usually a signature, unless it takes the answer back.
    kept = () if others.set_aside == "denial" else answers
    # And a doubtful answer may have been about the patients named before it.
    return Reading((*(() if reason else others.instructions), *kept), set_aside)


def second_thoughts(text: str, names: Names) -> tuple[str, ...] | None:
    """If the text may be taking back an earlier one, the tags in it."""
    tokens = tokenise(without_not_a_drill(without_tagline(normalise(text))), names)
    return texts(tokens, {Kind.TAG}) if has_second_thoughts(tokens) else None


def _read_reports(text: str, names: Names) -> Reading:
    outcomes, rest = cut_out_outcomes(breakdowns.with_faults_as_prose(tokenise(text, names)))
    if not outcomes:
        return _read_tokens(rest)
    others = _read_tokens(rest) if rest else Reading()
    set_aside = None if others.set_aside == "courtesy" else others.set_aside
    # In "ARR M12 MISSING 100009" the exception comes first, or it would be confirmed with the rest.
    confirms = any(each.verb == "ARR" and each.vehicles for each in others.instructions)
    if confirms and any(
        each.spelling != each.verb or each.unknown or each.bad_tags for each in outcomes
    ):
        return Reading(tuple(outcomes), "denial")
    said = (*outcomes, *others.instructions) if confirms else (*others.instructions, *outcomes)
    return Reading(said, set_aside)


def _read_tokens(everything: list[Token]) -> Reading:
    tokens, signature = split_signature(everything)
    if breakdowns.signs_with_reason(tokens, signature):
        tokens, signature = everything, []
    doubts = _Doubts()
    if has(signature, {Kind.DENIAL, Kind.TAG, Kind.RECORD, Kind.BAD_TAG, Kind.RESERVED}):
        doubts.add("denial" if has(signature, {Kind.DENIAL}) else "unclear", signature)
    elif has_substance(signature):
        doubts.reasons.add("unclear")
    clauses = [clause for clause in split_clauses(tokens) if not _is_idle(clause)]
    instructions = _read_clauses(clauses, doubts)
    if is_retracted(tokens + signature, clauses):
        instructions = _retract(instructions, tokens, doubts)
    instructions = _merge(_carry_vehicle([i for i in instructions if not doubts.contradict(i)]))

    reason = next((reason for reason in _REASONS if reason in doubts.reasons), None)
    if not instructions and reason is None:
        polite = any(token.kind is Kind.COURTESY or token.text in RECEIPTS for token in tokens)
        reason = "courtesy" if polite else "unclear"
    return Reading(tuple(instructions), reason)


def _retract(
    instructions: list[Instruction], tokens: list[Token], doubts: _Doubts
) -> list[Instruction]:
    if "UNDO" in verbs(tokens) and REPORTING.isdisjoint(verbs(tokens)):
        return instructions  # "wrong tag, undo"
    doubts.reasons.add("denial")
    # With the report dropped, the UNDO of "LOAD 482135 oops undo" would fall on an earlier one.
    return [each for each in instructions if each.verb not in REPORTING | {"UNDO"}]


def _is_idle(clause: Clause) -> bool:
    idle = all(token.kind in _IDLE or token.text in RECEIPTS for token in clause.tokens)
    return idle and not clause.has_question_mark


def _read_clauses(clauses: list[Clause], doubts: _Doubts) -> list[Instruction]:
    instructions: list[Instruction] = []
    # In "ARR M12. M7 OOS, one short" the last words may be about those who arrived.
    takes_reason = not any({"ARR", "UNLOAD"}.intersection(verbs(it.tokens)) for it in clauses)
    explains = False
    for clause, hedge in zip(clauses, find_hedges(clauses), strict=True):
        if explains and breakdowns.is_reason(clause.tokens):
            instructions[-1] = _explained(instructions[-1], clause.tokens)
            continue
        explains = False
        if hedge:
            doubts.add(hedge, clause.tokens)
            continue
        # "What's the status" asks nothing more than "status", and "oops undo" than "undo".
        tokens = [t for t in clause.tokens if t.kind not in {Kind.QUESTION, Kind.RETRACTION}]
        try:
            found, left_out = read_clause(tokens)
        except Unclear:
            asks = clause.has_question_mark or "WHERE" in verbs(tokens)
            doubts.add("question" if asks else "unclear", tokens)
            continue
        instructions += found
        if takes_reason and (reason := breakdowns.reason_in(tokens, left_out)):
            instructions[-1] = _explained(instructions[-1], reason)
        elif left_out:
            doubts.add("unclear", left_out)
            continue
        explains = takes_reason and instructions[-1].verb == "OOS"
    return instructions


def _explained(report: Instruction, reason: list[Token]) -> Instruction:
    words = " ".join((report.words + breakdowns.as_typed(reason)).split())
    return replace(report, words=words.lstrip(" .,:;!-(~"))


def _carry_vehicle(instructions: list[Instruction]) -> list[Instruction]:
    """A loading lead names the vehicle once: "M12 LOAD 482135 DEP H2"."""
    carried: list[Instruction] = []
    vehicles: tuple[str, ...] = ()
    for each in instructions:
        if each.verb in REPORTING:
            if each.vehicles or each.unknown:
                vehicles = each.vehicles
            elif each.verb != "ARR" or not (each.tags or each.records or each.bad_tags):
                each = replace(each, vehicles=vehicles)
        carried.append(each)
    return carried


def _merge(instructions: list[Instruction]) -> list[Instruction]:
    merged: list[Instruction] = []
    for each in instructions:
        if merged and _continues(merged[-1], each):
            merged[-1] = _combine(merged[-1], each)
        elif not merged or merged[-1] != each:
            merged.append(each)
    return merged


def _continues(first: Instruction, second: Instruction) -> bool:
    """An ETA belongs to the trip before it, and "departed, en route to H2" is one departure."""
    return (
        first.verb in BOUND_SOMEWHERE
        and second.verb in {"ETA", first.verb}
        and first.vehicles == second.vehicles
        and not (second.tags or second.records or second.bad_tags)
    )


def _combine(first: Instruction, second: Instruction) -> Instruction:
    places = tuple(dict.fromkeys(each.facility for each in (first, second) if each.facility))
    timed = first if second.minutes is None and second.clock is None else second
    return replace(
        first,
        facility=places[0] if len(places) == 1 else None,
        minutes=timed.minutes,
        clock=timed.clock,
        count=second.count if first.count is None else first.count,
        unknown=first.unknown + second.unknown + (places if len(places) > 1 else ()),
    )
