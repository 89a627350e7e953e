"""A register's numbers, in the units in which they are stored."""

import math
import re
from statistics import median
from typing import NamedTuple

from django.utils.translation import gettext as _

from ...errors import Question, quoted
from ...floor.nominal import unit_by_size
from ...tables.readings import unit_question
from ...units import WALL_UNITS
from ...words.cells import Cell, folded, text_of
from ...words.numbers import Form, decimal_marks, parse_number
from ..fields import Field, register_fields
from ..headers.columns import RegisterColumn
from .grid import Grid, is_clear
from .units import UNITS, converted, split_unit, stored_unit, usual_unit

SIZES = ("diameter", "height", "fill_height")
_OFFERED = {"mm": WALL_UNITS, "m": ("m", "ft", "mm", "in"), "m3": ("m3", "l", "gal", "bbl")}
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:['′’]|ft\.?) ?-? ?(\d[\d ./-]*?) ?(?:[\"”″]|''|in\.?)?")
_RANGE = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:[-–÷]|to|a|bis) ?(\d+(?:[.,]\d+)?)")
_ONE_NUMBER = re.compile(r"[^\d]*?(-?(?:\d[\d.,]*)?\d)\D*")
_NONE = re.compile(r"no|none|nil|non|nein|kein\w*|sans|senza|assente|nessun\w|sin|aucune?")
# Of a range, these take the lower end and the others the upper: the safe side of each.
_LOWER_IS_SAFE = ("least_mm", "groundwater_depth_m", "soil_resistivity_ohm_cm", "lining_life_years")


class Amount(NamedTuple):
    value: float
    unit: str | None = None  # the cell's own
    is_whole: bool = True  # nothing else stood in the cell


