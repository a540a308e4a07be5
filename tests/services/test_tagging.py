from sqlalchemy import update

from app.domain.tags import SERIALS, make_tag
from app.services import tagging
from app.store.tables import IncidentRow
from tests.cast import Person


def another(drill):
    opened = drill.command.post("/incidents", {"facility": "Second Example"})
    return Person(drill.client, drill.command.token, opened["id"])


def test_open_incidents_never_issue_the_same_tag_even_if_it_is_unused(drill):
    second = another(drill)
    turns = [each.post("tags", {"count": 3}) for each in (drill.command, second) * 2]
    assert turns[0][0] == "500005"
    assert len({tag for turn in turns for tag in turn}) == 12


def test_a_tag_that_another_open_incident_registered_is_passed_over(drill):
    drill.unit.does("patient.register", tag=make_tag(50_001), site="H1")
    assert another(drill).post("tags", {"count": 2}) == [make_tag(50_000), make_tag(50_002)]


def test_a_reopened_incident_shares_no_tag_with_one_opened_meanwhile(drill):
    before = drill.command.post("tags", {"count": 3})
    drill.command.does("incident.close")
    meanwhile = another(drill).post("tags", {"count": 3})
    drill.command.does("incident.reopen")
    assert len({*before, *meanwhile, *drill.command.post("tags", {"count": 3})}) == 9


def test_the_series_starts_again_and_passes_over_what_open_incidents_hold(drill, monkeypatch):
    def jump_to(serial):
        drill.gurney.db.write(lambda s: s.execute(update(IncidentRow).values(next_serial=serial)))

    lowest = SERIALS - 6
    monkeypatch.setattr(tagging, "LOWEST_SERIAL", lowest)
    second = another(drill)
    jump_to(lowest)
    held = drill.command.post("tags", {"count": 2})
    jump_to(SERIALS - 1)
    assert second.post("tags", {"count": 3}) == [make_tag(lowest + n) for n in (5, 2, 3)]
    refusal = second.request("POST", "tags", json={"count": 2})
    assert (refusal.status_code, "Close one" in refusal.json["message"]) == (409, True)
    drill.command.does("incident.close")
    assert second.post("tags", {"count": 3}) == [make_tag(lowest + 4), *held]
