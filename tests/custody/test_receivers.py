"""Free beds, and vehicles bound where nobody can take their riders."""

import csv
import io

import pytest

from tests.cast import ADA, BO, EVE


def texts(night, place):
    return [each["body"] for each in night.command.get("outbox") if each["place"] == place]


@pytest.mark.parametrize("reserved", [True, False])
def test_a_bed_is_held_until_the_receiver_confirms(night, reserved):
    night.play("H2: BEDS ICU 1")
    if reserved:
        night.command.does("transfer.open", site="H1", to="H2", beds={"icu": 1}, patients=[EVE])
    night.play(f"M1: LOAD {EVE} DEP H2", 20, "M1: ARR", 1, "H2: BEDS ICU 1")
    assert night.free() == {"icu": 0}
    night.play(1, "H2: ARR M1")
    assert night.free() == {"icu": 0}
    assert (
        night.command.tries("transfer.open", site="H1", to="H2", beds={"icu": 1}).status_code == 409
    )


def test_a_count_made_after_an_early_confirmation_does_not_free_the_bed(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 50", 1, "H2: ARR M1", 9, "H2: BEDS MS 1", 40, "M1: ARR")
    assert night.free() == {"medsurg": 0}


@pytest.mark.parametrize(
    ("count", "free"),
    [
        ("NURSING 2", {"nursing": 0}),
        ("MS 1 NURSING 2", {"medsurg": 0, "nursing": 1}),
        ("ICU 2 MS 3", {"icu": 2, "medsurg": 1}),
    ],
)
def test_patients_take_the_beds_that_there_are(night, count, free):
    night.play(f"H2: BEDS {count}", 1, f"M1: LOAD {ADA} {BO} DEP H2")
    assert night.free() == free
    night.play(20, "H2: ARR M1")
    assert night.free() == free


def test_a_bed_stays_taken_while_reports_on_its_patient_disagree(night):
    night.play("H2: BEDS MS 1", 1, f"M1: LOAD {BO} DEP H2", 20, "H2: ARR M1", f"H3: ARR {BO}")
    assert (night.free(), night.alerts()) == ({"medsurg": 0}, {"two_places": [BO]})


def test_leaving_for_a_full_facility_warns_until_it_has_room(night):
    reply = night.play("H2: BEDS MS 1", f"M1: LOAD {ADA} {BO} DEP H2")
    assert f"CHECK Sample Medical has reported no free bed for {BO} on M1." in reply
    assert night.alerts() == {"no_bed": [BO]}
    night.play(1, "H2: BEDS MS 0")
    assert night.alerts() == {"no_bed": [ADA, BO]}
    night.play(1, "H2: BEDS MS 2")
    assert night.alerts() == {}


def test_a_facility_that_closes_with_a_vehicle_on_the_way_is_told_to_its_crew(night):
    night.drill.gurney.media.add("sms")
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 30", 5)
    night.command.does("facility.edit", code="H2", details={"open": False})
    assert night.alerts() == night.alerts(night.drill.crew()) == {"cannot_receive": [ADA]}
    assert any("which is closed" in text for text in texts(night, "M1"))
    assert "which is closed" in night.play(f"B1: LOAD {BO} DEP H2")


def test_leaving_for_a_facility_where_nobody_has_joined_warns_until_someone_does(night):
    night.command.does("facility.add", code="H4", details={"name": "Quiet Home"})
    assert "nobody has been told" in night.play(f"M1: LOAD {ADA} DEP H4")
    assert night.alerts() == {"not_enrolled": [ADA]}
    night.drill.receiver("H4")
    night.play(2)
    assert night.alerts() == {}


def test_the_first_receiver_of_a_diverted_trip_is_told_for_a_while(night):
    first = night.drill.receiver()
    night.play(f"M1: LOAD {ADA} DEP H2", 5, "M1: DIVERT H3", 20, "H3: ARR M1", "M1: FREE")
    assert first.alert()["text"] == f"M1 is no longer bringing {ADA} to Sample Medical."
    assert night.alerts() == {}
    night.play(101)
    assert first.alerts() == []


def test_leaving_patients_at_a_closed_facility_does_not_end_the_alert(night):
    night.play("H2: BEDS MS 3", f"M1: LOAD {ADA} DEP H2")
    night.command.does("facility.edit", code="H2", details={"open": False})
    for words in ("ETA 5", "ARR", "FREE"):
        assert "which is closed" in night.play(f"M1: {words}")
        assert night.alerts() == {"cannot_receive": [ADA]}
    table = night.command.request("GET", "exports/beds.csv").data.decode("utf-8-sig")
    (line,) = csv.DictReader(io.StringIO(table))
    assert (line["Reported"], line["Available"]) == ("3", "0")


def test_a_closed_facility_has_no_free_bed_until_it_reopens(night):
    night.play("H2: BEDS MS 3")
    night.command.does("facility.edit", code="H2", details={"open": False})
    assert night.free() == {"medsurg": 0}
    night.command.does("facility.edit", code="H2", details={"open": True})
    assert night.free() == {"medsurg": 3}


@pytest.mark.parametrize("words", ["CLOSED", "we are closed no more patients"])
def test_a_receiver_that_says_it_is_closed_reaches_command(night, words):
    assert night.play(f"H2: {words}").startswith("NOT DONE You are STILL listed as open.")
    assert night.command.alert()["text"].endswith(words)


def test_a_new_transfer_does_not_absorb_someone_who_had_already_left(night):
    night.play("H2: BEDS ICU 2", f"M1: LOAD {EVE} DEP H2 ETA 30", 10)
    night.command.does("transfer.open", site="H1", to="H2", beds={"icu": 1})
    assert night.free() == {"icu": 0}
    assert night.command.sees("transfer")["1"]["progress"]["stage"] == "reserved"


def test_a_move_to_intensive_care_after_a_count_takes_a_bed(night):
    night.play(f"M1: LOAD {BO} DEP H2", 20, f"H2: ARR {BO}", 5, "H2: BEDS ICU 1 MS 3", 10)
    night.play(f"H2: ARR {BO} ICU")
    assert night.free() == {"icu": 0, "medsurg": 3}


def test_a_patient_who_is_confirmed_after_a_discharge_is_back_in_a_bed_and_in_doubt(night):
    night.play(f"M1: LOAD {EVE} DEP H2", 20, f"H2: ARR {EVE}", 5, f"H2: DISCHARGED {EVE}", 5)
    reply = night.play("H2: BEDS ICU 1", 1, f"H2: ARR {EVE} ICU")
    assert f"CHECK {EVE}: also reported discharged" in reply
    assert (night.where(EVE), night.free()) == ("confirmed at H2", {"icu": 0})
    assert night.alerts() == {"two_places": [EVE]}


def test_a_second_report_of_a_discharge_is_no_readmission(night):
    night.play(f"M1: LOAD {BO} DEP H2", 20, f"H2: ARR {BO}", *[f"H2: DISCHARGED {BO}"] * 2)
    assert (night.where(BO), night.alerts()) == ("discharged", {})


def test_a_patient_takes_their_bed_when_they_leave_the_er(night):
    night.play(f"M1: LOAD {EVE} DEP H2", 20, f"H2: ARR {EVE} ER", 5, "H2: BEDS ICU 1", 5)
    night.play(f"H2: ARR {EVE} ICU")
    assert night.free() == {"icu": 0}


@pytest.mark.parametrize("declined_first", [True, False])
def test_a_patient_on_the_way_to_a_facility_that_declined_them_is_an_alert(night, declined_first):
    night.drill.gurney.media.add("sms")
    night.play("H2: BEDS ICU 2")
    night.command.does("transfer.open", site="H1", to="H2", beds={"icu": 1}, patients=[EVE])
    steps = ["H2: DECLINE 1", 1, f"M1: LOAD {EVE} DEP H2 ETA 40"]
    assert night.play(*(steps if declined_first else steps[::-1])).startswith("OK")
    assert night.alerts(night.drill.crew())["declined"] == [EVE]
    assert any(f"Sample Medical has declined {EVE}" in text for text in texts(night, "M1"))
    night.play("M1: DIVERT H3")
    assert "declined" not in night.alerts()


def test_a_new_transfer_for_a_declined_patient_ends_the_alert(night):
    night.play("H2: BEDS ICU 2")
    for _ in range(2):
        night.command.does("transfer.open", site="H1", to="H2", beds={"icu": 1}, patients=[EVE])
        night.play("H2: DECLINE 1", 1)
    night.play(f"M1: LOAD {EVE} DEP H2 ETA 40")
    assert "declined" not in night.alerts()


def test_closing_a_receiver_raises_an_alert_on_each_transfer_that_has_yet_to_leave(night):
    night.play("H2: BEDS ICU 2")
    night.command.does("transfer.open", site="H1", to="H2", beds={"icu": 1}, patients=[EVE])
    night.command.does("facility.edit", code="H2", details={"open": False})
    text = "Transfer 1 to Sample Medical still stands, though it has closed."
    assert night.command.alert()["text"] == text


def test_a_receiver_is_told_when_a_riders_needs_change_on_the_way(night):
    night.drill.gurney.media.add("sms")
    night.play(f"M1: LOAD {BO} DEP H2 ETA 40", 5)
    night.command.does("patient.edit", tag=BO, details={"tal": "1v", "care": "cct"})
    assert any(f"{BO} ventilator CCT" in text for text in texts(night, "H2"))


def test_asking_where_a_stranded_patient_is_tells_of_the_breakdown(night):
    reply = night.play(f"M1: LOAD {BO} DEP H2", 5, "M1: OOS", f"H1: WHERE {BO}")
    assert "but it is out of service" in reply


def test_a_receiver_is_texted_when_a_crew_says_it_has_collected_their_patient(night):
    night.drill.gurney.media.add("sms")
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", 30, f"B1: LOAD {BO}")
    assert any(f"B1 reports collecting {BO}." in body for body in texts(night, "H2"))


@pytest.mark.parametrize(("tag", "first"), [(BO, "ICU"), (EVE, "ICU"), (EVE, "")])
def test_moving_to_the_floor_after_a_count_takes_a_bed_there(night, tag, first):
    night.play(f"M1: LOAD {tag} DEP H2", 20, "M1: ARR", f"H2: ARR {tag} {first}", 5)
    night.play("H2: BEDS ICU 0 MS 1", 5, f"H2: ARR {tag} FLOOR")
    assert night.free() == {"icu": 0, "medsurg": 0}


def test_intensive_care_is_not_assumed_of_a_receiver_that_reported_only_other_beds(night):
    reply = night.play("H2: BEDS MS 9", f"M1: LOAD {EVE} DEP H2")
    assert f"has reported no free bed for {EVE}" in reply


def test_an_intensive_care_bed_stays_held_for_someone_in_the_er(night):
    night.play(f"M1: LOAD {EVE} DEP H2", 20, "M1: ARR", f"H2: ARR {EVE} ER", 30)
    assert f"A bed is held for {EVE}, in your ER." in night.play("H2: BEDS ICU 1")
    assert night.free() == {"icu": 0}
    night.play(5, f"H2: ARR {EVE} ICU", 5, "H2: BEDS ICU 1")
    assert night.free() == {"icu": 1}


def test_late_word_of_an_unconfirmed_trip_does_not_vouch_for_the_next(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 20, "M1: ARR", "M1: FREE", 30)
    assert f"CHECK {ADA}: brought to you, and NOT confirmed." in night.play("H2: STATUS")
    reply = night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 16, "H2: ARR M1")
    assert f"CHECK {BO}: M1 has not reported arriving." in reply
    assert f"CHECK {ADA}: brought earlier, and NOT confirmed." in reply
    night.play(f"H2: ARR {ADA}", 4)
    assert night.alerts() == {"crew_silent": [BO]}
    night.play("M1: ARR")
    assert night.alerts() == {}


