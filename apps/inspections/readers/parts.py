"""What a delivery holds: the tables of a PDF, the sheets of a workbook, the tables of a CSV."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain, islice

from apps.analysis.engine.messages import message
from apps.core.names import plate_key

from .earlier import is_of_earlier_survey
from .errors import Notice, ReadError
from .files.pdf.choice import chosen_table, pictures_notice, warnings_of
from .files.pdf.document import is_pdf
from .files.pdf.report import PageBox, PdfReport, PdfTable, open_report
from .files.sheets import part_of, sheets_of
from .limits import MAX_COLUMNS, MAX_LIST_ROWS, MAX_SHEETS
from .options import ReadOptions, Region
from .sorting import LAYOUTS, Sort, component_named, sort_table
from .tables.facts import read_facts
from .tables.table import find_header
from .words.cells import Row, Sheet, text_of
from .words.dates import ORDERS, dates_meant
from .words.findings import is_findings_header
from .words.numbers import Form, parse_number
from .words.phrases import phrase

SHOWN_ROWS = 2000  # of a sheet; a PDF's table is given whole
SMALL_FILE_BYTES = 300_000
_TAG = re.compile(r"[A-Za-z]{0,3}[- ]?\d[\w-]*")
Cells = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Part:
    kind: str | None  # "floor", "thickness", "settlement", "checks" or "findings"
    left_out: str | None  # why, if it has no kind
    title: str
    options: ReadOptions  # with which a reader reads just this part
    cells: Cells  # as found, before any correction
    first_row: int  # the number of the first row of `cells`, as errors and corrections count
    header_row: int | None
    inspected_on: date | None
    tank: str | None
    component: str | None = None  # "floor", "shell" or "roof", if its title says
    sheet: str | None = None
    boxes: tuple[PageBox, ...] = ()
    row_pages: tuple[int, ...] = ()  # the page of each row of `cells`
    doubts: tuple[tuple[int, int], ...] = ()  # rows and columns that a correction must settle
    warnings: tuple[Notice, ...] = ()

    @property
    def pages(self) -> tuple[int, ...]:
        return tuple(sorted({box.page for box in self.boxes}))


@dataclass(frozen=True)
class Delivery:
    parts: tuple[Part, ...]
    page_count: int = 0  # of a PDF
    pages_without_text: tuple[int, ...] = ()
    warnings: tuple[Notice, ...] = ()


def find_parts(content: bytes, name: str) -> tuple[Part, ...]:
    """Every table of a file, in its order, or a ReadError for the whole file."""
    return open_delivery(content, name).parts


def holds_only_checks(content: bytes, name: str) -> bool:
    """Whether a small sheet is of nozzles, pontoons, shape or pits, and of nothing else."""
    if len(content) > SMALL_FILE_BYTES or is_pdf(content):
        return False
    try:
        return {part.kind for part in find_parts(content, name) if part.kind} == {"checks"}
    except ReadError:
        return False


def open_delivery(content: bytes, name: str) -> Delivery:
    """The parts, and what is known of the file as a whole."""
    if not is_pdf(content):
        return Delivery(_without_earlier(_sheet_parts(content, name)))
    report = open_report(content)
    parts = []
    for table in report.tables:
        page = table.pages[0]
        options = ReadOptions(page=page, table=report.on_page(page).index(table) + 1)
        parts.append(_pdf_part(report, table, options))
    notice = pictures_notice(report)
    warnings = (notice,) if notice else ()
    return Delivery(_without_earlier(parts), report.page_count, report.pages_without_text, warnings)


def _without_earlier(parts: Sequence[Part]) -> tuple[Part, ...]:
    why = message("part.earlier", "Readings of an earlier inspection.")
    return tuple(
        replace(part, kind=None, left_out=why) if is_of_earlier_survey(part, parts) else part
        for part in parts
    )


def marked_part(content: bytes, regions: tuple[Region, ...]) -> Part:
    """The table of a PDF that a person has marked, because it was missed or cut wrongly."""
    report, options = open_report(content), ReadOptions(regions=regions)
    return _pdf_part(report, chosen_table(report, LAYOUTS["thickness"], options), options)


def _pdf_part(report: PdfReport, table: PdfTable, options: ReadOptions) -> Part:
    notes: list[Row] = [list(row) for row in table.cells[: table.header_row - 1]]
    own = ("stray_rows", "recognised_text")
    return Part(
        table.sort.kind,
        table.sort.left_out,
        table.title,
        options,
        table.cells,
        1,
        table.header_row,
        *_date_and_tank(notes, None),
        component=component_named(table.name),
        boxes=table.boxes,
        row_pages=table.row_pages,
        doubts=table.doubts,
        warnings=tuple(notice for notice in warnings_of(report, table) if notice.code in own),
    )


def _date_and_tank(notes: list[Row], separator: str | None) -> tuple[date | None, str | None]:
    facts = read_facts(list(enumerate(notes, 1)), separator)
    named = [fact for fact in facts.dates if fact.label.has("inspection")] or facts.dates
    whole = [fact.value for fact in named if len(text_of(fact.value)) > 4]  # not a bare year
    days = dates_meant(whole[0], ORDERS) if whole else set()
    tank = text_of(facts.tanks[0].value) if facts.tanks else None
    return days.pop() if len(days) == 1 else None, tank


def _header_score(rows: list[Row]) -> float:
    sheet = Sheet("", lambda: iter([rows]))
    return max(find_header(sheet, layout, ReadOptions()).score for layout in LAYOUTS.values())


def _sheet_parts(content: bytes, name: str) -> tuple[Part, ...]:
    found = []
    cover: list[Row] = []
    sheets = sheets_of(content, ReadOptions(), _header_score)
    for sheet in sheets:
        rows = list(islice(chain.from_iterable(sheet.batches()), MAX_LIST_ROWS))
        starts = _table_starts(rows)
        for start, following in zip(starts, [*starts[1:], None], strict=True):
            last = following - 1 if following else None
            own = part_of(sheet, start, last) if len(starts) > 1 else sheet
            title = _title(rows[start - 1 : last]) or sheet.name
            sort = _sort(own, title, name if len(sheets) == len(starts) == 1 else "")
            notes = rows[start - 1 : (sort.header_row or start) - 1]
            if not sheet.hidden and (sort.kind is None or start == 1):
                cover += notes if sort.kind else rows[start - 1 : last][:60]
            options = ReadOptions(
                sheet=sheet.name or None,
                first_row=start if len(starts) > 1 else None,
                last_row=last,
            )
            found.append((sheet, sort, title, options, rows[start - 1 : last][:SHOWN_ROWS], notes))
    parts = []
    cover_date, cover_tank = _date_and_tank(cover, sheets[0].separator)
    stated = [_date_and_tank(notes, sheet.separator) for sheet, *_rest, notes in found]
    is_campaign = len({plate_key(tank) for _day, tank in stated if tank}) > 1
    above: dict[str, tuple[date | None, str | None]] = {}
    for (sheet, sort, title, options, rows, _notes), (day, tank) in zip(found, stated, strict=True):
        # A table that names no tank is of the last one that its sheet named.
        if tank:
            above[sheet.name] = (day, tank)
        elif sheet.name in above:
            day, tank = day or above[sheet.name][0], above[sheet.name][1]
        elif not is_campaign and not _TAG.fullmatch(sheet.name):
            tank = cover_tank
        parts.append(
            Part(
                sort.kind,
                sort.left_out,
                title,
                options,
                tuple(tuple(text_of(cell) for cell in row[:MAX_COLUMNS]) for row in rows),
                options.first_row or 1,
                sort.header_row,
                day or cover_date,
                tank,
                component=component_named(title) or component_named(sheet.name),
                sheet=sheet.name or None,
            )
        )
    return tuple(_with_component(part) for part in parts)


def _with_component(part: Part) -> Part:
    """A reader takes the component from a sheet's name, but not from a title within the sheet."""
    if part.kind != "thickness" or part.component not in ("shell", "roof"):
        return part
    if component_named(part.sheet or "") == part.component:
        return part
    return replace(part, options=part.options.answer("component", part.component))


