"""Each receiver's free beds against the truth."""

from collections.abc import Iterator

from benchmarks.nights.judge import signs
from benchmarks.nights.judge.gap import Gap
from benchmarks.nights.judge.words import delivered, words_about
from benchmarks.nights.reports import Json, Report
from benchmarks.nights.world import BUILDING, Facility, Patient

_OPENING = Report("beds", dated=0, delivered=0)
"""The count that the incident opened with."""


def judge(
    facility: Facility,
    lines: Json,
    patients: list[Patient],
    rows: dict[str, Json],
    astray: set[str],
    reports: list[Report],
) -> Iterator[Gap]:
    """`astray` has those whose rows are wrong. Each is judged itself, and accounts for one bed."""
    code = facility.code
    counts = [it for it in reports if it.kind == "beds" and it.site == code]
    count = [_OPENING, *delivered(counts)][-1]
    closed = any(it.kind == "closed" and it.site == code for it in delivered(reports))
    for bed, empty in facility.free.items():
        theirs = [it for it in patients if facility.bed_for(it) == bed]
        # Someone whose kind of bed is not to be had here may be counted against another.
        misfits = [it for it in patients if facility.bed_for(it) not in facility.free]
        coming = [it for it in theirs if _coming(it, facility)]
        spoken_for = len(coming) + (facility.outsiders if bed == "medsurg" else 0)
        truth = 0 if closed else empty - spoken_for
        shown = (lines.get(bed) or {}).get("available")
        if shown is None or max(shown, 0) == max(truth, 0):
            continue
        involved = [it for it in theirs + misfits if _involved(it, facility, rows.get(it.tag))]
        if shown > truth:
            fair = 0 if closed else sum(it.tag in astray for it in involved)
            slips = _unreported_uses(facility, bed, count, counts, reports)
        else:
            vacated = sum(
                it.bed == bed and it.by > 0 and it.minute > count.happened
                for it in facility.changes
            )
            # Another incident's listing of this facility is a count too, and is used if lower.
            listings = [it for it in reports if it.kind == "listed" and it.site == code]
            held = [
                it
                for it in involved
                if it not in coming
                and any(_held(it, facility, each, reports) for each in (count, *listings))
            ]
            fair = vacated + len({*held, *(it for it in involved if it.tag in astray)})
            fair += sum(it.stop == code for it in misfits)
            # As with our own, another incident's patient keeps a bed until they are confirmed.
            fair += sum(
                it.happened < count.happened and not _before(it, count)
                for it in reports
                if it.kind == "outsider" and it.site == code and bed == "medsurg"
            )
            slips = _false_arrivals(code, theirs + misfits, count, reports)
        if (over := abs(shown - truth) - fair) > 0:
            yield Gap(
                f"beds too {'high' if shown > truth else 'low'}",
                f"{code} {bed} beds",
                f"are {truth} free ({empty} empty, {spoken_for} spoken for), and shown as {shown}",
                (
                    f"{code} beds",
                    *(it.tag for it in involved if _could_account(it, facility, count, reports)),
                    *(it.tag for it in involved if shown < truth and _awaited(rows, it, code)),
                ),
                unseen=slips[0] if len(slips) >= over else None,
                cast=tuple(it.tag for it in involved),
            )


def _before(report: Report, count: Report) -> bool:
    return report.delivered is not None and (report.dated or 0) < (count.dated or 0)


def _coming(patient: Patient, facility: Facility) -> bool:
    if patient.stop == facility.code and patient.state in ("aboard", "door"):
        return True
    not_yet_left = patient.state in (*BUILDING, "aboard") and len(patient.headings) < 2
    return patient in facility.promised and not_yet_left


def _involved(patient: Patient, facility: Facility, row: Json | None) -> bool:
    """They have been bound here, in truth or on the record."""
    legs = filter(None, [row["ride"], *row["past"]] if row else [])
    places = {patient.meant, *(stop for _, stop in patient.headings)}
    places |= {leg["destination"] for leg in legs}
    return facility.code in places or patient in facility.promised


def _could_account(
    patient: Patient, facility: Facility, count: Report, reports: list[Report]
) -> bool:
    """Someone admitted before the count was made is in it, so an alert on them excuses nothing,
    unless a report since then has them arriving again."""
    moves = [it for it in facility.changes if it.tag == patient.tag]
    words = words_about({patient.tag}, reports)
    again = any(it.site == facility.code and not _before(it.report, count) for it in words)
    return not moves or moves[-1].by > 0 or moves[-1].minute > count.happened or again


def _awaited(rows: dict[str, Json], patient: Patient, code: str) -> bool:
    """The record is keeping a bed here for them, so an alert on them is about that bed too."""
    ride = (rows.get(patient.tag) or {}).get("ride")
    return bool(ride) and ride["destination"] == code and not ride["confirmed_at"]


def _held(patient: Patient, facility: Facility, count: Report, reports: list[Report]) -> bool:
    """A bed is rightly kept for someone who may yet need it, or whose arrival was not yet
    confirmed when the count left their bed out."""
    code = facility.code
    not_yet_off = patient.state == "aboard" and patient.stop is None
    if not_yet_off or patient.state in ("refused", "unaccounted"):
        return True
    if any(site == code for _, site in patient.handovers):
        words = words_about(tags := {patient.tag}, reports)
        admitted = max(it.minute for it in facility.changes if it.tag == patient.tag and it.by < 0)
        told = (it.report for it in words if it.site == code and it.report.true)
        times = [it.dated or 0 for it in told if it.happened > admitted and it.concerns(tags)]
        return admitted < count.happened and not (times and max(times) < (count.dated or 0))
    return patient in facility.promised


def _unreported_uses(
    facility: Facility, bed: str, count: Report, counts: list[Report], reports: list[Report]
) -> list[Report]:
    """A slip for each bed taken since the count that no delivered report could reveal."""
    slips: list[Report | None] = []
    for change in facility.changes:
        if change.bed != bed or change.by > 0 or change.minute < count.happened:
            continue
        if change.minute < (count.dated or 0):
            slips.append(count)  # it was held up, and passes for a later count than it is
        elif change.tag is None:
            slips.append(next((it for it in counts if it.happened > change.minute), None))
        else:
            theirs = [
                it for it in reports if it.concerns({change.tag}) and it.site == facility.code
            ]
            arrival = [it for it in theirs if it.kind in ("arrive", "confirm", "receive")]
            arrival = [it for it in arrival if it.happened > count.happened]
            # If they were confirmed before the count, in the ordinary way, they seem to be in it.
            words = words_about({change.tag}, [it for it in reports if _before(it, count)])
            if words and words[-1].site == facility.code and words[-1].expected:
                slips.append(next((it.report for it in words if not it.report.true), None))
            elif arrival and not delivered(arrival):
                slips.append(arrival[-1])
    return [slip for slip in slips if slip]


def _false_arrivals(
    code: str, patients: list[Patient], count: Report, reports: list[Report]
) -> list[Report]:
    """A slip for each patient whom reports since the count place here, and who never came."""
    slips = []
    for patient in patients:
        words = words_about({patient.tag}, reports)
        said = any(it.site == code and (it.report.dated or 0) > (count.dated or 0) for it in words)
        if said and all(site != code for _, site in patient.handovers):
            slips.append(signs.slip_about({patient.tag}, reports))
    return [slip for slip in slips if slip]
