"""What solvers hand back, and how it is measured against a curve."""

from typing import NamedTuple

import numpy as np

from fastsam._curves.curve import Curve
from fastsam._errors import ConvergenceError
from fastsam._kernels.area import AREA, TERMS_OF_A_PIECE, integrate_pieces
from fastsam._kernels.band import NO_BAND, Band
from fastsam._kernels.equal_errors import WORK_ROWS
from fastsam._kernels.gaps import measure_pieces
from fastsam._result import Figure
from fastsam._threads import PART, in_parts
from fastsam._types import Floats, Ints


class Solution(NamedTuple):
    """A path is the two rows x and y. `errors` are those of its pieces, if already known."""

    path: Floats
    lower_bound: Figure | None
    errors: Floats | None = None
    ordered: bool = False  # whether the slopes are known to be monotone
    at_lowest: bool = False  # whether the pieces sufficed even at the lowest level tried


def failed_check(x: float) -> ConvergenceError:
    """The error for a path that is not where its solver meant it to be."""
    return ConvergenceError(
        f"the solver's answer failed its check near x = {x:.12g}; f may be too steep or too "
        "noisy there for this accuracy, so raise the tolerance or lower n"
    )


def on_curve(curve: Curve, x: Floats) -> Floats:
    """The path through the points of the curve at x."""
    return np.array([x, curve.values(x)])


def excesses(curve: Curve, path: Floats, band: Band = NO_BAND) -> Floats:
    """How far each piece goes below and above the band, as two rows; -inf for a jump."""
    pieces, edges = path.shape[1] - 1, np.array(band)

    def measured(part: tuple[int, int]) -> Floats:
        data, out = curve.data if pieces <= PART else curve.data.copy(), np.empty((2, part[1]))
        window = np.require(path[:, part[0] : part[0] + part[1] + 1], requirements=["C", "W"])
        measure_pieces(data, curve.arcs, edges, window, out)
        return out

    return measured((0, pieces)) if pieces <= PART else np.hstack(in_parts(measured, pieces))


def convex_chords(curve: Curve, out: Floats) -> Solution:
    """Complete out = (x, y, errors) for many chords of a curve that is one arc, in vector code."""
    from fastsam._kernels.in_parts import WINDOW, chord_errors, conclude

    arc = curve.arcs[0]
    shape = float(arc["bend"]), 0.0 if curve.certified else curve.noise

    def missed(part: tuple[int, int]) -> int:
        return chord_errors(curve.data.copy(), shape, out, np.empty((WORK_ROWS, WINDOW)), part)

    count = sum(in_parts(missed, out.shape[1] - 1))
    out[1, 0], out[1, -1] = arc["f_lo"], arc["f_hi"]
    if count > 256:
        return Solution(out[:2], None)
    for i in np.flatnonzero(np.isnan(out[2, :-1])) if count else ():
        out[2, i] = excesses(curve, out[:2, i : i + 2]).max()
    return Solution(out[:2], None, out[2, :-1], conclude(out, shape[0], 0.0)[4])


def area_between(curve: Curve, path: Floats) -> float:
    """The integral of the absolute error."""
    out = np.zeros((1, TERMS_OF_A_PIECE))
    integrate_pieces(curve.data, curve.arcs, np.require(path, requirements=["C", "W"]), out)
    return float(out[0, AREA])


def shared_out(weights: Floats, spare: int) -> Ints:
    """Whole shares of `spare`, in proportion to the weights."""
    reached = np.round(np.cumsum(weights) / weights.sum() * spare)
    return np.asarray(np.diff(reached, prepend=0), np.int64)


def subdivided(x: Floats, weights: Floats, spare: int) -> Floats:
    """Cut pieces evenly with `spare` more points, shared out by weight."""
    ranks = np.cumsum(np.append(0, shared_out(weights, spare) + 1))
    finer: Floats = np.interp(np.arange(ranks[-1] + 1), ranks, x)
    return finer
