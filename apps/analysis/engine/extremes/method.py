"""`extremes`: four fits to block maxima, and the chance of a critical depth."""

import numpy as np

from .bootstrap import plausible_distributions
from .distributions import Distribution, Family, Floats, parameter_count
from .fitting import Estimate, fit_families, information_criteria
from .plot import gumbel_plot, two_mechanisms
from .readings import Readings, read_maxima
from .schema import ExtremesInput, ExtremesResult, Fit, Fits
from .working import steps_of, warnings_of

TAIL_CHECK_LEVEL = 0.01
# Refits times blocks, for one family: it keeps the longest run to seconds.
MOST_SIMULATED_VALUES = 5_000_000


def analyse_extremes(inputs: ExtremesInput) -> ExtremesResult:
    """Fit extreme-value distributions to each block's deepest loss, and check their tails."""
    readings = read_maxima(inputs.maxima_mm, inputs.threshold_mm, inputs.resolution_mm or None)
    blocks = inputs.blocks or readings.blocks
    outcomes = fit_families(readings)
    estimates = {key: found for key, found in outcomes.items() if isinstance(found, Estimate)}
    fits = {key: _fit(found, readings, inputs) for key, found in estimates.items()}
    passing: list[Family] = [key for key, fit in fits.items() if fit.passes_tail_check]
    best = min(passing, key=lambda key: fits[key].sic) if passing else None
    for key, estimate in estimates.items():
        if inputs.bootstrap and (key == best or inputs.bootstrap_fits == "all"):
            fits[key] = _with_intervals(fits[key], estimate, readings, inputs)

    names = [inputs.names[at] if inputs.names else str(at + 1) for at in readings.positions]
    distributions = [estimate.distribution for estimate in estimates.values()]
    result = ExtremesResult(
        fits=Fits.model_validate(fits),
        best=best,
        not_fitted={key: reason for key, reason in outcomes.items() if isinstance(reason, str)},
        scanned=readings.blocks,
        censored=readings.censored,
        blocks=blocks,
        deepest_mm=max((depth for depth in inputs.maxima_mm if depth is not None), default=None),
        threshold_mm=readings.threshold,
        resolution_mm=readings.resolution,
        plot=gumbel_plot(readings, names, distributions, blocks) if names else None,
        two_mechanisms=None if readings.shortfall else two_mechanisms(readings, names),
    )
    warnings = (*readings.warnings, *warnings_of(result, inputs))
    return result.model_copy(update={"warnings": warnings, "steps": steps_of(result, inputs)})


def _figures(distribution: Distribution, inputs: ExtremesInput) -> dict[str, Floats | float]:
    figures = distribution.parameters()
    if (critical := inputs.critical_depth_mm) is not None:
        blocks = inputs.blocks or len(inputs.maxima_mm)
        figures["p_block"] = distribution.exceedance(critical)
        figures["p_any_block"] = distribution.exceedance(critical, blocks)
    return figures


def _fit(estimate: Estimate, readings: Readings, inputs: ExtremesInput) -> Fit:
    distribution = estimate.distribution
    p_deepest_seen = float(distribution.exceedance(readings.depths[-1], readings.blocks))
    parameters = parameter_count(distribution.family)
    return Fit.model_validate(
        {
            "location": 0.0,
            "shape": 0.0,
            **{name: float(value) for name, value in _figures(distribution, inputs).items()},
            "log_likelihood": estimate.log_likelihood,
            **information_criteria(estimate.log_likelihood, parameters, readings.blocks),
            "p_deepest_seen": p_deepest_seen,
            "passes_tail_check": p_deepest_seen >= TAIL_CHECK_LEVEL,
        }
    )


def _with_intervals(fit: Fit, estimate: Estimate, readings: Readings, inputs: ExtremesInput) -> Fit:
    refits = min(inputs.bootstrap, MOST_SIMULATED_VALUES // readings.blocks)
    rng = np.random.default_rng(inputs.seed)
    figures = _figures(plausible_distributions(estimate, readings, refits, rng), inputs)
    draws = np.array([*figures.values()])
    draws = draws[:, np.isfinite(draws).all(axis=0)]
    if not draws.size:
        return fit
    bounds = np.quantile(draws, [0.05, 0.95], axis=1, method="inverted_cdf").T.tolist()
    intervals = {name: (low, high) for name, (low, high) in zip(figures, bounds, strict=True)}
    return fit.model_copy(update={"intervals": intervals, "refits": draws.shape[1]})
