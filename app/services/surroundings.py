"""What alerts need to know of the rest of the incident, read only when one asks."""

from collections.abc import Callable
from datetime import datetime
from functools import cache, partial

from sqlalchemy import bindparam, select

from app.domain.alerts import Inside, Setting
from app.domain.details import FacilityDetails
from app.domain.rules.timing import AT_THE_DOOR
from app.domain.state import Beds, Facility, Figures, Patient, Vehicle
from app.planning.travel import Travel
from app.services import sharing
from app.services.projections import beds_at
from app.services.reading import Reader
from app.store import statements
from app.store.tables import DeviceRow

_ROLES_AT = select(DeviceRow.role).where(
    DeviceRow.incident == bindparam("of"),
    DeviceRow.site == bindparam("at"),
    DeviceRow.revoked_at.is_(None),
)


def setting_of(reader: Reader, beds: Callable[[str], Beds | None] | None = None) -> Setting:
    """It remembers what it reads, so it is for one moment. `beds` spares working them out."""
    subjects = reader.subjects

    def facility(code: str) -> FacilityDetails | None:
        found = subjects.find(Facility, code)
        return found.details if found else None

    def closed_at(code: str) -> datetime | None:
        found = subjects.find(Facility, code)
        return found.closed_at if found else None

    def fell_at(code: str, key: str) -> datetime | None:
        figures = subjects.find(Figures, f"{code}:beds")
        return figures.values[key].fell_at if figures and key in figures.values else None

    def drive_min(origin: str, goal: str) -> float | None:
        places = {code: it for code in (origin, goal) if (it := facility(code))}
        minutes, basis = Travel(subjects.this_incident().details, places).by_road(origin, goal)
        return None if basis == "guessed" else minutes

    def is_staffed(code: str) -> bool:
        roles = statements.rows(reader.session.connection(), _ROLES_AT, of=reader.incident, at=code)
        return any(role in ("receiver", "facility", "loading") for (role,) in roles)

    def remaining(code: str) -> Inside | None:
        tags, latest = subjects.on_units(code)
        return Inside(tags, latest) if tags and latest else None

    def brought_to(code: str) -> Inside | None:
        here = {it.tag: it.arrived_at for it in subjects.travellers(code) if not it.moved_on}
        arrivals = {
            tag: at
            for tag, at in here.items()
            if at and (patient := subjects.patient(tag)) and patient.home != code
        }
        return Inside(sorted(arrivals), max(arrivals.values())) if arrivals else None

    def confirmed_unseen(code: str, at: datetime) -> list[str]:
        arrivals = ((it.tag, it.confirmed_at) for it in subjects.travellers(code))
        recent = (tag for tag, then in arrivals if then and at - AT_THE_DOOR <= then <= at)
        legs = ((it.key, it.ride) for it in map(subjects.patient, recent) if it and it.confirmed)
        unseen = {tag: ride for tag, ride in legs if ride and ride.by_vehicle}
        last = max(unseen.values(), key=lambda ride: ride.confirmed_at or at, default=None)
        return sorted(tag for tag, ride in unseen.items() if last and ride.vehicle == last.vehicle)

    return Setting(
        subjects.this_incident().details,
        cache(reader.known_name),
        facility=cache(facility),
        drive_min=drive_min,
        is_staffed=cache(is_staffed),
        trouble_elsewhere=cache(partial(sharing.trouble_elsewhere, reader)),
        confirmed_unseen=confirmed_unseen,
        beds=cache(beds or (lambda code: beds_at(reader, code)[0])),
        closed_at=closed_at,
        fell_at=fell_at,
        remaining=remaining,
        brought_to=brought_to,
    )


def is_in_doubt(reader: Reader, patient: Patient) -> bool:
    """Whether an open alert questions where the record has this patient."""
    callsign = patient.ride.vehicle if patient.ride else None
    return patient.is_in_doubt(reader.subjects.find(Vehicle, callsign) if callsign else None)
