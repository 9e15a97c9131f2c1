"""Cuts a curve where a breakpoint is forced, so that each part can be solved alone."""

import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fastsam._curves.curve import Curve
from fastsam._kernels.arcs import overall_bend
from fastsam._request import Request
from fastsam._types import Floats


class Segment(NamedTuple):
    """A part of a curve. At a pinned end the approximation has the exact value of f."""

    curve: Curve
    pinned: tuple[bool, bool]
    bend: int


def split(curve: Curve, pins: Floats, at_jumps: bool) -> list[Segment]:
    """The segments between pins, which are ends of arcs, and between jumps if asked."""
    arcs = curve.arcs
    if not len(pins) and not at_jumps:
        return [Segment(curve, (False, False), overall_bend(arcs))]
    starts, ends = np.isin(arcs["lo"], pins), np.isin(arcs["hi"], pins)
    cuts = starts[1:] | ends[:-1]
    cuts[curve.jumps() - 1] = at_jumps
    bounds = [0, *(np.flatnonzero(cuts) + 1).tolist(), len(arcs)]
    return [
        Segment(
            replace(curve, arcs=arcs[i:j]),
            (bool(starts[i]), bool(ends[j - 1])),
            overall_bend(arcs[i:j]),
        )
        for i, j in itertools.pairwise(bounds)
    ]


def jump_level(
    curve: Curve, request: Request, unit: tuple[float, float]
) -> tuple[float, ValueError | None]:
    """The least multiple of unit = (tol, rtol) that bridges every jump, and how to refuse less."""
    after = curve.jumps()[: None if request.continuous else 0]
    if not len(after):
        return 0.0, None
    left, right = curve.arcs["f_hi"][after - 1], curve.arcs["f_lo"][after]
    down, up = (unit[0] + unit[1] * np.abs(side(left, right)) for side in (np.maximum, np.minimum))
    room = {"interpolate": np.minimum(down, up), "free": down + up, "under": down, "over": up}
    with np.errstate(divide="ignore"):
        levels = np.abs(right - left) / room[request.kind]
    worst = int(levels.argmax())
    place = curve.arcs["lo"][after[worst]]
    place = place if abs(place) > math.ulp(0.0) else 0.0
    return float(levels[worst]), ValueError(
        f"f jumps from {left[worst]:.6g} to {right[worst]:.6g} at x = {place:.12g}, which is too "
        "much for a continuous answer of this accuracy; pass continuous=False to reproduce the jump"
    )
