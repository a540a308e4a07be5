"""The lines of HICS 255 and HE 403 against the truth, for patients whose rows are right."""

from collections.abc import Iterator

from benchmarks.nights.judge import signs
from benchmarks.nights.judge.gap import Gap
from benchmarks.nights.judge.words import delivered
from benchmarks.nights.reports import Report
from benchmarks.nights.world import BUILDING, HOME, Patient

Line = dict[str, str]
_LOCATION = "Accepting Hospital or Location"
_DISPOSITIONS = {
    **dict.fromkeys(BUILDING, ""),
    **dict.fromkeys(("aboard", "door", "refused", "admitted"), "Transfer"),
    "deceased": "Expired",
    "discharged": "Discharged",
    "sheltering": "Sheltering",
    "unaccounted": "Unaccounted for",
}


def hics255(
    patient: Patient, lines: list[Line], codes: dict[str, str], reports: list[Report]
) -> Iterator[Gap]:
    """`codes` gives each facility's code by its name."""

    def gap(column: str, value: object, unseen: Report | None = None) -> Gap:
        text = f"is {patient}, and HICS 255 has {column}: {value}"
        return Gap(f"HICS 255 {column}", patient.tag, text, (patient.tag,), unseen=unseen)

    if len(lines) != 1:
        yield gap("lines", len(lines))
        return
    line, state = lines[0], patient.state
    place, vehicle = _place(line[_LOCATION], codes), line["Vehicle"]
    returning = HOME in (patient.stop, patient.site) and state in ("aboard", "door")
    if line["Disposition"] != _DISPOSITIONS[state] and not (returning and not line["Disposition"]):
        yield gap("Disposition", line["Disposition"])
    if bool(line["Expired"]) != (state == "deceased"):
        yield gap("Expired", line["Expired"])
    reached = {site for _, site in patient.handovers}
    if line["Arrival Confirmed"] == "Yes":
        ended = state in ("deceased", "discharged", "unaccounted") and place in reached
        if not (state in ("admitted", "door") or ended) or place == HOME:
            unseen = _said(patient, vehicle, place, reports) if state not in BUILDING else None
            yield gap("Arrival Confirmed", "Yes", unseen)
    if state == "admitted" or (state == "aboard" and patient.stop and not returning):
        if place != (patient.stop or patient.site):
            yield gap(_LOCATION, line[_LOCATION])
    elif state in BUILDING and place == patient.accepted_by:
        pass  # the column is the accepting hospital, and this one has accepted
    elif place and place not in {stop for _, stop in patient.headings}:
        yield gap(_LOCATION, line[_LOCATION], _said(patient, vehicle, place, reports))
    if vehicle and vehicle != (patient.headings[-1][0] if patient.headings else None):
        untold = not patient.headings or not _loaded(patient, patient.headings[-1][0], reports)
        later = (
            _loaded(patient, vehicle, reports)
            and not untold
            and _said_last(patient, vehicle, reports)
        )
        yield gap(
            "Vehicle", vehicle, _said(patient, vehicle, None, reports) if untold or later else None
        )


def he403(
    patient: Patient, lines: list[Line], codes: dict[str, str], reports: list[Report]
) -> Iterator[Gap]:
    """Each journey listed was begun, and each that ended in a handover is listed."""
    names = (patient.tag,)
    listed = [(it["Vehicle"], _place(it["Destination"], codes)) for it in lines if it["Vehicle"]]
    for vehicle, place in listed:
        if not any(vehicle == by and place in (None, to) for by, to in patient.headings):
            text = f"never rode {vehicle} for {place}, which HE 403 lists"
            unseen = _said(patient, vehicle, place, reports)
            yield Gap(
                "HE 403 false journey", patient.tag, text, names, unseen=unseen, cast=(vehicle,)
            )
    for vehicle, place in patient.handovers:
        if (vehicle, place) not in listed:
            unseen = _untold(patient, vehicle, place, reports)
            text = f"rode {vehicle} to {place}, which HE 403 leaves out"
            yield Gap(
                "HE 403 missing journey", patient.tag, text, names, unseen=unseen, cast=(vehicle,)
            )


def _place(cell: str, codes: dict[str, str]) -> str | None:
    """A place may carry a note in brackets. One that is only planned claims nothing."""
    name, _, note = cell.partition(" (")
    return None if "planned" in note else codes.get(name)


def _loads(patient: Patient, reports: list[Report]) -> list[Report]:
    return [it for it in delivered(reports) if it.kind == "load" and patient.tag in it.tags]


def _loaded(patient: Patient, vehicle: str, reports: list[Report]) -> bool:
    return any(it.vehicle == vehicle for it in _loads(patient, reports))


def _untold(patient: Patient, vehicle: str, place: str, reports: list[Report]) -> Report | None:
    """The slip, if a report on this journey, from its load to its confirmation, went wrong."""
    about = [it for it in reports if it.vehicle == vehicle and it.concerns({patient.tag})]
    tries = [it for it in about if it.kind in ("confirm", "receive") and it.site == place]
    theirs, ends = [it for it in about if it.true], [it for it in tries if it.true]
    if not ends:
        return next(iter(tries), None)
    end = ends[0]
    loads = [it for it in theirs if it.kind == "load" and it.happened < end.happened]
    load = next(it for it in loads if it.happened == loads[-1].happened)
    yes = [it for it in ends if it.words == "Y" and it.happened == end.happened]
    steps = [
        it
        for it in reports
        if it.vehicle == vehicle
        and any(load.happened <= at <= end.happened for at in (it.happened, it.dated or 0))
    ]
    return next((it for it in (load, end, *yes, *steps) if not it.sound), None)


def _said_last(patient: Patient, vehicle: str, reports: list[Report]) -> bool:
    """Whether theirs is the last load that no later report has taken back."""
    standing: list[str | None] = []
    for report in (it for it in delivered(reports) if patient.tag in it.tags):
        if report.kind == "load":
            standing.append(report.vehicle)
        elif report.kind == "unload":
            standing = [each for each in standing if each != report.vehicle]
    return standing[-1:] == [vehicle]


def _said(
    patient: Patient, vehicle: str, place: str | None, reports: list[Report]
) -> Report | None:
    """The slip, if delivered reports gave this vehicle and place, and the load stood."""
    heard = delivered(reports)
    aboard = left = False
    for report in (it for it in heard if it.vehicle == vehicle):
        if report.kind in ("load", "unload") and patient.tag in report.tags:
            aboard = report.kind == "load"
        left |= aboard and report.kind in ("depart", "divert", "eta", "arrive")
    if vehicle and not (aboard or left):
        return None
    if place and not any(
        it.site == place
        and it.kind != "meant"
        and (it.vehicle == vehicle or patient.tag in it.tags)
        for it in heard
    ):
        return None
    return signs.slip_about({patient.tag}, reports, vehicle or None)
