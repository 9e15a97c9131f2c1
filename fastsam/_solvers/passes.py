"""One pass along a segment: the fewest pieces that stay in a given band."""

import math
from typing import NamedTuple

import numpy as np

from fastsam._kernels.band import Band
from fastsam._kernels.frontier import OUT_OF_NODES, SCRATCH, chain_chords, trace_back
from fastsam._kernels.min_link import STUCK, link_through_band
from fastsam._kernels.viewers import VIEWERS
from fastsam._request import KINDS, Request
from fastsam._solvers.segments import Segment
from fastsam._types import Floats


class Pass(NamedTuple):
    """`pieces` has the last piece as a fraction. Chords give x alone, free values x and y."""

    pieces: float
    points: Floats | None
    stuck_at: float = math.nan


class Passes:
    """Runs passes of one kind, with the band a multiple of unit = (tol, rtol)."""

    def __init__(self, request: Request, unit: tuple[float, float]) -> None:
        self.request, self.unit = request, unit
        self._scratch = np.empty(SCRATCH) if request.kind == "interpolate" else None
        self._nodes = 4 * VIEWERS

    def band(self, level: float) -> Band:
        """The band at this level."""
        return Band(level * self.unit[0], level * self.unit[1], *KINDS[self.request.kind])

    def run(self, segment: Segment, level: float, most: int, thorough: bool = False) -> Pass:
        """A pass that gives up, with an estimate of the count, after `most` pieces."""
        if self._scratch is not None:
            return self._chords(
                segment,
                np.array([*self.band(level), most, segment.bend, 32 if thorough else 3], float),
            )
        joined = self.request.continuous or segment.bend != 0  # a convex f gains nothing by jumps
        task = np.array([*self.band(level), most, joined, *segment.pinned], float)
        path = np.empty((2, (1 if joined else 2) * most + 2))
        count, written = link_through_band(segment.curve.data, segment.curve.arcs, task, path)
        if count == STUCK:
            return Pass(math.inf, None, path[0, 0])
        return Pass(count, path[:, :written] if written else None)

    def _chords(self, segment: Segment, task: Floats) -> Pass:
        assert self._scratch is not None
        curve, count = segment.curve, OUT_OF_NODES
        while count == OUT_OF_NODES:
            nodes = np.empty((int(task[4]) + self._nodes, 2))
            count, node = chain_chords(curve.data, curve.arcs, task, self._scratch, nodes)
            self._nodes *= 8 if count == OUT_OF_NODES else 1
        if count == STUCK:
            return Pass(math.inf, None, nodes[0, 0])
        if node < 0:
            return Pass(count, None)
        x = np.empty(math.ceil(count) + 1)
        trace_back(nodes, node, x[:-1])
        x[-1] = curve.arcs["hi"][-1]
        return Pass(count, x)
