"""Dates for a reader. A day is written by Django's `localize`, from `rbi_site.formats`."""

from datetime import date, datetime

from django.utils import timezone
from django.utils.formats import date_format

from .languages.formats import localize


def month_of(day: date) -> str:
    """For a date that is too uncertain to name its day."""
    return date_format(day, "YEAR_MONTH_FORMAT")


def moment_with_zone(moment: datetime) -> str:
    local = timezone.localtime(moment)
    return f"{localize(local)} {local:%Z}"
