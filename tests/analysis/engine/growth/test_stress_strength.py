import numpy as np
import pytest

from apps.analysis.engine.growth import stress_strength as plate
from apps.analysis.engine.growth.gamma.inputs import StressStrength

TANK = {"tank_radius_m": 20.25, "liquid_height_m": 15.8, "yield_mpa": 490}


def test_the_paper_s_tank_by_hand():
    case = StressStrength(void_radius_m=0.2, **TANK)
    pressure = plate.bearing_pressure_pa(case, plate.floor_radius_m(case))
    assert pressure == pytest.approx(132123, rel=1e-4)
    assert plate.concentration_factor(case, 1.23) == pytest.approx(1.45409, rel=1e-4)
    assert 490 - plate.pit_stress_mpa(case, pressure, 6, 1.23) == pytest.approx(236.689, rel=1e-4)


@pytest.mark.parametrize(("void_m", "depth_mm"), [(0.1, 3.98), (0.2, 2.27), (0.3, 0.99), (1, 0)])
def test_critical_depth_by_hand(void_m, depth_mm):
    floor = {"thickness": np.array([6.0]), "radius": 20.35, "yield_strength": 490}
    found = plate.critical_depth_mm(StressStrength(void_radius_m=void_m, **TANK), floor)
    assert found[0] == pytest.approx(depth_mm, abs=0.005)


def test_own_linear_fit():
    case = StressStrength(
        void_radius_m=0.2, concentration={"intercept": 1.1, "per_mm": 0.2}, **TANK
    )
    assert plate.concentration_factor(case, 2) == pytest.approx(1.5)
