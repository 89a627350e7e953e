"""A shell course's steel, and what is assumed of it."""

from ...api653 import materials
from ...api653.materials import Steel
from ...api653.shell_limits import required_thickness_mm
from ...messages import message
from ..inputs import Course, TankInputs
from ..ledger import Ledger


def course_name(course: Course) -> str:
    return message("shell.course", "Shell course {number}", number=course.number)


def _listed_steel(course: Course, material: str, ledger: Ledger) -> Steel:
    steel = materials.listed_steel(material, course.number, course.nominal_mm)
    if materials.is_thicker_than_listed(material, course.nominal_mm):
        note = message(
            "shell.thicker_than_listed",
            "Those of plate up to {thickest_mm:.0f mm}; thicker plate may be weaker",
            thickest_mm=materials.THICKEST_EUROPEAN_MM,
        )
    elif materials.has_unconfirmed_strengths(material):
        note = message(
            "shell.unconfirmed_strengths",
            "Usual for this old steel; a mill certificate settles them",
        )
    else:
        return steel
    ledger.source(
        message("shell.strengths_of", "Strengths of {material}", material=material),
        message("shell.tensile", "tensile {tensile_mpa:.0f MPa}", tensile_mpa=steel.tensile_mpa),
        "assumed",
        note,
    )
    return steel


def course_steel(course: Course, ledger: Ledger) -> Steel:
    """By its recorded strengths, or else its material, or else as unknown steel."""
    if course.yield_mpa and course.tensile_mpa:
        return materials.steel_from_strengths(course.yield_mpa, course.tensile_mpa, course.number)
    if course.material == materials.UNKNOWN_STEEL:
        return materials.listed_steel(course.material, course.number)
    if material := materials.find_material(course.material or ""):
        return _listed_steel(course, material, ledger)
    unknown = materials.listed_steel(materials.UNKNOWN_STEEL, course.number)
    note = message(
        "shell.unknown_steel_values",
        "API 653's values for unknown steel. S235, Fe 360 and Fe 37 allow up to 10 % less",
    )
    ledger.source(
        message("shell.steel_of", "{name}: steel", name=course_name(course)),
        message("shell.unknown_steel", "unknown"),
        "assumed",
        note,
    )
    if course.yield_mpa or course.tensile_mpa:
        return materials.steel_from_strengths(
            course.yield_mpa or unknown.yield_mpa,
            course.tensile_mpa or unknown.tensile_mpa,
            course.number,
        )
    return unknown


def warn_of_weaker_steel(
    inputs: TankInputs,
    course: Course,
    load: tuple[float, float, float],
    efficiency: float,
    ledger: Ledger,
) -> None:
    """Unknown steel is not the weakest. Warns where a course passes only because of that."""
    is_known = course.tensile_mpa or materials.find_material(course.material or "")
    if is_known or course.minimum_mm or not inputs.tank.welded or inputs.tank.steel != "carbon":
        return
    measured_mm = [survey.least_mm for survey in course.surveys if survey.least_mm is not None]
    thickness_mm = measured_mm[-1] if measured_mm else course.nominal_mm
    unknown = materials.listed_steel(materials.UNKNOWN_STEEL, course.number)
    weakest = materials.listed_steel(materials.WEAKEST_EUROPEAN_STEEL, course.number)
    used_mm = required_thickness_mm(*load, unknown.product_stress_mpa * efficiency)
    weakest_mm = required_thickness_mm(*load, weakest.product_stress_mpa * efficiency)
    if thickness_mm and used_mm <= thickness_mm < weakest_mm:
        ledger.warn(
            "weaker_steel",
            message(
                "shell.weaker_steel",
                "{name}: its {thickness_mm:.2f mm} is enough for API 653's unknown steel, but "
                "{material}, common in Europe, would need {weakest_mm:.2f mm}. Record its steel.",
                name=course_name(course),
                thickness_mm=thickness_mm,
                material=materials.WEAKEST_EUROPEAN_STEEL,
                weakest_mm=weakest_mm,
            ),
        )
