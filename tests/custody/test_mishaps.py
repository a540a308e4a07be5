"""Breakdowns, silences, wrong merges, late files and reports from the wrong place."""

from datetime import UTC, datetime, timedelta

import pytest

from app.domain.audiences import Actor
from app.domain.commands import MovePatient
from tests.cast import ADA, BO, CY, DEE, EVE, START, STRAY

ON_THE_ROAD = (f"M1: LOAD {ADA} DEP H2 ETA 20", 5)


@pytest.mark.parametrize(("to", "minutes"), [("holding", 120), ("loading", 60)])
def test_a_long_wait_inside_is_an_alert_until_the_patient_is_seen_again(night, to, minutes):
    night.drill.unit.does("patient.move", tag=ADA, site="H1", to=to)
    night.play(minutes - 1)
    assert "long_wait" not in night.alerts()
    night.play(2)
    assert night.alerts(night.drill.unit)["long_wait"] == [ADA]
    night.drill.unit.does("patient.move", tag=ADA, site="H1", to=to)
    assert "long_wait" not in night.alerts()


def test_a_departure_that_is_never_reported_is_an_alert(night):
    night.play(f"M1: LOAD {ADA}", 31)
    assert night.alerts() == {"not_departed": [ADA]}
    night.play(f"M1: LOAD {BO} DEP H3")
    assert night.alerts() == {"carried_on": [ADA]}, "it has had time to take her somewhere"


def test_those_left_on_the_units_are_named_when_the_flow_stops(night):
    night.play(*ON_THE_ROAD, 15, "H2: ARR M1", 69)
    assert night.alerts() == {}
    night.play(2)
    assert night.alerts() == {"stalled": [BO, CY, DEE, EVE]}
    night.play(f"M1: LOAD {BO}")
    assert night.alerts() == {}


def test_a_call_and_a_vehicle_sent_forward_have_timers(night):
    drill, bay = night.drill, {"site": "H1", "area": "H1-L1"}
    call = drill.loading.does("call.open", kind="als", **bay)
    night.play("M1: STAGED", 21)
    assert drill.staging.alerts() == ["unanswered"]
    drill.staging.does("vehicle.send", vehicle="M1", call=call, **bay)
    night.play(21)
    assert drill.staging.alerts() == ["not_forward"]


def test_leaving_for_a_receiver_with_nobody_aboard_is_an_alert(night):
    night.play("M1: DEP H2 ETA 30", 11)
    assert night.alerts() == {"empty_trip": []}


def test_a_vehicle_that_is_mended_still_has_its_riders(night):
    night.play(*ON_THE_ROAD, "M1: OOS", 30)
    assert night.play("M1: ETA 20").startswith("NOT DONE M1 is out of service, so it has no ETA")
    assert night.play("M1: back in service, eta 20").endswith("M1 due in 20 min, ETA 14:55.")
    assert (night.where(ADA), night.alerts()) == ("on M1 for H2", {})


def test_a_rescuer_past_its_own_eta_keeps_its_riders_and_both_legs_are_kept(night):
    night.play(f"B1: LOAD {BO} DEP H2", *ON_THE_ROAD, "B1: OOS", 22, f"M1: LOAD {BO} ETA 10")
    assert (night.where(ADA), night.where(BO), night.alerts()) == (
        "on M1 for H2",
        "on M1 for H2",
        {},
    )
    (first,) = night.command.patient(BO)["past"]
    assert (first["vehicle"], first["ended"], first["loaded_by"]["place"]) == (
        "B1",
        "transferred",
        "B1",
    )
    assert night.line(BO, "Vehicle", "Transfer Initiated") == ("M1", "2026-03-02 14:00")


def test_unloading_someone_who_is_not_aboard_is_not_ok(night):
    assert night.play(*ON_THE_ROAD, f"M1: UNLOAD {BO}").startswith(
        f"NOT DONE {BO} is not recorded aboard"
    )


def test_a_crew_that_delivers_someone_it_never_loaded_is_not_ignored(night):
    night.play(*ON_THE_ROAD, 15, f"M1: ARR {ADA} {BO}")
    assert night.alerts() == {"disputed": [BO]}
    night.play(f"H2: ARR {ADA} {BO}")
    assert night.alerts() == {"no_ride": [BO]}


def test_two_records_confirmed_at_different_hospitals_are_not_merged(night):
    night.play(*ON_THE_ROAD, f"B1: LOAD {BO} DEP H3", 20, "H2: ARR M1", "H3: ARR B1")
    refusal = night.command.tries("patient.merge", tag=BO, into=ADA)
    assert (refusal.status_code, "undo the wrong confirmation" in refusal.json["message"]) == (
        409,
        True,
    )


def test_a_merge_that_a_late_report_makes_impossible_is_an_alert(night):
    night.drill.unit.does("patient.register", tag=STRAY, site="H1")
    night.play(*ON_THE_ROAD, 15, "H2: ARR M1")
    night.command.does("patient.merge", tag=STRAY, into=ADA)
    assert night.alerts() == {}
    late = {"tag": STRAY, "site": "H3", "at": START + timedelta(minutes=10)}
    night.drill.receiver("H3").does("patient.confirm", **late)
    assert night.alerts()["wrong_merge"] == [ADA]


