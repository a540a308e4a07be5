"""The incidents in which one phone number or radio callsign is enrolled."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from sqlalchemy.orm import Session

from app.domain.state import Incident
from app.services import devices
from app.services.devices import Device
from app.store.subjects import Subjects

LONGEST_LABEL = 40


@dataclass(frozen=True, eq=False)
class Line:
    """A number's post in one incident."""

    incident: str
    state: Incident
    device: Device
    label: str | None
    """What texts call the incident, if the number is in another that is open."""


def lines_of(session: Session, medium: str, address: str) -> list[Line]:
    """Oldest incident first, closed ones included."""
    posts = {each.incident or "": each for each in devices.enrolments(session, medium, address)}
    states = {key: Subjects(session, key).this_incident() for key in posts}
    going = {key for key, state in states.items() if not state.closed_at}
    labels = _labels({key: states[key] for key in going})
    return [
        Line(key, state, posts[key], labels.get(key, _name(state)) if going - {key} else None)
        for key, state in states.items()
    ]


def still_open(lines: Iterable[Line]) -> list[Line]:
    return [line for line in lines if not line.state.closed_at]


def real(lines: Iterable[Line]) -> list[Line]:
    return [line for line in lines if not line.state.drill]


def _name(state: Incident) -> str:
    return state.details.name[:LONGEST_LABEL].strip(" .")


def _labels(states: dict[str, Incident]) -> dict[str, str]:
    """Each one's name, with as much more as tells it from the others."""

    def forms(key: str, state: Incident) -> list[str]:
        opened = state.opened_at.astimezone(ZoneInfo(state.details.timezone))
        return [_name(state), f"{_name(state)} of {opened:%d %b %H:%M}", f"{_name(state)} {key}"]

    options = {key: forms(key, state) for key, state in states.items()}
    # A drill's texts are marked as such, which is enough to tell it from a real namesake.
    uses = Counter((form, states[key].drill) for key, each in options.items() for form in each)
    return {
        key: next(form for form in each if uses[form, states[key].drill] == 1)
        for key, each in options.items()
    }
