"""Finds the shape of a tape by enclosures, which miss nothing however narrow."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fastsam._curves import holes
from fastsam._curves.corners import joined
from fastsam._curves.curve import (
    MAX_ARCS,
    Curve,
    evaluate,
    isolated,
    pole,
    undefined,
)
from fastsam._curves.tape import Tape
from fastsam._kernels import survey as kernels
from fastsam._kernels.curve import Arcs
from fastsam._kernels.layout import ARC, EPS
from fastsam._types import Floats

_MOST_HOLES = 16


def _cells(data: Floats, task: Floats, most: int) -> tuple[int, Arcs, float]:
    stack, room = np.empty((kernels.STACK + 1, 4)), 512
    while True:
        cells = np.empty(room, ARC)
        status, count, place = kernels.cut_into_cells(data, task, cells, stack)
        if status != kernels.FULL or room >= most:
            return status, cells[:count], place
        room = 32 * room if 64 * room < most else most


class Unfinished(NamedTuple):
    """Where a survey gave up, and how high the waves that it met were: 0 if it met none."""

    place: float
    waves: float


def _waves(cells: Arcs, scale: float) -> float:
    bent = cells[np.abs(cells["bend"]) == 1]
    if len(bent) < max(len(cells) // 8, 4096):
        return 0.0
    height = float(np.median(np.abs(bent["d_hi"] - bent["d_lo"]) * (bent["hi"] - bent["lo"]))) / 8.0
    return height if height > 1e-10 * scale else 0.0


def _curve(
    data: Floats, cells: Arcs, limits: dict[float, float], noise: float, blur: float
) -> Curve | Unfinished:
    arcs = joined(data, cells)
    scale = float(max(np.abs(arcs["f_lo"]).max(), abs(arcs["f_hi"][-1])))
    if len(arcs) > MAX_ARCS:
        return Unfinished(arcs["lo"][len(arcs) // 2], scale)
    for place, limit in limits.items():
        arcs["f_lo"][arcs["lo"] == place] = limit
        arcs["f_hi"][arcs["hi"] == place] = limit
    return Curve(data, arcs, scale, noise, blur, True)


def surveyed(
    tape: Tape, ends: tuple[float, float], negligible: float, most: int, blur: float = 0.0
) -> Curve | Unfinished:
    """The curve of a tape, if `most` cells and a few seconds tell its shape.

    Wiggles of up to `blur` are taken for straight, and charged to the margin.
    """
    (a, b), limits = ends, dict[float, float]()
    for _ in range(_MOST_HOLES):
        data = tape.curve()
        scale, noise = kernels.gauge(data, a, b)
        floor = min(max(0.125 * EPS * scale, noise / 16.0, 1e-320), negligible)
        task = np.array([a, b, max(floor, blur), min(noise, negligible), noise])
        status, cells, place = _cells(data, task, most)
        if status == kernels.DONE:
            if blur:  # join only what is straight to rounding, so that the margin does not add up
                cells["slack"] = floor + noise + EPS * scale
            curve = _curve(data, cells, limits, noise, blur)
            if isinstance(curve, Unfinished):
                return curve
            scale = max(scale, curve.scale)
            return replace(curve, scale=scale, noise=max(noise, 0.5 * EPS * scale))
        if status in (kernels.POLE, kernels.ISOLATED):
            raise pole(place) if status == kernels.POLE else isolated(place)
        # A 0/0 stops the enclosures even where the user has guarded it with `where`.
        guarded = 0.0 if abs(place) < 1e-3 * (b - a) else float(f"{place:.3g}")
        regular = holes.cancelled(tape, place if status == kernels.UNDEFINED else guarded, b - a)
        if regular is None and status != kernels.UNDEFINED:
            return Unfinished(place, _waves(cells, scale))
        if regular is None:
            if not math.isnan(value := evaluate(data, np.array([place]))[0, 0]):
                raise undefined(place, value)
            regular, limits[place] = holes.skipped(tape, place, a, b)
        tape = regular
    raise undefined(place, math.nan)
