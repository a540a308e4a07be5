"""When reports on a vehicle come out of their usual order, only a tag vouches for a patient."""

import pytest

from tests.cast import ADA, BO, CY, EVE

AT_THE_DOOR = (f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, "M1: ARR", 5)


@pytest.mark.parametrize(
    "steps",
    [
        [f"M1: LOAD {ADA} DEP H2 ETA 40", 10, "M1: STAGED", 30],
        [f"M1: LOAD {ADA} DEP H2 ETA 20", 20, "M1: ARR", 10, "M1: DEP H1 ETA 20", 2],
        [f"M1: LOAD {ADA} DEP H2 ETA 20", 20, "M1: FREE", 2, "M1: ETA 15", 2],
        [f"M1: LOAD {ADA} DEP H2 ETA 30", 30, "M1: ARR", 1, f"H1: LOAD M1 {BO}", 2],
    ],
    ids=["back too soon", "drove off unconfirmed", "still driving", "loaded while away"],
)
def test_a_vehicle_confirmed_after_reports_that_do_not_fit_needs_each_tag(night, steps):
    reply = night.play(*steps, "H2: ARR M1")
    assert f"CHECK {ADA}: may not be at H2." in reply
    others = {"wrong_vehicle": [BO]} if f"H1: LOAD M1 {BO}" in steps else {}
    assert night.alerts(night.drill.receiver())["assumed"] == [ADA]
    seen_back = {"which_door": [ADA]} if others else {}
    assert night.alerts() == {"assumed": [ADA]} | seen_back | others
    assert night.line(ADA, "Status") == ("Arrived (in doubt)",)
    night.play(f"H2: ARR {ADA}")
    assert night.alerts() == others


def test_a_crew_that_only_forgot_its_arrival_leaves_no_doubt(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 25, "M1: FREE", 2, "H2: ARR M1")
    assert (night.where(ADA), night.alerts()) == ("confirmed at H2", {})


@pytest.mark.parametrize(("first_stop", "sure"), [("H2: ARR M1", True), ("M1: ARR", False)])
def test_a_second_stop_is_unsure_if_the_crew_is_last_heard_at_the_first(night, first_stop, sure):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, first_stop, f"H2: ARR {ADA}", 20)
    night.play("H3: ARR M1")
    assert night.alerts() == ({} if sure else {"assumed": [BO]})


def test_a_tag_at_the_second_stop_is_not_borne_out_by_the_first(night):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 18, f"H3: ARR {BO}", 4)
    night.play("M1: ARR", f"H2: ARR {ADA}", 5, "M1: FREE")
    assert night.alerts() == {"crew_silent": [BO]}


