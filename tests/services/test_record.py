"""The rules of the record, one by one."""

from datetime import timedelta

import pytest
from sqlalchemy import text
from sqlalchemy.exc import IntegrityError

from app.domain.tags import make_tag
from tests.cast import ADA, BO, START, STRAY


def journal(drill):
    return drill.command.get("journal?limit=200")


def test_sending_twice_returns_the_first_answer_and_records_once(drill):
    load = {"id": "once", "tag": ADA, "vehicle": "M1"}
    first = drill.loading.tries("patient.load", **load).json
    drill.loading.does("patient.unload", tag=ADA, vehicle="M1")
    assert drill.loading.tries("patient.load", **load).json == first
    assert drill.command.vehicle("M1")["aboard"] == []


def test_the_same_id_with_other_content_is_refused(drill):
    drill.loading.does("patient.load", id="once", tag=ADA, vehicle="M1")
    second = drill.loading.tries("patient.load", id="once", tag=BO, vehicle="M1")
    assert (second.status_code, second.json["field"]) == (409, "id")
    assert drill.command.patient(BO)["status"] == "unit"


def test_a_refused_decision_stays_refused_when_it_is_sent_again(drill):
    send = {"id": "send", "vehicle": "M1", "site": "H1", "area": "H1-L1"}
    first = drill.staging.tries("vehicle.send", **send)
    drill.staging.does("vehicle.stage", vehicle="M1", site="H1")
    assert drill.staging.tries("vehicle.send", **send).json == first.json
    assert first.status_code == 409


def test_a_stale_edit_is_refused_saying_who_changed_what(drill):
    drill.wait(7)
    drill.join("unit", "Kim", site="H1").does("patient.edit", tag=ADA, details={"tal": "2"})
    drill.wait(1)
    drill.loading.does("patient.edit", tag=ADA, details={"note": "x"}, was={"note": None})
    stale = drill.unit.tries("patient.edit", tag=ADA, details={"tal": "3"}, was={"tal": "1"})
    assert (stale.status_code, stale.json["message"]) == (409, "At 14:07 Kim set the TAL to 2.")


def test_an_edit_can_clear_a_field_and_leaves_the_others(drill):
    drill.unit.does("patient.edit", tag=ADA, details={"tal": None})
    drill.unit.does("patient.move", tag=ADA, site="H1", to="holding", at=START)  # replays the edit
    details = drill.unit.patient(ADA)["details"]
    assert (details["tal"], details["care"]) == (None, "als")


def test_undoing_a_departure_brings_everyone_back_to_the_bay_and_keeps_both_entries(drill):
    departure = drill.send_off("M1", ADA)
    drill.loading.does("undo", target=departure)
    assert drill.command.vehicle("M1")["status"] == "loading"
    assert drill.receiver().sees("patient") == {}
    undo, original = journal(drill)[:2]
    assert undo["text"] == "Undone: M1 departed for Sample Medical, ETA 20 min"
    assert (original["undone"], original["can_undo"]) == (True, False)
    assert drill.command.get(f"patients/{ADA}")["history"][-1]["undone"]
    assert "already undid" in drill.command.tries("undo", target=departure).json["message"]


def test_undoing_a_misread_tag_takes_it_out_of_the_count(drill):
    load = drill.loading.does("patient.load", tag=STRAY, vehicle="M1", site="H1")
    seq = drill.command.get("changes")["seq"]
    drill.loading.does("undo", target=load)
    assert (drill.command.counts(), drill.command.alerts()) == ({"unit": 5}, [])
    caught_up = drill.command.get(f"changes?since={seq}")["rows"]
    assert {"kind": "patient", "key": STRAY, "data": None} in caught_up


def test_only_the_same_post_or_command_can_undo(drill):
    departure = drill.send_off("M1", ADA)
    assert drill.receiver().tries("undo", target=departure).status_code == 403
    assert drill.command.tries("undo", target="open-1").status_code == 409
    assert drill.command.tries("undo", target=departure).status_code == 200


def test_the_database_itself_refuses_to_change_the_journal(drill):
    for change in ("UPDATE journal SET name = 'Someone else'", "DELETE FROM journal"):
        with pytest.raises(IntegrityError, match="the journal only grows"):
            drill.gurney.db.write(lambda session, change=change: session.execute(text(change)))


def send_with_clock(person, device_now, *commands):
    headers = {"Device-Time": device_now.isoformat()}
    return person.request("POST", "batches", json={"commands": commands}, headers=headers).json


def load_at(moment, command_id="load", kind="patient.load"):
    return {"id": command_id, "type": kind, "tag": ADA, "vehicle": "M1", "at": moment.isoformat()}


def test_a_device_whose_clock_is_a_day_fast_is_corrected(drill):
    drill.wait(30)
    its_now = drill.clock() + timedelta(days=1)
    send_with_clock(drill.loading, its_now, load_at(its_now - timedelta(minutes=12)))
    entry = journal(drill)[0]
    assert entry["at"] == "2026-03-02T20:18:00Z"
    assert entry["recorded_at"] == "2026-03-02T20:30:00Z"


