"""How each command changes the world.

`apply` is a pure function of the entries before it in time. It never refuses: whatever may be
refused has been, before it reached the journal.
Importing a module of rules enters them in the table.
"""

from collections.abc import Iterable

from app.domain.commands import ArriveVehicle, BaseCommand, LoadPatient, UnloadPatient
from app.domain.entry import Entry, Said
from app.domain.rules import (  # noqa: F401
    arrivals,
    delivering,
    equipment,
    identity,
    loading,
    manifest,
    outcomes,
    paperwork,
    patients,
    places,
    requests,
    staging,
    transfers,
    trips,
)
from app.domain.rules.sequence import out_of_turn
from app.domain.rules.table import RULES
from app.domain.rules.witnesses import Witnesses
from app.domain.state import Patient, Subject, Vehicle
from app.domain.tidings import check_family_news
from app.domain.world import World

__all__ = ["EDITION", "apply", "replay"]

# Raise this whenever the same journal would give another state. See `services/rereading.py`.
EDITION = 7


def apply(world: World, said: Said[BaseCommand]) -> None:
    witnesses = Witnesses()
    part = World(lambda ref: witnesses.note(world.at(ref)))  # what this one report looks at
    _follow_rule(part, said)
    witnesses.check(part, said)
    for patient in part.seen(Patient):
        check_family_news(patient)
    world.touched |= part.touched


def _follow_rule(world: World, said: Said[BaseCommand]) -> None:
    unsettled = out_of_turn(world, said)
    for vehicle in unsettled:  # the rule may end this trip, and begin another
        vehicle.out_of_turn = True
    RULES[type(said.command)](world, said)
    for vehicle in unsettled:
        vehicle.out_of_turn |= bool(vehicle.aboard)
    command = said.command
    if isinstance(command, LoadPatient | UnloadPatient | ArriveVehicle) and command.tags:
        manifest.note_named(world.find(Vehicle, command.vehicle), said)


def replay(entries: Iterable[Entry]) -> dict[str, Subject]:
    """The definition of the state: every entry that stands, in the order things happened."""
    world = World(lambda ref: None)
    for entry in sorted(entries, key=lambda entry: entry.order):
        if not entry.undone:
            apply(world, entry)
    return {ref: subject for ref, subject in world.touched.items() if subject}
