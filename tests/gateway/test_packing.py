"""Reports packed by the app's own code, run in Node, and unpacked by the server."""

import json
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.domain.errors import Invalid
from app.domain.tags import make_tag
from app.gateway.gsm import segments, to_gsm
from app.gateway.packing import LAYOUTS, checksum, unpack
from tests.cast import ADA, BO, CY, EVE, M1_PHONE, START, STRANGER, STRAY

AT_BAY = {"vehicle": "M1", "site": "H1", "area": "H1-L1"}
EVERY_KIND = [
    {"type": "patient.register", "tag": STRAY, "site": "H1", "details": {"tal": "1v"}},
    {"type": "patient.register", "tag": make_tag(7), "site": "H1"},
    {"type": "patient.move", "tag": ADA, "site": "H1", "to": "loading", "area": "H1-L1"},
    {"type": "vehicle.add", "vehicle": "X9", "site": "H1", "details": {"kind": "van"}},
    {"type": "vehicle.stage", "vehicle": "M1", "site": "H1"},
    {"type": "call.open", "kind": "als", "site": "H1", "area": "H1-L1"},
    {"type": "vehicle.forward", **AT_BAY, "call": "abcd1234-6"},
    {"type": "call.cancel", "call": "abcd1234-6", "site": "H1"},
    {"type": "vehicle.bay", **AT_BAY},
    {"type": "patient.load", "tag": ADA, **AT_BAY},
    {"type": "patient.override", "tag": ADA, "vehicle": "M1", "misfits": ["care", "full"]},
    {"type": "patient.unload", "tag": BO, "vehicle": "M1"},
    {"type": "vehicle.depart", "vehicle": "M1", "destination": "H2", "eta_min": 0},
    {"type": "vehicle.eta", "vehicle": "M1", "eta_min": 12},
    {"type": "vehicle.divert", "vehicle": "M1", "destination": "H3"},
    {"type": "vehicle.arrive", "vehicle": "M1"},
    {"type": "patient.confirm", "tag": ADA, "site": "H3", "admit": "icu"},
    {"type": "vehicle.free", "vehicle": "M1"},
    {"type": "vehicle.out_of_service", "vehicle": "M1"},
    {"type": "vehicle.release", "vehicle": "M1"},
    {"type": "undo", "target": "abcd1234-20"},
    {"type": "vehicle.arrive", "vehicle": "M1", "destination": "H2", "tag": BO},
    {"type": "patient.outcome", "tag": BO, "outcome": "refused", "site": "H2"},
    {"type": "patient.outcome", "tag": BO, "outcome": "died", "vehicle": "M1"},
    {"type": "patient.confirm", "tag": CY, "site": "H2", "vehicle": "M1"},
    {"type": "figures.report", "site": "H2", "form": "beds", "values": {"icu": 0, "medsurg": 12}},
    {"type": "figures.report", "site": "H2", "form": "beds", "values": {"ed_status": "Closed"}},
]


def stamped(drafts, start=START):
    def at(number):
        moment = start + timedelta(milliseconds=41_357 * number)
        return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")

    return [{**draft, "id": f"abcd1234-{n}", "at": at(n)} for n, draft in enumerate(drafts, 1)]


def pack(commands, person, offset=0):
    node = shutil.which("node", path=Path(sys.executable).parent)
    if node is None:
        pytest.skip("missing program: node, which `make test` installs")
    job = json.dumps({"commands": commands, "key": person.token[:10], "offset": offset})
    script = Path(__file__).parents[1] / "pwa" / "pack.ts"
    return json.loads(subprocess.check_output([node, script], input=job, text=True, timeout=60))


def test_every_kind_of_report_sent_by_text_is_the_same_command_when_data_returns(drill):
    assert {draft["type"] for draft in EVERY_KIND} == {layout[0] for layout in LAYOUTS.values()}
    lead = drill.join("loading", site="H1")
    drill.gurney.db.write(
        lambda session: session.connection().exec_driver_sql("UPDATE devices SET role = 'command'")
    )  # so that one device may send them all
    commands = stamped(EVERY_KIND)
    drill.wait(60)
    replies = [drill.text(STRANGER, text) for text in pack(commands, lead)]
    assert all(reply.startswith("OK") for reply in replies)
    journal = drill.command.get("journal?limit=200")
    answers = lead.post("batches", {"commands": commands})
    assert [answer["outcome"] for answer in answers] == ["recorded"] * len(commands)
    assert drill.command.get("journal?limit=200") == journal


