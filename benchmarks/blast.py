"""Times all six blast modes on 10,000 tanks, beside one `solve_ivp` call for each tank."""

import sys
import time
import tracemalloc

import numpy as np
from scipy.integrate import solve_ivp

from apps.analysis.engine.domino.buckling import mode_pressure_pa, wave_range
from apps.analysis.engine.domino.flexure import beam
from apps.analysis.engine.domino.limit_states import BLAST_MODES, Mode
from apps.analysis.engine.domino.loads import Pulse, reflected_pa
from apps.analysis.engine.domino.tank import GRAVITY_M_S2, SOUND_M_S, Tank, Wave
from apps.analysis.engine.reliability.variables import Array

from .domino_study import BASELINE, Study

SAMPLES = 10_000
SOLVED = 100
# Under the first, an error counts against it; over the second, only the verdict is compared.
COMPARED_RATIOS = (0.01, 100.0)
MAX_SECONDS, MAX_MEGABYTES, LEAST_SPEED_UP, MAX_ERROR = 5, 500, 50, 0.01
NODES, WEIGHTS = np.polynomial.legendre.leggauss(48)


def solve_one(tank: Tank, wave: Wave, signature: int) -> dict[Mode, float]:
    """Demand over capacity, with flexure, rocking and every buckling mode in one system."""
    radius, height, duration = tank.radius_m[0], tank.height_m[0], wave.duration_s[0]
    pulse, peak = Pulse.of(signature, BASELINE), reflected_pa(wave.overpressure_pa)[0]
    strength, _, frequency = (column[0] for column in beam(tank))
    weight, centre = tank.mass_kg[0] * GRAVITY_M_S2, tank.centre_height_m[0]
    inertia, toppling = tank.edge_inertia_kg_m2[0], np.arctan2(radius, centre)
    waves = np.arange(2, wave_range(tank, wave, BASELINE)[1][0] + 1)
    mode_pa = mode_pressure_pa(tank, waves, BASELINE)
    mobility = waves**2 / (tank.steel_kg_m3 * tank.shell_m * radius)

    def force(t: float) -> float:
        travelled = np.clip(np.array([t - duration, t]) * SOUND_M_S / radius, 0, 1)
        low, high = np.arccos(1 - travelled)
        cosine = np.cos(low + (high - low) * (NODES + 1) / 2)
        shape = pulse.shape((t - radius * (1 - cosine) / SOUND_M_S) / duration)
        return radius * height * peak * (high - low) * WEIGHTS @ (cosine**2 * shape)

    def rates(t: float, state: Array) -> Array:
        (places, speeds), push = state.reshape(2, -1), force(t)
        tilt, dents = min(max(places[1], 0), toppling), places[2:]
        moment = push * height / 2 - weight * (radius * np.cos(tilt) - centre * np.sin(tilt))
        turning = moment / inertia if tilt > 0 or moment > 0 else 0
        pressure = peak * pulse.shape(np.array(t / duration)) if t < duration else 0
        # A dent that has grown this far has failed, and would go on to overflow.
        growing = mobility * (pressure * (1 + dents) - mode_pa * dents) * (abs(dents) < 1e9)
        bending = frequency**2 * (push / strength - places[0])
        return np.concatenate([speeds, [bending, turning], growing])

    times = np.linspace(0, duration + radius / SOUND_M_S, 2000)
    start = np.zeros(2 * (2 + len(waves)))
    solution = solve_ivp(rates, times[[0, -1]], start, t_eval=times, rtol=1e-6, atol=1e-9)
    places, speeds = np.split(solution.y, 2)
    free = np.hypot(places[:, -1], speeds[:, -1] / [frequency, 1, *np.sqrt(mobility * mode_pa)])
    swing = np.maximum(np.abs(places).max(axis=1), free)
    energy = inertia * max(speeds[1, -1], 0) ** 2 / (2 * weight * np.hypot(radius, centre))
    rise = np.cos(toppling - np.clip(places[1, -1], 0, toppling)) + energy
    tilt = min(max(places[1].max(), toppling - np.arccos(min(rise, 1))), toppling)
    most = max(force(t) for t in np.concatenate([times[:100], times[100::20]]))
    return {
        "static_flexure": most / strength,
        "static_overturning": most * height / 2 / (weight * radius),
        "static_buckling": peak / mode_pa.min(),
        "dynamic_flexure": swing[0] / BASELINE.dynamic_increase,
        "dynamic_overturning": tilt / BASELINE.tilt_limit_rad,
        "dynamic_buckling": swing[2:].max() / BASELINE.amplification_limit,
    }


def compare(study: Study, count: int) -> tuple[dict[Mode, float], float]:
    """Each mode's greatest relative error against `solve_ivp`, and that solver's time a tank."""
    x = study.sample(count)
    tanks, waves = study.tanks(x), Wave(x["overpressure"], x["duration"])
    started = time.process_time()
    pairs = zip(tanks.pieces(count, 1), waves.pieces(count, 1), strict=True)
    solved = [solve_one(tank, wave, study.signature) for tank, wave in pairs]
    seconds = (time.process_time() - started) / count
    errors, (least, most) = {}, COMPARED_RATIOS
    for mode, logs in study.log_ratios(x).items():
        ours = np.exp(np.minimum(logs, np.log(most)))
        theirs = np.minimum([each[mode] for each in solved], most)
        errors[mode] = float((np.abs(ours - theirs) / np.maximum(theirs, least)).max())
    return errors, seconds


def measure(study: Study) -> bool:
    x = study.sample(SAMPLES)
    started = time.process_time()
    study.log_ratios(x)
    seconds = time.process_time() - started
    tracemalloc.start()
    study.log_ratios(x)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    errors, solver_seconds = compare(study, SOLVED)
    speed_up = solver_seconds * SAMPLES / seconds
    print(f"Signature {study.signature}: {SAMPLES} samples, {seconds:.2f} s, {megabytes:.0f} MB")
    print(f"  {speed_up:.0f} times as fast as solve_ivp; greatest error on {SOLVED} samples:")
    for mode in BLAST_MODES:
        print(f"  {mode:20} {errors[mode]:.2%}")
    fits = seconds <= MAX_SECONDS and megabytes <= MAX_MEGABYTES
    return fits and speed_up >= LEAST_SPEED_UP and max(errors.values()) <= MAX_ERROR


def main() -> None:
    met = [measure(Study(10, signature)) for signature in (1, 3)]
    print("Every target is met." if all(met) else "A target is missed.")
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
