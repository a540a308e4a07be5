"""What only a whole process can show: its sockets, its log, and its limits under a memory cap."""

import json
import re
import socket
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import websocket

from app.routes.bodies import MAX_HELD_BYTES
from tests.cast import ADA, M1_PHONE, Person
from tests.running import Server
from tests.security import bombs
from tests.security.bombs import MB
from tests.security.fuzzing import DEPTH

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
IMPORT = "imports/preview?kind=census"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    command = [sys.executable, str(Path(__file__).with_name("faulty_server.py"))]
    # The cap counts what each thread and arena reserves, and a larger machine would have more.
    few = {"OPENBLAS_NUM_THREADS": "1", "OPENCV_FOR_THREADS_NUM": "2", "MALLOC_ARENA_MAX": "1"}
    running = Server(tmp_path_factory.mktemp("server"), command, **few).start()
    yield running
    running.stop()
    assert "MemoryError" not in running.log.read_text()


@pytest.fixture(scope="module")
def chief(server):
    return server.commander()


def connection(server):
    return socket.create_connection(("127.0.0.1", server.port), timeout=30)


def test_revoking_a_device_closes_its_socket_at_once(server, chief):
    code = chief.post("codes", {"role": "unit", "site": "H1"})["code"]
    joined = server.http.post("/api/v1/join", json={"code": code, "name": "Kim"}).json
    url = f"ws://127.0.0.1:{server.port}/socket.io/?EIO=4&transport=websocket"
    hello = "40" + json.dumps({"token": joined["token"], "incident": chief.incident})
    with pytest.raises(websocket.WebSocketBadStatusException):
        websocket.create_connection(url, origin="https://elsewhere.example", timeout=60)
    line = websocket.create_connection(url, timeout=60)
    line.recv()
    line.send(hello)
    assert line.recv().startswith("40")
    chief.does("patient.move", tag=ADA, site="H1", to="holding")
    assert "Testcase" in line.recv()

    chief.request("DELETE", f"devices/{joined['device']['id']}")
    chief.does("patient.move", tag=ADA, site="H1", to="unit")
    assert line.recv() == "41", "Socket.IO's word for disconnected, and no news before it"
    assert line.recv() in ("", "1"), "and then it hangs up"
    line.close()
    line = websocket.create_connection(url, timeout=60)
    line.recv()
    line.send(hello)
    assert "signed out" in line.recv()
    line.send("4" * 5000)
    assert line.recv() in ("", "1"), "a message over the limit ends the connection"
    line.close()
    assert Person(server.http, joined["token"]).request("GET", "/session").status_code == 401


def test_the_log_holds_no_patient_whatever_goes_wrong(server, chief):
    for way in ("request", "logged", "thread", "task", "warning"):
        answer = chief.request("POST", "search", json={"text": f"fail {way} Testcase"})
        assert answer.status_code == (500 if way == "request" else 200)
        assert "Testcase" not in answer.text
    chief.request("GET", "patients/Testcase?mrn=00770001")
    chief.tries("patient.edit", tag=ADA, details={"birth_date": "Testcase 1950-04-05"})
    chief.request("POST", IMPORT, data=b'MRN,Name\n00770001,"Testcase')
    server.text(M1_PHONE, "NEED oxygen for Ada Testcase born 1950-04-05")
    for garbled in (b'{"family_name": "Testcase"}\r\n\r\n', b"GET /Testcase HTTP/9\r\n\r\n"):
        with connection(server) as line:
            line.sendall(garbled)
            assert b" 400 " in line.recv(100)

    log = server.log.read_text()
    assert not re.search(f"Testcase|0077000|1950-04|{ADA}", log)
    assert log.count("ValidationError (text withheld)") == 4
    for clue in ("POST /api/v1/incidents/<incident>/search failed", "in misread", "UserWarning"):
        assert clue in log


@pytest.mark.parametrize("stated", [True, False], ids=["with a length", "chunked"])
@pytest.mark.parametrize(
    ("path", "most", "words"),
    [
        ("commands", MB, "1 MB"),
        ("/scenarios", 20 * MB, "20 MB"),
        ("scans", 20 * 10**6, "20 MB"),
        (IMPORT, 50 * MB, "50 MB"),
    ],
)
def test_a_body_one_byte_over_its_limit_is_refused_whole(chief, path, most, words, stated):
    body = b"MRN\n1\n".ljust(most + 1)
    answer = chief.request("POST", path, data=body if stated else iter([body]))
    assert (answer.status_code, answer.json["message"]) == (
        413,
        f"Too large: the limit is {words}.",
    )


