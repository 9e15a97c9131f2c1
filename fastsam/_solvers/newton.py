"""Convex and concave curves under the max criterion, by Newton's method on equal errors."""

from typing import NamedTuple

import numpy as np

from fastsam._kernels.convex import Figures, Task, solve_count, solve_tolerance
from fastsam._kernels.equal_errors import ACCURACY, ACCURACY_A_PIECE, WORK_ROWS
from fastsam._request import MAX_BREAKPOINTS, too_many
from fastsam._threads import PART, in_parts
from fastsam._types import Floats

# How the kernels name each kind.
SIDES = {"interpolate": 0.0, "free": 0.5, "under": -1.0, "over": 1.0}


class Solved(NamedTuple):
    """`out` has the rows x, y and errors; the last error is padding."""

    out: Floats
    bend: float
    max_error: float
    lower_bound: float
    ordered: bool


def _on_threads(data: Floats, task: Task, out: Floats, work: Floats) -> Figures:
    """As `solve_count`, with the evaluations of the last level shared out."""
    from fastsam._kernels.in_parts import assess_part, begin, conclude, take_step

    bend, pieces = begin(data, task, out, work), out.shape[1] - 1
    if not bend:
        return 0, bend, np.nan, np.nan, False
    for _ in range(6):
        tallies = in_parts(
            lambda part: assess_part(data.copy(), (bend, task[3]), out, work, part), pieces
        )
        total, _, _, floor, ceiling, doubt = np.array(tallies).T
        if (
            floor.max() <= ceiling.min() * (1.0 + ACCURACY + ACCURACY_A_PIECE * pieces)
            and (doubt + total).max() < np.inf
        ):
            return conclude(out, bend, task[4])
        if not take_step(out, work, total.sum() / pieces):
            break
    return solve_count(data, task, out, work)  # which is more patient with a noisy f


def equal_errors(data: Floats, task: Task, pieces: int, tol: float) -> Solved | None:
    """Solve task = (a, b, bend or 0, noise, side); None if that takes another method."""
    if pieces:
        out, work = np.empty((3, pieces + 1)), np.empty((WORK_ROWS, pieces + 1))
        figures = (solve_count if pieces < 2 * PART else _on_threads)(data, task, out, work)
        return Solved(out, *figures[1:]) if figures[0] else None
    room = 1024
    while True:
        out = np.empty((3, room))
        figures = solve_tolerance(data, task, out, np.empty((WORK_ROWS, room)), tol)
        if (k := figures[0]) < room:
            return Solved(out[:, : k + 1].copy(), *figures[1:]) if k else None
        if k >= MAX_BREAKPOINTS:
            raise too_many(k)
        room = min(max(k + k // 16, 32768), MAX_BREAKPOINTS)
