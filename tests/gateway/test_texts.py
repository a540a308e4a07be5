"""Crews and facilities with nothing but a text message, through the signed webhook."""

import pytest

from app.server import create_app
from tests.cast import (
    ADA,
    B1_PHONE,
    BO,
    CY,
    EVE,
    H1_PHONE,
    H2_PHONE,
    H3_PHONE,
    M1_PHONE,
    SCENARIO,
    STRANGER,
    STRAY,
    Drill,
    signed,
    sms_form,
)


def test_a_whole_trip_by_text(drill):
    drill.staging.does("vehicle.stage", vehicle="M2", site="H1")
    story = [
        (M1_PHONE, "staged", "OK M1 staged, number 2 in the ALS queue."),
        (M1_PHONE, f"LOAD {ADA} {BO}", f"OK M1 loaded {ADA} {BO}."),
        (
            M1_PHONE,
            "DEP H2 ETA 25",
            f"OK M1 departed for H2 Sample Medical with {ADA} {BO}, ETA 14:25.",
        ),
        (M1_PHONE, "ETA 14:40", "OK M1 due in 40 min, ETA 14:40."),
        (H2_PHONE, "STATUS", "For H2: M1 with 2, ETA 14:40."),
        (
            M1_PHONE,
            "ARR",
            f"OK M1 arrived at H2 Sample Medical. CHECK that is well before your ETA. "
            f"If not there yet, text a new ETA. Ask the receiver to confirm {ADA} {BO}.",
        ),
        (
            H2_PHONE,
            f"WHERE {ADA}",
            f"{ADA} is at H2 Sample Medical since 14:00, not yet confirmed.",
        ),
        (H2_PHONE, f"ARR {ADA} ICU", f"OK {ADA} confirmed at H2 Sample Medical, ICU."),
        (H2_PHONE, "ARR M1", f"OK M1 arrived. {BO} confirmed at H2 Sample Medical."),
        (M1_PHONE, "FREE", "OK M1 free."),
        (H1_PHONE, "STATUS", "H1: 3 of 5 still to go, 0 aboard, 2 arrived (2 confirmed)."),
    ]
    assert [drill.text(sender, text) for sender, text, _ in story] == [r for *_, r in story]
    assert drill.command.alerts() == []
    assert drill.command.hics255()[ADA]["Admit Location"] == "ICU"
    assert drill.command.patient(BO)["by"]["channel"] == "sms"


def test_a_loading_lead_names_the_vehicle_once(drill):
    assert drill.text(H1_PHONE, f"LOAD {BO}").startswith("NOT DONE Name a known vehicle")
    assert drill.text(H1_PHONE, f"LOAD B1 {BO} DEP H3").startswith(
        f"OK B1 loaded {BO}. B1 departed"
    )
    assert drill.command.patient(BO)["ride"]["destination"] == "H3"


def test_a_failed_check_digit_is_named_and_the_rest_is_recorded(drill):
    reply = drill.text(M1_PHONE, f"LOAD {ADA} 482136")
    assert reply == f"PART 482136 fails its check digit: read the tag again. M1 loaded {ADA}."
    assert drill.text(M1_PHONE, "LOAD 482136").startswith("NOT DONE 482136 fails")


def test_a_load_by_text_warns_and_is_recorded(drill):
    assert drill.text(B1_PHONE, f"LOAD {EVE}") == (
        f"OK B1 loaded {EVE}. CHECK {EVE}: needs a higher level of care."
    )
    assert f"CHECK {STRAY}: not registered" in drill.text(M1_PHONE, f"LOAD {STRAY}")
    assert drill.command.counts()["aboard"] == 2


def test_a_departure_for_an_unknown_code_is_still_a_departure(drill):
    reply = drill.text(M1_PHONE, f"LOAD {ADA} DEP H99")
    assert reply.startswith("PART")
    assert "H99 is not known" in reply
    assert drill.command.alerts() == ["no_destination"]
    assert drill.text(M1_PHONE, "DIVERT H3") == "OK M1 diverted to H3 Mock Memorial."
    assert drill.command.alerts() == []


def test_a_record_number_works_and_is_never_sent_back(drill):
    drill.send_off("M1", ADA)
    assert drill.text(H2_PHONE, "ARR 00770001") == f"OK {ADA} confirmed at H2 Sample Medical."
    assert "00779999" not in drill.text(H2_PHONE, "ARR 00779999")


