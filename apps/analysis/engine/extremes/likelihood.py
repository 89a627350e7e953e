"""The GEV log-likelihood of many samples at once, with exact first and second derivatives.

Parameters are rows of (location, ln scale) for a Gumbel, and (location, ln scale, shape) for a
GEV. Derivatives by location are per unit of scale, so that no step depends on the data's units.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from .distributions import Floats, gev_variate

Terms = tuple[Floats, Floats, Floats]  # for each sample: value, gradient, Hessian


@dataclass(frozen=True)
class Samples:
    """One sample a row: exact values, and intervals. A weight of 0 pads a short row."""

    exact: Floats
    exact_weight: Floats
    lower: Floats
    upper: Floats
    interval_weight: Floats

    def rows(self, chosen: NDArray[np.intp]) -> "Samples":
        if len(chosen) == len(self.exact):
            return self
        return Samples(*(array[chosen] for array in vars(self).values()))


class _Variate:
    """The reduced variate y of each value, and its derivatives by the parameters."""

    def __init__(self, values: Floats, parameters: Floats, *, edges: bool = False) -> None:
        z = (values - parameters[:, :1]) * np.exp(-parameters[:, 1:2])
        shape = parameters[:, 2:]
        self.y = y = gev_variate(z, shape) if shape.size else z
        if edges:  # one outside the support has no slope, so any finite stand-in will do
            z, y = (np.where(np.isfinite(self.y), array, 0) for array in (z, y))
        if not shape.size:
            ones = np.ones_like(z)
            self.first = [-ones, -z]
            self.second = {(0, 1): ones, (1, 1): z}
            return
        slope = 1 / (1 + shape * z)
        lever = z * slope
        by_shape = (lever - y) / shape
        slope2 = slope * slope
        mixed = lever * slope
        lever2 = lever * lever
        self.first = [-slope, -lever, by_shape]
        self.second = {
            (0, 0): -shape * slope2,
            (0, 1): slope2,
            (1, 1): mixed,
            (0, 2): mixed,
            (1, 2): lever2,
            (2, 2): -(lever2 + 2 * by_shape) / shape,
        }

    def chain(self, slope: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        """Gradient and Hessian of a sum of g(y), from g' and g''."""
        gradient = np.stack([np.vecdot(slope, first) for first in self.first], axis=1)
        hessian = _outer_sum(curvature, self.first)
        for (i, j), second in self.second.items():
            hessian[:, i, j] += np.vecdot(slope, second)
            hessian[:, j, i] = hessian[:, i, j]
        return gradient, hessian


def _outer_sum(weight: Floats, vectors: list[Floats]) -> Floats:
    weighted = [weight * vector for vector in vectors]
    total = np.empty((len(weight), len(vectors), len(vectors)))
    for i, j in combinations_with_replacement(range(len(vectors)), 2):
        total[:, i, j] = total[:, j, i] = np.vecdot(weighted[i], vectors[j])
    return total


def _density_terms(samples: Samples, parameters: Floats) -> Terms:
    """ln f = -ln scale - (1 + shape) y - exp(-y)."""
    weight = samples.exact_weight
    variate = _Variate(samples.exact, parameters)
    has_shape = parameters.shape[1] == 3
    power = 1 + parameters[:, 2] if has_shape else np.ones(len(weight))
    tail = weight * np.exp(-variate.y)
    count = weight.sum(axis=1)
    y_sum = np.vecdot(weight, variate.y)
    gradient, hessian = variate.chain(tail - weight * power[:, None], -tail)
    gradient[:, 1] -= count
    if has_shape:
        gradient[:, 2] -= y_sum
        cross = np.stack([np.vecdot(weight, first) for first in variate.first], axis=1)
        hessian[:, 2, :] -= cross
        hessian[:, :, 2] -= cross
    return -count * parameters[:, 1] - power * y_sum - tail.sum(axis=1), gradient, hessian


def _interval_terms(samples: Samples, parameters: Floats) -> Terms:
    """ln(F(upper) - F(lower)), kept in logarithms so that far tails do not underflow."""
    weight = samples.interval_weight
    low = _Variate(samples.lower, parameters, edges=True)
    high = _Variate(samples.upper, parameters, edges=True)
    log_gap = np.log(-np.expm1(low.y - high.y)) - low.y
    log_share = np.where(log_gap < -35, log_gap, np.log(-np.expm1(-np.exp(log_gap))))
    log_p = log_share - np.exp(-high.y)

    score = [np.zeros_like(weight) for _ in low.first]
    gradients = []
    hessians = []
    for sign, edge in ((1, high), (-1, low)):
        y = np.maximum(edge.y, -200)  # F is 0 long before, and exp(-y) stays finite
        tail = np.exp(-y)
        slope = sign * np.exp(-y - tail - log_p)
        gradient, hessian = edge.chain(weight * slope, weight * slope * (tail - 1))
        gradients.append(gradient)
        hessians.append(hessian)
        score = [total + slope * first for total, first in zip(score, edge.first, strict=True)]
    hessian = np.add(*hessians) - _outer_sum(weight, score)
    return np.vecdot(weight, log_p), np.add(*gradients), hessian


def log_likelihood(samples: Samples, parameters: Floats) -> Terms:
    """The value is minus infinity where the parameters cannot have given the sample."""
    with np.errstate(all="ignore"):
        parts = []
        if samples.exact.size:
            parts.append(_density_terms(samples, parameters))
        if samples.lower.size:
            parts.append(_interval_terms(samples, parameters))
        value, gradient, hessian = (np.add.reduce(terms) for terms in zip(*parts, strict=True))
        sound = np.isfinite(value + gradient.sum(axis=1) + hessian.sum(axis=(1, 2)))
    return np.where(sound, value, -np.inf), gradient, hessian
