"""fastsam beside its rivals, with every error measured by code that is not fastsam's."""

from functools import partial
from types import SimpleNamespace

import numpy as np

from benchmarks import rivals
from benchmarks.markdown import duration, table
from benchmarks.meters import seconds, timed
from tests import independent

PROBLEMS = {
    "`log(x)` on [0.1, 10], N=5": (np.log, 0.1, 10.0, 5),
    "`tanh(x)` on [-5, 5], N=6": (np.tanh, -5.0, 5.0, 6),
    "`exp(-x)*sin(x)` on [-4, 4], N=8": (lambda x: np.exp(-x) * np.sin(x), -4.0, 4.0, 8),
}

NOTE = f"""\
Every method gets the same number of breakpoints. The errors are measured by dense sampling, with
no code of fastsam's. **Bold** marks the best of each column for a problem, and errors within 0.1%
of it. Free values allow smaller errors than points on the curve, so the two are ranked apart.

- `differential_evolution` is SciPy's, on fastsam's default objective: the max error with points on
  the curve, sampled at {rivals.SAMPLES_A_PIECE} places a piece.
- Greedy insertion adds the worst of {rivals.GREEDY_SAMPLES:,} even samples until it has N.
- pwlf fits {rivals.PWLF_SAMPLES} even samples by least squares, so its aim is the RMS error, which
  `approximate` does not minimise.
- Those two optimisers have their default settings and one fixed seed, and are timed once."""

_TIMED_ONCE = (rivals.by_evolution, rivals.by_pwlf)


def _figures(method, problem):
    """The max, area and RMS errors and the time; None if the method does not apply."""
    f, a, b, _ = problem
    call = partial(method, *problem)
    points, once = timed(call)
    if points is None:
        return None
    path, grid = SimpleNamespace(x=points[0], y=points[1]), np.linspace(a, b, 200_001)
    rms = np.sqrt(np.mean((f(grid) - np.interp(grid, *points)) ** 2))
    time = once if method in _TIMED_ONCE else seconds(call)
    return independent.errors(f, path).max(), independent.area(f, path), rms, time


def _rows(problem, on_curve):
    methods = {name: method for name, on, method in rivals.METHODS if on == on_curve}
    found = {name: row for name, method in methods.items() if (row := _figures(method, problem))}
    best = np.min(list(found.values()), axis=0)
    for name, row in found.items():
        cells = [*(f"{error:#.4g}" for error in row[:3]), duration(row[3])]
        marked = (
            f"**{cell}**" if value <= 1.001 * least else cell
            for cell, value, least in zip(cells, row, best, strict=True)
        )
        yield name, "on the curve" if on_curve else "free", *marked


def section():
    rows = []
    for title, problem in PROBLEMS.items():
        cells = [*_rows(problem, True), *_rows(problem, False)]
        rows += [("" if i else title, *row) for i, row in enumerate(cells)]
    header = "Problem", "Method", "Values", "Max error", "Area error", "RMS error", "Time"
    return f"{NOTE}\n\n{table(header, rows)}"