ICU_AT_THE_DOOR = (f"M1: LOAD {EVE} DEP H2 ETA 20", 20, "M1: ARR")


def test_an_admission_to_the_icu_after_a_count_takes_the_bed_and_asks_for_another(night):
    night.play(*ICU_AT_THE_DOOR, f"H2: ARR {EVE}", 2, "H2: BEDS ICU 1", 5, f"H2: ARR {EVE} ICU")
    assert (night.free(), night.alerts()) == ({"icu": 0}, {"recount": []})
    night.play(1, "H2: BEDS ICU 1")
    assert (night.free(), night.alerts()) == ({"icu": 1}, {})


@pytest.mark.parametrize("where", ["ER", ""])
@pytest.mark.parametrize("news", [f"ARR {EVE} ICU", "BEDS ICU 1"])
def test_having_no_icu_bed_is_still_an_alert_once_the_patient_is_inside(night, where, news):
    night.play(*ICU_AT_THE_DOOR, "H2: BEDS ICU 0 MS 4", 1, f"H2: ARR {EVE} {where}")
    assert night.alerts() == {"no_bed": [EVE]}
    night.play(1, f"H2: {news}")
    found_for_them = (where, news) == ("", "BEDS ICU 1")  # and not free for anyone else
    assert night.alerts() == ({"unlocated": [EVE]} if found_for_them else {})


