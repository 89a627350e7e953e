"""Readings of nozzles, the floating roof, the shell's shape and its pits."""

import re
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from ..errors import ReadError, quoted
from ..floor.columns import SURVEY_ROLES, SURVEY_RULES, THICKNESS_RULES
from ..limits import MAX_COURSES, MAX_WALL_MM
from ..options import ReadOptions
from ..tables.body import Body, filled_down, read_body
from ..tables.columns import Column, Layout, Role, Rule
from ..tables.facts import read_facts
from ..tables.readings import check_not_inches, drop_derived_minimum, measure
from ..tables.records import (
    CheckRow,
    Records,
    finish,
    lengths_mm,
    optional,
    shared_unit,
    texts,
)
from ..tables.scope import narrow_to_one_survey
from ..tables.table import Table, open_table
from ..units import WALL_UNITS
from ..words.cells import folded, text_of
from ..words.numbers import Form
from ..words.parts import SHAPE_KINDS, NamedPart, part_marked, part_named
from ..words.phrases import phrase
from ..words.places import place_named
from .shape import SHAPE_ROLES, limited, shape_role, shape_rows, within_reason
from .thickness import nominals_mm

_SIZE = re.compile(r"\b(size|nps|dn|diam\w*|dia|taille|grosse|nennweite)\b")
_DEVIATION = re.compile(r"deviat|deviaz|scostament|ecart|abweichung|desviacion|\bgap\b|offset")
_ITEM = re.compile(r"(check|description|descrizione|service|verifica|part|item)s?")
_PIT_SUM = re.compile(r"\b(length|sizes?|sum|lunghezza|somma|longueur|somme|lange)\b")


def _role_named(header: str) -> str | None:
    plain = folded(header).strip()
    words = phrase(header, True)
    named = part_named(header)
    if role := shape_role(header):
        return role
    if named and named.kind in ("shell_pits", "roof_pit"):
        if _PIT_SUM.search(plain):
            return "pit_length"
        if words.has("loss") and not words.has("remaining", "limit"):
            return "pit_depth"
    if words.has("thickness", "remaining", "limit", "reading", "measured"):
        return None
    if _SIZE.search(plain):
        return "size"
    if _DEVIATION.search(plain) and not re.search(r"tol|max|std|standard", plain):
        return "deviation"
    is_key = named and not words.units and words.says("", "id type tag shell roof defect floor")
    return "item" if is_key or _ITEM.fullmatch(plain) else None


CHECKS = Layout(
    roles={
        "item": Role(lazy("Part or check"), many=True),
        "id": Role(lazy("Name or number")),
        "location": Role(lazy("Location")),
        "spot": Role(lazy("Further part of the location"), many=True, trailing=True),
        "course": Role(lazy("Shell course"), trailing=True),
        "size": Role(lazy("Size of the nozzle"), trailing=True),
        **SURVEY_ROLES,
        "deviation": Role(lazy("Deviation or gap"), True, True, many=True),
        **SHAPE_ROLES,
        "pit_depth": Role(lazy("Depth of the pit"), True, True, trailing=True),
        "pit_length": Role(lazy("Sum of pit sizes in 8 in"), True, True, trailing=True),
    },
    rules=(
        Rule("item", "component|type", "id"),
        Rule("course", "course", "shell id"),
        Rule("location", "location|tml|station|direction|plate", "id"),
        Rule("location", "angle|distance|location", "location station", any_unit=True),
        Rule("id", "id|tag"),
        *SURVEY_RULES,
        *THICKNESS_RULES,
        Rule("remaining", "reading|measured|min|UNIT", "place location top bottom"),
        Rule("remaining", "place|top|bottom|centre"),
        Rule("remaining", "NUMBER", "location"),
    ),
    required=(
        ("item", "id", "location", "course"),
        ("remaining", "deviation", *SHAPE_ROLES, "pit_depth"),
    ),
    example="part, location, reading (mm)",
    own_sheet=lambda name: part_named(" ".join(name.unknown)) is not None,
    names_asides=True,
    role_named=_role_named,
)


def read_checks(
    content: bytes, filename: str, *, options: ReadOptions | None = None
) -> Records[CheckRow]:
    return checks_of(open_table(content, CHECKS, options), filename)


