"""Simulated floor readings, as the files that a contractor would hand over."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

Losses = NDArray[np.float64]
Row = tuple[str, str, float | None]

THRESHOLD_MM = 1.0
SIZING_SD_MM = 0.15


def survey_csv(rows: Iterable[Row], side: str = "") -> bytes:
    """Rows of zone, plate and loss; None is a plate with no recordable indication."""
    lines = ["Simulated readings", "plate,zone,loss_mm" + (",side" if side else "")]
    for zone, plate, loss_mm in rows:
        cells = [plate, zone, "NRI" if loss_mm is None else f"{loss_mm:.2f}"]
        lines.append(",".join([*cells, side] if side else cells))
    return "\n".join(lines).encode()


def _in_order_of(severity: Losses, ascending: Losses) -> Losses:
    return ascending[np.argsort(np.argsort(severity))]


def gumbel_maxima(
    severity: Losses, location_mm: float, scale_mm: float, deepest_mm: Sequence[float]
) -> Losses:
    """A Gumbel's quantiles, with the given values in place of the last."""
    count = len(severity)
    maxima = location_mm - scale_mm * np.log(-np.log((np.arange(count) + 0.5) / count))
    maxima[-len(deepest_mm) :] = deepest_mm
    return _in_order_of(severity, maxima)


def matching(severity: Losses, mean_mm: float, sd_mm: float, deepest_mm: float) -> Losses:
    """Losses with about that mean and spread, and exactly that deepest."""
    mean, variance = mean_mm / deepest_mm, (sd_mm / deepest_mm) ** 2
    weight = mean * (1 - mean) / variance - 1
    many = np.random.default_rng(0).beta(mean * weight, (1 - mean) * weight, 20_000)
    losses = deepest_mm * np.quantile(many, (np.arange(len(severity)) + 0.5) / len(severity))
    losses[-1] = deepest_mm
    return _in_order_of(severity, losses)


def one_a_plate(zone: str, prefix: str, losses: Losses) -> list[Row]:
    return [(zone, f"{prefix}{number}", loss) for number, loss in enumerate(losses.tolist(), 1)]


def spot_readings(rng: np.random.Generator, maxima: Losses, count: int) -> list[Row]:
    """Each plate's deepest loss, and shallower readings up to `count`."""
    plates = np.sort(np.arange(count) % len(maxima))
    is_first = np.diff(plates, prepend=-1) > 0
    losses = maxima[plates] * np.where(is_first, 1, rng.uniform(0.4, 0.95, count))
    return [("centre", f"P{plate + 1}", loss) for plate, loss in zip(plates, losses, strict=True)]


def scan(rng: np.random.Generator, zone: str, prefix: str, true_mm: Losses) -> list[Row]:
    """What a scanner reports of each plate: up to three indications over its threshold."""
    rows: list[Row] = []
    for _zone, plate, deepest_mm in one_a_plate(zone, prefix, true_mm):
        pits = (deepest_mm or 0) * np.array([1, *rng.uniform(0.4, 0.95, 2)])
        seen = [pit for pit in pits + rng.normal(0, SIZING_SD_MM, 3) if pit >= THRESHOLD_MM]
        rows += [(zone, plate, loss) for loss in seen or [None]]
    return rows
