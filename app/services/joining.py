"""Join codes. Each lets people take one role at one place in one incident, with no account."""

import hmac
import secrets
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.domain.audiences import Actor
from app.domain.commands import TEXT_ROLES
from app.domain.errors import Forbidden, Invalid, NotFound, TooMany
from app.domain.fields import Callsign, FacilityCode, Id, Input, Name, Shape, as_key
from app.domain.state import Area, Facility, Vehicle
from app.domain.vocabulary import JoinRole
from app.services import devices
from app.services.core import Gurney
from app.services.devices import Device, SignedIn
from app.services.limits import CODES_BY_ADDRESS
from app.services.reading import Reader
from app.store.claims import Ledger
from app.store.incidents import look_again
from app.store.tables import DeviceRow, IncidentRow, JoinCodeRow

# Nothing that is misread as something else: no 0, O, 1, I, L, 5, S, 2, Z, 8 or B.
ALPHABET = "ACDEFGHJKMNPQRTUVWXY34679"
CODE_LENGTH = 8
SEAL_LENGTH = 8


class Post(Input):
    """A crew names a vehicle, a coordinator an office, and whoever works at a facility its code."""

    role: JoinRole
    site: FacilityCode | None = None
    area: Id | None = None
    vehicle: Callsign | None = None
    office: FacilityCode | None = None


class NewCode(Post):
    hours: Annotated[float, Field(gt=0, le=24 * 14)] = 24


class NewPhone(Post):
    phone: Name
    """A phone number or, for radio, a callsign."""
    medium: Literal["sms", "radio"] = "sms"
    name: Name | None = None


class JoinCode(Shape):
    code: str
    sealed: str
    """The code as its link gives it: too long to guess, so it works even where guessing has been
    stopped."""
    role: JoinRole
    site: str | None
    area: str | None
    vehicle: str | None
    office: str | None
    created_by: str
    expires_at: datetime


class Invitation(Shape):
    """What a code is for, shown before someone gives their name."""

    incident: str
    drill: bool
    role: JoinRole
    place: str | None


def _sealed(session: Session, row: JoinCodeRow) -> str:
    secret = session.get_one(IncidentRow, row.incident).secret
    digest = hmac.digest(secret.encode(), f"join {row.code}".encode(), "sha256")
    return row.code + "".join(ALPHABET[byte % len(ALPHABET)] for byte in digest[:SEAL_LENGTH])


def _described(session: Session, row: JoinCodeRow) -> JoinCode:
    columns = {name: getattr(row, name) for name in JoinCode.model_fields.keys() - {"sealed"}}
    return JoinCode(**columns, sealed=_sealed(session, row))


def make_code(gurney: Gurney, actor: Actor, wanted: NewCode) -> JoinCode:
    def job(session: Session) -> JoinCode:
        reader, now = Reader(session, actor.incident), gurney.clock()
        post = checked_post(reader, wanted)
        # A loading lead meets the crews, and already sees everything that a crew will.
        own_crew = wanted.role == "crew" and reader.shows(
            actor.audience, f"vehicle/{wanted.vehicle}"
        )
        if actor.role != "command" and not own_crew:
            raise Forbidden("A loading lead can make a code only for a crew at their facility.")
        row = JoinCodeRow(
            code="".join(secrets.choice(ALPHABET) for _ in range(CODE_LENGTH)),
            created_by=actor.name,
            created_at=now,
            expires_at=now + timedelta(hours=wanted.hours),
            **post,
        )
        session.add(row)
        return _described(session, row)

    return gurney.db.write(job)


def checked_post(reader: Reader, post: Post) -> dict[str, Any]:
    site = area = vehicle = office = None
    if post.role == "crew":
        vehicle = post.vehicle
        if not vehicle or reader.subjects.find(Vehicle, vehicle) is None:
            raise Invalid("vehicle: name one of the incident's vehicles.", "vehicle")
    elif post.role in TEXT_ROLES:
        site, area = post.site, post.area
        if not site or reader.subjects.find(Facility, site) is None:
            raise Invalid("site: name one of the incident's facilities.", "site")
        found = reader.subjects.find(Area, area) if area else None
        if area and (found is None or (found.site, found.use) != (site, post.role)):
            raise Invalid(f"area: {site} has no such {post.role} area.", "area")
    elif post.role == "coordinator":
        office, offices = post.office, reader.subjects.this_incident().details.offices
        if office not in [each.code for each in offices]:
            raise Invalid(
                f"office: name one of {', '.join(each.code for each in offices)}.", "office"
            )
    columns = {"site": site, "area": area, "vehicle": vehicle, "office": office}
    return {"incident": reader.incident, "role": post.role, **columns}


