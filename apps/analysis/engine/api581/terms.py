"""The words, sources and table look-ups that the API 581 methods share."""

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ..messages import message
from ..tables import read_table
from .option_names import OPTION_NAMES

Floats = NDArray[np.float64]

Grade = Literal["A", "B", "C", "D", "E"]
Condition = Literal["good", "average", "poor"]
Settlement = Literal["within_limits", "beyond_limits", "never_evaluated", "concrete"]
Fluid = Literal[
    "gasoline",
    "light_diesel",
    "heavy_diesel",
    "fuel_oil",
    "crude_oil",
    "heavy_fuel_oil",
    "heavy_crude_oil",
]
Soil = Literal[
    "gravel",
    "coarse_sand",
    "fine_sand",
    "very_fine_sand",
    "silt",
    "sandy_clay",
    "clay",
    "concrete_asphalt",
]
Pad = Literal[
    "high_salt_soil",
    "crushed_limestone",
    "native_soil",
    "construction_sand",
    "continuous_asphalt",
    "continuous_concrete",
    "oil_sand",
    "high_resistivity_low_chloride_sand",
]
Drainage = Literal["third_often_under_water", "storm_water_collects", "drains_away"]
CathodicProtection = Literal["none", "not_to_api651", "to_api651"]
SteelKind = Literal["carbon", "stainless_304", "stainless_316"]
Insulation = Literal["none", "foam_glass", "perlite", "other"]
Complexity = Literal["low", "average", "high"]
PaintQuality = Literal["none", "medium", "high"]
Atmosphere = Literal["marine", "temperate", "arid", "severe"]
Sensitivity = Literal["low", "medium", "high"]
Cleanup = Literal["full", "soil_only", "none"]
FireFluid = Literal["C5", "C6-C8", "C9-C12", "C13-C16", "C17-C25", "C25+", "Methanol"]
FireProtection = Literal["none", "monitors", "foam", "deluge_and_monitors"]
FireReading = Literal["blended", "continuous"]
Edition = Literal["rp581", "appendix_o"]
ShellDamageModel = Literal["table", "reliability"]

RP_581 = message("api581.third_edition", "API RP 581, 3rd edition")
RP_581_2ND = message("api581.second_edition", "API RP 581, 2nd edition")
APPENDIX_O = message("api581.appendix_o", "API 581 Appendix O (2006)")

BBL_PER_M3 = 6.29


@cache
def table_row(name: str, *key: str) -> dict[str, str]:
    """The row of a table whose first cells are `key`."""
    rows = read_table(__file__, name)
    return next(row for row in rows if tuple(row.values())[: len(key)] == key)


@cache
def table_curve(name: str, x: str, y: str, **where: str) -> tuple[Floats, Floats]:
    """Two columns of a table, without the rows that have no value."""
    rows = [row for row in read_table(__file__, name) if row[y] and where.items() <= row.items()]
    return np.array([float(row[x]) for row in rows]), np.array([float(row[y]) for row in rows])


def money(amount: float, currency: str) -> str:
    """An amount in whole units, or to three figures when it is under 100.

    >>> money(50000, "USD"), money(0.0722, "EUR")
    ('50,000 USD', '0.0722 EUR')
    """
    if amount >= 100:
        return message("api581.money", "{amount:,.0f} {currency}", amount=amount, currency=currency)
    return message(
        "api581.small_money", "{amount:.3g} {currency}", amount=amount, currency=currency
    )


def in_words(option: str) -> str:
    """An option's name. One that no sentence is known to print is only spelt out."""
    return OPTION_NAMES.get(option) or option.replace("_", " ").replace("api6", "API 6")
