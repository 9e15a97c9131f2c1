"""How solvers read a curve: in blocks, at single points, and over intervals."""

import math
from typing import Any, NamedTuple

from numpy.typing import NDArray

from fastsam._kernels.jit import entry, inlined, kernel
from fastsam._kernels.layout import (
    BENDS,
    BLOCK,
    EFFORT,
    ENCLOSER,
    EVALUATOR,
    LENGTH,
    POINTS,
    SLOPES,
    VALUES,
)
from fastsam._kernels.native import Row, call, raise_on_interrupt, row
from fastsam._types import Floats

Arcs = NDArray[Any]


class Point(NamedTuple):
    """f and its derivatives at x, as seen from one arc."""

    x: float
    f: float
    slope: float
    bend: float
    arc: int


@inlined
def spend(curve: Floats, effort: float) -> None:
    """Count work, and look for Ctrl-C every few hundredths of a second of it."""
    header = row(curve, 0)
    header[EFFORT] += effort
    if header[EFFORT] > 4e6:
        header[EFFORT] = 0.0
        raise_on_interrupt()


@inlined
def evaluate(curve: Floats, count: int) -> None:
    """Fill the rows VALUES, SLOPES and BENDS for the first `count` of the row POINTS."""
    header = row(curve, 0)
    call(header[EVALUATOR], (header, count))
    spend(curve, (count + 2.0) * (header[LENGTH] if header[ENCLOSER] else 8.0))


@kernel
def enclose(curve: Floats, lo: float, hi: float, order: int) -> Row:
    """Enclose a tape's Taylor coefficients over [lo, hi]. The next use of the curve erases them."""
    call(curve[ENCLOSER], (row(curve, 0), lo, hi, order))
    spend(curve, 4.0 * order * order * curve[LENGTH])
    return row(curve, VALUES)


@inlined
def probe(curve: Floats, x: float, arc: int) -> Point:
    """Evaluate at one place."""
    data = row(curve, 0)
    data[POINTS] = x
    evaluate(curve, 1)
    return Point(x, data[VALUES], data[SLOPES], data[BENDS], arc)


@inlined
def first_point(arcs: Arcs, j: int) -> Point:
    """The left end of arc j."""
    return Point(arcs[j].lo, arcs[j].f_lo, arcs[j].d_lo, math.nan, j)


@inlined
def last_point(arcs: Arcs, j: int) -> Point:
    """The right end of arc j."""
    return Point(arcs[j].hi, arcs[j].f_hi, arcs[j].d_hi, math.nan, j)


@kernel
def point_on(curve: Floats, arcs: Arcs, j: int, x: float) -> Point:
    """The point of arc j at x, or the end nearest to x."""
    if x <= arcs[j].lo:
        return first_point(arcs, j)
    if x >= arcs[j].hi:
        return last_point(arcs, j)
    p = probe(curve, x, j)
    if arcs[j].in_lo <= x < arcs[j].in_hi:
        return p
    return Point(x, p.f, arcs[j].d_lo if x < arcs[j].in_lo else arcs[j].d_hi, math.nan, j)


@kernel
def arc_at(arcs: Arcs, x: float) -> int:
    """The last arc that starts at or before x."""
    low, high = 0, len(arcs) - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if arcs[middle].lo <= x:
            low = middle
        else:
            high = middle - 1
    return low


@inlined
def point_at(curve: Floats, arcs: Arcs, x: float) -> Point:
    """The point at x, on the last arc that starts at or before it."""
    return point_on(curve, arcs, arc_at(arcs, x), x)


@entry
def evaluate_many(curve: Floats, x: Floats, out: Floats) -> None:
    """Write f at x into row 0 of `out`, and f' and f'' into any further rows."""
    points = row(curve, POINTS)
    for start in range(0, len(x), BLOCK):
        count = min(BLOCK, len(x) - start)
        given = row(x, start)
        for j in range(count):
            points[j] = given[j]
        evaluate(curve, count)
        for order in range(len(out)):
            source, target = row(curve, VALUES + order * BLOCK), row(out, order * len(x) + start)
            for j in range(count):
                target[j] = source[j]


@entry
def enclose_many(curve: Floats, edges: Floats, out: Floats) -> None:
    """Write the Taylor enclosures between neighbouring edges into out[cell, order, 0:2]."""
    for cell in range(len(edges) - 1):
        series = enclose(curve, edges[cell], edges[cell + 1], out.shape[1] - 1)
        for k in range(2 * out.shape[1]):
            out[cell, k >> 1, k & 1] = series[k]
