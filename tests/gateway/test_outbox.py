"""Texts that go out by themselves, through the real twilio client to a stand-in."""

from datetime import timedelta

import pytest

from app.gateway.channels.modem import ModemChannel
from app.gateway.channels.twilio_api import TwilioChannel
from app.gateway.grammar import Names, parse
from app.gateway.gsm import segments
from tests.browser.devices import photo
from tests.cast import (
    ADA,
    B1_PHONE,
    BO,
    H2_PHONE,
    H3_PHONE,
    M1_PHONE,
    PUBLIC_URL,
    SCENARIO,
    START,
    STRANGER,
    TWILIO_TOKEN,
    reply_in,
    signed,
)
from tests.gateway.channels.gammu_rig import GammuRig
from tests.gateway.channels.peers import FakeTwilio
from tests.servers import until


@pytest.fixture
def twilio():
    with FakeTwilio(token=TWILIO_TOKEN) as stand_in:
        yield stand_in


def channel(twilio, clock):
    return TwilioChannel(
        twilio.SID, TWILIO_TOKEN, twilio.NUMBER, PUBLIC_URL, clock, twilio.url, timeout=60
    )


@pytest.fixture
def drill(wire, twilio):
    return wire(lambda clock: [channel(twilio, clock)])


def told(twilio, number):
    return [text["Body"] for text in twilio.sent if text["To"] == number]


def report(drill, twilio, text, status, code=None):
    url, form = twilio.callback(text, status, code)
    response = drill.client.post(url.removeprefix(PUBLIC_URL), data=form, headers=signed(form, url))
    assert response.status_code == 204


def test_the_settings_alone_make_a_channel_that_calls_a_crew_forward(wire, twilio):
    settings = {
        "twilio_sid": twilio.SID,
        "twilio_from": twilio.NUMBER,
        "twilio_api_url": twilio.url,
    }
    drill = wire(scenario={**SCENARIO, "drill": True}, **settings)
    drill.call_forward("M1")
    drill.call_forward("M2")  # has no phone
    drill.run(3)
    (text,) = twilio.sent
    assert (text["To"], text["From"], text["ValidityPeriod"]) == (M1_PHONE, twilio.NUMBER, "600")
    assert text["Body"] == "Gurney: M1 go forward now to the loading area: Non-ambulatory. DRILL"
    assert drill.command.get("gateway")["channels"][0]["up"]


def test_a_receiver_is_told_who_is_coming_and_reminded_once(drill, twilio):
    drill.send_off("M1", ADA, BO)
    drill.run(3)
    drill.text(M1_PHONE, "ARR")
    for _ in range(3):
        drill.wait(16)
        drill.run(2)
    assert told(twilio, H2_PHONE) == [
        "Gurney: M1 is coming, ETA 14:20. When here, text ARR M1. "
        f"Aboard: {ADA} stretcher ALS; {BO} stretcher BLS.",
        f"Gurney: M1 reached you with {ADA} {BO}. "
        "Check the bands, then text ARR and each tag you have.",
    ]
    assert told(twilio, M1_PHONE) == [
        f"Gurney: M1 go to H2 Sample Medical with {ADA} {BO}. Text ARR there."
    ]
    for text in twilio.sent:
        assert segments(text["Body"]) == 1
        assert parse(text["Body"], Names(["M1"])).set_aside == "automatic", "an echo is no report"


def test_after_a_divert_both_receivers_hear(drill, twilio):
    drill.text(M1_PHONE, f"LOAD {ADA} DEP H2")
    drill.run(2)
    drill.text(M1_PHONE, "DIVERT H3 ETA 9")
    drill.run(4)
    drill.text(M1_PHONE, "ETA 30")
    drill.run(3)
    assert told(twilio, H2_PHONE)[1:] == [f"Gurney: M1 is no longer on its way to you with {ADA}."]
    assert [body[22:31] for body in told(twilio, H3_PHONE)] == ["ETA 14:09", "ETA 14:30"]
    assert told(twilio, M1_PHONE) == []


def test_what_is_undone_or_long_over_is_never_sent(drill, twilio):
    drill.staging.does("undo", target=drill.call_forward("M1"))
    drill.wait(90)
    drill.loading.does("patient.load", tag=BO, vehicle="B1", at=START + timedelta(minutes=1))
    drill.loading.does(
        "vehicle.depart", vehicle="B1", destination="H2", at=START + timedelta(minutes=2)
    )
    drill.run(3)
    assert (twilio.sent, drill.outbox()) == ([], [("M1", "dropped")])


