"""Limits on repairs, from API 653 (third edition, addendum of 2003). Later editions may differ."""

from ..messages import message
from .patches import CRITICAL_THICKEST_MM

INCH_MM = 25.4
# 12.3. A nozzle of NPS 12 is entered as DN 300, as 12 in, or by its outside diameter of 12.75 in.
LARGEST_MINOR_OPENING_MM = 324
LONGEST_MINOR_WELD_MM = 12 * INCH_MM
HYDROTEST_HOURS = 24
THICKEST_LAP_PATCHED_MM = INCH_MM / 2
THINNEST_LAP_PATCH_MM = 3 * INCH_MM / 16
# Lets a figure that was rounded in another unit meet its limit.
ROUNDING_MM = 0.02


def is_large_opening(size_mm: float | None) -> bool:
    """Whether a new shell opening is major work. One of unknown size is taken to be.

    >>> is_large_opening(300), is_large_opening(350), is_large_opening(None)
    (False, True, True)
    """
    return size_mm is None or size_mm > LARGEST_MINOR_OPENING_MM


def is_long_weld(length_mm: float | None) -> bool:
    """Whether replacing so much vertical shell weld or radial annular weld is major work.

    >>> is_long_weld(304.8), is_long_weld(310), is_long_weld(None)
    (False, True, True)
    """
    return length_mm is None or length_mm > LONGEST_MINOR_WELD_MM + ROUNDING_MM


def lap_patch_faults(course_mm: float | None, patch_mm: float | None) -> list[str]:
    """Why a lap patch may not stand on a shell course. An unknown thickness is not judged.

    >>> lap_patch_faults(12.7, 6), len(lap_patch_faults(14, 4))
    ([], 2)
    """
    most_mm, least_mm = THICKEST_LAP_PATCHED_MM, THINNEST_LAP_PATCH_MM
    faults: list[str] = []
    if course_mm and course_mm > most_mm + ROUNDING_MM:
        faults.append(
            message(
                "repair.course_too_thick",
                "API 653 allows no lap patch on a course built thicker than {most_mm:.1f mm}. "
                "Fit an insert plate, and record it as a new plate.",
                most_mm=most_mm,
            )
        )
    if patch_mm and not least_mm - ROUNDING_MM <= patch_mm <= most_mm + ROUNDING_MM:
        faults.append(
            message(
                "repair.lap_patch_thickness",
                "A lap patch on the shell must be from {least_mm:.2f mm} to {most_mm:.1f mm} "
                "thick (API 653).",
                least_mm=least_mm,
                most_mm=most_mm,
            )
        )
    return faults


def critical_patch_faults(patch_mm: float | None) -> list[str]:
    """Why a patch may not stand in the floor's critical zone.

    >>> critical_patch_faults(6.35), len(critical_patch_faults(8))
    ([], 1)
    """
    if patch_mm is None or patch_mm <= CRITICAL_THICKEST_MM + ROUNDING_MM:
        return []
    return [
        message(
            "repair.critical_patch_thickness",
            "A patch in the critical zone may be at most {most_mm:.2f mm} thick (API 653 9.10, "
            "2003 edition).",
            most_mm=CRITICAL_THICKEST_MM,
        )
    ]
