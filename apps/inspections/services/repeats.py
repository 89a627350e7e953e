"""Tells whether a tank already has a table of a file, so that nothing is imported twice."""

from typing import Any

from ..models import Inspection, Upload

# The options that say which table of a file is read.
PLACE = ("sheet", "first_row", "page", "table", "regions")
Table = tuple[str, str, dict[str, Any]]


def tables_of(inspection: Inspection) -> list[Table]:
    """The kind, the file's hash and the options of each table that it was read from."""
    if inspection.table_count:
        return list(inspection.source_tables.values_list("kind", "file_sha256", "read_options"))
    if not inspection.file_id:
        return []
    upload = Upload.objects.filter(file=inspection.file_id).first()
    return [(upload.kind if upload else "floor", inspection.file_sha256, inspection.read_options)]


def _same_place(earlier: dict[str, Any], options: dict[str, Any]) -> bool:
    """An import that named no sheet or page took the file's only table of its kind."""
    if not any(name in options for name in PLACE):
        return True
    return all(earlier[name] == options.get(name) for name in PLACE if name in earlier)


def is_table_imported(
    inspection: Inspection, kind: str, sha256: str, options: dict[str, Any]
) -> bool:
    """Whether another inspection of that tank and day was read from the same table."""
    same_day = inspection.tank.inspections.published().filter(inspected_on=inspection.inspected_on)
    for twin in same_day.exclude(pk=inspection.pk or 0):
        for twin_kind, twin_sha256, earlier in tables_of(twin):
            if (twin_kind, twin_sha256) == (kind, sha256) and _same_place(earlier, options):
                return True
    return False
