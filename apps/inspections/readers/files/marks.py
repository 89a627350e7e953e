"""What calamine does not tell of XLSX and ODS cells: percent formats, errors, formulas that
were never computed, what is hidden, and ODS merges.

Without this, 35 % would arrive as 0.35 and a failed formula as an empty cell.
"""

import re
from dataclasses import dataclass, field
from functools import reduce
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from ..limits import MAX_GRID_COLUMNS, MAX_WORKBOOK_CELLS, MAX_WORKBOOK_ROWS
from ..words.cells import NOT_COMPUTED, column_letter

PERCENT = "%"
ERROR = "#ERROR!"
NO_VALUE = "=?"
BUILT_IN_PERCENT_FORMATS = (9, 10)
_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*[^<>/])>((?:<(?!/?(?:\w+:)?c[\s>])[^<]*){0,8})")
_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_IS_ERROR = re.compile(rb"""t=["']e["']""")
_ROW_OR_CELL = re.compile(rb"<((?:\w+:)?(row|c))(?=[\s>/])([^<>]*)>")
_NO_ADDRESS = re.compile(rb"<(?:\w+:)?c(?=[\s>/])(?![^<>]*\sr=)")
_COLUMNS = re.compile(rb"<(?:\w+:)?col\s([^<>]*)>")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(\s[^<>]*hidden=["'](?:1|true)[^<>]*)>""")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_TRUE = ("1", "true")


@dataclass
class Marks:
    """Of one sheet; rows and columns count from 0."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    # Formulas whose stored 0 or blank may only hold the place of a result.
    placeholders: list[tuple[int, int]] = field(default_factory=list)
    computed_columns: set[int] = field(default_factory=set)  # some formula there has a real result

    def mark_uncomputed(self) -> None:
        """A script cannot compute the formulas that it writes, and stores the same for them all."""
        valueless = [place for place, mark in self.cells.items() if mark == NO_VALUE]
        held = [place for place in self.placeholders if place[1] not in self.computed_columns]
        self.cells.update(dict.fromkeys([*valueless, *held], NOT_COMPUTED))


def is_percent_format(code: str) -> bool:
    """A quoted or escaped % is only a label, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def xlsx_marks(archive: ZipFile, first_rules: bool = False) -> dict[str, Marks]:
    def elements(part: str, path: str) -> list[ElementTree.Element]:
        if part not in archive.namelist():
            return []
        return ElementTree.fromstring(archive.read(part)).findall(path)

    formats = {str(number): "0%" for number in BUILT_IN_PERCENT_FORMATS}
    for element in elements("xl/styles.xml", "{*}numFmts/{*}numFmt"):
        formats[element.get("numFmtId", "")] = element.get("formatCode", "")
    percent = {
        place
        for place, style in enumerate(elements("xl/styles.xml", "{*}cellXfs/{*}xf"))
        if is_percent_format(formats.get(style.get("numFmtId", ""), ""))
    }
    targets = {
        link.get("Id"): link.get("Target", "")
        for link in elements("xl/_rels/workbook.xml.rels", "*")
    }
    to_compute = any(
        settings.get("fullCalcOnLoad") in _TRUE or settings.get("calcCompleted") in ("0", "false")
        for settings in elements("xl/workbook.xml", "{*}calcPr")
    )
    marks = {}
    for sheet in elements("xl/workbook.xml", "{*}sheets/{*}sheet"):
        link = {key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]
        part = "xl/" + targets[link].lstrip("/").removeprefix("xl/")
        xml = archive.read(part) if first_rules else _with_addresses(archive.read(part))
        marks[sheet.get("name", "")] = own = _sheet_marks(xml, percent, to_compute)
        _find_hidden(xml, own)
    return marks


def _attributes(tag: bytes) -> dict[str, str]:
    return {name.decode(): value.decode() for name, value in _ATTRIBUTE.findall(tag)}


def _column_index(letters: bytes) -> int:
    return reduce(lambda total, letter: 26 * total + letter - 64, letters, 0) - 1


def _with_addresses(xml: bytes) -> bytes:
    """A row or a cell may leave out its address, and then follows the one before it."""
    if not _NO_ADDRESS.search(xml):
        return xml
    row, column = 0, -1

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        name, kind, attributes = tag.groups()
        stated = _attributes(attributes).get("r")
        if kind == b"row":
            row = int(stated) if stated else row + 1
            column = -1
            address = str(row)
        else:
            place = _PLACE.search(attributes)
            column = _column_index(place[1]) if place else column + 1
            address = f"{column_letter(column)}{row}"
        return tag[0] if stated else b'<%b r="%b"%b>' % (name, address.encode(), attributes)

    return _ROW_OR_CELL.sub(addressed, xml)


def _find_hidden(xml: bytes, marks: Marks) -> None:
    for tag in _COLUMNS.findall(xml, 0, max(xml.find(b"sheetData"), 0))[:MAX_GRID_COLUMNS]:
        said = _attributes(tag)
        if said.get("hidden") in _TRUE or float(said.get("width", 1)) == 0:
            first, last = int(said.get("min", 1)), int(said.get("max", 0))
            marks.hidden_columns.update(range(max(first - 1, 0), min(last, MAX_GRID_COLUMNS)))
    if b"hidden=" in xml:
        numbers = (_attributes(tag).get("r") for tag in _HIDDEN_ROW.findall(xml))
        marks.hidden_rows.update(int(number) - 1 for number in numbers if number)


def _sheet_marks(xml: bytes, percent: set[int], to_compute: bool) -> Marks:
    """`to_compute`: the workbook asks whoever opens it to compute its formulas."""
    marks = Marks()
    if not (percent or _IS_ERROR.search(xml) or _FORMULA.search(xml)):
        return marks
    for cell in _CELL.finditer(xml):
        attributes, inner = cell.groups()
        value, style = _VALUE.search(inner), _STYLE.search(attributes)
        is_formula = bool(_FORMULA.search(inner))
        mark = None
        if _IS_ERROR.search(attributes):
            mark = value[1].decode() if value else ERROR
        elif not value and b"str" not in attributes and is_formula:
            mark = NO_VALUE
        elif value and (int(style[1]) if style else 0) in percent:
            mark = PERCENT
        in_doubt = is_formula and to_compute
        if not (mark or in_doubt) or not (address := _PLACE.search(attributes)):
            continue
        place = int(address[2]) - 1, _column_index(address[1])
        if mark:
            marks.cells[place] = mark
        if in_doubt and value and value[1].strip(b"0."):
            marks.computed_columns.add(place[1])
        elif in_doubt:
            marks.placeholders.append(place)
    return marks


def ods_marks(archive: ZipFile) -> dict[str, Marks]:
    xml = archive.read("content.xml")
    scan = _OdsScan()
    signs = (b'"percentage"', b"rows-spanned", b":formula=", b"table:visibility=")
    if any(sign in xml for sign in signs):
        parser = expat.ParserCreate()
        parser.StartElementHandler = scan.start
        parser.Parse(xml, True)
    return scan.sheets


class _OdsScan:
    def __init__(self) -> None:
        self.sheets: dict[str, Marks] = {}
        self._marks = Marks()
        self._rows = range(0)
        self._column = 0
        self._budget = MAX_WORKBOOK_CELLS

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        is_hidden = attributes.get("table:visibility", "visible") != "visible"
        if tag == "table:table":
            self._marks = self.sheets.setdefault(attributes.get("table:name", ""), Marks())
            self._rows = range(0)
            self._column = 0
        elif tag == "table:table-column":
            left = self._column
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if is_hidden:
                columns = range(max(left, 0), min(self._column, MAX_GRID_COLUMNS))
                self._marks.hidden_columns.update(columns)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
            if is_hidden and 0 <= self._rows.start <= self._rows.stop <= MAX_WORKBOOK_ROWS:
                self._marks.hidden_rows.update(self._rows)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            left = self._column
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            self._cell(attributes, range(left, min(self._column, MAX_GRID_COLUMNS)))

    def _cell(self, attributes: dict[str, str], columns: range) -> None:
        top, kind = self._rows.start, attributes.get("office:value-type")
        if (spanned := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            self._marks.merged += [((top, left), (top + spanned - 1, left)) for left in columns]
        if "table:formula" in attributes:
            # LibreOffice adds a type of its own to each result that it has computed.
            stored = attributes.get("office:value", attributes.get("office:string-value", ""))
            if "calcext:value-type" in attributes or stored.strip("0."):
                self._marks.computed_columns.update(columns)
            elif kind != "string":
                self._marks.placeholders += [(top, left) for left in columns[:1]]
        if attributes.get("calcext:value-type") == "error":
            mark = ERROR
        elif kind == "percentage":
            mark = PERCENT
        elif kind is None and "table:formula" in attributes and len(attributes) == 1:
            mark = NO_VALUE
        else:
            return
        self._budget -= len(self._rows) * len(columns)
        if self._budget < 0:
            raise ValueError("too many cells")
        self._marks.cells.update({(row, column): mark for row in self._rows for column in columns})
