"""The warnings and the working of `gumbel-life`."""

from collections.abc import Iterator

from ...base import Step
from ...extremes.distributions import reduced_variate
from ...messages import message
from .posterior import (
    informative_ages,
    readings_of,
    shows_growth,
)
from .schema import (
    GumbelZone,
    ZoneLife,
)

FEW_EFFECTIVE_DRAWS = 100
SLOW_EXPONENT = 0.25
SOURCE = "Ancione, Mennuti, Bragatto, Milazzo and Proverbio"


def zone_doubts(zone: GumbelZone, life: ZoneLife) -> Iterator[tuple[str, str]]:
    """The code and the words of each reason to doubt a zone's life."""
    if zone.prior is None or zone.prior.exponent is None:
        if not shows_growth(zone):
            yield (
                "growth_assumed",
                message(
                    "gumbel.growth_assumed",
                    "the inspections cannot show how loss grows, so it is taken as roughly in "
                    "proportion to age. That assumption is unconfirmed.",
                ),
            )
        elif life.location_exponent.median < SLOW_EXPONENT:
            yield (
                "little_growth",
                message(
                    "gumbel.little_growth",
                    "the inspections show little or no growth. A change of tool or a repair can "
                    "hide it, so do not rely on the long life.",
                ),
            )
    if not informative_ages(zone):
        yield (
            "prior_dominates",
            message(
                "gumbel.prior_dominates",
                "too few depths were reported; the result rests on the prior.",
            ),
        )
    elif life.location_mm.median < 0.1 * life.scale_mm.median:
        yield (
            "location_near_zero",
            message(
                "gumbel.location_near_zero",
                "most plates show next to no loss. A location that is a power of age cannot fall "
                "below zero, so the model fits them poorly.",
            ),
        )
    deepest = 0.0
    for inspection in zone.inspections:
        if readings := readings_of(inspection):
            deepest = readings.depths.max(initial=deepest)
            for notice in readings.warnings:
                yield (
                    notice.code,
                    message(
                        "gumbel.about_inspection",
                        "age {age_years:.3g} years. {doubt}",
                        age_years=inspection.age_years,
                        doubt=notice.message,
                    ),
                )
            if readings.threshold is None and readings.censored:
                yield (
                    "inspection_unused",
                    message(
                        "gumbel.inspection_unused",
                        "at age {age_years:.3g} years, blocks with nothing reported have no "
                        "threshold, and are left out.",
                        age_years=inspection.age_years,
                    ),
                )
    if deepest >= zone.critical_depth_mm:
        yield (
            "critical_depth_reached",
            message(
                "gumbel.critical_depth_reached",
                "a reading of {deepest_mm:.2f mm} has already reached the critical depth of "
                "{critical_depth_mm:.2f mm}.",
                deepest_mm=deepest,
                critical_depth_mm=zone.critical_depth_mm,
            ),
        )
    if life.effective_draws < FEW_EFFECTIVE_DRAWS:
        yield (
            "few_draws",
            message(
                "gumbel.few_draws",
                "only {effective_draws} draws count, so the figures are rough.",
                effective_draws=life.effective_draws,
            ),
        )


def zone_steps(life: ZoneLife, quantile: float) -> tuple[Step, ...]:
    """Values are posterior medians, so they give each result closely but not exactly."""
    location_mm = life.location_mm.median
    scale_mm = life.scale_mm.median
    a = life.location_exponent.median
    b = life.scale_exponent.median
    y = float(reduced_variate(quantile))
    age = life.age_years
    years = life.remaining_life_years
    return (
        Step(
            label=message(
                "gumbel.quantile_depth",
                "{zone}: depth at the {percent:g}% quantile, per plate",
                zone=life.name,
                percent=100 * quantile,
            ),
            formula=message(
                "gumbel.quantile_depth_formula",
                "location + y scale, with y = -ln(-ln quantile); posterior medians",
            ),
            values=message(
                "gumbel.quantile_depth_values",
                "{location_mm:.3f mm} + {y:.3f} x {scale_mm:.3f mm}",
                location_mm=location_mm,
                y=y,
                scale_mm=scale_mm,
            ),
            result=message("gumbel.depth", "{depth_mm:.2f mm}", depth_mm=life.depth_mm.median),
            source=SOURCE,
        ),
        Step(
            label=message("gumbel.corrosion_rate", "{zone}: corrosion rate", zone=life.name),
            formula=message(
                "gumbel.rate_formula",
                "(a location + b y scale) / age, where a and b are the exponents of age",
            ),
            values=message(
                "gumbel.rate_values",
                "({a:.2f} x {location_mm:.3f mm} + {b:.2f} x {y:.3f} x {scale_mm:.3f mm}) / "
                "{age:.1f}",
                a=a,
                location_mm=location_mm,
                b=b,
                y=y,
                scale_mm=scale_mm,
                age=age,
            ),
            result=message(
                "gumbel.rate",
                "{rate_mm_per_year:.3f mm} a year",
                rate_mm_per_year=life.rate_mm_per_year.median,
            ),
        ),
        Step(
            label=message("gumbel.remaining_life", "{zone}: remaining life", zone=life.name),
            formula=message(
                "gumbel.remaining_life_formula",
                "t - age, where location (t / age)^a + y scale (t / age)^b = critical depth",
            ),
            values=message(
                "gumbel.remaining_life_values",
                "{location_mm:.3f mm} (t / {age:.1f})^{a:.2f} + {y:.3f} x {scale_mm:.3f mm} (t / "
                "{age:.1f})^{b:.2f} = {critical_depth_mm:.2f mm}",
                location_mm=location_mm,
                age=age,
                a=a,
                y=y,
                scale_mm=scale_mm,
                b=b,
                critical_depth_mm=life.critical_depth_mm,
            ),
            result=message(
                "gumbel.years_with_interval",
                "{median:.1f} years (90% interval {low:.1f} to {high:.1f})",
                median=years.median,
                low=years.low,
                high=years.high,
            ),
        ),
    )
