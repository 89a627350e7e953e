"""The external inspections that a programme budgets beside its outages."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from apps.analysis.engine.dates import add_months
from apps.analysis.models import DueDate

from ...models.programme import OtherWork
from ..costs import CostTable
from .intervals import later_external_years

EXTERNAL_KINDS = (OtherWork.Kind.VISUAL, OtherWork.Kind.THICKNESS)


def external_inspections(
    due: DueDate, costs: CostTable, today: date, ends_on: date
) -> Iterator[OtherWork]:
    """Each is planned on its due date, or today if that has passed."""
    cost, assumed = costs.external(due.tank, due.kind)
    months = max(round(12 * later_external_years(due)), 1)
    due_on, recurring = due.plan_by_on(today), False
    while (planned_on := max(due_on, today)) <= ends_on:
        yield OtherWork(
            tank_id=due.tank_id,
            kind=due.kind,
            due_on=due_on,
            planned_on=planned_on,
            recurring=recurring,
            cost=cost,
            assumed=assumed,
        )
        due_on, recurring = add_months(planned_on, months), True


def spend_by_year(work: Iterable[OtherWork]) -> dict[int, float]:
    """What comes off each year's budget. A placeholder here never displaces an outage."""
    spend: dict[int, float] = defaultdict(float)
    for each in work:
        if not each.assumed:
            spend[each.planned_on.year] += each.cost
    return dict(spend)
