"""What needs a person. Alerts are worked out from the state and the time, never stored, so one
goes away by itself when a later report explains it. Their words carry tags, never names."""

from collections import Counter
from datetime import datetime, timedelta
from hashlib import sha256

from app.domain.alerts.alert import Alert, Inside, Setting, Trouble
from app.domain.alerts.field import field_alerts
from app.domain.alerts.region import region_alerts
from app.domain.state import Subject

__all__ = ["Alert", "Inside", "Setting", "Trouble", "alerts_of"]

# Resolving one of these does not bring the patients in, so it comes back while they are still out.
_STILL_OUT = (
    *("not_departed", "overdue", "broken_down", "unconfirmed", "not_handed_over"),
    *("missing", "refused", "tag_reused"),
)
COMES_BACK = timedelta(minutes=30)


def alerts_of(subject: Subject, setting: Setting) -> list[Alert]:
    """Every alert that is open or, if nothing else is reported, will open at its `since`."""
    found = [*field_alerts(subject, setting), *region_alerts(subject, setting)]
    seen = Counter[str]()
    for alert in found:
        key = f"{subject.ref}/{alert.kind}/{alert.key}"
        # One report may raise two of a kind, and under one key the second would hide the first.
        alert.key = f"{key}.also{seen[key]}" if seen[key] else key
        seen[key] += 1
        while again := _comes_back(alert, subject.resolved_at.get(alert.key)):
            alert.since, alert.key = again, _next_key(alert.key)
        alert.taken_by = subject.taken.get(alert.key)
    return [alert for alert in found if alert.key not in subject.resolved]


def _comes_back(alert: Alert, resolved_at: datetime | None) -> datetime | None:
    if resolved_at and alert.worsened_at and alert.worsened_at > resolved_at:
        return alert.worsened_at
    return resolved_at + COMES_BACK if resolved_at and alert.kind in _STILL_OUT else None


def _next_key(key: str) -> str:
    """A digest, since a key has a greatest length and may come back any number of times."""
    return f"{key.rpartition('/')[0]}/again-{sha256(key.encode()).hexdigest()[:16]}"
