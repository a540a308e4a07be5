"""Run simulated nights, and print the figures or one night's story."""

import argparse
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from benchmarks.nights.night import Result, run_night
from benchmarks.nights.teeth import SAFEGUARDS, without


def seeds(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def figures(results: list[Result]) -> list[str]:
    slips, unseen = sum(it.slips for it in results), sum(it.unseen for it in results)
    alerts, false = sum(it.alerts for it in results), sum(len(it.false_alarms) for it in results)
    lines = [
        f"{len(results)} nights, {sum(it.patients for it in results)} patients, "
        f"{sum(it.reports for it in results)} reports",
        f"Failures: {sum(len(it.failures) for it in results)}, "
        f"in {sum(bool(it.failures) for it in results)} nights",
        f"Slips: {slips}, of which {unseen} ({unseen / max(slips, 1):.1%}) left no sign",
        f"Alerts: {alerts}, of which {false} ({false / max(alerts, 1):.1%}) were false alarms",
    ]
    kinds = defaultdict(list)
    for result in results:
        for kind in dict.fromkeys(it.kind for it in (*result.failures, *result.false_alarms)):
            kinds[kind].append(str(result.seed))
    for kind, found in sorted(kinds.items()):
        lines.append(f"  {kind}: {len(found)} nights, such as {' '.join(found[:8])}")
    return lines


def night_without(safeguard: str | None, seed: int, *, calm: bool = False) -> Result:
    with without(safeguard):
        return run_night(seed, calm=calm)


def first_to_notice(safeguard: str, among: range) -> str | None:
    """The first night that fails without this safeguard, and passes with it."""
    for seed in among:
        failures = night_without(safeguard, seed).failures
        if failures and not run_night(seed).failures:
            return f"seed {seed}: {failures[0].text}"
    return None


def teeth(among: range, jobs: int) -> int:
    with ProcessPoolExecutor(jobs) as pool:
        found = list(pool.map(partial(first_to_notice, among=among), SAFEGUARDS))
    for safeguard, failure in zip(SAFEGUARDS, found, strict=True):
        print(f"{safeguard}: {failure or 'NOT NOTICED'}")
    return int(None in found)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.nights", description=__doc__)
    parser.add_argument("--seeds", type=seeds, default="1-200", help="one seed, or FIRST-LAST")
    parser.add_argument("--calm", action="store_true", help="nothing goes wrong, so no alert may")
    parser.add_argument("--story", type=int, metavar="SEED", help="replay a night and tell it")
    parser.add_argument("--jobs", type=int, default=1, help="processes to use")
    parser.add_argument("--without", choices=SAFEGUARDS, help="take one safeguard out")
    parser.add_argument("--teeth", action="store_true", help="take each out, until a night fails")
    options = parser.parse_args()
    if options.teeth:
        return teeth(options.seeds, options.jobs)
    night = partial(night_without, options.without, calm=options.calm)
    if options.story is not None:
        results = [night(options.story)]
        print("\n".join(results[0].story))
    elif options.jobs > 1:
        with ProcessPoolExecutor(options.jobs) as pool:
            results = list(pool.map(night, options.seeds))
    else:
        results = [night(seed) for seed in options.seeds]
    print("\n".join(figures(results)))
    return int(any(result.failures for result in results))


if __name__ == "__main__":
    sys.exit(main())
