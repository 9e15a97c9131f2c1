"""Joins cells into the fewest arcs, and reads the shape of a whole curve from them."""

import math
from typing import Any

from fastsam._kernels.band import NO_BAND, crossing, edge_of, nearest
from fastsam._kernels.curve import Arcs, first_point, last_point
from fastsam._kernels.jit import entry, kernel
from fastsam._kernels.roots import Line
from fastsam._types import Floats


@kernel
def _straighten(arc: Any) -> None:
    if arc.bend == 0.0:
        arc.d_lo = arc.d_hi = (arc.f_hi - arc.f_lo) / (arc.hi - arc.lo) if arc.hi > arc.lo else 0.0


@kernel
def _off_tangent(speck: Any, slope: float, host: Any) -> float:
    """How far a short straight cell takes its neighbour from the tangent that it ended on."""
    width = speck.hi - speck.lo
    if not abs(speck.d_hi - speck.d_lo) * width <= speck.slack or width > 1e-3 * (
        host.hi - host.lo
    ):
        return math.inf
    return float(host.sign + abs(speck.f_hi - speck.f_lo - slope * width))


@kernel
def _merge(last: Any, cell: Any) -> bool:
    """Make two touching arcs one, in `cell`, if to within rounding it is still of one bend.

    Meanwhile `sign` adds up how far merging has taken an arc from that.
    """
    before, after = last.hi - last.lo, cell.hi - cell.lo
    slack, sag = max(last.slack, cell.slack), 0.0
    ahead, behind = _off_tangent(cell, last.d_hi, last), _off_tangent(last, cell.d_lo, cell)
    if last.bend == 0.0 and cell.bend == 0.0:
        sag = abs(last.d_lo - cell.d_lo) * (before / (before + after)) * after
        sag += max(last.sign, cell.sign)
        if not sag <= 4.0 * slack:
            return False
    elif ahead <= 4.0 * cell.slack:
        cell.bend, cell.d_lo, cell.d_hi = last.bend, last.d_lo, last.d_hi
        cell.in_lo, cell.in_hi = last.in_lo, last.in_hi
        slack, sag = last.slack, ahead
    elif behind <= 4.0 * last.slack:
        slack, sag = cell.slack, behind
    elif last.bend == cell.bend and abs(last.d_hi - cell.d_lo) * max(before, after) <= slack:
        cell.d_lo, cell.in_lo = last.d_lo, last.in_lo
    else:
        return False
    cell.lo, cell.f_lo, cell.slack, cell.sign = last.lo, last.f_lo, slack, sag
    _straighten(cell)
    return True


@entry
def join_cells(cells: Arcs) -> int:
    """Join cells in place, and return the number of arcs."""
    count = 0
    for j in range(len(cells)):
        _straighten(cells[j])
        cells[j].in_lo, cells[j].in_hi, bent = cells[j].lo, cells[j].hi, cells[j].bend != 0.0
        while count > 0 and cells[count - 1].hi == cells[j].lo:
            if not _merge(cells[count - 1], cells[j]):
                break
            count -= 1
        cells[count] = cells[j]
        cells[count].sign = 0.0 if bent else cells[j].sign  # its right end is untouched
        count += 1
    for j in range(count):
        cells[j].sign = cells[j].floor = 0.0
    return count


@kernel
def _bends_only(arcs: Arcs, bend: float) -> bool:
    span = arcs[len(arcs) - 1].hi - arcs[0].lo
    reached = -math.inf  # the slope, times the bend, that f has certainly had
    for j in range(len(arcs)):
        arc = arcs[j]
        doubt = arc.slack * (8.0 / (arc.hi - arc.lo) + 256.0 / span)
        # A wrong turn that the curvature makes up for within rounding does not count.
        curvature = abs(arc.d_hi - arc.d_lo) / (arc.hi - arc.lo)
        doubt += math.sqrt(32.0 * arc.slack) * math.sqrt(curvature) if curvature < math.inf else 0.0
        if arc.bend == -bend or (j > 0 and arcs[j - 1].hi < arc.lo):
            return False
        if bend * arc.d_lo + doubt < reached:
            return False
        reached = max(reached, bend * arc.d_hi - doubt)
    return True


@entry
def overall_bend(arcs: Arcs) -> int:
    """1 if the whole curve is convex or straight, -1 if it is concave, else 0."""
    return 1 if _bends_only(arcs, 1.0) else (-1 if _bends_only(arcs, -1.0) else 0)


@entry
def find_zeros(curve: Floats, arcs: Arcs, out: Floats) -> None:
    """For each arc write its lowest or highest x and f, and its up to two crossings of zero."""
    for j in range(len(arcs)):
        edge, axis = edge_of(NO_BAND, arcs, j, 0.0), Line(arcs[j].lo, 0.0, 0.0)
        lo, hi = first_point(arcs, j), last_point(arcs, j)
        turn = nearest(curve, edge, axis, (lo, hi), 1e-12)
        out[j, 0], out[j, 1], out[j, 2], out[j, 3] = turn.x, turn.f, math.nan, math.nan
        if edge.bend * turn.f < 0.0 < edge.bend * lo.f:
            out[j, 2] = crossing(curve, edge, axis, (lo, turn), (False, False)).x
        if edge.bend * turn.f < 0.0 < edge.bend * hi.f:
            out[j, 3] = crossing(curve, edge, axis, (turn, hi), (True, False)).x
