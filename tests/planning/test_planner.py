"""The planner by itself: every plan keeps the rules, and says why someone has no trip."""

import json
from datetime import timedelta
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.domain.details import FacilityDetails, IncidentDetails
from app.domain.plan import Wishes
from app.domain.scenario import Scenario
from app.planning.framing import frame
from app.planning.planner import plans
from app.planning.scenarios import plans_for
from app.planning.situation import Situation
from app.planning.travel import Travel
from benchmarks.check_plan import dispatch, score
from benchmarks.make_scenario import invented_hospitals, make_scenario
from tests.cast import START

SENDER = {"code": "H1", "name": "Example General", "role": "sending", "lat": 40, "lon": -100}
BEDS = {"medsurg": 50, "icu": 5, "nicu": 2, "ob": 5, "psych": 5, "incarcerated": 9}


def receiver(code, km, **more):
    return {"code": code, "name": code, "lat": 40 + km / 111.2, "lon": -100, "beds": BEDS, **more}


TWO = (SENDER, receiver("H2", 10))


def patient(tal="1", care="bls", category="medsurg", **more):
    return {"facility": "H1", "tal": tal, "care": care, "category": category, **more}


def plan(patients, kinds, facilities=TWO, edit=None, more=(), **wishes):
    """Patients' tags are their places in the list. `edit` changes what a scenario cannot say."""
    vehicles = [{"callsign": f"{kind}{n}", "kind": kind} for n, kind in enumerate(kinds.split())]
    parts = {"facilities": facilities, "vehicles": vehicles, "patients": patients, **dict(more)}
    situation = Situation.of_scenario(Scenario.model_validate(parts), START)
    if edit:
        edit(situation)
    return list(plans(frame(situation, Wishes(**wishes))))[-1]


def link(one, other):
    def edit(situation):
        situation.patients[one].linked = [str(other)]
        situation.patients[other].linked = [str(one)]

    return edit


def by_tag(made, field):
    return {int(tag): getattr(trip, field) for trip in made.trips for tag in trip.tags}


def test_every_plan_on_the_way_passes_the_checker_and_the_last_beats_the_dispatcher():
    scenario = make_scenario(invented_hospitals(30, 60, 1), senders=2, count=160, seed=1)
    found = plans_for(Scenario.model_validate(scenario), Wishes(), START, effort=0.4)
    scores = [score(scenario, made["trips"]) for _, made in found]
    theirs = score(scenario, dispatch(scenario))
    assert len(scores) > 3
    assert scores[-1]["last_min"] <= 0.9 * theirs["last_min"]
    assert scores[-1]["mean_min"] <= 1.05 * theirs["mean_min"]


@pytest.mark.parametrize("name", ["one-hospital", "coastal-storm"])
def test_the_reference_scenarios_pass_the_checker(shared, name):
    scenario = json.loads((shared / "scenarios" / f"{name}.json").read_text("utf-8"))
    *_, (_, made) = plans_for(Scenario.model_validate(scenario), Wishes(), START, effort=0.03)
    assert score(scenario, made["trips"])["last_min"] == made["forecast"]["last_min"]


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(1, 40), st.integers(1, 3), st.data())
def test_however_short_the_beds_and_fleet_everyone_is_planned_or_listed(seed, count, senders, data):
    scenario = make_scenario(invented_hospitals(30, 40, seed), senders, count, seed)
    for site in scenario["facilities"]:
        site["beds"] = {k: data.draw(st.integers(0, n)) for k, n in site.get("beds", {}).items()}
        site["bays"] = data.draw(st.integers(1, 2))
    scenario["vehicles"] = [each for each in scenario["vehicles"] if data.draw(st.integers(0, 4))]
    order = data.draw(st.sampled_from(["acute", "mobile"]))
    for _, made in plans_for(Scenario.model_validate(scenario), Wishes(order=order), START, 0.05):
        left = {each["mrn"] for each in made["unplaced"] if each["reason"]}
        moved = [each for each in scenario["patients"] if each["mrn"] not in left]
        assert len(moved) == sum(len(trip["patients"]) for trip in made["trips"])
        assert not moved or score({**scenario, "patients": moved}, made["trips"])