def test_an_isolation_bed_is_held_for_someone_in_the_er(night):
    night.command.does("patient.edit", tag=ADA, details={"category": "isolation"})
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 20, f"H2: ARR {ADA} ER", 1, "H2: BEDS ISO 1")
    assert night.free() == {"isolation": 0}


def test_a_colleagues_confirmation_does_not_cancel_a_refusal_unseen(night):
    night.play(*ICU_AT_THE_DOOR, f"H2: REFUSE {EVE}", 1)
    night.drill.receiver().does("patient.confirm", tag=EVE, site="H2")
    assert night.alerts() == {"overruled": [EVE]}
    night.play(1, f"H2: ARR {EVE}")
    assert night.alerts() == {}


def test_whoever_refused_a_patient_may_change_their_mind(night):
    night.play(*ICU_AT_THE_DOOR, f"H2: REFUSE {EVE}", 5, f"H2: ARR {EVE}")
    assert (night.where(EVE), night.alerts()) == ("confirmed at H2", {})


@pytest.mark.parametrize(
    ("trip", "who", "doubted"),
    [
        (["M1: DEP H2 ETA 40", 5], "H2", True),
        (["M1: DEP H2 ETA 40", 40], "H2", False),
        (["M1: DEP H2 ETA 40", 5], "M1", False),
        (["M1: DEP H2 ETA 40", 40, f"H2: ARR {ADA}", 90], "M1", True),
    ],
)
def test_a_death_is_in_doubt_if_whoever_reports_it_cannot_see_the_patient(
    night, trip, who, doubted
):
    night.play(f"M1: LOAD {ADA}", *trip, f"{who}: DIED {ADA}", f"{who}: Y")
    assert night.line(ADA, "Status") == ("Deceased (in doubt)" if doubted else "Deceased",)


