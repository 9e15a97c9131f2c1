"""Run fastsam beside pwlf and print the comparison as Markdown.

    OMP_NUM_THREADS=1 python -m benchmarks.versus_pwlf [--quick] [--seed N]

Times are process CPU time, after compilation. pwlf needs about a quarter of an hour in all, and
a few seconds with --quick. The exit status is 1 if any target is missed.
"""

import argparse
import sys
import time
import tracemalloc
from statistics import median
from typing import NamedTuple

import numpy as np
import pwlf

import fastsam
from benchmarks import data_sets as sets

# Each is a family, a number of points and a number of segments.
QUICK = [(sets.log, 1000, 4), (sets.heavy_tails, 1000, 3), (sets.noise, 12, 3)]
FULL = [
    *((family, 1000, 4) for family in sets.FAMILIES),
    *((family, 1000, 9) for family in (sets.log, sets.noisy_polyline, sets.random_walk)),
    *((family, 12, 2 + i % 4) for i, family in enumerate(sets.FAMILIES[1:9])),
    (sets.noisy_sine, 500, 2),
    (sets.timestamps, 500, 3),
    (sets.steep_piece, 500, 3),
    (sets.heavy_tails, 300, 5),
    (sets.skewed_x, 300, 5),
    (sets.peak, 300, 6),
    (sets.timestamps, 200, 6),
    (sets.steps, 200, 7),
    (sets.smooth, 200, 8),
    (sets.repeated_x, 100, 10),
    (sets.heavy_tails, 60, 11),
    (sets.random_walk, 100, 12),
]
LARGE = (sets.log, sets.noisy_polyline, sets.heavy_tails, sets.random_walk)


class Outcome(NamedTuple):
    points: int
    segments: int
    excess: float  # of our sum of squares over pwlf's best, as a share of that
    versus_fit: float
    versus_fitfast: float


def seconds(work, repeats):
    """The median time of `work`."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return median(times)


def run(library, x, y, method, segments, seeds, **options):
    """The median time from the data to the fit, and the least sum of squares of `predict`."""
    models = []

    def work():
        models.append(library.PiecewiseLinFit(x, y, seed=seeds[len(models)]))
        getattr(models[-1], method)(segments, **options)

    taken = seconds(work, len(seeds))
    return taken, min(np.sum((model.predict(x) - y) ** 2) for model in models)


def compare(family, points, segments, seed):
    x, y = family(np.random.default_rng(seed), points)
    fit_time, fit_sum = run(pwlf, x, y, "fit", segments, [seed])
    _, many_sum = run(pwlf, x, y, "fitfast", segments, [seed], pop=20)
    fast_time, _ = run(pwlf, x, y, "fitfast", segments, range(seed, seed + 3))
    our_time, our_sum = run(fastsam.pwlf, x, y, "fit", segments, range(15))
    best = min(fit_sum, many_sum)
    outcome = Outcome(
        points, segments, our_sum / best - 1, fit_time / our_time, fast_time / our_time
    )
    print(
        f"| {family.__name__} | {points} | {segments} | {best:.7g} | {outcome.excess:+.1e} "
        f"| {our_time * 1e3:.2f} | {outcome.versus_fit:,.0f} | {outcome.versus_fitfast:,.0f} |",
        flush=True,
    )
    return outcome


def at_scale(family, seed):
    """The time for a million points in sorts, and the peak bytes a point at two sizes."""
    rng, peaks = np.random.default_rng(seed), []
    for points in (250_000, 1_000_000):
        x, y = family(rng, points)
        tracemalloc.start()
        fastsam.pwlf.PiecewiseLinFit(x, y).fit(15)
        peaks.append(tracemalloc.get_traced_memory()[1] / points)
        tracemalloc.stop()
    values = rng.random(1_000_000)
    return run(fastsam.pwlf, x, y, "fit", 15, range(3))[0] / seconds(values.argsort, 5), *peaks


def speed_rows(outcomes):
    timed = [outcome for outcome in outcomes if outcome.points == 1000]
    for work, target, ratios in [
        ("`fit`, 4 segments", 200, [o.versus_fit for o in timed if o.segments == 4]),
        ("`fit`, 9 segments", 2000, [o.versus_fit for o in timed if o.segments == 9]),
        ("`fitfast`", 5, [o.versus_fitfast for o in timed]),
    ]:
        if ratios:
            found = f"least {min(ratios):,.0f}x, median {median(ratios):,.0f}x; {len(ratios)} sets"
            yield (
                f"1,000 points, beside {work}",
                f"{target:,}x faster",
                found,
                min(ratios) >= target,
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="only a few small sets")
    parser.add_argument("--seed", type=int, default=0, help="draw other data")
    options = parser.parse_args()
    fastsam.pwlf.PiecewiseLinFit(*sets.log(None, 1000)).fit(4)
    print(
        "| Data | Points | Segments | pwlf's best | Ours, relative | Our ms | x fit | x fitfast |"
    )
    print("|---|---|---|---|---|---|---|---|")
    cases = QUICK if options.quick else FULL
    outcomes = [compare(*case, options.seed * 1000 + i) for i, case in enumerate(cases)]
    large = LARGE[:1] if options.quick else LARGE
    sorts, fewer, more = np.max([at_scale(family, options.seed) for family in large], axis=0)
    excess = np.array([outcome.excess for outcome in outcomes])
    lower = f"worst {excess.max():+.0e}; lower by over 1e-6 on {np.sum(excess < -1e-6)}"
    memory = f"{fewer:.0f} bytes a point at 250,000 points, {more:.0f} at 10^6"
    rows = [
        ("sum of squares", "at most 1e-6 above", f"{lower} of {len(excess)}", excess.max() <= 1e-6),
        *speed_rows(outcomes),
        (
            "10^6 points, 15 segments",
            "50 sorts",
            f"most {sorts:.0f}; {len(large)} sets",
            sorts <= 50,
        ),
        ("peak memory", "linear", memory, more <= 1.1 * fewer),
    ]
    print("\n| Work | Target | Measured | Met |\n|---|---|---|---|")
    for work, target, found, met in rows:
        print(f"| {work} | {target} | {found} | {'yes' if met else 'NO'} |")
    return not all(met for *_, met in rows)


if __name__ == "__main__":
    sys.exit(main())
