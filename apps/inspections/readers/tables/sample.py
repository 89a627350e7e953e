"""The first rows under a header, for comparing columns before the table is read."""

import numpy as np

from ..units import MM_PER, SHARE_PER, UNITS
from ..words.cells import Cell, text_of
from ..words.numbers import Form, parse_number
from .columns import Column
from .sifting import is_summary
from .table import Table

MOST_ROWS = 300
# One thickness, rounded in two ways or written in two units.
SAME_SHARE = 0.006


class Sample:
    def __init__(self, table: Table) -> None:
        keys = [column.index for column in table.having(*table.layout.required[0])]
        header = table.sheet.top[table.header_row - 1]
        self._rows = [
            row
            for row in table.sheet.top[table.last_header_row :][:MOST_ROWS]
            if row != header and not any(is_summary(text_of(row[k])) for k in keys if k < len(row))
        ]
        self._mark = table.options.decimal_mark
        self._values: dict[int, np.ndarray] = {}

    def cells(self, column: Column) -> list[Cell]:
        return [row[column.index] if column.index < len(row) else "" for row in self._rows]

    def values(self, column: Column) -> np.ndarray:
        """NaN where a cell is no plain number."""
        if column.index not in self._values:
            numbers = (parse_number(cell, self._mark, True) for cell in self.cells(column))
            plain = [n.value if n.form == Form.NUMBER else np.nan for n in numbers]
            self._values[column.index] = np.array(plain, float)
        return self._values[column.index]

    def known(self, column: Column) -> np.ndarray:
        values = self.values(column)
        return values[~np.isnan(values)]

    def is_numeric(self, column: Column) -> bool:
        return 2 * len(self.known(column)) > sum(map(bool, map(text_of, self.cells(column))))

    def _unit(self, column: Column) -> str | None:
        in_cells = (UNITS[parse_number(cell, self._mark, True).unit] for cell in self.cells(column))
        return column.unit or next(filter(None, in_cells), None)

    def in_unit_of(self, column: Column, other: Column) -> np.ndarray:
        """The column's values; all NaN where a share meets a length."""
        own, wanted = self._unit(column), self._unit(other)
        if own in MM_PER and wanted in MM_PER:
            return self.values(column) * MM_PER[own] / MM_PER[wanted]
        if own != wanted and (own in SHARE_PER or wanted in SHARE_PER or (own and wanted)):
            return np.full(len(self._rows), np.nan)
        return self.values(column)

    def is_alike(self, column: Column, other: Column, factor: float = 2.5) -> bool:
        """Whether the two columns' typical values could be thicknesses of one wall."""
        own = self.in_unit_of(column, other)
        own, theirs = own[~np.isnan(own)], self.known(other)
        if not len(own) or not len(theirs):
            return False
        return bool(np.median(theirs) / factor <= np.median(own) <= np.median(theirs) * factor)

    def beside(self, column: Column, others: list[Column]) -> tuple[np.ndarray, np.ndarray]:
        """The column's values and the worst of the others, in the rows that have both."""
        worst = np.fmax if column.role == "loss" else np.fmin
        theirs = worst.reduce([self.in_unit_of(other, column) for other in others])
        both = ~np.isnan(self.values(column)) & ~np.isnan(theirs)
        return self.values(column)[both], theirs[both]

    def repeats(self, column: Column, others: list[Column]) -> bool:
        """Whether the column says nothing against the others: as a rule, it is their worst."""
        own, theirs = self.beside(column, others)
        return not len(own) or np.isclose(own, theirs, rtol=SAME_SHARE).mean() > 0.6

    def is_ever_thinner(self, column: Column, others: list[Column]) -> bool:
        own, theirs = self.beside(column, others)
        return bool((own < theirs * (1 - SAME_SHARE)).any())
