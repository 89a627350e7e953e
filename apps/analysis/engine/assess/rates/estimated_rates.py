"""A rate for steel that no sound inspection has measured, entered in the ledger when used."""

from typing import NamedTuple

from ...base import Step
from ...messages import message
from ..history import same_outage
from ..inputs import Course, FloorZone, Roof, TankFacts, TankInputs
from ..ledger import Ledger
from ..verdict import OpenFact
from .estimates import estimate_external_rate, estimate_floor_rate
from .survival import Survival, floor_survival, wall_survival

OWNERS = message("rates.owners_estimate", "the owner's estimate")
SURVIVED = message("rates.survived", "the highest rate that would not have holed it")


class EstimatedRate(NamedTuple):
    """In mm a year, bare and under a sound lining, with where the figure comes from."""

    rate: float
    lined_rate: float
    origin: str
    steps: tuple[Step, ...] = ()


def unknown_ground(tank: TankFacts) -> list[OpenFact]:
    """What a floor's estimate takes at its worst while unknown, the greatest factor first."""
    values: dict[OpenFact, object] = {
        "drainage": tank.drainage,
        "pad": tank.pad,
        "temperature": tank.temperature_c,
    }
    return [fact for fact, value in values.items() if value is None]


def has_owners_rate(zone: FloorZone) -> bool:
    return bool(zone.estimated_rate_mm_per_year or zone.replaced_floor_rate_mm_per_year)


def estimated_zone_rate(inputs: TankInputs, zone: FloorZone, ledger: Ledger) -> EstimatedRate:
    """The greater of the owner's figures, or else API 581's. Stainless steel has none: 0."""
    given = {
        OWNERS: zone.estimated_rate_mm_per_year or 0,
        message(
            "rates.replaced_floor", "the rate of the floor that it replaced"
        ): zone.replaced_floor_rate_mm_per_year or 0,
    }
    origin = max(given, key=given.__getitem__)
    if rate := given[origin]:
        return EstimatedRate(rate, rate, origin)
    tank = inputs.tank
    if tank.steel != "carbon":
        return EstimatedRate(0, 0, message("rates.none_for_stainless", "no estimate"))
    estimate = estimate_floor_rate(inputs)
    ledger.add(estimate.warnings, estimate.sources)
    ledger.open_facts.update(unknown_ground(tank))
    if tank.soil_resistivity_ohm_cm is None and not tank.release_barrier:
        ledger.open_facts.add("soil_resistivity")
    rate = estimate.combined_mm_per_year
    lined_rate = estimate.soil_side_mm_per_year
    origin = message("rates.floor_estimate", "API 581's estimate")
    survival = floor_survival(inputs, zone)
    if survival is None or survival.rate >= rate:
        return EstimatedRate(rate, lined_rate, origin, estimate.steps)
    steps = (*estimate.steps, survival.step)
    lined_rate = min(lined_rate, survival.rate)
    if _lining_ends(tank, survival):
        origin = message(
            "rates.survived_lined",
            "at most {survived} under its lining, plus the product side's estimate",
            survived=SURVIVED,
        )
        rate = min(rate, survival.rate + estimate.product_side_mm_per_year)
        return EstimatedRate(rate, lined_rate, origin, steps)
    return EstimatedRate(survival.rate, lined_rate, SURVIVED, steps)


def _lining_ends(tank: TankFacts, survival: Survival) -> bool:
    """Whether the floor lasted under a lining that has failed since, or whose life will end."""
    if tank.lining == "none":
        return False
    if same_outage(tank.lining_applied_on or survival.since, survival.until):
        return False
    return tank.lining_condition == "poor" or tank.lining_life_years is not None


def estimated_wall_rate(inputs: TankInputs, wall: Course | Roof, ledger: Ledger) -> EstimatedRate:
    """The owner's figure, or else API 581's for external corrosion."""
    if rate := wall.estimated_rate_mm_per_year:
        return EstimatedRate(rate, rate, OWNERS)
    if inputs.tank.steel != "carbon":
        origin = message("rates.stainless_outside", "stainless steel does not thin from outside")
        return EstimatedRate(0, 0, origin)
    estimate = estimate_external_rate(inputs)
    ledger.add(estimate.warnings, estimate.sources)
    if inputs.tank.temperature_c is None:
        ledger.open_facts.add("temperature")
    rate = estimate.rate_mm_per_year
    survival = wall_survival(inputs, wall)
    if survival and survival.rate < rate:
        steps = (*estimate.steps, survival.step)
        return EstimatedRate(survival.rate, survival.rate, SURVIVED, steps)
    return EstimatedRate(
        rate,
        rate,
        message("rates.external_estimate", "API 581's estimate of external corrosion"),
        estimate.steps,
    )
