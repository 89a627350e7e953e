"""API 653's intervals between inspections from outside."""

ROUTINE_MONTHS = 1
LONGEST_VISUAL_YEARS = 5.0
LONGEST_THICKNESS_YEARS = 15.0
UNKNOWN_RATE_YEARS = 5.0


def visual_interval_years(life_years: float | None) -> float:
    """min(5, RCA / (4 N)) years, where RCA / N is the shell's remaining life (API 653).

    >>> visual_interval_years(12), visual_interval_years(None)
    (3.0, 5.0)
    """
    if life_years is None:
        return LONGEST_VISUAL_YEARS
    return min(LONGEST_VISUAL_YEARS, life_years / 4)


def thickness_interval_years(life_years: float | None) -> float:
    """min(15, RCA / (2 N)) years, or 5 where the rate N is not known (API 653).

    >>> thickness_interval_years(12), thickness_interval_years(None)
    (6.0, 5.0)
    """
    if life_years is None:
        return UNKNOWN_RATE_YEARS
    return min(LONGEST_THICKNESS_YEARS, life_years / 2)
