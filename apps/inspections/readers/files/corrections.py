"""A sheet with the cells that a person has corrected."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from apps.analysis.engine.messages import message

from ..errors import ReadError
from ..options import Correction
from ..words.cells import Row, Sheet


def corrected(sheet: Sheet, corrections: Sequence[Correction]) -> Sheet:
    if not corrections:
        return sheet
    return replace(sheet, batches=partial(_batches, sheet, corrections))


def _batches(sheet: Sheet, corrections: Sequence[Correction]) -> Iterator[list[Row]]:
    done = 0
    for batch in sheet.batches():
        rows = list(batch)
        for cell in corrections:
            if done < cell.row <= done + len(rows):
                row = rows[cell.row - done - 1]
                row = row + [""] * (cell.column - len(row))
                row[cell.column - 1] = cell.text
                rows[cell.row - done - 1] = row
        done += len(rows)
        yield rows
    for cell in corrections:
        if cell.row > done:
            cause = message("read.no_such_row", "a correction names a row that the table lacks.")
            raise ReadError(cause, cell.row)
