"""Telling rows of data from what else stands under a header, and from broken rows."""

import re
from collections.abc import Sequence
from enum import Enum

import numpy as np
from django.utils.translation import gettext as _

from apps.core.names import plate_key

from ..errors import ReadError, quoted
from ..limits import MAX_COLUMNS, MAX_LIST_ROWS
from ..words.cells import Cell, Row, folded, is_formula_error, text_of
from ..words.numbers import Form, parse_number
from ..words.phrases import phrase
from .columns import IGNORE, READINGS, assign_roles, completeness
from .table import Table

MAX_NOTES = 5000
_SUMMARY = "min|max|mean|total"
_SUMMED = """thickness remaining loss corrosion defect reading measured plate floor shell roof tank
    other id capacity height level"""

_COUNT_OR_LIMIT = re.compile(
    r"(rows|records|readings|plates|points|lines|entries|samples|range|variance|righe|letture"
    r"|lignes|zeilen|filas|registros|t[ _-]?min|mrt|limit)\W*"
    # A spreadsheet's subtotal of one plate.
    r"|\S*\d\S* (total|totale|ergebnis|min|max|average|mean|count)"
    r"|(total|totale|min|max|average|mean|count) [a-z]{1,2}\d\S*"
)


class Key(Enum):
    """What the first needed cell of a row suggests."""

    NAME = 0
    PROSE = 1  # a name, unless nothing stands beside it
    ODD = 2


