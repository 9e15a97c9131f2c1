"""Rewrites a tape so that it has its limit where it gives nan, as x log x does at 0."""

import math
from collections.abc import Callable

import numpy as np

from fastsam._curves.curve import evaluate, pole, undefined
from fastsam._curves.expression import Node, Operand, X, apply, as_node
from fastsam._curves.tape import Tape, assemble, in_order
from fastsam._kernels import layout as op
from fastsam._kernels.curve import enclose_many
from fastsam._types import Floats


def _taylor(data: Floats, lo: float, hi: float) -> Floats:
    out = np.empty((1, op.MAX_ORDER + 1, 2))
    enclose_many(data, np.array([lo, hi]), out)
    series: Floats = out[0]
    return series


def _replaced(root: Node, replace: Callable[[Node], Node]) -> Node:
    """The expression with `replace` applied to each node, inputs first."""
    copies: dict[Node, Node] = {}
    for node in in_order(root):
        inputs = tuple(copies[u] for u in node.inputs)
        same = inputs == node.inputs
        copies[node] = replace(node if same else Node(node.code, *inputs, c=node.c, d=node.d))
    return copies[root]


def _by_series(quotient: Node, x0: float, span: float) -> Node:
    """For 0/0 as in sin(x)/x: near x0, a Taylor polynomial whose remainder is below rounding."""
    tape = assemble(quotient) if quotient.code == op.DIVIDE else None
    if tape is None or np.isfinite(evaluate(data := tape.curve(), np.array([x0]))[0, 0]):
        return quotient
    data[op.MODE] = op.FIND_ZEROS
    centre = _taylor(data, x0, x0)[:, 0]
    order = int(np.isfinite(centre).cumprod().sum()) - 1
    data[op.MODE] = op.CANCEL_ZEROS
    for radius in span / 2.0 ** np.arange(2, 60 if order >= 6 else 0):
        remainder = np.abs(_taylor(data, x0 - radius, x0 + radius)[order]).max() * radius**order
        size = np.abs(centre[:order] * radius ** np.arange(order)).max()
        if remainder <= 0.25 * op.EPS * size:
            offset = apply("subtract", X, x0)
            polynomial: Operand = float(centre[order - 1])
            for coefficient in centre[order - 2 :: -1].tolist():
                polynomial = apply("add", apply("multiply", polynomial, offset), coefficient)
            near = apply("less", apply("absolute", offset), float(radius))
            return as_node(apply("where", near, polynomial, quotient))
    return quotient


def cancelled(tape: Tape, x0: float, span: float) -> Tape | None:
    """The tape with each quotient that is 0/0 at x0 made regular there; None if there is none."""
    with np.errstate(all="ignore"):
        root = _replaced(tape.root, lambda node: _by_series(node, x0, span))
    return None if root is tape.root else assemble(root)


def _limit(x0: float, values: Floats) -> float:
    """The limit at x0, from f at distances that grow a thousandfold: the nearest value, or 0."""
    if not np.isfinite(values).all():
        raise undefined(x0, math.nan if np.isnan(values).any() else math.inf)
    near, far = abs(values[1] - values[0]), abs(values[2] - values[1])
    if near > 0.7 * far and near > 1e-9 * abs(values[0]):
        growing = abs(values[0]) > abs(values[1]) > max(abs(values[2]), 10.0)
        raise pole(x0) if growing else undefined(x0, math.nan)
    return 0.0 if abs(values[0]) <= 2.0 * near else float(values[0])


def skipped(tape: Tape, x0: float, a: float, b: float) -> tuple[Tape, float]:
    """The tape evaluated a hair's breadth away from x0 instead, and the limit there."""
    step = math.copysign(max(math.ulp(x0), 1e-150 * (b - a)), 1.0 if x0 < b else -1.0)
    limit = math.nan
    for side in (-step, step) if a < x0 < b else (step,):
        places = np.clip(x0 + side * np.array([1.0, 2.0**10, 2.0**20]), a, b)
        limit = _limit(x0, evaluate(tape.curve(), places)[0])
    aside = Node(op.SKIP, X, c=x0, d=step)
    return assemble(_replaced(tape.root, lambda node: aside if node is X else node)) or tape, limit
