"""Wind buckling, nozzles, shape and brittle fracture against worked examples.

Unless a test names another origin, its figures are hand calculations from the formulas.
"""

import pytest

from apps.analysis.engine.api653 import brittle, shape
from apps.analysis.engine.api653.buckling import BucklingInput, reference_height_m, shell_buckling
from apps.analysis.engine.api653.nozzles import Opening, replacement_areas
from apps.analysis.engine.api653.settlement import SettlementInput, settlement
from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method

INCH, FOOT, PSI = 25.4, 0.3048, 0.006894757
AS_BUILT_MM = (12, 10, 8, 7, 6, 6)
TILT_MM = (1232, 1198, 1117, 997, 883, 801, 771, 800, 884, 998, 1118, 1200)


def shell(lost_mm=0, wind_km_per_h=130, **more):
    courses = [{"height_m": 2.4, "thickness_mm": mm - lost_mm} for mm in AS_BUILT_MM]
    return BucklingInput(diameter_m=30, wind_km_per_h=wind_km_per_h, courses=courses, **more)


@pytest.mark.parametrize(
    ("lost_mm", "heights_m", "resists_kpa", "stable"),
    [(0, (5.082, 8.695, 9.370), 1.005, True), (1, (3.222, 8.243, 5.940), 0.672, False)],
)
def test_a_millimetre_of_loss_makes_a_shell_buckle(lost_mm, heights_m, resists_kpa, stable):
    result = shell_buckling(shell(lost_mm))
    [bay] = result.bays
    found_m = (bay.reference_height_m, bay.transformed_height_m, bay.allowed_height_m)
    assert found_m == pytest.approx(heights_m, abs=1e-3)
    assert (result.resists_kpa, result.stable) == (pytest.approx(resists_kpa, abs=1e-3), stable)


def test_the_unstiffened_height_agrees_with_the_us_form():
    us_form_ft = 600_000 * 0.1875 * (0.1875 / 48) ** 1.5
    assert reference_height_m(0.1875 * INCH, 48 * FOOT) == pytest.approx(8.376, abs=1e-3)
    assert us_form_ft * FOOT == pytest.approx(8.376, rel=1e-3)


def test_each_bay_between_girders_stands_alone():
    # The upper bay is 4.8 m of 5 mm: 1.72 x 3.222 / 4.8.
    result = shell_buckling(shell(1, girders_m=[9.6]))
    assert (result.resists_kpa, result.stable) == (pytest.approx(1.1545, abs=1e-3), True)
    with pytest.raises(InputError, match="girders_m"):
        get_method("shell-buckling").run_json(shell().model_dump_json().replace("[]", "[20.0]"))


def test_the_older_form_is_named_where_it_is_the_stricter():
    # At 250 km/h the newer form asks 2.80 kPa and the older 2.98; this shell resists 2.90.
    courses = [{"height_m": 1.72 * 5.082 / 2.9, "thickness_mm": 6}]
    result = shell_buckling(BucklingInput(diameter_m=30, wind_km_per_h=250, courses=courses))
    assert result.stable
    assert [warning.code for warning in result.warnings] == ["older_form_stricter"]


@pytest.mark.parametrize(
    ("inches", "areas_in2"),
    [
        ((5.125, 0.240, 0.245, 4.625, 6), (1.044, 0.582, 0.248, 1.378)),
        ((11.375, 0.310, 0.290, 10.875, 12), (2.316, 0.925, 0.550, 3.444)),
    ],
)
def test_area_replacement_gives_the_figures_of_a_contractors_report(inches, areas_in2):
    hole, neck, pad, pad_hole, reach = (INCH * size for size in inches)
    opening = Opening(
        hole_mm=hole,
        outside_projection_mm=4 * INCH,
        pad_mm=pad,
        pad_hole_mm=pad_hole,
        pad_reach_mm=reach,
    )
    areas = replacement_areas(opening, neck, 0.252 * INCH, 0.2036 * INCH)
    assert [mm2 / INCH**2 for mm2 in areas] == pytest.approx(areas_in2, abs=1.5e-3)
    assert areas.passes


@pytest.mark.parametrize(("feet", "inches"), [(39, 0.5), (40, 0.75), (150, 1), (250, 1.25)])
def test_the_tolerance_of_the_radius_steps_with_the_diameter(feet, inches):
    assert shape.radius_limit_mm(feet * FOOT, at_base=True) == inches * INCH


def test_the_tolerances_of_a_tank_of_30_by_14_4_m():
    radii_mm = [round(shape.radius_limit_mm(30, at_base=low)) for low in (True, False)]
    assert (shape.plumbness_limit_mm(14.4), radii_mm) == (127, [19, 57])


def test_a_pure_tilt_past_the_plumbness_is_not_within_limits():
    tank = {"diameter_m": 30, "height_m": 12, "yield_mpa": 250, "elevations_mm": TILT_MM}
    result = settlement(SettlementInput(**tank))
    assert (round(result.out_of_plumb_mm), result.verdict) == (185, "inconclusive")
    assert "out_of_plumb" in [warning.code for warning in result.warnings]
    assert settlement(SettlementInput(**tank, plumb_limit_mm=200)).verdict == "within_limits"


def test_the_stress_and_the_safe_fill_of_an_old_tank():
    load = (120 * FOOT, 0.85, 0.75 * INCH)
    assert brittle.membrane_stress_mpa(40 * FOOT, *load) / PSI == pytest.approx(14_144, abs=1)
    assert brittle.low_stress_head_m(*load) / FOOT == pytest.approx(19.8, abs=0.01)
    assert brittle.safe_temperature_c(0.75 * INCH) * 1.8 + 32 == pytest.approx(53)
