"""The columns of a floor survey, and the words in its columns of zone and side."""

import re

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from ..errors import ReadError, quoted
from ..limits import MAX_ROWS
from ..tables.body import Body
from ..tables.columns import READINGS, Column, Layout, Role, Rule
from ..tables.facts import ZONES, zone_named
from ..words.cells import Cell, folded, text_of
from ..words.phrases import phrase
from ..words.terms import yes_or_no

SIDES = ("unknown", "soil", "product", "both")
NO_ZONE, NOT_FLOOR, UNKNOWN_ZONE = -1, -2, -3
_HOLE = len(SIDES)
_NOT_UNDERSTOOD = -1

OF_READING = """measured reading min max mean ut tml t defect corrosion plate floor side top bottom
    place soil product internal external location centre annular critical zone total"""
SURVEY_ROLES = {
    "remaining": Role(lazy("Remaining thickness"), numeric=True, small=True, many=True),
    "nominal": Role(lazy("Nominal thickness"), numeric=True, small=True),
    "unit": Role(lazy("Unit of the reading")),
    "date": Role(lazy("Date of the survey"), trailing=True),
    "tank": Role(lazy("Tank")),
    "comment": Role(lazy("Comment"), many=True, trailing=True),
}
SURVEY_RULES = (
    Rule("unit", "unit", "reading thickness loss measured"),
    Rule("date", "date", "inspection reading measured"),
    Rule("date", "year", "inspection"),
    Rule("tank", "tank", "id tag"),
    Rule("tank", "equipment", "id tag"),
    Rule("comment", "comment"),
    Rule("nominal", "nominal", "thickness t plate floor shell roof reading"),
)
THICKNESS_RULES = (
    Rule("remaining", "remaining", f"thickness nominal shell roof {OF_READING}", loose=True),
    Rule("remaining", "thickness", f"shell roof {OF_READING}", loose=True),
    Rule("remaining", "ut|tml|t UNIT|NUMBER|reading|measured", "min place top bottom"),
    Rule("remaining", "ut"),
)
COORDINATE_RULES = tuple(
    Rule(axis, axis, "coordinate location plate centre defect distance direction", loose=True)
    for axis in "xy"
)
ZONE_RULES = (Rule("zone", "zone|component", "floor type"), Rule("zone", "plate type|zone"))

FLOOR = Layout(
    roles={
        "plate": Role(lazy("Plate")),
        "loss": Role(lazy("Metal lost"), numeric=True, small=True, many=True),
        "reading": Role(lazy("Reading of an unknown kind"), numeric=True, small=True, many=True),
        **SURVEY_ROLES,
        "plate_row": Role(lazy("Row in which plates are numbered")),
        "zone": Role(lazy("Zone"), trailing=True),
        "critical": Role(lazy("In the critical zone"), trailing=True),
        "side": Role(lazy("Side"), trailing=True),
        "x": Role(lazy("X on the plate"), numeric=True),
        "y": Role(lazy("Y on the plate"), numeric=True),
    },
    rules=(
        Rule("plate", "plate", "id floor tag"),
        Rule("plate", "plate", "id floor location row annular"),
        Rule("plate", "location|tml", "id"),
        Rule("plate", "id"),
        *SURVEY_RULES,
        *COORDINATE_RULES,
        *ZONE_RULES,
        Rule("plate_row", "row", "id plate"),
        Rule("critical", "critical", "zone", loose=True),
        Rule("side", "side", "corrosion defect plate loss top bottom"),
        Rule("side", "top bottom"),
        Rule("side", "soil product"),
        Rule("side", "type", "defect corrosion reading"),
        Rule("plate", "plate", "id floor", loose=True),
        Rule("loss", "loss", f"thickness nominal {OF_READING}", loose=True),
        *THICKNESS_RULES,
        Rule("loss", "corrosion|defect UNIT", "max measured top bottom side soil product"),
        Rule("reading", "reading|measured|min|max|UNIT", "place location"),
        Rule("reading", "NUMBER|place|top", "location"),
    ),
    required=(("plate",), READINGS),
    example="plate, loss (mm)",
    own_sheet=lambda name: (
        not name.has("shell", "roof", "settlement") and "noz" not in name.unknown
    ),
    max_rows=MAX_ROWS,
    names_asides=True,
)

_SIDE_WORDS = (
    (_HOLE, r"h|holed?|through(?: hole)?|foro|trou|loch|agujero"),
    (3, r"both(?: sides)?|entramb[ie]|(?:les )?deux|beid\w+|ambos|ambas|t ?[/+&] ?[bs]"),
    (
        1,
        r"s|ss|u|bot|btm|bottom|under|soil|ground|ext\w*|ester\w+|far|fondazione|terreno|suolo"
        r"|infer\w+|sotto|sol|dessous|unten|unter|boden|aussen|suelo",
    ),
    (
        2,
        r"t|p|ps|top|produ[ck]t[o]?|prodotto|produit|int\w*|near|super\w+|sopra|dessus|oben|ober"
        r"|innen|medium|stock",
    ),
)


def side_code(text: str) -> int:
    """A place in SIDES, or _HOLE."""
    words = re.sub(
        r"[ -]?(?:side|seitig|seite|surface)$|^(?:lato|cote|lado|cara|face) ", "", folded(text)
    )
    return next((code for code, pattern in _SIDE_WORDS if re.fullmatch(pattern, words)), 0)


