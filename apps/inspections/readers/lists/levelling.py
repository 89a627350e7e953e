"""Levelling notes: from readings on a rod, taken from one set-up or several, to elevations.

From one set-up the line of sight is level, so elevation = height of that line - rod reading. A
point that two set-ups share carries the height from one to the next.
"""

import re
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.names import plate_key

from ..errors import ReadError, quoted
from ..tables.body import Body, filled_down
from ..tables.columns import IGNORE, Column
from ..tables.records import LENGTH_UNITS, exact, shared_unit, within
from ..tables.table import Table
from ..units import MM_PER
from ..words.cells import Row, folded, text_of
from ..words.phrases import Phrase, phrase

ROD_ROLES = ("rod", "backsight", "foresight")
LONGEST_ROD_MM = 10_000
# Two readings of one point, each good to a millimetre or so.
SIGHTS_AGREE_MM = 3.0
_GREATER_IS_LOWER = re.compile(
    r"(larger|greater|higher|bigger|maggior|piu alt|plus grand|grosser|mayor).*"
    r"(lower|deeper|bass[oa]|plus bas|tiefer|baj[oa])"
)


class Sight(NamedTuple):
    setup: object
    reading_mm: float


def _lines(rows: list[Row]) -> list[str]:
    return [" ".join(map(text_of, row[:4])) for row in rows]


def unit_in_notes(body: Body) -> str | None:
    """The one unit that lines such as "Rod readings (m)" name."""
    about = ("unit", "height", "level", "settlement", "reading", "rod")
    lines: list[Phrase] = [phrase(text, True) for text in _lines([r for _n, r in body.notes])]
    units = {unit for line in lines if line.has(*about) and not line.numbers for unit in line.units}
    return next(iter(units)) if len(units) == 1 and units <= MM_PER.keys() else None


def weigh_level_columns(table: Table) -> None:
    """Settle which way up the numbers are, and which columns are distances."""
    for column in table.having("angle"):
        if column.unit in MM_PER and not column.role_chosen:
            column.role = "distance"  # such as "Location (ft)"
    for column in table.having(IGNORE):
        if column.passed_over == "angle" and column.unit in MM_PER and not table.column("distance"):
            column.role = "distance"
    titles = _lines(table.sheet.top[: max(table.header_row - 1, 0)])
    of_rods = any(
        phrase(title, True).has("rod") or _GREATER_IS_LOWER.search(folded(title))
        for title in titles
    )
    levels = table.having("elevation", "settlement")
    rods = table.having(*ROD_ROLES)
    if levels and rods:
        # The surveyor has reduced the readings already.
        for column in rods if not any(rod.role_chosen for rod in rods) else levels:
            column.role = IGNORE
        return
    for column in table.having("elevation", "rod"):
        words = column.phrase
        if column.role_chosen or words.has("rod", "setup"):
            continue
        is_reading = words.has("reading") and not words.has("height")
        if is_reading and of_rods:
            column.role = "rod"
        elif is_reading or of_rods:
            cause = _("is a greater number higher, or is it a rod reading, and so lower?")
            raise table.role_question(cause, column, "elevation", "rod")


def elevations_from_rods(body: Body, names: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Each row's elevation above the first row's, and whether it is more than a new set-up."""
    sights = _sights(body)
    body.table.report.stop_on_faults()
    elevations = np.zeros(len(sights))
    is_point = np.ones(len(sights), bool)
    line_of_sight: dict[object, float] = {}
    levelled: dict[str, float] = {}
    for at, (name, own) in enumerate(zip(map(plate_key, names), sights, strict=True)):
        row = body.rows[at]
        if not own:
            raise ReadError(_("every station needs a rod reading."), row)
        found = [line_of_sight[s.setup] - s.reading_mm for s in own if s.setup in line_of_sight]
        if found:
            elevations[at] = found[0]
            _warn_of_discord(body, row, max(found) - min(found))
        elif name and name in levelled:
            elevations[at] = levelled[name]
            is_point[at] = False
        elif at:
            cause = _("a new set-up starts here, but shares no point with the one before it.")
            raise ReadError(cause, row)
        levelled.setdefault(name, elevations[at])
        for sight in own:
            line_of_sight.setdefault(sight.setup, elevations[at] + sight.reading_mm)
    text = _("Rod readings were turned into elevations: a greater reading is a lower point.")
    body.table.report.warn("rod_readings", text)
    return elevations, is_point


def _warn_of_discord(body: Body, row: int, apart_mm: float) -> None:
    if apart_mm > SIGHTS_AGREE_MM:
        text = message(
            "read.setups_disagree",
            "two set-ups give levels {apart_mm:.1f mm} apart. The first was used.",
            apart_mm=apart_mm,
        )
        body.table.report.warn("setups_disagree", text, row)


def _readings_mm(body: Body, column: Column) -> np.ndarray:
    unit = shared_unit(body, *ROD_ROLES) or body.table.options.unit or unit_in_notes(body)
    measured = exact(body, column, unit, LENGTH_UNITS)
    within(body, measured, measured.mm, -LONGEST_ROD_MM, LONGEST_ROD_MM)
    return measured.mm


def _sights(body: Body) -> list[list[Sight]]:
    """Each row's readings. A set-up is a column, a value in a column, or starts at a backsight."""
    table = body.table
    count = len(body.rows)
    named = [""] * count
    if labels := body.labels_of("setup"):
        named = filled_down(body, labels).map(lambda c: plate_key(text_of(c)), object).tolist()
    # The backsight comes last: the row's other readings were taken before the level was moved.
    columns = table.having("rod", "foresight") + table.having("backsight")
    in_book = bool(table.column("backsight"))
    if not in_book and (foresight := table.column("foresight")):
        cause = _("there is no backsight beside %s.") % quoted(foresight.name)
        raise table.role_question(cause, foresight, "rod")
    readings = [_readings_mm(body, column) for column in columns]
    sights: list[list[Sight]] = [[] for _row in range(count)]
    moves = 0
    for at in range(count):
        for column, mm in zip(columns, readings, strict=True):
            if np.isnan(mm[at]):
                continue
            if column.role == "backsight":
                moves += 1
            setup = moves if in_book else (column.index, named[at])
            sights[at].append(Sight(setup, float(mm[at])))
    return sights
