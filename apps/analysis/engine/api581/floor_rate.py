"""The `floor-rate` method: a corrosion rate for a floor that has never been measured."""

import math
from bisect import bisect_left, bisect_right

from pydantic import Field

from ..base import Model, Notice, Result, Step
from ..messages import Text, message
from .terms import RP_581, CathodicProtection, Drainage, Pad, in_words, table_row

LEAST_RATE_MM_PER_YEAR = 0.05
RESISTIVITY_BOUNDS_OHM_CM = (500, 1000, 2000, 10_000)
RESISTIVITY_BANDS = ("below_500", "500_1000", "1000_2000", "2000_10000", "above_10000")
TEMPERATURE_BOUNDS_C = (24, 66, 93, 121)
TEMPERATURE_BANDS = ("up_to_24", "24_66", "66_93", "93_121", "above_121")
WORST_PAD = "high_salt_soil"
WORST_DRAINAGE = "third_often_under_water"


class FloorRateInput(Model):
    release_barrier: bool
    barrier_to_api650: bool = True
    soil_resistivity_ohm_cm: float | None = Field(None, gt=0, le=1e12)
    pad: Pad | None = Field(None, description="Unknown takes the worst")
    drainage: Drainage | None = Field(None, description="Unknown takes the worst")
    cathodic_protection: CathodicProtection = Field(
        "none", description="Claim it only where a survey shows that it works"
    )
    temperature_c: float | None = Field(None, ge=-273, le=1000)
    wet: bool = Field(True, description="Water or sediment lies on the floor")
    steam_coil: bool = False
    water_draw: bool = Field(False, description="Drawn weekly, or after every receipt")
    product_side_general: bool = Field(True, description="False where that loss is local")
    base_soil_mm_per_year: float = Field(0.13, ge=0, le=100)
    base_product_mm_per_year: float = Field(0.05, ge=0, le=100)


class Assumption(Model):
    name: Text
    value: Text


class FloorRate(Result):
    soil_side_mm_per_year: float
    product_side_mm_per_year: float
    combined_mm_per_year: float
    assumptions: tuple[Assumption, ...] = Field(description="What stands in for unknown inputs")


def _resistivity_band(inputs: FloorRateInput) -> str:
    ohm_cm = inputs.soil_resistivity_ohm_cm
    if inputs.release_barrier or ohm_cm is None:
        return "rpb_or_unknown"
    # The bands share their bounds. A value on one takes the faster band, but 500 is not "below".
    band = bisect_left(RESISTIVITY_BOUNDS_OHM_CM, ohm_cm)
    return RESISTIVITY_BANDS[band or bisect_right(RESISTIVITY_BOUNDS_OHM_CM, ohm_cm)]


def _temperature_band(inputs: FloorRateInput) -> str:
    if inputs.temperature_c is None:
        # The worst band that a heated, or an unheated, tank can be in.
        return "93_121" if inputs.steam_coil else "24_66"
    return TEMPERATURE_BANDS[bisect_left(TEMPERATURE_BOUNDS_C, inputs.temperature_c)]


def _bottom_type(inputs: FloorRateInput) -> str:
    if not inputs.release_barrier:
        return "single"
    return "rpb_to_api650" if inputs.barrier_to_api650 else "rpb_not_to_api650"


def _side_rate(label: str, base: float, formula: str, **options: str) -> tuple[float, Step]:
    factors = [
        float(table_row("bottom_corrosion_factors", factor, option)["multiplier"])
        for factor, option in options.items()
    ]
    rate = base * math.prod(factors)
    values = " × ".join(f"{value:g}" for value in (base, *factors))
    result = message("api581.rate", "{rate_mm_per_year:.3f mm} a year", rate_mm_per_year=rate)
    return rate, Step(label=label, formula=formula, values=values, result=result, source=RP_581)


