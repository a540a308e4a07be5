"""The judge, given records that are known to be right or wrong."""

import pytest

from benchmarks.nights.judge import beds, forms, whereabouts
from benchmarks.nights.judge.verdicts import Verdicts, names_in
from benchmarks.nights.judge.whereabouts import Shown
from benchmarks.nights.reports import Report
from benchmarks.nights.world import Facility, Patient, make_tag

A, B = make_tag(20_000), make_tag(20_007)
CODES = {"Sample Medical": "H2", "Mock Memorial": "H3"}
AT_H2 = Shown("confirmed", "H2")


def heard(minute, kind, tags=(), vehicle="M1", site=None, **more):
    times = {"happened": minute, "dated": minute, "delivered": minute}
    return Report(kind, tags, vehicle, site, **(times | more))


def lost(minute, kind, *args, **more):
    return heard(minute, kind, *args, dated=None, delivered=None, **more)


def set_off(eta=45):
    return [heard(0, "load", (A,)), heard(1, "depart", site="H2", eta=eta, about=(A,))]


def riding(stop="H2"):
    journey = {"vehicle": "M1", "stop": stop, "headings": [("M1", stop)]}
    return Patient(A, "1", state="aboard", site=None, **journey)


def admitted(state="admitted"):
    trip = [("M1", "H2")]
    return Patient(A, "1", state=state, site="H2", headings=trip, handovers=trip)


def verdict(gap, after, named=()):
    verdicts = Verdicts()
    for minute in (0, after):
        verdicts.weigh(minute, [gap], set(named))
    return "silent" if verdicts.silent else "unseen" if verdicts.unseen else "passes"


def test_tags_have_the_published_check_digit():
    assert (make_tag(48_213), make_tag(572)) == ("482135", "5724")


def test_a_row_that_matches_the_truth_is_no_gap():
    assert whereabouts.judge(riding(), Shown("riding", "H2", "M1"), 1, set_off()) is None


@pytest.mark.parametrize(
    "shown", [Shown("riding", "H3", "M1"), Shown("riding", "H2", "B1"), Shown("unit", "H1"), AT_H2]
)
def test_a_record_that_was_told_the_truth_has_five_minutes_to_be_right(shown):
    gap = whereabouts.judge(riding(), shown, 1, set_off())
    assert (verdict(gap, 4), verdict(gap, 5)) == ("passes", "silent")


def test_only_an_alert_that_names_the_patient_excuses_the_record():
    gap = whereabouts.judge(riding(), AT_H2, 1, set_off())
    assert (verdict(gap, 5, [A]), verdict(gap, 5, [B, "M1"])) == ("passes", "silent")


def test_an_alert_excuses_nothing_once_it_has_gone():
    gap, verdicts = whereabouts.judge(riding(), AT_H2, 1, set_off()), Verdicts()
    for minute, named in ((0, {A}), (10, {A}), (20, set())):
        verdicts.weigh(minute, [gap], named)
    assert verdicts.silent[A].minute == 20


def test_a_lost_arrival_must_be_alerted_once_the_vehicle_is_overdue():
    reports = [*set_off(), lost(46, "confirm", (A,), site="H2")]
    gap = whereabouts.judge(admitted(), Shown("riding", "H2", "M1"), 1, reports)
    assert (verdict(gap, 56), verdict(gap, 57)) == ("passes", "silent")


def test_nobody_is_rightly_confirmed_at_the_building_being_emptied():
    back = Patient(A, "1", state="loading")
    reports = [*set_off(), heard(30, "confirm", (A,), site="H1")]
    assert verdict(whereabouts.judge(back, Shown("confirmed", "H1"), 30, reports), 5) == "silent"


@pytest.mark.parametrize(("minute", "counts_as"), [(2, "silent"), (40, "unseen")])
def test_a_false_confirmation_leaves_a_sign_if_it_comes_long_before_the_eta(minute, counts_as):
    reports = [*set_off(), heard(minute, "receive", site="H2", about=(A,), true=False)]
    assert verdict(whereabouts.judge(riding(), AT_H2, minute, reports), 5) == counts_as


def test_a_later_word_from_the_crew_is_a_sign():
    false = heard(40, "receive", site="H2", about=(A,), true=False)
    reports = [*set_off(), false, heard(42, "eta", eta=30, about=(A,))]
    assert verdict(whereabouts.judge(riding(), AT_H2, 40, reports), 5) == "silent"


def test_confirming_someone_who_was_never_loaded_is_a_sign():
    reports = [heard(9, "confirm", (A,), site="H2", about=(B,), true=False)]
    assert verdict(whereabouts.judge(Patient(A, "1"), AT_H2, 9, reports), 5) == "silent"


