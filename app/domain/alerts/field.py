"""What needs a person in the field, gathered from each kind of subject."""

from app.domain.alerts.alert import Alert, Setting
from app.domain.alerts.doubts import doubt_alert
from app.domain.alerts.trips import trip_alerts
from app.domain.alerts.waiting import waiting_alerts
from app.domain.state import Help, Subject, Undelivered, Vehicle


def field_alerts(subject: Subject, setting: Setting) -> list[Alert]:
    found = [doubt_alert(subject, doubt, setting) for doubt in subject.doubts]
    found += waiting_alerts(subject, setting)
    if isinstance(subject, Vehicle):
        found += trip_alerts(subject, setting)
    if isinstance(subject, Help):
        found.append(_help(subject, setting))
    if isinstance(subject, Undelivered):
        found.append(_undelivered(subject, setting))
    return found


def _help(asked: Help, setting: Setting) -> Alert:
    by = asked.by
    who = f"{by.name} ({setting.name(by.place)})" if by.place else by.name
    return Alert(
        key=asked.key,
        kind="help",
        urgent=True,
        text=f"{who} needs: {asked.words}",
        advice="Answer them, then resolve this.",
        since=asked.since,
        owner="command",
    )


def _undelivered(undelivered: Undelivered, setting: Setting) -> Alert:
    failure = undelivered.failure
    who = setting.name(failure.place) if failure.place else "them"
    return Alert(
        key=undelivered.cause,
        kind="undelivered",
        urgent=True,
        text=f"Call {who} on {failure.address}: a text did not get through.",
        advice=f"It said: {failure.text} {failure.reason}",
        since=undelivered.since,
        owner="staging" if failure.staging else "command",
        site=failure.staging,
    )
