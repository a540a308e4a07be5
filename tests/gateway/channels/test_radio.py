import random
import re
from contextlib import closing, contextmanager

import pytest

from app.gateway.channels.base import NotSent
from app.gateway.channels.radio import RadioChannel
from tests.gateway.channels.peers import FakeTnc, outgoing

BASE, MEDIC, BUS = "N0CALL-10", "N0CALL-7", "N0CALL-8"


@pytest.fixture
def tnc():
    with closing(FakeTnc()) as port:
        yield port


@pytest.fixture
def start(tnc, clock, desk):
    @contextmanager
    def started(**options):
        tnc.listen()
        with closing(RadioChannel(tnc.host, tnc.port, BASE, clock, **options)) as channel:
            channel.poll(desk)
            tnc.accept()
            yield channel

    return started


@pytest.fixture
def radio(start):
    with start() as channel:
        yield channel


@pytest.fixture
def exchange(tnc, radio, desk):
    """Play messages to the channel, and return what it transmits."""

    def exchanged(*contents, sender=MEDIC):
        for content in contents:
            tnc.hear(sender, f":{BASE}:{content}")
        radio.poll(desk)
        return [packet[11:] for packet in tnc.transmitted(radio)]

    return exchanged


def number_of(content):
    return re.search(r"\{(..)\}$", content)[1]


def test_every_copy_is_acknowledged_and_one_is_acted_on(exchange, clock, desk):
    assert exchange("ARR M12{7", "ARR M12{7") == ["ack7", "ack7"]
    for _ in range(3):
        clock.skip(1700)
        assert exchange("ARR M12{7") == ["ack7"]
    [text] = desk.texts
    assert (text.medium, text.sender, text.body) == ("radio", MEDIC, "ARR M12")
    assert re.fullmatch(r"[\w-]{1,64}", text.id)


def test_a_reused_number_is_a_new_message(exchange, clock, desk):
    exchange("ARR M12{7", "FREE M12{7")
    exchange("ARR M12{7", sender=BUS)
    clock.skip(1800)
    exchange("ARR M12{7")
    assert len({text.id for text in desk.texts}) == 4


def test_a_message_with_no_number_gets_no_ack_and_can_soon_be_repeated(exchange, clock, desk):
    assert exchange("STATUS", "STATUS") == []
    clock.skip(30)
    exchange("STATUS")
    assert len(desk.texts) == len({text.id for text in desk.texts}) == 2


def test_nothing_is_acknowledged_until_it_is_stored(exchange, desk):
    desk.available = False
    assert exchange("ARR M12{7") == []
    desk.available = True
    assert exchange() == ["ack7"]
    assert desk.bodies == ["ARR M12"]


@pytest.mark.parametrize(("first_at", "remembers"), [(0, False), (1790, True)])
def test_a_copy_after_a_restart_has_the_same_id(
    start, tnc, clock, desk, tmp_path, first_at, remembers
):
    (memory := tmp_path / "radio.json").write_text("[damaged")
    for seconds in (first_at, 60):
        clock.skip(seconds)
        with start(memory=memory if remembers else None) as radio:
            tnc.hear(MEDIC, f":{BASE}:ARR M12{{7")
            radio.poll(desk)
    assert desk.texts[0].id == desk.texts[1].id
    assert "M12" not in memory.read_text()


def test_a_third_party_packet_is_from_the_station_inside(radio, tnc, desk):
    tnc.hear(BUS, f"}}{MEDIC}>APRS,TCPIP,{BUS}*::{BASE}:ARR M12{{7")
    tnc.hear(MEDIC, f":{BASE}:ARR M12{{7")
    radio.poll(desk)
    assert [text.sender for text in desk.texts] == [MEDIC]
    assert tnc.transmitted(radio) == [f":{MEDIC} :ack7"] * 2


