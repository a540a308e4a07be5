"""The CPU time to read a long, repetitive text, against one a sixteenth of its length.

    python -m benchmarks.long_texts

The tests count lines of Python. Only time can show a regular expression that backtracks.
"""

import time
import timeit

from app.gateway.grammar import Names, parse

UNITS = ["1", "1 ", "1-", " ", "a", "ARR ", "482135,", "DEP H9 ", "- Pat ", "St ", "message "]
NAMES = Names(vehicles={"M12"}, facilities={"H2": "St. Example"}, is_record_number=lambda _: False)


def seconds(unit: str, length: int) -> float:
    text = f"LOAD {unit * (length // len(unit))} x"
    return min(timeit.repeat(lambda: parse(text, NAMES), timer=time.process_time, number=3))


if __name__ == "__main__":
    print("In step with length is 16 or less; quadratic is 256.")
    for unit in UNITS:
        print(f"{unit!r:12} {seconds(unit, 6400) / seconds(unit, 400):5.1f}")
