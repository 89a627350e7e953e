"""Rows as a CSV or XLSX download, in which text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from .languages.reader import TRANSLATED, active_language
from .messages import render
from .text import guarded, printable

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
Rows = Iterable[Sequence[Any]]


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat(sep=" ", timespec="seconds")
    return value if value is None or isinstance(value, int | float | date) else render(value)


def _with_comma(value: float) -> str:
    text = str(value).replace(".", ",")
    # A fourth place tells 1,234 from a thousand and more.
    return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text) else text


def as_csv(rows: Rows, *, for_program: bool = False) -> bytes:
    """Where decimals follow a comma, spreadsheets expect semicolons between cells."""
    local = active_language() in TRANSLATED and not for_program

    def inert(value: Any) -> Any:
        if local and isinstance(value, float):
            return _with_comma(value)
        return guarded(value) if isinstance(value, str) else value

    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if local else ",")
    writer.writerows([inert(_plain(value)) for value in row] for row in rows)
    # Excel reads a CSV as UTF-8 only when it starts with the byte-order mark.
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(rows: Rows) -> bytes:
    return as_workbook({_("Sheet"): rows})


def as_workbook(sheets: Mapping[str, Rows], frozen_at: str = "A2") -> bytes:
    """The first row of each sheet is its header, which stays in view."""
    # Imported late: openpyxl adds a third of a second to every start.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)

    def cell(sheet: Any, value: Any, is_header: bool) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, printable(ILLEGAL_CHARACTERS_RE.sub(" ", value)))
        text.data_type = "s"
        if is_header:
            text.font, text.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
        return text

    for name, rows in sheets.items():
        sheet = workbook.create_sheet(re.sub(r"[][*?:/\\]", " ", name)[:31])
        sheet.freeze_panes = frozen_at
        for number, row in enumerate(rows):
            for column in range(len(row)) if number == 0 else ():
                sheet.column_dimensions[get_column_letter(column + 1)].width = 18
            sheet.append([cell(sheet, _plain(value), number == 0) for value in row])
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def download(content: bytes, filename: str, content_type: str) -> HttpResponse:
    name = "".join(filter(str.isprintable, filename))
    disposition = content_disposition_header(as_attachment=True, filename=name)
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def export_response(
    rows: Rows, name: str, extension: str, *, for_program: bool = False
) -> HttpResponse:
    content = as_csv(rows, for_program=for_program) if extension == "csv" else as_xlsx(rows)
    return download(content, f"{name}.{extension}", CONTENT_TYPES[extension])
