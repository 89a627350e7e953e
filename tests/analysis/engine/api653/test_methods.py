"""The methods beyond their published cases. Expected values are worked by hand, as shown."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from apps.analysis.engine.api653 import floor_limits, materials, settlement_limits
from apps.analysis.engine.api653.cosine import fit_cosine
from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method
from tests.analysis.engine.api653.test_published_cases import (
    ANDREANI_1,
    FT,
    IN,
    PSI,
    calc,
    settlement,
    zone,
)

SHELL = {"diameter_m": 30, "fill_height_m": 12, "specific_gravity": 0.8, "joint_efficiency": 1}
COURSE = {"height_m": 12, "allowable_stress_mpa": 160}
LEVEL = {"diameter_m": 30, "height_m": 12, "yield_mpa": 200, "elevations_mm": [5] * 10}


def codes(result):
    return {warning.code for warning in result.warnings}


def one_course(shell=None, **course):
    return calc("shell-thickness", **SHELL | (shell or {}), courses=[COURSE | course])


@pytest.mark.parametrize("name", materials.material_names())
@pytest.mark.parametrize("number", [1, 3])
def test_the_table_of_stresses_follows_the_rule(name, number):
    listed = materials.listed_steel(name, number)
    derived = materials.steel_from_strengths(listed.yield_mpa, listed.tensile_mpa, number)
    assert derived == approx(listed, abs=51 * PSI)


def test_a_shell_over_61_m_gets_no_figure():
    assert one_course({"diameter_m": 61}).courses[0].minimum_mm > 0
    with pytest.raises(InputError, match="variable-design-point") as error:
        one_course({"diameter_m": 61.1})
    assert error.value.field == "diameter_m"


def test_shell_life_sets_the_external_intervals():
    # The minimum is 8.598 mm, so (10 - 8.598) / 0.1 = 14.02 years.
    result = one_course(thickness_mm=10, rate_mm_per_year=0.1)
    assert result.external_visual_years == approx(14.02 / 4, abs=0.01)
    assert result.external_thickness_years == approx(14.02 / 2, abs=0.01)


def test_a_zero_shell_rate_is_an_unknown_one():
    result = one_course(thickness_mm=10, rate_mm_per_year=0)
    assert (result.courses[0].life_years, result.external_thickness_years) == (None, 5)
    assert "no_rate" in codes(result)


@pytest.mark.parametrize(
    ("least_mm", "mean_mm", "acceptable"), [(5, 8.1, True), (4.8, 8.1, False), (6, 8, False)]
)
def test_thinned_area(least_mm, mean_mm, acceptable):
    # 1 m up: 4.901 x 11 x 30 x 0.8 / 160 = 8.087 mm, and 60 % of that is 4.85 mm.
    area = {"above_course_bottom_m": 1, "least_mm": least_mm, "mean_mm": mean_mm}
    result = one_course(thickness_mm=10, thinned_areas=[area])
    assert result.courses[0].thinned_areas[0].minimum_mm == approx(8.087, abs=1e-3)
    assert result.courses[0].acceptable is acceptable
    assert (result.safe_fill_height_m == 12) is acceptable


def test_an_area_clear_of_welds_has_full_efficiency():
    areas = [{"least_mm": 8, "mean_mm": 9, "from_joint_mm": mm} for mm in (10, 100)]
    near, far = one_course({"joint_efficiency": 0.7}, thinned_areas=areas).courses[0].thinned_areas
    assert far.minimum_mm == approx(0.7 * near.minimum_mm)


@pytest.mark.parametrize(
    ("left_mm", "length_mm", "passes"), [(4.4, 50, True), (4.2, 50, False), (4.4, 60, False)]
)
def test_scattered_pits(left_mm, length_mm, passes):
    result = one_course(thickness_mm=10, pits={"left_mm": left_mm, "summed_length_mm": length_mm})
    assert result.courses[0].acceptable is result.courses[0].pits_acceptable is passes


def test_riveted_and_intermittent_joints():
    shell = {"riveted": True, "joint_efficiency": None, "lap_welded_fraction": 0.25}
    course = one_course(shell, allowable_stress_mpa=None).courses[0]
    assert course.minimum_mm == approx(8.598 * 160 / (21_000 * PSI * 0.55), rel=1e-3)


@pytest.mark.parametrize(
    ("options", "years"),
    [
        ({}, 12.3),  # (5 - 2.54) / 0.2
        ({"release_barrier": True}, 18.65),  # (5 - 1.27) / 0.2
        ({"reinforced_lining": True}, 18.65),
        ({"cathodic_protection": True}, 20),  # 24.6, capped
        ({"cathodic_protection": True, "release_barrier": True}, 30),  # 37.3, capped
        ({"lining_life_years": 10}, 12.3),  # The lining does not last the interval.
        ({"lining_life_years": 15}, 15),
    ],
)
def test_floor_safeguards(options, years):
    result = calc("floor-interval", zones=[zone("centre", 5)], **options)
    assert result.interval_years == approx(years)


def test_repairing_to_the_threshold_buys_the_interval():
    asked = calc("floor-interval", zones=[zone("centre", 3)], target_years=15)
    repaired = calc("floor-interval", zones=[zone("centre", asked.zones[0].repair_below_mm)])
    assert repaired.interval_years == approx(15)
    coarse = zone("centre", 7, threshold_remaining_mm=5)
    result = calc("floor-interval", zones=[coarse], target_years=15)
    assert (result.interval_years, codes(result)) == (approx(12.3), {"target_out_of_reach"})


def test_a_floor_under_its_minimum_has_no_interval():
    thin = calc("floor-interval", zones=[zone("centre", 2.5, soil=0, product=0)])
    edge = {"thickness_mm": 6, "width_mm": 5}
    narrow = calc("floor-interval", zones=[zone("centre", 6)], projection=edge)
    assert [(r.interval_years, r.fit_for_service) for r in (thin, narrow)] == [(0, False)] * 2


def test_a_negative_floor_rate_warns_and_offsets_nothing():
    result = calc("floor-interval", zones=[zone("centre", 5, soil=0.2, product=-0.2)])
    assert (result.interval_years, codes(result)) == (approx(12.3), {"no_rate"})


@pytest.mark.parametrize(
    ("course_mm", "stress_mpa", "gravity", "inches"),
    [
        (19.05, 167.5, 0.8, 0.17),
        (19.1, 186.2, 0.8, 0.20),  # 3/4 in, rounded up
        (20, 188, 0.8, 0.31),  # The course notes' heading of 190 MPa would give 0.22.
        (50, 223.4, 0.8, 0.68),
        (20, 190, 1, 0.281),  # API 650's table
        (20, 190, 0.9995, 0.281),  # Water, from 62.4 lb/ft3
    ],
)
def test_annular_tables(course_mm, stress_mpa, gravity, inches):
    limit = floor_limits.annular_minimum(course_mm, stress_mpa, gravity)
    assert (limit.mm, limit.out_of_range) == (approx(inches * IN), "")


@pytest.mark.parametrize(
    "past",
    [
        {"course_stress_mpa": 230},
        {"specific_gravity": 1.2, "course_nominal_mm": 50},
        {"specific_gravity": 1.8, "fill_height_m": 14},
    ],
)
def test_a_ring_outside_its_table_gets_no_figure(past):
    tank = {"course_nominal_mm": 20, "course_stress_mpa": 150, "specific_gravity": 0.8}
    with pytest.raises(InputError, match="does not apply"):
        calc("floor-interval", zones=[zone("annular", 8)], **tank | past)


def test_first_interval_credits_caps_and_exemptions():
    assert calc("first-interval").interval_years == 10
    assert calc("first-interval", lining="thin", cathodic_protection=True).interval_years == 17
    assert calc("first-interval", corrosion_allowance_mm=4.953).interval_years == approx(13)
    capped = calc("first-interval", corrosion_allowance_mm=9)
    assert (capped.interval_years, capped.risk_cap_years) == (20, 20)
    assert codes(capped) == {"unconfirmed"}
    assert calc("first-interval", cap_exemption="solid").risk_cap_years is None
    old = {"rate_mm_per_year": 0.3, "new_nominal_mm": 8, "minimum_mm": 2.54}
    assert calc("first-interval", replaced_floor=old).new_floor_years == approx(18.2)


def test_fixed_intervals():
    # EEMUA 159, table B.3-1, as the course notes print it.
    diesel = calc("fixed-intervals", group="4", climate="warm_dry")
    assert (diesel.routine_months, diesel.external_years, diesel.internal_years) == (3, 10, 20)
    with pytest.raises(InputError, match="refrigerated"):
        calc("fixed-intervals", group="2")


@pytest.mark.parametrize("count", [4, 9, 16])
def test_the_cosine_is_numpys_least_squares(count):
    elevations = np.random.default_rng(count).normal(1000, 20, count)
    angles = np.arange(count) * 2 * math.pi / count
    design = np.column_stack([np.ones(count), np.cos(angles), np.sin(angles)])
    fit = fit_cosine(tuple(elevations))
    assert fit.fitted_mm == approx(design @ np.linalg.lstsq(design, elevations)[0])
    curve = fit.mean_mm + fit.amplitude_mm * np.cos(angles - math.radians(fit.highest_at_deg))
    assert curve == approx(fit.fitted_mm)


def test_a_level_shell_passes_even_with_noise():
    assert calc("settlement", **LEVEL).r_squared == 1
    noisy = calc("settlement", **LEVEL | {"elevations_mm": [0, 1] * 5})
    assert (noisy.fit_valid, noisy.verdict) == (False, "within_limits")


def test_only_a_recorded_arc_overturns_a_three_point_failure():
    assert settlement(150, 30_000, ANDREANI_1, open_top=True).verdict == "beyond_limits"
    arc = {"settled_arc_m": 206.17 * FT, "arc_settlement_mm": 2.5 * IN}
    assert settlement(150, 30_000, ANDREANI_1, open_top=True, **arc).verdict == "within_limits"


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"elevations_mm": [5] * 8}, "few_stations"),
        ({"diameter_m": 60, "elevations_mm": [0, 1] * 10}, "out_of_range"),
    ],
)
def test_a_survey_that_cannot_show_a_pass_is_inconclusive(change, code):
    result = calc("settlement", **LEVEL | change)
    assert result.verdict == "inconclusive"
    assert code in codes(result)


def test_edge_settlement_and_bulges():
    # At 100 ft and 4 ft the charts give Be = 5.07 in and Bew = 4.2 in.
    limits = [settlement_limits.edge_limit_mm(100 * FT, 4 * FT, a) / IN for a in (20, 30, 70)]
    assert limits == approx([5.07, 4.635, 4.2])
    edge = calc("settlement", **LEVEL, edges=[{"width_m": 3, "depth_mm": 120}])
    assert (edge.verdict, codes(edge)) == ("within_limits", {"out_of_range", "examine_welds"})
    bulge = calc("settlement", **LEVEL, bulges=[{"radius_m": 1, "depth_mm": 31}])
    assert bulge.verdict == "beyond_limits"


def from_bounds(schema, definitions):
    """Any JSON that a schema allows, leaning on its bounds."""
    if "$ref" in schema:
        return from_bounds(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in schema:
        return st.one_of([from_bounds(each, definitions) for each in schema["anyOf"]])
    if "enum" in schema:
        return st.sampled_from(schema["enum"])
    if schema["type"] == "object":
        fields = schema["properties"].items()
        return st.fixed_dictionaries({k: from_bounds(each, definitions) for k, each in fields})
    if schema["type"] == "array":
        least, item = schema.get("minItems", 0), from_bounds(schema["items"], definitions)
        return st.lists(item, min_size=least, max_size=least + 1)
    if schema["type"] == "number":
        low, high = schema.get("minimum", 5e-324), schema["maximum"]
        return st.sampled_from([low, high, min(max(9, low), high)]) | st.floats(low, high)
    return {"boolean": st.booleans(), "null": st.none(), "string": st.just("A36")}[schema["type"]]


@pytest.mark.parametrize(
    "name", ["floor-interval", "first-interval", "fixed-intervals", "shell-thickness", "settlement"]
)
def test_no_valid_input_crashes(name):
    method = get_method(name)
    schema = method.input_type.model_json_schema()

    @settings(derandomize=True, deadline=None, max_examples=120)
    @given(from_bounds(schema, schema.get("$defs")))
    def run(inputs):
        try:
            result = method.run_json(json.dumps(inputs))
        except InputError as error:
            assert error.field
        else:
            assert method.result_type.model_validate_json(result.model_dump_json()) == result

    run()
