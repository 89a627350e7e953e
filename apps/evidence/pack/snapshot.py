"""A site's records as the change log gives them up to one entry, a batch of tanks at a time.

Taking them from the log keeps a pack consistent while people go on working, and makes the pack of
a past day equal the one that was made then. So follow no foreign key from these records, unless
it leads to a row that never changes: a file, a reading, an assessment or a programme's slot.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, TypeVar, cast

from django.db.models import Max, Model, QuerySet
from django.utils import timezone

from apps.analysis.models import DueDate, TankState
from apps.core.names import sort_key
from apps.inspections.models import Inspection, InspectionKind, Upload
from apps.jobs.models import Job, State
from apps.planning.models.programme import Programme
from apps.sites.log.history import chain_head, end_of, restored
from apps.sites.models import Change, Policy, Site, StoredFile
from apps.tanks.models import Product, Status, Tank

from ..models import ScoreBands, Scorecard
from ..services.sources import Imports, Logged, SourceFile, TankSources
from .people import People

Row = TypeVar("Row", bound=Model)
TANKS_PER_BATCH = 200
ASSESS_HANDLER = "apps.analysis.tasks.assess"


@dataclass
class TankRecords:
    """One tank's records, each kind in the order of its ids. They are never to be saved."""

    tank: Tank
    by_model: dict[str, dict[int, dict[str, Any]]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    history: list[Logged] = field(default_factory=list)

    def ids(self, kind: type[Model]) -> list[int]:
        return sorted(self.by_model[kind._meta.label_lower])

    def of(self, kind: type[Row]) -> list[Row]:
        rows, any_kind = self.by_model[kind._meta.label_lower], cast(Any, kind)
        return [restored(any_kind, rows[pk]) for pk in sorted(rows)]

    @property
    def retired(self) -> bool:
        return self.tank.status == Status.RETIRED

    @property
    def dates(self) -> list[DueDate]:
        last = {row.kind: row for row in self.of(DueDate)}
        kinds = InspectionKind.values
        return [last[kind] for kind in kinds if kind in last and not last[kind].superseded_at]

    @cached_property
    def inspections(self) -> list[Inspection]:
        return sorted(self.of(Inspection), key=lambda one: one.inspected_on)

    @property
    def scorecards(self) -> list[Scorecard]:
        return sorted(self.of(Scorecard), key=lambda card: card.scored_on)


class Snapshot:
    """With `tank`, it holds that tank alone."""

    def __init__(self, site: Site, day: date, tank: Tank | None = None) -> None:
        head = chain_head(site, day)
        assert head is not None
        self.day, self.head = day, head
        self.until = min(timezone.now(), end_of(day) - timedelta(microseconds=1))
        self.entries: QuerySet[Change] = site.changes.filter(sequence__lte=head.sequence).order_by(
            "sequence"
        )
        self.site = site = self.records(Site)[0]
        self.name = site.name
        self.policy = next(iter(self.records(Policy)), None) or Policy(site=site)
        self.bands = next(iter(self.records(ScoreBands)), ScoreBands(site=site))
        only = {"object_id": tank.pk} if tank else {}
        self.tanks = sorted(
            self.records(Tank, **only), key=lambda one: (sort_key(one.tag), one.tag)
        )
        products = {product.pk: product for product in self.records(Product)}
        for one in self.tanks:
            one.site, one.product = site, products[one.product_id]
        self.active_ids = {one.pk for one in self.tanks if one.status != Status.RETIRED}
        self._file_names: dict[int, str] = {}
        self._registers: dict[int, SourceFile] = {}
        self.people = People(self.entries)
        self.imports = Imports(self.entries)
        self.stale_ids = self._stale_now(tank) if tank else self._waiting_for_assessment()

    @staticmethod
    def _stale_now(tank: Tank) -> set[int]:
        stale = TankState.objects.filter(TankState.STALE, tank=tank)
        return set(stale.values_list("pk", flat=True))

    def _waiting_for_assessment(self) -> set[int]:
        """An assessment that changes nothing leaves no entry in the log, but its job is kept."""
        jobs = Job.objects.filter(
            site=self.site, handler=ASSESS_HANDLER, created_at__lte=self.until
        )
        # If the tank needed a cancelled job, another took its place.
        jobs = jobs.exclude(cancelled_at__isnull=False, finished_at__lte=self.until)
        last = jobs.order_by().values("subject").annotate(last=Max("pk")).values("last")
        undone = jobs.filter(pk__in=last).exclude(state=State.DONE, finished_at__lte=self.until)
        return {arguments["tank_id"] for arguments in undone.values_list("arguments", flat=True)}

    @cached_property
    def programme(self) -> Programme | None:
        adopted = (one for one in self.records(Programme) if one.adopted_at)
        return next((one for one in adopted if not one.superseded_at), None)

    def person(self, pk: int | None) -> str:
        return self.people.username(pk) if pk else ""

    def file_name(self, pk: int) -> str:
        if pk not in self._file_names:
            self._file_names[pk] = StoredFile.objects.get(pk=pk).name
        return self._file_names[pk]

    def register_file(self, upload_id: int) -> SourceFile:
        if upload_id not in self._registers:
            upload = self.records(Upload, object_id=upload_id)[0]
            file = SourceFile(upload.file_id, upload.file_sha256, kind=upload.kind)
            self._registers[upload_id] = file
        return self._registers[upload_id]

    def sources(self, records: TankRecords) -> TankSources:
        return TankSources(self.imports, records.history)

    @staticmethod
    def local_day(moment: datetime | None) -> date | None:
        return timezone.localdate(moment) if moment else None

    def records(self, kind: type[Row], **only: Any) -> list[Row]:
        entries = self.entries.filter(model=kind._meta.label_lower, **only)
        last = dict(entries.values_list("object_id", "after").iterator())
        any_kind = cast(Any, kind)
        return [restored(any_kind, json.loads(text)) for _pk, text in sorted(last.items()) if text]

    def batches(self, kinds: tuple[type[Model], ...]) -> Iterator[list[TankRecords]]:
        labels = [kind._meta.label_lower for kind in kinds]
        for start in range(0, len(self.tanks), TANKS_PER_BATCH):
            batch = {t.pk: TankRecords(t) for t in self.tanks[start : start + TANKS_PER_BATCH]}
            entries = self.entries.filter(tank_id__in=batch, model__in=labels)
            columns = ("tank_id", "sequence", "model", "object_id", "after")
            for tank_id, sequence, model, pk, after in entries.values_list(*columns).iterator():
                records = batch[tank_id or 0]
                values = json.loads(after or "null")
                records.history.append(Logged(sequence, model, pk, values))
                if values:
                    records.by_model[model][pk] = values
                else:
                    records.by_model[model].pop(pk, None)
            yield list(batch.values())
