"""Prices for the limits, by column generation, and the lower bound that they prove."""

import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from .network import Array, Network, Path, cheapest_paths, cost_to_go

CONVERGED = 1e-5


@dataclass(frozen=True)
class Goal:
    """What to minimise by arc, perhaps with a cap on lateness."""

    weights: Array
    # Too small to outweigh a real difference. It ranks arcs that the weights leave level.
    tie_break: Array | float = 0.0
    most_late: float | None = None


@dataclass(frozen=True)
class Relaxation:
    bound: float
    priced: Array  # The weights, plus the price of what each arc uses.
    mix: list[tuple[float, int, Path]]  # Share, tank and path of the fractional optimum.


def limit_rows(
    network: Network, goal: Goal, tanks: Array, tails: Array, heads: Array
) -> tuple[sparse.csr_array, Array]:
    """What each of the arcs takes from each limit, and the room in the limits."""
    use = network.use[network.use_rows(tanks, tails, heads)].T
    late = network.late[tanks, tails, heads] * float(goal.most_late is not None)
    rows = sparse.vstack([use, sparse.csr_array(late[None])], format="csr")
    return rows, np.append(network.room, goal.most_late or 0)


def relax(network: Network, goal: Goal, start: list[Path], deadline: float) -> Relaxation:
    """`start` is a plan within the limits. The bound holds whenever the search stops."""
    count = len(start)
    columns = dict.fromkeys(enumerate(start))
    mix = [(1.0, tank, path) for tank, path in columns]
    best_bound, best_priced = -np.inf, goal.weights
    priced, rent, value = goal.weights, 0.0, network.total(goal.weights, start)
    while True:
        bound = float(cost_to_go(priced)[:, 0].sum()) - rent
        if bound >= best_bound:
            best_bound, best_priced = bound, priced
        seconds = deadline - time.monotonic()
        if value - best_bound <= CONVERGED * max(value, 1) or seconds <= 0:
            break
        known = len(columns)
        columns |= dict.fromkeys(enumerate(cheapest_paths(priced + goal.tie_break)))
        if len(columns) == known and priced is not goal.weights:
            break

        each = [network.arcs(tank, path) for tank, path in columns]
        arcs = tuple(np.concatenate(part) for part in zip(*each, strict=True))
        owner = np.repeat(np.arange(len(each)), [len(own[0]) for own in each])
        in_column = sparse.csr_array((np.ones(len(owner)), (np.arange(len(owner)), owner)))
        rows, room = limit_rows(network, goal, *arcs)
        scale, unit = np.maximum(room, 1), max(value, 1) / count
        tanks = [tank for tank, _path in columns]
        solved = linprog(
            goal.weights[arcs] @ in_column / unit,
            A_ub=sparse.diags_array(1 / scale) @ rows @ in_column,
            b_ub=room / scale,
            A_eq=sparse.csr_array((np.ones(len(tanks)), (tanks, np.arange(len(tanks))))),
            b_eq=np.ones(count),
            options={"time_limit": seconds},
        )
        if not solved.success:
            break
        value = solved.fun * unit
        mix = [(x, *column) for x, column in zip(solved.x, columns, strict=True) if x > 1e-6]
        prices = np.maximum(-solved.ineqlin.marginals, 0) * unit / scale
        priced = goal.weights + network.by_arc(network.use @ prices[:-1])
        if goal.most_late:
            priced += prices[-1] * network.late
        rent = float(prices @ room)
    return Relaxation(best_bound, best_priced, sorted(mix, reverse=True))
