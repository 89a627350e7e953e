"""Probability of failure by Monte Carlo and by importance sampling."""

import math
from typing import Literal

import numpy as np
from pydantic import Field
from scipy.special import betaincinv, ndtri

from ..base import DEFAULT_SEED, Model
from .variables import Array, Response, Variables, to_physical

# Of a two-sided 90 % interval.
TAIL = 0.05


class Estimate(Model):
    probability: float
    standard_error: float
    low: float = Field(description="Of the 90 % interval")
    high: float = Field(description="Of the 90 % interval; 3/N where none of N samples fails")
    samples: int
    method: Literal["monte_carlo", "importance_sampling"]


def evaluate(response: Response, variables: Variables, u: Array) -> Array:
    """The response at rows of standard normal values. NaN would count as safe, so it raises."""
    values = np.broadcast_to(response(to_physical(variables, u)), len(u))
    if np.isnan(values).any():
        raise ArithmeticError("The model gave NaN")
    return values


def standard_sample(count: int, dimensions: int, seed: int, quasi: bool = False) -> Array:
    """Rows of standard normal values; `quasi` takes them from a scrambled Sobol sequence."""
    rng = np.random.default_rng(seed)
    if not quasi:
        return rng.standard_normal((count, dimensions))
    # Imported late: scipy.stats would add a quarter to the start of every server and command.
    from scipy.stats import qmc

    points = qmc.Sobol(dimensions, rng=rng).random_base2(math.ceil(math.log2(count)))
    return ndtri(np.clip(points[:count], 1e-12, 1 - 1e-12))


def count_estimate(failures: int, samples: int) -> Estimate:
    """Pf = failures/N, with error sqrt(Pf (1 - Pf)/N) and the Clopper-Pearson interval.

    >>> round(count_estimate(30, 30_000).standard_error, 5)
    0.00018
    """
    p = failures / samples
    safe = samples - failures
    return Estimate(
        probability=p,
        standard_error=math.sqrt(p * (1 - p) / samples),
        low=betaincinv(failures, safe + 1, TAIL) if failures else 0,
        high=betaincinv(failures + 1, safe, 1 - TAIL) if safe else 1,
        samples=samples,
        method="monte_carlo",
    )


def monte_carlo(
    limit_state: Response, variables: Variables, samples: int, seed: int = DEFAULT_SEED
) -> Estimate:
    """The probability of failure, as the share of samples whose margin is negative."""
    margins = evaluate(limit_state, variables, standard_sample(samples, len(variables), seed))
    return count_estimate(int((margins < 0).sum()), samples)


def importance_sampling(
    limit_state: Response,
    variables: Variables,
    centre: Array,
    samples: int,
    seed: int = DEFAULT_SEED,
) -> Estimate:
    """The mean of 1[G < 0] exp(|c|^2/2 - u.c) for u normal about c, usually the design point.

    It sees only the failures near c: a second region of failure needs Monte Carlo.
    """
    u = centre + standard_sample(samples, len(variables), seed)
    failed = evaluate(limit_state, variables, u) < 0
    weights = failed * np.exp(centre @ centre / 2 - u @ centre)
    p = min(weights.mean(), 1)
    error = weights.std(ddof=1) / math.sqrt(samples)
    half_width = -ndtri(TAIL) * error
    return Estimate(
        probability=p,
        standard_error=error,
        low=max(p - half_width, 0),
        high=min(p + half_width, 1) if failed.any() else count_estimate(0, samples).high,
        samples=samples,
        method="importance_sampling",
    )
