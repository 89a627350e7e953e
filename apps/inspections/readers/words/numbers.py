"""Numbers as people and instruments write them, a cell or a column at a time."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from ..errors import KEPT_FAULTS
from ..units import UNITS
from .cells import Cell, folded, text_of
from .vocabulary import UNIT_OF_WORD


class Form(IntEnum):
    """What a cell holds."""

    NUMBER = 0
    BLANK = 1
    LOST = 2  # no signal, no access, not measured
    NOTHING = 3  # scanned, nothing to report
    BELOW = 4
    ABOVE = 5
    BAND = 6  # "30-40"; the value is the upper end
    HOLE = 7
    AMBIGUOUS = 8  # "1,234", with nothing to show the decimal mark
    BAD = 9


class Number(NamedTuple):
    value: float
    form: int
    unit: int = 0  # a place in UNITS


_WORDS = (
    (
        Form.LOST,
        r"[-_*?/]+|-+[.,]-+|n[./ ]?[ad]\.?|n[./]?[ms]\.?|los|null|k\.? ?a\.?|s/d|obstructed"
        r"|inaccessib\w+|no (?:data|signal|access|reading|echo)|loss of signal|sin (?:datos|acceso)"
        r"|not (?:scanned|measured|inspected|accessible|available)|nicht (?:gemessen|gepruft)"
        r"|non (?:misura\w+|ispezion\w+|accessib\w+|mesuree?)|no (?:medido|accesible)|unknown",
    ),
    (
        Form.NOTHING,
        r"n\.?r\.?i\.?|nsi|nsd|nad|ok|none|nil|clear|clean|r\.?a\.?s\.?|o\.? ?b\.?|ohne befund"
        r"|no (?:recordable |reportable |relevant |significant )?"
        r"(?:indications?|defects?|findings?|corrosion|loss)|nothing (?:found|reported)"
        r"|(?:below|under|< ?)\s?(?:reporting )?threshold|sotto soglia|nessuna(?: indicazione)?"
        r"|aucune(?: indication)?|keine(?: anzeigen?)?|sin indicacion(?:es)?|ninguna",
    ),
    (
        Form.HOLE,
        r"holed?|thr(?:ough|u)(?:[ -]?(?:hole|wall))?|perforat\w+|foro(?: passante)?|forat[ao]"
        r"|trou|percee?|loch|durchrostung|agujero|perforad[ao]|perforacion",
    ),
)
_WORD_FORMS = tuple((form, re.compile(pattern)) for form, pattern in _WORDS)
_DIGITS = r"[-+]?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*(?:e[-+]?\d{1,3})?"
_PLAIN = re.compile(rf"(<=?|>=?|≤|≥|~)? ?(?:(\d+) ?%? ?(?:-|to) ?(?=\d))?({_DIGITS}) ?(\D*|m3)")
_FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)/(2|4|8|16|32|64) ?(\D*)")
_FEET = re.compile(r"(\d+) ?(?:'|ft) ?-? ?(\d+(?:\.\d+)?) ?(?:\"|in)")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?")
_SIGNS = str.maketrans({"−": "-", "–": "-", "—": "-", "”": '"', "⁄": "/", "′": "'"})


@lru_cache(maxsize=1 << 15)
def parse_number(cell: Cell, mark: str | None = None, small: bool = False) -> Number:
    """`mark` is the decimal mark, if known. A `small` quantity never reaches a thousand."""
    if isinstance(cell, float):
        return Number(cell, Form.NUMBER) if abs(cell) < 1e15 else Number(math.nan, Form.BAD)
    text = folded(text_of(cell)[:60]).translate(_SIGNS).replace("''", '"')
    if not text:
        return Number(math.nan, Form.BLANK)
    if match := _PLAIN.fullmatch(text):
        sign, low, digits, suffix = match.groups()
        value, form = _value(digits, mark, small)
        if form == Form.NUMBER and low:
            form = Form.BAND if float(low) < value and not sign else Form.BAD
        elif form == Form.NUMBER and sign and sign != "~":
            form = Form.BELOW if sign[0] in "<≤" else Form.ABOVE
        return _with_unit(value, form, suffix)
    if match := _FRACTION.fullmatch(text):
        value = int(match[1] or 0) + int(match[2]) / int(match[3])
        return _with_unit(value, Form.NUMBER, match[4] or "in")
    if match := _FEET.fullmatch(text):
        return _with_unit(int(match[1]) + float(match[2]) / 12, Form.NUMBER, "ft")
    found = (form for form, pattern in _WORD_FORMS if pattern.fullmatch(text))
    return Number(math.nan, next(found, Form.BAD))


def _with_unit(value: float, form: Form, suffix: str) -> Number:
    unit = UNIT_OF_WORD.get(suffix.strip(" .").replace("/", "")) if suffix else ""
    if unit is None or form == Form.BAD or not abs(value) < 1e15:
        return Number(math.nan, Form.BAD)
    return Number(value, form, UNITS.index(unit))


def _value(digits: str, mark: str | None, small: bool) -> tuple[float, Form]:
    if either := _EITHER.fullmatch(digits):
        value = float(digits.replace(",", "."))
        if mark == either[1] or (small and not mark):
            return value, Form.NUMBER
        if mark and not small:
            return float(digits.replace(either[1], "")), Form.NUMBER
        return value, Form.AMBIGUOUS
    if grouped := _GROUPED.fullmatch(digits):
        digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"
    try:
        return float(digits.replace(",", ".")), Form.NUMBER
    except ValueError:
        return math.nan, Form.BAD


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove: "6,1" does, "2.332" does not."""
    marks = set()
    for cell in set(cells):
        match = isinstance(cell, str) and _PLAIN.fullmatch(cell.strip()[:60])
        if not match or _EITHER.fullmatch(match[3]):
            continue
        if grouped := _GROUPED.fullmatch(match[3]):
            marks.add(grouped[3] or {".": ",", ",": "."}.get(grouped[2], ""))
        else:
            marks.update(mark for mark in ".," if match[3].count(mark) == 1)
    return marks - {""}


