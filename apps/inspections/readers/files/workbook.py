"""XLSX, XLSM, XLS and ODS workbooks as sheets of cells."""

import io
import marshal
import struct
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from django.utils.translation import gettext as _

from apps.core.languages.formats import number

from ..errors import ReadError
from ..limits import (
    MAX_HEADER_ROW,
    MAX_SHEETS,
    MAX_UNPACKED_BYTES,
    MAX_WORKBOOK_BYTES,
    MAX_WORKBOOK_CELLS,
    MAX_WORKBOOK_ROWS,
)
from ..words.cells import Row, Sheet
from .marks import PERCENT, Marks, ods_marks, xlsx_marks
from .marks_xls import xls_marks
from .text import BATCH_ROWS

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNPACK_SECONDS = 60
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ParseError, ExpatError, struct.error, EOFError),
    *(LookupError, ValueError, RuntimeError, OSError, OverflowError),
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def workbook_sheets(content: bytes, first_rules: bool = False) -> list[Sheet]:
    if len(content) > MAX_WORKBOOK_BYTES:
        raise _too_large(_("%d MB") % (MAX_WORKBOOK_BYTES // 10**6))
    try:
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(_ZIP) else None
    except _DAMAGE:
        raise _damaged() from None
    if archive and sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise _too_large(_("%d MB unpacked") % (MAX_UNPACKED_BYTES // 10**6))
    try:
        unpacked = _unpack(content, None if first_rules else archive)
        if archive is None:
            marks = xls_marks(content)
        elif "content.xml" in archive.namelist():
            marks = ods_marks(archive)
        else:
            marks = xlsx_marks(archive, first_rules)
    except _DAMAGE:
        raise _damaged() from None
    sheets = []
    for name, hidden, rows, merged in unpacked:
        own = marks.get(name, Marks())
        if not first_rules:
            own.mark_uncomputed()
        sheet = Sheet(
            name,
            partial(_batches, _finished(rows, merged, own)),
            hidden,
            hidden_columns=frozenset(own.hidden_columns),
            hidden_rows=frozenset(row + 1 for row in own.hidden_rows),
        )
        sheets.append(sheet)
    return sheets


def _repacked(archive: zipfile.ZipFile) -> bytes:
    """Some exporters' zips disagree with their own index, in a time stamp, say. Excel opens
    them, and so does Python, which still checks each part's checksum."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as fresh:
        for name in dict.fromkeys(archive.namelist()):
            fresh.writestr(name, archive.read(name))
    return file.getvalue()


def _unpack(content: bytes, to_repack: zipfile.ZipFile | None = None) -> list[Any]:
    limits = (MAX_SHEETS, MAX_WORKBOOK_ROWS + MAX_HEADER_ROW, MAX_WORKBOOK_CELLS)
    # -P keeps this folder's numbers.py from standing in for the standard library's.
    command = [sys.executable, "-P", str(Path(__file__).with_name("unpack.py")), *map(str, limits)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_UNPACK_SECONDS, check=True
        )
    except subprocess.SubprocessError as error:
        if to_repack and not isinstance(error, subprocess.TimeoutExpired):
            return _unpack(_repacked(to_repack))
        raise _damaged() from None
    found = marshal.loads(done.stdout)
    if found == "password":
        raise ReadError(_("The workbook is protected by a password. Save a copy without one."))
    if isinstance(found, str):
        passed = {
            "sheets": _("%d sheets") % MAX_SHEETS,
            "rows": _("%s rows") % number(MAX_WORKBOOK_ROWS, ","),
            "cells": _("%s cells") % number(MAX_WORKBOOK_CELLS, ","),
        }
        raise _too_large(passed[found])
    return found


def _too_large(limit: str) -> ReadError:
    return ReadError(_("The workbook is past the limit of %s. Save the table as CSV.") % limit)


def _damaged() -> ReadError:
    return ReadError(
        _(
            "The file is damaged, is not an XLSX, XLSM, XLS or ODS workbook, or has cells far "
            "outside its table. Save the table again, or as CSV."
        )
    )


def _finished(rows: list[Any], merged: list[Any], marks: Marks) -> list[Row]:
    """The rows as a person sees them: with dates, percentages, errors and merged cells."""
    for row in rows:
        if tuple in map(type, row):
            row[:] = [date.fromordinal(cell[0]) if type(cell) is tuple else cell for cell in row]
    for (down, across), mark in marks.cells.items():
        if down < len(rows) and across < len(rows[down]):
            cell = rows[down][across]
            if mark != PERCENT:
                rows[down][across] = mark
            elif isinstance(cell, float):
                rows[down][across] = f"{100 * cell:.8f}%"
    budget = MAX_WORKBOOK_CELLS
    for (top, left), (bottom, _right) in [*merged, *marks.merged]:
        covered = rows[top + 1 : bottom + 1] if top < len(rows) and left < len(rows[top]) else []
        budget -= len(covered)
        if budget < 0:
            raise _damaged()
        for row in covered:
            if row[left] == "":
                row[left] = rows[top][left]
    return rows


def _batches(rows: list[Row]) -> Iterator[list[Row]]:
    return (rows[start : start + BATCH_ROWS] for start in range(0, len(rows), BATCH_ROWS))
