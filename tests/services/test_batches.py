"""Many commands at once: the same record as one at a time, for less work, and holding up nobody."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from types import SimpleNamespace

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from sqlalchemy import delete, select

from app.domain.audiences import Actor
from app.domain.commands import COMMAND
from app.domain.errors import Unavailable
from app.domain.scenario import Scenario
from app.domain.tags import make_tag
from app.services import commands, incidents
from app.services.commands import SLICE, TEXTS_WAIT
from app.services.reading import Reader
from app.store.tables import OutboxRow, StepRow
from benchmarks import late_reports
from tests.cast import ADA, BO, H2_PHONE, SCENARIO, START, STRAY
from tests.counting import lines_run
from tests.servers import until
from tests.services.test_any_order import STORY, deliver, dumped, numbered, undo_of

SECOND = timedelta(seconds=1)


def report(name, kind, at=START, **fields):
    return {"id": name, "type": kind, "at": at.isoformat(), **fields}


def loads(count, at=START):
    return [
        report(f"load{n}", "patient.load", at + n * SECOND, tag=make_tag(500 + n), vehicle="T1")
        for n in range(count)
    ]


def send(person, batch, device_time=None):
    headers = {"Device-Time": device_time.isoformat()} if device_time else {}
    return person.request("POST", "batches", json={"commands": batch}, headers=headers)


def entries(drill):
    with drill.gurney.db.read() as session:
        return Reader(session, drill.command.incident).journal.everything()


def steps(gurney, incident):
    columns = select(StepRow.ref, StepRow.command_id, StepRow.state)
    with gurney.db.read() as session:
        return set(session.execute(columns.where(StepRow.incident == incident)))


@pytest.mark.slow
@pytest.mark.parametrize("travelled", [False, True], ids=["at the bay", "after the trip"])
@pytest.mark.parametrize("case", [name for name in late_reports.CASES if "each" not in name])
def test_ten_times_the_riders_are_fitted_in_with_at_most_fifteen_times_the_work(case, travelled):
    def work(riders):
        with late_reports.prepared(late_reports.CASES[case], riders, travelled) as job:
            return lines_run(job)

    work(6)  # the first run also compiles its statements
    assert work(60) <= 15 * work(6)


@pytest.mark.slow
@settings(max_examples=25, phases=[Phase.generate])  # shrinking a story takes minutes
@given(STORY, st.randoms(use_true_random=False))
def test_a_batch_gives_the_state_that_its_commands_give_one_at_a_time(open_gurney, story, dice):
    reports = [(raw, "app") for raw, _ in numbered(story)]
    picked = (COMMAND.validate_python(raw) for raw, _ in dice.sample(reports, 4))
    undone = [command.id for command in picked if command.undoable]
    expected, _ = deliver(open_gurney, reports, undone)

    gurney = open_gurney()
    incident = incidents.load_scenario(gurney, "Setup", Scenario.model_validate(SCENARIO)).id
    gurney.clock.wait(90)
    batch = [raw for raw, _ in reports] + [undo_of(target) for target in undone]
    answers = commands.submit(gurney, Actor(incident, "Anyone", "command", "app"), batch)
    assert {answer.outcome for answer in answers} == {"recorded"}
    with gurney.db.read() as session:
        reader = Reader(session, incident)
        state = reader.subjects.everything()
        for ref, subject in state.items():
            assert reader.timeline.steps(ref)[-1].state == subject.model_dump_json()
    gurney.db.close()
    assert dumped(state) == dumped(expected)


def test_someone_waiting_is_served_after_one_slice_of_a_long_batch(drill):
    drill.wait(10)
    tablet, staging, gurney = drill.loading, drill.staging, drill.gurney
    before, waited = len(entries(drill)), []

    with ThreadPoolExecutor(1) as elsewhere:

        def clock():
            """Read as each transaction begins. During the first, someone else asks for a turn."""
            if not waited and gurney.db._writer._queue:
                waited.append(None)
                waited[0] = elsewhere.submit(staging.does, "vehicle.stage", vehicle="M1")
                until(lambda: len(gurney.db._writer._queue) == 2)
            return drill.clock()

        gurney.clock = clock
        answers = send(tablet, loads(3 * SLICE)).json
        waited[0].result()

    assert [answer["id"] for answer in answers] == [load["id"] for load in loads(3 * SLICE)]
    kinds = [entry.command.type for entry in entries(drill)[before:]]
    assert kinds == ["patient.load"] * SLICE + ["vehicle.stage"] + ["patient.load"] * 2 * SLICE


TURNS_UNDER_GEVENT = """
from gevent import joinall, monkey, spawn
monkey.patch_all()
from app.threads import Workers

writer = Workers(1)
def ask(name, times):
    for _ in range(times):
        writer.run(lambda: print(name, end=""))
