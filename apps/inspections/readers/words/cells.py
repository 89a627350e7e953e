"""A cell, a sheet of them, and names typed into them."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from apps.core.names import INVISIBLE
from apps.core.text import NOT_TEXT

from ..limits import MAX_HEADER_ROW

Cell = str | float | date
Row = list[Cell]

# Stands in a workbook's cell for a formula that no program has computed.
NOT_COMPUTED = "#NOT_COMPUTED!"
_FORCED_TEXT = re.compile(r"""="(.*)"|'([^']+)'?""")


@dataclass(frozen=True)
class Sheet:
    """`batches` gives every row from the first, empty ones too, so that rows can be numbered."""

    name: str
    batches: Callable[[], Iterator[list[Row]]]
    hidden: bool = False
    separator: str | None = None  # None in a workbook
    first_row: int = 1  # from where the header is looked for
    hidden_columns: frozenset[int] = frozenset()  # counted from 0
    hidden_rows: frozenset[int] = frozenset()  # numbered from 1
    pages: tuple[int, ...] = ()  # of each row of a PDF's table
    warnings: tuple[tuple[str, str], ...] = ()  # codes and messages, from finding it in its file

    @cached_property
    def top(self) -> list[Row]:
        """Enough rows to find the header and to see how numbers are written."""
        rows: list[Row] = []
        for batch in self.batches():
            rows += batch
            if len(rows) >= self.first_row + 2 * MAX_HEADER_ROW:
                break
        return rows


def text_of(cell: Cell) -> str:
    """A cell as a person sees it, without stray spaces or a spreadsheet's marks for text."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, date):
        return cell.isoformat()
    text = " ".join((cell if cell.isascii() else cell.translate(INVISIBLE)).split())
    if text[:1] in "='" and (forced := _FORCED_TEXT.fullmatch(text)):
        return (forced[1] or forced[2] or "").strip()
    return text


def folded(text: str) -> str:
    """Lower case without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(char for char in letters if not unicodedata.combining(char))


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def has_control_character(text: str) -> bool:
    """Such as NUL or U+FFFE, which are no text. Tabs and line breaks are only spaces."""
    return bool(re.search(r"[\x00-\x08\x0e-\x1b\x7f]", text) or NOT_TEXT.search(text))


def is_formula_error(text: str) -> bool:
    """Such as #REF!, #NAME? or #N/A, in any language."""
    return re.fullmatch(r"#[^\s]+([!?]|/[ADV])", text) is not None
