"""Turns a tank's records into API 581's inputs, and says what is lacking or assumed."""

from collections.abc import Sequence
from typing import Any, Literal

from ...api581.external import Exposure, external_rate
from ...api581.floor_inputs import FloorPlate, FloorSetting
from ...api581.floor_leak import standard_detection_days
from ...api581.inputs import Lining
from ...api581.shell_damage import ShellCourse, ShellSetting
from ...api581.terms import Settlement, in_words, money
from ...dates import years_between
from ...messages import message
from ..inputs import TankInputs
from ..rates.estimates import estimate_external_rate, shell_exposure
from ..rates.survival import wall_survival
from ..verdict import InputSource
from . import surroundings
from .hazards import cleanup_needed
from .surroundings import own_or_sites
from .types import Thinning

LINING_KINDS: dict[str, Literal["organic_low", "organic_medium", "organic_high"]] = {
    "thin": "organic_low",
    "filled": "organic_medium",
    "reinforced": "organic_high",
}
SENSITIVITY_NAMES = {
    "low": message("risk.low_sensitivity", "low"),
    "medium": message("risk.medium_sensitivity", "medium"),
    "high": message("risk.high_sensitivity", "high"),
}
LONGEST_OUTAGE_YEARS = 1
STEEL_FIELDS = {"allowable_stress_mpa", "joint_efficiency", "yield_mpa", "tensile_mpa"}


def _size_lacks(inputs: TankInputs) -> list[str]:
    sizes = {
        message("risk.lacks_diameter", "diameter"): inputs.tank.diameter_m,
        message("risk.lacks_fill_height", "fill height"): inputs.tank.fill_height_m,
    }
    return [name for name, value in sizes.items() if value is None]


def floor_lacks(inputs: TankInputs, floor: Sequence[Thinning]) -> list[str]:
    """What must be recorded before the floor's risk can be worked out."""
    tank = inputs.tank
    product = inputs.product
    known: dict[str, object] = {
        message("risk.lacks_soil", "soil type"): tank.soil,
        message("risk.lacks_barrier", "whether there is a release barrier"): tank.release_barrier
        is not None,
        message("risk.lacks_density", "product density"): product.fluid or product.density_kg_m3,
        message("risk.lacks_viscosity", "product viscosity"): product.fluid
        or product.viscosity_pa_s,
    }
    if inputs.zones and all(zone.nominal_mm for zone in inputs.zones) and tank.steel != "carbon":
        known[message("risk.lacks_floor_rate", "corrosion rate of the stainless floor")] = floor
    else:
        known[message("risk.lacks_floor", "floor thickness")] = floor
    return _size_lacks(inputs) + [name for name, value in known.items() if not value]


def shell_lacks(inputs: TankInputs, courses: Sequence[Thinning]) -> list[str]:
    """What must be recorded before the shell's risk can be worked out."""
    lack = (
        message(
            "risk.lacks_course_sizes",
            "each course's height, and its nominal and required thickness",
        )
        if inputs.courses
        else message("risk.lacks_shell", "shell thickness")
    )
    return _size_lacks(inputs) + ([] if courses else [lack])


def _outage_cost_per_day(inputs: TankInputs) -> float:
    return own_or_sites(inputs, "outage_cost_per_day")


def _tank_setting(inputs: TankInputs) -> dict[str, Any]:
    tank = inputs.tank
    policy = inputs.policy
    from_tank = {"diameter_m", "fill_height_m", "welded", "maintained_to_api653", "steel"}
    from_policy = {"stays_on_site", "stays_on_land", "management_score", "currency", "cost_factor"}
    cleanup = cleanup_needed(inputs.product)
    return {
        **tank.model_dump(include=from_tank),
        **policy.model_dump(include=from_policy),
        "cleanup": cleanup,
        "fines_per_leak": 0 if cleanup == "none" else policy.fines_per_leak,
        "sensitivity": own_or_sites(inputs, "sensitivity"),
        "leaves_dike": surroundings.leaves_dike(inputs),
        "outage_cost_per_day": _outage_cost_per_day(inputs),
        "edition": policy.risk_edition,
        "target_per_year": policy.risk_target_per_year,
    }


