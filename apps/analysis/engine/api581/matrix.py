"""Places a risk on the 5 x 5 matrix, and finds when it meets a target."""

from bisect import bisect_left
from collections.abc import Callable
from typing import Literal

import numpy as np
from pydantic import Field

from ..base import DAYS_PER_YEAR, Model, Result
from .consequence import Consequence
from .terms import Floats

LikelihoodCategory = Literal[1, 2, 3, 4, 5]
ConsequenceCategory = Literal["A", "B", "C", "D", "E"]

DAMAGE_FACTOR_BOUNDS = (2, 20, 100, 1000)
CONSEQUENCE_BOUNDS_USD = (1e4, 1e5, 1e6, 1e7)
SEARCH_YEARS = 200
SCAN_DAYS = 30
YEARS_LISTED = 60


class YearRisk(Model):
    years: float
    damage_factor: float
    risk_per_year: float


class RiskResult(Result):
    damage_factor: float
    failures_per_year: float = Field(description="A figure for ranking; it can pass 1")
    consequence: float
    risk_per_year: float
    likelihood_category: LikelihoodCategory
    consequence_category: ConsequenceCategory
    breakdown: Consequence
    years_to_target: float | None = Field(
        description=f"From the measurement, with no cap; None if not within {SEARCH_YEARS} years"
    )
    risk_by_year: tuple[YearRisk, ...] = Field(description="From the measurement")


def likelihood_category(damage_factor: float) -> LikelihoodCategory:
    """1 to 5; each bound belongs to the category below it (API 581 Appendix O).

    >>> likelihood_category(20), likelihood_category(20.1)
    (2, 3)
    """
    categories: tuple[LikelihoodCategory, ...] = (1, 2, 3, 4, 5)
    # Rounded, so that the last bit of an interpolation cannot cross a bound.
    return categories[bisect_left(DAMAGE_FACTOR_BOUNDS, round(damage_factor, 9))]


def consequence_category(consequence: float, cost_factor: float) -> ConsequenceCategory:
    """A to E. The bounds are tabulated dollars, so `cost_factor` converts them too.

    >>> consequence_category(2e7, 1), consequence_category(2e7, 150)
    ('E', 'C')
    """
    categories: tuple[ConsequenceCategory, ...] = ("A", "B", "C", "D", "E")
    return categories[bisect_left(CONSEQUENCE_BOUNDS_USD, consequence / cost_factor)]


def days_to_target(risk_after_days: Callable[[Floats], Floats], target: float) -> int | None:
    """The first day on which risk meets the target, or None within SEARCH_YEARS.

    It scans: the shell's table does not rise everywhere, so bisection could skip a crossing.

    >>> days_to_target(lambda days: 2 * days, 101)
    51
    """
    coarse = np.arange(0, SEARCH_YEARS * DAYS_PER_YEAR + SCAN_DAYS, SCAN_DAYS, dtype=float)
    met = risk_after_days(coarse) >= target
    if not met.any():
        return None
    last = coarse[met.argmax()]
    days = np.arange(max(last - SCAN_DAYS, 0), last + 1, dtype=float)
    return int(days[(risk_after_days(days) >= target).argmax()])


def risk_over_time(
    damage_after_years: Callable[[Floats], Floats], risk_per_damage: float, target: float
) -> tuple[tuple[YearRisk, ...], float | None]:
    """Risk in each year after the measurement, and the years until it meets the target."""
    years = np.arange(YEARS_LISTED + 1, dtype=float)
    by_year = tuple(
        YearRisk(years=year, damage_factor=factor, risk_per_year=factor * risk_per_damage)
        for year, factor in zip(years.tolist(), damage_after_years(years).tolist(), strict=True)
    )
    days = days_to_target(
        lambda days: damage_after_years(days / DAYS_PER_YEAR) * risk_per_damage, target
    )
    return by_year, None if days is None else days / DAYS_PER_YEAR
