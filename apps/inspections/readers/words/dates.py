"""Dates in their usual spellings. Day and month are never told apart by guessing."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from django.utils.translation import gettext as _

from ..errors import Question, quoted
from .cells import Cell, folded, text_of

ORDERS = ("dmy", "mdy")
FIRST_YEAR, LAST_YEAR = 1850, 2200
_MONTHS = (
    "jan|gen|ene", "feb|fev", "mar|maer|mrz", "apr|avr|abr", "may|mag|mai", "jun|giu|juin",
    "jul|lug|juil", "aug|ago|aou", "sep|set", "oct|ott|okt", "nov", "dec|dic|dez",
)  # fmt: skip
_TIME = re.compile(r"(?:[t ]|, )\d{1,2}:\d\d.*$")
_NOISE = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er|o|°)\b|\b(?:de|del|of)\b|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*"
)
_MANGLED = re.compile(rf"\d{{1,2}}[-. ]+(?:{'|'.join(_MONTHS)})|(?:{'|'.join(_MONTHS)})[-. ]+\d\d")


def is_mangled(cell: Cell) -> bool:
    """Whether a spreadsheet seems to have turned a name or a number into a date."""
    return isinstance(cell, date) or bool(_MANGLED.fullmatch(folded(text_of(cell))))


def parse_date(cell: Cell, order: str) -> date | None:
    """The date, or None. A bare year is its 1 January, and a bare month its first day."""
    if isinstance(cell, date):
        return cell if FIRST_YEAR <= cell.year <= LAST_YEAR else None
    text = _NOISE.sub(" ", _TIME.sub("", folded(text_of(cell)[:60]))).strip()
    try:
        if serial := re.fullmatch(r"([1-7]\d{4})(?:[.,]\d+)?", text):
            return date(1899, 12, 30) + timedelta(int(serial[1]))
        year, month, day = _fields(text, order)
        found = date(_full_year(year), int(month), int(day))
    except ValueError:
        return None
    return parse_date(found, order)


def _fields(text: str, order: str) -> tuple[str, str, str]:
    if grouped := re.fullmatch(r"([12])[., '](\d{3})", text):
        return grouped[1] + grouped[2], "1", "1"
    if compact := re.fullmatch(r"(\d{4})(?:(\d\d)(\d\d)|[.,]0+)?", text):
        return compact[1], compact[2] or "1", compact[3] or "1"
    if not re.fullmatch(r"[a-z\d ,./-]+", text):
        raise ValueError(text)
    numbers, names = re.findall(r"\d+", text), re.findall(r"[a-z]+", text)
    if names:
        (name,) = names
        (month,) = (str(n) for n, start in enumerate(_MONTHS, 1) if re.match(start, name))
        numbers.insert(1, month)
        order = "dmy"
    if len(numbers) == 2:
        year, month = sorted(numbers, key=len, reverse=True)
        if len(year) != 4:
            raise ValueError(text)
        return year, month, "1"
    first, second, third = numbers
    if len(first) == 4:
        return first, second, third
    return (third, second, first) if order == "dmy" else (third, first, second)


def _full_year(year: str) -> int:
    """Records tell of the past, so a year of two digits is the latest that has begun."""
    if len(year) != 2:
        return int(year[:5])
    this_year = date.today().year
    return this_year - (this_year - int(year)) % 100


def possible_orders(cells: Iterable[Cell], stated: str | None, header: str = "") -> tuple[str, ...]:
    """The orders of day and month that the person, the header and the dates leave open."""
    if stated:
        return (stated,)
    if re.search(r"\b(dd|gg|jj|tt)\W?mm", header.lower()):
        return ("dmy",)
    if re.search(r"\bmm\W?dd", header.lower()):
        return ("mdy",)
    fits = {tuple(order for order in ORDERS if parse_date(cell, order)) for cell in set(cells)}
    proven = [orders for orders in fits if len(orders) == 1]
    return proven[0] if len(proven) == 1 else ORDERS


def dates_meant(cell: Cell, orders: Iterable[str]) -> set[date]:
    return {found for order in orders if (found := parse_date(cell, order))}


def day_or_month(cell: Cell, row: int | None, column: str | None) -> Question:
    return Question(
        _("does the day or the month come first in %s? Say which, or write it as year-month-day.")
        % quoted(cell),
        "date_order",
        [("dmy", _("Day first")), ("mdy", _("Month first"))],
        row,
        column,
    )
