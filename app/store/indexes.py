"""A patient in the rows that count them, find them and fill a receiver's beds."""

from typing import Any, NamedTuple

from app.domain.census import NO_FACILITY
from app.domain.fields import folded
from app.domain.state import Patient

Row = dict[str, Any]


class Indexed(NamedTuple):
    census: list[Row]
    bands: list[Row]
    journeys: list[Row]
    fate: tuple[bool, str | None]
    """What decides whether a bed held for them is still needed: gone, and where they left for."""


def indexed(patient: Patient | None) -> Indexed:
    if patient is None or patient.merged_into:
        return Indexed([], [], [], (False, None))
    details, numbers = patient.details, sorted(patient.numbers)
    words = (patient.key, details.family_name, details.given_name, *numbers)
    census = {
        "tag": patient.key,
        "home": patient.home or NO_FACILITY,
        "counted": patient.counted,
        "status": patient.status,
        "confirmed": patient.confirmed,
        "tal": details.tal,
        "care": details.care,
        "unit": details.unit,
        "left_at": patient.left_at,
        "search": folded(" ".join(word for word in words if word)),
    }
    ride = patient.ride
    bound_for = (ride.destination or "?") if ride and ride.left else None
    gone = patient.status in ("discharged", "deceased")
    bands = [{"value": number, "tag": patient.key} for number in numbers]
    return Indexed(
        [census], bands, _journeys(patient) if patient.counted else [], (gone, bound_for)
    )


def _journeys(patient: Patient) -> list[Row]:
    """The legs that have filled a receiver's bed, or will."""
    return [
        {
            "tag": patient.key,
            "number": number,
            "destination": ride.destination,
            "category": patient.details.category,
            "origin": ride.origin,
            "began": ride.loaded_at or ride.confirmed_at,
            "departed": ride.left,
            "arrived_at": ride.reported_at or ride.confirmed_at,
            "confirmed_at": ride.confirmed_at and (ride.admitted_at or ride.confirmed_at),
            "moved_on": _has_moved_on(patient, number),
            "in_icu": ride.admit == "icu",
            "admit": ride.admit,
            "placed_at": ride.placed_at,
            "ventilated": patient.details.tal == "1v",
        }
        for number, ride in enumerate(patient.legs)
        if ride.destination and (ride.loaded_at or ride.confirmed_at) and not ride.ended
        if not (ride is patient.ride and patient.returning)
    ]


def _has_moved_on(patient: Patient, number: int) -> bool:
    """A bed stays taken until the patient has plainly left it."""
    site, later = patient.legs[number].destination, patient.legs[number + 1 :]
    if any(doubt.before == site for doubt in patient.unresolved("two_places")):
        return False
    elsewhere = not later and patient.site != site and patient.ride is None
    disputed = patient.unresolved("two_places", "disputed")
    gone = patient.status in ("discharged", "deceased") and not disputed
    return gone or elsewhere or any(leg.left for leg in later)
