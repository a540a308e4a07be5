"""Every table. A change here needs a migration; a test compares the two.

The journal is the record. Steps, subjects, census, bands and feed are worked out from it.
"""

import secrets
import time
from datetime import UTC, datetime, timedelta
from typing import Annotated

from sqlalchemy import BigInteger, Dialect, ForeignKey, Index, MetaData, Text, TypeDecorator, false
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
TICK = timedelta(microseconds=1)


class Instant(TypeDecorator[datetime]):
    """Microseconds since 1970, which every database stores and orders alike."""

    impl = BigInteger
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> int | None:
        return None if value is None else (value - EPOCH) // TICK

    def process_result_value(self, value: int | None, dialect: Dialect) -> datetime | None:
        return None if value is None else EPOCH + value * TICK


class Base(DeclarativeBase):
    type_annotation_map = {datetime: Instant, str: Text}
    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )


Key = Annotated[str, mapped_column(primary_key=True)]
OfIncident = Annotated[str, mapped_column(ForeignKey("incidents.id"), primary_key=True)]


class IncidentRow(Base):
    """An incident's counters. Writers take turns, so sequence numbers commit in order."""

    __tablename__ = "incidents"

    id: Mapped[Key]
    opened_at: Mapped[datetime]
    stamp: Mapped[datetime]
    """The latest entry's time. Stamps only rise, even if the server's clock is set back."""
    secret: Mapped[str] = mapped_column(default=secrets.token_hex)
    journal_seq: Mapped[int] = mapped_column(default=0)
    feed_seq: Mapped[int] = mapped_column(default=0)
    next_serial: Mapped[int] = mapped_column(default=50_000)
    purging: Mapped[bool] = mapped_column(default=False, server_default=false())
    """The journal's triggers let its entries be deleted only while this is set."""
    rules: Mapped[int] = mapped_column(server_default="1")
    """The edition of the rules by which its state was worked out."""


class JournalRow(Base):
    __tablename__ = "journal"
    __table_args__ = (
        Index(None, "incident", "command_id", unique=True),
        Index(None, "incident", "undoes", unique=True),
        Index(None, "incident", "role", "place", "seq"),
    )

    incident: Mapped[OfIncident]
    seq: Mapped[int] = mapped_column(primary_key=True)
    command_id: Mapped[str]
    command: Mapped[str]
    undoes: Mapped[str | None]
    name: Mapped[str]
    role: Mapped[str]
    place: Mapped[str | None]
    channel: Mapped[str]
    device: Mapped[str | None]
    happened_at: Mapped[datetime]
    recorded_at: Mapped[datetime]


class ReceiptRow(Base):
    """The first answer to each command id, refusals included."""

    __tablename__ = "receipts"

    incident: Mapped[OfIncident]
    command_id: Mapped[Key]
    digest: Mapped[str]
    answer: Mapped[str]


class StepRow(Base):
    """A subject's state just after an entry that touched it."""

    __tablename__ = "steps"
    __table_args__ = (Index(None, "incident", "seq"),)

    incident: Mapped[OfIncident]
    ref: Mapped[Key]
    happened_at: Mapped[datetime] = mapped_column(primary_key=True)
    command_id: Mapped[Key]
    seq: Mapped[int]
    state: Mapped[str | None]


class SubjectRow(Base):
    """The present state."""

    __tablename__ = "subjects"
    __table_args__ = (Index(None, "incident", "noun", "place"), Index(None, "due_at"))

    incident: Mapped[OfIncident]
    ref: Mapped[Key]
    noun: Mapped[str]
    place: Mapped[str | None]
    state: Mapped[str]
    due_at: Mapped[datetime | None]
    """When an alert will open if nothing more is reported."""


class CensusRow(Base):
    """A patient, in the columns that counting and searching need."""

    __tablename__ = "census"
    __table_args__ = (
        Index(None, "incident", "home", "counted", "status", "confirmed", "tal", "care"),
    )

    incident: Mapped[OfIncident]
    tag: Mapped[Key]
    home: Mapped[str]
    counted: Mapped[bool]
    status: Mapped[str]
    confirmed: Mapped[bool]
    tal: Mapped[str | None]
    care: Mapped[str | None]
    search: Mapped[str]
    unit: Mapped[str | None]
    left_at: Mapped[datetime | None]
    """When they stopped waiting to be moved."""


class BandRow(Base):
    """A record number or band value, and a patient it may mean."""

    __tablename__ = "bands"
    __table_args__ = (Index(None, "incident", "tag"),)

    incident: Mapped[OfIncident]
    value: Mapped[Key]
    tag: Mapped[Key]


