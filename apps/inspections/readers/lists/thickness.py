"""Thickness readings of shell courses and the roof."""

import re
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.engine.messages import message
from apps.core.languages.formats import local_marks

from ..errors import Question, ReadError, quoted
from ..floor.columns import SURVEY_ROLES, SURVEY_RULES, THICKNESS_RULES
from ..floor.nominal import unit_by_size
from ..limits import MAX_COURSES, MAX_LIST_ROWS, MAX_WALL_MM
from ..options import ReadOptions
from ..tables.body import Body, filled_down, read_body
from ..tables.columns import Column, Layout, Role, Rule
from ..tables.facts import Facts, read_facts
from ..tables.readings import check_not_inches, drop_derived_minimum, measure, names_of
from ..tables.records import (
    CheckRow,
    Records,
    finish,
    lengths_mm,
    optional,
    optional_names,
    shared_unit,
    texts,
)
from ..tables.scope import by_tank, narrow_to_one_survey
from ..tables.table import Table, open_table
from ..units import WALL_UNITS
from ..words.cells import text_of
from ..words.numbers import Form
from ..words.parts import NamedPart, part_marked, part_named
from ..words.phrases import phrase
from ..words.places import Place, names_a_spot, place_named
from .shape import limited

# A deck's readings are the roof's.
OTHER_PARTS = ("nozzle", "manway", "sump", "pontoon", "roof_pit")
_BESIDE = re.compile(r"(?i)\b(near|next to|beside|around|vicino|presso|pres|près|neben|cerca)\b")
COMPONENT_ROLES = {"component": Role(lazy("Component")), "course": Role(lazy("Shell course"))}
COMPONENT_RULES = (Rule("component", "component", "id type"), Rule("course", "course", "shell id"))
_FROM = "location centre shell roof"
THICKNESS = Layout(
    roles={
        **COMPONENT_ROLES,
        "location": Role(lazy("Location")),
        "spot": Role(lazy("Further part of the location"), many=True, trailing=True),
        **SURVEY_ROLES,
        "thinned_area": Role(lazy("Name of a thinned area"), trailing=True),
        "height": Role(
            lazy("Height above the course's bottom"), True, True, ("mm",), trailing=True
        ),
    },
    rules=(
        *COMPONENT_RULES,
        Rule("location", "location|tml", "id"),
        Rule("location", "id|plate|station"),
        Rule("location", "location|direction", "id", since=2, any_unit=True),
        Rule("location", "radius|distance|angle", _FROM, since=2, any_unit=True),
        *SURVEY_RULES,
        Rule("thinned_area", "thinned", "zone id"),
        Rule("height", "height", "course bottom distance", loose=True),
        *THICKNESS_RULES,
        Rule("remaining", "reading|measured|min|UNIT", "place location top bottom"),
        Rule("remaining", "course NUMBER", "shell thickness remaining measured"),
        Rule("remaining", "place|top|bottom|centre"),
        Rule("remaining", "NUMBER", "location"),
        Rule(
            "remaining", "radius|distance NUMBER", f"thickness remaining measured {_FROM}", since=2
        ),
    ),
    required=(("component", "course", "location"), ("remaining",)),
    example="component, location, thickness (mm)",
    own_sheet=lambda name: name.has("shell", "roof", "course", "component"),
    names_asides=True,
)


@dataclass(frozen=True)
class ThicknessReading:
    component: str  # "shell" or "roof"
    course: int | None  # from 1 at the bottom
    location: str
    remaining_mm: float  # 0 is a hole
    nominal_mm: float | None  # as the file states it
    thinned_area: str
    height_m: float | None  # of a thinned area, above the bottom of its course
    row: int
    tank: str = ""  # its tag, where the file states it


def read_thickness_survey(
    content: bytes, filename: str, *, options: ReadOptions | None = None
) -> Records[ThicknessReading]:
    return thickness_survey_of(open_table(content, THICKNESS, options), filename)


def thickness_survey_of(table: Table, filename: str) -> Records[ThicknessReading]:
    body = read_body(table)
    return _survey(body, read_facts(body.notes, table.sheet.separator))


def thickness_campaign_of(table: Table, filename: str) -> tuple[Records[ThicknessReading], ...]:
    """A survey for each tank of a file with a column of tanks, each with its own date."""
    body = read_body(table)
    facts = read_facts(body.notes, table.sheet.separator)
    return tuple(_survey(part, facts) for part in by_tank(body))


