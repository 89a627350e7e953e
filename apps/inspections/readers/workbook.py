"""XLSX, XLSM, XLS and ODS workbooks as sheets of cells."""

import io
from collections.abc import Iterator
from datetime import date, datetime
from functools import partial

from django.utils.translation import gettext as _
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .cells import Cell, Row, Sheet
from .errors import ReadError
from .text import BATCH_ROWS


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_sheets(content: bytes) -> list[Sheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = []
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
                for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
                    for row in rows[top + 1 : bottom + 1]:
                        row[left] = rows[top][left]
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(Sheet(about.name, partial(_batches, rows), hidden))
    except Exception as error:
        raise ReadError(_("The workbook is damaged.")) from error
    return sheets


def _cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, str | float | date):
        return value
    return float(value) if type(value) is int else str(value)


def _batches(rows: list[Row]) -> Iterator[list[Row]]:
    return (rows[start : start + BATCH_ROWS] for start in range(0, len(rows), BATCH_ROWS))
