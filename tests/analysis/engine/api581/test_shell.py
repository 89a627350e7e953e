import json
from statistics import NormalDist

import numpy as np
import pytest

from apps.analysis.engine.api581.external import Exposure, exposed_years, external_rate
from apps.analysis.engine.api581.shell import released_bbl, shell_leak_bbl_per_day
from apps.analysis.engine.api581.shell_damage import rate_state_probabilities, reliability_factor
from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method

TANK = {
    "diameter_m": 30,
    "fill_height_m": 12,
    "welded": True,
    "maintained_to_api653": True,
    "sensitivity": "medium",
    "leaves_dike": 0.2,
    "stays_on_site": 0.5,
    "stays_on_land": 0.5,
    "outage_cost_per_day": 0,
    "years": 10,
}
# After 10 years Art = 1 - (9 - 1) / 10 = 0.2.
COURSE = {
    "lower_edge_m": 0,
    "nominal_mm": 10,
    "thickness_mm": 9,
    "minimum_mm": 6,
    "rate_mm_per_year": 0.1,
    "inspections": ["B"],
}
# Art = 0.2 outside too, where no inspection gives 400.
OUTSIDE = {"atmosphere": "marine", "rate_mm_per_year": 0.1}


def run(*courses, **changes):
    tank = TANK | {"courses": [COURSE | course for course in courses or [{}]]} | changes
    return get_method("shell-risk").run_json(json.dumps(tank))


def codes(result):
    return {warning.code for warning in result.warnings}


def test_posterior_matches_api581_engine():
    # From its test suite.
    expected = [0.939457, 0.056367, 0.004175]
    assert rate_state_probabilities("low", ["A"]) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("art", "strength_ratio", "confidence", "grades", "expected"),
    [
        (0.1, 0.45, "low", [], 250.98782032895886),
        (0.1, 0.45, "low", ["A"], 51.65109135496356),
        (0, 0.5, "high", [], 42.02776687549973),
    ],
)
def test_reliability_matches_api581_engine(art, strength_ratio, confidence, grades, expected):
    # Output of api581-engine 0.1.4.
    chances = rate_state_probabilities(confidence, grades)
    factor = reliability_factor(np.array(art), strength_ratio, chances)
    assert factor == pytest.approx(expected, rel=1e-9)


def test_consequence_matches_the_rbi_program():
    # Stored result rw_ca_tank 2830 of rbi (nguyenthihaik61). Its rates fit g = 9.82.
    rates = [shell_leak_bbl_per_day(d, 100) for d in (3.175, 6.35, 50.8)]
    assert rates == pytest.approx([116.2168, 464.8672, 29751.5], rel=1e-3)
    small, medium, large, rupture = released_bbl(50, 100).values()
    assert rupture == pytest.approx(1235038.6, rel=1e-3)
    assert (70 * small + 25 * medium + 5 * large) / 100.1 == pytest.approx(2171.083, rel=1e-3)
    spill = {"leaves_dike": 0.04, "stays_on_site": 0.05, "stays_on_land": 0.07}
    cost = run(diameter_m=50, fill_height_m=100, sensitivity="low", **spill).breakdown
    assert cost.cleanup == pytest.approx(60000.05 + 34097.43, rel=1e-3)
    assert cost.repair == pytest.approx(7532.4675, rel=1e-3)
    assert cost.total == pytest.approx(101629.95, rel=1e-3)


@pytest.mark.parametrize(
    ("grades", "factor"),
    [([], 400), (["B"], 110), (["A", "B"], 20), (["A", "A", "D"], 260), (["C"] * 9, 6)],
)
def test_table_at_a_fifth_lost(grades, factor):
    # Table 5.11, row 0.20.
    assert run({"inspections": grades}).damage_factor == pytest.approx(factor)


