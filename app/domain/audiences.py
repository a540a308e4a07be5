"""Who sees what. Snapshots, catch-up, socket rooms, search and history all follow from here.

An audience is a group of devices that receive the same rows: `command`, `wall`, `region`, or a post
such as `site:H1`, `staging:H1`, `crew:M12`, `receiver:H2` and `facility:H2`. Every device also
belongs to `all`, and those who look for beds to `planners`. No row goes to two of one device's.
"""

from dataclasses import dataclass

from app.domain.alerts import Alert
from app.domain.entry import Source
from app.domain.state import (
    Area,
    Beds,
    Call,
    Checklist,
    Equipment,
    Facility,
    Figures,
    Incident,
    LogEntry,
    Patient,
    Period,
    Request,
    Shelter,
    Subject,
    Survey,
    Transfer,
    Vehicle,
)
from app.domain.vocabulary import Channel, Role

EVERYONE = "all"
COMMAND = "command"
WALL = "wall"
REGION = "region"
TRANSPORT = "transport"
PLANNERS = "planners"
SEE_PATIENTS: tuple[Role, ...] = ("command", "unit", "loading", "crew", "receiver", "facility")
# The alerts that those who find beds and transport can do something about.
_REGIONAL = ("overdue", "broken_down", "too_late", "refused", "cannot_receive", "no_bed")
_SHARED: dict[Role, str] = {
    "command": COMMAND,
    "wall": WALL,
    "radio": WALL,
    "coordinator": REGION,
    "transport": TRANSPORT,
    "family": "family",
}


@dataclass(frozen=True)
class Actor:
    """Someone speaking to one incident."""

    incident: str
    name: str
    role: Role
    channel: Channel = "app"
    site: str | None = None
    area: str | None = None
    vehicle: str | None = None
    device: str | None = None
    office: str | None = None

    @property
    def source(self) -> Source:
        place = self.vehicle or self.site or self.office
        return Source(name=self.name, role=self.role, channel=self.channel, place=place)

    @property
    def audience(self) -> str:
        return audience_of(self.role, self.vehicle or self.site)

    @property
    def audiences(self) -> list[str]:
        looks_for_beds = self.role in ("command", "coordinator", "facility")
        return [EVERYONE, self.audience, *([PLANNERS] if looks_for_beds else [])]

    def answers_for(self, source: Source) -> bool:
        """Command answers for everyone, and a post for whoever has worked it."""
        post = (self.role, self.source.place)
        return self.role == "command" or (source.role, source.place) == post


def audience_of(role: Role, place: str | None) -> str:
    if role in _SHARED:
        return _SHARED[role]
    return f"{'site' if role in ('unit', 'loading') else role}:{place}"


def _posts(prefix: str, *places: str | None) -> set[str]:
    return {f"{prefix}:{place}" for place in places if place}


def _staff(prefix: str, *sites: str | None) -> set[str]:
    """A facility's desk sees whatever its own staff do."""
    return _posts(prefix, *sites) | _posts("facility", *sites)


def site_audiences(site: str | None) -> set[str]:
    """Those who follow the flow at a sending facility. Nothing sent to them all holds a name."""
    return {COMMAND, WALL, REGION, TRANSPORT} | _staff("site", site) | _posts("staging", site)


def audiences(subject: Subject) -> set[str]:
    match subject:
        case Incident() | Facility():
            return {EVERYONE}
        case Area() | Call(status="open" | "sent"):
            return site_audiences(subject.site)
        case Vehicle():
            goal = subject.destination if subject.aboard else None
            goals = [rider.bound_for for rider in subject.aboard]
            receivers = _staff("receiver", goal, *goals, *(d.destination for d in subject.owed))
            return site_audiences(subject.site) | _posts("crew", subject.key) | receivers
        case Patient(merged_into=None):
            return (
                {COMMAND}
                | _staff("site", subject.home, subject.site)
                | _posts("crew", subject.carrier)
                | _staff("receiver", *_receivers_of(subject))
            )
        case Equipment():
            return {COMMAND} | _staff("site", subject.home) | _staff("receiver", subject.site)
        case Beds():
            return {PLANNERS}
    return _paperwork_audiences(subject)


def _receivers_of(patient: Patient) -> list[str | None]:
    """One that has refused a patient keeps them until they leave its door, and may yet relent."""
    ride = patient.ride
    if ride is None:
        return []
    return [ride.destination or (ride.stops[-1].site if ride.stops else None)]


def _paperwork_audiences(subject: Subject) -> set[str]:
    offices = {COMMAND, REGION}
    match subject:
        case Transfer():
            seen = offices | _posts("facility", subject.site)
            seen |= _staff("receiver", subject.to) if subject.reserved_at else set()
            seen |= _posts("site", subject.site) if subject.confirmed else set()
            return seen | ({TRANSPORT} if subject.by_tal else set())
        case Survey():
            return offices | (set() if subject.ended else _staff("receiver", *subject.sites))
        case Figures():
            ems = {TRANSPORT} if subject.form == "ems" else set()
            return offices | _staff("receiver", subject.site) | ems
        case Request():
            crew = subject.by.place if subject.by.role == "crew" else None
            return offices | _posts("facility", subject.site) | _posts("crew", crew)
        case LogEntry():
            own = subject.topic == "transport" or subject.by.role == "transport"
            return offices | _posts("facility", subject.site) | ({TRANSPORT} if own else set())
        case Checklist() | Period():
            return offices | _posts("facility", subject.site)
        case Shelter():
            return offices | _posts("facility", subject.key)
    return set()


def alert_audiences(alert: Alert) -> set[str]:
    if alert.kind == "help":
        return {COMMAND}  # in the asker's own words, which may hold a name
    owner = audience_of(alert.owner, alert.site)
    if alert.kind == "undelivered":
        return {COMMAND, owner}  # it holds a phone number
    desk = _posts("facility", alert.site)
    if alert.owner == "coordinator":
        return {COMMAND, owner} | desk
    if alert.kind in ("diverted", "collected"):
        return {owner} | desk  # it is news to nobody else
    if alert.kind in ("death", "told_dead"):
        return {COMMAND} | desk
    if alert.kind == "declined":
        return {COMMAND} | _posts("crew", *alert.vehicles)  # the desks have it on the transfer
    regional = {REGION, TRANSPORT} if alert.kind in _REGIONAL else set()
    told = _posts("crew", *alert.vehicles) | _staff("receiver", *alert.receivers)
    if alert.kind in ("not_handed_over", "contradicted", "two_courses"):  # it may be in the queue
        told |= _posts("staging", alert.site)
    if alert.kind in ("no_bed", "cannot_receive") and alert.vehicles:  # it may not have left yet
        told |= _posts("site", alert.site)
    if alert.kind == "missing":  # they may be in the building
        told |= _posts("site", alert.site)
    return {COMMAND, WALL, owner} | desk | regional | told