def _sort(sheet: Sheet, title: str, filename: str) -> Sort:
    if sheet.hidden:
        return Sort(None, None, message("part.hidden", "The sheet is hidden."))
    component = component_named(sheet.name) or component_named(filename.replace("_", " "))
    said = title if title == sheet.name else f"{sheet.name} {title}"
    return sort_table(sheet, said, component_named(title) or component)


def _filled(row: Row) -> list[str]:
    return [text for cell in row[:MAX_COLUMNS] if (text := text_of(cell))]


def _title(rows: list[Row]) -> str:
    """The last line of its own above the header that names a component, or else the first."""
    lines = []
    for texts in map(_filled, rows[:30]):
        if _is_header(texts):
            break
        if len(texts) == 1 and ":" not in texts[0]:
            lines.append(texts[0].strip("#[] ")[:120])
    return next((line for line in reversed(lines) if component_named(line)), "".join(lines[:1]))


def _is_header(texts: list[str]) -> bool:
    if len(texts) < 2 or texts[0].endswith(":") or any(map(str.isdigit, texts[0][-1:])):
        return False
    if is_findings_header(texts, loosely=True):
        return True
    keys = "plate|location|id|course|component|station|tml|angle|radius|direction|tank"
    is_keyed = any(phrase(text, True).is_just(keys, "floor shell roof tag") for text in texts[:2])
    figures = sum(parse_number(text).form == Form.NUMBER for text in texts)
    is_label = len(texts) == 2 and (figures > 0 or not phrase(texts[1]).words)
    is_form = phrase(texts[0]).has("tank") and any(map(str.isdigit, texts[1]))
    return is_keyed and not is_label and not is_form and not phrase(texts[0]).numbers


def _table_starts(rows: list[Row]) -> list[int]:
    """The number of each table's first row. A new header starts one, with the lines above it."""
    starts = [1]
    header: list[str] = []
    last_data = 0
    has_data = False
    for number, row in enumerate(rows, 1):
        texts = _filled(row)
        is_apart = number > last_data + 1
        if _is_header(texts) and (is_apart or not any(map(str.isdigit, "".join(texts)))):
            between = (" ".join(_filled(line)) for line in rows[last_data : number - 1])
            is_retitled = any(component_named(line) in ("shell", "roof") for line in between)
            if has_data and (texts != header or is_retitled) and len(starts) < MAX_SHEETS:
                starts.append(last_data + 1)
                has_data = False
            header, last_data = texts, number
        elif header and len(texts) > 1 and not texts[0].endswith(":"):
            is_full = 2 * len(texts) > len(header) + 1 or len(texts) == len(header)
            if is_full or not is_apart:
                last_data = number
                has_data = True
    return starts
