"""Keeps each tank's outages in step with its inspections, and saves the owner's jobs."""

from typing import Any, TypeGuard

from django.core.exceptions import ValidationError
from django.db.models import Case, Count, Exists, F, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.models import DueDate
from apps.analysis.models.dates import awaiting_data_on, late_on, plan_by_on
from apps.inspections.models import Inspection, InspectionKind
from apps.inspections.models.findings import Finding
from apps.sites.access import require
from apps.sites.log.batch import Batch
from apps.sites.log.write import Snapshot, remove_record, save_record
from apps.sites.models import Record, Role, Site, User
from apps.tanks.models import Status, Tank

from ..models.openings import Opening
from ..models.outages import Outage, OutageJob, WorkOrder
from ..models.programme import Programme, Slot
from .hand_back import states
from .hand_back.periods import counted_internals
from .hand_back.states import HISTORY_BEFORE as HISTORY_BEFORE
from .hand_back.tank_records import StagedTankRecords, TankRecords


def follow_inspections(tank: Tank) -> None:
    """Settles the tank's outages as if each of its internal inspections had just been entered."""
    states.follow(tank)
    for inspection in counted_internals(tank):
        states.follow(tank, inspection)


def _is_internal(record: Record, before: Snapshot | None) -> TypeGuard[Inspection]:
    """Or was, until this edit."""
    if not isinstance(record, Inspection):
        return False
    return InspectionKind.INTERNAL in (record.kind, before["kind"] if before else None)


def _follow_internal(records: TankRecords, inspection: Inspection) -> None:
    if records.tank.status == Status.OPEN:
        # Release 0.1.0 kept no opening.
        states.follow_status(records, Status.OPEN)
    states.settle(records, inspection)


def _follow_tank(records: TankRecords, before: Snapshot | None) -> None:
    was = before["status"] if before else None
    if not records.outages():
        states.settle(records)
    if was != records.tank.status:
        states.follow_status(records, was)


def on_records_changed(
    record: Record, actor: User | None = None, before: Snapshot | None = None, **_signal: Any
) -> None:
    if _is_internal(record, before):
        _follow_internal(TankRecords(Tank.with_removed.get(pk=record.tank_id), actor), record)
    elif isinstance(record, Tank):
        _follow_tank(TankRecords(record, actor), before)


def on_record_staged(batch: Batch, record: Record, before: Snapshot | None, **_signal: Any) -> None:
    if _is_internal(record, before):
        _follow_internal(StagedTankRecords(batch, record.tank_id), record)
    elif isinstance(record, Tank):
        _follow_tank(StagedTankRecords(batch, record.pk), before)


def next_outage(tank: Tank) -> Outage:
    return tank.outages.get(state=Outage.State.NEXT)


def due_for(outage: Outage) -> DueDate | None:
    """The internal date that an outage answers. Its own inspection has since started the next."""
    if outage.state != Outage.State.NEXT:
        return None
    dues = outage.tank.due_dates.filter(kind=InspectionKind.INTERNAL)
    if outage.inspection:
        return dues.filter(counted_from__lt=outage.inspection.inspected_on).order_by("pk").last()
    return dues.in_force().first()


def work_list(site: Site, programme: Programme | None = None) -> QuerySet[Any]:
    """The site's outages. A next one has its due date, and each its slot in `programme`.

    The default programme is the adopted one.
    """
    programme = programme or site.programmes.in_force().first()
    today = timezone.localdate()
    is_next = Q(state=Outage.State.NEXT)
    dues = DueDate.objects.in_force().filter(kind=InspectionKind.INTERNAL, tank=OuterRef("next_of"))
    orders = WorkOrder.objects.filter(
        kind=InspectionKind.INTERNAL, tank=OuterRef("tank"), counted_from=OuterRef("counted_from")
    )
    slots = Slot.objects.filter(
        programme=programme.pk if programme else 0,
        tank=OuterRef("tank"),
        outage_number=OuterRef("number"),
    )
    jobs = OutageJob.objects.filter(outage=OuterRef("pk")).order_by().values("outage")
    openings = Opening.objects.filter(outage=OuterRef("pk")).order_by("-pk")
    findings = Finding.objects.open().filter(tank=OuterRef("next_of")).order_by().values("tank")
    open_findings = findings.annotate(count=Count("pk")).values("count")
    jobs_left = jobs.filter(done=False).annotate(count=Count("pk")).values("count")
    return (
        Outage.objects.filter(tank__site=site, tank__removed_at=None)
        .exclude(is_next & Q(tank__status=Status.RETIRED))
        .alias(next_of=Case(When(is_next, then=F("tank"))))
        .annotate(
            due_on=Subquery(dues.values("due_on")[:1]),
            plan_by=Subquery(dues.annotate(day=plan_by_on(today)).values("day")[:1]),
            is_late=Exists(dues.filter(late_on(today))),
            awaits_data=Exists(dues.filter(awaiting_data_on(today))),
            counted_from=Subquery(dues.values("counted_from")[:1]),
            scope=Subquery(dues.values("scope")[:1]),
            scope_messages_json=Subquery(dues.values("messages_json")[:1]),
            planned_on=Subquery(slots.values("planned_on")[:1]),
            slot_due_on=Subquery(slots.values("due_on")[:1]),
            order_number=Subquery(orders.values("number")[:1]),
            opened_on=Subquery(openings.values("opened_on")[:1]),
            ending=Subquery(openings.values("ending")[:1]),
            jobs_left=Coalesce(Subquery(jobs_left), 0),
            open_findings=Coalesce(Subquery(open_findings), 0),
            jobs_cost=Subquery(jobs.annotate(total=Sum("cost")).values("total")),
        )
    )


def save_job(actor: User, job: OutageJob) -> OutageJob:
    require(actor, job.owning_site, Role.ENGINEER)
    if job.pk and not OutageJob.objects.filter(pk=job.pk, outage__tank=job.outage.tank).exists():
        raise ValidationError({"outage": _("A job can move only to an outage of its own tank.")})
    if not job.pk and job.outage.tank.status == Status.RETIRED:
        raise ValidationError(_("This tank is retired."))
    return save_record(actor, job)


def remove_job(actor: User, job: OutageJob) -> None:
    require(actor, job.owning_site, Role.ENGINEER)
    remove_record(actor, job)
