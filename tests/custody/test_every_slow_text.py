"""Two trips by text, with each text in turn held up until after each later one."""

import pytest

from tests.cast import ADA, BO

pytestmark = pytest.mark.slow

SLOWEST = 60
LOOK_AFTER = 6


def trip(start, tag, site):
    """When each text is sent, and where it leaves the patient."""
    riding, there = f"on M1 for {site}", f"confirmed at {site}"
    return [
        (start, "M1: STAGED", {}),
        (start + 2, f"M1: LOAD {tag}", {}),
        (start + 4, f"M1: DEP {site} ETA 25", {tag: riding}),
        (start + 29, "M1: ARR", {tag: f"reported at {site}"}),
        (start + 36, f"{site}: ARR M1", {tag: there}),
        (start + 38, "M1: FREE", {}),
    ]


def slips():
    for second in ("H2", "H3"):
        story = trip(0, ADA, "H2") + trip(55, BO, second)
        for index, (sent, text, _) in enumerate(story):
            for at in (it[0] + 1 for it in story[index + 1 :] if it[0] - sent <= SLOWEST):
                yield pytest.param(story, index, at, id=f"{second}-{text}-{sent}-{at}")


@pytest.mark.parametrize(("story", "index", "at"), list(slips()))
def test_nobody_is_placed_wrongly_in_silence(night, story, index, at):
    texts = [(at if n == index else sent, text) for n, (sent, text, _) in enumerate(story)]
    end = max(minute for minute, _ in texts) + 70
    looks = [(minute, None) for minute in (at + LOOK_AFTER, end)]
    now = 0
    for minute, text in sorted([*texts, *looks], key=lambda it: (it[0], it[1] is None)):
        night.play(minute - now, *filter(None, [text]))
        now = minute
        if text:
            continue
        truth = {
            tag: where for when, _, news in story if when <= now for tag, where in news.items()
        }
        named = {tag for tags in night.alerts().values() for tag in tags}
        for tag, where in truth.items():
            shown = night.where(tag)
            ahead = " at " in shown and " at " not in where
            astray = shown[-2:] in ("H2", "H3") and shown[-2:] != where[-2:]
            assert tag in named or not (ahead or astray or (now == end and shown != where))
