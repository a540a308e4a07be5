"""Bands, duplicate records, and people who travel together."""

import pytest

from tests.browser.devices import photo
from tests.cast import ADA, B1_PHONE, BO, CY, DEE, H2_PHONE, M1_PHONE, START, STRAY


def identify(person, value):
    return person.post("identify", {"value": value})


def test_a_sites_own_form_of_band_finds_only_its_own_patients(drill):
    drill.command.does("patient.register", tag=STRAY, site="H3", details={"mrn": "00770002"})
    assert identify(drill.crew(), "E770002X") == []
    pattern = {"prefix": "E", "suffix": "X", "padded": True}
    learnt = drill.unit.does("bands.learn", site="H1", pattern=pattern)
    assert identify(drill.crew(), "E770002X") == [BO]
    assert identify(drill.crew(), "00770002") == [BO, STRAY]
    drill.unit.does("undo", target=learnt)
    assert identify(drill.crew(), "E770002X") == []


def test_itf_is_read_only_when_the_incident_asks_for_it(drill):
    def read():
        return drill.unit.request("POST", "scans", data=photo("00770001", symbology="ITF")).json[
            "codes"
        ]

    assert read() == []
    drill.command.does("incident.edit", details={"extra_formats": ["ITF"]})
    assert read() == [{"text": "00770001", "format": "ITF"}]


@pytest.fixture
def twice(drill):
    """Ada was loaded as an unknown patient, while her own record stayed on the unit."""
    drill.loading.does("patient.register", tag=STRAY, site="H1", details={"bands": ["ACC-9"]})
    drill.send_off("M1", STRAY)
    return drill


def test_a_merge_counts_one_person_where_they_really_are_and_keeps_both_histories(twice):
    twice.unit.does("patient.merge", tag=STRAY, into=ADA)
    assert twice.command.counts() == {"unit": 4, "aboard": 1}
    assert [rider["tag"] for rider in twice.crew().vehicle("M1")["aboard"]] == [ADA]
    assert list(twice.receiver().sees("patient")) == [ADA]
    assert [identify(twice.unit, value) for value in (STRAY, "ACC-9", "00770001")] == [[ADA]] * 3
    assert twice.text(H2_PHONE, f"ARR {STRAY}") == f"OK {ADA} confirmed at H2 Sample Medical."
    assert STRAY not in twice.command.hics255()
    assert twice.unit.history(STRAY) == [
        f"{ADA} registered at Example General",
        f"{STRAY} registered at Example General",
        f"{STRAY} loaded on M1",
        "M1 departed for Sample Medical, ETA 20 min",
        f"{STRAY} merged into {ADA}",
        f"{STRAY} confirmed at Sample Medical",
    ]


def test_unmerging_gives_each_record_its_own_reports_back(twice):
    merge = twice.unit.does("patient.merge", tag=STRAY, into=ADA)
    twice.receiver().does("patient.confirm", tag=STRAY, site="H2")
    twice.unit.does("undo", target=merge)
    assert [twice.command.patient(tag)["status"] for tag in (ADA, STRAY)] == ["unit", "arrived"]
    assert (identify(twice.unit, "ACC-9"), twice.command.alerts()) == ([STRAY], [])


def test_a_late_report_on_the_duplicate_reaches_the_merged_record(drill):
    drill.unit.does("patient.register", tag=STRAY, site="H1")
    drill.wait(30)
    drill.unit.does("patient.merge", tag=STRAY, into=ADA)
    drill.loading.does("patient.load", tag=STRAY, vehicle="M1", at=START.replace(minute=9))
    assert drill.command.patient(ADA)["ride"]["vehicle"] == "M1"


def test_loaded_under_one_tag_and_confirmed_under_another_is_one_journey(twice):
    twice.receiver().does("patient.confirm", tag=ADA, site="H2")
    twice.unit.does("patient.merge", tag=ADA, into=STRAY)
    row = twice.command.hics255()[STRAY]
    assert (row["Patient Name"], row["Vehicle"], row["Arrival Confirmed"]) == (
        "Testcase, Ada",
        "M1",
        "Yes",
    )
    assert (twice.command.alerts(), twice.command.vehicle("M1")["aboard"]) == ([], [])


def test_two_people_in_two_vehicles_cannot_be_merged_nor_one_record_with_itself(twice):
    twice.send_off("B1", BO)
    assert (
        "take one off first"
        in twice.unit.tries("patient.merge", tag=STRAY, into=BO).json["message"]
    )
    twice.unit.does("patient.merge", tag=CY, into=DEE)
    assert twice.unit.tries("patient.merge", tag=DEE, into=CY).status_code == 409
    assert (
        twice.join("unit", site="H3").tries("patient.merge", tag=ADA, into=DEE).status_code == 404
    )


def test_a_guardian_is_tracked_outside_the_census_and_leaving_without_them_warns(drill):
    drill.unit.does(
        "patient.register", tag=STRAY, site="H1", details={"person": "guardian", "tal": "3"}
    )
    drill.unit.does("patient.link", tag=BO, other=STRAY)
    tally = drill.command.sees("tally")["H1"]
    assert (tally["census"], tally["companions"], len(drill.command.hics255())) == (5, 1, 5)

    assert drill.text(B1_PHONE, f"LOAD {BO}").endswith(f"CHECK {BO}: travels with {STRAY}.")
    assert drill.command.alerts() == []
    assert drill.text(B1_PHONE, "DEP H2").endswith(f"CHECK {BO}: left without {STRAY}.")
    assert (
        drill.command.alert()["text"] == f"{BO} on B1: parted from someone they should travel with."
    )
    drill.text(B1_PHONE, f"LOAD {STRAY}")
    assert drill.command.alerts() == []
    assert list(drill.receiver().sees("patient")) == [BO, STRAY]


def test_unlinking_ends_the_warning(drill):
    drill.unit.does("patient.link", tag=ADA, other=BO)
    drill.text(M1_PHONE, f"LOAD {ADA} DEP H2")
    drill.unit.does("patient.unlink", tag=BO, other=ADA)
    assert drill.command.alerts() == []