def test_a_confirmation_straight_after_a_divert_waits_for_the_crew(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 40", 20, "M1: DIVERT H3", 1, "H3: ARR M1", 4)
    assert night.alerts() == {"crew_silent": [ADA]}
    night.play("M1: ARR")
    assert night.alerts() == {}


def test_a_new_eta_is_not_stretched_by_the_time_already_driven(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 70", 60, "M1: ETA 30", 12, "H2: ARR M1")
    assert night.alerts() == {"early": [ADA]}


def test_a_crew_still_driving_after_a_slow_check_in_contradicts_the_receiver(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 18, "H2: ARR M1", 3, "M1: STAGED", "M1: ETA 30")
    assert night.alerts() == {"contradicted": [ADA]}


def test_going_on_to_another_receiver_long_after_names_the_last_riders(night):
    night.play(*AT_THE_DOOR, "H2: ARR M1", 25, "M1: DEP H3 ETA 20", 20, "M1: ARR", "M1: FREE")
    assert night.alerts() == {"assumed": [ADA, BO], "nobody_aboard": []}


def test_a_divert_does_not_explain_someone_who_was_left_at_another_door(night):
    night.play(*AT_THE_DOOR, f"H2: REFUSE {BO}", "M1: DEP H1", 5, f"H3: ARR {ADA}", "M1: DIVERT H3")
    assert night.alerts()["wrong_facility"] == [ADA]


@pytest.mark.parametrize("departure", ["", "DEP H2 ETA 20"])
def test_one_riders_arrival_does_not_close_the_alert_on_another(night, departure):
    night.play(f"M1: LOAD {ADA} {BO} {departure}", 35, f"H2: ARR {ADA}")
    assert night.alerts() == {"unconfirmed": [BO]}


def test_a_rider_who_was_not_on_the_manifest_may_have_been_scanned_as_another(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", 2, f"H2: ARR {BO}")
    assert night.alerts() == {"no_ride": [ADA, BO]}
    night.play(f"M1: LOAD {BO}")
    assert night.alerts() == {"assumed": [ADA]}


@pytest.mark.parametrize(("vouched", "alerts"), [(False, {"assumed": [ADA]}), (True, {})])
def test_more_riders_than_places_need_their_tags_unless_someone_vouched(night, vouched, alerts):
    night.command.does("vehicle.edit", vehicle="M1", details={"stretchers": 1})
    night.play(f"M1: LOAD {ADA} {BO}")
    if vouched:
        night.command.does("patient.override", tag=BO, vehicle="M1", misfits=["full"])
    night.play("M1: DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", f"H2: ARR {BO}")
    assert night.alerts() == alerts


def test_a_first_visit_is_never_called_a_repeat(night):
    reply = night.play("M1: DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", "H2: ARR M1")
    assert "already confirmed" not in reply


def test_a_crew_is_not_told_to_have_a_missing_rider_confirmed(night):
    reply = night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, f"H2: MISSING {ADA}", "M1: ARR")
    assert f"CHECK {ADA}: reported missing." in reply
    assert f"Ask the receiver to confirm {BO}." in reply


def test_a_new_plan_for_a_missing_rider_leaves_their_last_leg_alone(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 10, f"M1: MISSING {ADA}")
    night.mean(H3=ADA)
    assert night.command.patient(ADA)["ride"]["destination"] == "H2"


@pytest.mark.parametrize(("loaded", "doubted"), [(CY, {}), (ADA, {"parted": [ADA, CY]})])
def test_undoing_a_merge_doubts_reports_made_under_the_shared_tag(night, loaded, doubted):
    merge = night.command.does("patient.merge", tag=CY, into=ADA)
    night.play(1, f"M1: LOAD {loaded} DEP H2", 1)
    night.command.does("undo", target=merge)
    assert night.alerts() == doubted
    night.play(f"M1: LOAD {loaded}")
    assert loaded not in night.alerts().get("parted", [])


def test_a_resolved_alert_comes_back_while_its_patients_are_still_out(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 5", 16)
    for _ in range(2):
        night.command.does("alert.resolve", alert=night.command.alert()["key"], note="No answer")
        night.play(29)
        assert night.alerts() == {}
        night.play(2)
        assert night.alerts() == {"overdue": [ADA]}


def test_a_count_between_a_confirmation_and_the_crews_arrival_is_unsure(night):
    night.play(f"M1: LOAD {EVE} DEP H2 ETA 30", 22, "H2: ARR M1", 8, "M1: ARR", 2, "H2: BEDS ICU 2")
    assert (night.free(), night.alerts()) == ({"icu": 1}, {"recount": []})
    night.command.does("alert.resolve", alert=night.command.alert()["key"])
    assert night.alerts() == {}
    night.play(20, "H2: BEDS ICU 1")
    assert (night.free(), night.alerts()) == ({"icu": 1}, {})


@pytest.mark.parametrize(
    ("words", "alerts"),
    [(f"{ADA} missing", {"help": [], "questioned": [ADA]}), ("no beds", {"help": []})],
)
def test_bad_news_that_is_asked_back_and_never_confirmed_reaches_command(night, words, alerts):
    assert "Reply Y" in night.play(*AT_THE_DOOR, "H2: ARR M1", f"H2: {words}")
    night.play(6)
    night.drill.client.application.extensions["exchange"].tidy()
    assert night.alerts() == alerts


def test_a_wrong_scan_onto_another_vehicle_does_not_restart_the_first_ones_clock(night):
    night.play(f"M1: LOAD {ADA} {BO}", 25, f"H1: LOAD B1 {BO}", f"H1: UNLOAD B1 {BO}", 6)
    assert night.alerts() == {"not_departed": [ADA, BO]}


def test_a_tag_at_one_door_does_not_settle_a_trip_that_went_on_to_another(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 30", 5, "M1: FREE", 5, "M1: DIVERT H3", 20, "H3: ARR M1")
    night.play(60, f"H2: ARR {ADA}")
    assert night.alerts()["two_places"] == [ADA]


def test_taking_off_a_stranger_does_not_bear_out_an_early_confirmation(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 50", 2, "H2: ARR M1", 5, f"M1: UNLOAD {CY}")
    assert night.alerts()["early"] == [ADA]


def test_an_eta_for_the_place_that_has_confirmed_them_waits_for_the_crew(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 20, f"H3: ARR {ADA}", "M1: DIVERT H3 ETA 20", 4)
    assert night.alerts() == {"crew_silent": [ADA]}
    night.play("M1: ARR")
    assert night.alerts() == {}


def test_a_refusal_says_where_the_other_riders_await_confirming(night):
    night.play(f"M1: LOAD {ADA} {BO}", 20, "M1: ARR", 5, f"H2: REFUSE {BO}", 11)
    assert (night.where(ADA), night.alerts()["unconfirmed"]) == ("reported at H2", [ADA])


def test_a_dispute_that_cut_a_journey_short_is_not_forgotten_once_the_patient_is_found(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 10)
    night.command.does("patient.move", tag=ADA, site="H1", to="holding")
    night.play(30, f"B1: LOAD {ADA} DEP H3", 20, f"H3: ARR {ADA}")
    assert night.alerts() == {"broken_history": [ADA]}
    assert night.line(ADA, "Status") == ("Arrived",)


@pytest.mark.parametrize(
    ("confirming", "steps", "doubted"),
    [
        ("M1", ["M1: FREE", "M1: DEP H3 ETA 20"], True),
        (f"{ADA} {BO}", ["M1: FREE", "M1: DEP H3 ETA 20"], True),
        ("M1", ["M1: ETA 30"], True),
        (f"{ADA} {BO}", ["M1: ETA 30"], False),
        ("M1", ["M1: DEP H1"], False),
        ("M1", ["M1: FREE", 20, "M1: STAGED", "M1: DEP H3 ETA 20"], False),
    ],
)
def test_an_empty_vehicle_that_drives_on_may_still_have_its_last_riders(
    night, confirming, steps, doubted
):
    night.play(*AT_THE_DOOR, f"H2: ARR {confirming}", 5, *steps)
    assert night.alerts() == ({"assumed": [ADA, BO]} if doubted else {})


def test_a_crew_that_leaves_someone_at_another_door_disputes_their_confirmation(night):
    night.play(f"M1: LOAD {ADA} {BO} DEP H3 ETA 30", 2, "H2: ARR M1", 28, "M1: ARR")
    night.play(f"M1: UNLOAD {ADA}", "M1: DIVERT H2", 20, "M1: ARR")
    assert (night.alerts()["disputed"], night.alerts()["wrong_facility"]) == ([ADA], [ADA, BO])


@pytest.mark.parametrize(("named", "alerts"), [(ADA, {"assumed": [BO]}), (f"{ADA} {BO}", {})])
@pytest.mark.parametrize("free", [[], ["M1: FREE"]])
def test_a_scan_that_the_crews_own_list_left_out_needs_its_tag(night, named, alerts, free):
    reply = night.play(f"H1: LOAD M1 {BO}", 1, f"M1: LOAD {named}")
    assert (f"CHECK {BO}: also recorded aboard" in reply) == bool(alerts)
    night.play("M1: DEP H2 ETA 20", 20, "M1: ARR", *free, "H2: ARR M1")
    assert night.alerts() == alerts


@pytest.mark.parametrize(
    ("loading", "leaving", "minutes", "doubted"),
    [
        ("M1: LOAD", "H1: DEP M1", 1, True),
        ("H1: LOAD M1", "M1: DEP", 1, True),
        ("H1: LOAD M1", "H1: DEP M1", 25, True),
        ("H1: LOAD M1", "H1: DEP M1", 1, False),
    ],
)
def test_taking_someone_off_a_vehicle_that_has_gone_is_put_to_its_crew(
    night, loading, leaving, minutes, doubted
):
    night.play(f"{loading} {ADA} {BO}", f"{leaving} H2 ETA 40", minutes, f"H1: UNLOAD M1 {ADA}")
    assert night.alerts(night.drill.crew()) == ({"two_places": [ADA]} if doubted else {})
    night.play(f"M1: UNLOAD {ADA}")
    assert night.alerts() == {}


@pytest.mark.parametrize("settling", [["M1: DIVERT H3"], ["M1: DEP H2"]])
def test_a_departure_for_somewhere_other_than_the_crew_said_is_in_doubt(night, settling):
    night.play(f"H1: LOAD M1 {ADA}", "M1: DEP H3 ETA 20", 2, "H1: M1 DEP H2")
    assert night.alerts() == {"two_courses": [ADA]}
    night.play(*settling)
    assert night.alerts() == {}


def test_someone_unaccounted_for_is_given_no_place(night):
    reply = night.play(f"M1: LOAD {ADA} DEP H2", 10, f"M1: UNLOAD {ADA}", f"H1: WHERE {ADA}")
    assert f"{ADA} is unaccounted for since 14:10" in reply


def test_a_refusal_shows_where_a_vehicle_with_no_departure_has_been(night):
    night.play(f"M1: LOAD {ADA} {BO}", 20, f"H2: REFUSE {BO}", 5, "M1: DEP H3 ETA 20", 20)
    night.play("H3: ARR M1")
    assert night.alerts() == {"assumed": [ADA]}


def test_a_slow_load_from_the_bay_may_have_got_off_at_a_stop_since(night):
    night.play("M1: DEP H2", 20, "M1: ARR", 2, "M1: DIVERT H3 ETA 20", 2, f"H1: LOAD M1 {ADA}")
    night.play(18, "M1: ARR", "H3: ARR M1")
    assert night.alerts() == {"assumed": [ADA]}


def test_a_vehicle_that_has_just_left_a_receiver_is_not_taken_to_be_at_the_bay(night):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2", 20, "M1: ARR", f"H2: ARR {ADA}", "M1: DEP H3", 1)
    night.command.does("vehicle.bay", vehicle="M1", site="H1")
    assert night.alerts() == {"not_handed_over": [BO]}


@pytest.mark.parametrize(
    ("confirming", "witness", "alerts"),
    [
        ("M1", [], {"contradicted": [ADA, BO]}),
        (ADA, [], {"contradicted": [ADA]}),
        ("M1", ["M1: ARR"], {"assumed": [ADA, BO]}),
    ],
)
def test_a_crew_that_names_another_hospital_contradicts_the_receiver(
    night, confirming, witness, alerts
):
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 18, *witness, f"H2: ARR {confirming}", 2)
    reply = night.play("M1: ARR H3")
    assert reply.startswith("OK M1 arrived at H3")
    assert f"CHECK {ADA}" in reply
    assert night.alerts() == alerts


def test_someone_whom_the_receiver_missed_is_not_confirmed_with_their_vehicle(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 20, f"H2: MISSING {ADA}", f"M1: ARR {ADA}")
    night.play("H2: ARR M1")
    assert night.alerts() == {"assumed": [ADA]}


@pytest.mark.parametrize("answered", [True, False])
def test_a_death_texted_just_before_the_close_is_not_lost(night, answered):
    night.play(*AT_THE_DOOR, "H2: ARR M1", f"H2: DIED {ADA}", 1)
    night.command.does("incident.close")
    if answered:
        assert night.play(1, "H2: Y").startswith("OK The death")
    night.play(6)
    night.drill.client.application.extensions["exchange"].tidy()
    assert night.alerts() == ({"death": [ADA]} if answered else {"help": [], "questioned": [ADA]})
    assert "phone the hospital" in night.play(f"H2: MISSING {BO}")
