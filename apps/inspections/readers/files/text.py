"""Delimited text: its encoding, its separator and its rows."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import cast

from django.utils.translation import gettext as _

from apps.core.languages.formats import local_marks

from ..errors import ReadError
from ..limits import MAX_GRID_COLUMNS, MAX_HEADER_ROW, MAX_LINE_BYTES, MAX_ROWS
from ..words.cells import Row, Sheet

BATCH_ROWS = 2048
SPACES = "  "  # columns lined up with runs of spaces
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = bytes([*range(9), *range(14, 26), *range(27, 32)])
_WESTERN = re.compile("[àâäçéèêìíîñòóôöùúûüßÄÖÜÉ°µ³]")


def text_sheet(content: bytes, header_score: Callable[[list[Row]], float]) -> Sheet:
    """The file as one sheet, split by the separator under which its header makes most sense."""
    content, encoding = _decodable(content)
    _check_shape(content)
    opening = content[:400_000].decode(encoding, "ignore")
    if re.match(r"\s*(<[?!a-zA-Z]|[{\[]\s*[\"{]|%PDF|{\\rtf)", opening):
        raise ReadError(_("This is a PDF, HTML, XML or JSON file. Save the table as CSV or XLSX."))
    lines = re.split(r"\r\n|\r|\n", opening)[: MAX_HEADER_ROW + 20]
    if declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE):
        separator = declared[1] if declared[1] in ",;\t|:" else ","
    else:
        separator = _separator(lines, header_score)
    batches = partial(_batches, content, encoding, separator)
    return Sheet("", batches, separator=separator)


def _decodable(content: bytes) -> tuple[bytes, str]:
    """The content in an encoding whose line ends are single bytes, and that encoding."""
    wide = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if not wide and start.count(0) > len(start) / 3:
        wide = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if wide:
        try:
            content = content.decode(wide).encode()
        except UnicodeError:
            raise _not_text() from None
    if content.endswith((b"\x1a", b"\0")):
        content = content.rstrip(b"\x1a").removesuffix(b"\0")
    if any(byte in content for byte in _CONTROL):
        raise _not_text()
    if _is_utf8(content):
        return content, "utf-8-sig"
    # Statistical guessers corrupt short files: take whichever gives most western letters.
    sample = content[:100_000].removeprefix(codecs.BOM_UTF8)
    return content.removeprefix(codecs.BOM_UTF8), max(
        ("cp1252", "mac-roman", "cp850"),
        key=lambda name: len(_WESTERN.findall(sample.decode(name, "replace"))),
    )


def _is_utf8(content: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), 1 << 20):
            decoder.decode(content[start : start + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _not_text() -> ReadError:
    return ReadError(_("The file is damaged, or is not CSV, text, XLSX, XLSM, XLS or ODS."))


def _check_shape(content: bytes) -> None:
    if (content.count(b"\n") or content.count(b"\r")) > MAX_ROWS + MAX_HEADER_ROW:
        raise too_many_rows(MAX_ROWS)
    for start in range(0, len(content) - MAX_LINE_BYTES, MAX_LINE_BYTES // 2):
        stop = start + MAX_LINE_BYTES
        if content.find(b"\n", start, stop) < 0 and content.find(b"\r", start, stop) < 0:
            raise ReadError(_("A line is longer than the limit of %d bytes.") % MAX_LINE_BYTES)


def too_many_rows(limit: int) -> ReadError:
    return ReadError(_("The file has more rows than the limit of %s.") % local_marks(f"{limit:,}"))


def too_many_columns(limit: int, row: int | None = None) -> ReadError:
    return ReadError(_("there are more columns than the limit of %d.") % limit, row)


def _separator(lines: list[str], header_score: Callable[[list[Row]], float]) -> str:
    def merit(separator: str) -> tuple[float, int]:
        try:
            rows = list(_split(iter(lines), separator, strict=False))
        except csv.Error:
            return 0, 0
        return header_score(rows), sum(len(row) > 1 for row in rows)

    best = max("\t;|,", key=merit)
    if merit(best)[0] >= 1:
        return best
    # Spaces also split titles and headers into words, so they must give a whole header.
    lines = ["" if re.search(r"[;|]|\D,|,\D", line) else line for line in lines]
    return next((spaces for spaces in (SPACES, " ") if merit(spaces)[0] >= 1), best)


def _split(lines: Iterator[str], separator: str, strict: bool) -> Iterator[Row]:
    if separator == SPACES:
        return (cast(Row, re.split(r"\s{2,}", line.strip())) for line in lines)
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    return cast(Iterator[Row], reader)


def _batches(content: bytes, encoding: str, separator: str) -> Iterator[list[Row]]:
    has_quotes = b'"' in content
    lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(content), encoding, "replace")
    if has_quotes and b'" ' in content and separator != " ":
        padding = re.compile(f'" +(?={re.escape(separator)}|$)')
        lines = (padding.sub('"', line) for line in lines)
    rows = _split(lines, separator, strict=True)
    done = lines_done = 0
    while True:
        batch: list[Row] = []
        try:
            # A short first batch keeps the look at a wide file's header cheap.
            batch.extend(islice(rows, BATCH_ROWS if done else 3 * MAX_HEADER_ROW))
        except csv.Error:
            raise _open_quote(done + len(batch) + 1) from None
        if not batch:
            return
        if max(map(len, batch)) > MAX_GRID_COLUMNS:
            raise too_many_columns(MAX_GRID_COLUMNS)
        lines_read = getattr(rows, "line_num", 0)
        if lines_read - lines_done > len(batch):
            _check_line_breaks(batch, separator, done)
        done, lines_done = done + len(batch), lines_read
        yield batch


def _check_line_breaks(batch: list[Row], separator: str, done: int) -> None:
    """A stray quote that a later one closes would swallow the rows between them."""
    like_a_row = re.compile(rf"\n[^\n]{{0,40}}{re.escape(separator)} ?[-<.]?\d")
    for number, row in enumerate(batch, done + 1):
        for cell in cast(list[str], row):
            if like_a_row.search(cell) and cell.count(separator) >= len(row) - 1:
                raise _open_quote(number)


def _open_quote(row: int) -> ReadError:
    return ReadError(_("a quotation mark opens a cell but does not close it at its end."), row)