def test_a_record_number_that_two_patients_share_means_the_one_on_the_way(drill):
    drill.unit.does("patient.edit", tag=BO, details={"mrn": "00770001"})
    assert drill.text(H2_PHONE, "ARR 00770001").startswith("NOT DONE A number fits more than one")
    drill.send_off("M1", BO)
    assert drill.text(H2_PHONE, "ARR 00770001").startswith(f"OK {BO} confirmed")


def test_naming_a_vehicle_and_a_tag_confirms_only_that_patient(drill):
    drill.send_off("M1", ADA, BO)
    drill.text(H2_PHONE, f"ARR M1 {ADA}")
    assert drill.command.counts() == {"unit": 3, "aboard": 1, "arrived": 1}


def test_a_crews_slow_texts_do_not_undo_the_receivers_confirmation(drill):
    drill.text(H2_PHONE, f"ARR {ADA}")
    for text in (f"LOAD {ADA}", "DEP H2", "ARR", "FREE"):
        assert drill.text(M1_PHONE, text).startswith("OK")
    row = drill.command.hics255()[ADA]
    assert (row["Arrival Confirmed"], row["Vehicle"]) == ("Yes", "M1")
    assert drill.command.alerts() == []


def test_the_same_crew_can_take_a_confirmed_patient_on_by_text(drill):
    drill.text(M1_PHONE, f"LOAD {ADA} DEP H2")
    drill.text(H2_PHONE, "ARR M1")
    drill.text(M1_PHONE, f"LOAD {ADA} DEP H3")
    assert drill.command.patient(ADA)["status"] == "aboard"
    assert drill.text(H3_PHONE, "ARR M1").startswith(f"OK M1 arrived. {ADA} confirmed at H3")


def test_free_without_arr_asks_for_it(drill):
    drill.send_off("M1", ADA)
    assert drill.text(M1_PHONE, "FREE") == (
        f"OK M1 free. No arrival for {ADA}: if delivered, text ARR {ADA}. "
        "If still aboard, text UNDO."
    )
    drill.text(M1_PHONE, "ARR")
    assert drill.command.counts() == {"unit": 4, "arrived": 1}


def test_undo_takes_back_the_whole_last_report(drill):
    drill.text(M1_PHONE, f"LOAD {CY}")
    drill.text(M1_PHONE, f"LOAD {ADA} DEP H2")
    assert drill.text(M1_PHONE, "UNDO") == f"OK Undone: LOAD {ADA}. Undone: DEP M1."
    assert [rider["tag"] for rider in drill.command.vehicle("M1")["aboard"]] == [CY]
    assert drill.text(B1_PHONE, "UNDO") == "NOT DONE There is nothing to undo."


def test_need_reaches_command_and_not_the_wall(drill):
    assert drill.text(M1_PHONE, "NEED oxygen at bay 2") == "OK Command has your request."
    assert drill.command.alert()["text"] == "Phone ending 0100 (M1) needs: oxygen at bay 2"
    assert drill.wall.alerts() == []


def test_twilio_delivering_twice_records_once(drill):
    first = drill.text(M1_PHONE, f"LOAD {ADA}", sid="SM1")
    drill.text(M1_PHONE, f"UNLOAD {ADA}")
    assert drill.text(M1_PHONE, f"LOAD {ADA}", sid="SM1") == first
    assert drill.command.vehicle("M1")["aboard"] == []


@pytest.mark.parametrize(
    ("sender", "text"),
    [
        (H2_PHONE, f"LOAD M1 {ADA}"),
        (H2_PHONE, f"ARR H3 {ADA}"),
        (H2_PHONE, "ARR"),
        (H2_PHONE, f"has {ADA} arrived?"),
        (H2_PHONE, f"{ADA} not arrived"),
        (B1_PHONE, f"LOAD M1 {ADA}"),
        (H1_PHONE, "ARR M1"),
        (STRANGER, f"ARR {ADA}"),
    ],
)
def test_these_record_nothing(drill, sender, text):
    drill.send_off("M1", ADA)
    before = drill.command.get("journal")
    assert drill.text(sender, text).startswith("NOT DONE")
    assert drill.command.get("journal") == before


