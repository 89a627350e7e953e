"""What a tank's place adds to a leak: its own figures, and else its site's."""

from typing import Any

from ...api581.fire import FireSetting, autoignition_share, fire_not_assessed, fire_warnings
from ...api581.floor_leak import usual_detection_days
from ...api581.terms import table_row
from ...base import Notice
from ...messages import message
from ..inputs import TankInputs
from ..product import greatest_density_kg_m3
from ..verdict import InputSource
from .hazards import (
    autoignition_c,
    burns,
    cleanup_needed,
    fire_fluid,
    fire_is_understated,
    usual_temperature_c,
)

M2_PER_HECTARE = 10_000


def own_or_sites(inputs: TankInputs, name: str) -> Any:
    """A figure that both the tank and the policy have. Zero is an answer."""
    own = getattr(inputs.tank, name)
    return getattr(inputs.policy, name) if own is None else own


def leaves_dike(inputs: TankInputs) -> float:
    """The share of a surface spill; all of it without a sound dike."""
    return own_or_sites(inputs, "leaves_dike") if inputs.tank.sound_dike else 1


def detection_days(inputs: TankInputs) -> float | None:
    """The site's time never slows what a barrier or a hard foundation would show sooner."""
    tank = inputs.tank
    sites = inputs.policy.detection_days
    if tank.detection_days or sites is None:
        return tank.detection_days
    if tank.hard_foundation or tank.release_barrier:
        return min(sites, usual_detection_days(tank.hard_foundation, bool(tank.release_barrier)))
    return sites


def awaits_detection(inputs: TankInputs) -> bool:
    """Whether it matters how soon a floor leak is noticed, and neither tank nor site says."""
    given = detection_days(inputs) or own_or_sites(inputs, "detectable_loss_m3")
    return not given and cleanup_needed(inputs.product) != "none"


def _density_kg_m3(inputs: TankInputs) -> float | None:
    product = inputs.product
    return product.density_kg_m3 or greatest_density_kg_m3(product)


def _fire(inputs: TankInputs) -> tuple[FireSetting | None, list[str]]:
    """The setting, or else what it lacks. Neither, for a product that does not burn."""
    product = inputs.product
    if not burns(product):
        return None, []
    fluid = fire_fluid(product)
    density_kg_m3 = _density_kg_m3(inputs)
    if fluid is None:
        return None, [message("fire.lacks_fluid", "the product's API 581 fluid of a fire")]
    if density_kg_m3 is None:
        return None, [message("fire.lacks_density", "the product's density")]
    temperature_c = inputs.tank.temperature_c
    people = own_or_sites(inputs, "people_per_hectare")
    fire = FireSetting(
        fluid=fluid,
        density_kg_m3=density_kg_m3,
        temperature_c=usual_temperature_c(product) if temperature_c is None else temperature_c,
        autoignition_c=autoignition_c(product),
        protection=own_or_sites(inputs, "fire_protection"),
        reading=inputs.policy.fire_reading,
        equipment_cost_per_m2=own_or_sites(inputs, "equipment_cost_per_m2"),
        people_per_m2=None if people is None else people / M2_PER_HECTARE,
        cost_per_injury=inputs.policy.cost_per_injury,
    )
    if autoignition_share(fire) and not table_row("fire_area_constants", fluid)["cont_ail_a"]:
        return None, [message("fire.lacks_hot_fluid", "a fluid that API 581 covers when this hot")]
    return fire, []


def fire_setting(inputs: TankInputs) -> FireSetting | None:
    """None where the product does not burn, or too little is known of it."""
    return _fire(inputs)[0]


def own_fire_cost(inputs: TankInputs) -> float:
    """The site's own figure for fire and injury, which a harmless product does not incur."""
    return 0 if cleanup_needed(inputs.product) == "none" else inputs.policy.fire_and_injury_cost


def _is_priced(fire: FireSetting) -> bool:
    return fire.equipment_cost_per_m2 is not None or fire.people_per_m2 is not None


def warnings_about_fire(inputs: TankInputs) -> list[Notice]:
    """What a shell's fire lacks or rests on. Nothing, for a product that does not burn."""
    fire, lacks = _fire(inputs)
    if fire is None:
        return [fire_not_assessed(lacks, own_fire_cost(inputs))] if lacks else []
    warnings = fire_warnings(fire, own_fire_cost(inputs))
    if _is_priced(fire) and fire_is_understated(inputs.product):
        text = message(
            "fire.understated",
            "This product ignites as readily as petrol, but API 581 counts its fire as a heavy "
            "oil's, which is several times smaller. C6-C8 is the cautious choice of fluid.",
        )
        warnings.append(Notice(code="fire_understated", message=text))
    return warnings


def product_sources(inputs: TankInputs) -> list[InputSource]:
    """What the consequence takes the product to do."""
    product = inputs.product
    sources = []
    cleanup = cleanup_needed(product)
    if cleanup != "full":
        entered = (product.flammable, product.toxic, product.corrosive, product.harms_water)
        assumed = product.hazards_assumed or None in entered
        values = {
            "none": message("risk.no_cleanup", "none: the product is harmless"),
            "soil_only": message("risk.soil_cleanup", "soil only: it does not harm water"),
        }
        note = message("risk.hazards_assumed", "From the product library's hazards")
        sources.append(
            InputSource(
                name=message("risk.cleanup_needed", "Clean-up after a leak"),
                value=values[cleanup],
                status="assumed" if assumed else "recorded",
                note=note if assumed else "",
            )
        )
    fire = fire_setting(inputs)
    if fire and _is_priced(fire):
        sources.append(
            InputSource(
                name=message("risk.fire_fluid", "API 581 fluid of a fire"),
                value=fire.fluid,
                status="recorded" if product.fire_fluid else "assumed",
            )
        )
        if fire.autoignition_c is not None:
            sources.append(
                InputSource(
                    name=message("risk.autoignition", "Auto-ignition temperature"),
                    value=message("risk.temperature", "{at_c:.0f °C}", at_c=fire.autoignition_c),
                    status="assumed" if product.autoignition_c is None else "recorded",
                )
            )
    return sources
