"""A bay's call for a vehicle ends only when one that will do has reached that bay."""

import pytest

from tests.cast import BO

BAY = {"site": "H1", "area": "H1-L1"}


@pytest.fixture
def call(night):
    for callsign in ("M1", "B1"):
        night.drill.staging.does("vehicle.stage", vehicle=callsign, site="H1")
    return night.drill.loading.does("call.open", kind="als", **BAY)


@pytest.fixture
def other_bay(night):
    return night.command.does(
        "area.add", site="H1", use="loading", kind="wheelchair", details={"name": "Side door"}
    )


def waiting(night):
    return [it["kind"] for it in night.command.sees("call").values() if it["status"] == "open"]


@pytest.mark.parametrize(("callsign", "left"), [("M1", []), ("B1", ["als"])])
def test_a_lesser_vehicle_leaves_the_call_open(night, call, callsign, left):
    night.drill.staging.does("vehicle.send", vehicle=callsign, call=call, **BAY)
    night.drill.loading.does("vehicle.bay", vehicle=callsign, **BAY)
    assert waiting(night) == left


@pytest.mark.parametrize("sent_first", [True, False])
def test_a_vehicle_taken_by_another_bay_leaves_the_call_open(night, call, other_bay, sent_first):
    steps = [
        ("vehicle.forward", {"call": call, **BAY}),
        ("vehicle.bay", {"site": "H1", "area": other_bay}),
    ]
    for kind, fields in steps if sent_first else reversed(steps):
        night.command.does(kind, vehicle="M1", **fields)
    assert waiting(night) == ["als"]


@pytest.mark.parametrize(
    "step", [{"type": "vehicle.stage", "site": "H1"}, {"type": "vehicle.free"}]
)
def test_only_its_crew_can_say_that_a_vehicle_is_mended(night, step):
    night.play("M1: OOS ventilator broken", 1)
    night.drill.staging.post("commands", {"id": "back", "vehicle": "M1", **step})
    assert night.drill.staging.alerts() == ["unmended"]
    night.play("M1: FREE")
    assert night.alerts() == {}


@pytest.mark.parametrize("between", ["vehicle.release", "vehicle.out_of_service"])
def test_a_crews_fault_outlasts_what_others_say_of_the_vehicle(night, between):
    night.play("M1: OOS brakes failed", 1)
    night.drill.staging.does(between, vehicle="M1")
    night.drill.staging.does("vehicle.stage", vehicle="M1", site="H1")
    assert night.alerts() == {"unmended": []}
    night.play(45, f"H1: LOAD M1 {BO}")
    assert night.alerts()["wrong_vehicle"] == [BO]
    night.play("M1: DEP H2")
    assert night.alerts() == {}


@pytest.mark.parametrize(("put_back", "alerts"), [(False, {"wrong_vehicle": [BO]}), (True, {})])
def test_loading_a_vehicle_that_staging_took_out_is_flagged(night, put_back, alerts):
    night.drill.staging.does("vehicle.out_of_service", vehicle="M1")
    if put_back:
        night.drill.staging.does("vehicle.stage", vehicle="M1", site="H1")
    night.play(1, f"H1: LOAD M1 {BO}")
    assert night.alerts() == alerts


def test_a_vehicle_that_turns_out_to_be_lesser_reopens_its_call(night, call):
    night.drill.staging.does("vehicle.send", vehicle="M1", call=call, **BAY)
    night.drill.staging.does("vehicle.edit", vehicle="M1", details={"kind": "bls"})
    assert waiting(night) == ["als"]
