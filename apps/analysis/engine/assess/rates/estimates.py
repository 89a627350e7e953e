"""Corrosion rates by API 581's estimates, for steel that no sound inspection has measured."""

from datetime import date

from pydantic import Field

from ...api581.external import Exposure, ExternalRate, external_rate
from ...api581.floor_rate import FloorRate, FloorRateInput, floor_rate
from ...base import Result
from ...dates import years_between
from ...messages import message
from ..inputs import TankInputs
from ..verdict import InputSource

# The estimates are flat far inside these limits, so holding a value to them changes no rate.
COLDEST_C = -273
HOTTEST_C = 1000
HIGHEST_RESISTIVITY_OHM_CM = 1e12
ATMOSPHERE_NAMES = {
    "marine": message("rates.marine", "marine"),
    "temperate": message("rates.temperate", "temperate"),
    "arid": message("rates.arid", "arid"),
    "severe": message("rates.severe", "severe"),
}


class FloorRateEstimate(Result):
    soil_side_mm_per_year: float
    product_side_mm_per_year: float
    combined_mm_per_year: float = Field(description="Their sum, or the greater for local loss")
    sources: tuple[InputSource, ...] = Field(description="The inputs that were assumed")


class ExternalRateEstimate(ExternalRate):
    """The rate of unpainted steel, bare or under the tank's insulation."""

    sources: tuple[InputSource, ...] = Field(description="The inputs that were assumed")


def _temperature_c(inputs: TankInputs) -> float | None:
    celsius = inputs.tank.temperature_c
    return None if celsius is None else min(max(celsius, COLDEST_C), HOTTEST_C)


def _floor_rate(inputs: TankInputs, release_barrier: bool) -> FloorRate:
    tank = inputs.tank
    ohm_cm = tank.soil_resistivity_ohm_cm
    return floor_rate(
        FloorRateInput(
            release_barrier=release_barrier,
            barrier_to_api650=tank.barrier_to_api650,
            soil_resistivity_ohm_cm=ohm_cm and min(ohm_cm, HIGHEST_RESISTIVITY_OHM_CM),
            pad=tank.pad,
            drainage=tank.drainage,
            cathodic_protection=tank.cathodic_protection,
            temperature_c=_temperature_c(inputs),
            wet=inputs.product.wet,
            steam_coil=tank.steam_coil,
            water_draw=tank.water_draw,
            product_side_general=tank.product_side_general,
        )
    )


def estimate_floor_rate(inputs: TankInputs) -> FloorRateEstimate:
    """The floor's rate by side. Where the barrier is not known, the worse case counts."""
    barrier = inputs.tank.release_barrier
    cases = [
        _floor_rate(inputs, case) for case in ((False, True) if barrier is None else (barrier,))
    ]
    rate = max(cases, key=lambda case: case.soil_side_mm_per_year)
    note = message(
        "rates.assumed_for_floor", "Not recorded; used to estimate the floor's corrosion rate"
    )
    return FloorRateEstimate(
        soil_side_mm_per_year=rate.soil_side_mm_per_year,
        product_side_mm_per_year=rate.product_side_mm_per_year,
        combined_mm_per_year=rate.combined_mm_per_year,
        sources=tuple(
            InputSource(name=each.name, value=each.value, status="assumed", note=note)
            for each in rate.assumptions
        ),
        warnings=rate.warnings,
        steps=rate.steps,
    )


def shell_exposure(inputs: TankInputs, measured_on: date | None = None) -> Exposure:
    """The shell's outside, with the age of its paint on the day that it was measured."""
    tank = inputs.tank
    paint_age = None
    if tank.painted_on and measured_on:
        paint_age = years_between(tank.painted_on, measured_on)
    return Exposure(
        atmosphere=inputs.policy.atmosphere,
        temperature_c=_temperature_c(inputs),
        insulation=tank.insulation,
        insulation_condition=tank.insulation_condition,
        insulation_complexity=tank.insulation_complexity,
        holds_water=tank.holds_water,
        paint_quality=tank.paint_quality,
        paint_age_years=paint_age,
        inspections=tuple(
            each.grade for each in inputs.inspections if each.kind == "external_visual"
        ),
    )


def estimate_external_rate(inputs: TankInputs) -> ExternalRateEstimate:
    """The rate at which the weather thins shell and roof, with no credit for paint."""
    rate = external_rate(shell_exposure(inputs))
    assumed = {}
    if inputs.tank.temperature_c is None:
        assumed[message("rates.shell_temperature", "Shell temperature")] = (
            message("rates.worst_temperature", "the worst in the table of external corrosion"),
            message("assess.not_recorded", "Not recorded"),
        )
    if not inputs.policy.adopted:
        assumed[message("rates.atmosphere", "Atmosphere")] = (
            ATMOSPHERE_NAMES[inputs.policy.atmosphere],
            message("rates.policy_not_adopted", "The site's policy is not adopted"),
        )
    return ExternalRateEstimate(
        rate_mm_per_year=rate.rate_mm_per_year,
        sources=tuple(
            InputSource(name=name, value=value, status="assumed", note=note)
            for name, (value, note) in assumed.items()
        ),
        warnings=rate.warnings,
        steps=rate.steps,
    )
