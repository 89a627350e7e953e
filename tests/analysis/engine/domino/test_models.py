"""Expected values come from the equations by hand, from exact solutions or from an ODE solver."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from apps.analysis.engine.domino import buckling, probits, sources
from apps.analysis.engine.domino.assumptions import Assumptions
from apps.analysis.engine.domino.flexure import beam, peak_spring_force_n
from apps.analysis.engine.domino.limit_states import blast_log_ratios
from apps.analysis.engine.domino.loads import History, Pulse, blast_force, reflected_pa, riera_force
from apps.analysis.engine.domino.rocking import peak_tilt_rad, toppling_angle_rad
from apps.analysis.engine.domino.tank import Projectile, Tank, Wave
from apps.analysis.engine.tables import read_table

DEFAULTS = Assumptions()
WAVE = Wave(15e3, 0.05)


def tank(fill=0.5, radius=6, height=12, shell=0.005):
    return Tank(radius, height, shell, fill, 235e6, 210e9)


def impulse(history):
    return np.trapezoid(history.force_n[:, 0], history.times_s[:, 0])


def rectangle(force, seconds):
    return History(np.linspace(0, seconds, 41)[:, None], np.full((41, 1), force))


@pytest.mark.parametrize(
    ("signature", "halfway_pa", "impulse_pa_s"),
    [(1, 15163.3, 919.699), (2, 50000, 1250), (3, 33333.3, 1250), (4, 25000, 1250)],
)
def test_signatures_of_50_kpa_for_50_ms(signature, halfway_pa, impulse_pa_s):
    x = np.linspace(0, 1, 2001)
    pressure = 50e3 * Pulse.of(signature, DEFAULTS).shape(x)
    assert pressure[1000] == pytest.approx(halfway_pa, rel=1e-5)
    assert np.trapezoid(pressure, 0.05 * x) == pytest.approx(impulse_pa_s, rel=1e-5)


def test_reflection():
    found = reflected_pa(np.array([15e3, 50e3, 101325]))
    assert found == pytest.approx([31863.9, 119756, 278644], rel=1e-5)


def test_masses_and_beam():
    half, spring = tank(), beam(tank())
    found = [half.shell_kg, half.liquid_kg, half.righting_moment_n_m, tank(0).edge_inertia_kg_m2]
    assert np.ravel(found) == pytest.approx([17756.3, 678584, 40986600, 1811140], rel=1e-4)
    assert spring.stiffness_n_m[0] == pytest.approx(3298670000, rel=1e-4)
    assert 2 * np.pi / spring.frequency_rad_s[0] == pytest.approx(0.0731443, rel=1e-4)


def test_swept_force():
    history = blast_force(tank(), WAVE, Pulse.of(1, DEFAULTS))
    assert history.force_n.max() == pytest.approx(2615370, rel=0.002)
    assert impulse(history) == pytest.approx(66286.8, rel=0.002)
    # The peak lies between two steps: take the top of the parabola through the three highest.
    near = history.force_n.argmax() + np.arange(-1, 2)
    a, b, _ = np.polyfit(history.times_s[near, 0], history.force_n[near, 0], 2)
    assert -b / (2 * a) == pytest.approx(0.00722132, rel=0.01)


@pytest.mark.parametrize("signature", [1, 2, 3, 4])
@pytest.mark.parametrize("duration_s", [1e-4, 0.02, 5])
def test_the_sweep_keeps_the_impulse(signature, duration_s):
    case = tank(), Wave(15e3, duration_s), Pulse.of(signature, DEFAULTS)
    assert impulse(blast_force(*case)) == pytest.approx(
        impulse(blast_force(*case, False)), rel=0.01
    )


@pytest.mark.parametrize(
    ("periods", "factor"), [(0.1, 0.618034), (0.25, 1.41421), (0.5, 2), (2, 2)]
)
def test_load_factor_of_a_rectangular_pulse(periods, factor):
    found = peak_spring_force_n(rectangle(1.0, periods), np.array([2 * np.pi]))
    assert found[0] == pytest.approx(factor, rel=1e-5)


@pytest.mark.parametrize("damping", [0, 0.05, 0.2])
@pytest.mark.parametrize("frequency", [0.3, 4, 45])
def test_spring_against_an_ode_solver_when_steps_hold_many_periods(damping, frequency):
    times, forces = [0, 0.5, 2], [0.3, 1, 0]

    def rates(t, y):
        pull = frequency**2 * (np.interp(t, times, forces) - y[0])
        return y[1], pull - 2 * damping * frequency * y[1]

    grid = np.linspace(0, 2 + 7 / frequency, 20_000)
    solved = solve_ivp(rates, grid[[0, -1]], [0, 0], t_eval=grid, rtol=1e-7, atol=1e-10)
    history = History(np.c_[times], np.c_[forces])
    found = peak_spring_force_n(history, np.array([frequency]), damping)
    assert found[0] == pytest.approx(np.abs(solved.y[0]).max(), rel=0.002)


def test_rocking_under_a_rectangular_pulse():
    # Exact for a constant righting moment: (Mr/I0) td^2 k (k - 1)/2. A flat tank has one.
    flat = tank(0, radius=9.81 / 1.5, height=1e-3)
    assert flat.righting_moment_n_m[0] / flat.edge_inertia_kg_m2[0] == pytest.approx(1)
    tilt = peak_tilt_rad(rectangle(3 * flat.righting_moment_n_m[0], 0.1), flat, np.ones(1))
    assert tilt[0] == pytest.approx(0.03, rel=0.001)


def test_an_empty_tank_rocks_and_at_most_topples():
    def tilt(wave):
        return peak_tilt_rad(blast_force(tank(0), wave, Pulse.of(1, DEFAULTS)), tank(0), 6)[0]

    assert tilt(WAVE) == pytest.approx(0.0388738, rel=0.002)
    assert tilt(Wave(500e3, 0.2)) == toppling_angle_rad(tank(0))[0]


@pytest.mark.parametrize(
    ("shell", "batdorf", "waves", "pinned_pa", "closed_form_pa"),
    [
        (tank(), 4578.91, 11, 1979.68, 1936.53),
        (tank(radius=35, height=25, shell=0.015), 1135.64, 22, 1067.06, 1028.47),
    ],
)
def test_static_buckling(shell, batdorf, waves, pinned_pa, closed_form_pa):
    assert buckling.batdorf_parameter(shell, 0.3)[0] == pytest.approx(batdorf, rel=1e-4)
    assert buckling.critical_waves(shell, DEFAULTS)[0] == waves
    pinned = buckling.buckling_pressure_pa(shell, Assumptions(end_fixity=1))[0]
    assert pinned == pytest.approx(pinned_pa, rel=1e-4)
    assert buckling.buckling_pressure_pa(shell, DEFAULTS)[0] == pytest.approx(1.25 * pinned)
    # The second is 0.92 E (R/H) (e/R)^2.5, which lies a little lower.
    assert 1.02 < pinned / closed_form_pa < 1.04


def test_dynamic_buckling():
    log_ratio, waves = buckling.worst_mode(tank(), WAVE, Pulse.of(1, DEFAULTS), DEFAULTS)
    assert (waves[0], 1000 * np.exp(log_ratio[0])) == (23, pytest.approx(121.762, rel=0.002))


def test_growth_of_one_mode_under_a_step():
    mode_pa = buckling.mode_pressure_pa(tank(), 20, DEFAULTS)
    mobility = np.array([20**2 / (7850 * 0.005 * 6)])
    assert mode_pa[0] == pytest.approx(5653.87, rel=1e-4)
    assert np.sqrt(mobility * (30e3 - mode_pa))[0] == pytest.approx(203.352, rel=1e-4)
    during, _ = buckling.log_amplification(np.full((4, 1), 30e3), 0.005, mobility, mode_pa)
    assert np.exp(during[0]) == pytest.approx(34.7498, rel=1e-4)


@pytest.mark.parametrize("speed", [1, 75, 250, 3000])
def test_the_riera_impulse_is_the_momentum(speed):
    tube = Projectile(2, 5, 0.015, speed)
    assert impulse(riera_force(tube, DEFAULTS)) == pytest.approx(734.296 * 5 * speed, rel=0.002)


def test_samples_do_not_affect_each_other():
    fills, pressures = np.linspace(0, 0.2, 1030), np.linspace(5e3, 60e3, 1030)
    together = blast_log_ratios(tank(fills), Wave(pressures, 0.05), 3, DEFAULTS)
    for i in (0, 500, 1029):
        alone = blast_log_ratios(tank(fills[i]), Wave(pressures[i], 0.05), 3, DEFAULTS)
        assert [r[i] for r in together.values()] == pytest.approx([r[0] for r in alone.values()])


def test_source_curves():
    # A public worked example of Kinney and Graham's prints 207.9 kPa and 2.34 ms.
    assert sources.kinney_graham(8, 4)[:2] == pytest.approx((207927, 0.00233991), rel=1e-3)
    found = sources.multi_energy(1e4, 7, 150)
    assert found[:3] == pytest.approx((15705.5, 0.074009, 2.13783), rel=2e-3)
    # At Z = 1 only the constants are left: exp(7.2106) kPa and exp(0.5426) ms.
    assert sources.kingery_bulmash(1, 1)[:2] == pytest.approx((1353.7e3, 1.7205e-3), rel=1e-3)


def test_the_pieces_of_the_fitted_curves_join():
    length = (3.5e6 / 101325) ** (1 / 3)
    for row in read_table(sources.__file__, "multi_energy"):
        if (x := float(row["up_to"])) < np.inf:
            sides = [
                sources.multi_energy(1, int(row["strength"]), length * x * f)
                for f in (0.9999, 1.0001)
            ]
            assert sides[0][:2] == pytest.approx(sides[1][:2], rel=0.02)
    for z in (1.02, 2.8, 2.9, 23.8, 40):
        sides = [sources.kingery_bulmash(1, z * f) for f in (0.9999, 1.0001)]
        assert sides[0][:2] == pytest.approx(sides[1][:2], rel=0.04)


def test_probits():
    found = [probits.blast_probit(pa) for pa in (15e3, 22e3)]
    assert found == pytest.approx([0.309441, 0.668968], rel=1e-3)
    seconds = probits.time_to_failure_s(15, 1e4)
    assert (seconds, probits.fire_probit(seconds)) == pytest.approx((699.386, 0.38745), rel=1e-3)
