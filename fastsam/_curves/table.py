"""Makes a curve of a function that can only be called."""

import math

import numpy as np
from numpy.polynomial import chebyshev

from fastsam._curves.calling import Caller
from fastsam._curves.curve import MAX_ARCS, Curve, UnresolvedError, joined, unresolved
from fastsam._curves.sampling import FIRST_PANELS, Panels, sample
from fastsam._kernels import layout as op
from fastsam._kernels.table import cut_panels, table_evaluator
from fastsam._types import Floats

_DERIVE = np.vstack([chebyshev.chebder(np.eye(op.TERMS)), np.zeros(op.TERMS)]).T


def _program(panels: Panels) -> Floats:
    # Trailing coefficients that are only noise would swamp the derivatives.
    noise = np.maximum(0.5 * panels.rounding, np.where(_is_noisy(panels), 2.0 * panels.misfit, 0.0))
    significant = np.abs(panels.coefficients) > noise[:, None]
    significant[:, :2] = True
    values = panels.coefficients * np.logical_or.accumulate(significant[:, ::-1], axis=1)[:, ::-1]
    hi = np.where(panels.hi > panels.lo, panels.hi, np.nextafter(panels.hi, math.inf))
    stretch = (2.0 / np.maximum(hi - panels.lo, 1e-150))[:, None]
    slopes = values @ _DERIVE * stretch
    return np.column_stack([panels.lo, hi, values, slopes, slopes @ _DERIVE * stretch])


def _is_noisy(panels: Panels) -> np.typing.NDArray[np.bool_]:
    return panels.misfit > 2.0 * panels.rounding


def _panels(f: Caller, edges: Floats, relative: bool, tol: float) -> tuple[Panels, float]:
    try:
        return sample(f, edges, relative, (1e-7, tol / 400.0 or math.inf))
    except UnresolvedError:  # perhaps it is a simulation, or rounds to a few digits
        return sample(f, edges, relative, (1e-2, math.inf))


def tabulated(f: Caller, a: float, b: float, relative: bool, tol: float, extra: Floats) -> Curve:
    """The curve of f, whose panels also end at the `extra` places. `tol` is 0 if unknown."""
    edges = np.unique(
        np.concatenate([np.linspace(a, b, FIRST_PANELS + 1), extra, [min(max(a, 0.0), b)]])
    )
    with np.errstate(all="ignore"):
        panels, scale = _panels(f, edges, relative, tol)
        program = _program(panels)
    start = op.VALUES + op.SLOT
    data = np.concatenate([np.zeros(start), program.ravel()])
    data[op.EVALUATOR], data[op.PROGRAM], data[op.LENGTH] = table_evaluator(), start, len(program)
    noisy = _is_noisy(panels)
    slacks = np.where(noisy, 4.0 * panels.misfit, 2.0 * panels.rounding)
    cells = np.empty(op.TERMS * len(program), op.ARC)
    cells = cells[: cut_panels(program, slacks, cells)]
    if panels.lo[0] == panels.hi[0]:
        cells[0]["hi"] = a
    cells[-1]["hi"] = b
    arcs = joined(data, cells)
    if len(arcs) > MAX_ARCS:
        raise unresolved(arcs["lo"][len(arcs) // 2])
    for j, name, value in zip((0, -1), ("f_lo", "f_hi"), f(np.array([a, b])), strict=True):
        if math.isnan(value):  # only a limit; take 0 where the panel cannot tell it from 0
            value = arcs[name][j] * (abs(arcs[name][j]) > 256.0 * slacks[j])
        arcs[name][j] = value + 0.0
    margin = 16.0 * float(panels.misfit[noisy].max(initial=0.0))
    noise = max(
        float(np.median(panels.rounding[panels.hi - panels.lo > 1e-6 * (b - a)])), op.EPS * scale
    )
    return Curve(data, arcs, scale, 2.0 * noise, margin, False)
