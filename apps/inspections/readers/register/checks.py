"""Numbers that no tank can have, or that contradict each other."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message

from ..limits import MAX_WALL_MM
from ..tables.readings import unit_question
from ..units import MM_PER
from .cells.grid import Grid
from .fields import register_fields
from .headers.columns import RegisterColumn

Row = Mapping[str, Mapping[str, Any]]
_BOUNDS = {
    "nominal_mm": (1.5, MAX_WALL_MM),
    "least_mm": (0, MAX_WALL_MM),
    "specific_gravity": (0.3, 3.0),
    "api_gravity": (-10, 120),
    "joint_efficiency": (0.2, 1.0),
}
# A floor's MRT in API 653: 0.1 in or 0.05 in, and their roundings.
_USUAL_LIMITS_MM = (2.5, 2.54, 1.25, 1.27, 1.3)


def check_numbers(
    grid: Grid, rows: Sequence[Row], places: Mapping[tuple[str, str], RegisterColumn]
) -> None:
    """`places` holds the column of each owner's field."""
    for (owner, name), column in places.items():
        values = {
            place: value
            for place, row in enumerate(rows)
            if isinstance(value := row.get(owner, {}).get(name), float)
        }
        if name in ("nominal_mm", "least_mm"):
            nominals = [row.get(owner, {}).get("nominal_mm") for row in rows]
            _check_wall(grid, column, values, nominals)
        _check_bounds(grid, column, values)
    for place, row in enumerate(rows):
        _check_sizes(grid, place, row.get("tank", {}), places)


def _check_bounds(grid: Grid, column: RegisterColumn, values: Mapping[int, float]) -> None:
    field = register_fields()[column.role]
    own = [(c.low, c.high) for c in getattr(field.column, "validators", ()) if hasattr(c, "low")]
    low, high = _BOUNDS.get(field.name) or next(iter(own), (-math.inf, math.inf))
    for place, value in values.items():
        if not low <= value <= high:
            shown = grid.printable(place, column)
            if column.unit and shown[-1].isdigit():
                shown = f"{shown} {column.unit}"
            cause = _("%(value)s is not a possible value of: %(role)s.")
            grid.fault(place, column, cause % {"value": shown, "role": field.label})


def _check_wall(
    grid: Grid, column: RegisterColumn, values: Mapping[int, float], nominals: list[float | None]
) -> None:
    is_least = column.role.endswith("_least")

    def would_fit_in_inches(place: int) -> bool:
        most_mm = 1.25 * (nominals[place] or 20) if is_least else 45
        return values[place] * MM_PER["in"] <= most_mm

    measured = [place for place, mm in values.items() if mm > 0]
    thin = list(filter(would_fit_in_inches, measured)) if column.unit == "mm" else []
    if thin and not column.unit_chosen:
        if len(thin) == len(measured):
            cause = _("values such as %.6g look like inches, not mm.") % values[thin[0]]
            raise unit_question(cause, column, ("mm", "in"), grid.rows[thin[0]])
        for place in thin:
            text = _("a very small thickness was read in mm; check its unit.")
            grid.warn(place, "very_thin", text)
    if not is_least:
        return
    may_be_limit = not (column.is_label or column.role_chosen or column.phrase.has("measured"))
    if may_be_limit and len(values) > 1 and set(values.values()) <= set(_USUAL_LIMITS_MM):
        cause = _("is this a reading, or the required thickness?")
        required = column.role.replace("_least", "_minimum_mm")
        raise grid.table.role_question(cause, column, column.role, required)
    for place, mm in values.items():
        if mm > (nominals[place] or math.inf):
            grid.warn(place, "above_nominal", _("a reading is thicker than nominal."))


def _check_sizes(
    grid: Grid,
    place: int,
    tank: Mapping[str, Any],
    places: Mapping[tuple[str, str], RegisterColumn],
) -> None:
    diameter_m, height_m = tank.get("diameter_m"), tank.get("height_m")
    if height_m and (tank.get("fill_height_m") or 0) > height_m + 0.01:
        grid.fault(place, places["tank", "fill_height_m"], _("it is above the tank's height."))
    if not (diameter_m and height_m and tank.get("capacity_m3")):
        return
    column = places["tank", "capacity_m3"]
    shell_m3 = math.pi / 4 * diameter_m**2 * height_m
    if not 0.1 * shell_m3 <= tank["capacity_m3"] <= 3 * shell_m3:
        cause = message(
            "read.capacity_misfit",
            "{value} does not fit the diameter and height, which hold {shell_m3:.0f m3}.",
            value=f"{grid.printable(place, column)} {column.unit or ''}".strip(),
            shell_m3=shell_m3,
        )
        grid.fault(place, column, cause)
    elif not 0.6 * shell_m3 <= tank["capacity_m3"] <= 1.15 * shell_m3:
        text = _("the capacity is far from what the diameter and height hold.")
        grid.warn(place, "capacity_differs", text)
