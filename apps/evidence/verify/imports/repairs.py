"""A list of repairs against the repairs on record just after its import."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from apps.core.names import plate_key

from ..records import COMPONENT, REPAIR, Values
from .common import Import, readers, same_reading


def _is_of(row: Any, repair: Values, component: Values) -> bool:
    if row.component == "floor":
        on_it = component["kind"] not in ("course", "roof")
    else:
        wanted = ("course", row.course) if row.course else ("roof", 0)
        on_it = (component["kind"], component["number"]) == wanted
    return (
        on_it
        and same_reading(row.covered_depth_mm, repair["covers_from_mm"])
        and same_reading(row.thickness_mm, repair["thickness_mm"])
    )


def repairs_differences(imported: Import) -> Iterator[str]:
    components = imported.records.of[COMPONENT]
    recorded = defaultdict(list)
    for repair in imported.records.of[REPAIR].values():
        recorded[repair["kind"], repair["repaired_on"], plate_key(repair["plate"])].append(repair)
    in_file = set()
    for row in imported.source.read(readers().read_repairs).rows:
        alike = recorded[row.kind, str(row.repaired_on), plate_key(row.plate)]
        ids = {one["id"] for one in alike if _is_of(row, one, components[one["component_id"]])}
        if not ids:
            place = row.plate or row.component
            yield f"row {row.row}: no such {row.kind} of {row.repaired_on} on {place} was stored"
        in_file |= ids
    for entry in imported.added:
        if entry.model == REPAIR and entry.object_id not in in_file:
            yield f"entry {entry.sequence}: a repair was stored that is not in the file"