class JourneyRow(Base):
    """A patient's ride, in the columns that a receiver's beds are worked out from."""

    __tablename__ = "journeys"
    __table_args__ = (Index(None, "incident", "destination"),)

    incident: Mapped[OfIncident]
    tag: Mapped[Key]
    number: Mapped[int] = mapped_column(primary_key=True)
    destination: Mapped[str]
    category: Mapped[str | None]
    origin: Mapped[str | None]
    began: Mapped[datetime]
    departed: Mapped[bool]
    arrived_at: Mapped[datetime | None]
    confirmed_at: Mapped[datetime | None]
    moved_on: Mapped[bool]
    in_icu: Mapped[bool]
    admit: Mapped[str | None]
    placed_at: Mapped[datetime | None]
    ventilated: Mapped[bool | None]


class FeedRow(Base):
    """A row as one audience sees it. With no body, it tells a device to drop the row."""

    __tablename__ = "feed"
    __table_args__ = (Index(None, "incident", "audience", "seq"), Index(None, "incident", "seq"))

    incident: Mapped[OfIncident]
    subject: Mapped[Key]
    audience: Mapped[Key]
    kind: Mapped[Key]
    key: Mapped[Key]
    seq: Mapped[int]
    body: Mapped[str | None]


class IssuedTagRow(Base):
    """A tag that an incident has handed out, whether or not anyone wears it yet."""

    __tablename__ = "issued_tags"

    incident: Mapped[OfIncident]
    serial: Mapped[int] = mapped_column(primary_key=True)


class SharedFacilityRow(Base):
    """One of an open incident's facilities, and the same place in another incident."""

    __tablename__ = "shared_facilities"

    incident: Mapped[OfIncident]
    code: Mapped[Key]
    other: Mapped[Key]
    other_code: Mapped[Key]
    since: Mapped[datetime]
    ended: Mapped[bool]
    """The other incident has closed. The patients it brought still fill beds."""


class ClaimRow(Base):
    """A post's own word that a patient is with it, which no other post has borne out.

    It is kept apart from the journal, since an undo cannot take back what was seen.
    """

    __tablename__ = "claims"
    __table_args__ = (Index(None, "incident", "post"),)

    incident: Mapped[OfIncident]
    tag: Mapped[Key]
    post: Mapped[Key]
    """The vehicle or facility, as in `vehicle/M12`."""
    seq: Mapped[int]
    at: Mapped[datetime]
    shown: Mapped[bool]
    """Whether the post is told who the patient is."""
    allowed_by: Mapped[str | None]


class ReleaseRow(Base):
    """A vehicle that was released, and that nobody but its crew has put back to work."""

    __tablename__ = "releases"

    incident: Mapped[OfIncident]
    vehicle: Mapped[Key]
    at: Mapped[datetime]


class AccountRow(Base):
    __tablename__ = "accounts"

    username: Mapped[Key]
    name: Mapped[str]
    admin: Mapped[bool]
    password_hash: Mapped[str]
    created_at: Mapped[datetime]
    disabled_at: Mapped[datetime | None]
    totp_secret: Mapped[str | None]
    totp_step: Mapped[int | None]
    """The time step of the last code accepted. Empty until the owner has proved the secret."""


class InvitationRow(Base):
    """A one-time link to set up an account or, with a username, to choose a new password."""

    __tablename__ = "invitations"

    token_hash: Mapped[Key]
    admin: Mapped[bool]
    first: Mapped[bool]
    username: Mapped[str | None]
    expires_at: Mapped[datetime]


class JoinCodeRow(Base):
    __tablename__ = "join_codes"

    code: Mapped[Key]
    incident: Mapped[str] = mapped_column(ForeignKey("incidents.id"), index=True)
    role: Mapped[str]
    site: Mapped[str | None]
    area: Mapped[str | None]
    vehicle: Mapped[str | None]
    office: Mapped[str | None]
    created_by: Mapped[str]
    created_at: Mapped[datetime]
    expires_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]


class DeviceRow(Base):
    """A browser with a token, or a phone with a number. An account's device serves any incident."""

    __tablename__ = "devices"

    id: Mapped[Key]
    token_hash: Mapped[str | None] = mapped_column(unique=True)
    text_key_hash: Mapped[str | None] = mapped_column(index=True)
    address: Mapped[str | None] = mapped_column(index=True)
    medium: Mapped[str | None]
    account: Mapped[str | None] = mapped_column(ForeignKey("accounts.username"))
    incident: Mapped[str | None] = mapped_column(ForeignKey("incidents.id"), index=True)
    code: Mapped[str | None]
    name: Mapped[str]
    role: Mapped[str]
    site: Mapped[str | None]
    area: Mapped[str | None]
    vehicle: Mapped[str | None]
    office: Mapped[str | None]
    created_at: Mapped[datetime]
    expires_at: Mapped[datetime | None]
    revoked_at: Mapped[datetime | None]


class ClockRow(Base):
    """What is known of a device's clock."""

    __tablename__ = "clocks"

    device: Mapped[str] = mapped_column(ForeignKey("devices.id"), primary_key=True)
    offset_us: Mapped[int] = mapped_column(BigInteger)
    last_claimed: Mapped[datetime | None]
    last_corrected: Mapped[datetime | None]


