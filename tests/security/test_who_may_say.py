"""Who may send each command and each text, about Example General's patients and vehicle M1.

The tables are written by hand: a new command or verb fails here until it is given a line. The
names and groups are those of `world`. Command may send any command, so no line says so.
"""

from typing import get_args

import pytest

from app.domain.commands import Command
from app.gateway.grammar import Verb
from tests.cast import ADA, BO, CY, FAY, STRANGER, STRAY
from tests.security.world import named

AT_H1, AT_H2, M1, EDIT = {"site": "H1"}, {"site": "H2"}, {"vehicle": "M1"}, {"details": {}}
BAY = {**AT_H1, "area": "H1-L1"}
TRANSFER, REQUEST = {"transfer": 1}, {"request": 1}
WARD, OFFICES = "unit loading desk", "desk coordinator"
FAILURE = {"address": STRANGER, "text": "Go to the bay", "reason": "No signal"}
OUTLINE = {"title": "T", "kind": "job", "items": [{"text": "x"}]}

# Vehicles go from one facility to the next, so a report that names only a vehicle is taken from
# any loading or staging lead. A crew speaks only for its own.
COMMANDS = {
    "patient.register": (WARD, {"tag": FAY, **AT_H1}),
    "patient.edit": (WARD, {"tag": BO, **EDIT}),
    "patient.move": (WARD, {"tag": BO, **AT_H1, "to": "holding"}),
    "patient.merge": (WARD, {"tag": BO, "into": CY}),
    "patient.distinct": (WARD, {"tag": BO, "other": CY}),
    "patient.link": (WARD, {"tag": BO, "other": CY}),
    "patient.unlink": (WARD, {"tag": BO, "other": CY}),
    "patient.handover": (WARD, {"tag": ADA, "form": "sent", "values": {}}),
    "patient.load": ("crew loadings", {"tag": BO, **M1}),
    "patient.unload": ("crew loadings", {"tag": ADA, **M1}),
    "patient.override": ("crew loadings", {"tag": ADA, **M1, "misfits": ["destination"]}),
    "patient.confirm": ("receiver receiving_desk", {"tag": ADA, **AT_H2}),
    "patient.outcome": ("receiver receiving_desk", {"tag": ADA, **AT_H2, "outcome": "refused"}),
    "patient.seen": (WARD, {"tag": BO, **AT_H1}),
    "patient.question": ("handlers stagings", {"tag": ADA}),
    "patient.reread": ("nobody", {"tag": ADA, "was": "on the unit"}),
    "bands.learn": (WARD, {**AT_H1, "pattern": {}}),
    "vehicle.add": ("staging loading transport", {"vehicle": "M9", **AT_H1}),
    "vehicle.edit": ("staging loading crew transport", {**M1, **EDIT}),
    "vehicle.stage": ("crew stagings loadings", M1),
    "vehicle.send": ("staging", {**M1, **BAY}),
    "vehicle.forward": ("staging", {**M1, **BAY}),
    "vehicle.bay": ("loading", {**M1, **BAY}),
    "vehicle.depart": ("crew loadings", M1),
    "vehicle.eta": ("crew loadings", {**M1, "eta_min": 5}),
    "vehicle.divert": ("crew loadings", {**M1, "destination": "H3"}),
    "vehicle.arrive": ("crew", M1),
    "vehicle.receive": ("receiver receiving_desk", {**M1, **AT_H2}),
    "vehicle.free": ("crew stagings", M1),
    "vehicle.out_of_service": ("crew stagings loadings", M1),
    "vehicle.question": ("crew stagings loadings", M1),
    "vehicle.release": ("stagings", M1),
    "call.open": ("loading", {**BAY, "kind": "als"}),
    "call.cancel": ("loading staging", {**AT_H1, "call": "x"}),
    "help.ask": ("handlers stagings", {"words": "Oxygen"}),
    "text.failed": ("nobody", {"device": "x", "failure": FAILURE}),
    "incident.open": ("nobody", EDIT),
    "incident.edit": ("nobody", EDIT),
    "incident.close": ("nobody", {}),
    "incident.reopen": ("nobody", {}),
    "facility.add": ("units stagings loadings crews coordinator", {"code": "H9", **EDIT}),
    "facility.edit": ("coordinator", {"code": "H1", **EDIT}),
    "area.add": ("nobody", {**AT_H1, "use": "loading", "kind": "helispot", **EDIT}),
    "area.edit": ("nobody", {"area": "H1-L1", **EDIT}),
    "alert.take": (WARD, {"alert": ...}),
    "alert.resolve": (WARD, {"alert": ...}),
    "undo": ("loading", {"target": "stray"}),
    "figures.report": (
        "receiver receiving_desk coordinator",
        {**AT_H2, "form": "beds", "values": {"icu": 1}},
    ),
    "survey.send": ("coordinator", {"form": "beds", "sites": ["H3"], "due_min": 5}),
    "survey.step": ("coordinator", {"survey": 1, "step": "chase"}),
    "transfer.open": (OFFICES, {**AT_H1, "to": "H3", "beds": {"medsurg": 1}}),
    "transfer.step": ("receiver receiving_desk coordinator", {"transfer": 2, "step": "accept"}),
    "transfer.call": (
        f"{OFFICES} receiver receiving_desk",
        {"transfer": 2, "sending": "Dr A", "receiving": "Dr B"},
    ),
    "transfer.exception": ("nobody", {**TRANSFER, "reason": "None nearer"}),
    "transfer.name": ("desk", {**TRANSFER, "patients": []}),
    "transfer.transport": (OFFICES, {**TRANSFER, "by_tal": {}}),
    "transfer.assign": ("transport coordinator", {**TRANSFER, "vehicle": "B1"}),
    "request.open": (OFFICES, {**AT_H1, "form": "need_staff", "values": {"kind": "Nurses"}}),
    "request.step": (OFFICES, {**REQUEST, "step": "cancel"}),
    "request.review": ("coordinator", {**REQUEST, "clinician": "Dr A", "approved": True}),
    "request.fill": (OFFICES, {**REQUEST, "quantity": 1, "source": "H2"}),
    "request.loan": (OFFICES, {**REQUEST, "fill": "x", "step": "out", "note": "Checked"}),
    "log.add": (f"{OFFICES} transport", {**AT_H1, "text": "Lift is back"}),
    "log.edit": ("coordinator transport", {"entry": "call", **EDIT}),
    "checklist.start": (OFFICES, {**AT_H1, "outline": OUTLINE}),
    "checklist.tick": (OFFICES, {"checklist": "list", "item": 0}),
    "period.start": (OFFICES, {**AT_H1, **EDIT}),
    "period.edit": (OFFICES, {"period": "period", **EDIT}),
    "shelter.edit": (OFFICES, {**AT_H1, **EDIT}),
    "shelter.approve": ("coordinator", {**AT_H1, "by": "health", "name": "Dr A"}),
    "shelter.check": (OFFICES, {**AT_H1, "well": True}),
    "equipment.add": (WARD, {"item": FAY, **AT_H1, **EDIT}),
    "equipment.move": (WARD, {"item": STRAY, **AT_H1, "step": "out"}),
    "family.lookup": ("family", {"name": "Testcase", "birth_date": "1950-04-05", "caller": "Son"}),
    "family.told": ("nobody", {"tag": ADA, "whom": "Son"}),  # until the desk has looked her up
}

