"""The fewest chords that stay in the band, by a breadth-first search over intervals.

The frontier is what k chords reach beyond the farthest point that k - 1 reach. Nothing behind
that point is lost: it can join any chord that passes it, in two steps. Within a convex stretch
the farthest point sees farthest. Elsewhere the frontier is sampled, and the samples are refined
towards the places where a farther branch comes into sight and where the reach peaks.
"""

import math
from typing import NamedTuple

import numpy as np

from fastsam._kernels.band import Band
from fastsam._kernels.curve import Arcs, Point, arc_at, first_point, point_on
from fastsam._kernels.gaps import chord
from fastsam._kernels.jit import entry, kernel
from fastsam._kernels.min_link import STUCK, fullness
from fastsam._kernels.native import row
from fastsam._kernels.sight import RING, Notes, Sight, look
from fastsam._types import Floats

OUT_OF_NODES = -2.0
SPANS = 4096
VIEWERS = 384

# The columns of a viewer. Viewers of one RUN lie on one unbroken stretch of frontier and arc.
X, PARENT, RUN, REACH, BRANCH, LAST, CLOSURE, SCORE, NODE, MARGINS = range(10)
COLUMNS = MARGINS + RING
# The counters of a search.
FRONTIER, FOUND, LOOKS, NODES, FLOOR = range(5)


class Search(NamedTuple):
    """The arrays of one search."""

    frontier: Floats  # rows (lo, hi, the node they are seen from)
    found: Floats  # rows (lo, hi, the viewer that sees them)
    viewers: Floats
    order: Floats  # the viewers by x
    state: Floats


