"""The simulator plays a scenario to its end, through the real commands and texts."""

import json
from collections import Counter
from datetime import timedelta

import pytest

from app.demo.cast import Cast
from app.demo.mishaps import Mishaps
from app.demo.phones import Phones
from app.demo.simulator import Simulator
from app.gateway.inbound import Reception
from app.services.plans import making
from benchmarks.make_scenario import invented_hospitals, make_scenario
from tests.cast import Drill
from tests.forms.reading import by, fetch, rows

pytestmark = pytest.mark.usefixtures("in_process")


class Played(Drill):
    def __init__(self, gurney, client, scenario, mishaps=False, patience=None):
        super().__init__(gurney, client, scenario)
        self.stories, self.seen = [], set()
        cast = Cast(gurney, Phones(Reception(gurney)), self.command.incident, patience)
        self.simulator = Simulator(cast, Mishaps(cast, self.stories.append) if mishaps else None)
        self.watcher = making.Watcher(gurney)

    def play(self, minutes, stride=3):
        for _ in range(0, minutes, stride):
            making.make_wanted(self.gurney, effort=0.03)
            self.simulator.step()
            self.wait(stride)
            self.watcher.look()
            self.seen |= set(self.wall.alerts())
            if self.simulator.finished and not self.command.alerts():
                break


def small(senders=1, count=12):
    return make_scenario(invented_hospitals(30, 25, 3), senders, count, seed=3)


def assert_the_forms_agree(chief, scenario):
    count = len(scenario["patients"])
    master = by("Tag", chief, "hics255.csv")
    assert Counter(row["Arrival Confirmed"] for row in master.values()) == {"Yes": count}
    taken = Counter(row["Accepting Hospital or Location"] for row in master.values())
    names = {site["code"]: site["name"] for site in scenario["facilities"]}
    intake = {names[each["key"]]: each["received"] for each in chief.get("picture")["receivers"]}
    assert +Counter(intake) == taken
    journeys = by("Tag", chief, "he403.csv")
    assert {
        tag: (it["Off Scene"], it["Destination"], it["Vehicle"]) for tag, it in journeys.items()
    } == {
        tag: (it["Transfer Initiated"], it["Accepting Hospital or Location"], it["Vehicle"])
        for tag, it in master.items()
    }
    categories = rows(chief, "he401.csv")
    totals = [sum(int(row[it]) for row in categories) for it in ("In the Census", "Still to Move")]
    assert totals == [count, 0]
    trips = {(it["Vehicle"], it["Off Scene"]) for it in journeys.values()}
    assert sum(int(row["Trips"]) for row in rows(chief, "ics211.csv")) == len(trips)
    entries = json.loads(fetch(chief, "fhir.json"))["entry"]
    assert sum(entry["resource"]["resourceType"] == "Patient" for entry in entries) == count
    assert not any(int(row["Reserved"]) for row in rows(chief, "beds.csv"))


@pytest.mark.slow
def test_one_hospital_ends_with_everyone_confirmed_despite_mishaps(shared, gurney, client):
    scenario = json.loads((shared / "scenarios" / "one-hospital.json").read_text("utf-8"))
    drill = Played(gurney, client, scenario, mishaps=True)
    drill.play(1500, stride=6)
    assert (drill.command.counts(), drill.command.alerts()) == ({"arrived": 250}, [])
    assert len(drill.stories) == 3
    assert_the_forms_agree(drill.command, scenario)


def test_several_senders_with_a_breakdown_a_lost_signal_and_a_closure(gurney, client):
    scenario = small(senders=2, count=46)
    scenario["facilities"] += [
        {**site, "code": f"{site['code']}B", "name": f"{site['name']} B", "phones": []}
        for site in scenario["facilities"][2:]
    ]
    drill = Played(gurney, client, scenario, mishaps=True)
    drill.play(1500)
    assert {story.split(" has ")[1][:4] for story in drill.stories} == {"brok", "lost", "clos"}
    # Half of the receivers have no phone, and the breakdown keeps someone waiting.
    expected = {"overdue", "cannot_receive", "not_enrolled", "long_wait"}
    assert (drill.seen, drill.command.alerts()) == (expected, [])
    assert_the_forms_agree(drill.command, scenario)


@pytest.mark.parametrize("patience", [None, timedelta(minutes=30)])
def test_a_post_that_a_person_has_taken_is_left_to_them(gurney, client, patience):
    drill = Played(gurney, client, small(), patience=patience)
    staging = drill.staging
    for vehicle in small()["vehicles"]:
        staging.does("vehicle.stage", vehicle=vehicle["callsign"], site="H1")
    drill.play(24)
    assert {vehicle["status"] for vehicle in staging.sees("vehicle").values()} == {"staged"}
    assert {call["status"] for call in staging.sees("call").values()} == {"open"}
    drill.play(36)
    assert ("arrived" in drill.command.counts()) == bool(patience)
