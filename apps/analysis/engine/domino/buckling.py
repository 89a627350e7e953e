"""Buckling of the shell into n waves round its circumference, under uniform pressure."""

from collections.abc import Iterator

import numpy as np

from ..reliability.variables import Array
from .assumptions import Assumptions
from .loads import Pulse, reflected_pa
from .tank import GRAVITY_M_S2, Tank, Wave

TIME_STEPS = 80
COARSE_MODES = 7
REFINEMENTS = 5
COEFFICIENTS_AT_ONCE = 8192
TINY = 1e-300


def _thickness_m(tank: Tank) -> Array:
    return tank.shell_m * tank.buckling_ratio


def _rigidity_n_m(tank: Tank, poisson: float) -> Array:
    return tank.modulus_pa * _thickness_m(tank) ** 3 / (12 * (1 - poisson**2))


def batdorf_parameter(tank: Tank, poisson: float) -> Array:
    """Z = H^2 sqrt(1 - nu^2) / (R e). The model needs more than 100."""
    return tank.height_m**2 * np.sqrt(1 - poisson**2) / (tank.radius_m * _thickness_m(tank))


def mode_pressure_pa(tank: Tank, waves: Array, assumptions: Assumptions) -> Array:
    """Cb (R/n^2) (Db q^2 + E e k^4 / (R^2 q^2)), with k = pi/H and q = k^2 + (n/R)^2.

    Donnell's equations, for n of about 4 or more. The liquid credit adds the hydrostatic pressure
    as the mode weighs it, rho g H (f^2/2 - sin^2(pi f)/(2 pi^2)).

    >>> mode_pressure_pa(Tank(6, 12, 0.005, 0.5, 235e6, 210e9), 11, Assumptions()).round(1)
    array([2474.6])
    """
    radius = tank.radius_m
    k2 = (np.pi / tank.height_m) ** 2
    q = k2 + (waves / radius) ** 2
    bending = _rigidity_n_m(tank, assumptions.poisson_ratio) * q**2
    stretching = tank.modulus_pa * _thickness_m(tank) * (k2 / (radius * q)) ** 2
    pressure = assumptions.end_fixity * radius / waves**2 * (bending + stretching)
    if not assumptions.liquid_credit:
        return pressure
    share = (tank.fill**2 - (np.sin(np.pi * tank.fill) / np.pi) ** 2) / 2
    return pressure + tank.liquid_kg_m3 * GRAVITY_M_S2 * tank.height_m * share


def critical_waves(tank: Tank, assumptions: Assumptions) -> Array:
    """The n >= 2 of least pressure. The pressure is convex in n^2, so bisection finds it."""
    waves = np.full(len(tank), 1.0)
    for step in 2.0 ** np.arange(13, -1, -1):
        trial = np.stack([waves + step, waves + step + 1])
        here, beyond = mode_pressure_pa(tank, trial, assumptions)
        waves += step * (beyond < here)
    return waves + 1


def buckling_pressure_pa(tank: Tank, assumptions: Assumptions) -> Array:
    """The outside pressure that buckles the shell, at its critical number of waves."""
    return mode_pressure_pa(tank, critical_waves(tank, assumptions), assumptions)


