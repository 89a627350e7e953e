"""The posterior density of the hierarchical gamma process.

Area i loses Gamma(shape a x elapsed time since t0, rate b_i) mm. The b_i are Gamma(k, rate
(k - 1)/b), so that the mean loss is a (t - t0)/b. They are conjugate and are integrated out.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, expit, gammaln, log_expit, logit

from ...reliability.variables import Array
from .inputs import GammaPriors
from .paths import Path, Point

# Under 2, the areas' rates of loss would have no finite variance. 2/k is uniform a priori.
LEAST_K = 2.0
POOLED_K = 1e7
TINY = 1e-300
CELLS_AT_ONCE = 1_000_000


class Parameters(NamedTuple):
    a: Array
    b: Array
    t0: Array
    k: Array

    @property
    def theta(self) -> Array:
        """The rate of the law of the b_i."""
        return (self.k - 1) / self.b


def exposure(path: Path) -> tuple[float, float, float]:
    """Years and mm of all the growth that was seen, and 1 if some of it counts from t0."""
    spans = [*path.increments, *([path.first] if path.first else [])]
    return sum(s.age_years for s in spans), sum(s.loss_mm for s in spans), float(bool(path.first))


def _tally(rows: Sequence[tuple[float, ...]], columns: int) -> tuple[Array, Array]:
    """Distinct rows, as columns, and how often each occurs."""
    distinct, counts = np.unique(np.reshape(rows, (-1, columns)), axis=0, return_counts=True)
    return distinct.T, counts.astype(float)


def _late_finds(paths: list[Path]) -> tuple[Array, Array]:
    """Areas once under the threshold and later over it: both ages, and threshold over loss."""
    # Near shares are evaluated together, since the incomplete beta function is slow.
    groups = defaultdict(list)
    for path in paths:
        if path.under and path.first and path.under.loss_mm < path.first.loss_mm:
            share = path.under.loss_mm / path.first.loss_mm
            groups[path.under.age_years, path.first.age_years, round(5 * share)].append(share)
    rows = [(*key[:2], float(np.mean(group))) for key, group in groups.items() for _ in group]
    return _tally(rows, 3)


class GammaPosterior:
    """The density over coordinates in which it is close to normal.

    They are ln(mean loss), ln(its squared scatter), logit(t0's place in its range) and, unless
    the rates are pooled, logit(the share of that scatter which lies between areas).
    """

    def __init__(self, paths: list[Path], priors: GammaPriors, pooled: bool) -> None:
        self.priors = priors
        self.pooled = pooled
        firsts = [path.first for path in paths if path.first]
        unseen = [path.under for path in paths if path.under and not path.first]
        increments = np.reshape([each for path in paths for each in path.increments], (-1, 2))
        known = np.reshape(firsts + unseen or [Point(1, 1)], (-1, 2))
        ages = [*known[:, 0], *(path.under.age_years for path in paths if path.under)]
        self.latest_onset = min(priors.latest_onset_years, 0.99 * min(ages))
        self.typical_age = float(known[:, 0].mean())
        mean = known[:, 1].mean()
        scatter = np.clip(known[:, 1].var() / mean**2, 0.01, 1)
        self.guess = np.array([np.log(mean), np.log(scatter), 0, logit(0.3)][: 3 if pooled else 4])

        first = np.reshape(firsts, (-1, 2))
        self.first_ages = _tally([(age,) for age in first[:, 0]], 1)
        self.durations = _tally([(round(years, 9) or years,) for years in increments[:, 0]], 1)
        spans = np.vstack([first, increments])
        self.log_firsts = np.log(first[:, 1]).sum()
        self.log_spans = np.log(spans[:, 1]).sum()
        self.years_by_log_spans = spans[:, 0] @ np.log(spans[:, 1])
        totals = [exposure(path) for path in paths if path.first or path.increments]
        self.totals = _tally(totals, 3)
        self.total_years = _tally([(years, onset) for years, _, onset in totals], 2)
        self.unseen = _tally(unseen, 2)
        self.late_finds = _late_finds(paths)

    def parameters(self, points: Array) -> Parameters:
        points = np.clip(points, -30, 30)
        t0 = self.latest_onset * expit(points[:, 2])
        shape = np.exp(-points[:, 1])
        k = np.full(len(points), POOLED_K)
        if not self.pooled:
            shape, k = shape / expit(-points[:, 3]), shape / expit(points[:, 3])
        return Parameters(shape / (self.typical_age - t0), shape * np.exp(-points[:, 0]), t0, k)

    def log_likelihood(self, parameters: Parameters) -> Array:
        a, t0, k, theta = (
            column[:, None]
            for column in (parameters.a, parameters.t0, parameters.k, parameters.theta)
        )
        total = parameters.a * (self.years_by_log_spans - parameters.t0 * self.log_firsts)
        total -= self.log_spans
        (ages,), counts = self.first_ages
        total -= gammaln(a * (ages - t0)) @ counts
        (years,), counts = self.durations
        total -= gammaln(a * years) @ counts
        (years, onset), counts = self.total_years
        shape = a * (years - t0 * onset)
        total += (gammaln(k + shape) - gammaln(k) - shape * np.log(theta)) @ counts
        (years, loss, onset), counts = self.totals
        total -= ((k + a * (years - t0 * onset)) * np.log1p(loss / theta)) @ counts
        (ages, threshold), counts = self.unseen
        total += (
            np.log(betainc(a * (ages - t0), k, threshold / (threshold + theta)) + TINY) @ counts
        )
        # Given a later loss, the share of it that an earlier age had reached follows a beta law.
        (before, after, share), counts = self.late_finds
        return (
            total + np.log(betainc(a * (before - t0), a * (after - before), share) + TINY) @ counts
        )

    def log_density(self, points: Array) -> Array:
        width = sum(len(each[1]) for each in (self.totals, self.durations, self.late_finds))
        pieces = np.array_split(points, 1 + len(points) * width // CELLS_AT_ONCE)
        return np.concatenate([self._log_density(piece) for piece in pieces])

    def _log_density(self, points: Array) -> Array:
        values = self.parameters(points)
        priors = self.priors
        allowed = (values.k > LEAST_K) & (np.abs(points) < 30).all(axis=1)
        allowed &= (values.k <= POOLED_K) & (values.a < 1e7)
        values = Parameters(*(column[allowed] for column in values))
        onset = points[allowed, 2]
        # These are densities of ln a, ln b, ln k and logit t0; the step from there has Jacobian 1.
        prior = priors.a_shape * np.log(values.a) - priors.a_rate * values.a
        prior += priors.b_shape * np.log(values.b) - priors.b_rate * values.b
        prior += log_expit(onset) + log_expit(-onset) - np.log(values.k)
        density = np.full(len(points), -np.inf)
        density[allowed] = prior + self.log_likelihood(values)
        return np.where(np.isnan(density), -np.inf, density)
