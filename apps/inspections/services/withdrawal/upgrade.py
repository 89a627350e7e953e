"""Finds what the imports of release 0.1.0 brought, and completes that release's withdrawals.

That release noted none of it. But an import wrote under the site's lock, so its entries stand
together in the log, just before its own. A migration calls this, with the models of its own day.
"""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.utils import timezone

from apps.sites.log.migrating import MigrationLog

from .history import COMPONENT, INSPECTION, LAYOUT, REPAIR, STATED_FIELDS, Source
from .needs import FLOOR_READING, THICKNESS_READING
from .plan import WithdrawalPlan

UPLOAD = "inspections.upload"
IMPORT_HANDLERS = (
    "apps.analysis.tasks.import_and_assess",
    "apps.inspections.services.uploads.run_import",
)
# What an import filled in on any component that it added.
PLACING_FIELDS = {"id", "revision", "tank_id", "kind", "number", "in_service_on", "replaced_on"}
REASON = "The upgrade removed what this withdrawn import had left behind."


def _queued_at(apps: Any) -> dict[Source, datetime]:
    found = {}
    jobs = apps.get_model("jobs.Job")._base_manager.filter(handler__in=IMPORT_HANDLERS)
    for arguments, created_at in jobs.order_by("pk").values_list("arguments", "created_at"):
        if arguments.get("inspection_id"):
            found[Source(arguments["inspection_id"])] = created_at
        else:
            found[Source(upload_id=arguments.get("upload_id"))] = created_at
    return found


def _written_fields(entry: Any) -> set[str]:
    before = json.loads(entry.before or "{}")
    after = json.loads(entry.after)
    if not before:
        return {name for name, value in after.items() if value} - PLACING_FIELDS
    return {name for name, value in after.items() if before.get(name) != value} - {"revision"}


class OldImport:
    """`entry` is the one that added its inspection, or its upload."""

    def __init__(self, apps: Any, entry: Any, source: Source, queued_at: datetime) -> None:
        self.apps = apps
        self.entry = entry
        self.source = source
        self.queued_at = queued_at
        self.values = json.loads(entry.after)
        self.log = apps.get_model("sites.Change")._base_manager.filter(site=entry.site_id)
        # An import warned of each component that it added, and of each value that it recorded.
        warnings = self.values.get("import_warnings") or self.values.get("warnings") or ()
        self.warned = Counter(warning["code"] for warning in warnings)

    def contributions(self) -> Iterator[Any]:
        if self.source.inspection_id:
            return self._of_survey()
        return self._of_repairs() if self.values["kind"] == "repairs" else self._of_layout()

    def _entries_before(self, models: tuple[str, ...]) -> Iterator[Any]:
        """Back from its own, as long as the import can have written them."""
        earlier = self.log.filter(sequence__lt=self.entry.sequence, recorded_at__gte=self.queued_at)
        own = (self.entry.actor_id, self.entry.tank_id)
        for entry in earlier.order_by("-sequence").iterator(100):
            if (
                entry.model not in models
                or not entry.after
                or (entry.actor_id, entry.tank_id) != own
            ):
                return
            yield entry

    def _row(self, model: str, pk: int, written: Any, stated: dict[str, Any], **more: Any) -> Any:
        return self.apps.get_model("inspections.Contribution")(
            tank_id=self.entry.tank_id,
            model=model,
            object_id=pk,
            sequence=(written or self.entry).sequence,
            wrote=written is not None,
            stated={name: value for name, value in stated.items() if value is not None},
            **self.source._asdict(),
            **more,
        )

    def _then(self, model: str) -> dict[int, dict[str, Any]]:
        """The tank's records of one kind, just after the import."""
        entries = self.log.filter(model=model, tank_id=self.entry.tank_id).order_by("sequence")
        last = dict(
            entries.filter(sequence__lt=self.entry.sequence).values_list("object_id", "after")
        )
        return {pk: json.loads(after) for pk, after in last.items() if after}

    def _was_announced(self, entry: Any, *, on_floor: bool) -> bool:
        fields = _written_fields(entry)
        if not fields <= ({"nominal_mm"} if self.source.inspection_id else set(STATED_FIELDS)):
            return False
        codes = Counter({"component_added": int(not entry.before)})
        codes["nominal_recorded"] = int("nominal_mm" in fields)
        codes["plate_count"] = int("plate_count" in fields)
        if on_floor:
            codes = Counter({"zone_recorded": 1})
        if not codes <= self.warned:
            return False
        self.warned -= codes
        return True

    def _components_written(self, ids: set[int], *, on_floor: bool = False) -> dict[int, Any]:
        written: dict[int, Any] = {}
        for entry in self._entries_before((COMPONENT, LAYOUT)):
            if entry.model == LAYOUT and self.source.upload_id and not written:
                continue
            if entry.model != COMPONENT or entry.object_id not in ids - written.keys():
                break
            if not self._was_announced(entry, on_floor=on_floor):
                break
            written[entry.object_id] = entry
        return written

    def _of_survey(self) -> Iterator[Any]:
        """It is taken to state each nominal thickness that it met, which keeps that thickness."""
        components = self._then(COMPONENT)
        for table in (FLOOR_READING, THICKNESS_READING):
            readings = self.apps.get_model(table)._base_manager.exclude(source_row=None)
            readings = readings.filter(inspection=self.source.inspection_id)
            ids = set(readings.values_list("component", flat=True).distinct()) & components.keys()
            on_floor = table == FLOOR_READING
            written = self._components_written(ids, on_floor=on_floor)
            for pk in sorted(ids):
                stated = {"nominal_mm": components[pk]["nominal_mm"]}
                yield self._row(COMPONENT, pk, written.get(pk), stated, overrides=on_floor)

    def _of_repairs(self) -> Iterator[Any]:
        for entry in self._entries_before((REPAIR,)):
            if entry.before:
                return
            yield self._row(REPAIR, entry.object_id, entry, {})

    def _of_layout(self) -> Iterator[Any]:
        in_service = {
            part["kind"]: part for part in self._then(COMPONENT).values() if not part["replaced_on"]
        }
        for pk, layout in self._then(LAYOUT).items():
            if layout["floor_id"] != in_service["centre"]["id"]:
                continue
            counts = Counter(row["zone"] for row in layout["plates"])
            zone_ids = {kind: in_service[kind]["id"] for kind in counts if kind in in_service}
            written = self._components_written(set(zone_ids.values()))
            for kind, zone_id in zone_ids.items():
                stated = {"plate_count": counts[kind], "nominal_mm": in_service[kind]["nominal_mm"]}
                yield self._row(COMPONENT, zone_id, written.get(zone_id), stated)
            stated = {
                "floor_id": layout["floor_id"],
                "zone_ids": zone_ids,
                "plates": layout["plates"],
            }
            yield self._row(LAYOUT, pk, next(self._entries_before((LAYOUT,)), None), stated)