def kind_of_table(table: Table) -> str | None:
    """What its rows are of unless they say: by a header, a title above it, or the sheet's name."""
    above = table.sheet.top[table.sheet.first_row - 1 : max(table.header_row - 1, 0)][-3:]
    said = [
        *(column.name for column in table.having("item", "remaining", "pit_depth")),
        *(" ".join(map(text_of, row)) for row in reversed(above)),
        table.sheet.name,
    ]
    kinds = [named.kind for text in said if (named := part_named(text))]
    if kinds[:1] == ["shell_pits"] and {"deck", "pontoon", "roof_pit"} & set(kinds):
        return "roof_pit"
    return next(iter(kinds), None)


def _item_texts(body: Body) -> list[str]:
    """A part's name may stand on its first row only."""
    columns = [body.labels[column.index] for column in body.table.having("item")]
    if len(columns) == 1 and not body.table.column("id"):
        columns = [filled_down(body, columns[0])]
    return [
        " ".join(text_of(labels.at(at)) for labels in columns).strip()
        for at in range(len(body.rows))
    ]


def _sizes(body: Body) -> list[str]:
    """A bare number takes the unit of its header, and else inches if it can be so."""
    column = body.table.column("size")
    sizes = []
    for text in texts(body, "size"):
        if column and re.fullmatch(r"\d+([.,]\d+)?", text):
            is_metric = column.unit == "mm" or "dn" in folded(column.name)
            is_metric = is_metric or float(text.replace(",", ".")) > 48
            text = f"DN{text}" if is_metric else f'{text}"'
        sizes.append(text)
    return sizes


def _parts(body: Body, locations: list[str]) -> list[NamedPart | None]:
    """Each row's part. An identifier that names none joins `locations`."""
    usual = kind_of_table(body.table)
    parts: list[NamedPart | None] = []
    cells = zip(_item_texts(body), texts(body, "id"), _sizes(body), strict=True)
    for at, (item, identifier, size) in enumerate(cells):
        named = part_named(item) or part_named(identifier)
        if named is None and not (item or identifier) and (named := part_named(locations[at])):
            locations[at] = ""
        if named and named.kind == "shell_pits" and usual in ("deck", "pontoon", "roof_pit"):
            named = NamedPart("roof_pit", named.name)
        if named is None and usual:
            named = NamedPart(usual, item)
        named = named or part_marked(item or identifier)
        if named is None:
            parts.append(None)
            continue
        name = named.name
        if named.kind in SHAPE_KINDS:
            # A station's number is no name: the shell has one plumbness.
            is_column = named.kind == "plumbness" and re.search(r"(?i)colu?[mo]n", name)
            locations[at] = locations[at] or identifier or ("" if is_column else name)
            name = name if is_column else ""
        elif identifier and not part_named(identifier) and not (name and identifier.isdigit()):
            name = identifier
        elif not name and named.kind in ("nozzle", "manway", "pontoon"):
            # A tank has many of these, which must not be taken for one.
            name = locations[at]
        parts.append(NamedPart(named.kind, f"{name} {size}".strip()[:100]))
    return parts


def _courses(body: Body, locations: list[str]) -> list[int | None]:
    courses = []
    cells = zip(texts(body, "course"), _item_texts(body), locations, strict=True)
    for at, (own, *others) in enumerate(cells):
        places = [place_named(re.sub(r"[.,]0+$", "", own), True)] if own else []
        places += [place_named(text, False) for text in others if text]
        number = next((number for _kind, number in places if number is not None), None)
        if number is not None and not 1 <= number <= MAX_COURSES:
            cause = _("a course's number is from 1 to %d.") % MAX_COURSES
            body.table.report.fault(ReadError(cause, body.rows[at]))
        courses.append(number)
    return courses


