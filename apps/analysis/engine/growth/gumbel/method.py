"""`gumbel-life`: each zone's corrosion rate and remaining life, by Bayesian updating."""

import numpy as np

from ...base import InputError, Notice
from ...extremes.distributions import Floats, reduced_variate
from ...messages import message
from .posterior import (
    TUNING_DRAWS,
    Growth,
    informative_ages,
    last_age,
    log_posterior,
    prior_of,
    sample,
)
from .schema import (
    HORIZON_YEARS,
    Band,
    Densities,
    DepthCurve,
    GumbelLifeInput,
    GumbelLifeResult,
    GumbelZone,
    ZoneLife,
)
from .working import zone_doubts, zone_steps

BAND = (0.05, 0.5, 0.95)
CURVE_POINTS = 25
DENSITY_POINTS = 40


def gumbel_life(inputs: GumbelLifeInput) -> GumbelLifeResult:
    """Project each zone's Gumbel in time, and name the zone that reaches its limit first."""
    for index, zone in enumerate(inputs.zones):
        if zone.prior is None and not informative_ages(zone):
            raise InputError(
                f"zones.{index}.inspections",
                "Without a prior, one inspection must have 5 blocks and 3 different depths",
            )
    pairs = [(zone, _zone_life(zone, inputs)) for zone in inputs.zones]
    _, critical = min(pairs, key=lambda pair: _urgency(*pair))
    meaning = Notice(
        code="per_plate_quantile",
        message=message(
            "gumbel.per_plate_quantile",
            "Lives follow the depth that {percent:.3g}% of plates exceed. The deepest pit of a "
            "zone may reach the critical depth much sooner.",
            percent=100 * (1 - inputs.quantile),
        ),
    )
    warnings = [
        Notice(
            code=code,
            message=message("gumbel.about_zone", "{zone}: {doubt}", zone=zone.name, doubt=text),
        )
        for zone, life in pairs
        for code, text in zone_doubts(zone, life)
    ]
    return GumbelLifeResult(
        quantile=inputs.quantile,
        zones=tuple(life for _, life in pairs),
        critical_zone=critical.name,
        warnings=(meaning, *warnings),
        steps=tuple(step for _, life in pairs for step in zone_steps(life, inputs.quantile)),
    )


def _urgency(zone: GumbelZone, life: ZoneLife) -> tuple[float, float]:
    """Spent zones come first, then the rest by date; the share of the limit used breaks ties."""
    years = life.remaining_life_years.median
    when = zone.installed_after_years + life.age_years + years
    return (
        0 if years == 0 else np.inf if years == HORIZON_YEARS else when,
        -life.depth_mm.median / zone.critical_depth_mm,
    )


def remaining_life(growth: Growth, age: float, variate: float, critical_mm: float) -> Floats:
    """Years after `age` until location (t/age)^a + variate scale (t/age)^b = critical depth.

    From 0 to the horizon. The growth law is this project's: the source states none.

    >>> line = Growth(*np.array([[2.0], [0.5], [1.0], [1.0]]))
    >>> remaining_life(line, age=20, variate=2, critical_mm=4.5).round(2)
    array([10.])
    """
    low = np.zeros_like(growth.location)
    width = HORIZON_YEARS
    for _ in range(18):
        width /= 2
        low += width * (growth.depth(1 + (low + width) / age, variate) < critical_mm)
    return np.where(low + width < HORIZON_YEARS, low, HORIZON_YEARS)


def _band(draws: Floats) -> Band:
    low, median, high = _rounded(np.quantile(draws, BAND))
    return Band(low=low, median=median, high=high)


def _rounded(values: Floats) -> tuple[float, ...]:
    return tuple(float(f"{value:.4g}") for value in values)


def _zone_life(zone: GumbelZone, inputs: GumbelLifeInput) -> ZoneLife:
    rng = np.random.default_rng(inputs.seed)
    prior = prior_of(zone)
    start = prior.draw(TUNING_DRAWS, rng)
    points, effective_draws = sample(log_posterior(zone, prior), start, inputs.draws, rng)
    growth = Growth.of(points)
    variate = float(reduced_variate(inputs.quantile))

    age = last_age(zone)
    since = min((i.age_years for i in zone.inspections if i.age_years < 0.999 * age), default=0)
    depth = growth.depth(1.0, variate)
    earlier_depth = growth.depth(since / age, variate) if since else 0
    rise = growth.location_exponent * growth.location
    rise += growth.scale_exponent * growth.scale * variate
    life = _band(remaining_life(growth, age, variate, zone.critical_depth_mm))

    ages = np.linspace(since or age / 2, age + min(1.5 * life.median + 5, 50), CURVE_POINTS)
    low, median, high = np.quantile(growth.depth(ages[:, None] / age, variate), BAND, axis=1)
    centres = prior.draw(TUNING_DRAWS, rng, centred=True)
    location_densities, scale_densities = (
        _densities(points[:, i], centres[:, i], prior.sd[i], show_prior=zone.prior is not None)
        for i in (0, 1)
    )
    return ZoneLife(
        name=zone.name,
        age_years=age,
        critical_depth_mm=zone.critical_depth_mm,
        location_mm=_band(growth.location),
        scale_mm=_band(growth.scale),
        location_exponent=_band(growth.location_exponent),
        scale_exponent=_band(growth.scale_exponent),
        depth_mm=_band(depth),
        rate_mm_per_year=_band(rise / age),
        past_rate_mm_per_year=_band((depth - earlier_depth) / (age - since)),
        remaining_life_years=life,
        curve=DepthCurve(
            ages_years=_rounded(ages),
            low_mm=_rounded(low),
            median_mm=_rounded(median),
            high_mm=_rounded(high),
        ),
        location_densities=location_densities,
        scale_densities=scale_densities,
        effective_draws=effective_draws,
    )


def _densities(logs: Floats, centres: Floats, prior_sd: float, *, show_prior: bool) -> Densities:
    """Both are mixtures of log-normals: about the posterior's draws, and the prior's centres."""
    logs = np.clip(logs, -50, 50)
    bandwidth = max(logs.std(), 1e-4) * len(logs) ** -0.2
    low, high = np.quantile(logs, [0.002, 0.998])
    grid = np.linspace(low - 2 * bandwidth, high + 2 * bandwidth, DENSITY_POINTS)
    if show_prior:
        wide = centres.mean() + np.hypot(centres.std(), prior_sd) * np.linspace(-3, 2, 20)
        grid = np.union1d(grid, wide)

    def mixture(means: Floats, sd: float) -> tuple[float, ...]:
        heights = np.exp(-0.5 * ((grid[:, None] - means) / sd) ** 2).mean(axis=1)
        return _rounded(heights / (sd * np.sqrt(2 * np.pi) * np.exp(grid)))

    return Densities(
        values_mm=tuple(float(f"{value:.6g}") for value in np.exp(grid)),
        prior=mixture(centres, prior_sd),
        posterior=mixture(logs, bandwidth),
    )
