"""Devices: the browsers and phones that may speak, and for whom."""

import hashlib
import secrets
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, cast

import phonenumbers
from sqlalchemy import ColumnElement, bindparam, select, update
from sqlalchemy.orm import Session

from app.domain.audiences import Actor
from app.domain.errors import Forbidden, Invalid, NotFound, NotSignedIn, Unavailable
from app.domain.fields import Shape
from app.domain.vocabulary import Channel, Role
from app.services.core import Gurney
from app.store import statements
from app.store.incidents import look_again, open_incidents
from app.store.tables import AccountRow, DeviceRow, IncidentRow

# The start of a token vouches for reports packed into a text. The rest stays far too long to guess.
TEXT_KEY_LENGTH = 10
# A device that joined with a code is signed out once it has been silent for this long.
IDLE_LIMIT = timedelta(hours=48)
# Its time is renewed only this often, so that reading seldom has to write.
_RENEWED_EVERY = timedelta(hours=1)


class Device(Shape):
    id: str
    name: str
    role: Role
    incident: str | None
    """Empty for a commander's or administrator's device, which serves every incident."""
    site: str | None
    area: str | None
    vehicle: str | None
    office: str | None
    account: str | None
    address: str | None
    """The phone number or radio callsign of a device that reports by text."""
    code: str | None
    created_at: datetime
    admin: bool = False

    def as_actor(self, incident: str, channel: Channel = "app") -> Actor:
        return Actor(
            incident,
            self.name,
            self.role,
            channel,
            self.site,
            self.area,
            self.vehicle,
            self.id,
            self.office,
        )


class SignedIn(Shape):
    token: str
    """Send as `Authorization: Bearer <token>`. It is shown only once."""
    device: Device


def hashed(token: str) -> str:
    # Tokens are long and random, so a fast hash is enough to make a stolen database useless.
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def described(session: Session, row: DeviceRow) -> Device:
    device = Device.model_validate(row, from_attributes=True)
    account = session.get(AccountRow, row.account) if row.account else None
    device.admin = bool(account and account.admin)
    return device


def add(session: Session, now: datetime, **columns: Any) -> DeviceRow:
    row = DeviceRow(id=secrets.token_hex(8), created_at=now, **columns)
    session.add(row)
    session.flush()
    return row


def add_browser(session: Session, now: datetime, **columns: Any) -> SignedIn:
    token = secrets.token_urlsafe(32)
    row = add(
        session,
        now,
        token_hash=hashed(token),
        text_key_hash=hashed(token[:TEXT_KEY_LENGTH]),
        **columns,
    )
    return SignedIn(token=token, device=described(session, row))


def add_phone(session: Session, now: datetime, address: str, **columns: Any) -> Device:
    """In each incident a number speaks for one post: the latest it was enrolled for."""
    here = DeviceRow.incident == columns["incident"]
    revoke_where(session, now, DeviceRow.address == address, here)
    row = add(session, now, address=address, **{"medium": "sms", **columns})
    _look_for_sharing(session, address)
    return described(session, row)


def _look_for_sharing(session: Session, address: str) -> None:
    """A number that answers for a facility in two incidents shows them to be one place."""
    posts = select(DeviceRow.incident, DeviceRow.site).where(DeviceRow.address == address)
    found = session.execute(posts.where(DeviceRow.site.is_not(None)).distinct()).all()
    if len({incident for incident, _ in found}) < 2:
        return
    real = {key for key, each in open_incidents(session).items() if not each.drill}
    for incident, site in found:
        if incident in real:
            look_again(session, incident, f"facility/{site}")


def phone_number(text: str, region: str, field: str = "phone") -> str:
    """The number in international form."""
    try:
        number = phonenumbers.parse(text, region)
    except phonenumbers.NumberParseException:
        number = None
    possible = phonenumbers.ValidationResult.IS_POSSIBLE
    if number is None or phonenumbers.is_possible_number_with_reason(number) != possible:
        raise Invalid(f"{field}: {text} is not a full phone number, such as +12025550123.", field)
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)


