"""What needs a person. Alerts are worked out from the state and the time, never stored, so one
goes away by itself when a later report explains it. Their words carry tags, never names."""

from app.domain.alerts.alert import Alert, Inside, Setting
from app.domain.alerts.field import field_alerts
from app.domain.alerts.region import region_alerts
from app.domain.state import Subject

__all__ = ["Alert", "Inside", "Setting", "alerts_of"]


def alerts_of(subject: Subject, setting: Setting) -> list[Alert]:
    """Every alert that is open or, if nothing else is reported, will open at its `since`."""
    found = [*field_alerts(subject, setting), *region_alerts(subject, setting)]
    for alert in found:
        alert.key = f"{subject.ref}/{alert.kind}/{alert.key}"
        alert.taken_by = subject.taken.get(alert.key)
    return [alert for alert in found if alert.key not in subject.resolved]