class NumberReader:
    def __init__(self, grid: Grid, is_continental: bool) -> None:
        self._grid = grid
        self._is_continental = is_continental
        fields = register_fields()
        columns = [c for c in grid.columns if c.role in fields]
        self.columns = [c for c in columns if fields[c.role].type in ("number", "count")]
        self._marks = {c.index: decimal_marks(_digits(grid, c)) for c in self.columns}
        self._amounts = {c.index: self._parse(c, fields[c.role]) for c in self.columns}
        self._agreeing = self._units_that_agree()

    def read(self, column: RegisterColumn) -> dict[int, float | None]:
        """By place. None clears the field."""
        grid, field = self._grid, register_fields()[column.role]
        stored = "kg/m3" if field.role == "specific_gravity" else stored_unit(field.name)
        amounts = self._amounts[column.index]
        if stored and field.role != "specific_gravity":
            column.unit = column.unit or self._unit_of(column, field, stored)
        values: dict[int, float | None] = {}
        for place, cell in grid.filled(column):
            if is_clear(cell):
                values[place] = None
            elif (amount := amounts.get(place)) is None:
                continue
            elif (value := self._stored(amount, column, field, stored)) is None:
                grid.not_understood(place, column)
            else:
                values[place] = value
                if not amount.is_whole:
                    unit = amount.unit or column.unit or ""
                    grid.not_understood(place, column, f"{amount.value:.10g} {unit}".strip())
                elif amount.unit and column.unit not in (None, amount.unit):
                    text = _("a value was read in its own unit, not its header's.")
                    grid.warn(place, "own_unit", text)
        return values

    def _stored(
        self, amount: Amount, column: RegisterColumn, field: Field, stored: str | None
    ) -> float | None:
        value, unit = amount.value, amount.unit or column.unit
        if field.name == "groundwater_depth_m":  # also written as a level below the ground
            value = abs(value)
        if field.name == "joint_efficiency":
            return value / 100 if value > 10 else value
        if field.role == "specific_gravity" and unit is None:
            return value / 1000 if value > 10 else value
        if stored is None:
            return value if field.type == "number" or value.is_integer() else None
        if unit not in UNITS or UNITS[unit].measures != UNITS[stored].measures:
            return None
        value = converted(value, unit, stored)
        return round(value / 1000, 12) if field.role == "specific_gravity" else value

    def _parse(self, column: RegisterColumn, field: Field) -> dict[int, Amount]:
        grid, amounts = self._grid, {}
        is_small = _is_small(field, column.unit)
        mark = self._mark_of(column, is_small)
        known: dict[Cell, Amount | None] = {}
        for place, cell in grid.filled(column):
            if is_clear(cell) or _NONE.fullmatch(folded(text_of(cell))):
                continue
            if cell not in known:
                known[cell] = self._amount(cell, column, field, place, mark, is_small)
            if (amount := known[cell]) is None:
                grid.not_understood(place, column)
            elif amount.value or _may_be_zero(field):
                amounts[place] = amount
        return amounts

    def _amount(
        self,
        cell: Cell,
        column: RegisterColumn,
        field: Field,
        place: int,
        mark: str | None,
        is_small: bool,
    ) -> Amount | None:
        def number(text: Cell) -> float | None:
            value, form, _unit = parse_number(text, mark, is_small)
            if form == Form.AMBIGUOUS:
                raise _mark_question(cell, self._grid.rows[place], column)
            return value if form == Form.NUMBER else None

        if not isinstance(cell, str):
            return Amount(cell) if isinstance(cell, float) and abs(cell) < 1e15 else None
        plain = folded(text_of(cell)[:100]).replace("⁄", "/")
        if field.name == "least_mm" and parse_number(cell).form == Form.HOLE:
            return Amount(0.0, "mm")
        if (feet := _FEET_AND_INCHES.fullmatch(plain)) and (inches := number(feet[2])) is not None:
            return Amount(int(feet[1]) + inches / 12, "ft")
        rest, unit = split_unit(plain)
        rest = rest.strip(" .") if unit and rest.strip()[:1] != "." else rest.strip()
        if not rest.startswith("~") and (value := number(rest)) is not None:
            return Amount(value, unit or ("in" if "/" in rest else None))
        if span := _RANGE.fullmatch(rest):
            ends = [end for end in map(number, span.groups()) if end is not None]
            safe = min if field.name in _LOWER_IS_SAFE else max
            return Amount(safe(ends), unit, False) if len(ends) == 2 else None
        # A least thickness "under 3" is not known to be 3, and a note's number may be any other.
        is_doubtful = field.name == "least_mm" and not re.match(r"[<≤>≥~]|ca\b|circa|\d", rest)
        if (lone := _ONE_NUMBER.fullmatch(rest)) and not is_doubtful and len(rest) < 25:
            value = number(lone[1])
            return None if value is None else Amount(value, unit, False)
        return None

    def _mark_of(self, column: RegisterColumn, is_small: bool) -> str | None:
        """As stated, or as the column's own cells or the whole table's prove."""
        table = self._grid.table
        marks = self._marks[column.index] or set().union(*self._marks.values())
        if table.options.decimal_mark or len(marks) == 1:
            return table.options.decimal_mark or next(iter(marks))
        if marks:
            return None
        has_commas = any("," in text_of(cell) for cell in self._grid.cells(column))
        units = {
            column.unit,
            *(split_unit(folded(text_of(c)))[1] for c in self._grid.cells(column)),
        }
        if has_commas:
            return "." if units & {"gal", "bbl", "psi"} and not is_small else None
        # A file that is split at commas does not write them bare in its numbers.
        return "." if table.sheet.separator == "," else None

    def _stated_unit(self, column: RegisterColumn) -> str | None:
        """Its header's, or the one unit that its cells name."""
        own = {amount.unit for amount in self._amounts[column.index].values()} - {None}
        return column.unit or (own.pop() if len(own) == 1 else None)

    def _units_of_like(self, stored: str) -> set[str]:
        fields = register_fields()
        like = (c for c in self.columns if stored_unit(fields[c.role].name) == stored)
        return set(filter(None, map(self._stated_unit, like)))

    def _unit_of(self, column: RegisterColumn, field: Field, stored: str) -> str | None:
        """The unit of a column whose header names none."""
        amounts = self._amounts[column.index].values()
        bare = [amount.value for amount in amounts if amount.unit is None]
        if not bare or stored == "percent" or stored == "ohm cm":
            return self._stated_unit(column) or (stored if bare else None)
        if field.name == "nominal_mm":
            return unit_by_size(max(bare)) or "mm"
        if unit := self._stated_unit(column) or self._agreeing.get(column.role):
            return unit
        like = self._units_of_like(stored)
        if stored != "m3" and len(like) == 1 and (stored != "m" or like <= {"m", "ft"}):
            return like.pop()
        lengths = self._units_of_like("m") | self._units_of_like("mm")
        is_customary = bool(lengths & {"ft", "in"})
        is_metric = not is_customary and (self._is_continental or bool(lengths))
        is_plain = (stored == "m" and max(bare) <= 150) or stored in ("°C", "MPa")
        if (is_metric and (is_plain or (stored in ("mm", "m3") and self._is_continental))) or (
            is_customary and stored == "°C"
        ):
            unit = usual_unit(stored, is_customary)
            text = _("The column %(name)s states no unit, and was read in %(unit)s.")
            self._grid.report.warn(
                "unit_inferred", text % {"name": quoted(column.name), "unit": unit}
            )
            return unit
        if stored in _OFFERED:
            raise unit_question(_("the unit is not stated."), column, _OFFERED[stored])
        return None

    def _units_that_agree(self) -> dict[str, str]:
        """By role: the units, if only one pair makes the capacity that of the cylinder."""
        columns = self._grid.having("diameter", "height", "capacity")
        if len(columns) != 3:
            return {}
        capacity, diameter, height = sorted(columns, key=lambda column: column.role)
        volumes, across, up = (self._amounts[c.index] for c in (capacity, diameter, height))
        ratios = [
            volume.value / (math.pi / 4 * across[place].value ** 2 * up[place].value)
            for place, volume in volumes.items()
            if place in across and place in up and min(across[place].value, up[place].value) > 1e-3
        ]
        if not ratios:
            return {}

        def metres(column: RegisterColumn, otherwise: str) -> float:
            unit = UNITS.get(self._stated_unit(column) or otherwise)
            return unit.size / 1000 if unit else math.nan

        stated = self._stated_unit(diameter) or self._stated_unit(height)
        cubic_units = (
            [self._stated_unit(capacity)] if self._stated_unit(capacity) else _OFFERED["m3"]
        )
        fits = [
            (length, cubic)
            for length in ([stated] if stated else ("m", "ft", "mm"))
            for cubic in cubic_units
            if cubic in UNITS
            and 0.7
            < median(ratios)
            * UNITS[cubic].size
            / metres(diameter, length) ** 2
            / metres(height, length)
            < 1.1
        ]
        if len(fits) != 1:
            return {}
        return {**dict.fromkeys(SIZES, fits[0][0]), "capacity": fits[0][1]}


