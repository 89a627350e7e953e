"""The state of each shell course and of the roof."""

from ...api653.shell import lowest
from ...api653.shell_limits import (
    ROOF_MINIMUM_MM,
    averaging_length_mm,
    liquid_height_m,
    required_thickness_mm,
)
from ...api653.units import LEAST_PLATE_MM, SOURCE, is_under
from ...base import Step
from ...messages import message
from ..details import CourseDetail, WallDetail
from ..inputs import TankInputs
from ..ledger import Ledger
from ..phrases import mm_in_words, owners_value
from .design import CourseDesign, ShellDesign, shell_height_m
from .life import Wall, assess_wall
from .readings import Place, measured_places, wall_surveys


def assess_roof(inputs: TankInputs, ledger: Ledger) -> WallDetail | None:
    """The roof's life against the owner's minimum or API 653's; None without a roof."""
    if inputs.roof is None:
        return None
    minimum_mm = inputs.roof.minimum_mm or ROOF_MINIMUM_MM
    why = (
        owners_value()
        if inputs.roof.minimum_mm
        else message("shell.roof_minimum_source", "0.09 in (API 653 4.2, 2003 edition)")
    )
    step = Step(
        label=message("shell.roof_minimum", "Roof: required thickness (t-min)"),
        formula=why,
        result=mm_in_words(minimum_mm),
    )
    wall = Wall(
        message("shell.roof", "Roof"),
        inputs.roof,
        minimum_mm,
        why,
        lambda p: p.share_of_minimum * minimum_mm,
        (step,),
    )
    return assess_wall(inputs, wall, ledger)


def assess_course(
    inputs: TankInputs, shell: ShellDesign, design: CourseDesign, ledger: Ledger
) -> CourseDetail:
    """A course's life, and the heights of product and of water that it can bear."""
    course = design.course
    steel = design.steel
    diameter_m = inputs.tank.diameter_m or 0
    bottom_m = design.bottom_m or 0

    def area_height_m(place: Place) -> float:
        """A height that lies above its course is a mistake, and earns no lower head."""
        above_m = place.above_bottom_m or 0
        if course.height_m is None or above_m <= course.height_m:
            return above_m
        ledger.warn(
            "area_height",
            message(
                "shell.area_above_course",
                "{name}: a thinned area is recorded {above_m:.2f m} up a course of "
                "{height_m:.2f m}. It is taken to lie at the course's lower edge.",
                name=design.name,
                above_m=above_m,
                height_m=course.height_m,
            ),
        )
        return 0

    def limit_mm(place: Place) -> float:
        whole_mm = design.minimum_mm or LEAST_PLATE_MM
        if place.above_bottom_m is not None and design.in_range and course.minimum_mm is None:
            head_m = (shell.fill_height_m or 0) - bottom_m - area_height_m(place)
            strength_mpa = steel.product_stress_mpa * design.efficiency
            whole_mm = required_thickness_mm(
                head_m, diameter_m, shell.gravity, strength_mpa, local=True
            )
        return place.share_of_minimum * whole_mm

    steps = (*design.steps, *_area_steps(design, diameter_m))
    wall = Wall(design.name, course, design.minimum_mm, design.why, limit_mm, steps, design.assumed)
    state = assess_wall(inputs, wall, ledger)
    places = {place.name: place for place in measured_places(course)}

    def level_m(gravity: float, stress_mpa: float) -> float | None:
        levels = [
            bottom_m
            + area_height_m(places[spot.name])
            + liquid_height_m(
                spot.thickness_mm / places[spot.name].share_of_minimum,
                diameter_m,
                gravity,
                stress_mpa * design.efficiency,
                local=bool(spot.name),
            )
            for spot in state.spots
            if design.in_range and not design.bottom_assumed
        ]
        return min(levels, default=None)

    return CourseDetail(
        **dict(state),
        number=course.number,
        bottom_m=None if design.bottom_assumed else design.bottom_m,
        height_m=course.height_m,
        allowable_stress_mpa=steel.product_stress_mpa,
        joint_efficiency=design.efficiency,
        design_assumed=design.assumed,
        safe_fill_height_m=level_m(shell.gravity, steel.product_stress_mpa),
        hydrotest_height_m=level_m(1, steel.hydrotest_stress_mpa),
    )


def _area_steps(design: CourseDesign, diameter_m: float) -> list[Step]:
    return [
        Step(
            label=message(
                "shell.averaging_length",
                "{name} (area {area}): length to average over",
                name=design.name,
                area=area.name,
            ),
            formula=message(
                "shell.averaging_formula",
                "min(33.8 sqrt(D t2), 1016); the mean of five or more readings is held to t-min "
                "at the area's height, and the lowest reading to 60 % of it",
            ),
            values=f"min(33.8 sqrt({diameter_m:.2f} x {area.least_mm:.2f}), 1016)",
            result=message(
                "shell.length_to_average",
                "{length_mm:.0f mm}",
                length_mm=averaging_length_mm(diameter_m, area.least_mm),
            ),
            source=SOURCE,
        )
        for survey in wall_surveys(design.course)[-1:]
        for area in survey.thinned_areas
        if diameter_m
    ]


def safe_levels_m(
    inputs: TankInputs, shell: ShellDesign, courses: tuple[CourseDetail, ...], ledger: Ledger
) -> tuple[float | None, float | None]:
    """The tank's safe fill and hydrotest heights, once every course has one."""
    top_m = shell_height_m(inputs) or shell.fill_height_m or 0
    # Courses that are not recorded vouch for nothing.
    if courses and courses[-1].bottom_m is not None and courses[-1].height_m:
        recorded_m = courses[-1].bottom_m + courses[-1].height_m
        if is_under(recorded_m * 1.01, shell.fill_height_m or 0):
            text = message(
                "shell.fill_above_courses",
                "The recorded shell courses end at {recorded_m:.2f m}, below the fill height.",
                recorded_m=recorded_m,
            )
            ledger.warn("fill_above_courses", text)
            return None, None
    fill_m = lowest([course.safe_fill_height_m for course in courses], top_m)
    if fill_m is not None and is_under(fill_m, min(shell.fill_height_m or 0, top_m)):
        ledger.warn(
            "overfilled",
            message(
                "shell.overfilled",
                "The shell is safe to a fill height of only {fill_m:.2f m}.",
                fill_m=fill_m,
            ),
        )
    return fill_m, lowest([course.hydrotest_height_m for course in courses], top_m)
