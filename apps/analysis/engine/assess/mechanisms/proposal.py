"""Proposes a tank's mechanisms from its product, steel, temperature and construction."""

from collections.abc import Iterator
from typing import NamedTuple

from ...api581.terms import Atmosphere
from ...messages import message
from ..inputs import TankFacts, TankInputs
from ..product import CRUDES, MIDDLE_DISTILLATES, library_entries
from .terms import MECHANISMS, Mechanism, Susceptibility

ACIDS = {"sulphuric_acid_98", "other_acid"}
FEEDS_MICROBES = {*CRUDES, *MIDDLE_DISTILLATES, "slops"}
SOUR_VAPOUR = {*CRUDES, "slops", "bitumen"}
MICROBES_DIE_C = 60
COLDEST_WET_C = -12
HOTTEST_BARE_C = 121
HOTTEST_INSULATED_C = 177
# Both 46 and 50 °C are quoted for 50 % caustic soda.
CAUSTIC_CRACKS_C = 46
CHLORIDES_CRACK_INSIDE_C = 38
CHLORIDES_CRACK_OUTSIDE_C = (49, 93, 149)
# API 581, by whether the tank is insulated and whether it is above 93 °C.
OUTSIDE_CRACKING: dict[tuple[bool, bool], dict[Atmosphere, Susceptibility]] = {
    (False, False): {"severe": "high", "marine": "medium", "temperate": "low"},
    (False, True): {"severe": "medium", "marine": "low", "temperate": "low"},
    (True, False): {"severe": "high", "marine": "high", "temperate": "medium", "arid": "low"},
    (True, True): {"severe": "high", "marine": "medium", "temperate": "low"},
}
RATINGS: dict[Susceptibility, str] = {
    "low": message("trigger.low", "low"),
    "medium": message("trigger.medium", "medium"),
    "high": message("trigger.high", "high"),
}
BRITTLE_PLATE_MM = 12.7
BRITTLE_BELOW_C = 16
# Most tanks that broke were built from 1945 to 1955. The margin is our own.
TOUGHER_STEEL_FROM_YEAR = 1960


class Trigger(NamedTuple):
    mechanism: Mechanism
    why: str
    susceptibility: Susceptibility | None = None


def _may_be_between(tank: TankFacts, low_c: float, high_c: float) -> bool:
    return tank.temperature_c is None or low_c <= tank.temperature_c <= high_c


def _warmth(tank: TankFacts, from_c: float) -> str:
    """Why steel in the tank may be that warm; empty if it is not."""
    if tank.temperature_c is not None and tank.temperature_c >= from_c:
        return message("trigger.at", "at {temperature_c:.0f °C}", temperature_c=tank.temperature_c)
    if tank.steam_coil:
        return message("trigger.coil", "with a steam coil")
    if tank.temperature_c is None and tank.insulation != "none":
        return message("trigger.may_be_warm", "insulated, with no temperature on record")
    return ""


def _of_carbon_steel(inputs: TankInputs, held: set[str]) -> Iterator[Trigger]:
    tank = inputs.tank
    yield Trigger("soil_side", message("trigger.soil_side", "Carbon steel floor on a foundation"))
    yield Trigger("product_side", message("trigger.product_side", "Carbon steel under the product"))
    is_cool = tank.temperature_c is None or tank.temperature_c < MICROBES_DIE_C
    if held & FEEDS_MICROBES and inputs.product.wet and is_cool:
        yield Trigger("microbial", message("trigger.microbial", "Water settles under a cool oil"))
    if held & SOUR_VAPOUR and tank.roof_type not in ("floating", "open"):
        why = message("trigger.vapour_space", "The vapour under the roof may be sour or wet")
        yield Trigger("vapour_space", why)
    if tank.insulation == "none":
        if _may_be_between(tank, COLDEST_WET_C, HOTTEST_BARE_C):
            yield Trigger("atmospheric", message("trigger.atmospheric", "Carbon steel outdoors"))
    elif _may_be_between(tank, COLDEST_WET_C, HOTTEST_INSULATED_C):
        why = message("trigger.under_insulation", "Insulated carbon steel that can stay wet")
        yield Trigger("under_insulation", why)
    if held & ACIDS:
        yield Trigger("hydrogen_grooving", message("trigger.grooving", "Carbon steel in acid"))
    if "uan" in held:
        why = message("trigger.fertiliser", "Carbon steel in liquid fertiliser")
        yield Trigger("fertiliser_corrosion", why)
    if "caustic_soda_50" in held and (warm := _warmth(tank, CAUSTIC_CRACKS_C)):
        why = message("trigger.caustic", "Carbon steel in caustic, {warm}", warm=warm)
        yield Trigger("caustic_cracking", why)
    if "ethanol" in held:
        yield Trigger("ethanol_cracking", message("trigger.ethanol", "Carbon steel in ethanol"))
    if why_brittle := _why_brittle(inputs):
        yield Trigger("brittle_fracture", why_brittle)


