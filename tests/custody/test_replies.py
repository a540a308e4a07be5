"""A reply says what the record now holds, above all where the text did less than it seems to."""

import pytest

from tests.cast import ADA, BO, CY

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


@pytest.mark.parametrize("correction", [["M1: ARR H3"], ["M1: DIVERT H3", "M1: ARR"]])
def test_another_hospital_named_after_the_trip_puts_the_first_in_doubt(night, correction):
    reply = night.play(*AT_THE_DOOR, "M1: FREE", 1, *correction)
    assert f"CHECK {ADA}: recorded at H2, but may be at H3" in reply
    assert night.alerts() == {"which_door": [ADA, BO]}
    assert "to H3" in night.play(f"M1: ARR {ADA} {BO} H3")
    assert (night.where(ADA), night.alerts()) == ("reported at H3", {})


@pytest.mark.parametrize("trip", [0, 20])
def test_a_tag_corrected_at_the_door_is_not_confirmed_with_the_vehicle(night, trip):
    reply = night.play(f"M1: LOAD {BO} DEP H2 ETA {trip}", trip, "M1: ARR", f"M1: UNLOAD {BO}")
    assert f"never aboard, text MISSING {BO}" in reply
    night.play(f"M1: LOAD {ADA}", "H2: ARR M1")
    assert night.alerts()["which_door"] == [BO]


def test_undoing_one_of_two_arrivals_says_that_the_other_stands(night):
    assert "STILL stands" in night.play(*AT_THE_DOOR, "M1: ARR", "M1: UNDO")
    assert "STILL on the road" in night.play("M1: UNDO")


@pytest.mark.parametrize(
    ("then", "status"),
    [(29, "Aboard"), (31, "Aboard, overdue"), ("M1: OOS", "Aboard, broken down")],
)
def test_the_master_list_says_when_a_trip_is_held_up(night, then, status):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", then)
    assert night.line(ADA, "Status") == (status,)


@pytest.mark.parametrize("ward", ["ICU", "ER"])
def test_a_ventilator_count_that_has_not_fallen_is_lowered_until_it_is_sent_again(night, ward):
    for tag in (ADA, BO):
        night.command.does("patient.edit", tag=tag, details={"tal": "1v"})
    night.play("H2: BEDS ICU 4 MS 4 VENT 1", 1, *AT_THE_DOOR, f"H2: ARR {ADA} {ward}", 1)
    assert "CHECK VENT taken as 0" in night.play("H2: BEDS ICU 3 VENT 1")
    assert night.alerts()["no_bed"] == [BO]
    assert "VENT taken" not in night.play(1, "H2: BEDS VENT 1")
    assert "no_bed" not in night.alerts()


@pytest.mark.parametrize(("stood", "alerts"), [(1, {}), (20, {"questioned": [ADA]})])
def test_command_hears_that_a_death_is_withdrawn(night, stood, alerts):
    night.play(*AT_THE_DOOR, "H2: ARR M1", f"H2: DIED {ADA}", "H2: Y", stood, "H2: UNDO")
    assert night.alerts() == alerts


@pytest.mark.parametrize(("eta", "alerts"), [(3, {"two_courses": [ADA]}), (28, {})])
def test_an_eta_does_not_acknowledge_an_order_to_divert(night, eta, alerts):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 15)
    night.command.does("vehicle.divert", vehicle="M1", destination="H3", eta_min=30)
    assert "expected at H3" in night.play(1, f"M1: ETA {eta}")
    night.play(eta, "M1: ARR", "M1: FREE")
    assert night.alerts() == alerts


@pytest.mark.parametrize("report", ["ETA 28", "ARR"])
def test_a_crew_that_names_no_place_has_not_heard_an_order_that_never_went(night, report):
    night.drill.gurney.media.add("sms")  # with no sender, so texts stay in the outbox
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 5)
    night.command.does("vehicle.divert", vehicle="M1", destination="H3", eta_min=15)
    assert "command has diverted you to H3" in night.play(14, f"M1: {report}")
    assert night.alerts() == {"two_courses": [ADA]}


@pytest.mark.parametrize(
    ("words", "doubted"),
    [(f"ARR M1 except {BO}", [BO]), ("ARR M1 1 patient", [ADA, BO]), ("ARR M1 3 pts", [ADA, BO])],
)
def test_an_exception_or_a_head_count_outlasts_a_plain_arrival(night, words, doubted):
    night.play(f"B1: LOAD {CY} DEP H2 ETA 20", *AT_THE_DOOR, "B1: ARR", f"H2: ARR {CY}")
    assert "MISSING" in night.play(f"H2: {words}")
    night.play("H2: ARR M1")
    assert night.alerts() == {"questioned": doubted}


@pytest.mark.parametrize("count", ["", " VENT 1"])
def test_a_care_home_is_not_taken_to_have_a_ventilator(night, count):
    night.command.does("facility.edit", code="H2", details={"kind": "nursing_home"})
    night.command.does("patient.edit", tag=ADA, details={"tal": "1v", "category": "nursing"})
    night.play(f"H2: BEDS NURSING 9{count}", 1)
    for steps in ([f"M1: LOAD {ADA} DEP H2 ETA 20"], [20, "M1: ARR", f"H2: ARR {ADA}"]):
        night.play(*steps)
        assert night.alerts().get("no_bed") == (None if count else [ADA])


def test_confirming_does_not_find_a_kind_of_bed_that_was_never_reported(night):
    night.command.does("patient.edit", tag=BO, details={"category": "isolation"})
    night.play("H2: BEDS NURSING 9", 1, f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1")
    assert night.alerts() == {"no_bed": [BO]}
