"""Reports that the app has packed into a text. They unpack to exactly the commands it will send
when data returns, ids and times included, so the second copy changes nothing.

    GY1 KEY PREFIX OFFSET START REPORT... =CHECK

Numbers are base 36. A report is a letter from `packing.json`, the milliseconds since the report
before it (or since START), `+n` if its id is not the next, and its fields after commas. A field
left empty or off the end is as it last was, and `-` is none. CHECK covers all before it.
"""

import json
import re
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

from app.domain.errors import Invalid
from app.store.tables import EPOCH

LAYOUTS: dict[str, list[str]] = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
_NUMBER = r"-?[0-9a-z]{1,9}"
_WHOLE = re.compile(
    rf"(GY1 (\S+) ([0-9a-z]+) ({_NUMBER}) ({_NUMBER}) (.+?)) =([0-9a-z]{{1,3}})(?!\w)"
)
_REPORT = re.compile(rf"([A-Z])({_NUMBER})(?:\+([0-9a-z]{{1,6}}))?((?:,[\w:./-]*)*)")
_LATEST = 7 * 10**12  # milliseconds since 1970: the year 2191
_DAMAGED = "The text was cut short or changed. Send it again from the app, as it is."


@dataclass(frozen=True)
class Packed:
    key: str
    offset: timedelta
    """The server's clock minus the device's, as the device last measured it."""
    commands: list[dict[str, Any]]


def is_packed(text: str) -> bool:
    return text.lstrip().startswith("GY1 ")


def checksum(text: str) -> int:
    check = 0
    for character in text:
        check = (check * 31 + ord(character)) % 46_649  # the largest prime of three base-36 digits
    return check


def unpack(text: str) -> Packed:
    whole = _WHOLE.match(" ".join(text.split()))
    if whole is None or checksum(whole[1]) != int(whole[7], 36):
        raise Invalid(_DAMAGED)
    key, prefix, offset, start, reports = whole.groups()[1:6]
    time, number = int(start, 36), 0
    last: dict[str, str] = {}
    commands = []
    for report in map(_REPORT.fullmatch, reports.split()):
        if report is None or report[1] not in LAYOUTS:
            raise Invalid(_DAMAGED)
        kind, *names = LAYOUTS[report[1]]
        time, number = time + int(report[2], 36), number + int(report[3] or "1", 36)
        if not (0 <= time < _LATEST and 0 <= time + int(offset, 36) < _LATEST):
            raise Invalid(_DAMAGED)
        values = report[4].split(",")[1:]
        last |= {name: value for name, value in zip(names, values, strict=False) if value}
        at = EPOCH + timedelta(milliseconds=time)
        command: dict[str, Any] = {"id": f"{prefix}-{number}", "type": kind, "at": at}
        for name in (name for name in names if last.get(name, "-") != "-"):
            group, _, inner = name.rpartition(".")
            holder = command.setdefault(group, {}) if group else command
            holder[inner] = _value(name, last[name])
        commands.append(command)
    return Packed(key, timedelta(milliseconds=int(offset, 36)), commands)


def _value(name: str, written: str) -> str | int | list[str]:
    if name.startswith("values.") and re.fullmatch(r"[0-9]{1,9}", written):
        return int(written)  # a figure may also be words, so nothing later would convert it
    return written.split("/") if name == "misfits" else written
