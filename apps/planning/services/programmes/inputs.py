"""Turns a site's records into the optimiser's problem, and notes what had to be assumed."""

import math
from collections import defaultdict
from copy import copy
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache
from itertools import groupby, pairwise

import numpy as np
from django.core.exceptions import ValidationError

from apps.analysis.engine.base import DAYS_PER_YEAR
from apps.analysis.engine.dates import add_years
from apps.analysis.engine.messages import message
from apps.analysis.models import Assessment, DueDate, RiskYear
from apps.analysis.open_facts import facts_behind_loss
from apps.inspections.models import InspectionKind
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from ...models.limits import ProductLimit, TankPlan
from ...models.outages import Outage, OutageJob
from ...models.programme import OtherWork, Slot
from ...optimiser.problem import Problem, ProductCase, TankCase, quarter_start, tolerance_for
from ..costs import CostTable, PlannedOutage
from . import notes
from .intervals import later_interval_years, present_interval_years
from .losses import MOST_AMOUNT, expected_losses, levelled
from .other_work import EXTERNAL_KINDS, external_inspections, spend_by_year

MOST_LATE_WEIGHT = 10
# A tank with no risk figure counts as one at the target.
UNASSESSED_LATE_WEIGHT = 2
ONE_OUTAGE = timedelta(days=365)


@dataclass(frozen=True)
class Entry:
    """What a slot needs to know of a tank, beside its case."""

    tank_id: int
    outage_number: int
    fixed_by: str
    assumed: bool
    on_measured_date: bool = False
    outage: PlannedOutage | None = None
    repairs_assumed: bool = False
    loss_by_api581: bool = False


@dataclass
class Gathered:
    cases: list[TankCase] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    # Tags, by the sentence that holds for them.
    notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    other_work: list[OtherWork] = field(default_factory=list)


def capacity_m3(tank: Tank) -> float | None:
    height_m = tank.fill_height_m or tank.height_m
    if tank.capacity_m3 or not (tank.diameter_m and height_m):
        return tank.capacity_m3
    return math.pi / 4 * tank.diameter_m**2 * height_m


