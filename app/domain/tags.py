"""A tag is a patient's number for the incident: five digits and a Damm check digit.

Damm catches every single wrong digit and every swap of two neighbours, which are the mistakes
people make when they read a number aloud or type it in gloves.
"""

import re

SERIALS = 100_000

_DAMM = (
    "0317598642",
    "7092154863",
    "4206871359",
    "1750983426",
    "6123045978",
    "3674209581",
    "5869720134",
    "8945362017",
    "9438617205",
    "2581436790",
)


def _check_digit(digits: str) -> str:
    check = "0"
    for digit in digits:
        check = _DAMM[int(check)][int(digit)]
    return check


def make_tag(serial: int) -> str:
    digits = f"{serial % SERIALS:05d}"
    return digits + _check_digit(digits)


def looks_like_tag(text: str) -> bool:
    """Six ASCII digits, whether or not the check digit is right."""
    return re.fullmatch(r"[0-9]{6}", text) is not None


def is_tag(text: str) -> bool:
    return looks_like_tag(text) and _check_digit(text) == "0"


def is_slip_for(written: str, tag: str) -> bool:
    """Whether six digits are this tag, or it with one wrong digit or two neighbours swapped."""
    wrong = [at for at, (one, other) in enumerate(zip(written, tag, strict=True)) if one != other]
    swapped = len(wrong) == 2 and wrong[1] - wrong[0] == 1 and sorted(written) == sorted(tag)
    return len(wrong) <= 1 or swapped
