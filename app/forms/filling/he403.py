"""HE 403, the transportation supervisor's summary: a row for each journey, in order of leaving."""

from collections.abc import Iterator
from datetime import datetime

from app.domain.state import Ending, Patient, Ride
from app.forms.document import Cell, Filled, Table
from app.forms.dossier import Dossier
from app.forms.filling.heading import form, heading, origins, signed
from app.forms.journeys import left_at, reached, rides_of
from app.forms.wording import full_name, mode_of

_COLUMNS = [
    *("Patient Ready", "Patient Status", "Injury Type", "Mode of Transport", "From"),
    *("Destination", "Transport Company", "Vehicle", "Patient Name", "Tag", "Off Scene", "ETA"),
    "Facility Advised",
]
_ON_PAPER = [
    {"Patient Name": "Patient name", "Tag": "Tag"},
    {"Injury Type": "Injury type", "Patient Status": "Status"},
    {"Patient Ready": "Ready"},
    {"Vehicle": "Vehicle", "Mode of Transport": "Mode"},
    {"Transport Company": "Company"},
    {"Destination": "Destination"},
    {"Off Scene": "Off scene", "ETA": "ETA"},
    {"Facility Advised": "Facility advised"},
]
_ENDINGS: dict[Ending, str] = {
    "transferred": "changed vehicle",
    "returned": "came back",
    "broken_off": "did not arrive",
}


def fill(dossier: Dossier) -> Filled:
    found = [journey for patient in dossier.patients for journey in _journeys(dossier, patient)]
    found.sort(
        key=lambda it: (not left_at(it[1]), left_at(it[1]) or dossier.now, it[1].vehicle or "")
    )
    table = Table(
        "Journeys",
        _COLUMNS,
        [_row(dossier, *journey) for journey in found],
        note="Those who are ready and have not left come last.",
        blank_rows=3,
        stacks=[*_ON_PAPER, *origins(dossier, "From", (ride.origin for _, ride, _ in found))],
    )
    signature = signed(dossier, "Prepared by", "Transportation supervisor")
    return form(dossier, [heading(dossier), table, signature], landscape=True)


def _journeys(dossier: Dossier, patient: Patient) -> Iterator[tuple[Patient, Ride, bool]]:
    """Each with whether the receiver was given a report in the course of it."""
    rides = rides_of(patient)
    if patient.status == "loading":
        rides = [*rides, Ride(origin=patient.site, destination=patient.details.destination)]
    contacted = patient.details.contacted_at
    for number, ride in enumerate(rides):
        after = rides[number - 1].confirmed_at if number else None
        before = ride.confirmed_at if number < len(rides) - 1 else None
        if dossier.site in (None, ride.origin or patient.home):
            for stretch in _by_stop(ride):
                yield patient, stretch, _between(after, contacted, before)


def _by_stop(ride: Ride) -> Iterator[Ride]:
    """A row for each door at which the patient was not handed over, and one for the rest."""
    turned_away = ride.refused_at(ride.destination) and not ride.confirmed_at
    for stop in ride.stops:
        if stop.site != ride.destination or turned_away:
            yield ride.model_copy(update={"destination": stop.site, "stops": [stop], "eta": None})
            ride = ride.model_copy(
                update={"origin": stop.site, "departed_at": stop.left_at or stop.at}
            )
    if not ride.stops or (ride.destination and not turned_away):
        yield ride.model_copy(update={"stops": []})


def _between(after: datetime | None, moment: datetime | None, before: datetime | None) -> bool:
    return bool(moment and (not after or after < moment) and (not before or moment <= before))


def _origin(dossier: Dossier, patient: Patient, ride: Ride) -> str:
    """Someone taken over from another vehicle was not picked up where their journey began."""
    place = dossier.place(ride.origin)
    for before in patient.past:
        if (before.ended, before.ended_at) == ("transferred", ride.loaded_at):
            handed = before.origin == ride.origin and before.vehicle != ride.vehicle
            return f"{place} (taken over from {before.vehicle})".strip() if handed else place
    return place


def _destination(dossier: Dossier, ride: Ride) -> str:
    place = dossier.place(ride.destination)
    if ride.stops:  # `_by_stop` has left it only the one that this row is about
        return f"{place} ({'refused' if ride.stops[0].refused else 'driven on'})"
    if ride.ended:
        return f"{place} ({_ENDINGS[ride.ended]})".strip()
    return f"{place} (planned)" if place and not (ride.vehicle or ride.confirmed_at) else place


def _caveat(dossier: Dossier, patient: Patient, ride: Ride) -> str:
    if patient.status == "unaccounted":
        return " (unaccounted for)"
    if hold_up := dossier.hold_up(patient):
        return f" ({hold_up}{', in doubt' if dossier.in_doubt(patient) else ''})"
    if dossier.in_doubt(patient):
        return " (in doubt)"
    died, handed_over = patient.died_at, ride.confirmed_at
    on_the_way = died and ride.loaded_at and ride.loaded_at <= died < (handed_over or dossier.now)
    return " (died before handover)" if on_the_way else ""


def _row(dossier: Dossier, patient: Patient, ride: Ride, advised: bool) -> list[Cell]:
    vehicle = dossier.described(ride.vehicle)
    latest = bool(patient.legs) and ride.loaded_at == patient.legs[-1].loaded_at
    caveat = _caveat(dossier, patient, ride) if latest else ""
    sent = (ride.papers.handover if ride.papers else patient.handover).get("sent")
    return [
        dossier.time(reached("loading", dossier.spells(patient.ref), ride)),
        (patient.details.triage or "").capitalize(),
        sent.values.get("diagnosis", "") if sent else "",
        mode_of(ride, vehicle.kind),
        _origin(dossier, patient, ride),
        f"{_destination(dossier, ride)}{caveat}".strip(),
        vehicle.company or "",
        vehicle.label or ride.vehicle or "",
        full_name(patient),
        patient.key,
        dossier.time(left_at(ride)),
        dossier.time(ride.eta),
        "Yes" if advised else "",
    ]