def test_urgent_texts_go_first_at_one_segment_a_second(drill, twilio):
    assert drill.command.post("broadcasts", {"role": "receiver", "text": "Use the north gate"}) == 2
    drill.call_forward("B1")
    drill.turn()
    drill.turn()
    assert [text["To"] for text in twilio.sent] == [B1_PHONE]
    drill.run(4)
    assert told(twilio, H3_PHONE) == told(twilio, H2_PHONE) == ["Gurney: Use the north gate"]


def test_a_429_and_a_time_out_are_tried_again(drill, twilio, monkeypatch):
    twilio.fail(429, 20429)
    twilio.hang()
    drill.call_forward("M1")
    drill.run(4)
    assert (twilio.sent, drill.outbox()) == ([], [("M1", "queued")])
    with monkeypatch.context() as briefly:  # only the send that is meant to time out is hurried
        briefly.setattr(drill.exchange.channels[0]._http, "timeout", 1)
        until(
            lambda: [each[0] for each in twilio.requests].count("POST") == 2, lambda: drill.run(1)
        )
    assert twilio.sent == []
    drill.run(16)
    assert (len(twilio.sent), drill.outbox(), drill.command.alerts()) == (1, [("M1", "sent")], [])


def test_receipts_out_of_order_never_undo_a_delivery(drill, twilio):
    drill.call_forward("M1")
    drill.run(1)
    for status, code in (
        ("delivered", None),
        ("sent", None),
        ("undelivered", 30003),
        ("queued", None),
    ):
        report(drill, twilio, twilio.sent[0], status, code)
    drill.run(10)
    assert (len(twilio.sent), drill.outbox()) == (1, [("M1", "delivered")])


def test_a_phone_that_was_off_is_tried_again_and_the_old_receipt_is_then_ignored(drill, twilio):
    drill.call_forward("M1")
    drill.run(1)
    report(drill, twilio, twilio.sent[0], "undelivered", 30003)
    drill.run(7)
    report(drill, twilio, twilio.sent[0], "undelivered", 30003)
    drill.run(20)
    assert (len(twilio.sent), drill.outbox()) == (2, [("M1", "sent")])


def test_a_permanent_failure_tells_staging_to_phone_until_it_is_delivered_after_all(drill, twilio):
    drill.call_forward("M1")
    drill.run(1)
    report(drill, twilio, twilio.sent[0], "undelivered", 30006)
    drill.run(20)
    assert drill.staging.alert()["text"] == f"Call M1 on {M1_PHONE}: a text did not get through."
    assert (len(twilio.sent), drill.wall.alerts()) == (1, [])
    report(drill, twilio, twilio.sent[0], "delivered")
    assert drill.command.alerts() == []


def test_a_text_that_goes_stale_in_an_outage_is_dropped_with_an_alert(drill, twilio):
    twilio.down = True
    drill.call_forward("M1")
    drill.run(2)
    drill.wait(11)
    twilio.down = False
    drill.run(3)
    assert (twilio.sent, drill.command.alerts()) == ([], ["undelivered"])


def test_stop_is_followed_until_start(drill, twilio):
    assert drill.text(M1_PHONE, "Stop") is None
    drill.call_forward("M1")
    drill.run(2)
    assert twilio.sent == []
    assert "opted out" in drill.command.alert()["advice"]
    drill.text(M1_PHONE, "START")
    drill.call_forward("M1")
    drill.run(2)
    assert len(twilio.sent) == 1


def test_twilios_word_that_a_number_opted_out_is_remembered(drill, twilio):
    twilio.fail(400, 21610)
    for _ in range(2):
        drill.call_forward("M1")
        drill.run(2)
    assert (twilio.sent, drill.outbox()) == ([], [("M1", "failed")] * 2)


def test_nothing_goes_to_a_number_that_was_revoked_meanwhile(drill, twilio):
    drill.call_forward("M1")
    (phone,) = (each for each in drill.command.get("devices") if each["address"] == M1_PHONE)
    drill.command.request("DELETE", f"devices/{phone['id']}")
    drill.run(2)
    assert twilio.sent == []