def test_a_chunked_body_at_its_limit_is_taken(chief):
    body = b'{"commands": []}'.ljust(MB)
    assert chief.request("POST", "batches", data=iter([body])).status_code == 200


def test_when_uploads_fill_their_room_another_waits_and_reports_do_not(server, chief):
    head = (
        f"POST /api/v1/incidents/{chief.incident}/{IMPORT} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
        f"Authorization: Bearer {chief.token}\r\nContent-Length: {50 * MB}\r\n\r\n"
    )
    with ExitStack() as stalled:
        for _ in range(3):
            line = stalled.enter_context(connection(server))
            line.sendall(head.encode() + bytes(MAX_HELD_BYTES // 3))
        assert chief.request("POST", "scans", data=bytes(19 * 10**6)).status_code == 503
        chief.does("vehicle.stage", vehicle="M1")
    chief.get("changes")
    assert chief.request("POST", "scans", data=bytes(19 * 10**6)).status_code == 422


HL7 = b"MSH|^~\\&|A|H1|||1||ADT^A01\r"
BOMBS = {
    "nested too deeply": ("commands", lambda: b"[" * MB),
    "nested too deeply or": ("/scenarios", lambda: b"[" * 200_000),
    "file is nested too deeply": (IMPORT, lambda: b'{"a":' * 200_000),
    "not UTF-8 JSON": ("commands", lambda: b"9" * MB),
    "at most 200 items": ("batches", lambda: b'{"commands": [%s0]}' % (b"0," * 400_000)),
    "250,000 objects": ("/scenarios", lambda: b"[" + b"{}," * 6_000_000),
    "1,000,000 values": ("/scenarios", lambda: b"[" + b"1," * 9_000_000),
    "values are wrong": (
        "/scenarios",
        lambda: b'{"facilities": [{"phones": [%snull]}]}' % (b"null," * 110_000),
    ),
    "2,000,000 objects": (IMPORT, lambda: b"[" + b"{}," * 3_000_000),
    "3,000,000 values": (IMPORT, lambda: b"[{}," + b'"ab",' * 3_100_000),
    "50,000 rows": (IMPORT, lambda: b"MRN\n" + b"1\n" * 200_000),
    "200 columns": (IMPORT, lambda: b"MRN" + b",x" * 200),
    "1,048,576 lines": (IMPORT, lambda: b"\n" * 2 * MB),
    "250,000 characters": (IMPORT, lambda: b'MRN,Name\n"a",' + b"ab," * MB),
    "10,000 segments": (IMPORT, lambda: HL7 + b"ab\x0b" * MB),
    "unpack to at most 100 MB": (IMPORT, lambda: bombs.unpacking_to(101)),
    "2,000 parts": (IMPORT, lambda: bombs.of_many_parts(2001)),
    "too intricate": (IMPORT, lambda: bombs.with_one_endless_row(40)),
    "too intricate to read": (IMPORT, lambda: bombs.with_endless_styles(40)),
    "is damaged": (IMPORT, lambda: bombs.lying_about_its_size(20)),
    "is damaged or": (IMPORT, bombs.with_entities),
    "is not XLSX": (IMPORT, bombs.packed_with_bzip2),
    "52 megapixels": ("scans", lambda: bombs.png(15_000, 15_000, rows=1)),
    "16,000 to a side": ("scans", lambda: bombs.png(16_001, 1)),
    "17 megapixels": ("scans", lambda: bombs.webp(7000, 7000)),
}


@pytest.mark.parametrize("why", BOMBS)
def test_a_bomb_is_refused_with_its_cause(chief, why):
    path, make = BOMBS[why]
    answer = chief.request("POST", path, data=make())
    assert answer.status_code == 422
    assert why in answer.json["message"]


@pytest.mark.skipif(DEPTH == 1, reason="slow: runs when GURNEY_FUZZ is set")
def test_the_heaviest_picture_and_table_fit_under_the_cap(chief):
    assert chief.request("POST", "scans", data=bombs.png(7200, 7200)).json["codes"] == []
    table = b"MRN,Name\n" + (b"abcd," * 199 + b"\n") * 49_000
    assert "2,500,000 cells" in chief.request("POST", IMPORT, data=table).json["message"]
