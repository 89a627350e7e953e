"""The units in which a register gives its numbers."""

import re
from typing import NamedTuple

from apps.core.units import UNITS as SITE_UNITS

from ...units import M3_PER, MM_PER

LB_KG = 0.45359237
PSI_MPA = 0.006894757293168


class Unit(NamedTuple):
    measures: str
    size: float  # in the first unit of its kind
    spellings: str  # a pattern, in lower case without accents
    zero_at: float = 0.0


_YEARLY = r"\s?/\s?(?:y|yr|year|a|anno|an|ano|jahr)"
# Units that hold another's name come first.
UNITS = {
    "mm/y": Unit("rate", 1, f"mm{_YEARLY}"),
    "in/y": Unit("rate", 25.4, f"in{_YEARLY}|ipy"),
    "mil/y": Unit("rate", 0.0254, f"mils?{_YEARLY}|mpy"),
    "kg/m3": Unit("density", 1, r"kg\s?/\s?m\^?[3c]"),
    "kg/l": Unit("density", 1000, r"kg\s?/\s?(?:l|dm3)|t\s?/\s?m[3c]|g\s?/\s?(?:cm3|ml|cc)"),
    "lb/ft3": Unit("density", LB_KG / 0.3048**3, r"lbs?\s?/\s?(?:ft3|cu\.? ?ft)|pcf"),
    "lb/gal": Unit("density", LB_KG / M3_PER["gal"], r"lbs?\s?/\s?gal|ppg"),
    "ohm cm": Unit("resistivity", 1, r"(?:ohm|ω)\W{0,3}cm"),
    "ohm m": Unit("resistivity", 100, r"(?:ohm|ω)\W{0,3}m"),
    "Pa s": Unit("viscosity", 1, r"pa\W?s"),
    "cP": Unit("viscosity", 0.001, r"mpa\W?s|(?<=[(\[])cp(?=[)\]])|centipoise"),
    "MPa": Unit("stress", 1, r"mpa|n\s?/\s?mm2"),
    "kPa": Unit("stress", 0.001, "kpa"),
    "psi": Unit("stress", PSI_MPA, "psi"),
    "ksi": Unit("stress", 1000 * PSI_MPA, "ksi"),
    "°C": Unit("temperature", 1, r"(?:[°o]|deg\.?\s?|°\s)c|celsius|(?<=[(\[])c(?=[)\]])"),
    "°F": Unit("temperature", 5 / 9, r"(?:°\s?|deg\.?\s?)f|fahrenheit|(?<=[(\[])f(?=[)\]])", 32),
    "m3": Unit("volume", 1, r"m\^?3|mc|cbm|cubic met(?:re|er)s?|metri cubi"),
    "l": Unit("volume", M3_PER["l"], r"lit(?:re|er|ro)s?|litri|(?:l|lt)(?=\W*$)"),
    "gal": Unit("volume", M3_PER["gal"], r"(?:us ?)?gal(?:s|lons?|loni|ones)?"),
    "kbbl": Unit("volume", 1000 * M3_PER["bbl"], r"[km] ?bbls?"),
    "bbl": Unit("volume", M3_PER["bbl"], r"bbls?|barrels?|barili|barils|barriles"),
    "mm": Unit("length", 1, r"mm|mill?imet(?:re|er|ro)s?|millimetri"),
    "cm": Unit("length", 10, "cm"),
    "um": Unit("length", MM_PER["um"], "μm|microns?"),
    "ft": Unit("length", MM_PER["ft"], r"ft\W{1,3}in|ft|feet|foot|piedi|pieds|pies|['′](?=\W*$)"),
    "in": Unit("length", 25.4, r"in(?=\W*$)|inch(?:es)?|pollici|pouces|zoll|pulg(?:adas)?|[\"”″]"),
    "mil": Unit("length", MM_PER["mil"], "mils?|thou"),
    "m": Unit("length", 1000, r"mt?(?=\W*$)|(?<=[(\[])m\b|met(?:re|er|ro)s?|metri"),
    "percent": Unit("share", 1, "%"),
}
_PATTERNS = {
    name: re.compile(rf"(?:(?<![a-z])|(?=\W))(?:{unit.spellings})(?![a-z\d])")
    for name, unit in UNITS.items()
}
# By the suffix of a field's name.
_STORED = {
    **{"mm_per_year": "mm/y", "kg_m3": "kg/m3", "ohm_cm": "ohm cm", "pa_s": "Pa s", "mpa": "MPa"},
    **{"kpa": "kPa", "m3": "m3", "mm": "mm", "m": "m", "c": "°C", "percent": "percent"},
}
_CUSTOMARY = {"mm/y": "in/y", "kg/m3": "lb/ft3", "MPa": "psi", "kPa": "psi", "m3": "bbl"}
_CUSTOMARY |= {"mm": "in", "m": "ft", "°C": "°F"}


def split_unit(plain: str) -> tuple[str, str | None]:
    """Folded text without the unit that it names, and that unit."""
    for name, pattern in _PATTERNS.items():
        if pattern.search(plain):
            return pattern.sub(" ", plain), name
    return plain, None


def stored_unit(field_name: str) -> str | None:
    """The unit in which a field is stored, if a register can give it in others."""
    suffixes = (*SITE_UNITS, *_STORED)
    suffix = next((suffix for suffix in suffixes if field_name.endswith(f"_{suffix}")), "")
    return _STORED.get(suffix)


def usual_unit(stored: str, is_customary: bool) -> str:
    """The unit in which a site reads such a field."""
    if stored == "Pa s":
        return "cP"
    return _CUSTOMARY.get(stored, stored) if is_customary else stored


def converted(value: float, unit: str, to: str) -> float:
    """Twelve figures drop the binary residue, so 0.25 in is exactly 6.35 mm."""
    source, target = UNITS[unit], UNITS[to]
    exact = (value - source.zero_at) * source.size / target.size + target.zero_at
    return float(f"{exact:.12g}")


def same_amount(one: float, other: float, field_name: str) -> bool:
    """Equal but for a conversion's rounding. Release 0.1.0 cut volumes at six decimals."""
    least = 1e-6 if field_name.endswith(("_m3", "_c")) else 1e-12
    return abs(one - other) <= max(1e-7 * abs(other), least)