@dataclass
class Numbers:
    """A column of numbers. `unread` keeps the first cells that are BAD or AMBIGUOUS, by row."""

    value: np.ndarray
    form: np.ndarray
    unit: np.ndarray
    unread: dict[int, Cell] = field(default_factory=dict)

    def __getitem__(self, keep: np.ndarray) -> "Numbers":
        return Numbers(self.value[keep], self.form[keep], self.unit[keep], self.unread)


class NumberParser:
    """Turns batches of one column's cells into Numbers."""

    def __init__(self, mark: str | None, small: bool) -> None:
        self._mark, self._small = mark, small
        self._parts: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self._unread: dict[int, Cell] = {}

    def add(self, cells: Sequence[Cell], rows: np.ndarray) -> None:
        value, form, unit = self._parse(cells)
        self._parts.append((value, form, unit))
        for place in np.flatnonzero(form >= Form.AMBIGUOUS)[: KEPT_FAULTS - len(self._unread)]:
            self._unread[int(rows[place])] = cells[place]

    def finish(self) -> Numbers:
        parts, self._parts = self._parts or [self._parse(())], []
        value, form, unit = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        return Numbers(value, form, unit, self._unread)

    def _parse(self, cells: Sequence[Cell]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Instruments repeat few values, so where the first cells do, each is parsed once."""
        if len(cells) > 256 and len(set(cells[:256])) < 200:
            places = {cell: place for place, cell in enumerate(set(cells))}
            codes = np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))
            value, form, unit = self._parse_each(list(places))
            return value[codes], form[codes], unit[codes]
        return self._parse_each(cells)

    def _parse_each(self, cells: Sequence[Cell]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        value = self._plain_values(cells)
        form, unit = np.zeros((2, len(cells)), np.int8)
        odd = np.flatnonzero(~(np.abs(value) < 1e15)).tolist()
        if odd:
            parsed = [parse_number(cells[place], self._mark, self._small) for place in odd]
            value[odd], form[odd], unit[odd] = zip(*parsed, strict=True)
        return value, form, unit

    def _plain_values(self, cells: Sequence[Cell]) -> np.ndarray:
        """The fast path: the values of cells that are bare numbers, and NaN for the others."""
        try:
            text = "\n".join(cast(Sequence[str], cells))
        except TypeError:
            return np.array([cell if isinstance(cell, float) else math.nan for cell in cells])
        doubtful = (mark for mark in ".," if mark in text and mark != self._mark)
        if "_" in text or (
            (self._mark or not self._small)
            and any(re.search(rf"\{m}\d{{3}}", text) for m in doubtful)
        ):
            return np.full(len(cells), math.nan)
        plain = text.replace(",", ".").split("\n") if "," in text else cast(Sequence[str], cells)
        values: list[float] = []
        floats = map(float, plain if len(plain) == len(cells) else ["nan"] * len(cells))
        while len(values) < len(cells):
            try:
                values.extend(floats)
            except ValueError:
                values.append(math.nan)
        return np.array(values, float)
