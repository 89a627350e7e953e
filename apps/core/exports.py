"""Rows as a CSV or XLSX download, in which text never becomes a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
Rows = Iterable[Sequence[Any]]


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat(sep=" ", timespec="seconds")
    return value if value is None or isinstance(value, int | float | date) else str(value)


def as_csv(rows: Rows) -> bytes:
    def inert(value: Any) -> Any:
        starts_formula = isinstance(value, str) and value.lstrip().startswith(tuple("=+-@"))
        return f"'{value}" if starts_formula else value

    text = io.StringIO()
    csv.writer(text).writerows([inert(_plain(value)) for value in row] for row in rows)
    # Excel reads a CSV as UTF-8 only when it starts with the byte-order mark.
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(rows: Rows) -> bytes:
    # Imported late: openpyxl adds a third of a second to every start.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet()
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        text.data_type = "s"
        return text

    for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ":
        sheet.column_dimensions[letter].width = 18
    for row in rows:
        sheet.append([cell(_plain(value)) for value in row])
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def download(content: bytes, filename: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def export_response(rows: Rows, name: str, extension: str) -> HttpResponse:
    content = as_csv(rows) if extension == "csv" else as_xlsx(rows)
    return download(content, f"{name}.{extension}", CONTENT_TYPES[extension])
