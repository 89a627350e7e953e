"""Forces on the shell against time: a blast that sweeps over it, and a fragment that crushes."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import dawsn

from ..reliability.variables import Array
from .assumptions import Assumptions
from .tank import ATMOSPHERE_PA, SOUND_M_S, Projectile, Tank, Wave

STEPS_PER_PHASE = 32
RIERA_STEPS = 64
GAUSS_NODES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(5)


class History(NamedTuple):
    """A force that is linear between times and zero after the last. Rows are times."""

    times_s: Array
    force_n: Array


@dataclass(frozen=True)
class Pulse:
    """Overpressure over its peak, s(x), at x = time over duration, for 0 <= x <= 1.

    A detonation is (1 - x) exp(-b x); a deflagration is a triangle that peaks at x = `rise`.

    >>> Pulse.of(3, Assumptions()).shape(np.array([0, 0.25, 0.625]))
    array([0. , 1. , 0.5])
    """

    rise: float = 0.0
    decay: float = 0.0

    @classmethod
    def of(cls, signature: int, assumptions: Assumptions) -> "Pulse":
        rises = {2: assumptions.cloud_rise, 3: assumptions.quick_rise}
        return cls(rises.get(signature, 0), assumptions.decay if signature == 1 else 0)

    @property
    def corners(self) -> tuple[float, ...]:
        return (0, self.rise, 1) if self.rise else (0, 1)

    def shape(self, x: Array) -> Array:
        if self.rise:
            return np.minimum(x / self.rise, (1 - x) / (1 - self.rise))
        return (1 - x) * np.exp(-self.decay * x)


def reflected_pa(overpressure_pa: Array) -> Array:
    """Pr = 2 dP (7 P0 + 4 dP) / (7 P0 + dP): normal reflection in air, up to 1 MPa (MSB B06-105).

    >>> reflected_pa(101_325) / 101_325
    2.75
    """
    base = 7 * ATMOSPHERE_PA
    return 2 * overpressure_pa * (base + 4 * overpressure_pa) / (base + overpressure_pa)


def side_on_pa(reflected: Array) -> Array:
    """The inverse of `reflected_pa`.

    >>> round(side_on_pa(2.75 * 101_325))
    101325
    """
    base = 7 * ATMOSPHERE_PA
    linear = 2 * base - reflected
    return 2 * base * reflected / (linear + (linear**2 + 32 * base * reflected) ** 0.5)


def _times_s(corners_s: Array) -> Array:
    """Steps between the corners of the force, closest just after each, where it turns fastest."""
    corners_s = np.sort(corners_s, axis=0)
    shares = np.linspace(0, 1, STEPS_PER_PHASE, endpoint=False)[:, None] ** 2
    phases = [start + shares * (end - start) for start, end in pairwise(corners_s)]
    return np.vstack([*phases, corners_s[-1]])


def blast_force(tank: Tank, wave: Wave, pulse: Pulse, travel_delay: bool = True) -> History:
    """Fp(t) = 2 R H Pr x integral of cos^2(phi) s((t - R (1 - cos phi)/c0)/tp) over 0..pi/2.

    The front half is loaded, with no drag. Without the delay the peak is (pi/2) R H Pr.
    """
    scale = 2 * tank.radius_m * tank.height_m * reflected_pa(wave.overpressure_pa)
    corners_s = np.outer(pulse.corners, wave.duration_s)
    if not travel_delay:
        times = _times_s(corners_s)
        return History(times, scale * np.pi / 4 * pulse.shape(times / wave.duration_s))
    sweep_s = tank.radius_m / SOUND_M_S
    times = _times_s(np.vstack([corners_s, corners_s + sweep_s]))
    # With y = sin(phi/2) the integrand is smooth between the places that the corners have reached.
    reached = np.sqrt(np.clip((times - corners_s[:, None]) / (2 * sweep_s), 0, 0.5))
    integral = np.zeros_like(times)
    for ahead, behind in pairwise(reached):
        middle = (ahead + behind) / 2
        half = (ahead - behind) / 2
        for node, weight in zip(GAUSS_NODES, GAUSS_WEIGHTS, strict=True):
            y2 = (middle + node * half) ** 2
            x = np.clip((times - 2 * sweep_s * y2) / wave.duration_s, 0, 1)
            integral += 2 * weight * half * (1 - 2 * y2) ** 2 / np.sqrt(1 - y2) * pulse.shape(x)
    return History(times, scale * integral)


def crushing_force_n(projectile: Projectile, assumptions: Assumptions) -> Array:
    """Pc = syp min(section, 6 ep sqrt(d ep)): the squash load, or the unconfirmed folding load."""
    wall = projectile.wall_m
    area = projectile.section_m2
    if assumptions.fragment_folds:
        area = np.minimum(area, 6 * wall * np.sqrt(projectile.diameter_m * wall))
    return assumptions.fragment_yield_mpa * 1e6 * area


def crushed_length_m(projectile: Projectile, assumptions: Assumptions) -> Array:
    """Lp (1 - exp(-mu V^2 / (2 Pc))), with mu the mass of a metre."""
    work = crushing_force_n(projectile, assumptions) * projectile.length_m
    return -projectile.length_m * np.expm1(-projectile.energy_j / work)


def riera_force(projectile: Projectile, assumptions: Assumptions) -> History:
    """FR = Pc + alpha mu v^2, while a soft tube crushes against a rigid wall.

    The part still whole slows by mu (Lp - x) v' = -Pc, which Dawson's integral solves for t(v).
    """
    crushing = crushing_force_n(projectile, assumptions)
    per_metre = projectile.mass_kg / projectile.length_m
    unit_speed = np.sqrt(2 * crushing / per_metre)
    first = projectile.speed_m_s / unit_speed
    # Past this speed under a millionth of the tube is left.
    last = np.sqrt(np.maximum(first**2 - 14, 0))
    speed = first - (first - last) * np.linspace(0, 1, RIERA_STEPS + 1)[:, None] ** 1.5
    left = np.exp((speed - first) * (speed + first))
    times = 2 * projectile.length_m / unit_speed * (dawsn(first) - left * dawsn(speed))
    return History(times, crushing * (1 + 2 * assumptions.momentum_factor * speed**2))
