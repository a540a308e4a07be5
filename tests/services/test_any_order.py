"""Rules 3, 4 and 8 as properties, on a real database: delivery does not matter, and all add up."""

import json
import secrets
from collections import Counter
from contextlib import closing
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.domain.audiences import Actor
from app.domain.commands import COMMAND, Report
from app.domain.rules import replay
from app.domain.scenario import Scenario
from app.domain.state import Patient, Vehicle
from app.services import incidents, queries
from app.services.reading import Reader
from tests.cast import ADA, BO, EVE, SCENARIO, START, STRAY

TAG = st.sampled_from([ADA, BO, EVE, STRAY])
VEHICLE = st.sampled_from(["M1", "B1", "X9"])
SITE = st.sampled_from(["H1", "H2", "H3"])
ITEM = "500005"
MINUTES = st.integers(0, 30)
WHERE = ["unit", "holding", "loading", "discharged", "sheltering", "deceased", "unaccounted"]


def maybe(strategy):
    return st.none() | strategy


FIELDS = {
    "patient.register": {
        "tag": TAG,
        "site": SITE,
        "details": st.sampled_from([{}, {"family_name": "Other", "tal": "3"}]),
    },
    "patient.move": {"tag": TAG, "site": SITE, "to": st.sampled_from(WHERE)},
    "patient.load": {"tag": TAG, "vehicle": VEHICLE, "site": maybe(SITE)},
    "patient.unload": {"tag": TAG, "vehicle": VEHICLE, "site": maybe(SITE)},
    "patient.override": {"tag": TAG, "vehicle": VEHICLE, "misfits": st.just(["care"])},
    "patient.confirm": {"tag": TAG, "site": SITE, "vehicle": maybe(VEHICLE)},
    "patient.question": {"tag": TAG},
    "patient.outcome": {
        "tag": TAG,
        "outcome": st.sampled_from(["refused", "missing", "died", "discharged"]),
        "site": maybe(SITE),
        "vehicle": maybe(VEHICLE),
    },
    "vehicle.add": {"vehicle": VEHICLE, "site": SITE, "details": st.just({"kind": "van"})},
    "vehicle.stage": {"vehicle": VEHICLE, "site": maybe(SITE)},
    "vehicle.forward": {
        "vehicle": VEHICLE,
        "site": SITE,
        "area": st.just("H1-L1"),
        "call": st.sampled_from([None, "r0", "r1"]),
    },
    "vehicle.bay": {"vehicle": VEHICLE, "site": SITE},
    "vehicle.depart": {"vehicle": VEHICLE, "destination": maybe(SITE), "eta_min": maybe(MINUTES)},
    "vehicle.eta": {"vehicle": VEHICLE, "eta_min": MINUTES},
    "vehicle.divert": {"vehicle": VEHICLE, "destination": SITE},
    "vehicle.arrive": {"vehicle": VEHICLE, "destination": maybe(SITE), "tag": maybe(TAG)},
    "vehicle.receive": {"vehicle": VEHICLE, "site": SITE},
    "vehicle.free": {"vehicle": VEHICLE},
    "vehicle.out_of_service": {"vehicle": VEHICLE},
    "patient.seen": {"tag": TAG, "site": SITE},
    "vehicle.question": {"vehicle": VEHICLE},
    "vehicle.release": {"vehicle": VEHICLE},
    "call.open": {"site": SITE, "area": st.just("H1-L1"), "kind": st.just("als")},
    "call.cancel": {"site": SITE, "call": st.sampled_from(["r0", "r1", "r2"])},
    "text.failed": {
        "device": st.just("phone"),
        "failure": st.just({"address": "+12025550100", "text": "Go", "reason": "No signal."}),
    },
    "figures.report": {
        "site": SITE,
        "form": st.just("beds"),
        "values": st.dictionaries(st.sampled_from(["icu", "medsurg"]), MINUTES, min_size=1),
    },
    "log.add": {"site": maybe(SITE), "text": st.just("Road closed")},
    "shelter.check": {"site": SITE, "well": st.booleans()},
    "equipment.add": {"item": st.just(ITEM), "site": SITE, "details": st.just({"name": "Pump"})},
    "equipment.move": {
        "item": st.just(ITEM),
        "site": SITE,
        "step": st.sampled_from(["out", "received", "returned"]),
        "vehicle": maybe(VEHICLE),
        "tag": maybe(TAG),
    },
    "patient.handover": {
        "tag": st.just(ADA),
        "form": st.just("sent"),
        "values": st.sampled_from([{"record": "Sent"}, {"record": "Not sent"}]),
    },
    "family.lookup": {
        "name": st.just("X"),
        "birth_date": st.just("1950-04-05"),
        "caller": st.just("Y"),
        "tag": TAG,
    },
    "family.told": {"tag": TAG, "whom": st.just("Y")},
    "help.ask": {"words": st.just("oxygen")},
}
# Loads and departures are what tie subjects together, so they come up more often.
KINDS = [*FIELDS, *["patient.load"] * 8, *["vehicle.depart"] * 4]
REPORT = st.sampled_from(KINDS).flatmap(
    lambda kind: st.fixed_dictionaries({"type": st.just(kind), **FIELDS[kind]})
)
# Few distinct minutes, so that many reports share a time.
STORY = st.lists(
    st.tuples(REPORT, st.integers(1, 40), st.sampled_from(["app", "sms"])), min_size=12, max_size=40
)


