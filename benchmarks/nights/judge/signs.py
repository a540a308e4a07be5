"""Whether a slip left a sign. It reads the reports that were delivered, and never the record."""

from benchmarks.nights.judge.words import delivered, words_about
from benchmarks.nights.reports import Report
from benchmarks.nights.world import HOME

_ARRIVALS = ("confirm", "receive")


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
    if state == "confirmed" and _nothing_heard_since(tags, site, reports):
        return slip_about(tags, reports)
    words = words_about(tags, reports)
    saying = [n for n, word in enumerate(words) if (word.state, word.site) == (state, site)]
    if not saying:
        return None
    support, after = words[saying[-1]], words[saying[-1] + 1 :]
    # Old news that was slow to come says nothing against a true report of what happened next.
    if any(not support.report.true or it.report.happened > support.report.happened for it in after):
        return None
    meant_them = support.report.sound and support.report.concerns(tags)
    if not (meant_them or support.expected):
        return None
    # A report about a vehicle that was not meant for them misleads only if another on it slipped.
    return slip_about(tags, reports, None if meant_them else support.report.vehicle)


def _nothing_heard_since(tags: set[str], site: str | None, reports: list[Report]) -> bool:
    """They were truly confirmed there, and no report has come of anything that befell them since.
    A crew that says only that it is going back to the hospital has said nothing of them."""
    theirs = [it for it in delivered(reports) if it.concerns(tags)]
    true = [it for it in theirs if it.kind in _ARRIVALS and it.site == site and it.true]
    if not true:
        return False
    admitted = max(it.happened for it in true)
    return all(
        it.kind == "file" or (it.kind, it.site) == ("depart", HOME)
        for it in theirs
        if it.happened > admitted
    )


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
