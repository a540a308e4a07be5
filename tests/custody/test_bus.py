"""A crew with many riders, and only texts to say who is aboard."""

import pytest

from tests.cast import ADA, BO, CY, DEE

AT_FIRST_STOP = [f"M1: LOAD {BO} {CY} {DEE} DEP H2 ETA 20", 20, "M1: ARR"]
MISTYPED = CY[:-1] + str((int(CY[-1]) + 1) % 10)


def test_someone_getting_back_on_does_not_leave_the_others_behind(night):
    night.play(*AT_FIRST_STOP, f"M1: UNLOAD {BO} {CY}", 2, f"M1: LOAD {CY}", "M1: DEP H3 ETA 20")
    night.play("H2: ARR M1")
    shown = [night.where(tag) for tag in (BO, CY, DEE)]
    assert shown == ["confirmed at H2", "on M1 for H3", "on M1 for H3"]


@pytest.mark.parametrize(
    "words", [f"UNLOAD {BO} {MISTYPED}", f"ARR except {CY}", f"{CY} still aboard", ADA]
)
def test_a_tag_that_could_not_be_acted_on_is_an_alert(night, words):
    night.play(*AT_FIRST_STOP, f"M1: {words}", 4)
    assert {"unread_tag", "questioned"} & set(night.alerts())


def test_sending_a_mistyped_tag_again_settles_it(night):
    night.play(*AT_FIRST_STOP, f"M1: UNLOAD {BO} {MISTYPED}", 1, f"M1: UNLOAD {CY}", 4)
    assert "unread_tag" not in night.alerts()


def test_a_head_count_is_checked_against_the_manifest(night):
    reply = night.play(f"M1: LOAD {BO}", "M1: DEP H2 ETA 30 with 2 patients", 4)
    assert "you said 2 aboard, but 1 recorded" in reply
    assert "miscounted" in night.alerts()
    night.play(f"M1: LOAD {CY}")
    assert "miscounted" not in night.alerts()


def test_those_not_named_as_left_are_still_aboard_at_a_breakdown(night):
    assert f"still aboard: {DEE}." in night.play(*AT_FIRST_STOP, f"M1: UNLOAD {BO} {CY}")
    night.play(10, "M1: OOS")
    assert night.alerts()["broken_down"] == [DEE]


@pytest.mark.parametrize("arrives", [["M1: ARR"], []])
@pytest.mark.parametrize("moves_on", ["FREE", "STAGED"])
def test_moving_on_does_not_deliver_someone_whom_the_crew_left_out(night, arrives, moves_on):
    night.play(f"M1: LOAD {BO} {CY} DEP H2 ETA 20", 20, *arrives, f"M1: ARR {BO}")
    assert f"No arrival for {CY}" in night.play(f"M1: {moves_on}")
    night.play("H2: ARR M1")
    assert night.line(BO, "Status") == ("Arrived",)
    assert [CY] in night.alerts().values()


def test_a_stale_eta_does_not_make_a_delivery_of_taking_someone_off(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 30", 5, "M1: OOS", 35, "M1: FREE", f"M1: UNLOAD {BO}")
    assert (night.where(BO), night.alerts()) == ("unaccounted", {"missing": [BO]})


@pytest.mark.parametrize("first", [["M1: ARR"], ["M1: ARR", "M1: FREE"], []])
def test_the_empty_way_back_doubts_nobody(night, first):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, *first, f"H2: ARR {BO}", 5, "M1: DEP H1 ETA 20")
    night.play(20, "M1: ARR", "M1: STAGED")
    assert night.alerts() == {}
