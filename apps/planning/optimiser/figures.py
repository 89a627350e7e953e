"""What a plan costs, takes and risks. Worked out from its openings, apart from the search."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
from pydantic import Field

from apps.analysis.engine.base import Model

from .network import Array, Network, Path
from .problem import Limit, Problem, TankCase, quarter_start


class Breach(Model):
    limit: Limit
    needed: float
    tags: tuple[str, ...]


class Year(Model):
    year: int
    outages: int
    spend: float
    budget: float | None
    most_tanks_out: int
    risk_per_year: float = Field(description="The mean over the year, of tanks that have a figure")
    least_capacity_m3: dict[str, float] = Field(description="In service, by product")


class Figures(Model):
    outages: int
    spend: float
    downtime_cost: float
    early_cost: float
    expected_loss: float
    missed_dates: int = Field(
        description="Not counting overdue tanks that go out of service at once"
    )
    quarters_late: int
    years: tuple[Year, ...]
    breaches: tuple[Breach, ...]
    discount: float = Field(0, description="What discounting takes off the four costs")

    @property
    def total_cost(self) -> float:
        costs = self.spend + self.downtime_cost + self.early_cost + self.expected_loss
        return costs - self.discount


@dataclass(frozen=True)
class Visit:
    """An outage that is planned, or that falls due within the programme and is not."""

    previous: int | None
    quarter: int | None
    due_on: date
    planned_on: date | None
    quarters_late: int


def visits(problem: Problem, tank: TankCase, path: Path) -> Iterator[Visit]:
    due_on = tank.due_on
    for previous, quarter in zip((None, *path), (*path, None), strict=True):
        if previous is not None:
            due_on = quarter_start(problem.starts_on, previous + tank.interval_quarters)
        due = max(problem.quarter_of(due_on), 0)
        if quarter is not None:
            day = problem.start_of(tank, quarter)
            late = max(quarter - due, int(day > max(due_on, problem.starts_on)))
            yield Visit(previous, quarter, due_on, day, late)
        elif due < problem.quarters:
            yield Visit(previous, None, due_on, None, problem.quarters - due)


def takers(network: Network, paths: list[Path]) -> dict[int, dict[int, float]]:
    """By limit, what each tank takes from it."""
    resources = network.resources
    taken: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for index, (tank, path) in enumerate(zip(network.problem.tanks, paths, strict=True)):
        uses = [resources.use(tank, quarter, first=quarter == path[0]) for quarter in path]
        for use in (resources.ending_use(tank), *uses):
            for row, amount in use.items():
                taken[row][index] += amount
    return taken


def _breaches(network: Network, paths: list[Path]) -> Iterator[Breach]:
    resources, tanks, taken = network.resources, network.problem.tanks, takers(network, paths)
    for row, limit in enumerate(resources.limits):
        needed = resources.reserved[row] + sum(taken[row].values())
        if needed > limit.allowed + resources.rounding[row]:
            yield Breach(limit=limit, needed=needed, tags=tuple(tanks[i].tag for i in taken[row]))
    for tank, path in zip(tanks, paths, strict=True):
        for quarter in path:
            if resources.barred(tank, quarter):
                limit = Limit(kind="season", on=network.problem.days[quarter])
                yield Breach(limit=limit, needed=1, tags=(tank.tag,))


def _risk(tank: TankCase, path: Path, quarters: int) -> Array:
    risk = np.array(tank.risk_per_year or [0.0] * quarters)
    for quarter in path if tank.risk_per_year else ():
        risk[quarter:] = tank.renewed_risk_per_year[: quarters - quarter]
    return risk


def figures(network: Network, paths: list[Path]) -> Figures:
    problem, resources = network.problem, network.resources
    starts, spend, out, risk, downtime, wasted = np.zeros((6, problem.quarters))
    in_service = {name: np.full(problem.quarters, m3) for name, m3 in resources.capacity_m3.items()}
    lates = []
    for tank, path in zip(problem.tanks, paths, strict=True):
        risk += _risk(tank, path, problem.quarters)
        spans = [resources.ending_quarters(tank), *(problem.quarters_out(tank, q) for q in path)]
        for span in spans:
            out[span.start : span.stop] += 1
            in_service[tank.product][span.start : span.stop] -= tank.capacity_m3
        for visit in visits(problem, tank, path):
            lates.append(visit.quarters_late)
            if visit.quarter is not None:
                starts[visit.quarter] += 1
                spend[visit.quarter] += tank.spend + tank.jobs_spend * (visit.previous is None)
                downtime[visit.quarter] += tank.downtime_cost
                early = max(problem.quarter_of(visit.due_on) - visit.quarter, 0)
                outage_cost = tank.spend + tank.downtime_cost
                wasted[visit.quarter] += outage_cost * early / tank.interval_quarters
    loss = risk * network.years if problem.prices_risk else np.zeros(problem.quarters)

    year_of = np.array([day.year for day in problem.days[:-1]])
    years = [
        Year(
            year=year,
            outages=int(starts[within].sum()),
            spend=spend[within].sum(),
            budget=problem.budgets.get(year),
            most_tanks_out=int(out[within].max()),
            risk_per_year=np.average(risk[within], weights=network.years[within]),
            least_capacity_m3={name: max(m3[within].min(), 0) for name, m3 in in_service.items()},
        )
        for year in sorted(set(year_of.tolist()))
        for within in [year_of == year]
    ]
    return Figures(
        outages=int(starts.sum()),
        spend=spend.sum(),
        downtime_cost=downtime.sum(),
        early_cost=wasted.sum(),
        expected_loss=loss.sum(),
        discount=float((spend + downtime + wasted + loss) @ (1 - network.worth[:-1])),
        missed_dates=sum(late > 0 for late in lates),
        quarters_late=sum(lates),
        years=tuple(years),
        breaches=tuple(_breaches(network, paths)),
    )
