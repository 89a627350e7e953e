"""What a table of a delivery holds, from its title and its header."""

import re
from typing import NamedTuple

from apps.analysis.engine.messages import Message, message

from .floor.columns import FLOOR
from .lists.checks import CHECKS, kind_of_table
from .lists.findings import FINDINGS, findings_header_row
from .lists.settlement import SETTLEMENT
from .lists.shape import SHAPE_ROLES
from .lists.thickness import THICKNESS
from .options import ReadOptions
from .tables.table import Table, find_header
from .words.cells import Sheet, folded, text_of
from .words.findings import is_findings_header, names_findings
from .words.numbers import Form, parse_number
from .words.parts import SHAPE_KINDS, part_named
from .words.phrases import Phrase, phrase
from .words.places import is_nozzle

LAYOUTS = {
    "floor": FLOOR,
    "thickness": THICKNESS,
    "settlement": SETTLEMENT,
    "findings": FINDINGS,
    "checks": CHECKS,
}
_CALCULATION = re.compile(
    r"calcul|calcol|berechn|evaluat|valutaz|evaluac|bewertung|remaining life|vita residua"
    r"|duree de vie|lebensdauer|vida (util|remanente|residual)|corrosion rate"
)
_PAPERWORK = re.compile(
    r"certifi|zertifi|calibra|kalibr|taratura|etalonn|check.?list|liste de contr|lista di contr"
    r"|lista de (verif|cheq|compro)|\bcontents\b|\bindi?[cx]e?\b|sommaire|sommario|inhaltsverz"
)
_EARLIER = re.compile(
    r"\b(previous|prior|earlier|histor\w+|preceden\w+|storico|anterieur\w*|vorherig\w+|fruher\w+"
    r"|anteriore?s?)\b"
)
_LEVELLING = re.compile(
    r"settlement|level+ing|cediment|livellaz|altimetr|tassement|nivell|setzung|asentamiento|nivelac"
)


class Sort(NamedTuple):
    kind: str | None
    header_row: int | None = None
    left_out: Message | None = None
    may_hold_readings: bool = False  # though no reader would take it as it is


def component_named(title: str) -> str | None:
    """ "floor", "shell" or "roof", if a title names just one of them."""
    words = phrase(re.sub(r"(?i)\b(bottom (course|ring)|annular ring)", _spelt_out, title), True)
    named = [name for name in ("shell", "roof") if words.has(name)]
    if words.has("floor") or re.search(r"(?i)\bmfl\b|an+ul[ai]", title):
        named.append("floor")
    if not named and words.has("course"):
        return "shell"
    return named[0] if len(named) == 1 else None


def _spelt_out(match: re.Match[str]) -> str:
    return "course" if match[2] else "annular"


def sort_table(sheet: Sheet, title: str, component: str | None = None) -> Sort:
    """`component` is what the lines above the table speak of, where its title does not say."""
    options = ReadOptions()
    plain = folded(title)
    component = component_named(title) or component
    tables = {kind: find_header(sheet, LAYOUTS[kind], options) for kind in list(LAYOUTS)[:3]}
    whole = {kind: table for kind, table in tables.items() if _has_readings(table)}
    findings_row = findings_header_row(sheet, options)
    if findings_row and not any(_is_measured(table) for table in whole.values()):
        headers = [text_of(cell) for cell in sheet.top[findings_row - 1]]
        if names_findings(title) or (is_findings_header(headers) and not _PAPERWORK.search(plain)):
            return Sort("findings", findings_row)
    best = max(tables.values(), key=lambda table: (not _is_headed_by_data(table), table.score))
    row = best.header_row or None
    headers_said = [phrase(column.name, True) for column in best.columns]
    if _PAPERWORK.search(plain) and not (component and whole):
        why = message("part.paperwork", "A checklist, a certificate or a list of contents.")
        return Sort(None, row, why)
    if _is_calculation(plain, headers_said):
        why = message("part.calculation", "A calculation, which holds no new readings.")
        return Sort(None, row, why)
    kind = _kind(whole, title, component, headers_said)
    checks = find_header(sheet, CHECKS, options)
    if _is_of_checks(checks, tables, title):
        kind = "checks"
        tables[kind] = checks
    if kind and _EARLIER.search(plain) and not phrase(title, True).has("current"):
        return Sort(None, row, message("part.earlier", "Readings of an earlier inspection."), True)
    if kind == "thickness" and _is_of_design(title, tables[kind]):
        why = message("part.design", "Nominal or required thicknesses, which are no readings.")
        return Sort(None, row, why)
    if (
        kind != "checks"
        and kind
        and is_nozzle(title)
        and not _names_courses(tables["thickness"], title)
    ):
        why = message("part.nozzles", "Readings of nozzles, whose columns were not recognised.")
        return Sort(None, row, why, True)
    if kind:
        return Sort(kind, tables[kind].header_row)
    of_readings = ("thickness", "loss", "remaining", "reading", "level", "rod")
    said = (phrase(title, True), *headers_said)
    is_likely = bool(component_named(title)) or any(words.has(*of_readings) for words in said)
    return unknown(is_likely and _figures(best, [c.index for c in best.columns]) > 5, row)


def unknown(may_hold_readings: bool, header_row: int | None = None) -> Sort:
    why = message("part.unknown", "No column of readings was recognised.")
    return Sort(None, header_row, why, may_hold_readings)


def _is_headed_by_data(table: Table) -> bool:
    """A row such as "N, 12.1, 9.8" would do as a header of numbered points."""
    return any(re.fullmatch(r"\d+[.,]\d+( \(\w+\))?", column.name) for column in table.columns)