def _survey(body: Body, facts: Facts) -> Records[ThicknessReading]:
    table = body.table
    tank, inspected_on = narrow_to_one_survey(body, facts)
    drop_derived_minimum(body)
    others = _other_parts(body)
    places = _places(body, others)
    locations = texts(body, "location") if table.options.first_rules else _spots(body, places)
    nominal_mm = nominals_mm(body)
    areas = optional_names(body, "thinned_area")
    heights = np.full(len(areas), np.nan)
    if any(areas):  # otherwise a "Height" is that of the course itself
        heights = lengths_mm(body, "height", None, (0, 50_000)) / 1000
    columns = {c.index: _thicknesses(body, c, facts, nominal_mm) for c in table.having("remaining")}
    read = ~np.isnan(list(columns.values()))
    if read.sum() > MAX_LIST_ROWS:
        raise ReadError(
            _("The file has more readings than the limit of %s.")
            % local_marks(f"{MAX_LIST_ROWS:,}")
        )
    body.warn(read.sum(axis=0) == 0, "blank_reading", _("a row has no reading and was left out."))
    rows = []
    checks = []
    spots = texts(body, "location")
    for at, which in zip(*read.T.nonzero(), strict=True):
        column = table.columns[list(columns)[which]]
        remaining_mm = round(float(columns[column.index][at]), 6)
        if part := others[at]:
            spot = f"{spots[at]} {column.name if len(columns) > 1 else ''}".strip()[:100]
            read_as = (spot, remaining_mm, optional(nominal_mm[at]), int(body.rows[at]))
            checks.append(CheckRow(part.kind, part.name[:100], *read_as))
            continue
        place = _checked_place(body, column, places[at], int(body.rows[at]))
        by_course = column.phrase.has("course", "roof")
        if not table.options.first_rules and names_a_spot(column.name):
            by_course = False
        point = column.name if len(columns) > 1 and not by_course else ""
        if place:
            rows.append(
                ThicknessReading(
                    *place,
                    " ".join(filter(None, (locations[at], point)))[:100],
                    remaining_mm,
                    optional(nominal_mm[at]),
                    areas[at],
                    optional(heights[at]) if areas[at] else None,
                    int(body.rows[at]),
                    tank or "",
                )
            )
    if not table.options.first_rules:
        _warn_if_upside_down(body, rows)
    if checks:
        _name_thinnest(body, checks)
    return replace(finish(body, rows, tank, inspected_on), checks=limited(checks))


def _warn_if_upside_down(body: Body, rows: list[ThicknessReading]) -> None:
    thickest: dict[int, float] = {}
    for row in rows:
        if row.course:
            thickest[row.course] = max(row.remaining_mm, thickest.get(row.course, 0))
    upwards = np.array([thickest[course] for course in sorted(thickest)])
    if len(upwards) > 2 and upwards[-1] > 1.2 * upwards[0] and (np.diff(upwards) > -0.5).all():
        text = _("The courses get thicker upwards. Check that course 1 is the bottom one.")
        body.table.report.warn("thicker_upwards", text)


def _name_thinnest(body: Body, checks: list[CheckRow]) -> None:
    """They are not among the rows that a preview lists, and must not pass unseen."""
    least = min(checks, key=lambda check: check.value_mm)
    at = body.rows.tolist().index(least.row)
    name = " ".join(filter(None, [*_key_cells(body)[at], texts(body, "location")[at]]))
    thickness = message("read.thickness", "{thickness_mm:.2f mm}", thickness_mm=least.value_mm)
    if least.nominal_mm:
        thickness = message(
            "read.thickness_of_nominal",
            "{thickness_mm:.2f mm} of a nominal {nominal_mm:.2f mm}",
            thickness_mm=least.value_mm,
            nominal_mm=least.nominal_mm,
        )
    text = message(
        "read.other_parts",
        "Readings of nozzles and other parts, which go under Other checks: {count}. The thinnest "
        "is {name} in row {row}, at {thickness}.",
        count=len(checks),
        name=quoted(name),
        row=least.row,
        thickness=thickness,
    )
    body.table.report.warn("other_parts", text)


def _key_cells(body: Body) -> list[list[str]]:
    """What each row says in its columns of component and course."""
    keys = [body.labels[column.index] for column in body.table.having("component", "course")]
    if body.table.options.fill_down:
        keys = [filled_down(body, labels) for labels in keys]
    return [[text_of(labels.at(at)) for labels in keys] for at in range(len(body.rows))]


def _spots(body: Body, places: list[Place]) -> list[str]:
    """Each row's location, with whatever else it takes to tell one spot from another."""
    spots = [
        " ".join(filter(None, [*filter(names_a_spot, cells), location]))
        for cells, location in zip(_key_cells(body), texts(body, "location"), strict=True)
    ]
    for column in body.table.having("spot"):
        parts = body.labels[column.index].map(text_of, object).tolist()
        named = set(zip(places, spots, strict=True))
        if len(set(zip(places, spots, parts, strict=True))) > len(named):
            spots = [f"{spot} {part}".strip() for spot, part in zip(spots, parts, strict=True)]
    return spots


def _other_parts(body: Body) -> list[NamedPart | None]:
    """The nozzle, sump or pontoon of each row. "Near nozzle N1" is a place on the plate."""
    if body.table.options.first_rules:
        return [None] * len(body.rows)
    parts: list[NamedPart | None] = []
    for cells, location in zip(_key_cells(body), texts(body, "location"), strict=True):
        own = " ".join(cells).strip()
        named = next(filter(None, map(part_named, cells if own else [location])), None)
        named = named or part_marked(own)
        if named is None or named.kind not in OTHER_PARTS or _BESIDE.search(own or location):
            parts.append(None)
        elif own and not named.name and named.kind != "sump":
            parts.append(NamedPart(named.kind, location))
        else:
            parts.append(named)
    return parts


