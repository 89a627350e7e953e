"""The limits in the questions on brittle fracture (API 653 section 5, 2003 edition)."""

import numpy as np

from .units import M_PER_FOOT, MM_PER_INCH, MPA_PER_PSI

THIN_PLATE_MM = 0.5 * MM_PER_INCH
WARM_C = (60 - 32) / 1.8
LOW_STRESS_MPA = 7000 * MPA_PER_PSI
# The standard's 2.6, from psi, feet and inches into MPa, metres and millimetres.
HOOP_FACTOR = 2.6 * MPA_PER_PSI * MM_PER_INCH / M_PER_FOOT**2
# Measured from the standard's figure for unknown carbon steel, to about 1 F.
CURVE_IN = (0.50, 0.55, 0.60, 0.65, 0.70, 0.75, 0.80, 0.85, 0.88)
CURVE_F = (30, 36, 41, 45, 49, 53, 56, 59, 60)


def membrane_stress_mpa(
    head_m: float, diameter_m: float, gravity: float, thickness_mm: float
) -> float:
    """S = 2.6 H D G / t, in the standard's units."""
    return HOOP_FACTOR * head_m * diameter_m * gravity / thickness_mm


def low_stress_head_m(diameter_m: float, gravity: float, thickness_mm: float) -> float:
    """The head at which the membrane stress reaches 7,000 psi."""
    return LOW_STRESS_MPA / membrane_stress_mpa(1, diameter_m, gravity, thickness_mm)


def safe_temperature_c(thickest_mm: float) -> float:
    """The coldest that unknown carbon steel of this thickness may be.

    >>> round(safe_temperature_c(19.05) * 1.8 + 32)
    53
    """
    return (float(np.interp(thickest_mm / MM_PER_INCH, CURVE_IN, CURVE_F)) - 32) / 1.8
