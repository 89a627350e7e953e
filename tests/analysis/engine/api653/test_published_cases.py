"""Published and peer cases of API 653. Each is in its source's units and names that source."""

import json

import pytest
from pytest import approx

from apps.analysis.engine.api653 import floor_limits, settlement_limits, shell_limits
from apps.analysis.engine.registry import get_method

IN, FT, PSI = 25.4, 0.3048, 0.006894757293168361


def calc(method, **inputs):
    return get_method(method).run_json(json.dumps(inputs))


def shell(diameter_ft, fill_ft, gravity, efficiency, *courses):
    return calc(
        "shell-thickness",
        diameter_m=diameter_ft * FT,
        fill_height_m=fill_ft * FT,
        specific_gravity=gravity,
        joint_efficiency=efficiency,
        courses=courses,
    )


def course(height_ft, stress_psi, **more):
    return {"height_m": height_ft * FT, "allowable_stress_mpa": stress_psi * PSI, **more}


def zone(kind, remaining_mm, soil=0.1, product=0.1, **more):
    rates = {"soil_rate_mm_per_year": soil, "product_rate_mm_per_year": product}
    return {"kind": kind, "remaining_mm": remaining_mm, **rates, **more}


def settlement(diameter_ft, yield_psi, elevations_in, **more):
    return calc(
        "settlement",
        diameter_m=diameter_ft * FT,
        height_m=40 * FT,
        yield_mpa=yield_psi * PSI,
        youngs_modulus_mpa=29e6 * PSI,
        elevations_mm=[inches * IN for inches in elevations_in],
        **more,
    )


@pytest.mark.parametrize(("rule", "limit_mm", "years"), [("2003", 5, 15), ("current", 2.9972, 25)])
def test_course_notes_floor_interval(rule, limit_mm, years):
    # Istituto Italiano della Saldatura's course notes: 12, 12 and 15 years under the 2003 rule.
    result = calc(
        "floor-interval",
        zones=[zone("annular", 8), zone("centre", 5), zone("critical_zone", 8, nominal_mm=10)],
        critical_zone_rule=rule,
        course_minimum_mm=14,
        course_nominal_mm=20,
        course_stress_mpa=180,
        specific_gravity=0.8,
    )
    assert [each.minimum_mm for each in result.zones] == approx([5.588, 2.54, limit_mm])
    assert [round(each.life_years) for each in result.zones] == [12, 12, years]
    assert (int(result.interval_years), result.governed_by) == (12, "annular")


def test_course_notes_first_interval():
    # The course notes: a double bottom with a fibreglass lining gets 25 years.
    assert calc("first-interval", release_barrier=True, lining="reinforced").interval_years == 25


def test_hmt_7702_small_tank_takes_the_least_plate():
    # HMT inspection report, tank 7702: 0.1 in on every course.
    result = shell(12.5, 13, 1, 0.85, *[course(5, 27_000)] * 3)
    assert [each.minimum_mm / IN for each in result.courses] == approx([0.1] * 3, abs=1e-9)


def test_eng_tips_305468():
    # Eng-Tips thread 305468: the second course of an A36 tank, under 24 ft of liquid.
    result = shell(60, 32, 1.5, 1, *[{"height_m": 8 * FT, "material": "A36"}] * 2)
    assert result.courses[1].minimum_mm / IN == approx(0.216, abs=5e-4)


@pytest.mark.parametrize(("efficiency", "inches"), [(1, 0.1803554), (0.7, 0.2576506)])
def test_pemy_problem_4(efficiency, inches):
    # PEMY, Tank Shell Calcs (2025), problems 4a and 4b.
    result = shell(49, 48, 0.75, efficiency, course(8, 24_900))
    assert result.courses[0].minimum_mm / IN == approx(inches, abs=1e-7)


def test_pemy_problem_5():
    # PEMY, Tank Shell Calcs (2025), problem 5.
    assert shell_limits.averaging_length_mm(150 * FT, 0.67 * IN) / IN == approx(37.09238, abs=1e-5)


def test_practice_quiz_94_ft():
    # An API 653 practice quiz with no answer key: each figure is one of its offered choices.
    courses = shell(94, 22, 1, 1, *[{"height_m": 4 * FT, "material": "Unknown"}] * 3).courses
    found_mm = (
        courses[0].minimum_mm,
        courses[2].minimum_mm,
        shell_limits.averaging_length_mm(94 * FT, 0.125 * IN),
        settlement_limits.bulge_limit_mm(15 / 12 * FT),
    )
    assert [mm / IN for mm in found_mm] == approx([0.218, 0.122, 12.68, 0.46], rel=0.006)


