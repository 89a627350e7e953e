"""A tank's expected loss by quarter, which prices opening it early."""

from collections.abc import Sequence

import numpy as np

from apps.analysis.engine.assess.verdict import RiskPoint

MOST_AMOUNT = 1e15


def levelled(renewed: Sequence[float], run_quarters: int) -> list[float]:
    """The mean over a later run, throughout, so that no later outage is brought forward.

    It is for API 581's frequency, which the next outage's scan replaces with a forecast.

    >>> levelled([1, 3, 8], 2)
    [2.0, 2.0, 2.0]
    """
    return [float(np.mean(renewed[: max(run_quarters, 1)]))] * len(renewed)


def expected_losses(
    points: Sequence[RiskPoint], days: Sequence[float], ages_days: np.ndarray, pace: float
) -> tuple[list[float], list[float]]:
    """The loss a year on each of `days` (ordinals), and at each age after an outage.

    An outage starts the curve again. `pace` is the present interval over the later one. Under 1,
    repairs are assumed: they remove the loss that the last inspection left, and slow its rise.
    """
    # Each figure holds for the year from its day.
    middles = np.array([point.on.toordinal() + 182 for point in points])
    losses = np.clip([point.expected_loss_per_year or 0 for point in points], 0, MOST_AMOUNT)
    renewed = np.interp(points[0].on.toordinal() + ages_days * min(pace, 1), middles, losses)
    if pace < 1:
        renewed = np.maximum(renewed - losses[0], 0)
    return np.interp(days, middles, losses).tolist(), renewed.tolist()
