"""Who may call each route, take each export and hear each room. The tables are the intent, and are
written by hand: a new route or form fails here until it is given a line.

A line names people from `world.POSTS` and `world.GROUPS`. Whoever it leaves out is turned away.
"""

import re
from io import BytesIO
from typing import get_args
from zipfile import ZipFile

import pypdfium2
import pytest

from app.domain.vocabulary import Role
from app.forms.catalogue import FORMS
from tests.cast import ADA
from tests.routes.test_access import every_route
from tests.security.world import POSTS, named

# A path with no leading slash is under /api/v1/incidents/<incident>/.
ROUTES = """
GET     /                                     anyone
GET     /<name>                               anyone
GET     /assets/<name>                        anyone
GET     /healthz                              anyone
GET     /gurney-authority.crt                 anyone
POST    /gateway/twilio/sms                   nobody
POST    /gateway/twilio/status                nobody
GET     /api/v1/about                         anyone
GET     /api/v1/openapi.json                  anyone
GET     /api/v1/forms                         anyone
POST    /api/v1/setup                         anyone
POST    /api/v1/sessions                      anyone
POST    /api/v1/join                          anyone
POST    /api/v1/join/preview                  anyone
POST    /api/v1/surveys/question              anyone
POST    /api/v1/surveys/answer                anyone
GET     /api/v1/session                       members outsiders
DELETE  /api/v1/session                       members outsiders
GET     /api/v1/second-factor                 command
POST    /api/v1/second-factor                 command
POST    /api/v1/second-factor/proof           command
POST    /api/v1/second-factor/removal         command
GET     /api/v1/incidents                     command
POST    /api/v1/incidents                     command
POST    /api/v1/scenarios                     command
POST    /api/v1/directory                     command
POST    /api/v1/outlines                      command
GET     /api/v1/accounts                      admin
DELETE  /api/v1/accounts/<username>           admin
POST    /api/v1/invitations                   admin
GET     /api/v1/retention                     admin
POST    purge                                 admin
GET     disclosures                           command
GET     changes                               members
POST    commands                              command speakers
POST    batches                               command speakers
GET     journal                               command speakers
GET     patients/<tag>                        command handlers
POST    search                                command handlers
POST    identify                              command handlers
POST    scans                                 command handlers stagings
POST    tags                                  command registrars
POST    lookups                               command family
POST    codes                                 command loadings
GET     codes                                 command
DELETE  codes/<code>                          command
GET     devices                               command
POST    devices                               command
DELETE  devices/<device>                      command
GET     directory                             command coordinator
GET     outlines                              command coordinator desks
GET     surveys/<survey>/links/<site>         command coordinator
GET     gateway                               command radio
POST    console                               command radio
GET     radio-log                             command radio
GET     messages                              command
DELETE  messages/<message>                    command
POST    messages/<message>/answer             command
POST    messages/<message>/again              command
GET     outbox                                command
POST    claims/allow                          command
POST    broadcasts                            command
GET     imports                               command
POST    imports                               command
POST    imports/preview                       command
DELETE  imports/<job>                         command
POST    prints/tags                           command registrars
POST    prints/log                            command registrars
POST    prints/equipment                      command registrars
POST    prints/placards                       command
POST    prints/posters                        command
POST    prints/cards                          command
GET     exports                               members
GET     exports/<form>.<file_format>          members
GET     plan                                  command coordinator desks transport
PUT     plan                                  command coordinator
DELETE  plan                                  command coordinator
POST    plan/stop                             command coordinator
POST    plan/acceptances                      command coordinator desks
GET     drives                                command coordinator desks
GET     picture                               command coordinator transport wall
"""

EXPORTS = """
hics255    command desks
hics260    command registrars receivers
hics257    command desks loadings
fhir       command desks
he401      command desks coordinator loadings stagings transport
he402      command desks coordinator loadings stagings transport
he403      command desks loadings
ics211     command desks coordinator loadings stagings transport
bedpoll    command coordinator
beds       command desks coordinator
have       command desks coordinator
sitrep     command desks coordinator
ics201     command desks coordinator
ics202     command desks coordinator
ics205     command desks coordinator
ics206     command desks coordinator
aar        command
ics214     command desks coordinator loadings stagings transport
calllog    command desks coordinator transport
radiolog   command
"""

