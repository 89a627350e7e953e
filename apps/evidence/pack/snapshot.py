"""A site's records as the change log gives them up to one entry, a batch of tanks at a time.

Taking them from the log keeps a pack consistent while people go on working.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any, TypeVar, cast

from django.db.models import Model, QuerySet
from django.utils import timezone

from apps.analysis.models import DueDate, TankState
from apps.inspections.models import Inspection, InspectionKind
from apps.sites.log.history import chain_head, end_of, restored
from apps.sites.models import Change, Policy, Site, User
from apps.tanks.models import Product, Status, Tank

from ..models import ScoreBands, Scorecard

Row = TypeVar("Row", bound=Model)
TANKS_PER_BATCH = 200


@dataclass
class TankRecords:
    """One tank's records, each kind in the order of its ids. They are never to be saved."""

    tank: Tank
    by_model: dict[str, dict[int, dict[str, Any]]] = field(
        default_factory=lambda: defaultdict(dict)
    )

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

    @property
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
        self.site = site
        self.name = self.records(Site)[0].name
        self.policy = next(iter(self.records(Policy)), site.policy)
        self.bands = next(iter(self.records(ScoreBands)), ScoreBands(site=site))
        only = {"object_id": tank.pk} if tank else {}
        self.tanks = sorted(self.records(Tank, **only), key=lambda one: one.tag)
        products = {product.pk: product for product in self.records(Product)}
        for one in self.tanks:
            one.site, one.product = site, products[one.product_id]
        self.active_ids = {one.pk for one in self.tanks if one.status != Status.RETIRED}
        # The log does not say which tanks were waiting for an assessment on an earlier day.
        stale = TankState.objects.filter(TankState.STALE, tank__site=site).values_list("pk")
        self.stale_ids = {pk for (pk,) in stale} if day >= timezone.localdate() else set()
        self._names: dict[int | None, str] = {None: ""}

    def person(self, pk: int | None) -> str:
        if pk not in self._names:
            self._names[pk] = str(User.objects.get(pk=pk or 0))
        return self._names[pk]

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
            columns = ("tank_id", "model", "object_id", "after")
            for tank_id, model, pk, after in entries.values_list(*columns).iterator():
                rows = batch[tank_id or 0].by_model[model]
                if after:
                    rows[pk] = json.loads(after)
                else:
                    rows.pop(pk, None)
            yield list(batch.values())
