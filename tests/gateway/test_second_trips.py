"""A vehicle that is on its next trip before its last is settled, and other ways to slip."""

import pytest

from tests.cast import ADA, BO, CY, H2_PHONE, H3_PHONE, M1_PHONE


def play(drill, *steps):
    """A number waits that many minutes, and words are the crew's. Gives the last reply."""
    reply = None
    for step in steps:
        if isinstance(step, int):
            drill.wait(step)
        else:
            reply = drill.text(*(step if isinstance(step, tuple) else (M1_PHONE, step)))
    return reply


def standing(drill, tag):
    patient = drill.command.patient(tag)
    confirmed = bool(patient["ride"] and patient["ride"]["confirmed_at"])
    return patient["status"], patient["site"], confirmed


DELIVERED = (f"load {ADA} dep h2 eta 15", 15, "arr")


@pytest.mark.parametrize(("minutes", "confirmed"), [(1, ADA), (8, ADA), (39, ADA), (41, BO)])
def test_a_vehicle_means_its_earlier_trip_until_the_next_is_due(drill, minutes, confirmed):
    play(drill, *DELIVERED, "free", 20, f"load {BO} dep h2 eta 45", minutes, (H2_PHONE, "arr m1"))
    assert [tag for tag in (ADA, BO) if standing(drill, tag)[2]] == [confirmed]


def test_departing_again_leaves_the_delivered_where_they_are(drill):
    reply = play(drill, *DELIVERED, 20, "dep h3")
    assert f"CHECK {ADA}: left at H2. If still aboard, LOAD again." in reply
    play(drill, f"load {BO}", 20, (H3_PHONE, "arr m1"))
    assert standing(drill, ADA) == ("arrived", "H2", False)
    assert standing(drill, BO) == ("arrived", "H3", True)
    assert drill.command.alert()["kind"] == "unconfirmed"


@pytest.mark.parametrize("onward", [["divert h3"], ["dep h3", f"load {ADA}"]])
def test_a_patient_who_was_turned_away_goes_on(drill, onward):
    play(drill, *DELIVERED, 5, *onward, 20, (H3_PHONE, "arr m1"))
    assert (standing(drill, ADA), drill.command.alerts()) == (("arrived", "H3", True), [])


def test_someone_lost_on_an_earlier_trip_is_not_confirmed_with_a_later_one(drill):
    play(drill, f"load {ADA}", 40, "free", 20, f"load {BO} dep h2 eta 4", (H2_PHONE, "arr m1"))
    play(drill, "free", (H2_PHONE, "arr m1"))
    assert standing(drill, ADA) == ("unaccounted", "H1", False)
    assert standing(drill, BO) == ("arrived", "H2", True)


@pytest.mark.parametrize("catching_up", [["arr"], [f"arr {ADA}"], ["dep h3", f"arr {ADA}"]])
def test_a_crew_can_report_its_last_trip_during_the_next(drill, catching_up):
    advice = play(drill, f"load {ADA} dep h2", 50, "staged")
    assert advice.endswith(f"No arrival for {ADA}: if delivered, text ARR {ADA}.")
    reply = play(drill, f"load {BO}", *catching_up)
    assert reply.startswith(f"OK M1 delivered {ADA} on an earlier trip, to H2")
    assert standing(drill, ADA) == ("arrived", "H2", False)
    assert standing(drill, BO) == ("aboard", "H1", False)


def test_a_crew_cannot_undo_what_a_receiver_has_confirmed(drill):
    reply = play(drill, f"load {ADA} dep h2", 20, (H2_PHONE, "arr m1"), "undo")
    assert f"H2 has confirmed {ADA}, so only command can undo that load." in reply
    assert standing(drill, ADA) == ("arrived", "H2", True)


def test_undo_after_a_failed_text_asks_before_it_reaches_further_back(drill):
    reply = play(drill, f"load {ADA}", "load 100008", "undo")
    assert reply.startswith("NOT DONE Your last text recorded nothing.")
    assert standing(drill, ADA)[0] == "aboard"
    assert play(drill, "undo") == f"OK Undone: LOAD {ADA}."


@pytest.mark.parametrize("ending", [["arr", f"unloaded {ADA}"], [f"unloaded {ADA} at H2"]])
def test_unloading_at_the_receiver_is_delivering(drill, ending):
    play(drill, f"load {ADA} dep h2", 20, *ending)
    assert standing(drill, ADA) == ("arrived", "H2", False)


def test_taking_off_a_wrong_scan_puts_back_what_was_known(drill):
    play(drill, *DELIVERED, (H2_PHONE, "arr m1"), 30)
    drill.command.does("patient.move", tag=CY, site="H1", to="discharged")
    for step in ("patient.load", "patient.unload"):
        for tag in (ADA, CY):
            drill.loading.does(step, tag=tag, vehicle="M2", site="H1")
    assert standing(drill, ADA) == ("arrived", "H2", True)
    assert standing(drill, CY) == ("discharged", "H1", False)
    assert (drill.command.patient(ADA)["past"], drill.command.alerts()) == ([], ["disputed"])


@pytest.mark.parametrize(("spare", "kept"), [(ADA, BO), (BO, ADA)])
def test_a_merge_finds_someone_who_was_reported_missing_later(drill, spare, kept):
    play(drill, *DELIVERED, (H2_PHONE, "arr m1"), 30)
    drill.command.does("patient.move", tag=BO, site="H1", to="unaccounted")
    drill.command.does("patient.edit", tag=BO, details={"given_name": "Ada"})
    drill.command.does("patient.merge", tag=spare, into=kept)
    assert (standing(drill, kept), drill.command.alerts()) == (("arrived", "H2", True), [])


def test_an_eta_that_has_passed_is_not_taken_for_tomorrows(drill):
    assert play(drill, f"load {ADA} dep h2", 24, "eta 14:00").startswith(
        "NOT DONE 14:00 has passed"
    )
    assert drill.command.vehicle("M1")["eta"] is None


def test_the_last_reply_before_the_cap_says_what_silence_means(drill):
    replies = [play(drill, "mumble") for _ in range(7)]
    assert ["no reply means not done" in (r or "") for r in replies] == [False] * 5 + [True, False]


def test_a_long_name_keeps_what_tells_it_from_its_sisters(drill):
    name = "Example Foundation Hospital - North Bay"
    drill.command.does("facility.add", code="H9", details={"name": name})
    assert "for H9 Example North Bay with" in play(drill, f"load {ADA} dep h9")


def test_a_destination_given_late_is_still_checked_against_the_patients(drill):
    drill.command.does("patient.edit", tag=ADA, details={"destination": "H2"})
    play(drill, f"load {ADA} dep", "divert h3")
    assert drill.command.alert()["kind"] == "misfit"
