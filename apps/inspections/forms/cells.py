"""A delivered table's cells, as they were found and as a person corrects them."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..models import DeliveryTable
from ..readers import Correction

ROWS_PER_SCREEN = 50
SHOWN_COLUMNS = 60


@dataclass(frozen=True)
class Cell:
    row: int
    column: int
    found: str
    text: str
    is_corrected: bool
    in_doubt: bool

    @property
    def name(self) -> str:
        return f"cell_{self.row}_{self.column}"


def screens_of(table: DeliveryTable) -> list[range]:
    """The table's rows, page by page for a PDF, and otherwise fifty at a time."""
    rows = range(table.first_row, table.first_row + len(table.cells))
    pages = table.row_pages
    if pages:
        starts = [at for at in range(len(rows)) if at == 0 or pages[at] != pages[at - 1]]
    else:
        starts = list(range(0, len(rows), ROWS_PER_SCREEN))
    ends = [*starts[1:], len(rows)]
    return [rows[start:end] for start, end in zip(starts, ends, strict=False)] or [rows]


def cells_of(table: DeliveryTable, rows: range) -> list[list[Cell]]:
    corrected = {(cell.row, cell.column): cell.text for cell in table.options.corrections}
    doubts = {tuple(place) for place in table.doubts} - corrected.keys()
    width = min(max(map(len, table.cells), default=0), SHOWN_COLUMNS)

    def cell(place: tuple[int, int]) -> Cell:
        # A field of one line drops line breaks, which would look like a correction.
        found = " ".join((table.found_text(*place) or "").split())
        text = corrected.get(place, found)
        return Cell(*place, found, text, place in corrected, place in doubts)

    return [[cell((row, column)) for column in range(1, width + 1)] for row in rows if width]


def corrections_from(
    table: DeliveryTable, rows: range, typed: Mapping[str, str], *, settle_doubts: bool
) -> list[Correction]:
    """All of the table's corrections, with what was typed into these rows."""
    texts = {(cell.row, cell.column): cell.text for cell in table.options.corrections}
    doubts = {tuple(place) for place in table.doubts}
    for cell in (cell for row in cells_of(table, rows) for cell in row):
        place = (cell.row, cell.column)
        text = " ".join(typed.get(cell.name, cell.text).split())
        is_settled = place in doubts and (settle_doubts or cell.is_corrected)
        if text != cell.found or is_settled:
            texts[place] = text
        else:
            texts.pop(place, None)
    return [
        Correction(row=row, column=column, text=text)
        for (row, column), text in sorted(texts.items())
    ]
