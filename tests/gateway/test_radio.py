"""Packet radio through real Dire Wolf, and voice traffic through the operator's console."""

import csv
import io
from datetime import timedelta

import pytest

from app.gateway.channels.base import Incoming
from tests.cast import ADA, BO, SCENARIO, START
from tests.gateway.channels.direwolf_rig import DireWolfRig
from tests.servers import until


def test_a_report_goes_over_the_air_as_audio_and_is_acknowledged_and_answered(wire, tmp_path):
    with DireWolfRig(tmp_path) as air:
        settings = {"radio_kiss": f"{air.host}:{air.port}", "radio_callsign": "N0CALL-10"}
        drill = wire(scenario={**SCENARIO, "drill": True}, **settings)
        radio = {"role": "receiver", "site": "H3", "phone": "n0call-7", "medium": "radio"}
        drill.command.post("devices", radio)
        drill.loading.does("patient.load", tag=ADA, vehicle="M1", site="H1")
        drill.crew().does("vehicle.arrive", vehicle="M1")
        for _ in range(2):  # the station did not hear the first acknowledgement
            air.hear("N0CALL-7", ":N0CALL-10:arr m1{41")

        def said():
            return [packet.split("::N0CALL-7 :")[1].split("{")[0] for packet in air.transmitted()]

        until(lambda: any("confirmed" in line for line in said()), lambda: drill.run(1))
        assert "ack41" in said()
        assert f"OK M1 arrived. {ADA} confirmed at H3 Mock Memorial. DRILL" in said()
    assert drill.command.patient(ADA)["by"]["channel"] == "radio"
    assert [line["body"] for line in drill.command.get("radio-log")] == ["arr m1"]


def test_a_radio_cannot_join_with_a_code(wire):
    drill = wire()
    code = drill.command.post("codes", {"role": "crew", "vehicle": "M2"})["code"]
    reply = drill.exchange.reception.receive(
        Incoming("r1", "radio", "N0CALL-7", f"JOIN {code}"), "radio"
    )
    assert reply == "NOT DONE You are not enrolled. Ask command."


def heard(operator, text, unit=None, entry="e1", **more):
    body = {"id": entry, "unit": unit or {"role": "crew", "vehicle": "M1"}, "text": text, **more}
    return operator.request("POST", "console", json=body)


def test_a_preview_says_what_would_happen_and_records_nothing(drill):
    operator = drill.join("radio", "Sparks")
    before = drill.command.get("changes"), drill.command.get("journal")
    preview = heard(operator, f"LOAD {ADA} DEP H2", preview=True).json
    assert (drill.command.get("changes"), drill.command.get("journal")) == before
    assert operator.get("radio-log") == []
    assert heard(operator, f"LOAD {ADA} DEP H2").json == preview
    assert drill.command.patient(ADA)["by"] == {
        "name": "Sparks for M1",
        "role": "crew",
        "channel": "radio",
        "place": "M1",
    }
    assert operator.sees("patient") == {}


def test_an_entry_at_an_earlier_time_takes_its_place_in_the_story(drill):
    drill.wait(30)
    drill.receiver().does("patient.confirm", tag=BO, site="H2")
    earlier = (START + timedelta(minutes=5)).isoformat()
    heard(drill.join("radio"), f"LOAD {BO} DEP H2", at=earlier)
    row = drill.command.hics255()[BO]
    assert (row["Transfer Initiated"], row["Arrival Confirmed"]) == ("2026-03-02 14:05", "Yes")
    assert drill.command.alerts() == []


def test_the_log_keeps_every_entry_once_and_exports(drill):
    operator = drill.join("radio", "Sparks")
    for _ in range(2):
        heard(operator, "STAGED")
    assert heard(operator, "FREE").status_code == 409
    drill.wait(1)
    heard(operator, "=free of debris on Main St", entry="e2", log_only=True)
    assert drill.command.vehicle("M1")["status"] == "staged"
    text = drill.command.request("GET", "exports/radiolog.csv").data.decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text)))[1:] == [
        [
            "2026-03-02 14:00",
            "Voice",
            "M1 (crew)",
            "STAGED",
            "OK M1 staged, number 1 in the ALS queue.",
            "Sparks",
        ],
        ["2026-03-02 14:01", "Voice", "M1 (crew)", "'=free of debris on Main St", "", "Sparks"],
    ]


@pytest.mark.parametrize(
    ("more", "field"),
    [
        ({"unit": {"role": "crew", "vehicle": "Z9"}}, "vehicle"),
        ({"unit": {"role": "wall"}}, "unit"),
        ({"at": "2030-01-01T00:00:00Z"}, "at"),
        ({"message": "SM1"}, "message"),
    ],
)
def test_a_bad_entry_names_its_field(drill, more, field):
    assert heard(drill.join("radio"), "STAGED", **more).json["field"] == field
