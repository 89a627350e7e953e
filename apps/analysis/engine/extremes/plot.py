"""The Gumbel probability plot, and the test for a break in it."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..base import DEFAULT_SEED
from .distributions import Distribution, Floats, reduced_variate
from .readings import Readings, evident_resolution
from .schema import GumbelPlot, Line, TwoMechanisms

MOST_POINTS = 400
CURVE_POINTS = 25
BREAK_LEVEL = 0.01
LEAST_FOR_BREAK = 10
MOST_FOR_BREAK = 500
SIMULATED_PLOTS = 1999


def _variates(readings: Readings) -> Floats:
    """At the mean rank, F = i / (n + 1)."""
    ranks = np.arange(readings.censored + 1, readings.blocks + 1)
    return reduced_variate(ranks / (readings.blocks + 1))


def least_squares_line(depths: Floats, variates: Floats) -> Line | None:
    """The regression of the reduced variate on ascending depths; None if they are all equal."""
    span = depths[-1] - depths[0]
    if span == 0:
        return None
    unit = (depths - depths[0]) / span
    (unit_variance, covariance), (_, variance) = np.cov(unit, variates)
    run = unit_variance / covariance
    return Line(
        location=depths[0] + span * (unit.mean() - run * variates.mean()),
        scale=span * run,
        r_squared=min(1.0, covariance / (run * variance)),
        from_mm=depths[0],
        to_mm=depths[-1],
    )


def gumbel_plot(
    readings: Readings, names: Sequence[str], fitted: Sequence[Distribution], blocks: int
) -> GumbelPlot:
    """`names` go with the readings' depths. A long list keeps its deep end and thins the rest."""
    variates = _variates(readings)
    count = len(variates)
    shown = np.arange(count)
    if count > MOST_POINTS:
        half = MOST_POINTS // 2
        shown = np.append(np.linspace(0, count - half - 1, half).astype(int), shown[-half:])
    # Far enough to read off a chance of 1 in 100 for the whole floor.
    along = np.linspace(variates[0], np.log(100 * blocks), CURVE_POINTS).round(3)
    curves = {distribution.family: distribution.depth_at(along) for distribution in fitted}
    return GumbelPlot(
        names=tuple(names[index] for index in shown.tolist()),
        depths_mm=readings.depths[shown].tolist(),
        variates=variates[shown].round(4).tolist(),
        line=least_squares_line(readings.depths, variates),
        curve_variates=along.tolist(),
        curves_mm={
            family: tuple(float(f"{depth:.7g}") for depth in curve)
            for family, curve in curves.items()
            if np.isfinite(curve).all()
        },
    )


def two_mechanisms(readings: Readings, names: Sequence[str]) -> TwoMechanisms | None:
    """Are the deepest points spread more widely than one straight line allows?"""
    depths = readings.depths
    if len(depths) < LEAST_FOR_BREAK:
        return None
    deepest_first = _unrounded(readings)[::-1][:MOST_FOR_BREAK]
    if deepest_first[0] == deepest_first[-1]:
        return None
    gaps = _gaps(deepest_first[None], readings.blocks)
    evidence = _break_evidence(gaps)[0]
    by_chance = _evidence_by_chance(readings.blocks, len(deepest_first))
    p_value = (1 + np.count_nonzero(by_chance >= evidence.max())) / (SIMULATED_PLOTS + 1)
    if p_value >= BREAK_LEVEL:
        return TwoMechanisms(p_value=p_value, detected=False)
    # Of the breaks that fit about as well, take the widest gap. Equal depths stay together.
    candidates = np.flatnonzero(evidence >= evidence.max() - 2)
    first_above = depths[-1 - candidates[gaps[0, candidates].argmax()]]
    split = int(depths.searchsorted(first_above) or depths.searchsorted(first_above, "right"))
    variates = _variates(readings)
    # Plates that all share one depth give no slope, so their line starts at the break.
    upper_from = split if depths[split] < depths[-1] else split - 1
    return TwoMechanisms(
        p_value=p_value,
        detected=True,
        break_mm=depths[split - 1],
        blocks=tuple(reversed(names[split:])),
        lower=least_squares_line(depths[:split], variates[:split]),
        upper=least_squares_line(depths[upper_from:], variates[upper_from:]),
    )


def _unrounded(readings: Readings) -> Floats:
    """Equal depths spread evenly over their step, or the stairs of the plot would be breaks."""
    depths = readings.depths
    step = readings.resolution or evident_resolution(depths) or 0
    first = depths.searchsorted(depths)
    end = depths.searchsorted(depths, "right")
    return np.sort(depths + step * ((np.arange(len(depths)) - first + 0.5) / (end - first) - 0.5))


def _gaps(deepest_first: Floats, blocks: int) -> Floats:
    """Between neighbours, over their expected sizes: nearly independent exponentials."""
    ranks = blocks - np.arange(deepest_first.shape[1])
    expected = reduced_variate((ranks - 0.44) / (blocks + 0.12))
    span = deepest_first[:, :1] - deepest_first[:, -1:]
    return np.diff(deepest_first, axis=1) / span / np.diff(expected)


def _break_evidence(gaps: Floats) -> Floats:
    """Log-likelihood ratio of two slopes to one, for a break under the 1, 2, ... deepest points."""
    count = gaps.shape[1]
    above = np.arange(1, count // 2 + 1)
    share = np.cumsum(gaps, axis=1)[:, : len(above)] / gaps.sum(axis=1, keepdims=True)
    even = above / count
    share = np.clip(share, even, 1 - 1e-12)  # a bend towards shallower depths is no evidence
    return above * np.log(even / share) + (count - above) * np.log((1 - even) / (1 - share))


@lru_cache(maxsize=256)
def _evidence_by_chance(blocks: int, points: int) -> Floats:
    """The strongest break in each simulated plot. Location and scale do not matter to it."""
    gaps = np.random.default_rng(DEFAULT_SEED).standard_exponential((SIMULATED_PLOTS, points))
    deepest_first = -np.log(np.cumsum(gaps / (blocks - np.arange(points)), axis=1))
    return _break_evidence(_gaps(deepest_first, blocks)).max(axis=1)
