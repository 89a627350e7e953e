"""Columns of readings: what they measure, in which unit, and which cells are no reading."""

import re
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from ..errors import Question, ReadError, quoted
from ..limits import MAX_NAME_LENGTH
from ..units import MM_PER, SHARE_PER, UNITS, unit_choices
from ..words.cells import NOT_COMPUTED, Cell, is_formula_error, text_of
from ..words.dates import is_mangled
from ..words.numbers import Form, Numbers
from ..words.phrases import phrase
from .body import Body, Labels, filled_down, not_computed, unread_text
from .columns import Column

_MM = np.array([MM_PER.get(unit, np.nan) for unit in UNITS])
_SHARE = np.array([SHARE_PER.get(unit, np.nan) for unit in UNITS])


@dataclass
class Measured:
    """One column, each value with its unit (a place in UNITS; 0 where there is no value)."""

    column: Column
    value: np.ndarray
    form: np.ndarray
    unit: np.ndarray

    @property
    def mm(self) -> np.ndarray:
        return self.value * _MM[self.unit]

    @property
    def share(self) -> np.ndarray:
        return self.value * _SHARE[self.unit]

    def shown(self, place: int) -> str:
        unit = UNITS[self.unit[place]].replace("percent", "%")
        return f"{self.value[place]:.10g} {unit}".strip()


def checked_numbers(body: Body, column: Column) -> Numbers:
    """The column's numbers, with a fault for each cell that cannot be read."""
    numbers = body.numbers[column.index]
    doubtful = numbers.form == Form.AMBIGUOUS
    if doubtful.any() and not body.table.options.decimal_mark:
        place = int(doubtful.argmax())
        raise Question(
            _("does %s have a decimal mark or a thousands mark? Say which decimal mark is used.")
            % unread_text(body, numbers, place),
            "decimal_mark",
            [(".", _("Point, as in 1,234.5")), (",", _("Comma, as in 1.234,5"))],
            body.rows[place],
            column.name,
        )

    def cause(place: int) -> str:
        cell, text = (
            numbers.unread.get(int(body.rows[place]), ""),
            unread_text(body, numbers, place),
        )
        if cell == NOT_COMPUTED:
            return not_computed()
        if is_mangled(cell):
            return _("%s is a date; a spreadsheet may have made it out of a number.") % text
        if text_of(cell).startswith(("#", "=")):
            return _("%s is a formula's error, or a formula without its value.") % text
        return _("%s is not a number that can be read.") % text

    body.fault(numbers.form >= Form.AMBIGUOUS, column, cause)
    return numbers


def measure(body: Body, column: Column, fallback: str | None, offered: tuple[str, ...]) -> Measured:
    """A value's unit is its cell's, or its row's, or its header's, or else the fallback."""
    numbers = checked_numbers(body, column)
    has_value = ~np.isnan(numbers.value) & (numbers.form < Form.AMBIGUOUS)
    unit = numbers.unit
    by_row = body.labels_of("unit")
    if by_row and not column.unit_chosen and column.role in body.table.layout.required[-1]:
        unit = np.where(unit, unit, _row_units(body, by_row, has_value, column))
    own = {UNITS[code] for code in np.flatnonzero(np.bincount(unit[has_value], minlength=1))} - {""}
    if column.unit and own - {column.unit}:
        _check_against_header(body, column, has_value & (unit != 0), unit, offered)
    general = column.unit or _unit_of_bare_values(own, fallback)
    bare = has_value & (unit == 0)
    if bare.any() and general is None:
        raise unit_question(_("the unit is not stated."), column, offered)
    column.unit = general
    unit = np.where(bare, np.int8(UNITS.index(general or "")), unit)
    measured = Measured(column, np.where(has_value, numbers.value, np.nan), numbers.form, unit)
    family = {*offered, *(MM_PER if "mm" in offered else ())}
    body.fault(
        has_value & ~np.array([name in family for name in UNITS])[unit],
        column,
        lambda place: _("%s is in a unit that does not fit this column.") % measured.shown(place),
    )
    if general == "percent" and not column.unit_chosen:
        _check_percent(body, measured, has_value & (numbers.unit == 0))
    return measured


def _unit_of_bare_values(in_cells: set[str], fallback: str | None) -> str | None:
    """Bare numbers share the one unit that their neighbours name, unless the table has another."""
    if not in_cells:
        return fallback
    if len(in_cells) > 1:
        return None
    (unit,) = in_cells
    return unit if not fallback or unit in (fallback, "percent") else None


def _row_units(body: Body, labels: Labels, has_value: np.ndarray, column: Column) -> np.ndarray:
    def code(cell: Cell) -> int:
        text = text_of(cell)
        if unit := phrase(text).unit:
            return UNITS.index(unit)
        return -1 if text.strip("-") else 0

    codes = labels.map(code)
    unit_column = body.table.column("unit")
    body.fault(
        has_value & (codes < 0),
        unit_column,
        lambda at: _("%s is not a unit.") % quoted(labels.at(at)),
    )
    if column.unit in SHARE_PER:  # a row's "mm" is that of its lengths, not of a percentage
        return np.zeros_like(codes)
    return codes.clip(0)


