"""Real Gurney processes on loopback, for the tests that need the whole program."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from types import SimpleNamespace

import requests

from app.config import Config
from app.services.core import Gurney
from app.services.verifying import differences
from tests.cast import SCENARIO, TWILIO_TOKEN, Person, reply_in, signed, sms_form
from tests.forking import Forked
from tests.servers import free_port, until

GURNEY = [sys.executable, "-m", "app"]
PASSWORD = "correct horse battery"


def database_for(data, like=None):
    """Replaced when the suite runs on PostgreSQL."""
    return ""


def environment(data, **settings):
    ours = ("GURNEY_", "TWILIO_", "DATABASE_URL", "REDIS_URL", "PORT")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return {**inherited, "GURNEY_DATA": str(data), "DATABASE_URL": database_for(data), **settings}


class Http:
    """Answers like Flask's test client, so that the same cast can play against a real server."""

    def __init__(self, url):
        self.url = url

    def open(self, path, method, **more):
        response = requests.request(method, self.url + path, timeout=60, **more)
        body = response.json() if "json" in response.headers.get("Content-Type", "") else None
        fields = {"status_code": response.status_code, "text": response.text}
        return SimpleNamespace(**fields, json=body, data=response.content)

    def post(self, path, **more):
        return self.open(path, "POST", **more)


class Server:
    def __init__(self, folder, command=None, **settings):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.command, self.log = command or [*GURNEY, "serve"], folder / "server.log"
        settings = {"GURNEY_PUBLIC_URL": self.url, "TWILIO_AUTH_TOKEN": TWILIO_TOKEN, **settings}
        self.env = environment(folder / "data", PORT=str(self.port), **settings)
        self.folder, self.http, self.process = folder, Http(self.url), None

    def start(self):
        with self.log.open("a") as log:
            if self.command[:3] == GURNEY and hasattr(os, "fork"):
                self.process = Forked(self.command[3:], self.env, self.folder, self.log)
            else:
                where = {"env": self.env, "cwd": self.folder}
                self.process = subprocess.Popen(self.command, stdout=log, stderr=log, **where)
        with suppress(AssertionError):
            until(lambda: self.process.poll() is not None or self._answers(), seconds=120)
            if self.process.poll() is None:
                return self
        self.stop()
        raise AssertionError(f"The server did not start:\n{self.log.read_text()}")

    def _answers(self):
        try:
            return requests.get(f"{self.url}/healthz", timeout=30).ok
        except requests.ConnectionError:
            return False

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(20)
        finally:
            self.process.kill()

    def __enter__(self):
        return self.start()

    def __exit__(self, *problem):
        self.stop()
        assert "Traceback" not in self.log.read_text(), self.log.read_text()

    def run(self, *arguments):
        """Run another `gurney` command on the same data."""
        done = subprocess.run([*GURNEY, *arguments], env=self.env, capture_output=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout.decode()

    def verify(self):
        gurney = Gurney.open(Config.from_environment(self.env))
        assert differences(gurney) == []
        gurney.db.close()

    @property
    def set_up_link(self):
        """It is printed a moment after the server starts to answer."""
        return until(lambda: re.findall(r"(\S+#/setup/\S+)\s", self.log.read_text()))[-1]

    def commander(self, scenario=SCENARIO):
        token = self.set_up_link.rpartition("/")[2]
        account = {"token": token, "username": "chief", "name": "Commander", "password": PASSWORD}
        chief = Person(self.http, self.http.post("/api/v1/setup", json=account).json["token"])
        if scenario:
            chief.incident = chief.post("/scenarios", scenario)["id"]
        return chief

    def text(self, sender, body):
        form = sms_form(sender, body)
        headers = signed(form, f"{self.env['GURNEY_PUBLIC_URL']}/gateway/twilio/sms")
        return reply_in(self.http.post("/gateway/twilio/sms", data=form, headers=headers).text)
