"""The CPU time for 60 riders of one bus to be loaded late or undone, against that for 6.

    python -m benchmarks.late_reports [--rounds N]

Requests go through the whole Flask application to SQLite, in this process and without sockets.
"""

import argparse
import gc
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from itertools import count, product
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from twilio.request_validator import RequestValidator

from app.config import Config
from app.domain.scenario import Scenario
from app.domain.tags import make_tag
from app.server import create_app
from app.services import devices, incidents
from app.services.core import Gurney
from app.services.verifying import differences

FEW, MANY = 6, 60
START = datetime(2026, 3, 2, 20, tzinfo=UTC)
PHONE, TOKEN, URL = "+12025550101", "benchmark", "http://localhost"
Json = dict[str, Any]
_ids = count()


def report(kind: str, second: int, **fields: Any) -> Json:
    at = START + timedelta(seconds=second)
    return {"id": f"r{next(_ids)}", "type": kind, "at": at.isoformat(), **fields}


class Bay:
    """An incident with one bus, its crew's phone, and a loading lead's tablet."""

    def __init__(self, gurney: Gurney, riders: int) -> None:
        self.tags = [make_tag(1000 + number) for number in range(riders)]
        patient = {"family_name": "Testcase", "facility": "H1", "tal": "3", "care": "none"}
        scenario = {
            "facilities": [
                {"code": "H1", "name": "Example General", "role": "sending"},
                {"code": "H2", "name": "Sample Medical", "role": "receiving"},
            ],
            "vehicles": [{"callsign": "B1", "kind": "bus", "seats": MANY, "phones": [PHONE]}],
            "patients": [{"tag": tag, "mrn": f"X{tag}", **patient} for tag in self.tags],
        }
        self._incident = incidents.load_scenario(gurney, "b", Scenario.model_validate(scenario)).id

        def token(**post: str) -> str:
            post |= {"incident": self._incident, "name": "b"}
            return gurney.db.write(lambda s: devices.add_browser(s, START, **post)).token

        self._tokens = {
            "loading": token(role="loading", site="H1"),
            "crew": token(role="crew", vehicle="B1"),
        }
        self._http = create_app(gurney).test_client()
        self.loads = [
            report("patient.load", 60 + 10 * number, tag=tag, vehicle="B1", site="H1")
            for number, tag in enumerate(self.tags)
        ]

    def send(self, commands: list[Json], role: str = "loading") -> None:
        answers = self._http.post(
            f"/api/v1/incidents/{self._incident}/batches",
            json={"commands": commands},
            headers={"Authorization": f"Bearer {self._tokens[role]}"},
        ).get_json()
        assert [answer["outcome"] for answer in answers] == ["recorded"] * len(commands), answers

    def send_each(self, commands: list[Json]) -> None:
        for command in commands:
            self.send([command])

    def undo_by_text(self) -> None:
        """A crew that has used the app since its text is asked to say so twice."""
        if "<Message>OK" not in self._reply_to("UNDO"):
            self.text("UNDO")

    def text(self, body: str) -> None:
        assert "<Message>OK" in (reply := self._reply_to(body)), reply

    def _reply_to(self, body: str) -> str:
        path = "/gateway/twilio/sms"
        form = {"MessageSid": f"SM{next(_ids)}", "From": PHONE, "Body": body}
        signature = RequestValidator(TOKEN).compute_signature(URL + path, form)
        return self._http.post(path, data=form, headers={"X-Twilio-Signature": signature}).text

    def travel(self) -> None:
        self.send([report("vehicle.depart", 1200, vehicle="B1", destination="H2", eta_min=20)])
        self.send([report("vehicle.arrive", 2400, vehicle="B1")], "crew")


def undos(bay: Bay) -> list[Json]:
    return [report("undo", 0, target=load["id"]) for load in bay.loads]


def nothing(bay: Bay) -> None:
    pass


def loaded(bay: Bay) -> None:
    bay.send(bay.loads)


# What has happened already, and what is measured.
Case = tuple[Callable[[Bay], None], Callable[[Bay], None]]
CASES: dict[str, Case] = {
    "Loads oldest first, one batch": (nothing, loaded),
    "Loads newest first, one batch": (nothing, lambda bay: bay.send(bay.loads[::-1])),
    "Undone oldest first, one batch": (loaded, lambda bay: bay.send(undos(bay))),
    "Undone by one text": (
        lambda bay: bay.text(f"LOAD {' '.join(bay.tags)}"),
        lambda bay: bay.undo_by_text(),
    ),
    "Loads oldest first, a request each": (nothing, lambda bay: bay.send_each(bay.loads)),
    "Loads newest first, a request each": (nothing, lambda bay: bay.send_each(bay.loads[::-1])),
    "Undone oldest first, a request each": (loaded, lambda bay: bay.send_each(undos(bay))),
}


class Clock:
    now = START

    def __call__(self) -> datetime:
        return self.now


@contextmanager
def prepared(case: Case, riders: int, travelled: bool) -> Iterator[Callable[[], None]]:
    """The job to measure, on a new database. Afterwards the state must follow from the journal."""
    (before, measured), clock = case, Clock()
    with TemporaryDirectory() as folder:
        gurney = Gurney.open(Config(Path(folder), public_url=URL, twilio_token=TOKEN), clock)
        with closing(gurney.db):
            bay = Bay(gurney, riders)
            bay.send([report("vehicle.bay", 1, vehicle="B1", site="H1")])
            clock.now = START + timedelta(minutes=15)
            before(bay)
            if travelled:
                clock.now = START + timedelta(minutes=45)
                bay.travel()
            yield lambda: measured(bay)
            assert differences(gurney) == []


def milliseconds(case: Case, riders: int, travelled: bool) -> float:
    with prepared(case, riders, travelled) as job:
        gc.collect()
        began = time.process_time()
        job()
        return (time.process_time() - began) * 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="each figure is the median of these")
    rounds = range(parser.parse_args().rounds)
    print(f"| Reports | Departure and arrival | {FEW} riders | {MANY} riders | Ratio |")
    print("|---|---|---|---|---|")
    for (name, case), travelled in product(CASES.items(), (False, True)):
        pairs = [[milliseconds(case, n, travelled) for n in (FEW, MANY)] for _ in rounds]
        few, many = map(median, zip(*pairs, strict=True))
        trip = "recorded" if travelled else "to come"
        print(f"| {name} | {trip} | {few:.0f} ms | {many:.0f} ms | {many / few:.1f} |", flush=True)


if __name__ == "__main__":
    main()
