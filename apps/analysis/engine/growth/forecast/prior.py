"""What is believed before the readings, and how similar floors change it.

None of these values comes from a standard. They are the model's own, chosen wide, and judged by
`python -m benchmarks.forecast_calibration`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .inputs import SimilarFloor

# (centre, spread) pairs
LOG_EXPONENT = (math.log(0.85), 0.3)
LOG_SCALE_RATE = (math.log(0.025), 1.0)  # mm a year
ASINH_LOCATION_OVER_SCALE = (1.3, 0.8)
SHAPE = (0.02, 0.1)
LOG_SCATTER = (math.log(0.02), 1.2)

PAST_CHANGES_PER_YEAR = 0.02
FUTURE_CHANGES_PER_YEAR = 0.025
LOG_RATE_CHANGE = (0.06, 0.5)
# A floor that lay quiet and then broke away, as when a coating fails: chance, range of ln(step).
BREAKAWAY_CHANCE = 0.03
LOG_BREAKAWAY = (1.0, 4.0)
LOG_RATE_DRIFT_SD = 0.07
PLATE_RATE_CV = 0.07

ONSETS_PER_YEAR = 0.015
LOG_ONSET_RATE = (math.log(0.2), 0.6)  # mm a year

TOOL_BIAS_MM = 0.1
TOOL_BIAS_SHARE = 0.03
FALLING_TOOL_BIAS_SHARE = 0.25

# The part of the variance between floors that floors of one site have in common.
SITE_SHARE = 0.5


@dataclass(frozen=True)
class Belief:
    centre: float
    spread: float
    weights: tuple[float, ...]  # of each similar floor in `centre`; the rest is the default's


@dataclass(frozen=True)
class Prior:
    log_exponent: Belief
    log_scale_rate: Belief


def pool(default: tuple[float, float], seen: Sequence[tuple[float, float] | None]) -> Belief:
    """The belief about one more floor, in a normal model of floors within a site.

    With half of a unit variance common to the site, one exact value gets half the weight:

    >>> belief = pool((0.0, 1.0), [(2.0, 0.0)])
    >>> belief.centre, round(belief.spread**2, 2), belief.weights
    (1.0, 0.75, (0.5,))
    """
    centre, spread = default
    site = SITE_SHARE * spread**2
    own = (1 - SITE_SHARE) * spread**2
    precisions = np.array([0 if pair is None else 1 / (own + pair[1] ** 2) for pair in seen])
    total = 1 / site + precisions.sum()
    weights = precisions / total
    offsets = np.array([0 if pair is None else pair[0] - centre for pair in seen])
    return Belief(
        centre + float(weights @ offsets), math.sqrt(own + 1 / total), tuple(weights.tolist())
    )


def _log_exponent(floor: SimilarFloor) -> tuple[float, float] | None:
    if floor.exponent is None:
        return None
    exponent = min(max(floor.exponent, 0.4), 3)
    return math.log(exponent), floor.exponent_sd / min(exponent, 1)


def prior_from(similar: Sequence[SimilarFloor]) -> Prior:
    """The prior on growth and depth, moved towards what similar floors have shown."""
    return Prior(
        pool(LOG_EXPONENT, [_log_exponent(floor) for floor in similar]),
        pool(LOG_SCALE_RATE, [(f.log_scale_rate, f.log_scale_rate_sd) for f in similar]),
    )
