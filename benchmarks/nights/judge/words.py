"""What the delivered reports say of one patient. It reads neither the record nor the truth."""

from dataclasses import dataclass, field, replace
from math import inf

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
    reader = _Reader(tags)
    for report in delivered(reports):
        reader.read(report)
    return reader.words


@dataclass
class _Trip:
    """The trip on which a patient was last loaded."""

    vehicle: str | None = None
    left_home: float | None = None
    bound: str | None = None
    due: float | None = None
    arrived: bool = False
    """The crew has reported arriving, and has not driven on."""
    riding: bool = False
    """No report has taken the patient off it."""
    over: bool = False
    """The vehicle has been reported free, back for more, or to have left them at a door."""
    refused_at: str | None = None
    company: set[str] = field(default_factory=set)
    """The others who have been aboard with them."""
    first_word: int = 0


class _Reader:
    """Follows one patient through the reports, in the order of their times."""

    def __init__(self, tags: set[str]) -> None:
        self.words: list[Word] = []
        self._tags, self._trip = tags, _Trip()
        self._meant: dict[str, str | None] = {}
        self._others: dict[str, str | None] = {}
        """The vehicle of each other patient who is loaded, and not yet placed."""
        self._set_off: dict[str | None, float | None] = {}
        """When each vehicle that is on the road departed. Its load may be reported after that."""

    def read(self, report: Report) -> None:
        if report.kind == "meant":
            self._meant |= dict.fromkeys(report.tags, report.site)
        elif not self._tags.isdisjoint(report.tags):
            self._read_named(report)
        elif self._trip.vehicle and report.vehicle == self._trip.vehicle:
            self._read_shorthand(report)
        self._follow_others(report)
        if (trip := self._trip).riding and not trip.over:
            trip.company |= {tag for tag, by in self._others.items() if by == trip.vehicle}
        if report.kind == "depart":
            self._set_off.setdefault(report.vehicle, report.dated)
        elif report.kind in ("arrive", "receive", "free", "stage", "bay"):
            self._set_off.pop(report.vehicle, None)

    @property
    def _last(self) -> str:
        return self.words[-1].state if self.words else "unit"

    def _read_named(self, report: Report) -> None:
        kind, trip = report.kind, self._trip
        aboard = trip.riding and trip.vehicle == report.vehicle
        if kind == "load":
            if trip.over or not aboard:
                began = self._set_off.get(report.vehicle, report.dated)
                left_home = began if self._last in BUILDING else None
                self._trip = _Trip(report.vehicle, left_home, first_word=len(self.words))
            self._trip.riding = True
            self.words.append(Word(report, "aboard"))
        elif kind == "confirm":
            self._confirm(report)
        elif kind == "file":
            if self._last == "unit":
                self.words.append(Word(report, "discharged"))
        elif kind == "left":
            self._meant |= dict.fromkeys(self._tags, report.site)
            if trip.vehicle == report.vehicle:
                trip.arrived, trip.over, trip.due = True, True, report.dated
        elif kind not in ("merge", "unmerge") and (aboard or kind != "unload"):
            self.words.append(Word(report, report.to or _ENDS.get(kind, kind)))
            trip.riding = kind == "refused" or (trip.riding and kind == "missing")
            if kind == "refused":
                trip.refused_at, trip.over = report.site, False
                self._meant = {k: v for k, v in self._meant.items() if k not in self._tags}

    def _read_shorthand(self, report: Report) -> None:
        kind, trip = report.kind, self._trip
        if kind in _STEERING:
            self._steer(report)
        elif kind == "arrive" and not (trip.over and trip.arrived):
            trip.arrived, trip.due = True, report.dated
            for word in reversed(self.words[trip.first_word :]):
                if word.state == "confirmed" and trip.bound in (None, word.site):
                    # It bears out a confirmation that came too soon, whatever was said between.
                    self.words.append(replace(word, expected=True))
                    trip.riding = False
                    break
        elif kind == "receive" and self._covers(report):
            self._confirm(report)
        elif kind in ("receive", "confirm", "refused") and report.site == trip.bound:
            if meant := next(filter(None, map(self._meant.get, self._tags)), None):
                trip.bound = meant if trip.riding else trip.bound  # the first of two stops is made
        elif kind in ("free", "stage", "bay") or (kind == "load" and not trip.riding):
            trip.over = True

    def _steer(self, report: Report) -> None:
        trip = self._trip
        if not trip.riding:
            # Going on is no sign if it has someone else to take, or is going back for more.
            others = trip.vehicle in self._others.values()
            in_time = self.words[-1].expected or (report.dated or 0) >= (trip.due or inf)
            done = trip.arrived or (report.kind == "depart" and in_time)
            going_back = done and report.site in (None, HOME) and report.kind != "divert"
            if report.kind == "depart" and report.site == self.words[-1].site:
                return  # a slow account of the trip that took them there
            if self._last != "confirmed" or trip.over or others or going_back:
                if self._last == "confirmed" and report.site:
                    trip.bound, trip.over = report.site, trip.over or self.words[-1].expected
                return
        elif trip.arrived and (trip.over or self._leaves_with_others(report)):
            trip.over = True
            return
        if report.kind == "divert" and report.site not in map(self._meant.get, trip.company):
            turned = (tag for tag in self._tags if self._meant.get(tag) == trip.bound)
            self._meant |= dict.fromkeys(turned if trip.bound else (), report.site)
        trip.bound, trip.arrived, trip.riding = report.site or trip.bound, False, True
        if report.eta or report.site:
            trip.due = (report.dated or 0) + report.eta if report.eta else None
        if report.site == trip.refused_at:
            trip.refused_at = None
        self.words.append(Word(report, "aboard"))

    def _leaves_with_others(self, steering: Report) -> bool:
        """Whether it drives on from their door with someone who was not to get off there."""
        trip = self._trip
        theirs = all(self._meant.get(tag, trip.bound) == trip.bound for tag in self._tags)
        others = (tag for tag, vehicle in self._others.items() if vehicle == trip.vehicle)
        onward = any(self._meant.get(tag, trip.bound) != trip.bound for tag in others)
        return bool(steering.site) and theirs and onward and trip.refused_at != trip.bound

    def _covers(self, receipt: Report) -> bool:
        """Whether "the vehicle has arrived" can be about this patient."""
        trip, site = self._trip, receipt.site
        if not trip.riding:
            return not trip.over and (self._last, self.words[-1].site) == ("confirmed", site)
        if trip.refused_at == site:
            return False
        # If everyone aboard was meant for one other place, the whole vehicle has been diverted.
        elsewhere = {self._meant.get(tag, site) for tag in self._tags} - {site}
        return (
            not elsewhere
            or all(self._meant.get(tag) in elsewhere for tag in trip.company)
            or (trip.bound == site and trip.vehicle not in self._others.values())
        )

    def _confirm(self, report: Report) -> None:
        trip, site, at = self._trip, report.site or HOME, report.dated or 0
        earliest = trip.due or (trip.left_home + DRIVE.get(site, 0) if trip.left_home else at)
        expected = trip.riding and trip.bound in (None, site) and at >= earliest - TOO_EARLY
        if self.words and (self._last, self.words[-1].site) == ("confirmed", site):
            expected = self.words[-1].expected
        self.words.append(Word(report, "confirmed", site, expected))
        trip.riding = False

    def _follow_others(self, report: Report) -> None:
        others, named, site = self._others, set(report.tags) - self._tags, report.site
        aboard = [tag for tag, vehicle in others.items() if vehicle == report.vehicle]
        if report.kind == "load":
            others |= dict.fromkeys(named, report.vehicle)
        elif report.kind == "refused":
            others |= dict.fromkeys(named, report.vehicle)
            self._meant |= dict.fromkeys(named)
        elif report.kind in ("confirm", "unload", "left", "discharged"):
            others |= dict.fromkeys(named)
        elif report.kind == "receive":
            others |= dict.fromkeys(tag for tag in aboard if self._meant.get(tag, site) == site)
        elif report.kind in ("free", "stage"):
            others |= dict.fromkeys(aboard)
