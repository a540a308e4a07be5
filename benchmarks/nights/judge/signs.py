"""Whether a slip left a sign. It reads the reports that were delivered, and never the record."""

from dataclasses import dataclass, replace

from benchmarks.nights.reports import Report
from benchmarks.nights.world import BUILDING, DRIVE, HOME

TOO_EARLY = 15
"""A confirmation this many minutes before the vehicle is due is a sign in itself."""
_ENDS = {"died": "deceased", "discharged": "discharged", "file": "discharged"}
_STEERING = ("depart", "divert", "eta", "broken")


@dataclass(frozen=True)
class Word:
    """What one report says of one patient."""

    report: Report
    state: str
    site: str | None = None
    expected: bool = True
    """It is the ordinary next step after the words before it."""


def delivered(reports: list[Report]) -> list[Report]:
    return sorted((it for it in reports if it.delivered is not None), key=lambda it: it.dated or 0)


def words_about(tags: set[str], reports: list[Report]) -> list[Word]:
    """Several tags are read as one patient's while they are merged."""
    words: list[Word] = []
    vehicle = bound = meant = None
    left_home = due = None
    riding = arrived = False
    trip = 0
    for report in delivered(reports):
        kind, named, at = report.kind, not tags.isdisjoint(report.tags), report.dated or 0
        last = words[-1].state if words else "unit"
        theirs = not report.tags and vehicle is not None and report.vehicle == vehicle
        # A vehicle's reports speak for those whom earlier reports put on its present trip.
        passed_over = report.concerns(tags) and last == "confirmed" and not words[-1].report.true
        on_trip = (riding and report.concerns(tags)) or ((riding or passed_over) and not arrived)
        awaited = riding or (passed_over and (not arrived or report.site == bound))
        if named and kind == "meant":
            meant = report.site
        elif named and kind == "load":
            if not (riding and vehicle == report.vehicle):
                bound, due, arrived, trip = None, None, False, len(words)
                left_home = at if last in BUILDING else None
            vehicle, riding = report.vehicle, True
            words.append(Word(report, "aboard"))
        elif theirs and kind in _STEERING and on_trip:
            bound, arrived = report.site or bound, False
            due = at + report.eta if report.eta else None if report.site else due
            riding = True
            words.append(Word(report, "aboard"))
        elif theirs and kind == "arrive" and (riding or passed_over):
            arrived, due = True, at
            early = [
                it for it in words[trip:] if it.state == "confirmed" and bound in (None, it.site)
            ]
            if early:  # it bears out a confirmation that came too soon, whatever was said between
                words.append(replace(early[-1], expected=True))
                riding = False
        elif (named and kind == "confirm") or (theirs and kind == "receive" and awaited):
            site = report.site or HOME
            if not named and not report.concerns(tags) and meant not in (None, site):
                continue
            earliest = due or (left_home + DRIVE.get(site, 0) if left_home else at)
            expected = riding and bound in (None, site) and at >= earliest - TOO_EARLY
            again = bool(words) and (words[-1].state, words[-1].site) == ("confirmed", site)
            words.append(Word(report, "confirmed", site, words[-1].expected if again else expected))
            riding = False
        elif named and kind == "file":
            if last == "unit":
                words.append(Word(report, "discharged"))
        elif named and kind == "unload" and not (riding and vehicle == report.vehicle):
            continue
        elif named and kind not in ("merge", "unmerge", "left"):
            words.append(Word(report, report.to or _ENDS.get(kind, kind)))
            riding = riding and kind in ("refused", "missing")
    return words


def slip_about(tags: set[str], reports: list[Report], vehicle: str | None = None) -> Report | None:
    """The latest report on these patients, or this vehicle, that is false, missing or misdated."""
    for report in reversed(reports):
        involved = report.concerns(tags) or (vehicle is not None and report.vehicle == vehicle)
        if involved and not report.sound:
            return report
    return None


def unseen_slip(
    tags: set[str], state: str, site: str | None, reports: list[Report]
) -> Report | None:
    """The slip behind a wrong record that awaits no report, if it left no sign."""
    words = words_about(tags, reports)
    saying = [n for n, word in enumerate(words) if (word.state, word.site) == (state, site)]
    if not saying:
        return None
    support, after = words[saying[-1]], words[saying[-1] + 1 :]
    # Old news that was slow to come says nothing against a true report of what happened next.
    if any(not support.report.true or it.report.happened > support.report.happened for it in after):
        return None
    meant_them = support.report.sound and support.report.concerns(tags)
    return slip_about(tags, reports) if meant_them or support.expected else None


def standing_merge(tag: str, reports: list[Report]) -> Report | None:
    steps = [it for it in delivered(reports) if it.kind in ("merge", "unmerge") and tag in it.tags]
    return steps[-1] if steps and steps[-1].kind == "merge" else None


def merge_left_a_sign(merge: Report, reports: list[Report]) -> bool:
    """Reports made before it had the two away from the building, in different places."""
    before = [it for it in reports if (it.dated or 0) < (merge.dated or 0)]
    places = set()
    for tag in merge.tags:
        words = words_about({tag}, before)
        if words and words[-1].state in ("aboard", "confirmed") and words[-1].site != HOME:
            places.add((words[-1].state, words[-1].site or words[-1].report.vehicle))
    return len(places) > 1 and len({state for state, _ in places}) == 1
