"""Finds the rows whose remark tells of a hole, which their numbers may not show."""

import re
from collections.abc import Sequence

import numpy as np

from ...leak_words import tells_of_floor_leak
from ..words.cells import Cell

# Spares a long scan's other remarks the slower reading.
_MAY_TELL = re.compile(
    r"hol|leak|weep|through|perfor|for[oia]|perdit|tro?u|perc|fuit|loch|durch|leck|aguj|fuga",
    re.IGNORECASE,
)


def rows_said_to_be_holed(remarks: Sequence[Cell], rows: np.ndarray) -> list[int]:
    told = {
        cell
        for cell in set(remarks)
        if isinstance(cell, str) and _MAY_TELL.search(cell) and tells_of_floor_leak("floor", cell)
    }
    if not told:
        return []
    return [int(row) for row, cell in zip(rows, remarks, strict=True) if cell in told]
