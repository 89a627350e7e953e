"""A parametric bootstrap: simulate surveys from a fit, read them as the real one was, refit."""

import numpy as np

from .distributions import Distribution, Floats
from .fitting import Estimate, as_samples
from .newton import LEAST_SHAPE, Optimum, maximise
from .readings import LEAST_DISTINCT, Readings

# Small enough for the processor's cache, large enough to hide numpy's cost per call.
VALUES_PER_BATCH = 40_000
# A climb that ends under this shape was on its way to -1.
EDGE_SHAPE = -0.98


def plausible_distributions(
    estimate: Estimate, readings: Readings, refits: int, rng: np.random.Generator
) -> Distribution:
    """One distribution for each refit that succeeds; their percentiles are confidence bounds.

    A refit errs from the fit as the fit errs from the truth, so each error is reflected. For two
    parameters and no censoring the errors are pivots, and the bounds are exact at any sample size.
    """
    fitted = estimate.distribution
    per_batch = max(1, VALUES_PER_BATCH // readings.blocks)
    found = []
    for done in range(0, refits, per_batch):
        size = (min(per_batch, refits - done), readings.blocks)
        variates = -np.log(rng.standard_exponential(size))
        optimum = refit(estimate, readings, fitted.depth_at(variates))
        found.append(optimum.parameters[optimum.converged])
    location, log_scale, *shape = np.concatenate(found).T
    with np.errstate(all="ignore"):
        ratio = fitted.scale / np.exp(log_scale)
        return Distribution(
            fitted.family,
            fitted.location - (location - fitted.location) * ratio,
            fitted.scale * ratio,
            np.maximum(2 * fitted.shape - shape[0], LEAST_SHAPE) if shape else 0.0,
        )


def refit(estimate: Estimate, readings: Readings, depths: Floats) -> Optimum:
    """Fit each row of true depths that can be fitted, once it is censored and rounded."""
    with np.errstate(all="ignore"):
        depths, counts = _as_reported(depths, readings)
    enough = np.count_nonzero(counts, axis=1) >= LEAST_DISTINCT
    start = np.tile(estimate.parameters, (enough.sum(), 1))
    if not enough.any():
        return Optimum(start, np.empty(0), np.empty(0, dtype=bool))
    depths, counts = depths[enough], counts[enough]
    samples = as_samples(estimate.distribution.family, depths, counts, readings)
    optimum = maximise(samples, start, tolerance=1e-5, iterations=60)
    at_edge = (optimum.parameters[:, 2:] < EDGE_SHAPE).any(axis=1)
    if at_edge.any():
        optimum.parameters[at_edge] = _edge_fit(depths[at_edge], counts[at_edge], readings)
        optimum.converged[at_edge] = True
    return optimum


def _edge_fit(depths: Floats, counts: Floats, readings: Readings) -> Floats:
    """The fit at a shape of -1, where the GEV is an exponential that ends at the deepest depth.

    A climb there has no top to find, so where it stops depends on the processor's rounding.
    """
    end = depths.max(axis=1) + (readings.resolution or 0) / 2
    reported = counts.sum(axis=1)
    below_end = np.vecdot(counts, end[:, None] - depths)
    if readings.threshold is not None:
        below_end += (readings.blocks - reported) * (end - readings.threshold)
    scale = below_end / reported
    return np.column_stack([end - scale, np.log(scale), np.full_like(end, LEAST_SHAPE)])


def _as_reported(depths: Floats, readings: Readings) -> tuple[Floats, Floats]:
    """Each row's different reported depths and their counts, padded with its deepest."""
    if readings.threshold is None and not readings.resolution:
        return depths, np.ones_like(depths)
    depths = np.sort(depths, axis=1)[:, ::-1]
    reported = depths >= (-np.inf if readings.threshold is None else readings.threshold)
    if step := readings.resolution:
        origin = readings.depths[0]
        depths = origin + step * np.round((depths - origin) / step)
    column = np.cumsum(np.diff(depths, axis=1, prepend=depths[:, :1]) != 0, axis=1)[reported]
    row = np.nonzero(reported)[0]
    rows = len(depths)
    width = column.max(initial=0) + 1
    distinct = np.repeat(depths[:, :1], width, axis=1)
    distinct[row, column] = depths[reported]
    counts = np.bincount(row * width + column, minlength=rows * width)
    return distinct, counts.reshape(rows, width).astype(float)
