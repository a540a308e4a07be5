"""A real Gurney on the night's clock, reached through its HTTP routes and its Twilio webhook."""

import csv
import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cache
from itertools import count
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from xml.etree import ElementTree

from twilio.request_validator import RequestValidator

from app.config import Config
from app.gateway.channels.base import Desk, Health, Medium, Outgoing
from app.server import create_app
from app.services import devices
from app.services.core import Gurney
from app.services.verifying import differences
from app.store.tables import AccountRow
from benchmarks.nights.clock import START, Clock
from benchmarks.nights.reports import Json

_URL, _TOKEN = "https://gurney.example", "invented-token"
_WEBHOOK = "/gateway/twilio/sms"
_TIDY_FOR = 40
# A disk's sync would take most of the time.
_MEMORY = "/dev/shm" if Path("/dev/shm").is_dir() else None


class Outlet:
    """The channel that outgoing texts leave by. It keeps them for the night to deliver."""

    name = "simulated"
    medium: Medium = "sms"
    gap = timedelta(0)

    def __init__(self) -> None:
        self.sent: list[Outgoing] = []

    def send(self, text: Outgoing) -> None:
        self.sent.append(text)

    def poll(self, desk: Desk) -> None:
        """Nothing comes in this way."""

    def health(self) -> Health:
        return Health(True, "Simulated.")

    def close(self) -> None:
        """It holds nothing open."""


class Server:
    def __init__(self, data: Path, clock: Clock) -> None:
        self._gurney = Gurney.open(Config(data, public_url=_URL, twilio_token=_TOKEN), clock)
        self._outlet = Outlet()
        app = create_app(self._gurney, [self._outlet])
        self._client, self._exchange = (
            app.test_client(use_cookies=False),
            app.extensions["exchange"],
        )
        self._gurney.listeners.append(self)
        self._ids, self._clock, self._asked_at = count(1), clock, -inf
        self.commits = 0
        """Counts changes, as a socket would hear of them, so that no screen asks in vain."""
        self.commander = self._gurney.db.write(_commander)

    def changed(self, latest: object) -> None:
        self.commits += 1

    def revoked(self, devices: list[str]) -> None:
        self.commits += 1

    def new_id(self) -> str:
        return f"n{next(self._ids):05d}"

    def call(self, token: str, method: str, path: str, **more: Any) -> Any:
        headers = {"Authorization": f"Bearer {token}", **more.pop("headers", {})}
        response = self._client.open(f"/api/v1{path}", method=method, headers=headers, **more)
        if response.status_code >= 400:
            raise RuntimeError(f"{method} {path}: {response.status_code} {response.text}")
        return response.json if response.is_json else response.data.decode("utf-8-sig")

    def open_incident(self, scenario: Json) -> str:
        """Gives the path of its routes."""
        return f"/incidents/{self.call(self.commander, 'POST', '/scenarios', json=scenario)['id']}"

    def join(self, incident: str, post: Json) -> str:
        code = self.call(self.commander, "POST", f"{incident}/codes", json=post)["code"]
        joining = {"code": code, "name": post["role"].title()}
        return str(self._client.post("/api/v1/join", json=joining).get_json()["token"])

    def text(self, sid: str, sender: str, body: str) -> str:
        form = {"MessageSid": sid, "From": sender, "Body": body}
        signature = RequestValidator(_TOKEN).compute_signature(_URL + _WEBHOOK, form)
        response = self._client.post(_WEBHOOK, data=form, headers={"X-Twilio-Signature": signature})
        if response.status_code != 200:
            raise RuntimeError(f"The webhook answered {body!r} with {response.status_code}.")
        reply = ElementTree.fromstring(response.text).findtext("Message") or ""
        if "Reply Y" in reply:
            self._asked_at = self._clock.minute
        return reply

    def form(self, incident: str, name: str) -> list[dict[str, str]]:
        table = self.call(self.commander, "GET", f"{incident}/exports/{name}.csv")
        return list(csv.DictReader(io.StringIO(table)))

    def import_census(self, incident: str, table: str) -> None:
        before = set(threading.enumerate())
        path = f"{incident}/imports?kind=census&site=H1"
        self.call(self.commander, "POST", path, data=table, content_type="application/octet-stream")
        # An import goes on in a thread after the answer, and the clock must not move under it.
        for thread in set(threading.enumerate()) - before:
            thread.join(60)

    def tick(self) -> None:
        self._gurney.tick()
        # Tidying is an eighth of a night's cost, and has work only while a question awaits its Y.
        if self._clock.minute <= self._asked_at + _TIDY_FOR:
            self._exchange.tidy()

    def outgoing(self) -> list[Outgoing]:
        """Empty the outbox. Texts queued together have no order of their own, so are given one."""
        sent, before = self._outlet.sent, -1
        while len(sent) > before:
            before = len(sent)
            self._exchange.turn(self._outlet)
        self._outlet.sent = []
        return sorted(sent, key=lambda text: (text.to, text.body))

    def verify(self) -> list[str]:
        return differences(self._gurney)

    def close(self) -> None:
        self._gurney.db.close()


def _commander(session: Any) -> str:
    """An account and its token, without the half-second of hashing a password."""
    name = {"name": "Commander"}
    session.add(
        AccountRow(username="chief", admin=True, password_hash="-", created_at=START, **name)
    )
    session.flush()
    return str(devices.add_browser(session, START, account="chief", role="command", **name).token)


@cache
def _migrated() -> dict[str, bytes]:
    with TemporaryDirectory(dir=_MEMORY) as folder:
        Gurney.open(Config(Path(folder))).db.close()
        return {file.name: file.read_bytes() for file in Path(folder).iterdir() if file.is_file()}


@contextmanager
def fresh_server(clock: Clock) -> Iterator[Server]:
    with TemporaryDirectory(dir=_MEMORY, prefix="gurney-night-") as folder:
        for name, content in _migrated().items():
            (Path(folder) / name).write_bytes(content)
        server = Server(Path(folder), clock)
        try:
            yield server
        finally:
            server.close()


class Screen:
    """The rows that one token holds."""

    def __init__(self, server: Server, incident: str, token: str) -> None:
        self._server, self._path, self._token = server, f"{incident}/changes", token
        self._rows: dict[str, dict[str, Json]] = {}
        self._seq, self._commits = 0, -1

    def refresh(self) -> None:
        if self._commits == self._server.commits:
            return
        self._commits = self._server.commits
        changes = self._server.call(self._token, "GET", f"{self._path}?since={self._seq}")
        self._seq = changes["seq"]
        if changes["snapshot"]:
            self._rows = {}
        for row in changes["rows"]:
            rows = self._rows.setdefault(row["kind"], {})
            if row["data"] is None:
                rows.pop(row["key"], None)
            else:
                rows[row["key"]] = row["data"]

    def __getitem__(self, kind: str) -> dict[str, Json]:
        return self._rows.get(kind, {})
