"""Lets the courses that were read speak for a course or roof whose reading was not kept."""

from ...api653.external import UNKNOWN_RATE_YEARS, thickness_interval_years
from ...api653.rates import remaining_life_years
from ...api653.units import LEAST_PLATE_MM
from ...base import Step
from ...dates import add_years, years_between
from ...messages import message
from ..condition import Condition
from ..details import CourseDetail, Rates, Spot, WallDetail
from ..inputs import Course, InspectionKind, Roof
from ..phrases import years_in_words
from ..shell.spots import reaches_in_words


def recorded_walls(condition: Condition) -> list[tuple[Course | Roof, WallDetail]]:
    """Each course and the roof, with its state."""
    records: list[Course | Roof] = [design.course for design in condition.shell.courses]
    if condition.inputs.roof:
        records.append(condition.inputs.roof)
    return list(zip(records, condition.walls, strict=True))


def unread_walls(condition: Condition) -> set[str]:
    """The names of courses and a roof with no reading on record, beside a course that has one.

    Many registers keep only the bottom course's reading of a survey of the whole shell. There are
    none once the owner says that the rest were not measured.
    """
    if condition.inputs.tank.other_walls_measured is False:
        return set()
    if not any(course.measured_on for course in condition.courses):
        return set()
    return {
        wall.name
        for record, wall in recorded_walls(condition)
        if wall.measured_on is None and not wall.unfit and not record.estimated_rate_mm_per_year
    }


def asks_about_walls(condition: Condition) -> bool:
    return condition.inputs.tank.other_walls_measured is None and bool(unread_walls(condition))


def unsized_courses(condition: Condition) -> set[str]:
    """Unread courses that no rate can give a life, for want of a nominal thickness."""
    lacking = {course.name for course in condition.courses if course.nominal_mm is None}
    return lacking & unread_walls(condition)


def dated_walls(condition: Condition, kind: InspectionKind) -> list[WallDetail]:
    """The walls that set the date of that kind of inspection."""
    if kind != "external_thickness" or not condition.inputs.tank.other_walls_measured:
        return condition.walls
    unread = unread_walls(condition)
    read = [course for course in condition.courses if course.measured_on]
    return [
        _spoken_for(record, wall, read) if wall.name in unread else wall
        for record, wall in recorded_walls(condition)
    ]


def _spoken_for(record: Course | Roof, wall: WallDetail, read: list[CourseDetail]) -> WallDetail:
    """The wall at the fastest rate that was read. One with little life left is to be measured."""
    rate = max(course.rate_mm_per_year or 0 for course in read)
    read_on = max(course.measured_on for course in read if course.measured_on)
    if wall.nominal_mm is None or not rate or record.in_service_on > read_on:
        return wall
    age_years = years_between(record.in_service_on, read_on)
    left_mm = wall.nominal_mm - rate * age_years
    limit_mm = wall.minimum_mm or LEAST_PLATE_MM
    years = remaining_life_years(left_mm, limit_mm, rate)
    if thickness_interval_years(years) <= UNKNOWN_RATE_YEARS:
        return wall
    spot = Spot(
        name="",
        measured_on=read_on,
        thickness_mm=left_mm,
        limit_mm=limit_mm,
        rates=Rates(),
        rate_mm_per_year=rate,
        life_years=years,
        reaches_limit_on=add_years(read_on, years),
    )
    step = Step(
        label=message(
            "shell.life_by_other_courses",
            "{name}, whose reading was not kept: remaining life from {day}",
            name=wall.name,
            day=read_on,
        ),
        formula=message(
            "shell.life_by_other_courses_formula",
            "(nominal - rate × age - limit) / rate, at the fastest rate of a course on record",
        ),
        values=f"({wall.nominal_mm:.2f} - {rate:.4f} × {age_years:.2f} - {limit_mm:.2f}) "
        f"/ {rate:.4f}",
        result=years_in_words(years),
    )
    return wall.model_copy(
        update={
            "measured_on": read_on,
            "rate_mm_per_year": rate,
            "rate_status": "assumed",
            "rate_known": all(course.rate_known for course in read),
            "life_years": years,
            "reaches_minimum_on": spot.reaches_limit_on if wall.minimum_mm else None,
            "measure_by": None,
            "spots": (spot,),
            "reason": reaches_in_words(wall.name, spot, "assumed"),
            "steps": (step,),
        }
    )
