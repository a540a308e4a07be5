"""What goes into the parser and what comes out."""

import datetime
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

Verb = Literal[
    "JOIN",
    "STAGED",
    "LOAD",
    "UNLOAD",
    "DEP",
    "ETA",
    "DIVERT",
    "ARR",
    "FREE",
    "OOS",
    "WHERE",
    "STATUS",
    "NEED",
    "UNDO",
    "MENU",
    "FIGURES",
    "ACCEPT",
    "DECLINE",
    "REFUSE",
    "MISSING",
    "DIED",
    "DISCHARGED",
]
Admit = Literal["icu", "er", "floor"]
SetAside = Literal[
    "empty",
    "reaction",
    "automatic",
    "courtesy",
    "keyword",
    "question",
    "denial",
    "future",
    "figures",
    "unclear",
]


@dataclass(frozen=True)
class Names:
    """What the incident knows. Callsigns and codes are upper-case letters and digits."""

    vehicles: Collection[str] = ()
    # Code to name.
    facilities: Mapping[str, str] = field(default_factory=dict)
    # Asked about upper-cased values, which may hold letters and dashes; leading zeros count.
    is_record_number: Callable[[str], bool] = lambda _value: False


@dataclass(frozen=True)
class Instruction:
    verb: Verb
    # The check digit is right; the tag need not be registered.
    tags: tuple[str, ...] = ()
    # Known record numbers. One that is also a valid tag is in `tags` only.
    records: tuple[str, ...] = ()
    # Six digits that fail the check and are no known record number.
    bad_tags: tuple[str, ...] = ()
    vehicles: tuple[str, ...] = ()
    facility: str | None = None
    # An estimate is either a duration or a time of day.
    minutes: int | None = None
    clock: datetime.time | None = None
    admit: Admit | None = None
    # NEED's free text, an outcome's remark, OOS's reason, JOIN's code, or FIGURES' form.
    words: str = ""
    # What follows JOIN's code.
    name: str = ""
    # What looks like an id or a destination but matches nothing, or more than one thing.
    unknown: tuple[str, ...] = ()
    figures: tuple[tuple[str, int | str], ...] = ()
    # The transfers accepted or declined.
    numbers: tuple[int, ...] = ()
    # How many patients it says there are.
    count: int | None = field(default=None, compare=False)
    # The verb as it was written. Anything but the verb's own name is loose wording.
    spelling: str = field(default="", compare=False)


@dataclass(frozen=True)
class Reading:
    instructions: tuple[Instruction, ...] = ()
    # Why all or part of the text was not taken; None when nothing of substance was left out.
    set_aside: SetAside | None = None
