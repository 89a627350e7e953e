"""Maximum likelihood for many samples at once, by a damped Newton's method."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .distributions import Floats
from .likelihood import Samples, log_likelihood

# At a shape of -1 and under, the likelihood has no maximum (Smith, 1985).
LEAST_SHAPE = -0.99
GREATEST_SHAPE = 3.0
# The derivatives by shape divide by it.
NEAR_ZERO_SHAPE = 1e-6
LONGEST_STEP = np.array([2.0, 1.0, 0.3])


@dataclass(frozen=True)
class Optimum:
    parameters: Floats
    log_likelihood: Floats
    converged: NDArray[np.bool_]


def maximise(samples: Samples, start: Floats, *, tolerance: float, iterations: int) -> Optimum:
    """Climb from each row of `start` until a step promises less than `tolerance`."""
    rows, size = start.shape
    best = start.copy()
    value = np.full(rows, -np.inf)
    promise = np.full(rows, np.inf)
    step = np.zeros((rows, size))
    active = np.arange(rows)
    for _ in range(iterations):
        trial = _moved(best[active], step[active])
        trial_value, gradient, hessian = log_likelihood(samples.rows(active), trial)
        better = trial_value > value[active]
        step[active[~better]] /= 3
        gained = active[better]
        best[gained] = trial[better]
        value[gained] = trial_value[better]
        step[gained], promise[gained] = _ascent(trial[better], gradient[better], hessian[better])
        moving = np.abs(step[active]).max(axis=1) > 1e-11
        active = active[moving & (promise[active] > tolerance)]
        if not len(active):
            break
    # Rounding error can halt a climb a hair below the top.
    return Optimum(best, value, promise < max(tolerance, 1e-4))


def _moved(parameters: Floats, step: Floats) -> Floats:
    moved = parameters + step
    with np.errstate(all="ignore"):
        moved[:, 0] = parameters[:, 0] + step[:, 0] * np.exp(parameters[:, 1])
    shape = np.clip(moved[:, 2:], LEAST_SHAPE, GREATEST_SHAPE)
    moved[:, 2:] = np.where(np.abs(shape) < NEAR_ZERO_SHAPE, NEAR_ZERO_SHAPE, shape)
    return moved


def _ascent(parameters: Floats, gradient: Floats, hessian: Floats) -> tuple[Floats, Floats]:
    """A step uphill, and the gain that it promises."""
    step = _newton_step(gradient, hessian)
    if parameters.shape[1] == 3:
        shape = parameters[:, 2]
        pinned = np.where(step[:, 2] < 0, shape <= LEAST_SHAPE, shape >= GREATEST_SHAPE)
        if pinned.any():
            step[pinned, :2] = _newton_step(gradient[pinned, :2], hessian[pinned, :2, :2])
            step[pinned, 2] = 0
    overshoot = (np.abs(step) / LONGEST_STEP[: step.shape[1]]).max(axis=1, keepdims=True)
    with np.errstate(over="ignore"):
        return step / np.maximum(overshoot, 1), np.vecdot(gradient, step) / 2


def _newton_step(gradient: Floats, hessian: Floats) -> Floats:
    # Taking each curvature's size, whatever its sign, leads uphill from a saddle too.
    curvature, axes = np.linalg.eigh(hessian)
    along = np.einsum("rij,ri->rj", axes, gradient) / np.maximum(np.abs(curvature), 1e-8)
    return np.einsum("rij,rj->ri", axes, along)
