"""A vehicle's arrival vouches for its riders only if its reports came in their usual order."""

import pytest

from tests.cast import ADA, BO, CY

LEFT = [f"M1: LOAD {ADA} DEP H2 ETA 60"]


@pytest.mark.parametrize(
    "on_the_way",
    [
        [],
        [2, "H1: DEP M1 H2"],
        [10, f"M1: LOAD {ADA}"],
        [20, "M1: ETA 40"],
        [20, "M1: OOS", 10, "M1: FREE ETA 30"],
    ],
)
def test_the_usual_steps_leave_the_manifest_trusted(night, on_the_way):
    night.play(*LEFT, *on_the_way, 60, "M1: ARR", "H2: ARR M1")
    assert (night.where(ADA), night.alerts()) == ("confirmed at H2", {})


@pytest.mark.parametrize(
    "on_the_way",
    [
        [35, "M1: DEP H2 ETA 25"],
        [10, f"M1: LOAD {CY}", f"M1: UNLOAD {CY}"],
        [10, f"B1: LOAD {ADA}", f"B1: UNLOAD {ADA}"],
    ],
)
def test_after_any_other_step_only_the_tag_settles_it(night, on_the_way):
    night.play(*LEFT, *on_the_way, 60, "M1: ARR", "H2: ARR M1")
    assert night.alerts()["assumed"] == [ADA]
    night.play(f"H2: ARR {ADA}")
    assert ADA not in night.alerts().get("assumed", [])


def test_an_old_receiver_naming_the_vehicle_mid_trip_may_mean_a_lost_divert(night):
    night.play(f"M1: LOAD {BO} DEP H3 ETA 20", 20, "M1: ARR", "H3: ARR M1", 30, "M1: STAGED")
    night.play(*LEFT, 55, "H3: ARR M1", "M1: ARR", "H2: ARR M1")
    assert night.alerts() == {"assumed": [ADA]}


def test_the_next_trip_starts_trusted(night):
    night.play(*LEFT, 35, "M1: DEP H2 ETA 25", 25, "M1: ARR", f"H2: ARR {ADA}", 30, "M1: STAGED")
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1")
    assert (night.where(BO), night.alerts()) == ("confirmed at H2", {})


def test_a_rescuers_late_unload_does_not_rewrite_the_journey_in_silence(night):
    night.play(f"B1: LOAD {BO} DEP H2 ETA 20", 10, f"M1: LOAD {BO}", 2, "M1: DEP H2 ETA 20", 20)
    night.play(f"H2: ARR {BO}", 20)
    night.drill.loading.does("patient.unload", tag=BO, vehicle="M1")
    assert night.alerts()["broken_history"] == [BO]


def test_coming_back_on_a_vehicle_that_never_left_doubts_that_journey(night):
    night.play(f"M1: LOAD {BO}", 25)
    night.drill.loading.does("patient.confirm", tag=BO, site="H1")
    assert (night.where(BO), night.alerts()) == ("loading", {"broken_history": [BO]})


def test_someone_left_and_then_refused_is_not_printed_as_arrived(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "M1: STAGED", f"H2: REFUSE {BO}")
    assert night.line(BO, "Status") == ("Refused at the door",)
