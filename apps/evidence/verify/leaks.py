"""The table of leak probabilities by year, worked out from an assessment's stored result."""

from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

YEARS = 20


class LeakYear(NamedTuple):
    """Chances are for the whole floor, if it is neither inspected nor repaired meanwhile."""

    year: int
    p_leak_in_year: float | None
    p_leak_by_year_end: float | None
    p_leak_by_year_end_low: float | None
    p_leak_by_year_end_high: float | None
    p_below_minimum_by_year_end: float | None
    api581_failures_per_year: float | None


LEAK_COLUMNS = ("assessment", *LeakYear._fields, "note")


def value_on(
    points: list[dict[str, Any]], day: date, name: str, end: int | None = None
) -> float | None:
    """On a straight line between the two stored days on either side."""
    for first, second in pairwise(points):
        start, stop = date.fromisoformat(first["on"]), date.fromisoformat(second["on"])
        if start <= day <= stop and start < stop:
            low, high = (p[name] if end is None else p[name][end] for p in (first, second))
            return low + (high - low) * ((day - start) / (stop - start))
    return None


def leak_years(result: dict[str, Any], first_year: int) -> list[LeakYear]:
    points = (result.get("forecast") or {}).get("points", [])
    years = []
    for year in range(first_year, first_year + YEARS + 1):
        start, end = date(year, 1, 1), date(year + 1, 1, 1)
        # In the year of the survey, and only then, what the survey left counts as that year's.
        before, by_end = (
            value_on(points, start, "p_perforation") or 0,
            value_on(points, end, "p_perforation"),
        )
        figures = (
            None if by_end is None else max(by_end - before, 0.0),
            by_end,
            value_on(points, end, "p_perforation_interval", 0),
            value_on(points, end, "p_perforation_interval", 1),
            value_on(points, end, "p_below_minimum"),
            value_on(result["risk"], end, "failures_per_year"),
        )
        years.append(LeakYear(year, *(f and float(f"{f:.4g}") for f in figures)))
    return years
