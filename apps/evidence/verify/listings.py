"""Holds the pack's lists of tanks, inspections and findings against the change log."""

from collections.abc import Iterable, Iterator
from typing import Any

from apps.core.text import guarded

from .imports.common import Row
from .records import FINDING, INSPECTION, TANK, Records, Values

# Each list's kind of record, and its columns that copy a logged field.
LISTINGS = {
    "register.csv": (
        TANK,
        ("tag", "name", "status", "built_on", "diameter_m", "height_m", "fill_height_m"),
    ),
    "inspections.csv": (INSPECTION, ("kind", "inspected_on", "state", "file_sha256")),
    "findings.csv": (FINDING, ("found_on", "severity", "due_on", "closed_on")),
}


def _is_written_as(value: Any, cell: str) -> bool:
    if value is None:
        return cell == ""
    if type(value) in (int, float):
        return cell != "" and float(cell) == value
    # Text that a spreadsheet would run as a formula has an apostrophe in front. Release 0.1.0
    # put one only at the start of a cell.
    return cell in (str(value), guarded(str(value)), f"'{value}")


def copy_differences(row: Row, logged: Values, names: Iterable[str]) -> Iterator[str]:
    """The named cells of a row that are not what the log holds."""
    for name in names:
        if name in logged and not _is_written_as(logged[name], row[name]):
            cell, value = row[name] or "none", logged[name] or "none"
            yield f"{name}: it has {cell}, and the change log {value}"


def listing_differences(path: str, rows: list[Row], records: Records) -> Iterator[str]:
    """Of one tank's rows in the list at `path`."""
    model, names = LISTINGS[path]
    unseen = dict(records.of[model])
    for row in rows:
        pk = int(row["tank_id" if model == TANK else "id"])
        if logged := unseen.pop(pk, None):
            yield from (f"id {pk}, {fault}" for fault in copy_differences(row, logged, names))
        else:
            yield f"it has id {pk}, which the change log lacks"
    for pk in unseen:
        yield f"the change log has id {pk}, which it leaves out"
