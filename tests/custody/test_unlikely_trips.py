"""Riders, loads and courses that cannot all be true of one trip."""

import pytest

from tests.cast import ADA, BO, CY, DEE
from tests.custody.test_out_of_order import AT_THE_DOOR


@pytest.mark.parametrize("wait", [2, 25])
def test_driving_on_where_no_rider_is_bound_doubts_those_confirmed_with_the_vehicle(night, wait):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", wait)
    night.play("M1: DEP H1 ETA 20")
    assert night.alerts()["assumed"] == [ADA]


def test_driving_on_to_the_second_stop_doubts_nobody(night):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", 5)
    night.play("M1: DEP H3 ETA 20")
    assert night.alerts() == {}


@pytest.mark.parametrize(("named", "doubted"), [(ADA, {"assumed": [BO]}), (f"{ADA} {BO}", {})])
def test_a_crew_that_names_who_got_off_doubts_the_others_confirmed_with_it(night, named, doubted):
    night.play(*AT_THE_DOOR, "H2: ARR M1", f"M1: UNLOAD {named}")
    assert night.alerts() == doubted


def test_someone_placed_and_then_loaded_on_a_moving_vehicle_needs_their_tag(night):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1")
    night.play("M1: DEP H3 ETA 20", 1, f"M1: LOAD {ADA} {BO}", 19, "M1: ARR", "H3: ARR M1")
    assert night.alerts() == {"assumed": [ADA]}


def test_taking_someone_to_where_they_already_are_suggests_a_wrong_band(night):
    night.play(*AT_THE_DOOR, "H2: ARR M1", 40)
    reply = night.play(f"B1: LOAD {BO} DEP H2 ETA 20")
    assert f"CHECK {BO}: already confirmed at H2." in reply
    night.play(20, "B1: ARR", f"H2: ARR {BO}")
    assert night.alerts() == {"same_place": [BO]}
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)


def test_an_answer_to_the_next_notice_does_not_vouch_for_a_trip_never_reported(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 60, "M1: STAGED", f"M1: LOAD {BO} DEP H2 ETA 40")
    night.play(1, "H2: ARR M1")
    assert (night.where(BO), night.alerts()) == ("on M1 for H2", {"assumed": [ADA]})


def test_a_confirmation_does_not_erase_that_someone_was_seen_in_the_building(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 15)
    night.drill.unit.does("patient.move", tag=ADA, site="H1", to="sheltering")
    night.play(5, f"H2: ARR {ADA}")
    assert (night.where(ADA), night.alerts()) == ("confirmed at H2", {"broken_history": [ADA]})


def test_a_tag_read_where_its_vehicle_never_went_leaves_the_journey_in_question(night):
    night.play(f"M1: LOAD {ADA}", 10, "M1: STAGED", f"M1: LOAD {BO} DEP H2", 20, f"H3: ARR {ADA}")
    assert night.alerts() == {"broken_history": [ADA]}


@pytest.mark.parametrize("staged", [["B1: STAGED"], []])
@pytest.mark.parametrize("order", [f"{CY} {BO}", f"{BO} {CY}"])
def test_loading_people_from_two_places_doubts_the_one_already_confirmed(night, staged, order):
    night.play(*AT_THE_DOOR, "H2: ARR M1", 70, *staged)
    assert f"CHECK {BO}: also reported H2." in night.play(f"B1: LOAD {order}")
    assert night.alerts()["two_places"] == [BO]


@pytest.mark.parametrize("by_the_bay", [False, True])
def test_two_trips_told_at_once_leave_the_first_rider_in_doubt(night, by_the_bay):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 30", 1)
    if by_the_bay:
        night.drill.send_off("M1", BO, to="H3", eta=15)
    else:
        assert f"CHECK {ADA}: taken as still" in night.play(f"M1: LOAD {BO} DEP H3 ETA 15")
    night.play(15, "M1: ARR", "H3: ARR M1", "M1: FREE")
    assert night.alerts() == ({"assumed": [ADA, BO]} if by_the_bay else {"carried_on": [ADA]})


def test_a_crew_that_arrives_without_hearing_of_its_divert_is_believed_and_flagged(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 15)
    night.command.does("vehicle.divert", vehicle="M1", destination="H3", eta_min=30)
    night.drill.crew().does("vehicle.arrive", vehicle="M1", destination="H2")
    assert (night.where(ADA), night.alerts()) == ("reported at H2", {"other_door": [ADA]})
    night.play(f"H2: ARR {ADA}")
    assert (night.where(ADA), night.alerts()) == ("confirmed at H2", {})


def test_an_arrival_too_soon_after_anothers_divert_cannot_vouch_for_the_new_receiver(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 15)
    night.command.does("vehicle.divert", vehicle="M1", destination="H3", eta_min=30)
    night.play(5, "M1: ARR", "H3: ARR M1")
    assert night.alerts() == {"which_door": [ADA]}


def test_someone_left_at_an_unnamed_stop_is_not_vouched_for_by_the_next(night):
    night.play(f"M1: LOAD {ADA} {BO}", 20)
    night.drill.crew().does("vehicle.arrive", vehicle="M1", tag=ADA)
    night.play("M1: DIVERT H3", 20, "M1: ARR", "H3: ARR M1")
    assert ADA in night.alerts()["assumed"]


def test_taking_off_a_wrong_scan_restores_the_departure_of_a_vehicle_since_broken_down(night):
    night.play(f"M1: LOAD {ADA} DEP H2", 10, f"H1: LOAD B1 {ADA}", "M1: OOS", 2)
    night.play(f"H1: UNLOAD B1 {ADA}", 10, "M1: FREE ETA 10")
    assert night.where(ADA) == "on M1 for H2"
    assert night.command.patient(ADA)["ride"]["departed_at"]


