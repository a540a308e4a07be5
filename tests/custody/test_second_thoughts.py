"""Corrections in plain words, withdrawn questions, stale lists and tags from another incident."""

import pytest

from tests.cast import ADA, BO, CY, SCENARIO, STRAY, Person

ON_THE_ROAD = (f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 5)
AT_THE_DOOR = (*ON_THE_ROAD, 15, "M1: ARR")


@pytest.mark.parametrize(
    ("before", "words", "doubted"),
    [
        (ON_THE_ROAD, f"M1: sorry {CY} not {BO}", [BO]),
        (ON_THE_ROAD, f"M1: correction LOAD {CY}", [ADA, BO]),
        ((*AT_THE_DOOR, f"H2: ARR {ADA}"), f"H2: {ADA} not here wrong tag", [ADA]),
        ((*AT_THE_DOOR, "H2: ARR M1"), "H2: sorry meant B1", [ADA, BO]),
    ],
)
def test_a_correction_that_cannot_be_acted_on_puts_the_report_in_doubt(
    night, before, words, doubted
):
    reply = night.play(*before, words)
    assert reply.startswith("NOT DONE")
    assert f"CHECK {doubted[0]} is STILL" in reply
    assert night.alerts() == {"questioned": doubted}
    assert night.line(doubted[0], "Status")[0].endswith("(in doubt)")
    assert night.play(f"{words[:2]}: UNDO").startswith("OK Undone")
    assert night.alerts() == {}


def test_a_vehicle_arriving_does_not_settle_a_correction(night):
    night.play(*ON_THE_ROAD, f"M1: sorry {CY} not {BO}", 15, "M1: ARR", "H2: ARR M1")
    assert night.alerts() == {"questioned": [BO]}


@pytest.mark.parametrize("words", ["no parking here", f"{ADA} family at the door", "sorry"])
def test_other_remarks_put_nothing_in_doubt(night, words):
    night.play(*ON_THE_ROAD, f"M1: {words}")
    assert night.alerts() == {}


@pytest.mark.parametrize("between", ["NO", "n", f"no {BO}", "wrong tag", "ETA 5"])
def test_any_other_text_withdraws_a_question(night, between):
    reply = night.play(*ON_THE_ROAD, f"M1: DIED {ADA}", f"M1: {between}", "M1: Y")
    assert reply.startswith("NOT DONE No question is waiting")
    assert night.where(ADA) == "on M1 for H2"


@pytest.mark.parametrize("words", [f"ARR {ADA}", "ARR M1"])
def test_undoing_one_of_two_copies_says_that_the_other_stands(night, words):
    assert "STILL stands" in night.play(*AT_THE_DOOR, *[f"H2: {words}"] * 2, "H2: UNDO")
    assert "STILL stands" not in night.play("H2: UNDO")
    assert night.where(ADA) == "reported at H2"


@pytest.mark.parametrize("words", ["FULL", "no beds", "BEDS 0", "We are full."])
def test_being_full_is_asked_back_as_a_count(night, words):
    reply = night.play("H2: BEDS ICU 2 MS 10", f"H2: {words}")
    assert reply == "NOT DONE Did you mean BEDS ICU 0 MS 0? Reply Y"
    night.play(1, "H2: Y")
    assert night.free() == {"icu": 0, "medsurg": 0}


def test_confirming_someone_who_was_never_loaded_is_checked_and_marked(night):
    assert f"CHECK {CY}: was never reported loaded." in night.play(f"H2: ARR {CY}")
    assert night.line(CY, "Status") == ("Arrived (in doubt)",)


def confirm_all(night):
    for tag in (ADA, BO):
        night.drill.receiver().does("patient.confirm", tag=tag, site="H2", vehicle="M1")


@pytest.mark.parametrize("crew_first", [True, False])
def test_confirming_a_whole_list_does_not_find_someone_missing(night, crew_first):
    night.play(*AT_THE_DOOR, *[f"M1: MISSING {BO}"][: int(crew_first)])
    confirm_all(night)
    night.play(*[f"M1: MISSING {BO}"][int(crew_first) :])
    assert (night.where(ADA), night.where(BO)) == ("confirmed at H2", "unaccounted")


