"""Patients' journeys and vehicles' trips. Every form takes its times from here, so they agree."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from app.domain.rules.timing import SAME_MOMENT
from app.domain.state import Patient, Ride
from app.domain.vocabulary import CHECKED_IN, Care, Category, Need, PatientStatus, Tal
from app.forms.archive import Spell

_AWAY = ("en_route", "arrived", "free")


class Counted(NamedTuple):
    """A patient, with nothing about who they are."""

    tag: str
    home: str | None
    status: PatientStatus
    confirmed: bool
    category: Category | None
    tal: Tal | None
    infant: bool
    rides: list[Ride]
    """The legs that reached a receiver, or may yet."""
    care: Care | None = None
    needs: Sequence[Need] = ()


def counted(patient: Patient, now: datetime) -> Counted:
    details, born = patient.details, patient.details.birth_date
    return Counted(
        tag=patient.key,
        home=patient.home,
        status=patient.status,
        confirmed=patient.confirmed,
        category=details.category,
        tal=details.tal,
        care=details.care,
        needs=details.needs,
        infant=born is not None and (now.date() - born).days < 365,
        rides=[
            ride.model_copy(update={"papers": None}) if ride.papers else ride
            for ride in patient.legs
            if not ride.ended
        ],
    )


def rides_of(patient: Patient) -> list[Ride]:
    return patient.legs


def last_leg(patient: Patient) -> Ride:
    """The leg that a form shows. For someone missing it is the one they were last known on."""
    lost = (
        patient.status == "unaccounted" and patient.past and patient.past[-1].ended == "broken_off"
    )
    return patient.ride or (patient.past[-1] if lost else Ride())


def set_out_at(patient: Patient) -> datetime | None:
    """When the journey that the last leg belongs to began: a rescue does not begin another."""
    first = last_leg(patient)
    for leg in reversed(patient.past if patient.ride else []):
        if leg.ended != "transferred":
            break
        first = leg
    return left_at(first)


def arrived_at(ride: Ride) -> datetime | None:
    return ride.reported_at or ride.confirmed_at


def left_at(ride: Ride) -> datetime | None:
    """A departure nobody reported still happened, if the patient has arrived."""
    return ride.departed_at or (ride.loaded_at if arrived_at(ride) else None)


def reached(status: PatientStatus, spells: Sequence[Spell], ride: Ride | None) -> datetime | None:
    """When a patient came to holding or loading on the way to this ride, or to the next."""
    began = ride and (ride.loaded_at or ride.confirmed_at)
    found = None
    for spell in spells:
        if began and spell.start >= began and spell.status in ("aboard", "arrived"):
            break
        if spell.status == status:
            found = spell.start
        elif spell.status in ("unit", "arrived", "discharged", "sheltering"):
            found = None
    return found


class Trip(NamedTuple):
    left: datetime
    back: datetime | None
    """When it was next at staging or a bay, unless it was stood down in between."""


def trips(spells: Sequence[Spell]) -> Iterator[Trip]:
    for number, (bay, away) in enumerate(pairwise(spells), 1):
        if bay.status == "loading" and away.status in ("en_route", "arrived"):
            stop = next((it for it in spells[number:] if it.status not in _AWAY), None)
            if not (stop and _never_left(away, stop)):
                yield Trip(away.start, stop.start if stop and stop.status in CHECKED_IN else None)


def _never_left(away: Spell, stop: Spell) -> bool:
    """As in the rules, a vehicle that is at the bay again within moments was never gone."""
    straight_back = (away.status, stop.status) == ("en_route", "loading") and away.end == stop.start
    return straight_back and stop.start - away.start < SAME_MOMENT


def minutes(start: datetime | None, end: datetime | None) -> float | None:
    """Unknown if either end is, or if the reports have them the wrong way round."""
    return (end - start).total_seconds() / 60 if start and end and start <= end else None
