"""A report's base page, which lists one tank downwards: each label with its value to the right."""

import re

from django.utils.translation import gettext as _

from ...errors import ReadError
from ...limits import MAX_COLUMNS, MAX_HEADER_ROW
from ...tables.columns import IGNORE, Column
from ...tables.table import Table
from ...words.cells import Row, Sheet, folded, text_of
from ..cells.units import split_unit
from .columns import name_columns

_HINT = re.compile(
    r"[(\[]|(e\.? ?g|i\.e|(ad |p\.? ?|par )?e[sxj]|z\.? ?b|bsp)\b|.*\b(examples?|esempi[o]?"
    r"|exemples?|beispiele?|ejemplos?|hints?|notes?|such as|format)\b|(\S+ ){3}"
)


def _with_unit(label: str, after_value: str) -> str:
    """A data sheet may give the unit a column of its own: Diameter, 22, m."""
    rest, unit = split_unit(folded(after_value))
    is_unit = unit and not re.search(r"\w", rest)
    return f"{label} ({after_value.strip('[]()')})" if label and is_unit else label


def _roles(columns: list[Column]) -> set[str]:
    return {column.role for column in columns} - {IGNORE}


def turn_labels_into_header(table: Table) -> None:
    """Makes the table one row of data, if its labels name more than its header does."""
    # In a row of labels with their values, at most every other cell has a role.
    named = len(table.columns) - len(table.having(IGNORE))
    if table.score >= 1 and named > max(2, 0.6 * len(table.columns)):
        return
    top = [row[:20] for row in table.sheet.top[:MAX_HEADER_ROW]]
    labels: list[str] = []
    values: Row = []
    beyond = False
    for across in range(max(map(len, top), default=0)):
        down = [text_of(row[across]) if across < len(row) else "" for row in top]
        guessed = name_columns(down, table.layout, table.options, False)
        if len(_roles(guessed)) < 3:
            continue
        thirds = [text_of(row[across + 2]) if across + 2 < len(row) else "" for row in top]
        down = list(map(_with_unit, down, thirds))
        # Judged by its first cell, which may be a title such as "Example".
        if _HINT.match(folded(next(filter(None, thirds), ""))):
            thirds = [""] * len(top)
        thirds = ["" if _HINT.match(folded(third)) else third for third in thirds]
        for text, row, column, third in zip(down, top, guessed, thirds, strict=True):
            if text and across + 1 < len(row):
                labels.append(text)
                values.append(row[across + 1])
                beyond |= column.role == "tag" and any(map(str.isdigit, third))
    columns = name_columns(labels[:MAX_COLUMNS], table.layout, table.options, False)
    roles = _roles(columns)
    if len(roles) > len(_roles(table.columns)) and roles & {*table.layout.required[0]}:
        if beyond:
            raise ReadError(_("The tanks stand side by side. Give each tank a row."))
        rows: list[Row] = [[*labels[:MAX_COLUMNS]], values[:MAX_COLUMNS]]
        table.sheet = Sheet(table.sheet.name, lambda: iter([rows]))
        table.header_row = table.last_header_row = 1
        table.columns = columns
