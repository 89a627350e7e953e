"""The one table of a PDF that a reader is to read, as a sheet."""

from dataclasses import replace

from apps.analysis.engine.messages import Message, joined, message

from ...errors import Notice, Question, ReadError, quoted
from ...options import ReadOptions
from ...sorting import LAYOUTS
from ...tables.columns import Layout
from ...tables.table import find_header
from ...words.cells import Sheet
from ..corrections import corrected
from .document import no_page
from .report import PdfReport, PdfTable, marked_table, open_report, sheet_of


def pdf_sheet(content: bytes, layout: Layout, options: ReadOptions) -> Sheet:
    report = open_report(content)
    table = chosen_table(report, layout, options)
    settled = {(cell.row, cell.column) for cell in options.corrections}
    sheet = corrected(sheet_of(table.name, table.cells, table.row_pages), options.corrections)
    for row, column in table.doubts:
        if (row, column) not in settled:
            cause = message(
                "pdf.column_in_doubt",
                "on page {page}, {text} does not stand clearly under one header. Compare the row "
                "with the page, and confirm or correct this cell.",
                page=table.row_pages[row - 1],
                text=quoted(table.cells[row - 1][column - 1]),
            )
            raise ReadError(cause, row, table.cells[table.header_row - 1][column - 1])
    found = find_header(sheet, layout, options)
    if found.score >= 1 and found.header_row > table.header_row and not options.header_row:
        cause = message("pdf.no_header", "the header was not recognised. Correct its cells.")
        raise ReadError(cause, table.header_row)
    return replace(sheet, warnings=warnings_of(report, table))


def chosen_table(report: PdfReport, layout: Layout, options: ReadOptions) -> PdfTable:
    if options.regions:
        if table := marked_table(report, options.regions):
            return table
        raise ReadError(message("pdf.empty_region", "No table was found in the marked region."))
    page = options.page
    if page is None:
        fitting = _fitting(list(report.tables), layout)
        if len(fitting) > 1:
            raise _which_page(fitting)
        if not fitting:
            raise _no_table(report)
        return fitting[0]
    if page > report.page_count:
        raise no_page(page)
    tables = report.on_page(page)
    if options.table and options.table <= len(tables):
        return tables[options.table - 1]
    fitting = _fitting(tables, layout)
    if len(fitting) == 1 and not options.table:
        return fitting[0]
    if not tables:
        text = message("pdf.none_on_page", "No table was found on page {page}.", page=page)
        raise ReadError(text)
    raise _which_table(page, tables, fitting)


def _fitting(tables: list[PdfTable], layout: Layout) -> list[PdfTable]:
    for kind, its_layout in LAYOUTS.items():
        if its_layout is layout:
            return [table for table in tables if table.sort.kind == kind]
    sheets = {table: sheet_of(table.name, table.cells) for table in tables}
    return [t for t in tables if find_header(sheets[t], layout, ReadOptions()).score >= 1]


def _named(table: PdfTable) -> Message:
    title = table.title or ", ".join(table.cells[table.header_row - 1])
    return message("pdf.table", "{title} on page {page}", title=quoted(title), page=table.pages[0])


def _which_page(tables: list[PdfTable]) -> Question:
    cause = message(
        "pdf.which_page",
        "Several tables could be read: {tables}. Choose the page.",
        tables=joined(_named(table) for table in tables[:12]),
    )
    choices = {str(table.pages[0]): _named(table) for table in reversed(tables)}
    return Question(cause, "page", reversed(choices.items()))


def _which_table(page: int, tables: list[PdfTable], fitting: list[PdfTable]) -> Question:
    choices = [
        (str(number), _named(table))
        for number, table in enumerate(tables, 1)
        if table in fitting or not fitting
    ]
    names = joined(
        message("pdf.numbered_table", "{number} is {table}", number=number, table=name)
        for number, name in choices[:12]
    )
    if fitting:
        cause = message(
            "pdf.which_table",
            "Choose the table of page {page}: {tables}.",
            page=page,
            tables=names,
        )
    else:
        cause = message(
            "pdf.no_such_table_on_page",
            "No table of page {page} seems to be of this kind. To read one all the same, choose "
            "the table: {tables}.",
            page=page,
            tables=names,
        )
    return Question(cause, "table", choices)


def _no_table(report: PdfReport) -> ReadError:
    cause = message(
        "pdf.no_table",
        "No table of this kind was found in the PDF. If it has one, name its page or mark it.",
    )
    if notice := pictures_notice(report):
        cause = joined([cause, notice.message], " ")
    return ReadError(cause)


def pictures_notice(report: PdfReport) -> Notice | None:
    if not report.pages_without_text:
        return None
    text = message(
        "pdf.pages_without_text",
        "These pages have no text, so a table on them cannot be read: {pages}.",
        pages=", ".join(map(str, report.pages_without_text)),
    )
    return Notice("pages_without_text", text)


def warnings_of(report: PdfReport, table: PdfTable) -> tuple[Notice, ...]:
    notices = []
    if table.stray_page:
        text = message(
            "pdf.stray_rows",
            "Figures on page {page} do not line up with this table and were left out. Check "
            "whether they are more of its rows.",
            page=table.stray_page,
        )
        notices.append(Notice("stray_rows", text))
    if any(report.pages[page].is_picture for page in table.pages):
        text = message(
            "pdf.recognised_text",
            "The page is a picture with text laid over it. If a program recognised that text, "
            "check every figure against the page.",
        )
        notices.append(Notice("recognised_text", text))
    if unread := tuple(t for t in report.tables if t.sort.may_hold_readings and t is not table):
        text = message(
            "pdf.other_tables",
            "These tables may hold readings too, and were left out: {tables}.",
            tables=joined(_named(other) for other in unread[:12]),
        )
        notices.append(Notice("other_tables", text))
    if notice := pictures_notice(report):
        notices.append(notice)
    return tuple(notices)
