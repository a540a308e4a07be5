"""What the staff in the building say of someone whom the record has elsewhere."""

import pytest

from tests.cast import ADA, BO, CY, STRAY

DELIVERED = (f"M1: LOAD {BO} DEP H2 ETA 20", 20, "M1: ARR", "H2: ARR M1", 10)


def register(night, tag, **details):
    night.drill.unit.does("patient.register", tag=tag, site="H1", details=details)


@pytest.mark.parametrize("gone", ["delivered", "on the road", "discharged"])
@pytest.mark.parametrize(("tag", "into"), [(STRAY, BO), (BO, STRAY)])
def test_someone_found_after_the_other_record_left_may_be_another_person(night, gone, tag, into):
    if gone == "discharged":
        night.drill.unit.does("patient.move", tag=BO, site="H1", to="discharged")
    else:
        night.play(*(DELIVERED if gone == "delivered" else DELIVERED[:1]))
    night.play(1)
    register(night, STRAY)
    night.drill.unit.does("patient.merge", tag=tag, into=into)
    assert night.alerts() == {"wrong_merge": [into]}


def test_a_merge_keeps_the_greater_needs(night):
    register(night, STRAY, tal="1v", care="cct", category="icu")
    night.drill.unit.does("patient.merge", tag=STRAY, into=CY)
    details = night.command.patient(CY)["details"]
    assert (details["tal"], details["care"], details["category"]) == ("1v", "cct", "icu")
    assert "needs a higher level of care" in night.play(f"B1: LOAD {STRAY}")


def test_a_death_recorded_on_the_unit_for_someone_on_the_road_keeps_their_bed(night):
    night.play("H2: BEDS MS 2", f"M1: LOAD {BO} DEP H2 ETA 20", 10)
    night.drill.unit.does("patient.move", tag=BO, site="H1", to="deceased")
    night.play(10, "M1: ARR", f"H2: ARR {BO}")
    assert night.alerts() == {"death": [BO], "two_places": [BO]}
    assert night.line(BO, "Status") == ("Deceased (in doubt)",)
    assert night.free() == {"medsurg": 1}


@pytest.mark.parametrize("post", ["B1", "H3"])
def test_a_death_texted_by_a_post_that_never_had_the_patient_is_doubted(night, post):
    night.play(*DELIVERED, f"{post}: DIED {BO}", f"{post}: Y")
    assert night.alerts() == {"death": [BO], "two_places": [BO]}


@pytest.mark.parametrize("act", ["band", "tag"])
def test_banding_someone_who_is_confirmed_elsewhere_is_a_sign(night, act):
    night.play(*DELIVERED)
    if act == "tag":
        register(night, BO, tal="1")
    else:
        night.drill.unit.does("patient.edit", tag=BO, details={"bands": ["X-77"]})
    assert night.alerts() == {"disputed": [BO]}


def test_a_band_linked_before_the_trip_and_sent_after_it_is_no_sign(night):
    then = night.drill.clock.now
    night.play(1, *DELIVERED)
    night.drill.loading.does("patient.edit", tag=BO, details={"bands": ["X-77"]}, at=then)
    assert night.alerts() == {}


def test_a_refused_edit_names_everything_that_was_not_saved(night):
    night.drill.loading.does("patient.edit", tag=ADA, details={"note": "Deaf"})
    edit = {"details": {"tal": "1v", "note": "Worse"}, "was": {"tal": "1", "note": None}}
    answer = night.drill.unit.tries("patient.edit", tag=ADA, **edit)
    assert answer.json["message"].endswith("Not saved either, so enter again: TAL.")


def test_a_journey_made_after_a_recorded_death_stays_in_doubt_and_holds_the_bed(night):
    night.command.does("patient.move", tag=BO, site="H1", to="deceased")
    night.play("H2: BEDS MS 2", 1, *DELIVERED[:3], f"H2: ARR {BO}")
    assert (night.alerts(), night.free()) == ({"two_places": [BO]}, {"medsurg": 1})
    assert night.line(BO, "Status") == ("Deceased (in doubt)",)


