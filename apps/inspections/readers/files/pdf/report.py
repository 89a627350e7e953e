"""A PDF as its tables, each with its cells and its kind. A file is parsed once."""

import hashlib
import re
from collections import OrderedDict
from dataclasses import dataclass
from threading import Lock
from typing import NamedTuple

from apps.core.languages.reader import recording

from ...limits import MAX_COLUMNS
from ...options import Region
from ...sorting import Sort, sort_table, unknown
from ...words.cells import Row, Sheet
from ...words.phrases import phrase
from .context import Stated, component_of, cover_of, covers_by_tank, notes_of, title_of
from .document import no_page, no_text, unpack_pages
from .furniture import mark_furniture
from .grids import Grid, find_grids
from .pages import Box, Line, Page, lines_of, page_of

KEPT_REPORTS = 2
_NUMBERED = re.compile(r"([^\W\d]+)\.? (?:[nN]\w?[.°] ?)?(\d{1,2})\b")
_kept: OrderedDict[bytes, "PdfReport"] = OrderedDict()
_lock = Lock()


class PageBox(NamedTuple):
    page: int
    box: Box  # left, top, right, bottom, as shares of the page's picture


@dataclass(frozen=True, eq=False)
class PdfTable:
    title: str
    sort: Sort
    name: str  # of the component, as a workbook's sheet would be named
    cells: tuple[tuple[str, ...], ...]  # notes, header and rows
    row_pages: tuple[int, ...]
    header_row: int
    boxes: tuple[PageBox, ...]
    doubts: tuple[tuple[int, int], ...]  # rows and columns, from 1
    stray_page: int | None

    @property
    def pages(self) -> tuple[int, ...]:
        return tuple(sorted({box.page for box in self.boxes}))


@dataclass(frozen=True, eq=False)
class PdfReport:
    page_count: int
    pages: dict[int, Page]  # those with text
    cover: Stated
    tables: tuple[PdfTable, ...]

    @property
    def pages_without_text(self) -> tuple[int, ...]:
        """Pictures, also those under a running head or foot."""
        return tuple(
            number
            for number in range(1, self.page_count + 1)
            if number not in self.pages
            or all(line.is_furniture for line in self.pages[number].lines)
        )

    def on_page(self, number: int) -> list[PdfTable]:
        return [table for table in self.tables if number in table.pages]


def open_report(content: bytes) -> PdfReport:
    key = hashlib.sha256(content).digest()
    with _lock:
        if key in _kept:
            _kept.move_to_end(key)
            return _kept[key]
    with recording():
        report = _parse(content)
    with _lock:
        _kept[key] = report
        while len(_kept) > KEPT_REPORTS:
            _kept.popitem(last=False)
    return report


def _parse(content: bytes) -> PdfReport:
    unpacked = unpack_pages(content)
    pages = [page_of(number, found) for number, found in enumerate(unpacked, 1) if found]
    pages = [page for page in pages if page.lines]
    if not pages:
        raise no_text()
    mark_furniture(pages)
    if all(page.is_picture and all(ln.is_furniture for ln in page.lines) for page in pages):
        raise no_text()  # a scanner's stamp is no text
    grids = find_grids(pages)
    cover = cover_of(pages, grids)
    covers = zip(grids, covers_by_tank(grids, cover), strict=True)
    found = ((grid, _table(grid, own)) for grid, own in covers if _is_listed(grid))
    tables = tuple(table for grid, table in found if table.sort.kind or not _is_form(grid))
    return PdfReport(len(unpacked), {page.number: page for page in pages}, cover, tables)


def _is_listed(grid: Grid) -> bool:
    """Forms of labels and values are no tables."""
    if any(grid.header):
        return bool(grid.rows)
    figures = sum(text.is_number for row in grid.rows for _column, text in row.texts)
    return figures > 1.5 * len(grid.rows) and len(grid.rows) > 1


def _is_form(grid: Grid) -> bool:
    has_figures = any(text.is_number for row in grid.rows for _column, text in row.texts)
    return grid.has_values_on_top or (len(grid.rows) == 1 and not has_figures)


def marked_table(report: PdfReport, regions: tuple[Region, ...]) -> PdfTable | None:
    """The table in the regions that a person has marked, one after the other."""
    marked: dict[int, list[Line]] = {}
    above: list[Line] = []
    for region in regions:
        if region.page > report.page_count:
            raise no_page(region.page)
        if page := report.pages.get(region.page):
            left, top, right, bottom = page.points(region.box or (0, 0, 1, 1))
            lines = [line for line in page.lines if region.box or not line.is_furniture]
            texts = [text for line in lines for text in line.texts]
            inside = (t for t in texts if left <= t.x <= right and top <= t.y <= bottom)
            if not marked:
                over = (t for t in texts if t.y < top and t.overlaps(left, right))
                above = lines_of(over)[-3:]
            marked.setdefault(page.number, []).extend(lines_of(inside))
    grids = find_grids([report.pages[number] for number in marked], marked)
    if not grids:
        return None
    grid = max(grids, key=lambda grid: len(grid.rows) * len(grid.header))
    grid.above = above + grid.above
    if any(len(other.rows) > 1 and other is not grid and _is_listed(other) for other in grids):
        grid.stray_page = next(other for other in grids if other is not grid).pages[0]
    return _table(grid, report.cover)


def sheet_of(name: str, cells: tuple[tuple[str, ...], ...], pages: tuple[int, ...] = ()) -> Sheet:
    rows: list[Row] = [list(row) for row in cells]
    return Sheet(name, lambda: iter([rows]), pages=pages)


def _table(grid: Grid, cover: Stated) -> PdfTable:
    title = title_of(grid)
    component = component_of(grid, title)
    header = tuple(grid.header[: MAX_COLUMNS + 1])
    if not header[0] and any(header) and component in ("shell", "roof"):
        header = ("Location", *header[1:])  # a blank corner
    body = tuple(tuple(row.cells[: MAX_COLUMNS + 1]) for row in grid.rows)
    sort = sort_table(sheet_of("", (header, *body)), title, component)
    if sort.kind and sort.header_row != 1:  # a row of its figures would do as a header
        sort = unknown(may_hold_readings=True)
    notes = notes_of(grid, title, cover, sort.kind == "floor" or component == "floor")
    header_row = len(notes) + 1
    doubts = [
        (number, column + 1)
        for number, row in enumerate(grid.rows, header_row + 1)
        for column in sorted(row.doubts)
    ]
    return PdfTable(
        title,
        sort,
        _name(title, component),
        (*((note,) for note in notes), header, *body),
        (*[grid.pages[0]] * header_row, *(row.page for row in grid.rows)),
        header_row,
        tuple(PageBox(*box) for box in grid.boxes),
        tuple(doubts),
        grid.stray_page,
    )


def _name(title: str, component: str | None) -> str:
    """A title's own numbers, as in "4.2 Shell of tank 7", must not be taken for a course."""
    named = [match for match in _NUMBERED.finditer(title) if phrase(match[1]).has("course")]
    if component != "shell" or len(named) != 1:
        return (component or "").capitalize()
    names_more = re.search(r"\d", title[named[0].end() :][:6])  # "Courses 1 to 3"
    return "Shell" if names_more else f"Course {named[0][2]}"
