"""Cuts out the reports that a patient was refused, is missing, died or was discharged.

Most of these words deny something wherever else they stand, as in "ARR M12, one missing". So they
are verbs only in two plain shapes: before the ids, as in `REFUSE 482135`; or after them when the
text holds nothing else, which is a loose reading that the sender is asked about.
"""

from itertools import takewhile

from app.gateway.grammar.model import Instruction, Verb
from app.gateway.grammar.tokens import IDS, OPERANDS, PADDING, Kind, Token, has, texts
from app.gateway.grammar.vocabulary import OUTCOMES, REPORTING

_SURE_IDS = IDS - {Kind.UNKNOWN}
_HEDGES = {Kind.QUESTION, Kind.CONDITION, Kind.RETRACTION, Kind.FUTURE}


def cut_out_outcomes(tokens: list[Token]) -> tuple[list[Instruction], list[Token]]:
    """The outcomes, and the tokens that remain."""
    if any("?" in token.after for token in tokens) or has(tokens, {Kind.RETRACTION}):
        return [], tokens
    core = [token for token in tokens if token.kind not in PADDING]
    if len(core) > 1 and core[-1].text in OUTCOMES and all(t.kind in _SURE_IDS for t in core[:-1]):
        return [_instruction(OUTCOMES[core[-1].text], "", core[:-1], [])], []
    found: list[Instruction] = []
    rest: list[Token] = []
    at = 0
    while at < len(tokens):
        token = tokens[at]
        if token.text not in OUTCOMES:  # looking ahead from every word would be quadratic
            rest.append(token)
            at += 1
            continue
        ids = list(takewhile(_is_id_or_filler, tokens[at + 1 :]))
        after = at + 1 + len(ids)
        remark = _remark(tokens[after - 1], tokens[after:])
        stands = _opens(token, rest, bool(found)) and has(ids, _SURE_IDS)
        if stands and not has(remark, _HEDGES | _SURE_IDS):
            found.append(_instruction(OUTCOMES[token.text], token.text, ids, remark))
            at = after + len(remark)
        else:
            rest.append(token)
            at += 1
    return found, rest


def _is_id_or_filler(token: Token) -> bool:
    return token.kind in IDS | {Kind.FILLER, Kind.SUBJECT}


def _remark(last: Token, tokens: list[Token]) -> list[Token]:
    """A reason may hold a verb that has nothing to act on: "never arrived", "on divert"."""
    plain = list(takewhile(_is_remark, tokens))
    rest = tokens[len(plain) :]
    if not rest or has(rest, OPERANDS - {Kind.ADMIT} | _HEDGES):
        return plain
    in_a_phrase = (plain or last.kind is Kind.FILLER) and not _set_off(rest[0])
    idle = (None, *REPORTING) if in_a_phrase else (None,)
    return tokens if all(each.verb in idle for each in rest) else plain


def _is_remark(token: Token) -> bool:
    return token.verb is None and token.text not in OUTCOMES


def _opens(token: Token, before: list[Token], follows_another: bool) -> bool:
    """Whether a report may begin here: at the start, or after another that is complete."""
    said = [each for each in before if each.kind not in PADDING]
    if not said:
        return True
    complete = all(each.kind in IDS | {Kind.VERB, Kind.ADMIT, Kind.FACILITY} for each in said)
    return (
        complete
        and said[0].verb is not None
        and (len(said) > 1 or follows_another or _set_off(token))
    )


def _set_off(token: Token) -> bool:
    return any(mark in token.before for mark in "\n.,;")


def _instruction(verb: Verb, spelling: str, ids: list[Token], remark: list[Token]) -> Instruction:
    return Instruction(
        verb,
        tags=texts(ids, {Kind.TAG}),
        records=texts(ids, {Kind.RECORD}),
        bad_tags=texts(ids, {Kind.BAD_TAG}),
        vehicles=texts(ids, {Kind.VEHICLE}),
        unknown=texts(ids, {Kind.UNKNOWN}),
        words=" ".join(token.typed for token in remark if token.kind is not Kind.COURTESY),
        spelling=spelling,
    )
