"""The chance of the readings: each plate's last one, then each earlier one given the next.

Going backwards lets the fit attend to the plates that are deep now without bias, and use those
that were under the threshold before. A point of the parameter space holds ln(scale),
asinh(location / scale), shape, ln(scatter) and the ln of the growth between fitted surveys.
"""

from dataclasses import dataclass

import numpy as np

from .history import Floats, History, Indices, is_targeted, last_row

FITTED_SURVEYS = 4
TAIL_SHARE = 0.3
TAIL_PLATES = (12, 60)
PAIRS_PER_SURVEY = 30
LEAST_DEPTH_MM = 0.05
LOGISTIC_SCALE_PER_SD = 0.5513
EULER_GAMMA = 0.5772
GUMBEL_VARIANCE = 1.645


@dataclass(frozen=True)
class Tail:
    """Generalised extreme-value laws, one a row: F(x) = exp(-exceedances(x))."""

    location: Floats
    scale: Floats
    shape: Floats

    def log_exceedances(self, depth: Floats) -> Floats:
        base = np.maximum(1 + self.shape * (depth - self.location) / self.scale, 1e-12)
        return np.clip(-np.log(base) / self.shape, -200, 30)

    @property
    def mean(self) -> Floats:
        """Of the Gumbel law, which is near enough wherever this is used."""
        return np.maximum(self.location + EULER_GAMMA * self.scale, 0)

    @property
    def relative_variance(self) -> Floats:
        return GUMBEL_VARIANCE * (self.scale / (self.mean + 1e-6)) ** 2

    def depth(self, exceedances: Floats) -> Floats:
        return self.location + self.scale * np.expm1(-self.shape * np.log(exceedances)) / self.shape


def off_zero(shape: Floats) -> Floats:
    """A shape of 1e-4 is a Gumbel law for every purpose here, and needs no second formula."""
    return np.where(np.abs(shape) < 1e-4, 1e-4, shape)


def unpack(points: Floats, history: History) -> tuple[Tail, Floats, Floats]:
    """The tail, the scatter, and ln(each fitted survey's readings / the last one's)."""
    scale = np.exp(np.clip(points[:, :1], -12, 7))
    location = np.clip(scale * np.sinh(np.clip(points[:, 1:2], -9, 9)), -1e4, 1e4)
    # Tied readings would drive the scale to nothing, yet readings spread by their sizing error.
    scale = np.hypot(scale, min(0.01 + 0.5 * history.sizing_sd[-1], 0.01 * history.ages[-1]))
    tail = Tail(location, scale, off_zero(np.clip(points[:, 2:3], -0.35, 0.45)))
    growth = np.column_stack([points[:, 4:], np.zeros(len(points))])
    log_levels = np.clip(-np.cumsum(growth[:, ::-1], axis=1)[:, ::-1], -9, 5)
    return tail, np.exp(np.clip(points[:, 3:4], -9, -0.5)), log_levels


def _tail_start(history: History, row: int) -> float:
    """Readings under this depth count only as being under it: shallow loss is another matter."""
    depths = np.sort(np.nan_to_num(history.found[row, history.original[row]]))[::-1]
    count = min(int(np.clip(TAIL_SHARE * len(depths), *TAIL_PLATES)), len(depths))
    # With a handful of plates there is no bulk to leave out.
    start = depths[count - 1] if len(depths) > count else 0
    return float(max(start, history.threshold[row], LEAST_DEPTH_MM))


