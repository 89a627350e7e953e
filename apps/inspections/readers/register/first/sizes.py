"""A register's numbers: sizes that must agree with each other, thicknesses and ratios."""

import math
import re

import numpy as np
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message

from ...errors import ReadError, quoted
from ...floor.nominal import unit_by_size
from ...limits import MAX_COURSES, MAX_WALL_MM
from ...tables.body import Body
from ...tables.columns import Column
from ...tables.readings import Measured, check_not_inches, checked_numbers
from ...tables.records import exact, shared_unit, within
from ...units import M3_PER, MM_PER, UNITS, WALL_UNITS
from ...words.cells import folded
from ...words.numbers import Form
from .columns import PARTS

_BOUNDS_M = {"diameter": (0.3, 150.0), "height": (0.3, 50.0), "fill_height": (0.01, 50.0)}
_SIZE_UNITS = ("m", "ft", "mm", "in")
_M3 = np.array([M3_PER.get(unit, np.nan) for unit in UNITS])
Columns = dict[str, np.ndarray]


def read_sizes(body: Body) -> Columns:
    """Diameter and heights in m, and capacity in m3."""
    table = body.table
    sizes = {role: np.full(len(body.rows), np.nan) for role in (*_BOUNDS_M, "capacity")}
    length_unit, volume_unit = _units_that_agree(body)
    length_unit = length_unit or shared_unit(body, *_BOUNDS_M) or _metres_by_language(body)
    for column in table.having(*_BOUNDS_M):
        measured = _zero_is_unknown(exact(body, column, length_unit, _SIZE_UNITS))
        sizes[column.role] = measured.mm / 1000
        within(body, measured, sizes[column.role], *_BOUNDS_M[column.role])
    overfull = sizes["fill_height"] > sizes["height"] + 0.01
    body.fault(
        overfull, table.column("fill_height"), lambda at: _("it is above the tank's height.")
    )
    for column in table.having("capacity"):
        volume = _zero_is_unknown(exact(body, column, volume_unit, tuple(M3_PER)))
        sizes["capacity"] = volume.value * _M3[volume.unit]
        within(body, volume, sizes["capacity"], 0.01, 500_000)
        _check_capacity(body, volume, sizes)
    return sizes


def _check_capacity(body: Body, volume: Measured, sizes: Columns) -> None:
    shell_m3 = math.pi / 4 * sizes["diameter"] ** 2 * sizes["height"]
    ratio = sizes["capacity"] / np.where(shell_m3 > 0, shell_m3, np.nan)

    def cause(place: int) -> str:
        return message(
            "read.capacity_misfit",
            "{value} does not fit the diameter and height, which hold {shell_m3:.0f m3}.",
            value=volume.shown(place),
            shell_m3=shell_m3[place],
        )

    body.fault((ratio < 0.1) | (ratio > 3), volume.column, cause)
    text = _("the capacity is far from what the diameter and height hold.")
    body.warn((ratio < 0.6) | (ratio > 1.15), "capacity_differs", text)


def _zero_is_unknown(measured: Measured) -> Measured:
    measured.value = np.where(measured.value == 0, np.nan, measured.value)
    return measured


def _units_that_agree(body: Body) -> tuple[str | None, str | None]:
    """The units, if only one pair makes the capacity that of the cylinder."""
    columns = [body.table.column(role) for role in ("diameter", "height", "capacity")]
    diameter, height, capacity = columns
    if not (diameter and height and capacity):
        return None, None
    across, up, volume = (checked_numbers(body, c).value for c in (diameter, height, capacity))
    usable = (across > 1e-3) & (up > 1e-3) & (volume > 0)
    if not usable.any():
        return None, None
    ratio = np.median(volume[usable] / (math.pi / 4 * across[usable] ** 2 * up[usable]))

    def metres(column: Column, unit: str) -> float:
        return MM_PER.get(column.unit or unit, np.nan) / 1000

    fits = [
        (length, cubic)
        for length in (
            [diameter.unit or height.unit] if diameter.unit or height.unit else _SIZE_UNITS[:3]
        )
        for cubic in ([capacity.unit] if capacity.unit else M3_PER)
        if length
        and 0.7
        < ratio
        * M3_PER.get(cubic, np.nan)
        / (metres(diameter, length) ** 2 * metres(height, length))
        < 1.1
    ]
    return fits[0] if len(fits) == 1 else (None, None)


def _metres_by_language(body: Body) -> str | None:
    """Only registers in English are kept in feet."""
    columns = [column for column in body.table.having(*_BOUNDS_M) if not column.unit]
    words = r"diametro|diametre|durchmesser|altezza|hauteur|hoe?he|altura"
    if not any(re.search(words, folded(column.name)) for column in columns):
        return None
    if not any(body.numbers[column.index].unit.any() for column in columns):
        body.table.report.warn("unit_inferred", _("Sizes without a unit were read in metres."))
    return "m"


def read_walls(body: Body) -> tuple[Columns, Columns]:
    """Nominal and least thicknesses in mm, by part of the tank."""
    table = body.table
    nominal: Columns = {}
    least: Columns = {}
    for column in table.having(*(f"{part}_nominal" for part in PARTS)):
        by_size = unit_by_size(np.fmax.reduce(body.numbers[column.index].value))
        measured = _zero_is_unknown(exact(body, column, by_size or "mm", WALL_UNITS))
        check_not_inches(body, measured, 45.0)
        within(body, measured, measured.mm, 1.5, MAX_WALL_MM)
        nominal[_part(body, column, nominal)] = measured.mm
    unit = shared_unit(body, *(f"{part}_{kind}" for part in PARTS for kind in ("nominal", "least")))
    for column in table.having(*(f"{part}_least" for part in PARTS)):
        part = _part(body, column, least)
        of_part = nominal.get(part, np.full(len(body.rows), np.nan))
        measured = exact(body, column, unit, WALL_UNITS)
        check_not_inches(body, measured, np.where(np.isnan(of_part), 25.0, 1.25 * of_part))
        within(body, measured, measured.mm, 0, MAX_WALL_MM)
        body.warn(measured.mm > of_part, "above_nominal", _("a reading is thicker than nominal."))
        least[part] = measured.mm
    return nominal, least


def _part(body: Body, column: Column, taken: Columns) -> str:
    part = column.role.partition("_")[0]
    if part != "course":
        return part
    number = next(iter(column.phrase.numbers), None)
    if number is None:
        text = _("The column %s names no course, and was read as the bottom one.")
        body.table.report.warn("course_assumed", text % quoted(column.name))
    part = f"course_{1 if number is None else number}"
    if part in taken or not (number is None or 1 <= number <= MAX_COURSES):
        cause = _("each course needs a number of its own, from 1 to %d.") % MAX_COURSES
        raise ReadError(cause, body.table.header_row, column.name)
    return part


def read_ratios(body: Body) -> Columns:
    """A density in kg/m3 and an efficiency in percent cannot be taken for the plain ratios."""
    ratios = {}
    for role, scale, bounds in (
        ("specific_gravity", 1000, (0.3, 3.0)),
        ("joint_efficiency", 100, (0.2, 1.0)),
    ):
        ratios[role] = np.full(len(body.rows), np.nan)
        if column := body.table.column(role):
            numbers = checked_numbers(body, column)
            value = np.where(
                (numbers.form == Form.NUMBER) & (numbers.value != 0), numbers.value, np.nan
            )
            ratios[role] = np.where(value > 10, value / scale, value)
            within(body, Measured(column, value, numbers.form, numbers.unit), ratios[role], *bounds)
    return ratios
