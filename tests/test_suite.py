"""What holds for the tests themselves."""

import re
from pathlib import Path

# Ruff bans Python's timers. These are a method and some JavaScript, which it cannot see.
TIMERS = re.compile(r"\b(wait_for_timeout|setTimeout|performance\.now)\(")


def test_no_test_waits_a_fixed_while_or_times_a_page():
    files = [path for path in Path(__file__).parent.rglob("*") if path.suffix in (".py", ".ts")]
    assert [str(path) for path in files if TIMERS.search(path.read_text("utf-8"))] == []
