"""How true a shell must stand (API 653 10.5, 2003 edition).

The tolerances are for reconstructed tanks. One in service is judged case by case (4.3.5), so
exceeding them calls for an assessment and rejects nothing.
"""

from ..messages import message
from .units import M_PER_FOOT, MM_PER_INCH

SOURCE = message("shape.source", "API 653 10.5, 2003 edition")
GREATEST_LEAN_MM = 5 * MM_PER_INCH
PEAKING_MM = 0.5 * MM_PER_INCH
BANDING_MM = 1 * MM_PER_INCH
UPPER_RADIUS_FACTOR = 3
# The tolerance in inches of tanks under each diameter in feet.
RADIUS_TOLERANCES = ((40, 0.5), (150, 0.75), (250, 1.0), (float("inf"), 1.25))


def plumbness_limit_mm(height_m: float) -> float:
    """min(H / 100, 5 in)

    >>> plumbness_limit_mm(12), plumbness_limit_mm(14.4)
    (120, 127.0)
    """
    return min(10 * height_m, GREATEST_LEAN_MM)


def radius_limit_mm(diameter_m: float, *, at_base: bool) -> float:
    """How far the radius may be off, 1 ft above the floor weld or higher up.

    >>> round(radius_limit_mm(30, at_base=True)), round(radius_limit_mm(30, at_base=False))
    (19, 57)
    """
    diameter_ft = round(diameter_m / M_PER_FOOT, 6)
    inches = next(inches for under_ft, inches in RADIUS_TOLERANCES if diameter_ft < under_ft)
    return inches * MM_PER_INCH * (1 if at_base else UPPER_RADIUS_FACTOR)


def lean_mm(amplitude_mm: float, diameter_m: float, height_m: float) -> float:
    """How far a rigid tilt of the base puts the top out of plumb: 2 b H / D.

    >>> lean_mm(231.25, 30, 12)
    185.0
    """
    return 2 * amplitude_mm * height_m / diameter_m


def lean_warning(found_mm: float, limit_mm: float) -> str:
    return message(
        "shape.leans",
        "The tilt puts the top of the shell {found_mm:.0f mm} out of plumb, over the tolerance of "
        "{limit_mm:.0f mm}. That needs an assessment.",
        found_mm=found_mm,
        limit_mm=limit_mm,
    )
