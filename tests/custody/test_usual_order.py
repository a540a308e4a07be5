"""A vehicle's arrival vouches for its riders only if its reports came in their usual order."""

from datetime import timedelta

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


SECOND_TRIP = [
    *(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "H2: ARR M1", 30, "M1: STAGED"),
    f"M1: LOAD {ADA} DEP H2 ETA 60",
]


def test_the_last_trips_slow_texts_do_not_confirm_the_next_in_silence(night):
    night.play(*SECOND_TRIP, 1, "M1: ARR", "H2: ARR M1")
    assert night.alerts() == {"other_door": [ADA]}


def test_arriving_again_when_due_settles_an_arrival_that_was_too_soon(night):
    night.play(*SECOND_TRIP, 1, "M1: ARR", 55, "M1: ARR", "H2: ARR M1")
    assert (night.where(ADA), night.alerts()) == ("confirmed at H2", {})


@pytest.mark.parametrize("trip", [LEFT, SECOND_TRIP])
def test_an_arrival_that_was_too_soon_does_not_hide_a_breakdown(night, trip):
    assert "Command is alerted" in night.play(*trip, 1, "M1: ARR", 10, "M1: OOS")
    assert (night.where(ADA), night.alerts()["broken_down"]) == ("on M1 for H2", [ADA])


def test_an_app_that_missed_the_crews_own_divert_does_not_cancel_it_in_silence(night):
    night.play(*LEFT, 20, "M1: DIVERT H3 ETA 10", 10)
    night.drill.crew().does("vehicle.arrive", vehicle="M1", destination="H2")
    assert night.alerts()["other_door"] == [ADA]


@pytest.mark.parametrize("slow", ["DEP H2 ETA 20", "DIVERT H2"])
def test_the_last_trips_slow_course_does_not_turn_the_next_in_silence(night, slow):
    night.play(*SECOND_TRIP[:-1], f"M1: LOAD {ADA} DEP H3 ETA 60", 1)
    assert "CHECK" in night.play(f"M1: {slow}")
    assert night.alerts()["two_courses"] == [ADA]
    night.play(1, "M1: DIVERT H3")
    assert (night.where(ADA), night.alerts()) == ("on M1 for H3", {})


def late_departure(night):
    night.drill.loading.does("vehicle.depart", vehicle="M1", destination="H2", eta_min=25)


@pytest.mark.parametrize("before", [[*LEFT, 7], [f"M1: LOAD {ADA}", 2]])
def test_the_bays_late_departure_does_not_mend_a_breakdown(night, before):
    night.play(*before, "M1: OOS", 3)
    late_departure(night)
    assert night.alerts()["broken_down"] == [ADA]


