"""The record as one person may see it, narrowed to what they asked for.

Forms read nothing else, so a form cannot show what its reader's screens would not.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from zoneinfo import ZoneInfo

from app.domain.alerts import Alert
from app.domain.alerts.trips import news_due
from app.domain.audiences import Actor, audience_of, audiences, site_audiences
from app.domain.details import VehicleDetails
from app.domain.entry import Entry
from app.domain.errors import NotFound
from app.domain.fields import Callsign, FacilityCode, Input, Tag
from app.domain.state import (
    Area,
    Beds,
    Facility,
    Incident,
    Patient,
    Period,
    Subject,
    Transfer,
    Vehicle,
)
from app.domain.vocabulary import WAITING
from app.forms.archive import Archive, Line, RadioLine, S, Spell, spells_of
from app.forms.journeys import Counted, counted
from app.forms.wording import local_time, natural


class Scope(Input):
    site: FacilityCode | None = None
    """Only this facility's part."""
    tag: Tag | None = None
    """Only this patient."""
    vehicle: Callsign | None = None
    """Only those aboard this vehicle or, while it is empty, those assigned to it."""


@dataclass
class Dossier:
    _archive: Archive
    actor: Actor
    now: datetime
    scope: Scope
    forecast: str | None = None
    """The planner's forecast as a sentence, for the situation report and the briefings."""
    _spells: dict[str, list[Spell]] = field(default_factory=dict)

    @cached_property
    def incident(self) -> Incident:
        return self._archive.every(Incident)[0]

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.incident.details.timezone)

    def time(self, moment: datetime | None) -> str:
        return local_time(moment, self.zone)

    @property
    def site(self) -> str | None:
        return self.scope.site or self.actor.site

    @cached_property
    def facilities(self) -> dict[str, Facility]:
        by_code = sorted(self._archive.every(Facility), key=lambda it: natural(it.key))
        return {facility.key: facility for facility in by_code}

    @cached_property
    def _names(self) -> dict[str, str]:
        places: list[Facility | Area] = [*self._archive.every(Area), *self.facilities.values()]
        offices = {office.code: office.name for office in self.incident.details.offices}
        return offices | {place.key: place.details.name for place in places}

    def place(self, key: str | None) -> str:
        return self._names.get(key, key) if key else ""

    def sees(self, subject: Subject) -> bool:
        """Narrowing to a facility keeps what that facility's own desk would see."""
        allowed = audiences(subject)
        within = not self.scope.site or audience_of("facility", self.scope.site) in allowed
        return within and not allowed.isdisjoint(self.actor.audiences)

    def every(self, kind: type[S]) -> list[S]:
        return [subject for subject in self._archive.every(kind) if self.sees(subject)]

    @cached_property
    def period(self) -> Period | None:
        """The facility's own, or else the incident's."""
        periods = [
            period
            for period in self._archive.every(Period)
            if period.site in (None, self.site) and self.actor.audience in audiences(period)
        ]
        return max(periods, key=lambda it: (it.site is not None, it.since), default=None)

    @cached_property
    def people(self) -> list[Patient]:
        """By name, with their companions."""
        if tag := self.scope.tag:
            found = self._archive.patient(tag)
            if found is None or not self.sees(found):
                raise NotFound(f"There is no patient {tag} here.", "tag")
            return [found]
        if vehicle := self.vehicle:
            return self._travelling_in(vehicle)
        return self.every(Patient)

    @property
    def patients(self) -> list[Patient]:
        return [person for person in self.people if person.counted or self.scope.tag]

    @cached_property
    def vehicle(self) -> Vehicle | None:
        found = self._fleet.get(self.scope.vehicle or "")
        if self.scope.vehicle and not (found and self.sees(found)):
            raise NotFound(f"There is no vehicle {self.scope.vehicle} here.", "vehicle")
        return found

    def _travelling_in(self, vehicle: Vehicle) -> list[Patient]:
        aboard = filter(None, (self._archive.patient(rider.tag) for rider in vehicle.aboard))
        people = [person for person in aboard if self.sees(person)]
        if not vehicle.aboard:
            waiting = (person for person in self.every(Patient) if person.status in WAITING)
            people = [it for it in waiting if it.details.assigned_vehicle == vehicle.key]
        if not people:
            raise NotFound(f"No patient of yours is aboard {vehicle.key} or assigned to it.")
        return people

    @cached_property
    def census(self) -> list[Counted]:
        """The patients behind the counts on this reader's board."""
        everyone = [patient for patient in self._archive.every(Patient) if patient.counted]
        homes = {
            home
            for home in {patient.home for patient in everyone}
            if self.site in (None, home) and self.actor.audience in site_audiences(home)
        }
        return [counted(patient, self.now) for patient in everyone if patient.home in homes]

    @cached_property
    def _fleet(self) -> dict[str, Vehicle]:
        by_callsign = sorted(self._archive.every(Vehicle), key=lambda it: natural(it.key))
        return {vehicle.key: vehicle for vehicle in by_callsign}

    @cached_property
    def vehicles(self) -> list[Vehicle]:
        return [it for it in self._fleet.values() if self.site in (None, it.site) and self.sees(it)]

    @cached_property
    def visits(self) -> dict[str, list[Spell]]:
        """Each vehicle's time working from here, including those that now work elsewhere."""
        own = {vehicle.key for vehicle in self.vehicles}
        found = {
            key: [it for it in self.spells(vehicle.ref) if self.site in (None, it.site)]
            for key, vehicle in self._fleet.items()
        }
        return {key: spells for key, spells in found.items() if spells or key in own}

    def in_doubt(self, patient: Patient) -> bool:
        vehicle = self._fleet.get((patient.ride and patient.ride.vehicle) or "")
        return patient.is_in_doubt(vehicle) and not self._archive.as_closed

    def hold_up(self, patient: Patient) -> str | None:
        """What is wrong with the trip of someone who is aboard."""
        vehicle = self._fleet.get(patient.carrier or "") if patient.status == "aboard" else None
        if vehicle and vehicle.status == "out_of_service":
            return "broken down"
        on_the_road = vehicle and vehicle.status == "en_route" and vehicle.aboard
        late = vehicle and on_the_road and news_due(vehicle, self.incident.details) <= self.now
        return "overdue" if late else None

    def described(self, callsign: str | None) -> VehicleDetails:
        """What is painted on a vehicle's side, which anyone who saw it go may know."""
        found = self._fleet.get(callsign or "")
        return found.details if found else VehicleDetails()

    def spells(self, ref: str) -> list[Spell]:
        if ref not in self._spells:
            self._spells[ref] = spells_of(self._archive.states(ref))
        return self._spells[ref]

    @cached_property
    def _settled(self) -> dict[str, tuple[Beds, list[Transfer]]]:
        return {code: self._archive.beds(code) for code in self.facilities}

    @cached_property
    def beds(self) -> dict[str, Beds]:
        """Of every facility: a sender's desk looks for beds at the others."""
        found = (beds for beds, _ in self._settled.values())
        return {it.key: it for it in found if not audiences(it).isdisjoint(self.actor.audiences)}

    @property
    def transfers(self) -> list[Transfer]:
        found = (it for _, transfers in self._settled.values() for it in transfers)
        return sorted(filter(self.sees, found), key=lambda transfer: int(transfer.key))

    @cached_property
    def accepted(self) -> set[tuple[str, str]]:
        """Each patient whom a receiver has agreed to take, with that receiver."""
        standing = (it for it in self._archive.every(Transfer) if it.accepted and not it.ended)
        return {(tag, transfer.to) for transfer in standing for tag in transfer.patients}

    @property
    def alerts(self) -> list[Alert]:
        found = self._archive.alerts(self.actor.audience)
        return [alert for alert in found if self.scope.site in (None, alert.site)]

    def entries(self, without: Collection[str]) -> list[Entry]:
        """In the order they happened: all of them for command, and a post's own for anyone else."""
        post = None if self.actor.role == "command" else self.actor.source
        found = list(self._archive.entries(post, without))
        if site := self.scope.site:
            here = {site, *self.visits, *(patient.tag for patient in self.census)}
            found = [it for it in found if post or _concerns(it, here)]
        return sorted(found, key=lambda entry: (entry.at, entry.seq))

    @property
    def radio_log(self) -> list[RadioLine]:
        return self._archive.radio_log() if self.actor.role == "command" else []

    @property
    def lines(self) -> list[Line]:
        return self._archive.lines() if self.actor.role == "command" else []

    @property
    def own_lines(self) -> dict[str, str]:
        return self._archive.own_lines()


def _concerns(entry: Entry, here: set[str]) -> bool:
    command = entry.command
    named = [getattr(command, name, None) for name in ("site", "to", "code", "vehicle")]
    everywhere = command.type.startswith("incident.")
    return everywhere or not here.isdisjoint([entry.by.place, *named, *command.tags])
