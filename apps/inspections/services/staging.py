"""Adds to a tank's batch what the services of inspections and own dates would write at once."""

from collections.abc import Collection, Sequence
from datetime import date

from django.utils import timezone

from apps.sites.log.batch import Batch
from apps.sites.log.write import snapshot
from apps.tanks.models import Component, Tank

from ..models import Inspection, ThicknessReading, Withdrawal
from .inspections import prepare_reading


def counted_inspections(batch: Batch, tank: Tank, kind: str) -> list[Inspection]:
    """`Inspection.objects.counted()` as the batch would leave it, oldest first."""
    if Inspection not in batch.own:
        batch.own[Inspection] = [] if batch.is_new(tank) else batch.know(tank.inspections.counted())
    stored = batch.own[Inspection]
    measured = {reading.inspection for reading in batch.merged(ThicknessReading)}
    with_work = {*stored, *measured}
    counted = (
        one
        for one in batch.merged(Inspection, [*measured, *stored])
        if one.kind == kind and not one.withdrawn and (one.file_id is None or one in with_work)
    )
    return sorted(counted, key=lambda one: (one.inspected_on, one.pk))


def last_counted_on(batch: Batch, tank: Tank, kind: str) -> date | None:
    counted = counted_inspections(batch, tank, kind)
    return counted[-1].inspected_on if counted else None


def stage_readings(
    batch: Batch,
    inspection: Inspection,
    readings: Sequence[ThicknessReading],
    in_service: Collection[Component],
) -> None:
    for reading in readings:
        reading.inspection = inspection
        prepare_reading(reading, in_service)
        batch.put(reading)
        batch.log(reading, None, snapshot(reading))
    batch.tell(inspection)


def stage_replaced(batch: Batch, inspection: Inspection, reason: str) -> None:
    """Withdraws an inspection that came with no file, for the correction that follows."""
    first_entry = len(batch.entries) + 1
    inspection.state, inspection.withdrawal_reason = Inspection.State.WITHDRAWN, reason
    batch.save(inspection)
    withdrawal = Withdrawal(
        tank=batch.held(Tank, inspection.tank_id),
        inspection=inspection,
        action=Withdrawal.Action.WITHDRAWN,
        reason=reason,
        made_by=batch.actor,
        made_at=timezone.now(),
        first_entry=first_entry,
        last_entry=len(batch.entries),
    )
    batch.save(withdrawal, numbered=("first_entry", "last_entry"))
