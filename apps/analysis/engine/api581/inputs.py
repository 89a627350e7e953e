"""What the floor's and the shell's risk both need to know. Money is in one currency."""

from typing import Literal

from pydantic import Field

from ..base import InputError, Model
from ..messages import message
from .terms import Cleanup, Condition, Edition, Sensitivity, SteelKind

MAX_MONEY = 1e15
MAX_THICKNESS_MM = 500
MAX_RATE_MM_PER_YEAR = 1000
MAX_YEARS = 500
# Plate is rolled a little over its nominal thickness, but never by a quarter.
MAX_SHARE_OF_NOMINAL = 1.25


class TankSetting(Model):
    diameter_m: float = Field(ge=0.1, le=300)
    fill_height_m: float = Field(ge=0.01, le=200)
    welded: bool = Field(description="False for a riveted tank")
    maintained_to_api653: bool
    sensitivity: Sensitivity = Field(description="Of the surroundings")
    leaves_dike: float = Field(ge=0, le=1, description="Share of a surface spill")
    stays_on_site: float = Field(ge=0, le=1, description="Share of what leaves the bund")
    stays_on_land: float = Field(ge=0, le=1, description="Share of what leaves the site")
    outage_cost_per_day: float = Field(ge=0, le=MAX_MONEY)

    cleanup: Cleanup = Field(
        "full",
        description="`soil_only` prices groundwater as subsoil; `none` is a harmless product",
    )
    edition: Edition = "rp581"
    management_score: float = Field(500, ge=0, le=1000, description="500 gives a factor of 1")
    steel: SteelKind = "carbon"
    currency: str = Field("USD", max_length=20, description="A label for the calculation")
    cost_factor: float = Field(1, ge=1e-6, le=1e9, description="Money for one tabulated dollar")
    fines_per_leak: float = Field(0, ge=0, le=MAX_MONEY)
    target_per_year: float = Field(50_000, gt=0, le=MAX_MONEY, description="The risk target")


class Lining(Model):
    kind: Literal[
        "organic_low",
        "organic_medium",
        "organic_high",
        "strip_alloy",
        "refractory",
        "refractory_severe",
        "glass",
        "acid_brick",
        "fiberglass",
    ] = Field(description="Organic: low is sprayed, medium is filled, high is reinforced")
    age_years: float = Field(
        ge=-MAX_YEARS,
        le=MAX_YEARS,
        description="When the thickness was measured; negative if it was applied later",
    )
    condition: Condition = "good"
    monitored: bool = False
    life_years: float | None = Field(None, gt=0, le=MAX_YEARS, description="No credit past it")


class Plate(Model):
    nominal_mm: float = Field(ge=0.1, le=MAX_THICKNESS_MM)
    thickness_mm: float = Field(ge=0, le=MAX_THICKNESS_MM, description="Last measured, or as new")
    rate_mm_per_year: float = Field(ge=0, le=MAX_RATE_MM_PER_YEAR)
    corrosion_allowance_mm: float | None = Field(
        None, ge=0, le=MAX_THICKNESS_MM, description="Default: nominal less required thickness"
    )
    lining: Lining | None = None


def check_thickness(plate: Plate, path: str = "") -> None:
    """Refuse a thickness that can only be a slip, since it would read as a sound plate."""
    if plate.thickness_mm > MAX_SHARE_OF_NOMINAL * plate.nominal_mm:
        raise InputError(
            f"{path}thickness_mm",
            message(
                "api581.far_above_nominal",
                "{thickness_mm:.2f mm} is far above the nominal {nominal_mm:.2f mm}",
                thickness_mm=plate.thickness_mm,
                nominal_mm=plate.nominal_mm,
            ),
        )
