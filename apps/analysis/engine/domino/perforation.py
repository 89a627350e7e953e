"""The energy, in J, with which a flat-nosed projectile just pierces a steel plate.

d is the projectile's diameter, e the plate's thickness, w its free span, z = e/d, and su and sy its
tensile and yield strengths, all in SI units. Ranges are in `tables/perforation_ranges.csv`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..messages import message
from ..reliability.variables import Array
from ..tables import read_table
from .assumptions import PerforationModel
from .tank import Projectile, Tank


class Strike(NamedTuple):
    d: Array
    e: Array
    w: Array
    su: Array
    sy: Array
    projectile: Projectile
    rupture_strain: float

    @classmethod
    def of(
        cls, tank: Tank, projectile: Projectile, rupture_strain: float, span_m: float | None = None
    ) -> "Strike":
        """On the thinnest course, which spans the tank's height unless `span_m` is given."""
        return cls(
            d=projectile.diameter_m,
            e=tank.shell_m * tank.thinnest_ratio,
            w=tank.height_m if span_m is None else np.full(len(tank), span_m),
            su=tank.yield_pa * tank.tensile_ratio,
            sy=tank.yield_pa,
            projectile=projectile,
            rupture_strain=rupture_strain,
        )

    @property
    def z(self) -> Array:
        return self.e / self.d

    @property
    def face_m2(self) -> Array:
        return np.pi * self.d**2 / 4


def _jowett(s: Strike) -> Array:
    thickness_term = np.where(s.z < 0.25, 1.31 * s.z**1.74, 0.378 * s.z**0.84)
    return s.su * s.d**3 * np.minimum(s.w / s.d, 12) ** 0.61 * thickness_term


def _thor(s: Strike) -> Array:
    mass = s.projectile.mass_kg
    cubic_inches = 61024 * s.e * s.face_m2
    grains = 15432.4 * mass
    feet_per_second = 10**6.523 * cubic_inches**0.906 * grains**-0.963
    return mass * (0.3048 * feet_per_second / np.cos(s.projectile.angle_rad) ** 1.286) ** 2 / 2


def _log_law(s: Strike) -> Array:
    mass = s.projectile.mass_kg
    decades = np.minimum(s.e * s.face_m2 / (5e-5 * mass), 100)
    return mass * np.expm1(np.log(10) * decades) / 5e-5 / 2


class Formula(NamedTuple):
    # An unconfirmed formula bears no author's name.
    title: str
    equation: str
    energy_j: Callable[[Strike], Array]
    confirmed: bool = True


FORMULAS: dict[PerforationModel, Formula] = {
    "neilson": Formula(
        "Neilson 1985",
        "1.4 su d^3 z^1.7 min(w/d, 22)^0.6",
        lambda s: 1.4 * s.su * s.d**3 * s.z**1.7 * np.minimum(s.w / s.d, 22) ** 0.6,
    ),
    "sri": Formula(
        "SRI 1963",
        "su d (42.7 e^2 + w e) / 10.3",
        lambda s: s.su * s.d * (42.7 * s.e**2 + s.w * s.e) / 10.3,
    ),
    "brl": Formula("BRL", "1.44e9 (e d)^1.5", lambda s: 1.44e9 * (s.e * s.d) ** 1.5),
    "jowett": Formula(
        "Jowett 1986",
        message(
            "domino.jowett_formula",
            "su d^3 min(w/d, 12)^0.61 x (1.31 z^1.74 if z < 0.25, else 0.378 z^0.84)",
        ),
        _jowett,
    ),
    "ohte": Formula("Ohte 1982", "2.94e9 (e d)^1.5", lambda s: 2.94e9 * (s.e * s.d) ** 1.5),
    "de_marre": Formula("De Marre", "9.29e8 d^1.5 e^1.4", lambda s: 9.29e8 * s.d**1.5 * s.e**1.4),
    "wen_jones": Formula(
        "Wen-Jones 1992",
        "sy d^3 (pi z^2/2 + 2 z^1.47 (w/d)^0.21)",
        lambda s: s.sy * s.d**3 * (np.pi * s.z**2 / 2 + 2 * s.z**1.47 * (s.w / s.d) ** 0.21),
    ),
    "thor": Formula(
        message("domino.thor", "THOR, mild steel"),
        message(
            "domino.thor_formula",
            "m v^2/2, v = 0.3048 x 10^6.523 (61024 e pi d^2/4)^0.906 (15432.4 m)^-0.963 / "
            "cos(a)^1.286",
        ),
        _thor,
    ),
    "plastic_work": Formula(
        message("domino.plastic_work", "Plastic work"),
        "su eps_u (pi e d)^1.5",
        lambda s: s.su * s.rupture_strain * (np.pi * s.e * s.d) ** 1.5,
        confirmed=False,
    ),
    "log_law": Formula(
        message("domino.logarithmic_law", "Logarithmic law"),
        message(
            "domino.logarithmic_formula",
            "m v^2/2, where e = 5e-5 (4 m/(pi d^2)) log10(1 + 5e-5 v^2)",
        ),
        _log_law,
        confirmed=False,
    ),
    "plug_shear": Formula(
        message("domino.plug_shear", "Plug shear"),
        "(pi/2) (su/sqrt 3) d e^2",
        lambda s: np.pi / 2 * s.su / np.sqrt(3) * s.d * s.e**2,
    ),
}


def ballistic_limit_m_s(model: PerforationModel, strike: Strike) -> Array:
    """V = sqrt(2 Ecr / m): the least speed at which the fragment pierces the shell."""
    return np.sqrt(2 * FORMULAS[model].energy_j(strike) / strike.projectile.mass_kg)


def outside_range(model: PerforationModel, strike: Strike) -> dict[str, NDArray[np.bool_]]:
    """For each quantity that the formula's tests bound, where it is outside; empty if none is."""
    quantities = {
        "thickness_over_diameter": strike.z,
        "span_over_diameter": strike.w / strike.d,
        "span_over_thickness": strike.w / strike.e,
        "length_over_diameter": strike.projectile.length_m / strike.d,
        "ballistic_limit_m_s": ballistic_limit_m_s(model, strike),
        "tensile_mpa": strike.su / 1e6,
        "thickness_mm": strike.e * 1000,
        "diameter_mm": strike.d * 1000,
        "mass_kg": strike.projectile.mass_kg,
    }
    outside = {}
    for row in read_table(__file__, "perforation_ranges"):
        if row["model"] == model:
            value = quantities[row["quantity"]].round(9)
            outside[row["quantity"]] = (value < float(row["low"])) | (value > float(row["high"]))
    return outside
