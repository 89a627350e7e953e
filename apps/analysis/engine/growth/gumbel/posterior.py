"""The joint posterior of a Gumbel whose location and scale are each a power of age.

A point is (ln location, ln scale, u, v): the first two at the last inspection, and the others
the logits of the two exponents as shares of their upper limit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, gammaln, logit

from ...extremes.distributions import Floats
from ...extremes.readings import Readings, read_maxima
from .schema import GREATEST_EXPONENT, GumbelInspection, GumbelPrior, GumbelZone

# No gauge reads finer; without this, equal readings would drive the scale to zero.
LEAST_SCALE_MM = 0.001
# A logit this wide spreads an exponent almost evenly over its range.
EVEN_LOGIT_SD = 1.7
MOST_GROUPS = 100
TUNING_DRAWS = 600
TUNING_ROUNDS = 60
PROPOSAL_FREEDOM = 6

LogLikelihood = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class Growth:
    """Draws of location (t / T)^a and scale (t / T)^b, where T is the last inspection's age."""

    location: Floats
    scale: Floats
    location_exponent: Floats
    scale_exponent: Floats

    @classmethod
    def of(cls, points: Floats) -> "Growth":
        sizes = np.exp(np.clip(points[:, :2], -50, 50))
        return cls(*sizes.T, *(GREATEST_EXPONENT * expit(points[:, 2:])).T)

    def at(self, age_ratio: Floats | float) -> tuple[Floats, Floats]:
        return (
            self.location * age_ratio**self.location_exponent,
            self.scale * age_ratio**self.scale_exponent,
        )

    def depth(self, age_ratio: Floats | float, variate: float) -> Floats:
        location, scale = self.at(age_ratio)
        return location + variate * scale


@dataclass(frozen=True)
class Prior:
    """Independent normals, once location and scale are carried to the prior's own age."""

    mean: Floats
    sd: Floats
    log_age_ratio: float  # of that age to the last inspection's

    def _carry(self, points: Floats) -> Floats:
        growth = GREATEST_EXPONENT * expit(points[:, 2:]) * self.log_age_ratio
        return np.hstack([growth, np.zeros_like(growth)])

    def log_density(self, points: Floats) -> Floats:
        return -0.5 * (((points + self._carry(points) - self.mean) / self.sd) ** 2).sum(axis=1)

    def draw(self, count: int, rng: np.random.Generator, *, centred: bool = False) -> Floats:
        """`centred` holds location and scale at their medians for each draw of the exponents."""
        spread = self.sd * [0, 0, 1, 1] if centred else self.sd
        points = self.mean + spread * rng.standard_normal((count, 4))
        return points - self._carry(points)


def last_age(zone: GumbelZone) -> float:
    """The zone's age in years at its latest inspection."""
    return max(inspection.age_years for inspection in zone.inspections)


def readings_of(inspection: GumbelInspection) -> Readings | None:
    """An inspection's maxima, sorted and censored; None where it gives only a fit."""
    if inspection.maxima_mm is None:
        return None
    return read_maxima(inspection.maxima_mm, inspection.threshold_mm or None, None)


def informative_ages(zone: GumbelZone) -> set[float]:
    """Those of the inspections that could be fitted alone."""
    return {
        inspection.age_years
        for inspection in zone.inspections
        if not ((readings := readings_of(inspection)) and readings.shortfall)
    }


def shows_growth(zone: GumbelZone) -> bool:
    """Whether the inspections are far enough apart in age to say anything of the exponents."""
    ages = informative_ages(zone)
    return bool(ages) and max(ages) >= 1.1 * min(ages)


def prior_of(zone: GumbelZone) -> Prior:
    """The zone's own prior, or else a wide one scaled to its critical depth."""
    given = zone.prior or GumbelPrior.model_construct(
        age_years=last_age(zone),
        location_mm=zone.critical_depth_mm / 4,
        scale_mm=zone.critical_depth_mm / 10,
        relative_sd=2.0,
    )
    if given.exponent is None and shows_growth(zone):
        centre = 0.0
        spread = EVEN_LOGIT_SD
    else:
        share = (given.exponent or 1.0) / GREATEST_EXPONENT
        centre = logit(share)
        spread = min(given.exponent_sd / (GREATEST_EXPONENT * share * (1 - share)), EVEN_LOGIT_SD)
    return Prior(
        np.array([math.log(given.location_mm), math.log(given.scale_mm), centre, centre]),
        np.array([given.relative_sd, given.relative_sd, spread, spread]),
        math.log(given.age_years / last_age(zone)),
    )


