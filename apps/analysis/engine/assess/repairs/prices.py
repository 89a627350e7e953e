"""What floor work costs, and how a sum that is spent once becomes a cost a year."""

import math
from typing import NamedTuple

from pydantic import Field

from ...api581.floor_leak import REFERENCE_DIAMETER_M
from ...base import Model
from ..policy import MAX_FIGURE, Policy

# API 581's typical costs; the floor's is the upper end of 15 to 20 USD a square foot.
LINING_USD = 40_000
NEW_FLOOR_USD_PER_M2 = 20 / 0.3048**2
# A placeholder from no source: the door sheet, crew and hydrotest that a floor of any size needs.
NEW_FLOOR_FIXED_USD = 50_000
# A placeholder from no source, for one indication.
PATCH_USD = 1000
# Our own assumption: an outage's usual repairs leave this share of each plate.
REPAIRED_SHARE_OF_NOMINAL = 0.8


class OutageTerms(Model):
    """What a run is priced with, in the site's currency."""

    cost: float = Field(ge=0, le=MAX_FIGURE, description="Of one outage, with the loss of use")
    placeholder: bool = Field(False, description="The site did not enter that cost")
    discount_rate: float = Field(0.05, ge=0, le=1, description="A year, as a share")


class Price(NamedTuple):
    amount: float
    placeholder: bool


def price(own: float | None, placeholder_usd: float, policy: Policy, units: float = 1) -> Price:
    """The site's price for so many units, or else the placeholder in the site's currency."""
    each = placeholder_usd * policy.cost_factor if own is None else own
    return Price(each * units, own is None)


def floor_area_m2(diameter_m: float) -> float:
    return math.pi * diameter_m**2 / 4


def size_factor(diameter_m: float | None) -> float:
    """A placeholder for a whole floor grows with its area beyond API 581's reference tank."""
    return max(((diameter_m or 0) / REFERENCE_DIAMETER_M) ** 2, 1)


def patch_price(policy: Policy) -> Price:
    return price(policy.patch_cost, PATCH_USD, policy)


def lining_price(policy: Policy, diameter_m: float | None) -> Price:
    return price(policy.lining_cost, LINING_USD * size_factor(diameter_m), policy)


def new_floor_price(policy: Policy, diameter_m: float) -> Price:
    area_m2 = floor_area_m2(diameter_m)
    usd_per_m2 = NEW_FLOOR_USD_PER_M2 + NEW_FLOOR_FIXED_USD / area_m2 if area_m2 else 0
    return price(policy.new_floor_cost_per_m2, usd_per_m2, policy, area_m2)


def annuity(years: float, rate: float) -> float:
    """Today's worth of 1 a year, paid evenly: (1 - (1 + rate)^-years) / ln(1 + rate).

    >>> annuity(20, 0), round(annuity(20, 0.05), 3)
    (20, 12.771)
    """
    force = math.log1p(rate)
    return -math.expm1(-force * years) / force if force else years
