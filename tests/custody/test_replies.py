"""A reply says what the record now holds, above all where the text did less than it seems to."""

import pytest

from tests.cast import ADA, BO

AT_THE_DOOR = [f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, "M1: ARR"]


def test_a_repeat_that_names_a_ward_says_who_is_in_it(night):
    reply = night.play(*AT_THE_DOOR, "H2: ARR M1", f"H2: ARR {BO} ER", 10, "H2: ARR M1 FLOOR")
    assert f"{ADA}: recorded in Floor" in reply
    assert "text ARR, the tag and FLOOR" in reply


def test_a_vehicles_arrival_leaves_a_refusal_standing(night):
    reply = night.play(*AT_THE_DOOR, f"H2: REFUSE {BO}", "H2: ARR M1")
    assert f"CHECK {BO}: STILL refused" in reply
    assert "not for you" not in reply


def test_status_names_those_at_the_door(night):
    assert f"({ADA} {BO})" in night.play(*AT_THE_DOOR, "H2: STATUS")


def test_undoing_a_count_says_which_stands(night):
    assert "No earlier figures" in night.play("H2: BEDS ICU 4", "H2: UNDO")
    assert "stand again: ICU 2" in night.play("H2: BEDS ICU 2", 1, "H2: BEDS ICU 0", "H2: UNDO")


@pytest.mark.parametrize(("minutes", "alerts"), [(120, {}), (600, {"long_eta": [ADA]})])
def test_an_eta_that_would_stop_the_clock_for_hours_is_queried(night, minutes, alerts):
    reply = night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 35, f"M1: ETA {minutes}")
    assert (night.alerts(), "may be a slip" in reply) == (alerts, bool(alerts))
    night.play("M1: ETA 60")
    assert night.alerts() == {}


def test_the_crews_word_alone_is_not_printed_as_an_arrival(night):
    night.play(*AT_THE_DOOR, f"H2: ARR {ADA}")
    assert night.line(ADA, "Status") + night.line(BO, "Status") == (
        "Arrived",
        "Arrived, not confirmed",
    )
