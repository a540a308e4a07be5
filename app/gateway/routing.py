"""Which incident a text is for, when its sender is enrolled in several.

A text goes where the tags, vehicles and transfers in it belong. What could belong to two is asked
about, since a wrong guess would confirm another incident's patient.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from sqlalchemy import ColumnElement, select, update
from sqlalchemy.orm import Session

from app.domain.bands import band_key
from app.domain.state import Facility, Survey, Transfer, Vehicle
from app.domain.tags import is_tag
from app.gateway.asking import QUESTION_LASTS, YES
from app.gateway.grammar import Instruction, Names, parse, says_not_a_drill
from app.gateway.lines import Line, real, still_open
from app.gateway.reply import listed
from app.gateway.verbs import VERBS
from app.services import tagging
from app.services.projections import project
from app.services.reading import Reader
from app.store.tables import MessageRow

# A channel's time stamp is coarse, and only worth using for a text that was really held up.
HELD_UP = timedelta(minutes=2)

_DRILL = re.compile(r"\bdrill\W*$", re.IGNORECASE)
_NO_DRILL = re.compile(r"(?:\bnot|\bno|n.?t)\W+(?:(?:a|the)\W+)?drill\W*$", re.IGNORECASE)
_CHOICE = re.compile(r"\W*([0-9]{1,2})\b\W*(?:drill\W*)?", re.IGNORECASE)
# These change nobody's whereabouts, so every incident that may be meant can have them.
_FOR_ALL = {"NEED", "WHERE", "STATUS", "MENU"}
_IDLE = ("expected", "free", "released")

Photos = list[list[str]]


@dataclass(frozen=True)
class Route:
    lines: list[Line]
    """Where the text is acted on or, with `held`, kept for a person. Empty for a stranger."""
    held: str | None = None
    """Why nothing but a call for help is acted on."""
    asks: bool = False
    """Whether the sender is to pick one of the lines by its number."""
    helped: list[Line] = field(default_factory=list)
    """Those that get the call for help in a text that is held."""


def words_of(text: MessageRow, line: Line) -> str:
    """The text without a drill's mark, unless that shows it to be one of ours come back."""
    if not line.state.drill or parse(text.body, Names()).set_aside == "automatic":
        return text.body
    return _DRILL.sub("", text.body) if _is_marked(text.body) else text.body


def _is_marked(body: str) -> bool:
    """Whether it ends in a drill's mark, and not merely in the last word of "not a drill"."""
    ending = " ".join(body.split()[-3:])
    return _DRILL.search(body) is not None and not says_not_a_drill(ending)


class _View(Reader):
    """A text as one incident would read it, and what that incident knows of the things in it."""

    def __init__(self, session: Session, line: Line, text: MessageRow, photos: Photos) -> None:
        super().__init__(session, line.incident)
        self.line, self.actor = line, line.device.as_actor(line.incident)
        self._text, self._photos = text, photos

    @cached_property
    def said(self) -> Sequence[Instruction]:
        subjects = self.subjects
        places = {each.key: each.details.name for each in subjects.every(Facility)}
        names = Names(subjects.keys(Vehicle), places, lambda value: bool(subjects.wearing(value)))
        return parse(words_of(self._text, self.line), names).instructions

    @cached_property
    def reports(self) -> list[Instruction]:
        return [each for each in self.said if each.verb != "NEED"]

    @cached_property
    def patients(self) -> set[str]:
        """The tags, record numbers and bands in the text that are this incident's."""
        values = [value for each in self.reports for value in (*each.tags, *each.records)]
        values += [value for photo in self._photos for value in photo]
        return {
            value
            for value in values
            if self.subjects.wearing(value)
            or (is_tag(key := band_key(value)) and tagging.holds(self, key))
        }

    @cached_property
    def things(self) -> set[str]:
        """The vehicles and transfers in the text that are this incident's."""
        named = {f"vehicle/{key}" for each in self.reports for key in each.vehicles}
        transfers = (f"transfer/{number}" for each in self.reports for number in each.numbers)
        return named | {ref for ref in transfers if self.shows(self.actor.audience, ref)}

    @cached_property
    def at_work(self) -> set[str]:
        """Those of them, and a crew's own vehicle, about which this post has something to say."""
        own = {f"vehicle/{self.actor.vehicle}"} if self.actor.vehicle else set()
        return set(filter(self._at_work, self.things | own))

    def _at_work(self, ref: str) -> bool:
        match self.subjects.at(ref):
            case Vehicle() as it:
                busy = it.status not in _IDLE or it.aboard or it.owed or it.assignment
                return bool(busy) and self.shows(self.actor.audience, ref)
            case Transfer() as it:
                declines = any(each.verb == "DECLINE" for each in self.reports)
                return not it.ended and (declines or not it.accepted)
        return False

    def may_say(self) -> bool:
        return all(self.actor.role in VERBS.get(it.verb, (None, ()))[1] for it in self.reports)

    def expects(self) -> bool:
        """Whether a patient in the text is on a journey that this post has a part in."""
        tags = (tag for value in self.patients for tag in self.subjects.wearing(value))
        return any(
            it.carrier and self.shows(self.actor.audience, it.ref)
            for it in filter(None, map(self.subjects.patient, tags))
        )

    def receives(self) -> bool:
        own = self.subjects.find(Facility, self.actor.site or "")
        return own is not None and own.details.role != "sending"

    def awaits_figures(self) -> bool:
        forms = {each.words for each in self.reports if each.verb == "FIGURES"}
        polls = {it.ref: it for form in forms for it in self.subjects.placed(Survey, form)}
        return any(
            isinstance(it, Survey)
            and not it.ended
            and it.round
            and self.actor.site in it.round.silent
            for it in project(self, dict(polls), (), self._text.received_at).values()
        )


