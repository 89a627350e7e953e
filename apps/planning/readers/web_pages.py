"""The table of a web page: Maximo's download is HTML named .xls, and SAP's may be MHTML."""

import email
import re
from html.parser import HTMLParser

from django.utils.translation import gettext as _

from apps.inspections.readers import ReadError
from apps.inspections.readers.limits import MAX_COLUMNS
from apps.inspections.readers.words.cells import Row

_HTML = re.compile(rb"(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html|table|meta|head|body)", re.I)
_MHTML = re.compile(rb"\s*MIME-Version:", re.I)


class _Cells(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[list[str]]] = []
        self._cell: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows and len(self.rows[-1]) < MAX_COLUMNS:
            self._cell = []
            span = dict(attrs).get("colspan") or "1"
            covered = int(span) - 1 if re.fullmatch("[0-9]{1,2}", span) else 0
            self.rows[-1] += [self._cell, *[[]] * covered]
        elif tag == "br":
            self._cell.append(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr"):
            self._cell = []

    def handle_data(self, data: str) -> None:
        self._cell.append(data)


def is_web_page(content: bytes) -> bool:
    return bool(_HTML.match(content) or _MHTML.match(content))


def web_page_rows(content: bytes) -> list[Row]:
    if _MHTML.match(content):
        parts = email.message_from_bytes(content.lstrip()).walk()
        pages = (p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html")
        content = b"".join(page for page in pages if isinstance(page, bytes))
    is_western = re.search(rb"charset=.?(?:windows-1252|iso-8859-1)", content[:2000], re.I)
    cells = _Cells()
    try:
        cells.feed(content.decode("cp1252" if is_western else "utf-8", "replace"))
    except AssertionError:  # Python's parser raises this for a broken `<![`
        raise ReadError(_("The file is damaged. Export the list again.")) from None
    return [["".join(cell) for cell in row] for row in cells.rows]
