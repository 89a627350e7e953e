"""Corrosion of a shell from outside, bare or under insulation."""

import math
from functools import lru_cache

import numpy as np
from pydantic import Field

from ..base import Model, Notice, Result, Step
from ..messages import joined, message
from .inputs import MAX_RATE_MM_PER_YEAR, MAX_YEARS
from .terms import (
    RP_581,
    Atmosphere,
    Complexity,
    Condition,
    Floats,
    Grade,
    Insulation,
    PaintQuality,
    in_words,
    table_curve,
)

INSULATION_FACTORS = {"foam_glass": 0.75, "perlite": 1, "other": 1.25}
COMPLEXITY_FACTORS = {"low": 0.75, "average": 1, "high": 1.25}
CONDITION_FACTORS = {"good": 0.75, "average": 1, "poor": 1.25}
HOLDS_WATER_FACTOR = 2
PAINT_LIFE_YEARS = {"none": 0, "medium": 5, "high": 15}
# The bare table has no value for a severe atmosphere at -8 C, between these two rows.
MISSING_ROW_C = -8
GAP_IN_TABLE_C = (-12, 6)


class Exposure(Model):
    atmosphere: Atmosphere
    temperature_c: float | None = Field(None, ge=-273, le=1000, description="Unknown: the worst")
    insulation: Insulation = "none"
    insulation_condition: Condition = "average"
    insulation_complexity: Complexity = "average"
    holds_water: bool = Field(False, description="The design traps water or meets soil")
    rate_mm_per_year: float | None = Field(
        None, ge=0, le=MAX_RATE_MM_PER_YEAR, description="Replaces the estimate"
    )
    paint_quality: PaintQuality = "none"
    paint_age_years: float | None = Field(
        None,
        ge=-MAX_YEARS,
        le=MAX_YEARS,
        description="When the thickness was measured; negative if painted later. None: no credit",
    )
    inspections: tuple[Grade, ...] = Field(
        (), max_length=300, description="Effectiveness of each external inspection, oldest first"
    )


class ExternalRate(Result):
    rate_mm_per_year: float


def external_rate(exposure: Exposure) -> ExternalRate:
    """The rate of unpainted steel: the table's, linear in temperature, times its factors."""
    if exposure.rate_mm_per_year is not None:
        return ExternalRate(rate_mm_per_year=exposure.rate_mm_per_year)
    return _estimated_rate(exposure)


# One assessment asks hundreds of times for each course.
@lru_cache(maxsize=64)
def _estimated_rate(exposure: Exposure) -> ExternalRate:
    bare = exposure.insulation == "none"
    temperatures, rates = table_curve(
        "external_rate" if bare else "cui_rate", "temp_c", f"{exposure.atmosphere}_mm_y"
    )
    celsius = exposure.temperature_c
    factors = {
        message("api581.factor_base", "base"): float(
            rates.max() if celsius is None else np.interp(celsius, temperatures, rates)
        )
    }
    if not bare:
        factors[message("api581.factor_insulation", "insulation")] = INSULATION_FACTORS[
            exposure.insulation
        ]
        factors[message("api581.factor_complexity", "complexity")] = COMPLEXITY_FACTORS[
            exposure.insulation_complexity
        ]
        factors[message("api581.factor_condition", "condition")] = CONDITION_FACTORS[
            exposure.insulation_condition
        ]
    trapped_water = message("api581.factor_trapped_water", "trapped water")
    factors[trapped_water] = HOLDS_WATER_FACTOR if exposure.holds_water else 1
    rate = math.prod(factors.values())

    warnings = []
    if celsius is None:
        text = message(
            "api581.shell_temperature_assumed",
            "Shell temperature is not known: assumed the worst for external corrosion.",
        )
        warnings.append(Notice(code="assumed_input", message=text))
    elif (
        bare and exposure.atmosphere == "severe" and GAP_IN_TABLE_C[0] < celsius < GAP_IN_TABLE_C[1]
    ):
        text = message(
            "api581.gap_in_table",
            "The table has no rate at {missing_row_c:d °C} here; the rate is read between its "
            "neighbours.",
            missing_row_c=MISSING_ROW_C,
        )
        warnings.append(Notice(code="gap_in_table", message=text))
    atmosphere = in_words(exposure.atmosphere)
    if bare:
        label = message(
            "api581.estimated_bare_rate",
            "Estimated rate of bare steel, {atmosphere} atmosphere",
            atmosphere=atmosphere,
        )
    else:
        label = message(
            "api581.estimated_insulated_rate",
            "Estimated rate under insulation, {atmosphere} atmosphere",
            atmosphere=atmosphere,
        )
    step = Step(
        label=label,
        formula=joined(factors, " × "),
        values=" × ".join(f"{factor:.4g}" for factor in factors.values()),
        result=message("api581.rate", "{rate_mm_per_year:.3f mm} a year", rate_mm_per_year=rate),
        source=RP_581,
    )
    return ExternalRate(rate_mm_per_year=rate, warnings=tuple(warnings), steps=(step,))


def exposed_years(exposure: Exposure, years: Floats) -> Floats:
    """Years since the measurement, less those in which the paint was within its life W.

    exposed = years - (min(W, paint age) - min(W, max(paint age - years, 0))), API RP 581.

    >>> paint = Exposure(atmosphere="marine", paint_quality="high", paint_age_years=10)
    >>> exposed_years(paint, np.array([3.0, 8.0])).tolist()
    [0.0, 3.0]
    """
    if exposure.paint_age_years is None:
        return years
    life = PAINT_LIFE_YEARS[exposure.paint_quality]
    age = exposure.paint_age_years
    return np.maximum(years - (np.clip(age + years, 0, life) - np.clip(age, 0, life)), 0)
