"""Checks the rows of a long bulk write outside the site's lock, and then writes them at once."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.db.models import Q, QuerySet
from rest_framework.exceptions import APIException
from rest_framework.request import Request

from apps.core.api.errors import in_row

from ..access import require
from ..log.batch import Batch, write_batches
from ..log.write import locked
from ..models import Change, Site
from .writing import Bulk

# So many are saved one by one within a second.
FEW_ROWS = 10
TRIES_OUTSIDE_THE_LOCK = 3


class RowsInterfere(Exception):
    """A row can only be checked under the lock, as when it rests on an earlier one."""


class Staging:
    """A batch for each tank, and the names that the rows so far have taken or given up."""

    def __init__(self) -> None:
        self.batches: list[Batch] = []
        self.by_tank: dict[int, Batch] = {}
        self.names: set[Hashable] = set()
        self.ids: list[int] = []
        self.last_entry = 0

    def refuse_used(self, names: set[Hashable]) -> None:
        if names & self.names:
            raise RowsInterfere

    def entries_since(self) -> QuerySet[Change]:
        """Results change none of the records that rows are checked against."""
        since = self.batches[0].site.changes.filter(sequence__gt=self.last_entry)
        return since.exclude(model__startswith="analysis.")


class StagedBulk(Bulk):
    """Rows that interfere, or whose records keep changing, are still saved under the lock."""

    # Set while rows are being staged.
    staging: Staging | None = None
    _prepared: Staging | APIException | None = None

    def stage(self, batch: Batch, record: Any, **extras: Any) -> None:
        """In place of `save`, with the same checks."""
        raise NotImplementedError

    def names_of(self, record: Any) -> set[Hashable]:
        """Whatever other records are checked against, or are looked up by."""
        return set()

    def names_needed(self, record: Any) -> set[Hashable]:
        """Those on which the record's own checks rest."""
        return self.names_of(record)

    def is_outdated(self, staging: Staging) -> bool:
        own = Q(tank_id__in=list(staging.by_tank)) | Q(tank_id=None)
        since = staging.entries_since().exclude(model="tanks.product", action=Change.Action.ADD)
        return since.filter(own).exists()

    @contextmanager
    def held(self, row: Any) -> Iterator[Any]:
        if self.staging:
            yield row
        else:
            with super().held(row) as record:
                yield record

    def store(self, record: Any, **extras: Any) -> Any:
        if (staging := self.staging) is None:
            return super().store(record, **extras)
        site = record.owning_site
        require(self.actor, site, self.writer if record.pk else self.adder or self.writer)
        if not staging.batches:
            raise _SiteFound(site)
        first = staging.batches[0]
        if site != first.site:
            raise RowsInterfere
        batch = staging.by_tank.get(record.owning_tank_id) or Batch(self.actor, site, like=first)
        staging.refuse_used(self.names_needed(record))
        if record.pk:
            staging.names |= self.names_of(batch.held(type(record), record.pk))
        self.stage(batch, record, **extras)
        staging.names |= self.names_of(record)
        staging.by_tank[record.owning_tank_id] = batch
        return record

    def _staged(self, rows: list[Any]) -> Staging:
        self.staging = staging = Staging()
        try:
            # The first row is read twice, since the log must be looked at before any record is.
            with in_row(0):
                self._write_row(rows[0], {})
        except _SiteFound as found:
            site = found.site
            staging.last_entry = site.changes.values_list("sequence", flat=True).first() or 0
            staging.batches.append(Batch(self.actor, site))
            staging.ids = self._write_each(rows)
            staging.batches += staging.by_tank.values()
        finally:
            self.staging = None
        return staging

    def prepare(self, request: Request) -> None:
        if self.action == "bulk" and len(rows := self.rows_of(request)) > FEW_ROWS:
            try:
                with suppress(RowsInterfere):
                    self._prepared = self._staged(rows)
            except APIException as refusal:
                # It waits: a twin with the same key may have saved these very rows meanwhile.
                self._prepared = refusal

    def write_rows(self, rows: list[Any]) -> list[int]:
        if isinstance(self._prepared, APIException):
            raise self._prepared
        with suppress(RowsInterfere):
            for _try in range(TRIES_OUTSIDE_THE_LOCK if len(rows) > FEW_ROWS else 0):
                staging, self._prepared = self._prepared or self._staged(rows), None
                with locked(staging.batches[0].site):
                    if not self.is_outdated(staging):
                        write_batches(staging.batches)
                        return staging.ids
        return super().write_rows(rows)


class _SiteFound(Exception):
    def __init__(self, site: Site) -> None:
        self.site = site
