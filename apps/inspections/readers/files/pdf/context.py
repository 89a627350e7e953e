"""What the lines around a table, and the report's first pages, say about it."""

import re
from dataclasses import dataclass, field, replace
from itertools import chain

from apps.core.names import plate_key

from ...sorting import component_named
from ...tables.facts import Facts, read_facts, zone_named
from ...words.cells import folded, text_of
from ...words.dates import ORDERS, dates_meant
from ...words.numbers import Form
from ...words.phrases import phrase
from ...words.vocabulary import UNIT_OF_WORD
from .blocks import is_key_header
from .grids import Grid
from .pages import Line, Page

COVER_PAGES = 4
MOST_NOTES = 12
_GENERAL_REMARK = re.compile(
    r"\W*(all|tutt|tou[st]|tod|not[ae]|uni[td]|\w*einheit|values|readings are)"
)
_UNIT_OF_TITLE = re.compile(r"[(\[][^\d]+[)\]]|\b(in|en) \w+$")
_FIRST_OF_DAYS = re.compile(r"^\D{0,5}\d{1,2}\.?\s?(?:[-–]|to|al?|au|bis)\s?(?=\d{1,2}\.? \w{3})")


@dataclass
class Stated:
    tank: str | None = None
    inspection_date: str | None = None
    any_date: str | None = None  # labelled just "Date"
    unit: str | None = None
    floor_nominals: list[str] = field(default_factory=list)


def _facts(statement: str) -> Facts:
    return read_facts([(1, [statement])], None)


def statements(lines: list[Line]) -> list[str]:
    """Each label with its value, as "label: value"; other lines as they are."""
    found = []
    for line, below in zip(lines, [*lines[1:], None], strict=False):
        texts = [text.text for text in line.texts if text.text != ":"]
        values = [text.text for text in below.texts] if below else []
        has_no_value = not re.search(r"\d", line.text)
        if has_no_value and len(texts) == len(values) > 1 and _stand_over(line, below):
            found += [f"{a.rstrip(': ')}: {b}" for a, b in zip(texts, values, strict=True)]
        while texts:
            text = texts.pop(0)
            is_label = text.endswith(":") or not re.search(r"\d|:", text)
            if is_label and texts and not texts[0].endswith(":"):
                text = f"{text.rstrip(': ')}: {texts.pop(0)}"
                if texts and texts[0].lower() in UNIT_OF_WORD:
                    text += " " + texts.pop(0)
            found.append(text)
    return found


def _stand_over(labels: Line, values: Line | None) -> bool:
    """Labels in a row over their values, and not two rows of a label beside its value."""
    if values is None or not re.search(r"\d", values.texts[0].text + values.texts[-1].text):
        return False
    return all(phrase(text.text, True).words for text in labels.texts[:2]) and (
        len(labels.texts) > 2 or bool(re.search(r"\d", values.texts[0].text))
    )


def _date_in(statement: str) -> tuple[str, bool] | None:
    """The date of a statement, and whether it is said to be the inspection's."""
    match = re.fullmatch(r"([^:\d]+):\s*(.+)", statement) or re.fullmatch(r"(\D+)(\d.+)", statement)
    if not match:
        return None
    label, value = phrase(match[1], True), _FIRST_OF_DAYS.sub("", match[2].strip())
    if not label.is_just("date|inspection", "reading measured floor internal external"):
        return None
    days = dates_meant(value, ORDERS) if not re.fullmatch(r"[\d.,]{1,5}", value) else set()
    if not days:
        return None
    written = days.pop().isoformat() if len(days) == 1 else value
    return written, label.has("inspection", "reading", "measured")


def stated_in(lines: list[Line]) -> Stated:
    """The first of each fact."""
    stated = Stated()
    for statement in statements(lines):
        facts = _facts(statement)
        if facts.tanks and not stated.tank:
            stated.tank = text_of(facts.tanks[0].value)
        if day := _date_in(statement):
            if day[1]:
                stated.inspection_date = stated.inspection_date or day[0]
            else:
                stated.any_date = stated.any_date or day[0]
        if not stated.unit and _states_unit(statement):
            stated.unit = facts.unit
        for fact in facts.nominals:
            is_of_floor = fact.label.has("floor") or component_named(statement) == "floor"
            if is_of_floor and fact.number.form == Form.NUMBER and not fact.label.unknown:
                stated.floor_nominals.append(statement)
    return stated


def cover_of(pages: list[Page], grids: list[Grid]) -> Stated:
    """What the first pages state, up to the first table of figures, and the running heads."""
    lines = []
    for page in pages[:COVER_PAGES]:
        in_tables = {
            text
            for grid in grids
            if page.number in grid.pages and len(grid.header) > 4 and len(grid.rows) > 1
            for row in grid.rows
            for _column, text in row.texts
        }
        lines += [line for line in page.lines if line.texts[0] not in in_tables]
    cover = stated_in(lines)
    # A unit that is stated beside one table says nothing of the others.
    first = min((grid.pages[0] for grid in grids if is_key_header(grid.header[0])), default=1e9)
    cover.unit = stated_in(
        [ln for page in pages[:COVER_PAGES] if page.number < first for ln in page.lines]
    ).unit
    zones = [zone_named(_facts(text).nominals[0].label) for text in cover.floor_nominals]
    if len(set(zones)) < len(set(cover.floor_nominals)):
        cover.floor_nominals = []  # it states two for one zone
    return cover


