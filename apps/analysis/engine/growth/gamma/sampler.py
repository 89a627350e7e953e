"""Metropolis chains with an independent proposal, and their convergence figures.

Such a proposal lets the density be evaluated for all draws at once.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ...reliability.variables import Array

CHAINS = 4
DEGREES_OF_FREEDOM = 5
WARM_UP_ROUNDS = 8
MAX_WARM_UP_ROUNDS = 40
FORGETTING_STEPS = 25


class _Student(NamedTuple):
    centre: Array
    root: Array

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Points and their log density, up to a constant."""
        df = DEGREES_OF_FREEDOM
        size = len(self.centre)
        z = rng.standard_normal((count, size)) / np.sqrt(rng.chisquare(df, (count, 1)) / df)
        return self.centre + z @ self.root.T, -(df + size) / 2 * np.log1p((z**2).sum(axis=1) / df)


def _tempered(log_weights: Array) -> tuple[Array, bool]:
    """Weights flattened until a fifth of the points count, and whether that took no flattening."""
    for power in 0.7 ** np.arange(120):
        weights = np.exp(power * (log_weights - log_weights.max()))
        weights /= weights.sum()
        if 1 / (weights @ weights) >= len(weights) / 5:
            break
    return weights, power == 1


def _warm_up(
    log_density: Callable[[Array], Array], guess: Array, draws: int, rng: np.random.Generator
) -> _Student:
    proposal = _Student(guess, np.eye(len(guess)))
    settled = 0
    for round_ in range(1, MAX_WARM_UP_ROUNDS + 1):
        points, log_proposal = proposal.draw(draws // WARM_UP_ROUNDS, rng)
        log_weights = log_density(points) - log_proposal
        possible = np.isfinite(log_weights)
        if possible.sum() < 5 * len(guess):
            continue
        weights, whole = _tempered(log_weights[possible])
        covariance = np.cov(points[possible].T, aweights=weights) + 1e-10 * np.eye(len(guess))
        proposal = _Student(weights @ points[possible], np.linalg.cholesky(covariance))
        settled += whole
        if round_ >= WARM_UP_ROUNDS and settled >= 3:
            break
    return proposal


def sample_chains(
    log_density: Callable[[Array], Array], guess: Array, draws: int, rng: np.random.Generator
) -> Array:
    """Points by chain, step and coordinate. Half of `draws` only tunes the proposal."""
    proposal = _warm_up(log_density, guess, draws // 2, rng)
    steps = draws // 2 // CHAINS + FORGETTING_STEPS
    points, log_proposal = proposal.draw(CHAINS * steps, rng)
    log_weights = (log_density(points) - log_proposal).tolist()
    slack = rng.exponential(size=len(points)).tolist()
    visited = []
    current = 0
    for index, log_weight in enumerate(log_weights):
        if index % steps == 0 or log_weight + slack[index] > log_weights[current]:
            current = index
        visited.append(current)
    return points[visited].reshape(CHAINS, steps, -1)[:, FORGETTING_STEPS:]


def convergence(chains: Array) -> tuple[float, float]:
    """Split R-hat and effective sample size of one quantity, given by chain and step.

    Both are computed on normal scores of the ranks. R-hat = sqrt(pooled variance / variance within
    half-chains); the size is draws / (1 + 2 x sum of autocorrelations), summed in pairs while
    these stay positive (Vehtari et al. 2021).
    """
    steps = chains.shape[1] // 2
    halves = chains[:, : 2 * steps].reshape(-1, steps)
    _, which, counts = np.unique(halves, return_inverse=True, return_counts=True)
    if len(counts) == 1:
        return 1.0, float(halves.size)
    ranks = (np.cumsum(counts) - (counts - 1) / 2)[which].reshape(halves.shape)
    scores = ndtri((ranks - 3 / 8) / (halves.size + 1 / 4))
    spectrum = np.abs(np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * steps)) ** 2
    covariance = np.fft.irfft(spectrum)[:, :steps].mean(axis=0) / steps
    within = max(covariance[0] * steps / (steps - 1), 1e-12)
    pooled = covariance[0] + scores.mean(axis=1).var(ddof=1)
    correlation = 1 - (within - covariance) / pooled
    pairs = np.minimum.accumulate(correlation[: steps // 2 * 2].reshape(-1, 2).sum(axis=1))
    time = max(2 * pairs[pairs > 0].sum() - 1, 1)
    return float(np.sqrt(pooled / within)), float(halves.size / time)
