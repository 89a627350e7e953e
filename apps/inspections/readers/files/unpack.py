"""A script that turns a workbook on standard input into plain rows on standard output.

It runs as a process of its own, with its memory capped: a damaged workbook can make the
parser abort or allocate without end, which must not take the server with it.
"""

import contextlib
import io
import marshal
import sys
from datetime import date

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MEMORY_BYTES = 1 << 30


def _plain(value: object) -> object:
    if isinstance(value, date):
        return (value.toordinal(),)
    return float(value) if type(value) is int else str(value)


def _sheets(content: bytes, most_sheets: int, most_rows: int, most_cells: int) -> object:
    """Each sheet's name, whether it is hidden, rows and merged ranges; or why there are none."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except PasswordError:
        return "password"
    if len(book.sheets_metadata) > most_sheets:
        return "sheets"
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if last_row > most_rows or most_cells < 0:
            return "rows" if last_row > most_rows else "cells"
        rows = [
            [cell if type(cell) in (str, float) else _plain(cell) for cell in row]
            for row in sheet.to_python(skip_empty_area=False)
        ]
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append((about.name, hidden, rows, sheet.merged_cell_ranges or []))
    return sheets


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    found = _sheets(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))
    sys.stdout.buffer.write(marshal.dumps(found))  # type: ignore[arg-type]