def floor_setting(inputs: TankInputs, settlement: Settlement) -> FloorSetting:
    tank = inputs.tank
    policy = inputs.policy
    ground = {"soil", "release_barrier", "hard_foundation"}
    costs = {"leak_repair_cost", "subsoil_cleanup_per_m3", "groundwater_cleanup_per_m3"}
    factors = {"printed_c37", "frequency_scale_factor", "leak_outage_days"}
    return FloorSetting(
        **_tank_setting(inputs),
        **tank.model_dump(include=ground),
        **inputs.product.model_dump(include={"fluid", "density_kg_m3", "viscosity_pa_s"}),
        **policy.model_dump(include=costs | factors),
        detection_days=surroundings.detection_days(inputs),
        detectable_loss_m3=own_or_sites(inputs, "detectable_loss_m3"),
        groundwater_depth_m=tank.groundwater_depth_m or 0,
        settlement=settlement,
        # The factor is the site's, but a floor with no lining has earned no credit from it.
        liner_factor=max(policy.liner_factor, 1) if tank.lining == "none" else policy.liner_factor,
    )


def _outside(inputs: TankInputs, course: Thinning) -> Exposure | None:
    """None for stainless steel. The weather is no faster than the course has survived."""
    if inputs.tank.steel != "carbon":
        return None
    exposure = shell_exposure(inputs, course.measured_on)
    record = next((each for each in inputs.courses if each.number == course.course), None)
    survival = record and wall_survival(inputs, record)
    if survival and survival.rate < external_rate(exposure).rate_mm_per_year:
        return exposure.model_copy(update={"rate_mm_per_year": survival.rate})
    return exposure


def shell_setting(inputs: TankInputs, course: Thinning) -> ShellSetting:
    return ShellSetting(
        **_tank_setting(inputs),
        damage_model=inputs.policy.shell_damage_model,
        general_loss=inputs.tank.product_side_general,
        external=_outside(inputs, course),
        fire_and_injury_cost=surroundings.own_fire_cost(inputs),
        fire=surroundings.fire_setting(inputs),
    )


def _plate(part: Thinning) -> dict[str, Any]:
    return {
        **part.model_dump(include={"nominal_mm", "minimum_mm", "corrosion_allowance_mm"}),
        "thickness_mm": max(part.thickness_mm, 0),
        "rate_mm_per_year": max(part.rate_mm_per_year, 0),
    }


def floor_plate(inputs: TankInputs, zone: Thinning) -> FloorPlate:
    tank = inputs.tank
    lining = None
    if tank.lining != "none" and tank.lining_applied_on:
        age = years_between(tank.lining_applied_on, zone.measured_on)
        lining = Lining(
            kind=LINING_KINDS[tank.lining],
            # A lining goes on after the scan, but before the tank returns to service.
            age_years=0 if -LONGEST_OUTAGE_YEARS <= age < 0 else age,
            condition=tank.lining_condition,
            monitored=tank.lining_monitored,
            life_years=tank.lining_life_years,
        )
    # The thickness is only as sure as the inspection that measured it, however good an older one.
    grade = zone.grades[-1] if zone.grades else "E"
    return FloorPlate(**_plate(zone), effectiveness=grade, lining=lining)


def shell_course(course: Thinning) -> ShellCourse:
    """The tank's lining is its floor's, so a course gets no credit for it."""
    return ShellCourse(
        **_plate(course),
        **course.model_dump(include=STEEL_FIELDS, exclude_none=True),
        lower_edge_m=course.lower_edge_m,
        inspections=course.grades,
        rate_confidence="medium" if course.rate_measured else "low",
    )


def _assumed(name: str, value: str, note: str) -> InputSource:
    return InputSource(name=name, value=value, status="assumed", note=note)


