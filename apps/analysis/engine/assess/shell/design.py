"""What each shell course must bear: its liquid, steel, joints and minimum thickness."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...api653 import materials
from ...api653.materials import Steel
from ...api653.shell_limits import (
    TOO_WIDE,
    is_too_wide,
    required_thickness_mm,
    required_thickness_step,
)
from ...api653.units import in_band, is_under
from ...base import Step
from ...messages import message
from ..inputs import Course, TankInputs
from ..ledger import Ledger
from ..phrases import metres_in_words, mm_in_words, owners_value
from ..product import specific_gravity
from .heights import Bottom, course_bottoms, unrecorded_height_m
from .steel import course_name, course_steel, warn_of_weaker_steel

WATER_KG_M3 = 1000.0
HOTTEST_C = 93.4
# Lapped courses overlap, so their heights may add up to a little more than the shell's.
GREATEST_STACK_SHARE = 1.05


@dataclass(frozen=True)
class CourseDesign:
    """A course's minimum and `why`. `in_range`: API 653's formula could be applied to it."""

    course: Course
    name: str
    bottom_m: float | None
    steel: Steel
    efficiency: float
    minimum_mm: float | None
    why: str
    in_range: bool
    assumed: bool
    steps: tuple[Step, ...]
    bottom_assumed: bool = False


@dataclass(frozen=True)
class ShellDesign:
    """The load on the shell, and its courses. `liquid` holds what was assumed of the load."""

    fill_height_m: float | None
    gravity: float
    liquid: Ledger
    courses: tuple[CourseDesign, ...] = ()

    @property
    def first_course(self) -> CourseDesign | None:
        return next((design for design in self.courses if design.course.number == 1), None)

    def note_liquid(self, ledger: Ledger) -> None:
        """The liquid's assumptions are listed only where a minimum rests on them."""
        ledger.add(sources=self.liquid.sources.values())


def shell_height_m(inputs: TankInputs) -> float | None:
    """The recorded height, or else that of the courses if each has one."""
    heights = [course.height_m or 0 for course in inputs.courses]
    return inputs.tank.height_m or (sum(heights) if heights and all(heights) else None)


def design_shell(inputs: TankInputs, ledger: Ledger, *, tall_courses: bool = False) -> ShellDesign:
    """Each course's minimum thickness, from the bottom up. `tall_courses`: see `heights.py`."""
    liquid = Ledger()
    fill_m = inputs.tank.fill_height_m or shell_height_m(inputs)
    if fill_m and inputs.tank.fill_height_m is None:
        liquid.source(
            message("assess.fill_height", "Fill height"),
            metres_in_words(fill_m),
            "assumed",
            message("shell.full_to_top", "Full to the top of the shell"),
        )
    shell = ShellDesign(fill_m, specific_gravity(inputs.product, liquid), liquid)
    bottoms = course_bottoms(inputs, tall=tall_courses)
    designs = [
        _course(inputs, shell, course, bottoms[course.number], ledger)
        for course in sorted(inputs.courses, key=lambda course: course.number)
    ]
    stacked_m = sum(c.height_m or 0 for c in inputs.courses)
    height_m = inputs.tank.height_m
    if height_m and stacked_m > height_m * GREATEST_STACK_SHARE:
        ledger.warn(
            "courses_above_shell",
            message(
                "shell.courses_above_shell",
                "The courses add up to {stacked_m:.2f m} in a shell of {height_m:.2f m}. If they "
                "are recorded too tall, the required thicknesses of the upper ones are too low.",
                stacked_m=stacked_m,
                height_m=height_m,
            ),
        )
    return ShellDesign(fill_m, shell.gravity, liquid, tuple(designs))


def _efficiency(course: Course, welded: bool, ledger: Ledger) -> float:
    if course.joint_efficiency:
        return course.joint_efficiency
    name = course_name(course)
    joint = materials.joints().get(course.joint or "")
    if joint is None:
        joint = materials.listed_joint("unknown//butt" if welded else "riveted//lap_1_rows")
        note = (
            message("shell.unknown_weld", "API 653's for a butt weld of unknown make")
            if welded
            else message("shell.weakest_rivets", "The weakest riveted joint")
        )
        ledger.source(
            message("shell.joint_efficiency_of", "{name}: joint efficiency", name=name),
            f"{joint.efficiency:.2f}",
            "assumed",
            note,
        )
    elif joint.thickest_mm and not in_band(course.nominal_mm or 0, joint.thickest_mm):
        ledger.warn(
            "out_of_range",
            message(
                "shell.joint_too_thick",
                "{name}: its joint's efficiency is tabulated only up to {thickest_mm:.2f mm}.",
                name=name,
                thickest_mm=joint.thickest_mm,
            ),
        )
    return joint.efficiency


