"""A rate for steel that no sound inspection has measured, entered in the ledger when used."""

from typing import NamedTuple

from ...base import Step
from ...messages import message
from ..inputs import Course, FloorZone, Roof, TankInputs
from ..ledger import Ledger
from .estimates import estimate_external_rate, estimate_floor_rate

OWNERS = message("rates.owners_estimate", "the owner's estimate")


class EstimatedRate(NamedTuple):
    """In mm a year, bare and under a sound lining, with where the figure comes from."""

    rate: float
    lined_rate: float
    origin: str
    steps: tuple[Step, ...] = ()


def estimated_zone_rate(inputs: TankInputs, zone: FloorZone, ledger: Ledger) -> EstimatedRate:
    """The greater of the owner's figures, or else API 581's."""
    given = {
        OWNERS: zone.estimated_rate_mm_per_year or 0,
        message(
            "rates.replaced_floor", "the rate of the floor that it replaced"
        ): zone.replaced_floor_rate_mm_per_year or 0,
    }
    origin = max(given, key=given.__getitem__)
    if rate := given[origin]:
        return EstimatedRate(rate, rate, origin)
    estimate = estimate_floor_rate(inputs)
    ledger.add(estimate.warnings, estimate.sources)
    rates = estimate.combined_mm_per_year, estimate.soil_side_mm_per_year
    return EstimatedRate(
        *rates, message("rates.floor_estimate", "API 581's estimate"), estimate.steps
    )


def estimated_wall_rate(inputs: TankInputs, wall: Course | Roof, ledger: Ledger) -> EstimatedRate:
    """The owner's figure, or else API 581's for external corrosion."""
    if rate := wall.estimated_rate_mm_per_year:
        return EstimatedRate(rate, rate, OWNERS)
    estimate = estimate_external_rate(inputs)
    ledger.add(estimate.warnings, estimate.sources)
    rate = estimate.rate_mm_per_year
    return EstimatedRate(
        rate,
        rate,
        message("rates.external_estimate", "API 581's estimate of external corrosion"),
        estimate.steps,
    )
