"""Due inspections and repairs as one list, each with its order."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Min, OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.models import DueDate
from apps.core.languages.formats import localize
from apps.core.messages import render
from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import Severity
from apps.sites.models import Site
from apps.tanks.models import Tank

from ...models import RepairOrder, WorkOrder
from ..due_repairs import FINDING, OUTAGE_JOB, DueRepair, due_repairs, with_repair_orders
from ..work_orders import Order, inspection_name, with_order_ids

URGENT, HIGH, MEDIUM, LOW = 1, 2, 3, 4
REFERENCE_LETTERS = {FINDING: "F", OUTAGE_JOB: "J"}


@dataclass
class Work:
    tank: Tank
    # Names it on its tank: a kind of inspection, or the id of a due repair.
    key: str
    # Names it in another system. It stays the same however the date moves.
    reference: str
    title: str
    due_on: date | None
    overdue: bool
    priority: int
    url: str
    source: DueDate | DueRepair
    order: Order | None = None

    @property
    def is_inspection(self) -> bool:
        return isinstance(self.source, DueDate)

    @property
    def is_ordered(self) -> bool:
        return self.order is not None and self.order.status != WorkOrder.Status.CANCELLED

    @property
    def awaits_record(self) -> bool:
        """Its order is completed, but only a record here closes the work."""
        return self.order is not None and self.order.status == WorkOrder.Status.COMPLETED

    def new_order(self) -> Order:
        if isinstance(self.source, DueDate):
            return WorkOrder(tank=self.tank, kind=self.key, counted_from=self.source.counted_from)
        return RepairOrder(tank=self.tank, repair=self.key)

    def details(self, units: str) -> list[str]:
        """The sentences of its long text."""
        source = self.source
        if isinstance(source, DueRepair):
            return [source.location, source.description, source.proposed_repair]
        if self.due_on == source.due_on:
            return [render(source.reason, units), render(source.scope, units)]
        note = _("Needs data: this is its measured date. The cautious one was %(day)s.")
        return [
            render(source.measured_reason, units),
            note % {"day": localize(source.due_on)},
            render(source.scope, units),
        ]


def _inspection_priority(due: DueDate) -> int:
    """A tank that is out of service is not overdue, but waits for its inspection no less."""
    is_late = due.is_late_on(timezone.localdate())
    if due.kind == InspectionKind.ROUTINE:
        return MEDIUM if is_late else LOW
    return HIGH if is_late else MEDIUM


def _of_due(due: Any, order: Order | None) -> Work:
    return Work(
        tank=due.tank,
        key=due.kind,
        reference=f"RBI-I{due.first_id}",
        title=inspection_name(due.kind),
        due_on=due.plan_by_on(timezone.localdate()),
        overdue=due.overdue,
        priority=_inspection_priority(due),
        url=due.working_url(),
        source=due,
        order=order,
    )


def _of_repair(repair: DueRepair) -> Work:
    work = repair.proposed_repair or repair.description
    is_urgent = repair.floor_leak or repair.severity == Severity.CRITICAL
    return Work(
        tank=repair.tank,
        key=repair.id,
        reference=f"RBI-{REFERENCE_LETTERS[repair.source]}{repair.source_id}",
        title=" ".join(": ".join(map(render, filter(None, (repair.location, work)))).split()),
        due_on=repair.due_on,
        overdue=repair.overdue,
        # A repair's own priorities run from 1 to 3, and take the places after "urgent".
        priority=URGENT if is_urgent else URGENT + repair.priority,
        url=repair.url,
        source=repair,
        order=repair.order,
    )


def inspections_due(dues: QuerySet[Any]) -> list[Work]:
    cycle = {name: OuterRef(name) for name in ("tank", "kind", "counted_from")}
    first = DueDate.objects.filter(**cycle).order_by().values("tank").annotate(first=Min("pk"))
    rows = with_order_ids(dues).annotate(first_id=Subquery(first.values("first")))
    found: list[Any] = list(rows.prefetch_related("tank"))
    orders = WorkOrder.objects.in_bulk([due.order_id for due in found if due.order_id])
    return [_of_due(due, orders.get(due.order_id)) for due in found]


def due_work(tanks: QuerySet[Tank], due_by: date | None = None, rounds: bool = True) -> list[Work]:
    """The soonest first. A repair with no date is always listed."""
    dues = DueDate.objects.in_force().filter(tank__in=tanks)
    if due_by:
        dues = dues.filter(due_on__lte=due_by)
    if not rounds:
        dues = dues.exclude(kind=InspectionKind.ROUTINE)
    repairs = map(_of_repair, with_repair_orders(due_repairs(tanks)))
    work = [*inspections_due(dues), *repairs]
    wanted = [one for one in work if not (due_by and one.due_on and one.due_on > due_by)]
    return sorted(wanted, key=lambda one: (one.due_on or date.max, one.priority, one.tank.tag_key))


def work_of(site: Site, tank: Tank, key: str) -> Work | None:
    return next((one for one in due_work(site.tanks.filter(pk=tank.pk)) if one.key == key), None)
