"""Reads the texts that crews and hospital staff send by SMS and radio.

The parser does no I/O and does not know who is speaking. It is generous about spelling and strict
about meaning: a report that is set aside costs a second text, while a false "arrived" ends the
search for a patient who is still missing.

A text passes through these modules in order:

    screen     evens out the characters; recognises texts that nobody meant as a report
    paperwork  cuts out the answers to surveys and transfers
    words      cuts the text into words, restoring missing spaces
    lexer      says what each word is, with vocabulary, numbers, times and places
    breakdowns finds the reason that follows OOS
    outcomes   cuts out refusals, missing patients, deaths and discharges
    signature  removes the sign-off
    clauses    groups the tokens into clauses
    hedges     finds questions, denials and intentions
    reports    turns a clause into instructions
    parser     weighs the clauses against each other

A new verb needs its name in `model.Verb` and its spellings in `vocabulary.VERBS`.
"""

from app.gateway.grammar.model import Admit, Instruction, Names, Reading, SetAside, Verb
from app.gateway.grammar.parser import parse, second_thoughts
from app.gateway.grammar.screen import opts_out, says_not_a_drill

__all__ = [
    "Admit",
    "Instruction",
    "Names",
    "Reading",
    "SetAside",
    "Verb",
    "opts_out",
    "parse",
    "says_not_a_drill",
    "second_thoughts",
]
