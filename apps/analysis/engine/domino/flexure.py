"""The tank as a beam fixed at its base, which fails at first yield."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..reliability.variables import Array
from .loads import History
from .tank import Tank

Complex = NDArray[np.complexfloating]


class Beam(NamedTuple):
    yield_force_n: Array
    stiffness_n_m: Array
    frequency_rad_s: Array


def beam(tank: Tank, load_at_top: bool = False) -> Beam:
    """Fy = 2 sy S/H, K = 8 E I/H^3 and a moving mass of 52/81, with S = pi R^2 e and I = R S.

    For a load at the top the factors are 1, 3 and 33/140. All the liquid moves with the shell.
    Below H/D of about 2, shear matters and K is too high.

    >>> beam(Tank(6, 12, 0.005, 0.5, 235e6, 210e9)).yield_force_n.round(-2)
    array([22148200.])
    """
    strength, stiffness, moving = (1, 3, 33 / 140) if load_at_top else (2, 8, 52 / 81)
    section = np.pi * tank.radius_m**2 * tank.shell_m
    spring = stiffness * tank.modulus_pa * section * tank.radius_m / tank.height_m**3
    force = strength * tank.yield_pa * section / tank.height_m
    return Beam(force, spring, np.sqrt(spring / (moving * tank.mass_kg)))


def _advance(root: complex, span: Array, load: Array, slope: Array) -> tuple[Complex, Complex]:
    """The factor and the addend that take z' = root z + load + slope s exactly through `span`."""
    x = root * span
    small = span < 1e-3
    safe = np.where(small, 1, x)
    second = np.where(small, 1 / 2 + x / 6, (np.exp(safe) - 1 - safe) / safe**2)
    first = 1 + x * second
    return 1 + x * first, span * (first * load + second * slope * span)


def peak_spring_force_n(history: History, frequency_rad_s: Array, damping: float = 0) -> Array:
    """K max|x| for M x'' + 2 zeta sqrt(K M) x' + K x = F(t) from rest, free vibration included.

    >>> step = History(np.array([[0.0], [9.0]]), np.ones((2, 1)))
    >>> peak_spring_force_n(step, np.ones(1)).round(9)
    array([2.])
    """
    # Time is in radians, and the state is z = x' + (zeta + i w) x, with w = sqrt(1 - zeta^2).
    damped = np.sqrt(1 - damping**2)
    root = complex(-damping, damped)
    spans = np.maximum(np.diff(history.times_s, axis=0) * frequency_rad_s, 1e-100)
    loads = history.force_n[:-1]
    slopes = np.diff(history.force_n, axis=0) / spans
    factors, addends = _advance(root, spans, loads, slopes)
    z = np.zeros(history.force_n.shape, dtype=complex)
    for step in range(len(spans)):
        z[step + 1] = factors[step] * z[step] + addends[step]

    # A step may hold many crests. The highest is the last under a rising load, else the first.
    swing = z[:-1] + loads / root + slopes / root**2
    tilt = np.arcsin(np.clip(slopes / (np.abs(swing) + 1e-300), -1, 1))
    period = 2 * np.pi / damped
    crests = (np.arccos(damping) + tilt - np.angle(swing)) / damped % period
    candidates = [crests] if damping else []
    candidates.append(crests + (slopes > 0) * np.maximum((spans - crests) // period, 0) * period)
    peak = np.abs(z.imag).max(axis=0)
    for crest in candidates:
        factors, addends = _advance(root, np.minimum(crest, spans), loads, slopes)
        peak = np.maximum(peak, (factors * z[:-1] + addends).imag.max(axis=0))
    turn = (np.arccos(damping) - np.angle(z[-1])) % np.pi / damped
    return np.maximum(peak, np.abs((z[-1] * np.exp(root * turn)).imag)) / damped
