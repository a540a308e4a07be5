"""What a radio operator types in afterwards, and what the family desk passes on."""

import secrets
from datetime import timedelta

import pytest

from tests.cast import ADA, BO

ON_THE_ROAD = (f"M1: LOAD {BO} DEP H2 ETA 60",)
CONFIRMED = (f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", 9, f"H2: ARR {BO}")
UNITS = {"M1": {"role": "crew", "vehicle": "M1"}, "H2": {"role": "receiver", "site": "H2"}}


def heard(night, call, minutes_ago=None):
    unit, _, text = call.partition(": ")
    entry = {"id": secrets.token_hex(4), "unit": UNITS[unit], "text": text}
    if minutes_ago:
        entry["at"] = (night.drill.clock.now - timedelta(minutes=minutes_ago)).isoformat()
    return night.command.post("console", entry)["reply"]


def enquire(desk):
    asked = {"family_name": "Testcase", "given_name": "Bo", "birth_date": "1950-04-05"}
    return desk.post("lookups", asked | {"caller": "Test Caller"})


@pytest.mark.parametrize(
    ("before", "call"),
    [
        (ON_THE_ROAD, "M1: OOS"),
        (ON_THE_ROAD, "M1: DIVERT H3"),
        (ON_THE_ROAD, "M1: DEP H3"),
        (ON_THE_ROAD, f"M1: UNLOAD {BO}"),
        (ON_THE_ROAD, f"M1: MISSING {BO}"),
        (CONFIRMED, f"H2: REFUSE {BO}"),
        (CONFIRMED, f"H2: MISSING {BO}"),
    ],
)
def test_a_backdated_call_that_a_later_entry_cancels_puts_the_patient_in_doubt(night, before, call):
    night.play(10, *before)
    assert "a report with a later time STILL stands" in heard(night, call, minutes_ago=2)
    assert night.alerts()["questioned"] == [BO]


def test_a_backdated_call_that_stands_raises_no_question(night):
    night.play(*ON_THE_ROAD, 10)
    assert heard(night, "M1: DIVERT H3", minutes_ago=2) == "OK M1 diverted to H3 Mock Memorial."
    assert night.alerts() == {}


def test_a_backdated_count_says_which_stands(night):
    night.play(10, "H2: BEDS MS 20")
    assert "CHECK a later count stands: MS 20." in heard(night, "H2: BEDS MS 0", minutes_ago=2)


def test_a_correction_or_a_closure_by_voice_alerts_as_a_text_does(night):
    heard(night, f"M1: LOAD {BO} DEP H3")
    assert f"CHECK {BO} is STILL aboard M1" in heard(night, f"M1: sorry {ADA} not {BO}")
    heard(night, "H2: we are closed")
    assert night.alerts() == {"questioned": [BO], "help": []}
    assert heard(night, "H2: no beds").endswith("If they have none, enter BEDS MS 0.")


@pytest.mark.parametrize(
    "news", [["M1: DIVERT H3"], [f"M1: DIED {BO}", "M1: Y"], [50, f"H2: REFUSE {BO}"]]
)
def test_a_family_is_no_longer_notified_once_what_it_was_told_is_false(night, news):
    night.play(*ON_THE_ROAD, 5)
    desk = night.drill.join("family")
    enquire(desk)
    desk.does("family.told", tag=BO, whom="Test Caller")
    assert night.line(BO, "Family Notified") == ("Yes",)
    night.play(5, *news)
    assert night.line(BO, "Family Notified") == ("No",)


def test_the_desk_does_not_reassure_about_a_vehicle_that_is_late_or_broken_down(night):
    night.play(*ON_THE_ROAD, 75)
    assert (
        enquire(night.drill.join("family"))["where"]
        == "On the way to Sample Medical, and later than expected."
    )
    night.play("M1: OOS")
    assert enquire(night.drill.join("family"))["where"].startswith("Take the caller's number")


def tick(night):
    night.command.does("patient.edit", tag=BO, details={"family_notified": True})


def test_a_family_told_of_a_death_that_is_undone_must_be_rung_again(night):
    night.play(*ON_THE_ROAD, 5, f"M1: DIED {BO}", "M1: Y", 1)
    tick(night)
    night.play(1, "M1: UNDO")
    assert (night.line(BO, "Family Notified"), night.alerts()) == (("No",), {"told_dead": [BO]})
    tick(night)
    assert (night.line(BO, "Family Notified"), night.alerts()) == (("Yes",), {})


def test_a_divert_reported_late_outdates_what_the_family_was_told_since(night):
    night.play(*ON_THE_ROAD, 5)
    then = night.drill.clock().isoformat()
    night.play(5)
    tick(night)
    night.drill.crew().does("vehicle.divert", vehicle="M1", destination="H3", at=then)
    assert night.line(BO, "Family Notified") == ("No",)


def test_the_desk_is_stopped_if_its_answer_changed_during_the_call(night):
    night.play(*ON_THE_ROAD, 5)
    desk = night.drill.join("family")
    news = enquire(desk)["news"]
    night.play("M1: DIVERT H3")
    assert desk.tries("family.told", tag=BO, whom="Test Caller", news=news).status_code == 409


@pytest.mark.parametrize(("teller", "notified"), [("family", "No"), ("unit", "Yes")])
def test_still_at_the_hospital_is_no_news_of_where_they_went(night, teller, notified):
    if teller == "family":
        enquire(desk := night.drill.join("family"))
        desk.does("family.told", tag=BO, whom="Test Caller")
    else:
        tick(night)
    night.play(1, *ON_THE_ROAD)
    assert night.line(BO, "Family Notified") == (notified,)


def test_a_notice_stored_without_its_news_also_stops_holding(night, monkeypatch):
    night.play(f"M1: LOAD {BO} DEP H2")
    with monkeypatch.context() as older:
        older.setattr("app.services.telling.news_from", lambda role, patient: None)
        night.command.does("family.told", tag=BO, whom="Test Caller")
    assert night.command.patient(BO)["details"]["family_notified"] is True
    night.play(5, "M1: DIVERT H3")
    assert night.command.patient(BO)["details"]["family_notified"] is False
