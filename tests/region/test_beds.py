"""The arithmetic of beds, and transfers step by step."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.domain.beds import Traveller, settle
from app.domain.entry import Source
from app.domain.state import Figure, Figures, Remark, Transfer
from tests.cast import ADA, BO, CY, DEE, H2_PHONE, H3_PHONE, M1_PHONE, START


def test_a_bed_is_counted_once_from_reservation_to_the_next_count(region):
    assert region.beds() == {"reported": 10, "available": 10}
    region.confirm(region.reserve())
    assert region.beds() == {"reported": 10, "reserved": 2, "available": 8}
    region.send_off("M1", ADA, BO)
    assert region.beds() == {"reported": 10, "reserved": 2, "available": 8}
    region.wait(5)
    assert region.text(H2_PHONE, "BEDS MS 9") == "OK H2 BEDS MS 9. Of these, held for us: MS 2."
    assert region.beds() == {"reported": 9, "reserved": 2, "available": 7}
    region.text(H2_PHONE, f"ARR {ADA}")
    assert region.beds() == {"reported": 9, "arrived": 1, "reserved": 1, "available": 7}
    region.text(H2_PHONE, "BEDS MS 8")
    assert region.beds() == {"reported": 8, "reserved": 1, "available": 7}
    region.text(H2_PHONE, f"ARR {BO}")
    assert (region.beds(), region.stage()) == (
        {"reported": 8, "arrived": 1, "available": 7},
        "complete",
    )
    assert region.beds(category="icu") == {"reported": 1, "available": 1}


def test_an_arrival_reported_late_is_not_taken_from_a_count_made_after_it(region):
    region.send_off("M1", ADA)
    assert region.beds() == {"reported": 10, "inbound": 1, "available": 9}
    region.wait(30)
    region.text(H2_PHONE, "BEDS MS 9")
    region.receiver().does("patient.confirm", tag=ADA, site="H2", at=START + timedelta(minutes=20))
    assert region.beds() == {"reported": 9, "available": 9}


def test_a_finished_transfer_stays_finished_when_its_patient_is_sent_on(region):
    region.confirm(region.reserve(beds={"medsurg": 1}))
    region.send_off("M1", BO)
    region.text(H2_PHONE, "ARR M1")
    region.crew("B1").does("patient.load", tag=BO, vehicle="B1")
    assert region.beds()["available"] == 9, "a load alone may be a wrong scan"
    region.crew("B1").does("vehicle.depart", vehicle="B1", destination="H3")
    assert (region.stage(), region.beds()) == ("complete", {"reported": 10, "available": 10})


def test_two_coordinators_race_for_the_last_bed_and_the_loser_is_told_who_has_it(region):
    rivals = [region.join("coordinator", name, office="LOCAL") for name in ("Kim", "Lee")]
    with ThreadPoolExecutor() as both:
        answers = list(
            both.map(
                lambda who: who.tries("transfer.open", site="H1", to="H2", beds={"icu": 1}), rivals
            )
        )
    winner = ["Kim", "Lee"][[answer.status_code for answer in answers].index(200)]
    assert [answer.json["message"] for answer in answers if answer.status_code == 409] == [
        "Sample Medical has 0 ICU available: 1 reported at 14:00, 0 arrived since, 1 reserved "
        f"and 0 on the way. {winner} reserved the last, in transfer 1."
    ]


def test_a_smaller_count_that_breaks_a_promise_raises_an_alert(region):
    region.reserve(beds={"icu": 1})
    region.text(H2_PHONE, "BEDS ICU 0")
    assert region.office().alert()["text"] == "Sample Medical is 1 short of icu beds."
    region.text(H2_PHONE, "UNDO")
    assert region.office().alerts() == []


def test_a_saved_transfer_holds_nothing_and_a_declined_one_lets_go(region):
    number = region.reserve(reserve=False)
    assert (region.beds()["available"], region.texts_to(H2_PHONE)) == (10, [])
    assert region.text(H2_PHONE, "ACCEPT 1") == "NOT DONE There is no transfer 1 here."
    region.office().does("transfer.step", transfer=number, step="reserve")
    assert region.texts_to(H2_PHONE) == [
        "Gurney: Transfer 1: will you take MS 2 from Example General? Text ACCEPT 1 or DECLINE 1."
    ]
    assert region.text(H3_PHONE, "DECLINE 1") == "NOT DONE There is no transfer 1 here."
    assert region.text(H2_PHONE, "decline 1, no staff") == "OK Transfer 1 declined: MS 2."
    assert region.beds()["available"] == 10
    assert region.text(H2_PHONE, "ACCEPT 1").startswith(
        "NOT DONE Transfer 1 is declined (Phone ending"
    )


def test_a_yes_confirms_only_once_the_clinicians_have_spoken_and_then_gives_destinations(region):
    number = region.reserve(who=region.desk(), patients=[ADA, BO])
    assert region.text(H2_PHONE, "accept 1").endswith(
        "It is confirmed once the clinicians have spoken."
    )
    assert (region.stage(), region.loading.patient(ADA)["details"]["destination"]) == (
        "reserved",
        None,
    )
    region.desk().does("transfer.call", transfer=number, sending="Dr A", receiving="Dr B")
    assert (region.stage(), region.loading.patient(ADA)["details"]["destination"]) == (
        "confirmed",
        "H2",
    )
    assert region.command.hics255()[ADA]["Time Contacted"] == "2026-03-02 14:00"
    region.desk().does("transfer.step", transfer=number, step="cancel")
    assert region.loading.patient(ADA)["details"]["destination"] is None


def test_like_goes_to_like_unless_a_commander_approves(region):
    refusal = region.office().tries("transfer.open", site="H1", to="N2", beds={"medsurg": 1})
    assert refusal.json["message"].startswith("Like goes to like")
    number = region.reserve("N2", reserve=False)
    assert (
        region.office().tries("transfer.step", transfer=number, step="reserve").status_code == 409
    )
    assert (
        region.office().tries("transfer.exception", transfer=number, reason="Stable").status_code
        == 403
    )
    region.command.does("transfer.exception", transfer=number, reason="Stable")
    region.office().does("transfer.step", transfer=number, step="reserve")
    assert region.beds("N2") == {"reported": 2, "reserved": 2}


def test_four_hours_of_silence_asks_for_a_follow_up(region):
    number = region.reserve()
    region.wait(239)
    assert region.office().alerts() == []
    region.wait(2)
    assert region.office().alerts() == region.desk().alerts() == ["follow_up"]
    region.office().does("transfer.step", transfer=number, step="comment", note="Still wanted")
    assert region.office().alerts() == []


def test_the_transport_desk_assigns_a_vehicle_for_one_trip_and_sees_the_transfer_complete(region):
    number = region.confirm(region.reserve(beds={"medsurg": 3}))
    assert region.transport.sees("transfer") == {}
    region.office().does("transfer.transport", transfer=number, by_tal={"1": 2, "2": 1})
    region.transport.does("transfer.assign", transfer=number, vehicle="M1")
    assert region.stage() == "arranging"
    assert "go to staging at Example General, for H2 Sample Medical" in region.texts_to(M1_PHONE)[0]
    assert region.text(M1_PHONE, f"LOAD {ADA} {BO} DEP").endswith(
        f"departed for H2 Sample Medical with {ADA} {BO}."
    )
    region.text(H2_PHONE, "ARR M1")
    assert region.transport.sees("transfer")["1"]["progress"]["waiting"] == {"medsurg": 1}
    region.transport.does("transfer.assign", transfer=number, vehicle="M1")
    region.text(M1_PHONE, f"LOAD {CY} DEP")
    region.text(H2_PHONE, f"ARR {CY}")
    assert region.transport.sees("transfer")["1"]["progress"]["stage"] == "complete"
    assert region.transport.sees("patient") == {}


@pytest.mark.parametrize(
    ("kind", "fields", "status", "says"),
    [
        (
            "transfer.open",
            {"site": "H1", "to": "H2", "beds": {"icu": -1}},
            422,
            "beds.icu: should be greater",
        ),
        (
            "transfer.open",
            {"site": "H1", "to": "H2", "beds": {"burn": 1}},
            409,
            "not reported any BURN",
        ),
        (
            "transfer.open",
            {"site": "H1", "to": "H9", "beds": {"icu": 1}},
            422,
            "no facility has the code H9",
        ),
        (
            "transfer.open",
            {"site": "H1", "to": "H3", "beds": {"medsurg": 1}, "patients": [ADA]},
            409,
            "already in transfer 1",
        ),
        (
            "transfer.name",
            {"transfer": 1, "patients": [ADA, CY, DEE]},
            409,
            "no more patients than beds",
        ),
        (
            "transfer.transport",
            {"transfer": 1, "by_tal": {"1": 1}},
            409,
            "is reserved, and not yet confirmed (Commander, 14:00)",
        ),
        ("transfer.assign", {"transfer": 1, "vehicle": "M1"}, 409, "not been sent to transport"),
        ("transfer.step", {"transfer": 7, "step": "accept"}, 404, "no transfer 7"),
        (
            "figures.report",
            {"site": "H2", "form": "beds", "values": {"icu": -2}},
            422,
            "Adult ICU: should be a whole number from 0",
        ),
        (
            "figures.report",
            {"site": "H2", "form": "beds", "values": {"sofas": 2}},
            422,
            "not on this form",
        ),
        (
            "figures.report",
            {"site": "H2", "form": "waiver", "values": {"rule": "x"}},
            422,
            "form: should be one of",
        ),
        ("request.open", {"form": "need_staff", "values": {}}, 422, "Kind of staff: is missing"),
    ],
)
def test_an_impossible_step_is_refused_with_the_reason_and_changes_nothing(
    region, kind, fields, status, says
):
    region.reserve(who=region.command, patients=[ADA])
    before = region.command.get("changes")
    response = region.command.tries(kind, **fields)
    assert (response.status_code, says in response.json["message"]) == (status, True), response.text
    assert region.command.get("changes") == before


def test_the_beds_export(region):
    region.reserve()
    text = region.office().request("GET", "exports/beds.csv").data.decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text)))[:3] == [
        [
            "Code",
            "Facility",
            "Category",
            "Reported",
            "Reserved",
            "Available",
            "Reported At",
            "Arrived Since",
            "On The Way Unreserved",
        ],
        ["H2", "Sample Medical", "icu", "1", "0", "1", "2026-03-02 14:00", "0", "0"],
        ["H2", "Sample Medical", "medsurg", "10", "2", "8", "2026-03-02 14:00", "0", "0"],
    ]
    assert region.office().request("GET", "exports/hics255.csv").status_code == 403


def minute(number):
    return None if number is None else START + timedelta(minutes=number)


@given(
    st.lists(st.integers(1, 3), max_size=3),
    st.lists(st.none() | st.integers(1, 60), max_size=8),
    st.integers(0, 60),
)
def test_whenever_the_count_is_made_the_same_beds_are_available(sizes, arrivals, counted_at):
    """The facility has 20 beds, and truthfully counts those that stand empty."""
    by = Source(name="", role="command", channel="app")
    held = {
        "site": "H1",
        "to": "H2",
        "reserved_at": START,
        "remarks": [Remark(at=START, by=by, text="")],
    }
    transfers = [Transfer(key=f"{n}", beds={"icu": size}, **held) for n, size in enumerate(sizes)]
    travellers = [
        Traveller(f"{n}", "icu", "H1", START, True, minute(at), minute(at), False, False)
        for n, at in enumerate(arrivals)
    ]
    empty = 20 - sum(at is not None and at <= counted_at for at in arrivals)
    values = {"icu": Figure(value=empty, at=minute(counted_at))}
    count = Figures(key="H2:beds", site="H2", form="beds", values=values, since=START, by=by)
    assert settle("H2", count, transfers, travellers)[0].lines["icu"].available == 20 - max(
        sum(sizes), len(arrivals)
    )
