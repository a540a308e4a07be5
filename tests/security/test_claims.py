"""A report that a patient is here is always taken, but does not by itself say who they are."""

import json

import pypdfium2
import pytest

from app.domain.tags import make_tag
from app.services.claims import UNEXPECTED
from tests.cast import M1_PHONE, SCENARIO, Drill

TAGS = [make_tag(serial) for serial in range(30_000, 30_012)]
IDENTITY = ("Testcase", "1950-04-05", "0077", "Invented note")


@pytest.fixture
def drill(gurney, client):
    who = {"family_name": "Testcase", "birth_date": "1950-04-05", "facility": "H1", "tal": "3"}
    patients = [{"tag": tag, "mrn": f"0077{n:04d}", **who} for n, tag in enumerate(TAGS)]
    drill = Drill(gurney, client, SCENARIO | {"patients": patients})
    drill.unit.does("patient.move", tag=TAGS[-1], site="H1", to="holding", note="Invented note")
    drill.unit.does("patient.edit", tag=TAGS[-1], details={"note": "Invented note"})
    return drill


def named(person):
    return [tag for tag, row in person.sees("patient").items() if row["details"]["family_name"]]


def claims(person):
    return [alert for alert in person.sees("alert").values() if alert["kind"] == "claims"]


def words_in(file):
    if "pdf" not in file.mimetype:
        return file.text
    pages = pypdfium2.PdfDocument(file.data)
    return " ".join(page.get_textpage().get_text_range() for page in pages)


def loads(crew, tags, vehicle="M1"):
    return [crew.does("patient.load", tag=tag, vehicle=vehicle) for tag in tags]


def test_a_crew_is_told_of_as_many_as_it_has_places_and_undo_renews_nothing(drill):
    crew = drill.crew()
    crew.does("vehicle.edit", vehicle="M1", details={"kind": "bus", "seats": 50})
    sent = loads(crew, TAGS[:8])
    assert (list(crew.sees("patient")), named(crew)) == (TAGS[:8], TAGS[:2])
    assert crew.patient(TAGS[5])["details"]["tal"] == "3"
    for target in sent:
        crew.does("undo", target=target)
    (alert,) = claims(drill.command)
    assert (alert["tags"], alert["vehicles"]) == (TAGS[2:8], ["M1"])
    loads(crew, TAGS[6:])
    assert named(crew) == []


def test_another_posts_word_shows_the_patient_and_renews_the_allowance(drill):
    crew = drill.crew()
    for trip in (TAGS[:2], TAGS[2:4]):
        loads(crew, trip)
        assert named(crew) == trip
        crew.does("vehicle.depart", vehicle="M1", destination="H2", eta_min=20)
        assert set(trip) <= set(named(drill.receiver()))
        drill.wait(20)
        drill.receiver().does("vehicle.receive", vehicle="M1", site="H2")
        drill.wait(20)
    loads(crew, TAGS[4:7])
    assert (named(crew), len(claims(drill.command))) == (TAGS[4:6], 1)
    drill.loading.does("patient.load", tag=TAGS[6], vehicle="M1", site="H1")
    assert (named(crew), claims(drill.command)) == (TAGS[4:7], [])


def test_staging_can_say_that_a_vehicle_has_more_places(drill):
    drill.staging.does("vehicle.stage", vehicle="M1", site="H1")
    loads(drill.crew(), TAGS[:4])
    drill.staging.does("vehicle.edit", vehicle="M1", details={"stretchers": 2, "seats": 2})
    assert (named(drill.crew()), claims(drill.command)) == (TAGS[:4], [])


@pytest.mark.parametrize(
    ("role", "kind", "fields"),
    [
        ("receiver", "patient.confirm", {}),
        ("facility", "patient.move", {"to": "holding"}),
        ("unit", "patient.move", {"to": "unit"}),
        ("loading", "patient.load", {"vehicle": "T1"}),
    ],
)
def test_a_facility_is_told_of_only_a_few_that_nobody_sent_it(drill, role, kind, fields):
    claimant = drill.join(role, site="H3")
    for tag in TAGS:
        claimant.does(kind, tag=tag, site="H3", **fields)
    assert (list(claimant.sees("patient")), named(claimant)) == (TAGS, TAGS[:UNEXPECTED])
    (alert,) = claims(claimant)
    assert claimant.tries("alert.resolve", alert=alert["key"]).status_code == 403
    assert named(drill.unit) == TAGS


def test_a_facility_cannot_vouch_for_itself_through_a_vehicle(drill):
    lead, desk = drill.join("loading", site="H3"), drill.join("facility", site="H3")
    drill.send_off("T1", *TAGS[:6])
    lead.does("vehicle.divert", vehicle="T1", destination="H3")
    desk.does("vehicle.receive", vehicle="T1", site="H3")
    assert len(named(desk)) == UNEXPECTED
    lead.does("vehicle.add", vehicle="X1", site="H3", details={"kind": "bus"})
    for tag in TAGS[6:]:
        lead.does("patient.load", tag=tag, vehicle="X1", site="H3")
    assert len(named(drill.crew("X1"))) == 2


def test_a_receiver_is_told_of_those_it_holds_beds_for_and_of_late_loads(drill):
    receiver, before = drill.receiver(), drill.clock()
    receiver.does("figures.report", site="H2", form="beds", values={"medsurg": 9})
    drill.command.does("transfer.open", site="H1", to="H2", beds={"medsurg": 4})
    drill.wait(30)
    for tag in TAGS:
        receiver.does("patient.confirm", tag=tag, site="H2")
    assert named(receiver) == TAGS[: UNEXPECTED + 4]
    for n, tag in enumerate(TAGS, 1):
        at = before.replace(second=n)
        drill.loading.does("patient.load", tag=tag, vehicle="T1", site="H1", at=at)
    drill.loading.does("vehicle.depart", vehicle="T1", destination="H2", at=at.replace(minute=1))
    assert (named(receiver), claims(drill.command)) == (TAGS, [])


