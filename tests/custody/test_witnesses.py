"""The report that ends a doubt may itself be wrong, so it needs a second witness."""

import pytest

from tests.cast import ADA, BO

ON_THE_ROAD = [f"M1: LOAD {ADA} DEP H2 ETA 20", 20]
LOST = [*ON_THE_ROAD, f"H2: MISSING {ADA}", 10]
FOUND_BY = ["M1: ARR", f"M1: UNLOAD {ADA}"]


def test_someone_missing_who_is_found_on_one_word_is_still_looked_into(night):
    night.play(*LOST, f"H2: ARR {ADA}")
    assert (night.where(ADA), night.alerts()) == ("confirmed at H2", {"one_word": [ADA]})
    night.play(5, f"H2: ARR {ADA}")  # which may be the same text again
    assert night.alerts() == {"one_word": [ADA]}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("crew", FOUND_BY)
def test_the_crew_at_that_door_is_a_second_witness(night, crew, order):
    night.play(*LOST, *[crew, f"H2: ARR {ADA}"][::order])
    assert (night.where(ADA), night.alerts()) == ("confirmed at H2", {})


def test_a_crew_at_another_door_is_not(night):
    night.play(*LOST, f"H2: ARR {ADA}", "M1: ARR H3")
    assert night.alerts()["one_word"] == [ADA]


def test_command_needs_no_second_witness(night):
    night.play(*LOST, f"H2: ARR {ADA}")
    night.command.does("patient.confirm", tag=ADA, site="H2")
    assert night.alerts() == {}