def test_a_stale_list_does_not_confirm_someone_who_is_on_another_vehicle(night):
    night.play(*AT_THE_DOOR)
    night.drill.loading.does("patient.load", tag=BO, vehicle="B1", site="H1")
    confirm_all(night)
    assert (night.where(BO), night.command.vehicle("B1")["status"]) == ("on B1 for None", "loading")
    assert night.alerts()["disputed"] == [BO]


def test_both_receivers_hear_that_they_have_confirmed_the_same_patient(night):
    night.play(*AT_THE_DOOR, f"H2: ARR {ADA}", f"H3: ARR {ADA}")
    for code in ("H2", "H3"):
        assert night.alerts(night.drill.receiver(code)) == {"two_places": [ADA]}


def test_a_receiver_hears_that_a_patient_it_confirmed_was_loaded_again(night):
    night.play(*AT_THE_DOOR, "H2: ARR M1")
    night.drill.crew().does("patient.load", tag=ADA, vehicle="M1")
    assert night.alerts(night.drill.receiver()) == {"collected": [ADA]}


def test_the_master_list_shows_a_refusal(night):
    night.play(*AT_THE_DOOR, "M1: FREE", f"H2: REFUSE {BO}")
    assert night.line(BO, "Accepting Hospital or Location") == ("Sample Medical (refused)",)


def another(night, **changes):
    places = [{**each, "phones": []} for each in SCENARIO["facilities"]]
    places[1]["beds"] = {"icu": 11}
    scenario = {"name": "Test fire", "facilities": places, **changes}
    return Person(
        night.command.client, night.command.token, night.command.post("/scenarios", scenario)["id"]
    )


@pytest.mark.parametrize("drill_too", [True, False])
def test_a_tag_reported_in_another_incident_is_told_to_its_own(night, drill_too):
    other = another(night, drill=drill_too)
    for tag in (ADA, STRAY):
        other.does("patient.confirm", tag=tag, site="H3")
    assert (night.where(ADA), night.alerts()["other_incident"]) == ("unit", [ADA])
    assert night.line(ADA, "Status") == ("On the unit (in doubt)",)


def test_a_hospitals_own_count_outranks_a_file_that_is_loaded_later(night):
    night.play("H2: BEDS ICU 0", 2)
    assert another(night).sees("beds")["H2"]["lines"]["icu"]["available"] == 0


def test_confirming_a_whole_list_against_the_crews_refusal_is_disputed_to_the_end(night):
    night.play(*AT_THE_DOOR, f"M1: REFUSE {BO}")
    confirm_all(night)
    assert night.alerts(night.drill.receiver())["disputed"] == [BO]
    night.play("M1: DEP H3", 20, "M1: ARR", "H3: ARR M1")
    assert night.alerts() == {"disputed": [BO]}


def test_a_stale_confirmation_does_not_turn_a_diverted_vehicle_round(night):
    night.play(*ON_THE_ROAD, "M1: DIVERT H3 ETA 20", 1)
    confirm_all(night)
    assert night.play(20, "M1: ARR").startswith("OK M1 arrived at H3")
    assert f"CHECK {ADA} {BO}: already confirmed at H2." in night.play("H3: ARR M1")


def test_a_refusal_is_told_to_whoever_asks_and_to_the_crew(night):
    night.play(*AT_THE_DOOR, f"H2: REFUSE {BO}")
    assert night.play(f"H1: WHERE {BO}") == f"{BO} is refused by H2 Sample Medical, and aboard M1."
    assert f"CHECK {BO}: refused here." in night.play(f"M1: UNLOAD {BO}")


def test_an_undo_says_what_it_took_back_and_which_course_stands(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 5, "M1: DIVERT H3")
    told = "OK Undone: DIVERT M1. M1 is STILL on the road, to H2 Sample Medical."
    assert night.play("M1: UNDO") == told
    assert night.play(f"M1: DIED {ADA}", "M1: Y", "M1: UNDO") == f"OK Undone: DIED {ADA}."


