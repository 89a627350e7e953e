"""One table of a delivery against the readings, levels or findings that were stored from it."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any

from ..records import FINDING, INSPECTION, SETTLEMENT, SOURCE_TABLE, TANK, Records, Values
from .common import Row, Source, readers
from .floor import floor_differences
from .settlement import settlement_differences
from .thickness import thickness_differences


def _holds(table: Values, pk: int) -> bool:
    return (table["first_id"] or 0) <= pk <= (table["last_id"] or 0)


def _is_from(table: Values, row: Row) -> bool:
    kind = "thickness" if row["thickness_mm"] else "floor"
    return table["kind"] == kind and _holds(table, int(row["id"]))


def table_differences(
    source: Source, table: Values, records: Records, told: dict[str, Any], rows: Iterable[Row]
) -> Iterator[str]:
    """`rows` are all readings of its inspection. `told` is what the reader knew of the floor."""
    own = (row for row in rows if row["source_row"] and _is_from(table, row))
    if table["kind"] == "floor":
        return floor_differences(source, told, own)
    if table["kind"] == "thickness":
        return thickness_differences(source, own)
    if table["kind"] == "checks":
        return iter(())  # They are compared once all of the inspection's tables are read.
    if table["kind"] == "findings":
        return _finding_differences(source, table, records)
    levels = {one["inspection_id"]: one for one in records.of[SETTLEMENT].values()}
    stored_mm = levels.get(table["inspection_id"], {}).get("elevations_mm", [])
    tank = next(iter(records.of[TANK].values()), {})
    return settlement_differences(source, stored_mm, tank.get("diameter_m"))


def _finding_differences(source: Source, table: Values, records: Records) -> Iterator[str]:
    stored = [one for pk, one in sorted(records.of[FINDING].items()) if _holds(table, pk)]
    for read, kept in zip_longest(source.read(readers().read_findings).rows, stored):
        if read is None:
            yield "a finding is stored, but not in the file"
        elif kept is None:
            yield f"row {read.row}: the finding is in the file, but not stored"
        elif (
            read.description != kept["description"]
            or read.proposed_repair != kept["proposed_repair"]
            or read.location not in ("", kept["location"])
        ):
            yield f"row {read.row}: the stored finding says otherwise"


def unsourced_differences(
    inspection_id: int, records: Records, rows: Iterable[Row]
) -> Iterator[str]:
    """Every imported reading of a delivery's inspection must be of one of its tables."""
    tables = [t for t in records.of[SOURCE_TABLE].values() if t["inspection_id"] == inspection_id]
    count = records.of[INSPECTION][inspection_id]["table_count"]
    if len(tables) != count:
        yield f"it was read from {count} tables, but the change log has {len(tables)}"
    for row in rows:
        if row["source_row"] and not any(_is_from(table, row) for table in tables):
            yield f"reading {row['id']} is of none of its tables"