class Likelihood:
    def __init__(self, history: History) -> None:
        self.history = history
        self.first = max(len(history.ages) - FITTED_SURVEYS, 0)
        rows = range(self.first, len(history.ages))
        starts = {row: _tail_start(history, row) for row in rows}
        self.marginal = self._last_readings(starts)
        pairs = [self._pairs(row, starts[row]) for row in rows[1:]]
        self.pairs = np.concatenate([np.empty((5, 0)), *pairs], axis=1)

    def _last_readings(self, starts: dict[int, float]) -> Floats:
        """Rows of survey, depth, and how many plates are at, under and beyond that depth."""
        history = self.history
        # After a patch, a plate no longer shows how deep an untouched one would be.
        patched_before = np.cumsum(history.patched, axis=0) > history.patched
        fair = history.original & ~patched_before
        # Nor does a survey that went back to the deep plates show what the others are like.
        for row in starts:
            if is_targeted(history, row):
                fair[row] &= ~fair[self.first : row].any(axis=0)
        last = last_row(fair)
        terms: list[tuple[float, ...]] = []
        for row, start in starts.items():
            depths = np.nan_to_num(history.found[row, last == row])
            holed = depths >= history.nominal
            deep = (depths >= start) & ~holed
            values, counts = np.unique(depths[deep], return_counts=True)
            terms += [(row, value, n, 0, 0) for value, n in zip(values, counts, strict=True)]
            terms.append((row, start, 0, (~deep & ~holed).sum(), 0))
            terms.append((row, history.nominal, 0, 0, holed.sum()))
        return np.array(terms, float).T

    def _pairs(self, row: int, start: float) -> Floats:
        """Rows of later survey, earlier survey, later depth, earlier depth and weight."""
        history = self.history
        before = last_row(history.original[:row])
        later = np.nan_to_num(history.found[row])
        usable = history.original[row] & (before >= self.first) & (later >= start)
        plates = np.flatnonzero(usable)
        earlier = np.nan_to_num(history.left[before[plates], plates])
        order = np.lexsort((before[plates], earlier, -later[plates]))[:PAIRS_PER_SURVEY]
        plates = plates[order]
        earlier = earlier[order]
        depths = later[plates]
        weights = np.minimum(depths / depths[:3].mean(), 1) ** 2 if len(plates) else depths
        return np.array([np.full(len(plates), row), before[plates], depths, earlier, weights])

    def _columns(self, rows: Floats) -> Indices:
        return rows.astype(np.intp) - self.first

    def __call__(self, points: Floats) -> Floats:
        tail, scatter, log_levels = unpack(points, self.history)
        return self._of_tail(tail, log_levels) + self._of_pairs(tail, scatter, np.exp(log_levels))

    def _of_tail(self, tail: Tail, log_levels: Floats) -> Floats:
        rows, depths, at, under, beyond = self.marginal
        log_level = log_levels[:, self._columns(rows)]
        log_count = tail.log_exceedances(depths * np.exp(-log_level))
        count = np.exp(log_count)
        density = (1 + tail.shape) * log_count - count - np.log(tail.scale) - log_level
        holed = beyond > 0
        return density @ at - count @ under + np.log(-np.expm1(-count[:, holed])) @ beyond[holed]

    def _of_pairs(self, tail: Tail, scatter: Floats, levels: Floats) -> Floats:
        """The share of a loss that was there before has the variance of a gamma process's."""
        later_rows, earlier_rows, later, earlier, weights = self.pairs
        after = self._columns(later_rows)
        before = self._columns(earlier_rows)
        sd = self.history.sizing_sd[self.first :]
        threshold = self.history.threshold[self.first :]
        level = levels[:, after]
        share = levels[:, before] / level
        # A reading picked for being deep is, on average, read too deep.
        excess = sd[after] ** 2 / np.maximum(tail.scale * level, sd[after] + 1e-6)
        depth = np.maximum(later - excess, later / 2)
        bounded = np.clip(share, 0.05, 0.95)
        variance = scatter / (level + scatter) * bounded * (1 - bounded) * depth**2
        variance += sd[before] ** 2 + (bounded * sd[after]) ** 2 + LEAST_DEPTH_MM**2
        width = LOGISTIC_SCALE_PER_SD * np.sqrt(variance)
        limit = np.maximum(threshold[before], LEAST_DEPTH_MM)
        z = (np.maximum(earlier, limit) - share * depth) / width
        log_cdf = np.minimum(z, 0) - np.log1p(np.exp(-np.abs(z)))
        return np.where(earlier < limit, log_cdf, 2 * log_cdf - z - np.log(width)) @ weights