def _digits(grid: Grid, column: RegisterColumn) -> list[Cell]:
    return [cell for cell in set(grid.cells(column)) if isinstance(cell, str)]


def _is_small(field: Field, unit: str | None) -> bool:
    """Whether it never reaches a thousand, so that "1,234" has a decimal mark."""
    stored = stored_unit(field.name)
    if stored == "m":
        return unit not in ("mm", "cm", "in")
    if field.name in ("specific_gravity", "joint_efficiency"):
        return unit != "kg/m3"
    return stored in ("mm", "mm/y", "°C") and unit not in ("mil", "um")


def _may_be_zero(field: Field) -> bool:
    """Elsewhere a register's 0 stands for "none" or "not known"."""
    bounds = (getattr(check, "low", None) for check in getattr(field.column, "validators", ()))
    low = next((low for low in bounds if low is not None), 0)
    return field.name == "least_mm" or (field.column is not None and low <= 0)


def _mark_question(cell: Cell, row: int, column: RegisterColumn) -> Question:
    return Question(
        _("does %s have a decimal mark or a thousands mark? Say which decimal mark is used.")
        % quoted(cell),
        "decimal_mark",
        [(".", _("Point, as in 1,234.5")), (",", _("Comma, as in 1.234,5"))],
        row,
        column.name,
    )
