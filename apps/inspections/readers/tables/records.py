"""What the readers of short lists share: a column as plain values, and the result."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Generic, TypeVar

import numpy as np
from django.utils.translation import gettext as _

from ..errors import Notice, ReadError, quoted
from ..limits import MAX_TEXT_LENGTH
from ..units import MM_PER
from ..words.cells import Cell, text_of
from ..words.dates import dates_meant, day_or_month, possible_orders
from ..words.numbers import Form, parse_number
from ..words.terms import term
from .body import Body
from .columns import IGNORE, Column
from .readings import Measured, as_names, measure, name_fault

Record = TypeVar("Record")
LENGTH_UNITS = ("mm", "m", "in", "ft")


@dataclass(frozen=True)
class CheckRow:
    """A reading of a nozzle, a floating roof, the shell's shape or its pits."""

    kind: str
    name: str
    location: str
    value_mm: float  # a thickness, or a deviation
    nominal_mm: float | None
    row: int
    course: int | None = None
    pit_length_mm: float | None = None


@dataclass(frozen=True)
class Records(Generic[Record]):
    rows: tuple[Record, ...]
    warnings: tuple[Notice, ...] = ()
    unknown_columns: tuple[str, ...] = ()
    # As a survey's file states them:
    inspected_on: date | None = None
    tank: str | None = None
    # Of a levelling that returns to its first point: the last elevation less the first.
    closing_error_mm: float | None = None
    pages: tuple[int, ...] = ()  # of each row of a PDF's table
    checks: tuple[CheckRow, ...] = ()  # that stand among the rows of another kind of survey

    def page_of(self, row: int) -> int | None:
        """The page of the PDF on which a reading's row stands."""
        return self.pages[row - 1] if self.pages else None

    def __len__(self) -> int:
        return len(self.rows)


def finish(
    body: Body, rows: Sequence[Record], tank: str | None = None, inspected_on: date | None = None
) -> Records[Record]:
    table = body.table
    table.report.stop_on_faults()
    if not rows:
        raise ReadError(_("there is nothing to import under this header."), table.header_row)
    unknown = tuple(c.name for c in table.having(IGNORE) if not c.role_chosen)
    return Records(
        tuple(rows), table.report.warnings, unknown, inspected_on, tank, pages=table.sheet.pages
    )


def is_blank(cell: Cell) -> bool:
    return parse_number(cell).form in (Form.BLANK, Form.LOST)


def texts(body: Body, role: str) -> list[str]:
    """A role's cells as text; blanks where the file has no such column."""
    labels = body.labels_of(role)
    if labels is None:
        return [""] * len(body.rows)
    found = labels.map(text_of, object).tolist()
    cause = _("the text is longer than the limit of %d characters.") % MAX_TEXT_LENGTH
    too_long = np.array([len(text) > MAX_TEXT_LENGTH for text in found])
    body.fault(too_long, body.table.column(role), lambda place: cause)
    return found


def optional_names(body: Body, role: str) -> list[str]:
    if labels := body.labels_of(role):
        wrong = labels.map(lambda cell: bool(name_fault(cell)), bool)
        body.fault(wrong, body.table.column(role), lambda place: name_fault(labels.at(place)))
        return as_names(body, labels).map(str, object).tolist()
    return [""] * len(body.rows)


def terms(body: Body, role: str, patterns: Mapping[str, str]) -> list[str | None]:
    """A role's cells as values of a choice. One that is not understood is left unknown."""
    cells = texts(body, role)
    meanings = {text: term(text, patterns) for text in dict.fromkeys(cells)}
    column = body.table.column(role)
    unknown = [text for text, meaning in meanings.items() if not meaning and not is_blank(text)]
    for text in unknown[:20] if column else ():
        message = _("%(text)s in the column %(column)s was not understood and is left unknown.")
        message %= {"text": quoted(text), "column": quoted(column and column.name)}
        body.warn(np.array([cell == text for cell in cells]), "not_understood", message)
    return [meanings[text] for text in cells]


def dates(body: Body, *roles: str) -> dict[str, list[date | None]]:
    """Columns of dates by role. One column may prove the order of day and month for all."""
    stated = body.table.options.date_order
    columns = body.table.having(*roles)
    every = [cell for column in columns for cell in body.labels[column.index].cells]
    found: dict[str, list[date | None]] = {role: [None] * len(body.rows) for role in roles}
    for column in columns:
        orders = possible_orders(body.labels[column.index].cells, stated, column.name)
        orders = orders if len(orders) == 1 else possible_orders(every, stated)
        found[column.role] = _dates(body, column, orders)
    return found


def _dates(body: Body, column: Column, orders: tuple[str, ...]) -> list[date | None]:
    labels = body.labels[column.index]
    meant = {cell: dates_meant(cell, orders) for cell in labels.cells}
    doubtful = labels.map(lambda cell: len(meant[cell]) > 1, bool)
    if doubtful.any():
        place = int(doubtful.argmax())
        raise day_or_month(labels.at(place), body.rows[place], column.name)
    unread = labels.map(lambda cell: not meant[cell] and not is_blank(cell), bool)
    body.fault(unread, column, lambda place: _("%s is not a date.") % quoted(labels.at(place)))
    return labels.map(lambda cell: next(iter(meant[cell]), None), object).tolist()


def exact(body: Body, column: Column, fallback: str | None, offered: tuple[str, ...]) -> Measured:
    """A column in which bounds, bands and verdicts such as "OK" have no place."""
    measured = measure(body, column, fallback, offered)
    inexact = (measured.form >= Form.NOTHING) & (measured.form <= Form.HOLE)
    body.fault(inexact, column, lambda place: _("a plain number is needed here."))
    return measured


def within(body: Body, measured: Measured, values: np.ndarray, least: float, most: float) -> None:
    cause = _("%(value)s is not a possible value of: %(role)s.")
    role = body.table.layout.roles[measured.column.role].label
    body.fault(
        (values < least) | (values > most),
        measured.column,
        lambda place: cause % {"value": measured.shown(place), "role": role},
    )


def lengths_mm(
    body: Body,
    role: str,
    fallback: str | None,
    bounds_mm: tuple[float, float],
    offered: tuple[str, ...] = LENGTH_UNITS,
) -> np.ndarray:
    column = body.table.column(role)
    if column is None:
        return np.full(len(body.rows), np.nan)
    measured = exact(body, column, fallback, offered)
    within(body, measured, measured.mm, *bounds_mm)
    return measured.mm


def shared_unit(body: Body, *roles: str) -> str | None:
    """The one unit of length that these columns' headers name, if there is just one."""
    units = {column.unit for column in body.table.having(*roles) if column.unit in MM_PER}
    return units.pop() if len(units) == 1 else None


def optional(value: float) -> float | None:
    return None if np.isnan(value) else round(float(value), 6) + 0.0


def refuse_repeats(
    body: Body, column: Column | None, keys: Sequence[Hashable], shown: Sequence[object]
) -> None:
    first: dict[Hashable, int] = {}
    earlier = np.array([first.setdefault(key, place) for place, key in enumerate(keys)], int)
    cause = _("%(name)s appears twice; it is also in row %(row)d.")
    body.fault(
        earlier != np.arange(len(keys)),
        column,
        lambda place: cause % {"name": quoted(shown[place]), "row": body.rows[earlier[place]]},
    )