def test_other_traffic_and_noise_are_passed_over(radio, tnc, exchange, desk):
    tnc.hear(MEDIC, f":{BUS} :not for us{{1")
    tnc.hear(MEDIC, "!4903.50N/07201.75W-")
    tnc.hear(BASE, f":{BASE}:our own echo{{1")
    tnc.write(random.Random(1).randbytes(20_000))
    assert exchange("ARR M12{7") == ["ack7"]
    assert desk.bodies == ["ARR M12"]


def test_each_station_has_one_message_in_flight(radio, exchange, desk):
    radio.send(outgoing("482135 " * 12, to=MEDIC, id="long"))
    radio.send(outgoing("next", to=MEDIC, id="next"))
    radio.send(outgoing("other", to=BUS, id="other"))
    first, other = exchange()
    assert (first[:-4], other[:-4]) == (" ".join(["482135"] * 9), "other")
    assert exchange(f"ack{number_of(first)}", sender=BUS) == []
    [second] = exchange(*[f"ack{number_of(first)}"] * 2)
    assert second[:-4] == "482135 482135 482135"
    assert ("long", "delivered") not in desk.outcomes
    [third] = exchange(f"ack{number_of(second)}}}")
    assert third[:-4] == "next"
    assert ("long", "delivered") in desk.outcomes


def test_retries_double_and_then_the_text_fails(radio, exchange, clock, desk):
    radio.send(outgoing(to=MEDIC))
    first = exchange()
    for wait in (15, 30, 60, 120, 240):
        clock.skip(wait - 1)
        assert (exchange(), desk.outcomes) == ([], [("try-1", "sent")])
        clock.skip(1)
        assert exchange() == (first if wait < 240 else [])
    assert desk.outcomes[-1] == ("try-1", "failed")


def test_a_reply_ack_delivers_ours_and_brings_theirs(radio, exchange, desk):
    radio.send(outgoing(to=MEDIC))
    ours = number_of(*exchange())
    assert exchange("ARR{AB}", f"ARR{{AB}}{ours}") == ["ackAB}", f"ackAB}}{ours}"]
    assert (desk.bodies, desk.outcomes[-1]) == (["ARR"], ("try-1", "delivered"))


def test_a_reject_ends_the_text_and_its_receipt_waits_for_the_desk(radio, exchange, desk):
    radio.send(outgoing("word " * 30, to=MEDIC))
    desk.available = False
    assert exchange(f"rej{number_of(*exchange())}") == []
    desk.available = True
    exchange()
    assert desk.outcomes == [("try-1", "failed")]


def test_a_stale_text_is_not_transmitted(radio, exchange, clock, desk):
    radio.send(outgoing(to=MEDIC, minutes=1))
    clock.skip(60)
    assert (exchange(), desk.outcomes) == ([], [("try-1", "failed")])


@pytest.mark.parametrize("change", [{"to": "+15555550123"}, {"body": " "}, {"body": "x " * 400}])
def test_what_radio_cannot_carry_is_refused(radio, change):
    with pytest.raises(NotSent) as raised:
        radio.send(outgoing(**{"to": MEDIC, **change}))
    assert not raised.value.fault.retry


def test_connecting_backs_off(tnc, clock, desk):
    with closing(RadioChannel(tnc.host, tnc.port, BASE, clock)) as radio:
        for pause in (0, 1, 2, 4, 8, 16):
            clock.skip(pause)
            radio.poll(desk)
        with pytest.raises(NotSent) as raised:
            radio.send(outgoing(to=MEDIC))
        assert raised.value.fault.channel_down
        tnc.listen()
        for seconds, up in ((29, False), (1, True)):
            clock.skip(seconds)
            radio.poll(desk)
            assert radio.health().up is up


def test_a_text_waits_out_a_lost_connection(radio, tnc, exchange, clock, desk):
    radio.send(outgoing("hold on", to=MEDIC))
    tnc.hang_up()
    radio.poll(desk)
    assert (radio.health().up, desk.receipts) == (False, [])
    clock.skip(1)
    radio.poll(desk)
    tnc.accept()
    assert [content[:-4] for content in exchange()] == ["hold on"]
