"""Texts that answer a survey or a transfer."""

import re

from app.domain.beds import INTENSIVE, is_wild, ventilator_counts
from app.domain.narration import figures_in_words
from app.domain.state import Facility, Figures, Transfer
from app.domain.templates import FORMS
from app.gateway.conversation import Conversation
from app.gateway.grammar import Instruction, Reading
from app.gateway.reply import listed
from app.services.projections import beds_at

_CLOSED = re.compile(r"\bclos(?:ed|ing)\b", re.IGNORECASE)
_FULL = re.compile(
    r"\W*(?:we(?:'re| are| have)? )?(?:full|(?:no|no more|0) beds|beds\W+(?:0|none|zero))\W*",
    re.IGNORECASE,
)


def figures(talk: Conversation, said: Instruction) -> None:
    site, form, values = talk.actor.site or "", FORMS[said.words], dict(said.figures)
    checks = _wild_counts(talk, site, values) if said.words == "beds" else []
    if not values:
        talk.reply.not_done(f"Give the figures like this: {form.example}")
    elif talk.submit("figures.report", site=site, form=said.words, values=values):
        talk.reply.done(f"{site} {form.word} {figures_in_words(said.words, values)}")
        stored = talk.record.subjects.find(Figures, f"{site}:{said.words}")
        standing = {k: it.value for k, it in stored.values.items() if k in values} if stored else {}
        if talk.at and standing != values:
            talk.reply.tell(f"CHECK a later count stands: {figures_in_words(said.words, standing)}")
        if checks:
            talk.reply.tell(f"CHECK {'; '.join(checks)}. If wrong, text BEDS again")
        lines = beds_at(talk.record, site)[0].lines if said.words == "beds" else {}
        here = talk.record.subjects.travellers(site) if said.words == "beds" else []
        if in_er := [each for each in here if each.awaits_bed]:
            ward = "ICU" if in_er[0].category in INTENSIVE else "FLOOR"
            talk.reply.tell(
                f"A bed is held for {listed(it.tag for it in in_er)}, in your ER. "
                f"Once moved, text ARR {in_er[0].tag} {ward}"
            )
        if tags := [it.tag for it in here if it.unlocated and values.get(it.category or "")]:
            talk.reply.tell(
                f"CHECK {listed(tags)}: in an ICU bed yet? If not, text ARR {tags[0]} ER to hold it"
            )
        if same := [kind for kind, line in lines.items() if line.unfallen and kind in values]:
            counts = figures_in_words("beds", {kind: values[kind] for kind in same})
            talk.reply.tell(f"CHECK {counts}: one was just taken. Count, and text BEDS again")
        ventilators = (
            stored.values.get("ventilators") if stored and "ventilators" in values else None
        )
        if (
            ventilators
            and (free := ventilator_counts(ventilators, here)[-1][1]) != ventilators.value
        ):
            talk.reply.tell(f"CHECK VENT taken as {free}, after an arrival. If not, text it again")
        if held := {category: line.reserved for category, line in lines.items() if line.reserved}:
            talk.reply.tell(f"Of these, held for us: {figures_in_words('beds', held)}")


def _wild_counts(talk: Conversation, site: str, values: dict[str, int | str]) -> list[str]:
    """Each count that is far above the last or above the facility's listing, with those figures."""
    earlier = talk.record.subjects.find(Figures, f"{site}:beds")
    facility = talk.record.subjects.find(Facility, site)
    listing = {str(kind): n for kind, n in facility.details.beds.items()} if facility else {}
    found = []
    for kind, count in values.items():
        figure = earlier.values.get(kind) if earlier else None
        last = figure.value if figure else None
        if not (isinstance(count, int) and isinstance(last, int) and count > last):
            continue
        unlisted = count > listing.get(kind, count)
        if unlisted or is_wild(kind, last, count):
            also = f", listed {listing[kind]}" if unlisted and listing[kind] != last else ""
            found.append(f"{figures_in_words('beds', {kind: count})}: was {last}{also}")
    return found


def says_full(talk: Conversation, reading: Reading) -> bool:
    """Whether a receiver seems to say that it has no beds. If so, it is asked, count by count."""
    words = "" if reading.instructions else talk.words
    if not (_FULL.fullmatch(words) and talk.receives):
        return False
    lines = beds_at(talk.record, talk.actor.site or "")[0].lines
    none_free = {category: 0 for category, line in lines.items() if line.reported_at}
    proposal = f"BEDS {figures_in_words('beds', none_free or {'medsurg': 0})}"
    if not talk.asks_first(proposal):
        talk.reply.not_done(f"Their free beds are unchanged. If they have none, enter {proposal}")
    return True


def says_closed(talk: Conversation, reading: Reading) -> bool:
    """Whether a receiver seems to say that it has closed. Only command can close it, so is told."""
    words = "" if reading.instructions else talk.words
    if not (reading.set_aside in ("unclear", "denial") and _CLOSED.search(words) and talk.receives):
        return False
    if talk.submit("help.ask", words=words[:500]):
        talk.reply.not_done("You are STILL listed as open. Command has your words, and is alerted")
    return True


def answer_transfer(talk: Conversation, said: Instruction) -> None:
    if not said.numbers:
        talk.reply.not_done(f"Give the transfer's number: {said.verb} 41")
    for number in said.numbers:
        if not talk.submit("transfer.step", transfer=number, step=said.verb.lower()):
            continue
        transfer = talk.record.subjects.find(Transfer, str(number))
        assert transfer is not None
        verb = "accepted" if said.verb == "ACCEPT" else "declined"
        talk.reply.done(f"Transfer {number} {verb}: {figures_in_words('beds', transfer.beds)}")
        if said.verb == "ACCEPT" and not transfer.confirmed:
            talk.reply.tell("It is confirmed once the clinicians have spoken")
