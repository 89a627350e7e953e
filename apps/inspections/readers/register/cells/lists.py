"""One cell that gives the thickness of every course, from the bottom up: "12 / 10 / 8 / 6"."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from ...errors import quoted
from ...limits import MAX_COURSES
from ...tables.columns import IGNORE
from ...words.cells import Cell, text_of
from ...words.numbers import Form, parse_number
from .grid import Grid

# By precedence, as "1/4" is one thickness and "6,5" another.
_SEPARATORS = (r";", r", ", r" / | - ", r"-", r"/", r" ")


def _parts(cell: Cell) -> list[Cell]:
    if not isinstance(cell, str) or parse_number(cell, None, True).form == Form.NUMBER:
        return [cell]
    for separator in _SEPARATORS:
        parts = re.split(separator, text_of(cell))
        are_numbers = all(parse_number(part, None, True).form == Form.NUMBER for part in parts)
        if 1 < len(parts) <= MAX_COURSES and are_numbers:
            return [*parts]
    return [cell]


def split_course_lists(grid: Grid) -> None:
    for column in grid.having("course_nominal", "course_least"):
        rows = [_parts(cell) for cell in grid.cells(column)] if column.course is None else []
        count = max(map(len, rows), default=0)
        if count < 3:
            continue
        text = _("The column %s was read as a list of courses, from the bottom up.")
        grid.report.warn("course_list", text % quoted(column.name))
        for number in range(1, count + 1):
            cells = [row[number - 1] if number <= len(row) else "" for row in rows]
            grid.add_column(replace(column, course=number), cells)
        grid.columns[column.index] = replace(column, role=IGNORE, role_chosen=True)
