"""Cells of names and of free text."""

import re

from django.utils.translation import gettext as _

from apps.core.text import unguarded

from ...limits import MAX_TEXT_LENGTH
from ...tables.readings import name_fault
from ...words.cells import Cell, folded, is_formula_error, text_of
from ..fields import register_fields
from ..headers.columns import RegisterColumn
from .grid import Grid, is_clear
from .terms import NO


def _as_typed(cell: Cell, keeps_lines: bool) -> str:
    """Without the apostrophe that keeps a spreadsheet from running a CSV's text as a formula."""
    if isinstance(cell, str) and "'" in cell:
        cell = unguarded(cell)
    if keeps_lines and isinstance(cell, str):
        return re.sub(r"\r\n?|_x000D_\n?", "\n", cell).strip()
    return text_of(cell)


def read_names(grid: Grid, column: RegisterColumn) -> dict[int, str | None]:
    """Tags and equipment numbers, by place."""
    names: dict[int, str | None] = {}
    # A tank may be called "NC", which elsewhere means "not known".
    written = (
        (at, cell) for at, cell in enumerate(grid.cells(column)) if re.search(r"\w", text_of(cell))
    )
    for place, cell in written if column.role == "tag" else grid.filled(column):
        if is_clear(cell):
            names[place] = None
        elif fault := name_fault(cell):
            grid.fault(place, column, fault)
            names[place] = str(place)
        else:
            names[place] = _as_typed(cell, False)
    # Scripts write the names 1, 2, 3 as 1.0, 2.0, 3.0.
    if names and all(re.fullmatch(r"\d+[.,]0", name or "") for name in names.values()):
        grid.report.warn("name_is_number", _("Names such as 1.0 were read as whole numbers."))
        return {place: name and name[:-2] for place, name in names.items()}
    return names


def read_texts(grid: Grid, column: RegisterColumn) -> dict[int, str | None]:
    """By place. None clears the field. A text that the field cannot hold goes to the notes."""
    field = register_fields()[column.role]
    longest = getattr(field.column, "max_length", None) or MAX_TEXT_LENGTH
    texts: dict[int, str | None] = {}
    for place, cell in grid.filled(column):
        text = _as_typed(cell, field.type == "prose")
        if is_clear(cell):
            texts[place] = None
        elif field.role == "detection_reason" and re.fullmatch(NO, folded(text)):
            continue
        elif len(text) > longest and field.role in ("product", "notes", "inspection_notes"):
            cause = _("the text is longer than the limit of %d characters.") % longest
            grid.fault(place, column, cause)
        elif len(text) > longest or (is_formula_error(text) and not grid.is_export):
            grid.not_understood(place, column)
        else:
            texts[place] = text
    return texts
