"""Adaptive importance sampling, for posteriors of a few parameters."""

from collections.abc import Callable

import numpy as np

from .history import Floats, Indices

ROUND_DRAWS = 600
FINAL_DRAWS = 2000
MAX_ROUNDS = 25
DEGREES_OF_FREEDOM = 7


def effective_size(weights: Floats) -> float:
    """Kish's effective sample size of weights that sum to one.

    >>> effective_size(np.array([0.5, 0.5, 0.0]))
    2.0
    """
    return float(1 / (weights @ weights))


def tempered_weights(log_weights: Floats, least_size: float) -> tuple[Floats, float]:
    """Weights raised to the greatest power, up to 1, that keeps this effective size."""
    power = 1.0
    while True:
        weights = np.exp(power * (log_weights - log_weights.max()))
        weights /= weights.sum()
        if effective_size(weights) >= least_size:
            return weights, power
        power *= 0.7


def resample(weights: Floats, draws: int, rng: np.random.Generator) -> Indices:
    """Systematic resampling, in shuffled order."""
    chosen = np.searchsorted(np.cumsum(weights), (rng.permutation(draws) + 0.5) / draws)
    return np.minimum(chosen, len(weights) - 1)


def log_student(distance_squared: Floats, degrees: float, dimensions: int = 1) -> Floats:
    """Student's log density, less its constant."""
    return -(degrees + dimensions) / 2 * np.log1p(distance_squared / degrees)


def sample_posterior(
    log_density: Callable[[Floats], Floats],
    centre: Floats,
    spread: Floats,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Points (one a row) and their weights. A Student proposal moves until it fits."""
    dimensions = len(centre)
    stretch = np.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM, (FINAL_DRAWS, 1)))
    steps = rng.standard_normal((FINAL_DRAWS, dimensions)) * stretch
    log_proposal = log_student((steps**2).sum(axis=1), DEGREES_OF_FREEDOM, dimensions)
    root = np.diag(spread)
    for _ in range(MAX_ROUNDS):
        points = centre + steps[:ROUND_DRAWS] @ root.T
        log_weights = log_density(points) - log_proposal[:ROUND_DRAWS]
        weights, power = tempered_weights(log_weights, ROUND_DRAWS / 8)
        centre = weights @ points
        covariance = (points - centre).T * weights @ (points - centre)
        root = np.linalg.cholesky(covariance + 1e-10 * np.eye(dimensions))
        if power == 1:
            break
    points = centre + steps @ root.T
    return points, tempered_weights(log_density(points) - log_proposal, 50)[0]
