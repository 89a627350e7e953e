"""Decides how a list of maxima is read: which are censored, and how coarsely they are rounded."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base import Notice
from ..messages import message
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
            return message(
                "extremes.too_few_blocks",
                "A fit needs at least {least_blocks} blocks; this has {blocks}.",
                least_blocks=LEAST_BLOCKS,
                blocks=self.blocks,
            )
        if (distinct := len(np.unique(self.depths))) < LEAST_DISTINCT:
            return message(
                "extremes.too_few_depths",
                "A fit needs at least {least_distinct} different depths that are not censored; "
                "this has {distinct}.",
                least_distinct=LEAST_DISTINCT,
                distinct=distinct,
            )
        return None


def read_maxima(
    maxima: Sequence[float | None], threshold: float | None, resolution: float | None
) -> Readings:
    """Sorts the maxima, and censors those under the threshold or piled up at the lowest depth."""
    values = np.array(maxima, dtype=float)  # None becomes NaN, which sorts last
    order = np.argsort(values, kind="stable")
    order = order[values[order] >= (-np.inf if threshold is None else threshold)]
    depths = values[order]
    if len(depths) == 0 or depths[0] == depths[-1]:
        return Readings(depths, tuple(order.tolist()), len(values), threshold, resolution, ())

    warnings = []
    lowest = float(depths[0])
    share = _share_piled_at_lowest(depths, len(values)) if None in (threshold, resolution) else 0
    pile = message(
        "extremes.pile_at_lowest",
        "{share:.0%} of the blocks share the lowest depth, {lowest_mm:.4g mm}",
        share=share,
        lowest_mm=lowest,
    )
    if share >= PILE_SHARE:
        resolution = resolution or evident_resolution(depths)
        threshold = max(lowest + (resolution or 0) / 2, float(np.nextafter(lowest, np.inf)))
        threshold = min(threshold, float(depths[depths > lowest][0]))
        order = order[depths > lowest]
        depths = depths[depths > lowest]
        if resolution:
            text = message(
                "extremes.ties_censored_and_rounded",
                "{pile}. They are censored at {threshold_mm:.4g mm}, and the rest are taken as "
                "rounded to {resolution_mm:.4g mm}.",
                pile=pile,
                threshold_mm=threshold,
                resolution_mm=resolution,
            )
        else:
            text = message(
                "extremes.ties_censored",
                "{pile}. They are censored at {threshold_mm:.4g mm}.",
                pile=pile,
                threshold_mm=threshold,
            )
        warnings.append(Notice(code="ties_censored", message=text))
    elif threshold is None:
        if share >= NOTABLE_PILE_SHARE:
            text = message(
                "extremes.ties_at_lowest",
                "{pile}. If that is the smallest loss that the tool reports, give its threshold.",
                pile=pile,
            )
            warnings.append(Notice(code="ties_at_lowest", message=text))
        if lowest == 0:
            text = message(
                "extremes.zero_depth",
                "A depth of 0 is fitted as measured. If nothing was reported, leave it blank.",
            )
            warnings.append(Notice(code="zero_depth", message=text))
        if len(depths) < len(values):
            threshold = lowest - (resolution or 0) / 2
            text = message(
                "extremes.threshold_assumed",
                "No threshold is given, so blocks with nothing reported are taken to be "
                "shallower than the lowest reading, {lowest_mm:.4g mm}.",
                lowest_mm=lowest,
            )
            warnings.append(Notice(code="threshold_assumed", message=text))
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
