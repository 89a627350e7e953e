"""A Kriging metamodel: a trend and a Gaussian process that passes through every run of a model."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.linalg import cho_solve, solve_triangular
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from ..base import DEFAULT_SEED
from .simulation import evaluate, standard_sample
from .variables import Array, Response, Samples, Variables, to_physical

Trend = Literal["constant", "linear"]
LENGTH_RANGE = (0.01, 100.0)
STARTING_LENGTHS = (0.2, 0.6, 2.0)


class Kriging:
    """Correlation exp(-sum |dx_k/l_k|^p), 0 < p <= 2, on inputs scaled to [0, 1].

    >>> model = Kriging(np.array([[0.0], [1]]), np.array([0.0, 1]), np.ones(1), trend="constant")
    >>> model.mean(np.array([[0.25]])).round(6)
    array([0.207627])
    """

    def __init__(
        self,
        x: Array,
        y: Array,
        lengths: Array,
        power: float = 2.0,
        trend: Trend = "linear",
        nugget: float = 1e-10,
    ) -> None:
        if not 0 < power <= 2:
            raise ValueError("The power of the correlation must lie in (0, 2]")
        self.lengths = lengths
        self.power = power
        self.trend = trend
        self._low = x.min(axis=0)
        span = np.ptp(x, axis=0)
        self._span = np.where(span > 0, span, 1)
        self._x = x
        correlation = self._correlation(x)
        self._root = np.linalg.cholesky(correlation + nugget * np.eye(len(x)))
        self._basis = self._whiten(self._terms(x))
        whitened = self._whiten(y)
        self.coefficients = np.linalg.lstsq(self._basis, whitened)[0]
        residual = whitened - self._basis @ self.coefficients
        self.process_variance = max(float(residual @ residual) / len(x), 1e-300)
        self._weights = solve_triangular(self._root.T, residual)

    def _whiten(self, columns: Array) -> Array:
        return solve_triangular(self._root, columns, lower=True)

    def _terms(self, x: Array) -> Array:
        slopes = [(x - self._low) / self._span] if self.trend == "linear" else []
        return np.hstack([np.ones((len(x), 1)), *slopes])

    def _distances(self, x: Array, column: int) -> Array:
        apart = cdist(x[:, [column]], self._x[:, [column]])
        return (apart / (self._span[column] * self.lengths[column])) ** self.power

    def _correlation(self, x: Array) -> Array:
        return np.exp(-sum(self._distances(x, column) for column in range(x.shape[1])))

    def mean(self, x: Array) -> Array:
        return self._terms(x) @ self.coefficients + self._correlation(x) @ self._weights

    def variance(self, x: Array) -> Array:
        """s2 (1 - r' C^-1 r + v' (F' C^-1 F)^-1 v), with v = F' C^-1 r - f."""
        r = self._whiten(self._correlation(x).T)
        v = self._basis.T @ r - self._terms(x).T
        from_trend = (v * (np.linalg.pinv(self._basis.T @ self._basis) @ v)).sum(axis=0)
        return self.process_variance * np.maximum(1 - (r**2).sum(axis=0) + from_trend, 0)

    def misfit(self) -> tuple[float, Array]:
        """n ln s2 + ln det C, and its gradient in the logarithms of the lengths."""
        x = self._x
        value = len(x) * np.log(self.process_variance) + 2 * np.log(self._root.diagonal()).sum()
        inverse = cho_solve((self._root, True), np.eye(len(x)))
        pull = inverse - np.outer(self._weights, self._weights) / self.process_variance
        pull *= self.power * self._correlation(x)
        return value, np.array([(pull * self._distances(x, k)).sum() for k in range(x.shape[1])])


def fit_kriging(x: Array, y: Array, power: float = 2.0, trend: Trend = "linear") -> Kriging:
    """The model whose correlation lengths are the most likely."""

    def model(log_lengths: Array) -> Kriging:
        # Long lengths make the correlations nearly singular; the nugget keeps them usable.
        return Kriging(x, y, np.exp(log_lengths), power, trend, nugget=1e-8)

    searches = [
        minimize(
            lambda log_lengths: model(log_lengths).misfit(),
            np.full(x.shape[1], np.log(length)),
            jac=True,
            method="L-BFGS-B",
            bounds=[np.log(LENGTH_RANGE)] * x.shape[1],
            options={"maxiter": 40},
        )
        for length in STARTING_LENGTHS
    ]
    return model(min(searches, key=lambda search: search.fun).x)


@dataclass(frozen=True)
class Metamodel:
    """Stands in for a slow response in any method of this package."""

    kriging: Kriging
    names: tuple[str, ...]
    # 1 - mean squared error / variance, on runs that the fit did not see.
    hold_out_q2: float

    def __call__(self, samples: Samples) -> Array:
        return self.kriging.mean(np.column_stack([samples[name] for name in self.names]))


def metamodel(
    response: Response,
    variables: Variables,
    runs: int = 128,
    hold_out: int = 128,
    seed: int = DEFAULT_SEED,
    power: float = 2.0,
) -> Metamodel:
    """Fit to `runs` quasi-random runs of the response, and score on `hold_out` more."""
    u = standard_sample(runs + hold_out, len(variables), seed, quasi=True)
    x = np.column_stack(list(to_physical(variables, u).values()))
    y = evaluate(response, variables, u)
    kriging = fit_kriging(x[:runs], y[:runs], power)
    error = np.mean((kriging.mean(x[runs:]) - y[runs:]) ** 2)
    variance = y[runs:].var()
    return Metamodel(kriging, tuple(variables), float(1 - error / variance) if variance else 1.0)
