"""Turns one clause into instructions."""

import datetime
from dataclasses import dataclass, field, replace
from itertools import pairwise

from app.gateway.grammar.clauses import subject
from app.gateway.grammar.model import Instruction, Verb
from app.gateway.grammar.tokens import (
    IDS,
    OPERANDS,
    PADDING,
    PATIENTS,
    PROSE,
    Kind,
    Token,
    has,
    texts,
)
from app.gateway.grammar.vocabulary import (
    BOUND_SOMEWHERE,
    MOVING_PATIENTS,
    NEEDING_A_DIRECTION,
    NEEDING_AN_ID,
    REPORTING,
    VEHICLE_STATES,
)

_VEHICLE = frozenset({Kind.VEHICLE})


class Unclear(Exception):
    """The clause could mean more than one thing, or is not a command at all."""


@dataclass
class _Command:
    """A verb with the tokens on either side that belong to it."""

    verb: Verb
    token: Token
    before: list[Token]
    after: list[Token] = field(default_factory=list)

    @property
    def operands(self) -> list[Token]:
        return self.before + self.after


def read_clause(tokens: list[Token]) -> tuple[list[Instruction], list[Token]]:
    """The clause's instructions, and the tokens of substance that they leave out."""
    tokens = _with_unknown_destinations(tokens)
    cut = next((at for at, token in enumerate(tokens) if token.kind in PROSE), len(tokens))
    commands, left_out = _commands(tokens[:cut]), tokens[cut:]
    if not commands or (left_out and not _survives_remark(commands[-1], left_out)):
        raise Unclear
    instructions: list[Instruction] = []
    for command in commands:
        _check(command)
        instructions += _instructions(command)
        if _estimate(command) is None:
            left_out += [token for token in command.operands if token.kind is Kind.TIME]
    return instructions, left_out


def _with_unknown_destinations(tokens: list[Token]) -> list[Token]:
    """Marks the strange word in "DEP Mercy", which would otherwise be a remark."""
    marked = []
    open_verb: Token | None = None
    for previous, token in pairwise([Token(Kind.FILLER, ""), *tokens]):
        if open_verb and token.kind is Kind.WORD:
            plain = open_verb.text not in NEEDING_A_DIRECTION and previous is open_verb
            if plain or previous.kind is Kind.TOWARD:
                token = replace(token, kind=Kind.UNKNOWN)
        if token.verb in BOUND_SOMEWHERE:
            open_verb = token
        elif token.kind not in PADDING:
            open_verb = None
        marked.append(token)
    return marked


def _commands(tokens: list[Token]) -> list[_Command]:
    commands: list[_Command] = []
    for token in tokens:
        if token.verb is None:
            if commands:
                commands[-1].after.append(token)
        elif commands:
            commands.append(_Command(token.verb, token, _hand_over(commands[-1], token.verb)))
        else:
            commands.append(_Command(token.verb, token, subject(tokens)))
    for first, second in pairwise(commands):
        if _is_ambiguous(first, second):
            raise Unclear
    return commands


def _hand_over(command: _Command, verb: Verb) -> list[Token]:
    """Takes from a command's end the subject of the next verb: "M12 arrived M7 departed"."""
    after = command.after
    start = len(after)
    while start and after[start - 1].kind in IDS | PADDING:
        start -= 1
    has_vehicle = has(command.before + after[:start], _VEHICLE)
    passes_patients = verb in MOVING_PATIENTS | {"NEED"} and command.verb not in MOVING_PATIENTS
    passes_patients = passes_patients or has(command.before, PATIENTS)
    for at, token in enumerate(after[start:], start):
        is_patient = token.kind in PATIENTS - {Kind.UNKNOWN}
        if (token.kind is Kind.VEHICLE and has_vehicle) or (is_patient and passes_patients):
            command.after = after[:at]
            return after[at:]
    return []


def _is_ambiguous(first: _Command, second: _Command) -> bool:
    if first.verb in {"UNDO", "WHERE"} and second.verb in REPORTING:
        return True  # "undo load 482135" must not load anyone
    if first.verb not in MOVING_PATIENTS or second.verb not in REPORTING:
        return False
    if has(second.before, PATIENTS) and has(second.after, PATIENTS):
        return True
    # In "ARR 482135 100009 en route" the second patient may be the one still on the road.
    natural = second.verb in VEHICLE_STATES or (first.verb == "LOAD" and second.verb != "UNLOAD")
    return not natural and _ends_in_list(first) and not has(second.operands, IDS)


def _ends_in_list(command: _Command) -> bool:
    """Whether its last id, being one of several, could be the subject of what comes next."""
    operands = [token for token in command.after if token.kind in OPERANDS]
    if not operands or operands[-1].kind not in IDS:
        return False
    kinds = PATIENTS if operands[-1].kind in PATIENTS else _VEHICLE
    return len(texts(command.operands, kinds)) > 1


