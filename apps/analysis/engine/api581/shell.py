"""The `shell-risk` method."""

import math

import numpy as np
from pydantic import Field

from ..base import Model, Notice, Step
from ..messages import joined, message
from .consequence import (
    GRAVITY_M_S2,
    Consequence,
    hole_column,
    hole_frequencies,
    hole_shares,
    inventory_bbl,
    repair_costs,
    risk_step,
    surface_cleanup,
    weigh_consequence,
)
from .external import external_rate
from .fire import Fire, Release, fire_consequence, fire_warnings
from .inputs import MAX_YEARS, check_thickness
from .likelihood import management_factor
from .matrix import RiskResult, consequence_category, likelihood_category, risk_over_time
from .shell_damage import (
    ShellCourse,
    ShellSetting,
    course_damage_factor,
    course_damage_steps,
    course_damage_warnings,
)
from .terms import BBL_PER_M3, RP_581, Floats, in_words

LEAK_DAYS = {"small": 7, "medium": 1, "large": 1}
RUPTURE_SHARE_OF_DIAMETER = 0.25
SECONDS_PER_DAY = 86_400


class ShellRiskInput(ShellSetting):
    courses: tuple[ShellCourse, ...] = Field(
        min_length=1, max_length=30, description="From the bottom up"
    )
    years: float = Field(ge=0, le=MAX_YEARS, description="Since the thicknesses were measured")


class CourseRisk(Model):
    damage_factor: float
    failures_per_year: float
    consequence: float
    risk_per_year: float


class ShellRisk(RiskResult):
    """The highest damage factor of any course, with the cost of a release from the lowest."""

    governing_course: int = Field(description="Counted from 1")
    courses: tuple[CourseRisk, ...]


def shell_leak_bbl_per_day(hole_mm: float, head_m: float) -> float:
    """q = 0.543 x 0.61 x pi/4 x d^2 x sqrt(2 g h), d in mm and h in m (API RP 581, 3rd edition).

    >>> round(shell_leak_bbl_per_day(3.175, 12), 1)
    40.2
    """
    return 0.543 * 0.61 * math.pi / 4 * hole_mm**2 * math.sqrt(2 * GRAVITY_M_S2 * head_m)


def released_bbl(diameter_m: float, head_m: float) -> dict[str, float]:
    """What each size of hole lets out, under `head_m` of liquid. A rupture lets out all of it."""
    available = inventory_bbl(diameter_m, head_m)
    leaks = {
        hole: min(shell_leak_bbl_per_day(hole_mm, head_m) * LEAK_DAYS[hole], available)
        for hole, hole_mm in hole_column("course", "diameter_mm").items()
    }
    return {**leaks, "rupture": available}


def releases(diameter_m: float, head_m: float, density_kg_m3: float) -> dict[str, Release]:
    """The rate and mass from each size of hole, which a fire's area follows."""
    kg_per_bbl = density_kg_m3 / BBL_PER_M3
    rupture_mm = 1000 * RUPTURE_SHARE_OF_DIAMETER * diameter_m
    holes_mm = {**hole_column("course", "diameter_mm"), "rupture": rupture_mm}
    volumes = released_bbl(diameter_m, head_m)
    return {
        hole: Release(
            share=share,
            rate_kg_s=shell_leak_bbl_per_day(holes_mm[hole], head_m) * kg_per_bbl / SECONDS_PER_DAY,
            mass_kg=volumes[hole] * kg_per_bbl,
        )
        for hole, share in hole_shares("course").items()
    }


def _fire_and_injury_cost(fire: Fire | None, own_figure: float) -> float:
    """The site's own figure is a floor under the cost until both terms are assessed."""
    terms = (fire.equipment_cost, fire.injury_cost) if fire else (None,)
    assessed = sum(term or 0 for term in terms)
    return max(assessed, own_figure) if None in terms else assessed


def course_consequence(
    setting: ShellSetting, lower_edge_m: float
) -> tuple[Consequence, list[Step]]:
    """The cost of a release from a hole at this height above the floor, with its working."""
    head_m = max(setting.fill_height_m - lower_edge_m, 0)
    volumes = released_bbl(setting.diameter_m, head_m)
    holes = joined(
        message("api581.hole_and_days", "({d:g}, {days})", d=d, days=LEAK_DAYS[hole])
        for hole, d in hole_column("course", "diameter_mm").items()
    )
    volume_step = Step(
        label=message(
            "api581.volume_released",
            "Volume released, for holes: {holes}",
            holes=joined(map(in_words, volumes)),
        ),
        formula=message(
            "api581.volume_released_formula",
            "min(0.543 × 0.61 × π/4 × d² × √(2 × 9.81 × h) × days, 6.29 × π/4 × D² × h)",
        ),
        values=message(
            "api581.volume_released_values",
            "D = {diameter:g}, h = {head:.4g}, (d, days) = {holes}",
            diameter=setting.diameter_m,
            head=head_m,
            holes=holes,
        ),
        result=joined(
            message("api581.barrels_released", "{barrels:.0f} bbl", barrels=volume)
            for volume in volumes.values()
        ),
        source=RP_581,
    )
    price, price_step = surface_cleanup(setting)
    outage_days = hole_column("course", "outage_days")
    fire = None
    fire_steps: list[Step] = []
    if setting.fire:
        released = releases(setting.diameter_m, head_m, setting.fire.density_kg_m3)
        fire, fire_steps = fire_consequence(
            setting.fire, released, setting.cost_factor, setting.currency
        )
        further_days = fire.surrounding_outage_days or 0
        outage_days = {hole: days + further_days for hole, days in outage_days.items()}
    consequence, steps = weigh_consequence(
        setting,
        "course",
        cleanup={hole: volume * price for hole, volume in volumes.items()},
        repair=repair_costs(setting, "course"),
        outage_days=outage_days,
        fire_and_injury=_fire_and_injury_cost(fire, setting.fire_and_injury_cost),
    )
    consequence = consequence.model_copy(update={"fire": fire})
    return consequence, [volume_step, price_step, *fire_steps, *steps]


