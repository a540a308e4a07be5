"""The `gurney` command, run as a user runs it."""

import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import socketio

from tests.browser.devices import photo
from tests.cast import ADA, M1_PHONE, SCENARIO
from tests.running import GURNEY, Server, environment

ROOT = Path(__file__).parent.parent


@pytest.fixture
def run(tmp_path):
    (tmp_path / "flood.json").write_text(json.dumps(SCENARIO))

    def gurney(*arguments, **settings):
        env = environment(tmp_path / "data", **settings)
        done = subprocess.run(
            [*GURNEY, *arguments],
            cwd=tmp_path,
            env=env,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
        assert "Traceback" not in done.stderr
        return done

    return gurney


def test_load_export_and_verify_on_an_empty_data_folder(run, tmp_path):
    assert "no incident yet" in run("export", "hics255").stderr
    assert "3 facilities, 4 vehicles, 5 patients" in run("incident", "load", "flood.json").stdout
    rows = list(csv.DictReader(io.StringIO(run("export", "hics255", "--format", "csv").stdout)))
    assert (len(rows), rows[0]["Patient Name"]) == (5, "Testcase, Ada")
    assert run("verify").returncode == 0

    second = run("incident", "load", "flood.json").stdout.split()[2].rstrip(",")
    assert "Name one with --incident" in run("export", "hics255").stderr
    assert run("export", "hics255", "--incident", second, "-o", "out.csv").returncode == 0
    assert ADA in (tmp_path / "out.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "settings", "message"),
    [
        (["incident", "load", "nowhere.json"], {}, "nowhere.json: No such file or directory."),
        (["scan", "flood.json"], {}, "flood.json: "),
        (["verify"], {"PORT": "eighty"}, "PORT should be a whole number"),
        (["verify"], {"DATABASE_URL": "nonsense"}, "DATABASE_URL should be like"),
        (["verify"], {"GURNEY_DATA": "flood.json"}, "cannot be used"),
    ],
)
def test_an_error_is_one_sentence_on_standard_error(run, arguments, settings, message):
    done = run(*arguments, **settings)
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr


def test_loading_warns_of_phones_taken_from_an_open_incident(run, tmp_path):
    first = run("incident", "load", "flood.json")
    other = {**SCENARIO, "name": "Test fire", "vehicles": []}
    (tmp_path / "fire.json").write_text(json.dumps(other))
    second = run("incident", "load", "fire.json")
    assert (first.stderr, second.returncode) == ("", 0)
    assert second.stderr == (
        f"Warning: 3 phone numbers are also enrolled in incident {first.stdout.split()[2]} "
        "Test flood, which is still open. Each text goes to the incident that it is about, "
        "or its sender is asked.\n"
    )


def test_scan_prints_a_line_of_json_for_each_image(run, tmp_path):
    (tmp_path / "band.jpg").write_bytes(photo("00770001"))
    (tmp_path / "blank.jpg").write_bytes(photo())
    lines = [
        json.loads(line)
        for line in run("scan", "band.jpg", "blank.jpg", "--json").stdout.splitlines()
    ]
    assert [(line["file"], line["codes"]) for line in lines] == [
        ("band.jpg", [{"text": "00770001", "format": "Code128"}]),
        ("blank.jpg", []),
    ]


def test_the_set_up_link_is_printed_only_until_there_is_an_account(tmp_path):
    with Server(tmp_path) as server:
        server.commander()
    with server:
        assert server.log.read_text().count("#/setup/") == 1
        busy = subprocess.run(
            server.command, env=server.env, capture_output=True, text=True, timeout=120
        )
        assert "cannot listen" in busy.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn has no Windows build")
def test_the_procfile_starts_a_server_that_pushes_over_a_websocket(tmp_path):
    line = (ROOT / "Procfile").read_text().removeprefix("web:").replace("0.0.0.0", "127.0.0.1")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    with Server(tmp_path, ["sh", "-c", f"exec {line.strip()}"], PATH=path) as server:
        chief = server.commander()
        with socketio.SimpleClient() as screen:
            auth = {"token": chief.token, "incident": chief.incident}
            screen.connect(server.url, auth=auth, transports=["websocket"], wait_timeout=30)
            server.text(M1_PHONE, "STAGED")
            _, push = screen.receive(timeout=30)
        assert [(row["key"], row["data"]["status"]) for row in push["rows"]] == [("M1", "staged")]


def test_a_dry_run_needs_no_incident_and_an_import_says_what_it_did(run, tmp_path):
    (tmp_path / "list.csv").write_text(
        'MRN;Name;DOB\n0042;"Invented, Ana";03/04/1961\n00770001;;\n'
    )
    dry = run("import", "census", "list.csv", "--dry-run", "--json")
    printed = json.loads(dry.stdout)
    assert (printed["records"][0]["mrn"], printed["records"][0]["birth_date"]) == ("0042", None)
    assert [(list(problem), problem["row"]) for problem in printed["problems"]] == [
        (["row", "message"], 2)
    ]
    assert "--date-order dmy" in dry.stderr
    assert not (tmp_path / "data").exists()

    run("incident", "load", "flood.json")
    lines = run("import", "census", "list.csv", "--date-order", "dmy").stdout.splitlines()
    assert lines[0] == "Imported: 1 new, 1 unchanged, 4 no longer on the list."
    assert lines[1].startswith("No longer on the list: Testcase, Bo")