ANDREANI_1 = [12.6, 10.33, 9.4, 8.2, 7, 5.3, 3.9, 3.36, 3.1, 3.5, 3, 5.4, 6.6, 8.1, 9.5, 10.2]
ANDREANI_2 = [1.1, 1.42, 1.7, 1.73, 1.84, 1.63, 1.5, 0.8, 0, 0.54, 0.97, 0.9, 0.8, 1.05, 1.2, 1.17]


def test_andreani_example_1():
    # Andreani and Carr's report to API (2007). Their curve is not quite the least-squares one.
    result = settlement(150, 30_000, ANDREANI_1, open_top=True, settled_arc_m=206.17 * FT)
    assert result.limit_mm / IN == approx(1.48, abs=0.005)
    assert result.arc.limit_mm / IN == approx(3.2, abs=0.005)
    assert abs(result.stations[0].deflection_mm) / IN == approx(2.07, abs=0.05)
    assert abs(result.stations[10].deflection_mm) / IN == approx(1.27, abs=0.05)
    assert result.worst_deflection_mm == abs(result.stations[0].deflection_mm) > result.limit_mm


@pytest.mark.parametrize(("arc_ft", "limit_in"), [(164.9, 3.77), (70.7, 1.62)])
def test_andreani_example_2(arc_ft, limit_in):
    # The same report; the adjusted R2 is from PEMY's white paper for ballot 653-1012.
    result = settlement(120, 34_000, ANDREANI_2, open_top=True, settled_arc_m=arc_ft * FT)
    assert result.arc.limit_mm / IN == approx(limit_in, abs=0.005)
    assert 1 - (1 - result.r_squared) * 15 / 13 == approx(0.558, abs=0.005)
    assert not result.fit_valid


def test_andreani_example_4():
    # The same report: 2.1 in against 1.54 in is not acceptable. The elevations here only serve to
    # call for the arc check.
    result = settlement(
        90, 36_000, [1, 0, -1, 0] * 3, settled_arc_m=141.37 * FT, arc_settlement_mm=2.1 * IN
    )
    assert result.arc.limit_mm / IN == approx(1.54, abs=0.005)
    assert result.verdict == "beyond_limits"


@pytest.mark.parametrize(("protected", "inches"), [(False, 0.125), (True, 0.16)])
def test_mflfloorreport_v01_v11(protected, inches):
    # mflfloorreport (208tank), V-01 and V-11: 0.25 in, 20 years old, 0.18 in left, a 0.04 in pit.
    centre = zone("centre", 0.18 * IN, soil=0.07 * IN / 20, product=0.04 * IN / 20)
    result = calc("floor-interval", zones=[centre], target_years=10, cathodic_protection=protected)
    assert result.zones[0].thickness_at_target_mm / IN == approx(inches, abs=1e-9)


def test_mflfloorreport_v02():
    # mflfloorreport, V-02: 6 mm, 20 years old, 4.5 mm left, a 1 mm pit.
    centre = zone("centre", 4.5, soil=1.5 / 20, product=1 / 20)
    result = calc("floor-interval", zones=[centre], target_years=10)
    assert result.zones[0].thickness_at_target_mm == approx(3.25, abs=1e-9)


def test_mflfloorreport_v12_v13():
    # mflfloorreport, V-12 and V-13: the current critical-zone rule in both systems of units.
    limit = floor_limits.critical_zone_minimum
    assert limit("current", None, 0.3 * IN).mm / IN == approx(0.118, abs=1e-9)
    assert limit("current", None, 5, rounded_metric=True).mm == approx(2.5, abs=1e-9)


def test_mflfloorreport_v16():
    # mflfloorreport, V-16: interpolation on stress.
    limit = floor_limits.annular_minimum(0.75 * IN, 25_000 * PSI, 0.8, interpolate=True)
    assert limit.mm / IN == approx(0.177778, abs=1e-6)


def test_mflfloorreport_v22():
    # mflfloorreport, V-22.
    plate = course(60, 23_600, hydrotest_stress_mpa=26_000 * PSI, thickness_mm=0.5 * IN)
    result = shell(100, 40, 1, 1, plate)
    assert result.hydrotest_height_m / FT == approx(51, abs=1e-4)
    assert result.safe_fill_height_m / FT == approx(46.3846, abs=1e-4)


def test_mflfloorreport_v31():
    # mflfloorreport, V-31.
    elevations = [2, 2.2058192, 2.0690905, 0.3330225, -1.0302487]
    elevations += [-2, -2.2058192, -1.5690905, -0.3330225, 1.0302487]
    result = settlement(100, 30_000, elevations)
    assert result.r_squared == approx(0.993469, abs=1e-5)
    assert result.stations[2].deflection_mm / IN == approx(0.480902, abs=1e-5)
    assert result.limit_mm / IN == approx(1.684639, abs=1e-5)
    assert result.verdict == "within_limits"
