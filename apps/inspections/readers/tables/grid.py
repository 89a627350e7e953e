"""A C-scan or a gauge's grid: a matrix of readings on one plate."""

import re
from itertools import chain, islice
from pathlib import PureWindowsPath

import numpy as np
from django.utils.translation import gettext as _

from apps.core.languages.formats import local_marks

from ..errors import Question, ReadError, quoted
from ..limits import MAX_HEADER_ROW, MAX_NAME_LENGTH, MAX_READINGS
from ..units import MM_PER, UNITS
from ..words.cells import Row, column_letter, text_of
from ..words.numbers import Form, NumberParser, Numbers, decimal_marks, parse_number
from ..words.phrases import phrase
from .body import Body, Labels
from .columns import assign_roles
from .facts import read_facts
from .table import Table

_STEP = re.compile(r"(scan|index) ?(start|resol|qty)[a-z. ]*(?:\((\w+)\))? ?=? ?([-\d.,]+)", re.I)
Notes = list[tuple[int, Row]]


def read_grid(table: Table, filename: str) -> Body | None:
    """The grid as rows of plate, reading, x and y; None if the sheet is not a grid."""
    top = table.sheet.top
    above = table.sheet.first_row - 1
    near_the_top = range(above, min(len(top), above + MAX_HEADER_ROW))
    start = next((at for at in near_the_top if _is_matrix(top, at)), None)
    if start is None or (table.score >= 1 and table.header_row <= start + 1):
        return None
    lettered = start > 0 and _is_lettered(top[start - 1])
    notes = list(enumerate(top[: start - lettered], 1))
    steps = _steps(notes)
    has_axes = not lettered and _has_axes(top[start:], bool(steps))
    is_bare = not (lettered or has_axes or steps)
    if is_bare and (table.options.first_rules or not _is_headless(top, start)):
        return None
    if table.which_sheet:
        raise table.which_sheet
    first = start + has_axes
    skip = int(lettered or has_axes)
    if is_bare:
        _confirm_grid(table, notes, filename, start + 1)
        if _counts_up(_trimmed(top[start])):
            first += 1
        if _counts_up([row[0] for row in top[first : first + 20] if _trimmed(row)]):
            skip = 1
    corner = phrase(text_of(top[start][0])).unit if has_axes else None
    axis_unit = corner if corner in MM_PER else "mm" if steps and not has_axes else ""
    headers = ["Plate", _reading_header(notes, table), f"X {axis_unit}", f"Y {axis_unit}"]
    table.header_row = table.last_header_row = max(first, 1)
    table.columns = assign_roles([h.strip() for h in headers], table.layout, table.options)
    if [column.role for column in table.columns[::2]] != ["plate", "x"]:
        raise ReadError(_("The file is a grid: only the role of its readings can be changed."))

    width = max(len(_trimmed(row)) for row in top[start - lettered : start + 50]) - skip
    rows, readings, labels = _matrix(table, first, skip, width)
    if has_axes:
        across = _axis([*top[start][1:], *[""] * width][:width], table)
        down = _axis(labels, table)
    else:
        across, down = _spaced(steps, "scan", width), _spaced(steps, "index", len(rows))
    if steps.get(("index", "qty"), 0) > len(rows):
        values = {"stated": steps["index", "qty"], "found": len(rows)}
        raise ReadError(_("The grid is cut short: %(found)d of %(stated)d rows.") % values)
    numbers = {1: readings, 2: _plain(np.tile(across, len(rows))), 3: _plain(down.repeat(width))}
    plate = Labels([_plate(table, notes, filename)], np.zeros(len(rows) * width, np.int32))
    return Body(table, np.array(rows, np.int32).repeat(width), numbers, {0: plate}, notes)


def _trimmed(row: Row) -> Row:
    return row[: max((at + 1 for at, cell in enumerate(row) if cell != ""), default=0)]


def _is_matrix(top: list[Row], at: int) -> bool:
    pair = [_trimmed(row[:30]) for row in top[at : at + 2]]
    forms = [[parse_number(cell).form for cell in row[1:]] for row in pair]
    return len(pair) == 2 and all(len(row) > 1 and Form.BAD not in row for row in forms)


def _is_headless(top: list[Row], start: int) -> bool:
    """Numbers alone, under nothing but titles and facts."""
    firsts = [parse_number(row[0]).form for row in top[start : start + 20] if row]
    above = next((row for row in reversed(top[:start]) if _trimmed(row)), [])
    return Form.BAD not in firsts and sum(bool(text_of(cell)) for cell in above) <= 2