def test_merging_two_people_with_different_details_is_an_alert(night):
    night.command.does("patient.merge", tag=BO, into=ADA)
    assert night.alerts() == {"wrong_merge": [ADA]}


@pytest.mark.parametrize("given", [BO, "00770002"])
def test_a_report_keeps_the_tag_as_it_was_given(night, given):
    merge = night.command.does("patient.merge", tag=BO, into=ADA)
    night.play(f"M1: LOAD {given} DEP H2", 20, f"H2: ARR {given}")
    night.command.does("undo", target=merge)
    assert (night.where(ADA), night.where(BO), night.alerts()) == ("unit", "confirmed at H2", {})


@pytest.mark.parametrize("loaded_at", [5, 35])
def test_a_hospitals_discharge_does_not_undo_a_journey(night, loaded_at):
    drill, at = night.drill, START + timedelta(minutes=loaded_at)
    night.play("H2: BEDS MS 2", 30)
    importer = Actor(night.command.incident, "A file", "command", "import")
    discharge = MovePatient(id="file", tag=BO, site="H1", to="discharged")
    drill.gurney.write(importer.incident, lambda record: record.insist(importer, discharge))
    night.play(30)
    drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1", at=at)
    drill.receiver().does("vehicle.receive", vehicle="M1", site="H2", at=at + timedelta(minutes=20))
    assert (night.where(BO), night.free(), night.alerts()) == (
        "confirmed at H2",
        {"medsurg": 1},
        {},
    )


def test_another_facilitys_divert_is_kept_and_flagged(night):
    night.play(*ON_THE_ROAD)
    night.command.does("facility.add", code="H4", details={"name": "Other Home", "role": "sending"})
    night.drill.join("loading", site="H4").does("vehicle.divert", vehicle="M1", destination="H3")
    assert (night.where(ADA), night.alerts()) == ("on M1 for H3", {"outsider": [ADA]})


@pytest.mark.parametrize(
    ("now", "said", "minutes"),
    [
        (datetime(2026, 3, 8, 7, 50, tzinfo=UTC), "3:10", 20),  # 01:50, and 02:00 is 03:00
        (datetime(2026, 11, 1, 6, 50, tzinfo=UTC), "1:10", 20),  # 01:50, and 02:00 is 01:00
        (datetime(2026, 11, 1, 6, 50, tzinfo=UTC), "2:10", 80),
        (datetime(2026, 3, 3, 5, 50, tzinfo=UTC), "12:10", 20),
    ],
)
def test_an_eta_by_the_clock_is_right_when_the_clocks_change(night, now, said, minutes):
    night.drill.clock.now = now
    assert f"due in {minutes} min" in night.play(f"M1: LOAD {ADA} DEP H2", f"M1: ETA {said}")


@pytest.mark.parametrize("first", [f"LOAD {ADA} DEP H2 ETA 30", "DEP H2 ETA 30"])
def test_a_load_on_a_vehicle_that_cannot_be_back_is_in_doubt(night, first):
    night.play(f"M1: {first}", 10)
    night.drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1")
    assert night.alerts()["wrong_vehicle"] == [BO]
    night.play("M1: DEP H3")
    assert "wrong_vehicle" not in night.alerts()


def test_leaving_a_door_empty_for_another_receiver_names_those_last_brought(night):
    night.play(*ON_THE_ROAD, 15, "M1: ARR", 25, "M1: DEP H3 ETA 20", f"H2: ARR {ADA}", 6)
    assert night.alerts() == {"empty_trip": [ADA]}


def test_with_no_eta_the_distance_says_that_a_confirmation_is_too_soon(night):
    night.command.does("incident.edit", details={"travel_min": {"H1-H2": 45}})
    night.play(f"M1: LOAD {ADA} DEP H2", 12, "H2: ARR M1", 4)
    assert night.alerts() == {"crew_silent": [ADA]}
    night.play(29, "M1: ARR")
    assert night.alerts() == {}


def test_a_part_that_has_failed_is_a_reason_for_a_breakdown(night):
    night.play(f"M1: LOAD {ADA} DEP H2", 5, "M1: OOS brakes failed")
    assert night.alerts() == {"broken_down": [ADA]}


@pytest.mark.parametrize("word", ["ETA 15", "DIVERT H3"])
def test_an_order_to_divert_is_no_news_of_an_overdue_crew(night, word):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 10", 25)
    night.command.does("vehicle.divert", vehicle="M1", destination="H3")
    assert night.alerts()["overdue"] == [BO]
    night.play(1, f"M1: {word}")
    assert "overdue" not in night.alerts()


def test_the_last_trips_divert_is_doubted_however_far_the_next_has_gone(night):
    night.play(f"M1: LOAD {BO} DEP H2", 15, "M1: ARR H3", f"H3: ARR {BO}", 15, "M1: STAGED")
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 30", 12, "M1: DIVERT H3")
    assert night.alerts()["two_courses"] == [ADA]


def test_taking_off_a_wrong_load_does_not_end_a_search(night):
    night.drill.unit.does("patient.move", tag=BO, site="H1", to="unaccounted")
    night.play(1, f"M1: LOAD {BO}", 1, f"M1: UNLOAD {BO}")
    assert (night.where(BO), night.alerts()) == ("unaccounted", {"missing": [BO]})
