"""A paper log of pre-printed tags, typed in afterwards: who wore each, and what they left in."""

from collections import defaultdict
from datetime import datetime, time, timedelta

from app.domain.details import PatientDetails
from app.domain.errors import Invalid
from app.domain.fields import as_key
from app.domain.state import Patient, Ride, Vehicle
from app.services.importing.census import Roll, is_someone_else, name_in, summary_of
from app.services.importing.plan import Directory, Plan, details_in
from app.services.reading import Reader


def plan(made: Plan, reader: Reader, directory: Directory, site: str | None, now: datetime) -> None:
    if site is None:
        raise Invalid("site: say which sending facility this log is from.", "site")
    roll = Roll(reader)
    trips: dict[tuple[datetime, str, str | None], list[str]] = defaultdict(list)
    recorded = _RecordedTrips(made, reader, directory)
    for row, record in made.records():
        tag, goal = record["tag"], record.pop("destination", None)
        details = details_in(record, PatientDetails)
        patient = reader.subjects.patient(tag)
        if patient and is_someone_else(patient, details):
            made.problem(row, f"Tag {tag} belongs to a patient with another record number.")
            continue
        callsign = as_key(record.get("vehicle", ""))
        ride = patient.ride if patient else None
        news = recorded.compare(row, patient, ride, callsign, goal) if patient and ride else ""
        if patient and patient.registered:
            roll.update(made, row, patient, details, news)
        else:
            made.commands.append(
                {"type": "patient.register", "tag": tag, "site": site, "details": details}
            )
            made.note("new", row, name_in(details), summary_of(details))
        if not (callsign or goal) or (ride and ride.vehicle):
            continue
        if not callsign or "left_at" not in record:
            # With no time, it would land on whatever trip that vehicle is making now.
            made.problem(row, "A trip needs both a vehicle and the time it left.", skipped=False)
            continue
        code = directory.code_of(goal) if goal else None
        if goal and code is None:
            made.problem(
                row, f"No facility here is {goal}, so the trip has no destination.", skipped=False
            )
        trips[_last_time_it_was(record["left_at"], reader, now), callsign, code].append(tag)
    for (left, callsign, code), tags in trips.items():
        made.commands += _trip(left, callsign, code, tags, site)
    made.commands += [
        {"type": "vehicle.divert", "vehicle": callsign, "destination": code, "at": now}
        for callsign, (_, code) in recorded.destinations.items()
    ]


class _RecordedTrips:
    """The record stands. Paper may only give a destination to a trip under way that has none."""

    def __init__(self, made: Plan, reader: Reader, directory: Directory) -> None:
        self.made, self.directory = made, directory
        self.fleet = {vehicle.key: vehicle for vehicle in reader.subjects.every(Vehicle)}
        self.destinations: dict[str, tuple[int, str]] = {}
        """By callsign, the first row to supply a missing destination, and that facility's code."""

    def compare(
        self, row: int, patient: Patient, ride: Ride, callsign: str, goal: str | None
    ) -> str:
        """Reports a disagreement, or returns what the row adds to the trip."""
        code = self.directory.code_of(goal) if goal else None
        for each in (ride, *patient.past):
            same_vehicle = not (callsign and each.vehicle) or callsign == each.vehicle
            if same_vehicle and (not goal or (code or as_key(goal)) == each.destination):
                return ""
        said = f"This row says {_journey(callsign, code or goal)}"
        if code and callsign == ride.vehicle and self._lacks_destination(callsign, patient):
            first, chosen = self.destinations.setdefault(callsign, (row, code))
            if chosen == code:
                return f"{callsign} bound for {code}"
            message = f"{said}, but row {first} says {_journey(callsign, chosen)}. That row stands."
        else:
            known = _journey(ride.vehicle, ride.destination)
            known += "" if ride.destination else " with no destination"
            message = f"{said}, but the record has {patient.key} {known}. The record stands."
            if goal and not code:
                message += f" No facility here is {goal}."
        self.made.problem(row, message, skipped=False)
        if not patient.unresolved("questioned"):
            self.made.commands.append({"type": "patient.question", "tag": patient.key})
        return ""

    def _lacks_destination(self, callsign: str, patient: Patient) -> bool:
        vehicle = self.fleet.get(callsign)
        # Diverting a vehicle that has arrived would put it back on the road.
        return bool(
            vehicle
            and vehicle.status in ("loading", "en_route")
            and vehicle.rider(patient.key)
            and not vehicle.destination
        )


def _journey(vehicle: str | None, destination: str | None) -> str:
    return " ".join(
        filter(None, (vehicle and f"on {vehicle}", destination and f"to {destination}"))
    )


def _last_time_it_was(clock: str, reader: Reader, now: datetime) -> datetime:
    local = now.astimezone(reader.zone)
    today = datetime.combine(local.date(), time.fromisoformat(clock), reader.zone)
    # A watch may be a few minutes fast.
    return today if today <= now + timedelta(minutes=10) else today - timedelta(days=1)


def _trip(
    left: datetime, vehicle: str, destination: str | None, tags: list[str], site: str
) -> list[dict[str, object]]:
    loaded = {
        "type": "patient.load",
        "vehicle": vehicle,
        "site": site,
        "at": left - timedelta(seconds=1),
    }
    departed = {
        "type": "vehicle.depart",
        "vehicle": vehicle,
        "destination": destination,
        "at": left,
    }
    return [*({**loaded, "tag": tag} for tag in tags), dict(departed)]
