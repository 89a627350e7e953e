"""Elevations around the foot of the shell."""

import re
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.engine.messages import message
from apps.core.names import plate_key

from ..errors import ReadError
from ..floor.columns import SURVEY_ROLES, SURVEY_RULES
from ..options import ReadOptions
from ..tables.body import Body, read_body
from ..tables.columns import Column, Layout, Role, Rule
from ..tables.facts import read_facts
from ..tables.records import (
    Records,
    exact,
    finish,
    lengths_mm,
    optional,
    optional_names,
    refuse_repeats,
    within,
)
from ..tables.scope import narrow_to_one_survey
from ..tables.table import Table, open_table
from ..units import MM_PER, UNITS
from ..words.numbers import Form
from ..words.phrases import phrase
from .levelling import ROD_ROLES, elevations_from_rods, unit_in_notes, weigh_level_columns
from .shape import SHAPE_ROLES, shape_role, shape_rows
from .station_names import angles_named
from .stations import Station, around_the_shell

MAX_STATIONS = 360
MAX_SPREAD_MM = 3000
_GON = re.compile(r"(?i)\b(gon|grads|gradians?|neugrad|centesimali)\b")
_SHARED = ("unit", "date", "tank", "comment")
_OF_ROD = "rod reading measured level"
_OF_DISTANCE = "shell station location tank length total measured earlier last"


def _rod(label: object, many: bool = False) -> Role:
    return Role(label, numeric=True, small=True, large_in=("mm",), many=many, trailing=True)


SETTLEMENT = Layout(
    roles={
        "station": Role(lazy("Station")),
        "angle": Role(lazy("Angle"), numeric=True, small=True),
        "distance": Role(lazy("Distance along the shell"), True, True, ("mm", "cm", "in")),
        "elevation": Role(lazy("Elevation"), True, True, ("mm",)),
        "settlement": Role(lazy("Settlement, positive downwards"), True, True, ("mm",)),
        "rod": _rod(lazy("Rod reading: greater is lower"), many=True),
        "backsight": _rod(lazy("Backsight, which starts a set-up")),
        "foresight": _rod(lazy("Foresight or intermediate sight"), many=True),
        "setup": Role(lazy("Set-up of the level")),
        **{role: SURVEY_ROLES[role] for role in _SHARED},
        **SHAPE_ROLES,
    },
    rules=(
        Rule("station", "station|location", "id reading inspection"),
        Rule("station", "id"),
        Rule("station", "reading id", since=2),
        *(rule for rule in SURVEY_RULES if rule.role in _SHARED),
        Rule("angle", "angle", "location station", loose=True),
        Rule("elevation", "height|level", "measured reading shell floor gravity"),
        Rule("settlement", "settlement", "measured reading"),
        Rule("setup", "setup", "id level", since=2),
        Rule("backsight", "backsight", _OF_ROD, since=2),
        Rule("foresight", "foresight", _OF_ROD, since=2),
        Rule("rod", "rod|setup", f"height location id place {_OF_ROD}", since=2),
        Rule("rod", "reading", "measured", since=2),
        Rule("distance", "distance|spacing", _OF_DISTANCE, loose=True, since=2),
        Rule("angle", "UNIT", "location"),
        Rule("angle", "station UNIT", since=2),
    ),
    required=(("station", "angle", "distance"), ("elevation", "settlement", *ROD_ROLES)),
    names_asides=True,
    example="station, elevation (mm)",
    own_sheet=lambda name: name.has("settlement", "level", "height"),
    role_named=shape_role,
)


def read_settlement_survey(
    content: bytes, filename: str, *, options: ReadOptions | None = None
) -> Records[Station]:
    """The stations in their order around the tank."""
    return settlement_survey_of(open_table(content, SETTLEMENT, options), filename)


