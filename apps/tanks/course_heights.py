"""Works out the heights of shell courses from one statement about the whole shell."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message

from .models import Component, Tank

# Lapped courses overlap, so their heights may add up to a little more than the shell's.
GREATEST_STACK_SHARE = 1.05
# Our own bounds. Plate is seldom rolled wider than 10 ft, so taller courses mean missing ones.
TALLEST_EQUAL_COURSE_M = 3.2
LOWEST_COURSE_M = 0.1


def missing_heights_m(
    tank: Tank, courses: Sequence[Component], plate_width_m: float | None
) -> dict[int, float]:
    """By course number, the heights that are not recorded. With no plate width they are equal.

    A course that is too tall puts those above it under too little liquid, so a shell that the
    statement does not fit is refused.
    """
    top = max((course.number for course in courses), default=0)
    known_m = {course.number: course.height_m for course in courses if course.height_m}
    missing = [number for number in range(1, top + 1) if number not in known_m]
    if not missing:
        return {}
    if tank.height_m is None:
        if plate_width_m is None:
            raise ValidationError(_("Equal courses need the height of the shell."))
        return dict.fromkeys(missing, plate_width_m)
    left_m = tank.height_m - sum(known_m.values())
    if plate_width_m is None:
        return dict.fromkeys(missing, _equal_share_m(left_m, len(missing)))
    heights_m = dict.fromkeys(missing, plate_width_m)
    if top in heights_m:
        rest_m = left_m - plate_width_m * (len(missing) - 1)
        heights_m[top] = round(min(plate_width_m, rest_m), 4)
    stacked_m = sum(known_m.values()) + sum(heights_m.values())
    too_tall = stacked_m > tank.height_m * GREATEST_STACK_SHARE
    if too_tall or min(heights_m.values()) < LOWEST_COURSE_M:
        raise ValidationError(
            message(
                "courses.too_wide",
                "{count:d} courses of {width_m:.2f m} do not fit a shell of {height_m:.2f m}.",
                count=top,
                width_m=plate_width_m,
                height_m=tank.height_m,
            )
        )
    return heights_m


def _equal_share_m(left_m: float, count: int) -> float:
    share_m = round(left_m / count, 4)
    if not LOWEST_COURSE_M <= share_m <= TALLEST_EQUAL_COURSE_M:
        raise ValidationError(
            message(
                "courses.unlikely_share",
                "Equal courses would be {share_m:.2f m} high. Check that all its courses are "
                "recorded, or give a plate width.",
                share_m=share_m,
            )
        )
    return share_m


def check_stack(tank: Tank, heights_m: Sequence[float | None]) -> None:
    stacked_m = sum(filter(None, heights_m))
    if tank.height_m and stacked_m > tank.height_m * GREATEST_STACK_SHARE:
        raise ValidationError(
            message(
                "courses.too_tall",
                "The courses add up to {sum_m:.2f m}, but the tank is {height_m:.2f m} high.",
                sum_m=stacked_m,
                height_m=tank.height_m,
            )
        )
