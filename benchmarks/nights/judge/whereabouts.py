"""Each patient's row against the truth."""

from dataclasses import dataclass

from benchmarks.nights.judge import signs
from benchmarks.nights.judge.gap import ABOARD, CONFIRM, IN_BUILDING, NO_ETA, OVERDUE, SOON, Gap
from benchmarks.nights.judge.words import delivered, words_about
from benchmarks.nights.reports import Json, Report
from benchmarks.nights.world import BUILDING, HOME, Patient

_LEAVING = ("load", "depart", "confirm")
_PLACING = ("move", "load", "confirm", "died", "discharged")


@dataclass(frozen=True)
class Shown:
    """What a row tells its reader."""

    state: str
    """A status, with `aboard` split from `riding`, and `arrived` from `confirmed`."""
    site: str | None = None
    vehicle: str | None = None

    @classmethod
    def of(cls, row: Json) -> "Shown":
        status, ride = row["status"], row["ride"] or {}
        if status == "aboard" and ride.get("departed_at"):
            return cls("riding", ride["destination"], ride["vehicle"])
        if status == "aboard":
            return cls(status, None, ride.get("vehicle"))
        if status == "arrived":
            return cls("confirmed" if ride.get("confirmed_at") else status, row["site"])
        return cls(status, row["site"] if status in BUILDING else None)

    def __str__(self) -> str:
        if self.state == "riding":
            return f"aboard {self.vehicle} for {self.site}"
        return " ".join(filter(None, (self.state, self.vehicle, self.site and f"at {self.site}")))


def matches(shown: Shown, patient: Patient) -> bool:
    carried = shown.state in ("aboard", "riding") and shown.vehicle == patient.vehicle
    reported_here = shown == Shown("arrived", patient.site)
    # Nobody is safe at the building that is being emptied.
    confirmed_here = shown == Shown("confirmed", patient.site) and patient.site != HOME
    match patient.state:
        case "aboard" if patient.stop:
            return shown == Shown("riding", patient.stop, patient.vehicle)
        case "aboard":
            return carried
        case "door":
            return reported_here or confirmed_here or (carried and shown.site == patient.site)
        case "refused":
            return reported_here or carried
        case "admitted":
            return reported_here or confirmed_here
    return shown == Shown(patient.state, HOME if patient.state in BUILDING else None)


def judge(patient: Patient, shown: Shown, since: float, reports: list[Report]) -> Gap | None:
    """`since` is when the row began to show this."""
    merge = signs.standing_merge(patient.tag, reports)
    names = merge.tags if merge else (patient.tag,)
    if merge and patient.tag == merge.tags[0]:
        unseen = None if signs.merge_left_a_sign(merge, reports) else merge
        text = f"is {patient}, and is taken for {merge.tags[1]}"
        return Gap("merged", patient.tag, text, names, unseen=unseen)
    if matches(shown, patient):
        return None
    tags, due, unseen = set(names), None, None
    if shown.state in ("confirmed", "deceased", "discharged", "sheltering"):
        unseen = signs.unseen_slip(tags, shown.state, shown.site, reports)
        due = _sequel_awaited(tags, shown, reports)
    elif shown.state == "arrived" or not _told_the_truth(tags, patient, shown, reports):
        heard = delivered(reports)
        again = [it.dated or 0 for it in heard if _puts(it) == shown.state and tags & set(it.tags)]
        due = _timer(shown, max([since, *again]), heard)
    kind = f"shown {shown.state}, truly {patient.state}"
    last = [vehicle for vehicle, _ in patient.headings[-1:]]
    cast = tuple(filter(None, (shown.vehicle, patient.vehicle, *last)))
    return Gap(kind, patient.tag, f"is {patient}, and is shown {shown}", names, due, unseen, cast)


def _puts(report: Report) -> str | None:
    """Where in the building a report has its patients."""
    return "loading" if (report.kind, report.site) == ("confirm", HOME) else report.to


def _told_the_truth(tags: set[str], patient: Patient, shown: Shown, reports: list[Report]) -> bool:
    """No report about them went wrong, or the last word names them and is sound."""
    vehicles = {shown.vehicle, *(vehicle for vehicle, _ in patient.headings)}
    if not any(signs.slip_about(tags, reports, vehicle) for vehicle in vehicles):
        return True
    theirs = [
        it for it in reports if it.concerns(tags) or (it.vehicle and it.vehicle == shown.vehicle)
    ]
    last = theirs[-1]
    overtaken = any((it.dated or 0) > (last.dated or 0) for it in theirs)
    # A load says which vehicle, and nothing of where that is going.
    heeded = last.kind == "load" and shown.vehicle == patient.vehicle
    placing = last.kind in _PLACING and patient.tag in last.tags
    return last.sound and placing and not (overtaken or heeded)


def _sequel_awaited(tags: set[str], shown: Shown, reports: list[Report]) -> float | None:
    """A texted load of someone confirmed awaits its departure, and a texted death its Y."""
    words = words_about(tags, reports)
    wait = {"load": OVERDUE, "died": SOON}.get(words[-1].report.kind) if words else None
    return (words[-1].report.dated or 0) + wait if wait and shown.state == "confirmed" else None


def _timer(shown: Shown, since: float, heard: list[Report]) -> float | None:
    """When the report that this state awaits is overdue."""
    if shown.state == "unit":
        leaving = [it.delivered or 0 for it in heard if it.kind in _LEAVING]
        return max([since, *leaving]) + IN_BUILDING["unit"]
    if shown.state in IN_BUILDING:
        return since + IN_BUILDING[shown.state]
    if shown.state == "arrived":
        return since + CONFIRM
    own = [it for it in heard if it.vehicle == shown.vehicle]
    if shown.state == "aboard":
        return max([since, *(it.dated or 0 for it in own if it.kind == "load")]) + ABOARD
    if shown.state == "riding":
        news = [it for it in own if it.kind in ("depart", "divert", "eta", "arrive", "receive")]
        if not news:
            return since + NO_ETA
        wait = news[-1].eta + OVERDUE if news[-1].eta else NO_ETA
        # Once a receiver has one rider, the vehicle is at its door and the rest await confirming.
        at_door = [(it.dated or 0) + CONFIRM for it in own if it.kind == "confirm"]
        return max(since, (news[-1].dated or 0) + wait, *at_door)
    return None
