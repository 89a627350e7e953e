"""API 653's formulas for a shell and a roof."""

import math

from ..base import Step
from ..messages import message
from .units import LEAST_PLATE_MM, M_PER_FOOT, MM_PER_INCH, MPA_PER_PSI, SOURCE, is_under

# The standard's 2.6 (in, ft, psi), for mm, m and MPa.
HOOP = 2.6 * MM_PER_INCH * MPA_PER_PSI / M_PER_FOOT**2
WIDEST_M = 61
TOO_WIDE = message(
    "api653.too_wide",
    "API 653's one-foot formula holds up to a diameter of {widest_m:.1f m}; a wider shell needs "
    "the variable-design-point method, which is not provided",
    widest_m=WIDEST_M,
)
LEAST_SHARE_OF_MINIMUM = 0.6
LEAST_AREA_READINGS = 5
ROOF_MINIMUM_MM = 0.09 * MM_PER_INCH


def is_too_wide(diameter_m: float) -> bool:
    """Over 61 m, to the centimetre, so that 61 m given in feet is still in range.

    >>> is_too_wide(61.0001), is_too_wide(61.01)
    (False, True)
    """
    return round(diameter_m, 2) > WIDEST_M


def required_thickness_mm(
    head_m: float, diameter_m: float, gravity: float, strength_mpa: float, *, local: bool = False
) -> float:
    """t_min = max(4.901 (H - 0.3048) D G / (S E), 2.54) mm, for D up to 61 m (API 653).

    H is the liquid's height in m above the bottom of the course, and `strength_mpa` is S E.
    A local area takes H in place of H - 0.3048.

    >>> round(required_thickness_mm(12, 30, 0.8, 160), 2)
    8.6
    """
    design_head_m = head_m if local else head_m - M_PER_FOOT
    return max(HOOP * design_head_m * diameter_m * gravity / strength_mpa, LEAST_PLATE_MM)


def required_thickness_step(
    name: str, head_m: float, diameter_m: float, gravity: float, stress_mpa: float, joint: float
) -> Step:
    """The working of `required_thickness_mm`, for the course or area called `name`."""
    minimum_mm = required_thickness_mm(head_m, diameter_m, gravity, stress_mpa * joint)
    return Step(
        label=message("api653.course_minimum", "{name}: required thickness (t-min)", name=name),
        formula="max(4.901 (H - 0.3048) D G / (S E), 2.54)",
        values=f"max(4.901 x ({head_m:.3f} - 0.3048) x {diameter_m:.3f} x {gravity:.3f} / "
        f"({stress_mpa:.1f} x {joint:.2f}), 2.54)",
        result=message("api653.thickness", "{thickness_mm:.2f mm}", thickness_mm=minimum_mm),
        source=SOURCE,
    )


def liquid_height_m(
    thickness_mm: float,
    diameter_m: float,
    gravity: float,
    strength_mpa: float,
    *,
    local: bool = False,
) -> float:
    """H = S E t / (4.901 D G) + 0.3048 m: the liquid that a course bears above its bottom edge.

    A local area drops the 0.3048. A hydrotest takes G = 1 and the hydrotest stress. A plate under
    2.54 mm bears none (API 653).

    >>> round(liquid_height_m(8.6, 30, 0.8, 160), 1)
    12.0
    """
    if is_under(thickness_mm, LEAST_PLATE_MM):
        return 0.0
    height_m = strength_mpa * thickness_mm / (HOOP * diameter_m * gravity)
    return height_m if local else height_m + M_PER_FOOT


def averaging_length_mm(diameter_m: float, least_mm: float) -> float:
    """L = min(3.7 sqrt(D t2), 40) in, with D in ft and t2 in in; here in mm (API 653).

    >>> round(averaging_length_mm(45.72, 17.018))
    942
    """
    inches = 3.7 * math.sqrt(diameter_m / M_PER_FOOT * least_mm / MM_PER_INCH)
    return min(inches, 40) * MM_PER_INCH


def pits_may_be_ignored(left_mm: float, summed_length_mm: float, minimum_mm: float) -> bool:
    """Scattered pits pass if t_min / 2 is left and they sum to at most 2 in along any vertical
    8 in (API 653, 2003).

    >>> pits_may_be_ignored(4, 50, 8), pits_may_be_ignored(4, 51, 8)
    (True, False)
    """
    return not (is_under(left_mm, minimum_mm / 2) or is_under(2 * MM_PER_INCH, summed_length_mm))