def test_a_facility_cannot_ask_after_anothers_patient(drill):
    drill.send_off("M1", ADA)
    assert drill.text(H3_PHONE, f"WHERE {ADA}") == f"{ADA} is not one of your patients."
    assert drill.text(H3_PHONE, f"WHERE {STRAY}") == f"{STRAY} is not one of your patients."


def test_a_phone_joins_with_a_code_and_stops_when_it_is_revoked(drill):
    code = drill.command.post("codes", {"role": "crew", "vehicle": "M2"})["code"]
    reply = drill.text(STRANGER, f"join {code[:4].lower()}-{code[4:]} Kim")
    assert reply == "OK This phone reports for M2 (crew). Text MENU for the commands."
    assert drill.text(STRANGER, "STAGED").startswith("OK M2 staged")
    assert drill.command.vehicle("M2")["by"]["name"] == "Kim"
    (phone,) = (d for d in drill.command.get("devices") if d["address"] == STRANGER)
    drill.command.request("DELETE", f"devices/{phone['id']}")
    assert "not enrolled" in drill.text(STRANGER, "FREE")


def test_guessing_codes_is_capped(drill):
    code = drill.command.post("codes", {"role": "crew", "vehicle": "M2"})["code"]
    for _ in range(5):
        assert "wrong or has expired" in drill.text(STRANGER, "JOIN AAAAAAAA")
    assert "Too many" in drill.text(STRANGER, f"JOIN {code}")
    drill.wait(31)
    assert drill.text(STRANGER, f"JOIN {code}").startswith("OK")


def test_two_machines_stop_answering_each_other_but_a_report_still_counts(drill):
    replies = [drill.text(M1_PHONE, "lorem ipsum") for _ in range(8)]
    assert [bool(reply) for reply in replies] == [True] * 6 + [False] * 2
    assert drill.text(M1_PHONE, "STAGED").startswith("OK")


def test_a_drill_says_so_in_every_reply(gurney, client):
    drill = Drill(gurney, client, {**SCENARIO, "drill": True})
    assert all(drill.text(M1_PHONE, text).endswith(" DRILL") for text in ("STAGED", "MENU", "zzz"))


def test_only_twilio_can_post(drill):
    form = sms_form(M1_PHONE, "STAGED")
    forgeries = [{}, signed(form, token="wrong"), signed({**form, "Body": "FREE"})]
    forgeries.append(signed(form, url="http://localhost/gateway/twilio/sms"))
    for headers in forgeries:
        assert (
            drill.client.post("/gateway/twilio/sms", data=form, headers=headers).status_code == 403
        )
    assert drill.command.vehicle("M1")["status"] == "expected"


def test_with_no_token_set_nobody_can_post(open_gurney):
    client = create_app(open_gurney(twilio_token="")).test_client()
    form = sms_form(M1_PHONE, "STAGED")
    response = client.post("/gateway/twilio/sms", data=form, headers=signed(form, token=""))
    assert response.status_code == 403


def test_a_crew_says_why_it_is_out_of_service(drill):
    assert drill.text(M1_PHONE, "OOS flat tire") == "OK M1 out of service."
    assert drill.command.vehicle("M1")["note"] == "flat tire"


def test_a_wild_bed_count_is_recorded_and_the_last_one_echoed(drill):
    drill.text(H2_PHONE, "BEDS ICU 2 MS 40")
    assert drill.text(H2_PHONE, "BEDS ICU 200 MS 55") == (
        "OK H2 BEDS ICU 200 MS 55. CHECK ICU 200: was 2. If wrong, text BEDS again."
    )
    assert drill.command.sees("figures")["H2:beds"]["values"]["icu"]["value"] == 200
    assert drill.text(H2_PHONE, "BEDS ICU 2") == "OK H2 BEDS ICU 2."
    assert drill.text(H2_PHONE, "BEDS ICU 6") == "OK H2 BEDS ICU 6."


def test_a_bed_count_above_the_facilitys_listing_is_checked(drill):
    drill.command.does("facility.edit", code="H2", details={"beds": {"icu": 6}})
    drill.wait(1)
    assert drill.text(H2_PHONE, "BEDS ICU 4") == "OK H2 BEDS ICU 4."
    assert "CHECK ICU 9: was 4, listed 6." in drill.text(H2_PHONE, "BEDS ICU 9")
