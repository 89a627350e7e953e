"""Each tank's possible histories as paths through a network.

An arc runs from one opening to the next. Its tail is 0 for the start of the programme, or a
quarter plus one; its head is a quarter, or the number of quarters for the end.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from apps.analysis.engine.base import DAYS_PER_YEAR

from .problem import LEAST_QUARTERS_APART, Problem, TankCase
from .resources import Resources

Array = NDArray[Any]
# The quarters in which one tank is opened.
Path = tuple[int, ...]


class Network:
    """`cost` and `late` are by tank, tail and head. An arc that is not allowed costs infinity.

    `for_dates` is the plan that only meets due dates. Its arcs alone may break a shortest run.
    """

    def __init__(self, problem: Problem, for_dates: Sequence[Path] = ()) -> None:
        self.problem, self.resources = problem, Resources(problem)
        self.end = end = problem.quarters
        self.years = np.diff([day.toordinal() for day in problem.days]) / DAYS_PER_YEAR
        # Today's worth of money that is spent at the start of each quarter.
        self.worth = (1 + problem.discount_rate) ** -np.append(0, np.cumsum(self.years))
        shape = (len(problem.tanks), end + 1, end + 1)
        self.cost = np.empty(shape)
        self.late = np.empty(shape, dtype=np.int32)
        for index, tank in enumerate(problem.tanks):
            allowed = self._allowed(tank)
            if problem.keeps_runs:
                too_soon = self.cuts_run(tank)
                if for_dates:
                    too_soon[self.arcs(index, for_dates[index])[1:]] = False
                allowed &= ~too_soon
            self.cost[index] = np.where(allowed, self.free_costs(tank), np.inf)
            self.late[index] = self._lateness(tank)
        self._tabulate_use()

    def _due_quarters(self, tank: TankCase) -> Array:
        """By tail. A tank that is overdue can do no better than the first quarter."""
        first = max(self.problem.quarter_of(tank.due_on), 0)
        return np.array([first, *(np.arange(self.end) + tank.interval_quarters)])[:, None]

    def cuts_run(self, tank: TankCase) -> Array:
        """The arcs that open a tank before it is due and before its shortest run is over."""
        problem, first = self.problem, 0
        if tank.run_ends_on and not tank.fixed_on:
            # An outage starts on its quarter's first day.
            first = sum(day < tank.run_ends_on for day in problem.days)
        run_ends = np.array([first, *(np.arange(self.end) + problem.shortest_run_quarters)])
        heads = np.arange(self.end + 1)
        soonest = np.minimum(run_ends[:, None], self._due_quarters(tank))
        return (heads < soonest) & (heads < self.end)

    def free_costs(self, tank: TankCase) -> Array:
        """By tail and head, whether or not the arc is allowed."""
        heads, outage = np.arange(self.end + 1), tank.spend + tank.downtime_cost
        early = np.maximum(self._due_quarters(tank) - heads, 0) / tank.interval_quarters
        cost = outage * (1 + early) * (heads < self.end)
        cost[0, :-1] += tank.jobs_spend
        cost *= self.worth
        if tank.risk_per_year and self.problem.prices_risk:
            ages = heads[None, :-1] - heads[:-1, None]
            renewed = np.where(ages >= 0, np.array(tank.renewed_risk_per_year)[ages], 0)
            losses = np.vstack([tank.risk_per_year, renewed]) * self.years * self.worth[:-1]
            cost[:, 1:] += np.cumsum(losses, axis=1)
        return cost

    def _lateness(self, tank: TankCase) -> Array:
        late = np.maximum(np.arange(self.end + 1) - self._due_quarters(tank), 0)
        if tank.fixed_on:
            late[0] = 0  # No choice is left to weigh.
        return late * tank.late_weight

    def next_possible(self, tank: TankCase, previous: int | None) -> int:
        """The first quarter in which a tank can be opened again."""
        if previous is None:
            return len(self.resources.ending_quarters(tank))
        return max(previous + LEAST_QUARTERS_APART, self.problem.quarters_out(tank, previous).stop)

    def _allowed(self, tank: TankCase) -> Array:
        heads, quarters = np.arange(self.end + 1), range(self.end)
        soonest = np.array([self.next_possible(tank, tail) for tail in (None, *quarters)])
        allowed = heads >= soonest[:, None]
        allowed[:, :-1] &= ~np.array([self.resources.barred(tank, each) for each in quarters])
        allowed[:, -1] = True
        if tank.fixed_on:
            allowed[0] = heads == min(self.problem.quarter_of(tank.fixed_on), self.end)
        return allowed

    def _tabulate_use(self) -> None:
        """`use` has a row for each tank, first or later outage, and head; and a column a limit.

        What is fixed is taken off the limits beforehand, leaving `room`, which is never negative.
        So a plan always exists: the one that opens nothing else.
        """
        resources, room = self.resources, self.resources.allowed - self.resources.reserved
        columns: list[int] = []
        amounts: list[float] = []
        starts = [0]
        for tank in self.problem.tanks:
            fixed = [resources.ending_use(tank)]
            if tank.fixed_on and (quarter := self.problem.quarter_of(tank.fixed_on)) < self.end:
                fixed.append(resources.use(tank, quarter, first=True))
            for row, amount in (item for use in fixed for item in use.items()):
                room[row] -= amount
            for first in (True, False):
                for head in range(self.end + 1):
                    if head < self.end and not (first and tank.fixed_on):
                        use = resources.use(tank, head, first=first)
                        columns += use
                        amounts += use.values()
                    starts.append(len(columns))
        self.room = np.maximum(room, 0)
        self.use = sparse.csr_array(
            (np.array(amounts, dtype=float), np.array(columns, dtype=int), starts),
            shape=(len(starts) - 1, len(room)),
        )
        self._row_of_entry = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        for index in range(len(self.problem.tanks)):
            self.cost[index][self.blocked(index, self.room)] = np.inf

    def use_rows(self, tanks: Array, tails: Array, heads: Array) -> Array:
        return (2 * tanks + (tails > 0)) * (self.end + 1) + heads

    def by_arc(self, by_use_row: Array) -> Array:
        """Spreads a value for each row of `use` over the arcs that share it."""
        return by_use_row.reshape(-1, 2, self.end + 1)[:, [0] + [1] * self.end]

    def blocked(self, tank: int, left: Array) -> Array:
        """The arcs of one tank that need more than is left."""
        size = 2 * (self.end + 1)
        entries = slice(*self.use.indptr[[tank * size, (tank + 1) * size]])
        limits = self.use.indices[entries]
        over = self.use.data[entries] > left[limits] + self.resources.rounding[limits]
        rows = np.zeros(size, dtype=bool)
        rows[self._row_of_entry[entries][over] - tank * size] = True
        return self.by_arc(rows)[0]

    def arcs(self, tank: int, path: Path) -> tuple[Array, Array, Array]:
        tails, heads = np.array([0, *(q + 1 for q in path)]), np.array([*path, self.end])
        return np.full(len(heads), tank), tails, heads

    def used(self, tank: int, path: Path) -> Array:
        used = np.zeros(len(self.room))
        for row in self.use_rows(*self.arcs(tank, path)):
            entries = slice(*self.use.indptr[row : row + 2])
            used[self.use.indices[entries]] += self.use.data[entries]
        return used

    def total(self, values: Array, paths: list[Path]) -> float:
        return float(sum(values[self.arcs(tank, path)].sum() for tank, path in enumerate(paths)))


def cost_to_go(weights: Array) -> Array:
    """The cheapest way to the end from each tail, and a last column of zeros for the end."""
    tanks, nodes, _ = weights.shape
    to_go = np.zeros((tanks, nodes + 1))
    for tail in reversed(range(nodes)):
        to_go[:, tail] = (weights[:, tail, tail:] + to_go[:, tail + 1 :]).min(axis=1)
    return to_go


def cheapest_paths(weights: Array) -> Iterator[Path]:
    end = weights.shape[1] - 1
    for own, to_go in zip(weights, cost_to_go(weights), strict=True):
        path = [-1]
        while path[-1] < end:
            path.append(int((own[path[-1] + 1] + to_go[1:]).argmin()))
        yield tuple(path[1:-1])


def detours(weights: Array) -> Array:
    """What the cheapest path through each arc costs beyond the tank's cheapest path."""
    to_go = cost_to_go(weights)
    so_far = np.zeros(weights.shape[:2])
    for head in range(weights.shape[1] - 1):
        so_far[:, head + 1] = (so_far[:, : head + 1] + weights[:, : head + 1, head]).min(axis=1)
    return (so_far - to_go[:, :1])[:, :, None] + weights + to_go[:, None, 1:]