def _survives_remark(command: _Command, remark: list[Token]) -> bool:
    """Whether a command is plain enough to stand although words we cannot read follow it."""
    if has(remark, PATIENTS - {Kind.UNKNOWN}):
        return False  # "LOAD 482135 or 100009"
    if command.verb in MOVING_PATIENTS | {"WHERE"}:
        could_be_subject = _ends_in_list(command) and remark[0].kind is not Kind.PHONE
        return has(command.operands, PATIENTS) and not could_be_subject
    if command.verb in BOUND_SOMEWHERE:
        rival = has(remark, {Kind.FACILITY})  # "DEP H2 or H3"
        return has(command.after, {Kind.FACILITY, Kind.UNKNOWN}) and not rival
    return command.verb == "OOS" or (command.verb == "ETA" and has(command.after, {Kind.TIME}))


def _check(command: _Command) -> None:
    """Refuses what has the words of a report but not its shape."""
    verb, spelling, operands = command.verb, command.token.text, command.operands
    named = PATIENTS - {Kind.UNKNOWN}
    undirected = spelling in NEEDING_A_DIRECTION and not has(command.after, {Kind.TOWARD})
    preceding = command.before[-1].text if command.before else ""
    if (
        # "A load" is a noun, and "was free" is over.
        (verb in REPORTING and preceding in {"A", "THE"})
        or (verb in VEHICLE_STATES and preceding == "WAS")
        or (spelling in NEEDING_AN_ID and not has(operands, IDS))
        or (undirected and has(operands, OPERANDS - _VEHICLE - {Kind.TIME}))
        # "Please load 482135" is an order.
        or (verb in REPORTING and has(command.before, {Kind.PLEASE}))
        # "ICU available" and "H2 diverting" are about the hospital.
        or (verb in VEHICLE_STATES and has(operands, named | {Kind.ADMIT, Kind.COUNT}))
        or (verb in VEHICLE_STATES | BOUND_SOMEWHERE and has(command.before, {Kind.FACILITY}))
        or len({token.time for token in operands if token.kind is Kind.TIME}) > 1
    ):
        raise Unclear


def _instructions(command: _Command) -> list[Instruction]:
    operands = _without_origin(command)
    places = texts(operands, {Kind.FACILITY})
    # A second place, known or not, puts the first in doubt.
    rival = command.verb in BOUND_SOMEWHERE and has(operands, {Kind.UNKNOWN})
    doubtful = places if len(places) > 1 or rival else ()
    estimate = _estimate(command)
    shared = Instruction(
        command.verb,
        facility=places[0] if places and not doubtful else None,
        minutes=estimate if isinstance(estimate, int) else None,
        clock=estimate if isinstance(estimate, datetime.time) else None,
        words=command.token.words,
        name=command.token.name,
        spelling=command.token.text,
    )
    if command.verb in MOVING_PATIENTS:
        # "ARR M12 2 patients" must not confirm three.
        named = str(len(texts(operands, PATIENTS)))
        doubtful += tuple(count for count in texts(operands, {Kind.COUNT}) if count != named)
    groups = _by_admit_location(operands) if command.verb == "ARR" else [operands]
    return [
        replace(
            shared,
            count=next(map(int, texts(operands, {Kind.COUNT})), None),
            tags=texts(group, {Kind.TAG}),
            records=texts(group, {Kind.RECORD}),
            bad_tags=texts(group, {Kind.BAD_TAG}),
            vehicles=texts(group, _VEHICLE),
            admit=next((t.admit for t in group if t.admit and command.verb == "ARR"), None),
            unknown=doubtful + texts(group, {Kind.UNKNOWN}),
        )
        for group in groups
    ]


def _estimate(command: _Command) -> int | datetime.time | None:
    time = next((token.time for token in command.operands if token.kind is Kind.TIME), None)
    # "DEP H2 25 min" is an estimate; "departed at 14:30" is not.
    is_estimate = command.verb in BOUND_SOMEWHERE and isinstance(time, int)
    return time if is_estimate or command.verb == "ETA" else None


def _without_origin(command: _Command) -> list[Token]:
    """Drops H1 from "from H1" and from "left H1 for H2"."""
    kept: list[Token] = []
    for token in command.operands:
        last = [earlier.kind for earlier in kept[-2:]]
        if token.kind is Kind.FACILITY and last[-1:] == [Kind.FROM]:
            kept.pop()
            continue
        if token.kind is Kind.FACILITY and last == [Kind.FACILITY, Kind.TOWARD]:
            del kept[-2:]
        kept.append(token)
    return kept


def _by_admit_location(operands: list[Token]) -> list[list[Token]]:
    """Splits "482135 ICU 100009 ER", and "ICU 482135 ER 100009" likewise."""
    items = [token for token in operands if token.kind in IDS | {Kind.ADMIT}]
    location_first = bool(items) and items[0].kind is Kind.ADMIT
    groups: list[list[Token]] = [items[:1]]
    for previous, token in pairwise(items):
        is_location = token.kind is Kind.ADMIT
        if is_location == location_first and is_location != (previous.kind is Kind.ADMIT):
            groups.append([])
        groups[-1].append(token)
    for group in groups:
        locations = {token.admit for token in group if token.admit}
        if len(locations) > 1 or (len(groups) > 1 and not has(group, IDS)):
            raise Unclear
    return groups
