"""Seeded stories: how things stand, and then what one post reports while it is offline."""

import random
from typing import NamedTuple

from tests.cast import ADA, BO, CY, FAY, SCENARIO, STRAY

NAMES = {ADA: "Ada", BO: "Bo", CY: "Cy", FAY: "Fay", STRAY: "Stray"}
POSTS = {
    "crew": {"role": "crew", "vehicle": "M1"},
    "rescuer": {"role": "crew", "vehicle": "M2"},
    "loading": {"role": "loading", "site": "H1"},
    "unit": {"role": "unit", "site": "H1"},
    "staging": {"role": "staging", "site": "H1"},
    "receiver": {"role": "receiver", "site": "H2"},
    "second receiver": {"role": "receiver", "site": "H3"},
}
SMALL = {
    **SCENARIO,
    "facilities": [{**each, "phones": []} for each in SCENARIO["facilities"]],
    "vehicles": [{"callsign": key, "kind": "ambus", "at": "H1"} for key in ("M1", "M2")],
    "patients": SCENARIO["patients"][:3],
}


class Step(NamedTuple):
    post: str
    wait: int
    """Minutes since the step before."""
    kind: str
    fields: dict

    def __str__(self):
        said = " ".join(f"{name}={value}" for name, value in self.fields.items())
        for tag, name in NAMES.items():
            said = said.replace(tag, name)
        return f"+{self.wait:>2} min  {self.post}: {self.kind} {said}"


class Story(NamedTuple):
    post: str
    online: list[Step]
    offline: list[Step]


def _step(post, kind, wait=1, **fields):
    return Step(post, wait, kind, {name: it for name, it in fields.items() if it is not None})


def _meant(tag, site):
    return _step("unit", "patient.edit", tag=tag, details={"destination": site})


_LOADED = [_step("loading", "patient.load", tag=tag, vehicle="M1", site="H1") for tag in (ADA, BO)]
_LEFT = _step("loading", "vehicle.depart", vehicle="M1", destination="H2", eta_min=20)
_THERE = _step("crew", "vehicle.arrive", 20, vehicle="M1")
_TAKEN = _step("receiver", "patient.confirm", tag=ADA, site="H2")
_BACK = _step("staging", "vehicle.stage", 30, vehicle="M1", site="H1")
_AGAIN = _step("loading", "patient.load", tag=CY, vehicle="M1", site="H1")
_TWO_STOPS = [_meant(ADA, "H2"), _meant(BO, "H3")]
_ONWARD = _step("crew", "vehicle.depart", 5, vehicle="M1", destination="H3", eta_min=15)
_HOME = _step("crew", "vehicle.divert", 8, vehicle="M1", destination="H1")
_BROKEN = _step("crew", "vehicle.out_of_service", 8, vehicle="M1")
_MERGED = _step("unit", "patient.merge", tag=CY, into=BO)
# A story begins with part or all of one of these.
OPENINGS = [
    [*_LOADED, _LEFT, _THERE, _TAKEN, _BACK, _AGAIN, _LEFT],
    [*_LOADED, _LEFT, _BACK, _AGAIN, _LEFT],
    [*_TWO_STOPS, *_LOADED, _LEFT, _THERE, _TAKEN, _ONWARD],
    [*_TWO_STOPS, *_LOADED, _LEFT, _THERE, _ONWARD],
    [*_LOADED, _LEFT, _HOME, _THERE],
    [*_LOADED, _LEFT, _BROKEN],
    [_MERGED, *_LOADED, _LEFT, _THERE],
]


def _crew(kind, wait=1, **fields):
    return _step("crew", kind, wait, vehicle="M1", **fields)


def _said(post, tag, outcome):
    return (
        _crew("patient.outcome", 20, tag=tag, outcome=outcome)
        if post == "crew"
        else _step(post, "patient.outcome", 20, tag=tag, site="H2", outcome=outcome)
    )


_GONE = [*_LOADED, _LEFT]
_BAY = _step("loading", "vehicle.bay", 50, vehicle="M1", site="H1")
_DIVERTED = _crew("vehicle.divert", 5, destination="H3", eta_min=15)
_WITH_THE_REST = _step("receiver", "patient.confirm", 20, tag=BO, site="H2", vehicle="M1")
# Of these the device may not even be unsure.
EVERYDAY = {
    "two trips from the bay": Story("loading", [], [*_GONE, _BAY, _AGAIN, _LEFT]),
    "a wrong scan": Story(
        "loading", _LOADED, [_step("loading", "patient.unload", tag=BO, vehicle="M1", site="H1")]
    ),
    "a trip": Story(
        "crew",
        _LOADED,
        [
            _crew("vehicle.depart", destination="H2"),
            _crew("vehicle.eta", eta_min=20),
            _THERE,
            _crew("vehicle.free"),
            _crew("vehicle.stage", 20),
        ],
    ),
    "a trip received": Story("receiver", _GONE, [_WITH_THE_REST, _TAKEN]),
    "a crew's word after the receiver's": Story("crew", [*_GONE, _WITH_THE_REST, _TAKEN], [_THERE]),
    "two stops": Story("crew", [*_TWO_STOPS, *_GONE], [_THERE, _ONWARD, _THERE]),
    "the first of two stops": Story("receiver", [*_TWO_STOPS, *_GONE, _THERE], [_TAKEN]),
    "arriving, then diverting": Story("crew", _GONE, [_THERE, _DIVERTED, _THERE]),
    "a refusal": Story("crew", _GONE, [_THERE, _said("crew", BO, "refused"), _ONWARD, _THERE]),
    "refusing": Story("receiver", _GONE, [_said("receiver", BO, "refused"), _TAKEN]),
    "a death on the road": Story("crew", _GONE, [_said("crew", BO, "died"), _THERE]),
    "an unload on the road": Story("crew", _GONE, [_crew("patient.unload", 8, tag=BO), _THERE]),
    "one left on the way": Story(
        "crew",
        _GONE,
        [
            _crew("vehicle.arrive", 8, tag=BO, destination="H3"),
            _crew("vehicle.depart", destination="H2"),
            _THERE,
        ],
    ),
}


