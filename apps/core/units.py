"""Converts between the SI values that are stored and the units that a site reads.

A name's suffix says what it measures: `nominal_mm` is a thickness, `diameter_m` a length.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from math import isclose

from django.db import models
from django.utils.translation import gettext_lazy as _

from .languages.formats import number as local_number

M3_PER_BARREL = 0.158987294928
# How many places more than its unit's usual ones a typed value may have: 9/32 in is 0.28125.
MORE_TYPED_PLACES = 2
# The readers keep this many places of an SI value.
READ_PLACES = 6
WORDED_SYMBOLS = {
    "mm/y": _("mm/y"),
    "in/y": _("in/y"),
    "m³/day": _("m³/day"),
    "bbl/day": _("bbl/day"),
    "per m³": _("per m³"),
    "per bbl": _("per bbl"),
    "per m²": _("per m²"),
    "per ft²": _("per ft²"),
}


class UnitSystem(models.TextChoices):
    METRIC = "metric", _("Metric")
    US = "us", _("US customary")


@dataclass(frozen=True)
class Unit:
    symbol: str
    decimals: int
    si_per_unit: float = 1.0
    zero_si_at: float = 0.0

    def from_si(self, value: float) -> float:
        return value / self.si_per_unit + self.zero_si_at

    def all_from_si(self, values: Iterable[float]) -> list[float]:
        return [self.from_si(value) for value in values]

    def to_si(self, value: float) -> float:
        # Twelve figures drop the binary residue, so 0.25 in is stored as exactly 6.35 mm.
        return float(f"{(value - self.zero_si_at) * self.si_per_unit:.12g}")

    def typed_places(self, value_si: float) -> int | None:
        """The places of the short figure that was stored as this value; None for a computed one."""
        value = self.from_si(value_si)
        for places in range(self.decimals, self.decimals + MORE_TYPED_PLACES + 1):
            stored = self.to_si(round(value, places))
            if isclose(stored, value_si, rel_tol=1e-10) or round(stored, READ_PLACES) == value_si:
                return places
        return None

    def figure(self, value_si: float) -> float:
        """For an export or a form: as it was typed, without the residue of its conversion."""
        places = self.typed_places(value_si)
        return round(self.from_si(value_si), READ_PLACES if places is None else places)

    def number(self, value_si: float) -> str:
        """To the unit's usual places; or to more, where it was typed so or would read as zero."""
        value = self.from_si(value_si)
        places = self.typed_places(value_si)
        if places is None:
            most = self.decimals + MORE_TYPED_PLACES
            too_small = round(value, self.decimals) == 0 and round(value, most) != 0
            places = most if too_small else self.decimals
        return local_number(value, f",.{places}f")

    def rounded(self, value_si: float) -> str:
        """Always to the usual places, for an estimate whose further digits mean nothing."""
        return local_number(self.from_si(value_si), f",.{self.decimals}f")

    def show(self, value_si: float) -> str:
        return self.number(value_si) + "\N{NO-BREAK SPACE}" + self.symbol

    def show_rounded(self, value_si: float) -> str:
        return self.rounded(value_si) + "\N{NO-BREAK SPACE}" + self.symbol


def _translated_symbol(unit: Unit) -> str:
    english = vars(unit)["symbol"]
    return str(WORDED_SYMBOLS.get(english, english))


# Set after the class is made, so that `symbol` stays a field which its constructor takes.
Unit.symbol = property(  # type: ignore[assignment]
    _translated_symbol, lambda unit, english: vars(unit).update(symbol=english)
)

# Longer suffixes come first, since "per_m3" also ends in "m3".
UNITS = {
    "mm_per_year": (Unit("mm/y", 3), Unit("in/y", 4, 25.4)),
    "m3_per_day": (Unit("m³/day", 3), Unit("bbl/day", 2, M3_PER_BARREL)),
    "kg_m3": (Unit("kg/m³", 0), Unit("lb/ft³", 1, 16.01846337396)),
    "per_m3": (Unit("per m³", 0), Unit("per bbl", 0, 1 / M3_PER_BARREL)),
    "per_m2": (Unit("per m²", 0), Unit("per ft²", 2, 1 / 0.3048**2)),
    "pa_s": (Unit("cP", 2, 0.001), Unit("cP", 2, 0.001)),
    "mpa": (Unit("MPa", 0), Unit("psi", 0, 0.006894757293168)),
    "kpa": (Unit("kPa", 1), Unit("psi", 2, 6.894757293168)),
    "kg": (Unit("kg", 0), Unit("lb", 0, 0.45359237)),
    "m_s": (Unit("m/s", 0), Unit("ft/s", 0, 0.3048)),
    "km_per_h": (Unit("km/h", 0), Unit("mph", 0, 1.609344)),
    "cloud_m3": (Unit("m³", 0), Unit("ft³", 0, 0.3048**3)),
    "m3": (Unit("m³", 0), Unit("bbl", 0, M3_PER_BARREL)),
    "mm": (Unit("mm", 2), Unit("in", 3, 25.4)),
    "m": (Unit("m", 2), Unit("ft", 1, 0.3048)),
    "c": (Unit("°C", 0), Unit("°F", 0, 5 / 9, 32)),
}


def find_unit(name: str, system: str) -> Unit | None:
    for suffix, (metric, customary) in UNITS.items():
        if name == suffix or name.endswith(f"_{suffix}"):
            return customary if system == UnitSystem.US else metric
    return None


def unit_of(name: str, system: str) -> Unit:
    unit = find_unit(name, system)
    if unit is None:
        raise KeyError(f"{name} names no unit")
    return unit


QUOTED = '"[^"]*"|“[^”]*”'
_SUFFIX_OF_SYMBOL = {"mm": "mm", "m3": "m3", "m³": "m3", "m": "m", "MPa": "mpa", "kPa": "kpa"}
_QUANTITY = re.compile(r"(?<![\w.])(\d[\d,]*(?:\.\d+)?)\s(mm|m3|m³|MPa|kPa|m)\b(?!/s)( a year|/y)?")


def convert_text(text: str, system: str) -> str:
    """Restates whatever reads as a quantity, such as "5.59 mm", even if a person typed it.

    It is only for the English that release 0.1.0 stored. Pages use `messages.render`.
    """
    if system != UnitSystem.US:
        return text

    def restate(match: re.Match[str]) -> str:
        number, symbol, yearly = match.groups("")
        value = float(number.replace(",", ""))
        unit = unit_of(_SUFFIX_OF_SYMBOL[symbol], system)
        decimals = unit.decimals + bool(yearly)
        return f"{unit.from_si(value):,.{decimals}f} {unit.symbol}{yearly}"

    return _QUANTITY.sub(restate, text)


def holds_quantity(text: str) -> bool:
    return convert_text(text, UnitSystem.US) != text


def convert_released(text: str, typed: tuple[str, ...]) -> str:
    """Release 0.1.0 stored no arguments, so its quantities can only be found in its English.

    What a person typed is passed over: the names in `typed`, and anything in quotation marks.
    """
    names = sorted((name for name in typed if name in text), key=len, reverse=True)
    kept = [QUOTED, *(re.escape(name) for name in names if holds_quantity(name))]
    parts = re.split(f"({'|'.join(kept)})", text)
    parts[::2] = [convert_text(part, UnitSystem.US) for part in parts[::2]]
    return "".join(parts)
