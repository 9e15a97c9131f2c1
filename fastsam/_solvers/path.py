"""What solvers hand back, and how it is measured against a curve."""

from typing import NamedTuple

import numpy as np

from fastsam._curves.curve import Curve
from fastsam._kernels.area import AREA, TERMS_OF_A_PIECE, integrate_pieces
from fastsam._kernels.band import Band
from fastsam._kernels.gaps import measure_pieces
from fastsam._result import Figure
from fastsam._types import Floats

NO_BAND = Band(0.0, 0.0, 0.0, 0.0)


class Solution(NamedTuple):
    """A path is the two rows x and y. `errors` are those of its pieces, if already known."""

    path: Floats
    lower_bound: Figure | None
    errors: Floats | None = None


def on_curve(curve: Curve, x: Floats) -> Floats:
    """The path through the points of the curve at x."""
    return np.array([x, curve.values(x)])


def excesses(curve: Curve, path: Floats, band: Band = NO_BAND) -> Floats:
    """How far each piece goes below and above the band, as two rows; -inf for a jump."""
    out = np.empty((2, path.shape[1] - 1))
    measure_pieces(curve.data, curve.arcs, np.array(band), np.ascontiguousarray(path), out)
    return out


def area_between(curve: Curve, path: Floats) -> float:
    """The integral of the absolute error."""
    out = np.zeros((1, TERMS_OF_A_PIECE))
    integrate_pieces(curve.data, curve.arcs, np.require(path, requirements="CW"), out)
    return float(out[0, AREA])


def subdivided(x: Floats, weights: Floats, spare: int) -> Floats:
    """Cut pieces evenly with `spare` more points, shared out by weight."""
    reached = np.round(np.cumsum(weights) / weights.sum() * spare).astype(np.intp)
    ranks = np.arange(len(x)) + np.concatenate([[0], reached])
    finer: Floats = np.interp(np.arange(ranks[-1] + 1), ranks, x)
    return finer