def route(session: Session, text: MessageRow, lines: list[Line], photos: Photos) -> Route:
    if text.device:  # it was stored for the only post that its sender had, or command gave it one
        return Route([line for line in lines if line.device.id == text.device])
    lines = [line for line in lines if line.state.opened_at - HELD_UP <= text.sent_at]
    found = _route(session, text, lines, photos) if len(lines) > 1 else Route(lines)
    # What was sent before an enrolment was sent for whatever the number did until then.
    stale = any(text.sent_at < line.device.created_at - HELD_UP for line in found.lines)
    return Route([]) if stale and not found.helped else found


def _route(session: Session, text: MessageRow, lines: list[Line], photos: Photos) -> Route:
    verbs = {each.verb for each in parse(text.body, Names()).instructions}
    going = [it for it in lines if not it.state.closed_at or text.sent_at < it.state.closed_at]
    drills = [line for line in lines if line.state.drill]
    if _NO_DRILL.search(text.body) or (says_not_a_drill(text.body) and not _is_marked(text.body)):
        lines, going = real(lines) or lines, real(going) or going
    elif _DRILL.search(text.body) and drills:
        playing = [line for line in going if line.state.drill]
        if going and not playing:
            why = "Your drill has ended. If this is real, send it again without that last word"
            return Route(going, why, helped=going)
        lines, going = drills, playing
    if YES.fullmatch(text.body) and (earlier := _following(session, text, lines)):
        return Route(earlier)
    if "UNDO" in verbs and (earlier := _to_undo(session, text, lines)):
        return Route(earlier)
    if len(going) <= 1:
        return Route(going or lines[-1:])
    return _by_content([_View(session, line, text, photos) for line in going])


def _by_content(views: list[_View]) -> Route:
    everyone = views
    verbs: set[str] = {each.verb for view in views for each in view.said}
    views = _keep(views, lambda view: view.may_say() and bool(view.said))
    names_patients = any(view.patients for view in views)
    known = (lambda v: v.patients) if names_patients else (lambda v: v.things)
    if not (owners := _having_all(views, known)):
        return _divided(views, known, verbs, everyone)
    if not _real(owners):  # a drill may have used a printed tag that is now on a real wrist
        owners = [v for v in views if v in owners or (v in _real(views) and v.at_work)]
        if _real(owners):
            return _settled(owners, verbs, everyone)
    if not (busy := _having_all(owners, lambda view: view.at_work)):
        return _divided(owners, lambda view: view.at_work, verbs, everyone)
    if len(busy) < len(owners):
        # A real vehicle's last report may be late, so being at work in a drill settles nothing.
        views = [v for v in owners if v in busy or (not _real(busy) and v in _real(owners))]
    elif names_patients:
        expecting = [view for view in owners if view.expects()]
        views = _real(owners) if expecting and expecting == _real(expecting) else owners
    else:
        playing = any(v.at_work or v.awaits_figures() for v in owners if v.line.state.drill)
        awaited = any(view.awaits_figures() for view in _real(owners))
        views = owners if playing and not awaited else _real(owners) or owners
    return _settled(views, verbs, everyone)


def _settled(views: list[_View], verbs: set[str], everyone: list[_View]) -> Route:
    """The route of a text that may be meant for any of these."""
    if verbs <= _FOR_ALL:
        help_wanted = "NEED" in verbs
        return Route(_lines(_for_help(views, everyone) if help_wanted else _real(views) or views))
    one_kind = len({view.line.state.drill for view in views}) == 1
    if verbs - _FOR_ALL == {"FIGURES"} and one_kind and all(view.receives() for view in views):
        return Route(_lines(views))
    # Every incident numbers its transfers from 1, so the rest of a text says nothing about them.
    transfers = {ref for view in views for ref in view.things if ref.startswith("transfer/")}
    views = views + [
        v for v in everyone if v not in views and transfers & v.at_work and v in _real(everyone)
    ]
    helped = _for_help(views, everyone) if "NEED" in verbs else []
    views = [view for view in everyone if view in views or view in helped]
    if len(views) == 1:
        return Route(_lines(views))
    choices = ", ".join(f"{n} for {_called(view.line)}" for n, view in enumerate(views, 1))
    return Route(_lines(views), f"Which incident? Reply {choices}", True, _lines(helped))