def _figures(table: Table, columns: list[int]) -> int:
    rows = table.sheet.top[table.last_header_row :]
    cells = (row[index] for row in rows for index in columns if index < len(row))
    return sum(parse_number(cell).form not in (Form.BLANK, Form.BAD, Form.LOST) for cell in cells)


def _has_readings(table: Table) -> bool:
    readings = table.having(*table.layout.required[-1])
    return table.score >= 1 and _figures(table, [column.index for column in readings]) > 0


def _is_measured(table: Table) -> bool:
    """Whether a header names its readings outright, as no table of findings would."""
    readings = table.having(*table.layout.required[-1])
    return any(column.phrase.has("thickness", "loss", "remaining") for column in readings)


def _names_courses(table: Table, title: str) -> bool:
    is_shared = bool(re.search(r"(?i)\b(and|e|et|und|y)\b|[&,/+]", title))
    return bool(component_named(title)) and (is_shared or bool(table.having("course", "component")))


def _is_of_checks(table: Table, others: dict[str, Table], title: str) -> bool:
    """Whether it is of nozzles, pontoons, shape or shell pits alone."""
    if not _has_readings(table):
        return False
    if table.having(*SHAPE_ROLES):
        return not _has_readings(others["settlement"])
    rows = table.sheet.top[table.last_header_row :]
    keys = [column.index for column in table.having("item") or table.having("location")]
    read = table.having(*CHECKS.required[-1])
    texts = [
        " ".join(text_of(row[at]) for at in keys if at < len(row)).strip()
        for row in rows
        if any(c.index < len(row) and parse_number(row[c.index]).value >= 0 for c in read)
    ]
    kinds = {named.kind if (named := part_named(text)) else None for text in texts if text}
    # A deck's readings are the roof's, and a floor has pits too.
    if kinds - {"deck", "shell_pits"} and None not in kinds:
        return True
    usual = kind_of_table(table)
    if usual == "shell_pits":
        return bool(table.having("course")) and bool(table.having("pit_depth", "pit_length"))
    if usual in SHAPE_KINDS:
        is_levelled = bool(others["settlement"].having("elevation", "settlement"))
        return not is_levelled and not _is_measured(table)
    if any(part_named(column.name) for column in table.having("item")):
        return usual not in (None, "deck")
    is_of_plates = any(column.phrase.has("plate") for column in table.having("location"))
    if usual in (None, "deck") or (usual == "sump" and is_of_plates):
        return False
    return not _names_courses(others["thickness"], title)


def _is_of_design(title: str, table: Table) -> bool:
    """One bare thickness for each course, under a title such as "Required thickness"."""
    said = [phrase(title, True), *(column.phrase for column in table.columns)]
    if any(words.has("measured", "remaining", "reading", "ut", "tml") for words in said):
        return False
    if table.having("location") or len(table.having("remaining")) > 1:
        return False
    return [words.has("limit", "nominal") for words in said] == [True] + [False] * len(
        table.columns
    )


def _is_calculation(title: str, headers: list[Phrase]) -> bool:
    """One thickness for each component, beside its limit and what is worked out from them."""
    has_limit = any(words.has("limit", "efficiency") for words in headers)
    has_result = any(words.has("calculated") for words in headers)
    has_earlier = any(words.has("earlier") for words in headers)
    points = sum(words.has("place", "top", "bottom") and len(words.words) < 4 for words in headers)
    has_spots = any(words.has("location", "tml", "plate") for words in headers)
    if points > 2 or sum(bool(words.numbers) for words in headers) > 2:
        return False
    if _CALCULATION.search(title) and not phrase(title).has("reading"):
        return has_limit or has_result or has_earlier
    return has_result and (has_limit or has_earlier) and not has_spots


def _kind(
    whole: dict[str, Table], title: str, component: str | None, headers: list[Phrase]
) -> str | None:
    is_levelling = _LEVELLING.search(folded(title))
    of_walls = any(_is_measured(whole[kind]) for kind in ("floor", "thickness") if kind in whole)
    if "settlement" in whole and not of_walls:
        # A row such as "N, 1.5" would do as another kind's header.
        is_first = whole["settlement"].header_row <= min(t.header_row for t in whole.values())
        own = [column.phrase for column in whole["settlement"].columns] if is_first else headers
        is_named = any(words.has("settlement", "level", "station", "rod") for words in own)
        if is_named or is_levelling or len(whole) == 1:
            return "settlement"
    if is_levelling and not of_walls:
        return "settlement" if whole else None
    # Without a word for a thickness, numbers may be anything: a tank's capacities, say.
    said = (phrase(title, True), *headers)
    of_readings = ("thickness", "loss", "remaining", "reading", "ut", "tml", "course", "plate")
    is_grid = "thickness" in whole and len(whole["thickness"].having("remaining")) > 2
    if not (component or is_grid or any(words.has(*of_readings, "corrosion") for words in said)):
        return None
    courses = whole["thickness"].having("course") if "thickness" in whole else []
    # "Ring" may be the floor's annular ring, but "Course" is of the shell under any title.
    by_course = any(component != "floor" or not c.phrase.has("annular") for c in courses)
    if component in ("shell", "roof") or by_course:
        return "thickness" if "thickness" in whole else None
    if "floor" in whole:
        is_by_plate = any(column.phrase.has("plate") for column in whole["floor"].having("plate"))
        if component == "floor" or is_by_plate or "thickness" not in whole:
            return "floor"
    return "thickness" if "thickness" in whole and component != "floor" else None