def _summary_likelihood(fit_location: float, fit_scale: float, blocks: int) -> LogLikelihood:
    """What a sample of that size, from that Gumbel, gives on average. It peaks at the fit."""

    def log_likelihood(location: Floats, scale: Floats) -> Floats:
        offset = (fit_location - location) / scale
        ratio = fit_scale / scale
        tail = np.exp(gammaln(1 + ratio) - offset)
        return -blocks * (np.log(scale) + offset + np.euler_gamma * ratio + tail)

    return log_likelihood


def _maxima_likelihood(readings: Readings) -> LogLikelihood:
    # Neighbours in a long list are merged at their mean, which bounds the work.
    measured = len(readings.depths)
    group = np.arange(measured) * min(MOST_GROUPS, measured) // max(measured, 1)
    counts = np.bincount(group).astype(float)
    depths = np.bincount(group, readings.depths) / counts
    total = counts @ depths
    if readings.censored and readings.threshold is not None:
        depths = np.append(depths, readings.threshold)
        counts = np.append(counts, readings.censored)

    def log_likelihood(location: Floats, scale: Floats) -> Floats:
        tails = np.exp((location[:, None] - depths) / scale[:, None]) @ counts
        return -measured * np.log(scale) - (total - measured * location) / scale - tails

    return log_likelihood


def _likelihood(inspection: GumbelInspection) -> LogLikelihood:
    if inspection.location_mm and inspection.scale_mm and inspection.blocks:
        return _summary_likelihood(inspection.location_mm, inspection.scale_mm, inspection.blocks)
    return _maxima_likelihood(readings_of(inspection) or read_maxima((), None, None))


def log_posterior(zone: GumbelZone, prior: Prior) -> Callable[[Floats], Floats]:
    """The log of prior times likelihood, over all the zone's inspections."""
    age = last_age(zone)
    evidence = [(each.age_years / age, _likelihood(each)) for each in zone.inspections]

    def log_density(points: Floats) -> Floats:
        growth = Growth.of(points)
        total = prior.log_density(points)
        with np.errstate(over="ignore"):
            for age_ratio, log_likelihood in evidence:
                location, scale = growth.at(age_ratio)
                total += log_likelihood(location, np.maximum(scale, LEAST_SCALE_MM))
        return np.maximum(total, -1e300)

    return log_density


def sample(
    log_density: Callable[[Floats], Floats], start: Floats, draws: int, rng: np.random.Generator
) -> tuple[Floats, int]:
    """Equally weighted draws, and their effective number, by adaptive importance sampling.

    A Student's t is refitted to the weighted points of the round before. Capping the largest
    weights, while tuning only, keeps it from collapsing onto a few early points.
    """
    points = start
    log_weights = log_density(start)
    mean = start.mean(axis=0)
    for _ in range(TUNING_ROUNDS):
        cap = np.sort(log_weights)[-len(points) // 15]
        weights = np.exp(np.minimum(log_weights - cap, 0))
        shift = np.average(points, axis=0, weights=weights) - mean
        mean = mean + shift
        # Widening along the last move lets the search follow a narrow ridge to its top.
        covariance = np.cov(points.T, aweights=weights) + np.outer(shift, shift)
        root = np.linalg.cholesky(covariance + 1e-12 * np.eye(4)).astype(float)
        if _effective_draws(log_weights) > 0.3 * len(points):
            break
        points, log_weights = _propose(log_density, mean, root, TUNING_DRAWS, rng)
    points, log_weights = _propose(log_density, mean, root, draws, rng)
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    chosen = np.searchsorted(cumulative, (np.arange(draws) + 0.5) / draws * cumulative[-1])
    return points[chosen], round(_effective_draws(log_weights))


def _propose(
    log_density: Callable[[Floats], Floats],
    mean: Floats,
    root: Floats,
    count: int,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    widths = np.sqrt(PROPOSAL_FREEDOM / rng.chisquare(PROPOSAL_FREEDOM, (count, 1)))
    offsets = rng.standard_normal((count, 4)) * widths
    log_proposal = -(PROPOSAL_FREEDOM + 4) / 2 * np.log1p((offsets**2).sum(1) / PROPOSAL_FREEDOM)
    points = mean + offsets @ root.T
    return points, log_density(points) - log_proposal


def _effective_draws(log_weights: Floats) -> float:
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.sum() ** 2 / (weights @ weights))
