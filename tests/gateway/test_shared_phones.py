"""One phone, enrolled in several incidents."""

import pytest

from app.demo.phones import Phones
from app.domain.tags import make_tag
from app.gateway.channels.base import Incoming
from tests.cast import ADA, B1_PHONE, BO, H1_PHONE, H2_PHONE, M1_PHONE, SCENARIO, STRAY, Person

GUS, HAL = make_tag(20_000), make_tag(20_001)
OTHERS = [{"tag": tag, "facility": "H1", "family_name": "Secondcase"} for tag in (GUS, HAL)]
FIRE = {**SCENARIO, "name": "Test fire", "patients": OTHERS}
ASKED = "NOT DONE Which incident? Reply 1 for Test flood, 2 for Test fire."


def opened(drill, scenario=FIRE, **changes):
    drill.wait(1)
    key = drill.command.post("/scenarios", scenario | changes)["id"]
    return Person(drill.client, drill.command.token, key)


def send_off(command, tag, vehicle="M1"):
    command.does("patient.load", tag=tag, vehicle=vehicle, site="H1")
    command.does("vehicle.depart", vehicle=vehicle, destination="H2", eta_min=20)


def confirmed(command):
    patients = command.sees("patient").values()
    return [it["key"] for it in patients if it["ride"] and it["ride"]["confirmed_at"]]


def icu(command):
    figures = command.sees("figures").get("H2:beds")
    return figures and figures["values"]["icu"]["value"]


@pytest.fixture
def flood(drill):
    return drill.command


@pytest.fixture
def fire(drill):
    return opened(drill)


def test_a_text_goes_where_its_tag_belongs_and_the_reply_says_where(drill, flood, fire):
    send_off(flood, ADA)
    send_off(fire, GUS)
    drill.wait(20)
    assert drill.text(H2_PHONE, f"ARR {ADA}") == (
        f"OK {ADA} confirmed at H2 Sample Medical. Incident: Test flood."
    )
    assert drill.text(H2_PHONE, f"ARR {GUS}").endswith("Incident: Test fire.")
    assert (confirmed(flood), confirmed(fire)) == ([ADA], [GUS])
    assert drill.text(H2_PHONE, "ARR 00770002").endswith("Incident: Test flood.")


def test_a_blank_tag_belongs_to_the_incident_that_issued_it(drill, flood, fire):
    (blank,) = flood.post("tags", {})
    drill.text(H2_PHONE, f"ARR {blank}")
    assert (confirmed(flood), confirmed(fire)) == ([blank], [])


def test_tags_of_two_incidents_in_one_text_are_sent_back(drill, flood, fire):
    assert drill.text(H2_PHONE, f"ARR {ADA} {GUS}") == (
        f"NOT DONE That is about more than one incident: {ADA} in Test flood; "
        f"{GUS} in Test fire. Send a text for each."
    )
    assert (confirmed(flood), confirmed(fire)) == ([], [])


def test_a_tag_that_both_have_is_asked_about_and_a_number_answers(drill, flood):
    fire = opened(drill, patients=SCENARIO["patients"])
    send_off(flood, ADA)
    said_at = drill.clock()
    assert drill.text(H2_PHONE, f"ARR {ADA}") == ASKED
    assert [len(each.get("messages")) for each in (flood, fire)] == [1, 1]
    drill.wait(3)
    assert drill.text(H2_PHONE, "1").startswith(f"OK {ADA} confirmed")
    assert (confirmed(flood), confirmed(fire)) == ([ADA], [])
    assert flood.patient(ADA)["ride"]["confirmed_at"][:16] == said_at.isoformat()[:16]
    assert [each.get("messages") for each in (flood, fire)] == [[], []]
    assert drill.text(H2_PHONE, "2").startswith("NOT DONE")
    assert confirmed(fire) == []


def test_questions_never_use_up_a_phones_replies_and_an_old_one_lapses(drill, flood, fire):
    assert {drill.text(H2_PHONE, f"ARR {STRAY}") for _ in range(8)} == {ASKED}
    drill.wait(31)
    assert drill.text(H2_PHONE, "1").startswith("NOT DONE")
    assert (confirmed(flood), confirmed(fire)) == ([], [])


def test_a_bare_report_goes_where_the_vehicle_is_at_work(drill, flood, fire):
    send_off(flood, ADA)
    send_off(fire, GUS, "B1")
    assert drill.text(M1_PHONE, "ARR").endswith("Test flood.")
    assert drill.text(B1_PHONE, "ARR").endswith("Test fire.")
    assert drill.text(H2_PHONE, "ARR M1 B1").startswith("NOT DONE That is about more than one")
    drill.text(H2_PHONE, "ARR B1")
    assert (confirmed(flood), confirmed(fire)) == ([], [GUS])
    send_off(fire, HAL)
    assert [drill.text(M1_PHONE, "ETA 5"), drill.text(H2_PHONE, "ARR M1")] == [ASKED, ASKED]


