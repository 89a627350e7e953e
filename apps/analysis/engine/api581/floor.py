"""The `floor-risk` method."""

from functools import partial

import numpy as np
from pydantic import Field

from ..base import Step
from ..messages import message
from .consequence import (
    Consequence,
    cleanup_per_bbl,
    hole_column,
    repair_costs,
    risk_step,
    surface_cleanup,
    weigh_consequence,
)
from .floor_damage import (
    floor_damage_factor,
    floor_damage_steps,
    floor_damage_warnings,
    floor_failures_per_year,
    floor_frequency_step,
)
from .floor_inputs import FloorPlate, FloorSetting
from .floor_leak import REFERENCE_DIAMETER_M, FloorLeak, floor_leak
from .inputs import MAX_YEARS, check_thickness
from .matrix import RiskResult, consequence_category, likelihood_category, risk_over_time
from .terms import BBL_PER_M3, RP_581, money


class FloorRiskInput(FloorPlate, FloorSetting):
    years: float = Field(ge=0, le=MAX_YEARS, description="Since `thickness_mm` was measured")


class FloorRisk(RiskResult):
    leak_m3_per_day: float
    leak_m3: float = Field(description="Lost before the leak is found")
    groundwater_m3: float
    detection_days: float


def floor_consequence(setting: FloorSetting, leak: FloorLeak) -> tuple[Consequence, list[Step]]:
    """A small leak soaks into the ground; a rupture spills the whole tank on the surface."""

    def price(place: str, own_per_m3: float | None) -> float:
        if own_per_m3 is None or setting.cleanup == "none":
            return cleanup_per_bbl(setting, place)
        return own_per_m3 / BBL_PER_M3

    share = leak.groundwater_share
    groundwater = price("groundwater", setting.groundwater_cleanup_per_m3)
    subsoil = price("subsoil", setting.subsoil_cleanup_per_m3)
    if setting.cleanup == "soil_only":
        groundwater = min(groundwater, subsoil)
    underground = share * groundwater + (1 - share) * subsoil
    underground_step = Step(
        label=message("api581.underground_cleanup", "Clean-up of a barrel leaked into the ground"),
        formula=message(
            "api581.underground_cleanup_formula",
            "share × groundwater price + (1 - share) × subsoil price",
        ),
        values=f"{share:.4f} × {groundwater:g} + {1 - share:.4f} × {subsoil:g}",
        result=money(underground, setting.currency),
        source=RP_581,
    )
    surface, surface_step = surface_cleanup(setting)
    cleanup = {"small": leak.volume_bbl * underground, "rupture": leak.inventory_bbl * surface}

    repair = repair_costs(setting, "bottom")
    repair["rupture"] *= (setting.diameter_m / REFERENCE_DIAMETER_M) ** 2
    if setting.leak_repair_cost is not None:
        repair["small"] = setting.leak_repair_cost
    outage_days = hole_column("bottom", "outage_days")
    if setting.leak_outage_days is not None:
        outage_days["small"] = setting.leak_outage_days

    consequence, steps = weigh_consequence(setting, "bottom", cleanup, repair, outage_days)
    return consequence, [*leak.steps, underground_step, surface_step, *steps]


def floor_risk(inputs: FloorRiskInput) -> FloorRisk:
    """API 581 likelihood, consequence and risk of a tank's floor, and when it meets a target."""
    check_thickness(inputs)
    leak = floor_leak(inputs)
    consequence, consequence_steps = floor_consequence(inputs, leak)
    damage_after = partial(floor_damage_factor, inputs, inputs)
    damage = float(damage_after(np.array(inputs.years)))
    failures = floor_failures_per_year(inputs, damage)
    by_year, years_to_target = risk_over_time(
        damage_after, floor_failures_per_year(inputs, 1) * consequence.total, inputs.target_per_year
    )
    return FloorRisk(
        damage_factor=damage,
        failures_per_year=failures,
        consequence=consequence.total,
        risk_per_year=failures * consequence.total,
        likelihood_category=likelihood_category(damage),
        consequence_category=consequence_category(consequence.total, inputs.cost_factor),
        breakdown=consequence,
        years_to_target=years_to_target,
        risk_by_year=by_year,
        leak_m3_per_day=leak.bbl_per_day / BBL_PER_M3,
        leak_m3=leak.volume_bbl / BBL_PER_M3,
        groundwater_m3=leak.volume_bbl * leak.groundwater_share / BBL_PER_M3,
        detection_days=leak.detection_days,
        warnings=(
            *floor_damage_warnings(message("api581.floor", "Floor"), inputs, inputs, inputs.years),
            *leak.warnings,
        ),
        steps=(
            *floor_damage_steps(inputs, inputs, inputs.years),
            floor_frequency_step(inputs, damage),
            *consequence_steps,
            risk_step(
                message("api581.floor_risk", "Floor risk"),
                failures,
                consequence.total,
                inputs.currency,
            ),
        ),
    )
