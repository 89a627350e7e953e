"""Which measures suit a tank, and the price of each."""

from ...api581.floor_leak import DAYS_ON_HARD_FOUNDATION, floor_leak
from ..floor.life import is_lined
from ..inputs import TankInputs
from ..repairs.prices import (
    Price,
    annuity,
    floor_area_m2,
    lining_price,
    new_floor_price,
    price,
    size_factor,
)
from ..risk.hazards import cleanup_needed, usual_temperature_c
from ..risk.settings import floor_setting
from .terms import NEW_FLOORS, Measure, Offer, PurchaseTerms, Reason

# Our own choices.
LOWER_FILL_SHARE = 0.75
LIFE_YEARS = 20
FLOOR_LIFE_YEARS = 40
NEW_FLOOR_YEARS = 10
HOTTEST_LINING_C = 90
# Placeholders from no source.
LEAK_DETECTION_USD = 50_000
CATHODIC_USD = 60_000
DOUBLE_BOTTOM_TIMES_NEW_FLOOR = 1.5
STORAGE_USD_PER_M3_YEAR = 30


def new_detection_days(terms: PurchaseTerms) -> float:
    return terms.new_detection_days or DAYS_ON_HARD_FOUNDATION


def not_offered(inputs: TankInputs, terms: PurchaseTerms) -> dict[Measure, Reason]:
    """What the tank has, or has no use for. Where two reasons hold, the later one is given."""
    tank = inputs.tank
    reasons: dict[Measure, Reason] = {}
    if tank.release_barrier or tank.hard_foundation:
        reasons["cathodic"] = "shielded"
    temperature_c = tank.temperature_c
    if temperature_c is None:
        temperature_c = usual_temperature_c(inputs.product)
    if temperature_c > HOTTEST_LINING_C:
        reasons["lining"] = "too_hot"
    if tank.steel != "carbon":
        reasons |= {"lining": "stainless", "cathodic": "stainless"}
    leak = floor_leak(floor_setting(inputs, "within_limits"))
    if leak.detection_days <= new_detection_days(terms):
        reasons["leak_detection"] = "found_sooner"
    laid_on = min(zone.in_service_on for zone in inputs.zones)
    has: dict[Measure, object] = {
        "leak_detection": tank.release_barrier,
        "lining": is_lined(tank),
        "cathodic": tank.cathodic_protection == "to_api651",
        "double_bottom": tank.release_barrier,
        "new_floor": terms.outage_year - laid_on.year <= NEW_FLOOR_YEARS,
    }
    if cleanup_needed(inputs.product) == "none":
        reasons |= {
            "leak_detection": "harmless",
            "lower_fill": "harmless",
            "double_bottom": "harmless",
        }
    return reasons | {measure: "has_it" for measure in has if has[measure]}


def _storage_lost_per_year(inputs: TankInputs, terms: PurchaseTerms, volume_m3: float) -> Price:
    """By the site's value of storage, or else by what a day without this tank costs.

    The site's one cost of a day would price a small tank's storage as a large one's.
    """
    share = 1 - LOWER_FILL_SHARE
    per_day = inputs.tank.outage_cost_per_day
    if terms.storage_value_per_m3 is None and per_day:
        return Price(share * 365 * per_day, False)
    own = terms.storage_value_per_m3
    return price(own, STORAGE_USD_PER_M3_YEAR, inputs.policy, share * volume_m3)


def offer(measure: Measure, inputs: TankInputs, terms: PurchaseTerms) -> Offer:
    """Its price, and that price spread over its life."""
    policy = inputs.policy
    diameter_m = inputs.tank.diameter_m or 0
    area_m2 = floor_area_m2(diameter_m)
    size = size_factor(diameter_m)
    life_years = FLOOR_LIFE_YEARS if measure in NEW_FLOORS else LIFE_YEARS
    worth = annuity(life_years, terms.outage.discount_rate)
    storage = _storage_lost_per_year(inputs, terms, area_m2 * (inputs.tank.fill_height_m or 0))
    floor = new_floor_price(policy, diameter_m)
    double_bottom = Price(DOUBLE_BOTTOM_TIMES_NEW_FLOOR * floor.amount, True)
    if terms.double_bottom_cost_per_m2 is not None:
        double_bottom = Price(terms.double_bottom_cost_per_m2 * area_m2, False)
    amount, placeholder = {
        "leak_detection": price(terms.leak_detection_cost, LEAK_DETECTION_USD * size, policy),
        "lower_fill": Price(storage.amount * worth, storage.placeholder),
        "lining": lining_price(policy, diameter_m),
        "cathodic": price(policy.cathodic_protection_cost, CATHODIC_USD * size, policy),
        "double_bottom": double_bottom,
        "new_floor": floor,
    }[measure]
    return Offer(
        measure=measure, cost=round(amount), cost_per_year=amount / worth, placeholder=placeholder
    )
