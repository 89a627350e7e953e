"""Simulated floors, from worlds that are not the forecast's model.

A world gives each plate's true deepest loss at some ages, in any unit: `simulate_floor` scales it,
and then surveys it with a noisy, biased tool that has a threshold and may skip plates. A
`FieldScan` also misses pits and misjudges their depth.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from apps.analysis.engine.growth.forecast.history import Floats
from apps.analysis.engine.growth.forecast.inputs import ForecastInput, Inspection

from .scan_errors import SIZING_SDS_MM, FieldScan

MINIMUM_MM = 2.5

# Takes the ages (surveys, then the horizon) and the number of plates; gives ages by plates.
World = Callable[[Floats, int, Generator], Floats]


def slowing_pits(ages: Floats, plates: int, rng: Generator) -> Floats:
    """Pits start at random and slow down."""
    per_year = rng.uniform(0.05, 0.6) * rng.gamma(3, 1 / 3, (plates, 1))
    starts = np.cumsum(rng.exponential(1, (plates, 80)), axis=1) / per_year
    strength = rng.lognormal(0, rng.uniform(0.2, 0.45), starts.shape)
    grown = np.maximum(ages[:, None, None] - starts, 0) ** rng.uniform(0.4, 0.9)
    return (strength * grown).max(axis=2)


def gamma_jumps(ages: Floats, plates: int, rng: Generator) -> Floats:
    """Loss comes in jumps, at a rate that differs between plates."""
    shapes = np.diff(ages, prepend=0) * np.exp(rng.uniform(np.log(0.1), np.log(1)))
    rates = rng.lognormal(0, rng.uniform(0, 0.4), plates)
    return np.cumsum(rng.gamma(shapes[:, None], 1, (len(ages), plates)), axis=0) * rates


def rate_change(ages: Floats, plates: int, rng: Generator) -> Floats:
    """The whole floor's rate changes once, by 0.5 to 3 times, before or after the last survey."""
    when = rng.uniform(0.5 * ages[-2], ages[-1] - 3)
    factor = np.exp(rng.uniform(np.log(0.5), np.log(3)))
    clock = ages + (factor - 1) * np.maximum(ages - when, 0)
    return clock[:, None] * rng.weibull(rng.uniform(1.5, 3.5), plates)


def second_mechanism(ages: Floats, plates: int, rng: Generator) -> Floats:
    """A faster attack starts under a few plates, each at its own time."""
    usual = (ages[:, None] / ages[-2]) ** rng.uniform(0.5, 1) * rng.gumbel(1, 0.3, plates).clip(0)
    attacked = rng.random(plates) < rng.uniform(0.02, 0.08)
    starts = rng.uniform(0.2 * ages[-2], ages[-1], plates)
    rates = attacked * rng.lognormal(np.log(3.5), 0.35, plates) / ages[-2]
    return usual + rates * np.maximum(ages[:, None] - starts, 0)


def own_exponents(ages: Floats, plates: int, rng: Generator) -> Floats:
    """Each plate follows its own power of age, on floors that slow down or speed up."""
    exponents = rng.uniform(0.5, 1.5) * rng.lognormal(0, 0.15, plates)
    return rng.lognormal(0, rng.uniform(0.25, 0.5), plates) * (ages[:, None] / 15) ** exponents


def failing_coating(ages: Floats, plates: int, rng: Generator) -> Floats:
    """A coating fails plate by plate, and the bare steel then corrodes."""
    fails = rng.uniform(0.4, 1.2) * ages[-2] * rng.weibull(2.5, plates)
    bare = np.maximum(ages[:, None] - fails, 0)
    return rng.gamma(8, 1, plates) * bare ** rng.uniform(0.6, 1)


def wandering_rates(ages: Floats, plates: int, rng: Generator) -> Floats:
    """The floor's rate and each plate's wander from year to year, and some plates stop."""
    years = np.arange(int(ages[-1]) + 2)
    log_rates = rng.normal(0, 0.3, plates) + np.cumsum(
        rng.normal(0, 0.07, (len(years), 1)) + rng.normal(0, 0.06, (len(years), plates)), axis=0
    )
    active = years[:, None] < rng.exponential(60, plates)
    loss = np.cumsum(np.exp(log_rates) * active * (years[:, None] > 0), axis=0)
    return np.array([np.interp(ages, years, plate) for plate in loss.T]).T