def test_the_outbox_survives_a_crash_in_the_middle_of_a_send(drill, twilio, monkeypatch):
    drill.call_forward("M1")
    monkeypatch.setattr(drill.exchange.channels[0], "send", lambda text: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        drill.turn()
    drill.wait(2)
    drill.exchange = type(drill.exchange)(drill.gurney, [channel(twilio, drill.clock)])
    drill.run(2)
    assert (len(twilio.sent), drill.outbox()) == (1, [("M1", "sent")])


def test_a_text_the_webhook_missed_is_fetched_dated_and_answered_once(drill, twilio):
    drill.wait(1)
    answered = twilio.receive(B1_PHONE, "STAGED", drill.clock())
    drill.text(B1_PHONE, "STAGED", answered["MessageSid"])
    twilio.receive(M1_PHONE, f"LOAD {ADA} DEP H2 ETA 10", drill.clock())
    drill.wait(5)
    drill.run(4)
    assert drill.command.hics255()[ADA]["Transfer Initiated"] == "2026-03-02 14:01"
    assert [body[:12] for body in told(twilio, M1_PHONE)] == ["OK M1 loaded"]
    assert told(twilio, B1_PHONE) == []


def test_a_text_from_before_the_phone_was_enrolled_is_not_a_report_here(drill, twilio):
    twilio.receive(M1_PHONE, f"LOAD {ADA}", START - timedelta(hours=2))
    drill.wait(2)
    drill.run(2)
    assert (drill.command.counts(), twilio.sent) == ({"unit": 5}, [])


@pytest.mark.parametrize(
    ("sender", "body", "bands", "reply"),
    [
        (M1_PHONE, "load", ["00770002"], f"OK M1 loaded {BO}."),
        (H2_PHONE, "ARR ICU", [ADA], f"OK {ADA} confirmed at H2 Sample Medical, ICU."),
        (
            H2_PHONE,
            "",
            ["00770001"],
            f"NOT DONE The photo shows {ADA}. Text what happened, with that tag.",
        ),
        (H2_PHONE, "ARR M1", [], "NOT DONE A photo shows no band that is known: type the tag."),
        (H2_PHONE, "ARR", [ADA, BO], "NOT DONE A photo shows more than one patient: type the tag."),
    ],
)
def test_a_photo_of_a_band_counts_as_its_tag(drill, twilio, sender, body, bands, reply):
    drill.send_off("M1", ADA)
    form = twilio.receive(sender, body, drill.clock(), [("image/jpeg", photo(*bands))])
    assert (
        reply_in(drill.client.post("/gateway/twilio/sms", data=form, headers=signed(form)).text)
        == reply
    )


def test_a_strangers_photo_is_never_fetched(drill, twilio):
    form = twilio.receive(STRANGER, "ARR", drill.clock(), [("image/jpeg", photo(ADA))])
    drill.client.post("/gateway/twilio/sms", data=form, headers=signed(form))
    assert not [path for _, path, _ in twilio.requests if "/Media" in path]


def test_when_twilio_is_down_the_modem_takes_over_and_a_reply_goes_the_way_it_came(
    wire, twilio, tmp_path
):
    with GammuRig(tmp_path) as gammu:
        drill = wire(lambda clock: [channel(twilio, clock), ModemChannel(gammu.spool, clock)])
        until(
            lambda: all(each["up"] for each in drill.command.get("gateway")["channels"]), drill.turn
        )
        gammu.receive(B1_PHONE, "staged")
        until(gammu.sent, drill.turn)
        assert (gammu.sent(), twilio.sent) == (
            [(B1_PHONE, "OK B1 staged, number 1 in the BLS queue.")],
            [],
        )

        twilio.down = True
        drill.clock.wait(0.2)
        drill.call_forward("M1")
        until(lambda: len(gammu.sent()) == 2, drill.turn)
        assert gammu.sent()[1] == (
            M1_PHONE,
            "Gurney: M1 go forward now to the loading area: Non-ambulatory.",
        )
        assert [each["up"] for each in drill.command.get("gateway")["channels"]] == [False, True]


def test_undoing_a_divert_tells_everyone_who_had_heard_of_it(drill, twilio):
    drill.text(M1_PHONE, f"LOAD {ADA} DEP H2 ETA 20")
    drill.run(3)
    divert = drill.command.does("vehicle.divert", vehicle="M1", destination="H3")
    drill.run(6)
    drill.command.does("undo", target=divert)
    for _ in range(2):
        drill.run(6)
        drill.command.does("vehicle.edit", vehicle="M1", details={"company": f"Drill {_}"})
    assert told(twilio, M1_PHONE)[1:] == [
        "Gurney: M1: the last order was a mistake. Go to H2 Sample Medical."
    ]
    coming = [["is coming" in it for it in told(twilio, phone)] for phone in (H2_PHONE, H3_PHONE)]
    assert coming == [[True, False, True], [True, False]]


def test_undoing_a_call_forward_tells_the_crew(drill, twilio):
    sent = drill.call_forward("M1")
    drill.run(3)
    drill.staging.does("undo", target=sent)
    drill.run(3)
    assert told(twilio, M1_PHONE)[-1].endswith("a mistake. Wait, and ask where to go.")


def test_a_crew_called_forward_is_told_when_it_is_stood_down(drill, twilio):
    drill.call_forward("M1")
    drill.run(3)
    drill.staging.does("vehicle.release", vehicle="M1")
    drill.run(6)
    assert told(twilio, M1_PHONE)[1:] == [
        "Gurney: M1: the last order was a mistake. Wait, and ask where to go."
    ]
