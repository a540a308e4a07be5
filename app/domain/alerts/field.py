"""What needs a person in the field, gathered from each kind of subject."""

from collections.abc import Iterator

from app.domain.alerts.alert import Alert, Setting, latest
from app.domain.alerts.doubts import doubt_alert
from app.domain.alerts.trips import trip_alerts
from app.domain.alerts.waiting import waiting_alerts
from app.domain.beds import needs_intensive_care
from app.domain.state import Help, Patient, Subject, Undelivered, Vehicle
from app.domain.tidings import DIED
from app.domain.vocabulary import CARE_HOMES


def field_alerts(subject: Subject, setting: Setting) -> list[Alert]:
    found = [doubt_alert(subject, doubt, setting) for doubt in subject.doubts]
    found += waiting_alerts(subject, setting)
    if isinstance(subject, Vehicle):
        found += trip_alerts(subject, setting)
    if isinstance(subject, Patient):
        found += _without_intensive_care(subject, setting)
        found += _mourned(subject)
    if isinstance(subject, Help):
        found.append(_help(subject, setting))
    if isinstance(subject, Undelivered):
        found.append(_undelivered(subject, setting))
    return found


def _without_intensive_care(patient: Patient, setting: Setting) -> Iterator[Alert]:
    """Someone who needs it is not placed in a care home or on a ward, whatever is confirmed."""
    category, ventilated = patient.details.category, patient.details.tal == "1v"
    intensive = needs_intensive_care(category, ventilated=ventilated)
    ill = patient.status == "arrived" and (intensive or ventilated)
    if not (ill and patient.site and patient.site != patient.home and patient.since):
        return
    if not (patient.ride and patient.confirmed and (place := setting.facility(patient.site))):
        return
    care_home = place.kind in CARE_HOMES
    if not intensive:
        if not setting.may_lack_ventilators(patient.site):
            return
        text = f"{patient.key} is at {place.name}, which has not said that it can ventilate them."
        advice = "Ring them. If it can, resolve this. If not, move the patient."
    elif care_home:
        text = f"{patient.key} needs intensive care, and is at {place.name}, which has no ICU."
        advice = "Move them to a hospital, or correct their bed type."
    elif patient.ride.admit == "floor":
        text = f"{patient.key} was sent for intensive care, and is on the floor at {place.name}."
        advice = "If that is right, resolve this. If not, report them in the ICU or the ER."
    else:
        return
    yield Alert(
        key=patient.site,
        kind="no_bed",
        urgent=care_home or ventilated,
        text=text,
        advice=advice,
        since=patient.since,
        worsened_at=latest(patient.ride.admitted_at, patient.ride.placed_at),
        owner="command",
        site=patient.home,
        tags=[patient.key],
        receivers=[patient.site],
    )


def _mourned(patient: Patient) -> Iterator[Alert]:
    if patient.family_heard == DIED and not patient.died_at and patient.since:
        yield Alert(
            key=DIED,
            kind="told_dead",
            urgent=True,
            text=f"The family of {patient.key} was told of a death that is no longer on record.",
            advice="Check the patient, ring the family, and record that they were notified.",
            since=patient.since,
            owner="command",
            tags=[patient.key],
        )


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
