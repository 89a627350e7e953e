"""Simulated futures, summed up."""

import math

import numpy as np
from pydantic import Field

from ...base import Model
from .history import Floats, latest_losses
from .inputs import Zone
from .simulate import HORIZON_YEARS, Futures

WORST_PLATES = 10
Z_95 = 1.645


class Band(Model):
    """The true deepest loss anywhere, and the chances that any point is too thin."""

    p10_mm: float
    p50_mm: float
    p90_mm: float
    p_below_minimum: float
    p_below_minimum_interval: tuple[float, float] = Field(description="90 %, Monte Carlo error")
    p_perforation: float
    p_perforation_interval: tuple[float, float]


class RemainingLife(Model):
    """Years from the last survey until any point is under its MRT. None: more than 40."""

    p10_years: float | None
    p50_years: float | None


class WorstPlate(Model):
    plate: str
    last_reading_mm: float | None = Field(description="After patches; None if there is none")
    mean_loss_mm: float = Field(description="15 years after the last survey")
    p_below_minimum: float = Field(description="Per plate, 15 years after the last survey")


class PriorShare(Model):
    """A similar tank's weight, from 0 to 1, in the centre of each prior."""

    tag: str
    growth_weight: float
    depth_weight: float


def wilson_interval(share: float, draws: int) -> tuple[float, float]:
    """Wilson's 90 % interval for a probability estimated from independent draws.

    >>> wilson_interval(0.0, 4000)
    (0.0, 0.000676)
    """
    spread = Z_95**2 / draws
    half = math.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = ((share + spread / 2 + sign * half) / (1 + spread) for sign in (-1, 1))
    return round(max(low, 0.0), 6), round(min(high, 1.0), 6)


def bands(deepest: Floats, margin: Floats, thinnest: Floats) -> list[Band]:
    """One for each column of draws. `margin` is the thickness left above the minimum."""
    quantiles = np.quantile(deepest, [0.1, 0.5, 0.9], axis=0).T.tolist()
    holed = thinnest <= 0
    chances = zip(((margin < 0) | holed).mean(axis=0), holed.mean(axis=0), strict=True)
    return [
        Band(
            p10_mm=_rounded_down(p10),
            p50_mm=_rounded_down(p50),
            p90_mm=_rounded_down(p90),
            p_below_minimum=below,
            p_below_minimum_interval=wilson_interval(below, len(deepest)),
            p_perforation=through,
            p_perforation_interval=wilson_interval(through, len(deepest)),
        )
        for (p10, p50, p90), (below, through) in zip(quantiles, chances, strict=True)
    ]


def _rounded_down(depth_mm: float) -> float:
    """To a micrometre, and never past the plate's thickness."""
    return min(math.floor(depth_mm * 1000 + 1e-9) / 1000, depth_mm)


def years_until(chance: float, lives: Floats) -> float | None:
    """When this share of the draws has failed, or None if that is beyond the horizon."""
    years = float(np.quantile(lives, chance, method="inverted_cdf"))
    return max(years, 0.0) if years <= HORIZON_YEARS else None


def remaining_life(lives: Floats) -> RemainingLife:
    """The years by which a tenth, and a half, of the draws have failed."""
    p10, p50 = (years_until(chance, lives) for chance in (0.1, 0.5))
    return RemainingLife(p10_years=p10 and round(p10, 2), p50_years=p50 and round(p50, 2))


def worst_plates(futures: Futures) -> tuple[WorstPlate, ...]:
    """The named plates likeliest to fall under the minimum, worst first."""
    history = futures.history
    left = latest_losses(history)
    named = slice(len(history.names))
    order = np.lexsort((-futures.plate_mean_loss[named], -futures.plate_p_below[named]))
    return tuple(
        WorstPlate(
            plate=history.names[column],
            last_reading_mm=None if np.isnan(left[column]) else left[column],
            mean_loss_mm=round(futures.plate_mean_loss[column], 3),
            p_below_minimum=futures.plate_p_below[column],
        )
        for column in order[:WORST_PLATES]
    )


def prior_shares(zone: Zone, futures: Futures) -> tuple[PriorShare, ...]:
    """How much each similar floor counts in the prior."""
    growth = futures.beliefs.log_exponent.weights
    depth = futures.beliefs.log_scale_rate.weights
    return tuple(
        PriorShare(tag=floor.tag, growth_weight=round(first, 3), depth_weight=round(second, 3))
        for floor, first, second in zip(zone.similar_floors, growth, depth, strict=True)
    )
