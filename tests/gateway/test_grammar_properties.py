"""What holds for every text."""

import unicodedata
from dataclasses import replace
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.domain.tags import SERIALS, is_tag, make_tag
from app.gateway.grammar import Names, Verb, parse
from app.gateway.grammar.vocabulary import OUTCOMES, PHRASES, REPORTING, VERBS
from tests.counting import lines_run

NAMES = Names(
    vehicles={"M7", "M12", "MEDIC7", "412"},
    facilities={"H2": "Dameron Hospital", "H3": "St. Joseph's Medical Center"},
    is_record_number={"0012345", "12-3456"}.__contains__,
)

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=120)

tags = st.integers(0, SERIALS - 1).map(make_tag)
fragments = st.one_of(
    st.sampled_from(sorted(PHRASES)),
    st.sampled_from(get_args(Verb)),
    st.sampled_from(["M12", "412", "H2", "Dameron", "12-3456", "Pat", "1h", "2:30pm", "x12"]),
    tags,
    st.text("0123456789", min_size=1, max_size=13),
    st.text(max_size=3),
)
gaps = st.sampled_from([" ", " ", " ", "", ", ", ". ", "\n", "-", " - ", "? ", "\u200b"])
# Random characters alone would seldom get past the first stage.
jumbles = st.lists(st.tuples(fragments, gaps).map("".join), max_size=14).map("".join)

SPELLINGS = {
    "LOAD": ["LOAD", "loaded", "loading"],
    "DEP": ["DEP", "departed", "departing for", "en route to"],
    "DIVERT": ["DIVERT", "diverted to"],
    "ARR": ["ARR", "arrived"],
    "FREE": ["FREE", "available", "back in service"],
    "OOS": ["OOS", "out of service"],
    "H2": ["H2", "H 2", "H-2"],
    "M12": ["M12", "M 12"],
    "25": ["25", "25min", "25 minutes"],
    "ER": ["ER", "emergency room"],
}
FULL_WIDTH = {code: code + 0xFEE0 for code in range(ord("0"), ord("9") + 1)}

clean_reports = st.one_of(
    st.lists(tags, min_size=1, max_size=3).map(lambda some: ["LOAD", *some]),
    tags.map(lambda tag: ["M12", "LOAD", tag, "DEP", "H2", "ETA", "25"]),
    st.tuples(tags, tags).map(lambda two: ["ARR", two[0], "ICU", two[1], "ER"]),
    st.sampled_from([["DIVERT", "H2", "ETA", "25"], ["ARR", "M12"], ["FREE"], ["OOS"]]),
)


@st.composite
def respelled(draw, words):
    def pick(*options):
        return draw(st.sampled_from(options))

    text = pick("", "ok ", "Hi, ", "\ufeff", " ")
    for word in words:
        if is_tag(word):
            spelling = word[:3] + pick("", " ", "-", "\u200b") + word[3:]
        else:
            spelling = pick(*SPELLINGS.get(word, [word]))
        spelling = pick(str.upper, str.lower, str.title)(spelling).translate(pick({}, FULL_WIDTH))
        # Digits follow these two, so the space may go.
        no_space = [""] if word in {"LOAD", "ETA"} else []
        text += spelling + pick(" ", "  ", "\u00a0", ", ", "\n", *no_space)
    return text + pick("", ".", "thanks", "\nSent from my iPhone", " - Pat, ICU RN 209-555-0101")


@seeded
@given(st.one_of(jumbles, st.text(st.characters(), max_size=60)))
def test_every_text_is_read_or_set_aside(text):
    reading = parse(text, NAMES)
    assert reading.instructions or reading.set_aside


@seeded
@given(st.sampled_from(["", "LOAD ", "ARR "]), jumbles)
def test_every_tag_was_typed(verb, text):
    digits = "".join(str(unicodedata.decimal(char, "")) for char in text)
    for instruction in parse(verb + text, NAMES).instructions:
        assert len(set(instruction.tags)) == len(instruction.tags)
        assert all(is_tag(tag) and tag in digits for tag in instruction.tags)
        assert all(not is_tag(tag) and tag in digits for tag in instruction.bad_tags)


@seeded
@given(clean_reports, st.data())
def test_spelling_does_not_change_the_reading(words, data):
    # With a vehicle 412, the tag in "LOAD 025 412" would rightly be in doubt.
    names = replace(NAMES, vehicles={"M12"})
    clean = parse(" ".join(words), names)
    assert clean.instructions
    assert clean.set_aside is None
    assert parse(data.draw(respelled(words)), names) == clean


@seeded
@given(
    clean_reports,
    st.sampled_from(["{}?", "not {}", "will {}", "did {}", 'Liked "{}"', "{}, disregard"]),
)
def test_a_hedged_report_is_never_taken(words, frame):
    reading = parse(frame.format(" ".join(words)), NAMES)
    assert not [each for each in reading.instructions if each.verb in REPORTING]


def test_every_verb_is_spelled_as_itself():
    cut_out_first = {"FIGURES", "ACCEPT", "DECLINE", *OUTCOMES.values()}
    spoken = set(get_args(Verb)) - cut_out_first
    assert {verb: PHRASES[verb].verb for verb in spoken} == {verb: verb for verb in VERBS}


@pytest.mark.parametrize(
    "unit", ["1", "1 ", "1-", " ", "a", "ARR ", "482135,", "DEP H9 ", "- Pat ", "St ", "message "]
)
def test_work_grows_in_step_with_length(unit):
    def work(length):
        text = f"LOAD {unit * (length // len(unit))} x"
        return lines_run(lambda: parse(text, NAMES))

    # Eight times the length would be 64 times the work if it were quadratic. What happens inside
    # a regular expression is not counted here: benchmarks/long_texts.py times that.
    assert work(3200) < 10 * work(400)
