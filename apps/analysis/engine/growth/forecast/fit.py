"""From readings to draws of the tail, the growth and the tool's bias."""

from dataclasses import dataclass

import numpy as np

from . import prior
from .clock import Clock, prior_clock, steady_clock
from .history import Floats, History, falling_share, tool_renamed
from .inputs import Parameters, SimilarFloor
from .likelihood import Likelihood, Tail, off_zero, unpack
from .sampling import log_student, resample, sample_posterior, tempered_weights

CANDIDATE_CLOCKS = 20_000
MISFIT_DEGREES = 12


@dataclass(frozen=True)
class Fit:
    """One row a draw."""

    tail: Tail
    scatter: Floats
    clock: Clock
    bias: Floats  # the last survey's readings over the true losses
    read_levels: Floats  # each survey's readings over the last one's, bias included; not by draw
    summary: SimilarFloor | None

    @property
    def medians(self) -> Parameters:
        return Parameters(
            exponent=float(np.median(self.clock.exponent)),
            scatter=float(np.median(self.scatter)),
            location_mm=float(np.median(self.tail.location)),
            scale_mm=float(np.median(self.tail.scale)),
            shape=float(np.median(self.tail.shape)),
        )


def bias_sd(tail: Tail, levels: Floats) -> Floats:
    """A tool's relative bias on a deep plate, in each survey."""
    deep_mm = np.maximum(np.median(tail.location + 4 * tail.scale) * levels, 0.7)
    return np.hypot(prior.TOOL_BIAS_SHARE, prior.TOOL_BIAS_MM / deep_mm)


def _bias_covariance(history: History, first: int, sd: Floats) -> Floats:
    """A change of tool shifts all the surveys after it against all those before."""
    covariance = np.diag(sd**2)
    for index in range(1, len(sd)):
        if falling_share(history, first + index):
            shift = prior.FALLING_TOOL_BIAS_SHARE
        elif tool_renamed(history, first + index):
            shift = sd[index]
        else:
            continue
        covariance[:index, :index] += shift**2
        covariance[index:, index:] += shift**2 / 4
    return covariance


def held(history: History, values: Parameters, draws: int, rng: np.random.Generator) -> Fit:
    """A fit that takes the given parameters as they are. Only the tool's bias is drawn."""
    ones = np.ones((draws, 1))
    tail = Tail(values.location_mm * ones, values.scale_mm * ones, off_zero(values.shape * ones))
    age = float(history.ages[-1])
    return Fit(
        tail,
        values.scatter * ones,
        steady_clock(age, values.exponent, draws),
        np.exp(bias_sd(tail, np.ones(1)) * rng.standard_normal((draws, 1))),
        np.maximum((history.ages / age) ** values.exponent, 1e-4),
        None,
    )


def _sample_readings(
    likelihood: Likelihood, ages: Floats, beliefs: prior.Prior, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The growth between surveys gets a vague prior here; `_match_clocks` brings the real one."""
    scale = beliefs.log_scale_rate
    centre, spread = np.array(
        [
            (scale.centre + np.log(ages[-1]), scale.spread),
            prior.ASINH_LOCATION_OVER_SCALE,
            prior.SHAPE,
            prior.LOG_SCATTER,
            *((span, 0.2 + 1.2 * span) for span in np.diff(np.log(ages))),
        ]
    ).T

    def log_density(points: Floats) -> Floats:
        squares = ((points - centre) / spread) ** 2
        log_prior = log_student(squares[:, :2], 6).sum(axis=1) - squares[:, 2:].sum(axis=1) / 2
        return log_prior + likelihood(points)

    return sample_posterior(log_density, centre, spread, rng)


def _match_clocks(
    candidates: Clock,
    ages: Floats,
    log_levels: Floats,
    bias_covariance: Floats,
    rng: np.random.Generator,
) -> tuple[Clock, Floats]:
    """Keep the growth histories that explain the surveys; what they leave over is tool bias."""
    draws = len(log_levels)
    count = len(ages) - 1
    against_last = np.hstack([np.eye(count), -np.ones((count, 1))])
    centred = log_levels[:, :-1] - log_levels[:, :-1].mean(axis=0)
    covariance = centred.T @ centred / draws + against_last @ bias_covariance @ against_last.T
    precision = np.linalg.inv(covariance)
    misfit = log_levels[:, :-1].mean(axis=0) - np.log(candidates.level(ages[:-1]))
    distance = ((misfit @ precision) * misfit).sum(axis=1)
    weights, _ = tempered_weights(log_student(distance, MISFIT_DEGREES, count), 50)
    chosen = resample(weights, draws, rng)
    link = against_last @ bias_covariance[:, -1]
    sd = np.sqrt(bias_covariance[-1, -1] - link @ precision @ link)
    # However badly the surveys agree, that is no reason to think the last one far too deep.
    shift = np.clip(misfit[chosen] @ precision @ link, -1, np.sqrt(bias_covariance[-1, -1]))
    return candidates.take(chosen), np.exp(shift + sd * rng.standard_normal(draws))[:, None]


def _summary(points: Floats, ages: Floats, log_levels: Floats, bias: Floats) -> SimilarFloor:
    growth = {}
    if (span := np.log(ages[-1] / ages[0])) > 0.05:
        variance = log_levels[:, 0].var() + bias[0, 0] + bias[-1, -1] - 2 * bias[0, -1]
        growth = {
            "exponent": np.clip(-log_levels[:, 0].mean() / span, -100, 100),
            "exponent_sd": min(np.sqrt(variance) / span, 100),
        }
    log_rate = np.clip(points[:, 0] - np.log(ages[-1]), -20, 20)
    return SimilarFloor(log_scale_rate=log_rate.mean(), log_scale_rate_sd=log_rate.std(), **growth)


def fitted(history: History, beliefs: prior.Prior, draws: int, rng: np.random.Generator) -> Fit:
    """Draws of the plates' depths and the floor's growth, given the surveys and the prior."""
    likelihood = Likelihood(history)
    first = likelihood.first
    ages = history.ages[first:]
    points, weights = _sample_readings(likelihood, ages, beliefs, rng)
    points = points[resample(weights, draws, rng)]
    tail, scatter, log_levels = unpack(points, history)
    # Jumps cannot make more difference between plates than there is.
    scatter = np.minimum(scatter, tail.relative_variance)
    levels = np.exp(np.median(log_levels, axis=0))
    bias_covariance = _bias_covariance(history, first, bias_sd(tail, levels))
    candidates = prior_clock(float(ages[-1]), beliefs.log_exponent, CANDIDATE_CLOCKS, rng)
    clock, bias = _match_clocks(candidates, ages, log_levels, bias_covariance, rng)
    # Where the readings say little about a survey's level, the growth law speaks for it.
    expected = np.median(np.log(clock.level(history.ages)), axis=0)
    trust = 1 / (1 + (log_levels.std(axis=0) / 0.15) ** 2)
    expected[first:] += trust * (np.log(levels) - expected[first:])
    summary = _summary(points, ages, log_levels, bias_covariance)
    return Fit(tail, scatter, clock, bias, np.maximum(np.exp(expected), 1e-4), summary)
