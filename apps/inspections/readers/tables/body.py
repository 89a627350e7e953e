"""The rows under a header, gathered by column. Ordinary rows are never handled one by one."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any, cast

import numpy as np
from django.utils.translation import gettext as _

from ..errors import ReadError, listed, quoted
from ..files.text import too_many_rows
from ..limits import MAX_LIST_ROWS
from ..words.cells import NOT_COMPUTED, Cell, Row, has_control_character, text_of
from ..words.numbers import NumberParser, Numbers, decimal_marks
from .columns import IGNORE, READINGS, Column
from .evidence import weigh_columns
from .remarks import rows_said_to_be_holed
from .sifting import Sieve
from .table import Table, check_columns
from .unmeasured import excusing_columns, labelling_columns, names_no_reading, says_not_examined

_TIME = re.compile(r"[T ]\d{1,2}:\d\d.*")


@dataclass
class Labels:
    """A column of text: its distinct cells, and each row's place among them."""

    cells: list[Cell]
    codes: np.ndarray

    def __getitem__(self, keep: np.ndarray) -> "Labels":
        codes = self.codes[keep]
        used = np.bincount(codes, minlength=len(self.cells)) > 0
        cells = [cell for cell, is_used in zip(self.cells, used, strict=True) if is_used]
        return Labels(cells, (np.cumsum(used, dtype=np.int32) - 1)[codes])

    def map(self, meaning: Callable[[Cell], object], dtype: Any = np.int8) -> np.ndarray:
        return np.array([meaning(cell) for cell in self.cells], dtype)[self.codes]

    def at(self, place: int) -> Cell:
        return self.cells[self.codes[place]]


@dataclass
class Body:
    table: Table
    rows: np.ndarray  # as the file numbers them
    numbers: dict[int, Numbers]  # by column index
    labels: dict[int, Labels]
    notes: list[tuple[int, Row]]  # the lines around and between the rows
    said_holed: Sequence[int] = ()  # the rows whose remark tells of a hole

    def keep(self, wanted: np.ndarray) -> None:
        if not wanted.all():
            self.rows = self.rows[wanted]
            self.numbers = {index: column[wanted] for index, column in self.numbers.items()}
            self.labels = {index: column[wanted] for index, column in self.labels.items()}

    def labels_of(self, role: str) -> Labels | None:
        column = self.table.column(role)
        return self.labels[column.index] if column else None

    def fault(
        self, where: np.ndarray, column: Column | None, cause: Callable[[int], str], most: int = 20
    ) -> None:
        """Record a fault for each row marked; `cause` is given the row's place."""
        places = np.flatnonzero(where)
        for place in places[:most]:
            error = ReadError(cause(place), self.rows[place], column.name if column else None)
            uncounted = max(len(places) - most, 0) if place == places[0] else 0
            self.table.report.fault(error, 1 + uncounted)

    def warn(self, where: np.ndarray, code: str, message: str) -> None:
        if where.any():
            self.table.report.warn(code, message, self.rows[where.argmax()], int(where.sum()))

    def warn_of_holes_in_remarks(self, holed_rows: np.ndarray) -> None:
        text = _(
            "a remark tells of a hole or a leak, but the reading shows none. If the plate is "
            "holed, write “hole” in place of the reading, or raise a critical finding."
        )
        doubted = np.setdiff1d(self.said_holed, holed_rows)
        self.warn(np.isin(self.rows, doubted), "hole_in_remark", text)


class _LabelParser:
    def __init__(self, column: Column) -> None:
        self._column = column
        self._places: dict[Cell, int] = defaultdict(count().__next__)
        self._parts = [np.empty(0, np.int32)]

    def add(self, cells: Sequence[Cell], rows: np.ndarray) -> None:
        if self._column.role == "date" and len(self._places) > 1000:  # a time on every reading
            cells = [_TIME.sub("", cell) if isinstance(cell, str) else cell for cell in cells]
        self._parts.append(np.fromiter(map(self._places.__getitem__, cells), np.int32, len(cells)))
        if len(self._places) > MAX_LIST_ROWS:
            cause = _("there are more different values than the limit of %d.") % MAX_LIST_ROWS
            raise ReadError(cause, column=self._column.name)

    def finish(self) -> Labels:
        return Labels(list(self._places), np.concatenate(self._parts))