# Each socket is also in a room of its device's own, which is how it is found to be revoked.
ROOMS = """
command        command
planners       command coordinator desks
site:H1        unit loading
site:N1        other_unit other_loading
staging:H1     staging
staging:N1     other_staging
facility:H1    desk
facility:H2    receiving_desk
facility:N1    other_desk
crew:M1        crew
crew:B1        other_crew
receiver:H2    receiver
receiver:H3    other_receiver
region         coordinator
transport      transport
family         family
wall           wall radio
all            members
"""
KNOW_ADA = "command unit loading desk crew receiver receiving_desk"


def lines(table, key_words=1):
    cut = [line.split(maxsplit=key_words) for line in table.strip().splitlines()]
    return {" ".join(words[:-1]): named(words[-1]) for words in cut}


def in_full(route):
    return re.sub(" (?!/)", " /api/v1/incidents/<incident>/", route)


def test_the_cast_has_every_role(world):
    assert {role for role, _ in POSTS.values()} | {"command"} == set(get_args(Role))
    assert world.people.keys() == named("anyone")


def test_every_route_has_a_line(world):
    served = {f"{method} {path}" for method, path, _ in every_route(world.app)}
    assert served == set(map(in_full, lines(ROUTES, 2)))


@pytest.mark.parametrize("route", lines(ROUTES, 2))
def test_a_route_admits_only_those_on_its_line(world, route):
    method, path = in_full(route).split()
    url = re.sub(r"<\w+>", "x", path.replace("<incident>", world.incident))
    admitted = set()
    for name, person in world.people.items():
        headers = {"Authorization": f"Bearer {person.token}"}
        response = world.client.open(url, method=method, headers=headers)
        assert response.status_code != 500
        assert "Set-Cookie" not in response.headers
        if response.status_code not in (401, 403):
            admitted.add(name)
    assert admitted == lines(ROUTES, 2)[route]


def test_every_export_has_a_line():
    assert FORMS.keys() == lines(EXPORTS).keys()


def words_in(response):
    if response.mimetype == "application/pdf":
        pages = pypdfium2.PdfDocument(response.data)
        return " ".join(page.get_textpage().get_text_range() for page in pages)
    if response.data.startswith(b"PK"):
        book = ZipFile(BytesIO(response.data))
        return " ".join(book.read(name).decode() for name in book.namelist())
    return response.text


@pytest.mark.parametrize("form", lines(EXPORTS))
def test_an_export_goes_only_to_those_on_its_line_and_names_only_their_patients(world, form):
    quickest, admitted = FORMS[form].formats[-1], set()
    for name, person in world.people.items():
        response = person.request("GET", f"exports/{form}.{quickest}")
        assert response.status_code != 500
        if response.status_code not in (401, 403):
            admitted.add(name)
        if name not in named(KNOW_ADA):
            assert not re.search("testcase|0077000", words_in(response), re.IGNORECASE), name
        elif name.startswith("receiv"):
            assert "00770002" not in words_in(response), "Bo is not on the way to them"
    assert admitted == lines(EXPORTS)[form]


def test_a_socket_joins_only_the_rooms_on_its_lines(world):
    io, listeners = world.app.extensions["socketio"], {}
    for name, person in world.people.items():
        socket = io.test_client(world.app, auth={"token": person.token, "incident": world.incident})
        if socket.is_connected():
            sid = io.server.manager.sid_from_eio_sid(socket.eio_sid, "/")
            for room in set(io.server.rooms(sid)) - {sid, person.get("/session")["id"]}:
                listeners.setdefault(room.removeprefix(f"{world.incident}/"), set()).add(name)
            socket.disconnect()
    assert listeners == lines(ROOMS)


def test_a_change_to_a_patient_is_heard_only_by_those_who_know_her(world):
    io = world.app.extensions["socketio"]
    sockets = {
        name: io.test_client(world.app, auth={"token": person.token, "incident": incident})
        for name, person in world.people.items()
        for incident in [world.twin if name in world.outsiders else world.incident]
    }
    world.command.does("patient.edit", tag=ADA, details={"note": "Invented note"})
    heard = {n: str(each.get_received()) for n, each in sockets.items() if each.is_connected()}
    for name in heard:
        sockets[name].disconnect()
    assert {name for name, news in heard.items() if "Testcase" in news} == named(KNOW_ADA)
    assert {heard[name] for name in world.outsiders} == {"[]"}


@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("GET", "changes", None),
        ("GET", f"patients/{ADA}", None),
        ("POST", "search", {"text": "ada"}),
    ],
)
def test_a_patient_is_shown_only_to_those_who_know_her(world, method, path, body):
    answers = {name: each.request(method, path, json=body) for name, each in world.people.items()}
    assert {name for name, each in answers.items() if "00770001" in each.text} == named(KNOW_ADA)
