"""Finds the shape of a tape by enclosures, which miss nothing however narrow."""

import math

import numpy as np

from fastsam._curves import holes
from fastsam._curves.curve import (
    MAX_ARCS,
    Curve,
    evaluate,
    isolated,
    joined,
    pole,
    undefined,
    unresolved,
)
from fastsam._curves.tape import Tape, assemble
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


def _is_wavy(cells: Arcs, scale: float) -> bool:
    """Whether the cells show real oscillation, rather than enclosures lost in rounding."""
    moves = np.abs(cells["f_hi"] - cells["f_lo"]) > 1e-10 * scale
    return np.count_nonzero(moves & (cells["bend"] != 0)) > max(len(cells) // 8, 4096)


def surveyed(
    tape: Tape, a: float, b: float, relative: bool, blur: float = 0.0, most: int = 2 * MAX_ARCS
) -> Curve | None:
    """The curve of a tape, or None if its enclosures are too loose to tell its shape.

    Wiggles of up to `blur` are taken for straight and charged to the margin.
    """
    limits: dict[float, float] = {}
    for _ in range(_MOST_HOLES):
        data = tape.curve()
        scale, noise = kernels.gauge(data, a, b)
        floor = 1e-300 if relative else max(0.125 * EPS * scale, noise / 16.0, 1e-300)
        task = np.array([a, b, max(floor, blur), 0.0 if relative else noise])
        status, cells, place = _cells(data, task, most)
        if status != kernels.UNDEFINED:
            break
        value = evaluate(data, np.array([place]))[0, 0]
        if not math.isnan(value):
            raise undefined(place, value)
        expression, limit = holes.fill(tape, place, a, b)
        limits.update({} if limit is None else {place: limit})
        tape = assemble(expression) or tape
    if status == kernels.UNDEFINED:
        raise undefined(place, math.nan)
    if status in (kernels.POLE, kernels.ISOLATED):
        raise pole(place) if status == kernels.POLE else isolated(place)
    if status != kernels.DONE:
        if _is_wavy(cells, scale):
            raise unresolved(place)
        return None
    if blur:  # join only what is straight to rounding, so that the margin does not build up
        cells["slack"] = floor + noise + EPS * scale
    arcs = joined(data, cells)
    if len(arcs) > MAX_ARCS:
        raise unresolved(arcs["lo"][len(arcs) // 2])
    for place, limit in limits.items():
        arcs["f_lo"][arcs["lo"] == place] = limit
        arcs["f_hi"][arcs["hi"] == place] = limit
    scale = max(scale, np.abs(arcs["f_lo"]).max(), abs(arcs["f_hi"][-1]))
    return Curve(data, arcs, float(scale), max(noise, 0.5 * EPS * scale), blur, True)