def read_body(table: Table) -> Body:
    if not table.options.first_rules:
        weigh_columns(table)
    check_columns(table)
    roles = table.layout.roles
    used = [column for column in table.columns if column.role not in (IGNORE, "comment")]
    numeric = [column for column in used if roles[column.role].numeric]
    marks = _decimal_marks(table, numeric)
    numbers = {c.index: NumberParser(marks[c.index], _is_small(table, c)) for c in numeric}
    labelling = labelling_columns(table)
    excusing = excusing_columns(table)
    labels = {
        c.index: _LabelParser(c) for c in used + labelling + excusing if c.index not in numbers
    }
    parsers: dict[int, NumberParser | _LabelParser] = {**numbers, **labels}
    sieve = Sieve(table)
    kept, total = [], 0
    remarks = [] if table.options.first_rules else table.having("comment")
    said_holed = []
    for first, batch in _data_batches(table):
        rows, columns = sieve.sift(batch, first)
        total += len(rows)
        if total > table.layout.max_rows:
            raise too_many_rows(table.layout.max_rows)
        if len(rows):
            kept.append(rows)
            for index, parser in parsers.items():
                parser.add(columns[index], rows)
            for column in remarks:
                said_holed += rows_said_to_be_holed(columns[column.index], rows)
    if not kept:
        table.report.stop_on_faults()
        raise ReadError(_("there are no rows of data under this header."), table.header_row)
    body = Body(
        table,
        np.concatenate(kept),
        {index: parser.finish() for index, parser in numbers.items()},
        {index: parser.finish() for index, parser in labels.items()},
        sieve.notes,
        said_holed,
    )
    if not table.options.first_rules:
        _check_cells(body)
    for column in labelling:
        _drop_rows_without_readings(body, column)
    for column in excusing:
        _drop_unexamined(body, column)
    return body


def _drop_unexamined(body: Body, column: Column) -> None:
    values = np.array([body.numbers[c.index].value for c in body.table.having(*READINGS)])
    are_zeros = np.fmax.reduce(np.abs(values)) == 0
    marked = are_zeros & body.labels[column.index].map(says_not_examined, bool)
    if marked.all():
        raise ReadError(_("no row holds measured values."), column=column.name)
    body.warn(marked, "not_examined", _("a 0 where nothing was examined was left out."))
    body.keep(~marked)


def _drop_rows_without_readings(body: Body, column: Column) -> None:
    labels = body.labels[column.index]
    named = [cell for cell in labels.cells if names_no_reading(cell)]
    if not named:
        return
    marked = labels.map(set(named).__contains__, bool)
    if marked.all():
        raise ReadError(_("no row holds measured values."), column=column.name)
    body.warn(marked, "not_measured", _("%s is no reading, and was left out.") % listed(named))
    body.keep(~marked)


def not_computed() -> str:
    return _(
        "the formula is not computed. Open the workbook in a spreadsheet program, recalculate it "
        "and save it."
    )


def _text_fault(cell: Cell) -> str:
    if cell == NOT_COMPUTED:
        return not_computed()
    if isinstance(cell, str) and has_control_character(cell):
        return _("%s holds characters that cannot be shown.") % quoted(cell)
    return ""


def _check_cells(body: Body) -> None:
    """Refuse text that no database should be given, and say what a person could not see."""
    table = body.table
    for index, labels in body.labels.items():
        if any(map(_text_fault, labels.cells)):
            faults = labels.map(_text_fault, object)
            body.fault(faults != "", table.columns[index], faults.__getitem__)
            table.report.stop_on_faults()
    if table.sheet.hidden_rows:
        hidden = np.isin(body.rows, list(table.sheet.hidden_rows))
        body.warn(hidden, "hidden_row", _("a row is hidden in the workbook, and was read too."))


def _is_small(table: Table, column: Column) -> bool:
    role = table.layout.roles[column.role]
    return role.small and column.unit not in role.large_in


def _data_batches(table: Table) -> Iterator[tuple[int, list[Row]]]:
    done = 0
    for batch in table.sheet.batches():
        skip = max(table.last_header_row - done, 0)
        if skip < len(batch):
            yield done + skip + 1, batch[skip:]
        done += len(batch)


def _decimal_marks(table: Table, numeric: list[Column]) -> dict[int, str | None]:
    """Each column's mark: as stated, or as its own first cells or the whole table's prove."""
    sample = table.sheet.top[table.last_header_row :]

    @cache
    def proven(index: int) -> set[str]:
        return decimal_marks(row[index] for row in sample if index < len(row))

    def mark_of(column: Column) -> str | None:
        marks = proven(column.index) or set().union(*(proven(other.index) for other in numeric))
        if not marks and table.sheet.separator == ",":
            # A file that is split at commas does not write them bare in its numbers.
            cells = [cast(str, row[column.index]) for row in sample if column.index < len(row)]
            is_american = column.unit in ("gal", "bbl", "ft", "in", "mil")
            has_commas = any("," in cell for cell in cells)
            return None if has_commas and (_is_small(table, column) or not is_american) else "."
        return next(iter(marks)) if len(marks) == 1 else None

    return {column.index: table.options.decimal_mark or mark_of(column) for column in numeric}


def filled_down(body: Body, labels: Labels) -> Labels:
    """Each blank takes the text above it."""
    named = labels.map(lambda cell: bool(text_of(cell)), bool)
    return labels[np.maximum.accumulate(np.where(named, np.arange(len(body.rows)), 0))]


def unread_text(body: Body, numbers: Numbers, place: int) -> str:
    return quoted(numbers.unread.get(int(body.rows[place]), "..."))
