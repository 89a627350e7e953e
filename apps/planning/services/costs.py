"""What a tank's outage and external inspections are planned to cost, and how long it is out."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.db.models import F

from apps.analysis.engine.assess.repairs.prices import OutageTerms
from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, Site, User
from apps.tanks.models import Tank

from ..models.costs import COST_FIELDS, DAY_FIELDS, CostRow
from ..models.limits import (
    ASSUMED_DISCOUNT_PERCENT,
    ASSUMED_OUTAGE_COST_USD,
    ASSUMED_OUTAGE_DAYS,
    MAX_OUTAGE_DAYS,
    ProgrammeLimits,
    TankPlan,
)

# Placeholders from no source: the shares of cleaning, inspection and repair in one figure, and
# the price of each external inspection.
ASSUMED_SHARES = (0.4, 0.2, 0.4)
ASSUMED_EXTERNAL_COST_USD = {"external_visual": 2000, "external_thickness": 5000}


@dataclass(frozen=True)
class Parts:
    """Money or days, split by the stage of an outage."""

    cleaning: float
    inspection: float
    repair: float
    placeholder: bool  # Some of the total comes from no figure that the site entered.
    split_assumed: bool  # The site did not enter each part.

    @property
    def total(self) -> float:
        return round(self.cleaning + self.inspection + self.repair, 2)


@dataclass(frozen=True)
class PlannedOutage:
    """In the site's currency, without the tank's own jobs and the loss of its use."""

    costs: Parts
    lengths: Parts

    @property
    def cost(self) -> float:
        return max(self.costs.total, 1)

    @property
    def days(self) -> int:
        return min(max(round(self.lengths.total), 1), MAX_OUTAGE_DAYS)

    @property
    def placeholder(self) -> bool:
        return self.costs.placeholder or self.lengths.placeholder


def _parts(
    entered: Sequence[float | None], own: float | None, of_site: float | None, assumed: float
) -> Parts:
    """The table's parts, the site's one figure for those it lacks, scaled to the tank's total."""
    parts = [
        share * (of_site or assumed) if value is None else value
        for value, share in zip(entered, ASSUMED_SHARES, strict=True)
    ]
    scale = own / sum(parts) if own else 1
    cleaning, inspection, repair = (part * scale for part in parts)
    incomplete = None in entered
    return Parts(
        cleaning,
        inspection,
        repair,
        placeholder=incomplete and not (own or of_site),
        split_assumed=incomplete or scale != 1,
    )


@dataclass
class Prices:
    """The records that a site's cost table is made of."""

    limits: ProgrammeLimits = field(default_factory=ProgrammeLimits)
    plans: dict[int, TankPlan] = field(default_factory=dict)
    rows: list[CostRow] = field(default_factory=list)


def prices_of(sites: Sequence[Site]) -> dict[int, Prices]:
    """By site id. Three queries, however many sites."""
    prices: dict[int, Prices] = defaultdict(Prices)
    for limits in ProgrammeLimits.objects.filter(site__in=sites):
        prices[limits.site_id].limits = limits
    for plan in TankPlan.objects.filter(tank__site__in=sites).annotate(of_site=F("tank__site")):
        prices[plan.of_site].plans[plan.tank_id] = plan
    for row in CostRow.objects.filter(site__in=sites):
        prices[row.site_id].rows.append(row)
    return prices


class CostTable:
    """A site's prices, read once for any number of its tanks."""

    def __init__(self, site: Site, prices: Prices | None = None) -> None:
        prices = prices or prices_of([site])[site.pk]
        self.cost_factor = site.policy.cost_factor
        self.outage_cost_per_day = site.policy.outage_cost_per_day
        self.limits, self.plans = prices.limits, prices.plans
        self.rows = sorted(
            prices.rows,
            key=lambda row: (row.product_id is None, row.largest_diameter_m or math.inf),
        )

    def _figure(self, tank: Tank, name: str) -> float | None:
        """From the smallest size that holds the tank; its own product's rows come first."""
        for row in self.rows:
            # A tank of unknown size fits only a row for every size.
            fits = (tank.diameter_m or math.inf) <= (row.largest_diameter_m or math.inf)
            figure = getattr(row, name)
            if fits and row.product_id in (None, tank.product_id) and figure is not None:
                return figure
        return None

    def outage(self, tank: Tank) -> PlannedOutage:
        plan = self.plans.get(tank.pk) or TankPlan()
        costs = [self._figure(tank, name) for name in COST_FIELDS]
        days = [self._figure(tank, name) for name in DAY_FIELDS]
        assumed_cost = ASSUMED_OUTAGE_COST_USD * self.cost_factor
        return PlannedOutage(
            _parts(costs, plan.outage_cost, self.limits.outage_cost, assumed_cost),
            _parts(days, plan.outage_days, self.limits.outage_days, ASSUMED_OUTAGE_DAYS),
        )

    def run_terms(self, tank: Tank) -> OutageTerms:
        """What prices a length of run or a measure: the outage with its loss of use."""
        outage = self.outage(tank)
        own = tank.outage_cost_per_day
        per_day = self.outage_cost_per_day if own is None else own
        percent = self.limits.discount_percent
        return OutageTerms(
            cost=outage.cost + outage.days * per_day,
            placeholder=outage.costs.placeholder or (per_day > 0 and outage.lengths.placeholder),
            discount_rate=(ASSUMED_DISCOUNT_PERCENT if percent is None else percent) / 100,
        )

    def external(self, tank: Tank, kind: str) -> tuple[float, bool]:
        """The cost of one external inspection, and whether it is a placeholder."""
        cost = self._figure(tank, f"{kind}_cost")
        if cost is None:
            return ASSUMED_EXTERNAL_COST_USD[kind] * self.cost_factor, True
        return cost, False


def planned_outage(tank: Tank) -> PlannedOutage:
    """The cost and length of the tank's outage. For many tanks, use one `CostTable`."""
    return CostTable(tank.site).outage(tank)


def save_cost_row(actor: User, row: CostRow) -> CostRow:
    require(actor, row.site, Role.ENGINEER)
    with locked(row.site):
        return save_record(actor, row)


def remove_cost_row(actor: User, row: CostRow) -> None:
    require(actor, row.site, Role.ENGINEER)
    remove_record(actor, row)
