"""Patients who are refused, missing, dead, discharged or driven back."""

import csv
import io

import pytest

from app.gateway.grammar import Names, parse
from tests.cast import ADA, BO, CY, EVE, STRAY

ON_THE_ROAD = (f"M1: LOAD {ADA} {BO} DEP H2 ETA 20", 5)
AT_THE_DOOR = (*ON_THE_ROAD, 15, "M1: ARR")
DELIVERED = (*AT_THE_DOOR, "H2: ARR M1")


def texts(drill, place):
    sent = drill.command.get("outbox")
    return [each["body"] for each in sent if each["place"] == place]


def he403(night):
    text = night.command.request("GET", "exports/he403.csv").data.decode("utf-8-sig")
    return [(r["Tag"], r["Vehicle"], r["Destination"]) for r in csv.DictReader(io.StringIO(text))]


def test_a_patient_who_is_driven_back_is_never_counted_as_evacuated(night):
    reply = night.play(*DELIVERED, 10, f"M1: LOAD {ADA} DEP H1")
    assert "which is being emptied" in reply
    assert night.command.patient(ADA)["returning"]
    assert night.line(ADA, "Accepting Hospital or Location") == ("Example General (returning)",)
    night.play(20, "M1: ARR")
    assert night.command.counts() == {"unit": 3, "aboard": 1, "arrived": 1}
    assert night.play(f"H1: ARR {ADA}") == f"OK {ADA} is back at H1, and waiting to leave again."
    assert night.command.counts() == {"unit": 3, "loading": 1, "arrived": 1}
    assert night.alerts(night.drill.loading) == {"returned": [ADA]}
    assert night.line(ADA, "Arrival Confirmed", "Disposition") == ("No", "")
    assert (ADA, "M1", "Example General (came back)") in he403(night)
    night.play(f"M1: LOAD {ADA} DEP H3")
    assert night.alerts() == {}


def test_a_sender_that_has_a_patient_who_is_recorded_elsewhere_is_asked(night):
    assert night.play(*DELIVERED, f"H1: ARR {ADA}").endswith(f"Did you mean ARR {ADA}? Reply Y")
    night.play("H1: Y")
    assert (night.where(ADA), night.alerts()["two_places"]) == ("loading", [ADA])


def test_arriving_at_another_building_that_is_being_emptied_is_pointed_out(night):
    night.play(*DELIVERED)
    night.command.does("facility.edit", code="H2", details={"role": "sending"})
    assert night.alerts() == {"not_evacuated": [ADA, BO]}


@pytest.mark.parametrize("refusal", [f"H2: REFUSE {ADA} {BO}", "H2: REFUSE M1", "M1: REFUSE M1"])
@pytest.mark.parametrize("onward", ["M1: DEP H3 ETA 10", "M1: DIVERT H3 ETA 10"])
def test_patients_who_are_refused_ride_on_and_command_is_told(night, refusal, onward):
    assert night.play(*AT_THE_DOOR, refusal).startswith("OK")
    assert night.alerts(night.drill.crew()) == night.alerts() == {"refused": [ADA, BO]}
    night.play(25, onward)
    assert night.where(ADA) == "on M1 for H3"
    night.play(10, "H3: ARR M1")
    assert (night.where(BO), night.alerts()) == ("confirmed at H3", {})
    assert [stop["site"] for stop in night.command.patient(ADA)["ride"]["stops"]] == ["H2"]


@pytest.mark.parametrize(
    "steps",
    [
        [f"H2: REFUSE {BO}", "H2: ARR M1"],
        ["H2: ARR M1", f"H2: REFUSE {BO} no vent"],
        [f"H2: ARR M1 REFUSE {BO}"],
        [f"H2: ARR {ADA}, REFUSE {BO}", "M1: ARR", "H2: ARR M1"],
    ],
)
def test_one_is_taken_and_one_refused_in_any_order(night, steps):
    night.play(*AT_THE_DOOR, *steps)
    assert (night.where(ADA), night.where(BO)) == ("confirmed at H2", "on M1 for None")