class AttemptRow(Base):
    """How often something limited has been tried since `since`."""

    __tablename__ = "attempts"

    key: Mapped[Key]
    since: Mapped[datetime] = mapped_column(index=True)
    count: Mapped[int]


class MessageRow(Base):
    """A text as it came in, stored before it is read; or what a radio operator heard."""

    __tablename__ = "messages"

    id: Mapped[Key]
    medium: Mapped[str]
    via: Mapped[str]
    sender: Mapped[str] = mapped_column(index=True)
    body: Mapped[str]
    photos: Mapped[str] = mapped_column(default="")
    partial: Mapped[bool] = mapped_column(default=False)
    sent_at: Mapped[datetime]
    received_at: Mapped[datetime] = mapped_column(index=True)
    incident: Mapped[str | None] = mapped_column(ForeignKey("incidents.id"), index=True)
    device: Mapped[str | None]
    outcome: Mapped[str | None] = mapped_column(index=True)
    """Empty until the text has been dealt with."""
    reply: Mapped[str | None]
    asked: Mapped[str | None]
    """The text that the reply proposed, which a `Y` then records."""
    choice: Mapped[int | None]
    """The number that picks this incident, while the sender is being asked which one is meant."""
    needs_person: Mapped[bool] = mapped_column(default=False, index=True)
    handled_by: Mapped[str | None]
    stored_ns: Mapped[int] = mapped_column(BigInteger, default=time.time_ns, server_default="0")
    """Orders the texts that were received at the same moment."""


class OutboxRow(Base):
    __tablename__ = "outbox"
    __table_args__ = (Index(None, "incident", "subject"), Index(None, "status", "due_at"))

    id: Mapped[Key]
    incident: Mapped[str | None] = mapped_column(ForeignKey("incidents.id"))
    subject: Mapped[str | None]
    notice: Mapped[str | None]
    place: Mapped[str | None]
    expects: Mapped[str | None]
    device: Mapped[str | None]
    medium: Mapped[str]
    address: Mapped[str]
    body: Mapped[str]
    urgency: Mapped[int]
    status: Mapped[str]
    """queued, sending, sent, delivered, failed or dropped."""
    channel: Mapped[str | None]
    """The channel of the latest try or, before the first, the one preferred."""
    avoid: Mapped[str | None]
    tries: Mapped[int] = mapped_column(default=0)
    reason: Mapped[str | None]
    created_at: Mapped[datetime]
    due_at: Mapped[datetime]
    """When to try next or, while it is being sent, when to stop waiting for word."""
    stale_at: Mapped[datetime]


class OptOutRow(Base):
    """A number that has said STOP. No channel texts it until it says START."""

    __tablename__ = "opt_outs"

    address: Mapped[Key]
    since: Mapped[datetime]


class ImportRow(Base):
    """A file's way into the record. Its commands' ids start with this id; the file is not kept."""

    __tablename__ = "imports"

    id: Mapped[Key]
    incident: Mapped[str] = mapped_column(ForeignKey("incidents.id"), index=True)
    kind: Mapped[str]
    by: Mapped[str]
    status: Mapped[str]
    total: Mapped[int]
    done: Mapped[int] = mapped_column(default=0)
    passed_over: Mapped[int] = mapped_column(default=0)
    started_at: Mapped[datetime]
    alive_at: Mapped[datetime]


class LibraryRow(Base):
    """A facility in the directory, or a checklist template. These outlive incidents."""

    __tablename__ = "library"

    shelf: Mapped[Key]
    key: Mapped[Key]
    body: Mapped[str]
    changed_by: Mapped[str]
    changed_at: Mapped[datetime]


class DisclosureRow(Base):
    """Who was shown what: a patient's record, a search, a print or an export."""

    __tablename__ = "disclosures"
    __table_args__ = (Index(None, "incident", "about"), Index(None, "incident", "id"))

    id: Mapped[int] = mapped_column(primary_key=True)
    incident: Mapped[str] = mapped_column(ForeignKey("incidents.id"))
    at: Mapped[datetime]
    name: Mapped[str]
    role: Mapped[str]
    place: Mapped[str | None]
    device: Mapped[str | None]
    how: Mapped[str]
    about: Mapped[str]
    """A tag, or the name of a file. Never a patient's name."""


class PlanRow(Base):
    """An incident's latest plan. It is a proposal, and so no part of the journal."""

    __tablename__ = "plans"

    incident: Mapped[OfIncident]
    number: Mapped[int]
    wishes: Mapped[str | None]
    """Empty once the plan has been put away."""
    wanted: Mapped[bool]
    """Whether another plan should be made as soon as a planner is free."""
    stopping: Mapped[bool]
    alive_at: Mapped[datetime | None]
    """When the planner at work on it was last heard from."""
    outlook: Mapped[str]
    plan: Mapped[str | None]
    seen_seq: Mapped[int]
    """The journal entry up to which it has been checked against events."""
