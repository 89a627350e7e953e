"""Elevations around the foot of the shell."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.engine.messages import message
from apps.core.names import plate_key

from ..errors import ReadError
from ..floor.columns import SURVEY_ROLES, SURVEY_RULES
from ..options import ReadOptions
from ..tables.body import Body, read_body
from ..tables.columns import Layout, Role, Rule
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
from ..words.phrases import phrase

MAX_STATIONS = 360
MAX_SPREAD_MM = 3000
_SHARED = ("unit", "date", "tank", "comment")
SETTLEMENT = Layout(
    roles={
        "station": Role(lazy("Station")),
        "angle": Role(lazy("Angle"), numeric=True, small=True),
        "elevation": Role(lazy("Elevation"), True, True, ("mm",)),
        "settlement": Role(lazy("Settlement, positive downwards"), True, True, ("mm",)),
        **{role: SURVEY_ROLES[role] for role in _SHARED},
    },
    rules=(
        Rule("station", "station|location", "id reading inspection"),
        Rule("station", "id"),
        *(rule for rule in SURVEY_RULES if rule.role in _SHARED),
        Rule("angle", "angle", "location station", loose=True),
        Rule("elevation", "height|level", "measured reading shell floor gravity"),
        Rule("settlement", "settlement", "measured reading"),
        Rule("angle", "UNIT", "location"),
    ),
    required=(("station", "angle"), ("elevation", "settlement")),
    example="station, elevation (mm)",
    own_sheet=lambda name: name.has("settlement", "level", "height"),
)


@dataclass(frozen=True)
class Station:
    station: str
    angle_deg: float | None
    elevation_mm: float
    row: int


def read_settlement_survey(
    content: bytes, filename: str, *, options: ReadOptions | None = None
) -> Records[Station]:
    """The stations in their order around the tank. They must be evenly spaced."""
    return settlement_survey_of(open_table(content, SETTLEMENT, options), filename)


def settlement_survey_of(table: Table, filename: str) -> Records[Station]:
    body = read_body(table)
    tank, inspected_on = narrow_to_one_survey(body, read_facts(body.notes, table.sheet.separator))
    if len(body.rows) > MAX_STATIONS + 1:
        raise ReadError(_("There are more stations than the limit of %d.") % MAX_STATIONS)
    names, angles, elevations = optional_names(body, "station"), _angles(body), _elevations(body)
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
    return finish(body, _in_order(table, stations), tank, inspected_on)


def _angles(body: Body) -> np.ndarray:
    column = body.table.column("angle")
    if column is None:
        return np.full(len(body.rows), np.nan)
    in_degrees = np.fmax.reduce(body.numbers[column.index].value) > 7
    measured = exact(body, column, "deg" if in_degrees else None, ("deg", "rad"))
    angles = np.where(
        measured.unit == UNITS.index("rad"), np.degrees(measured.value), measured.value
    )
    within(body, measured, angles, -360.5, 360.5)
    if not np.isnan(angles).all():
        body.fault(np.isnan(angles), column, lambda place: _("the cell is blank."))
    return angles


def _elevations(body: Body) -> np.ndarray:
    table = body.table
    column = table.column("elevation") or table.having("settlement")[0]
    lines = [phrase(" ".join(map(str, row[:4]))) for _number, row in body.notes]
    about = ("unit", "height", "level", "settlement", "reading")
    units = {unit for line in lines if line.has(*about) and not line.numbers for unit in line.units}
    fallback = next(iter(units)) if len(units) == 1 and units <= MM_PER.keys() else None
    mm = lengths_mm(body, column.role, fallback, (-1e6, 1e7))
    missing = np.isnan(mm) & (body.numbers[column.index].form < 3)
    body.fault(missing, column, lambda place: _("every station needs an elevation."))
    table.report.stop_on_faults()
    cause = message(
        "read.station_far_off",
        "this station is more than {spread_mm:.0f mm} from the others; check its value and the "
        "unit.",
        spread_mm=MAX_SPREAD_MM,
    )
    body.fault(np.abs(mm - np.median(mm)) > MAX_SPREAD_MM, column, lambda at: cause)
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