def test_command_chooses_who_goes_first():
    patients = [patient("3", "bls", "psych"), patient("1", "als", "icu"), patient("1b", "bls")]
    for order, expected in {"acute": "1", "mobile": "0"}.items():
        assert plan(patients, "als", order=order).trips[0].tags == [expected]


def test_the_order_also_settles_who_gets_the_bay():
    patients = [patient("3", "none"), patient("1v", "cct", "icu")]
    one_bay = ({**SENDER, "bays": 1}, receiver("H2", 10))
    fleet = [{"callsign": k, "kind": k, "load_min": 10, "unload_min": 10} for k in ("cct", "van")]
    for order, first in {"acute": 1, "mobile": 0}.items():
        made = plan(patients, "", one_bay, more={"vehicles": fleet}, order=order)
        assert by_tag(made, "start_min") == {first: 0, 1 - first: 10}


def test_the_last_bed_goes_to_the_most_acute():
    one_bed = (SENDER, receiver("H2", 10, beds={"medsurg": 1}))
    made = plan([patient(), patient(care="als")], "als", one_bed)
    (short,) = made.shortfalls
    assert (short.tags, short.reason) == (
        ["0"],
        "No free bed is left for them. They need: Medical/surgical.",
    )
    assert short.ask.model_dump() == {
        "form": "need_beds",
        "quantity": 1,
        "values": {"category": "Medical/surgical"},
    }


def test_someone_with_no_fitting_vehicle_is_listed_with_the_kind_to_ask_for():
    (short,) = plan([patient("1v", "cct", "icu"), patient()], "bls truck").shortfalls
    assert (short.lack, short.tags, short.ask.values) == ("vehicle", ["0"], {"kind": "CCT"})


def test_like_goes_to_like_and_never_to_a_closed_receiver():
    near = receiver("N2", 1, kind="nursing_home"), receiver("H3", 2, open=False)
    assert by_tag(plan([patient()], "bls", (SENDER, *near, receiver("H2", 50))), "to") == {0: "H2"}
    assert "of the same kind" in plan([patient()], "bls", (SENDER, *near)).shortfalls[0].reason


def test_a_standing_arrangement_comes_first():
    sender = {**SENDER, "arrangements": [{"to": "H3", "beds": 10}]}
    (trip,) = plan([patient()], "bls", (sender, receiver("H2", 5), receiver("H3", 20))).trips
    assert (trip.to, trip.reason) == ("H3", "Standing arrangement, 35 min away. Needs BLS care.")


def test_a_mother_and_her_baby_travel_together_to_where_both_have_beds():
    places = (SENDER, receiver("H2", 5, beds={"ob": 1, "medsurg": 1}), receiver("H3", 20))
    people = [patient("2", "none", "ob"), patient(), patient("1", "bls", "ob")]
    made = plan(people, "bls bls ambulette", places, link(0, 2))
    (pair,) = (trip for trip in made.trips if "0" in trip.tags)
    assert (pair.tags, pair.to, pair.kind) == (["0", "2"], "H3", "bls")


def test_linked_patients_whom_no_vehicle_holds_go_to_one_receiver_in_two():
    places = (SENDER, receiver("H2", 5, beds={"ob": 1}), receiver("H3", 20))
    made = plan(
        [patient("2", "none", "ob"), patient("1", "cct", "nicu")],
        "cct ambulette",
        places,
        link(0, 1),
    )
    assert by_tag(made, "to") == {0: "H3", 1: "H3"}
    assert "Cannot ride with 0" in by_tag(made, "reason")[1]


def test_a_guardian_takes_a_place_and_no_bed():
    people = [patient(), {"facility": "H1", "person": "guardian"}, patient()]
    made = plan(people, "bls", edit=link(0, 1))
    assert sorted((trip.tags, trip.patients, list(trip.beds)) for trip in made.trips) == [
        (["0", "1"], 1, ["0"]),
        (["2"], 1, ["2"]),
    ]


