"""The `shell-thickness` method."""

from pydantic import Field

from ..base import InputError, Model, Notice, Result, Step
from ..messages import message
from . import shell_limits as limits
from .external import thickness_interval_years, visual_interval_years
from .materials import (
    RIVETED_STRESS_MPA,
    find_material,
    has_unconfirmed_strengths,
    intermittent_lap_efficiency,
    is_clear_of_joint,
    is_thicker_than_listed,
    listed_steel,
)
from .rates import remaining_life_years
from .units import SOURCE, Gravity, Length, Plate, Rate, Stress, Thickness, is_under


class AreaInput(Model):
    above_course_bottom_m: float = Field(0, ge=0, le=1000)
    least_mm: Thickness
    mean_mm: Thickness = Field(description="Of five or more readings over the averaging length")
    from_joint_mm: float = Field(0, ge=0, le=1e6, description="To the nearest weld or rivet")


class PitsInput(Model):
    left_mm: Thickness = Field(description="Under the deepest of the scattered pits")
    summed_length_mm: Thickness = Field(description="Along the worst vertical line of 203 mm")


class CourseInput(Model):
    height_m: Length
    allowable_stress_mpa: Stress | None = Field(None, description="Or give `material`")
    material: str | None = Field(None, max_length=40, description='"A36", "S275JR", "Unknown"...')
    hydrotest_stress_mpa: Stress | None = None
    thickness_mm: Thickness | None = Field(
        None, description="Minimum measured outside thinned areas and pits"
    )
    nominal_mm: Plate | None = None
    rate_mm_per_year: Rate | None = None
    thinned_areas: tuple[AreaInput, ...] = Field((), max_length=50)
    pits: PitsInput | None = None


class ShellInput(Model):
    diameter_m: Length
    fill_height_m: float = Field(ge=0, le=1000)
    specific_gravity: Gravity
    joint_efficiency: float | None = Field(None, ge=0.01, le=1)
    lap_welded_fraction: float | None = Field(
        None, ge=0, le=1, description="Of an intermittent lap weld, in place of `joint_efficiency`"
    )
    riveted: bool = False
    courses: tuple[CourseInput, ...] = Field(min_length=1, max_length=50, description="Bottom up")


class AreaResult(Model):
    minimum_mm: float
    averaging_length_mm: float
    acceptable: bool


class CourseResult(Model):
    minimum_mm: float
    allowable_stress_mpa: float
    acceptable: bool | None = Field(description="None without a reading")
    life_years: float | None
    safe_fill_height_m: float | None = Field(description="Above the floor")
    hydrotest_height_m: float | None
    thinned_areas: tuple[AreaResult, ...]
    pits_acceptable: bool | None


class ShellResult(Result):
    courses: tuple[CourseResult, ...]
    safe_fill_height_m: float | None = Field(description="None unless every course has a thickness")
    hydrotest_height_m: float | None
    external_visual_years: float
    external_thickness_years: float


def shell_thickness(inputs: ShellInput) -> ShellResult:
    """Required thickness, remaining life and safe fill height of shell courses (API 653)."""
    if limits.is_too_wide(inputs.diameter_m):
        raise InputError("diameter_m", limits.TOO_WIDE)
    efficiency = _efficiency(inputs)
    courses = []
    steps = []
    warnings = []
    bottom_m = 0.0
    for index, course in enumerate(inputs.courses):
        name = message("api653.course", "Course {number}", number=index + 1)
        result = _course(inputs, index, bottom_m, efficiency)
        courses.append(result)
        steps.append(
            limits.required_thickness_step(
                name,
                max(inputs.fill_height_m - bottom_m, 0),
                inputs.diameter_m,
                inputs.specific_gravity,
                result.allowable_stress_mpa,
                efficiency,
            )
        )
        if result.acceptable is False:
            warnings.append(
                Notice(
                    code="under_minimum",
                    message=message("api653.too_thin", "{name} is too thin.", name=name),
                )
            )
        if course.rate_mm_per_year is not None and course.rate_mm_per_year <= 0:
            text = message(
                "api653.course_has_no_rate",
                "{name} has a zero or negative rate, which is taken as not known.",
                name=name,
            )
            warnings.append(Notice(code="no_rate", message=text))
        if not inputs.riveted and course.allowable_stress_mpa is None:
            warnings += _doubts_of_steel(name, course)
        bottom_m += course.height_m
    if is_under(bottom_m, inputs.fill_height_m):
        text = message(
            "api653.fill_above_courses",
            "The courses given end at {top_m:.2f m}, below the fill height.",
            top_m=bottom_m,
        )
        warnings.append(Notice(code="fill_above_courses", message=text))

    lives = [course.life_years for course in courses]
    visual = min(map(visual_interval_years, lives))
    thickness = min(map(thickness_interval_years, lives))
    for label, formula, years in (
        (
            message("api653.external_visual_interval", "External visual interval"),
            message("api653.external_visual_formula", "min(5, life / 4)"),
            visual,
        ),
        (
            message("api653.external_thickness_interval", "External thickness interval"),
            message("api653.external_thickness_formula", "min(15, life / 2), or 5 without a rate"),
            thickness,
        ),
    ):
        steps.append(
            Step(
                label=label,
                formula=formula,
                result=message("api653.years", "{years:.2f} years", years=years),
                source=SOURCE,
            )
        )
    return ShellResult(
        courses=tuple(courses),
        safe_fill_height_m=lowest([c.safe_fill_height_m for c in courses], bottom_m),
        hydrotest_height_m=lowest([c.hydrotest_height_m for c in courses], bottom_m),
        external_visual_years=visual,
        external_thickness_years=thickness,
        steps=tuple(steps),
        warnings=tuple(warnings),
    )


