"""What calamine does not tell of XLSX and ODS cells: percent formats, errors, ODS merges.

Without this, 35 % would arrive as 0.35 and a failed formula as an empty cell.
"""

import re
from dataclasses import dataclass, field
from functools import reduce
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from ..limits import MAX_GRID_COLUMNS, MAX_WORKBOOK_CELLS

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


@dataclass
class Marks:
    """Of one sheet; rows and columns count from 0."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)


def is_percent_format(code: str) -> bool:
    """A quoted or escaped % is only a label, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def xlsx_marks(archive: ZipFile) -> dict[str, Marks]:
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
    marks = {}
    for sheet in elements("xl/workbook.xml", "{*}sheets/{*}sheet"):
        link = {key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]
        part = "xl/" + targets[link].lstrip("/").removeprefix("xl/")
        marks[sheet.get("name", "")] = _sheet_marks(archive.read(part), percent)
    return marks


def _sheet_marks(xml: bytes, percent: set[int]) -> Marks:
    marks = Marks()
    if not (percent or _IS_ERROR.search(xml) or _FORMULA.search(xml)):
        return marks
    for cell in _CELL.finditer(xml):
        attributes, inner = cell.groups()
        value, style = _VALUE.search(inner), _STYLE.search(attributes)
        if _IS_ERROR.search(attributes):
            mark = value[1].decode() if value else ERROR
        elif not value and b"str" not in attributes and _FORMULA.search(inner):
            mark = NO_VALUE
        elif value and (int(style[1]) if style else 0) in percent:
            mark = PERCENT
        else:
            continue
        if place := _PLACE.search(attributes):
            column = reduce(lambda total, letter: 26 * total + letter - 64, place[1], 0)
            marks.cells[int(place[2]) - 1, column - 1] = mark
    return marks


def ods_marks(archive: ZipFile) -> dict[str, Marks]:
    xml = archive.read("content.xml")
    scan = _OdsScan()
    if any(word in xml for word in (b'"percentage"', b"rows-spanned", b":formula=")):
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
        if tag == "table:table":
            self._marks = self.sheets.setdefault(attributes.get("table:name", ""), Marks())
            self._rows = range(0)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            left = self._column
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            self._cell(attributes, range(left, min(self._column, MAX_GRID_COLUMNS)))

    def _cell(self, attributes: dict[str, str], columns: range) -> None:
        top, kind = self._rows.start, attributes.get("office:value-type")
        if (spanned := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            self._marks.merged += [((top, left), (top + spanned - 1, left)) for left in columns]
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
