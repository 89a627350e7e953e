"""A register of tanks: one row for each, or one tank as labels and values."""

import math
from collections.abc import Mapping
from datetime import date

import numpy as np
from django.utils.translation import gettext as _

from apps.core.names import plate_key

from ...errors import ReadError, listed
from ...limits import MAX_COLUMNS, MAX_HEADER_ROW
from ...tables.body import Body, read_body
from ...tables.columns import IGNORE, assign_roles
from ...tables.records import (
    Records,
    dates,
    finish,
    optional,
    optional_names,
    refuse_repeats,
    terms,
    texts,
)
from ...tables.table import Table
from ...words.cells import Row, Sheet, text_of
from ...words.terms import term
from ..rows import RegisteredTank
from .columns import BARRIERS, INSPECTIONS, REGISTER, ROOF_TYPES, SOILS, STATUSES
from .sizes import read_ratios, read_sizes, read_walls


def first_register_of(table: Table) -> Records[RegisteredTank]:
    _turn_labels_into_header(table)
    body = read_body(table)
    _drop_other_types(body)
    equipment = optional_names(body, "equipment_number")
    tags = optional_names(body, "tag") if table.column("tag") else equipment
    column = table.column("tag") or table.column("equipment_number")
    body.fault(np.array([not tag for tag in tags]), column, lambda at: _("a tank needs a tag."))
    refuse_repeats(body, column, [plate_key(tag) or at for at, tag in enumerate(tags)], tags)
    days = dates(body, "built_on", "floor_installed_on", *(f"last_{kind}" for kind in INSPECTIONS))
    _check_order(body, days)
    numbers = read_sizes(body) | read_ratios(body)
    nominal, least = read_walls(body)
    products, barriers = texts(body, "product"), terms(body, "release_barrier", BARRIERS)
    choices = {
        role: terms(body, role, words)
        for role, words in (("roof_type", ROOF_TYPES), ("soil", SOILS), ("status", STATUSES))
    }
    rows = [
        RegisteredTank(
            tag=tag,
            equipment_number=equipment[at],
            product=products[at],
            built_on=days["built_on"][at],
            floor_installed_on=days["floor_installed_on"][at],
            diameter_m=optional(numbers["diameter"][at]),
            height_m=optional(numbers["height"][at]),
            fill_height_m=optional(numbers["fill_height"][at]),
            capacity_m3=optional(numbers["capacity"][at]),
            specific_gravity=optional(numbers["specific_gravity"][at]),
            joint_efficiency=optional(numbers["joint_efficiency"][at]),
            roof_type=choices["roof_type"][at],
            soil=choices["soil"][at],
            release_barrier=None if barriers[at] is None else barriers[at] == "yes",
            status=choices["status"][at],
            nominal_mm=_known(nominal, at),
            least_mm=_known(least, at),
            last_inspected_on={k: day for k in INSPECTIONS if (day := days[f"last_{k}"][at])},
            row=int(body.rows[at]),
        )
        for at, tag in enumerate(tags)
    ]
    if unknown := [c.name for c in table.having(IGNORE) if not c.role_chosen]:
        table.report.warn("unknown_columns", _("Columns left out: %s.") % listed(unknown, 40))
    return finish(body, rows)


def _known(columns: Mapping[str, np.ndarray], at: int) -> dict[str, float]:
    return {part: round(float(mm[at]), 6) for part, mm in columns.items() if not math.isnan(mm[at])}


def _check_order(body: Body, days: Mapping[str, list[date | None]]) -> None:
    for role, column in days.items():
        pairs = zip(column, days["built_on"], strict=True)
        early = np.array([bool(day and built and day.year < built.year) for day, built in pairs])
        cause = _("the date is before the tank was built.")
        body.fault(early, body.table.column(role), lambda place, cause=cause: cause)  # type: ignore[misc]


def _drop_other_types(body: Body) -> None:
    """A bare "Type" is the roof's only if its values are; elsewhere it is the material."""
    column = body.table.column("roof_type")
    if column and not column.role_chosen and not column.phrase.has("roof"):
        cells = body.labels[column.index].cells
        if not any(term(text_of(cell), ROOF_TYPES) for cell in cells):
            column.role = IGNORE


def _turn_labels_into_header(table: Table) -> None:
    """A report's base page lists one tank downwards, each label with its value to the right."""
    top = [row[:20] for row in table.sheet.top[:MAX_HEADER_ROW]]
    labels: list[str] = []
    values: Row = []
    beyond = False
    for across in range(max(map(len, top), default=0)):
        texts_down = [text_of(row[across]) if across < len(row) else "" for row in top]
        guessed = assign_roles(texts_down, REGISTER, table.options)
        if len({column.role for column in guessed} - {IGNORE}) < 3:
            continue
        for text, row, column in zip(texts_down, top, guessed, strict=True):
            if text and across + 1 < len(row):
                labels.append(text)
                values.append(row[across + 1])
                third = text_of(row[across + 2]) if across + 2 < len(row) else ""
                beyond |= column.role == "tag" and any(map(str.isdigit, third))
    columns = assign_roles(labels[:MAX_COLUMNS], REGISTER, table.options)
    roles = {column.role for column in columns}
    if len(roles) > len({c.role for c in table.columns} | {IGNORE}) and roles & {
        *REGISTER.required[0]
    }:
        if beyond:
            raise ReadError(_("The tanks stand side by side. Give each tank a row."))
        rows: list[Row] = [[*labels[:MAX_COLUMNS]], values[:MAX_COLUMNS]]
        table.sheet = Sheet(table.sheet.name, lambda: iter([rows]))
        table.header_row = table.last_header_row = 1
        table.columns = columns