def test_no_way_of_asking_gives_a_withheld_identity(app, drill):
    desk, tag = drill.join("facility", site="H3"), TAGS[-1]
    for undone in TAGS[:UNEXPECTED]:
        desk.does("undo", target=desk.does("patient.confirm", tag=undone, site="H3"))
    auth = {"token": desk.token, "incident": desk.incident}
    socket = app.extensions["socketio"].test_client(app, auth=auth)
    desk.does("patient.confirm", tag=tag, site="H3")
    label = desk.request("POST", "prints/tags", json={"stock": "band_adult", "tags": [tag]})
    answers = [
        json.dumps(socket.get_received()),
        json.dumps(desk.get("changes")),
        json.dumps(desk.get(f"patients/{tag}")),
        json.dumps(desk.post("search", {"text": tag})),
        words_in(label).replace(" ", ""),
    ]
    assert all(tag in answer for answer in answers)
    files = [
        desk.request("GET", f"exports/{offer['key']}.{kind}")
        for offer in desk.get("exports")
        for kind in offer["formats"]
        if kind != "xlsx"
    ]
    answers += [words_in(file) for file in files if file.status_code == 200]
    assert any(tag in answer for answer in answers[5:])
    assert [word for word in IDENTITY for it in answers if word.lower() in it.lower()] == []
    assert desk.post("search", {"text": "Testcase"}) == []


def test_command_allows_what_it_has_read_or_resolves_without_allowing(drill):
    crew = drill.crew()
    loads(crew, TAGS[:3])
    (first,) = claims(drill.command)
    drill.command.does("alert.resolve", alert=first["key"])
    assert (named(crew), claims(drill.command)) == (TAGS[:2], [])
    loads(crew, TAGS[3:5])
    stale = drill.command.request("POST", "claims/allow", json={"alert": first["key"]})
    assert stale.status_code == 404
    (second,) = claims(drill.command)
    drill.command.request("POST", "claims/allow", json={"alert": second["key"]})
    assert (named(crew), claims(drill.command)) == (TAGS[:5], [])
    loads(crew, TAGS[5:])
    assert named(crew) == TAGS[:7]


def test_a_crew_with_only_a_phone_raises_no_alert_until_it_has_a_screen(drill):
    drill.text(M1_PHONE, f"LOAD {' '.join(TAGS[:4])}")
    assert claims(drill.command) == []
    crew = drill.crew()
    drill.wait(0)
    assert (named(crew), len(claims(drill.command))) == (TAGS[:2], 1)


def test_a_released_crew_sees_no_patient_but_its_earlier_reports_are_taken(drill):
    crew = drill.crew()
    drill.send_off("M1", TAGS[0])
    drill.wait(20)
    arrived_at = drill.clock()
    drill.wait(20)
    release = drill.staging.does("vehicle.release", vehicle="M1")
    assert crew.sees("patient") == {}
    drill.staging.does("undo", target=release)
    assert named(crew) == [TAGS[0]]
    drill.staging.does("vehicle.release", vehicle="M1")
    crew.does("vehicle.arrive", vehicle="M1", at=arrived_at)
    assert drill.command.patient(TAGS[0])["status"] == "arrived"
    crew.does("vehicle.stage", vehicle="M1")
    loads(crew, [TAGS[1]])
    assert crew.sees("patient") == {}
    assert crew.request("GET", f"patients/{TAGS[1]}").status_code == 404
    assert crew.post("search", {"text": TAGS[0]}) == []
    assert "since it was released" in claims(drill.command)[0]["text"]
    drill.loading.does("vehicle.depart", vehicle="M1", destination="H2")
    assert TAGS[1] in named(crew)


def test_a_crews_token_lapses_when_idle_and_not_while_in_use(drill):
    idle, busy = drill.crew(), drill.crew("B1")
    for _ in range(3):
        drill.wait(24 * 60)
        busy.get("changes")
    assert idle.request("GET", "changes").status_code == 401


def test_staff_change_only_their_own_patients_and_those_sent_to_them(drill):
    other, one, two = drill.join("facility", site="H3"), TAGS[0], TAGS[1]
    other.does("patient.register", tag=(own := make_tag(40_000)), site="H3")
    other.does("patient.move", tag=one, site="H3", to="unit")
    other.does("patient.confirm", tag=two, site="H3")
    for tag in (one, two):
        tries = [
            other.tries("patient.edit", tag=tag, details={"family_name": "Renamed"}),
            other.tries("patient.merge", tag=tag, into=own),
            other.tries("patient.merge", tag=own, into=tag),
            other.tries("patient.link", tag=own, other=tag),
        ]
        assert [each.status_code for each in tries] == [403] * 4
    drill.send_off("M1", TAGS[2], to="H3")
    other.does("patient.edit", tag=TAGS[2], details={"given_name": "Corrected"})


def test_another_facility_cannot_edit_a_vehicle_by_saying_it_is_at_its_bay(drill):
    lead = drill.join("loading", site="H3")
    drill.loading.does("patient.load", tag=TAGS[0], vehicle="M1", site="H1")
    lead.does("vehicle.bay", vehicle="M1", site="H3")
    refusal = lead.tries("vehicle.edit", vehicle="M1", details={"kind": "bus"})
    assert refusal.status_code in (403, 404)
    assert drill.command.vehicle("M1")["details"]["kind"] == "als"
