"""A later report settles a doubt only if it is about the same thing."""

import csv
import io

import pytest

from tests.cast import ADA, BO, CY, DEE, EVE

ICU_CONFIRMED = [
    "H2: BEDS ICU 2",
    1,
    f"M1: LOAD {EVE} DEP H2 ETA 20",
    20,
    "M1: ARR",
    "H2: ARR M1",
    5,
]


def mistyped(tag):
    return tag[:-1] + str((int(tag[-1]) + 1) % 10)


@pytest.mark.parametrize("news", [f"ARR {EVE} ICU", f"ARR {EVE} ER", "BEDS ICU 1"])
def test_an_icu_count_that_does_not_fall_asks_where_the_patient_is(night, news):
    night.play(*ICU_CONFIRMED, "H2: BEDS ICU 2")
    assert night.alerts()["unlocated"] == [EVE]
    night.play(5, "H2: BEDS ICU 2")
    assert night.alerts()["unlocated"] == [EVE]
    night.play(1, f"H2: {news}")
    assert "unlocated" not in night.alerts()


def test_an_icu_count_that_falls_raises_nothing(night):
    night.play(*ICU_CONFIRMED, "H2: BEDS ICU 1")
    assert night.alerts() == {}


def test_putting_an_icu_patient_on_the_floor_is_read_back(night):
    assert "no ICU bed is now held" in night.play(*ICU_CONFIRMED, f"H2: ARR {EVE} FLOOR")


def test_only_the_tag_that_was_unread_settles_it(night):
    night.play(f"H1: LOAD M1 {BO} {mistyped(CY)} {mistyped(DEE)}", 1, f"H1: LOAD M1 {EVE}")
    night.play(f"H1: LOAD M1 {CY}", 3)
    assert "unread_tag" in night.alerts()
    night.play(f"H1: LOAD M1 {DEE}")
    assert "unread_tag" not in night.alerts()


