from app.domain.tags import make_tag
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
