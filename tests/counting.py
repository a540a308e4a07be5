"""A measure of work that is the same on a machine of any speed."""

import sys


def lines_run(job):
    """How many lines of Python `job` runs in this thread."""
    count = 0

    def trace(frame, event, argument):
        nonlocal count
        count += event == "line"
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        job()
    finally:
        sys.settrace(before)
    return count
