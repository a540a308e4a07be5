"""Reads the words after OOS as its reason: "OOS flat tire", "OOS, won't start".

A reason is answered OK and so reaches no inbox. Words that may deny the report, or that a person
should read at once, are therefore no reason, and are set aside like any others.
"""

import re
from dataclasses import replace

from app.gateway.grammar.tokens import OPERANDS, PADDING, Kind, Token, has, verbs

# Faults whose words would elsewhere deny, look ahead, depart or tell of a death.
_FAULT = re.compile(
    r"""NO\ (?:FUEL|GAS|DIESEL|OIL|OXYGEN|O2|BRAKES|STEERING|POWER|LIGHTS|HEAT|DRIVER|CREW|SPARE)
      | (?:(?:WILL|DOES)\ NOT|NOT|WONT|CANT|CANNOT|DOESNT)
            \ (?:START(?:ING)?|RUN(?:NING)?|MOV(?:E|ING)|WORK(?:ING)?|DRIVE|DRIVABLE)
      | DEAD\ BATTERY | (?:BATTERY|ENGINE)\ (?:IS\ )?(?:DEAD|DIED) | FAILED
      | (?:WAITING\ (?:FOR|ON)|AWAITING)\ (?:A\ )?TOW | DUE\ TO | LEFT\ (?:FRONT|REAR|TIRE)""",
    re.VERBOSE,
)
_LONGEST_FAULT = 4
_NO_REASON = re.compile(
    r"""\b(?: FIXED | REPAIRED | MENDED | RESOLVED | CLEAR(?:ED)? | ENDED | IS\ OVER | DONE | FINE
      | FINISHED | EARLIER | YESTERDAY | PREVIOUSLY | ANYMORE | FALSE | ERROR | INCORRECT | UNTRUE
      | JK | KIDDING | ACCIDENTALLY | BUT | RESUM\w+ | CONTINU\w+ | ROLLING | STILL
      | PTS? | PATIENTS? | HE | SHE | HELP | MAYDAY | SOS | FIRE | INJUR\w+ | HURT | TRAPPED
      | BLEEDING | UNCONSCIOUS | UNRESPONSIVE | CPR )\b""",
    re.VERBOSE,
)
_PLAIN = (PADDING | {Kind.WORD, Kind.ROLE}) - {Kind.APOLOGY}


def with_faults_as_prose(tokens: list[Token]) -> list[Token]:
    """After OOS, the "no" of "no fuel" denies only the fuel."""
    marked, after_oos = list(tokens), False
    for at in range(len(marked)):
        for end in range(at + 1, at + _LONGEST_FAULT + 1) if after_oos else ():
            words = marked[at:end]
            unbroken = not any(word.before.strip(" ") for word in words[1:])
            if unbroken and _FAULT.fullmatch(" ".join(word.text for word in words)):
                marked[at:end] = [replace(word, kind=Kind.WORD, verb=None) for word in words]
        if verb := marked[at].verb:
            after_oos = verb == "OOS"
    return marked


def is_reason(tokens: list[Token]) -> bool:
    plain = all(token.kind in _PLAIN and "?" not in token.after for token in tokens)
    words = " ".join(token.text for token in tokens)
    return plain and has(tokens, {Kind.WORD}) and not _NO_REASON.search(words)


def reason_in(tokens: list[Token], unread: list[Token]) -> list[Token]:
    """The reason at the end of an OOS clause, if that accounts for all that is unread in it."""
    if verbs(tokens)[-1:] != ["OOS"]:
        return []
    start = max(at for at, token in enumerate(tokens) if token.verb or token.kind in OPERANDS) + 1
    reason = tokens[start:]
    return reason if is_reason(reason) and set(unread) <= set(reason) else []


def signs_with_reason(tokens: list[Token], signature: list[Token]) -> bool:
    """Whether what looks like a name is about the OOS: "OOS - Flat Tire", "OOS flat - Fixed"."""
    bare = verbs(tokens[-2:]) == ["OOS"] and tokens[-1].kind not in _PLAIN
    doubtful = "OOS" in verbs(tokens) and any(_NO_REASON.search(each.text) for each in signature)
    return (bare or doubtful) and not has(signature, {Kind.ROLE, Kind.PHONE})


def as_typed(tokens: list[Token]) -> str:
    return "".join(token.before + token.typed for token in tokens)
