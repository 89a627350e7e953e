"""Fits each family to one set of readings."""

import math
from dataclasses import dataclass

import numpy as np

from ..messages import message
from .distributions import ON_LOG_AXIS, TITLES, Distribution, Family, Floats, to_axis
from .likelihood import Samples
from .newton import GREATEST_SHAPE, LEAST_SHAPE, maximise
from .readings import Readings


@dataclass(frozen=True)
class Estimate:
    distribution: Distribution
    parameters: Floats  # as `maximise` takes them
    log_likelihood: float


def information_criteria(log_likelihood: float, parameters: int, blocks: int) -> dict[str, float]:
    """With D = -2 ln L, k parameters and n > k + 1 blocks (the naphtha-tank paper, eq. 5 to 7):

    SIC = D + k ln n;  AIC = D + 2 n k / (n - k - 1);  HQIC = D + 2 k ln ln n

    >>> {name: round(value, 3) for name, value in information_criteria(1.6428, 2, 53).items()}
    {'sic': 4.655, 'aic': 0.954, 'hqic': 2.23}
    """
    deviance = -2 * log_likelihood
    return {
        "sic": deviance + parameters * math.log(blocks),
        "aic": deviance + 2 * blocks * parameters / (blocks - parameters - 1),
        "hqic": deviance + 2 * parameters * math.log(math.log(blocks)),
    }


def as_samples(family: Family, depths: Floats, counts: Floats, readings: Readings) -> Samples:
    """Rows of depths with their counts; the rest of the readings' blocks are censored."""
    threshold = -np.inf if readings.threshold is None else readings.threshold
    none = np.empty((len(depths), 0))
    if readings.resolution:
        half = readings.resolution / 2
        exact = none
        exact_weight = none
        lower = np.maximum(depths - half, threshold)
        upper = depths + half
        weight = counts
    else:
        exact = to_axis(family, depths)
        exact_weight = counts
        lower = upper = weight = none
    censored = readings.blocks - counts.sum(axis=1, keepdims=True)
    if censored.any():
        lower = np.hstack([lower, np.full_like(censored, -np.inf)])
        # A row with none censored gets an interval that is certain, whatever the parameters.
        upper = np.hstack([upper, np.where(censored > 0, threshold, np.inf)])
        weight = np.hstack([weight, censored])
    lower = to_axis(family, lower)
    upper = to_axis(family, upper)
    if family == "weibull":
        lower, upper = upper, lower
    return Samples(exact, exact_weight, lower, upper, weight)


def fit_families(readings: Readings) -> dict[Family, Estimate | str]:
    """Each family's estimate, or the reason why it has none."""
    fits: dict[Family, Estimate | str] = {}
    for family in TITLES:
        gumbel = fits.get("gumbel")
        start = gumbel.parameters if family == "gev" and isinstance(gumbel, Estimate) else None
        fits[family] = readings.shortfall or _fit(family, readings, start)
    return fits


def _fit(family: Family, readings: Readings, gumbel: Floats | None) -> Estimate | str:
    least = readings.threshold if readings.censored else readings.depths[0]
    if family in ON_LOG_AXIS and (least or 0) <= 0:
        return message("extremes.needs_positive_depths", "It allows only depths above zero.")
    depths, counts = np.unique(readings.depths, return_counts=True)
    samples = as_samples(family, depths[None], counts[None].astype(float), readings)
    start = _rough_gumbel(family, readings) if gumbel is None else gumbel
    if family == "gev":
        start = np.append(start, 0.0)
    optimum = maximise(samples, start[None], tolerance=1e-11, iterations=300)
    location, log_scale, shape = np.append(optimum.parameters[0], 0.0)[:3]
    if shape <= LEAST_SHAPE:
        return message(
            "extremes.shape_too_low",
            "Its likelihood has no maximum at a shape above -1: the depths end too abruptly.",
        )
    if shape >= GREATEST_SHAPE:
        return message(
            "extremes.shape_too_high",
            "Its shape runs past {greatest_shape:g}: look for ties or a stray reading.",
            greatest_shape=GREATEST_SHAPE,
        )
    distribution = Distribution(family, location, np.exp(log_scale), shape)
    if not (optimum.converged[0] and 0 < distribution.parameters()["scale"] < np.inf):
        return message("extremes.no_maximum", "The search found no maximum of its likelihood.")
    value = float(optimum.log_likelihood[0])
    if family in ON_LOG_AXIS and not readings.resolution:
        value -= float(np.log(readings.depths).sum())  # from a density of ln x to one of x
    return Estimate(distribution, optimum.parameters[0], value)


def _rough_gumbel(family: Family, readings: Readings) -> Floats:
    """By moments, with a scale wide enough that no value is all but impossible."""
    hidden = np.full(readings.censored, readings.threshold, dtype=float)
    values = to_axis(family, np.append(readings.depths, hidden))
    span = np.ptp(values)
    with np.errstate(all="ignore"):
        unit = (values - values.min()) / span
        scale = max(0.78 * unit.std(), unit.mean() / 5)
        return np.array([values.min() + span * (unit.mean() - 0.58 * scale), np.log(span * scale)])
