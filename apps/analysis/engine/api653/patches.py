"""The size and spacing of floor patches (API 653, 9.10 in the 3rd edition with its addendum 1).

Later editions may differ. Patches are laid square to the seams, so they cross one at 90 degrees.
"""

from .units import MM_PER_INCH

SOURCE = "API 653 (2003), 9.10"

OVERLAP_MM = 2 * MM_PER_INCH
# To a parallel seam or another patch. It is also the least radius of a corner.
GAP_MM = 2 * MM_PER_INCH
LEAST_MM = 6 * MM_PER_INCH
LEAST_ACROSS_SEAM_MM = 12 * MM_PER_INCH
# A patch keeps this far from a three-plate lap, or covers it by as much.
LAP_MM = 12 * MM_PER_INCH

CRITICAL_LONGEST_MM = 24 * MM_PER_INCH
CRITICAL_THICKEST_MM = MM_PER_INCH / 4
CRITICAL_HOTTEST_CARBON_C = (200 - 32) / 1.8
CRITICAL_HOTTEST_STAINLESS_C = (100 - 32) / 1.8


def patch_size_mm(corroded_mm: float, *, crosses_seam: bool = False) -> float:
    """The least side of a patch over a corroded spot of that size.

    >>> round(patch_size_mm(101.6), 1), round(patch_size_mm(101.6, crosses_seam=True), 1)
    (203.2, 304.8)
    """
    least_mm = LEAST_ACROSS_SEAM_MM if crosses_seam else LEAST_MM
    return max(corroded_mm + 2 * OVERLAP_MM, least_mm)


def critical_zone_gap_mm(one_mm: float, other_mm: float) -> float:
    """The least gap along the shell between two patches of those lengths in the critical zone.

    >>> critical_zone_gap_mm(600, 400)
    200.0
    """
    return max(min(one_mm, other_mm) / 2, GAP_MM)
