"""Rewrites a tape so that it has its limit where it gives nan, as x log x does at 0."""

import math

import numpy as np

from fastsam._curves.curve import evaluate, pole, undefined
from fastsam._curves.expression import Node, Operand, X, apply, as_node
from fastsam._curves.tape import Tape, in_order
from fastsam._kernels import layout as op
from fastsam._kernels.curve import enclose_many
from fastsam._types import Floats


def _taylor(data: Floats, lo: float, hi: float) -> Floats:
    out = np.empty((1, op.MAX_ORDER + 1, 2))
    enclose_many(data, np.array([lo, hi]), out)
    series: Floats = out[0]
    return series


def _by_series(tape: Tape, x0: float, span: float) -> Operand | None:
    """For 0/0 as in sin(x)/x: near x0, a Taylor polynomial whose remainder is below rounding."""
    data = tape.curve()
    data[op.MODE] = op.FIND_ZEROS
    centre = _taylor(data, x0, x0)[:, 0]
    order = int(np.isfinite(centre).cumprod().sum()) - 1
    if order < 6:
        return None
    data[op.MODE] = op.CANCEL_ZEROS
    for radius in (span / 2.0**k for k in range(2, 60)):
        remainder = np.abs(_taylor(data, x0 - radius, x0 + radius)[order]).max() * radius**order
        size = np.abs(centre[:order] * radius ** np.arange(order)).max()
        if remainder <= 0.25 * op.EPS * size:
            offset, polynomial = apply("subtract", X, x0), as_node(float(centre[order - 1]))
            for coefficient in centre[order - 2 :: -1].tolist():
                polynomial = as_node(
                    apply("add", apply("multiply", polynomial, offset), coefficient)
                )
            near = apply(
                "logical_and", apply("less", offset, radius), apply("greater", offset, -radius)
            )
            return apply("where", near, polynomial, tape.root)
    return None


def limit_of(x0: float, values: Floats) -> float:
    """The limit at x0, from f at distances that grow a thousandfold: the nearest value, or 0."""
    near, far = abs(values[1] - values[0]), abs(values[2] - values[1])
    if not np.isfinite(values).all():
        raise undefined(x0, math.nan if np.isnan(values).any() else math.inf)
    if near > 0.7 * far and near > 1e-9 * abs(values[0]):
        growing = abs(values[0]) > abs(values[1]) > abs(values[2])
        raise pole(x0) if growing else undefined(x0, math.nan)
    return 0.0 if abs(values[0]) <= 2.0 * near else float(values[0])


def _by_skipping(tape: Tape, x0: float, a: float, b: float) -> tuple[Operand, float]:
    """Evaluate a hair's breadth away from x0 instead."""
    step = max(math.ulp(x0), 1e-150 * (b - a))
    if not x0 < b:
        step = -step
    limit = math.nan
    for side in (-step, step) if a < x0 < b else (step,):
        places = np.clip(x0 + side * np.array([1.0, 2.0**10, 2.0**20]), a, b)
        limit = limit_of(x0, evaluate(tape.curve(), places)[0])
    copies = {X: Node(op.SKIP, X, c=x0, d=step)}
    for node in in_order(tape.root):
        if node is not X:
            copies[node] = Node(node.code, *(copies[u] for u in node.inputs), c=node.c, d=node.d)
    return copies[tape.root], limit


def fill(tape: Tape, x0: float, a: float, b: float) -> tuple[Operand, float | None]:
    """The expression without its hole at x0, and the limit if the expression only nears it."""
    with np.errstate(all="ignore"):
        patched = _by_series(tape, x0, b - a)
        return (patched, None) if patched is not None else _by_skipping(tape, x0, a, b)
