"""What forms need from the stored record. `Dossier` decides how much of it a reader is given."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, Protocol, TypeVar

from app.domain.alerts import Alert
from app.domain.entry import Entry, Source
from app.domain.fields import Shape
from app.domain.state import Beds, Patient, Subject, Transfer

S = TypeVar("S", bound=Subject)


class RadioLine(NamedTuple):
    at: datetime
    voice: bool
    sender: str
    message: str
    result: str
    operator: str


class Line(NamedTuple):
    """A phone number or radio callsign, and who answers it."""

    address: str
    medium: str
    holder: Source


@dataclass
class Spell:
    """A stretch of time in which a patient, vehicle or item kept one status."""

    status: str
    site: str | None
    vehicle: str | None
    start: datetime
    end: datetime | None = None


class Archive(Protocol):
    @property
    def as_closed(self) -> bool:
        """Whether the state is what earlier rules made of it, and so is to be read as it was."""

    def every(self, kind: type[S]) -> list[S]: ...

    def patient(self, tag: str) -> Patient | None: ...

    def beds(self, site: str) -> tuple[Beds, list[Transfer]]: ...

    def states(self, ref: str) -> Iterable[str]:
        """The JSON of each state that a subject has been in, oldest first."""

    def entries(self, post: Source | None, without: Collection[str]) -> Iterator[Entry]:
        """What one post said, or everyone, apart from commands of these types."""

    def alerts(self, audience: str) -> list[Alert]: ...

    def radio_log(self) -> list[RadioLine]: ...

    def lines(self) -> list[Line]:
        """The phones and stations enrolled in the incident."""

    def own_lines(self) -> dict[str, str]:
        """The numbers and callsign on which Gurney itself listens, each with its medium."""


class _Standing(Shape):
    status: str
    since: datetime | None
    site: str | None
    vehicle: str | None = None


def spells_of(states: Iterable[str]) -> list[Spell]:
    """Late reports and undos have already been worked into the states, so these follow them."""
    spells: list[Spell] = []
    for state in map(_Standing.model_validate_json, states):
        last = spells[-1] if spells else None
        if last and last.status == state.status and not _moved(last, state):
            last.site, last.vehicle = state.site or last.site, state.vehicle or last.vehicle
        elif state.since:
            spells.append(Spell(state.status, state.site, state.vehicle, state.since))
            if last:
                last.end = max(last.start, state.since)
    return spells


def _moved(last: Spell, state: _Standing) -> bool:
    return last.site not in (None, state.site) and state.since != last.start
