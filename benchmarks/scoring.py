"""Scores for stated bounds and chances, against what came true."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.random import Generator
from scipy import stats

from apps.analysis.engine.growth.forecast.history import Floats

CONFIDENCE = 0.95
CHANCE_EDGES = (0, 0.01, 0.1, 0.3, 1)


def pinball_losses(bounds: Floats, truths: Floats) -> Floats:
    """For a 90 % bound: falling short costs nine times as much as overshooting."""
    return np.maximum(0.9 * (truths - bounds), 0.1 * (bounds - truths))


def pinball(bounds: Floats, truths: Floats) -> float:
    return float(pinball_losses(bounds, truths).mean())


def pinball_ratio_interval(
    ours: Floats, theirs: Floats, truths: Floats, rng: Generator
) -> tuple[float, float]:
    """By a bootstrap that keeps each case's two bounds together."""
    picks = rng.integers(len(truths), size=(2000, len(truths)))
    above, below = (pinball_losses(bounds, truths)[picks].mean(axis=1) for bounds in (ours, theirs))
    low, high = np.quantile(above / below, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return float(low), float(high)


def share_interval(count: int, cases: int) -> tuple[float, float]:
    """Wilson's interval."""
    low, high = stats.binomtest(count, cases).proportion_ci(CONFIDENCE, method="wilson")
    return float(low), float(high)


@dataclass(frozen=True)
class ChanceBand:
    """The cases whose stated chance is at least `low`, and under `high` unless that is 1."""

    low: float
    high: float
    cases: int
    expected: float  # the sum of the stated chances
    happened: int


def reliability(chances: Floats, happened: np.ndarray) -> list[ChanceBand]:
    """The bands that hold a case, lowest first."""
    places = np.digitize(chances, CHANCE_EDGES[1:-1])
    return [
        ChanceBand(
            low, high, int(among.sum()), float(chances[among].sum()), int(happened[among].sum())
        )
        for place, (low, high) in enumerate(pairwise(CHANCE_EDGES))
        if (among := places == place).any()
    ]