def _values_mm(
    body: Body, column: Column, unit: str | None, nominal_mm: np.ndarray, is_shape: np.ndarray
) -> np.ndarray:
    measured = measure(body, column, unit, WALL_UNITS)
    form = measured.form
    if not is_shape.any() and column.role == "remaining":
        check_not_inches(body, measured, np.where(np.isnan(nominal_mm), 45.0, 1.25 * nominal_mm))
    inexact = (form >= Form.NOTHING) & (form <= Form.BAND)
    body.fault(inexact, column, lambda place: _("a plain number is needed here."))
    body.warn(
        form == Form.LOST, "no_reading", _("a lost signal or a missing reading was left out.")
    )
    mm = np.where(form == Form.HOLE, 0.0, measured.mm)
    if column.role == "pit_depth":
        lacking = ~np.isnan(mm) & np.isnan(nominal_mm)
        cause = _("a pit's depth needs the nominal thickness of its plate beside it.")
        body.fault(lacking, column, lambda place: cause)
        mm = np.where(form == Form.HOLE, 0.0, nominal_mm - mm)
    wrong = ~is_shape & ((mm < 0) | (mm > np.fmin(2 * nominal_mm, MAX_WALL_MM)))
    cause = _("%s is negative, or more than this wall can be thick.")
    body.fault(wrong, column, lambda place: cause % measured.shown(place))
    body.warn(~is_shape & (mm == 0), "hole", _("a thickness of 0 was read as a hole."))
    return mm


def _readings_mm(
    body: Body, unit: str | None, nominal_mm: np.ndarray, kinds: list[str]
) -> dict[str, np.ndarray]:
    """By header. Offsets of the top and the bottom of a shell give one plumbness."""
    table = body.table
    is_shape = np.isin(kinds, SHAPE_KINDS)
    columns = table.having("remaining", "deviation") or table.having("pit_depth")
    read = {one.name: _values_mm(body, one, unit, nominal_mm, is_shape) for one in columns}
    tops = [one.name for one in columns if one.phrase.has("top")]
    bottoms = [one.name for one in columns if one.phrase.has("bottom")]
    if set(kinds) == {"plumbness"} and len(tops) == len(bottoms) == 1:
        table.report.warn("top_less_bottom", _("Plumbness was taken as the top less the bottom."))
        read = {tops[0]: read[tops[0]] - read[bottoms[0]]}
    for column in columns:
        if column.name in read:
            within_reason(body, column, read[column.name])
    return read


def checks_of(table: Table, filename: str) -> Records[CheckRow]:
    body = read_body(table)
    facts = read_facts(body.notes, table.sheet.separator)
    tank, inspected_on = narrow_to_one_survey(body, facts)
    drop_derived_minimum(body)
    locations = texts(body, "location")
    for column in table.having("spot"):
        further = body.labels[column.index].map(text_of, object)
        locations = [f"{one} {more}".strip() for one, more in zip(locations, further, strict=True)]
    parts = _parts(body, locations)
    courses = _courses(body, locations)
    nominal_mm = nominals_mm(body)
    unit = facts.unit or shared_unit(body, *table.layout.required[-1], "nominal")
    sums_mm = lengths_mm(body, "pit_length", unit, (0, 204), WALL_UNITS)
    read = _readings_mm(body, unit, nominal_mm, [part.kind if part else "" for part in parts])
    rows = []
    for at, (part, course) in enumerate(zip(parts, courses, strict=True)):
        row = int(body.rows[at])
        values = {name: mm[at] for name, mm in read.items() if not np.isnan(mm[at])}
        if not values:
            continue
        if part is None:
            cause = _('%s names no part or check: write, for example, "nozzle N1" or "plumbness".')
            table.report.fault(
                ReadError(cause % quoted(_item_texts(body)[at] or locations[at]), row)
            )
            continue
        if part.kind == "shell_pits" and course is None:
            table.report.fault(ReadError(_("pits in the shell need their course."), row))
        is_upper = part.kind == "roundness" and (course or 1) > 1
        whole = CheckRow(
            "upper_roundness" if is_upper else part.kind,
            part.name,
            "",
            0,
            None if part.kind in SHAPE_KINDS else optional(nominal_mm[at]),
            row,
            course,
            optional(sums_mm[at]) if part.kind == "shell_pits" else None,
        )
        for header, mm in values.items():
            location = f"{locations[at]} {header if len(read) > 1 else ''}".strip()[:100]
            rows.append(replace(whole, location=location, value_mm=optional(mm) or 0.0))
    stations = [one or other for one, other in zip(locations, texts(body, "id"), strict=True)]
    stations = [one or other for one, other in zip(stations, _item_texts(body), strict=True)]
    rows += shape_rows(body, stations, unit, courses)
    return finish(body, limited(rows), tank, inspected_on)