def test_no_more_escorts_are_away_than_there_are():
    icu = [patient("1", "als", "icu")] * 3
    assert plan(icu, "als als als").forecast.escorts == {"icu_nurse": 3}
    made = plan(icu, "als als als", escorts={"icu_nurse": 1})
    assert made.forecast.escorts == {"icu_nurse": 1}
    assert all(later.start_min > first.done_min for first, later in pairwise(made.trips))
    (short,) = plan(icu, "als", escorts={"icu_nurse": 0}).shortfalls
    assert (short.lack, short.ask.values) == ("escort", {"kind": "ICU nurse"})


def test_prisoners_ride_apart_and_their_officer_takes_a_seat():
    made = plan([patient("3", "none", "incarcerated")] * 8 + [patient("3", "none")], "van")
    assert len(made.trips) == 3
    assert [trip.escorts for trip in made.trips if "8" in trip.tags] == [[]]


def test_aircraft_take_only_those_who_may_fly_to_where_they_can_land():
    places = (SENDER, receiver("H2", 90), receiver("H3", 110, capabilities=["Helipad"]))
    people = [patient("1v", "cct", "icu"), patient("1b", "cct", "icu"), patient()]
    made = plan(people, "air", places)
    assert [(trip.tags, trip.to, trip.done_min) for trip in made.trips] == [(["0"], "H3", 76)]
    assert sorted(tag for each in made.shortfalls for tag in each.tags) == ["1", "2"]


def test_no_trip_ends_after_zero_hour_and_it_says_what_would_be_enough():
    def made(kinds):
        alone = [patient("1b")] * 8
        return plan(alone, kinds, more={"zero_hour": START + timedelta(minutes=130)})

    short = made("bls bls")
    assert (short.forecast.placed, short.forecast.unplaced) == (4, 4)
    assert max(trip.done_min for trip in short.trips) <= 130
    (late,) = short.shortfalls
    assert (late.lack, late.ask.values) == ("time", {"kind": "BLS"})
    assert late.ask.quantity == short.forecast.advice.needed.vehicles["bls"] <= 3
    assert made("bls " * (2 + late.ask.quantity)).forecast.unplaced == 0


def test_it_names_the_bottleneck():
    alone = [patient("1b")] * 24
    few = plan(alone, "bls bls").forecast.advice
    assert (few.bottleneck, few.gains[0].kind) == ("Too few vehicles: BLS", "bls")
    narrow = plan(alone, "bls " * 12, ({**SENDER, "bays": 1}, receiver("H2", 10))).forecast.advice
    assert (narrow.bottleneck, narrow.gains[0].site) == ("Loading bays at Example General", "H1")
    assert 90 <= narrow.gains[0].minutes <= 130  # 24 loadings of ten minutes, shared between two
    assert plan(alone[:1], "bls").forecast.advice.bottleneck == "The length of the longest trip"


def test_what_is_not_known_is_planned_safely():
    unknown = {"facility": "H1"}
    places = ({"code": "H1", "name": "A"}, {"code": "H2", "name": "B", "beds": BEDS})
    (trip,) = plan([unknown], "van bls", places).trips
    assert (trip.kind, trip.done_min) == ("bls", 10 + 30 + 15)
    assert "perhaps 30 min away" in trip.reason
    (short,) = plan([patient(category="burn")], "als", places).shortfalls
    assert short.reason == "No receiver has reported such a bed: Burn."


def test_a_travel_time_is_what_was_set_or_else_driven_or_else_estimated():
    places = {
        code: FacilityDetails(lat=40 + km / 111.2, lon=-100)
        for code, km in [("A", 0), ("B", 10), ("C", 20), ("D", 30)]
    }
    plain = Travel(IncidentDetails(), places)
    assert plain.by_road("A", "C") == (pytest.approx(34.7, abs=0.1), "estimated")
    driven = [
        ("A", "B", 35.0),
        ("B", "A", 34.0),
        ("A", "B", 36.0),
        ("A", "B", 34.6),
        ("A", "B", 900.0),
    ]
    travel = Travel(IncidentDetails(travel_min={"D-A": 20}), places, driven)
    assert travel.by_road("A", "B") == (pytest.approx(34.8), "driven")
    assert travel.by_road("A", "C") == (pytest.approx(34.7 * 1.5, abs=0.3), "estimated")
    assert travel.by_road("A", "D") == (20, "set")
    assert travel.by_road("A", "nowhere") == (30, "guessed")


