"""One report is not enough to end a doubt and the waiting together.

Once a patient is confirmed no timer watches them, so the report that settles a doubt about them
must be right. It may itself have a wrong tag, or be a repeat. So whatever the other rules make of
it, it needs a second witness: the crew at that door, or the receiver's earlier word on the vehicle.
"""

from datetime import datetime
from typing import Any, NamedTuple

from app.domain.commands import ArriveVehicle, ConfirmArrival, ReportOutcome
from app.domain.entry import Said
from app.domain.rules.doubting import doubt
from app.domain.state import OF_WHEREABOUTS, Patient, Ride, Subject, Vehicle
from app.domain.world import World


class Standing(NamedTuple):
    """Where the reports had a patient, and on whose word."""

    by_crew: str | None = None
    by_vehicle: str | None = None
    missed_at: datetime | None = None
    """Whatever was said before someone failed to find them is no witness."""
    refused_by: str | None = None


class Witnesses:
    """Shown each subject before a report changes it, to see what doubts that report ends."""

    def __init__(self) -> None:
        self._doubted: set[str] = set()
        self._before: dict[str, Standing] = {}

    def note(self, subject: Subject | None) -> Subject | None:
        self._doubted |= _in_question(subject)
        if isinstance(subject, Patient) and (missed := subject.doubted("missing")):
            self._before[subject.key] = Standing(missed_at=missed[-1].at)
        elif isinstance(subject, Patient) and subject.ride and subject.ride.refused_by:
            self._before[subject.key] = Standing(refused_by=subject.ride.refused_by)
        elif isinstance(subject, Patient) and (ride := subject.ride):
            plain = ride.reported_at and not (subject.doubted("which_door") or ride.confirmed_at)
            self._before[subject.key] = Standing(
                by_crew=ride.destination if plain else None,
                by_vehicle=ride.destination if ride.by_vehicle else None,
            )
        return subject

    def check(self, world: World, said: Said[Any]) -> None:
        for patient in world.seen(Patient):
            if patient.doubted("one_word") and self._is_superseded(world, patient, said):
                patient.explain("one_word")
        if not _names_a_patient(said):
            return
        # Whoever takes in someone who was left refused may have the wrong tag.
        self._doubted |= {tag for tag, before in self._before.items() if before.refused_by}
        still = set[str]().union(*map(_in_question, world.touched.values()))
        settled = (world.find(Patient, tag) for tag in sorted(self._doubted - still))
        for patient in filter(None, settled):
            if not _is_at_rest(patient) or patient.unresolved("broken_history"):
                continue
            if not self._is_borne_out(world, patient, said):
                doubt(patient, "one_word", said, after=patient.site)

    def _standing(self, patient: Patient) -> Standing:
        return self._before.get(patient.key, Standing())

    def _is_superseded(self, world: World, patient: Patient, said: Said[Any]) -> bool:
        if not _is_at_rest(patient):
            return True
        if isinstance(command := said.command, ArriveVehicle):
            vehicle = _brought_by(world, patient)
            theirs = vehicle and vehicle.key == command.vehicle
            door = command.destination or (vehicle and vehicle.destination)
            return bool(theirs) and door == patient.site and command.tag in (None, patient.key)
        named = isinstance(command, ConfirmArrival) and _names_a_patient(said)
        return named and (said.by.role == "command" or self._is_read_at_last(patient))

    def _is_borne_out(self, world: World, patient: Patient, said: Said[Any]) -> bool:
        before = self._standing(patient)
        # Command answers for an alert. But a search must not end by a tap on a stale screen.
        if said.by.role == "command" and not before.missed_at:
            return True
        agreed = patient.site == before.by_crew or self._is_read_at_last(patient)
        return agreed or _crew_is_there(world, patient, since=before.missed_at)

    def _is_read_at_last(self, patient: Patient) -> bool:
        before = self._standing(patient)
        return patient.site == before.by_vehicle and not (patient.ride or Ride()).by_vehicle


def _names_a_patient(said: Said[Any]) -> bool:
    command = said.command
    by_tag = isinstance(command, ConfirmArrival) and command.vehicle is None
    return by_tag or isinstance(command, ReportOutcome)


def _in_question(subject: Subject | None) -> set[str]:
    doubts = subject.unresolved(*OF_WHEREABOUTS, "missing") if subject and subject.doubts else []
    if isinstance(subject, Patient) and doubts:
        return {subject.key}
    return {tag for each in doubts for tag in each.tags}


def _is_at_rest(patient: Patient) -> bool:
    return patient.confirmed and not patient.merged_into


def _crew_is_there(world: World, patient: Patient, since: datetime | None) -> bool:
    """Whether the last word of the crew that carried them is that it has reached their door."""
    vehicle = _brought_by(world, patient)
    if vehicle is None or vehicle.status != "arrived" or vehicle.arrived_by_hearsay:
        return False
    if since and vehicle.since and vehicle.since <= since:
        return False
    return vehicle.destination == patient.site and patient.key in vehicle.delivered


def _brought_by(world: World, patient: Patient) -> Vehicle | None:
    callsign = patient.ride and patient.ride.vehicle
    return world.find(Vehicle, callsign) if callsign else None