def test_a_receiver_that_relents_confirms_by_tag(night):
    night.play(*AT_THE_DOOR, f"H2: REFUSE {BO}", "H2: ARR M1", f"H2: ARR {BO}")
    assert (night.where(BO), night.alerts()) == ("confirmed at H2", {})


def test_a_refusal_after_the_crew_has_gone_leaves_the_patient_at_the_door(night):
    night.play(*AT_THE_DOOR, "M1: FREE", f"H2: REFUSE {BO}", "H2: ARR M1")
    assert (night.where(BO), night.alerts()) == ("reported at H2", {"refused": [BO]})


@pytest.mark.parametrize(
    "steps",
    [
        [f"H2: MISSING {BO}", "H2: ARR M1"],
        ["H2: ARR M1", f"H2: MISSING {BO}"],
        [f"H2: ARR M1 MISSING {BO}"],
    ],
)
def test_someone_who_was_not_on_the_vehicle_is_not_confirmed_with_it(night, steps):
    night.play(*AT_THE_DOOR, *steps)
    assert (night.where(ADA), night.where(BO)) == ("confirmed at H2", "unaccounted")
    assert night.line(BO, "Arrival Confirmed") == ("No",)
    assert night.alerts() == {"missing": [BO]}


def test_the_last_trip_of_someone_unaccounted_for_stands_and_both_ends_are_asked_to_look(night):
    night.drill.gurney.media.add("sms")
    night.play(*ON_THE_ROAD)
    night.command.does("patient.move", tag=ADA, site="H1", to="unaccounted")
    assert night.line(ADA, "Disposition", "Vehicle", "Accepting Hospital or Location") == (
        "Unaccounted for",
        "M1",
        "Sample Medical",
    )
    assert (ADA, "M1", "Sample Medical (unaccounted for)") in he403(night)
    for post, place in ((night.drill.crew(), "M1"), (night.drill.receiver(), "H2")):
        assert (ADA in post.sees("patient"), night.alerts(post)) == (True, {"missing": [ADA]})
        assert any("Please look" in text for text in texts(night.drill, place))
    night.play("M1: ETA 10", "M1: ARR", "H2: ARR M1")
    assert night.where(ADA) == "unaccounted", "nobody has said that they saw her"
    night.play(f"H2: ARR {ADA}")
    assert (night.where(ADA), night.alerts()) == ("confirmed at H2", {})


@pytest.mark.parametrize(("sender", "before"), [("M1", ON_THE_ROAD), ("H2", DELIVERED)])
def test_a_death_is_asked_back_once_and_alerts_command(night, sender, before):
    assert (
        night.play(*before, f"{sender}: DIED {ADA}") == f"NOT DONE Did you mean DIED {ADA}? Reply Y"
    )
    assert night.where(ADA) != "deceased"
    assert night.play(1, f"{sender}: Y").startswith("OK")
    assert (night.where(ADA), night.alerts()) == ("deceased", {"death": [ADA]})
    assert night.line(ADA, "Vehicle", "Disposition") == ("M1", "Expired")
    assert night.alerts(night.drill.wall) == {}


def test_a_death_that_is_never_confirmed_reaches_command_all_the_same(night, app):
    night.play(*ON_THE_ROAD, f"M1: {ADA} died", 6)
    for _ in range(2):
        app.extensions["exchange"].tidy()
    assert night.alerts() == {"help": [], "questioned": [ADA]}
    assert (night.where(ADA), night.line(ADA, "Status")) == ("on M1 for H2", ("Aboard (in doubt)",))


def test_admitting_someone_recorded_as_dead_is_checked(night):
    reply = night.play(*AT_THE_DOOR, f"M1: DIED {ADA}", "M1: Y", 1, f"H2: ARR {ADA} ICU")
    assert f"CHECK {ADA}: does not fit the record." in reply
    assert night.alerts() == {"death": [ADA], "disputed": [ADA]}


def test_refusing_a_vehicle_whose_loads_have_not_come_in_reaches_command(night):
    assert night.play("H2: REFUSE M1").startswith("PART")
    assert "on M1, who are refused" in night.command.alert()["text"]