def _confirm_grid(table: Table, notes: Notes, filename: str, row: int) -> None:
    """A list that has lost its header looks the same, so somebody must name the plate."""
    if not (table.options.plate or read_facts(notes, table.sheet.separator).plates):
        name = _named_after(filename)
        cause = _("the numbers have no header. If they are a grid on one plate, name the plate.")
        label = _("A grid on one plate, named %s for now") % quoted(name)
        raise Question(cause, "plate", [(name, label)], row)


def _counts_up(cells: Row) -> bool:
    """Such as 1, 2, 3: the numbers of a grid's rows or columns, not readings."""
    values = [parse_number(cell).value for cell in cells]
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _named_after(filename: str) -> str:
    return PureWindowsPath(filename).stem[:MAX_NAME_LENGTH].strip() or "1"


def _is_lettered(row: Row) -> bool:
    letters = [text_of(cell).upper() for cell in _trimmed(row)[1:]]
    return len(letters) > 1 and letters == [column_letter(at) for at in range(len(letters))]


def _has_axes(rows: list[Row], is_scan: bool) -> bool:
    if parse_number(rows[0][0]).form not in (Form.BLANK, Form.BAD):
        return False
    across = [parse_number(cell).value for cell in _trimmed(rows[0])[1:]]
    down = [parse_number(row[0]).value for row in rows[1:20] if _trimmed(row)]
    ordered = all((np.diff(axis) > 0).all() or (np.diff(axis) < 0).all() for axis in (across, down))
    return (ordered and not np.isnan(down[0])) or (is_scan and bool(text_of(rows[0][0])))


def _steps(notes: Notes) -> dict[tuple[str, str], float]:
    """The scan's own account of its axes, in mm."""
    lines = (_STEP.match(" ".join(map(text_of, row[:4]))) for _number, row in notes)
    return {
        (line[1].lower(), line[2].lower()): value
        for line in filter(None, lines)
        if (value := parse_number(line[4], None, True).value * MM_PER.get(line[3], 1)) < 1e9
    }


def _reading_header(notes: Notes, table: Table) -> str:
    lines = [phrase(" ".join(map(text_of, row[:4]))) for _number, row in notes]
    if any(line.has("loss") for line in lines):
        return "Reading"
    walls = [line for line in lines if line.has("thickness") and not line.has("nominal")]
    return "Thickness" if walls else "Reading"


def _matrix(table: Table, first: int, skip: int, width: int) -> tuple[list[int], Numbers, Row]:
    """The numbers of the grid's rows, its readings row after row, and each row's first cell."""
    marks = decimal_marks(chain.from_iterable(table.sheet.top[first : first + 5]))
    mark = table.options.decimal_mark or (marks.pop() if len(marks) == 1 else None)
    parser = NumberParser(mark, small=True)
    numbers, labels = [], []
    rows = enumerate(chain.from_iterable(table.sheet.batches()), 1)
    for number, row in islice(rows, first, None):
        if not any(cell != "" for cell in row):
            continue
        if len(row) < skip + width or any(row[skip + width :]):
            raise ReadError(_("the row does not have the grid's %d readings.") % width, number)
        numbers.append(number)
        labels.append(row[0])
        if len(numbers) * width > MAX_READINGS:
            limit = local_marks(f"{MAX_READINGS:,}")
            raise ReadError(_("The file has more readings than the limit of %s.") % limit)
        parser.add(row[skip : skip + width], np.full(width, number))
    readings = parser.finish()
    readings.form[readings.form == Form.BLANK] = Form.LOST
    return numbers, readings, labels


def _axis(cells: Row, table: Table) -> np.ndarray:
    return np.array([parse_number(cell, table.options.decimal_mark, True).value for cell in cells])


def _spaced(steps: dict[tuple[str, str], float], axis: str, count: int) -> np.ndarray:
    return steps.get((axis, "start"), 0) + steps.get((axis, "resol"), np.nan) * np.arange(count)


def _plain(values: np.ndarray) -> Numbers:
    form = np.where(np.isnan(values), np.int8(Form.BLANK), np.int8(Form.NUMBER))
    return Numbers(values, form, np.full(len(values), UNITS.index(""), np.int8))


def _plate(table: Table, notes: Notes, filename: str) -> str:
    stated = read_facts(notes, table.sheet.separator).plates
    if name := table.options.plate or (text_of(stated[0].value) if stated else ""):
        return name
    name = _named_after(filename)
    message = _("The grid names no plate, so it was named %s after the file.")
    table.report.warn("plate_from_filename", message % quoted(name))
    return name
