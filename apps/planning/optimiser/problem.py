"""What the optimiser is given."""

from datetime import date, timedelta
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from apps.analysis.engine.base import Model
from apps.analysis.engine.dates import add_months

MAX_TANKS = 1000
MAX_QUARTERS = 80
# Outages of one tank are a year apart at least, so no two draw on the same year's budget.
LEAST_QUARTERS_APART = 4

Amount = Annotated[float, Field(ge=0, le=1e15)]
Season = Annotated[int, Field(ge=1, le=4)]


def quarter_start(starts_on: date, quarter: int) -> date:
    """The first day of a quarter. Quarter 0 is what is left of the one that holds `starts_on`.

    >>> str(quarter_start(date(2030, 5, 20), 0)), str(quarter_start(date(2030, 5, 20), 3))
    ('2030-05-20', '2031-01-01')
    """
    first = date(starts_on.year, 3 * season_of(starts_on) - 2, 1)
    return add_months(first, 3 * quarter) if quarter else starts_on


def season_of(day: date) -> int:
    return (day.month + 2) // 3


def tolerance_for(tank_count: int) -> float:
    """The gap at which a site's search stops. On a large site the last percent takes longest."""
    return 0.001 if tank_count <= 50 else 0.01


class TankCase(Model):
    tag: str
    product: str = ""
    capacity_m3: Amount = 0
    due_on: date
    interval_quarters: int = Field(ge=LEAST_QUARTERS_APART, le=400, description="Of later outages")
    outage_days: int = Field(ge=1, le=730)
    spend: float = Field(ge=1, le=1e15, description="What each outage takes from the budget")
    jobs_spend: Amount = Field(0, description="Added for the next outage alone")
    downtime_cost: Amount = Field(0, description="Of each outage; no part of the budget")
    risk_per_year: tuple[Amount, ...] = Field(
        (), description="By quarter, if it stays in service; empty if unknown"
    )
    renewed_risk_per_year: tuple[Amount, ...] = Field((), description="By quarter after an outage")
    late_weight: int = Field(1, ge=1, le=100, description="What a quarter past a due date counts")
    fixed_on: date | None = Field(None, description="The next outage starts then, come what may")
    out_until: date | None = Field(None, description="The last day of an outage that is ending")
    run_ends_on: date | None = Field(None, description="The end of its present shortest run")


class ProductCase(Model):
    name: str
    least_capacity_m3: Amount = 0
    barred_seasons: frozenset[Season] = frozenset()


class Problem(Model):
    starts_on: date = Field(ge=date(1900, 1, 1), lt=date(3000, 1, 1))
    quarters: int = Field(ge=1, le=MAX_QUARTERS)
    tanks: tuple[TankCase, ...] = Field(min_length=1, max_length=MAX_TANKS)
    products: tuple[ProductCase, ...] = Field((), max_length=MAX_TANKS)
    budgets: dict[int, Amount] = Field({}, description="By calendar year; absent sets no limit")
    most_tanks_out: int | None = Field(None, ge=0)
    barred_seasons: frozenset[Season] = frozenset()
    other_spend: dict[int, Amount] = Field({}, description="By year; it comes off the budget first")
    prices_risk: bool = Field(True, description="If not, risk is reported but is no cost")
    shortest_run_quarters: int = Field(
        0, ge=0, le=400, description="From one outage to the next; risk never shortens it"
    )
    discount_rate: float = Field(0, ge=0, le=1, description="A year")
    time_limit_s: float = Field(40, gt=0, le=600)
    tolerance: float = Field(0.001, ge=0, le=0.1, description="The search stops at this gap")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len({product.name for product in self.products}) < len(self.products):
            raise ValueError("Two products have the same name")
        for tank in self.tanks:
            lengths = {len(tank.risk_per_year), len(tank.renewed_risk_per_year)}
            if lengths not in ({0}, {self.quarters}):
                raise ValueError(f"{tank.tag} needs both risks for every quarter, or neither")
            if tank.fixed_on and tank.fixed_on < self.starts_on:
                raise ValueError(f"{tank.tag} is fixed to a day before the programme starts")
            if tank.fixed_on and tank.out_until and tank.fixed_on <= tank.out_until:
                raise ValueError(f"{tank.tag} is fixed to a day on which it is still open")
        return self

    @cached_property
    def days(self) -> list[date]:
        """The first day of each quarter, and of the one after the last."""
        return [quarter_start(self.starts_on, quarter) for quarter in range(self.quarters + 1)]

    @property
    def keeps_runs(self) -> bool:
        """Whether risk is priced, and a shortest run holds it back."""
        runs = self.shortest_run_quarters or any(tank.run_ends_on for tank in self.tanks)
        return self.prices_risk and bool(runs)

    @property
    def ends_on(self) -> date:
        return self.days[-1] - timedelta(days=1)

    def quarter_of(self, day: date) -> int:
        """Negative before the first quarter, and `quarters` or more after the last."""
        return 4 * (day.year - self.starts_on.year) + season_of(day) - season_of(self.starts_on)

    def start_of(self, tank: TankCase, quarter: int) -> date:
        if tank.fixed_on and self.quarter_of(tank.fixed_on) == quarter:
            return tank.fixed_on
        return self.days[quarter]

    def quarters_out(self, tank: TankCase, quarter: int) -> range:
        """Every quarter that an outage touches, those after the programme included."""
        last_day = self.start_of(tank, quarter) + timedelta(days=tank.outage_days - 1)
        return range(quarter, self.quarter_of(last_day) + 1)


class Limit(Model):
    """One limit at one time."""

    kind: Literal["budget", "tanks_out", "capacity", "season"]
    on: date = Field(description="The first day of its quarter; for a budget, of its year")
    product: str = ""
    allowed: float = Field(0, description="Money, tanks, or the capacity that may be out")
