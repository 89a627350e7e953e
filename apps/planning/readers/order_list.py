"""A list of orders, such as SAP's IW38 and IW39 or Maximo's Work Order Tracking give.

Such a list may hold a whole plant's orders. So a bad cell is kept as its row's fault, which
counts only if the order turns out to be for a tank.
"""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, islice
from typing import Literal

from django.utils.translation import gettext as _
from pydantic import BaseModel, ConfigDict, Field

from apps.core.external import LONGEST_NUMBER, day_of, is_no_day
from apps.inspections.readers import ReadError, ReadOptions
from apps.inspections.readers.errors import quoted
from apps.inspections.readers.files.sheets import sheets_of
from apps.inspections.readers.files.text import too_many_rows
from apps.inspections.readers.limits import MAX_COLUMNS, MAX_HEADER_ROW
from apps.inspections.readers.options import Text
from apps.inspections.readers.words.cells import Cell, Row, Sheet, is_formula_error, text_of
from apps.inspections.readers.words.dates import dates_meant, day_or_month, possible_orders

from .columns import columns_of, header_merit
from .statuses import status_key, status_of
from .web_pages import is_web_page, web_page_rows

MAX_FILE_BYTES = 10 * 2**20
MAX_ORDER_ROWS = 20_000
REFERENCE = re.compile(r"\bRBI-[IFJ][0-9]{1,18}\b", re.IGNORECASE)
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?e\+\d+", re.IGNORECASE)
_GROUPED = re.compile(r"\d{1,3}(?:([,' ])\d{3})(?:\1\d{3})*|\d{1,3}(?:\.\d{3}){2,}")
_WITH_DECIMALS = re.compile(r"(\d{4,})[.,]0{1,2}")
_SLASHED_DATE = re.compile(r"\d\d?/\d\d?/(?:\d\d){1,2}(?:,? \d\d?:[\d:]+(?: [AP]M)?)?")
_FULL_DATE = re.compile(r"\w+\W+\w+\W+\w+|^\d{5}(?:[.,]\d+)?$")

Status = Literal["created", "scheduled", "in_progress", "completed", "cancelled"]
Kind = Literal["internal", "external_thickness", "external_visual", "routine"]