_LAPSED = "This device has not been used for two days. Join again: its unsent reports are kept."
_DESCRIBED = [name for name in Device.model_fields if name != "admin"]
_BY_TOKEN = (
    select(DeviceRow.revoked_at, DeviceRow.expires_at, AccountRow.admin)
    .add_columns(*(getattr(DeviceRow, name) for name in _DESCRIBED))
    .outerjoin(AccountRow)
    .where(DeviceRow.token_hash == bindparam("hash"))
)


def by_token(gurney: Gurney, token: str) -> Device:
    with gurney.db.read() as session:
        found = statements.rows(session.connection(), _BY_TOKEN, hash=hashed(token))
    if not found:
        raise NotSignedIn("Sign in, or join with a code.")
    revoked_at, expires_at, admin, *values = found[0]
    if revoked_at:
        raise NotSignedIn("This device has been signed out.")
    device = Device(admin=bool(admin), **dict(zip(_DESCRIBED, values, strict=True)))
    now = gurney.clock()
    if expires_at and expires_at <= now:
        raise NotSignedIn("Your sign-in has expired. Sign in again." if device.account else _LAPSED)
    # A desk may rightly be quiet for days before a storm. A crew that is has left the job.
    if device.role == "crew" and (
        not expires_at or expires_at - now <= IDLE_LIMIT - _RENEWED_EVERY
    ):
        renew = update(DeviceRow).where(DeviceRow.id == device.id)
        with suppress(Unavailable):  # a full disk must not stop anyone from reading
            gurney.db.write(lambda s: s.execute(renew.values(expires_at=now + IDLE_LIMIT)))
    return device


def _active(session: Session, which: ColumnElement[bool]) -> Device | None:
    row = session.scalar(select(DeviceRow).where(which, DeviceRow.revoked_at.is_(None)))
    return described(session, row) if row else None


def enrolments(session: Session, medium: str, address: str) -> list[Device]:
    """The posts that a number or callsign speaks for, one in each incident, oldest first."""
    # Anyone can claim any callsign, so a radio never speaks for a phone of the same name.
    enrolled = (
        select(DeviceRow)
        .join(IncidentRow)
        .where(DeviceRow.address == address, DeviceRow.medium == medium)
        .where(DeviceRow.revoked_at.is_(None))
        .order_by(IncidentRow.opened_at, IncidentRow.id)
    )
    return [described(session, row) for row in session.scalars(enrolled)]


def by_address(
    session: Session, medium: str, address: str, incident: str | None = None
) -> Device | None:
    """Its post in this incident or, if none is given, in the newest."""
    posts = reversed(enrolments(session, medium, address))
    return next((each for each in posts if incident in (None, each.incident)), None)


def by_text_key(session: Session, key: str) -> Device | None:
    return _active(session, DeviceRow.text_key_hash == hashed(key))


def actor_in(gurney: Gurney, device: Device, incident: str) -> Actor:
    if device.account is None:
        if device.incident != incident:
            raise Forbidden("This device belongs to another incident.")
    else:
        with gurney.db.read() as session:
            if not incident.isprintable() or session.get(IncidentRow, incident) is None:
                raise NotFound("There is no such incident.")
    return device.as_actor(incident)


def in_incident(gurney: Gurney, incident: str) -> list[Device]:
    active = select(DeviceRow).where(DeviceRow.incident == incident, DeviceRow.revoked_at.is_(None))
    with gurney.db.read() as session:
        rows = session.scalars(active.order_by(DeviceRow.created_at.desc(), DeviceRow.name))
        return [described(session, row) for row in rows]


def revoke_where(session: Session, now: datetime, *which: ColumnElement[bool]) -> list[str]:
    active = update(DeviceRow).where(DeviceRow.revoked_at.is_(None), *which)
    revoked = session.scalars(active.values(revoked_at=now).returning(DeviceRow.id))
    return cast(list[str], revoked.all())


def revoke(gurney: Gurney, device: str, incident: str | None = None) -> None:
    which = [DeviceRow.id == device, *([DeviceRow.incident == incident] if incident else [])]

    def job(session: Session) -> list[str]:
        if address := session.scalar(select(DeviceRow.address).where(*which)):
            _look_for_sharing(session, address)
        return revoke_where(session, gurney.clock(), *which)

    revoked = gurney.db.write(job)
    if not revoked:
        raise NotFound("There is no such device, or it is already signed out.")
    gurney.cut_off(revoked)