def wet_years(ages: Floats, plates: int, rng: Generator) -> Floats:
    """In some years water lies under a stretch of the floor, which then corrodes faster."""
    years = np.arange(int(ages[-1]) + 2)
    wet = rng.random((len(years), 1)) < rng.uniform(0.05, 0.3)
    reach = rng.uniform(0.1, 1, (len(years), 1)) > np.arange(plates) / plates
    rates = rng.gamma(6, 1, plates) * (1 + rng.uniform(2, 6) * wet * reach)
    loss = np.cumsum(rates * (years[:, None] > 0), axis=0)
    return np.array([np.interp(ages, years, plate) for plate in loss.T]).T


def oxygen_then_bacteria(ages: Floats, plates: int, rng: Generator) -> Floats:
    """Loss levels off under its own rust, and then a steady second phase takes over."""
    early = rng.lognormal(0, 0.25, plates) * -np.expm1(-ages[:, None] / rng.uniform(3, 12))
    starts = rng.uniform(0.4, 1.3) * ages[-2] * rng.lognormal(0, 0.25, plates)
    rates = rng.weibull(2, plates) * rng.uniform(0.5, 1.5) / ages[-2]
    return early + rates * np.maximum(ages[:, None] - starts, 0)


WORLDS: dict[str, World] = {
    "slowing pits": slowing_pits,
    "gamma jumps": gamma_jumps,
    "rate change": rate_change,
    "second mechanism": second_mechanism,
    "own exponents": own_exponents,
}
# No constant of the model is chosen on these.
HELD_OUT_WORLDS: dict[str, World] = {
    "failing coating": failing_coating,
    "wandering rates": wandering_rates,
    "wet years": wet_years,
    "two phases": oxygen_then_bacteria,
}


@dataclass(frozen=True)
class Floor:
    inputs: ForecastInput
    true_deepest_mm: float  # at the horizon, at most the nominal thickness


def simulate_floor(world: World, rng: Generator, scan: FieldScan | None = None) -> Floor:
    """One seed gives the same floor, threshold and scanned plates under every `scan`."""
    plates, nominal = int(rng.integers(30, 161)), float(rng.choice([6.35, 8, 10]))
    last = rng.uniform(12, 35)
    gaps = rng.uniform(0.2, 0.35, rng.integers(0, 3)) * last
    ages = np.array([*(last - np.cumsum(gaps))[::-1], last, last + rng.uniform(8, 15)])
    losses = world(ages, plates, rng)
    # Scaled on a deep plate, not the deepest, which would give the answer away.
    losses *= rng.uniform(0.12, 0.42) * nominal / max(np.quantile(losses[-2], 0.9), 1e-9)
    threshold = float(rng.choice([0, 0.1, 0.2, 0.3, 0.4], p=[0.25, 0.25, 0.3, 0.1, 0.1])) * nominal
    coverage, same_plates = float(rng.choice([0.3, 0.5, 0.8, 1, 1])), rng.random() < 0.5
    order, inspections = rng.permutation(plates), []
    seen, field_sd = losses[:-1], None
    if scan:
        (scan_rng,) = rng.spawn(1)
        seen, field_sd = scan.sees(seen, nominal, scan_rng), float(scan_rng.choice(SIZING_SDS_MM))
    for age, loss in zip(ages[:-1], seen, strict=True):
        order = order if same_plates else rng.permutation(plates)
        good_sd = rng.uniform(0.1, 0.3)
        sd = field_sd or good_sd
        read = loss * rng.normal(1, 0.03) + rng.normal(0, 0.1) + rng.normal(0, sd, plates)
        read = np.clip(read, 0, nominal).round(2)
        depths = {
            f"P{plate + 1}": read[plate] if read[plate] >= threshold else None
            for plate in order[: round(coverage * plates)]
        }
        inspections.append(
            Inspection(age_years=age, sizing_sd_mm=sd, threshold_mm=threshold, depths_mm=depths)
        )
    inputs = ForecastInput(
        nominal_mm=nominal,
        minimum_mm=MINIMUM_MM,
        plates=plates,
        ages_years=(ages[-1],),
        inspections=tuple(inspections),
    )
    return Floor(inputs, min(float(losses[-1].max()), nominal))


def simulate_floors(
    seed: int, per_world: int, scan: FieldScan | None = None
) -> list[tuple[str, Floor]]:
    """Floors from every world, each with its world's name."""
    return [
        (name, simulate_floor(world, np.random.default_rng([seed, index, number]), scan))
        for index, (name, world) in enumerate((WORLDS | HELD_OUT_WORLDS).items())
        for number in range(per_world)
    ]
