"""The server's half of the cases that the app's copy of the rules must pass too."""

import json
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.domain.bands import BandPattern, band_key, meanings, unwrapped
from app.domain.fields import as_key
from app.domain.fit import TENDED_BY, least_needed, misfits, unknowns
from app.domain.state import Rider, Vehicle
from app.domain.tags import is_tag, make_tag
from app.domain.vocabulary import BUILDS, Category, Need, Tal
from tests.cast import START

CASES = json.loads((Path(__file__).parent.parent / "pwa" / "cases.json").read_text("utf-8"))


@pytest.mark.parametrize(
    ("rule", "name"),
    [(is_tag, "tags"), (band_key, "bands"), (as_key, "keys"), (meanings, "meanings")],
)
def test_text_rules(rule, name):
    assert {text: rule(text) for text in CASES[name]} == CASES[name]


@pytest.mark.parametrize("case", [case for case in CASES["patterns"] if case["pattern"]])
def test_a_learnt_pattern(case):
    pattern = BandPattern(**case["pattern"])
    assert all(number in unwrapped(band, pattern) for band, number in case["finds"])
    assert not any(number in unwrapped(band, pattern) for band, number in case["misses"])


def test_usual_builds():
    assert {kind: list(build) for kind, build in BUILDS.items()} == CASES["builds"]


@pytest.mark.parametrize("case", CASES["fit"])
def test_fit(case):
    aboard = [
        Rider(tag=f"{n}", cause="", loaded_at=START, **r) for n, r in enumerate(case["riders"])
    ]
    vehicle = Vehicle(key="M1", details=case["vehicle"], destination=case.get("to"), aboard=aboard)
    vehicle.departed_at = case.get("left")
    assert misfits(vehicle, aboard[-1]) == case["last"]
    if "unknown" in case:
        assert unknowns(vehicle, aboard[-1]) == case["unknown"]


def test_implied_care():
    implied = {kind: least_needed(kind, "3", None).care for kind in get_args(Category)}
    implied |= {tal: least_needed(None, tal, None).care for tal in get_args(Tal)}
    implied |= {
        need: least_needed(None, "3", "none", [need]).care
        for need in TENDED_BY
        if need in get_args(Need)
    }
    assert {key: care for key, care in implied.items() if care != "none"} == CASES["implied"]


@given(st.integers(0, 99_999), st.integers(0, 4), st.sampled_from("0123456789"))
def test_one_wrong_digit_or_one_swap_never_makes_another_tag(serial, place, digit):
    tag = make_tag(serial)
    wrong = tag[:place] + digit + tag[place + 1 :]
    swapped = tag[:place] + tag[place + 1] + tag[place] + tag[place + 2 :]
    assert [is_tag(other) for other in (wrong, swapped)] == [wrong == tag, swapped == tag]
