"""The limits as numbered rows, and what each outage takes from them."""

from collections import defaultdict
from datetime import date

import numpy as np

from .problem import Limit, Problem, TankCase, season_of

Use = dict[int, float]


class Resources:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        days = problem.days[:-1]
        years = sorted({day.year for day in days} & set(problem.budgets))
        self.limits = [
            Limit(kind="budget", on=date(year, 1, 1), allowed=problem.budgets[year])
            for year in years
        ]
        self._budget_row = {year: row for row, year in enumerate(years)}
        self._out_row: int | None = None
        if problem.most_tanks_out is not None:
            self._out_row = len(self.limits)
            most = problem.most_tanks_out
            self.limits += [Limit(kind="tanks_out", on=day, allowed=most) for day in days]

        self.capacity_m3: dict[str, float] = defaultdict(float)
        for tank in problem.tanks:
            self.capacity_m3[tank.product] += tank.capacity_m3
        self._product_row: dict[str, int] = {}
        self._barred = {product.name: product.barred_seasons for product in problem.products}
        for product in problem.products:
            if product.least_capacity_m3:
                name, self._product_row[product.name] = product.name, len(self.limits)
                spare = self.capacity_m3[name] - product.least_capacity_m3
                self.limits += [
                    Limit(kind="capacity", on=day, product=name, allowed=spare) for day in days
                ]
        self.allowed = np.array([limit.allowed for limit in self.limits])
        # What is taken from each limit before any outage.
        self.reserved = np.zeros(len(self.limits))
        for year, row in self._budget_row.items():
            self.reserved[row] = problem.other_spend.get(year, 0)
        # Sums of floats may pass a limit that they meet exactly.
        self.rounding = 1e-9 * np.maximum(np.abs(self.allowed), 1)

    def _while_out(self, tank: TankCase, quarters: range) -> Use:
        use: Use = {}
        product_row = self._product_row.get(tank.product)
        for quarter in range(quarters.start, min(quarters.stop, self.problem.quarters)):
            if self._out_row is not None:
                use[self._out_row + quarter] = 1
            if product_row is not None and tank.capacity_m3:
                use[product_row + quarter] = tank.capacity_m3
        return use

    def use(self, tank: TankCase, quarter: int, *, first: bool) -> Use:
        use = self._while_out(tank, self.problem.quarters_out(tank, quarter))
        row = self._budget_row.get(self.problem.days[quarter].year)
        if row is not None:
            use[row] = tank.spend + first * tank.jobs_spend
        return use

    def ending_quarters(self, tank: TankCase) -> range:
        """Those that an outage which is ending still takes."""
        if tank.out_until is None or tank.out_until < self.problem.starts_on:
            return range(0)
        return range(self.problem.quarter_of(tank.out_until) + 1)

    def ending_use(self, tank: TankCase) -> Use:
        return self._while_out(tank, self.ending_quarters(tank))

    def barred(self, tank: TankCase, quarter: int) -> bool:
        seasons = self.problem.barred_seasons | self._barred.get(tank.product, frozenset())
        first = season_of(self.problem.starts_on) - 1
        touched = self.problem.quarters_out(tank, quarter) if seasons else ()
        return any((first + each) % 4 + 1 in seasons for each in touched)