def undo_of(target):
    """Dated before anyone left, since undoing a load later than that also raises a question."""
    return {"id": secrets.token_hex(4), "type": "undo", "target": target, "at": START.isoformat()}


def deliver(open_gurney, reports, undone=()):
    """Give the reports to a new incident, and return its state and every audience's rows."""
    gurney = open_gurney()  # a server of its own, since open incidents alert each other
    with closing(gurney.db):
        return delivered_to(gurney, reports, undone)


def delivered_to(gurney, reports, undone):
    incident = incidents.load_scenario(gurney, "Setup", Scenario.model_validate(SCENARIO)).id
    gurney.clock.wait(90)
    undos = [(undo_of(target), "app") for target in undone]
    for raw, channel in [*reports, *undos]:
        actor, command = Actor(incident, "Anyone", "command", channel), COMMAND.validate_python(raw)
        answer = gurney.write(incident, lambda record, a=actor, c=command: record.submit(a, c))
        assert answer.outcome == "recorded"
    posts = [("command", {}), ("staging", {"site": "H1"}), ("loading", {"site": "H1"})]
    posts += [("receiver", {"site": "H2"}), ("crew", {"vehicle": "M1"})]
    screens = {}
    for role, place in posts:
        rows = json.loads(queries.changes(gurney, Actor(incident, "", role, **place), 0))["rows"]
        screens[role] = {(row["kind"], row["key"]): row["data"] for row in rows}
        screens[role] = {k: row for k, row in screens[role].items() if row.get("census") != 0}
    with gurney.db.read() as session:
        reader = Reader(session, incident)
        state = reader.subjects.everything()
        assert dumped(state) == dumped(replay(reader.journal.everything()))
    return state, screens


def dumped(state):
    return {ref: subject.model_dump() for ref, subject in state.items()}


def numbered(story):
    return [
        ({**report, "id": f"r{n}", "at": (START + timedelta(minutes=minute)).isoformat()}, channel)
        for n, (report, minute, channel) in enumerate(story)
    ]


def test_the_story_can_hold_every_kind_of_report():
    assert set(FIELDS) == {kind.model_fields["type"].default for kind in Report.__subclasses__()}


@pytest.mark.slow
@settings(max_examples=40)
@given(STORY, st.randoms(use_true_random=False))
def test_any_order_and_repetition_gives_the_same_state_and_the_count_adds_up(
    open_gurney, story, dice
):
    reports = numbered(story)
    muddled = reports + dice.choices(reports, k=len(reports) // 2)
    dice.shuffle(muddled)
    state, screens = deliver(open_gurney, sorted(reports, key=lambda report: report[0]["at"]))
    other_state, other_screens = deliver(open_gurney, muddled)
    assert dumped(other_state) == dumped(state)
    assert other_screens == screens

    patients = [subject for subject in state.values() if isinstance(subject, Patient)]
    tallies = [row for (kind, _), row in screens["command"].items() if kind == "tally"]
    assert sum(tally["census"] for tally in tallies) == len(patients) >= len(SCENARIO["patients"])
    counted = sum((Counter(tally["counts"]) for tally in tallies), Counter())
    assert counted == Counter(patient.status for patient in patients)
    assert_manifests_agree(state, screens["command"])


def assert_manifests_agree(state, command_screen):
    vehicles = [subject for subject in state.values() if isinstance(subject, Vehicle)]
    carried = [(each.tag, v.key) for v in vehicles for each in [*v.aboard, *v.owed]]
    patients = [subject for subject in state.values() if isinstance(subject, Patient)]
    assert sorted(carried) == sorted((p.key, p.carrier) for p in patients if p.carrier)
    alerted = {
        t for (kind, _), row in command_screen.items() if kind == "alert" for t in row["tags"]
    }
    for patient in patients:
        assert patient.status != "aboard" or state[f"vehicle/{patient.carrier}"].rider(patient.key)
        assert patient.status != "unaccounted" or patient.key in alerted


@pytest.mark.slow
@settings(max_examples=30)
@given(STORY, st.randoms(use_true_random=False))
def test_an_undone_report_might_as_well_never_have_been_sent(open_gurney, story, dice):
    reports = numbered(story)
    picked = (COMMAND.validate_python(raw) for raw, _ in dice.sample(reports, 4))
    undone = [command.id for command in picked if command.undoable]
    state, screens = deliver(open_gurney, reports, undone)
    without, other_screens = deliver(open_gurney, [r for r in reports if r[0]["id"] not in undone])
    assert dumped(state) == dumped(without)
    assert screens == other_screens