def _check_against_header(
    body: Body, column: Column, own: np.ndarray, unit: np.ndarray, offered: tuple[str, ...]
) -> None:
    differs = own & (unit != UNITS.index(column.unit or ""))
    place = int(differs.argmax())
    if column.unit_chosen or (column.unit == "fraction" and UNITS[unit[place]] == "percent"):
        return
    cause = _("the header says %(header)s but this row says %(row)s.")
    cause %= {"header": column.unit, "row": UNITS[unit[place]]}
    if body.numbers[column.index].unit[place] and UNITS[unit[place]] in MM_PER:
        body.warn(differs, "own_unit", _("a value was read in its own unit, not its header's."))
    else:
        raise unit_question(cause, column, offered, body.rows[place])


def _check_percent(body: Body, measured: Measured, bare: np.ndarray) -> None:
    values = measured.value[bare]
    if len(values) and 0 < values.max() <= 1:
        place = int(np.where(bare, measured.value, 0).argmax())
        cause = _("is %.6g a fraction or a percentage?") % measured.value[place]
        raise unit_question(cause, measured.column, ("fraction", "percent"), body.rows[place])
    body.warn(
        bare & (measured.value > 0) & (measured.value < 1),
        "small_percent",
        _("a value under 1 was read as a percentage, not as a fraction."),
    )


def unit_question(
    cause: str, column: Column, offered: tuple[str, ...], row: int | None = None
) -> Question:
    cause += " " + _("Choose the unit, or write the right one in the header: %s.") % ", ".join(
        offered
    )
    return Question(cause, "units", unit_choices(*offered), row, column.name)


def drop_derived_minimum(body: Body) -> None:
    """A "minimum" beside other thicknesses is a reading only where it is not theirs or a limit."""
    columns = body.table.having("remaining")
    least = [c for c in columns if c.phrase.has("min") and not c.role_chosen]
    others = [c for c in columns if c not in least]
    if not least or all(column.phrase.has("max") for column in others):
        return
    lowest = np.fmin.reduce([body.numbers[column.index].value for column in others])
    for column in least:
        numbers = body.numbers[column.index]
        own = ~np.isnan(numbers.value) & (numbers.value != lowest)
        if (
            own.all()
            and np.ptp(numbers.value) == 0
            and not column.phrase.has("measured", "remaining")
        ):
            cause = _("is this a reading, or the required thickness?")
            raise body.table.role_question(cause, column, "remaining")
        repeats = numbers.value == lowest
        numbers.value[repeats], numbers.form[repeats] = np.nan, Form.BLANK


def check_not_inches(body: Body, measured: Measured, most_mm: np.ndarray | float) -> None:
    """Ask where every thickness is too thin to be in mm, and would be ordinary in inches."""
    is_mm = measured.unit == UNITS.index("mm")
    in_inches = measured.value * MM_PER["in"] <= most_mm
    thin = is_mm & in_inches & (measured.value > 0)
    if measured.column.unit_chosen or not thin.any():
        return
    if not (is_mm & (measured.value > 0) & ~in_inches).any():
        place = int(thin.argmax())
        cause = _("values such as %.6g look like inches, not mm.") % measured.value[place]
        raise unit_question(cause, measured.column, ("mm", "in"), body.rows[place])
    body.warn(thin, "very_thin", _("a very small thickness was read in mm; check its unit."))


def names_of(body: Body, column: Column, needed: np.ndarray) -> Labels:
    """A column of names as text, with a fault for each that cannot be one."""
    labels = body.labels[column.index]
    if body.table.options.fill_down:
        labels = filled_down(body, labels)
    blank = labels.map(lambda cell: not text_of(cell), bool)
    if (blank & needed).any():
        place = int((blank & needed).argmax())
        if blank[: place + 1].all():
            raise ReadError(_("the cell is blank."), body.rows[place], column.name)
        raise Question(
            _("the cell is blank. Fill it in, or say that a blank repeats the name above it."),
            "fill_down",
            [("true", _("A blank repeats the name above it"))],
            body.rows[place],
            column.name,
        )
    body.fault(
        labels.map(lambda cell: bool(name_fault(cell)), bool),
        column,
        lambda place: name_fault(labels.at(place)),
    )
    body.warn(
        labels.map(lambda cell: isinstance(cell, float) and not cell.is_integer(), bool),
        "name_is_number",
        _("a name is stored as a number, which makes 1.10 into 1.1. Format such cells as text."),
    )
    return as_names(body, labels)


def as_names(body: Body, labels: Labels) -> Labels:
    """Scripts write the names 1, 2, 3 as 1.0, 2.0, 3.0; any other name stays as it is written."""
    names = [text_of(cell) for cell in labels.cells]
    if any(names) and all(re.fullmatch(r"(\d+[.,]0)?", name) for name in names):
        message = _("Names such as %s were read as whole numbers.") % quoted(max(names))
        body.table.report.warn("name_is_number", message)
        names = [name[:-2] for name in names]
    return Labels([*names], labels.codes)


def name_fault(cell: Cell) -> str:
    text = text_of(cell)
    if is_mangled(cell):
        return _("%s is a date; a spreadsheet may have made it out of a name.") % quoted(text)
    if is_formula_error(text):
        return _("%s is a formula's error, or a formula without its value.") % quoted(text)
    if max(len(text), len(text.casefold())) > MAX_NAME_LENGTH:
        values = {"name": quoted(text), "limit": MAX_NAME_LENGTH}
        return _("%(name)s is longer than the limit of %(limit)d characters.") % values
    if not text.isprintable() or "\ufffd" in text:
        return _("%s holds characters that cannot be shown.") % quoted(text)
    return ""