def test_reading_the_tag_bears_out_the_word_on_the_vehicle(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 40", 15, "H2: ARR M1")
    assert night.alerts() == {"early": [ADA]}
    night.play(25, f"H2: ARR {ADA}")
    assert night.alerts() == {}


def test_a_repeat_does_not_answer_a_crew_that_has_driven_on(night):
    night.play(*ON_THE_ROAD, "M1: ARR", f"H2: ARR {ADA}", 5, "M1: DIVERT H3", 3, f"H2: ARR {ADA}")
    assert night.alerts()["one_word"] == [ADA]


def test_it_ends_when_they_travel_again(night):
    night.play(*LOST, f"H2: ARR {ADA}", 70, f"B1: LOAD {ADA} DEP H3")
    assert night.where(ADA) == "on B1 for H3"
    assert "one_word" not in night.alerts()


def test_a_bay_that_takes_back_a_crews_departure_leaves_only_the_tags_to_go_by(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 30", 4)
    night.drill.loading.does("vehicle.bay", vehicle="M1", site="H1")
    night.play(3, "H2: ARR M1", 10, "M1: FREE")
    assert night.alerts() == {"assumed": [ADA]}


def test_an_eta_given_with_a_divert_holds_once_the_vehicle_is_mended(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 90", 5, "M1: OOS", "M1: DIVERT H3 ETA 10", 30)
    night.play("M1: FREE")
    assert night.alerts() == {"overdue": [ADA]}


def test_someone_brought_back_after_another_stop_may_have_been_left_there_between(night):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2", 20, "M1: ARR", "H2: ARR M1", 10, "M1: DEP H1", 20)
    night.drill.loading.does("patient.confirm", tag=BO, site="H1")
    assert night.alerts()["broken_history"] == [BO]


def test_a_search_does_not_end_by_one_tap_though_the_crew_had_reported_there(night):
    night.play(*ON_THE_ROAD, "M1: ARR", 2, f"H2: MISSING {ADA}", 1)
    night.command.does("patient.confirm", tag=ADA, site="H2")
    assert night.alerts() == {"one_word": [ADA]}


@pytest.mark.parametrize(("before", "alerts"), [([], {"disputed": [ADA]}), (["M1: ARR"], {})])
def test_a_discharge_is_not_the_first_that_is_heard_of_an_arrival(night, before, alerts):
    reply = night.play(*ON_THE_ROAD, *before, f"H2: DISCHARGED {ADA}", 4)
    assert (night.alerts(), "CHECK" in reply) == (alerts, bool(alerts))


def test_an_answer_to_the_next_notice_does_not_settle_a_trip_long_unconfirmed(night):
    night.play(*ON_THE_ROAD, "M1: ARR", "M1: FREE", 70, f"M1: LOAD {BO} DEP H2 ETA 30", 1)
    night.play("H2: ARR M1")
    assert night.alerts() == {"assumed": [ADA]}


@pytest.mark.parametrize("gone", [True, False])
def test_a_text_that_loads_someone_who_was_taken_off_needs_their_tag_read(night, gone):
    again, leaving = f"M1: LOAD {ADA}", f"M1: LOAD {BO} DEP H2"
    night.play(again, f"M1: UNLOAD {ADA}", *([leaving, again] if gone else [again, leaving]))
    assert night.alerts() == ({"disputed": [ADA]} if gone else {})
    night.play(20, "M1: ARR", "H2: ARR M1")
    assert night.alerts()["assumed"] == [ADA]
    night.play(f"H2: ARR {ADA}")
    assert night.alerts() == {}


def test_a_slow_arrival_from_the_last_trip_does_not_hide_a_breakdown(night):
    night.play(*ON_THE_ROAD, "M1: ARR", "H2: ARR M1", "M1: FREE", 25, f"M1: LOAD {BO} DEP H2", 1)
    night.play("M1: ARR", 4, "M1: OOS")
    assert (night.where(BO), night.alerts()) == ("on M1 for H2", {"broken_down": [BO]})


@pytest.mark.parametrize(("minutes", "alerts"), [(8, {"other_door": [ADA]}), (35, {})])
def test_with_no_eta_a_crews_arrival_is_checked_against_the_drive(night, minutes, alerts):
    night.command.does("incident.edit", details={"travel_min": {"H1-H2": 40}})
    night.play(f"M1: LOAD {ADA} DEP H2", minutes, "M1: ARR", 4)
    assert night.alerts() == alerts
    night.play(f"H2: ARR {ADA}")
    assert night.alerts() == {}


@pytest.mark.parametrize(("since", "alerts"), [([], {}), (["M1: FREE"], {"one_word": [ADA]})])
def test_a_receiver_that_relents_needs_the_crew_at_its_door(night, since, alerts):
    night.play(*ON_THE_ROAD, "M1: ARR", f"H2: REFUSE {ADA}", *since, 10, f"H2: ARR {ADA}")
    assert night.alerts() == alerts


def test_someone_found_in_the_building_is_not_put_back_on_an_old_trip_in_silence(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 20, f"M1: MISSING {ADA}", 5)
    night.drill.unit.does("patient.move", tag=ADA, site="H1", to="holding")
    night.play(60, f"H2: ARR {ADA}")
    assert night.alerts() == {"broken_history": [ADA]}


def test_another_receiver_that_ends_a_refusal_needs_a_second_witness(night):
    night.play(*ON_THE_ROAD, "M1: ARR", f"H2: REFUSE {ADA}", 1, f"H3: ARR {ADA}")
    assert night.alerts() == {"one_word": [ADA]}


def test_a_crews_bare_arrival_hours_later_is_no_witness(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 40", 10, f"H2: ARR {ADA}", 5, "M1: FREE", 100, "M1: ARR")
    assert night.alerts()["crew_silent"] == [ADA]


def test_a_vehicle_seen_back_with_its_riders_cannot_vouch_for_them(night):
    night.play(*ON_THE_ROAD)
    night.drill.staging.does("vehicle.question", vehicle="M1", ground="seen_back", place="H1")
    assert night.alerts() == {"two_courses": [ADA]}
    night.play(1, "H2: ARR M1")
    assert night.alerts() == {"assumed": [ADA]}


@pytest.mark.parametrize("free", [[], ["M1: FREE"]])
@pytest.mark.parametrize(("back", "alerts"), [(1, {"which_door": [ADA]}), (12, {})])
def test_a_crews_arrival_is_in_doubt_if_staging_sees_it_at_once(night, free, back, alerts):
    night.play(*ON_THE_ROAD, "M1: ARR", *free, back)
    night.drill.staging.does("vehicle.stage", vehicle="M1", site="H1")
    night.play("H2: ARR M1")
    assert night.alerts() == alerts


def test_a_vehicle_cannot_vouch_for_a_rider_whose_companion_was_read_elsewhere(night):
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 19, f"H3: ARR {BO}", "H2: ARR M1")
    assert night.alerts() == {"wrong_facility": [BO], "assumed": [ADA]}


@pytest.mark.parametrize(
    ("heard", "kind"),
    [
        (["H2: ARR M1"], "contradicted"),
        (["H2: ARR M1", "M1: FREE"], "contradicted"),
        (["M1: ARR", "M1: FREE"], "which_door"),
    ],
)
def test_a_vehicle_seen_back_with_its_riders_outweighs_an_arrival_already_told(night, heard, kind):
    night.play(*ON_THE_ROAD, *heard)
    night.drill.staging.does("vehicle.question", vehicle="M1", ground="seen_back", place="H1")
    assert night.alerts() == {kind: [ADA]}


@pytest.mark.parametrize(("back", "alerts"), [(0, {"contradicted": [ADA]}), (4, {})])
def test_even_a_short_trip_takes_time_to_come_back_from(night, back, alerts):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 10", 7, "H2: ARR M1", back)
    night.drill.staging.does("vehicle.stage", vehicle="M1", site="H1")
    assert night.alerts() == alerts
