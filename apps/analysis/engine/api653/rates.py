"""Corrosion rates and the life that they leave."""

# Over less than this, a rate is mostly the error of the gauge.
SHORTEST_SPAN_YEARS = 0.5
LONGEST_LIFE_YEARS = 999.0


def corrosion_rate(loss_mm: float, years: float) -> float:
    """loss / years, in mm a year. A span under half a year counts as half a year.

    The long-term rate takes the loss since installation, and the short-term rate that since the
    inspection before.

    >>> corrosion_rate(2, 20)
    0.1
    """
    return loss_mm / max(years, SHORTEST_SPAN_YEARS)


def remaining_life_years(thickness_mm: float, minimum_mm: float, rate_mm_per_year: float) -> float:
    """(t - t_min) / rate, from 0 to 999 years (API 653).

    >>> round(remaining_life_years(5, 2.54, 0.2), 1)
    12.3
    """
    margin_mm = thickness_mm - minimum_mm
    if margin_mm <= 0:
        return 0.0
    if margin_mm >= rate_mm_per_year * LONGEST_LIFE_YEARS:
        return LONGEST_LIFE_YEARS
    return margin_mm / rate_mm_per_year
