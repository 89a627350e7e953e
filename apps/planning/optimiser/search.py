"""Finds the least late plan and, among those, the cheapest, with a bound on each.

Prices from the relaxation say which arcs a good plan can use. `milp` solves for those alone, and
more are let in until the bound meets the best plan or time is up. Where that grows too hard, the
time left goes to improving the best plan a few years at a time.
"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from .neighbourhoods import arcs_around, best_arcs, windows
from .network import Array, Network, Path, detours
from .relaxation import Goal, Relaxation, limit_rows, relax
from .rules_of_thumb import earliest_due_first, place_in_turn

FIRST_ARCS_PER_TANK = 4
GROWTH = 1.6
MOST_ARCS = 150_000
ROUNDING = 1e-7
WINDOW_SECONDS = 1.5
OUT_OF_TIME = 1  # A status of `milp`.
# Most arcs are equally punctual. Ranked by lateness alone, those that open a tank far too early
# would crowd out the slightly late ones that the least late plan needs.
RANKED_QUARTERS_PER_OUTAGE = 50

Progress = Callable[[], None]


@dataclass(frozen=True)
class Found:
    paths: list[Path]
    least_late: int  # No plan is less late than this.
    least_cost: float  # No plan that is as punctual as this one costs less.


class _Search:
    def __init__(self, network: Network, progress: Progress) -> None:
        self.network, self.progress = network, progress
        self.finite_cost = np.where(np.isfinite(network.cost), network.cost, 0)
        self.dearest_arc = float(self.finite_cost.max()) + 1
        # One quarter of lateness outweighs the cost of any path.
        self.late_price = self.dearest_arc * (network.end // 4 + 2)
        self.late_first = network.cost + self.late_price * network.late
        outage = np.mean([tank.spend + tank.downtime_cost for tank in network.problem.tanks])
        self.cost_as_lateness = self.finite_cost * (RANKED_QUARTERS_PER_OUTAGE / outage)
        self.best = earliest_due_first(network)
        self.offer(self.best)

    def score(self, paths: list[Path]) -> tuple[float, float]:
        network = self.network
        return network.total(network.late, paths), network.total(network.cost, paths)

    def offer(self, paths: list[Path]) -> None:
        """Keeps a plan if it is within the limits, and the best once each tank has been moved."""
        network = self.network
        used = sum(network.used(tank, path) for tank, path in enumerate(paths))
        if np.any(used > network.room + network.resources.rounding):
            return
        moved = paths
        for _pass in range(3):
            before = moved
            moved = place_in_turn(
                network, self.late_first, range(len(paths)), dict(enumerate(moved))
            )
            if moved == before:
                break
        self.best = min(self.best, paths, moved, key=self.score)

    def round_off(self, relaxation: Relaxation) -> None:
        """Takes the fractional optimum's paths while they fit, and places the other tanks."""
        network, left = self.network, self.network.room.copy()
        taken: dict[int, Path] = {}
        for _share, tank, path in relaxation.mix:
            used = network.used(tank, path)
            if tank not in taken and np.all(used <= left + network.resources.rounding):
                taken[tank], left = path, left - used
        others = [tank for tank in range(len(self.best)) if tank not in taken]
        self.offer(place_in_turn(network, self.late_first, others, taken))

    def solve(self, goal: Goal, kept: Array, seconds: float) -> tuple[float, bool]:
        """Offers the best plan on the kept arcs. Returns their bound, and whether time sufficed."""
        network, count = self.network, len(self.best)
        tanks, tails, heads = arcs = np.nonzero(kept)
        size, inner = len(tanks), np.flatnonzero(heads < network.end)
        nodes = network.end + 1
        leaves, enters = tanks * nodes + tails, (tanks * nodes + heads + 1)[inner]
        flow = sparse.csr_array(
            (
                np.append(np.ones(size), -np.ones(len(inner))),
                (np.append(leaves, enters), np.append(np.arange(size), inner)),
            ),
            shape=(count * nodes, size),
        )
        supply = np.tile(np.arange(nodes) == 0, count).astype(float)
        rows, room = limit_rows(network, goal, tanks, tails, heads)
        weights = goal.weights[arcs]
        unit = max(float(weights.max()) / 1e6, 1)
        solved = milp(
            weights / unit,
            integrality=np.ones(size),
            bounds=Bounds(0, 1),
            constraints=[LinearConstraint(flow, supply, supply), LinearConstraint(rows, ub=room)],
            options={"time_limit": seconds, "mip_rel_gap": 0.9 * network.problem.tolerance},
        )
        if solved.x is not None:
            paths: list[Path] = [() for _tank in range(count)]
            for arc in inner[solved.x[inner] > 0.5]:
                paths[tanks[arc]] += (int(heads[arc]),)
            self.offer(paths)
        bound = solved.get("mip_dual_bound")
        proven = -math.inf if bound is None or solved.status > 1 else bound * unit
        return proven, solved.status != OUT_OF_TIME

    def polish(self, goal: Goal, priced: Array, deadline: float, done: Callable[[], bool]) -> None:
        """Solves one window after another, holding the rest of `best`. This proves no bound."""
        for window in windows(self.network.end):
            seconds = deadline - time.monotonic()
            if done() or seconds <= 0:
                return
            self.progress()
            if goal.most_late is not None:
                goal = replace(goal, most_late=self.score(self.best)[0])
            kept = arcs_around(self.network, self.best, window, priced)
            self.solve(goal, kept, min(seconds, WINDOW_SECONDS))

    def minimise(self, goal: Goal, deadline: float, *, whole: bool) -> float:
        """Improves `best`, and returns a lower bound. `whole` says that the goal counts."""
        network = self.network

        def value() -> float:
            return self.score(self.best)[0 if whole else 1]

        def tightened(bound: float) -> float:
            return min(math.ceil(bound - 1e-4) if whole else bound, value())

        def done(bound: float) -> bool:
            return value() - bound <= (network.problem.tolerance + ROUNDING) * value()

        relaxation = relax(network, goal, self.best, (time.monotonic() + deadline) / 2)
        self.round_off(relaxation)
        bound, wanted = tightened(relaxation.bound), FIRST_ARCS_PER_TANK * len(self.best)
        extra = detours(relaxation.priced)
        ranked = relaxation.priced + self.cost_as_lateness if whole else relaxation.priced
        rank = detours(ranked) if whole else extra
        while not done(bound) and (seconds := deadline - time.monotonic()) > 0:
            self.progress()
            # A plan costs at least the relaxation's bound plus the detour of any of its arcs.
            places = np.flatnonzero(extra <= value() * (1 + ROUNDING) - relaxation.bound)
            paths = (*enumerate(self.best), *(own[1:] for own in relaxation.mix))
            kept = best_arcs(network, places, rank, wanted, paths)
            last = wanted >= min(len(places), MOST_ARCS)
            allowed_s = seconds if last else max(seconds / 3, min(seconds, 3))
            inside, finished = self.solve(goal, kept, allowed_s)
            outside = relaxation.bound + float(extra[~kept].min(initial=np.inf))
            bound = tightened(max(bound, min(inside, outside)))
            if not finished:
                # More arcs would only be harder.
                self.polish(goal, ranked, deadline, partial(done, bound))
                return tightened(bound)
            if last:
                break
            wanted = min(math.ceil(GROWTH * wanted), MOST_ARCS)
        return bound


def search(
    network: Network, deadline: float, progress: Progress, start: Sequence[Path] = ()
) -> Found:
    """`progress` is called before each round. The result is no worse than the plan `start`."""
    state, least_late = _Search(network, progress), 0.0
    if start:
        state.offer(list(start))
    if state.score(state.best)[0]:
        goal = Goal(
            np.where(np.isfinite(network.cost), network.late, np.inf),
            tie_break=state.finite_cost * (1e-4 / state.dearest_arc),
        )
        now = time.monotonic()
        least_late = state.minimise(goal, now + 0.6 * (deadline - now), whole=True)
    late = state.score(state.best)[0]
    goal = Goal(np.where(network.late <= late, network.cost, np.inf), most_late=late)
    least_cost = state.minimise(goal, deadline, whole=False)
    return Found(state.best, int(max(least_late, 0)), max(least_cost, 0))
