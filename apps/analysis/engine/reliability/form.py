"""First- and second-order reliability: the likeliest point of failure, and its curvature."""

from collections.abc import Callable
from functools import partial

import numpy as np
from pydantic import Field
from scipy.linalg import null_space
from scipy.special import ndtr

from ..base import Model
from .simulation import evaluate
from .variables import Array, Response, Variables, to_physical

GRADIENT_STEP = 1e-4
CURVATURE_STEP = 0.02
# Beyond this many standard deviations a probability is under 1e-88 and means nothing.
MAX_DISTANCE = 20.0
LINE_STEPS = 0.5 ** np.arange(12)


class DesignPoint(Model):
    reliability_index: float = Field(description="Beta; negative where the medians already fail")
    probability: float = Field(description="Phi(-beta)")
    values: dict[str, float]
    importance: dict[str, float] = Field(description="Squared direction cosines; they sum to 1")
    standard: tuple[float, ...] = Field(description="The point in standard normal space")


def _value_and_gradient(g: Callable[[Array], Array], u: Array) -> tuple[float, Array]:
    steps = GRADIENT_STEP * np.eye(len(u))
    values = g(np.vstack([u, u + steps, u - steps]))
    if not np.isfinite(values).all():
        return values[0], np.zeros(len(u))
    ahead, behind = np.split(values[1:], 2)
    return values[0], (ahead - behind) / (2 * GRADIENT_STEP)


def form(
    limit_state: Response,
    variables: Variables,
    start: Array | None = None,
    iterations: int = 100,
    tolerance: float = 1e-4,
) -> DesignPoint | None:
    """The point of G = 0 nearest the origin of standard space; None if the search fails.

    Each step aims at ((grad.u - G)/|grad|^2) grad, and is halved until |u|^2/2 + c |G| falls.
    """
    g = partial(evaluate, limit_state, variables)
    u = np.zeros(len(variables)) if start is None else start
    for _ in range(iterations):
        value, gradient = _value_and_gradient(g, u)
        slope = np.linalg.norm(gradient)
        if not 1e-150 < slope < 1e150:
            return None
        alpha = -gradient / slope
        index = alpha @ u + value / slope
        step = index * alpha - u
        if abs(value / slope) < tolerance and np.linalg.norm(step) < 10 * tolerance:
            point = to_physical(variables, u[None])
            return DesignPoint(
                reliability_index=index,
                probability=ndtr(-index),
                values={name: column[0] for name, column in point.items()},
                importance=dict(zip(variables, (alpha**2).tolist(), strict=True)),
                standard=tuple(u.tolist()),
            )
        penalty = (2 * max(float(np.linalg.norm(u)), abs(index)) + 1) / slope
        trials = u + LINE_STEPS[:, None] * step
        trials = trials[np.linalg.norm(trials, axis=1) < MAX_DISTANCE]
        if not len(trials):
            return None
        merits = (trials**2).sum(axis=1) / 2 + penalty * np.abs(g(trials))
        if merits.min() >= u @ u / 2 + penalty * abs(value):
            return None
        u = trials[merits.argmin()]
    return None


def sorm(limit_state: Response, variables: Variables, point: DesignPoint) -> float | None:
    """Breitung's Pf = Phi(-beta) / sqrt(product of (1 + beta k_i)), over the main curvatures k_i.

    For beta < 0 it is applied to the safe side. None where a factor is not positive, which means
    that the point is not the nearest, or where the result is no probability.
    """
    g = partial(evaluate, limit_state, variables)
    u = np.array(point.standard)
    index = point.reliability_index
    if len(u) == 1:
        return point.probability
    _, gradient = _value_and_gradient(g, u)
    tangents = CURVATURE_STEP * null_space(gradient[None]).T
    corners = [
        g((u + first * tangents[:, None] + second * tangents).reshape(-1, len(u)))
        for first, second in ((1, 1), (-1, -1), (1, -1), (-1, 1))
    ]
    if not np.isfinite(corners).all():
        return None
    hessian = (corners[0] + corners[1] - corners[2] - corners[3]).reshape(len(tangents), -1)
    curvatures = np.linalg.eigvalsh(hessian) / (4 * CURVATURE_STEP**2 * np.linalg.norm(gradient))
    factors = 1 + index * curvatures
    if factors.min() <= 0:
        return None
    far_side = float(ndtr(-abs(index)) / np.sqrt(factors.prod()))
    if far_side > 1:
        return None
    return far_side if index >= 0 else 1 - far_side