def test_a_transfer_is_answered_where_it_waits(drill, flood, fire):
    drill.text(H2_PHONE, "BEDS MS 9")
    fire.does("transfer.open", site="H1", to="H2", beds={"medsurg": 1})
    assert drill.text(H2_PHONE, "ACCEPT 1").endswith("Test fire.")
    flood.does("transfer.open", site="H1", to="H2", beds={"medsurg": 1})
    assert drill.text(H2_PHONE, "DECLINE 1") == ASKED
    assert drill.text(H2_PHONE, f"ARR {ADA}. DECLINE 1") == ASKED
    assert drill.text(H2_PHONE, "ACCEPT 1").endswith("Test flood.")


def test_beds_count_in_every_real_incident_and_undo_takes_back_both(drill, flood, fire):
    practice = opened(drill, FIRE | {"drill": True})
    assert drill.text(H2_PHONE, "BEDS ICU 2").endswith("Incident: Test flood and Test fire.")
    assert drill.text(H2_PHONE, "BEDS ICU 7 DRILL").endswith("Incident: Test fire. DRILL")
    drill.text(H2_PHONE, "BEDS ICU 3", sid="SM1")
    drill.text(H2_PHONE, "BEDS ICU 3", sid="SM1")
    assert [icu(each) for each in (flood, fire, practice)] == [3, 3, 7]
    drill.text(H2_PHONE, "UNDO")
    assert [icu(each) for each in (flood, fire, practice)] == [2, 2, 7]


def test_beds_sent_while_only_a_drill_is_polling_are_asked_about(drill, flood):
    practice = opened(drill, FIRE | {"drill": True})
    practice.does("survey.send", form="beds", sites=["H2"], due_min=30)
    assert drill.text(H2_PHONE, "BEDS ICU 50").endswith("2 for Test fire (drill).")
    drill.text(H2_PHONE, "2")
    assert (icu(flood), icu(practice)) == (None, 50)


def test_undo_follows_the_senders_reports_back_through_both(drill, flood, fire):
    for text in (f"ARR {GUS}", f"ARR {ADA}", f"ARR {HAL}", "STATUS", "UNDO", "UNDO"):
        drill.text(H2_PHONE, text)
    assert (confirmed(flood), confirmed(fire)) == ([], [GUS])
    drill.text(H2_PHONE, f"ARR {STRAY}")
    assert "recorded nothing" in drill.text(H2_PHONE, "UNDO")
    assert confirmed(fire) == [GUS]


def test_a_call_for_help_waits_for_no_question(drill, flood, fire):
    practice = opened(drill, FIRE | {"drill": True})
    send_off(practice, GUS)
    assert drill.text(M1_PHONE, "NEED oxygen").startswith("OK Command has your request.")
    assert drill.text(M1_PHONE, "NEED police, this is not a drill").startswith("OK")
    reply = drill.text(B1_PHONE, "OOS. NEED a tow")
    assert reply.startswith("PART Command has your request.")
    assert "Which incident?" in reply
    drill.text(B1_PHONE, "2")
    assert [each.alerts().count("help") for each in (flood, fire, practice)] == [3, 3, 0]
    assert [each.vehicle("B1")["status"] for each in (flood, fire)] == [
        "expected",
        "out_of_service",
    ]


def test_a_drill_takes_no_phone_and_no_report_from_a_real_incident(drill, flood):
    send_off(flood, ADA)
    practice = opened(drill, SCENARIO | {"drill": True})
    assert not drill.text(M1_PHONE, "ARR").endswith("DRILL")
    drill.text(H2_PHONE, f"ARR {ADA}")
    drill.text(H2_PHONE, f"ARR {BO} drill.")
    assert (confirmed(flood), confirmed(practice)) == ([ADA], [BO])
    practice.does("vehicle.stage", vehicle="B1", site="H1")
    assert "Which incident?" in drill.text(B1_PHONE, "OOS")
    practice.does("incident.close")
    drill.wait(1)
    assert drill.text(H2_PHONE, f"ARR {BO} DRILL").startswith("NOT DONE Your drill has ended")
    assert confirmed(flood) == [ADA]