joinall([spawn(ask, "A", 3), spawn(ask, "B", 1), spawn(ask, "C", 1)])
"""


def test_the_writer_takes_turns_under_gevent_too():
    assert subprocess.check_output([sys.executable, "-c", TURNS_UNDER_GEVENT]) == b"ABCAA"


def test_a_batch_cut_off_part_way_is_sent_again_and_keeps_its_order(drill, monkeypatch):
    drill.wait(10)
    tablet, before = drill.loading, len(entries(drill))
    fast = timedelta(days=1)
    batch = loads(2 * SLICE, at=START + fast)

    def fail(job):
        raise Unavailable("Not saved.")

    with monkeypatch.context() as broken:
        after_a_commit = lambda news: broken.setattr(drill.gurney.db, "write", fail)  # noqa: E731
        broken.setattr(drill.gurney, "listeners", [SimpleNamespace(changed=after_a_commit)])
        # This request took 20 seconds to come, so its reports are dated 20 seconds late.
        assert send(tablet, batch, drill.clock() + fast - 20 * SECOND).status_code == 503
    assert len(entries(drill)) == before + SLICE

    answers = send(tablet, batch, drill.clock() + fast).json
    assert [answer["seq"] - before for answer in answers] == list(range(1, 2 * SLICE + 1))
    assert send(tablet, batch, drill.clock() + fast).json == answers
    recorded = entries(drill)[before:]
    assert recorded == sorted(recorded, key=lambda entry: entry.at)
    assert recorded[-1].at == START + (2 * SLICE - 1) * SECOND


@pytest.mark.parametrize("ahead", [0, SLICE - 1])
def test_a_command_finds_the_patient_registered_before_it_wherever_the_batch_is_cut(drill, ahead):
    batch = [
        *loads(ahead),
        report("new", "patient.register", tag=STRAY, site="H1", details={}),
        report("edit", "patient.edit", tag=STRAY, details={"unit": "4 West"}),
        report("nobody", "patient.edit", tag=make_tag(7), details={"unit": "4 West"}),
    ]
    assert [answer["status"] for answer in send(drill.command, batch).json[-3:]] == [200, 200, 404]


def test_a_decision_is_checked_against_the_reports_before_it_in_the_batch(drill):
    forward = {"vehicle": "M1", "site": "H1", "area": "H1-L1"}
    batch = [
        report("stage", "vehicle.stage", vehicle="M1", site="H1"),
        report("send", "vehicle.send", **forward),
        report("again", "vehicle.send", **forward),
    ]
    assert [answer["status"] for answer in send(drill.staging, batch).json] == [200, 200, 409]


def test_a_run_of_undos_spares_the_load_of_someone_confirmed(drill):
    scans = [drill.loading.does("patient.load", tag=t, vehicle="T1", site="H1") for t in (ADA, BO)]
    drill.loading.does("vehicle.depart", vehicle="T1", destination="H2")
    drill.wait(20)
    drill.receiver().does("patient.confirm", tag=BO, site="H2")
    batch = [report(f"undo{n}", "undo", target=scan) for n, scan in enumerate(scans)]
    assert [answer["status"] for answer in send(drill.loading, batch).json] == [200, 403]


def test_a_report_undone_in_its_own_batch_is_crossed_out_in_the_history(drill):
    drill.wait(1)
    load = report("load", "patient.load", drill.clock(), tag=ADA, vehicle="M1", site="H1")
    send(drill.loading, [load, report("undo", "undo", target="load")])
    seen = drill.command.get(f"patients/{ADA}")
    assert seen["patient"]["status"] == "unit"
    assert (seen["history"][-1]["id"], seen["history"][-1]["undone"]) == ("load", True)


@pytest.mark.parametrize("turns_back", [False, True])
def test_a_text_caused_by_part_of_a_batch_waits_for_the_rest(drill, turns_back):
    drill.gurney.media.add("sms")
    drill.wait(5)
    at = drill.clock() - 60 * SECOND
    batch = [
        report("load", "patient.load", at, tag=ADA, vehicle="M1", site="H1"),
        report("go", "vehicle.depart", at + SECOND, vehicle="M1", destination="H2", eta_min=20),
        *loads(SLICE),
        *[report("undo", "undo", target="go")] * turns_back,
    ]
    send(drill.loading, batch)
    with drill.gurney.db.read() as session:
        (text,) = session.scalars(select(OutboxRow).where(OutboxRow.address == H2_PHONE))
        assert text.due_at == drill.clock() + TEXTS_WAIT
        assert text.status == ("dropped" if turns_back else "queued")


def test_fitting_in_the_whole_journal_rebuilds_the_steps(drill):
    gurney, incident = drill.gurney, drill.command.incident
    drill.wait(5)
    send(drill.loading, loads(4, at=START + SECOND)[::-1])
    drill.send_off("M1", ADA)
    drill.loading.does("undo", target=drill.loading.does("patient.load", tag=BO, vehicle="B1"))
    stored = steps(gurney, incident)

    def rebuild(session):
        session.execute(delete(StepRow))
        reader = Reader(session, incident)
        for entry in sorted(reader.journal.everything(), key=lambda entry: entry.order):
            reader.timeline.fit_in(entry)

    gurney.db.write(rebuild)
    assert steps(gurney, incident) == stored
