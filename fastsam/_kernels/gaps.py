"""The largest distance between straight pieces and f, or the edges of a band.

On a convex arc, a line is farthest above f where their slopes agree, and farthest below it at
an end. So a few points give the error of the whole arc, with nothing sampled.
"""

import math
from typing import NamedTuple

from fastsam._kernels.band import Band, edge_of, level, nearest
from fastsam._kernels.curve import Arcs, Point, arc_at, first_point, last_point, point_on
from fastsam._kernels.jit import entry, kernel
from fastsam._kernels.roots import Line, height
from fastsam._types import Floats


class Excess(NamedTuple):
    """How far a line goes below the lower edge and above the upper one, and where."""

    below: float
    above: float
    x_below: float
    x_above: float


@kernel
def excess(
    curve: Floats, arcs: Arcs, band: Band, line: Line, ends: tuple[Point, Point], share: float
) -> Excess:
    """Measure a line between two points, to within `share` of each figure."""
    start, end = ends
    below, above, x_below, x_above = -math.inf, -math.inf, start.x, start.x
    for j in range(start.arc, end.arc + 1):
        lo = start if j == start.arc else first_point(arcs, j)
        hi = end if j == end.arc else last_point(arcs, j)
        lower, upper = edge_of(band, arcs, j, -1.0), edge_of(band, arcs, j, 1.0)
        bulge = nearest(curve, upper if upper.bend > 0.0 else lower, line, (lo, hi), share)
        for p in (lo, bulge, hi):
            y = height(line, p.x)
            if level(lower, p) - y > below:
                below, x_below = level(lower, p) - y, p.x
            if y - level(upper, p) > above:
                above, x_above = y - level(upper, p), p.x
    return Excess(below, above, x_below, x_above)


@kernel
def chord(start: Point, end: Point) -> Line:
    """The line through two points of f."""
    return Line(start.x, start.f, (end.f - start.f) / (end.x - start.x))


@kernel
def piece_ends(curve: Floats, arcs: Arcs, last: Point, x0: float, x1: float) -> tuple[Point, Point]:
    """f at both ends of a piece, each from inside it. `last` is where the piece before ended."""
    j = last.arc
    if last.x != x0 or x0 >= arcs[j].hi:
        j = arc_at(arcs, x0)
        j += j + 1 < len(arcs) and x0 >= arcs[j].hi
        last = point_on(curve, arcs, j, x0)
    while j + 1 < len(arcs) and arcs[j + 1].lo < x1:
        j += 1
    return last, point_on(curve, arcs, j, x1)


@entry
def measure_pieces(curve: Floats, arcs: Arcs, band: Floats, path: Floats, out: Floats) -> None:
    """Write how far each piece of path = (x, y) leaves the band, downwards and upwards."""
    edges, end = Band(band[0], band[1], band[2], band[3]), first_point(arcs, 0)
    for i in range(path.shape[1] - 1):
        x0, x1, y0, y1 = path[0, i], path[0, i + 1], path[1, i], path[1, i + 1]
        out[0, i] = out[1, i] = -math.inf
        if x0 < x1:
            start, end = piece_ends(curve, arcs, end, x0, x1)
            if start.x > x0 and (i == 0 or path[0, i - 1] < x0):  # f jumps just after x0
                start = last_point(arcs, max(start.arc - 1, 0))
            slope = (y1 - y0) / (x1 - x0)
            line = Line(x0, y0, slope) if abs(y0) <= abs(y1) else Line(x1, y1, slope)
            out[0, i], out[1, i] = excess(curve, arcs, edges, line, (start, end), 1e-11)[:2]