def settlement_survey_of(table: Table, filename: str) -> Records[Station]:
    if not table.options.first_rules:
        weigh_level_columns(table)
    body = read_body(table)
    tank, inspected_on = narrow_to_one_survey(body, read_facts(body.notes, table.sheet.separator))
    if table.options.first_rules:
        return finish(body, _by_first_rules(body), tank, inspected_on)
    # Levelling notes repeat points, and have some that are no stations.
    _check_count(len(body.rows) // 2)
    names = optional_names(body, "station")
    checks = tuple(shape_rows(body, names, unit_in_notes(body)))
    if table.having("elevation", "settlement"):
        elevations = _elevations(body, table.options.unit or unit_in_notes(body))
    else:
        elevations, is_point = elevations_from_rods(body, names)
        body.keep(is_point)
        names = [name for name, kept in zip(names, is_point, strict=True) if kept]
        elevations = elevations[is_point]
    angles = _angles(body) if table.having("angle", "distance") else angles_named(names)
    stations, closing_error_mm = around_the_shell(body, names, angles, elevations)
    _check_count(len(stations))
    column = table.having("elevation", "settlement", *ROD_ROLES)[0]
    levels = np.where(np.isin(body.rows, [station.row for station in stations]), elevations, np.nan)
    _check_spread(body, column, levels)
    read = finish(body, stations, tank, inspected_on)
    return replace(read, closing_error_mm=closing_error_mm, checks=checks)


def _check_count(stations: int) -> None:
    if stations > MAX_STATIONS:
        raise ReadError(_("There are more stations than the limit of %d.") % MAX_STATIONS)


def _by_first_rules(body: Body) -> list[Station]:
    """Release 0.1.0 knew only elevations at even spaces."""
    table = body.table
    _check_count(len(body.rows) - 1)
    names = optional_names(body, "station")
    angles = _angles(body)
    lines = [phrase(" ".join(map(str, row[:4]))) for _number, row in body.notes]
    about = ("unit", "height", "level", "settlement", "reading")
    units = {unit for line in lines if line.has(*about) and not line.numbers for unit in line.units}
    fallback = next(iter(units)) if len(units) == 1 and units <= MM_PER.keys() else None
    elevations = _elevations(body, fallback)
    stations = [
        Station(name, optional(angle % 360), round(float(mm), 6) + 0.0, int(row))
        for name, angle, mm, row in zip(names, angles, elevations, body.rows, strict=True)
    ]
    keys = [plate_key(s.station) if s.angle_deg is None else s.angle_deg for s in stations]
    if len(keys) > 2 and keys[0] == keys[-1]:
        text = _("the last row closes the circle on the first and was left out.")
        table.report.warn("closing_station", text, stations.pop().row)
        keys.pop()
    column = table.column("angle") or table.column("station")
    body.fault(np.array([key == "" for key in keys]), column, lambda at: _("the cell is blank."))
    refuse_repeats(body, column, keys, keys)
    table.report.stop_on_faults()
    return _in_order(table, stations)


def _angles(body: Body) -> np.ndarray:
    column = body.table.column("angle")
    if column is None:
        return np.full(len(body.rows), np.nan)
    in_degrees = np.fmax.reduce(body.numbers[column.index].value) > 7
    measured = exact(body, column, "deg" if in_degrees else None, ("deg", "rad"))
    angles = np.where(
        measured.unit == UNITS.index("rad"), np.degrees(measured.value), measured.value
    )
    if _GON.search(column.name) and not (body.table.options.first_rules or column.unit_chosen):
        angles = measured.value * 360 / 400
    within(body, measured, angles, -360.5, 360.5)
    if body.table.options.first_rules and not np.isnan(angles).all():
        body.fault(np.isnan(angles), column, lambda place: _("the cell is blank."))
    return angles


def _check_spread(body: Body, column: Column, mm: np.ndarray) -> None:
    cause = message(
        "read.station_far_off",
        "this station is more than {spread_mm:.0f mm} from the others; check its value and the "
        "unit.",
        spread_mm=MAX_SPREAD_MM,
    )
    if not np.isnan(mm).all():
        body.fault(np.abs(mm - np.nanmedian(mm)) > MAX_SPREAD_MM, column, lambda at: cause)


def _elevations(body: Body, fallback_unit: str | None) -> np.ndarray:
    table = body.table
    column = table.column("elevation") or table.having("settlement")[0]
    mm = lengths_mm(body, column.role, fallback_unit, (-1e6, 1e7))
    missing = np.isnan(mm) & (body.numbers[column.index].form < Form.NOTHING)
    body.fault(missing, column, lambda place: _("every station needs an elevation."))
    table.report.stop_on_faults()
    if table.options.first_rules:
        _check_spread(body, column, mm)
    if column.role == "elevation":
        return mm
    if (mm < 0).any() and not column.role_chosen:
        cause = _("does a greater number mean higher or lower?")
        raise table.role_question(cause, column, "elevation", "settlement")
    table.report.warn("settlement_downwards", _("Settlement was read as positive downwards."))
    return -mm


def _in_order(table: Table, stations: list[Station]) -> list[Station]:
    """A missing station would shift all that follow it, so a gap is refused."""
    if stations[0].angle_deg is not None:
        places, step = [s.angle_deg or 0.0 for s in stations], 360 / len(stations)
    else:
        numbers = [phrase(station.station).numbers for station in stations]
        if any(len(number) != 1 for number in numbers):
            return stations
        places = [float(number[0]) for number in numbers]
        step = min(np.diff(sorted(places)), default=1.0)
    order = np.argsort(places)
    for gap, following in zip(np.diff(np.sort(places)), order[1:], strict=True):
        if step and abs(gap - step) > 0.1 * step + 0.4:
            cause = _("the stations are not evenly spaced; one may be missing.")
            raise ReadError(cause, stations[following].row)
    return [stations[place] for place in order] if step else stations
