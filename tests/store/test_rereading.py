"""A bad night as release 0003 stored it, twice: in an incident that was closed, and in an open one.

Ada was driven back to the building, and counted as evacuated. Bo, for H2, and Cy, for H3, shared a
vehicle, and H2's "ARR B1" confirmed both. Dee's trip was ordinary.
"""

import json
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest
from sqlalchemy import text

from app.server import create_app
from app.services.core import Gurney
from app.services.verifying import differences
from tests.cast import ADA, BO, CY, DEE, EVE, START, Clock, Person, commander
from tests.store.test_formats import unpacked

STORED = Path(__file__).parent / "bad_nights"


@pytest.fixture
def upgraded(tmp_path):
    clock = Clock()
    clock.wait(171)
    gurney = Gurney.open(unpacked(STORED / "0003.sql", tmp_path), clock)
    with closing(gurney.db):
        yield gurney


@pytest.fixture
def command(upgraded):
    chief = commander(upgraded, create_app(upgraded).test_client(), "second")
    known = {each["name"]: each["id"] for each in chief.get("/incidents")}
    return {name: Person(chief.client, chief.token, key) for name, key in known.items()}


def reread(person):
    alerts = person.sees("alert").values()
    return {alert["tags"][0]: alert["text"] for alert in alerts if alert["kind"] == "reread"}


def test_in_an_open_incident_those_whom_the_new_rules_place_elsewhere_raise_alerts(
    upgraded, command
):
    chief = command["Open"]
    assert differences(upgraded) == []
    assert chief.counts() == {"unit": 1, "loading": 1, "aboard": 1, "arrived": 2}
    assert {tag: words.rpartition("It had: ")[2] for tag, words in reread(chief).items()} == {
        ADA: "confirmed at H1.",
        CY: "confirmed at H2.",
    }
    assert [chief.hics255()[tag]["Arrival Confirmed"] for tag in (ADA, BO, CY, DEE)] == [
        "No",
        "Yes",
        "No",
        "Yes",
    ]
    assert [line["undone"] for line in chief.get(f"patients/{EVE}")["history"]] == [False, True]
    chief.does("patient.confirm", id="new", tag=CY, site="H3")
    assert list(reread(chief)) == [ADA]


def test_it_is_worked_out_once(upgraded, command):
    before = command["Open"].get("journal")
    Gurney.open(upgraded.config, upgraded.clock).db.close()
    assert command["Open"].get("journal") == before


def test_a_closed_incident_reads_as_it_did(command):
    chief = command["Closed"]
    stored = json.loads((STORED / "0003-closed.json").read_text(encoding="utf-8"))
    assert {"hics255": chief.hics255(), "counts": chief.counts()} == stored
    assert chief.alerts() == []


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("incident.reopen", {}),
        (
            "patient.move",
            {"tag": EVE, "site": "H1", "to": "holding", "at": START + timedelta(hours=1)},
        ),
    ],
)
def test_a_closed_incident_that_goes_on_does_so_under_the_new_rules(
    upgraded, command, kind, fields
):
    command["Closed"].does(kind, id="new", **fields)
    assert sorted(reread(command["Closed"])) == [ADA, CY]
    assert differences(upgraded) == []


def test_verify_still_notices_damage_to_a_closed_incident(upgraded, command):
    damage = text(
        "UPDATE subjects SET state = replace(state, '\"H3\"', '\"H2\"') "
        "WHERE incident = :incident AND ref = :ref"
    )
    where = {"incident": command["Closed"].incident, "ref": f"patient/{DEE}"}
    upgraded.db.write(lambda session: session.execute(damage, where))
    assert differences(upgraded) == [
        f"Incident {where['incident']}: patient {DEE} differs from the journal."
    ]
