"""A bad night told as a list of steps, by text wherever there is a phone."""

import pytest

from tests.cast import B1_PHONE, H1_PHONE, H2_PHONE, H3_PHONE, M1_PHONE

PHONES = {"M1": M1_PHONE, "B1": B1_PHONE, "H1": H1_PHONE, "H2": H2_PHONE, "H3": H3_PHONE}


class Night:
    def __init__(self, drill):
        self.drill, self.command = drill, drill.command

    def play(self, *steps):
        """A number waits that many minutes, and "H2: words" is H2's text. Gives the last reply."""
        reply = None
        for step in steps:
            if isinstance(step, int):
                self.drill.wait(step)
            else:
                sender, _, words = step.partition(": ")
                reply = self.drill.text(PHONES[sender], words)
        return reply

    def where(self, tag):
        patient = self.command.patient(tag)
        ride = patient["ride"] or {}
        if patient["status"] == "aboard":
            return f"on {ride['vehicle']} for {ride['destination']}"
        if patient["status"] == "arrived":
            return f"{'confirmed' if ride['confirmed_at'] else 'reported'} at {patient['site']}"
        return patient["status"]

    def alerts(self, person=None):
        """The patients named by each kind of alert."""
        found = {}
        for alert in (person or self.command).sees("alert").values():
            found[alert["kind"]] = sorted({*found.get(alert["kind"], ()), *alert["tags"]})
        return found

    def mean(self, **tags_by_site):
        for site, tag in tags_by_site.items():
            self.command.does("patient.edit", tag=tag, details={"destination": site})

    def line(self, tag, *columns):
        return tuple(self.command.hics255()[tag][column] for column in columns)

    def free(self, site="H2"):
        lines = self.command.sees("beds")[site]["lines"]
        return {kind: line["available"] for kind, line in lines.items() if line["reported_at"]}


@pytest.fixture
def night(drill):
    return Night(drill)
