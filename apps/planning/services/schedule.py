"""The dates in force, today or at the end of an earlier day."""

from datetime import date

from django.db.models import BooleanField, Case, F, QuerySet, When
from django.utils import timezone

from apps.analysis.models import DueDate
from apps.sites.log.history import value_as_of
from apps.sites.models import Site
from apps.tanks.models import Status, Tank


def schedule_of(site: Site, as_of: date | None = None) -> QuerySet[DueDate]:
    """Each row has the `tag`, `tank_status` and `is_overdue` of that day."""
    dues = DueDate.objects.filter(tank__site=site)
    if as_of:
        dues = dues.as_of(as_of).annotate(
            tag=value_as_of(Tank, "tag", as_of, "tank"),
            tank_status=value_as_of(Tank, "status", as_of, "tank"),
        )
    else:
        dues = dues.in_force().annotate(tag=F("tank__tag"), tank_status=F("tank__status"))
    day = as_of or timezone.localdate()
    late = When(due_on__lt=day, tank_status=Status.IN_SERVICE, then=True)
    return dues.annotate(is_overdue=Case(late, default=False, output_field=BooleanField()))
