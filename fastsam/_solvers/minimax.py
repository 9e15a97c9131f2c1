"""The least max or relative error, or the fewest pieces, for a curve of any shape."""

import copy
import functools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fastsam._curves.curve import Curve
from fastsam._curves.shape import pieces_needed
from fastsam._kernels.convex import TIE
from fastsam._request import MAX_BREAKPOINTS, Request, too_many
from fastsam._result import Figure
from fastsam._solvers import tidy
from fastsam._solvers.level import Trial, leaps, narrowest, trial
from fastsam._solvers.newton import SIDES, equal_errors
from fastsam._solvers.passes import Pass, Passes
from fastsam._solvers.path import Solution, excesses, on_curve, subdivided
from fastsam._solvers.segments import Segment, jump_level, split
from fastsam._types import Floats

_QUICK = 8192  # pieces that a first pass may take before the count is estimated


class _Minimax:
    """One request on one curve. Bands are multiples, called levels, of `unit`."""

    def __init__(self, curve: Curve, request: Request, pins: Floats) -> None:
        self.curve, self.request = curve, request
        self.chords = request.kind == "interpolate"
        by_count = (0.0, 1.0) if request.relative else (1.0, 0.0)
        # A level is an absolute error, or with rtol a relative one, as `lower_bound` must be.
        self.allowed = request.rtol or request.tol
        self.unit = (
            by_count
            if request.pieces
            else (request.tol / self.allowed, request.rtol / self.allowed)
        )
        self.passes = Passes(request, self.unit)
        apart = not request.continuous and len(curve.jumps()) > 0 and (self.chords or len(pins) > 0)
        self.segments = split(curve, pins, apart)
        self.jump_level, self.jump_refusal = jump_level(curve, request, self.unit)
        size = self.unit[0] + self.unit[1] * curve.scale
        self.floor = max(2.0 * curve.noise / size if size else 0.0, 1e-300)
        self.limits = (
            max(self.floor, self.jump_level * 1.001),
            max(1e6 * curve.scale, 1.0) if self.unit[0] else 1e150,
        )

    def _by_newton(self, segment: Segment, pieces: int, tol: float) -> Solution | None:
        curve = segment.curve
        if not segment.bend or self.request.relative or (any(segment.pinned) and not self.chords):
            return None
        arcs = curve.arcs
        if not arcs["bend"].any():
            return None
        noise = 0.0 if curve.certified else curve.noise
        task = (
            float(arcs["lo"][0]),
            float(arcs["hi"][-1]),
            float(segment.bend),
            noise,
            SIDES[self.request.kind],
        )
        solved = equal_errors(curve.data, task, pieces, tol)
        if solved is None:
            return None
        if self.chords:
            solved.out[1, 0], solved.out[1, -1] = arcs["f_lo"][0], arcs["f_hi"][-1]
        return Solution(
            solved.out[:2],
            solved.lower_bound,
            solved.out[2, :-1] if len(arcs) == 1 else None,
            solved.ordered,
        )

    def _search(
        self, segments: list[Segment], pieces: int, first: Trial | None, rough: bool
    ) -> tuple[float, Trial]:
        """A level at which the pieces do not suffice (or 0), and the best trial at which they do.

        Under a tolerance the search only evens the pieces out, so a `rough` one will do.
        """
        searched = self.chords and not all(segment.bend for segment in segments)
        verdicts: dict[bool, Trial] = {}

        def attempt(level: float, thorough: bool = False) -> Trial:
            spare = 1 + pieces // 8 if searched else 4 + pieces // 2
            if len(verdicts) == 2 and searched and leaps(verdicts[False], verdicts[True]):
                spare = 0  # by how much the pieces fall short tells nothing there
            passes = [self.passes.run(part, level, pieces + spare, thorough) for part in segments]
            found = trial(level, passes, pieces)
            verdicts[found.surplus < 0] = found
            return found

        if first is None:
            guess = (self.curve.scale if self.unit[0] else 1.0) / pieces**2
            first = attempt(min(max(guess, self.limits[0]), self.limits[1]))
        precision, enough = (2e-7 if searched else 1e-9), 0.0
        if rough:
            precision, enough = min(0.2 / pieces, 0.01), (0.7 if pieces > 1000 else 0.02) / pieces
        precision = max(precision, 1e-3 * self.floor / first.level)
        failed, best = narrowest(attempt, first, self.limits, precision, enough)
        if (
            searched
            and failed
            and not rough
            and (second := attempt(failed.level, True)).surplus < 0
        ):
            # Denser samples found a way that the search had missed.
            careful = functools.partial(attempt, thorough=True)
            failed, best = narrowest(careful, second, self.limits, precision)
        if best is None:
            assert failed is not None
            raise self._impossible(failed.passes, pieces)
        return failed.level if failed else 0.0, best

    def _later_bound(self, segments: list[Segment], pieces: int, first: Trial) -> float:
        solver = copy.copy(self)  # another thread may be asking too
        solver.passes = Passes(self.request, self.unit)
        data = self.curve.data.copy()
        parts = [part._replace(curve=replace(part.curve, data=data)) for part in segments]
        return solver._search(parts, pieces, first, False)[0]

    def _impossible(self, passes: list[Pass], pieces: int) -> ValueError:
        for found in passes:
            if not math.isnan(found.stuck_at):
                return ValueError(
                    f"no line stays in the band near x = {found.stuck_at:.12g}: f is infinitely "
                    "steep at a place in include, or the band is narrower than its rounding "
                    "there; raise or add tol"
                )
        return ValueError(
            f"n = {pieces + 1} is too few for kind={self.request.kind!r} with the breakpoints "
            "that include, jumps or the zeros of f force; raise n"
        )

    def _corners_only(self, segment: Segment, pieces: int) -> Floats | None:
        """A piecewise linear curve is its own answer, given the pieces."""
        arcs = segment.curve.arcs
        if (
            arcs["bend"].any()
            or len(arcs) > pieces
            or (self.request.continuous and self.jump_refusal)
        ):
            return None
        x = np.column_stack([arcs["lo"], np.append(arcs["lo"][1:], arcs["hi"][-1])]).ravel()
        y = np.column_stack([arcs["f_lo"], arcs["f_hi"]]).ravel()
        keep = np.ones(len(x), bool)
        keep[1:-1:2] = arcs["lo"][1:] > arcs["hi"][:-1]
        return tidy.fill_lines(np.array([x[keep], y[keep]]), pieces)

    def _best_of(self, segment: Segment, pieces: int, known: Trial | None) -> Solution:
        """The best `pieces` pieces on one segment."""
        if (exact := self._corners_only(segment, pieces)) is not None:
            return Solution(exact, 0.0)
        if solution := self._by_newton(segment, pieces, 0.0):
            return solution
        curve = segment.curve
        bound: Figure
        bound, best = self._search([segment], pieces, known, not self.request.pieces)
        if self.request.pieces and self.jump_refusal and not bound and len(curve.jumps()):
            raise self.jump_refusal
        points, band = best.passes[0].points, self.passes.band(best.level)
        assert points is not None
        if not self.chords and best.level < 1e4 * self.floor:
            # In a band as narrow as the rounding, a slope may have come from noise.
            if excesses(curve, points, band).max() > 1e3 * curve.noise:
                self.limits = 8.0 * best.level, max(self.limits[1], 8.0 * best.level)
                return self._best_of(segment, pieces, None)
        wanted = pieces if self.request.pieces else 0
        if not wanted:
            bound = functools.partial(
                self._later_bound, [segment], pieces, best._replace(passes=[])
            )
        if not self.chords:
            path = tidy.without_false_jumps(points, 1e-10 * band.tol)
            for end, name, pinned in zip((0, -1), ("f_lo", "f_hi"), segment.pinned, strict=True):
                path[1, end] = curve.arcs[name][end] if pinned else path[1, end]
            return Solution(tidy.fill_lines(path, wanted) if wanted else path, bound)
        x = tidy.fill_chords(
            curve, tidy.without_slivers(curve, points, band), wanted, band, segment.bend != 0
        )
        # Two points leave no choice; otherwise only a convex search is exhaustive.
        return Solution(on_curve(curve, x), bound if segment.bend or pieces == 1 else None)

    def _assemble(self, counts: list[int], known: Sequence[Trial | None]) -> Solution:
        parts = list(map(self._best_of, self.segments, counts, known))
        if len(parts) == 1:
            return parts[0]
        paths = [part.path for part in parts]
        for i, following in enumerate(paths[1:]):
            if paths[i][0, -1] == following[0, 0]:
                paths[i] = paths[i][:, :-1]
            else:  # a jump
                paths[i][0, -1] = following[0, 0]
        return Solution(np.hstack(paths), None)

    def by_count(self) -> Solution:
        """The least error with the requested pieces."""
        pieces, segments = self.request.pieces, self.segments
        if self.jump_refusal and self.jump_level >= self.limits[1]:
            raise self.jump_refusal
        if len(segments) == 1:
            return self._assemble([pieces], [None])
        if len(segments) > pieces:
            raise self._impossible([], pieces)
        bound, best = self._search(segments, pieces, None, False)
        counts = np.array([math.ceil(found.pieces) for found in best.passes])
        if spare := pieces - counts.sum():  # those who would use them best get what is left over
            bent = np.array([segment.curve.arcs["bend"].any() for segment in segments])
            weights = np.array([found.pieces for found in best.passes]) * (
                bent if bent.any() else 1
            )
            ranks = subdivided(np.arange(len(counts) + 1.0), weights, spare)
            counts += np.diff(ranks.searchsorted(np.arange(len(counts) + 1.0))) - 1
        known = [
            trial(best.level, [found], k) for found, k in zip(best.passes, counts, strict=True)
        ]
        solution = self._assemble(counts.tolist(), known)
        proved = not self.chords or all(segment.bend for segment in segments)
        return solution._replace(lower_bound=bound if proved else None)

    def _fewest(self, segment: Segment, level: float) -> Pass:
        found = self.passes.run(segment, level, _QUICK)
        if found.points is None and found.pieces < math.inf:
            curve, starts = segment.curve, segment.curve.arcs["lo"]
            edges = subdivided(
                np.append(starts, curve.arcs["hi"][-1]), np.ones(len(starts)), 16 * len(starts)
            )
            estimate = pieces_needed(curve.data, edges[0], edges[-1], self.request, edges)
            if estimate > 1.05 * MAX_BREAKPOINTS:
                raise too_many(estimate)
            found = self.passes.run(
                segment, level, min(int(2 * estimate) + len(edges), MAX_BREAKPOINTS - 1)
            )
            if found.points is None:
                found = self.passes.run(segment, level, MAX_BREAKPOINTS - 1)
            if found.points is None and found.pieces < math.inf:
                raise too_many(None)
        if found.points is None:
            raise self._impossible([found], 0)
        return found

    def by_tolerance(self) -> Solution:
        """The fewest pieces within the tolerance, evened out."""
        if self.jump_refusal and self.jump_level > 0.999 * self.allowed:
            raise self.jump_refusal
        if len(self.segments) == 1 and (
            solution := self._by_newton(self.segments[0], 0, self.allowed)
        ):
            return solution
        # Stay clear of the tolerance by the rounding, unless giving way to it saves a piece.
        safe = max(self.allowed * (1.0 - 1e-11) - 2.0 * self.floor, 0.5 * self.allowed)
        generous = self.allowed * (1.0 + TIE) + min(0.5 * self.floor, 1e-7 * self.allowed)
        known = []
        for segment in self.segments:
            found = self._fewest(segment, safe)
            count = math.ceil(found.pieces)
            known.append(trial(safe, [found], count))
            close = found.pieces - count + 1 < 1e-3 + count * (generous / safe - 1.0)
            if count > 1 and (close or count <= _QUICK):
                fewer = self.passes.run(segment, generous, count - 1, count <= _QUICK)
                if fewer.points is not None:
                    known[-1] = trial(generous, [fewer], math.ceil(fewer.pieces))
        counts = [math.ceil(first.passes[0].pieces) for first in known]
        if sum(counts) >= MAX_BREAKPOINTS:
            raise too_many(sum(counts))
        self.limits = min(self.limits[0], safe), generous
        return self._assemble(counts, known)


def solve(curve: Curve, request: Request, pins: Floats) -> Solution:
    """Place the breakpoints. Each of the sorted `pins` is an end of an arc."""
    solver = _Minimax(curve, request, pins)
    return solver.by_count() if request.pieces else solver.by_tolerance()
