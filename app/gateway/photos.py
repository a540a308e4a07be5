"""A photo of a band, sent by MMS, counts as its tag."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from app.domain.bands import band_key
from app.domain.errors import Problem
from app.domain.tags import is_tag
from app.gateway.conversation import Conversation
from app.gateway.grammar import Reading
from app.services.scans import Scanner

TAKE_TAGS = ("LOAD", "UNLOAD", "ARR", "DEP", "WHERE")


def read_photos(
    urls: Iterable[str], fetch: Callable[[str], bytes] | None, scanner: Scanner
) -> list[list[str]]:
    """The values in each photo. One that cannot be fetched or read has none."""
    found: list[list[str]] = []
    for url in urls:
        try:
            found.append([code.text for code in scanner.read(fetch(url))] if fetch else [])
        except Problem:
            found.append([])
    return found


def with_photos(talk: Conversation, reading: Reading, photos: list[list[str]]) -> Reading:
    """Give the photos' tags to the first instruction that takes any."""
    if not photos:
        return reading
    tags: list[str] = []
    for values in photos:
        meant = {tag for value in values for tag in talk.record.subjects.wearing(value)}
        meant = meant or {key for value in values if is_tag(key := band_key(value))}
        if len(meant) == 1:
            tags.append(talk.record.subjects.tag_as_given(values[0], meant.pop()))
        else:
            why = "shows more than one patient" if meant else "shows no band that is known"
            talk.reply.not_done(f"A photo {why}: type the tag")
    instructions = list(reading.instructions)
    first = next((n for n, said in enumerate(instructions) if said.verb in TAKE_TAGS), None)
    if first is None:
        # A photo alone does not say what happened to the patient.
        for tag in tags:
            talk.reply.not_done(f"The photo shows {tag}. Text what happened, with that tag")
        return Reading(
            reading.instructions, None if reading.set_aside == "empty" else reading.set_aside
        )
    said = instructions[first]
    # "ARR M12" with an unreadable photo meant one patient, not everyone aboard.
    if tags or said.tags or said.records or said.verb == "DEP":
        instructions[first] = replace(said, tags=tuple(dict.fromkeys((*said.tags, *tags))))
    else:
        del instructions[first]
    return Reading(tuple(instructions), reading.set_aside)