def test_times_survive_a_wrong_clock_and_a_slow_text_and_names_stay_behind(drill):
    fast = timedelta(hours=3)
    named = {
        "type": "patient.register",
        "tag": STRAY,
        "site": "H1",
        "details": {"family_name": "Secret"},
    }
    drafts = [{"type": "patient.load", "tag": CY, **AT_BAY}, named]
    drafts += [{"type": "vehicle.depart", "vehicle": "M1", "destination": "H2"}]
    (text,) = pack(stamped(drafts, START + fast), drill.loading, offset=-3 * 3_600_000)
    drill.wait(45)
    assert "Secret" not in text
    assert drill.text(STRANGER, f"{text}\n\nSent from my iPhone") == "OK 2 of 2 reports recorded."
    departure = drill.command.get("journal")[0]
    assert (departure["id"], departure["at"]) == ("abcd1234-3", "2026-03-02T20:02:04.071000Z")
    assert (departure["by"]["name"], departure["by"]["channel"]) == ("Loading", "sms")


def test_a_bus_load_fits_one_text_and_more_is_split_into_texts_that_stand_alone(drill):
    loads = [{"type": "patient.load", "tag": make_tag(n), **AT_BAY} for n in range(70)]
    assert len(pack(stamped(loads[:30]), drill.loading)) == 1
    texts = pack(stamped(loads), drill.loading)
    assert [(segments(text) <= 3, to_gsm(text) == text) for text in texts] == [(True, True)] * 3
    drill.wait(60)
    for text in reversed(texts):
        drill.text(STRANGER, text)
    assert [rider["tag"] for rider in drill.command.vehicle("M1")["aboard"]] == [
        d["tag"] for d in loads
    ]


def test_a_damaged_forbidden_or_revoked_text_records_nothing(drill):
    commands = stamped([{"type": "patient.load", "tag": ADA, **AT_BAY}])
    (text,), (not_theirs,) = pack(commands, drill.loading), pack(commands, drill.staging)
    for damaged in (text[:-6], text.replace(ADA, BO)):
        assert "cut short or changed" in drill.text(STRANGER, damaged)
    assert drill.text(STRANGER, not_theirs).startswith("NOT DONE")
    drill.command.request("DELETE", f"devices/{drill.loading.device['id']}")
    assert "signed out" in drill.text(STRANGER, text)
    assert drill.command.counts() == {"unit": 5}
    assert drill.loading.token[:10] not in json.dumps(drill.command.get("messages"))


@given(
    st.lists(
        st.from_regex(r"[A-Z]-?[0-9a-z]{0,10}(\+[0-9a-z]{0,7})?(,\S{0,4}){0,5}", fullmatch=True)
    )
)
def test_nothing_with_a_right_checksum_crashes_the_unpacker(reports):
    text = " ".join(["GY1 key abc 0 mm8x0000", *reports])
    check = checksum(text)
    digits = "".join("0123456789abcdefghijklmnopqrstuvwxyz"[check // 36**n % 36] for n in (2, 1, 0))
    try:
        assert len(unpack(f"{text} ={digits}").commands) == len(reports)
    except Invalid as problem:
        assert "Send it again" in problem.message  # noqa: PT017


def test_a_packed_text_is_answered_with_its_warnings_and_is_not_passed_over_by_undo(drill):
    drill.text(M1_PHONE, f"LOAD {ADA}")
    drill.wait(60)
    load = {"type": "patient.load", "tag": EVE, "vehicle": "M1"}
    (text,) = pack(stamped([load]), drill.crew())
    assert f"CHECK {EVE} on M1: needs a higher level of care" in drill.text(M1_PHONE, text)
    drill.wait(1)
    assert drill.text(M1_PHONE, "UNDO").startswith("NOT DONE Your last report came from the app")
    assert drill.command.patient(ADA)["status"] == "aboard"
