"""API 653's limits on settlement (its Annex B)."""

import math

import numpy as np

from ..tables import read_table
from .units import M_PER_FOOT, MM_PER_INCH, in_band

YOUNGS_MODULUS_MPA = 200_000.0
EDGE_DIAMETERS_M = (20 * M_PER_FOOT, 160 * M_PER_FOOT)
EDGE_WIDTHS_M = (1.5 * M_PER_FOOT, 6 * M_PER_FOOT)


def least_stations(diameter_m: float) -> int:
    """D / 10 with D in ft, rounded up to an even number, and at least 8.

    That also keeps the stations within the 32 ft that API 653 allows between them.

    >>> least_stations(45.72), least_stations(30.5)
    (16, 10)
    """
    stations = 2 * math.floor(diameter_m / M_PER_FOOT / 20)
    return max(8, stations if in_band(diameter_m, stations * 10 * M_PER_FOOT) else stations + 2)


def three_point_limit_mm(spacing_m: float, height_m: float, yield_strain: float) -> float:
    """11 L^2 (Y / E) / (2 H), in mm from m: the limit on out-of-plane deflection (API 653).

    >>> round(three_point_limit_mm(9, 12, 0.001), 1)
    37.1
    """
    return 1000 * 11 * spacing_m**2 * yield_strain / (2 * height_m)


def arc_factor(diameter_m: float, *, open_top: bool) -> float | None:
    """K of the arc limit; None above 91.4 m for an open top and 54.9 m for a fixed roof.

    >>> arc_factor(36.576, open_top=True), arc_factor(60, open_top=False)
    (6.5, None)
    """
    for row in read_table(__file__, "api653_settlement_k"):
        if in_band(diameter_m, float(row["d_up_to_ft"]) * M_PER_FOOT):
            cell = row["k_open_top" if open_top else "k_fixed_roof"]
            return float(cell) if cell else None
    return None


def arc_limit_mm(factor: float, arc_m: float, slenderness: float, yield_strain: float) -> float:
    """min(K Sarc (D / H) (Y / E), 4) in, with Sarc in ft; here in mm from m (API 653).

    >>> round(arc_limit_mm(6.5, 21.55, 3, 34 / 29_000), 1)
    41.1
    """
    return min(factor * arc_m / M_PER_FOOT * slenderness * yield_strain, 4) * MM_PER_INCH


def bulge_limit_mm(radius_m: float) -> float:
    """0.37 R in, with R in ft; here in mm from m: a bulge or dip in the floor (API 653).

    >>> round(bulge_limit_mm(0.381), 1)
    11.7
    """
    return 0.37 * radius_m / M_PER_FOOT * MM_PER_INCH


def edge_limit_mm(diameter_m: float, width_m: float, weld_angle_deg: float | None) -> float:
    """Be - (Be - Bew) sin(alpha), in mm, for a lap weld at alpha to a radius (API 653).

    Within 20 degrees of radial it is Be. Within 20 degrees of tangential, or where the angle is
    not known, it is Bew. Outside the digitised charts their nearest edge is read.

    >>> round(edge_limit_mm(30.48, 1.2192, None), 1)
    106.7
    """
    radial, tangential = (
        _edge_chart_mm(f"api653_edge_{curve}_in", diameter_m, width_m) for curve in ("be", "bew")
    )
    if weld_angle_deg is None or weld_angle_deg >= 70:
        return tangential
    if weld_angle_deg <= 20:
        return radial
    return radial - (radial - tangential) * math.sin(math.radians(weld_angle_deg))


def _edge_chart_mm(table: str, diameter_m: float, width_m: float) -> float:
    rows = read_table(__file__, table)
    _, *columns = rows[0]
    diameters_m = [float(column.removeprefix("d")) * M_PER_FOOT for column in columns]
    inches = [np.interp(diameter_m, diameters_m, [float(row[c]) for c in columns]) for row in rows]
    widths_m = [float(row["r_ft"]) * M_PER_FOOT for row in rows]
    return float(np.interp(width_m, widths_m, inches)) * MM_PER_INCH
