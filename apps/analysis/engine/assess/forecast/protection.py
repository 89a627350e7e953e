"""How a lining and cathodic protection enter the floor forecast.

Protection that was there before the last survey is already in the readings, so only what is new
earns credit, and only against loss that is known to be on its side of the plate.
"""

from collections.abc import Iterator
from datetime import date

from pydantic import Field

from ...base import Model, Notice
from ...dates import years_between
from ...growth.forecast.history import threshold_of
from ...growth.forecast.inputs import Zone
from ...growth.forecast.simulate import CATHODIC_RATE_SHARE, LINING_HOLDS, Shielding
from ...messages import message
from ..inputs import FloorZone, Loss, TankFacts
from .zone import usable_surveys

# A lining dated this close to a survey was applied in the same outage.
SAME_OUTAGE_YEARS = 1.0


class Protection(Model):
    """Protection added at the last survey."""

    lining_years: float = Field(0, ge=0, description="Life of a new lining; 0 for none")
    cathodic: bool = Field(False, description="New cathodic protection to API RP 651")


def _lining_age(tank: TankFacts, surveyed_on: date) -> float | None:
    if tank.lining == "none" or tank.lining_applied_on is None:
        return None
    return years_between(tank.lining_applied_on, surveyed_on)


def new_protection(tank: TankFacts, surveyed_on: date, added: Protection | None) -> Protection:
    """What is added, with a sound lining of known life recorded at that survey's outage."""
    added = added or Protection()
    age = _lining_age(tank, surveyed_on)
    recorded = 0.0
    if age is not None and abs(age) <= SAME_OUTAGE_YEARS and tank.lining_condition != "poor":
        recorded = (tank.lining_life_years or 0) - max(age, 0)
    return Protection(lining_years=max(added.lining_years, recorded), cathodic=added.cathodic)


def _side_depths(loss: Loss, threshold_mm: float) -> tuple[float, float]:
    """The deepest that each side could be: a side with no reading may be at the threshold."""
    untold = max(loss.either_mm or 0, threshold_mm)
    return max(loss.soil_mm or 0, untold), max(loss.product_mm or 0, untold)


def _shares(soil_mm: float, product_mm: float) -> tuple[float, float]:
    deeper = max(soil_mm, product_mm)
    return (soil_mm / deeper, product_mm / deeper) if deeper else (1, 1)


def shielding(record: FloorZone, zone: Zone, protection: Protection) -> Shielding | None:
    """The share of each plate's loss that new protection can slow; None without any."""
    if not (protection.lining_years or protection.cathodic):
        return None
    depths: dict[str, tuple[float, float]] = {}
    for survey, inspection in zip(usable_surveys(record), zone.inspections, strict=True):
        threshold = threshold_of(inspection, zone.nominal_mm)
        for name, depth in inspection.depths_mm.items():
            plate = survey.plates.get(name)
            depths[name] = _side_depths(plate.found if plate else Loss(either_mm=depth), threshold)
    soil, product = zip(*depths.values(), strict=True)
    return Shielding(
        protection.lining_years,
        protection.cathodic,
        {name: _shares(*sides) for name, sides in depths.items()},
        _shares(max(soil), max(product)),
    )


def protection_warnings(
    tank: TankFacts, surveyed_on: date, protection: Protection
) -> Iterator[Notice]:
    """Says what the forecast assumes of the protection, or why it gives no credit."""
    if protection.lining_years:
        yield Notice(
            code="unconfirmed_lining_effect",
            message=message(
                "forecast.new_lining_assumed",
                "The new lining is assumed to stop product-side loss for {lining_years:.0f} years, "
                "with a chance of {chance:.0%}. Loss whose side is not known gains nothing from "
                "it alone.",
                lining_years=protection.lining_years,
                chance=LINING_HOLDS,
            ),
        )
    elif tank.lining != "none":
        yield Notice(
            code="lining_not_credited",
            message=message(
                "forecast.lining_not_credited",
                "The lining earns no credit beyond what the readings show: that needs a sound "
                "lining of stated life, applied at the last survey.",
            ),
        )
        age = _lining_age(tank, surveyed_on)
        if age is not None and age > SAME_OUTAGE_YEARS:
            yield Notice(
                code="lining_will_age",
                message=message(
                    "forecast.lining_will_age",
                    "The readings were taken under a lining. Once it fails, product-side loss may "
                    "be faster than the forecast.",
                ),
            )
    if protection.cathodic:
        yield Notice(
            code="unconfirmed_cathodic_effect",
            message=message(
                "forecast.new_cathodic_assumed",
                "New cathodic protection is assumed to leave {share:.0%} of the soil-side rate. "
                "Loss whose side is not known gains nothing from it alone.",
                share=CATHODIC_RATE_SHARE,
            ),
        )