@pytest.mark.parametrize("error", [timedelta(hours=3), timedelta(hours=-3)])
def test_a_report_that_waited_keeps_its_time_when_the_devices_clock_is_put_right(drill, error):
    drill.wait(10)
    send_with_clock(drill.loading, drill.clock() + error, load_at(drill.clock() + error))
    waited = load_at(drill.clock() + error + timedelta(minutes=5), "off", "patient.unload")
    drill.wait(30)
    send_with_clock(drill.loading, drill.clock(), waited, load_at(drill.clock(), "on"))
    assert [it["at"][11:16] for it in journal(drill)[:3]] == ["20:40", "20:15", "20:10"]


def test_a_slow_request_does_not_swap_a_devices_reports(drill):
    second = timedelta(seconds=1)
    drill.wait(10)
    scanned = drill.clock() - 20 * second
    send_with_clock(drill.loading, scanned, load_at(scanned))
    send_with_clock(
        drill.loading, drill.clock(), load_at(scanned + second, "off", "patient.unload")
    )
    assert drill.command.vehicle("M1")["aboard"] == []


def test_a_report_from_the_future_happened_now(drill):
    drill.wait(1)
    drill.loading.does("patient.load", tag=ADA, vehicle="M1", at=START + timedelta(days=9))
    assert journal(drill)[0]["at"] == "2026-03-02T20:01:00Z"


def test_one_bad_command_does_not_hold_up_the_batch(drill):
    answers = send_with_clock(drill.loading, START, {"id": "bad", "type": "x"}, 7, load_at(START))
    assert [(answer["id"], answer["status"]) for answer in answers] == [
        ("bad", 422),
        (None, 422),
        ("load", 200),
    ]


@pytest.mark.parametrize(
    ("kind", "fields", "field", "says"),
    [
        ("patient.load", {"tag": "482136", "vehicle": "M1"}, "tag", "check digit"),
        ("patient.load", {"tag": "4821", "vehicle": "M1"}, "tag", "six digits"),
        ("patient.load", {"tag": ADA}, "vehicle", "is missing"),
        ("patient.load", {"tag": ADA, "vehicle": "!"}, "vehicle", "letters or digits"),
        ("patient.load", {"tag": ADA, "vehicle": "M1", "colour": 1}, "colour", "not a known"),
        ("patient.load", {"tag": ADA, "vehicle": "M1", "at": "2026-03-02T10:00"}, "at", "timezone"),
        (
            "patient.load",
            {"tag": ADA, "vehicle": "M1", "at": "0001-01-01T00:00+09:00"},
            "at",
            "1970",
        ),
        ("patient.edit", {"tag": ADA, "details": {"tal": "4"}}, "details.tal", "'1v'"),
        ("patient.edit", {"tag": ADA, "details": {"note": "\ud800"}}, "details.note", "string"),
        ("patient.move", {"tag": ADA, "site": "H9", "to": "unit"}, "site", "no facility"),
        ("vehicle.eta", {"vehicle": "M1", "eta_min": -1}, "eta_min", "greater"),
        ("incident.edit", {"details": {"timezone": "Mars"}}, "details.timezone", "time zone"),
        ("incident.edit", {"details": {"name": None}}, "details.name", "string"),
        ("patient.fly", {}, "type", "no command"),
    ],
)
def test_an_invalid_command_names_its_field_and_changes_nothing(drill, kind, fields, field, says):
    before = drill.command.get("changes"), journal(drill)
    response = drill.command.tries(kind, **fields)
    assert (response.status_code, response.json["field"]) == (422, field)
    assert says in response.json["message"]
    assert (drill.command.get("changes"), journal(drill)) == before


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b"\xff\xfe\xfd", b"[" * 100_000])
def test_a_body_that_is_no_command_is_refused(drill, body):
    assert drill.command.request("POST", "commands", data=body).status_code == 422


def test_an_oversized_body_is_refused_with_the_limit(drill):
    response = drill.command.request("POST", "commands", data=b" " * (2**20 + 1))
    assert (response.status_code, response.json["message"]) == (
        413,
        "Too large: the limit is 1 MB.",
    )


def test_two_devices_are_never_given_the_same_tag(drill):
    drill.unit.does("patient.register", tag=(taken := make_tag(50_001)), site="H1")
    tags = drill.unit.post("tags", {"count": 20}) + drill.loading.post("tags", {"count": 20})
    assert len({*tags, taken}) == 41


@pytest.mark.parametrize("text", ["ada", "TESTCASE, Ada", ADA, "00770001", "adá test"])
def test_search_finds_a_patient_by_name_tag_or_record_number(drill, text):
    assert [found["key"] for found in drill.unit.post("search", {"text": text})] == [ADA]


def test_a_band_is_identified_by_tag_record_number_or_linked_value(drill):
    drill.unit.does("patient.edit", tag=BO, details={"bands": ["AC-991"]})
    values = {ADA: [ADA], "]C000770001": [ADA], "ac-991": [BO], "770001": [], STRAY: []}
    assert {value: drill.crew().post("identify", {"value": value}) for value in values} == values