def test_a_trip_that_cannot_end_by_zero_hour_does_not_hold_up_those_that_can():
    places = (SENDER, receiver("H2", 5, beds={"medsurg": 2}), receiver("H3", 100))
    people = [patient("1", "als", "icu"), patient(), patient()]
    made = plan(people, "als", places, more={"zero_hour": START + timedelta(minutes=120)})
    assert (by_tag(made, "to"), made.shortfalls[0].tags) == ({1: "H2", 2: "H2"}, ["0"])


def test_linked_patients_are_never_sent_where_one_has_no_bed():
    places = (
        SENDER,
        receiver("H2", 1, open=False),
        receiver("H3", 5, beds={"ob": 1}),
        receiver("H4", 9),
    )
    pair = [patient("1", "als", "icu", destination="H2")] * 2
    assert by_tag(plan(pair, "cct cct", places, link(0, 1)), "to") == {0: "H4", 1: "H4"}
    pair = [patient("2", "none", "ob", destination="H3"), patient("1", "cct", "nicu")]
    made = plan(pair, "cct bls", places, link(0, 1))
    assert (made.trips, made.shortfalls[0].tags) == ([], ["0", "1"])
    assert "no one receiver has beds for all" in made.shortfalls[0].reason


def test_a_destination_chosen_by_hand_stands_and_says_if_it_has_no_bed():
    chosen = {"destination": "H2", "assigned_vehicle": "BLS0"}
    (trip,) = plan([patient(**chosen)], "bls").trips
    assert (trip.beds, trip.accepted) == ({"0": "medsurg"}, False)
    (trip,) = plan([patient(category="peds", **chosen)], "bls").trips
    assert trip.reason.endswith("It has no free bed for them: ring ahead.")


def test_an_assigned_aircraft_goes_where_it_can_land():
    places = (SENDER, receiver("H2", 9), receiver("H3", 50, capabilities=["Helipad"]))
    (trip,) = plan([patient("1", "als", "icu", assigned_vehicle="AIR0")], "air als", places).trips
    assert (trip.vehicle, trip.to) == ("AIR0", "H3")


def test_escorts_and_assignments_can_be_the_bottleneck():
    icu, fleet = [patient("1", "als", "icu")] * 5, "als " * 5
    advice = plan(
        icu, fleet, escorts={"icu_nurse": 1}, deadline=START + timedelta(minutes=200)
    ).forecast.advice
    assert (advice.bottleneck, advice.needed.possible) == ("Too few escorts: ICU nurse", False)
    tied = [{**each, "assigned_vehicle": "ALS0"} for each in icu]
    assert plan(tied, fleet).forecast.advice.bottleneck.startswith("The vehicles already assigned")


def test_someone_at_no_known_facility_is_listed():
    made = plan([patient()] * 2, "bls", edit=lambda it: setattr(it.patients[1], "site", None))
    assert (made.forecast.unplaced, made.shortfalls[0].lack) == (1, "place")


def test_trips_that_take_no_time_are_planned():
    instant = [{"callsign": "B1", "kind": "bls", "load_min": 0, "unload_min": 0}]
    made = plan([patient()] * 3, "", (SENDER, receiver("H2", 0)), more={"vehicles": instant})
    assert (made.forecast.placed, made.forecast.last_min) == (3, 0)


def test_a_ventilated_patient_with_no_level_of_care_is_planned_as_at_the_bay():
    ventilated = [patient("1v", care=None)]
    assert not plan(ventilated, "bls").trips
    (trip,) = plan(ventilated, "bls als").trips
    assert trip.vehicle == "ALS1"
    assert "Needs ALS care. Level of care not recorded." in trip.reason