@pytest.mark.parametrize(("departure", "wait"), [("M1: DEP H2", 0), ("H1: M1 DEP H2", 20)])
def test_undoing_a_load_after_the_vehicle_has_left_asks_the_crew(night, departure, wait):
    night.drill.gurney.media.add("sms")
    night.play(f"H1: LOAD M1 {ADA}")
    load = night.drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1")
    night.play(1, departure, wait)
    night.drill.loading.does("undo", target=load)
    assert night.alerts() == night.alerts(night.drill.crew()) == {"load_undone": [BO]}
    assert any(f"text LOAD {BO}." in each["body"] for each in night.command.get("outbox"))
    night.play(f"M1: LOAD {BO}")
    assert night.alerts() == {}


def test_a_text_that_undoes_a_load_after_the_crew_has_left_says_so(night):
    reply = night.play(f"H1: LOAD M1 {BO}", 1, "M1: DEP H2", "H1: UNDO")
    assert f"CHECK {BO}: the vehicle had left." in reply


def test_a_scan_undone_at_the_bay_is_no_sign_however_late_the_undo_comes_in(night):
    load = night.drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1")
    night.play(1)
    then = night.drill.clock.now
    night.play(1, f"M1: LOAD {ADA} DEP H2 ETA 60", 30)
    night.drill.loading.does("undo", target=load, at=then)
    assert night.alerts() == {}


def test_a_wrong_scan_of_someone_who_died_on_the_road_is_flagged_and_can_be_taken_off(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 40", 10, f"M1: DIED {BO}", "M1: Y", 5)
    assert f"CHECK {BO}: also loaded on M1." in night.play(f"H1: LOAD B1 {BO}")
    night.play(f"H1: UNLOAD B1 {BO}")
    assert night.line(BO, "Vehicle", "Status") == ("M1", "Deceased (in doubt)")


def test_back_in_service_with_an_eta_does_not_end_a_trip_whose_breakdown_was_never_heard(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 15, "M1: back in service, eta 20")
    assert (night.where(BO), night.alerts()) == ("on M1 for H2", {})


@pytest.mark.parametrize("verb", ["MISSING", "REFUSE", "DIED"])
def test_bad_news_with_a_mistyped_tag_is_not_forgotten(night, verb):
    slip = BO[:-1] + str((int(BO[-1]) + 1) % 10)
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR")
    reply = night.play(f"H2: {verb} {slip}")
    assert reply.startswith("NOT DONE")
    assert "Command is alerted" in reply
    night.play("H2: ARR M1")
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)
    night.play(f"H2: {verb} {BO}", "H2: Y")
    assert "questioned" not in night.alerts()


def test_bad_news_of_nobody_known_is_a_call_for_help(night):
    night.play("H2: MISSING 777770")
    assert night.alerts() == {"help": []}


def test_a_receiver_is_told_if_another_vehicle_is_the_one_at_its_door(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", f"B1: LOAD {BO} DEP H2 ETA 20", 18, "M1: ARR")
    assert "CHECK M1 is at your door" in night.play("H2: ARR B1")


def last_entry(night, kind):
    return next(it["id"] for it in night.command.get("journal") if it["type"] == kind)


def test_commands_undo_of_the_bays_load_is_doubted_as_soon_as_it_has_left(night):
    night.play(f"H1: LOAD M1 {BO} DEP H2", 1)
    night.command.does("undo", target=last_entry(night, "patient.load"))
    assert night.alerts()["load_undone"] == [BO]


@pytest.mark.parametrize("verb", ["MISSING", "REFUSE"])
def test_undoing_anothers_bad_news_does_not_confirm_the_patient(night, verb):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", f"H2: {verb} {BO}", 1)
    night.command.does("undo", target=last_entry(night, "patient.outcome"))
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)


def test_bad_news_after_closing_leaves_its_patient_in_doubt(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1")
    night.command.does("incident.close")
    assert night.play(5, f"H2: MISSING {BO}").startswith("NOT DONE")
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)


def test_undoing_anothers_word_of_a_death_leaves_the_patient_in_doubt(night):
    night.play(
        f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", f"H2: DIED {BO}", "H2: Y"
    )
    night.command.does("undo", target=last_entry(night, "patient.outcome"))
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)


def test_bad_news_after_closing_is_not_lost_for_a_slip_in_the_tag(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1")
    night.command.does("incident.close")
    night.play(5, f"H2: MISSING {BO[:-1]}{(int(BO[-1]) + 1) % 10}")
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)
