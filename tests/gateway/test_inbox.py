"""Texts that need a person."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.demo.phones import Phones
from app.gateway import inbound
from app.gateway.channels.base import Incoming
from app.gateway.gsm import to_gsm
from app.services.verifying import differences
from tests.cast import (
    ADA,
    B1_PHONE,
    BO,
    EVE,
    H1_PHONE,
    H2_PHONE,
    H3_PHONE,
    M1_PHONE,
    STRANGER,
    STRAY,
)
from tests.gateway.conftest import Wired


@pytest.fixture
def drill(wire):
    return wire(lambda clock: [Phones(None)])


def sent_to(drill, number):
    drill.run(6)
    return [bubble.body for bubble in drill.exchange.channels[0].threads[number]]


def test_what_is_not_understood_waits_for_a_person_who_acts_at_the_texts_time(drill):
    drill.wait(2)
    drill.text(M1_PHONE, "thanks")
    drill.text(M1_PHONE, "STAGED")
    assert drill.text(M1_PHONE, f"we grabbed the lady, {ADA}").startswith("NOT DONE")
    (message,) = drill.inbox()
    assert message["speaker"]["vehicle"] == "M1"
    drill.wait(10)
    unit = {"role": "crew", "vehicle": "M1"}
    drill.command.post(
        "console", {"id": "a", "unit": unit, "text": f"LOAD {ADA}", "message": message["id"]}
    )
    assert drill.command.patient(ADA)["since"].startswith("2026-03-02T20:02")
    assert drill.inbox() == []


def test_a_stranger_is_enrolled_and_their_text_is_read_again(drill):
    drill.send_off("M2", ADA, to="H3")
    drill.wait(3)
    assert (
        drill.text(STRANGER, f"ARR {ADA}")
        == "NOT DONE You are not enrolled. Text JOIN and your code."
    )
    (message,) = drill.inbox()
    again = f"messages/{message['id']}/again"
    assert drill.command.request("POST", again).status_code == 409
    drill.wait(9)
    drill.command.post("devices", {"role": "receiver", "site": "H3", "phone": STRANGER})
    assert drill.command.post(again, None) == f"OK {ADA} confirmed at H3 Mock Memorial."
    assert drill.command.hics255()[ADA]["Time Confirmed"] == "2026-03-02 14:03"
    assert sent_to(drill, STRANGER) == [f"OK {ADA} confirmed at H3 Mock Memorial."]
    assert drill.inbox() == []


def test_a_person_answers_one_text_and_dismisses_another(drill):
    drill.text(STRANGER, "is this the hospital")
    drill.text(M1_PHONE, "which gate do we use?")
    ours, theirs = drill.inbox()
    drill.command.request("POST", f"messages/{ours['id']}/answer", json={"text": "North gate"})
    drill.command.request("DELETE", f"messages/{theirs['id']}")
    assert (drill.inbox(), sent_to(drill, M1_PHONE)) == ([], ["Gurney: North gate"])
    assert len(drill.command.get("messages?which=all")) == 2


@pytest.mark.parametrize(
    "text", ["Ada Testcase is coming", "mrn 00770002", "born 4/5/1950", "dob 5.4.50"]
)
def test_a_person_cannot_text_who_a_patient_is(drill, text):
    response = drill.command.request("POST", "broadcasts", json={"text": text, "anyway": True})
    assert (response.status_code, response.json["field"]) == (409, "text")


def test_a_family_name_alone_may_be_an_ordinary_word(drill):
    body = {"text": "Use Testcase Road", "role": "crew"}
    assert drill.command.request("POST", "broadcasts", json=body).json["field"] == "anyway"
    assert drill.command.post("broadcasts", {**body, "anyway": True}) == 2


def test_a_text_is_stored_before_it_is_read_and_a_crash_loses_nothing(drill, monkeypatch):
    with monkeypatch.context() as crash:
        crash.setattr(inbound, "_act", lambda *anything: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            drill.exchange.reception.receive(
                Incoming("m1", "sms", M1_PHONE, f"LOAD {ADA}"), "modem"
            )
    drill.wait(1)
    assert sent_to(drill, M1_PHONE) == [f"OK M1 loaded {ADA}."]
    assert drill.command.patient(ADA)["since"].startswith("2026-03-02T20:00:00")


def test_half_a_long_text_is_never_acted_on(drill):
    half = Incoming("m1", "sms", H2_PHONE, "ARR M1 [part missing]", partial=True)
    assert drill.exchange.reception.receive(half, "modem").startswith("NOT DONE Part of your text")
    assert len(drill.inbox()) == 1


def test_after_the_end_a_text_is_told_so(drill):
    drill.command.does("incident.close")
    drill.wait(1)
    assert drill.text(M1_PHONE, f"WHERE {ADA}") == "NOT DONE This incident has ended."


IDENTITY = [
    "Testcase",
    "Ada",
    "Eve",
    "00770001",
    "00770002",
    "00770005",
    "1950-04-05",
    "04/05/1950",
]
WORDS = [
    *IDENTITY,
    ADA,
    BO,
    EVE,
    STRAY,
    "482136",
    "M1",
    "B1",
    "H1",
    "H2",
    "H3",
    "ICU",
    "25",
    "14:30",
]
VERBS = [
    "LOAD",
    "UNLOAD",
    "DEP",
    "ETA",
    "DIVERT",
    "ARR",
    "FREE",
    "OOS",
    "STAGED",
    "WHERE",
    "STATUS",
]
CLAUSE = st.tuples(
    st.sampled_from([*VERBS, "LOAD", "DEP", "NEED", "UNDO", "JOIN", "MENU", "GY1"]),
    st.lists(st.sampled_from(WORDS) | st.text(max_size=6), max_size=3),
).map(lambda clause: " ".join([clause[0], *clause[1]]))
TEXT = st.lists(CLAUSE, min_size=1, max_size=3).map(" ".join) | st.text(max_size=200)
PHONE = st.sampled_from([M1_PHONE, M1_PHONE, B1_PHONE, H1_PHONE, H2_PHONE, H3_PHONE, STRANGER])


@pytest.mark.slow
@settings(max_examples=25)
@given(st.lists(st.tuples(PHONE, TEXT), min_size=15, max_size=25))
def test_no_text_crashes_the_gateway_and_nothing_that_goes_out_says_who_a_patient_is(
    open_gurney, texts
):
    drill = Wired(open_gurney(), [Phones(None)])
    drill.send_off("M1", ADA, EVE)
    out = []
    for number, (sender, text) in enumerate(texts):
        out.append(
            drill.exchange.reception.receive(
                Incoming(f"t{number}", "sms", sender, text), "x", answering=True
            )
        )
        drill.wait(4)
        drill.turn()
    out += [text["body"] for text in drill.command.get("outbox")]
    for text in filter(None, out):
        assert not {word.lower() for word in IDENTITY} & set(text.lower().replace(".", " ").split())
        assert not any(part in text for part in ("0077000", "1950"))
        assert to_gsm(text) == text
    assert differences(drill.gurney) == []
    drill.gurney.db.close()
