"""Columns whose header names a check of shape, in a table of their own or beside levels."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.engine.messages import message
from apps.core.languages.formats import number

from ..errors import ReadError
from ..limits import MAX_CHECK_READINGS, MAX_DEVIATION_MM
from ..tables.body import Body
from ..tables.columns import Column, Role
from ..tables.records import LENGTH_UNITS, CheckRow, exact, optional
from ..words.parts import part_named
from ..words.phrases import phrase

SHAPE_ROLES = {
    kind: Role(label, numeric=True, small=True, many=True, trailing=True)
    for kind, label in {
        "plumbness": lazy("Out of plumb"),
        "roundness": lazy("Radius off true, at the base"),
        "upper_roundness": lazy("Radius off true, higher up"),
        "peaking": lazy("Peaking"),
        "banding": lazy("Banding"),
        "seal_gap": lazy("Rim seal gap"),
    }.items()
}


def shape_role(header: str) -> str | None:
    """None too for a column of tolerances, or of an earlier survey."""
    named = part_named(header)
    if named is None or named.kind not in SHAPE_ROLES:
        return None
    words = phrase(header, True)
    is_aside = any("other" in word for word in words.words) and not _is_deviation(named.name)
    if is_aside or words.has("limit", "earlier", "thickness", "type", "id", "status", "comment"):
        return None
    return named.kind


def _is_deviation(text: str) -> bool:
    return any(word in text.lower() for word in ("deviation", "error", "diff", "delta"))


def within_reason(body: Body, column: Column, mm: np.ndarray) -> None:
    cause = message(
        "read.deviation_too_great",
        "this is over {most_mm:.0f mm}. Give how far the shape is off, and check the unit.",
        most_mm=MAX_DEVIATION_MM,
    )
    body.fault(np.abs(mm) > MAX_DEVIATION_MM, column, lambda place: cause)


def shape_rows(
    body: Body, stations: Sequence[str], unit: str | None, courses: Sequence[int | None] = ()
) -> list[CheckRow]:
    rows = []
    for column in body.table.having(*SHAPE_ROLES):
        mm = exact(body, column, unit, LENGTH_UNITS).mm
        within_reason(body, column, mm)
        for at in np.flatnonzero(~np.isnan(mm)).tolist():
            course = courses[at] if courses else None
            is_upper = column.role == "roundness" and (course or 1) > 1
            kind = "upper_roundness" if is_upper else column.role
            value_mm = optional(mm[at]) or 0.0
            row = int(body.rows[at])
            rows.append(CheckRow(kind, "", stations[at][:100], value_mm, None, row, course))
    return rows


def limited(rows: Sequence[CheckRow]) -> tuple[CheckRow, ...]:
    if len(rows) > MAX_CHECK_READINGS:
        cause = _("A table holds at most %s readings of nozzles, pontoons, shape and pits.")
        raise ReadError(cause % number(MAX_CHECK_READINGS, ","))
    return tuple(rows)