def test_a_discharge_at_the_receiver_keeps_the_journey(night):
    assert night.play(*DELIVERED, f"H2: DISCHARGED {ADA} to family") == f"OK {ADA} is discharged."
    columns = ("Disposition", "Accepting Hospital or Location", "Vehicle", "Arrival Confirmed")
    place = "Sample Medical (then: to family)"
    assert night.line(ADA, *columns) == ("Discharged", place, "M1", "Yes")
    assert night.alerts() == {}


def test_a_discharge_on_the_road_is_an_alert(night):
    night.play(*ON_THE_ROAD, f"M1: DISCHARGED {ADA}")
    assert (night.where(ADA), night.alerts()) == ("discharged", {"left_vehicle": [ADA]})


@pytest.mark.parametrize("words", [f"B1: DISCHARGED {ADA}", f"H3: MISSING {ADA}"])
def test_word_of_someone_elses_patient_is_kept_and_flagged(night, words):
    assert "the record has them elsewhere" in night.play(*ON_THE_ROAD, words)
    assert (night.where(ADA), night.alerts()) == ("on M1 for H2", {"disputed": [ADA]})


@pytest.mark.parametrize(
    ("to", "printed"),
    [
        ("holding", "Sample Medical (planned)"),
        ("deceased", ""),
        ("sheltering", ""),
        ("unaccounted", ""),
    ],
)
def test_where_someone_was_meant_to_go_is_never_printed_as_where_they_went(night, to, printed):
    night.mean(H2=CY)
    night.drill.unit.does("patient.move", tag=CY, site="H1", to=to)
    assert night.line(CY, "Accepting Hospital or Location") == (printed,)


@pytest.mark.parametrize(
    "words",
    [
        f"is {ADA} missing?",
        f"not missing {ADA}",
        f"{ADA} missing {BO} arrived",
        f"will discharge {ADA}",
        f"discharged {ADA} tomorrow",
        f"missing {ADA} oops",
        f"{ADA} refused transport",
    ],
)
def test_these_are_no_outcome(words):
    verbs = {each.verb for each in parse(words, Names()).instructions}
    assert verbs.isdisjoint({"REFUSE", "MISSING", "DIED", "DISCHARGED"})


def test_someone_discharged_by_the_receiver_is_not_named_for_another_transfer(night):
    night.play(*DELIVERED, f"H2: DISCHARGED {ADA}")
    onward = {"site": "H2", "to": "H3", "beds": {"medsurg": 1}, "reserve": False}
    refusal = night.command.tries("transfer.open", patients=[ADA], **onward)
    assert refusal.json["message"] == f"{ADA} is discharged, and needs no bed."


@pytest.mark.parametrize(("to", "doubted"), [("discharged", 1), ("sheltering", 1), ("holding", 0)])
def test_someone_lost_on_the_road_is_not_settled_at_the_sender_in_silence(night, to, doubted):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 20, "M1: ARR", f"H2: MISSING {ADA}", 5)
    night.drill.unit.does("patient.move", tag=ADA, site="H1", to=to)
    assert night.alerts() == ({"two_places": [ADA]} if doubted else {})


def test_discharging_a_ventilated_patient_is_an_alert_until_they_are_moved(night):
    for _ in range(2):
        night.drill.loading.does("patient.move", tag=EVE, site="H1", to="discharged")
    assert night.alerts() == {"too_ill": [EVE]}
    assert night.line(EVE, "Status") == ("Discharged (in doubt)",)
    night.drill.unit.does("patient.move", tag=EVE, site="H1", to="holding")
    assert night.alerts() == {}


def test_commands_undo_of_a_load_that_has_left_keeps_the_patient_in_doubt(night):
    load = night.drill.loading.does("patient.load", tag=ADA, vehicle="M1", site="H1")
    night.play(1, "M1: DEP H2 ETA 40", 20)
    night.command.does("undo", target=load)
    assert night.alerts(night.drill.crew())["load_undone"] == [ADA]