def policy_sources(inputs: TankInputs) -> list[InputSource]:
    """The site's choices that the risk rests on, or the tank's own in their place."""
    policy = inputs.policy
    tank = inputs.tank
    setting = _tank_setting(inputs)

    def listed(name: str, value: str, *, own: bool = False) -> InputSource:
        return InputSource(
            name=name, value=value, status="recorded" if own or policy.adopted else "assumed"
        )

    target = money(policy.risk_target_per_year, policy.currency)
    return [
        listed(
            message("risk.target", "Risk target"),
            message("risk.amount_a_year", "{amount} a year", amount=target),
        ),
        listed(
            message("risk.sensitivity", "Environmental sensitivity"),
            SENSITIVITY_NAMES[setting["sensitivity"]],
            own=tank.sensitivity is not None,
        ),
        listed(
            message("risk.leaves_dike", "Share of a spill that leaves the bund"),
            f"{setting['leaves_dike']:g}",
            own=tank.leaves_dike is not None,
        ),
        listed(
            message("risk.management_score", "Management score"), f"{policy.management_score:g}"
        ),
        listed(message("risk.cost_factor", "Cost factor"), f"{policy.cost_factor:g}"),
        listed(
            message("risk.fines", "Fines for a leak"),
            money(setting["fines_per_leak"], policy.currency),
        ),
        listed(
            message("risk.outage_cost", "Cost of a day out of service"),
            money(setting["outage_cost_per_day"], policy.currency),
            own=tank.outage_cost_per_day is not None,
        ),
        *surroundings.product_sources(inputs),
    ]


def floor_sources(inputs: TankInputs, setting: FloorSetting) -> list[InputSource]:
    """What the floor's risk had to assume."""
    tank = inputs.tank
    sources = []
    if tank.groundwater_depth_m is None and setting.cleanup == "full":
        note = message("risk.groundwater_note", "Not recorded, so every leak reaches groundwater")
        sources.append(
            _assumed(
                message("risk.groundwater_depth", "Depth to groundwater"),
                message("risk.depth", "{depth_m:.1f m}", depth_m=0),
                note,
            )
        )
    for name, own in (
        (message("risk.product_density", "Product density"), setting.density_kg_m3),
        (message("risk.product_viscosity", "Product viscosity"), setting.viscosity_pa_s),
    ):
        if own is None:
            value = message(
                "risk.that_of_fluid", "that of {fluid}", fluid=in_words(setting.fluid or "")
            )
            sources.append(
                _assumed(
                    name, value, message("risk.from_fluid_table", "From API 581's table of fluids")
                )
            )
    if surroundings.awaits_detection(inputs):
        days = message("risk.days", "{days} days", days=standard_detection_days(setting))
        sources.append(
            _assumed(
                message("risk.detection_time", "Time to detect a floor leak"),
                days,
                message("risk.standard_figure", "API 581's figure"),
            )
        )
    if tank.lining != "none" and tank.lining_applied_on is None:
        sources.append(
            _assumed(
                message("risk.lining", "Lining"),
                message("risk.no_credit", "no credit"),
                message("risk.day_applied_unknown", "The day it was applied is not recorded"),
            )
        )
    if setting.settlement == "never_evaluated":
        sources.append(
            _assumed(
                message("risk.settlement", "Settlement"),
                message("risk.never_evaluated", "never evaluated"),
                message("risk.settlement_penalty", "Damage factor × 1.5"),
            )
        )
    if setting.edition == "appendix_o":
        note = message(
            "risk.appendix_o_unconfirmed", "Unconfirmed: Appendix O's own value is not at hand"
        )
        sources.append(_assumed("MF_GFF", f"{setting.frequency_scale_factor:g}", note))
        sources.append(_assumed("MF_Liner", f"{setting.liner_factor:g}", note))
    return sources


def shell_sources(
    inputs: TankInputs, courses: Sequence[Thinning], settlement: Settlement
) -> list[InputSource]:
    """What the shell's risk had to assume."""
    tank = inputs.tank
    sources = list(estimate_external_rate(inputs).sources) if tank.steel == "carbon" else []
    if tank.paint_quality != "none" and tank.painted_on is None:
        sources.append(
            _assumed(
                message("risk.paint", "Paint"),
                message("risk.no_credit", "no credit"),
                message("risk.day_applied_unknown", "The day it was applied is not recorded"),
            )
        )
    if settlement in ("beyond_limits", "never_evaluated"):
        note = message(
            "risk.shell_settlement_unconfirmed",
            "Unconfirmed: the sources differ on whether it applies beyond the floor",
        )
        sources.append(
            _assumed(message("risk.shell_settlement", "Settlement factor of the shell"), "1", note)
        )
    unknown = any(getattr(course, field) is None for course in courses for field in STEEL_FIELDS)
    if unknown and inputs.policy.shell_damage_model == "reliability":
        sources.append(
            _assumed(
                message("risk.shell_strength", "Shell strength"),
                message("risk.unknown_steel", "API 653's unknown steel"),
                message("assess.not_recorded", "Not recorded"),
            )
        )
    return sources
