"""Fragility curves and the pressure-duration diagram, from the overpressure that fails a tank."""

import numpy as np

from ..reliability.simulation import standard_sample
from ..reliability.variables import Array, to_physical
from .assumptions import Assumptions
from .inputs import DominoInput, ShellState
from .limit_states import BLAST_MODES, Mode, blast_log_ratios
from .loads import reflected_pa, side_on_pa
from .notices import MAX_REFLECTION_KPA
from .results import Fragility
from .scenarios import counted_blast_modes, mean_tank, sampled_tanks, tank_variables
from .tank import Tank, Wave

FRAGILITY_KPA = tuple(float(f"{kpa:.3g}") for kpa in np.geomspace(0.1, 1000, 161))
DIAGRAM_MS = (2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0, 50.0, 70.0, 100.0, 200.0, 500.0, 1000.0)
FRAGILITY_SAMPLES = 64
BISECTIONS = 11
LEAST_KPA = 0.01
NONLINEAR_MODES: tuple[Mode, ...] = ("dynamic_overturning", "dynamic_buckling")

Curves = tuple[Fragility, dict[Mode, tuple[float | None, ...]]]


def critical_overpressure_kpa(
    tanks: Tank, durations_s: Array, signature: int, assumptions: Assumptions
) -> dict[Mode, Array]:
    """The side-on peak at which each mode fails, within 0.3 %; infinite beyond 1000 kPa."""
    top_pa = np.full(len(durations_s), 1000.0 * MAX_REFLECTION_KPA)
    at_top = blast_log_ratios(tanks, Wave(top_pa, durations_s), signature, assumptions)
    critical = {}
    for mode in BLAST_MODES:
        if mode in NONLINEAR_MODES:
            factor = np.sqrt(MAX_REFLECTION_KPA / LEAST_KPA)
            pressure = top_pa / factor
            for _ in range(BISECTIONS):
                waves = Wave(pressure, durations_s)
                factor = np.sqrt(factor)
                fails = blast_log_ratios(tanks, waves, signature, assumptions, [mode])[mode] > 0
                pressure = np.where(fails, pressure / factor, pressure * factor)
        else:
            pressure = side_on_pa(reflected_pa(top_pa) * np.exp(-np.maximum(at_top[mode], 0)))
        critical[mode] = np.where(at_top[mode] > 0, pressure / 1000, np.inf)
    return critical


def _reported(kpa: float) -> float | None:
    return float(f"{kpa:.3g}") if np.isfinite(kpa) else None


def _shares(critical_kpa: Array) -> tuple[float, ...]:
    return tuple((critical_kpa[:, None] < FRAGILITY_KPA).mean(axis=0).round(3).tolist())


def _curves(inputs: DominoInput, critical: dict[Mode, Array]) -> Curves:
    count = FRAGILITY_SAMPLES
    weakest = np.min([critical[mode][:count] for mode in counted_blast_modes(inputs)], axis=0)
    fragility = Fragility(
        any_mode=_shares(weakest),
        modes={mode: _shares(kpa[:count]) for mode, kpa in critical.items()},
        median_kpa=_reported(np.sort(weakest)[count // 2]),
    )
    return fragility, {mode: tuple(map(_reported, kpa[count:])) for mode, kpa in critical.items()}


def _tanks(inputs: DominoInput, state: ShellState) -> Tank:
    variables = tank_variables(inputs, state)
    scattered = standard_sample(FRAGILITY_SAMPLES, len(variables), inputs.seed, quasi=True)
    u = np.vstack([scattered, np.zeros((len(DIAGRAM_MS), len(variables)))])
    return sampled_tanks(mean_tank(inputs, state), to_physical(variables, u))


def state_curves(inputs: DominoInput, signature: int, duration_ms: float) -> list[Curves]:
    """Each state's fragility over its own scatter at one duration, and its median's diagram."""
    # One batch for all: at this size the time goes on calls, not on arithmetic.
    tanks = Tank.joined([_tanks(inputs, s) for s in inputs.states])
    count = len(inputs.states)
    durations_s = np.tile([duration_ms] * FRAGILITY_SAMPLES + list(DIAGRAM_MS), count) / 1000
    critical = critical_overpressure_kpa(tanks, durations_s, signature, inputs.assumptions)
    return [
        _curves(inputs, {mode: kpa.reshape(count, -1)[i] for mode, kpa in critical.items()})
        for i in range(count)
    ]
