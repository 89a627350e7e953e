"""Turns a site's records into the optimiser's problem, and notes what had to be assumed."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
from django.core.exceptions import ValidationError
from django.db.models import Sum

from apps.analysis.engine.base import DAYS_PER_YEAR
from apps.analysis.engine.messages import message
from apps.analysis.models import DueDate, RiskYear
from apps.inspections.models import InspectionKind
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from ...models.limits import ASSUMED_OUTAGE_COST_USD, ASSUMED_OUTAGE_DAYS, ProductLimit, TankPlan
from ...models.outages import Outage, OutageJob
from ...models.programme import Slot
from ...optimiser.problem import Problem, ProductCase, TankCase, quarter_start
from .records import later_interval_years, limits_of

MOST_LATE_WEIGHT = 10
# A tank with no risk figure counts as one at the target.
UNASSESSED_LATE_WEIGHT = 2
MOST_AMOUNT = 1e15


@dataclass(frozen=True)
class Entry:
    """What a slot needs to know of a tank, beside its case."""

    tank_id: int
    outage_number: int
    fixed_by: str
    assumed: bool
    on_measured_date: bool = False


@dataclass
class Gathered:
    cases: list[TankCase] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    # Tags, by the sentence that holds for them.
    notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))


def capacity_m3(tank: Tank) -> float | None:
    height_m = tank.fill_height_m or tank.height_m
    if tank.capacity_m3 or not (tank.diameter_m and height_m):
        return tank.capacity_m3
    return math.pi / 4 * tank.diameter_m**2 * height_m


def _interval_quarters(due: DueDate, plan: TankPlan) -> int:
    # Fetched afresh, so that a large site's results are not all held at once.
    years = later_interval_years(DueDate.objects.get(pk=due.pk), plan)
    # Whole calendar years can be a day short of as many mean years.
    return min(math.floor(4 * years + 0.02), 400)


def _risk_at(curve_id: int, days: np.ndarray) -> np.ndarray:
    """`days` are ordinals; the first row is on the calendar, the second from the curve's start."""
    pieces = RiskYear.objects.filter(curve=curve_id).order_by("first_day")
    first_days, risks = zip(*pieces.values_list("first_day", "risk_per_year"), strict=True)
    shifted = days + np.array([[0], [first_days[0]]])
    return np.clip(np.interp(shifted, first_days, risks), 0, MOST_AMOUNT)


