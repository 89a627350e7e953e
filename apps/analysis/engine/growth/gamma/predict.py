"""The chance that an area, or any area of the floor, has lost more than a critical depth."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import betainc, ndtr, ndtri

from ...reliability.variables import Array
from .model import Parameters, exposure
from .paths import Path

# The critical depth is tabulated at these standard normal scores of its own distribution.
SCORES = np.linspace(-8, 6, 141)
LEAST_PROBABILITY = 1e-15
KNOTS = 13
RANKED_GROUPS = 32
COMMON_GROUPS = 4


class Curve(NamedTuple):
    """Probabilities of failure at a few ages, between which their probits are interpolated."""

    ages_years: Array
    per_area: Array
    whole_floor: Array

    def at(self, probabilities: Array, ages_years: Array) -> Array:
        start = self.ages_years[0]
        scores = ndtri(np.clip(probabilities, LEAST_PROBABILITY, 1 - LEAST_PROBABILITY))
        spline = PchipInterpolator(np.sqrt(self.ages_years - start), np.maximum.accumulate(scores))
        return ndtr(spline(np.sqrt(ages_years - start)))

    def age_reaching(self, probabilities: Array, target: float) -> float | None:
        ages = np.arange(self.ages_years[0], self.ages_years[-1], 0.01)
        over = self.at(probabilities, ages) >= target
        return float(ages[max(int(over.argmax()) - 1, 0)]) if over.any() else None


def _state(path: Path, nominal_mm: float) -> tuple[float, ...]:
    years, loss, from_onset = exposure(path)
    if path.under and not path.first:
        # Nothing reported: the forecast takes the most that the scan allows.
        years = years + path.under.age_years
        loss = loss + path.under.loss_mm
        from_onset = 1.0
    shortfall = nominal_mm - path.nominal_mm
    return path.start.age_years, path.start.loss_mm + shortfall, years, loss, from_onset


def _exceedance(states: Array, draws: Parameters, critical_mm: Array, age_years: float) -> Array:
    """By draw and area. With an area's rate integrated out, further loss is beta-prime."""
    start_age, start_loss, years, loss, from_onset = states.T
    a, t0, k, theta = (column[:, None] for column in (draws.a, draws.t0, draws.k, draws.theta))
    room = critical_mm[:, None] - start_loss
    shape = a * (age_years - np.where(start_age > 0, start_age, t0))
    scale = theta + loss
    grows = betainc(
        k + a * (years - t0 * from_onset),
        np.maximum(shape, 1e-30),
        scale / (scale + np.maximum(room, 1e-9)),
    )
    return np.where(room > 0, np.nan_to_num(grows, nan=1.0), 1.0)


class Predictive:
    """Each area grows from its last reading, at a rate learnt from its own history."""

    def __init__(
        self,
        paths: list[Path],
        nominal_mm: float,
        draws: Parameters,
        span_years: tuple[float, float],
    ) -> None:
        states = [_state(path, nominal_mm) for path in paths]
        self.states, counts = np.unique(states, axis=0, return_counts=True)
        self.counts = counts.astype(float)
        self.draws = draws
        start, end = span_years
        self.ages_years = start + (end - start) * np.linspace(0, 1, KNOTS) ** 2.5
        # Each draw meets one critical depth. Low ones decide small probabilities, so they are
        # taken more often than they occur and weighted down.
        count = len(draws.a)
        spread = ndtri((np.arange(count) + 0.5) / count)
        self.scores = 1.5 * spread - 1
        weights = np.exp((spread**2 - self.scores**2) / 2)
        self.weights = weights / weights.sum()

    def _groups(self, critical_mm: Array) -> tuple[Array, Array]:
        """The worst areas one by one; the others in growing groups, each by its middle member."""
        if len(self.counts) <= RANKED_GROUPS + COMMON_GROUPS:
            return self.states, self.counts
        typical = Parameters(*(np.median(column, keepdims=True) for column in self.draws))
        depth = np.interp([-1.0], SCORES, critical_mm)
        danger = sum(
            np.log(_exceedance(self.states, typical, depth, age)[0] + 1e-300)
            for age in self.ages_years[3:10:3]
        )
        common = np.argsort(-self.counts, kind="stable")[:COMMON_GROUPS]
        ranked = np.argsort(-np.asarray(danger), kind="stable")
        ranked = ranked[~np.isin(ranked, common)]
        extra = np.geomspace(0.05, len(ranked) - RANKED_GROUPS, RANKED_GROUPS + 1)
        edges = np.arange(RANKED_GROUPS + 1) + np.round(extra).astype(int)
        # An even group has two middles; taking them in turn leaves no bias.
        middles = ranked[(edges[:-1] + edges[1:] - np.arange(RANKED_GROUPS) % 2) // 2]
        counts = np.add.reduceat(self.counts[ranked], edges[:-1])
        return self.states[[*common, *middles]], np.concatenate([self.counts[common], counts])

    def curve(self, critical_mm: Array) -> Curve:
        states, counts = self._groups(critical_mm)
        depths = np.interp(self.scores, SCORES, critical_mm)
        chances = np.array([_exceedance(states, self.draws, depths, t) for t in self.ages_years])
        survival = np.log1p(-np.minimum(chances, 1 - LEAST_PROBABILITY)) @ counts
        per_area = chances @ counts / counts.sum()
        return Curve(self.ages_years, per_area @ self.weights, -np.expm1(survival) @ self.weights)


class MeanLoss:
    """The paper's way: every area has the mean loss that the posterior means give."""

    def __init__(self, means: Parameters, span_years: tuple[float, float]) -> None:
        self.ages_years = np.linspace(*span_years, 400)
        self.loss_mm = means.a * (self.ages_years - means.t0) / means.b

    def curve(self, critical_mm: Array) -> Curve:
        chance = ndtr(np.interp(self.loss_mm, critical_mm, SCORES, left=-40, right=40))
        return Curve(self.ages_years, chance, chance)
