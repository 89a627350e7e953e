"""Decides how a list of maxima is read: which are censored, and how coarsely they are rounded."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base import Notice
from .distributions import Floats

LEAST_BLOCKS = 5
LEAST_DISTINCT = 3
PILE_SHARE = 0.15
NOTABLE_PILE_SHARE = 0.05
# Finer than this share of the range, an interval's probability is lost in rounding error.
FINEST_RESOLUTION = 1e-8


@dataclass(frozen=True)
class Readings:
    depths: Floats  # those not censored, ascending
    positions: tuple[int, ...]  # where each stood in the list
    blocks: int  # censored or not
    threshold: float | None
    resolution: float | None
    warnings: tuple[Notice, ...]

    @property
    def censored(self) -> int:
        return self.blocks - len(self.depths)

    @property
    def shortfall(self) -> str | None:
        """Why no distribution can be fitted, if none can."""
        if self.blocks < LEAST_BLOCKS:
            return f"A fit needs at least {LEAST_BLOCKS} blocks; this has {self.blocks}."
        if (distinct := len(np.unique(self.depths))) < LEAST_DISTINCT:
            return (
                f"A fit needs at least {LEAST_DISTINCT} different depths that are not censored; "
                f"this has {distinct}."
            )
        return None


def read_maxima(
    maxima: Sequence[float | None], threshold: float | None, resolution: float | None
) -> Readings:
    values = np.array(maxima, dtype=float)  # None becomes NaN, which sorts last
    order = np.argsort(values, kind="stable")
    order = order[values[order] >= (-np.inf if threshold is None else threshold)]
    depths = values[order]
    if len(depths) == 0 or depths[0] == depths[-1]:
        return Readings(depths, tuple(order.tolist()), len(values), threshold, resolution, ())

    warnings = []
    lowest = float(depths[0])
    share = _share_piled_at_lowest(depths, len(values)) if None in (threshold, resolution) else 0
    pile = f"{share:.0%} of the blocks share the lowest depth, {lowest:.4g} mm"
    if share >= PILE_SHARE:
        resolution = resolution or evident_resolution(depths)
        threshold = max(lowest + (resolution or 0) / 2, float(np.nextafter(lowest, np.inf)))
        threshold = min(threshold, float(depths[depths > lowest][0]))
        order, depths = order[depths > lowest], depths[depths > lowest]
        rounding = f", and the rest are taken as rounded to {resolution or 0:.4g} mm"
        message = (
            f"{pile}. They are censored at {threshold:.4g} mm{rounding if resolution else ''}."
        )
        warnings.append(Notice(code="ties_censored", message=message))
    elif threshold is None:
        if share >= NOTABLE_PILE_SHARE:
            message = f"{pile}. If that is the least that the tool reports, give its threshold."
            warnings.append(Notice(code="ties_at_lowest", message=message))
        if lowest == 0:
            message = "A depth of 0 is fitted as measured. If nothing was reported, leave it blank."
            warnings.append(Notice(code="zero_depth", message=message))
        if len(depths) < len(values):
            threshold = lowest - (resolution or 0) / 2
            message = (
                "No threshold is given, so blocks with nothing reported are taken to be "
                f"shallower than the lowest reading, {lowest:.4g} mm."
            )
            warnings.append(Notice(code="threshold_assumed", message=message))
    if resolution and resolution < FINEST_RESOLUTION * (depths[-1] - depths[0]):
        resolution = None
    return Readings(
        depths, tuple(order.tolist()), len(values), threshold, resolution, tuple(warnings)
    )


def _share_piled_at_lowest(depths: Floats, blocks: int) -> float:
    """0 unless the lowest depth is also the commonest, and is met three times or more."""
    counts = np.unique(depths, return_counts=True)[1]
    return float(counts[0] / blocks) if counts[0] >= max(3, counts[1:].max() + 1) else 0.0


def evident_resolution(depths: Floats) -> float | None:
    """The usual step between the commonest depths, or None where few depths repeat."""
    values, counts = np.unique(depths, return_counts=True)
    if counts[1:][counts[1:] > 1].sum() < counts[1:].sum() / 2:
        return None
    common = values[counts >= np.median(counts[counts > 1])]
    steps = np.diff(common if len(common) > 5 else values)
    return float(f"{np.quantile(steps, 0.25, method='lower'):.6g}")
