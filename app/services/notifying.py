"""Bringing the outbox into line with what a subject's state says people should be told."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from app.domain.alerts import Alert, Setting
from app.domain.notices import (
    ORDERS,
    TEXTED_DOUBTS,
    TRIP_NEWS,
    Notice,
    order_withdrawn,
    patient_notices,
    survey_notices,
    transfer_notices,
    vehicle_notices,
)
from app.domain.state import Patient, Subject, Survey, Transfer, Vehicle
from app.services.reading import Reader
from app.services.survey_tokens import survey_token
from app.store import outbox
from app.store.tables import DeviceRow, OutboxRow


@dataclass(frozen=True)
class Reach:
    """What this server can send."""

    media: Collection[str]
    public_url: str


def notify(
    reader: Reader,
    subject: Subject,
    alerts: Sequence[Alert],
    setting: Setting,
    reach: Reach,
    now: datetime,
) -> None:
    if not (reach.media and isinstance(subject, Vehicle | Transfer | Survey | Patient)):
        return
    if isinstance(subject, Patient) and not subject.doubted(*TEXTED_DOUBTS):
        return  # looking in the outbox for every patient would cost more than a needless text
    session, incident = reader.session, reader.incident
    earlier = outbox.about(session, incident, subject.ref)
    wanted = {notice.key: notice for notice in _notices(subject, earlier, alerts, setting, now)}
    if isinstance(subject, Vehicle) and (order := _withdrawn_order(reader, subject, earlier)):
        wanted |= {it.key: it for it in [order_withdrawn(subject, order, setting, now)]}
    for text in earlier:
        if text.status == "queued" and text.notice not in wanted:
            text.status, text.reason = "dropped", "Overtaken by a later report."
    # One that was overtaken before it went is owed after all if that report is undone.
    done = _standing([text for text in earlier if text.status != "dropped"], wanted)
    for notice in (n for n in wanted.values() if n.stale_at > now and n.key not in done):
        for phone in outbox.phones(session, incident, reach.media, notice.roles, notice.place):
            outbox.enqueue(
                session,
                now,
                incident=incident,
                subject=subject.ref,
                notice=notice.key,
                place=notice.place,
                expects=" ".join(notice.expects),
                device=phone.id,
                medium=phone.medium,
                address=phone.address,
                body=notice.text + _link(reader, notice, phone, reach),
                urgency=notice.urgency,
                stale_at=notice.stale_at,
            )


def _standing(texts: Sequence[OutboxRow], wanted: Collection[str]) -> set[str | None]:
    """The notices that need not be sent again. What a receiver was told of a trip must be, if it
    has since been told something else that is no longer so."""
    done: set[str | None] = set()
    of_trip: dict[str | None, set[str | None]] = defaultdict(set)
    for text in texts:
        if (text.notice or "").startswith(TRIP_NEWS):
            done -= set() if text.notice in wanted else of_trip[text.place]
            of_trip[text.place].add(text.notice)
        done.add(text.notice)
    return done


def _withdrawn_order(reader: Reader, vehicle: Vehicle, texts: Sequence[OutboxRow]) -> str | None:
    """The key of the last order that went out to a crew, if it has been undone or countermanded."""
    out = (it for it in texts if it.tries and it.status != "failed")
    orders = [it for it in out if (it.notice or "").startswith(ORDERS)]
    if not (orders and (key := orders[-1].notice)):
        return None
    stood_down = vehicle.status in ("staged", "released", "out_of_service")
    by_another = vehicle.by is not None and vehicle.by.role != "crew"
    fresh = vehicle.since is not None and vehicle.since < orders[-1].stale_at
    if key.startswith("forward:") and stood_down and by_another and fresh:
        return key
    entry = reader.journal.find(key.split(":", 2 if key.startswith("go:") else 1)[-1])
    return key if entry and entry.undone else None


def _notices(
    subject: Vehicle | Transfer | Survey | Patient,
    earlier: Sequence[OutboxRow],
    alerts: Sequence[Alert],
    setting: Setting,
    now: datetime,
) -> Iterable[Notice]:
    tried = [text for text in earlier if text.tries]
    if isinstance(subject, Patient):
        return patient_notices(subject, setting)
    if isinstance(subject, Transfer):
        return transfer_notices(subject, bool(tried), setting)
    if isinstance(subject, Survey):
        return survey_notices(subject, setting, now)
    expecting = {
        t.place: (t.notice or "", t.expects.split()) for t in tried if t.place and t.expects
    }
    return vehicle_notices(subject, alerts, expecting, setting, now)


def _link(reader: Reader, notice: Notice, phone: DeviceRow, reach: Reach) -> str:
    if not (notice.survey and reach.public_url and phone.medium == "sms"):
        return ""
    token = survey_token(reader.session, reader.incident, notice.survey, notice.place)
    return f" Or: {reach.public_url}/#/s/{token}"
