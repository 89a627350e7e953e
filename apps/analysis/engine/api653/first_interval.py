"""The `first-interval` method: when to open a tank whose floor is new."""

from typing import Literal

from pydantic import Field

from ..base import Model, Notice, Result, Step
from ..messages import joined, message
from .floor import interval_cap_years
from .rates import remaining_life_years
from .units import SOURCE, Plate, Thickness

CapExemption = Literal["solid", "not_hazardous", "assessed_harmless"]

BASE_YEARS = 10.0
LINING_CREDIT_YEARS = {"none": 0.0, "thin": 2.0, "reinforced": 5.0}
CREDIT_NAMES = {
    "lining": message("api653.credit_lining", "lining"),
    "cathodic_protection": message("api653.credit_cathodic_protection", "cathodic protection"),
    "release_barrier": message("api653.credit_release_barrier", "release barrier"),
    "corrosion_allowance": message("api653.credit_corrosion_allowance", "corrosion allowance"),
}


class ReplacedFloor(Model):
    """The floor before this one, which the new floor is not expected to outpace."""

    rate_mm_per_year: float = Field(gt=0, le=1000)
    new_nominal_mm: Plate
    minimum_mm: Plate


class FirstIntervalInput(Model):
    lining: Literal["none", "thin", "reinforced"] = Field("none", description="To API RP 652")
    cathodic_protection: bool = Field(False, description="Kept and inspected to API RP 651")
    release_barrier: bool = Field(False, description="To API 650")
    corrosion_allowance_mm: Thickness = 0
    stainless: bool = False
    credit_cap_years: float | None = Field(
        None, ge=10, le=100, description="Replaces the unconfirmed cap of 20 or 30 years"
    )
    cap_exemption: CapExemption | None = Field(
        None, description="Why the product is free of the cap on a first interval set by risk"
    )
    replaced_floor: ReplacedFloor | None = None


class FirstInterval(Result):
    interval_years: float = Field(description="By credits")
    credits_years: dict[str, float]
    risk_cap_years: float | None = Field(description="On a first interval set by risk")
    new_floor_years: float | None = Field(description="The alternative, from the old floor's rate")


def allowance_credit_years(allowance_mm: float) -> float:
    """(CA - 3.81) / 0.381 years for a corrosion allowance above 3.81 mm (API 653).

    >>> round(allowance_credit_years(4.572), 6)
    2.0
    """
    return max(allowance_mm - 3.81, 0) / 0.381


def first_interval(inputs: FirstIntervalInput) -> FirstInterval:
    """Years to the first internal inspection of a new floor, by its safeguards (API 653)."""
    offered = {
        "lining": LINING_CREDIT_YEARS[inputs.lining],
        "cathodic_protection": 5.0 if inputs.cathodic_protection else 0.0,
        "release_barrier": 10.0 if inputs.release_barrier else 0.0,
        "corrosion_allowance": allowance_credit_years(inputs.corrosion_allowance_mm),
    }
    credits = {name: years for name, years in offered.items() if years > 0}
    cap_years = interval_cap_years(inputs.release_barrier)
    credit_cap = inputs.credit_cap_years or cap_years
    total = BASE_YEARS + sum(credits.values())
    years = min(total, credit_cap)
    terms = joined(["10", *(CREDIT_NAMES[name] for name in credits)], " + ")
    values = "".join(f" + {credit:.3g}" for credit in credits.values())
    steps = [
        Step(
            label=message("api653.first_interval_by_credits", "First interval by credits"),
            formula=message("api653.credits_formula", "min({terms}, cap)", terms=terms),
            values=f"min(10{values}, {credit_cap:g})",
            result=message("api653.years", "{years:.2f} years", years=years),
            source=SOURCE,
        )
    ]
    warnings = []
    if total > credit_cap and inputs.credit_cap_years is None:
        text = message(
            "api653.credits_capped",
            "The credits stop at {credit_cap:.0f} years, a cap that is unconfirmed.",
            credit_cap=credit_cap,
        )
        warnings.append(Notice(code="unconfirmed", message=text))
    if inputs.stainless:
        text = message(
            "api653.no_stainless_credit",
            "A stainless floor gets no credit here, as the standard's value is not known.",
        )
        warnings.append(Notice(code="no_stainless_credit", message=text))
    new_floor_years = None
    if old := inputs.replaced_floor:
        life = remaining_life_years(old.new_nominal_mm, old.minimum_mm, old.rate_mm_per_year)
        new_floor_years = min(life, cap_years)
        steps.append(
            Step(
                label=message(
                    "api653.first_interval_by_old_rate", "First interval by the old floor's rate"
                ),
                formula=message("api653.old_rate_formula", "min((nominal - t-min) / rate, cap)"),
                values=f"min(({old.new_nominal_mm:.2f} - {old.minimum_mm:.2f}) / "
                f"{old.rate_mm_per_year:.4f}, {cap_years:.0f})",
                result=message("api653.years", "{years:.2f} years", years=new_floor_years),
                source=SOURCE,
            )
        )
    return FirstInterval(
        interval_years=years,
        credits_years=credits,
        risk_cap_years=None if inputs.cap_exemption else cap_years,
        new_floor_years=new_floor_years,
        steps=tuple(steps),
        warnings=tuple(warnings),
    )
