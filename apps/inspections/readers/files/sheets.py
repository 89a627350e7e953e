"""The one place where a file's bytes become sheets of cells."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from django.utils.translation import gettext as _

from apps.core.names import plate_key

from ..errors import ReadError
from ..limits import MAX_BYTES
from ..options import ReadOptions
from ..words.cells import Row, Sheet, text_of
from .corrections import corrected
from .text import text_sheet
from .workbook import is_workbook, workbook_sheets


def sheets_of(
    content: bytes, options: ReadOptions, header_score: Callable[[list[Row]], float]
) -> list[Sheet]:
    """The sheets that hold anything. The content decides the format: extensions are often wrong.

    `header_score` says how good a header some rows have, which tells a text file's separator.
    """
    if len(content) > MAX_BYTES:
        raise ReadError(_("The file is larger than the limit of %d MB.") % (MAX_BYTES >> 20))
    if is_workbook(content):
        sheets = workbook_sheets(content, options.first_rules)
    else:
        sheets = [text_sheet(content, header_score)]
    sheets = [corrected(s, options.corrections) if _is_meant(s, options) else s for s in sheets]
    if options.first_row or options.last_row:
        sheets = [part_of(sheet, options.first_row or 1, options.last_row) for sheet in sheets]
    filled = [sheet for sheet in sheets if any(text_of(c) for row in sheet.top for c in row)]
    if not filled:
        raise ReadError(_("The file is empty."))
    return filled


def _is_meant(sheet: Sheet, options: ReadOptions) -> bool:
    """Whether the corrections are of this sheet."""
    if not sheet.name or not options.corrections:
        return True
    if options.sheet is None:
        raise ReadError(_("A correction in a workbook needs the name of its sheet."))
    return plate_key(sheet.name) == plate_key(options.sheet)


def part_of(sheet: Sheet, first_row: int, last_row: int | None) -> Sheet:
    """Only these rows of a sheet. Those above are emptied, so that rows keep their numbers."""
    return replace(sheet, batches=partial(_rows, sheet, first_row, last_row), first_row=first_row)


def _rows(sheet: Sheet, first_row: int, last_row: int | None) -> Iterator[list[Row]]:
    done = 0
    for batch in sheet.batches():
        if last_row and done >= last_row:
            return
        wanted = batch[: last_row - done] if last_row else batch
        yield [row if number >= first_row else [] for number, row in enumerate(wanted, done + 1)]
        done += len(batch)