def shell_failures_per_year(setting: ShellSetting, damage_factor: float) -> float:
    """gff x DF x Fms, for all sizes of hole together (API RP 581)."""
    generic = sum(hole_frequencies("course").values())
    return generic * damage_factor * management_factor(setting.management_score)


def shell_frequency_step(setting: ShellSetting, damage_factor: float) -> Step:
    """The working of `shell_failures_per_year`."""
    return Step(
        label=message("api581.shell_failures", "Shell failures a year"),
        formula=message("api581.frequency_formula", "generic frequency × DF × management factor"),
        values=f"{sum(hole_frequencies('course').values()):.4g} × {damage_factor:.4g} × "
        f"{management_factor(setting.management_score):.4g}",
        result=f"{shell_failures_per_year(setting, damage_factor):.4g}",
        source=RP_581,
    )


def _fire_warnings(setting: ShellSetting) -> list[Notice]:
    if setting.fire:
        return fire_warnings(setting.fire, setting.fire_and_injury_cost)
    if setting.fire_and_injury_cost:
        text = message(
            "api581.fire_and_injury_given",
            "Fire and injury costs are not calculated: the shell's consequence uses the figure "
            "that was given.",
        )
    else:
        text = message(
            "api581.fire_and_injury_left_out",
            "Fire and injury costs are not calculated: none was given, so the shell's "
            "consequence leaves them out.",
        )
    return [Notice(code="fire_and_injury_input", message=text)]


def shell_warnings(setting: ShellSetting, about_fire: list[Notice] | None = None) -> list[Notice]:
    """What the shell's risk leaves out or assumes. `about_fire` replaces its words on fire."""
    warnings = list(_fire_warnings(setting) if about_fire is None else about_fire)
    if setting.edition == "appendix_o":
        text = message(
            "api581.shell_uses_rp581",
            "Appendix O's formula is at hand for the floor only: the shell uses API RP 581.",
        )
        warnings.append(Notice(code="shell_uses_rp581", message=text))
    if setting.external:
        warnings += external_rate(setting.external).warnings
    else:
        text = message(
            "api581.no_external_corrosion",
            "No exposure was given, so external corrosion is left out.",
        )
        warnings.append(Notice(code="no_external_corrosion", message=text))
    return warnings


def _course_risk(inputs: ShellRiskInput, course: ShellCourse) -> CourseRisk:
    damage = float(course_damage_factor(inputs, course, np.array(inputs.years)))
    failures = shell_failures_per_year(inputs, damage)
    cost = course_consequence(inputs, course.lower_edge_m)[0].total
    return CourseRisk(
        damage_factor=damage,
        failures_per_year=failures,
        consequence=cost,
        risk_per_year=failures * cost,
    )


def shell_risk(inputs: ShellRiskInput) -> ShellRisk:
    """API 581 damage factor, consequence and risk of each shell course; the worst governs."""
    warnings = shell_warnings(inputs)
    for index, course in enumerate(inputs.courses):
        check_thickness(course, f"courses.{index}.")
        warnings += course_damage_warnings(
            message("api581.course", "Course {number}", number=index + 1),
            inputs,
            course,
            inputs.years,
        )
    courses = [_course_risk(inputs, course) for course in inputs.courses]
    index, worst = max(enumerate(courses), key=lambda each: each[1].damage_factor)
    # Priced at the lowest course, so that a thin, dry top course cannot hide a riskier one below.
    lowest_m = min(course.lower_edge_m for course in inputs.courses)
    consequence, consequence_steps = course_consequence(inputs, lowest_m)

    def worst_damage(years: Floats) -> Floats:
        return np.max(
            [course_damage_factor(inputs, each, years) for each in inputs.courses], axis=0
        )

    by_year, years_to_target = risk_over_time(
        worst_damage, shell_failures_per_year(inputs, 1) * consequence.total, inputs.target_per_year
    )
    return ShellRisk(
        damage_factor=worst.damage_factor,
        failures_per_year=worst.failures_per_year,
        consequence=consequence.total,
        risk_per_year=worst.failures_per_year * consequence.total,
        likelihood_category=likelihood_category(worst.damage_factor),
        consequence_category=consequence_category(consequence.total, inputs.cost_factor),
        breakdown=consequence,
        years_to_target=years_to_target,
        risk_by_year=by_year,
        governing_course=index + 1,
        courses=tuple(courses),
        warnings=tuple(warnings),
        steps=(
            Step(
                label=message("api581.worst_course", "Course with the highest damage factor"),
                result=str(index + 1),
            ),
            *course_damage_steps(inputs, inputs.courses[index], inputs.years),
            shell_frequency_step(inputs, worst.damage_factor),
            *consequence_steps,
            risk_step(
                message("api581.shell_risk", "Shell risk"),
                worst.failures_per_year,
                consequence.total,
                inputs.currency,
            ),
        ),
    )