def test_reliability_form_by_hand():
    course = {"rate_mm_per_year": 0, "allowable_stress_mpa": 165, "joint_efficiency": 0.7}
    result = run(course | {"yield_mpa": 200, "tensile_mpa": 400}, damage_model="reliability")
    ratio = 165 / 330 * 6 / 9
    beta = (1 - ratio) / (0.2**2 + (0.05 * ratio) ** 2) ** 0.5
    assert result.damage_factor == pytest.approx(NormalDist().cdf(-beta) / 1.56e-4)


@pytest.mark.parametrize(
    ("course", "tank", "factor"),
    [
        ({}, {"external": OUTSIDE}, 110 + 400),
        ({}, {"external": OUTSIDE, "general_loss": False}, 400),
        ({}, {"external": OUTSIDE | {"inspections": ["A"]}}, 110 + 15),
        # Sound paint leaves the outside at today's Art of 0.1, which reads 2.
        ({}, {"external": OUTSIDE | {"paint_quality": "high", "paint_age_years": 0}}, 110 + 2),
        ({}, {"welded": False}, 1100),
        # A lining does nothing for the outside.
        ({"lining": {"kind": "glass", "age_years": 0}}, {"external": OUTSIDE}, 25 + 400),
    ],
)
def test_inside_and_outside_by_hand(course, tank, factor):
    assert run(course, **tank).damage_factor == pytest.approx(factor)


def test_the_worst_course_governs_even_when_dry():
    result = run({}, {"lower_edge_m": 13, "inspections": []})
    bottom, top = result.courses
    assert (result.governing_course, result.damage_factor) == (2, pytest.approx(400))
    assert top.consequence == pytest.approx(7532.4675)  # repair alone
    assert result.risk_per_year == pytest.approx(1.001e-4 * 400 * bottom.consequence)


def test_years_to_target():
    result = run(target_per_year=run().risk_per_year)
    assert result.years_to_target == pytest.approx(10, abs=1 / 365)


def test_fire_and_injury_is_an_input_and_says_so():
    result = run(fire_and_injury_cost=1e6)
    assert result.consequence == pytest.approx(run().consequence + 1e6)
    assert "fire_and_injury_input" in codes(result)


def test_appendix_o_says_that_the_shell_uses_rp_581():
    result = run(edition="appendix_o")
    assert result.risk_per_year == run().risk_per_year
    assert "shell_uses_rp581" in codes(result)


def test_past_the_table_warns():
    result = run(years=60)
    assert result.damage_factor == 1000
    assert "past_table" in codes(result)


def test_a_slip_names_its_course():
    with pytest.raises(InputError) as error:
        run({}, {"thickness_mm": 90})
    assert error.value.field == "courses.1.thickness_mm"


@pytest.mark.parametrize(
    ("exposure", "rate"),
    [
        ({"temperature_c": 20}, 0.076),
        ({"temperature_c": 51.5, "holds_water": True}, 0.076 + 0.051),
        ({"temperature_c": 150}, 0),
        ({"insulation": "perlite"}, 0.127),  # the column's worst
        (
            {"temperature_c": 71, "insulation": "other", "insulation_condition": "poor"},
            0.127 * 1.25 * 1.25,
        ),
        (
            {"temperature_c": 71, "insulation": "foam_glass", "insulation_complexity": "low"},
            0.127 * 0.75 * 0.75,
        ),
    ],
)
def test_external_rate_by_hand(exposure, rate):
    result = external_rate(Exposure(atmosphere="temperate", **exposure))
    assert result.rate_mm_per_year == pytest.approx(rate)


def test_the_tables_empty_cell_is_not_read_as_zero():
    result = external_rate(Exposure(atmosphere="severe", temperature_c=-8))
    assert result.rate_mm_per_year == pytest.approx(0.254 * 4 / 18)
    assert codes(result) == {"gap_in_table"}


@pytest.mark.parametrize(("paint_age", "exposed"), [(None, 10), (0, 5), (3, 8), (9, 10), (-8, 8)])
def test_five_year_paint_over_ten_years(paint_age, exposed):
    paint = Exposure(atmosphere="arid", paint_quality="medium", paint_age_years=paint_age)
    assert exposed_years(paint, np.array(10.0)) == exposed
