"""Reads every column of a table, and gathers each row's facts by their owner."""

import re
from collections import defaultdict
from typing import Any

from django.utils.translation import gettext as _

from ..errors import ReadError, quoted
from ..limits import MAX_COURSES
from ..tables.columns import IGNORE
from ..words.cells import folded, text_of
from .cells.choices import meaning_in, read_choices
from .cells.dates import DateReader
from .cells.grid import Grid
from .cells.lists import split_course_lists
from .cells.numbers import NumberReader
from .cells.texts import read_names, read_texts
from .checks import check_numbers
from .fields import Field, register_fields
from .headers.columns import RegisterColumn

# By owner, then by the name of a field. See `Field`.
Facts = dict[str, dict[str, Any]]
_CONTINENTAL = re.compile(
    r"diametro|diametre|durchmesser|altezza|hauteur|hoe?he|altura|spessor|epaisseur|dicke|espesor"
)
_BARE_LINER = re.compile(r"\W*(?:(?:tank|bottom|btm|floor)\W+)*liner(?:\W+(?:type|y\W*n))?\W*")
_MEMBRANE = re.compile(r"hdpe|pehd|membran|rpb")
_OF_ONE_COURSE = ("nominal_mm", "least_mm", "minimum_mm")


def read_facts(grid: Grid, dates: DateReader) -> list[Facts]:
    _settle_vague_headers(grid)
    _settle_liners(grid)
    split_course_lists(grid)
    is_continental = any(_CONTINENTAL.search(folded(column.name)) for column in grid.columns)
    numbers = NumberReader(grid, is_continental)
    rows: list[Facts] = [defaultdict(dict) for _row in grid.rows]
    places: dict[tuple[str, str], RegisterColumn] = {}
    # Nominal thicknesses come first, as they settle the unit of the others.
    for column in sorted(grid.columns, key=lambda column: not column.role.endswith("_nominal")):
        if column.role in (IGNORE, "comment"):
            _keep_remarks(grid, column)
            continue
        field = register_fields()[column.role]
        owner = _owner(grid, column, field)
        if places.setdefault((owner, field.name), column) is not column and field.owner == "course":
            raise _course_fault(grid, column)
        if column.is_guess:
            text = _("The column %(name)s was read as: %(role)s. Check that it is.")
            grid.report.warn(
                "column_guessed", text % {"name": quoted(column.name), "role": field.label}
            )
        if field.type in ("choice", "flag"):
            for place, meant in read_choices(grid, column).items():
                _add_choices(rows[place], owner, field, meant.facts)
                if owner == "tank" and not meant.is_whole:
                    rows[place]["unsure"] |= meant.facts
            continue
        for place, value in _values(grid, column, field, numbers, dates).items():
            rows[place][owner][field.name] = value
    if not grid.is_export:
        check_numbers(grid, rows, places)
    return rows


def _values(
    grid: Grid, column: RegisterColumn, field: Field, numbers: NumberReader, dates: DateReader
) -> dict[int, Any]:
    if field.type == "date":
        return dates.read(grid, column)
    if field.type in ("number", "count"):
        values = numbers.read(column)
        if field.type == "count":
            return {place: None if n is None else int(n) for place, n in values.items()}
        return values
    if field.role in ("tag", "equipment_number"):
        return read_names(grid, column)
    return read_texts(grid, column)


def _add_choices(facts: Facts, owner: str, field: Field, given: dict[str, Any]) -> None:
    for name, value in given.items():
        if owner == "grade":
            facts[owner][field.name] = value
        elif name == "material" and owner == "tank":
            facts["courses"][name] = value
        elif name == "release_barrier":  # a liner is one, even under a single bottom
            facts[owner][name] = facts[owner].get(name) or value
        elif name == field.name or name not in facts[owner]:
            facts[owner][name] = value


def _owner(grid: Grid, column: RegisterColumn, field: Field) -> str:
    if field.owner != "course":
        return field.owner
    if column.course is not None:
        if not 1 <= column.course <= MAX_COURSES:
            raise _course_fault(grid, column)
        return f"course_{column.course}"
    if field.name not in _OF_ONE_COURSE:
        return "courses"
    text = _("The column %s names no course, and was read as the bottom one.")
    grid.report.warn("course_assumed", text % quoted(column.name))
    return "course_1"


def _course_fault(grid: Grid, column: RegisterColumn) -> ReadError:
    cause = _("each course needs a number of its own, from 1 to %d.") % MAX_COURSES
    return ReadError(cause, grid.table.header_row, column.name)


def _keep_remarks(grid: Grid, column: RegisterColumn) -> None:
    is_wanted = grid.table.options.keep_unknown and not column.role_chosen
    if column.role == IGNORE and not is_wanted:
        return
    for place, _cell in grid.filled(column):
        if column.role == "comment" and column.phrase.has("comment"):
            grid.remarks[place].append(grid.printable(place, column))
        else:
            grid.remark(place, column)


def _settle_vague_headers(grid: Grid) -> None:
    """A bare "Type" or "Construction" is of the roof, joints or steel, as its cells show."""
    for column in grid.columns:
        role = column.passed_over or column.role
        is_type = role == "roof_type" and column.is_weak
        is_construction = role == "built_on" and column.phrase.is_just("built")
        if column.role_chosen or not (is_type or is_construction):
            continue
        texts = {text_of(cell) for _place, cell in grid.filled(column)}
        fitting = (
            role
            for role in ("roof_type", "welded", "steel")
            if all(other is column for other in grid.having(role))
            and any(meaning_in(text, register_fields()[role]).facts for text in texts)
        )
        if is_type or not any(re.search(r"\d{4}", text) for text in texts):
            column.role = next(fitting, IGNORE if is_type else column.role)


def _settle_liners(grid: Grid) -> None:
    """A "Bottom liner" is a coating or a barrier. A bare yes must not earn a barrier's credit."""
    for column in grid.having("release_barrier"):
        if column.role_chosen or not _BARE_LINER.fullmatch(folded(column.name)):
            continue
        texts = {text_of(cell) for _place, cell in grid.filled(column)}
        linings = [meaning_in(text, register_fields()["lining"]) for text in texts]
        if any(each.is_whole and each.facts.get("lining") != "none" for each in linings):
            column.role = "comment" if grid.having("lining") else "lining"
        elif not any(_MEMBRANE.search(folded(text)) for text in texts):
            column.role = IGNORE