def covers_by_tank(grids: list[Grid], cover: Stated) -> list[Stated]:
    """In a report on several tanks, a table is of the tank that a heading or a form named last."""
    covers = []
    for grid in grids:
        tank = _tank_headed(grid)
        if tank and cover.tank and plate_key(tank) != plate_key(cover.tank):
            own = stated_in(grid.above)
            day = own.inspection_date or own.any_date or cover.inspection_date
            cover = replace(cover, tank=tank, inspection_date=day, floor_nominals=[])
        covers.append(cover)
    return covers


def _tank_headed(grid: Grid) -> str | None:
    """Not one that the text only mentions, nor the 30 of "Tank 30 m across"."""
    labels = [(line.text, line.is_bold) for line in grid.above]
    if len(grid.header) <= 4:  # perhaps a form of labels and values
        rows = (grid.header, *(row.cells for row in grid.rows[:12]))
        labels += [(": ".join(row[:2]), False) for row in rows]
    for text, is_bold in reversed(labels):
        words = text.split()
        if not 0 < len(words) <= 8 or re.search(r"\d ?(m|ft)\b", text):
            continue
        if (is_bold or phrase(words[0]).has("tank")) and (tanks := _facts(text).tanks):
            return text_of(tanks[0].value)
    return None


def _headings(grid: Grid) -> list[Line]:
    """The lines above a table that could be its title, the nearest first."""
    return [
        line
        for line in reversed(grid.above)
        if len(line.texts) <= 2 and not line.is_furniture and 2 < len(line.text) <= 120
        if not re.search(r":\s*\d", line.text) and not line.texts[-1].is_number
        if not (_date_in(line.text) or _facts(line.text).nominals or _facts(line.text).thresholds)
        if len(line.texts) == 1 or re.fullmatch(r"[\dA-Z.)]{1,6}", line.texts[0].text)
    ]


def title_of(grid: Grid) -> str:
    size = min(text.size for row in grid.rows[:3] for _column, text in row.texts)
    lines = _headings(grid)
    marked = (line for line in lines if line.is_bold or line.size > 1.12 * size)
    naming = (line for line in lines[:4] if component_named(line.text))
    # A title that most pages repeat looks like a running head.
    repeated = (
        line for line in reversed(grid.above) if line.is_furniture and component_named(line.text)
    )
    title = next(chain(marked, naming, lines, repeated), None)
    return title.text if title else ""


def component_of(grid: Grid, title: str) -> str | None:
    """The component that the title names, or else the nearest heading above the table."""
    short = [line.text for line in _headings(grid) if len(line.text.split()) <= 8]
    # The sheets of a workbook print their names in the running head.
    heads = [text.text for line in grid.above if line.is_furniture for text in line.texts]
    return next(filter(None, map(component_named, [title, *short, *heads])), None)


def notes_of(grid: Grid, title: str, cover: Stated, is_floor: bool) -> list[str]:
    """The lines to set above a table's header: its own facts, and the cover's where it has none."""
    near = [line for line in grid.above if not line.is_furniture]
    own, heads = stated_in(near), stated_in([line for line in grid.above if line.is_furniture])
    notes = []
    if tank := own.tank or cover.tank or heads.tank:
        notes.append(f"Tank: {tank}")
    day = own.inspection_date or heads.inspection_date or cover.inspection_date
    day = day or own.any_date or cover.any_date
    years = {str(number) for number in phrase(title, True).numbers if 1950 < number < 2100}
    if own.any_date and day and not own.inspection_date and own.any_date[:4] != day[:4]:
        day = own.any_date if _is_iso(own.any_date, day) else day
    if day and (not years or any(year in day for year in years)):
        notes.append(f"Inspection date: {day}")
    last_lines = {line.text for line in near[-3:] if len(line.texts) == 1}
    local = [
        statement
        for statement in statements(grid.above)
        if statement != title and (statement in last_lines or _bears_on_readings(statement))
    ]
    local += [text for text in statements(grid.below[:1]) if _states_unit(text)]
    local = [
        statement
        for statement in local[-MOST_NOTES:]
        if not (_date_in(statement) or _facts(statement).dates or _facts(statement).tanks)
    ]
    facts = read_facts([(1, [statement]) for statement in local], None)
    captions = [line.text for line in near[-1:] if len(line.texts) == 1]
    titled = next(filter(None, map(_UNIT_OF_TITLE.search, [title, *captions])), None)
    unit = phrase(titled[0], True).unit if titled else None
    unit = unit or (None if facts.unit else cover.unit)
    if unit and not facts.units:
        notes.append(f"Unit: ({unit})")
    if is_floor and not facts.nominals:
        notes += cover.floor_nominals
    is_plain = not (_facts(title).dates or _facts(title).tanks)
    return notes + ([title] if title and is_plain else []) + local


def _is_iso(*days: str) -> bool:
    return all(re.fullmatch(r"\d{4}-\d\d-\d\d", day) for day in days)


def _bears_on_readings(statement: str) -> bool:
    facts = _facts(statement)
    return any((facts.nominals, facts.thresholds, facts.units, facts.quantities, facts.plates))


def _states_unit(statement: str) -> bool:
    """As "Unit: mm" and "All readings in mm" do. One table's "Thickness (mm)" does not."""
    is_general = _GENERAL_REMARK.match(folded(statement))
    return bool(is_general and _facts(statement).units) and not re.search(r"\d", statement)
