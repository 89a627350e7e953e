"""Work orders that a maintenance system writes back."""

import json
from datetime import date
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext as _

from apps.analysis.models import DueDate
from apps.core.external import number_key
from apps.inspections.models import Inspection, InspectionKind
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, User
from apps.tanks.models import Tank

from ..models import RepairOrder, WorkOrder

Order = WorkOrder | RepairOrder
Saved = TypeVar("Saved", WorkOrder, RepairOrder)
ENDED = (WorkOrder.Status.COMPLETED, WorkOrder.Status.CANCELLED)
WRITTEN_BACK = ("number", "status", "planned_on")
# The length of an order's short text in SAP PM.
SUMMARY_LENGTH = 40


def inspection_name(kind: str) -> str:
    names = {
        "internal": _("Internal inspection"),
        "external_thickness": _("External UT inspection"),
        "external_visual": _("External inspection"),
        "routine": _("Routine inspection"),
    }
    return names[kind]


def summary_of(due: DueDate) -> str:
    """The kind comes first, so that only a very long tag is cut."""
    text = f"{inspection_name(due.kind)} {due.tank.tag}"
    return text if len(text) <= SUMMARY_LENGTH else f"{text[: SUMMARY_LENGTH - 3]}..."


def _orders_of_cycle(tank: Any, kind: Any, counted_from: Any) -> QuerySet[WorkOrder]:
    """Release 0.1.0 counted a tank's first round from its construction, and not from its entry.

    An order of that cycle holds until a round is recorded.
    """
    rounds = Inspection.objects.published().filter(kind=InspectionKind.ROUTINE)
    of_first_round = Q(kind=InspectionKind.ROUTINE, counted_from=F("tank__built_on")) & ~Exists(
        rounds.filter(tank=OuterRef("tank"))
    )
    orders = WorkOrder.objects.filter(Q(counted_from=counted_from) | of_first_round)
    return orders.filter(tank=tank, kind=kind).order_by("-counted_from")


def update_order(order: Order, values: dict[str, Any]) -> None:
    """An order that follows a cancelled or completed one takes neither its status nor its day."""
    values = dict(values)
    if number_key(values.get("number", order.number)) == number_key(order.number):
        values.pop("number", None)
    elif order.status in ENDED:
        order.status, order.planned_on = WorkOrder.Status.CREATED, None
    for name, value in values.items():
        setattr(order, name, value)


def _is_late_cancellation(order: Order, values: dict[str, Any]) -> bool:
    """Whether it is of an order that has been replaced, and so says nothing of its successor."""
    number = number_key(values.get("number", order.number))
    is_cancellation = values.get("status") == WorkOrder.Status.CANCELLED
    if not (order.pk and is_cancellation and number != number_key(order.number)):
        return False
    entries = order.tank.site.changes.filter(model=order._meta.label_lower, object_id=order.pk)
    earlier = (json.loads(after)["number"] for after in entries.values_list("after", flat=True))
    return number in map(number_key, earlier)


def save_order(actor: User, order: Saved, values: dict[str, Any]) -> Saved:
    """The caller has checked the role, and holds the site's lock."""
    if unknown := sorted(set(values) - set(WRITTEN_BACK)):
        raise ValidationError({unknown[0]: _("A work order has no such field.")})
    if not _is_late_cancellation(order, values):
        update_order(order, values)
    return save_record(actor, order)


def record_work_order(
    actor: User, tank: Tank, kind: str, *, counted_from: date | None = None, **values: Any
) -> WorkOrder:
    """Adds or updates the order of a cycle, by default the present one. Safe to repeat.

    `values` are any of `number`, `status` and `planned_on`; the others stay as they are.
    """
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        dues = tank.due_dates.filter(kind=kind)
        if counted_from is None:
            counted_from = dues.in_force().values_list("counted_from", flat=True).first()
            if counted_from is None:
                raise ValidationError({"kind": _("This tank has no such inspection due.")})
        elif not dues.filter(counted_from=counted_from).exists():
            raise ValidationError({"counted_from": _("No due date was counted from that day.")})
        cycle: dict[str, Any] = {"tank": tank, "kind": kind, "counted_from": counted_from}
        order = _orders_of_cycle(**cycle).first() or WorkOrder(**cycle)
        return save_order(actor, order, values)


def order_of(due: DueDate) -> WorkOrder | None:
    return _orders_of_cycle(due.tank_id, due.kind, due.counted_from).first()


def with_orders(dues: QuerySet[DueDate]) -> QuerySet[DueDate]:
    """Adds `order_number`, `order_status` and `order_planned_on`, each None with no order."""
    orders = _orders_of_cycle(OuterRef("tank"), OuterRef("kind"), OuterRef("counted_from"))
    return dues.annotate(
        **{f"order_{name}": Subquery(orders.values(name)[:1]) for name in WRITTEN_BACK}
    )


def with_order_ids(dues: QuerySet[DueDate]) -> QuerySet[Any]:
    orders = _orders_of_cycle(OuterRef("tank"), OuterRef("kind"), OuterRef("counted_from"))
    return dues.annotate(order_id=Subquery(orders.values("pk")[:1]))