def _quarters(years: float) -> int:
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
        self.site, self.today, self.costs = site, today, CostTable(site)
        self.limits = self.costs.limits
        self.quarters = 4 * self.limits.years
        starts = [quarter_start(today, q).toordinal() for q in range(self.quarters + 1)]
        self.ends_on = date.fromordinal(starts[-1] - 1)
        self.middles = [(start + end) / 2 for start, end in pairwise(starts)]
        self.ages_days = (np.arange(self.quarters) + 0.5) * DAYS_PER_YEAR / 4
        outages = Outage.objects.filter(tank__site=site)
        self.numbers = dict(outages.filter(state=Outage.State.NEXT).values_list("tank", "number"))
        closed = outages.filter(state=Outage.State.CLOSED).order_by("number")
        self.last_closed_on = dict(closed.values_list("tank", "inspection__inspected_on"))
        self.jobs: dict[int, list[OutageJob]] = defaultdict(list)
        for job in OutageJob.objects.filter(outage__in=outages, done=False).select_related(
            "outage"
        ):
            self.jobs[job.outage.tank_id].append(job)
        self.found = Gathered()

    def _note(self, tank: Tank, text: str) -> None:
        if tank.tag not in self.found.notes[text][-1:]:
            self.found.notes[text].append(tank.tag)

    def _just_inspected(self, due: DueDate) -> bool:
        return self.today - due.counted_from <= ONE_OUTAGE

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
            self._note(tank, notes.RETURNING)
        elif is_open or not fit:
            if pin:
                self._note(tank, notes.PIN_OVERRULED)
            return Slot.Fixed.OPEN if is_open else Slot.Fixed.UNFIT, today, None
        if pin and (pin < today or (out_until and pin <= out_until)):
            self._note(tank, notes.PIN_LAPSED)
            pin = None
        return Slot.Fixed.PIN if pin else "", pin, out_until

    def _first_number(self, due: DueDate, *, ending: bool) -> int:
        """The number of the first outage to be planned. One that is ending gets no slot."""
        number = self.numbers[due.tank_id]
        if due.tank.status != Status.OPEN:
            return number
        closed_on = self.last_closed_on.get(due.tank_id)
        if closed_on and self._just_inspected(due) and due.counted_from - closed_on <= ONE_OUTAGE:
            number -= 1  # Its inspection has closed the outage in hand.
        return number + 1 if ending else number

    def _budget_jobs(self, tank: Tank, number: int) -> float:
        """Returns the cost of the jobs of outage `number`, and budgets earlier ones for today."""
        fit = tank.state.fit_for_service
        in_outage = at_once = 0.0
        for job in self.jobs[tank.pk]:
            if job.cost is None:
                self._note(tank, notes.JOBS_UNPRICED)
            elif job.trade == OutageJob.Trade.MONITORING or (fit and job.outage.number < number):
                at_once += job.cost
            else:
                in_outage += job.cost
        if not fit and not in_outage:
            self._note(tank, notes.REPAIR_UNPRICED)
        if at_once:
            self.found.other_work.append(
                OtherWork(
                    tank_id=tank.pk,
                    kind=OtherWork.Kind.JOBS,
                    due_on=self.today,
                    planned_on=self.today,
                    recurring=False,
                    cost=min(at_once, MOST_AMOUNT),
                    assumed=False,
                )
            )
        return min(in_outage, MOST_AMOUNT)

    def _outage(self, tank: Tank) -> PlannedOutage:
        outage = self.costs.outage(tank)
        if outage.lengths.placeholder:
            self._note(tank, notes.days_assumed(outage.days))
        if outage.costs.placeholder:
            self._note(tank, notes.cost_assumed(outage.cost, self.site.policy.currency))
        elif outage.costs.split_assumed:
            self._note(tank, notes.SPLIT_ASSUMED)
        return outage

    def _risks(self, tank: Tank, due_on: date) -> tuple[list[float], list[float], int]:
        """API 581's risk by quarter, as it is and after an outage, and the weight of lateness."""
        if not (curve_id := tank.state.risk_curve_id):
            return [], [], UNASSESSED_LATE_WEIGHT
        due_day = max(due_on, self.today).toordinal()
        both = _risk_at(curve_id, np.array([[*self.middles, due_day], [*self.ages_days, 0]]))
        risk, renewed = both[:, :-1].tolist()
        weight = 1 + round(both[0, -1] / self.site.policy.risk_target_per_year)
        return risk, renewed, min(weight, MOST_LATE_WEIGHT)

    def _losses(self, tank: Tank, pace: float) -> tuple[list[float], list[float], bool]:
        """The expected loss, as it is and after an outage, and whether it lacks a forecast."""
        points = Assessment.objects.get(pk=tank.state.assessment_id or 0).result.risk
        if not points or points[0].expected_loss_per_year is None:
            self._note(tank, notes.NO_RISK)
            return [], [], False
        if facts_behind_loss(tank.state.open_facts, points[0].loss_basis):
            self._note(tank, notes.LOSS_ON_OPEN_FACTS)
            return [], [], False
        by_api581 = points[0].loss_basis != "forecast"
        if by_api581:
            self._note(tank, notes.NO_FORECAST)
        return *expected_losses(points, self.middles, self.ages_days, pace), by_api581

    def add_external(self, due: DueDate) -> None:
        work = list(external_inspections(due, self.costs, self.today, self.ends_on))
        if work and work[0].assumed:
            self._note(due.tank, notes.EXTERNAL_ASSUMED)
        self.found.other_work += work

    def add(self, due: DueDate) -> None:
        tank, policy = due.tank, self.site.policy
        plan = self.costs.plans.get(tank.pk) or TankPlan()
        outage = self._outage(tank)
        if capacity_m3(tank) is None:
            self._note(tank, notes.NO_CAPACITY)

        due_on = due.plan_by_on(self.today)
        present_years, later_years = present_interval_years(due), later_interval_years(due, plan)
        repairs_assumed = _quarters(later_years) > _quarters(present_years)
        risk, renewed, weight = self._risks(tank, due_on)
        loss_by_api581 = False
        if self.limits.open_early_for_risk:
            pace = max(present_years, 0) / later_years if repairs_assumed else 1
            risk, renewed, loss_by_api581 = self._losses(tank, pace)
            if loss_by_api581:
                renewed = levelled(renewed, _quarters(later_years))

        fixed_by, fixed_on, out_until = self._state(due, plan, outage.days)
        number = self._first_number(due, ending=out_until is not None)
        on_measured_date = due_on != due.due_on and fixed_by in ("", Slot.Fixed.PIN)
        if on_measured_date:
            self._note(tank, notes.ON_MEASURED_DATE)
        elif due.needs_data and not fixed_by:
            self._note(tank, notes.MAY_MOVE_LATER)
        self.found.entries.append(
            Entry(
                tank.pk,
                number,
                fixed_by,
                outage.placeholder,
                on_measured_date,
                outage,
                repairs_assumed and not plan.interval_years,
                loss_by_api581,
            )
        )
        daily = tank.outage_cost_per_day
        self.found.cases.append(
            TankCase(
                tag=tank.tag,
                product=tank.product.name,
                capacity_m3=capacity_m3(tank) or 0,
                due_on=due_on,
                interval_quarters=_quarters(later_years),
                outage_days=outage.days,
                spend=outage.cost,
                jobs_spend=self._budget_jobs(tank, number),
                downtime_cost=outage.days
                * (policy.outage_cost_per_day if daily is None else daily),
                risk_per_year=tuple(risk),
                renewed_risk_per_year=tuple(renewed),
                late_weight=weight,
                fixed_on=fixed_on,
                out_until=out_until,
                run_ends_on=add_years(due.counted_from, policy.shortest_run_years),
            )
        )


def gather(site: Site, today: date) -> tuple[Problem, Gathered]:
    gatherer = _Gatherer(site, today)
    limits, found = gatherer.limits, gatherer.found
    tanks = site.tanks.exclude(status=Status.RETIRED)
    kinds = (InspectionKind.INTERNAL, *EXTERNAL_KINDS)
    dues = DueDate.objects.in_force().filter(tank__in=tanks, kind__in=kinds)
    listed = dues.select_related("tank__product", "tank__state").order_by("tank__tag_key", "tank")
    for _tank_id, own in groupby(listed, lambda due: due.tank_id):
        # Read a tank at a time, so that a large site's results are not all held at once.
        read = cache(lambda pk: Assessment.objects.get(pk=pk))
        for due in map(copy, own):
            due.assessment, due.tank.site = read(due.assessment_id), site
            if due.kind == InspectionKind.INTERNAL:
                gatherer.add(due)
            else:
                gatherer.add_external(due)
    if not found.cases:
        raise ValidationError(
            message(
                "programme.no_dates", "No tank has a due date yet. See the jobs that assess them."
            )
        )
    dated = dues.filter(kind=InspectionKind.INTERNAL).values("tank")
    if left_out := list(tanks.exclude(pk__in=dated).values_list("tag", flat=True)):
        found.notes[notes.LEFT_OUT] = left_out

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
        other_spend=spend_by_year(found.other_work),
        prices_risk=limits.open_early_for_risk,
        shortest_run_quarters=math.ceil(4 * site.policy.shortest_run_years),
        discount_rate=limits.discount_rate,
        tolerance=tolerance_for(len(found.cases)),
    )
    return problem, found