def _doubts_of_steel(name: str, course: CourseInput) -> list[Notice]:
    material = find_material(course.material or "") or ""
    plate_mm = course.nominal_mm or course.thickness_mm
    if not (has_unconfirmed_strengths(material) or is_thicker_than_listed(material, plate_mm)):
        return []
    text = message(
        "api653.assumed_strengths",
        "{name}: the strengths of this plate of {material} are assumed. "
        "A mill certificate settles them.",
        name=name,
        material=material,
    )
    return [Notice(code="assumed_strengths", message=text)]


def lowest(heights_m: list[float | None], shell_height_m: float) -> float | None:
    """The level that every course bears, or None where one course's is not known."""
    known = [height for height in heights_m if height is not None]
    return min(*known, shell_height_m) if known and len(known) == len(heights_m) else None


def _efficiency(inputs: ShellInput) -> float:
    if inputs.joint_efficiency is not None:
        return inputs.joint_efficiency
    if inputs.lap_welded_fraction is None:
        raise InputError("joint_efficiency", "Field required")
    return intermittent_lap_efficiency(inputs.lap_welded_fraction)


def _stresses(inputs: ShellInput, index: int) -> tuple[float, float | None]:
    course = inputs.courses[index]
    product = hydrotest = None
    if inputs.riveted:
        product = hydrotest = RIVETED_STRESS_MPA
    elif course.material is not None:
        try:
            _, _, product, hydrotest = listed_steel(course.material, index + 1, course.nominal_mm)
        except InputError as error:
            raise InputError(f"courses.{index}.material", error.message) from None
    product = course.allowable_stress_mpa or product
    if product is None:
        raise InputError(f"courses.{index}.allowable_stress_mpa", "Give this or `material`")
    return product, course.hydrotest_stress_mpa or hydrotest


def _course(inputs: ShellInput, index: int, bottom_m: float, efficiency: float) -> CourseResult:
    course = inputs.courses[index]
    diameter_m = inputs.diameter_m
    gravity = inputs.specific_gravity
    stress, test_stress = _stresses(inputs, index)
    head_m = inputs.fill_height_m - bottom_m
    minimum_mm = limits.required_thickness_mm(head_m, diameter_m, gravity, stress * efficiency)

    # Each reading with its limit; then what bears liquid, as (elevation, thickness, E, local).
    margins: list[tuple[float, float]] = []
    bearing: list[tuple[float, float, float, bool]] = []
    if course.thickness_mm is not None:
        margins.append((course.thickness_mm, minimum_mm))
        bearing.append((bottom_m, course.thickness_mm, efficiency, False))
    areas = []
    for area in course.thinned_areas:
        if area.least_mm > area.mean_mm or area.above_course_bottom_m > course.height_m:
            text = message(
                "input.thinned_area",
                "An area lies within its course, and its least reading is at most its mean",
            )
            raise InputError(f"courses.{index}.thinned_areas", text)
        plate_mm = course.nominal_mm or max(course.thickness_mm or 0, area.mean_mm)
        clear = is_clear_of_joint(area.from_joint_mm, plate_mm, riveted=inputs.riveted)
        joint = 1.0 if clear else efficiency
        limit_mm = limits.required_thickness_mm(
            head_m - area.above_course_bottom_m, diameter_m, gravity, stress * joint, local=True
        )
        share = limits.LEAST_SHARE_OF_MINIMUM
        margins += [(area.mean_mm, limit_mm), (area.least_mm, share * limit_mm)]
        effective_mm = min(area.mean_mm, area.least_mm / share)
        bearing.append((bottom_m + area.above_course_bottom_m, effective_mm, joint, True))
        areas.append(
            AreaResult(
                minimum_mm=limit_mm,
                averaging_length_mm=limits.averaging_length_mm(diameter_m, area.least_mm),
                acceptable=not is_under(effective_mm, limit_mm),
            )
        )
    pits_pass = None
    if pits := course.pits:
        pits_pass = limits.pits_may_be_ignored(pits.left_mm, pits.summed_length_mm, minimum_mm)
        margins.append((pits.left_mm, minimum_mm / 2 if pits_pass else minimum_mm))
        bearing.append((bottom_m, pits.left_mm * (2 if pits_pass else 1), efficiency, False))

    def level_m(liquid_gravity: float, allowed_mpa: float | None) -> float | None:
        if allowed_mpa is None or course.thickness_mm is None:
            return None
        return min(
            base_m
            + limits.liquid_height_m(mm, diameter_m, liquid_gravity, allowed_mpa * e, local=local)
            for base_m, mm, e, local in bearing
        )

    rate = course.rate_mm_per_year or 0
    lives = [remaining_life_years(mm, limit, rate) for mm, limit in margins]
    return CourseResult(
        minimum_mm=minimum_mm,
        allowable_stress_mpa=stress,
        acceptable=not any(is_under(*margin) for margin in margins) if margins else None,
        life_years=min(lives) if lives and (rate > 0 or min(lives) == 0) else None,
        safe_fill_height_m=level_m(gravity, stress),
        hydrotest_height_m=level_m(1, test_stress),
        thinned_areas=tuple(areas),
        pits_acceptable=pits_pass,
    )
