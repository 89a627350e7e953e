"""Lets a data migration change records and log that it did, so that it never reads as tampering.

    def rename_soils(apps, schema_editor):
        log = MigrationLog(apps)
        for tank in apps.get_model("tanks", "Tank").objects.filter(soil="loam"):
            tank.soil = "silt"
            log.save(tank)

The migration must depend on one of `sites`. Released migrations call this, with the models of
their own day: those have fields but no methods, so it relies on columns alone.
"""

from typing import Any

from django.apps import apps as current_apps
from django.db import transaction
from django.utils import timezone

from ..models import Change
from .write import Snapshot, as_logged, snapshot

ACTOR_NAME = "tankrbi upgrade"


class MigrationLog:
    def __init__(self, apps: Any) -> None:
        self._entries = apps.get_model("sites", "Change").objects

    @transaction.atomic
    def save(self, row: Any) -> None:
        """Saves an edit. A row that was never logged, such as a draft, stays out of the log."""
        before = self._stored(row)
        if _snapshot(row) == before:
            return
        if "revision" in before:
            row.revision += 1
        row.save()
        if last := self._last_entry(row):
            self._log(Change.Action.EDIT, row, last, last.object_name, before, self._stored(row))

    @transaction.atomic
    def add(self, row: Any, name: str, *, beside: Any) -> None:
        """Saves a new row. `beside` is a logged row of the same tank, or else of the same site."""
        row.save()
        self._log(Change.Action.ADD, row, self._last_entry(beside), name, None, self._stored(row))

    @transaction.atomic
    def delete(self, row: Any) -> None:
        if last := self._last_entry(row):
            self._log(Change.Action.REMOVE, row, last, last.object_name, self._stored(row), None)
        row.delete()

    @staticmethod
    def _stored(row: Any) -> Snapshot:
        """Read from the table, so that an earlier change made outside tankrbi stays visible."""
        return _snapshot(type(row)._base_manager.get(pk=row.pk))

    def _last_entry(self, row: Any) -> Any:
        own = self._entries.filter(model=row._meta.label_lower, object_id=row.pk)
        return own.order_by("-sequence").first()

    def _log(
        self,
        action: str,
        row: Any,
        neighbour: Any,
        name: str,
        before: Snapshot | None,
        after: Snapshot | None,
    ) -> None:
        head = self._entries.filter(site=neighbour.site_id).latest("sequence")
        entry = self._entries.model(
            site_id=neighbour.site_id,
            sequence=head.sequence + 1,
            previous_sha256=head.sha256,
            recorded_at=timezone.now(),
            actor_name=ACTOR_NAME,
            action=action,
            model=row._meta.label_lower,
            object_id=row.pk,
            object_name=name[:200],
            tank_id=neighbour.tank_id,
            before=as_logged(before),
            after=as_logged(after),
        )
        entry.sha256 = Change.seal(entry)
        entry.save()


def _snapshot(row: Any) -> Snapshot:
    try:
        today = current_apps.get_model(row._meta.label_lower)
    except LookupError:
        return snapshot(row)
    row.hashed_in_log = [name for name in getattr(today, "hashed_in_log", ()) if hasattr(row, name)]
    return snapshot(row)
