"""What a solver for data returns, and how it compares with the data, which are sorted by x."""

import heapq
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fastsam._types import Floats, Ints

EPS = float(np.finfo(np.float64).eps)


class Polyline(NamedTuple):
    """Breakpoints, and a lower bound on the error of any others, where one is known."""

    x: Floats
    y: Floats
    lower_bound: float | None = None

    def misses(self, x: Floats, y: Floats) -> Floats:
        return np.abs(np.interp(x, self.x, self.y) - y)

    def errors(self, x: Floats, y: Floats) -> Floats:
        """The largest miss on each piece, counting points on its ends; 0 if it has no point."""
        ranges = np.column_stack(
            (np.searchsorted(x, self.x[:-1]), np.searchsorted(x, self.x[1:], "right"))
        )
        largest = np.maximum.reduceat(np.append(self.misses(x, y), 0.0), ranges.ravel())[::2]
        return np.where(ranges[:, 0] < ranges[:, 1], largest, 0.0)

    def holds(self, x: Floats, y: Floats, tol: float) -> bool:
        """Whether every point is within `tol`, but for rounding."""
        size = np.minimum(np.maximum(np.abs(self.y[:-1]), np.abs(self.y[1:])), np.abs(y).max())
        return bool((self.errors(x, y) <= tol * (1 + 1e-9) + 8 * EPS * size).all())

    def padded(self, n: int) -> "Polyline":
        """The same function with `n` breakpoints, by halving its longest pieces."""
        if len(self.x) == n:
            return self
        places = self.x.tolist()
        pieces = sorted((a - b, a, b) for a, b in pairwise(places))
        while len(places) < n:
            _, a, b = heapq.heappop(pieces)
            if a < (middle := a / 2 + b / 2) < b:
                places.append(middle)
                heapq.heappush(pieces, (a - middle, a, middle))
                heapq.heappush(pieces, (middle - b, middle, b))
        x = np.sort(places)
        return self._replace(x=x, y=np.interp(x, self.x, self.y))


def first_of_each(x: Floats) -> Ints:
    """The index at which each distinct x first appears."""
    return np.flatnonzero(np.concatenate(([True], x[1:] > x[:-1])))


def extremes(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
    """Each distinct x, with its least and greatest y."""
    firsts = first_of_each(x)
    return x[firsts], np.minimum.reduceat(y, firsts), np.maximum.reduceat(y, firsts)


def allowances(y: Floats, tol: float) -> Iterator[Floats]:
    """What to allow each point, in turn until the result `holds`.

    An exact tie must pass, so the first allow for rounding. The later ones keep clear of the
    rounding of the result itself.
    """
    size = np.abs(y)
    yield np.full(len(y), tol * (1 + 5e-10) + 2 * EPS * size.max())
    yield tol * (1 + 5e-10) + 2 * EPS * size
    for margin in (0.0, 1e-8, 1e-6, 1e-4, 1e-2, 0.5, 1.0):
        yield np.full(len(y), tol * (1 - margin))
