"""How far above the floor each shell course starts, also where heights are not recorded."""

from typing import NamedTuple

from ..inputs import TankInputs

# The narrowest and the widest plates in common use, 6 and 10 ft. Our own choice.
SHORT_COURSE_M = 1.8
TALL_COURSE_M = 3.0


class Bottom(NamedTuple):
    above_floor_m: float
    assumed: bool


def unrecorded_height_m(inputs: TankInputs, *, tall: bool) -> float:
    """The height taken for a course that has none: an equal share of what the others leave.

    Short courses put those above them under more liquid, which is the cautious case. Tall ones
    leave no height to the last.
    """
    heights = [course.height_m for course in inputs.courses if course.height_m]
    count = max((course.number for course in inputs.courses), default=0) - len(heights)
    top_m = inputs.tank.height_m or inputs.tank.fill_height_m or 0
    left_m = max(top_m - sum(heights), 0)
    if tall:
        return min(left_m / max(count - 1, 1), TALL_COURSE_M)
    return min(left_m / max(count, 1), SHORT_COURSE_M)


def course_bottoms(inputs: TankInputs, *, tall: bool = False) -> dict[int, Bottom]:
    """By course number. A course that is not recorded at all has an unknown height too."""
    unknown_m = unrecorded_height_m(inputs, tall=tall)
    bottoms = {}
    for course in inputs.courses:
        below = sorted(inputs.courses, key=lambda other: other.number)
        heights = [c.height_m for c in below if c.number < course.number and c.height_m]
        unknown = course.number - 1 - len(heights)
        bottoms[course.number] = Bottom(sum(heights) + unknown * unknown_m, unknown > 0)
    return bottoms
