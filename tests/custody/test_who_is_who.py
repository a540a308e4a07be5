"""One person under two tags, and two people under one."""

import pytest

from tests.cast import ADA, BO, FAY

BY_NAME = {"family_name": "ada", "given_name": "TESTCASE", "birth_date": "1950-04-05"}
ANOTHER = {"family_name": "Invented", "mrn": "00990001", "birth_date": "1961-01-01"}


def register(night, tag, details):
    return night.drill.unit.does("patient.register", tag=tag, site="H1", details=details)


@pytest.mark.parametrize("details", [{"mrn": "00770001"}, BY_NAME])
@pytest.mark.parametrize("later", [False, True])
def test_one_person_confirmed_at_two_hospitals_is_in_doubt_at_both(night, details, later):
    register(night, FAY, {} if later else details)
    night.play(f"M1: LOAD {ADA} DEP H2 ETA 20", f"B1: LOAD {FAY} DEP H3 ETA 20", 20)
    night.play(f"H2: ARR {ADA}", f"H3: ARR {FAY}")
    if later:
        night.command.does("patient.edit", tag=FAY, details=details)
    assert night.alerts() == {"twice_listed": [ADA, FAY]}
    assert night.line(ADA, "Status") == night.line(FAY, "Status") == ("Arrived (in doubt)",)


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("patient.merge", {"tag": FAY, "into": ADA}),
        ("patient.merge", {"tag": ADA, "into": FAY}),
        ("patient.distinct", {"tag": FAY, "other": ADA}),
        ("patient.link", {"tag": FAY, "other": ADA}),
        ("patient.edit", {"tag": FAY, "details": {"mrn": "00770009"}}),
    ],
)
def test_saying_who_they_are_settles_it_until_that_is_undone(night, kind, fields):
    register(night, FAY, {"mrn": "00770001"})
    step = night.drill.unit.does(kind, **fields)
    assert night.alerts() == {}
    night.drill.unit.does("undo", target=step)
    assert night.alerts() == {"twice_listed": [ADA, FAY]}


def test_undoing_the_second_registration_settles_it(night):
    night.drill.unit.does("undo", target=register(night, FAY, BY_NAME))
    assert night.alerts() == {}


def test_a_namesake_with_another_birth_date_is_another_person(night):
    register(night, FAY, BY_NAME | {"birth_date": "1950-04-06"})
    assert night.alerts() == {}


def test_resolving_does_not_make_one_person_of_two(night):
    second = register(night, ADA, ANOTHER)
    night.command.does("alert.resolve", alert=night.command.alert()["key"], note="Seen")
    assert night.line(ADA, "Status") == ("On the unit (in doubt)",)
    night.play(31)
    assert night.alerts() == {"tag_reused": [ADA]}
    night.drill.unit.does("undo", target=second)
    assert night.alerts() == {}


@pytest.mark.parametrize(
    ("details", "alerts"),
    [(ANOTHER, {"renamed": [ADA]}), ({"family_name": "Other", "given_name": "Name"}, {})],
)
def test_an_edit_that_puts_another_person_on_a_tag_is_an_alert(night, details, alerts):
    night.drill.unit.does("patient.edit", tag=ADA, details=details)
    assert night.alerts() == alerts


def test_a_refusal_at_another_door_doubts_the_confirmation(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 20, "H2: ARR M1", 10, f"H3: REFUSE {BO}")
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)
