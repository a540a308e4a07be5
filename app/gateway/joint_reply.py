"""The one answer to a text, however many incidents acted on it."""

import re
from textwrap import shorten

from app.gateway.lines import Line
from app.gateway.reply import LONGEST, Outcome, Reply
from app.gateway.routing import Route
from app.store.tables import MessageRow

Answer = tuple[Outcome, str | None]


def joined(replies: list[tuple[Line, Reply]], route: Route) -> Answer:
    """It names each incident, if the sender is in several."""
    whole = Reply()
    alike: dict[str, tuple[Reply, list[str]]] = {}
    for line, reply in replies:
        whole.recorded |= reply.recorded
        whole.failed |= reply.failed
        whole.question = whole.question or reply.question
        if reply.parts or (reply.question and line.label):
            labels = alike.setdefault(" ".join(reply.parts), (reply, []))[1]
            labels.extend(filter(None, [line.label]))
    endings = [f"Incident: {' and '.join(it)}." if it else "" for _, it in alike.values()]
    # A long answer is cut short, but never so as to lose its incident or its question.
    room = (
        LONGEST - len(f"NOT DONE {' '.join(endings)} {route.held or whole.question}. DRILL")
    ) // max(len(alike), 1) - 2
    for (reply, _), ending in zip(alike.values(), endings, strict=True):
        words = " ".join(reply.within(room))
        whole.parts.append(
            f"{shorten(words, max(room, 40), placeholder='...')} {ending}".strip()
            if ending
            else words
        )
    if route.held:
        whole.not_done(route.held)
    return whole.outcome, whole.text(drill=all(line.state.drill for line in route.lines))


def as_kept(row: MessageRow) -> Reply:
    """What a copy was answered, for a text that was cut short between two incidents."""
    words = re.sub(
        r"^(OK|PART|NOT DONE) |( ?Incident: .*|Which incident\?.*| DRILL)$", "", row.reply or ""
    )
    return Reply(
        [words] if words else [],
        row.outcome in ("done", "part"),
        row.outcome in ("part", "not_done"),
    )
