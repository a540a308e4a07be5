"""The timers on everything that waits at a sending facility."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from app.domain.alerts.alert import Alert, AlertKind, Setting, listed
from app.domain.state import Call, Facility, Patient, Subject, Vehicle
from app.domain.vocabulary import KIND_NAMES, STATUS_NAMES, Role


def waiting_alerts(subject: Subject, setting: Setting) -> Iterator[Alert]:
    limits = setting.limits
    match subject:
        case Patient(status="holding" | "loading", merged_into=None, since=datetime() as since):
            at_bay = subject.status == "loading"
            minutes = limits.loading_min if at_bay else limits.holding_min
            text = f"{subject.key} has been {STATUS_NAMES[subject.status]} for over {minutes} min."
            advice = (
                "Check that they are still there. If so, report it again; if not, who took them?"
            )
            owner: Role = "loading" if at_bay else "unit"
            alert = _timer("long_wait", since, minutes, text, advice, owner, subject.site)
            yield alert.model_copy(update={"tags": [subject.key]})
        case Vehicle(status="sent", since=datetime() as since):
            text = f"{subject.key} was sent to {setting.name(subject.area)}, and has not got there."
            advice = "Find the crew, or check it in again and send another."
            minutes = limits.forward_min
            alert = _timer("not_forward", since, minutes, text, advice, "staging", subject.site)
            yield alert.model_copy(update={"vehicles": [subject.key]})
        case Call(status="open"):
            text = f"{setting.name(subject.area)} is still waiting for {KIND_NAMES[subject.kind]}."
            advice = "Send a vehicle, ask command for one, or cancel the call."
            minutes = limits.forward_min
            yield _timer(
                "unanswered", subject.since, minutes, text, advice, "staging", subject.site
            )
        case Facility(details=details) if details.role == "sending":
            yield from _left_inside(subject, setting)


def _left_inside(facility: Facility, setting: Setting) -> Iterator[Alert]:
    code, name, limits = facility.key, facility.details.name, setting.limits
    if limits.mode != "shelter" and not limits.all_clear and (rest := setting.remaining(code)):
        text = f"Nobody has left {name} for {limits.stalled_min} min, and its units are not empty."
        advice = "Have each unit check its list. Someone may have left without a scan."
        alert = _timer("stalled", rest.since, limits.stalled_min, text, advice, "unit", code)
        yield alert.model_copy(update={"tags": rest.tags})
    if (brought := setting.brought_to(code)) and not limits.all_clear:
        text = f"{name} is being emptied, and has {listed(brought.tags)} from elsewhere."
        advice = "They are counted as arrived, but will need moving again."
        alert = _timer("not_evacuated", brought.since, 0, text, advice, "loading", code)
        yield alert.model_copy(update={"tags": brought.tags, "urgent": True})


def _timer(
    kind: AlertKind,
    began: datetime,
    minutes: int,
    text: str,
    advice: str,
    owner: Role,
    site: str | None,
) -> Alert:
    return Alert(
        key=str(round(began.timestamp())),
        kind=kind,
        urgent=False,
        text=text,
        advice=advice,
        since=began + timedelta(minutes=minutes),
        owner=owner if site else "command",
        site=site,
    )
