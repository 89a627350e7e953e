"""What the states of a tank's outages are settled from, and where they are written."""

import json
from collections.abc import Iterable
from datetime import date
from typing import Any

from django.utils import timezone

from apps.inspections.models import Inspection, InspectionKind
from apps.inspections.services.staging import counted_inspections
from apps.sites.log.batch import Batch
from apps.sites.log.write import save_record
from apps.sites.models import Change, Record, User
from apps.tanks.models import Status, Tank

from ...models import Opening, Outage, OutageJob
from ..costs import CostTable
from .periods import counted_internals


def open_since(tank: Tank) -> date:
    """The day on which its status was last set to out of service."""
    since = None
    entries = Change.objects.filter(model=Tank._meta.label_lower, object_id=tank.pk)
    for recorded_at, after in entries.order_by("-sequence").values_list("recorded_at", "after"):
        if after and json.loads(after)["status"] == Status.OPEN:
            since = timezone.localdate(recorded_at)
        elif since:
            break
    return since or timezone.localdate()


class TankRecords:
    """Reads and writes the database. Each list has its oldest row first."""

    def __init__(self, tank: Tank, actor: User | None = None) -> None:
        self.tank, self.actor = tank, actor

    def outages(self) -> list[Outage]:
        return list(self.tank.outages.select_related("inspection"))

    def openings(self) -> list[Opening]:
        return list(self.tank.openings.all())

    def internals(self) -> list[Inspection]:
        return list(counted_internals(self.tank))

    def jobs(self) -> list[OutageJob]:
        return list(OutageJob.objects.filter(outage__tank=self.tank))

    def open_since(self) -> date:
        return open_since(self.tank)

    def costs(self) -> CostTable:
        return CostTable(self.tank.site)

    def put(self, outage: Outage) -> None:
        outage.save()

    def save(self, record: Record) -> None:
        save_record(self.actor, record)


class StagedTankRecords(TankRecords):
    """The records as a tank's batch would leave them. Writes join that batch."""

    def __init__(self, batch: Batch, tank_id: int) -> None:
        super().__init__(batch.held(Tank, tank_id), batch.actor)
        self._batch = batch

    def _rows(self, model: Any, stored: Any) -> list[Any]:
        batch = self._batch
        if model not in batch.own:
            found: Iterable[Any] = () if batch.is_new(self.tank) else stored()
            batch.own[model] = batch.know(found)
        return batch.merged(model, batch.own[model])

    def outages(self) -> list[Outage]:
        return self._rows(Outage, super().outages)

    def openings(self) -> list[Opening]:
        return self._rows(Opening, super().openings)

    def internals(self) -> list[Inspection]:
        return counted_inspections(self._batch, self.tank, InspectionKind.INTERNAL)

    def jobs(self) -> list[OutageJob]:
        return self._rows(OutageJob, super().jobs)

    def open_since(self) -> date:
        stored = Tank.objects.filter(pk=self.tank.pk, status=Status.OPEN)
        return super().open_since() if stored.exists() else timezone.localdate()

    def costs(self) -> CostTable:
        if CostTable not in self._batch.shared:
            self._batch.shared[CostTable] = super().costs()
        return self._batch.shared[CostTable]

    def put(self, outage: Outage) -> None:
        self._batch.put(outage)

    def save(self, record: Record) -> None:
        if isinstance(record, Opening):
            record.tank = self.tank
        record.clean()
        self._batch.save(record)