def note_contributions(apps: Any) -> None:
    queued_at = _queued_at(apps)
    log = apps.get_model("sites.Change")._base_manager.filter(action="add").exclude(tank_id=None)
    for pk in list(log.filter(model__in=(INSPECTION, UPLOAD)).order_by("pk").values_list("pk")):
        entry = log.get(pk=pk[0])
        is_survey = entry.model == INSPECTION
        source = Source(entry.object_id) if is_survey else Source(upload_id=entry.object_id)
        if source in queued_at:
            rows = list(OldImport(apps, entry, source, queued_at[source]).contributions())
            apps.get_model("inspections.Contribution")._base_manager.bulk_create(rows, 500)


def complete_withdrawals(apps: Any) -> None:
    log = MigrationLog(apps)
    entries = apps.get_model("sites.Change")._base_manager
    withdrawn = apps.get_model("inspections.Inspection")._base_manager.filter(state="withdrawn")
    for inspection in withdrawn.select_related("tank").order_by("pk"):
        tank = inspection.tank
        plan = WithdrawalPlan(apps, tank, [Source(inspection.pk)])
        if not plan.changes:
            continue
        of_site = entries.filter(site=tank.site_id)
        first_entry = of_site.latest("sequence").sequence + 1
        for row in plan.plates:
            row.withdrawn = True
            row.save()
        for component in plan.components.values():
            log.save(component)
        withdrawal = apps.get_model("inspections.Withdrawal")(
            revision=1,
            tank=tank,
            inspection=inspection,
            action="withdrawn",
            reason=REASON,
            made_at=timezone.now(),
            changes=plan.changes,
            kept=plan.kept,
            plates=plan.plate_names(),
            first_entry=first_entry,
            last_entry=of_site.latest("sequence").sequence,
        )
        withdrawal.message_fields = ("changes", "kept")
        log.add(
            withdrawal, f"Withdrawn: inspection of {inspection.inspected_on}", beside=inspection
        )