@pytest.mark.parametrize("count", [[], ["H2: BEDS NURSING 6"]])
def test_an_icu_patient_bound_for_a_nursing_home_is_an_alert(night, count):
    night.command.does("facility.edit", code="H2", details={"kind": "nursing_home"})
    assert "which has no ICU" in night.play(*count, f"M1: LOAD {EVE} DEP H2 ETA 20")
    night.play(20, "M1: ARR", f"H2: ARR {EVE}")
    assert night.alerts() == {"no_bed": [EVE]}


@pytest.mark.parametrize(
    ("tag", "words", "kind"),
    [
        (ADA, "DISCHARGED {} to H3", "sent_on"),
        (ADA, "DISCHARGED {} to ER 911", "sent_on"),
        (ADA, "DISCHARGED {} home with her son", None),
        (ADA, "DISCHARGED {} by ambulance", "sent_on"),
        (ADA, "LOAD B1 {} DEP H3", "questioned"),
        (EVE, "DISCHARGED {}", "too_ill"),
        (ADA, "{} sent to H3 by ambulance", "questioned"),
    ],
)
def test_someone_whom_a_receiver_sends_on_is_not_lost_sight_of(night, tag, words, kind):
    night.play(f"M1: LOAD {tag} DEP H2 ETA 20", 20, f"H2: ARR {tag}", 40)
    assert ("CHECK" in night.play("H2: " + words.format(tag))) == bool(kind)
    assert night.alerts() == ({kind: [tag]} if kind else {})


@pytest.mark.parametrize("report", [[f"H2: DISCHARGED {ADA}"], [f"H2: DIED {ADA}", "H2: Y"]])
def test_undoing_an_outcome_that_was_sent_twice_says_that_it_stands(night, report):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 20, f"H2: ARR {ADA}", 40, *report, 1, *report, 1)
    assert "STILL stands" in night.play("H2: UNDO")
    assert "STILL stands" not in night.play(1, "H2: UNDO")


def test_an_admission_to_the_floor_after_a_count_takes_the_bed_too(night):
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", 20, "H2: ARR M1", 2, "H2: BEDS MS 1", 5)
    night.play(f"H2: ARR {ADA} FLOOR")
    assert (night.free(), night.alerts()) == ({"medsurg": 0}, {"recount": []})


def test_a_hospital_with_no_icu_cannot_settle_it_by_confirming(night):
    night.play("H2: BEDS MS 4", *ICU_AT_THE_DOOR, f"H2: ARR {EVE}")
    assert night.alerts() == {"no_bed": [EVE]}


