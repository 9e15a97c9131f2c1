"""Road traffic at user equilibrium, as a linear programme.

At equilibrium no driver has a faster route. Its link flows minimise the sum, over the links, of
the integral of travel time. That cost is convex, so straight pieces turn the problem into an LP.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from tntp import Floats, Network, read

import fastsam


def cost(flow: Floats, capacity: Floats, time: Floats, b: Floats, power: Floats) -> Floats:
    """The integral of a link's travel time from 0 to `flow`."""
    return time * (flow + b * capacity / (power + 1) * (flow / capacity) ** (power + 1))


def parameters(net: Network) -> tuple[Floats, Floats, Floats, Floats]:
    return net.capacity, net.time, net.b, net.power


def routing(net: Network) -> dict[str, Any]:
    """Arguments for `milp`. Each link has a flow, a cost, and a flow from each origin."""
    nodes, ends = np.unique([*net.tail, *net.head], return_inverse=True)
    origins, links = sorted({origin for origin, _ in net.trips}), len(net.tail)
    leaving = sparse.coo_array((np.repeat([1, -1], links), (ends, np.tile(range(links), 2))))
    supply = np.zeros((len(origins), len(nodes)))
    for pair, amount in net.trips.items():
        supply[origins.index(pair[0]), np.searchsorted(nodes, pair)] += amount, -amount
    each = sparse.identity(links)
    rows = sparse.bmat(
        [
            [-each, 0 * each, sparse.hstack([each] * len(origins))],  # the origins' flows add up
            [None, None, sparse.block_diag([leaving] * len(origins))],  # and balance at each node
        ]
    )
    sides = np.append(np.zeros(links), supply)
    closed = [(net.tail < net.first_thru) & (net.tail != origin) for origin in origins]
    return {
        "c": np.repeat([0.0, 1.0, 0.0], [links, links, links * len(origins)]),
        "bounds": Bounds(0, np.append(np.full(2 * links, np.inf), np.where(closed, 0, np.inf))),
        "constraints": LinearConstraint(rows, sides, sides),
    }


def solve(net: Network, curves: Sequence[fastsam.Approximation], hint: str) -> tuple[float, Floats]:
    """The least sum of `curves`, one for each link, and the flows that give it."""
    problem, links = routing(net), np.arange(len(curves))
    fastsam.add_constraint(problem, links, links + len(links), curves, sense=">=")
    result = milp(**problem)
    if not result.success:
        raise ValueError(hint if result.status == 2 else result.message)
    return result.fun, result.x[links].clip(0)


def flow_limits(net: Network) -> Floats:
    """Flows that an equilibrium does not exceed. A guess could cut it off, and void the proof."""
    # Dropping a loop never raises the cost, so no trip needs a link twice.
    everyone = sum(net.trips.values())
    # Nor does one link cost more at equilibrium than all do when drivers ignore congestion.
    empty_roads = fastsam.approximate_many("t*x", 0, everyone, n=2, args={"t": net.time})
    _, flows = solve(net, empty_roads, "some trips have no route")
    budget = cost(flows, *parameters(net)).sum()
    with np.errstate(all="ignore"):
        ratio = budget * (net.power + 1) / (net.time * net.b * net.capacity)
        limits = net.capacity * ratio ** (1 / (net.power + 1))
    return np.where(limits > 0, np.minimum(limits, everyone), everyone)


def bracket(net: Network, rtol: float) -> tuple[float, float, Floats]:
    """Bounds on the equilibrium's cost, and flows whose cost lies between them."""
    limits, args = flow_limits(net), parameters(net)
    under = fastsam.approximate_many(cost, 0, limits, rtol=rtol, kind="under", args=args)
    over = fastsam.approximate_many(cost, 0, limits, rtol=rtol, kind="over", args=args)
    lower, _ = solve(net, under, "the solver found no flows")
    upper, flows = solve(net, over, "the solver found no flows")
    return lower, upper, flows


def compare(net: Network, n: int, reach: float) -> dict[str, tuple[float, Floats]]:
    """The LP's solution for three ways to place `n` breakpoints on [0, reach * capacity]."""
    ends, args = reach * net.capacity, parameters(net)
    choices = {
        "least max": fastsam.approximate_many(cost, 0, ends, n=n, args=args),
        "least relative": fastsam.approximate_many(
            cost, 0, ends, n=n, criterion="relative", args=args
        ),
        "uniform": [
            fastsam.measure(cost, np.linspace(0, end, n), args=tuple(link))
            for end, *link in zip(ends, *args, strict=True)
        ],
    }
    hint = f"the trips do not fit in {reach:g} times capacity; raise --reach"
    return {name: solve(net, curves, hint) for name, curves in choices.items()}


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("net", nargs="?", type=Path, help="a TNTP network; default: a small town")
    parser.add_argument("trips", nargs="?", type=Path, help="its TNTP trip table")
    parser.add_argument("--rtol", type=float, default=1e-4, help="of the bounds; default 1e-4")
    parser.add_argument("-n", type=int, default=10, help="breakpoints to compare; default 10")
    parser.add_argument("--reach", type=float, default=3, help="their end in capacities; default 3")
    given, here = parser.parse_args(argv), Path(__file__).parent
    if given.net and not given.trips:
        parser.error("give both a network and its trips")
    if not 0 < given.rtol < 1 or not 0 < given.reach < np.inf:
        parser.error("--rtol must lie between 0 and 1, and --reach above 0")
    try:
        net = read(given.net or here / "town_net.tntp", given.trips or here / "town_trips.tntp")
        lower, upper, flows = bracket(net, given.rtol)
        best = cost(flows, *parameters(net)).sum()
        print(f"{len(flows)} links, {sum(net.trips.values()):,.0f} trips")
        print(f"The equilibrium costs between {lower:,.3f} and {upper:,.3f}.")
        print(f"The flows found cost {best:,.3f}.")
        solutions = compare(net, given.n, given.reach)
    except (OSError, ValueError) as error:
        raise SystemExit(f"error: {error}") from None
    print(f"\nExcess over that, with {given.n} breakpoints up to {given.reach:g} times capacity:")
    print(f"{'':14} {'LP objective':>13} {'cost of its flows':>18}")
    for name, (objective, flows) in solutions.items():
        gaps = np.array([objective, cost(flows, *parameters(net)).sum()]) - best
        claimed, real = gaps / (best or 1)
        print(f"{name:14} {claimed:13.2%} {real:18.2%}")


if __name__ == "__main__":
    main()