def side_of_header(column: Column) -> int:
    """A column such as "Top loss" or "Soil side depth" is of one side."""
    soil = column.phrase.has("bottom", "soil", "external")
    product = column.phrase.has("top", "product", "internal")
    return 0 if soil == product else SIDES.index("soil" if soil else "product")


def sides_of_headers(columns: list[Column]) -> np.ndarray:
    """Each column's place in SIDES."""
    sides = np.array([side_of_header(column) for column in columns], np.int8)
    if SIDES.index("product") not in sides:
        # With no column for the top beside it, "bottom" may mean the floor itself.
        names_a_side = [column.phrase.has("side", "soil", "external") for column in columns]
        sides[np.logical_not(names_a_side)] = SIDES.index("unknown")
    return sides


def read_sides(body: Body) -> tuple[np.ndarray, np.ndarray]:
    """Each row's side, and whether it is marked as a hole."""
    column = body.table.column("side")
    if column is None:
        return np.zeros(len(body.rows), np.int8), np.zeros(len(body.rows), bool)
    labels = body.labels[column.index]
    letters = {text_of(cell).lower() for cell in labels.cells}
    # B is "both" in the contractors' code T, S, B, H, and "bottom" on a scanner's list.
    b_is_both = column.phrase.has("type") or "s" in letters

    def code(cell: Cell) -> int:
        text = text_of(cell)
        if text.lower() == "b":
            return SIDES.index("both" if b_is_both else "soil")
        if not text.strip("-?") or text.lower() == "unknown":
            return SIDES.index("unknown")
        return side_code(text) or _NOT_UNDERSTOOD

    codes = labels.map(code)
    if not column.phrase.has("type"):
        body.warn(codes < 0, "side_unknown", _("the side was not understood and is left unknown."))
    return np.where(codes == _HOLE, np.int8(0), codes.clip(0)), codes == _HOLE


def drop_unmeasured(body: Body) -> None:
    """Inspection databases list a nominal thickness as a reading whose type is "nominal"."""
    if labels := body.labels_of("side"):
        nominal = labels.map(lambda cell: phrase(text_of(cell)).is_just("nominal"), bool)
        if nominal.all():
            raise ReadError(_("Every thickness in the file is nominal; none is measured."))
        body.warn(nominal, "not_measured", _("a nominal thickness was left out of the readings."))
        body.keep(~nominal)


def zone_code(cell: Cell) -> int:
    text = text_of(cell)
    words = phrase(text)
    short = {"a": "annular", "ann": "annular", "ar": "annular", "c": "centre", "sk": "centre"}
    if zone := zone_named(words) or short.get(text.lower()):
        return ZONES.index(zone)
    if words.has("shell", "roof", "course"):
        return NOT_FLOOR
    return NO_ZONE if not text.strip("-") or words.is_just("floor", "plate") else UNKNOWN_ZONE


def read_zones(body: Body) -> np.ndarray:
    """Each row's place in ZONES as a column or a section's title gives it, or a code below 0."""
    zones = np.full(len(body.rows), NO_ZONE, np.int8)
    # A bare "Ring 1" may be a course.
    sheet = phrase(re.sub(r"(?i)\b(ring|anello|anillo)\b", "", body.table.sheet.name))
    is_of_zone = sheet.is_just(
        "annular|critical", "plate zone floor reading thickness corrosion ut"
    )
    if is_of_zone and not body.table.options.first_rules:
        zones[:] = ZONES.index(zone_named(sheet) or "")
    for number, row in body.notes:
        title = phrase(" ".join(map(text_of, row)))
        near = number >= body.table.header_row - 2
        if near and not title.numbers and not title.unknown:
            if title.says("centre|annular|critical", "plate zone floor reading"):
                zones[np.searchsorted(body.rows, number) :] = ZONES.index(zone_named(title) or "")
            elif title.says("shell|roof", "plate reading") and number > body.table.header_row:
                zones[np.searchsorted(body.rows, number) :] = NOT_FLOOR
            elif title.says("floor", "plate reading"):
                zones[np.searchsorted(body.rows, number) :] = NO_ZONE
    if column := body.table.column("zone"):
        labels = body.labels[column.index]
        codes = labels.map(zone_code)
        spelt = any(len(text_of(c)) > 1 and zone_code(c) >= 0 for c in labels.cells)
        if (codes == UNKNOWN_ZONE).any() and not spelt and not (codes == NOT_FLOOR).any():
            message = _("The column %s names no zone of a floor and was left out.")
            body.table.report.warn("column_left_out", message % quoted(column.name))
            return zones
        cause = _("%s is not a zone: use centre, critical zone or annular.")
        body.fault(codes == UNKNOWN_ZONE, column, lambda place: cause % quoted(labels.at(place)))
        zones = np.where((codes == NO_ZONE) | (codes == UNKNOWN_ZONE), zones, codes)
    return zones


def read_critical(body: Body) -> np.ndarray:
    column = body.table.column("critical")
    if column is None:
        return np.zeros(len(body.rows), bool)
    labels = body.labels[column.index]

    def code(cell: Cell) -> int:
        answer = yes_or_no(text_of(cell) or "no")
        if answer is not None:
            return answer
        return 1 if phrase(text_of(cell)).has("critical") else _NOT_UNDERSTOOD

    codes = labels.map(code)
    body.fault(codes < 0, column, lambda at: _("%s is neither yes nor no.") % quoted(labels.at(at)))
    return codes == 1
