"""Finds the clauses that ask, deny or look ahead, and so report nothing."""

from itertools import groupby, pairwise

from app.gateway.grammar.clauses import Clause
from app.gateway.grammar.model import SetAside
from app.gateway.grammar.tokens import IDS, OPERANDS, PADDING, PROSE, Kind, Token, has, verbs
from app.gateway.grammar.vocabulary import ASKING, BOUND_SOMEWHERE, REPORTING

_REFUSING_EMOJI = "\N{CROSS MARK}\N{NO ENTRY SIGN}\N{NO ENTRY}\N{THUMBS DOWN SIGN}"


def find_hedges(clauses: list[Clause]) -> list[SetAside | None]:
    """For each clause, why it is not a report, if it is not."""
    return [
        reason
        for _, sentence in groupby(clauses, key=lambda clause: clause.sentence)
        for reason in _in_sentence(list(sentence))
    ]


def is_retracted(tokens: list[Token], clauses: list[Clause]) -> bool:
    """Whether the writer takes something back. Which part cannot be known."""
    corrected = any(
        first.kind is Kind.APOLOGY and second.kind in OPERANDS | {Kind.VERB}
        for first, second in pairwise(tokens[1:])
    )
    refused = any(has(c.tokens, {Kind.DENIAL}) and _stands_alone(c) for c in clauses)
    crossed = any(mark in t.before + t.after for t in tokens for mark in _REFUSING_EMOJI)
    return corrected or refused or crossed or has(tokens, {Kind.RETRACTION})


def has_second_thoughts(tokens: list[Token]) -> bool:
    """Whether the words may correct an earlier text: "oops", "sorry, 482135", "482135 not here"."""
    doubts = has(tokens, {Kind.DENIAL, Kind.APOLOGY}) and has(tokens, IDS)
    return doubts or has(tokens, {Kind.RETRACTION})


def _stands_alone(clause: Clause) -> bool:
    """A hedge with nothing of its own to apply to: "not yet", "in 5"."""
    return not has(clause.tokens, OPERANDS | PROSE | {Kind.VERB})


def _in_sentence(clauses: list[Clause]) -> list[SetAside | None]:
    own = [_hedge(clause) for clause in clauses]
    shared = next(
        (
            reason
            for clause, reason in zip(clauses, own, strict=True)
            if reason and _reaches_whole_sentence(clause)
        ),
        None,
    )
    reasons: list[SetAside | None] = []
    reserved = False
    for clause, reason in zip(clauses, own, strict=True):
        inherited = shared if REPORTING.intersection(verbs(clause.tokens)) else None
        reasons.append(reason or inherited or ("unclear" if reserved or clause.ambiguous else None))
        reserved = reserved or has(clause.tokens, {Kind.RESERVED})
    return reasons


def _reaches_whole_sentence(clause: Clause) -> bool:
    if _stands_alone(clause) or has(clause.tokens, {Kind.CONDITION}):
        return True
    # "482135 arrived, right?" is one question; "arrived, which door?" is a report and a question.
    return clause.has_question_mark and not _is_worded_as_question(clause.tokens)


def _hedge(clause: Clause) -> SetAside | None:
    tokens = clause.tokens
    said = set(verbs(tokens))
    if said and said <= ASKING:
        return "denial" if has(tokens, {Kind.DENIAL}) else None
    if clause.has_question_mark:
        return "question"
    if has(tokens, {Kind.DENIAL, Kind.NO_ETA}) and not _explains_oos(tokens):
        return "denial"
    if has(tokens, {Kind.QUESTION}) or _is_inverted(tokens) or tokens[0].text == "WHEN":
        return "question"
    if has(tokens, {Kind.FUTURE, Kind.CONDITION}) or _looks_forward(tokens):
        return "future"
    return None


def _explains_oos(tokens: list[Token]) -> bool:
    """The "no" of "OOS no fuel" denies the fuel."""
    at = next(at for at, token in enumerate(tokens) if token.kind in {Kind.DENIAL, Kind.NO_ETA})
    reason = tokens[at + 1 : at + 2]
    return verbs(tokens) == verbs(tokens[:at]) == ["OOS"] and has(reason, {Kind.WORD})


def _is_worded_as_question(tokens: list[Token]) -> bool:
    asks = ASKING.intersection(verbs(tokens))
    return bool(asks) or has(tokens, {Kind.QUESTION}) or _is_inverted(tokens)


def _is_inverted(tokens: list[Token]) -> bool:
    """Tells "has M12 arrived" from "M12 has arrived" and from "we have 482135 aboard"."""
    core = [token for token in tokens if token.kind not in {Kind.FILLER, Kind.COURTESY}]
    for at, (token, following) in enumerate(pairwise(core)):
        if token.kind is Kind.AUXILIARY and following.kind in IDS | {Kind.SUBJECT, Kind.COUNT}:
            previous = core[at - 1] if at else token
            has_subject = previous.kind is Kind.SUBJECT or previous.verb == "WHERE"
            if not (has_subject or (at == 1 and previous.kind is Kind.VEHICLE)):
                return True
    return False


def _looks_forward(tokens: list[Token]) -> bool:
    """Catches "to load", "leaving at 14:30" and "FREE 10 min"."""
    # A time that comes before the first verb is that verb's.
    verb = next((token for token in tokens if token.verb), None)
    bound = False
    for at, token in enumerate(tokens):
        if token.verb:
            if at and tokens[at - 1].kind is Kind.TOWARD and token.verb in REPORTING:
                return True
            verb, bound = token, False
        elif token.kind is Kind.FACILITY:
            bound = verb is not None and verb.verb in BOUND_SOMEWHERE
        elif token.kind is Kind.TIME and verb and verb.verb != "ETA":
            following = [t.text for t in tokens[at + 1 : at + 3] if t.kind not in PADDING]
            if isinstance(token.time, int):
                settled = bound or following[:1] in (["AGO"], ["ETA"])
            else:
                settled = verb.text.endswith("ED") or verb.text in {"ARR", "LEFT"}
            if not settled:
                return True
    return False