def _keep(views: list[_View], test: Callable[[_View], bool]) -> list[_View]:
    return [view for view in views if test(view)] or views


def _having_all(views: list[_View], what: Callable[[_View], set[str]]) -> list[_View]:
    """Those that have everything that any of them has. A vehicle with two names counts as one."""
    found = {view: _comparable(view, what(view)) for view in views}
    everything = set().union(*found.values())
    return [view for view in views if found[view] == everything]


def _comparable(view: _View, refs: set[str]) -> set[str]:
    return {"own" if ref == f"vehicle/{view.actor.vehicle}" else ref for ref in refs}


def _divided(
    views: list[_View], what: Callable[[_View], set[str]], verbs: set[str], everyone: list[_View]
) -> Route:
    helped = _for_help(views, everyone) if "NEED" in verbs else []
    # Only tags are repeated, since any other number may be a record number.
    parts = [
        f"{listed(tags)} in {_called(view.line)}"
        for view in views
        if (
            tags := sorted(filter(is_tag, what(view) & {t for it in view.reports for t in it.tags}))
        )
    ]
    which = f": {'; '.join(parts)}" if parts else ""
    kept = [view for view in everyone if view in views or view in helped]
    why = f"That is about more than one incident{which}. Send a text for each"
    return Route(_lines(kept), why, helped=_lines(helped))


def _for_help(views: list[_View], everyone: list[_View]) -> list[_View]:
    """A drill is never alone in hearing a call for help that may be real."""
    return _real(views) or _real(everyone) or views


def _real(views: list[_View]) -> list[_View]:
    return [view for view in views if not view.line.state.drill]


def _lines(views: Iterable[_View]) -> list[Line]:
    return [view.line for view in views]


def _called(line: Line) -> str:
    return f"{line.label or line.state.details.name}{' (drill)' if line.state.drill else ''}"


def _same_text(text: MessageRow) -> ColumnElement[bool]:
    """A text, and its copies in other incidents."""
    return (
        (MessageRow.sender == text.sender)
        & (MessageRow.received_at == text.received_at)
        & (MessageRow.stored_ns == text.stored_ns)
    )


def _previous(
    session: Session, text: MessageRow, lines: list[Line]
) -> list[tuple[MessageRow, Line]]:
    """The sender's text before this one, as each incident has it."""
    posts = {line.device.id: line for line in lines}
    theirs = select(MessageRow).where(
        MessageRow.sender == text.sender, MessageRow.device.in_(posts)
    )
    last = session.scalars(
        theirs.where(MessageRow.outcome != "ignored", ~_same_text(text))
        .order_by(MessageRow.received_at.desc(), MessageRow.stored_ns.desc())
        .limit(1)
    ).first()
    rows = (
        {row.device: row for row in session.scalars(theirs.where(_same_text(last)))} if last else {}
    )
    return [(rows[key], line) for key, line in posts.items() if key in rows]


def _following(session: Session, text: MessageRow, lines: list[Line]) -> list[Line]:
    """Where a yes belongs: with the question that it answers."""
    earlier = _previous(session, text, lines)
    return [line for row, line in earlier if row.asked] or [line for _, line in earlier[:1]]


def _to_undo(session: Session, text: MessageRow, lines: list[Line]) -> list[Line]:
    """Where the sender's last report stands, unless a text since then recorded nothing."""
    earlier = _previous(session, text, lines)
    if earlier and all(
        r.outcome == "not_done" and "UNDO" not in (r.reply or "").upper() for r, _ in earlier
    ):
        return [line for _, line in earlier]
    latest: dict[Line, tuple[datetime, int]] = {}
    for line in lines:
        source = line.device.as_actor(line.incident).source
        own = Reader(session, line.incident).journal.latest(
            400, role=source.role, place=source.place, device=line.device.id
        )
        entry = next((it for it in own if not it.undone and it.command.type != "undo"), None)
        if row := entry and session.get(MessageRow, entry.command.id.rpartition(".")[0]):
            latest[line] = row.received_at, row.stored_ns
    last = [line for line, when in latest.items() if when == max(latest.values())]
    return last or (real(still_open(lines)) or still_open(lines) or lines)[-1:]


def answered(
    session: Session, text: MessageRow, lines: list[Line]
) -> tuple[MessageRow, Line] | None:
    """If this text picks an incident by its number: the text that was asked about, and where."""
    if len(lines) < 2 or not (number := _CHOICE.fullmatch(text.body)):
        return None
    for row, line in _previous(session, text, lines):
        fresh = text.sent_at - row.received_at <= QUESTION_LASTS
        fits = line.state.drill or not _DRILL.search(text.body)
        if row.choice == int(number[1]) and fresh and fits:
            return row, line
    return None


def close_question(session: Session, text: MessageRow) -> None:
    done = update(MessageRow).where(_same_text(text)).values(choice=None, needs_person=False)
    session.execute(done)
