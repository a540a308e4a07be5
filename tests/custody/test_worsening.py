"""What the unit knows of a patient reaches the bay, however stale its phone."""

from functools import partial

import pytest

from tests.cast import BO, CY, STRAY
from tests.custody.test_outcomes import texts

WORSE = {"tal": "1v", "care": "cct", "needs": ["oxygen"], "note": "Worse"}


def test_two_people_may_tick_needs_at_once(night):
    unit, unticked = night.drill.unit, {"needs": []}
    unit.does("patient.edit", tag=CY, details={"needs": ["interpreter"]}, was=unticked)
    unit.does("patient.edit", tag=CY, details=WORSE, was=unticked)
    details = night.command.patient(CY)["details"]
    assert (details["tal"], details["needs"]) == ("1v", ["oxygen", "interpreter"])
    unit.does("patient.edit", tag=CY, details=unticked, was={"needs": ["oxygen"]})
    assert night.command.patient(CY)["details"]["needs"] == ["interpreter"]


@pytest.mark.parametrize("details", [WORSE, {"note": "No change"}])
def test_loading_hears_of_a_refused_edit_that_raised_the_needs(night, details):
    unit = night.drill.unit
    unit.does("patient.edit", tag=CY, details={"note": "Has glasses"})
    assert (
        unit.tries("patient.edit", tag=CY, details=details, was={"note": None}).status_code == 409
    )
    assert night.alerts(night.drill.loading) == (
        {"unsaved_needs": [CY]} if "tal" in details else {}
    )
    unit.does("patient.edit", tag=CY, details=details)
    assert night.alerts() == {}


@pytest.mark.parametrize("details", [{"tal": "1v"}, {"needs": ["monitor"]}])
def test_equipment_outweighs_an_older_level_of_care(night, details):
    night.play(f"B1: LOAD {CY} DEP H2 ETA 20")
    night.drill.unit.does("patient.edit", tag=CY, details=details)
    assert night.alerts() == {"misfit": [CY], "needs_rose": [CY]}


@pytest.mark.parametrize(("loaded_first", "alerts"), [(True, {"disputed": [CY]}), (False, {})])
def test_a_band_read_at_the_bedside_contradicts_only_an_earlier_load(night, loaded_first, alerts):
    before = night.drill.clock()
    night.play(5)
    night.drill.unit.does("patient.seen", tag=CY, site="H1")
    night.play(1)
    at = before.replace(second=30) if loaded_first else None
    night.drill.loading.does("patient.load", tag=CY, vehicle="B1", site="H1", at=at)
    night.play("B1: DEP H2 ETA 20", 20, "H2: ARR B1")
    assert night.alerts() == alerts


def test_the_units_are_chased_though_no_load_was_ever_heard_of(night):
    night.drill.unit.does("patient.move", tag=CY, site="H1", to="holding")
    night.play(91)
    assert len(night.alerts()["stalled"]) == 4


def test_a_refused_need_is_remembered_until_it_is_entered(night):
    edit = partial(night.command.tries, "patient.edit", tag=BO)
    edit(details={"care": "als"})
    assert edit(details={"care": "cct", "tal": "1v"}, was={"care": "bls"}).status_code == 409
    edit(details={"needs": ["interpreter"]})
    assert night.alerts() == {"unsaved_needs": [BO]}
    edit(details={"care": "cct", "tal": "1v"})
    assert night.alerts() == {}


def test_a_ward_patient_on_a_ventilator_needs_more_than_a_ward(night):
    night.command.does("patient.edit", tag=BO, details={"tal": "1v"})
    night.play("H2: BEDS ICU 0 MS 20", f"M1: LOAD {BO} DEP H2 ETA 20")
    assert night.alerts() == {"no_bed": [BO]}
    night.play("H2: BEDS ICU 1")
    assert night.alerts() == {}
    night.play(20, f"H2: ARR {BO} FLOOR")
    assert night.alerts() == {"no_bed": [BO]}


def test_the_receiver_hears_of_needs_raised_after_the_handover(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, f"H2: ARR {BO}")
    night.command.does("patient.edit", tag=BO, details={"needs": ["isolation"]})
    assert night.alerts() == night.alerts(night.drill.receiver()) == {"needs_rose": [BO]}


@pytest.mark.parametrize("how", ["patient.edit", "patient.register"])
def test_crew_and_receiver_hear_of_needs_raised_on_the_road(night, how):
    night.drill.gurney.media.add("sms")
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 2)
    site = {"site": "H1"} if how == "patient.register" else {}
    night.command.does(how, tag=BO, details={"needs": ["isolation"]}, **site)
    for post in (night.command, night.drill.crew(), night.drill.receiver()):
        assert night.alerts(post) == {"needs_rose": [BO]}
    for place in ("M1", "H2"):
        assert any(f"CHECK {BO} needs more care" in text for text in texts(night.drill, place))


def test_nobody_leaves_the_census_by_an_edit_unremarked(night):
    night.command.does("patient.edit", tag=BO, details={"person": "staff"})
    assert night.alerts() == {"uncounted": [BO]}
    night.command.does("patient.edit", tag=BO, details={"person": "patient"})
    assert night.alerts() == {}


@pytest.mark.parametrize(("own", "alerts"), [(True, {}), (False, {"unsaved_needs": [CY]})])
def test_undoing_anothers_rise_in_needs_is_not_quiet(night, own, alerts):
    edit = night.drill.unit.does("patient.edit", tag=CY, details={"tal": "1v"})
    (night.drill.unit if own else night.command).does("undo", target=edit)
    assert night.alerts() == alerts


def test_needs_are_not_lost_with_the_registration_of_someone_on_the_road(night):
    entry = night.drill.unit.does("patient.register", tag=STRAY, site="H1", details={"tal": "1v"})
    night.play(f"M1: LOAD {STRAY} DEP H2 ETA 20")
    night.command.does("undo", target=entry)
    assert night.alerts()["unsaved_needs"] == [STRAY]


def test_a_note_written_after_they_left_is_pointed_out_and_not_quoted(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 2)
    night.drill.unit.does("patient.edit", tag=BO, details={"note": "Check sugar"})
    (alert,) = night.drill.receiver().sees("alert").values()
    assert ("a new note" in alert["text"], "sugar" in alert["text"]) == (True, False)
