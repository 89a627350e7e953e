"""A pitted floor plate that bridges a void in its foundation.

The gamma-process paper's own limit state is lost. This one is the project's substitute.
"""

import numpy as np

from ..reliability.variables import Array, Normal, Samples, Variables
from .gamma.inputs import StressStrength

GRAVITY_M_S2 = 9.81
STEEL_KG_M3 = 7850.0
POISSON = 0.3
FLOOR_PROJECTION_M = 0.1


def floor_radius_m(case: StressStrength) -> float:
    """As given, or else the tank's radius and the floor's projection beyond the shell."""
    return case.floor_radius_m or case.tank_radius_m + FLOOR_PROJECTION_M


def bearing_pressure_pa(case: StressStrength, radius_m: Array) -> Array:
    """q = (rho g H pi r^2 + 2 pi r H ts rho_s g) / (pi R^2): liquid and shell over the floor.

    >>> case = StressStrength(
    ...     void_radius_m=0.2, tank_radius_m=20.25, liquid_height_m=15.8, yield_mpa=490)
    >>> round(bearing_pressure_pa(case, 20.35))
    132123
    """
    r = case.tank_radius_m
    kg_per_m = case.density_kg_m3 * r**2 + 2 * r * case.shell_mm / 1000 * STEEL_KG_M3
    return GRAVITY_M_S2 * case.liquid_height_m * kg_per_m / radius_m**2


def concentration_factor(case: StressStrength, depth_mm: Array) -> Array:
    """The user's K = k0 + k1 d, or else K = (1 + 6.6 d/w) / (1 + 2 d/w) for a mouth of width w.

    The second is unconfirmed. It runs from 1 to 3.3.

    >>> case = StressStrength(void_radius_m=1, tank_radius_m=9, liquid_height_m=9, yield_mpa=235)
    >>> round(concentration_factor(case, 5.0), 2)
    2.15
    """
    if case.concentration:
        return case.concentration.intercept + case.concentration.per_mm * depth_mm
    aspect = depth_mm / case.pit_mouth_mm
    return (1 + 6.6 * aspect) / (1 + 2 * aspect)


def pit_stress_mpa(
    case: StressStrength, pressure_pa: Array, thickness_mm: Array, depth_mm: Array
) -> Array:
    """K x 0.75 q a^2 / (h - d)^2: edge stress of a clamped circular plate of radius a, for d < h.

    >>> case = StressStrength(void_radius_m=0.2, tank_radius_m=9, liquid_height_m=9, yield_mpa=490)
    >>> round(pit_stress_mpa(case, 132123, 6, 1.23), 1)
    253.3
    """
    nominal = 0.75 * pressure_pa * (case.void_radius_m / (thickness_mm - depth_mm)) ** 2
    return concentration_factor(case, depth_mm) * nominal


def deflection_mm(case: StressStrength, pressure_pa: float, remaining_mm: float) -> float:
    """q a^4 / (64 D), D = E t^3 / (12 (1 - nu^2)). Plate theory holds to about half of t.

    >>> case = StressStrength(void_radius_m=0.2, tank_radius_m=9, liquid_height_m=9, yield_mpa=490)
    >>> round(deflection_mm(case, 132123, 4.77), 2)
    1.58
    """
    rigidity = case.youngs_modulus_mpa * remaining_mm**3 / (12 * (1 - POISSON**2))
    return pressure_pa / 1e6 * (1000 * case.void_radius_m) ** 4 / (64 * rigidity)


def floor_variables(case: StressStrength, thickness: Normal) -> Variables:
    """What is uncertain about the floor: its thickness, radius and yield strength."""
    radius = floor_radius_m(case)
    return {
        "thickness": thickness,
        "radius": Normal(radius, radius * case.radius_cov),
        "yield_strength": Normal(case.yield_mpa, case.yield_mpa * case.yield_cov),
    }


def critical_depth_mm(case: StressStrength, floor: Samples) -> Array:
    """The depth at which the stress reaches yield; 0 where sound plate already yields."""
    thickness = np.maximum(floor["thickness"], 1e-3)
    pressure = bearing_pressure_pa(case, np.maximum(floor["radius"], 1e-3))
    depth = np.zeros_like(thickness)
    step = thickness / 2
    for _ in range(44):
        holds = pit_stress_mpa(case, pressure, thickness, depth + step) < floor["yield_strength"]
        depth = depth + step * holds
        step = step / 2
    return depth