@pytest.mark.parametrize(("wait", "alerts"), [(20, {"load_undone": [ADA]}), (None, {})])
def test_taking_someone_off_and_undoing_their_load_is_no_quieter_than_either(night, wait, alerts):
    lead, aboard = night.drill.loading, {"tag": ADA, "vehicle": "M1", "site": "H1"}
    load = lead.does("patient.load", **aboard)
    night.play(f"H1: LOAD M1 {BO}", 1, *(["M1: DEP H2 ETA 40", wait] if wait else []))
    lead.does("patient.unload", **aboard)
    lead.does("undo", target=load)
    assert night.alerts() == alerts


@pytest.mark.parametrize(
    "reason",
    [
        "no beds",
        "beds full",
        "no free bed",
        "not accepting",
        "on divert",
        "cannot accept, ICU full",
    ],
)
@pytest.mark.parametrize("whom", ["M1", f"{ADA} {BO}"])
def test_any_reason_may_follow_a_refusal(night, whom, reason):
    assert night.play(*AT_THE_DOOR, f"H2: REFUSE {whom} {reason}").startswith("OK")
    assert night.alerts() == {"refused": [ADA, BO]}
    assert night.command.patient(ADA)["note"].endswith(reason.split()[-1])


@pytest.mark.parametrize(
    ("words", "verbs"),
    [
        (f"MISSING {ADA} never arrived", ["MISSING"]),
        (f"MISSING {ADA} was not loaded", ["MISSING"]),
        (f"REFUSE {ADA} full DIVERT H3", ["REFUSE", "DIVERT"]),
        (f"REFUSE {ADA} full. FREE", ["REFUSE", "FREE"]),
        (f"REFUSE {ADA} BEDS ICU 0", ["REFUSE", "FIGURES"]),
        (f"REFUSE {ADA} too ill NEED a doctor", ["REFUSE", "NEED"]),
    ],
)
def test_a_verb_in_a_reason_is_a_report_only_when_it_stands_as_one(words, verbs):
    reading = parse(words, Names(facilities={"H3": "Mock Memorial"}))
    assert {each.verb for each in reading.instructions} == {*verbs}


def test_bad_news_that_cannot_be_read_is_a_call_for_help_and_questions_nobody_else(night):
    night.play(*AT_THE_DOOR, f"H2: ARR {ADA}")
    assert "ring you" in night.play("H2: refuse the other one, not for us")
    assert night.alerts() == {"help": []}


def test_undoing_a_crews_divert_leaves_its_course_in_doubt_and_asks_the_crew(night):
    night.drill.gurney.media.add("sms")
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 5)
    divert = night.drill.crew().does("vehicle.divert", vehicle="M1", destination="H3")
    night.command.does("undo", target=divert)
    assert any("going to Mock Memorial. Text DIVERT" in it for it in texts(night.drill, "M1"))
    night.play(15, "M1: ARR")
    assert night.alerts() == {"two_courses": [ADA]}


def test_the_transport_log_says_who_died_on_the_way(night):
    night.play(*ON_THE_ROAD, f"M1: DIED {ADA}", "M1: Y", 15, "M1: ARR", "H2: ARR M1", 5)
    night.play(f"H2: DIED {BO}", "H2: Y", 1)
    lines = {(ADA, "M1", "Sample Medical (died before handover)"), (BO, "M1", "Sample Medical")}
    assert lines <= {*he403(night)}


@pytest.mark.parametrize("arrival", [[], ["M1: ARR"]])
def test_taking_off_someone_who_was_driven_back_keeps_their_journey(night, arrival):
    night.play(*AT_THE_DOOR, f"H2: REFUSE {ADA} {BO}", 5, "M1: DIVERT H1", 20, *arrival)
    night.drill.loading.does("patient.unload", tag=ADA, vehicle="M1", site="H1")
    mine = [place for tag, _, place in he403(night) if tag == ADA]
    assert mine[:2] == ["Sample Medical (refused)", "Example General (came back)"]
    assert (night.where(ADA), night.alerts()["refused"]) == ("loading", [BO])


