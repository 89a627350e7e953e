"""Writes imported readings by column, and seals them with one hash for the change log."""

import hashlib
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from apps.core.rows import insert_rows

from ..models import FloorReading, Inspection, ThicknessReading

ROWS_PER_BATCH = 20_000
ReadingTable = type[FloorReading] | type[ThicknessReading]
Columns = Mapping[str, Sequence[Any]]


# The change log's hashes rest on these names: a column that is added later stays out.
_SHARED = ("source_row", "flags", "inspection_id", "component_id")
_SEALED = {
    "floorreading": (*_SHARED, "plate", "side", "loss_mm", "x_mm", "y_mm"),
    "thicknessreading": (
        *_SHARED,
        *("location", "thickness_mm", "thinned_area", "above_course_bottom_m"),
    ),
}


def stored_columns(table: ReadingTable) -> list[str]:
    """Those that an import writes and seals."""
    return list(_SEALED[str(table._meta.model_name)])


def insert_batch(table: ReadingTable, columns: Columns) -> None:
    """`columns` holds a list for each of `stored_columns(table)`; None is NULL."""
    insert_rows(table, list(columns), zip(*columns.values(), strict=True))


class ReadingsDigest:
    """A hash of readings in order, which does not depend on how they were batched."""

    def __init__(self) -> None:
        self._by_column: dict[str, Any] = {}

    def add(self, table: ReadingTable, columns: Columns) -> None:
        for name in stored_columns(table):
            values = columns[name]
            if isinstance(values[0], str):
                content = ("\0".join(values) + "\0").encode()
            else:
                # None becomes NaN, and adding zero makes -0.0 the 0.0 that SQLite returns.
                content = (np.array(values, dtype="<f8") + 0.0).tobytes()
            key = f"{table._meta.model_name}.{name}"
            self._by_column.setdefault(key, hashlib.sha256()).update(content)

    def hexdigest(self) -> str:
        parts = [digest.digest() for _key, digest in sorted(self._by_column.items())]
        return hashlib.sha256(b"".join(parts)).hexdigest() if parts else ""


def stored_readings_digest(inspection: Inspection) -> str:
    """Equals `readings_sha256` while the imported readings are as the import left them."""
    digest = ReadingsDigest()
    for table in (FloorReading, ThicknessReading):
        names = stored_columns(table)
        imported = table.objects.filter(inspection=inspection, source_row__isnull=False)
        rows = imported.order_by("pk").values_list(*names).iterator(ROWS_PER_BATCH)
        while batch := list(islice(rows, ROWS_PER_BATCH)):
            digest.add(table, dict(zip(names, zip(*batch, strict=True), strict=True)))
    return digest.hexdigest()
