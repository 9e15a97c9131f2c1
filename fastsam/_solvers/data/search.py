"""The global search for the breaks with the least sum of squares.

Each round runs dynamic programming over a grid, and descends from the best path through each of
several dips. The next round shifts the grid and adds the best breaks so far, with the places
where the residuals ask for a corner, a jump or a bump, so it can recombine all of them. The work
depends only on the input, and nothing is random.
"""

import numpy as np

from fastsam._solvers.data.chain import Chain
from fastsam._solvers.data.local import Found, beats, polish, settle
from fastsam._types import Floats

_GOLDEN = (5**0.5 - 1) / 2  # shifts by this never repeat, and fill the gaps evenly
_MANY = 32  # with more pieces than this, a break stays near its neighbours within a round


def search(chain: Chain) -> Found:
    """The best breaks, and their cost."""
    x, pieces, many = chain.x, chain.pieces, chain.pieces > _MANY
    size, count, rounds = (
        36 + 7 * pieces,
        4 if many else min(6 + pieces, 20),
        min(1 + pieces // 2, 12),
    )
    if not chain.straight or 0 in chain.degrees:  # jumps and curves make more dips
        size, rounds = 2 * size, 2 * rounds
    everywhere = len(x) <= 2 * size and not many
    if everywhere:
        count, rounds = 2 * count, rounds + 2
    stride, reach = max(len(x) / size, 1.0), max(6000 // pieces, 32) if many else 1000
    breaks, cost = _start(chain), np.inf
    edges = np.concatenate((chain.model[1:-1, :2].ravel(), x[:3], x[-3:], _in_holes(chain)))
    rivals, proposals = breaks, None
    for turn in range(rounds):
        phase = (0.5 + turn * _GOLDEN) % 1
        if everywhere:
            grid = _subdivided(x, max(size // len(x), turn % 2), phase)
        else:
            grid = chain.grid(breaks, size, phase)
        if proposals is None:
            proposals = chain.proposals(breaks)
        # Every other round forgets the best breaks' values, which would draw all paths to them.
        guided = turn % 2 == 1
        options = np.concatenate((grid, edges, rivals, proposals))
        rows, costs = chain.choose(options, breaks, reach, 3 + guided, count, guided=guided)
        costs = settle(chain, rows, costs, stride)
        order = costs.argsort(kind="stable")
        rivals = rows[order[:3]].ravel()
        if beats(costs[order[0]], cost):
            breaks, cost = polish(chain, (rows[order[0]], costs[order[0]]), stride / 3)
            proposals = None
        if not beats(0.0, cost):
            break
    return breaks, cost


def _subdivided(x: Floats, parts: int, phase: float) -> Floats:
    """All points, and `parts` places in each gap."""
    shares = (np.arange(parts)[:, None] + phase) / max(parts, 1)
    return np.concatenate((x, (x[:-1] + (x[1:] - x[:-1]) * shares).ravel()))


def _in_holes(chain: Chain) -> Floats:
    """Places across the widest gaps, where a break's position matters though no point is near."""
    x = chain.x
    gaps = x[1:] - x[:-1]
    holes = np.flatnonzero(gaps > (x[-1] - x[0]) * max(3 / len(x), 0.02))
    holes = holes[np.argsort(-gaps[holes], kind="stable")[:4]]
    near = np.array([0.2] if chain.straight else [0.001, 0.003, 0.01, 0.025, 0.05, 0.1, 0.2, 0.35])
    shares = np.concatenate(([0.0, 0.5], near, 1 - near))[:, None]
    return np.concatenate(((x[holes] + gaps[holes] * shares).ravel(), x[holes + 1]))


def _start(chain: Chain) -> Floats:
    """Breaks spread evenly over the points or, if they are many, over a coarser solution."""
    guide = chain.x
    if _MANY < chain.pieces < len(guide) - 1:
        half = chain.pieces // 2
        limits = np.tile(guide[[0, -1]], (half - 1, 1))
        guide = np.maximum(search(Chain(chain.points, chain.degrees[:half], limits))[0], guide[0])
    ranks = np.arange(chain.pieces + 1) * (len(guide) - 1) / chain.pieces
    if chain.pieces >= len(guide):  # keep off the limits, where breaks would coincide
        ranks[1:-1] = np.linspace(0.3, len(guide) - 1.3, chain.pieces - 1)
    return chain.confined(np.interp(ranks, np.arange(len(guide)), guide))