@pytest.mark.parametrize(("fate", "counts_as"), [(lost, "unseen"), (heard, "silent")])
def test_a_discharge_leaves_no_sign_only_if_its_report_never_came(fate, counts_as):
    reports = [*set_off(), heard(46, "confirm", (A,), site="H2"), fate(90, "discharged", (A,))]
    gap = whereabouts.judge(admitted("discharged"), AT_H2, 46, reports)
    assert verdict(gap, 5) == counts_as


@pytest.mark.parametrize(("delivered", "counts_as"), [(None, "unseen"), (60, "silent")])
def test_a_files_discharge_has_a_sign_once_the_tablet_is_heard(delivered, counts_as):
    reports = [heard(0, "load", (A,), delivered=delivered), heard(9, "file", (A,), true=False)]
    assert verdict(whereabouts.judge(riding(), Shown("discharged"), 9, reports), 5) == counts_as


def bed_gaps(shown, patients, changes=(), reports=(), astray=()):
    facility = Facility("H2", "Sample Medical", "hospital", {"medsurg": 5})
    for minute, by, tag in changes:
        facility.change(minute, "medsurg", by, tag)
    lines = {"medsurg": {"available": shown}}
    return list(beds.judge(facility, lines, patients, {}, set(astray), list(reports)))


def test_a_bed_is_not_free_while_someone_is_on_the_way_to_it():
    kinds = [[gap.kind for gap in bed_gaps(shown, [riding()])] for shown in (3, 4, 5)]
    assert kinds == [["beds too low"], [], ["beds too high"]]


def test_a_wrong_row_accounts_for_one_bed_and_no_more():
    astray = {A}
    assert [len(bed_gaps(shown, [riding()], astray=astray)) for shown in (5, 6)] == [0, 1]


def test_a_bed_vacated_since_the_count_may_still_be_shown_as_taken():
    assert bed_gaps(4, [admitted("discharged")], [(46, -1, A), (90, +1, A)]) == []


@pytest.mark.parametrize(("fate", "counts_as"), [(lost, "unseen"), (heard, "silent")])
def test_a_bed_that_a_receiver_filled_itself_needs_its_count_to_arrive(fate, counts_as):
    (gap,) = bed_gaps(5, [], [(10, -1, None)], [fate(11, "beds", site="H2")])
    assert verdict(gap, 5) == counts_as


def test_an_alert_on_a_facility_names_its_beds_only_if_it_speaks_of_them():
    alert = {"site": "H2", "tags": []}
    assert names_in(alert | {"text": "More beds are reserved than reported."}) == ["H2 beds"]
    assert names_in(alert | {"text": "A text did not get through."}) == []


def line(place, disposition="Transfer", confirmed="Yes", vehicle="M1", expired=""):
    where = {"Accepting Hospital or Location": place, "Arrival Confirmed": confirmed}
    return where | {"Disposition": disposition, "Vehicle": vehicle, "Expired": expired}


@pytest.mark.parametrize(
    ("lines", "wrong"),
    [
        ([line("Sample Medical")], []),
        ([], ["lines"]),
        ([line("Mock Memorial")], ["Accepting Hospital or Location"]),
        ([line("Sample Medical", vehicle="B1")], ["Vehicle"]),
        ([line("Sample Medical", "Expired", expired="21:00")], ["Disposition", "Expired"]),
    ],
)
def test_each_column_of_hics_255_is_checked(lines, wrong):
    gaps = list(forms.hics255(admitted(), lines, CODES, set_off()))
    assert [(gap.kind, gap.unseen) for gap in gaps] == [(f"HICS 255 {it}", None) for it in wrong]


@pytest.mark.parametrize(("mark", "gaps"), [("", 1), (" (planned)", 0)])
def test_an_intention_must_be_marked_as_one(mark, gaps):
    stayed = Patient(A, "1", state="sheltering", meant="H2")
    lines = [line(f"Sample Medical{mark}", "Sheltering", "No", "")]
    assert len(list(forms.hics255(stayed, lines, CODES, []))) == gaps


def test_he_403_lists_the_journey_that_was_made_and_no_other():
    reports = [*set_off(), heard(46, "confirm", (A,), site="H2")]
    lines = [{"Vehicle": "M1", "Destination": "Mock Memorial"}]
    assert [(gap.kind, gap.unseen) for gap in forms.he403(admitted(), lines, CODES, reports)] == [
        ("HE 403 false journey", None),
        ("HE 403 missing journey", None),
    ]


@pytest.mark.parametrize(("site", "counts_as"), [("H1", "unseen"), ("H3", "silent")])
def test_being_driven_off_unloaded_leaves_a_sign_unless_the_crew_is_going_back(site, counts_as):
    reports = [*set_off(), heard(45, "arrive", about=(A,)), heard(46, "confirm", (A,), site="H2")]
    reports += [lost(60, "load", (A,)), heard(62, "depart", site=site, about=(A,))]
    assert verdict(whereabouts.judge(riding(site), AT_H2, 46, reports), 5) == counts_as