def test_a_tag_that_only_a_drill_knows_is_asked_about_if_the_crew_is_really_at_work(drill, flood):
    practice = opened(drill, FIRE | {"drill": True})
    flood.does("vehicle.stage", vehicle="M1", site="H1")
    assert "Which incident?" in drill.text(M1_PHONE, f"LOAD {GUS}")
    assert drill.text(B1_PHONE, f"LOAD {HAL}").endswith("DRILL")
    assert practice.counts() == {"unit": 1, "aboard": 1}


def test_a_closed_incident_captures_nothing_and_has_its_phones_again_when_reopened(
    drill, flood, fire
):
    drill.text(H2_PHONE, f"ARR {ADA}")
    drill.text(H2_PHONE, f"ARR {GUS}")
    fire.does("incident.close")
    drill.wait(1)
    assert drill.text(H2_PHONE, "UNDO").startswith("NOT DONE This incident has ended")
    assert drill.text(M1_PHONE, "STAGED") == "OK M1 staged, number 1 in the ALS queue."
    fire.does("incident.reopen")
    drill.text(H2_PHONE, f"ARR {HAL}")
    assert (confirmed(flood), confirmed(fire)) == ([ADA], [GUS, HAL])


def test_joining_keeps_the_other_incident_and_each_post_has_its_own_verbs(drill, flood, fire):
    code = fire.post("codes", {"role": "receiver", "site": "H3"})["code"]
    assert drill.text(H1_PHONE, f"JOIN {code}").endswith("It is still in Test flood too.")
    assert drill.text(H1_PHONE, "DEP M1 H2").endswith("Test flood.")
    posts = [it["site"] for it in fire.get("devices") if it["address"] == H1_PHONE]
    assert posts == ["H3"]


def test_notices_name_their_incident_and_a_callsign_is_shared_like_a_phone(wire):
    drill = wire(lambda clock: [Phones(None)])
    flood, fire = drill.command, opened(drill, FIRE | {"drill": True})
    send_off(flood, ADA)
    send_off(fire, GUS)
    real, mock = (
        next(it["body"] for it in each.get("outbox") if it["place"] == "H2")
        for each in (flood, fire)
    )
    assert real.startswith("Gurney: Test flood: M1 is coming")
    assert mock.endswith("End any reply with the word DRILL")
    for each in (flood, fire):
        each.post(
            "devices", {"role": "receiver", "site": "H2", "phone": "N0CALL", "medium": "radio"}
        )
    for number, body in enumerate((f"ARR {ADA}", "ARR M1 DRILL")):
        heard = Incoming(id=f"r{number}", medium="radio", sender="N0CALL", body=body)
        drill.exchange.reception.receive(heard, "radio")
    assert (confirmed(flood), confirmed(fire)) == ([ADA], [GUS])


def test_a_yes_goes_to_the_incident_that_asked(drill, flood, fire):
    for command, tag, other in ((flood, ADA, fire), (fire, GUS, flood)):
        send_off(command, tag)
        drill.wait(20)
        drill.text(H2_PHONE, f"ARR {tag}")
        before = other.counts()
        asked = drill.text(H2_PHONE, f"DIED {tag}")
        assert asked.startswith("NOT DONE Incident: Test f")
        assert asked.endswith(f"Did you mean DIED {tag}? Reply Y")
        assert drill.text(H2_PHONE, "Y").startswith("OK")
        assert (command.patient(tag)["status"], other.counts()) == ("deceased", before)


@pytest.mark.parametrize("yes", ["Y", "si", "Sí."])
def test_every_yes_goes_to_the_incident_that_asked(drill, flood, fire, yes):
    assert drill.text(H2_PHONE, f"DIED {GUS}").endswith("Reply Y")
    assert drill.text(H2_PHONE, yes).startswith(f"OK The death of {GUS} is recorded")
    assert fire.patient(GUS)["status"] == "deceased"


@pytest.mark.parametrize("words", ["This is not a drill. ARR {}", "ARR {} NOT A DRILL"])
def test_not_a_drill_goes_to_the_real_incident_wherever_it_stands(drill, flood, words):
    practice = opened(drill, SCENARIO | {"drill": True})
    send_off(practice, ADA)
    assert drill.text(H2_PHONE, words.format(ADA)).startswith(f"OK {ADA} confirmed")
    assert (confirmed(flood), confirmed(practice)) == ([ADA], [])


def test_not_a_drill_from_a_phone_that_is_only_in_one_is_answered_as_a_drill(wire):
    drill = wire(scenario=SCENARIO | {"drill": True})
    assert drill.text(M1_PHONE, f"LOAD {ADA} NOT A DRILL") == f"OK M1 loaded {ADA}. DRILL"
