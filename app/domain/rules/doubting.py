"""Raising a doubt on a patient or a vehicle, so that each surprise makes one alert."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from app.domain.entry import Said
from app.domain.state import (
    Doubt,
    DoubtKind,
    Patient,
    Subject,
    Vehicle,
)


def doubt(
    subject: Subject,
    kind: DoubtKind,
    said: Said[Any],
    before: str | None = None,
    after: str | None = None,
) -> None:
    alike = sum(_is_from(each, said) for each in subject.doubted(kind))
    cause = f"{said.command.id}:{alike + 1}" if alike else said.command.id  # it keys the alert
    subject.doubts.append(Doubt(kind=kind, cause=cause, at=said.at, before=before, after=after))


def _is_from(raised: Doubt, said: Said[Any]) -> bool:
    return said.command.id in (raised.cause, raised.cause.rpartition(":")[0])


def doubt_riders(
    vehicle: Vehicle,
    kind: DoubtKind,
    said: Said[Any],
    tags: Iterable[str],
    *,
    before: str | None = None,
    after: str | None = None,
    at: datetime | None = None,
) -> None:
    """One doubt on the vehicle for all these patients, so that a bus raises one alert."""
    alike = [
        each for each in vehicle.unresolved(kind) if (each.before, each.after) == (before, after)
    ]
    if not (listed := [tag for tag in tags if not any(tag in each.tags for each in alike)]):
        return
    for same in vehicle.doubted(kind):
        if _is_from(same, said) and (same.before, same.after) == (before, after):
            same.tags += listed
            return
    doubt(vehicle, kind, said, before, after)
    vehicle.doubts[-1].tags, vehicle.doubts[-1].at = listed, at or said.at


def doubt_door(
    patient: Patient, said: Said[Any], *, maybe: str | None, recorded: str | None
) -> None:
    """The crew's word leaves it open at which of two facilities they got off."""
    asked = any((it.before, it.after) == (maybe, recorded) for it in patient.doubted("which_door"))
    if not (asked or patient.unresolved("which_door")):
        doubt(patient, "which_door", said, maybe, recorded)


def doubt_empty(vehicle: Vehicle, site: str | None, said: Said[Any]) -> None:
    """It is said to have arrived, and the record has it bringing nobody."""
    earlier = next((each.after for each in vehicle.doubted("nobody_aboard")), None)
    vehicle.explain("nobody_aboard")
    doubt(vehicle, "nobody_aboard", said, after=site or earlier)
    vehicle.doubts[-1].tags = list(vehicle.delivered)  # it may have taken one of them on


def outlive(patient: Patient, settled: Doubt) -> None:
    """Where the patient is now is no longer in doubt. If the dispute cut a leg short, or took them
    from a receiver in no vehicle, how they got there still is."""
    cut_short = any(leg.ended_at == settled.at for leg in patient.past)
    taken_in = any(leg.confirmed_at and leg.destination == settled.before for leg in patient.past)
    fetched = any(leg.vehicle and leg.origin == settled.before for leg in patient.legs)
    if (cut_short or (taken_in and not fetched)) and settled in patient.unresolved(settled.kind):
        settled.kind = "broken_history"
    else:
        patient.doubts.remove(settled)