class OrderOptions(BaseModel):
    """What a person may say of a list that it does not say itself."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    date_order: Literal["dmy", "mdy"] | None = None
    # What a company's own statuses mean.
    statuses: dict[Text, Status] = Field(default_factory=dict, max_length=MAX_COLUMNS)
    # The inspection of an order that names its tank but no work.
    kind: Kind | None = None
    # By order number, the key of its work, or "none" to leave it out.
    matches: dict[Text, Text] = Field(default_factory=dict, max_length=MAX_ORDER_ROWS)


@dataclass
class OrderRow:
    row: int
    number: str
    equipment: str = ""
    location: str = ""
    tag: str = ""
    text: str = ""
    kind: str = ""
    reference: str = ""
    status_text: str = ""
    # None if the row states none, or one that is not known.
    status: str | None = None
    planned_on: date | None = None
    faults: list[ReadError] = field(default_factory=list)


@dataclass(frozen=True)
class OrderList:
    rows: list[OrderRow]
    # By role, the headers that were read.
    headers: dict[str, list[str]]

    @property
    def has_dates(self) -> bool:
        return "start" in self.headers or "finish" in self.headers


def _best_merit(rows: list[Row]) -> int:
    return max(map(header_merit, rows[:MAX_HEADER_ROW]), default=0)


def _sheet_of(content: bytes) -> Sheet:
    if len(content) > MAX_FILE_BYTES:
        raise ReadError(_("The file is larger than the limit of %d MB.") % (MAX_FILE_BYTES >> 20))
    if is_web_page(content):
        rows = web_page_rows(content)
        return Sheet("", lambda: iter([rows]))
    sheets = sheets_of(content, ReadOptions(), _best_merit)
    lists = [sheet for sheet in sheets if not sheet.hidden and _header_of(sheet) is not None]
    if len(lists) > 1:
        names = {"first": quoted(lists[0].name), "second": quoted(lists[1].name)}
        cause = _("The sheets %(first)s and %(second)s both list orders. Send one at a time.")
        raise ReadError(cause % names)
    return (lists or sheets)[0]


def _header_of(sheet: Sheet) -> int | None:
    top = sheet.top[:MAX_HEADER_ROW]
    headers = [at for at, row in enumerate(top) if "number" in columns_of(row)]
    best = max(headers, key=lambda at: header_merit(top[at]), default=None)
    return best if best is not None and header_merit(top[best]) else None


def _name(cell: Cell) -> str:
    """Without the marks that a spreadsheet adds to a number."""
    text = unicodedata.normalize("NFKC", text_of(cell))
    if _GROUPED.fullmatch(text):
        return re.sub(r"\D", "", text)
    return decimal[1] if (decimal := _WITH_DECIMALS.fullmatch(text)) else text


class _RowReader:
    def __init__(self, header: Row, body: list[Row], options: OrderOptions) -> None:
        self.header = [text_of(cell) for cell in header]
        self.columns = columns_of(header)
        self.statuses = {status_key(text): status for text, status in options.statuses.items()}
        self.date_columns = self.columns.get("start") or self.columns.get("finish", [])
        days = [row[at] for row in body for at in self.date_columns if at < len(row)]
        names = " ".join(self.header[at] for at in self.date_columns)
        self.orders = possible_orders(days, options.date_order, names)
        if len(self.orders) > 1:
            # One system wrote the list, so a status date may show what the planned days do not.
            others = (cell for row in body for cell in row if isinstance(cell, str))
            self.orders = possible_orders([*days, *filter(_SLASHED_DATE.fullmatch, others)], None)

    def _cell(self, cells: Row, role: str) -> Cell:
        at = self.columns.get(role, [len(cells)])[0]
        return cells[at] if at < len(cells) else ""

    def read(self, number: int, cells: Row) -> OrderRow | None:
        """None for what is no order: a rule, a total, a title, or the header of another page."""
        order = _name(self._cell(cells, "number"))
        has_digit, has_letter = re.search(r"\d", order), re.search(r"[^\W\d_]", order)
        if not has_digit and (not has_letter or header_merit(cells)):
            return None
        if sum(bool(text_of(cell)) for cell in cells) == 1 and " " in order:
            return None
        reference = REFERENCE.search(" ".join(map(text_of, cells)))
        row = OrderRow(
            row=number,
            number=order,
            equipment=_name(self._cell(cells, "equipment")),
            location=text_of(self._cell(cells, "location")),
            tag=text_of(self._cell(cells, "tag")),
            text=text_of(self._cell(cells, "text")),
            kind=text_of(self._cell(cells, "kind")),
            reference=reference[0].upper() if reference else "",
            status_text=text_of(self._cell(cells, "status")),
        )
        row.status = self.statuses.get(status_key(row.status_text)) or status_of(row.status_text)
        self._check_shape(row, cells)
        try:
            row.planned_on = self._planned_on(number, cells)
        except ReadError as error:
            row.faults.append(error)
        return row

    def _check_shape(self, row: OrderRow, cells: Row) -> None:
        column = self.header[self.columns["number"][0]]
        if _ROUNDED.fullmatch(row.number) or is_formula_error(row.number):
            cause = _("a spreadsheet has turned the number into %s. Export the list again.")
            row.faults.append(ReadError(cause % quoted(row.number), row.row, column))
        elif len(row.number) > LONGEST_NUMBER or not row.number.isprintable():
            cause = _("an order number has at most %d printable characters.") % LONGEST_NUMBER
            row.faults.append(ReadError(cause, row.row, column))
        width = max(at for at, name in enumerate(self.header) if name) + 1
        if any(map(text_of, cells[width:])):
            cause = _("there are more cells than headers. A text may hold the separator.")
            row.faults.append(ReadError(cause, row.row))

    def _planned_on(self, number: int, cells: Row) -> date | None:
        """The first that is filled: Maximo has a target start before it has a scheduled one."""
        for at in self.date_columns:
            text = text_of(cells[at]) if at < len(cells) else ""
            # A spreadsheet reads SAP's empty date as the number 0.
            if text not in ("", "0", "-") and not is_no_day(text):
                return self._day(text, number, self.header[at])
        return None

    def _day(self, text: str, number: int, column: str) -> date | None:
        if day := day_of(text):
            return None if day.year == date.max.year else day
        orders = ("dmy",) if re.match(r"\d\d?\.\d\d?\.", text) else self.orders
        meant = dates_meant(text, orders) if _FULL_DATE.search(text) else set()
        if len(meant) > 1:
            raise day_or_month(text, number, column)
        if not meant:
            raise ReadError(_("%s is no date.") % quoted(text), number, column)
        day = meant.pop()
        # A plan's year of two digits may lie ahead.
        is_ahead = day.year < date.today().year - 50 and str(day.year) not in text
        return day.replace(year=day.year + 100) if is_ahead else day


def read_order_list(content: bytes, options: OrderOptions | None = None) -> OrderList:
    sheet = _sheet_of(content)
    header_at = _header_of(sheet)
    if header_at is None:
        raise ReadError(
            _(
                "No header was found. The list needs a column of order numbers, such as Order, "
                "AUFNR or WONUM, and one of the status, equipment or short text."
            )
        )
    first = header_at + 1
    body = list(islice(chain.from_iterable(sheet.batches()), first, first + MAX_ORDER_ROWS + 1))
    if len(body) > MAX_ORDER_ROWS:
        raise too_many_rows(MAX_ORDER_ROWS)
    reader = _RowReader(sheet.top[header_at], body, options or OrderOptions())
    read = (reader.read(number, cells) for number, cells in enumerate(body, first + 1))
    rows = [row for row in read if row]
    if not rows:
        raise ReadError(_("No row of the file has an order number."))
    used = {
        role: ats[:1] for role, ats in reader.columns.items() if role not in ("start", "finish")
    }
    if reader.date_columns:
        used["start" if "start" in reader.columns else "finish"] = reader.date_columns
    return OrderList(rows, {role: [reader.header[at] for at in ats] for role, ats in used.items()})