@pytest.mark.parametrize(("seen", "alerts"), [([], {"disputed": [BO]}), ([f"H2: ARR {BO}"], {})])
def test_taking_off_at_the_bay_keeps_the_doubt_unless_a_receiver_read_the_tag(night, seen, alerts):
    night.play(*DELIVERED, *seen, f"H1: LOAD B1 {BO}", f"H1: UNLOAD B1 {BO}")
    assert (night.where(BO), night.alerts()) == ("confirmed at H2", alerts)


def test_an_undo_that_is_refused_still_puts_the_load_in_doubt(night):
    load = night.drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1")
    night.play("M1: DEP H2", *DELIVERED[1:])
    for _ in range(2):
        assert night.drill.loading.tries("undo", target=load).status_code == 403
    assert (night.where(BO), night.alerts()) == ("confirmed at H2", {"questioned": [BO]})


def test_an_unload_that_names_the_wrong_vehicle_says_where_the_patient_still_is(night):
    reply = night.play(f"H1: LOAD M1 {BO}", f"H1: UNLOAD B1 {BO}")
    assert f"CHECK {BO} is STILL aboard M1" in reply
    assert night.alerts() == {"questioned": [BO]}


@pytest.mark.parametrize(
    ("then", "alerts"),
    [
        ([f"H2: ARR {BO}"], {}),
        (["M1: DEP H3", 20, "M1: ARR", "H3: ARR M1"], {"nobody_aboard": [BO], "assumed": [BO]}),
    ],
)
def test_a_load_texted_after_an_empty_trip_may_belong_to_it(night, then, alerts):
    night.play("M1: DEP H2", 20, "M1: ARR", "H2: ARR M1", "M1: FREE", 18)
    assert f"CHECK {BO}: taken as a new trip." in night.play(f"H1: LOAD M1 {BO}")
    night.play(6, *then)
    assert night.alerts() == alerts


@pytest.mark.parametrize(("who", "alerts"), [("loading", {"two_places": [BO]}), ("unit", {})])
def test_a_move_does_not_cancel_anothers_discharge_unnoticed(night, who, alerts):
    getattr(night.drill, who).does("patient.move", tag=BO, site="H1", to="discharged")
    night.drill.unit.does("patient.move", tag=BO, site="H1", to="holding")
    assert (night.where(BO), night.alerts()) == ("holding", alerts)


@pytest.mark.parametrize("before", ["nothing", "a load", "a load that is undone"])
def test_a_band_taken_off_at_the_bay_contradicts_another_vehicles_departure(night, before):
    bay, at = night.drill.loading, {"tag": BO, "vehicle": "B1", "site": "H1"}
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 8)
    load = bay.does("patient.load", **at) if before != "nothing" else None
    bay.does("patient.unload", **at)
    if "undone" in before:
        bay.does("undo", target=load)
    assert night.alerts() == {"disputed": [BO]}
    night.play(12, "M1: ARR", "H2: ARR M1")
    assert night.line(BO, "Status") == ("Arrived (in doubt)",)


@pytest.mark.parametrize(("after", "at_once"), [(1, {}), (3, {"wrong_vehicle": [CY]})])
def test_a_scan_after_anothers_departure_is_not_confirmed_with_the_vehicle(night, after, at_once):
    night.play(f"H1: LOAD M1 {BO}", "H1: DEP M1 H2 ETA 20", after)
    night.drill.loading.does("patient.load", tag=CY, vehicle="M1", site="H1")
    assert night.alerts() == at_once
    night.play(19, "M1: ARR", "H2: ARR M1")
    assert night.line(CY, "Status") == ("Arrived (in doubt)",)


def test_a_second_departure_against_the_crews_doubts_every_rider(night):
    night.play(f"M1: LOAD {BO} DEP H2 ETA 20", 1)
    night.drill.loading.does("patient.load", tag=CY, vehicle="M1", site="H1")
    night.drill.loading.does("vehicle.depart", vehicle="M1", destination="H3")
    assert night.alerts() == {"carried_on": [BO], "two_courses": [CY]}


def test_nor_is_a_scan_after_the_crew_has_changed_the_bays_course(night):
    night.drill.send_off("M1", BO)
    night.play("M1: DIVERT H3 ETA 20", 1)
    night.drill.loading.does("patient.load", tag=CY, vehicle="M1", site="H1")
    night.play(19, "M1: ARR", "H3: ARR M1")
    assert night.line(CY, "Status") == ("Arrived (in doubt)",)