class Sieve:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._report = table.report
        top, required = table.sheet.top, table.layout.required
        self.notes = list(enumerate(top[: table.header_row - 1], 1))
        self._header = [_keys(row) for row in top[table.header_row - 1 : table.last_header_row]]
        self._titles = {_line(row) for _number, row in self.notes}
        self._named = len(table.columns)
        self._width = max(self._named, len(top[table.header_row - 1]))
        self._keys = [column.index for column in table.having(*required[0])]
        needed = [role for group in required[1:] for role in group]
        self._values = [column.index for column in table.having(*needed)]
        self._beside = next(iter(self._values), self._named - 1)
        self._title_cells = {key for line in (*self._titles, *self._header) for key in line}
        self._kinds: dict[Cell, Key] = {}

    def sift(self, batch: list[Row], first: int) -> tuple[np.ndarray, list[Sequence[Cell]]]:
        """The numbers of the rows of data, and their cells by column."""
        numbers = np.arange(first, first + len(batch), dtype=np.int32)
        if set(map(len, batch)) == {self._width}:
            columns: list[Sequence[Cell]] = list(zip(*batch, strict=True))
            kinds = set(map(self._kind, set(columns[self._keys[0]])))
            plain = Key.ODD not in kinds and (
                Key.PROSE not in kinds or "" not in columns[self._beside]
            )
            if plain and not any(any(column) for column in columns[self._named :]):
                return numbers, columns
        kept = [
            place
            for place, row in enumerate(batch)
            if row and (self._is_plain(row) or self._is_data(row, first + place))
        ]
        padding: Row = [""] * self._named
        rows = (batch[place] for place in kept)
        padded = (row if len(row) >= self._named else row + padding for row in rows)
        return numbers[kept], list(zip(*padded, strict=False))

    def _is_plain(self, row: Row) -> bool:
        if not self._named <= len(row) <= self._width or any(row[self._named :]):
            return False
        kind = self._kind(row[self._keys[0]])
        return kind is Key.NAME or (kind is Key.PROSE and row[self._beside] != "")

    def _kind(self, cell: Cell) -> Key:
        kind = self._kinds.get(cell)
        if kind is None:
            if len(self._kinds) > MAX_LIST_ROWS:
                self._kinds.clear()
            kind = self._kinds[cell] = self._classify(text_of(cell))
        return kind

    def _classify(self, text: str) -> Key:
        if re.fullmatch(r"[A-Za-z]{0,2}[-_.]?\d[\w.-]*", text) or is_formula_error(text):
            return Key.NAME
        if not text or is_summary(text) or self._is_fact(text):
            return Key.ODD
        if plate_key(text) in self._title_cells or not re.search(r"[^\W_]", text):
            return Key.ODD
        is_header = phrase(text).is_just("plate|location|id|tank|course|component|station", "floor")
        return Key.ODD if is_header and not phrase(text).numbers else Key.PROSE

    def _is_fact(self, text: str) -> bool:
        words = phrase(text.partition(":")[0])
        if text.startswith(("#", "//")) and not re.fullmatch(r"# ?\d\w*", text):
            return True
        if words.is_just("paperwork|comment", "date id inspection") and text.lower() != "end":
            return True
        return self._table.layout.is_survey and (
            words.is_just("nominal|threshold", "thickness plate loss floor centre annular critical")
            or words.is_just("date|unit|inspection", "id year floor plate internal")
            or words.says("tank", "id tag t place floor inspection")
        )

    def _is_data(self, row: Row, number: int) -> bool:
        texts = [text_of(cell) for cell in row]
        filled = [text for text in texts if text]
        if all(re.fullmatch(r"[-=_*+:]+|\[-\]", text) for text in filled):
            return False
        if _keys(row) in self._header or _line(row) in self._titles:
            return False
        key = next(filter(None, _picked(texts, self._keys)), "")
        values = list(filter(None, _picked(texts, self._values)))
        if is_summary(key) or (not key and any(map(is_summary, filled))):
            self._report.warn("summary_row", _("a summary row was left out."), number)
            return False
        if self._is_other_header(texts):
            raise ReadError(
                _("a second table with other headers starts here. Give each its own file."), number
            )
        is_note = len(filled) == 1 and bool(re.search(r"\s\D|:|^\D{3,}$", key)) and not values
        is_aside = not key and not values and (bool(self._values) or len(filled) == 1)
        # "Scan 4" or "Tank 2" with a reading beside it is a name after all.
        is_named = bool(values) and bool(re.fullmatch(r"[^#/:]+\d\w*", key))
        if is_note or is_aside or (self._is_fact(key or filled[0]) and not is_named):
            if len(self.notes) == MAX_NOTES:
                raise ReadError(_("more than %d lines are not rows of data.") % MAX_NOTES, number)
            self.notes.append((number, row))
            self._report.warn(
                "text_row", _("a line that is not a row of data was left out."), number
            )
            return False
        return self._fits(texts, number)

    def _is_other_header(self, texts: list[str]) -> bool:
        if any(parse_number(text).value >= 0 for text in _picked(texts, self._values)):
            return False
        if not any(phrase(text).words and not re.search(r"\d", text) for text in texts[:5]):
            return False
        table = self._table
        columns = assign_roles(texts[:MAX_COLUMNS], table.layout, table.options)
        return (
            sum(c.role != IGNORE for c in columns) > 1 and completeness(columns, table.layout) > 1
        )

    def _fits(self, texts: list[str], number: int) -> bool:
        """Whether the row's cells can be trusted to stand under their headers."""
        table = self._table
        counts = {"cells": len(texts), "headers": self._named}
        cause = ""
        if missing := table.columns[len(texts) :]:
            present = {column.role for column in table.columns[: len(texts)]}
            if all(
                column.role == IGNORE
                or table.layout.roles[column.role].trailing
                or (column.role in READINGS and not present.isdisjoint(READINGS))
                for column in missing
            ):
                self._report.warn("short_row", _("the row stops before the last column."), number)
            else:
                cause = _("the row is cut short, with %(cells)d of %(headers)d cells.") % counts
        elif self._overflows(texts):
            cause = _("the row has %(cells)d cells under %(headers)d headers.") % counts
            if table.sheet.separator == ",":
                cause += " " + _("If a number has a decimal comma, put it in quotation marks.")
        elif extra := next(filter(None, texts[self._named :]), ""):
            self._report.warn(
                "no_header", _("cells in a column without a header were left out."), number
            )
            if parse_number(extra).form == Form.NUMBER and texts[self._named]:
                cause = _("%s stands in a column that has no header.") % quoted(extra)
        if cause:
            self._report.fault(ReadError(cause, number))
        return not cause

    def _overflows(self, texts: list[str]) -> bool:
        if self._table.sheet.separator is None or len(texts) <= self._width:
            return False
        if any(texts[self._named :]):
            return True
        # "P1,6,1," under "plate,depth,comment": the decimals have slid into the next column.
        columns = self._table.columns
        return self._table.sheet.separator == "," and any(
            (texts[index] + texts[index + 1]).isdigit() and texts[index + 1]
            for index in self._values
            if index + 1 < self._named and columns[index + 1].role in (IGNORE, "comment")
        )


def is_summary(text: str) -> bool:
    if re.fullmatch(r"(?i)(standard |std\.? ?)dev\w*\.?:?|(number|no\.?) of \D+", text):
        return True
    if _COUNT_OR_LIMIT.fullmatch(folded(text)):
        return True
    return phrase(text).is_just(_SUMMARY, _SUMMED) and not re.search(r"^\w+\W?\d+$", text)


def _picked(texts: list[str], indices: list[int]) -> list[str]:
    return [texts[index] for index in indices if index < len(texts)]


def _keys(row: Row) -> list[str]:
    keys = [plate_key(text_of(cell)) for cell in row]
    while keys and not keys[-1]:
        keys.pop()
    return keys


def _line(row: Row) -> tuple[str, ...]:
    return tuple(_keys(row))
