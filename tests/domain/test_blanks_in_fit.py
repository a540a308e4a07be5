"""The bay, the planner and HE 402 read a blank in the same way."""

import pytest

from app.domain.tags import make_tag
from tests.cast import ADA, SCENARIO, Drill
from tests.forms.reading import tables


def drill_of(gurney, client, *needs):
    patients = [
        {"tag": make_tag(10_000 + n), "facility": "H1", **each} for n, each in enumerate(needs)
    ]
    return Drill(gurney, client, {**SCENARIO, "patients": patients})


@pytest.mark.parametrize(
    ("needs", "vehicle", "warning"),
    [
        ({"category": "icu", "tal": "1v"}, "B1", "needs a higher level of care"),
        ({"category": "medsurg", "tal": "1v"}, "B1", "needs a higher level of care"),
        ({"category": "medsurg"}, "T1", "no suitable place in this vehicle"),
        ({"tal": "2", "care": "none"}, "PICKUP", "no suitable place in this vehicle"),
        ({"category": "icu", "tal": "1v"}, "M1", None),
        ({}, "B1", None),
        ({}, "PICKUP", None),
    ],
)
def test_loading_alerts_only_when_the_cautious_reading_does_not_fit(
    gurney, client, needs, vehicle, warning
):
    drill = drill_of(gurney, client, needs)
    drill.loading.does("patient.load", tag=ADA, vehicle=vehicle, site="H1")
    raised = [it["text"] for it in drill.command.sees("alert").values() if it["kind"] == "misfit"]
    assert [warning in text for text in raised] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("needs", "row"),
    [
        ([{"tal": "1"}] * 60, ["1 to 2", 30, 60]),
        ([{}] * 60, ["1 to 2", 30, 60]),
        ([{"tal": "2"}] * 8 + [{"tal": "3"}] * 31, ["1 to 30", 4, 39]),
    ],
)
def test_he402_seats_only_those_known_to_sit(gurney, client, needs, row):
    drill = drill_of(gurney, client, *({"category": "nursing", **each} for each in needs))
    assert tables(drill.staging, "he402.xlsx")["Transports needed"]["Nursing home"][3:] == row
