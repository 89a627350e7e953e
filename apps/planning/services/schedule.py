"""The dates in force, today or at the end of an earlier day."""

from datetime import date
from typing import Any

from django.db.models import BooleanField, Case, Count, F, Min, Q, QuerySet, When
from django.utils import timezone

from apps.analysis.models import DueDate
from apps.analysis.models.dates import awaiting_data_on, late_on, plan_by_on
from apps.inspections.models import InspectionKind
from apps.sites.log.history import value_as_of
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

ROUNDS = Q(kind=InspectionKind.ROUTINE)


def _in_service_and(condition: Q) -> Case:
    holds = When(condition, tank_status=Status.IN_SERVICE, then=True)
    return Case(holds, default=False, output_field=BooleanField())


def schedule_of(site: Site, as_of: date | None = None) -> QuerySet[Any]:
    """Each row has the `tag`, `tank_status`, `is_overdue` and `awaits_data` of that day.

    Those that await data come apart, after the others and by their measured dates.
    """
    return as_schedule(DueDate.objects.filter(tank__site=site), as_of)


def as_schedule(dues: Any, as_of: date | None = None) -> QuerySet[Any]:
    """As `schedule_of`, from the dates of any sites."""
    if as_of:
        dues = dues.as_of(as_of).annotate(
            tag=value_as_of(Tank, "tag", as_of, "tank"),
            tank_status=value_as_of(Tank, "status", as_of, "tank"),
        )
    else:
        dues = dues.in_force().annotate(tag=F("tank__tag"), tank_status=F("tank__status"))
    day = as_of or timezone.localdate()
    dues = dues.annotate(
        is_overdue=_in_service_and(late_on(day)), awaits_data=_in_service_and(awaiting_data_on(day))
    )
    return dues.order_by("awaits_data", plan_by_on(day), "id")


def rounds_by_site(dues: QuerySet[Any]) -> list[dict[str, Any]]:
    """The routine rounds among the rows of a schedule, summed up for each site."""
    sites = dues.filter(ROUNDS).values(site_id=F("tank__site"), site_name=F("tank__site__name"))
    groups = sites.annotate(
        tanks=Count("pk"), overdue=Count("pk", filter=Q(is_overdue=True)), first_on=Min("due_on")
    )
    return list(groups.order_by("-overdue", "first_on", "site_name"))