def test_a_stretch_after_a_stop_has_its_own_time_of_leaving(night):
    night.play(*AT_THE_DOOR, f"H2: REFUSE {ADA} {BO}", 7, "M1: DIVERT H3")
    table = night.command.request("GET", "exports/he403.csv").data.decode("utf-8-sig")
    left = [it["Off Scene"] for it in csv.DictReader(io.StringIO(table)) if it["Tag"] == ADA]
    first, second = (int(it[-5:-3]) * 60 + int(it[-2:]) for it in left)
    assert second - first == 27


def test_a_tag_confirmed_where_it_is_later_registered_was_never_evacuated(night):
    night.play(f"M1: LOAD {STRAY} DEP H1", 20)
    night.command.does("patient.confirm", tag=STRAY, site="H1")
    night.command.does(
        "patient.register", tag=STRAY, site="H1", details={"family_name": "Testcase"}
    )
    assert (night.where(STRAY), night.line(STRAY, "Arrival Confirmed")) == ("loading", ("No",))


def test_undoing_a_crews_breakdown_leaves_an_alert_until_it_is_heard_to_run(night):
    night.play(*ON_THE_ROAD)
    fault = night.drill.crew().does("vehicle.out_of_service", vehicle="M1")
    night.command.does("undo", target=fault)
    assert night.alerts() == {"unmended": [ADA, BO]}
    night.play(15, "M1: ARR")
    assert night.alerts() == {}


def test_commands_own_discharge_of_a_ventilated_patient_is_questioned_too(night):
    night.command.does("patient.move", tag=EVE, site="H1", to="discharged")
    assert night.alerts() == {"too_ill": [EVE]}


@pytest.mark.parametrize(("undone", "alerts"), [(["H2: UNDO"], {"questioned": [ADA]}), ([], {})])
def test_a_tap_made_offline_does_not_restore_what_a_text_took_back(night, undone, alerts):
    tablet = night.drill.receiver()
    night.play(*ON_THE_ROAD, 15)
    tapped = night.drill.gurney.clock().isoformat()
    night.play(1, f"H2: ARR {ADA}", 1, *undone, 1)
    tablet.does("patient.confirm", tag=ADA, site="H2", at=tapped)
    assert night.alerts() == alerts


@pytest.mark.parametrize("outcome", ["missing", "died", "refused"])
def test_bad_news_from_the_app_after_closing_puts_the_forms_in_doubt(night, outcome):
    tablet = night.drill.receiver()
    night.play(*DELIVERED, 1)
    night.command.does("incident.close")
    night.play(1)
    assert tablet.tries("patient.outcome", tag=ADA, outcome=outcome, site="H2").status_code == 409
    assert night.line(ADA, "Status") == ("Arrived (in doubt)",)
    assert night.line(BO, "Status") == ("Arrived",)


@pytest.mark.parametrize("report", ["vehicle.depart", "vehicle.arrive"])
@pytest.mark.parametrize("undone_first", [True, False])
def test_a_load_undone_after_a_departure_that_comes_in_late_is_in_doubt(
    night, report, undone_first
):
    bay, clock = night.drill.loading, night.drill.clock
    load = bay.does("patient.load", tag=ADA, vehicle="M1", site="H1")
    night.play(1)
    before = clock.now
    night.play(1)
    bay.does("undo", target=load)
    night.play(1)
    left = clock.now if undone_first else before
    night.play(1)
    night.drill.crew().does(report, vehicle="M1", destination="H2", at=left)
    assert night.alerts().get("load_undone") == (None if undone_first else [ADA])


@pytest.mark.parametrize("crew", [["M1: ARR"], []])
def test_undoing_a_load_does_not_quietly_erase_its_confirmation_by_vehicle(night, crew):
    load = night.drill.loading.does("patient.load", tag=ADA, vehicle="M1", site="H1")
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, *crew, "H2: ARR M1")
    night.command.does("undo", target=load)
    assert night.alerts()["load_undone"] == [ADA]
    assert night.line(ADA, "Status") == ("On the unit (in doubt)",)