def _steps(pressures_pa: Array, mobility: Array, mode_pa: Array) -> Iterator[tuple[Array, ...]]:
    """The coefficients of each time step. Several are made at once, since calls cost the most."""
    at_once = max(COEFFICIENTS_AT_ONCE // max(mode_pa.size, 1), 1)
    mode_axes = tuple(range(1, mode_pa.ndim - pressures_pa.ndim + 2))
    for start in range(0, len(pressures_pa), at_once):
        pressure = np.expand_dims(pressures_pa[start : start + at_once], mode_axes)
        stiffness = mobility * (pressure - mode_pa)
        rate = np.maximum(np.sqrt(np.abs(stiffness)), 1e-6)
        grows = stiffness > 0
        log_gain = rate * grows
        lost = np.expm1(-log_gain)
        kept = 1 + lost
        # By the tangent of the half angle, one call gives both the sine and the cosine.
        tangent = np.tan(rate / 2)
        sine = 2 * tangent / (1 + tangent**2)
        odd = np.where(grows, -lost * (1 + kept) / 2, sine) / rate
        rise = np.where(grows, lost**2 / 2, tangent * sine) / rate**2
        push = mobility * pressure
        even = kept + stiffness * rise
        yield from zip(push, stiffness, kept, odd, rise, even, log_gain, strict=True)


def log_amplification(
    pressures_pa: Array, step_s: Array, mobility: Array, mode_pa: Array
) -> tuple[Array, Array]:
    """ln max|A| during the load and after it, for A'' = mobility (p (1 + A) - p_n A) from rest.

    Each row of pressures is held for one step and solved exactly. The exponential growth is
    carried apart, as a logarithm, because A itself can overflow.
    """
    # Time is counted in steps.
    mobility = mobility * step_s**2
    growth, speed, log_scale = np.zeros((3, *mode_pa.shape))
    unit = np.ones_like(growth)
    peak = np.zeros_like(growth)
    steps = _steps(pressures_pa, mobility, mode_pa)
    for push, stiffness, kept, odd, rise, even, log_gain in steps:
        drive = push * unit + stiffness * growth
        growth = kept * growth + odd * speed + rise * drive
        speed = even * speed + odd * drive
        unit *= kept
        log_scale += log_gain
        peak = np.maximum(peak * kept, np.abs(growth))
    free = np.hypot(growth, speed / np.sqrt(mobility * mode_pa))
    return np.log(peak + TINY) + log_scale, np.log(free + TINY) + log_scale


def amplification_limit(tank: Tank, waves: Array, assumptions: Assumptions) -> Array:
    """The stated limit, or at first yield 2 DIF sy (1 - nu^2) / (E e dn ((n/R)^2 + nu k^2))."""
    if assumptions.buckling_criterion == "amplification":
        return np.full(waves.shape, float(assumptions.amplification_limit))
    nu = assumptions.poisson_ratio
    curvature = (waves / tank.radius_m) ** 2 + nu * (np.pi / tank.height_m) ** 2
    strain = assumptions.dynamic_increase * tank.yield_pa * (1 - nu**2) / tank.modulus_pa
    return 2 * strain / (assumptions.imperfection_ratio * _thickness_m(tank) ** 2 * curvature)


def wave_range(tank: Tank, wave: Wave, assumptions: Assumptions) -> tuple[Array, Array]:
    """From the static mode, under which none is worst, to the last that the load can buckle."""
    critical = critical_waves(tank, assumptions)
    ring = assumptions.end_fixity * _rigidity_n_m(tank, assumptions.poisson_ratio)
    unstable = np.sqrt(reflected_pa(wave.overpressure_pa) * tank.radius_m**3 / ring)
    return critical, np.ceil(np.maximum(1.3 * critical, unstable))


def worst_mode(
    tank: Tank, wave: Wave, pulse: Pulse, assumptions: Assumptions
) -> tuple[Array, Array]:
    """ln(A / its limit) for the mode in which it is greatest, and that mode's n.

    The wall's inertia counts and the liquid's does not.
    """
    shape = pulse.shape((np.arange(TIME_STEPS) + 0.5) / TIME_STEPS)
    pressures = np.outer(shape, reflected_pa(wave.overpressure_pa))
    inertia = tank.steel_kg_m3 * _thickness_m(tank) * tank.radius_m

    def log_ratios(waves: Array) -> Array:
        mode_pa = mode_pressure_pa(tank, waves, assumptions)
        logs = log_amplification(
            pressures, wave.duration_s / TIME_STEPS, waves**2 / inertia, mode_pa
        )
        return np.maximum(*logs) - np.log(amplification_limit(tank, waves, assumptions))

    def best(ratios: Array, waves: Array) -> tuple[Array, Array]:
        worst = ratios.argmax(axis=0), np.arange(len(tank))
        return ratios[worst], waves[worst]

    lowest, highest = wave_range(tank, wave, assumptions)
    grid = np.round(np.geomspace(lowest, highest, COARSE_MODES))
    ratio, waves = best(log_ratios(grid), grid)
    spacing = (highest / lowest) ** (1 / (COARSE_MODES - 1))
    for _ in range(REFINEMENTS):
        spacing = np.sqrt(spacing)
        reach = np.maximum(np.round(waves * (spacing - 1)), 1)
        sides = np.clip([waves - reach, waves + reach], lowest, highest)
        centre = waves
        ratio, waves = best(np.vstack([ratio, log_ratios(sides)]), np.vstack([waves, sides]))
        if ((reach == 1) & (waves == centre)).all():
            break
    return ratio, waves
