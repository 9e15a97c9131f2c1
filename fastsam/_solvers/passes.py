"""One pass along a segment: the fewest pieces that stay in a given band."""

import math
from typing import NamedTuple

import numpy as np

from fastsam._kernels.band import Band
from fastsam._kernels.frontier import OUT_OF_NODES, SCRATCH, chain_chords, trace_back
from fastsam._kernels.min_link import STUCK, link_through_band
from fastsam._kernels.tighten import COLUMNS, tighten
from fastsam._kernels.viewers import VIEWERS
from fastsam._request import KINDS, Request
from fastsam._solvers.path import excesses, on_curve
from fastsam._solvers.segments import Segment
from fastsam._types import Floats


class Pass(NamedTuple):
    """`pieces` has the last piece as a fraction. Chords give x alone, free values x and y."""

    pieces: float
    points: Floats | None
    stuck_at: float = math.nan


def unit_of(request: Request) -> tuple[float, float]:
    """(tol, rtol) at level 1. A level is an absolute error or, given rtol, a relative one."""
    if request.rtol:
        return request.tol / request.rtol, 1.0
    return (0.0, 1.0) if request.relative else (1.0, 0.0)


def band_at(request: Request, level: float) -> Band:
    """The request's band, widened or narrowed to a level."""
    tol, rtol = unit_of(request)
    return Band(level * tol, level * rtol, *KINDS[request.kind])


def _chords(segment: Segment, band: Band, most: int, thorough: bool) -> Pass:
    curve, spare = segment.curve, 4 * VIEWERS
    task = np.array([*band, most, segment.bend, 32 if thorough else 3], float)
    count = OUT_OF_NODES
    while count == OUT_OF_NODES:
        nodes, spare = np.empty((2 * most + spare, 2)), 8 * spare
        count, node = chain_chords(curve.data, curve.arcs, task, np.empty(SCRATCH), nodes)
    if count == STUCK:
        return Pass(math.inf, None, nodes[0, 0])
    if node < 0:
        return Pass(count, None)
    x = np.empty(math.ceil(count) + 1)
    trace_back(nodes, node, x[:-1])
    x[-1] = curve.arcs["hi"][-1]
    return Pass(count, x)


def _lines(segment: Segment, band: Band, most: int, continuous: bool) -> Pass:
    joined = continuous or segment.bend != 0  # a convex f gains nothing by jumps
    task = np.array([*band, most, joined, *segment.pinned], float)
    path = np.empty((2, (1 if joined else 2) * most + 2))
    count, written = link_through_band(segment.curve.data, segment.curve.arcs, task, path)
    if count == STUCK:
        return Pass(math.inf, None, path[0, 0])
    return Pass(count, path[:, :written] if written else None)


def run_pass(
    segment: Segment, request: Request, level: float, most: int, thorough: bool = False
) -> Pass:
    """A pass that gives up, with an estimate of the count, after `most` pieces."""
    if request.kind == "interpolate":
        return _chords(segment, band_at(request, level), most, thorough)
    return _lines(segment, band_at(request, level), most, request.continuous)


def tightened(segment: Segment, request: Request, level: float, found: Pass) -> tuple[float, Pass]:
    """Chords that fit at this level, moved to the lowest level near them."""
    assert found.points is not None
    curve, points = segment.curve, np.tile(found.points, (2, 1))
    task, table = np.array(band_at(request, level)), np.empty((points.shape[1], COLUMNS))
    lower = level * tighten(curve.data, curve.arcs, task, points, table) * (1.0 + 1e-10)
    if (
        0.0 < lower < level
        and excesses(curve, on_curve(curve, points[0]), band_at(request, lower)).max()
        <= curve.noise
    ):
        return lower, found._replace(points=points[0])
    return level, found


def is_exhaustive(segments: list[Segment], request: Request) -> bool:
    """Whether passes find the true minimum. Chords across inflections are only searched for."""
    return request.kind != "interpolate" or all(segment.bend for segment in segments)


def impossible(passes: list[Pass], request: Request) -> ValueError:
    """Why no level gives an answer."""
    for found in passes:
        if not math.isnan(found.stuck_at):
            return ValueError(
                f"no line stays in the band near x = {found.stuck_at:.12g}: f is infinitely "
                "steep at a place in include, or the band is narrower than its rounding "
                "there; raise or add tol"
            )
    return ValueError(
        f"n = {request.pieces + 1} is too few for kind={request.kind!r} with the breakpoints "
        "that include, jumps or the zeros of f force; raise n"
    )