def _choices(dice, post):
    """What the post's screens can send, each with its weight."""
    role, site, own = (POSTS[post].get(name) for name in ("role", "site", "vehicle"))
    (tag,) = dice.choices([ADA, BO, CY, STRAY], [8, 8, 5 if site == "H1" else 1, 1])
    vehicle = own or dice.choice(["M1", "M1", "M1", "M2"])
    goal, eta = dice.choice(["H2", "H2", "H3", "H3", "H1"]), dice.choice([None, 10, 30])
    maybe = dice.choice([goal, goal, None])
    outcome = dice.choice(["refused", "missing", "died", "discharged"])
    places = ["unit", "holding", "loading", "discharged", "sheltering", "deceased", "unaccounted"]
    of, rider = {"vehicle": vehicle}, {"tag": tag, "vehicle": vehicle, "site": site}
    choices = [
        ("crew loading", 4, "patient.load", rider),
        ("crew loading", 2, "patient.unload", rider),
        ("crew loading", 3, "vehicle.depart", {**of, "destination": maybe, "eta_min": eta}),
        ("crew loading", 2, "vehicle.divert", {**of, "destination": goal, "eta_min": eta}),
        ("crew loading", 1, "vehicle.eta", {**of, "eta_min": 15}),
        ("crew", 3, "vehicle.arrive", {**of, "destination": dice.choice([None, maybe])}),
        ("crew", 2, "vehicle.arrive", {**of, "tag": tag, "destination": maybe}),
        ("crew", 3, "patient.outcome", {**rider, "outcome": outcome}),
        ("receiver", 3, "patient.outcome", {"tag": tag, "site": site, "outcome": outcome}),
        ("receiver", 3, "patient.confirm", {"tag": tag, "site": site}),
        (
            "receiver",
            2,
            "patient.confirm",
            {**rider, "tag": dice.choice([ADA, BO]), "vehicle": "M1"},
        ),
        ("loading", 1, "patient.confirm", {"tag": tag, "site": site}),
        ("loading unit", 2, "patient.move", {"tag": tag, "site": site, "to": dice.choice(places)}),
        ("loading", 2, "vehicle.bay", {**of, "site": site}),
        ("crew loading staging", 1, "vehicle.stage", {**of, "site": site}),
        ("crew loading staging", 1, "vehicle.out_of_service", of),
        ("crew staging", 1, "vehicle.free", of),
        ("staging", 1, "vehicle.forward", {**of, "site": site, "area": "H1-L1"}),
        ("staging", 0.5, "vehicle.release", of),
    ]
    if role == "unit":
        edit = {"tag": dice.choice([ADA, BO]), "details": {"destination": goal}}
        choices.append(("unit", 1, "patient.edit", edit))
    return [choice[1:] for choice in choices if role in choice[0].split()]


def _any_step(dice, post):
    choices = _choices(dice, post)
    _, kind, fields = dice.choices(choices, [weight for weight, _, _ in choices])[0]
    return _step(post, kind, dice.choice([1, 1, 3, 8, 25]), **fields)


def story(post, seed):
    dice = random.Random(f"{post} {seed}")
    opening = dice.choice(OPENINGS)
    least = opening.index(_LEFT) + {"receiver": 1, "crew": 0}.get(post, -2)
    online = opening[: dice.randint(least, len(opening))]
    online += [_any_step(dice, dice.choice(list(POSTS))) for _ in range(dice.choice([0, 0, 1, 3]))]
    offline = [_any_step(dice, post) for _ in range(6)]
    if post in ("loading", "unit") and dice.random() < 0.3:
        # Someone new gets one of the device's own unused tags.
        for step in offline:
            step.fields.update({"tag": FAY} if step.fields.get("tag") in (CY, STRAY) else {})
        offline.insert(0, _step(post, "patient.register", tag=FAY, site="H1"))
    if dice.random() < 0.2:
        offline.insert(dice.randint(1, 5), _step(post, "undo"))
    return Story(post, online, offline)
