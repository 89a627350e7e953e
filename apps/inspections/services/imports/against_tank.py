"""Holds what was read against what the tank's records lead one to expect. It only warns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np
from django.db.models import Max, Min

from apps.analysis.engine.dates import years_between
from apps.analysis.engine.messages import message
from apps.tanks.models import Component, ComponentKind, Tank

from ...models import InspectionKind
from ...readers import ZONES, FloorSurvey, Notice, ThicknessReading

# Our own choices, well beyond what a tank in ordinary service does.
FAST_MM_PER_YEAR = 0.5
SUDDEN_LOSS_MM = 1.0
LEAST_SHARE_OF_NOMINAL = 0.5
# No course is made of a narrower plate.
LEAST_COURSE_HEIGHT_M = 0.9
# Fewer readings may be equal by chance.
FEWEST_ALIKE = 3


def reading_notices(tank: Tank, day: date, kind: str, read: Any) -> list[Notice]:
    """Of one table, against the nominal thicknesses and the last survey."""
    parts = {(part.kind, part.number): part for part in tank.components.in_service(day)}
    if kind == "floor":
        return list(_floor_notices(parts, day, read))
    if kind == "thickness":
        return list(_wall_notices(parts, day, read.rows))
    return []


def _sudden_loss(part: Component, last_on: date, day: date, lost_mm: float) -> Iterator[Notice]:
    if lost_mm > max(SUDDEN_LOSS_MM, FAST_MM_PER_YEAR * years_between(last_on, day)):
        text = message(
            "import.sudden_loss",
            "{part}: the thinnest place is {lost_mm:.2f mm} thinner than on {day}. Check the "
            "column, its unit and the date.",
            part=part,
            lost_mm=lost_mm,
            day=last_on,
        )
        yield Notice("sudden_loss", text)


def _earlier(part: Component, readings: Any, day: date) -> tuple[date | None, Any]:
    """The day of a component's last survey before this one, and its readings."""
    earlier = part.tank.inspections.published().filter(inspected_on__lt=day)
    earlier = earlier.exclude(kind=InspectionKind.ROUTINE)
    counted = readings.filter(exclusion=None)
    # Asked of each inspection in turn, since a survey may have millions of readings.
    for inspection in earlier.order_by("-inspected_on"):
        if counted.filter(inspection=inspection).exists():
            last_on = inspection.inspected_on
            return last_on, counted.filter(inspection__in=earlier.filter(inspected_on=last_on))
    return None, counted.none()


def _floor_notices(parts: dict, day: date, survey: FloorSurvey) -> Iterator[Notice]:
    for code, kind in enumerate(ZONES):
        losses_mm = survey.loss_mm[(survey.zone == code) & ~np.isnan(survey.loss_mm)]
        zone = parts.get((kind, 0))
        if zone is None or not len(losses_mm):
            continue
        last_on, before = _earlier(zone, zone.floor_readings, day)
        before_mm = before.aggregate(mm=Max("loss_mm"))["mm"]
        if last_on is None and zone.nominal_mm:
            last_on, before = _earlier(zone, zone.thickness_readings, day)
            least_mm = before.aggregate(mm=Min("thickness_mm"))["mm"]
            before_mm = None if least_mm is None else zone.nominal_mm - least_mm
        if last_on and before_mm is not None:
            yield from _sudden_loss(zone, last_on, day, float(losses_mm.max()) - before_mm)
        usual_mm = float(np.median(losses_mm))
        is_mostly_gone = zone.nominal_mm and usual_mm > LEAST_SHARE_OF_NOMINAL * zone.nominal_mm
        if is_mostly_gone and len(losses_mm) >= FEWEST_ALIKE:
            yield _far_below_nominal(zone, zone.nominal_mm)


def _far_below_nominal(part: Component, nominal_mm: float) -> Notice:
    text = message(
        "import.far_below_nominal",
        "{part}: most readings leave less than half of the nominal {nominal_mm:.2f mm}. Check "
        "what the column holds, and its unit.",
        part=part,
        nominal_mm=nominal_mm,
    )
    return Notice("far_below_nominal", text)


def _wall_notices(parts: dict, day: date, rows: Sequence[ThicknessReading]) -> Iterator[Notice]:
    by_part: dict[Component, list[float]] = defaultdict(list)
    for row in rows:
        key = (ComponentKind.COURSE, row.course) if row.course else (ComponentKind.ROOF, 0)
        if key in parts:
            by_part[parts[key]].append(row.remaining_mm)
    as_built = 0
    as_before = 0
    for part, read_mm in by_part.items():
        if part.nominal_mm and np.median(read_mm) < LEAST_SHARE_OF_NOMINAL * part.nominal_mm:
            yield _far_below_nominal(part, part.nominal_mm)
        if part.nominal_mm and np.allclose(read_mm, part.nominal_mm, atol=0.005):
            as_built += len(read_mm)
        last_on, before = _earlier(part, part.thickness_readings, day)
        before_mm = sorted(before.values_list("thickness_mm", flat=True))
        if last_on:
            yield from _sudden_loss(part, last_on, day, before_mm[0] - min(read_mm))
        if before_mm == sorted(read_mm):
            as_before += len(read_mm)
    if FEWEST_ALIKE <= len(rows) == as_built:
        text = message(
            "import.all_nominal",
            "Every reading equals the nominal thickness. Check that the column holds measurements.",
        )
        yield Notice("all_nominal", text)
    elif FEWEST_ALIKE <= len(rows) == as_before:
        text = message(
            "import.same_as_before",
            "Every reading equals one of the last survey. Check that the column is this survey's.",
        )
        yield Notice("same_as_before", text)


def course_notices(tank: Tank, day: date, rows: Sequence[ThicknessReading]) -> list[Notice]:
    """Of all the shell readings of one inspection, against the number of courses."""
    read = {row.course for row in rows if row.course}
    courses = tank.components.in_service(day).filter(kind=ComponentKind.COURSE)
    recorded = set(courses.values_list("number", flat=True))
    notices = []
    if read and recorded - read:
        text = message(
            "import.courses_unread",
            "The tank has {count:d} courses. These have no reading here: {numbers}.",
            count=max(recorded),
            numbers=", ".join(map(str, sorted(recorded - read))),
        )
        notices.append(Notice("courses_unread", text))
    if read and tank.height_m and max(read) * LEAST_COURSE_HEIGHT_M > tank.height_m:
        text = message(
            "import.too_many_courses",
            "The file has a course {number:d}, but the shell is only {height_m:.1f m} high.",
            number=max(read),
            height_m=tank.height_m,
        )
        notices.append(Notice("too_many_courses", text))
    return notices
