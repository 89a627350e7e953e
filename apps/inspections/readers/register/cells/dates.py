"""A register's dates, of which many are only a year, or a word such as "never"."""

import calendar
import re
from datetime import date

from django.utils.translation import gettext as _

from ...words.cells import Cell, folded, text_of
from ...words.dates import dates_meant, day_or_month, possible_orders
from ..headers.columns import RegisterColumn
from ..rows import Month, Year
from .grid import Grid, is_clear

_NEVER = re.compile(
    r"0|0{8}|0+[-./]0+[-./]0+|(?:never|none|no|not yet|nil|mai|nessun[ao]|jamais|aucune?|non|neant"
    r"|nie|niemals|noch nie|noch nicht|noch keine|pas encore|non ancora|todavia no"
    r"|keine|nein|nunca|ninguna?)(?: \D*)?|not \D+"
    r"|new(?: tank)?|nuovo|neuf|neu|nuevo|orig\w*\.?|d.origine|as built|de origen"
)
_BARE_YEAR = re.compile(r"[12][., ']?\d{3}(?:[.,]0+)?")
_DAY_IN_TEXT = re.compile(r"(?<!\d)(?:\d{1,2}[-./]\d{1,2}[-./]\d{4}|\d{4}-\d\d-\d\d)(?!\d)")
_YEAR_IN_TEXT = re.compile(r"(?<![\d.,/-])(?:18[5-9]|19\d|20\d)\d(?!\d)")
# Under a last inspection, these say that it has not been made.
_NOT_DONE = re.compile(r"\b(?:due|plan|sched|next|previs|program|prevu|geplant|entro|da fare|by\b)")
_MONTH_AND_YEAR = re.compile(r"([a-z]{3,9})\.?[-/ ]+(\d\d)")
_QUARTER = re.compile(r"(?:[qt]([1-4])|([1-4]) ?[qt])[-/ ]*(\d{4})")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_MONTH_NAMES = re.compile(r"[a-z]{3}")


def _with_precision(day: date, cell: Cell) -> date:
    text = folded(text_of(cell))
    if isinstance(cell, date):
        return day
    if _BARE_YEAR.fullmatch(text):
        return Year(day.year, 1, 1)
    if len(re.findall(r"\d+", text)) + bool(_MONTH_NAMES.search(text)) == 2:
        return Month(day.year, day.month, 1)
    return day


def _as_due(day: date, cell: Cell) -> date:
    """A plan's year or month runs to its end, and its year of two digits may lie ahead."""
    year = day.year
    if year < date.today().year - 40 and str(year) not in text_of(cell):
        year += 100
    if isinstance(day, Year):
        return Year(year, 12, 31)
    if isinstance(day, Month):
        return Month(year, day.month, calendar.monthrange(year, day.month)[1])
    return day.replace(year=year)


def _spelled_out(cell: Cell, is_due: bool) -> Cell:
    """A spreadsheet's "oct-27", or a quarter: its first month, or its last for a due date."""
    text = folded(text_of(cell))
    if month := _MONTH_AND_YEAR.fullmatch(text):
        latest = date.today().year + (40 if is_due else 0)
        return f"{month[1]} {latest - (latest - int(month[2])) % 100}"
    if quarter := _QUARTER.fullmatch(text):
        last_month = 3 * int(quarter[1] or quarter[2])
        return f"{last_month if is_due else last_month - 2}/{quarter[3]}"
    return cell


def _typed_year(cell: Cell) -> str | None:
    """A year typed into a cell that is formatted as a date becomes a day of 1905."""
    if not isinstance(cell, date):
        return None
    serial = cell.toordinal() - _SPREADSHEET_EPOCH.toordinal()
    return str(serial) if 1900 <= serial <= 2100 else None


def _within(text: str) -> Cell | None:
    """The one date in such as "ca. 1965" or "12/03/2019 (partial)"."""
    days, years = _DAY_IN_TEXT.findall(text), _YEAR_IN_TEXT.findall(text)
    if len(days) == 1 and not years[1:]:
        return days[0]
    return years[0] if len(years) == 1 and not days and len(re.findall(r"\d+", text)) < 3 else None


class DateReader:
    """One column may prove the order of day and month for all, on any sheet."""

    def __init__(self, cells: list[Cell], stated: str | None) -> None:
        self._stated = stated
        self._orders = possible_orders(cells, stated)

    def read(self, grid: Grid, column: RegisterColumn) -> dict[int, date | None]:
        """By place. None clears the field."""
        orders = possible_orders(grid.cells(column), self._stated, column.name)
        orders = orders if len(orders) == 1 else self._orders
        is_due = column.role.startswith("next_")
        days: dict[int, date | None] = {}
        for place, cell in grid.filled(column):
            text = folded(text_of(cell))
            spelled = _spelled_out(cell, is_due)
            if year := _typed_year(cell):
                spelled = year
                cause = _("a day in 1905 was read as the year that was typed into a date's cell.")
                grid.warn(place, "typed_year", cause)
            if is_clear(cell):
                days[place] = None
            elif day := self._day(grid, column, place, spelled, orders):
                days[place] = _as_due(day, spelled) if is_due else day
            elif _NEVER.fullmatch(text):
                continue
            elif (
                (part := _within(text))
                and (is_due or not _NOT_DONE.search(text))
                and (day := self._day(grid, column, place, part, orders))
            ):
                days[place] = _as_due(day, part) if is_due else day
                grid.not_understood(place, column, str(part))
            else:
                grid.not_understood(place, column)
            if is_due and isinstance(days.get(place), Year):
                grid.warn(place, "due_year", _("a due date that is only a year runs to its end."))
        return days

    def _day(
        self, grid: Grid, column: RegisterColumn, place: int, cell: Cell, orders: tuple[str, ...]
    ) -> date | None:
        meant = dates_meant(cell, orders)
        if len(meant) > 1:
            raise day_or_month(cell, grid.rows[place], column.name)
        return _with_precision(meant.pop(), cell) if meant else None
