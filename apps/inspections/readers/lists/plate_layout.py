"""The layout of a floor: where each plate lies."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.core.names import plate_key

from ..errors import ReadError
from ..floor.columns import COORDINATE_RULES, SURVEY_ROLES, ZONE_RULES, read_zones
from ..floor.nominal import column_nominals
from ..limits import MAX_PLATES
from ..options import ReadOptions
from ..tables.body import read_body
from ..tables.columns import Layout, Role, Rule
from ..tables.facts import ZONES, read_facts
from ..tables.readings import names_of
from ..tables.records import Records, finish, lengths_mm, optional, refuse_repeats, shared_unit
from ..tables.scope import one_tank
from ..tables.table import Table, open_table

_FARTHEST_MM = 300_000
_BOUNDS_MM = {
    "x": (-_FARTHEST_MM, _FARTHEST_MM),
    "y": (-_FARTHEST_MM, _FARTHEST_MM),
    "width": (30, 50_000),
    "length": (30, 50_000),
}
PLATE_LAYOUT = Layout(
    roles={
        "plate": Role(lazy("Plate")),
        "zone": Role(lazy("Zone")),
        "x": Role(lazy("X on the floor"), True, True, ("mm",)),
        "y": Role(lazy("Y on the floor"), True, True, ("mm",)),
        "width": Role(lazy("Width, along X"), True, True, ("mm",)),
        "length": Role(lazy("Length, along Y"), True, True, ("mm",)),
        **{role: SURVEY_ROLES[role] for role in ("nominal", "tank", "comment")},
    },
    rules=(
        Rule("plate", "plate", "id floor"),
        Rule("plate", "id"),
        *ZONE_RULES,
        Rule("zone", "type"),
        *COORDINATE_RULES,
        Rule("width", "width", "plate x"),
        Rule("length", "length", "plate y"),
        Rule("length", "height", "plate y"),
        Rule("nominal", "nominal|thickness", "plate"),
        Rule("tank", "tank", "id tag"),
        Rule("comment", "comment"),
    ),
    required=(("plate",), ("x", "zone", "width")),
    example="plate, zone, x (mm), y (mm), width (mm), length (mm)",
    own_sheet=lambda name: name.has("plate") or "layout" in name.unknown,
)


@dataclass(frozen=True)
class PlateOutline:
    plate: str
    zone: str | None  # one of ZONES, where the file says
    x_mm: float | None
    y_mm: float | None
    width_mm: float | None
    length_mm: float | None
    nominal_mm: float | None
    row: int


def read_plate_layout(
    content: bytes, filename: str, *, options: ReadOptions | None = None
) -> Records[PlateOutline]:
    return plate_layout_of(open_table(content, PLATE_LAYOUT, options), filename)


def plate_layout_of(table: Table, filename: str) -> Records[PlateOutline]:
    body = read_body(table)
    facts = read_facts(body.notes, table.sheet.separator)
    tank = one_tank(body, facts)
    if len(body.rows) > MAX_PLATES:
        raise ReadError(_("there are more plates than the limit of %d.") % MAX_PLATES)
    (column,) = table.having("plate")
    names = names_of(body, column, np.ones(len(body.rows), bool)).map(str, object).tolist()
    refuse_repeats(body, column, [plate_key(name) for name in names], names)
    unit = shared_unit(body, *_BOUNDS_MM) or (facts.unit if facts.units else None)
    x, y, width, length = (lengths_mm(body, r, unit, bounds) for r, bounds in _BOUNDS_MM.items())
    table.report.stop_on_faults()
    half = (np.isnan(x) != np.isnan(y)) | (np.isnan(width) != np.isnan(length))
    body.fault(half, None, lambda place: _("x goes with y, and width with length: give both."))
    nominals = column_nominals(body)
    nominals = np.full(len(names), np.nan) if nominals is None else nominals
    rows = [
        PlateOutline(
            names[at],
            ZONES[zone] if zone >= 0 else None,
            optional(x[at]),
            optional(y[at]),
            optional(width[at]),
            optional(length[at]),
            optional(nominals[at]),
            int(body.rows[at]),
        )
        for at, zone in enumerate(read_zones(body))
    ]
    return finish(body, rows, tank)
