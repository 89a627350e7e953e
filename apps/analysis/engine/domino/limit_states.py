"""All nine limit states, as ln(demand/capacity) for each sample: over 0 is damage."""

from collections.abc import Callable, Collection, Iterable
from typing import Literal, get_args

import numpy as np

from ..reliability.variables import Array
from .assumptions import Assumptions
from .buckling import buckling_pressure_pa, worst_mode
from .flexure import beam, peak_spring_force_n
from .loads import History, Pulse, blast_force, reflected_pa, riera_force
from .perforation import FORMULAS, Strike
from .rocking import peak_tilt_rad, toppling_angle_rad
from .tank import Projectile, Tank, Wave

StaticMode = Literal["static_flexure", "static_overturning", "static_buckling"]
DynamicMode = Literal["dynamic_flexure", "dynamic_overturning", "dynamic_buckling"]
ImpactMode = Literal["perforation", "impact_flexure", "impact_overturning"]
Mode = Literal[StaticMode, DynamicMode, ImpactMode]
DYNAMIC_MODES: tuple[Mode, ...] = get_args(DynamicMode)
BLAST_MODES: tuple[Mode, ...] = get_args(StaticMode) + DYNAMIC_MODES
IMPACT_MODES: tuple[Mode, ...] = get_args(ImpactMode)

LogRatios = dict[Mode, Array]
# Keeps time histories within the processor's cache and memory flat.
SAMPLES_AT_ONCE = 1024
LARGEST_LOG = 690.0
LEAST_LOG_TILT = -7.0


def margin(log_ratio: Array) -> Array:
    """g = 1 - demand/capacity, kept finite."""
    return -np.expm1(np.minimum(log_ratio, LARGEST_LOG))


def floored(mode: Mode, log_ratio: Array) -> Array:
    """For variances and gradients: a tank that never lifts has no logarithm of tilt."""
    rocks = mode in ("dynamic_overturning", "impact_overturning")
    return np.maximum(log_ratio, LEAST_LOG_TILT) if rocks else log_ratio


def _log(ratio: Array) -> Array:
    return np.log(np.maximum(ratio, 1e-300))


def tilt_limit_rad(tank: Tank, assumptions: Assumptions) -> Array:
    """The tilt that counts as damage: the assumed limit, or less if the tank topples first."""
    # A tank that topples has failed, whatever the stated limit.
    return np.minimum(assumptions.tilt_limit_rad, 0.9999 * toppling_angle_rad(tank))


def _bending(tank: Tank, history: History, assumptions: Assumptions, at_top: bool) -> Array:
    spring = beam(tank, at_top)
    force = peak_spring_force_n(history, spring.frequency_rad_s, assumptions.damping_ratio)
    return _log(force / (assumptions.dynamic_increase * spring.yield_force_n))


def _tilting(tank: Tank, history: History, assumptions: Assumptions, at_top: bool) -> Array:
    tilt = peak_tilt_rad(history, tank, tank.height_m if at_top else tank.height_m / 2)
    return _log(tilt / tilt_limit_rad(tank, assumptions))


def _joined(pieces: Iterable[LogRatios]) -> LogRatios:
    first, *rest = pieces
    return {mode: np.concatenate([first[mode], *(each[mode] for each in rest)]) for mode in first}


def blast_log_ratios(
    tanks: Tank,
    waves: Wave,
    signature: int,
    assumptions: Assumptions,
    modes: Collection[Mode] = BLAST_MODES,
) -> LogRatios:
    """ln(demand/capacity) in each mode, for tanks under blast waves. Above 0 fails."""
    pulse = Pulse.of(signature, assumptions)
    count = max(len(tanks), len(waves))

    def piece(tank: Tank, wave: Wave) -> LogRatios:
        if set(modes) - {"static_buckling", "dynamic_buckling"}:
            history = blast_force(tank, wave, pulse, assumptions.travel_delay)
            force = history.force_n.max(axis=0)
        models: dict[Mode, Callable[[], Array]] = {
            "static_flexure": lambda: _log(force / beam(tank).yield_force_n),
            "static_overturning": lambda: _log(
                force * tank.height_m / 2 / tank.righting_moment_n_m
            ),
            "static_buckling": lambda: _log(
                reflected_pa(wave.overpressure_pa) / buckling_pressure_pa(tank, assumptions)
            ),
            "dynamic_flexure": lambda: _bending(tank, history, assumptions, at_top=False),
            "dynamic_overturning": lambda: _tilting(tank, history, assumptions, at_top=False),
            "dynamic_buckling": lambda: worst_mode(tank, wave, pulse, assumptions)[0],
        }
        return {mode: models[mode]() for mode in modes}

    return _joined(
        map(piece, tanks.pieces(count, SAMPLES_AT_ONCE), waves.pieces(count, SAMPLES_AT_ONCE))
    )


def impact_log_ratios(
    tanks: Tank,
    projectiles: Projectile,
    assumptions: Assumptions,
    modes: Collection[Mode] = IMPACT_MODES,
    span_m: float | None = None,
) -> LogRatios:
    """Flexure and overturning take the shell as rigid, so they assume that it is not pierced."""
    formula = FORMULAS[assumptions.perforation_model]
    at_top = assumptions.impact_at_top
    count = max(len(tanks), len(projectiles))

    def piece(tank: Tank, projectile: Projectile) -> LogRatios:
        history = riera_force(projectile, assumptions)
        strike = Strike.of(tank, projectile, assumptions.rupture_strain, span_m)
        models: dict[Mode, Callable[[], Array]] = {
            "perforation": lambda: _log(projectile.energy_j / formula.energy_j(strike)),
            "impact_flexure": lambda: _bending(tank, history, assumptions, at_top),
            "impact_overturning": lambda: _tilting(tank, history, assumptions, at_top),
        }
        return {mode: models[mode]() for mode in modes}

    return _joined(
        map(piece, tanks.pieces(count, SAMPLES_AT_ONCE), projectiles.pieces(count, SAMPLES_AT_ONCE))
    )
