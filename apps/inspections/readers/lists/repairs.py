"""A list of repairs to floor plates, shell courses and the roof."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from ..errors import ReadError, quoted
from ..floor.columns import SURVEY_ROLES
from ..limits import MAX_COURSES, MAX_WALL_MM
from ..options import ReadOptions
from ..tables.body import read_body
from ..tables.columns import Layout, Role, Rule
from ..tables.facts import read_facts
from ..tables.records import (
    Records,
    dates,
    finish,
    lengths_mm,
    optional,
    optional_names,
    shared_unit,
    texts,
)
from ..tables.scope import one_tank
from ..tables.table import Table, open_table
from ..units import WALL_UNITS
from ..words.places import place_named
from ..words.terms import term
from .thickness import COMPONENT_ROLES, COMPONENT_RULES

REPAIRS = Layout(
    roles={
        "plate": Role(lazy("Plate")),
        **COMPONENT_ROLES,
        "kind": Role(lazy("Kind of repair")),
        "repaired_on": Role(lazy("Date of the repair")),
        "covered_depth": Role(lazy("Covers losses from"), numeric=True, small=True, trailing=True),
        "thickness": Role(lazy("Thickness of new metal"), numeric=True, small=True, trailing=True),
        "tank": SURVEY_ROLES["tank"],
        "comment": SURVEY_ROLES["comment"],
    },
    rules=(
        Rule("plate", "plate", "id floor"),
        *COMPONENT_RULES,
        Rule("component", "plate course"),
        Rule("repaired_on", "date|year", "repair"),
        Rule("kind", "type", "repair"),
        Rule("kind", "repair"),
        Rule("covered_depth", "covered|loss", "min defect repair"),
        Rule("thickness", "thickness", "patch plate nominal repair", loose=True),
        Rule("tank", "tank", "id tag"),
        Rule("comment", "comment"),
    ),
    required=(("plate", "course", "component"), ("kind",), ("repaired_on",)),
    example="plate, kind, date",
    own_sheet=lambda name: name.has("repair"),
)
KINDS = {
    "patch": r"lwp|.*\b(patch\w*|pezz[ae]|topp[ae]|rustine|\w*flicken|parche|doubler)\b.*",
    "new_plate": r"new|(new|nuova|nouvelle|neues|nueva) \w+|\w+ (nuova|neuve|neu|nueva)"
    r"|(\w+ )?(replace\w*|renew\w*|sostitu\w+|remplac\w+|\w*tausch|ersetzt|sustitu\w+|reemplaz\w+)"
    r"( (de |di )?(plate|lamiera|tole|chapa))?",
    "weld": r"pw|(\w+ )?(weld\w*|saldatura|riporto|soudure|rechargement|\w*schweiss\w*|soldadura"
    r"|recargue)( repair| overlay| build[- ]?up| di saldatura)?",
}
# For what `KINDS`, which are those of the first reading rules, leave unread.
ADDED_KINDS = {
    "patch": r".*\b(doublages?|doublantes?|rustines|rappezz[oi])\b.*",
    "new_plate": r"(sostituzione della|remplacement de la) (lamiera|tole)",
    "weld": r"(riparazione (con|mediante|per|di)|(reparation|rechargement) (par|de))"
    r" (saldatura|riporto|soud(ure|age)|rechargement)",
}


@dataclass(frozen=True)
class Repair:
    component: str  # "floor", "shell" or "roof"
    plate: str
    course: int | None
    kind: str  # "patch", "weld" or "new_plate"
    repaired_on: date
    covered_depth_mm: float | None
    thickness_mm: float | None
    row: int


def read_repairs(
    content: bytes, filename: str, *, options: ReadOptions | None = None
) -> Records[Repair]:
    return repairs_of(open_table(content, REPAIRS, options), filename)


def repairs_of(table: Table, filename: str) -> Records[Repair]:
    body = read_body(table)
    facts = read_facts(body.notes, table.sheet.separator)
    tank = one_tank(body, facts)
    unit = facts.unit or shared_unit(body, "covered_depth", "thickness")
    depths = lengths_mm(body, "covered_depth", unit, (0, MAX_WALL_MM), WALL_UNITS)
    thicknesses = lengths_mm(body, "thickness", unit, (1, MAX_WALL_MM), WALL_UNITS)
    days = dates(body, "repaired_on")["repaired_on"]
    words = texts(body, "kind")
    added = {} if table.options.first_rules else ADDED_KINDS
    kinds = [term(text, KINDS) or term(text, added) for text in words]
    cause = _("%s is not a kind of repair: use patch, weld or new plate.")
    unknown = np.array([kind is None for kind in kinds])
    body.fault(unknown, table.column("kind"), lambda place: cause % quoted(words[place]))
    table.report.stop_on_faults()
    undated = np.array([day is None for day in days])
    body.fault(undated, table.column("repaired_on"), lambda place: _("a repair needs its date."))
    names = (optional_names(body, role) for role in ("plate", "component", "course"))
    rows = []
    for at, (plate, component, course) in enumerate(zip(*names, strict=True)):
        place = _place(plate, component, course, table.options.first_rules)
        kind = kinds[at]
        day = days[at]
        row = int(body.rows[at])
        if place is None:
            cause = _("name one floor plate, one shell course (1 to %d) or the roof.")
            table.report.fault(ReadError(cause % MAX_COURSES, row))
        elif kind and day:
            rows.append(
                Repair(*place, kind, day, optional(depths[at]), optional(thicknesses[at]), row)
            )
    return finish(body, rows, tank)


def _place(
    plate: str, component: str, course: str, first_rules: bool
) -> tuple[str, str, int | None] | None:
    named = [place_named(component, False, first_rules), place_named(course, True, first_rules)]
    if not (component or course):
        alone = place_named(plate, False, first_rules)
        return (
            _place("", plate, "", first_rules) if alone[0] == "roof" or alone[1] else _floor(plate)
        )
    kinds = {kind for kind, _number in named if kind}
    number = named[1][1] or named[0][1]
    if kinds == {"shell"} and number and number <= MAX_COURSES:
        return "shell", plate, number
    if kinds == {"roof"}:
        return "roof", plate, None
    return _floor(plate) if kinds == {"floor"} and not course else None


def _floor(plate: str) -> tuple[str, str, None] | None:
    return ("floor", plate, None) if plate else None