def test_a_rescuer_that_never_said_it_was_mended_keeps_its_own_rider(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 40", f"B1: LOAD {BO} DEP H2 ETA 40", 10)
    night.play("M1: OOS", "B1: OOS", 30, f"M1: LOAD {BO}")
    assert (night.where(ADA), night.where(BO)) == ("on M1 for H2", "on M1 for H2")
    assert night.alerts()["broken_down"] == [ADA, BO]
    text = night.command.request("GET", "exports/he403.csv").data.decode("utf-8-sig")
    origins = [row["From"] for row in csv.DictReader(io.StringIO(text)) if BO in row.values()]
    assert origins == ["Example General", "Example General (taken over from B1)"]


def test_scanning_someone_whom_the_vehicle_took_away_doubts_that_journey(night):
    night.play(f"H1: LOAD M1 {BO} DEP H2 ETA 40", 24, f"H1: LOAD M1 {BO}")
    night.play(f"H1: UNLOAD M1 {BO}", f"H1: LOAD B1 {BO} DEP H3 ETA 20", 20, f"H3: ARR {BO}")
    assert night.alerts()["broken_history"] == [BO]


def test_turning_up_at_the_hospital_in_no_vehicle_stays_unexplained(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, f"H2: ARR {BO}", 90, f"H1: ARR {BO}", "H1: Y")
    night.play(5, f"H1: LOAD B1 {BO} DEP H3 ETA 20", 20, f"H3: ARR {BO}")
    assert night.alerts()["broken_history"] == [BO]


def test_a_later_journey_does_not_settle_where_the_last_one_ended(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", 5, "M1: DIVERT H3")
    night.play(20, "M1: ARR H3", 70, f"M1: LOAD {BO} DEP H1 ETA 20", 20, f"H1: ARR {BO}")
    assert night.alerts()["broken_history"] == [BO]


@pytest.mark.parametrize("first", [[], ["H1: DEP M1 H2"]])
def test_a_bay_that_has_not_heard_of_commands_divert_does_not_quietly_undo_it(night, first):
    night.play(f"H1: LOAD M1 {BO}", *first, 1)
    night.command.does("vehicle.divert", vehicle="M1", destination="H3")
    night.play(1)
    night.drill.loading.does("vehicle.depart", vehicle="M1", destination="H2")
    assert night.alerts()["two_courses"] == [BO]
    assert night.where(BO) == f"on M1 for {'H3' if first else 'H2'}"


def test_naming_the_last_trips_patient_is_stored_and_is_what_undo_takes_back(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, f"H2: ARR {BO}", "M1: FREE", 30)
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 5, f"M1: ARR {BO}")
    assert night.play("M1: UNDO").startswith(f"OK Undone: ARR {BO}")
    assert night.where(ADA) == "on M1 for H2"


@pytest.mark.parametrize("steps", [["M1: ETA 30"], ["M1: DEP ETA 30"], ["M1: DEP H2 ETA 30"]])
def test_an_eta_takes_back_an_arrival_that_came_too_soon(night, steps):
    assert "well before your ETA" in night.play(f"M1: LOAD {ADA} DEP H2 ETA 35", 1, "M1: ARR")
    night.play(1, *steps)
    assert night.where(ADA) == "on M1 for H2"
    night.play(5, "M1: OOS")
    assert night.alerts() == {"broken_down": [ADA]}


def test_an_eta_after_any_other_arrival_is_a_doubt_and_its_advice_works(night):
    reply = night.play(f"M1: LOAD {ADA} DEP H2", 8, "M1: ARR", 1, "M1: ETA 30")
    assert "text DEP ETA 30" in reply
    assert night.alerts() == {"other_door": [ADA]}
    night.play("M1: DEP ETA 30")
    assert night.where(ADA) == "on M1 for H2"


@pytest.mark.parametrize("then", [[], ["M1: FREE"]])
def test_arriving_nowhere_is_an_alert_at_once(night, then):
    night.play(f"M1: LOAD {ADA} DEP", 20, "M1: ARR", *then)
    assert night.alerts() == {"unconfirmed": [ADA]}


def test_the_last_receiver_may_have_a_vehicle_that_was_turned_away_from_it(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, f"H2: ARR {BO}", "M1: FREE", 50)
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 15", 2, "M1: DIVERT H3", 18)
    assert "Command is alerted" in night.play("H2: ARR M1")
    assert night.alerts()["two_courses"] == [ADA]


def test_undo_by_text_asks_twice_when_the_crew_has_since_used_the_app(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", 1)
    night.drill.crew().does("vehicle.free", vehicle="M1")
    assert night.play("M1: UNDO").startswith("NOT DONE Your last report came from the app")
    assert f"CHECK {BO}: no arrival now stands" in night.play("M1: UNDO")


def test_an_eta_given_while_broken_down_sets_the_clock_once_it_is_mended(night):
    night.play(f"M1: LOAD {ADA} DEP H2", 2, "M1: OOS", 30, "M1: ETA 15", 26, "M1: FREE")
    assert night.alerts() == {"overdue": [ADA]}


def test_an_eta_after_a_stray_staged_still_says_who_cannot_be_there_yet(night):
    night.play(f"M1: LOAD {ADA} DEP H2", 11, "M1: STAGED", 8, "M1: ETA 40", 10, f"H2: ARR {ADA}", 4)
    assert night.alerts() == {"crew_silent": [ADA]}


def test_a_rescuer_is_not_sent_to_the_door_where_the_patient_was_left(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", 10, "M1: OOS", 20, f"B1: LOAD {BO}")
    assert night.where(BO) == "on B1 for None"


def test_a_wild_count_does_not_quietly_find_a_bed(night):
    night.play("H2: BEDS ICU 0", f"M1: LOAD {EVE} DEP H2 ETA 20", 1)
    night.drill.receiver().does("figures.report", site="H2", form="beds", values={"icu": 100})
    assert night.drill.receiver().sees("alert").popitem()[1]["urgent"]
    assert "wild_count" in night.alerts()
    night.play(1, "H2: BEDS ICU 1")
    assert "wild_count" not in night.alerts()


def test_command_hears_of_a_ventilated_patient_on_the_floor(night):
    night.play(*ICU_CONFIRMED, f"H2: ARR {EVE} FLOOR")
    assert night.alerts() == {"no_bed": [EVE]}
    night.play(f"H2: ARR {EVE} ICU")
    assert night.alerts() == {}


@pytest.mark.parametrize("words", ["MISSING M1", "REFUSE M1", "ARR M1 1 patient", "M1 was empty"])
def test_words_about_a_vehicle_just_confirmed_doubt_its_riders(night, words):
    night.play(f"M1: LOAD {BO} {CY} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", 2)
    assert "STILL" in night.play(f"H2: {words}")
    assert night.alerts()["questioned"] == [BO, CY]


def test_confirming_the_dead_again_says_that_the_death_stands(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, f"H2: ARR {BO}", f"H2: DIED {BO}", "H2: Y", 1)
    assert "STILL recorded as dead" in night.play(f"H2: ARR {BO}")
    assert night.alerts()["disputed"] == [BO]


def test_the_bay_hears_that_there_is_no_bed(night):
    night.play("H2: BEDS ICU 0", f"M1: LOAD {EVE} DEP H2 ETA 20")
    assert night.alerts(night.drill.loading)["no_bed"] == [EVE]


def test_going_back_to_a_receiver_that_refused_them_is_a_warning(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, f"H2: REFUSE {BO}", "M1: DIVERT H1 ETA 20", 20)
    night.play("M1: ARR", f"H1: ARR {BO}", "M1: FREE", 5)
    assert "who refused" in night.play(f"B1: LOAD {BO} DEP H2 ETA 20")
    assert night.alerts()["cannot_receive"] == [BO]


@pytest.mark.parametrize("words", ["DIVERT Mercy General ETA 10", "DIVERT H33", "ARR H33"])
def test_a_place_that_could_not_be_read_doubts_the_old_one(night, words):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 15, f"M1: {words}")
    assert night.alerts() == {"two_courses": [BO]}
    night.play("M1: DIVERT H3")
    assert "two_courses" not in night.alerts()


@pytest.mark.parametrize("category", ["peds", "ob", "psych", "isolation"])
def test_a_special_bed_that_was_never_counted_is_not_assumed(night, category):
    night.command.does("patient.edit", tag=BO, details={"category": category})
    night.play("H2: BEDS MS 9", f"M1: LOAD {BO} DEP H2 ETA 20")
    assert night.alerts() == {"no_bed": [BO]}


def test_a_late_tag_does_not_explain_an_empty_trip_to_another_receiver(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", 28, "M1: DEP H3 ETA 20", 20)
    night.play("M1: ARR", f"H2: ARR {BO}", 5, "H3: ARR M1", "M1: FREE")
    assert night.alerts()["contradicted"] == [BO]


@pytest.mark.parametrize(("where", "alerts"), [("", {"which_door": [BO]}), (" H3", {})])
def test_a_late_delivery_does_not_vouch_for_a_stop_that_was_never_reported(night, where, alerts):
    night.mean(H2=ADA, H3=BO)
    night.play(f"M1: LOAD {ADA} {BO} DEP H2", 20, "M1: ARR", f"H2: ARR {ADA}", 3, "M1: FREE")
    reply = night.play(1, f"M1: ARR {BO}{where}")
    assert (night.alerts(), "may be at H2" in reply) == (alerts, bool(alerts))
    night.play(f"H3: ARR {BO}")
    assert night.alerts() == ({"one_word": [BO]} if alerts else {})


def test_the_expected_receiver_puts_a_crews_mistyped_arrival_in_doubt(night):
    assert "you were bound for H2" in night.play(f"M1: LOAD {BO} DEP H2", 20, "M1: ARR H3")
    assert f"CHECK {BO}: recorded at H3, but may be at H2" in night.play("M1: FREE", "H2: ARR M1")
    assert night.line(BO, "Status") == ("Arrived, not confirmed (in doubt)",)


@pytest.mark.parametrize(("after", "alerts"), [(22, {"crew_silent": [BO]}), (26, {})])
def test_a_vehicle_confirmed_ahead_of_its_eta_needs_its_crews_word(night, after, alerts):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 30", after, "H2: ARR M1", 4)
    assert night.alerts() == alerts
    night.play("M1: ARR")
    assert night.alerts() == {}


def test_a_receiver_that_has_refused_one_rider_means_this_trip(night):
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 40", 1, f"H2: REFUSE {ADA}", "H2: ARR M1")
    assert (night.where(BO), night.alerts()["early"]) == ("confirmed at H2", [BO])


@pytest.mark.parametrize(("says", "alerts"), [("H1", {"two_places": [BO]}), ("M1", {})])
def test_only_the_crew_can_vouch_that_someone_lost_is_not_aboard(night, says, alerts):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 40", 8)
    if says == "M1":
        night.play(f"M1: MISSING {BO}")
    else:
        night.drill.unit.does("patient.move", tag=BO, site="H1", to="unaccounted")
    night.drill.unit.does("patient.move", tag=BO, site="H1", to="loading")
    assert night.alerts() == alerts


@pytest.mark.parametrize(("since", "doubted"), [(1, True), (12, False)])
def test_a_vehicle_cannot_be_at_the_bay_just_after_reaching_a_receiver(night, since, doubted):
    night.play(f"M1: LOAD {ADA} DEP H2", 20, "M1: ARR", since, f"H1: LOAD M1 {BO}")
    assert night.alerts().get("wrong_vehicle") == ([BO] if doubted else None)


def test_undoing_the_bays_load_questions_the_crews(night):
    load = night.drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1")
    night.play(f"M1: LOAD {BO}")
    night.drill.loading.does("undo", target=load)
    night.play("M1: DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1")
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)


def test_someone_left_at_an_unnamed_door_is_not_taken_for_the_next_receivers(night):
    night.play(f"M1: LOAD {ADA} {BO}", 25, "M1: ARR", f"M1: UNLOAD {ADA}", 20, "M1: ARR")
    night.play("H2: ARR M1")
    assert night.line(ADA, "Status") == ("Arrived (in doubt)",)


@pytest.mark.parametrize(("since", "alerts"), [(1, {"which_door": [BO]}), (15, {})])
def test_a_bare_arrival_just_after_an_order_to_divert_may_be_at_either(night, since, alerts):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 19)
    night.command.does("vehicle.divert", vehicle="M1", destination="H3")
    reply = night.play(since, "M1: ARR")
    assert (night.alerts(), "may be at H2" in reply) == (alerts, bool(alerts))


def test_a_crews_word_on_the_death_of_someone_it_never_loaded_is_doubted(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 5, f"M1: DIED {ADA}")
    assert f"CHECK {ADA}" in night.play("M1: Y")
    assert night.line(ADA, "Status") == ("Deceased (in doubt)",)


def test_a_late_load_is_not_confirmed_by_a_reply_that_named_only_others(night):
    then = night.drill.clock().isoformat()
    night.play(1, f"H1: LOAD M1 {ADA} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", 5)
    night.drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1", at=then)
    assert (night.where(BO), night.alerts()) == ("confirmed at H2", {"assumed": [BO]})


@pytest.mark.parametrize(("there", "back", "doubted"), [(1, 1, True), (25, 12, False)])
def test_a_round_trip_that_is_too_quick_delivers_nobody_for_sure(night, there, back, doubted):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 25", there, "M1: ARR", back, "H1: STAGED M1")
    assert night.alerts() == ({"which_door": [BO]} if doubted else {})


def test_a_load_is_no_slow_text_if_a_fellow_rider_is_still_to_arrive(night):
    night.play(f"H2: ARR {ADA}", 25, f"M1: LOAD {ADA} {BO}", 4, "M1: DEP H2 ETA 25", 2)
    assert night.alerts() == {"reloaded": [ADA]}


@pytest.mark.parametrize(
    "steps", [["M1: ARR", "M1: FREE", f"H3: ARR {ADA}"], [f"H3: ARR {ADA}", "M1: ARR"]]
)
def test_one_rider_at_another_facility_puts_the_rest_in_doubt(night, steps):
    night.play(f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 20, *steps)
    assert night.alerts()["which_door"] == [BO]


@pytest.mark.parametrize("crew_first", [True, False])
def test_diverts_that_cross_are_doubted_until_the_crew_says_again(night, crew_first):
    night.command.does("facility.add", code="H4", details={"name": "Fourth Fiction"})
    night.play(f"M1: LOAD {BO} DEP H2 ETA 40", 6, *["M1: DIVERT H3", 1] * crew_first)
    night.command.does("vehicle.divert", vehicle="M1", destination="H4")
    night.play(*[1, "M1: DIVERT H3"] * (not crew_first))
    assert night.alerts()["two_courses"] == [BO]
    night.play(1, f"M1: DIVERT {'H4' if crew_first else 'H3'}")
    assert "two_courses" not in night.alerts()


def test_a_long_gap_between_loads_may_hide_a_trip(night):
    night.play(f"H1: LOAD M1 {ADA}", 25, f"H1: LOAD M1 {BO}")
    assert night.alerts() == {"carried_on": [ADA]}
