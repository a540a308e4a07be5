"""Resolving an alert accepts what was known then, and nothing that has got worse since."""

import pytest

from tests.cast import ADA, BO


def resolve_all(night):
    for key in night.command.sees("alert"):
        night.command.does("alert.resolve", alert=key, note="Agreed by phone")
    night.play(1)
    assert night.alerts() == {}


def test_a_misfit_returns_when_the_patient_needs_more_and_not_less(night):
    night.play(f"B1: LOAD {ADA} DEP H2 ETA 50")
    resolve_all(night)
    night.command.does("patient.edit", tag=ADA, details={"tal": "2"})
    assert night.alerts() == {}
    night.command.does("patient.edit", tag=ADA, details={"tal": "1v", "care": "cct"})
    assert night.alerts() == {"misfit": [ADA], "needs_rose": [ADA]}
    resolve_all(night)


def test_no_bed_returns_for_another_kind_of_bed(night):
    night.play("H2: BEDS ICU 0 MS 0", f"M1: LOAD {ADA} DEP H2 ETA 50")
    resolve_all(night)
    night.command.does("patient.edit", tag=ADA, details={"category": "icu"})
    assert night.alerts() == {"no_bed": [ADA], "needs_rose": [ADA]}


@pytest.mark.parametrize(("between", "alerts"), [("MS 3", {"no_bed": [BO]}), ("MS 0", {})])
def test_no_bed_returns_when_the_beds_are_lost_again(night, between, alerts):
    night.play("H2: BEDS MS 0", f"M1: LOAD {BO} DEP H2 ETA 50")
    resolve_all(night)
    night.play(f"H2: BEDS {between}", 1, "H2: BEDS MS 0")
    assert night.alerts() == alerts


def test_no_bed_returns_for_a_second_rider(night):
    night.play("H2: BEDS MS 0", f"M1: LOAD {BO} DIVERT H2")
    resolve_all(night)
    night.play(f"M1: LOAD {ADA}")
    assert night.alerts() == {"no_bed": [ADA, BO]}


def test_a_second_closing_is_a_second_alert(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 50")
    night.command.does("facility.edit", code="H2", details={"open": False})
    resolve_all(night)
    for is_open in (True, False):
        night.command.does("facility.edit", code="H2", details={"open": is_open})
    assert night.alerts() == {"cannot_receive": [BO]}
