"""A few dozen simulated nights. `python -m benchmarks.nights --story SEED` replays one."""

from pkgutil import resolve_name

import pytest

from benchmarks.nights.night import run_night
from benchmarks.nights.teeth import SAFEGUARDS, without

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(1, 31))
def test_a_rough_night_leaves_nothing_wrong_in_silence(seed):
    night = run_night(seed)
    assert night.struck
    assert not night.failures, "\n".join(night.story)


@pytest.mark.parametrize("seed", range(1, 11))
def test_a_calm_night_raises_no_alert(seed):
    night = run_night(seed, calm=True)
    assert (night.slips, night.alerts, night.failures) == (0, 0, []), "\n".join(night.story)


@pytest.mark.parametrize("safeguard", SAFEGUARDS)
def test_each_safeguard_can_still_be_taken_out(safeguard):
    """`--teeth` is too slow to run here, but it must not rot."""
    real = {target: resolve_name(target) for target in SAFEGUARDS[safeguard]}
    with without(safeguard):
        assert all(resolve_name(target) is not it for target, it in real.items())
    assert all(resolve_name(target) is it for target, it in real.items())


def test_a_night_notices_that_the_timers_are_gone():
    with without("timers"):
        assert any(run_night(seed).failures for seed in range(1, 11))