def _any_of(items: Sequence[str]) -> str:
    first, *others = items
    if not others:
        return first
    return message("shell.either", "{first} or {other}", first=first, other=_any_of(others))


def _warn_of_service(inputs: TankInputs, course: Course, ledger: Ledger) -> None:
    """The allowable stresses are those of carbon steel at ordinary temperatures."""
    tank = inputs.tank
    beyond = []
    if tank.steel != "carbon" and not (course.yield_mpa and course.tensile_mpa):
        beyond.append(message("shell.stainless", "stainless steel"))
    if (tank.temperature_c or 0) > HOTTEST_C:
        beyond.append(
            message(
                "shell.too_hot", "a shell above {hottest_c:.0f °C} (200 °F)", hottest_c=HOTTEST_C
            )
        )
    if inputs.product.eemua_group == "2":
        beyond.append(message("shell.refrigerated", "refrigerated storage"))
    if beyond and course.minimum_mm is None:
        ledger.warn(
            "out_of_range",
            message(
                "shell.service_not_covered",
                "Shell courses: the allowable stresses do not cover {services}, so the true "
                "required thicknesses may be higher. Record each course's own required thickness.",
                services=_any_of(beyond),
            ),
        )


def _course(
    inputs: TankInputs, shell: ShellDesign, course: Course, bottom: Bottom, ledger: Ledger
) -> CourseDesign:
    name = course_name(course)
    tank = inputs.tank
    own = Ledger()
    steel = course_steel(course, own)
    if not tank.welded:
        stress = materials.RIVETED_STRESS_MPA
        steel = steel._replace(product_stress_mpa=stress, hydrotest_stress_mpa=stress)
    efficiency = _efficiency(course, tank.welded, own)
    minimum_mm = None
    warning_code = "not_assessed"
    steps: tuple[Step, ...] = ()
    if tank.diameter_m is None or shell.fill_height_m is None:
        why = message(
            "shell.needs_size",
            "A shell's required thickness needs the tank's diameter and fill height",
        )
    elif is_too_wide(tank.diameter_m):
        why = TOO_WIDE
        warning_code = "out_of_range"
    else:
        load = (max(shell.fill_height_m - bottom.above_floor_m, 0), tank.diameter_m, shell.gravity)
        minimum_mm = required_thickness_mm(*load, steel.product_stress_mpa * efficiency)
        steps = (required_thickness_step(name, *load, steel.product_stress_mpa, efficiency),)
        why = message("shell.minimum_working", "{values} (API 653)", values=steps[0].values)
        shell.note_liquid(own)
        if bottom.assumed:
            own.source(
                message("shell.unrecorded_heights", "Height of a course that has none"),
                metres_in_words(unrecorded_height_m(inputs, tall=False)),
                "assumed",
                message("shell.short_courses", "Short courses put more liquid on those above"),
            )
        _warn_of_service(inputs, course, own)
        warn_of_weaker_steel(inputs, course, load, efficiency, own)
        ledger.add(own.warnings, own.sources.values())
    in_range = minimum_mm is not None
    assumed = any(source.status == "assumed" for source in own.sources.values())
    if course.minimum_mm is not None:
        if minimum_mm and not assumed and is_under(course.minimum_mm, minimum_mm):
            ledger.warn(
                "owners_minimum",
                message(
                    "shell.owners_minimum",
                    "{name}: the owner's required thickness of {owners_mm:.2f mm} is used, though "
                    "the formula of API 653 gives {formula_mm:.2f mm}.",
                    name=name,
                    owners_mm=course.minimum_mm,
                    formula_mm=minimum_mm,
                ),
            )
        minimum_mm = course.minimum_mm
        why = owners_value()
        assumed = False
        result = mm_in_words(minimum_mm)
        steps = (
            Step(
                label=message(
                    "shell.minimum_thickness_of", "{name}: required thickness (t-min)", name=name
                ),
                formula=why,
                result=result,
            ),
        )
        ledger.source(
            message("shell.minimum_thickness_of", "{name}: required thickness (t-min)", name=name),
            result,
            "recorded",
            message("assess.the_owners", "The owner's"),
        )
    elif minimum_mm is None:
        ledger.warn(
            warning_code,
            message(
                "shell.no_minimum",
                "{why}. Record that, or each course's own required thickness.",
                why=why,
            ),
        )
    return CourseDesign(
        course,
        name,
        bottom.above_floor_m,
        steel,
        efficiency,
        minimum_mm,
        why,
        in_range,
        assumed,
        steps,
        bottom.assumed,
    )