def test_the_bays_late_departure_does_not_put_back_the_crews_eta(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 10", 25)
    late_departure(night)
    assert night.alerts() == {"overdue": [ADA]}


def test_the_bay_loading_a_vehicle_that_is_out_of_service_waits_for_its_crew(night):
    night.play("M1: OOS", 5)
    night.drill.loading.does("patient.load", tag=ADA, vehicle="M1", site="H1")
    assert night.alerts() == {"wrong_vehicle": [ADA]}
    night.play(1, "M1: DEP H2")
    assert night.alerts() == {}


@pytest.mark.parametrize("wait", [1, 10])
def test_the_bay_catching_up_does_not_find_someone_whom_the_crew_has_not_got(night, wait):
    night.play(*LEFT, 1, f"M1: MISSING {ADA}", wait)
    night.drill.loading.does("patient.load", tag=ADA, vehicle="M1", site="H1")
    late_departure(night)
    assert night.alerts()["disputed"] == [ADA]


@pytest.mark.parametrize("worse_first", [True, False])
def test_an_override_covers_only_the_needs_that_were_shown(night, worse_first):
    lead, kept = night.drill.loading, {"misfits": ["care"], "tal": "1", "care": "als"}
    lead.does("patient.load", tag=ADA, vehicle="B1", site="H1")
    worse = {"details": {"tal": "1v", "care": "cct"}, "was": {"tal": "1", "care": "als"}}
    steps = [
        lambda: night.command.does("patient.edit", tag=ADA, **worse),
        lambda: lead.does("patient.override", tag=ADA, vehicle="B1", **kept),
    ]
    for step in steps if worse_first else steps[::-1]:
        step()
    assert night.alerts() == {"misfit": [ADA]}
    lead.does("patient.override", tag=ADA, vehicle="B1", misfits=["care"], tal="1v", care="cct")
    assert night.alerts() == {}


@pytest.mark.parametrize(
    ("trouble", "callsign"),
    [([75], "M1"), ([10, "M1: OOS"], "M2"), ([60, "M1: ARR", f"H2: MISSING {ADA}"], "M1")],
)
def test_a_load_at_the_bay_does_not_quietly_end_trouble_on_the_road(night, trouble, callsign):
    night.play(*LEFT, *trouble, 7)
    night.drill.loading.does("patient.load", tag=ADA, vehicle=callsign, site="H1")
    assert night.alerts()["disputed"] == [ADA]


def test_staging_cannot_mend_a_vehicle_that_broke_down_on_the_road(night):
    night.play(*LEFT, 10, "M1: OOS", 5)
    night.drill.join("staging", site="H1").does("vehicle.free", vehicle="M1")
    assert night.alerts() == {"not_handed_over": [ADA], "unmended": []}


@pytest.mark.parametrize("first", ["REFUSE", "MISSING"])
def test_a_receiver_that_did_not_take_a_patient_cannot_quietly_discharge_them(night, first):
    night.play(*LEFT, 60, "M1: ARR", f"H2: {first} {ADA}", 5, f"H2: DISCHARGED {ADA}")
    assert night.alerts() == {"disputed": [ADA]}


@pytest.mark.parametrize(("wait", "alerts"), [(2, {"contradicted": [ADA]}), (28, {})])
def test_a_vehicle_seen_at_staging_cannot_just_have_been_at_the_receiver(night, wait, alerts):
    night.play(*LEFT, 55, "H2: ARR M1", wait)
    night.drill.staging.does("vehicle.stage", vehicle="M1", site="H1")
    assert night.alerts() == night.alerts(night.drill.staging) == alerts


def test_a_vehicle_added_as_two_kinds_is_loaded_as_the_lesser(night):
    for post, kind in [(night.drill.loading, "als"), (night.drill.staging, "bls")]:
        post.does("vehicle.add", vehicle="R2", site="H1", details={"kind": kind})
    night.drill.loading.does("patient.load", tag=ADA, vehicle="R2", site="H1")
    assert night.alerts() == {"two_kinds": [], "misfit": [ADA]}
    night.command.does("vehicle.edit", vehicle="R2", details={"kind": "als"}, was={"kind": "bls"})
    assert night.alerts() == {}


def test_a_change_of_crew_does_not_rewrite_a_finished_journey(night):
    night.play(*LEFT, 60, f"H2: ARR {ADA}")
    night.command.does("vehicle.edit", vehicle="M1", details={"kind": "bls"}, was={"kind": "als"})
    assert night.line(ADA, "Mode of Transport") == ("ALS (now listed as BLS)",)


def test_a_crew_still_steering_for_the_door_doubts_a_tag_confirmed_there(night):
    night.play(*LEFT, 60, "M1: ARR", f"H2: ARR {ADA}", 10, "M1: DIVERT H2 ETA 15")
    assert night.alerts() == {"assumed": [ADA]}


@pytest.mark.parametrize("ending", [["M1: ARR", "M1: FREE"], ["M1: FREE"], []])
def test_a_trip_with_nobody_on_record_is_not_forgotten_when_it_ends(night, ending):
    night.play("M1: DEP H3 ETA 16", 17, *ending, 15, "M1: STAGED")
    assert night.alerts() == {"nobody_aboard": []}
    night.play(f"M1: LOAD {ADA}", 5, f"M1: LOAD {BO} DEP H2 ETA 9", 9, "M1: ARR", "H2: ARR M1")
    assert ADA in night.alerts()["assumed"]


def test_going_empty_to_fetch_someone_is_no_lost_trip(night):
    night.play(*LEFT, 60, f"H2: ARR {ADA}", "B1: DEP H2 ETA 9", 9, "B1: ARR", f"B1: LOAD {ADA}")
    assert "nobody_aboard" not in night.alerts()


def test_naming_the_last_trips_patient_does_not_end_this_one(night):
    night.play(*SECOND_TRIP, 50)
    assert "STILL on the road" in night.play(f"M1: ARR {BO}")
    assert night.where(ADA) == "on M1 for H2"


def test_a_breakdown_doubts_a_tag_whose_arrival_the_crew_never_reported(night):
    night.play(*LEFT, 55, f"H2: ARR {ADA}", 3, "M1: OOS")
    assert night.alerts() == {"contradicted": [ADA]}
    night.play("M1: ARR")
    assert night.alerts() == {}


@pytest.mark.parametrize("second", [[f"H1: LOAD M1 {BO}"], [f"H1: LOAD M1 {BO}", "M1: DEP H2"]])
def test_a_slow_load_does_not_quietly_fetch_someone_from_the_last_receiver(night, second):
    night.play(f"H1: LOAD M1 {ADA} DEP H3 ETA 16", 16, "M1: ARR", 5, "M1: FREE", 20, *second, 2)
    assert "CHECK" in night.play(f"M1: LOAD {ADA}")
    assert night.alerts()["two_places"] == [ADA]


def test_an_app_that_still_shows_the_last_trip_does_not_deliver_the_next(night):
    night.play(*SECOND_TRIP[:-1], f"M1: LOAD {ADA}", 1)
    night.drill.crew().does("vehicle.arrive", vehicle="M1", destination="H2")
    night.drill.crew().does("vehicle.free", vehicle="M1")
    assert night.alerts() == {"other_door": [ADA]}


def test_a_scan_just_after_the_crew_has_left_needs_its_tag(night):
    night.play(*LEFT, 2)
    night.drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1")
    night.play(58, "M1: ARR", "H2: ARR M1")
    assert night.alerts() == {"assumed": [BO]}


@pytest.mark.parametrize("wait", [0, 40])
@pytest.mark.parametrize("crew", [["M1: DEP H2"], ["M1: DEP H2", "M1: ARR"]])
def test_a_stale_tablet_cannot_quietly_erase_a_journey(night, crew, wait):
    lead, aboard = night.drill.loading, {"tag": ADA, "vehicle": "M1", "site": "H1"}
    load = lead.does("patient.load", **aboard)
    night.play(1, *crew, wait + 1)
    reports = [
        {"type": "patient.unload", **aboard},
        {"type": "undo", "target": load},
        {"type": "patient.load", **aboard, "tag": BO},
        {"type": "vehicle.depart", "vehicle": "M1", "destination": "H3"},
    ]
    start = night.drill.clock() - timedelta(seconds=30)
    batch = [
        {**it, "id": f"t{n}", "at": (start + timedelta(seconds=n)).isoformat()}
        for n, it in enumerate(reports)
    ]
    lead.post("batches", {"commands": batch})
    assert night.alerts()["load_undone"] == [ADA]
