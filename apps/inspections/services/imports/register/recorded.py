"""What a site's inspections hold, and which of them a later register may correct."""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from django.db.models import F, Max, Min, QuerySet

from apps.sites.models import Attachment, Change, Site

from ....models import FloorReading, Inspection, ThicknessReading, Upload
from ....models.uploads import FileKind


def least_thicknesses(inspections: QuerySet[Inspection]) -> dict[int, dict[int, float]]:
    """By inspection and component: the thinnest of the readings that are not excluded, in mm."""
    counted = {"inspection__in": inspections, "exclusion": None}
    spots = ThicknessReading.objects.filter(**counted).values_list("inspection", "component")
    losses = FloorReading.objects.filter(**counted, loss_mm__gte=0)
    left = losses.values_list("inspection", "component").annotate(
        left=Min(F("component__nominal_mm")) - Max("loss_mm")
    )
    least: dict[int, dict[int, float]] = defaultdict(dict)
    for inspection, component, mm in (*spots.annotate(Min("thickness_mm")), *left):
        if mm is not None:
            mm = max(float(f"{mm:.12g}"), 0.0)
            least[inspection][component] = min(mm, least[inspection].get(component, mm))
    return least


class _Import(NamedTuple):
    """An import writes under the site's lock, so its entries stand just before its upload's."""

    last_entry: int
    first_entry: int | None
    # Release 0.1.0 logged no first entry, and these stand in for it.
    actor_id: int | None
    started_at: datetime
    file_name: str

    def wrote(self, entry: Change) -> bool:
        if self.first_entry is not None:
            return entry.sequence >= self.first_entry
        if entry.actor_id != self.actor_id or entry.recorded_at < self.started_at:
            return False
        notes = json.loads(entry.after).get("notes")
        return notes is None or self.file_name in notes


def _imports(site: Site) -> list[_Import]:
    registers = Upload.objects.filter(site=site, kind=FileKind.REGISTER).exclude(imported_at=None)
    uploads = registers.select_related("file", "job").in_bulk()
    logged = site.changes.filter(model=Upload._meta.label_lower, action=Change.Action.ADD)
    return [
        _Import(
            entry.sequence,
            json.loads(entry.after).get("first_entry"),
            entry.actor_id,
            upload.job.created_at if upload.job else upload.uploaded_at,
            upload.file.name,
        )
        for entry in logged.order_by("sequence")
        if (upload := uploads.get(entry.object_id))
    ]


def made_by_registers(site: Site, tank_ids: Collection[int] | None = None) -> set[int]:
    """The ids of the inspections that hold nothing but what a register gave, and a grade."""
    imports = _imports(site)
    if not imports:
        return set()
    ends = [one.last_entry for one in imports]
    bare = Inspection.objects.published().filter(tank__in=site.tanks.all(), file=None)
    models = (Inspection._meta.label_lower, ThicknessReading._meta.label_lower)
    made, gained = set(), set()
    added = site.changes.filter(model__in=models, action=Change.Action.ADD)
    if tank_ids is not None:
        added, bare = added.filter(tank_id__in=tank_ids), bare.filter(tank__in=tank_ids)
    for entry in added.iterator():
        place = bisect_left(ends, entry.sequence)
        is_imported = place < len(ends) and imports[place].wrote(entry)
        if entry.model == models[0] and is_imported:
            made.add(entry.object_id)
        elif entry.model == models[1] and not is_imported:
            gained.add(json.loads(entry.after)["inspection_id"])
    for more in (
        "floor_readings",
        "exclusions",
        "settlement",
        "check_readings",
        "checklist",
        "findings",
    ):
        gained.update(bare.filter(**{f"{more}__isnull": False}).values_list("pk", flat=True))
    files = Attachment.objects.filter(site=site, model=models[0])
    gained.update(files.values_list("object_id", flat=True))
    return (made - gained) & set(bare.values_list("pk", flat=True))
