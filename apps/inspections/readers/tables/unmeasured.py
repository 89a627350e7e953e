"""Rows that stand among the readings, but give a limit, a nominal or an earlier thickness."""

import re

from ..words.cells import Cell, folded, text_of
from ..words.phrases import phrase
from .columns import IGNORE, Column
from .table import Table

_NOT_MEASURED = "limit|earlier|nominal|calculated"
_BESIDE = "thickness t min mean remaining reading inspection measured repair corrosion"
_SOURCE = re.compile(r"\b(api|eemua|en|code|calc)\b[ \d.]*|\b\d+(\.\d+)+")
# These may as well describe a plate.
_OF_A_PLATE = re.compile(r"\b(old|older|alte?|vecchio|ancien\w*|antiguo)\b")
_ALLOWANCE = re.compile(r"corrosion allowance|sovraspessore|surepaisseur|zuschlag|sobreespesor")
_NOT_EXAMINED = re.compile(
    r"(not|non|nicht|no) ?(scann\w+|scansion\w+|inspect\w+|ispezion\w+|examin\w+|tested|gepruft"
    r"|measured|misurat\w|mesuree?|gemessen|medid\w|access\w*|accesible|zuganglich)\b"
    r"|inaccess?ib|unzuganglich"
)


def says_not_examined(cell: Cell) -> bool:
    return bool(_NOT_EXAMINED.match(folded(text_of(cell))))


def excusing_columns(table: Table) -> list[Column]:
    """Remarks such as "not scanned", beside which a 0 only fills the cell."""
    if table.options.first_rules or "remaining" not in table.layout.roles:
        return []
    rows = table.sheet.top[table.last_header_row :]
    return [
        column
        for column in table.having(IGNORE, "comment")
        if column.role == "comment" or column.phrase.has("status")
        if any(says_not_examined(row[column.index]) for row in rows if column.index < len(row))
    ]


def names_no_reading(cell: Cell) -> bool:
    """As "Required minimum" and "Previous" do, but not "Previous repair" or "REQ 4"."""
    text = folded(text_of(cell))
    if not re.search(r"[a-z]{3}|t.min", text):
        return False
    if _ALLOWANCE.search(text):
        return True
    words = phrase(_SOURCE.sub(" ", text), True)
    if _OF_A_PLATE.search(text) or any(not 1900 < number < 2100 for number in words.numbers):
        return False
    if words.has("repair", "corrosion") and not words.has("limit", "calculated"):
        return False
    return words.is_just(_NOT_MEASURED, _BESIDE)


def labelling_columns(table: Table) -> list[Column]:
    """The columns that may say so: the names of spots, and one such as "Type" or "Survey"."""
    if table.options.first_rules or "remaining" not in table.layout.roles:
        return []
    names = table.having("plate", "location", "spot", "component", "course")
    return names + [c for c in table.having(IGNORE, "side") if _sorts_rows(table, c)]


def _sorts_rows(table: Table, column: Column) -> bool:
    """Some of its rows must say "measured": in a column of verdicts, "Reject" is of a reading."""
    if column.role_chosen and column.role == IGNORE:
        return False
    rows = table.sheet.top[table.last_header_row :]
    texts = {text_of(row[column.index]) for row in rows if column.index < len(row)}
    said = [phrase(text, True) for text in texts if text[:1].isalpha()]
    is_measured = any(
        words.is_just("measured|current", "thickness reading inspection") for words in said
    )
    return is_measured and any(map(names_no_reading, texts))
