"""Convex and concave curves under the max criterion, by Newton's method on equal errors."""

from typing import NamedTuple

import numpy as np

from fastsam._kernels.convex import solve_count, solve_tolerance
from fastsam._kernels.equal_errors import WORK_ROWS
from fastsam._request import MAX_BREAKPOINTS, too_many
from fastsam._types import Floats

# How the kernels name each kind.
SIDES = {"interpolate": 0.0, "free": 0.5, "under": -1.0, "over": 1.0}

Task = tuple[float, float, float, float, float]


class Solved(NamedTuple):
    """`out` has the rows x, y and errors; the last error is padding."""

    out: Floats
    bend: float
    max_error: float
    lower_bound: float
    ordered: bool


def equal_errors(data: Floats, task: Task, pieces: int, tol: float) -> Solved | None:
    """Solve task = (a, b, bend or 0, noise, side); None if that takes another method."""
    if pieces:
        out = np.empty((3, pieces + 1))
        k, *figures = solve_count(data, task, out, np.empty((WORK_ROWS, pieces + 1)))
        return Solved(out, *figures) if k else None  # type: ignore[arg-type]
    room = 1024
    while True:
        out = np.empty((3, room))
        k, *figures = solve_tolerance(data, task, out, np.empty((WORK_ROWS, room)), tol)
        if k < room:
            return Solved(out[:, : k + 1].copy(), *figures) if k else None  # type: ignore[arg-type]
        if k >= MAX_BREAKPOINTS:
            raise too_many(k)
        room = min(max(k + k // 16, 32768), MAX_BREAKPOINTS)