def live_codes(gurney: Gurney, incident: str) -> list[JoinCode]:
    live = select(JoinCodeRow).where(
        JoinCodeRow.incident == incident,
        JoinCodeRow.revoked_at.is_(None),
        JoinCodeRow.expires_at > gurney.clock(),
    )
    with gurney.db.read() as session:
        rows = session.scalars(live.order_by(JoinCodeRow.created_at.desc()))
        return [_described(session, row) for row in rows]


def revoke_code(gurney: Gurney, incident: str, code: str, with_devices: bool) -> None:
    def job(session: Session) -> list[str]:
        row, now = session.get(JoinCodeRow, as_key(code)), gurney.clock()
        if row is None or row.incident != incident:
            raise NotFound("There is no such code.")
        row.revoked_at = row.revoked_at or now
        return (
            devices.revoke_where(session, now, DeviceRow.code == row.code) if with_devices else []
        )

    gurney.cut_off(gurney.db.write(job))


def _issued(session: Session, code: str) -> JoinCodeRow | None:
    """The row of a code, plain or sealed, whether or not it still works."""
    key = as_key(code)
    row = session.get(JoinCodeRow, key[:CODE_LENGTH])
    return (
        row
        if row and (key == row.code or hmac.compare_digest(key, _sealed(session, row)))
        else None
    )


def find_code(session: Session, code: str, now: datetime) -> JoinCodeRow | None:
    row = _issued(session, code)
    return row if row and not row.revoked_at and row.expires_at > now else None


def post_of(code: JoinCodeRow) -> dict[str, Any]:
    names = ("incident", "role", "site", "area", "vehicle", "office", "code")
    return {name: getattr(code, name) for name in names}


def invitation(session: Session, code: JoinCodeRow) -> Invitation:
    reader = Reader(session, code.incident)
    incident = reader.subjects.this_incident()
    places = [reader.place_name(key) for key in (code.area, code.site, code.office) if key]
    return Invitation.model_validate(
        {
            "incident": incident.details.name,
            "drill": incident.drill,
            "role": code.role,
            "place": code.vehicle or ", ".join(places) or None,
        }
    )


def _guessed(gurney: Gurney, code: str, address: str) -> JoinCodeRow:
    """A whole car park may share one address. So yesterday's poster is not counted as a guess,
    and a scanned code gets in however much the neighbours have guessed."""

    def job(session: Session) -> JoinCodeRow | None:
        now, issued = gurney.clock(), _issued(session, code)
        scanned = issued is not None and as_key(code) != issued.code
        if not scanned and CODES_BY_ADDRESS.reached(session, address, now):
            raise TooMany(
                "Too many wrong codes have been typed on this network. Scan the QR code instead, "
                f"or wait {CODES_BY_ADDRESS.minutes} minutes."
            )
        if issued is None:
            CODES_BY_ADDRESS.count(session, address, now)
        return find_code(session, code, now)

    row = gurney.db.write(job)
    if row is None:
        raise NotFound("That code is wrong or has expired. Check it, or ask for a new one.", "code")
    return row


def preview(gurney: Gurney, code: str, address: str) -> Invitation:
    row = _guessed(gurney, code, address)
    with gurney.db.read() as session:
        return invitation(session, row)


def join(gurney: Gurney, code: str, name: str, address: str) -> SignedIn:
    post = post_of(_guessed(gurney, code, address))

    def job(session: Session) -> SignedIn:
        now, incident = gurney.clock(), post["incident"]
        # What the post claimed by text matters now that it has a screen.
        ref = f"vehicle/{post['vehicle']}" if post["vehicle"] else f"facility/{post['site']}"
        if Ledger(session, incident).by(ref):
            look_again(session, incident, ref)
        lapses = now + devices.IDLE_LIMIT if post["role"] == "crew" else None
        return devices.add_browser(session, now, name=name, expires_at=lapses, **post)

    return gurney.db.write(job)


def enrol(reader: Reader, now: datetime, wanted: NewPhone, address: str) -> Device:
    if wanted.role not in TEXT_ROLES:
        raise Invalid(f"role: the {wanted.role} role cannot report by text.", "role")
    name = wanted.name or (address if wanted.medium == "radio" else phone_name(address))
    post = checked_post(reader, wanted)
    return devices.add_phone(reader.session, now, address, name=name, medium=wanted.medium, **post)


def phone_name(number: str) -> str:
    return f"Phone ending {number[-4:]}"


def link(base_url: str, code: JoinCode) -> str:
    return f"{base_url}/#/join/{code.sealed}"