def test_an_unanswered_question_about_someone_discharged_is_not_left_to_a_timer(night):
    night.drill.unit.does("patient.move", tag=ADA, site="H1", to="discharged")
    assert "Reply Y" in night.play(f"H1: ARR {ADA}")
    assert night.alerts() == {"questioned": [ADA]}


def test_a_breakdown_after_reloading_someone_outlasts_a_repeated_confirmation(night):
    night.play(*AT_THE_DOOR, "H2: ARR M1", 14, f"M1: LOAD {ADA}", 7, f"H2: ARR {ADA}", 3, "M1: OOS")
    assert night.alerts() == {"contradicted": [ADA]}


def test_a_tag_at_the_first_goal_is_doubted_once_a_seemingly_empty_vehicle_has_diverted(night):
    night.play(f"M1: LOAD {ADA} DEP H2", 15)
    night.drill.loading.does("vehicle.bay", vehicle="M1", site="H1")
    night.play(5, "M1: DIVERT H3", 5, f"H2: ARR {ADA}")
    assert night.alerts() == {"two_places": [ADA]}


@pytest.mark.parametrize(
    "steps",
    [[30, "H2: ARR M1"], [30, "M1: ARR"], ["M1: ARR H2"]],
    ids=["receiver", "crew", "named"],
)
def test_a_second_trip_that_nobody_recorded_is_not_taken_for_a_repeat(night, steps):
    night.play(*AT_THE_DOOR, "H2: ARR M1", "M1: FREE", 20, "M1: STAGED")
    night.drill.loading.does("vehicle.bay", vehicle="M1", site="H1")
    night.play(*steps)
    assert night.alerts(night.drill.loading) == {"nobody_aboard": []}
    night.play(20)
    night.drill.send_off("M1", CY)
    assert "nobody_aboard" in night.alerts()


@pytest.mark.parametrize("first", [[], [f"H2: ARR {ADA}"]])
def test_the_crews_arrival_does_not_bear_out_a_discharge_made_before_it(night, first):
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 60", 5, *first)
    assert f"CHECK {ADA}: does not fit" in night.play(f"H2: DISCHARGED {ADA}")
    night.play(55, "M1: ARR", "H2: ARR M1", "M1: FREE")
    assert night.alerts() == {"disputed": [ADA]}
    assert night.line(ADA, "Status") == ("Discharged (in doubt)",)


def test_a_rider_who_is_missing_does_not_explain_a_trip_to_another_receiver(night):
    night.play(*AT_THE_DOOR, f"H2: ARR {ADA}", f"H2: MISSING {BO}", 30, "M1: DEP H3 ETA 20")
    assert night.alerts()["assumed"] == [ADA]


def test_coming_back_from_another_door_does_not_bear_out_a_contradicted_confirmation(night):
    night.play(*AT_THE_DOOR, "H2: ARR M1", "M1: DIVERT H3", 20, "M1: ARR", "M1: DIVERT H2", 20)
    night.play("M1: ARR")
    assert night.alerts() == {"assumed": [ADA, BO]}


@pytest.mark.parametrize(("word", "kind"), [("MISSING", "missing"), ("REFUSE", "refused")])
def test_resolving_does_not_silence_a_patient_who_still_has_no_place(night, word, kind):
    night.play(*AT_THE_DOOR, f"H2: {word} {BO}")
    (key,) = (it["key"] for it in night.command.sees("alert").values() if it["kind"] == kind)
    night.command.does("alert.resolve", alert=key, note="Phoning them")
    assert kind not in night.alerts()
    night.play(31)
    assert night.alerts()[kind] == [BO]


@pytest.mark.parametrize(
    "report",
    [
        {"type": "vehicle.arrive", "destination": "H2"},
        {"type": "patient.outcome", "outcome": "refused"},
    ],
    ids=["left here", "refused"],
)
def test_riders_for_a_stop_that_was_made_are_not_carried_on_in_silence(night, report):
    night.mean(H2=BO, H3=DEE)
    night.mean(H2=CY)
    night.drill.send_off("T1", BO, CY, DEE)
    night.play(20)
    crew, fields = night.drill.crew("T1"), dict(report)
    crew.does(fields.pop("type"), vehicle="T1", tag=BO, **fields)
    crew.does("vehicle.depart", vehicle="T1", destination="H3")
    assert night.alerts()["carried_on"] == [CY]


@pytest.mark.parametrize("word", ["ARR", "UNLOAD"])
def test_leaving_someone_at_the_second_stop_disputes_the_first_stops_confirmation(night, word):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1")
    night.play("M1: DEP H3 ETA 10", 10, f"M1: {word} {ADA}", "H3: ARR M1")
    assert (night.where(BO), night.alerts()) == ("confirmed at H3", {"disputed": [ADA]})


FIRST_TRIP = (f"M1: LOAD {ADA} DEP H2 ETA 20", 20, "M1: ARR", "M1: FREE", 30)


@pytest.mark.parametrize(
    "second",
    [f"M1: LOAD {BO} DEP H3 ETA 70", f"H1: LOAD M1 {BO}", f"H1: LOAD M1 {BO} DEP H2 ETA 70"],
)
def test_a_stale_arrival_from_the_last_trip_does_not_deliver_the_next(night, second):
    night.play(*FIRST_TRIP, second, 3, "M1: ARR H2", "M1: FREE", "H2: ARR M1")
    assert night.alerts() == {"other_door": [BO]}
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)
