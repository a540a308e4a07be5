"""A receiver's word confirms only those who can be there."""

import pytest

from tests.cast import ADA, BO, CY

ON_THE_ROAD = (f"M1: LOAD {ADA} {BO} DEP H2 ETA 50", 5)
FIRST_TRIP = (f"M1: LOAD {ADA} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", "M1: FREE", 20)


@pytest.mark.parametrize(
    ("words", "proposal"),
    [
        ("Received M1", "ARR M1"),
        ("rcvd m1 thanks", "ARR M1"),
        ("M1 arrived", "ARR M1"),
        (f"Received {ADA}", f"ARR {ADA}"),
    ],
)
def test_loose_wording_long_before_the_eta_is_asked_back(night, words, proposal):
    assert night.play(*ON_THE_ROAD, f"H2: {words}") == f"NOT DONE Did you mean {proposal}? Reply Y"
    assert (night.where(ADA), night.alerts()) == ("on M1 for H2", {})
    assert night.play(2, "H2: y").startswith("OK")
    assert night.line(ADA, "Time Confirmed") == ("2026-03-02 14:05",)
    assert night.play("H2: Y").startswith("NOT DONE No question is waiting")


def test_loose_wording_is_taken_once_the_crew_is_there(night):
    assert night.play(*ON_THE_ROAD, "M1: ARR", "H2: Received M1").startswith("OK M1 arrived")


def test_a_question_lapses(night):
    assert night.play(*ON_THE_ROAD, "H2: Received M1", 31, "H2: Y").startswith("NOT DONE")
    assert night.where(ADA) == "on M1 for H2"


def test_an_exact_arrival_that_early_stands_in_doubt_until_the_crew_arrives(night):
    assert f"CHECK {ADA} {BO}: M1 is not due yet." in night.play(*ON_THE_ROAD, "H2: ARR M1")
    assert night.alerts() == {"early": [ADA, BO]}
    assert night.line(ADA, "Status") == ("Arrived (in doubt)",)
    assert "in doubt" in night.play(f"H1: WHERE {ADA}")
    night.play(f"H2: ARR {ADA} ICU")
    assert night.alerts() == {"early": [ADA, BO]}, "that was just as early"
    night.play(45, "M1: ARR")
    assert (night.alerts(), night.line(ADA, "Status")) == ({}, ("Arrived",))


@pytest.mark.parametrize("words", ["ETA 55", "OOS", "DIVERT H3", "DEP H3"])
def test_a_crews_report_that_contradicts_a_confirmation_is_an_alert(night, words):
    reply = night.play(*ON_THE_ROAD, 42, "H2: ARR M1", 1, f"M1: {words}")
    assert f"CHECK {ADA} {BO}: already confirmed at H2." in reply
    assert night.alerts() == {"contradicted": [ADA, BO]}
    assert night.alerts(night.drill.receiver()) == {"contradicted": [ADA, BO]}


def test_a_tag_confirmed_early_does_not_stop_the_clock_for_anyone(night):
    night.play(*ON_THE_ROAD, f"H2: ARR {ADA}")
    assert (night.command.vehicle("M1")["status"], night.alerts()) == ("en_route", {})
    night.play(4)
    assert night.alerts() == {"crew_silent": [ADA]}
    night.play(52)
    assert night.alerts() == {"crew_silent": [ADA], "overdue": [BO]}


@pytest.mark.parametrize("second_trip", ["DEP H2 ETA 20", "DEP H2", "DEP H3 ETA 20", ""])
def test_a_repeat_for_the_last_trip_does_not_confirm_the_next(night, second_trip):
    reply = night.play(*FIRST_TRIP, f"M1: LOAD {BO} {second_trip}", 1, "H2: ARR M1")
    assert reply.startswith("OK Taken as a repeat")
    assert night.where(BO).startswith("on M1")


def test_the_next_trip_is_confirmed_when_it_is_due(night):
    night.play(*FIRST_TRIP, f"M1: LOAD {BO} DEP H2 ETA 20", 17, "H2: ARR M1")
    assert (night.where(BO), night.alerts()) == ("confirmed at H2", {})


@pytest.mark.parametrize(
    "first_stop", [["DEP H2 ETA 20", "ARR"], ["DEP H2 ETA 20"], ["DEP"], ["DEP", "ARR"], []]
)
def test_each_rider_is_confirmed_only_at_their_own_stop(night, first_stop):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO}", *(f"M1: {words}" for words in first_stop), 18)
    assert f"{BO} is still aboard, and not for you." in night.play("H2: ARR M1")
    assert (night.where(ADA), night.where(BO)) == ("confirmed at H2", "on M1 for H3")
    assert night.alerts() == {"misfit": [BO]}
    assert list(night.drill.receiver("H3").sees("patient")) == [BO]
    night.play(5, "M1: DEP H3 ETA 10", 10, "M1: ARR", "H3: ARR M1")
    assert (night.where(ADA), night.where(BO)) == ("confirmed at H2", "confirmed at H3")
    assert night.alerts() == {}


def test_the_second_stop_does_not_confirm_the_first_stops_patient(night):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, "M1: DIVERT H3 ETA 10", 10, "H3: ARR M1")
    assert (night.where(ADA), night.where(BO)) == ("on M1 for H2", "confirmed at H3")
    night.play("M1: FREE")
    assert night.alerts() == {"not_handed_over": [ADA]}


@pytest.mark.parametrize("before", [["M1: ARR"], []])
def test_someone_unloaded_at_the_first_door_was_left_there(night, before):
    night.play(*ON_THE_ROAD, 45, *before, f"M1: UNLOAD {ADA}", "M1: DIVERT H3", 12, "H3: ARR M1")
    assert (night.where(ADA), night.where(BO)) == ("reported at H2", "confirmed at H3")
    night.play(5)
    assert night.alerts() == {"unconfirmed": [ADA]}


def test_driving_on_from_a_door_without_saying_who_got_off_needs_each_tag(night):
    night.play(*ON_THE_ROAD, 45, "M1: ARR", 5, "M1: DEP H3 ETA 10")
    assert (night.where(ADA), night.alerts()) == ("on M1 for H3", {"carried_on": [ADA, BO]})
    night.play(10, "H3: ARR M1", f"H3: ARR {BO}")
    assert night.alerts() == {"assumed": [ADA]}


def test_a_vehicle_arriving_does_not_settle_which_one_a_patient_was_on(night):
    night.play(f"M1: LOAD {BO} DEP H2", f"B1: LOAD {BO} DEP H2", 20, "H2: ARR B1")
    assert night.alerts()["two_vehicles"] == [BO]
    night.drill.loading.does("patient.unload", tag=BO, vehicle="B1", site="H1")
    assert (night.line(BO, "Vehicle", "Status"), "two_vehicles" in night.alerts()) == (
        ("M1", "Arrived"),
        False,
    )


def test_taking_a_patient_off_the_second_vehicle_leaves_them_on_the_first(night):
    night.play(f"M1: LOAD {BO} DEP H2", f"B1: LOAD {BO}", f"B1: UNLOAD {BO}")
    assert (night.where(BO), night.alerts()) == ("on M1 for H2", {})
    assert night.command.patient(BO)["past"] == []


def test_loading_a_confirmed_patient_with_no_departure_is_not_forgotten(night):
    night.play(f"M1: LOAD {CY} DEP H2", 20, "M1: ARR", "H2: ARR M1", f"M1: LOAD {CY}", 11)
    assert night.alerts() == {"reloaded": [CY]}
    night.play("H3: ARR M1")
    assert night.where(CY) == "confirmed at H3"
