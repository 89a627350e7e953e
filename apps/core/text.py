"""Keeps what people type from harming a database, a document or a spreadsheet."""

import re

_PLANE_ENDS = "".join(f"{chr(end - 1)}{chr(end)}" for end in range(0xFFFF, 0x110000, 0x10000))
# NUL, halves of surrogate pairs, and Unicode's 66 noncharacters. PostgreSQL, UTF-8 or XML
# refuses them, and so a PDF's charts and a workbook would too.
NOT_TEXT = re.compile(f"[\x00\ud800-\udfff\ufdd0-\ufdef{_PLANE_ENDS}]")

# A spreadsheet that expects semicolons or tabs starts a cell after each, and a row after a line
# break, whatever quotation marks the CSV has around them.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"""(?=(?:"|[^\S\t\r\n])*+[=+@-])"""
_UNGUARDED = re.compile(_CELL_START + _FORMULA)
_GUARDED = re.compile(f"{_CELL_START}'{_FORMULA}")


def printable(text: str) -> str:
    """With the replacement character for what is no text, which release 0.1.0 stored."""
    return NOT_TEXT.sub("\N{REPLACEMENT CHARACTER}", text)


def guarded(text: str) -> str:
    """With an apostrophe wherever a spreadsheet that opens a CSV could start a formula."""
    return _UNGUARDED.sub("'", text)


def unguarded(text: str) -> str:
    """Undoes `guarded`, and that of release 0.1.0, which guarded only the start."""
    return _GUARDED.sub("", re.sub(r"^'(?=\s*[=+@-])", "", text))
