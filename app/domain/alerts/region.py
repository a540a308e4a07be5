"""What a coordinator must not forget."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from app.domain.alerts.alert import Alert, AlertKind, Setting
from app.domain.state import Beds, LogEntry, Progress, Request, Shelter, Subject, Survey, Transfer
from app.domain.templates import FORMS

FOLLOW_UP = timedelta(hours=4)
WELLNESS_EVERY = timedelta(hours=4)
HELD_TOO_LONG = {True: timedelta(minutes=15), False: timedelta(hours=1)}


def _alert(
    kind: AlertKind,
    since: datetime,
    text: str,
    advice: str,
    *,
    urgent: bool = False,
    site: str | None = None,
) -> Alert:
    said = {"kind": kind, "text": text, "advice": advice, "owner": "coordinator", "site": site}
    return Alert.model_validate(
        {"key": str(round(since.timestamp())), "urgent": urgent, "since": since, **said}
    )


def region_alerts(subject: Subject, setting: Setting) -> Iterator[Alert]:
    match subject:
        case Survey(round=this, ended=False) if this and this.silent:
            names = ", ".join(map(setting.name, this.silent[:3]))
            more = f" and {len(this.silent) - 3} more" if len(this.silent) > 3 else ""
            text = f"{FORMS[subject.form].title}: no answer from {names}{more}."
            yield _alert("silent", this.due, text, "Phone them, and enter their figures yourself.")
        case Transfer(progress=progress) if progress:
            yield from _transfer(subject, progress, setting)
        case Request(ended=None):
            what, holder = FORMS[subject.form].title.lower(), setting.name(subject.chain[-1])
            text = f"Request {subject.key}, for {what}, is still with {holder}."
            due = subject.since + HELD_TOO_LONG[subject.urgent]
            advice = "Fill it, pass it on or hand it back."
            yield _alert("held", due, text, advice, urgent=subject.urgent, site=subject.site)
        case Beds():
            yield from _beds(subject, setting)
        case Shelter():
            yield from _shelter(subject, setting)
        case LogEntry(details=details) if details.flagged and not details.done:
            about = f" about {setting.name(subject.site)}" if subject.site else ""
            text = f"A flagged call{about} is open."
            yield _alert("flagged", subject.since, text, subject.text, urgent=True)


def _beds(beds: Beds, setting: Setting) -> Iterator[Alert]:
    name = setting.name(beds.key)
    for category, line in beds.lines.items():
        if line.short and line.reported_at and line.reserved:
            text = f"{name} is {line.short} short of {category} beds."
            advice = "Its latest count no longer covers what is promised. Move a transfer."
            alert = _alert("overbooked", line.reported_at, text, advice, urgent=True, site=beds.key)
            alert.key += f":{category}"
            yield alert
        if line.leapt_from is not None and line.reported_at:
            text = (
                f"{name} has gone from {line.leapt_from} free {category} beds to {line.reported}."
            )
            advice = "It may be a slip. Sending the count again, or the right one, clears this."
            alert = _alert("wild_count", line.reported_at, text, advice, site=beds.key)
            alert.key, alert.owner = f"{alert.key}:{category}", "receiver"
            alert.urgent = bool(line.inbound or line.reserved)
            yield alert
        if line.unfallen and line.reported_at:
            text = f"{name}'s count of {category} beds has not fallen for a patient just admitted."
            advice = "It may have been counted before. Sending the count again clears this."
            alert = _alert("wild_count", line.reported_at, text, advice, site=beds.key)
            alert.key, alert.owner = f"{alert.key}:{category}:unfallen", "receiver"
            alert.urgent = bool(line.inbound or line.reserved)
            yield alert
    for tag, since in beds.unventilated.items():
        text = f"{name} has {tag}, and has reported no free ventilator for them."
        advice = "Ring them. Resolve this once the patient has one."
        alert = _alert("no_bed", since, text, advice, urgent=True, site=beds.key)
        alert.key, alert.owner, alert.tags = f"{tag}:vent", "command", [tag]
        alert.receivers = [beds.key]
        yield alert
    last_count = max(filter(None, (it.reported_at for it in beds.lines.values())), default=None)
    if last_count:
        for tag in beds.unplaced:
            text = f"{name} has {tag}, and has reported no bed of the kind they need."
            advice = "Ring them. Reporting the patient in their bed, or a new count, clears this."
            alert = _alert("no_bed", last_count, text, advice, urgent=True, site=beds.key)
            alert.key, alert.owner, alert.tags = tag, "command", [tag]
            alert.receivers = [beds.key]
            yield alert
        for tag in beds.unlocated:
            text = f"{name} has {tag}, and may still count their intensive care bed as free."
            advice = "Say where they are: in the ICU, on the floor, or in the ER to hold the bed."
            alert = _alert("unlocated", last_count, text, advice, site=beds.key)
            alert.key, alert.owner, alert.tags = tag, "receiver", [tag]
            yield alert
    if counted := [it.reported_at for it in beds.lines.values() if it.unsure and it.reported_at]:
        text = f"{name} counted its beds as patients arrived, and may have more free than is shown."
        alert = _alert("recount", max(counted), text, "A new count clears this.", site=beds.key)
        alert.owner = "receiver"
        yield alert


def _transfer(transfer: Transfer, progress: Progress, setting: Setting) -> Iterator[Alert]:
    title, site = f"Transfer {transfer.key} to {setting.name(transfer.to)}", transfer.site
    if transfer.called_off and transfer.ended_at and progress.aboard:
        text = f"{title} was {transfer.ended}, with {progress.aboard} already aboard."
        advice = "Find other beds, and divert the vehicle or have the patients taken off."
        yield _alert("called_off", transfer.ended_at, text, advice, urgent=True, site=site)
    if transfer.ended or progress.stage in ("saved", "complete"):
        return
    if (receiver := setting.facility(transfer.to)) and not receiver.open and progress.waiting:
        text, advice = f"{title} still stands, though it has closed.", "Cancel it, and find beds."
        since = setting.closed_at(transfer.to) or transfer.remarks[0].at
        yield _alert("cannot_receive", since, text, advice, urgent=True, site=site)
    if progress.strayed:
        text = f"{title} holds beds for {', '.join(progress.strayed)}, no longer going there."
        advice = "Name other patients, cancel it, or mark it complete with how many arrived."
        alert = _alert("strayed", transfer.remarks[0].at, text, advice, site=site)
        alert.key += f":{'-'.join(progress.strayed)}"
        yield alert
    advice = "Phone both ends, and note on the transfer what they say."
    due = progress.last_news + FOLLOW_UP
    yield _alert("follow_up", due, f"{title}: no news for four hours.", advice, site=site)


def _shelter(shelter: Shelter, setting: Setting) -> Iterator[Alert]:
    name = setting.name(shelter.key)
    if not shelter.well:
        last = shelter.checks[-1]
        text = f"{name} is sheltering, and in trouble."
        yield _alert("unwell", last.at, text, last.text, urgent=True, site=shelter.key)
    if shelter.approvals and shelter.assessment and not shelter.assessment.eligible:
        approved = max(remark.at for remark in shelter.approvals.values())
        text = f"{name} has an approval to shelter, and no longer qualifies."
        advice = " ".join(test.text for test in shelter.assessment.tests if not test.passed)
        yield _alert("ineligible", approved, text, advice, urgent=True, site=shelter.key)
    if len(shelter.approvals) == 2 and not setting.limits.all_clear:
        heard = max(remark.at for remark in (*shelter.approvals.values(), *shelter.checks))
        text = f"{name} is sheltering, and has had no wellness check for four hours."
        yield _alert("wellness", heard + WELLNESS_EVERY, text, "Phone them.", site=shelter.key)