# What is texted, what the reply then holds, and who gets that reply.
PHONES = "handlers stagings"
TEXTS = {
    "JOIN": ("JOIN {code}", "OK", f"{PHONES} outside_loading stranger"),
    "STAGED": ("STAGED M1", "OK", "crew stagings loadings"),
    "LOAD": (f"LOAD M1 {BO}", "OK", "crew loadings"),
    "UNLOAD": (f"UNLOAD M1 {ADA}", "OK", "crew loadings"),
    "DEP": ("DEP M1 H2", "OK", "crew loadings"),
    "ETA": ("M1 ETA 10", "OK", "crew loadings"),
    "DIVERT": ("DIVERT M1 H3", "OK", "crew loadings"),
    # A patient who turns up at the wrong door is confirmed there, and raises an alert.
    "ARR": (f"ARR M1 {ADA}", "OK", "crew receivers receiving_desk"),
    "REFUSE": (f"REFUSE {ADA}", "OK", "crews receivers receiving_desk"),
    "MISSING": (f"MISSING {ADA}", "OK", "handlers"),
    "DIED": (f"DIED {ADA}", "Reply Y", "handlers"),
    "DISCHARGED": (f"DISCHARGED {ADA}", "OK", "handlers"),
    "FREE": ("FREE M1", "OK", "crew stagings"),
    "OOS": ("OOS M1", "OK", "crew stagings loadings"),
    "FIGURES": ("BEDS ICU 2", "OK", "receivers desks loadings"),
    "ACCEPT": ("ACCEPT 2", "OK", "receiver receiving_desk"),
    "DECLINE": ("DECLINE 2", "OK", "receiver receiving_desk"),
    "NEED": ("NEED oxygen", "OK", PHONES),
    "UNDO": ("UNDO", "OK", "nobody"),  # a phone takes back only what it sent itself
    # B1 is working at Example General too, so it may ask after a tag from there.
    "WHERE": (f"WHERE {ADA}", "aboard M1", f"{WARD} staging crews receiver receiving_desk"),
    "STATUS": ("STATUS M1", ADA, f"{WARD} staging crew receiver receiving_desk"),
    "MENU": ("MENU", "Text: ", PHONES),
}


def test_every_command_and_verb_has_a_line():
    assert COMMANDS.keys() == {kind.model_fields["type"].default for kind in get_args(Command)}
    assert TEXTS.keys() == set(get_args(Verb))


@pytest.mark.parametrize("kind", COMMANDS)
def test_a_command_is_heard_only_from_those_on_its_line(world, kind):
    who, fields = COMMANDS[kind]
    fields = {name: world.alert if value is ... else value for name, value in fields.items()}
    heard, before = set(), world.entries()
    # The route's own line has already turned away everyone else.
    for name in named("commander speakers"):
        response = world.people[name].tries(kind, **fields)
        # With 409 the speaker had a right to ask, and the state of things said no.
        assert response.status_code in (200, 409, 403, 404), (name, response.text)
        if response.status_code in (200, 409):
            heard.add(name)
        if response.status_code == 200:
            world.rewind()
    assert (heard, world.entries()) == (named(f"commander {who}"), before)


@pytest.mark.parametrize("verb", TEXTS)
def test_a_text_is_heeded_only_from_those_on_its_line(world, verb):
    text, sign, who = TEXTS[verb]
    text = text.format(code=world.unit.device["code"])
    heeded, before = set(), world.entries()
    for name, phone in {**world.phones, "stranger": STRANGER}.items():
        reply = world.text(phone, text)
        assert "Testcase" not in reply
        # The other incident's phone is heeded there, which must change nothing here.
        if sign in reply and (name != "outside_loading" or verb == "JOIN"):
            heeded.add(name)
            world.rewind()
        else:
            assert world.entries() == before, (name, reply)
    assert heeded == named(who)
