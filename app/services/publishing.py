"""Turning changed subjects into the rows that each audience sees."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from app.domain.alerts import Setting, alerts_of
from app.domain.audiences import (
    COMMAND,
    EVERYONE,
    PLANNERS,
    alert_audiences,
    audience_of,
    audiences,
    site_audiences,
)
from app.domain.state import Area, Beds, Facility, Figures, Incident, Subject, Survey, Vehicle
from app.services import claims, sharing
from app.services.notifying import Reach, notify
from app.services.projections import project
from app.services.reading import Reader
from app.services.surroundings import setting_of
from app.store.feed import Slot, row_json

LOOK_AGAIN = timedelta(minutes=1)


@dataclass(frozen=True)
class News:
    """The rows, by audience, that take an incident's feed from `since` to `seq`."""

    incident: str
    since: int
    seq: int
    rows: dict[str, list[str]]


def audible(rows: dict[str, list[str]], incident: Incident) -> dict[str, list[str]]:
    return {
        to: each for to, each in rows.items() if not incident.closed_at or to in (EVERYONE, COMMAND)
    }


class Publisher:
    def __init__(self, reader: Reader, seq: int, now: datetime, reach: Reach) -> None:
        self._reader, self._seq, self._now, self._reach = reader, seq, now, reach
        self._rows: dict[str, list[str]] = defaultdict(list)
        self._claims = claims.Review(reader, seq, now)
        self._projected: dict[str, Subject | None] = {}

    def publish(
        self,
        changed: dict[str, Subject | None],
        recount: set[str],
        extra: dict[str, dict[Slot, str]],
    ) -> News:
        subjects, feed = self._reader.subjects, self._reader.feed
        if any(isinstance(subject, Incident | Facility) for subject in changed.values()):
            sharing.review(self._reader.session, self._now)
            # Alerts name facilities and follow the incident's limits.
            watched = (feed.subjects_showing("alert") | subjects.due()) - changed.keys()
            changed = changed | {ref: subjects.at(ref) for ref in watched}
        changed = changed | self._claims.of(changed)
        if areas := {each.key for each in changed.values() if isinstance(each, Area)}:
            changed = {v.ref: v for v in subjects.every(Vehicle) if v.area in areas} | changed
        receivers = (ref.removeprefix("beds/") for ref in recount if ref.startswith("beds/"))
        self._projected = project(self._reader, changed, receivers, self._now)
        for ref, subject in (self._affected(recount) | self._projected).items():
            self._show(ref, self._rows_of(subject) if subject else {})
        for home in (ref.removeprefix("tally/") for ref in recount if ref.startswith("tally/")):
            body = subjects.tally(home).model_dump_json()
            slots = (Slot(audience, "tally", home) for audience in site_audiences(home))
            self._show(f"tally/{home}", dict.fromkeys(slots, body))
        for ref, wanted in extra.items():
            self._show(ref, wanted)
        rows = audible(self._rows, self._incident)
        return News(self._reader.incident, self._seq - 1, self._seq, rows)

    @cached_property
    def _incident(self) -> Incident:
        return self._reader.subjects.this_incident()

    @cached_property
    def _setting(self) -> Setting:
        return setting_of(self._reader, self._beds)

    def _beds(self, site: str) -> Beds | None:
        found = self._projected.get(f"{Beds.noun}/{site}")
        return found if isinstance(found, Beds) else self._beds_shown(site)

    def _beds_shown(self, site: str) -> Beds | None:
        body = self._reader.feed.body(f"{Beds.noun}/{site}", PLANNERS)
        return Beds.model_validate_json(body) if body else None

    def _affected(self, recount: set[str]) -> dict[str, Subject | None]:
        """Subjects that have not changed, though what their alerts rest on has: a sender whose
        count has moved, and a vehicle whose riders have gained or lost a bed."""
        subjects = self._reader.subjects
        sites = {ref.partition("/")[2] for ref in recount}
        senders = (
            site for site in sites if (it := self._setting.facility(site)) and it.role == "sending"
        )
        refs = {f"{Facility.noun}/{site}" for site in senders}
        for beds in (each for each in self._projected.values() if isinstance(each, Beds)):
            shown = self._beds_shown(beds.key)
            now, before = _lacking(beds), _lacking(shown)
            # A new count may also bring back an alert that was resolved.
            recounted = f"{Figures.noun}/{beds.key}:beds" in self._projected
            tags = {tag for _, tag in (now | before if recounted else now ^ before)}
            carriers = (patient.carrier for patient in map(subjects.patient, tags) if patient)
            refs |= {f"{Vehicle.noun}/{callsign}" for callsign in carriers if callsign}
        return {ref: subjects.at(ref) for ref in sorted(refs - self._projected.keys())}

    def _rows_of(self, subject: Subject) -> dict[Slot, str]:
        body = subject.model_dump_json()
        rows = {Slot(audience, subject.noun, subject.key): body for audience in audiences(subject)}
        if isinstance(subject, Vehicle) and (
            area := self._reader.subjects.find(Area, subject.area or "")
        ):
            # No other area is any business of a crew's.
            rows[Slot(audience_of("crew", subject.key), area.noun, area.key)] = (
                area.model_dump_json()
            )
        alerts = alerts_of(subject, self._setting)
        alerts = [alert for alert in alerts if alert.until is None or alert.until > self._now]
        if isinstance(subject, Facility):
            alerts += sharing.alerts(self._reader, subject)
        open_alerts = [alert for alert in alerts if alert.since <= self._now]
        if not self._incident.closed_at:
            notify(self._reader, subject, open_alerts, self._setting, self._reach, self._now)
        for alert in open_alerts:
            slots = (Slot(audience, "alert", alert.key) for audience in alert_audiences(alert))
            rows |= dict.fromkeys(slots, alert.model_dump_json())
        coming = [alert.since for alert in alerts if alert.since > self._now]
        coming += [alert.until for alert in open_alerts if alert.until]
        if any(alert.kind == "not_enrolled" for alert in open_alerts):
            coming.append(self._now + LOOK_AGAIN)  # joining leaves no entry in the journal
        if isinstance(subject, Survey) and subject.round and subject.round.next:
            coming.append(subject.round.next)
        self._reader.subjects.set_due(subject.ref, min(coming, default=None))
        return self._claims.screened(subject, rows)

    def _show(self, ref: str, wanted: dict[Slot, str]) -> None:
        feed = self._reader.feed
        shown = feed.shown(ref)
        changes = {s: wanted.get(s) for s in [*shown, *wanted] if shown.get(s) != wanted.get(s)}
        for slot, body in changes.items():
            self._rows[slot.audience].append(row_json(slot.kind, slot.key, body))
        noun, _, site = ref.partition("/")
        if noun in (Beds.noun, Facility.noun) and any(slot.kind == noun for slot in changes):
            sharing.pass_on(self._reader, site, itself=noun == Facility.noun)
        feed.add(ref, {s: body for s, body in changes.items() if s not in shown}, self._seq)
        feed.replace(ref, {s: body for s, body in changes.items() if s in shown}, self._seq)


def _lacking(beds: Beds | None) -> set[tuple[str, str]]:
    """Each patient on the way for whom a facility lacks something, and what."""
    fields = ("without_bed", "declined", "without_ventilator", "warned") if beds else ()
    return {(field, tag) for field in fields for tag in getattr(beds, field)}