@kernel
def _view(
    curve: Floats, arcs: Arcs, band: Band, search: Search, place: tuple[float, float]
) -> Sight:
    """Look from place = (x, run), and file the viewer."""
    state, index, x = search.state, int(search.state[LOOKS]), place[0]
    viewer = row(search.viewers, index * COLUMNS)
    notes = Notes(
        row(search.found, 0),
        int(state[FOUND]),
        SPANS,
        state[FLOOR],
        float(index),
        row(viewer, MARGINS),
    )
    sight = look(curve, arcs, band, point_on(curve, arcs, arc_at(arcs, x), x), notes)
    source = 0
    while source + 1 < state[FRONTIER] and search.frontier[source, 1] < x:
        source += 1
    viewer[X], viewer[PARENT], viewer[RUN], viewer[NODE] = (
        x,
        search.frontier[source, 2],
        place[1],
        -1.0,
    )
    viewer[REACH], viewer[BRANCH] = sight.reach.x, sight.branch
    viewer[LAST], viewer[CLOSURE] = sight.last, sight.closure
    state[FOUND], state[LOOKS] = sight.spans, index + 1
    while index > 0 and search.viewers[int(search.order[index - 1]), X] > x:
        search.order[index] = search.order[index - 1]
        index -= 1
    search.order[index] = state[LOOKS] - 1
    if sight.spans > SPANS // 2:
        state[FOUND] = _cover(search.found, sight.spans, SPANS // 4)
    return sight


@kernel
def _cover(spans: Floats, count: int, most: int) -> int:
    """Sort spans and drop those that others cover; keep at most the last `most`."""
    step = count
    while step > 1:  # Shell's sort, since kernels here cannot allocate
        step = max(step * 5 // 11, 1)
        for i in range(step, count):
            while i >= step and spans[i - step, 0] > spans[i, 0]:
                for c in range(3):
                    spans[i, c], spans[i - step, c] = spans[i - step, c], spans[i, c]
                i -= step
    kept = 0
    for i in range(count):
        if kept == 0 or spans[i, 1] > spans[kept - 1, 1]:
            if kept > 0 and spans[i, 0] <= spans[max(kept - 2, 0), 1 if kept > 1 else 0]:
                kept -= 1
            spans[kept, 0], spans[kept, 1], spans[kept, 2] = spans[i, 0], spans[i, 1], spans[i, 2]
            kept += 1
    for i in range(min(kept, most) if kept > most else 0):
        for c in range(3):
            spans[i, c] = spans[kept - most + i, c]
    return min(kept, most)


@kernel
def _sample(curve: Floats, arcs: Arcs, band: Band, search: Search) -> bool:
    """Look from a few places on each stretch of the frontier, far ones first, until b is seen."""
    frontier, i, run = search.frontier, int(search.state[FRONTIER]) - 1, 0.0
    crossed = arc_at(arcs, frontier[i, 1]) - arc_at(arcs, frontier[0, 0]) + 1
    parts, budget = (5 if crossed <= 8 else 3), max(24, min(VIEWERS // 2, 8192 // crossed))
    while i >= 0:
        hi = frontier[i, 1]
        while i > 0 and frontier[i - 1, 1] >= frontier[i, 0]:
            i -= 1
        start, i = min(max(frontier[i, 0], search.state[FLOOR + 1]), hi), i - 1
        for j in range(arc_at(arcs, hi), arc_at(arcs, start) - 1, -1):
            left, right, run = max(start, arcs[j].lo), min(hi, arcs[j].hi), run + 1.0
            for part in range(parts + 1 if left < right else 1):
                x = right - (right - left) * part / parts if part < parts else left
                if search.state[LOOKS] >= budget:
                    return False
                if _view(curve, arcs, band, search, (x, run)).reach.x >= arcs[len(arcs) - 1].hi:
                    return True
    return False


@kernel
def _margin(search: Search, index: int, branches: tuple[int, int]) -> float:
    """A viewer's best margin over a range of branches: positive if it sees one."""
    viewer = row(search.viewers, index * COLUMNS)
    last = int(viewer[LAST])
    best = viewer[CLOSURE] if last < branches[0] and viewer[CLOSURE] < 0.0 else -math.inf
    for branch in range(max(branches[0], last - RING + 1), min(branches[1], last) + 1):
        best = max(best, viewer[MARGINS + branch % RING])
    return best


@kernel
def _at(search: Search, rank: int, run: float) -> tuple[float, float]:
    """x and the score of the viewer at this rank in x; a nan score if it is not of the run."""
    if not 0 <= rank < search.state[LOOKS]:
        return math.nan, math.nan
    viewer = row(search.viewers, int(search.order[rank]) * COLUMNS)
    return viewer[X], viewer[SCORE] if viewer[RUN] == run else math.nan


@kernel
def _promise(search: Search, threshold: float) -> tuple[float, float]:
    """The (x, run) where the score, if concave around its peaks, could most exceed `threshold`."""
    place = math.nan, 0.0
    for rank in range(int(search.state[LOOKS]) - 1):
        run = search.viewers[int(search.order[rank]), RUN]
        (x0, s0), (x1, s1) = _at(search, rank - 1, run), _at(search, rank, run)
        (x2, s2), (x3, s3) = _at(search, rank + 1, run), _at(search, rank + 2, run)
        width, rise, fall = x2 - x1, (s1 - s0) / (x1 - x0), (s3 - s2) / (x3 - x2)
        slope = (s2 - s1) / width
        if not abs(slope) < math.inf or rise <= max(slope, 0.0) or fall >= min(slope, 0.0):
            continue
        if abs(rise - fall) < math.inf:  # where the lines through the neighbours meet
            share = (slope - fall) / (rise - fall)
            bound, share = s1 + rise * share * width, min(max(share, 0.02), 0.98)
        elif abs(rise) < math.inf:  # at the end of a run: learn the slope there
            bound, share = s1 + rise * width if width > 1e-5 * (x1 - x0) else s1, 1.0 - 1e-6
        else:
            bound, share = s2 - fall * width if width > 1e-5 * (x3 - x2) else s2, 1e-6
        if bound > threshold and x1 < x1 + share * width < x2:
            threshold, place = bound, (x1 + share * width, run)
    return place


@kernel
def _cliff(search: Search, branch: int, precision: float, attempt: int) -> tuple[float, float]:
    """The (x, run) nearer to where the branch goes out of sight while the reach still grows."""
    viewers, looks = search.viewers, int(search.state[LOOKS])
    for rank in range(looks - 1):
        one, two = int(search.order[rank]), int(search.order[rank + 1])
        inward = -1 if viewers[one, BRANCH] == branch else 1
        sees, blind = (one, two) if inward < 0 else (two, one)
        run, x = viewers[sees, RUN], viewers[sees, X]
        if (
            viewers[sees, BRANCH] != branch
            or viewers[blind, BRANCH] == branch
            or viewers[blind, RUN] != run
        ):
            continue
        behind, score = _at(search, rank - 1 if inward < 0 else rank + 2, run)
        width = viewers[blind, X] - x
        if score > viewers[sees, SCORE] or abs(width) <= precision:
            continue
        here = _margin(search, sees, (branch, branch))
        share = here / (here - _margin(search, blind, (branch, branch)))
        if score == score and abs(x - behind) < abs(width):  # the secant from the nearer side
            there = _margin(
                search, int(search.order[rank - 1 if inward < 0 else rank + 2]), (branch, branch)
            )
            share = here / (there - here) * (x - behind) / width
        least = 0.5 * precision / abs(width)
        share = (
            min(max(share, least), 1.0 - least) if 0.0 <= share <= 1.0 and attempt % 4 < 3 else 0.5
        )
        if x + share * width != x and x + share * width != viewers[blind, X]:
            return x + share * width, run
    return math.nan, 0.0


@kernel
def _next_place(search: Search, arcs: Arcs, attempt: int) -> tuple[float, float]:
    """Where to look from next, if anywhere."""
    viewers, looks, best = search.viewers, int(search.state[LOOKS]), 0
    for i in range(looks):
        best = i if viewers[i, REACH] > viewers[best, REACH] else best
    branch, reach = int(viewers[best, BRANCH]), viewers[best, REACH]
    for i in range(looks):
        branch = max(branch, int(viewers[i, BRANCH]))
    for i in range(looks):
        viewers[i, SCORE] = _margin(search, i, (branch + 1, 2 * len(arcs)))
    place = _promise(search, 0.0) if attempt < 24 else (math.nan, 0.0)
    if place[0] == place[0]:
        return place
    precision = 1e-11 * (reach - viewers[best, X])
    for i in range(looks):
        viewers[i, SCORE] = viewers[i, REACH] if viewers[i, BRANCH] == branch else math.nan
    place = _cliff(search, branch, precision, attempt)
    return place if place[0] == place[0] else _promise(search, reach + 10.0 * precision)


@kernel
def _explore(curve: Floats, arcs: Arcs, band: Band, search: Search) -> None:
    if _sample(curve, arcs, band, search):
        return
    for attempt in range(min(80, VIEWERS - int(search.state[LOOKS]))):
        place = _next_place(search, arcs, attempt)
        if place[0] != place[0]:
            return
        if _view(curve, arcs, band, search, place).reach.x >= arcs[len(arcs) - 1].hi:
            return


@kernel
def _advance(search: Search, nodes: Floats) -> None:
    """Make what was found the frontier, and a node of each viewer that it needs."""
    state, viewers = search.state, search.viewers
    state[FRONTIER] = _cover(search.found, int(state[FOUND]), VIEWERS)
    for i in range(int(state[FRONTIER])):
        viewer, node = int(search.found[i, 2]), int(state[NODES])
        if viewers[viewer, NODE] < 0.0:
            nodes[node, 0], nodes[node, 1] = viewers[viewer, X], viewers[viewer, PARENT]
            viewers[viewer, NODE], state[NODES] = node, node + 1
        search.frontier[i, 0], search.frontier[i, 1] = search.found[i, 0], search.found[i, 1]
        search.frontier[i, 2] = viewers[viewer, NODE]


@kernel
def _greedy(curve: Floats, arcs: Arcs, band: Band, search: Search, tip: Point) -> Sight:
    notes = Notes(row(search.found, 0), 0, SPANS, tip.x, 0.0, row(search.viewers, MARGINS))
    return look(curve, arcs, band, tip, notes)


@entry
def chain_chords(
    curve: Floats,
    arcs: Arcs,
    task: Floats,
    arrays: tuple[Floats, Floats, Floats, Floats, Floats],
    nodes: Floats,
) -> tuple[float, int]:
    """Search for task = (the band, most pieces, convex or concave); nodes are (x, parent).

    Gives the number of pieces as `link_through_band` does, and the last node before b.
    """
    search, band = Search(*arrays), Band(task[0], task[1], task[2], task[3])
    state, frontier, most = search.state, search.frontier, int(task[4])
    tip, b = first_point(arcs, 0), arcs[len(arcs) - 1].hi
    frontier[0, 0], frontier[0, 1], frontier[0, 2] = tip.x, tip.x, -1.0
    state[FRONTIER], state[NODES], state[FLOOR] = 1.0, 0.0, tip.x
    for pieces in range(1, most + 1):
        node, top = int(state[NODES]), int(state[FRONTIER]) - 1
        if node + VIEWERS >= len(nodes):
            return OUT_OF_NODES, 0
        state[FLOOR + 1], state[FLOOR] = state[FLOOR], tip.x
        sight = _greedy(curve, arcs, band, search, tip)
        within = sight.last >> 1 == tip.arc and state[FLOOR + 1] >= arcs[tip.arc].lo
        if task[5] or within or sight.reach.x >= b:
            nodes[node, 0], nodes[node, 1] = tip.x, frontier[top, 2]
            frontier[0, 0], frontier[0, 1], frontier[0, 2] = tip.x, sight.reach.x, node
            state[FRONTIER], state[NODES], reach = 1.0, node + 1.0, sight.reach
        else:
            state[FOUND] = state[LOOKS] = 0.0
            _explore(curve, arcs, band, search)
            _advance(search, nodes)
            x = frontier[int(state[FRONTIER]) - 1, 1] if state[FRONTIER] else tip.x
            reach = point_on(curve, arcs, arc_at(arcs, x), x)
        if reach.x <= tip.x:
            nodes[0, 0] = tip.x
            return STUCK, 0
        if reach.x >= b:
            node = int(frontier[int(state[FRONTIER]) - 1, 2])
            start = point_on(curve, arcs, arc_at(arcs, nodes[node, 0]), nodes[node, 0])
            share = fullness(curve, arcs, band, chord(start, reach), (start, reach))
            return pieces - 1 + (min(share, 1.0) if share > 1e-6 else 1e-6), node
        tip = reach
    return max(most + 1.0, most * (b - arcs[0].lo) / (tip.x - arcs[0].lo)), -1


@entry
def trace_back(nodes: Floats, node: int, x: Floats) -> None:
    """Write the chain that ends at `node` into x, which has room for exactly that."""
    for i in range(len(x) - 1, -1, -1):
        x[i], node = nodes[node, 0], int(nodes[node, 1])


def search_arrays() -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Room for one search."""
    spans = np.empty((SPANS, 3))
    return (
        np.empty((VIEWERS, 3)),
        spans,
        np.empty((VIEWERS, COLUMNS)),
        np.empty(VIEWERS),
        np.empty(6),
    )
