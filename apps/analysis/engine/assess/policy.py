"""A site's choices, as an assessment reads them. Money is in the site's currency."""

from typing import Literal

from pydantic import Field

from ..api581.terms import (
    Atmosphere,
    Edition,
    FireProtection,
    FireReading,
    Sensitivity,
    ShellDamageModel,
)
from ..api653.eemua159 import Climate
from ..api653.floor_limits import CriticalZoneRule
from ..base import Model

Basis = Literal["fixed", "remaining_life", "risk"]
# Beyond any cost or factor in any currency, and small enough that products stay finite.
MAX_FIGURE = 1e15


class LongestIntervals(Model):
    """What a permit, a law or the company allows a site, a product or a tank on any basis."""

    longest_internal_years: float | None = Field(None, gt=0, le=100)
    longest_external_thickness_years: float | None = Field(None, gt=0, le=100)
    longest_external_visual_years: float | None = Field(None, gt=0, le=100)
    longest_interval_source: str | None = Field(None, max_length=200)


class Policy(LongestIntervals):
    adopted: bool = Field(False, description="False while the values are assumed defaults")
    basis: Basis = "remaining_life"
    climate: Climate = "temperate"
    critical_zone_rule: CriticalZoneRule = "2003"
    wind_km_per_h: float | None = Field(None, gt=0, le=1000, description="A 3-second gust")
    forecast_limit: float = Field(0.10, gt=0, lt=1)
    forecast_caps_date: bool = True

    risk_edition: Edition = "rp581"
    risk_target_per_year: float = Field(50_000, gt=0, le=MAX_FIGURE)
    risk_cap_lifted: bool = False
    shortest_run_years: float = Field(5, gt=0, le=20, description="That risk may ask for")
    shell_damage_model: ShellDamageModel = "table"
    atmosphere: Atmosphere = "temperate"
    management_score: float = Field(500, ge=0, le=1000)
    frequency_scale_factor: float = Field(
        10, gt=0, le=MAX_FIGURE, description="Appendix O's MF_GFF"
    )
    liner_factor: float = Field(1, gt=0, le=MAX_FIGURE, description="Appendix O's MF_Liner")
    printed_c37: bool = False

    sensitivity: Sensitivity = "medium"
    leaves_dike: float = Field(0.2, ge=0, le=1)
    stays_on_site: float = Field(0.5, ge=0, le=1)
    stays_on_land: float = Field(0.5, ge=0, le=1)
    # For a tank that has none of its own.
    detection_days: float | None = Field(None, gt=0)
    detectable_loss_m3: float | None = Field(None, gt=0)

    # A term of a shell's fire that lacks its figure is not assessed.
    people_per_hectare: float | None = Field(None, ge=0, le=MAX_FIGURE)
    cost_per_injury: float | None = Field(None, ge=0, le=MAX_FIGURE)
    equipment_cost_per_m2: float | None = Field(None, ge=0, le=MAX_FIGURE)
    fire_protection: FireProtection = "none"
    fire_reading: FireReading = "blended"

    currency: str = "USD"
    cost_factor: float = Field(
        1, gt=0, le=MAX_FIGURE, description="Site currency for one tabulated dollar"
    )
    outage_cost_per_day: float = Field(0, ge=0, le=MAX_FIGURE)
    fines_per_leak: float = Field(0, ge=0, le=MAX_FIGURE)
    fire_and_injury_cost: float = Field(0, ge=0, le=MAX_FIGURE, description="For one shell release")
    # None takes the standard's figure times `cost_factor`.
    leak_repair_cost: float | None = Field(None, ge=0, le=MAX_FIGURE)
    leak_outage_days: float | None = Field(None, ge=0, le=MAX_FIGURE)
    subsoil_cleanup_per_m3: float | None = Field(None, ge=0, le=MAX_FIGURE)
    groundwater_cleanup_per_m3: float | None = Field(None, ge=0, le=MAX_FIGURE)
    lining_cost: float | None = Field(None, ge=0, le=MAX_FIGURE)
    new_floor_cost_per_m2: float | None = Field(None, ge=0, le=MAX_FIGURE)
    # No standard gives these two; without them the planner counts repairs but prices none.
    patch_cost: float | None = Field(None, ge=0, le=MAX_FIGURE)
    cathodic_protection_cost: float | None = Field(None, ge=0, le=MAX_FIGURE)
