"""The dates and findings of every site that a user can see."""

from typing import Any

from django.db.models import QuerySet

from apps.analysis.models import DueDate
from apps.inspections.models import Finding
from apps.planning.services.schedule import as_schedule
from apps.planning.services.work_orders import with_orders


def joint_schedule(user: Any) -> QuerySet[Any]:
    dues = with_orders(as_schedule(DueDate.objects.visible_to(user))).select_related("tank")
    # Fetched for the rows shown: joined, these would be read for every date before it is sorted.
    return dues.prefetch_related("tank__site", "tank__state")


def joint_findings(user: Any) -> QuerySet[Any]:
    findings: Any = Finding.objects.visible_to(user)
    return findings.select_related("tank__site", "tank__state").most_urgent_first()
