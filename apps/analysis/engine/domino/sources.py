"""Side-on overpressure and positive duration at a distance from an explosion."""

import math
from typing import NamedTuple

from ..tables import read_table
from .tank import ATMOSPHERE_PA, SOUND_M_S

TNT_J_PER_KG = 4.68e6
CLOUD_J_PER_M3 = 3.5e6
# A charge on the ground acts as this many in free air.
GROUND_FACTOR = 1.8
KINGERY_BULMASH_RANGE = (0.2, 40.0)
MULTI_ENERGY_RANGE = (0.23, 100.0)


class Arrival(NamedTuple):
    overpressure_pa: float
    duration_s: float
    scaled_distance: float
    in_range: bool


def tnt_equivalent_kg(fuel_kg: float, heat_j_per_kg: float, efficiency: float) -> float:
    """W = eta m Hc / 4.68 MJ/kg, with eta about 0.03 to 0.1. Unconfirmed.

    >>> round(tnt_equivalent_kg(1000, 46.8e6, 0.03))
    300
    """
    return efficiency * fuel_kg * heat_j_per_kg / TNT_J_PER_KG


def kinney_graham(tnt_kg: float, distance_m: float) -> Arrival:
    """Kinney and Graham's curves for free air, in Z = r/W^(1/3) m/kg^(1/3). No range is confirmed.

    >>> round(kinney_graham(8, 4).overpressure_pa, -2)
    207900.0
    """
    size = math.cbrt(tnt_kg)
    z = distance_m / size
    spread = math.prod(math.hypot(1, z / scale) for scale in (0.048, 0.32, 1.35))
    pressure = ATMOSPHERE_PA * 808 * (1 + (z / 4.5) ** 2) / spread
    shortening = (1 + (z / 0.02) ** 3) * (1 + (z / 0.74) ** 6) * math.hypot(1, z / 6.9)
    return Arrival(pressure, size * 0.98 * (1 + (z / 0.54) ** 10) / shortening, z, True)


def _piece(table: str, scaled_distance: float, **key: str) -> dict[str, str]:
    rows = (row for row in read_table(__file__, table) if key.items() <= row.items())
    return next(row for row in rows if scaled_distance <= float(row["up_to"]))


def kingery_bulmash(tnt_kg: float, distance_m: float) -> Arrival:
    """Swisdak's 1994 fits for a ground burst, exp(sum of c_i (ln Z)^i), for Z from 0.2 to 40.

    Nearer, the values at 0.2 are given. Farther, the duration is that at 40.

    >>> round(kingery_bulmash(1000, 100).overpressure_pa, -2)
    14900.0
    """

    def fit(quantity: str, z: float) -> float:
        row = _piece("kingery_bulmash", z, quantity=quantity)
        return math.exp(sum(float(row[f"c{i}"]) * math.log(z) ** i for i in range(6)))

    (nearest, farthest) = KINGERY_BULMASH_RANGE
    size = math.cbrt(tnt_kg)
    z = distance_m / size
    duration_ms = size * fit("duration", min(max(z, nearest), farthest))
    pressure_kpa = fit("pressure", max(z, nearest))
    return Arrival(1000 * pressure_kpa, duration_ms / 1000, z, nearest <= z <= farthest)


def multi_energy(cloud_m3: float, strength: int, distance_m: float) -> Arrival:
    """TNO's multi-energy curves in Johansson's fits (MSB B06-105), for r/L from 0.23 to 100.

    L = (3.5 MJ/m3 x congested volume / P0)^(1/3); dP = P0 a (r/L)^b and tp = (L/c0) c (r/L)^d.

    >>> round(multi_energy(10_000, 7, 150).overpressure_pa, -2)
    15700.0
    """
    nearest, farthest = MULTI_ENERGY_RANGE
    length = math.cbrt(CLOUD_J_PER_M3 * cloud_m3 / ATMOSPHERE_PA)
    scaled = distance_m / length

    def fit(quantity: str) -> float:
        row = _piece(
            "multi_energy", max(scaled, nearest), quantity=quantity, strength=str(strength)
        )
        return float(row["coefficient"]) * max(scaled, nearest) ** float(row["exponent"])

    pressure = fit("pressure")
    in_range = nearest <= scaled <= farthest and pressure >= 0.001
    return Arrival(ATMOSPHERE_PA * pressure, length / SOUND_M_S * fit("duration"), scaled, in_range)
