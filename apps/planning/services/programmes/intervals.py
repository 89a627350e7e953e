"""The intervals that a programme projects after each tank's next inspections."""

from typing import TYPE_CHECKING

from apps.analysis.engine.assess.repairs.prices import REPAIRED_SHARE_OF_NOMINAL
from apps.analysis.engine.dates import years_between
from apps.analysis.models import DueDate

from ...models.limits import TankPlan

if TYPE_CHECKING:
    from apps.analysis.engine.assess.verdict import Due

# Our own assumption: an outage's repairs aim at this run.
REPAIRED_RUN_YEARS = 10


def _assessed(due: DueDate) -> "Due":
    return next(each for each in due.assessment.result.dues if each.kind == due.kind)


def _years_on(own: "Due", basis: str) -> float | None:
    day = next((each.due_on for each in own.candidates if each.basis == basis), None)
    return years_between(own.counted_from, day) if day else None


def present_interval_years(due: DueDate) -> float:
    """The assessed interval, which no deferral stretches."""
    own = _assessed(due)
    ends_on = min(own.due_on, due.due_on)
    if due.needs_data or due.own_due_on:
        # The next inspection brings the missing data, and ends an own date.
        ends_on = min(own.measured_due_on or own.due_on, due.measured_due_on)
    return years_between(own.counted_from, ends_on)


def _repaired_floor_years(due: DueDate) -> float | None:
    """How long the repaired floor lasts at its measured rates. The outage replaces estimates."""
    lives = [
        (REPAIRED_SHARE_OF_NOMINAL * zone.nominal_mm - zone.minimum_mm) / zone.rate_mm_per_year
        for zone in due.assessment.result.zones
        if zone.rate_status == "measured"
        and zone.nominal_mm
        and zone.minimum_mm
        and zone.rate_mm_per_year
    ]
    return min(lives, default=None)


def later_interval_years(due: DueDate, plan: TankPlan) -> float:
    """The years from the tank's next outage to the one after.

    The present interval repeats, unless it is short for damage that the outage will repair.
    No projection passes a fixed interval that governs, or a longest interval.
    """
    from apps.analysis.engine.assess.mechanisms.acid import takes_acid_interval

    own, policy = _assessed(due), due.tank.site.policy
    basis, fixed = due.tank.basis_override or policy.basis, _years_on(own, "fixed")
    if plan.interval_years:
        years = plan.interval_years
    else:
        repaired = fixed if basis == "fixed" and fixed else REPAIRED_RUN_YEARS
        if (floor_years := _repaired_floor_years(due)) is not None:
            repaired = min(repaired, floor_years)
        if own.basis == "risk":
            repaired = 0  # The risk will rise to the target again, repaired or not.
        years = max(present_interval_years(due), repaired, policy.shortest_run_years)
        too_long = fixed and fixed < years
        if fixed and too_long and (basis == "fixed" or takes_acid_interval(due.assessment.inputs)):
            years = fixed
    return max(min(years, _years_on(own, "longest_interval") or years), 1)


def later_external_years(due: DueDate) -> float:
    """The present interval. One of under a year is that of a wall which needs repair first."""
    own, years = _assessed(due), present_interval_years(due)
    if own.basis == "minimum_thickness":
        # A wall's retirement, or the end of a restriction, comes once and is no interval.
        usual = (_years_on(own, basis) for basis in ("remaining_life", "fixed"))
        years = min(filter(None, usual), default=years)
    longest = _years_on(own, "longest_interval")
    if years < 1:
        years = _years_on(own, "fixed") or 1
    return min(years, longest or years)
