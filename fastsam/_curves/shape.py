"""Chooses how to find a source's shape: by enclosures where they work, else by sampling."""

import contextlib

import numpy as np

from fastsam._curves.calling import Caller
from fastsam._curves.curve import MAX_ARCS, Curve, UnresolvedError, evaluate
from fastsam._curves.source import Source
from fastsam._curves.survey import surveyed
from fastsam._curves.table import tabulated
from fastsam._request import KINDS, MAX_BREAKPOINTS, Request, too_many
from fastsam._types import Floats

_NOWHERE = np.empty(0)
_PLAIN = Request(1, 0.0, 0.0, "max", "interpolate", True, ())


def pieces_needed(
    data: Floats, a: float, b: float, request: Request, edges: Floats = _NOWHERE
) -> float:
    """About how many pieces the tolerance takes, from samples of f''."""
    near = np.geomspace(1e-15, 1.0, 2048) * (b - a)
    grid = np.concatenate([np.linspace(a, b, 4096), a + near, b - near, near, -near, edges])
    grid = np.unique(np.clip(grid, a, b))
    width = np.diff(grid)
    value, _, bend = evaluate(data, grid[:-1] + 0.4817 * width, 3)
    with np.errstate(all="ignore"):
        if request.criterion == "area":
            weight = np.nansum(np.cbrt(np.abs(bend) / 12.0) * width)
            return float(np.sqrt(weight**3 / request.tol))
        sides = 1.0 if request.kind == "interpolate" else sum(KINDS[request.kind])
        density = np.sqrt(
            np.abs(bend) / (8.0 * sides * (request.tol + request.rtol * np.abs(value)))
        )
        return float((density * width)[np.isfinite(density)].sum())


def _enclosed(source: Source, a: float, b: float, request: Request) -> Curve | None:
    tape, relative = source.tape, request.relative
    if tape is None:
        return None
    with contextlib.suppress(UnresolvedError):
        return surveyed(tape, a, b, relative, most=MAX_ARCS // 4)
    # It oscillates a lot. Refuse now what is hopeless; else see if most of it is too small to count.
    if not request.pieces:
        count = pieces_needed(tape.curve(), a, b, request)
        size = np.nanmax(np.abs(source.values(a + (b - a) * np.geomspace(1e-15, 1e-6, 64))))
        if count > MAX_BREAKPOINTS and size > request.tol:
            raise too_many(count)
    if request.tol and request.criterion != "area":
        return surveyed(tape, a, b, relative, blur=request.tol / 32.0)
    return surveyed(tape, a, b, relative)


def curve_of(
    source: Source, a: float, b: float, request: Request = _PLAIN, extra: Floats = _NOWHERE
) -> Curve:
    """The curve of a source on [a, b]. Sampling takes a close look at the `extra` places."""
    curve = None if len(extra) else _enclosed(source, a, b, request)
    if curve is None:
        caller = source.caller or Caller(lambda x: source.values(np.atleast_1d(x)), ())
        tol = 0.0 if request.criterion == "area" else request.tol
        curve = tabulated(caller, a, b, request.relative, tol, extra)
    return curve