def _assumptions(inputs: FloorRateInput) -> tuple[Assumption, ...]:
    unknown: dict[str, str] = {}
    if inputs.soil_resistivity_ohm_cm is None and not inputs.release_barrier:
        unknown[message("api581.soil_resistivity", "Soil resistivity")] = message(
            "api581.unknown_soil_factor", "a factor of 1, the standard's own for an unknown soil"
        )
    if inputs.pad is None:
        unknown[message("api581.pad", "Pad")] = message(
            "api581.worst_pad", "{pad}, the worst", pad=in_words(WORST_PAD)
        )
    if inputs.drainage is None:
        unknown[message("api581.drainage", "Drainage")] = message(
            "api581.worst_drainage", "a third of the edge often under water, the worst"
        )
    if inputs.temperature_c is None:
        low_c, high_c = map(int, _temperature_band(inputs).split("_"))
        unknown[message("api581.floor_temperature", "Floor temperature")] = message(
            "api581.temperature_band", "{low_c:d °C} to {high_c:d °C}", low_c=low_c, high_c=high_c
        )
    return tuple(Assumption(name=name, value=value) for name, value in unknown.items())


def floor_rate(inputs: FloorRateInput) -> FloorRate:
    """API 581 estimate of a floor's corrosion from soil, pad, drainage, protection and product."""
    soil, soil_step = _side_rate(
        message("api581.estimated_soil_rate", "Estimated soil-side rate"),
        inputs.base_soil_mm_per_year,
        message(
            "api581.soil_rate_formula",
            "base × resistivity × pad × drainage × cathodic protection × floor type × temperature",
        ),
        soil_resistivity_ohm_cm=_resistivity_band(inputs),
        pad=inputs.pad or WORST_PAD,
        drainage=inputs.drainage or WORST_DRAINAGE,
        cathodic_protection=inputs.cathodic_protection,
        bottom_type=_bottom_type(inputs),
        temperature_c=_temperature_band(inputs),
    )
    product, product_step = _side_rate(
        message("api581.estimated_product_rate", "Estimated product-side rate"),
        inputs.base_product_mm_per_year,
        message(
            "api581.product_rate_formula", "base × wetness × temperature × steam coil × water draw"
        ),
        product_condition="wet" if inputs.wet else "dry",
        temperature_c=_temperature_band(inputs),
        steam_coil="yes" if inputs.steam_coil else "no",
        water_draw="yes" if inputs.water_draw else "no",
    )
    general = inputs.product_side_general
    combined = max(soil + product if general else max(soil, product), LEAST_RATE_MM_PER_YEAR)
    if general:
        label = message(
            "api581.estimated_rate_general", "Estimated rate, with general product-side loss"
        )
        formula = message(
            "api581.general_rate_formula", "max(soil side + product side, minimum rate)"
        )
        values = f"max({soil:.4g} + {product:.4g}, {LEAST_RATE_MM_PER_YEAR})"
    else:
        label = message(
            "api581.estimated_rate_local", "Estimated rate, with local product-side loss"
        )
        formula = message("api581.local_rate_formula", "max(soil side, product side, minimum rate)")
        values = f"max({soil:.4g}, {product:.4g}, {LEAST_RATE_MM_PER_YEAR})"
    combined_step = Step(
        label=label,
        formula=formula,
        values=values,
        result=message(
            "api581.rate", "{rate_mm_per_year:.3f mm} a year", rate_mm_per_year=combined
        ),
        source=RP_581,
    )
    assumptions = _assumptions(inputs)
    return FloorRate(
        soil_side_mm_per_year=soil,
        product_side_mm_per_year=product,
        combined_mm_per_year=combined,
        assumptions=assumptions,
        warnings=tuple(
            Notice(
                code="assumed_input",
                message=message(
                    "api581.assumed_input",
                    "{name} is not known: assumed {value}.",
                    name=each.name,
                    value=each.value,
                ),
            )
            for each in assumptions
        ),
        steps=(soil_step, product_step, combined_step),
    )
