import pytest

from tests.cast import ADA, BO


@pytest.fixture
def listen(app):
    def connect(person, **auth):
        auth = {"token": person.token, "incident": person.incident, **auth}
        return app.extensions["socketio"].test_client(app, auth=auth)

    return connect


def pushes(socket):
    return [event["args"][0] for event in socket.get_received()]


def heard(socket):
    return {(row["kind"], row["key"]) for push in pushes(socket) for row in push["rows"]}


@pytest.mark.parametrize("auth", [{"token": "wrong"}, {"token": 5}, {"incident": "other"}])
def test_a_socket_needs_a_token_for_that_incident(drill, listen, auth):
    assert not listen(drill.unit, **auth).is_connected()


def test_a_change_reaches_the_screens_that_need_it_and_no_other(drill, listen):
    drill.loading.does("vehicle.divert", vehicle="M1", destination="H2")
    people = [drill.command, drill.staging, drill.crew("M1"), drill.receiver("H2")]
    people += [drill.crew("B1"), drill.receiver("H3")]
    sockets = [listen(person) for person in people]
    drill.loading.does("patient.load", tag=ADA, vehicle="M1", site="H1")
    patient, vehicle, tally = ("patient", ADA), ("vehicle", "M1"), ("tally", "H1")
    assert [heard(socket) for socket in sockets] == [
        {patient, vehicle, tally, ("beds", "H2")},
        {vehicle, tally},
        {patient, vehicle},
        {patient, vehicle},
        set(),
        set(),
    ]


def test_pushes_chain_so_that_a_gap_shows_and_catching_up_fills_it(drill, listen):
    socket, start = listen(drill.crew()), drill.crew().get("changes")["seq"]
    for tag in (ADA, BO):
        drill.loading.does("patient.load", tag=tag, vehicle="M1")
        drill.staging.does("vehicle.stage", vehicle="B1")
    first, second = pushes(socket)
    assert first["since"] <= start < first["seq"] == second["since"]
    missed = drill.crew().get(f"changes?since={first['seq']}")
    assert sorted(map(str, missed["rows"])) == sorted(map(str, second["rows"]))


def test_a_device_ahead_of_the_server_is_given_a_snapshot(drill):
    assert drill.unit.get("changes?since=999999")["snapshot"] is True


def test_a_large_change_is_announced_rather_than_sent(drill, listen):
    socket = listen(drill.unit)
    tags = drill.unit.post("tags", {"count": 40})
    batch = [{"id": tag, "type": "patient.register", "tag": tag, "site": "H1"} for tag in tags]
    drill.unit.post("batches", {"commands": batch})
    assert [push["rows"] for push in pushes(socket)] == [None, None]  # a slice of 25, and the rest


def test_an_overdue_alert_arrives_with_nobody_doing_anything(drill, listen):
    drill.send_off("M1", ADA, eta=5)
    socket = listen(drill.wall)
    drill.wait(16)
    assert [kind for kind, _ in heard(socket)] == ["alert"]


def test_revoking_a_device_closes_its_socket(drill, listen):
    socket = listen(drill.unit)
    drill.command.request("DELETE", f"devices/{drill.unit.device['id']}")
    assert not socket.is_connected()
