"""What the lines around a table state: unit, nominal thickness, thresholds, tank and date."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..units import UNITS
from ..words.cells import Cell, Row, text_of
from ..words.dates import ORDERS, dates_meant
from ..words.numbers import Form, Number, parse_number
from ..words.phrases import Phrase, phrase
from ..words.vocabulary import UNIT_OF_WORD

ZONES = ("centre", "critical_zone", "annular")
_OF_FLOOR = "thickness plate floor centre annular critical zone defect t"
_TANK = re.compile(
    r"\b(?:tank|serbatoio|r[eé]servoir|bac|beh[aä]lter|tanque|dep[oó]sito)"
    r"(?:[ _-]*(?:id|tag|number|name|n[or°º]?)\b)?[ .:=#°]*([a-z]{0,4}[- ]?\d[\w./-]*)",
    re.IGNORECASE,
)
_READING_UNITS = ("mm", "in", "mil", "um", "cm", "percent")


class Stated(NamedTuple):
    row: int
    label: Phrase
    value: Cell

    @property
    def number(self) -> Number:
        number = parse_number(self.value, None, True)
        return number._replace(unit=number.unit or UNITS.index(self.label.unit or ""))


@dataclass
class Facts:
    units: set[str] = field(default_factory=set)
    quantities: set[str] = field(default_factory=set)
    nominals: list[Stated] = field(default_factory=list)
    thresholds: list[Stated] = field(default_factory=list)
    dates: list[Stated] = field(default_factory=list)
    tanks: list[Stated] = field(default_factory=list)
    plates: list[Stated] = field(default_factory=list)

    @property
    def unit(self) -> str | None:
        """The unit of the readings: as stated for them, or else that of the nominal thickness."""
        units = self.units or {UNITS[stated.number.unit] for stated in self.nominals} - {""}
        return next(iter(units)) if len(units) == 1 else None


def zone_named(words: Phrase) -> str | None:
    if words.has("critical"):
        return "critical_zone"
    return next((zone for zone in ("annular", "centre") if words.has(zone)), None)


def read_facts(notes: list[tuple[int, Row]], separator: str | None) -> Facts:
    facts = Facts()
    by_number = dict(notes)
    for number, row in notes:
        line = " ".join(map(text_of, row[:40]))
        if tank := _TANK.search(line):
            facts.tanks.append(Stated(number, phrase("tank"), tank[1].rstrip(".")))
        for label, value in _pairs(row[:40], by_number.get(number + 1, []), separator):
            _record(facts, Stated(number, phrase(label), value))
    return facts


def _pairs(row: Row, below: Row, separator: str | None) -> Iterator[tuple[str, Cell]]:
    """Labels with their values: in one cell, side by side, or one above the other."""
    texts = [text_of(cell)[:300] for cell in row]
    if separator == " ":
        texts = [" ".join(texts)]
    for index, text in enumerate(texts):
        after = [other for other in texts[index + 1 :] if other not in ("", ":", "=")] + ["", ""]
        if not re.search(r"[^\W\d]", text):
            continue
        if separator == "," and text[-1].isdigit() and re.fullmatch(r"\d{1,3} ?\D{0,6}", after[0]):
            text += "," + after[0]  # a decimal comma that split the line
        for part in re.split(r"[;|]|, | - (?=\D)", text):
            match = re.fullmatch(r"([^:=]+)[:=](.*)", part) or re.fullmatch(
                r"(\D+?)([.,]?\d.*)?", part
            )
            if not match:
                continue
            value = (match[2] or "").strip()
            if not value and text.endswith(part):
                value = after[0] + (f" {after[1]}" if after[1].lower() in UNIT_OF_WORD else "")
                if (index < len(below) and phrase(value).words and not re.search(r"\d", value)) or (
                    index < len(below) and not value and sum(map(bool, texts)) > 1
                ):
                    value = text_of(below[index])
            yield match[1], value


def _record(facts: Facts, stated: Stated) -> None:
    label, text = stated.label, text_of(stated.value)
    has_digit = bool(re.search(r"\d", text))
    if label.says("threshold", f"{_OF_FLOOR} loss remaining corrosion paperwork inspection min"):
        if has_digit:
            facts.thresholds.append(stated)
    elif label.says("nominal", _OF_FLOOR) or label.is_just("plate|floor thickness", _OF_FLOOR):
        if has_digit and stated.number.value != 0:
            facts.nominals.append(stated)
    elif label.is_just("date|inspection", "reading measured floor year internal"):
        if dates_meant(text, ORDERS):
            facts.dates.append(stated)
    elif label.is_just("plate", "id"):
        if text:
            facts.plates.append(stated)
    elif label.has("unit", "reading", "thickness", "loss") or "dimensions" in label.unknown:
        if label.has("other", "diameter", "height", "coordinate", "shell", "roof"):
            return
        is_prose = not has_digit or parse_number(text).form == Form.BAD
        units = {*label.units, *(phrase(text).units if not has_digit else ())}
        facts.units |= units.intersection(_READING_UNITS)
        for words in (label, phrase(text)) if is_prose else ():
            if words.has("loss"):
                facts.quantities.add("loss")
            elif words.says("remaining thickness", "reading measured floor plate ut inspection"):
                facts.quantities.add("remaining")
