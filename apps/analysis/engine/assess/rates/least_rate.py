"""The least rate that measured steel is taken to corrode at."""

from ...api653.rates import corrosion_rate
from ...base import Step
from ...messages import message
from ..history import LEAST_LOSS_MM
from ..phrases import exact_rate_in_words


def least_rate_step(name: str, age_years: float) -> Step:
    """The working for a component whose loss is too small for a gauge to tell from none."""
    return Step(
        label=message("rates.least_rate", "{name}: minimum rate assumed", name=name),
        formula=message("rates.least_rate_formula", "smallest measurable loss / age"),
        values=f"{LEAST_LOSS_MM} / {age_years:.2f}",
        result=exact_rate_in_words(corrosion_rate(LEAST_LOSS_MM, age_years)),
    )
