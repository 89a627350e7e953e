"""Open findings and outage jobs, as one list of work with a date each."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator

from apps.analysis.models import DueDate
from apps.analysis.models.dates import late_on
from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import Finding, FindingQuerySet, Severity
from apps.tanks.models import Status, Tank

from ..models import Outage, OutageJob, RepairOrder
from .work_orders import SUMMARY_LENGTH

FINDING = "finding"
OUTAGE_JOB = "outage_job"
# A finding's place among the priorities of outage jobs.
PRIORITIES: dict[str, int] = {
    Severity.CRITICAL: OutageJob.Priority.MUST,
    Severity.HIGH: OutageJob.Priority.MUST,
    Severity.MEDIUM: OutageJob.Priority.SHOULD,
    Severity.LOW: OutageJob.Priority.MAY,
}


@dataclass(frozen=True)
class DueRepair:
    source: str
    source_id: int
    tank: Tank
    location: str
    description: str
    priority: int
    due_on: date | None
    overdue: bool
    url: str
    proposed_repair: str = ""
    severity: str | None = None
    floor_leak: bool = False
    # Nobody set the date, so it is the one that the severity allows.
    due_assumed: bool = False
    outage_id: int | None = None
    # Set by `with_repair_orders`.
    order: RepairOrder | None = None

    @property
    def id(self) -> str:
        return repair_id(self.source, self.source_id)

    @property
    def summary(self) -> str:
        work = " ".join((self.proposed_repair or self.description).split())
        return Truncator(f"{self.tank.tag} {work}").chars(SUMMARY_LENGTH, truncate="...")

    @property
    def urgency(self) -> tuple[bool, date, int]:
        return self.severity != Severity.CRITICAL, self.due_on or date.max, self.priority


def repair_id(source: str, source_id: int) -> str:
    return f"{source}-{source_id}"


def open_findings(tanks: QuerySet[Tank]) -> FindingQuerySet:
    in_use = tanks.exclude(status=Status.RETIRED)
    return Finding.objects.open().filter(tank__in=in_use).select_related("tank")


def open_jobs(tanks: QuerySet[Tank]) -> QuerySet[Any]:
    """Each with its tank's internal date, by which the next outage is due."""
    dues = DueDate.objects.in_force().filter(
        kind=InspectionKind.INTERNAL, tank=OuterRef("outage__tank")
    )
    in_use = tanks.exclude(status=Status.RETIRED)
    return (
        OutageJob.objects.filter(done=False, outage__tank__in=in_use)
        .select_related("outage__tank", "outage__inspection")
        .annotate(
            internal_on=Subquery(dues.values("due_on")[:1]),
            is_late=Exists(dues.filter(late_on(timezone.localdate()))),
        )
    )


def of_finding(finding: Finding) -> DueRepair:
    return DueRepair(
        source=FINDING,
        source_id=finding.pk,
        tank=finding.tank,
        location=finding.location,
        description=finding.description,
        priority=PRIORITIES[finding.severity],
        due_on=finding.work_due_on,
        overdue=finding.is_overdue,
        url=finding.get_absolute_url(),
        proposed_repair=finding.proposed_repair,
        severity=finding.severity,
        floor_leak=finding.is_floor_leak,
        due_assumed=finding.due_on is None,
    )


def of_job(job: Any) -> DueRepair:
    """`job` is one of `open_jobs`. One that a closed outage left undone was due in that outage."""
    outage = job.outage
    due_on = None
    is_late = False
    if outage.state == Outage.State.NEXT:
        due_on = job.internal_on
        is_late = job.is_late
    elif outage.inspection:
        due_on = outage.inspection.inspected_on
        is_late = due_on < timezone.localdate()
    return DueRepair(
        source=OUTAGE_JOB,
        source_id=job.pk,
        tank=outage.tank,
        location=job.location,
        description=job.title,
        priority=job.priority,
        due_on=due_on,
        overdue=is_late and outage.tank.status == Status.IN_SERVICE,
        url=reverse("outage", args=[outage.pk]),
        outage_id=outage.pk,
    )


def with_repair_orders(repairs: list[DueRepair]) -> list[DueRepair]:
    orders = RepairOrder.objects.in_bulk([repair.id for repair in repairs], field_name="repair")
    return [replace(repair, order=orders.get(repair.id)) for repair in repairs]


def due_repairs(tanks: QuerySet[Tank]) -> list[DueRepair]:
    """Critical findings first, and then by date."""
    repairs = [*map(of_finding, open_findings(tanks)), *map(of_job, open_jobs(tanks))]
    return sorted(repairs, key=lambda repair: (repair.urgency, repair.source, repair.source_id))
