"""Numbers written with no more precision than they have."""

import math

from django.utils.translation import gettext as _

LEAST_PROBABILITY = 1e-6


def rounded(value: float, figures: int = 3) -> str:
    """Significant figures, with thousands marks and no exponent above 0.001."""
    if value == 0:
        return "0"
    if abs(value) < 1e-3:
        mantissa, exponent = f"{value:.{figures - 2}e}".split("e")
        return f"{mantissa}e{int(exponent)}"
    decimals = figures - 1 - math.floor(math.log10(abs(value)))
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def probability(value: float) -> str:
    if value < LEAST_PROBABILITY:
        return _("below 1e-6")
    if value < 1e-3:
        return rounded(value)
    if value >= 0.995:
        return _("above 99 %")
    return f"{rounded(100 * value, 2)}\N{NO-BREAK SPACE}%"
