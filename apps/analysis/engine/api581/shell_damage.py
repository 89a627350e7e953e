"""A shell course's damage factor, by the 2nd edition's table or the 3rd's reliability model."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field
from scipy.special import ndtr

from ..base import Notice, Step
from ..messages import message
from .external import Exposure, exposed_years, external_rate
from .fire import FireSetting
from .inputs import MAX_MONEY, MAX_THICKNESS_MM, Plate, TankSetting
from .likelihood import (
    LEAST_DAMAGE_FACTOR,
    lining_damage_factor,
    lining_steps,
    plate_warnings,
    upkeep_factors,
    wall_loss_fraction,
    wall_loss_step,
)
from .terms import RP_581, RP_581_2ND, Floats, Grade, ShellDamageModel, table_curve, table_row

Confidence = Literal["low", "medium", "high"]

MOST_INSPECTIONS_COUNTED = 6
LAST_TABLE_ART = 0.65
RATE_MULTIPLES = (1, 2, 4)
THINNING_COV = 0.20
FLOW_STRESS_COV = 0.20
PRESSURE_COV = 0.05
REFERENCE_PROBABILITY = 1.56e-4
# The reliability model divides by the thickness, which is 0 at a hole.
LEAST_THICKNESS_MM = 1e-3


class ShellSetting(TankSetting):
    damage_model: ShellDamageModel = "table"
    general_loss: bool = Field(
        True, description="Inside and outside damage add up; where loss is local, the worse counts"
    )
    external: Exposure | None = Field(None, description="None leaves out external corrosion")
    fire_and_injury_cost: float = Field(0, ge=0, le=MAX_MONEY, description="For one release")
    fire: FireSetting | None = Field(
        None, description="Calculates them. The figure above then stands in for what it lacks"
    )


class ShellCourse(Plate):
    lower_edge_m: float = Field(ge=0, le=200, description="Above the floor")
    minimum_mm: float = Field(ge=0.01, le=10 * MAX_THICKNESS_MM)
    inspections: tuple[Grade, ...] = Field(
        (), max_length=300, description="Effectiveness of each inspection, oldest first"
    )
    rate_confidence: Confidence = "low"
    # API 653's figures for unknown steel, in an upper course, which is allowed the higher stress.
    allowable_stress_mpa: float = Field(179.0, ge=1, le=5000)
    yield_mpa: float = Field(206.8, ge=1, le=5000)
    tensile_mpa: float = Field(379.2, ge=1, le=5000)
    joint_efficiency: float = Field(1, ge=0.01, le=1)


def counted_inspections(grades: Sequence[Grade]) -> tuple[int, Grade]:
    """The latest grade, and how many inspections were at least that good (at most 6).

    >>> counted_inspections(["A", "D", "B"]), counted_inspections([])
    ((2, 'B'), (1, 'E'))
    """
    if not grades:
        return 1, "E"
    return min(sum(grade <= grades[-1] for grade in grades), MOST_INSPECTIONS_COUNTED), grades[-1]


def shell_table_factor(art: Floats, count: int, grade: Grade) -> Floats:
    """The base damage factor, linear between the rows of Table 5.11 (API RP 581, 2nd edition).

    The table covers Art from 0.02 to 0.65 and 1 to 6 inspections; past an end, that row holds.

    >>> shell_table_factor(np.array([0.2, 0.225]), 2, "B").round(6).tolist()
    [20.0, 25.0]
    """
    return np.interp(art, *table_curve("df_shell_2nd_ed", "art", grade, n_inspections=str(count)))


def rate_state_probabilities(confidence: Confidence, grades: Sequence[Grade]) -> Floats:
    """The chances that the true rate is 1, 2 or 4 times the stated one, by Bayes' rule.

    Po_i is proportional to prior_i x the product of each inspection's c_i (API RP 581, 3rd).

    >>> rate_state_probabilities("low", ["A"]).round(3).tolist()
    [0.939, 0.056, 0.004]
    """
    weights = np.array([float(table_row("thinning_priors", confidence)[f"p{i}"]) for i in "123"])
    for grade in grades:
        weights *= [float(table_row("thinning_conditionals", grade)[f"c{i}"]) for i in "123"]
    return weights / weights.sum()


def reliability_factor(art: Floats, strength_ratio: float, probabilities: Floats) -> Floats:
    """DF = sum(Po_i x Phi(-beta_i)) / 1.56e-4, at most 6410 (API RP 581, 3rd edition).

    beta_i = (1 - x - SR) / sqrt((0.2 x)^2 + (0.2 (1 - x))^2 + (0.05 SR)^2), with x = 1, 2 or 4
    times Art, the share of the measured thickness that has since been lost.

    >>> round(float(reliability_factor(np.array(0.0), 0.5, np.array([0.8, 0.15, 0.05]))))
    42
    """
    lost = np.multiply.outer(art, RATE_MULTIPLES)
    variance = (
        (THINNING_COV * lost) ** 2
        + (FLOW_STRESS_COV * (1 - lost)) ** 2
        + (PRESSURE_COV * strength_ratio) ** 2
    )
    beta = (1 - lost - strength_ratio) / np.sqrt(variance)
    return (ndtr(-beta) * probabilities).sum(axis=-1) / REFERENCE_PROBABILITY


def _thickness_mm(course: ShellCourse) -> float:
    return max(course.thickness_mm, LEAST_THICKNESS_MM)


def _flow_stress_mpa(course: ShellCourse) -> float:
    return 1.1 * course.joint_efficiency * (course.yield_mpa + course.tensile_mpa) / 2


def _strength_ratio(course: ShellCourse) -> float:
    stress_mpa = course.allowable_stress_mpa * course.joint_efficiency
    return stress_mpa / _flow_stress_mpa(course) * course.minimum_mm / _thickness_mm(course)


class _Face(NamedTuple):
    """Loss from one face of a course, and the inspections that looked for it."""

    name: str
    loss_mm: Floats
    grades: Sequence[Grade]
    confidence: Confidence


def _faces(setting: ShellSetting, course: ShellCourse, years: Floats) -> list[_Face]:
    loss_mm = course.rate_mm_per_year * years
    faces = [
        _Face(
            message("api581.thinning", "Thinning"),
            loss_mm,
            course.inspections,
            course.rate_confidence,
        )
    ]
    outside = setting.external
    if outside and (rate := external_rate(outside).rate_mm_per_year) > 0:
        loss_mm = rate * exposed_years(outside, years)
        faces.append(
            _Face(message("api581.external", "External"), loss_mm, outside.inspections, "low")
        )
    return faces


def _base_factor(setting: ShellSetting, course: ShellCourse, face: _Face) -> Floats:
    if setting.damage_model == "table":
        art = wall_loss_fraction(course, course.minimum_mm, face.loss_mm)
        return shell_table_factor(art, *counted_inspections(face.grades))
    probabilities = rate_state_probabilities(face.confidence, face.grades)
    art = face.loss_mm / _thickness_mm(course)
    return reliability_factor(art, _strength_ratio(course), probabilities)


def course_damage_factor(setting: ShellSetting, course: ShellCourse, years: Floats) -> Floats:
    """The damage factor `years` after the thickness was measured, inside and outside together."""
    inside, *outside = (
        _base_factor(setting, course, face) for face in _faces(setting, course, years)
    )
    thinning = np.maximum(inside * math.prod(upkeep_factors(setting)), LEAST_DAMAGE_FACTOR)
    thinning = np.minimum(thinning, lining_damage_factor(course.lining, years))
    if not outside:
        return thinning
    return thinning + outside[0] if setting.general_loss else np.maximum(thinning, outside[0])


def _face_steps(setting: ShellSetting, course: ShellCourse, face: _Face) -> list[Step]:
    label = message("api581.face_base_factor", "{face}: base damage factor", face=face.name)
    result = f"{_base_factor(setting, course, face):.4g}"
    loss_mm = float(face.loss_mm)
    if setting.damage_model == "table":
        count, grade = counted_inspections(face.grades)
        formula = message(
            "api581.shell_table",
            "Table 5.11 at Art, for {count} of effectiveness {grade}, linear between rows",
            count=count,
            grade=grade,
        )
        return [
            wall_loss_step(
                message("api581.face_wall_loss", "{face}: wall loss", face=face.name),
                course,
                course.minimum_mm,
                loss_mm,
            ),
            Step(label=label, formula=formula, result=result, source=RP_581_2ND),
        ]
    chances = ", ".join(f"{p:.4g}" for p in rate_state_probabilities(face.confidence, face.grades))
    return [
        Step(
            label=label,
            formula=message(
                "api581.reliability_formula",
                "Σ Po × Φ(-β) / 1.56e-4, with β = (1 - x - SR) / √((0.2 x)² + (0.2 (1 - x))² + "
                "(0.05 SR)²) and x = Art, 2 Art, 4 Art",
            ),
            values=f"Art = {loss_mm:.4g} / {_thickness_mm(course):.4g}, "
            f"SR = {_strength_ratio(course):.4g}, Po = {chances}",
            result=result,
            source=RP_581,
        )
    ]


def course_damage_steps(setting: ShellSetting, course: ShellCourse, years: float) -> list[Step]:
    """The working of `course_damage_factor`."""
    steps = list(external_rate(setting.external).steps) if setting.external else []
    if setting.damage_model == "reliability":
        steps.append(
            Step(
                label=message("api581.strength_ratio", "Strength ratio"),
                formula=message(
                    "api581.strength_ratio_formula",
                    "SR = S × E / (1.1 × E × (yield + tensile) / 2) × t_min / t",
                ),
                values=f"{course.allowable_stress_mpa:.4g} × {course.joint_efficiency:g} / "
                f"{_flow_stress_mpa(course):.4g} × {course.minimum_mm:.4g} / "
                f"{_thickness_mm(course):.4g}",
                result=f"{_strength_ratio(course):.4g}",
                source=RP_581,
            )
        )
    faces = _faces(setting, course, np.array(years))
    for face in faces:
        steps += _face_steps(setting, course, face)
    inside, *outside = (f"{_base_factor(setting, course, face):.4g}" for face in faces)
    formula = message(
        "api581.shell_thinning_formula", "max(thinning × riveting × maintenance, 0.1)"
    )
    values = "max({} × {} × {}, 0.1)".format(inside, *upkeep_factors(setting))
    if outside and setting.general_loss:
        formula = message("api581.plus_external", "{thinning} + external", thinning=formula)
        values = f"{values} + {outside[0]}"
    elif outside:
        formula = message("api581.or_external", "max({thinning}, external)", thinning=formula)
        values = f"max({values}, {outside[0]})"
    total = Step(
        label=message(
            "api581.damage_factor_after",
            "Damage factor after {years:.2f} years at {rate_mm_per_year:.3f mm} a year",
            years=years,
            rate_mm_per_year=course.rate_mm_per_year,
        ),
        formula=formula,
        values=values,
        result=f"{course_damage_factor(setting, course, np.array(years)):.4g}",
        source=RP_581,
    )
    return [*steps, *lining_steps(course.lining, years), total]


def course_damage_warnings(
    name: str, setting: ShellSetting, course: ShellCourse, years: float
) -> list[Notice]:
    """Where the course is too thin, or its wall loss is past the table."""
    warnings = plate_warnings(name, course, course.minimum_mm, years)
    loss_mm = max(float(face.loss_mm) for face in _faces(setting, course, np.array(years)))
    art = wall_loss_fraction(course, course.minimum_mm, np.array(loss_mm))
    if setting.damage_model == "table" and art > LAST_TABLE_ART:
        text = message(
            "api581.past_table",
            "{name}: a wall loss of {art:.2f} is past the table's end; its last row is used.",
            name=name,
            art=art,
        )
        warnings.append(Notice(code="past_table", message=text))
    return warnings
