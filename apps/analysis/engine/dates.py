"""Between calendar dates and ages in years."""

import calendar
import math
from datetime import date, timedelta

from .base import DAYS_PER_YEAR


def years_between(start: date, end: date) -> float:
    return (end - start).days / DAYS_PER_YEAR


def add_months(start: date, months: int) -> date:
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))


def add_years(start: date, years: float) -> date:
    """Whole years land on the anniversary; a part of a year is rounded down to a day.

    >>> add_years(date(2017, 6, 1), 12.5)
    datetime.date(2029, 11, 30)
    """
    # The nudge keeps 11.999999999 years, a rounding artefact, on the twelfth anniversary.
    whole = math.floor(years + 1e-9)
    days = math.floor(max(years - whole, 0) * 365 + 1e-6)
    return add_months(start, 12 * whole) + timedelta(days=days)
