"""A few dozen simulated nights. `python -m benchmarks.nights --story SEED` replays one."""

import pytest

from benchmarks.nights.night import run_night


@pytest.mark.parametrize("seed", range(1, 31))
def test_a_rough_night_leaves_nothing_wrong_in_silence(seed):
    night = run_night(seed)
    assert night.struck
    assert not night.failures, "\n".join(night.story)


@pytest.mark.parametrize("seed", range(1, 11))
def test_a_calm_night_raises_no_alert(seed):
    night = run_night(seed, calm=True)
    assert (night.slips, night.alerts, night.failures) == (0, 0, []), "\n".join(night.story)