@pytest.mark.parametrize(("before", "alerts"), [(0, {"no_bed": [EVE]}), (1, {})])
def test_a_count_of_none_places_a_patient_only_if_there_was_a_bed(night, before, alerts):
    night.play(f"H2: BEDS ICU {before}", *ICU_AT_THE_DOOR, f"H2: ARR {EVE}", 5, "H2: BEDS ICU 0")
    assert night.alerts() == alerts


def test_a_count_asks_whether_an_icu_patient_has_their_bed_yet(night):
    assert f"text ARR {EVE} ER" in night.play(*ICU_AT_THE_DOOR, f"H2: ARR {EVE}", "H2: BEDS ICU 1")


@pytest.mark.parametrize(
    ("bad", "kind", "good"),
    [
        ({"ed_status": "Closed"}, "cannot_receive", {"ed_status": "Open"}),
        ({"ventilators": 0}, "no_bed", {"ventilators": 1}),
    ],
)
def test_a_closed_ed_or_no_ventilator_warns_those_on_the_way(night, bad, kind, good):
    night.play(f"M1: LOAD {EVE} DEP H2 ETA 50", 5)
    night.drill.receiver().does("figures.report", site="H2", form="beds", values=bad)
    assert night.alerts(night.drill.crew())[kind] == [EVE]
    night.drill.receiver().does("figures.report", site="H2", form="beds", values=good)
    assert kind not in night.alerts()


def test_naming_the_vehicle_does_not_move_someone_placed_by_tag(night):
    night.play(f"M1: LOAD {EVE} {BO} DEP H2 ETA 20", 20, f"H2: ARR {EVE} ER", f"H2: ARR {BO}")
    night.play("H2: ARR M1 FLOOR")
    assert night.line(EVE, "Admit Location") == ("ER",)


def test_having_no_isolation_bed_is_still_an_alert_in_the_er(night):
    night.command.does("patient.edit", tag=ADA, details={"category": "isolation"})
    night.play("H2: BEDS ISO 0 MS 3", f"M1: LOAD {ADA} DEP H2 ETA 20", 20, f"H2: ARR {ADA} ER")
    assert night.alerts() == {"no_bed": [ADA]}


def test_each_ventilated_patient_takes_a_ventilator(night):
    night.command.does("patient.edit", tag=ADA, details={"tal": "1v"})
    night.command.does("vehicle.edit", vehicle="M1", details={"kind": "cct"})
    night.play("H2: BEDS ICU 4 MS 4 VENT 1", 1, f"M1: LOAD {EVE} DEP H2 ETA 20", 1)
    assert night.alerts() == {}
    night.command.does("patient.load", tag=ADA, vehicle="M2", site="H1")
    night.command.does("vehicle.depart", vehicle="M2", destination="H2", eta_min=20)
    assert night.alerts() == {"no_bed": [ADA]}
    assert "ventilator" not in night.play(20, f"H2: ARR {EVE} ICU")
    assert f"CHECK {ADA}: your count has no ventilator" in night.play(1, f"H2: ARR {ADA} ICU")
    night.play(1, "H2: BEDS VENT 0")
    assert night.alerts() == {"no_bed": [ADA]}
    night.play(1, "H2: BEDS VENT 1")
    assert night.alerts() == {}


@pytest.mark.parametrize(("count", "doubted"), [(1, True), (0, False)])
def test_a_count_that_has_not_fallen_just_after_an_admission_is_doubted(night, count, doubted):
    night.play("H2: BEDS ICU 1", f"M1: LOAD {EVE} DEP H2 ETA 20", 20, f"H2: ARR {EVE} ICU", 1)
    assert ("one was just taken" in night.play(f"H2: BEDS ICU {count}")) == doubted
    assert ("wild_count" in night.alerts()) == doubted
    night.play(1, "H2: BEDS ICU 1")
    assert night.alerts() == {}


def test_a_resolved_lack_of_a_bed_returns_when_the_count_falls_though_it_lacked_one_before(night):
    night.play("H2: BEDS MS 1", f"M1: LOAD {ADA} DEP H2", 1, f"B1: LOAD {BO} DEP H2")
    (key,) = night.command.sees("alert")
    night.command.does("alert.resolve", alert=key)
    night.play(1, "H2: BEDS MS 1")
    assert night.alerts() == {}
    night.play(1, "H2: BEDS MS 0")
    assert night.alerts() == {"no_bed": [ADA, BO]}
