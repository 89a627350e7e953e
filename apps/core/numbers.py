"""Numbers written with no more precision than they have."""

import math
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from .languages.formats import local_marks, number

LEAST_PROBABILITY = 1e-6
SMALL_CHANCE = 0.05


def rounded(value: float, figures: int = 3) -> str:
    """Significant figures, with thousands marks and no exponent above 0.001."""
    if value == 0:
        return "0"
    if abs(value) < 1e-3:
        mantissa, exponent = f"{value:.{figures - 2}e}".split("e")
        return local_marks(f"{mantissa}e{int(exponent)}")
    decimals = figures - 1 - math.floor(math.log10(abs(value)))
    return number(round(value, decimals), f",.{max(decimals, 0)}f")


def probability(value: float) -> str:
    if value < LEAST_PROBABILITY:
        return _("below 1e-6")
    if value < 1e-3:
        return rounded(value)
    if value >= 0.995:
        return _("above 99 %")
    return rounded(100 * value, 2) + "\N{NO-BREAK SPACE}%"


def simulated_chance(share: float, interval: tuple[float, float]) -> tuple[str, str]:
    """The chance, and its interval if it is small. No failure in the draws is not zero."""
    low, high = (number(100 * end, ".2g") for end in interval)
    if share == 0:
        return _("below %s\N{NO-BREAK SPACE}%%") % high, ""
    if share < SMALL_CHANCE:
        span = _("%(low)s to %(high)s\N{NO-BREAK SPACE}%%") % {"low": low, "high": high}
        return number(100 * share, ".2g") + "\N{NO-BREAK SPACE}%", span
    return probability(share), ""


def day_within_century(day: date | None) -> date | str | None:
    """The day, or words for one too far off to mean anything."""
    return _("over 100 years") if day and day.year - timezone.localdate().year > 100 else day
