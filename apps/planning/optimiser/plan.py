"""The optimiser's one entry: `optimise(problem)`."""

import time
from collections.abc import Callable
from datetime import date
from typing import Literal

from pydantic import Field

from apps.analysis.engine.base import Model

from .figures import Breach, Figures, Visit, figures, takers, visits
from .network import Network, Path
from .problem import Limit, Problem
from .rules_of_thumb import earliest_due_first, on_due_dates
from .search import search


class Opening(Model):
    tank: int = Field(description="Its index in the problem")
    sequence: int = Field(description="0 for the tank's next outage")
    due_on: date
    planned_on: date | None = Field(description="None where the limits leave it no place")
    quarters_late: int
    early_for: Literal["risk", "limits"] | None = Field(
        None, description="If its outage is brought forward"
    )
    obstacles: tuple[Breach, ...] = Field((), description="What an outage on time would break")


class Plan(Model):
    openings: tuple[Opening, ...]
    figures: Figures
    on_due_dates: Figures
    earliest_due_first: Figures
    lateness: int = Field(description="Weighted quarters past due dates, but for fixed outages")
    least_lateness: int = Field(description="No plan within the limits has less")
    least_cost: float = Field(description="No plan that is as punctual costs less")
    gap: float = Field(description="The share of the cost that might still be saved")


def _obstacles(
    network: Network, taken: dict[int, dict[int, float]], index: int, visit: Visit
) -> tuple[Breach, ...]:
    """The limits in the way of the timely quarter that has the fewest, the latest of equals."""
    problem, resources = network.problem, network.resources
    tank, first = problem.tanks[index], visit.previous is None
    due = max(problem.quarter_of(visit.due_on), 0)
    timely = range(due, network.next_possible(tank, visit.previous) - 1, -1)
    if not timely or (first and tank.fixed_on):
        return ()
    own = {} if visit.quarter is None else resources.use(tank, visit.quarter, first=first)

    def taken_by_others(row: int) -> float:
        return resources.reserved[row] + sum(taken[row].values()) - own.get(row, 0)

    def broken_in(quarter: int) -> tuple[Breach, ...]:
        return tuple(
            Breach(
                limit=resources.limits[row],
                needed=needed,
                tags=tuple(problem.tanks[other].tag for other in taken[row] if other != index),
            )
            for row, amount in resources.use(tank, quarter, first=first).items()
            if (needed := taken_by_others(row) + amount)
            > resources.allowed[row] + resources.rounding[row]
        )

    options = [broken_in(quarter) for quarter in timely if not resources.barred(tank, quarter)]
    season = Breach(limit=Limit(kind="season", on=problem.days[due]), needed=1, tags=())
    barred = (season,) * resources.barred(tank, due)
    return (*min(options, key=len, default=()), *barred)


def _early_for(
    network: Network, index: int, path: Path, visit: Visit
) -> Literal["risk", "limits"] | None:
    """Risk is the cause if, with no limits, a quarter's wait would cost more than it saves."""
    tank, quarter = network.problem.tanks[index], visit.quarter
    if quarter is None or quarter >= network.problem.quarter_of(visit.due_on):
        return None
    if tank.fixed_on and visit.previous is None:
        return None
    tail = 0 if visit.previous is None else visit.previous + 1
    if not network.problem.prices_risk or network.cuts_run(tank)[tail, quarter]:
        return "limits"
    costs = network.free_costs(tank)
    waited = tuple(
        each + (each == quarter) for each in path if each + (each == quarter) < network.end
    )
    now, later = (costs[network.arcs(index, each)[1:]].sum() for each in (path, waited))
    return "risk" if tank.risk_per_year and later > now else "limits"


def optimise(problem: Problem, progress: Callable[[float], None] = lambda share: None) -> Plan:
    """The least late plan within the limits and, among those, the cheapest.

    `progress` is told the share of the time limit that has gone.
    """
    started = time.monotonic()

    def report() -> None:
        progress(min((time.monotonic() - started) / problem.time_limit_s, 1))

    for_dates: list[Path] = []
    if problem.keeps_runs:
        # Planned first, so that keeping the shortest run makes no tank late.
        unpriced = problem.model_copy(update={"prices_risk": False, "discount_rate": 0})
        for_dates = search(Network(unpriced), started + problem.time_limit_s / 2, report).paths
    network = Network(problem, for_dates)
    found = search(network, started + problem.time_limit_s, report, for_dates)
    taken, own = takers(network, found.paths), figures(network, found.paths)
    openings = [
        Opening(
            tank=index,
            sequence=sequence,
            due_on=visit.due_on,
            planned_on=visit.planned_on,
            quarters_late=visit.quarters_late,
            early_for=_early_for(network, index, path, visit),
            obstacles=_obstacles(network, taken, index, visit) if visit.quarters_late else (),
        )
        for index, (tank, path) in enumerate(zip(problem.tanks, found.paths, strict=True))
        for sequence, visit in enumerate(visits(problem, tank, path))
    ]
    return Plan(
        openings=tuple(openings),
        figures=own,
        on_due_dates=figures(network, on_due_dates(network)),
        earliest_due_first=figures(network, earliest_due_first(network)),
        lateness=round(network.total(network.late, found.paths)),
        least_lateness=found.least_late,
        least_cost=found.least_cost,
        gap=max(1 - found.least_cost / own.total_cost, 0) if own.total_cost else 0,
    )
