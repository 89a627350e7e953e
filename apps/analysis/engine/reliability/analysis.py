"""One probability of failure, by whichever method the problem allows."""

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from ..base import DEFAULT_SEED, Model, Notice
from ..messages import message
from .form import DesignPoint, form, sorm
from .simulation import Estimate, count_estimate, evaluate, importance_sampling, standard_sample
from .variables import Array, Response, Variables

# With this many failures, Monte Carlo's error is under a fifth of its estimate.
ENOUGH_FAILURES = 25
WIDENING = 3


class Reliability(Model):
    estimate: Estimate = Field(description="The figure to use; it always comes from simulation")
    design_point: DesignPoint | None = Field(description="FORM; null if it did not converge")
    sorm_probability: float | None
    warnings: tuple[Notice, ...]


def _nearest_failure(u: Array, failed: NDArray[np.bool_]) -> Array | None:
    failures = u[failed]
    return failures[(failures**2).sum(axis=1).argmin()] if len(failures) else None


def analyse(
    limit_state: Response,
    variables: Variables,
    samples: int = 10_000,
    seed: int = DEFAULT_SEED,
    iterations: int = 100,
) -> Reliability:
    """Monte Carlo, FORM and SORM; and importance sampling where failures are too few to count."""
    u = standard_sample(samples, len(variables), seed)
    failed = evaluate(limit_state, variables, u) < 0
    estimate = count_estimate(int(failed.sum()), samples)
    point = form(limit_state, variables, iterations=iterations)
    if point is None:
        # A limit state may be flat about the medians, as rocking is until the tank lifts.
        if not failed.any():
            u = WIDENING * u[: samples // 4 + 1]
            failed = evaluate(limit_state, variables, u) < 0
        if (start := _nearest_failure(u, failed)) is not None:
            point = form(limit_state, variables, start, iterations)
    if point is None:
        text = message(
            "reliability.form_not_converged",
            "The search for the design point did not converge; the figure is Monte Carlo's.",
        )
        notice = Notice(code="form_not_converged", message=text)
        return Reliability(
            estimate=estimate, design_point=None, sorm_probability=None, warnings=(notice,)
        )

    warnings = []
    if estimate.probability * samples < ENOUGH_FAILURES and point.reliability_index > 0:
        centre = np.array(point.standard)
        focused = importance_sampling(limit_state, variables, centre, samples, seed)
        # A count that is plainly higher has met failures that the design point does not explain.
        if focused.probability > 0 and focused.high >= estimate.low:
            estimate = focused
    second_order = sorm(limit_state, variables, point)
    approximation = point.probability if second_order is None else second_order
    if not estimate.low / 1.5 <= approximation <= estimate.high * 1.5:
        text = message(
            "reliability.form_disagrees",
            "The design point does not explain the simulated probability: the limit state is "
            "strongly curved or fails in several regions. The figure is the simulation's.",
        )
        warnings.append(Notice(code="form_disagrees", message=text))
    return Reliability(
        estimate=estimate,
        design_point=point,
        sorm_probability=second_order,
        warnings=tuple(warnings),
    )
