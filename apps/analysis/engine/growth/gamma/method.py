"""The `gamma-process` method: hierarchical Bayesian growth and two limit states."""

import math

import numpy as np
from pydantic import Field

from ...base import Model, Notice, Result, Step
from ...messages import message
from ...reliability.variables import Array
from . import working
from .inputs import GammaInput
from .limits import LimitState, assess_limit_state, depth_capacity, stress_capacity
from .model import GammaPosterior, Parameters
from .paths import build_paths
from .predict import MeanLoss, Predictive
from .sampler import CHAINS, convergence, sample_chains

MAX_R_HAT = 1.05
LEAST_EFFECTIVE_SIZE = 100
DRAWS_PER_PREDICTION = 16


class PosteriorSummary(Model):
    mean: float
    p05: float
    p50: float
    p95: float
    r_hat: float
    effective_sample_size: float


class GammaResult(Result):
    shape_per_year: PosteriorSummary = Field(description="a")
    rate_per_mm: PosteriorSummary = Field(description="b")
    onset_years: PosteriorSummary = Field(description="t0")
    area_scatter: PosteriorSummary | None = Field(
        description="Coefficient of variation of b between areas; null if they are pooled"
    )
    mean_rate_mm_per_year: PosteriorSummary = Field(description="a / b")
    converged: bool
    areas: int
    start_age_years: float = Field(description="Of the last inspection or repair")
    mean_loss_mm: float = Field(description="At that age, from the posterior means")
    target_probability: float
    depth: LimitState
    stress_strength: LimitState | None


def _summarise(values: Array) -> PosteriorSummary:
    r_hat, size = convergence(values.reshape(CHAINS, -1))
    p05, p50, p95 = np.quantile(values, [0.05, 0.5, 0.95])
    return PosteriorSummary(
        mean=values.mean(), p05=p05, p50=p50, p95=p95, r_hat=r_hat, effective_sample_size=size
    )


def _ages_years(inputs: GammaInput) -> Array:
    start = inputs.start_age_years
    yearly = range(math.floor(start) + 1, math.floor(start) + inputs.horizon_years + 1)
    return np.array(inputs.ages_years or [start, *yearly], dtype=float)


def gamma_process(inputs: GammaInput) -> GammaResult:
    """Chance of floor failure by year, from a hierarchical Bayesian gamma process."""
    paths = build_paths(inputs)
    rng = np.random.default_rng(inputs.seed)
    posterior = GammaPosterior(paths, inputs.priors, pooled=inputs.rates == "pooled")
    chains = sample_chains(posterior.log_density, posterior.guess, inputs.draws, rng)
    draws = posterior.parameters(np.concatenate(chains))
    summaries = [_summarise(values) for values in (*draws[:3], draws.k**-0.5, draws.a / draws.b)]
    a, b, t0, scatter, rate = summaries
    r_hat = max(each.r_hat for each in summaries)
    size = min(each.effective_sample_size for each in summaries)
    converged = r_hat <= MAX_R_HAT and size >= LEAST_EFFECTIVE_SIZE

    start = inputs.start_age_years
    ages = _ages_years(inputs)
    span = start, max(start + inputs.horizon_years, ages.max())
    growth: Predictive | MeanLoss
    if inputs.prediction == "posterior_means":
        growth = MeanLoss(Parameters(*(each.mean(keepdims=True) for each in draws)), span)
    else:
        kept = rng.permutation(len(draws.a))[: inputs.draws // DRAWS_PER_PREDICTION]
        growth = Predictive(paths, inputs.nominal_mm, Parameters(*(d[kept] for d in draws)), span)
    depth = assess_limit_state(inputs, depth_capacity(inputs), growth, ages)
    stress = None

    mean_loss = a.mean * (start - t0.mean) / b.mean
    warnings = [*working.data_notices(inputs, paths), *working.limit_notices(inputs, depth)]
    figures = message(
        "gamma.convergence_figures",
        "R-hat {r_hat:.3f}, effective sample size {size:.0f}",
        r_hat=r_hat,
        size=size,
    )
    if not converged:
        text = message(
            "gamma.not_converged",
            "The chains have not converged ({figures}). Ask for more draws.",
            figures=figures,
        )
        warnings.append(Notice(code="not_converged", message=text))
    steps = [
        Step(
            label=message("gamma.convergence", "Convergence"),
            values=message(
                "gamma.chains_and_draws",
                "{chains} chains, {draws} draws kept",
                chains=CHAINS,
                draws=len(draws.a),
            ),
            result=figures,
        ),
        Step(
            label=message(
                "gamma.mean_loss_at", "Mean loss at {age_years:.1f} years", age_years=start
            ),
            formula="a (t - t0) / b",
            values=f"{a.mean:.4g} x ({start:.2f} - {t0.mean:.2f}) / {b.mean:.4g}",
            result=message("gamma.mean_loss", "{loss_mm:.2f mm}", loss_mm=mean_loss),
            source=message("gamma.mean_loss_source", "Gamma process, posterior means"),
        ),
        working.limit_step(inputs, depth),
    ]
    if case := inputs.stress_strength:
        stress = assess_limit_state(inputs, stress_capacity(inputs, case), growth, ages)
        warnings += working.stress_notices(case, inputs.nominal_mm - stress.critical_depth_mm)
        warnings += working.limit_notices(inputs, stress)
        steps += working.stress_steps(case, inputs.nominal_mm, stress.critical_depth_mm)
        steps.append(working.limit_step(inputs, stress))
    return GammaResult(
        shape_per_year=a,
        rate_per_mm=b,
        onset_years=t0,
        area_scatter=None if posterior.pooled else scatter,
        mean_rate_mm_per_year=rate,
        converged=converged,
        areas=len(paths),
        start_age_years=start,
        mean_loss_mm=mean_loss,
        target_probability=inputs.target_probability,
        depth=depth,
        stress_strength=stress,
        warnings=tuple(warnings),
        steps=tuple(steps),
    )