def _why_brittle(inputs: TankInputs) -> str:
    """Thick welded plate that is old and cold in winter, or that is kept below freezing."""
    tank = inputs.tank
    thick = [c for c in inputs.courses if c.nominal_mm is None or c.nominal_mm > BRITTLE_PLATE_MM]
    has_thin_first = any(course.number == 1 for course in inputs.courses) and not thick
    if has_thin_first or not tank.welded:
        return ""
    if inputs.product.eemua_group == "2" or (tank.temperature_c or 0) < 0:
        return message("trigger.kept_cold", "Welded carbon steel that is kept below freezing")
    year = min((course.in_service_on for course in thick), default=tank.built_on).year
    # An unheated shell follows the weather, whatever the product's usual temperature.
    is_heated = tank.steam_coil or tank.insulation != "none"
    if year >= TOUGHER_STEEL_FROM_YEAR or (
        is_heated and (tank.temperature_c or 0) >= BRITTLE_BELOW_C
    ):
        return ""
    return message(
        "trigger.old_steel",
        "Welded steel of {year:d} that gets cold, and is not known to be {plate_mm:.1f mm} or less",
        year=year,
        plate_mm=BRITTLE_PLATE_MM,
    )


def _of_stainless_steel(inputs: TankInputs) -> Iterator[Trigger]:
    tank = inputs.tank
    why = message("trigger.pitting", "Stainless steel pits under stagnant water with chlorides")
    yield Trigger("chloride_pitting", why)
    if warm := _warmth(tank, CHLORIDES_CRACK_INSIDE_C):
        why = message("trigger.warm_stainless", "Stainless steel, {warm}", warm=warm)
        yield Trigger("chloride_cracking_inside", why)
    from_c, hot_c, to_c = CHLORIDES_CRACK_OUTSIDE_C
    warm = _warmth(tank, from_c)
    row = OUTSIDE_CRACKING[tank.insulation != "none", (tank.temperature_c or 0) > hot_c]
    susceptibility = row.get(inputs.policy.atmosphere)
    if warm and _may_be_between(tank, from_c, to_c) and susceptibility:
        why = message(
            "trigger.outside_cracking",
            "Stainless steel, {warm}: API 581 rates its susceptibility in this climate as {rating}",
            warm=warm,
            rating=RATINGS[susceptibility],
        )
        yield Trigger("chloride_cracking_outside", why, susceptibility)


def propose(inputs: TankInputs) -> dict[Mechanism, Trigger]:
    """The mechanisms whose triggers the tank meets, in the catalogue's order."""
    tank = inputs.tank
    held: set[str] = {entry.id for entry in library_entries(inputs.product)}
    if tank.steel == "carbon":
        triggers = list(_of_carbon_steel(inputs, held))
    else:
        triggers = list(_of_stainless_steel(inputs))
    if held & ACIDS:
        triggers.append(Trigger("acid_corrosion", message("trigger.acid", "It holds an acid")))
    triggers.append(Trigger("settlement", message("trigger.settlement", "Any foundation may sink")))
    if tank.roof_type == "floating":
        why = message("trigger.floating_roof", "Wind and landings flex an external floating roof")
        triggers.append(Trigger("roof_fatigue", why))
    if tank.lining != "none":
        triggers.append(Trigger("lining_failure", message("trigger.lining", "The floor is lined")))
    by_mechanism = {trigger.mechanism: trigger for trigger in triggers}
    return {name: by_mechanism[name] for name in MECHANISMS if name in by_mechanism}