def _places(body: Body, others: list[NamedPart | None]) -> list[Place]:
    """From the columns of component and course, or else from the location."""
    table = body.table
    first_rules = table.options.first_rules
    keys = table.having("component", "course")
    cells = {
        column.index: names_of(body, column, np.zeros(len(body.rows), bool)) for column in keys
    }
    if keys:  # a row may leave one of the two blank, but not both
        blank = np.logical_and.reduce([c.map(lambda cell: not cell, bool) for c in cells.values()])
        names_of(body, keys[0], blank)
    places: list[Place] = []
    for at, location in enumerate(texts(body, "location")):
        if others[at]:
            places.append(("other", None))
            continue
        own = [text for column in cells.values() if (text := text_of(column.at(at)))]
        named = [place_named(text, True, first_rules) for text in own]
        if own and not any(component for component, _course in named):
            cause = _('%s is not a component: write, for example, "course 1" or "roof".')
            table.report.fault(ReadError(cause % quoted(own[0]), body.rows[at], keys[0].name))
            named = [("other", None)]
        named.append(place_named(location, False, first_rules) if location else (None, None))
        kinds = [component for component, _course in named if component]
        component = next((kind for kind in kinds[: len(own)] if kind != "shell"), None)
        component = component or next(iter(kinds), None)
        course = next((number for _kind, number in named if number is not None), None)
        places.append((component, course if component == "shell" else None))
    return places


def _checked_place(
    body: Body, column: Column, place: Place, row: int
) -> tuple[str, int | None] | None:
    table = body.table
    component, course = place
    if column.phrase.has("course", "roof") and course is None:
        component, course = place_named(column.name, False, table.options.first_rules)
    if component is None:
        on_sheet = place_named(table.sheet.name, False, table.options.first_rules)
        component, course = (table.options.component, None) if table.options.component else on_sheet
    if component is None and not table.options.first_rules:
        component, course = place_named(_title(body), False)
    if component is None:
        choices = [("shell", _("Shell")), ("roof", _("Roof"))]
        raise Question(_("is this reading of the shell or the roof?"), "component", choices, row)
    if component not in ("shell", "roof"):
        message = _("a reading that is not of the shell or the roof was left out.")
        table.report.warn("other_component", message, row)
        return None
    if component == "shell" and not 1 <= (course or 0) <= MAX_COURSES:
        cause = _("a reading of the shell needs the number of its course, from 1 to %d.")
        table.report.fault(ReadError(cause % MAX_COURSES, row))
    return component, course


def _title(body: Body) -> str:
    """The line just above the header, if it is such as "Roof thickness readings (in)"."""
    above = body.table.sheet.top[: body.table.header_row - 1][-3:]
    line = next(filter(None, (" ".join(map(text_of, row)).strip() for row in above[::-1])), "")
    words = phrase(line)
    is_title = words.says("roof|shell|course", "thickness reading measured remaining ut plate")
    return line if is_title and not (words.has("roof") and words.has("shell", "course")) else ""


def nominals_mm(body: Body) -> np.ndarray:
    column = body.table.column("nominal")
    if column is None:
        return np.full(len(body.rows), np.nan)
    column.unit = column.unit or unit_by_size(np.fmax.reduce(body.numbers[column.index].value))
    mm = lengths_mm(body, "nominal", "mm", (0, MAX_WALL_MM), WALL_UNITS)
    return np.where(mm == 0, np.nan, mm)


def _thicknesses(body: Body, column: Column, facts: Facts, nominal_mm: np.ndarray) -> np.ndarray:
    fallback = facts.unit or shared_unit(body, "remaining", "nominal")
    if not fallback and not body.table.options.first_rules:
        fallback = phrase(_title(body)).unit
    measured = measure(body, column, fallback, WALL_UNITS)
    check_not_inches(body, measured, np.where(np.isnan(nominal_mm), 45.0, 1.25 * nominal_mm))
    form = measured.form
    mm = np.where(form == Form.HOLE, 0.0, measured.mm)
    inexact = (form >= Form.NOTHING) & (form <= Form.BAND)
    body.fault(inexact, column, lambda place: _("a plain number is needed here."))
    cause = _("%s is negative, or more than this wall can be thick.")
    wrong = (mm < 0) | (mm > np.fmin(2 * nominal_mm, MAX_WALL_MM))
    body.fault(wrong, column, lambda place: cause % measured.shown(place))
    body.warn(
        form == Form.LOST, "no_reading", _("a lost signal or a missing reading was left out.")
    )
    body.warn(mm > nominal_mm + 1e-6, "above_nominal", _("a reading is thicker than nominal."))
    body.warn(mm == 0, "hole", _("a thickness of 0 was read as a hole."))
    body.warn_of_holes_in_remarks(body.rows[mm == 0])
    return mm