class _Gatherer:
    def __init__(self, site: Site, today: date) -> None:
        self.site, self.today, self.limits = site, today, limits_of(site)
        self.quarters = 4 * self.limits.years
        starts = [quarter_start(today, q).toordinal() for q in range(self.quarters + 1)]
        self.middles = [(start + end) / 2 for start, end in pairwise(starts)]
        self.ages_days = (np.arange(self.quarters) + 0.5) * DAYS_PER_YEAR / 4
        self.plans = {plan.tank_id: plan for plan in TankPlan.objects.filter(tank__site=site)}
        outages = Outage.objects.filter(tank__site=site, state=Outage.State.NEXT)
        self.numbers = dict(outages.values_list("tank", "number"))
        jobs = OutageJob.objects.filter(outage__in=outages, done=False).order_by()
        jobs = jobs.exclude(trade=OutageJob.Trade.MONITORING)
        self.jobs_spend = dict(jobs.values_list("outage__tank").annotate(Sum("cost")))
        self.found = Gathered()

    def _note(self, tank: Tank, text: str) -> None:
        self.found.notes[text].append(tank.tag)

    def _just_inspected(self, due: DueDate) -> bool:
        return self.today - due.counted_from <= timedelta(days=365)

    def _state(
        self, due: DueDate, plan: TankPlan, days: int
    ) -> tuple[str, date | None, date | None]:
        """Why the next outage is fixed, its day, and the last day of an outage that is ending."""
        tank = due.tank
        today = self.today
        pin, out_until = plan.pin_of(self.numbers[tank.pk]), None
        is_open, fit = tank.status == Status.OPEN, tank.state.fit_for_service
        if is_open and fit and self._just_inspected(due):
            out_until = max(due.counted_from + timedelta(days=days), today)
            self._note(
                tank,
                message(
                    "programme.returning",
                    "Open and inspected, so taken to return when the outage's days end",
                ),
            )
        elif is_open or not fit:
            if pin:
                self._note(
                    tank,
                    message(
                        "programme.pin_overruled", "Out of service at once, so the pin is set aside"
                    ),
                )
            return Slot.Fixed.OPEN if is_open else Slot.Fixed.UNFIT, today, None
        if pin and (pin < today or (out_until and pin <= out_until)):
            self._note(
                tank,
                message(
                    "programme.pin_lapsed",
                    "The pinned day has passed or cannot be kept, so is set aside",
                ),
            )
            pin = None
        return Slot.Fixed.PIN if pin else "", pin, out_until

    def add(self, due: DueDate) -> None:
        tank = due.tank
        policy = self.site.policy
        limits = self.limits
        plan = self.plans.get(tank.pk) or TankPlan()
        days, spend = plan.outage_days or limits.outage_days, plan.outage_cost or limits.outage_cost
        assumed = not (days and spend)
        if not days:
            days = ASSUMED_OUTAGE_DAYS
            self._note(
                tank,
                message(
                    "programme.days_assumed",
                    "An outage is assumed to take {days:d} days",
                    days=days,
                ),
            )
        if not spend:
            spend = ASSUMED_OUTAGE_COST_USD * policy.cost_factor
            self._note(
                tank,
                message(
                    "programme.cost_assumed",
                    "An outage is assumed to cost {cost:,.0f} {currency}",
                    cost=spend,
                    currency=policy.currency,
                ),
            )
        if capacity_m3(tank) is None:
            self._note(
                tank,
                message(
                    "programme.no_capacity", "No capacity is known, so none counts as in service"
                ),
            )

        due_on = due.plan_by_on(self.today)
        risk, renewed, weight = [], [], UNASSESSED_LATE_WEIGHT
        if curve_id := tank.state.risk_curve_id:
            due_day = max(due_on, self.today).toordinal()
            both = _risk_at(curve_id, np.array([[*self.middles, due_day], [*self.ages_days, 0]]))
            risk, renewed = both[:, :-1].tolist()
            weight = min(1 + round(both[0, -1] / policy.risk_target_per_year), MOST_LATE_WEIGHT)
        else:
            self._note(
                tank,
                message(
                    "programme.no_risk", "Not assessed for risk, so left out of the expected loss"
                ),
            )

        fixed_by, fixed_on, out_until = self._state(due, plan, days)
        daily = tank.outage_cost_per_day
        number = self.numbers[tank.pk]
        if fixed_by == Slot.Fixed.OPEN and self._just_inspected(due):
            # Its repairs belong to the outage that the inspection closed.
            number, jobs_spend = number - 1, 0.0
        else:
            jobs_spend = min(self.jobs_spend.get(tank.pk) or 0, MOST_AMOUNT)
        on_measured_date = due_on != due.due_on and fixed_by in ("", Slot.Fixed.PIN)
        if on_measured_date:
            note = message(
                "programme.on_measured_dates", "Needs data, so planned on its measured date"
            )
            self._note(tank, note)
        elif due.needs_data and not fixed_by:
            note = message(
                "programme.may_move_later", "Needs data, with which its due date may be later"
            )
            self._note(tank, note)
        self.found.entries.append(Entry(tank.pk, number, fixed_by, assumed, on_measured_date))
        self.found.cases.append(
            TankCase(
                tag=tank.tag,
                product=tank.product.name,
                capacity_m3=capacity_m3(tank) or 0,
                due_on=due_on,
                interval_quarters=_interval_quarters(due, plan),
                outage_days=days,
                spend=spend,
                jobs_spend=jobs_spend,
                downtime_cost=days * (policy.outage_cost_per_day if daily is None else daily),
                risk_per_year=tuple(risk),
                renewed_risk_per_year=tuple(renewed),
                late_weight=weight,
                fixed_on=fixed_on,
                out_until=out_until,
            )
        )


def gather(site: Site, today: date) -> tuple[Problem, Gathered]:
    gatherer = _Gatherer(site, today)
    limits, found = gatherer.limits, gatherer.found
    tanks = site.tanks.exclude(status=Status.RETIRED)
    dues = DueDate.objects.in_force().filter(tank__in=tanks, kind=InspectionKind.INTERNAL)
    for due in dues.select_related("tank__product", "tank__state").order_by("tank__tag_key"):
        gatherer.add(due)
    if not found.cases:
        raise ValidationError(
            message(
                "programme.no_dates", "No tank has a due date yet. See the jobs that assess them."
            )
        )
    if left_out := list(tanks.exclude(pk__in=dues.values("tank")).values_list("tag", flat=True)):
        note = message("programme.left_out", "Left out of the programme, for want of a due date")
        found.notes[note] = left_out

    budgets = dict(site.year_budgets.values_list("year", "budget"))
    if limits.yearly_budget is not None:
        years = range(today.year, today.year + limits.years + 1)
        budgets = dict.fromkeys(years, limits.yearly_budget) | budgets
    problem = Problem(
        starts_on=today,
        quarters=gatherer.quarters,
        tanks=tuple(found.cases),
        products=tuple(
            ProductCase(
                name=limit.product.name,
                least_capacity_m3=limit.least_capacity_m3 or 0,
                barred_seasons=limit.barred_seasons,
            )
            for limit in ProductLimit.objects.filter(product__site=site).select_related("product")
        ),
        budgets=budgets,
        most_tanks_out=limits.most_tanks_out,
        barred_seasons=limits.barred_seasons,
    )
    return problem, found
