"""The `effectiveness` method: grades an inspection from what was done."""

from itertools import chain
from typing import get_args

from pydantic import Field

from ..base import InputError, Model, Result, Step
from ..messages import Message, Text, joined, message
from .scope import Part, Requirement, criteria_warnings, parts_of, requirements
from .terms import Grade

GRADES: tuple[Grade, ...] = get_args(Grade)
PART_NAMES = {
    "floor_soil_side": message("api581.soil_side", "soil side"),
    "floor_product_side": message("api581.product_side", "product side"),
    "floor_coating": message("api581.coating", "coating"),
    "shell_bare": message("api581.outside", "outside"),
    "shell_insulated": message("api581.outside", "outside"),
    "shell_product_side": message("api581.product_side", "product side"),
}
# Work that also meets a lesser requirement, so that doing more never earns a lower grade.
ALSO_MET_BY = {
    "brush_blast": ("commercial_blast",),
    "spot_readings": ("indications_proved", "targeted_readings"),
    "targeted_readings": ("inside_mapped",),
    "inside_viewed": ("inside_mapped",),
}


class FloorWork(Model):
    scan_percent: float = Field(0, ge=0, le=100, description="By magnetic flux leakage")
    indications_proved: bool = Field(False, description="Every one, by ultrasound")
    welds_tested_where_needed: bool = Field(False, description="True also if none needed it")
    spot_readings: bool = False
    commercial_blast: bool = False
    brush_blast: bool = False
    visual_percent: float = Field(0, ge=0, le=100)
    pits_mapped: bool = False
    vacuum_box_where_needed: bool = Field(False, description="True also if no weld needed it")
    coated: bool = False
    holiday_test_percent: float = Field(0, ge=0, le=100)
    adhesion_tested: bool = False


class ShellWork(Model):
    outside_only: bool = Field(False, description="For an external visual inspection")
    insulated: bool = False
    visual_percent: float = Field(0, ge=0, le=100, description="Of the outside or its insulation")
    suspect_areas_percent: float = Field(
        0, ge=0, le=100, description="Stripped of insulation or tested through; 100 if none found"
    )
    corrosion_measured: bool = Field(False, description="Outside, by gauge or thickness reading")
    inside_mapped: bool = Field(False, description="Inspected inside; corrosion gauged and mapped")
    suspect_areas_scanned: bool = Field(False, description="Continuously, by ultrasound")
    spot_readings: bool = Field(False, description="Of each course's thickness")
    targeted_readings: bool = Field(
        False, description="Where an internal inspection of this or a similar tank points"
    )
    inside_viewed: bool = Field(False, description="By camera, backed by spot readings")


class EffectivenessInput(Model):
    """Give one of the two."""

    floor: FloorWork | None = None
    shell: ShellWork | None = None


class PartGrade(Model):
    part: Part
    grade: Grade


class Effectiveness(Result):
    grade: Grade = Field(description="That of the weakest part")
    reason: Text
    parts: tuple[PartGrade, ...]
    next_grade: Grade | None
    next_grade_needs: tuple[Requirement, ...]


def _is_met(requirement: Requirement, work: FloorWork | ShellWork) -> bool:
    if requirement.coverage_percent is not None:
        return bool(getattr(work, requirement.technique) >= requirement.coverage_percent)
    techniques = (requirement.technique, *ALSO_MET_BY.get(requirement.technique, ()))
    return any(getattr(work, technique, False) for technique in techniques)


def _missing(part: Part, grade: Grade, work: FloorWork | ShellWork) -> list[Requirement]:
    return [each for each in requirements(part, grade) if not _is_met(each, work)]


def _part_grade(part: Part, work: FloorWork | ShellWork) -> Grade:
    return next(grade for grade in GRADES if not _missing(part, grade, work))


def _work_and_parts(inputs: EffectivenessInput) -> tuple[FloorWork | ShellWork, list[Part]]:
    if inputs.floor and not inputs.shell:
        return inputs.floor, parts_of("floor", coated=inputs.floor.coated)
    if inputs.shell and not inputs.floor:
        outside, inside = parts_of("shell", insulated=inputs.shell.insulated)
        return inputs.shell, [outside] if inputs.shell.outside_only else [outside, inside]
    raise InputError(
        "floor",
        message("input.floor_or_shell", "Give the work done on either the floor or the shell"),
    )


def _named(parts: list[Part]) -> Message:
    first, *others = parts
    name = message("api581.the_part", "the {part}", part=PART_NAMES[first])
    return (
        message("api581.part_and_others", "{name} and {others}", name=name, others=_named(others))
        if others
        else name
    )


def grade_inspection(inputs: EffectivenessInput) -> Effectiveness:
    """Rate the effectiveness of a floor or shell inspection A to E, and say what the next needs."""
    work, parts = _work_and_parts(inputs)
    grades = {part: _part_grade(part, work) for part in parts}
    grade = max(grades.values())
    weakest = [part for part in parts if grades[part] == grade]
    next_grade = None
    needs = []
    reason = message(
        "api581.highest_grade_met",
        "Effectiveness A: every criterion of the highest category is met.",
    )
    if grade != "A":
        next_grade = GRADES[GRADES.index(grade) - 1]
        needs = [each for part in weakest for each in _missing(part, next_grade, work)]
        to_do = joined([each.text for each in needs], "; ")
        reason = message(
            "api581.grade_set_by",
            "Effectiveness {grade}, set by {parts}. For effectiveness {next_grade}: {to_do}.",
            grade=grade,
            parts=_named(weakest),
            next_grade=next_grade,
            to_do=to_do,
        )
    met = {part: requirements(part, grades[part]) for part in parts}
    return Effectiveness(
        grade=grade,
        reason=reason,
        parts=tuple(PartGrade(part=part, grade=grades[part]) for part in parts),
        next_grade=next_grade,
        next_grade_needs=tuple(needs),
        warnings=criteria_warnings(chain(needs, *met.values())),
        steps=tuple(
            Step(
                label=message("api581.part_heading", "{part:capital}", part=PART_NAMES[part]),
                values=joined([each.text for each in met[part]], "; "),
                result=message("api581.grade", "effectiveness {grade}", grade=grades[part]),
            )
            for part in parts
        ),
    )
