"""A tank's shell as built, as measured and as forecast, from its corrosion assessment."""

from collections.abc import Sequence
from datetime import date

from ..assess.details import CourseDetail
from ..assess.inputs import Course
from ..dates import years_between
from ..messages import joined, message
from .inputs import ShellCourse, ShellState
from .states import BUILT, FORECAST, MEASURED

THINNEST_MM = 0.1
# Courses that end lower leave out the top of the shell, which is its weakest part.
LEAST_SHARE_OF_HEIGHT = 0.95


def shell_lacks(details: Sequence[CourseDetail], height_m: float | None) -> list[str]:
    """What the records must still say of the shell before it can be assessed."""
    if not details:
        return [message("domino.lacks_courses", "its shell courses")]
    numbers = {detail.number for detail in details}
    lacks: list[str] = [
        message("domino.lacks_course", "shell course {number}", number=n)
        for n in range(1, max(numbers))
        if n not in numbers
    ]
    lacks += [
        message("domino.lacks_course_height", "the height of course {number}", number=d.number)
        for d in details
        if not d.height_m
    ]
    recorded_m = sum(detail.height_m or 0 for detail in details)
    if not lacks and recorded_m < LEAST_SHARE_OF_HEIGHT * (height_m or 0):
        lacks.append(
            message(
                "domino.lacks_upper_courses",
                "the shell courses above course {number}",
                number=max(numbers),
            )
        )
    unknown = (detail for detail in details if not detail.nominal_mm and not detail.spots)
    return lacks + [
        message(
            "domino.lacks_course_thickness",
            "the thickness of course {number}",
            number=detail.number,
        )
        for detail in unknown
    ]


def _thickness_mm(course: Course, detail: CourseDetail, day: date, *, as_read: bool) -> float:
    """The plate's least reading stands for the whole course; a thinned area only if it is all."""
    spots = [spot for spot in detail.spots if not spot.name] or detail.spots
    starts = [(s.thickness_mm, s.measured_on, 0 if as_read else s.rate_mm_per_year) for s in spots]
    unmeasured = (detail.nominal_mm or 0, course.in_service_on, detail.rate_mm_per_year or 0)
    return min(
        mm - rate * max(years_between(since, day), 0) for mm, since, rate in starts or [unmeasured]
    )


def last_measured_on(details: Sequence[CourseDetail]) -> date | None:
    """The day of the latest reading of any course."""
    return max((spot.measured_on for detail in details for spot in detail.spots), default=None)


def shell_states(
    courses: Sequence[Course], details: Sequence[CourseDetail], forecast_on: date, cov: float
) -> tuple[tuple[ShellState, ...], list[str]]:
    """The states that the records allow, of which the forecast is the last; and what is assumed."""
    by_number = {course.number: course for course in courses}
    measured_on = last_measured_on(details)

    def on(day: date, *, as_read: bool) -> list[float]:
        return [_thickness_mm(by_number[d.number], d, day, as_read=as_read) for d in details]

    thicknesses = {}
    notes: list[str] = []
    if all(detail.nominal_mm for detail in details):
        thicknesses[BUILT] = [detail.nominal_mm or 0 for detail in details]
    else:
        notes.append(
            message(
                "domino.no_shell_as_built",
                "A nominal thickness is not recorded, so the shell as built is not assessed.",
            )
        )
    if measured_on:
        thicknesses[MEASURED] = on(measured_on, as_read=True)
    thicknesses[FORECAST] = on(max(forecast_on, measured_on or forecast_on), as_read=False)
    if unmeasured := joined(detail.number for detail in details if not detail.spots):
        notes.append(
            message(
                "domino.courses_never_measured",
                "Courses never measured ({numbers}) thin at their estimated rate.",
                numbers=unmeasured,
            )
        )
    if any(spot.name for detail in details for spot in detail.spots):
        notes.append(
            message(
                "domino.thinned_area_ignored",
                "A locally thinned area is easier to pierce than these figures show.",
            )
        )
    if min(thicknesses[FORECAST]) < THINNEST_MM:
        notes.append(
            message(
                "domino.holed_course",
                "A course that is holed, or will be, is taken as {thinnest_mm:.2f mm} thick.",
                thinnest_mm=THINNEST_MM,
            )
        )
    states = tuple(
        ShellState(
            name=name,
            thickness_cov=cov,
            courses=tuple(
                ShellCourse(height_m=d.height_m or 0, thickness_mm=round(max(mm, THINNEST_MM), 3))
                for d, mm in zip(details, millimetres, strict=True)
            ),
        )
        for name, millimetres in thicknesses.items()
    )
    return states, notes
