import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from apps.analysis.engine.base import InputError
from apps.analysis.engine.growth.gamma.method import GammaResult
from apps.analysis.engine.registry import get_method
from tests.reference import data_rows

VOID = {"void_radius_m": 0.2, "tank_radius_m": 20.25, "liquid_height_m": 15.8, "yield_mpa": 490}


def run(**inputs):
    quick = {"nominal_mm": 10, "draws": 4000, "sensitivity_change": 0}
    return get_method("gamma-process").run_json(json.dumps(quick | inputs))


def scans(ages, depths, threshold=0.0):
    return [
        {
            "age_years": age,
            "threshold_mm": threshold,
            "depths_mm": {f"P{i}": d if d >= threshold else None for i, d in enumerate(row)},
        }
        for age, row in zip(ages, np.asarray(depths).tolist(), strict=True)
    ]


def simulate(rng, ages, areas, a=0.8, b=10.0, k=12.0, t0=1.5):
    rates = rng.gamma(k, b / (k - 1), areas)
    return np.cumsum(rng.gamma(a * np.diff([t0, *ages])[:, None], 1 / rates), axis=0)


def codes(result):
    return {notice.code for notice in result.warnings}


def paper_case(**inputs):
    # Simulated to the paper's description: 26 areas within about 10 % of 1.23 mm at 21 years.
    depths = 1.23 * (1 + 0.055 * stats.norm.ppf((np.arange(26) + 0.5) / 26))
    return run(nominal_mm=6, inspections=scans([21], [depths]), **inputs)


@pytest.mark.parametrize("threshold", [0, 1.2])
def test_intervals_cover_the_parameters_of_simulated_floors(threshold):
    rng, ages, covered = np.random.default_rng(1), [12, 20, 30], []
    for _ in range(30):
        inspections = scans(ages, simulate(rng, ages, 60), threshold)
        fit = run(inspections=inspections, draws=2000, prediction="posterior_means")
        truths = [
            (fit.shape_per_year, 0.8),
            (fit.mean_rate_mm_per_year, 0.08),
            (fit.area_scatter, 12**-0.5),
        ]
        covered.append([found.p05 <= truth <= found.p95 for found, truth in truths])
    # Of 30 intervals of 90 %, fewer than 23 hold with a chance under 1 %.
    assert (np.sum(covered, axis=0) >= 23).all()


def test_forecast_probabilities_come_true_on_simulated_floors():
    rng, stated, failed = np.random.default_rng(2), [], []
    for _ in range(60):
        depths = simulate(rng, [12, 22, 34], 20)
        fit = run(
            nominal_mm=7.5,
            thickness_cov=0,
            inspections=scans([12, 22], depths[:2]),
            ages_years=[34],
            draws=2000,
        )
        stated.append(fit.depth.years[0].p_whole_floor)
        failed.append(depths[2].max() > 5)
    stated = np.array(stated)
    assert abs(sum(failed) - stated.sum()) < 2.5 * np.sqrt((stated * (1 - stated)).sum())
    assert np.mean((stated - failed) ** 2) < np.var(failed)


def laser_fit(rates):
    # One "year" is 1000 hours and one "mm" is 1 % of current; a unit fails at 10.
    rows = [row for row in data_rows("gaas_laser.csv") if float(row["hours"]) > 0]
    depths = np.reshape([float(row["current_increase_pct"]) for row in rows], (15, 16)).T
    priors = {"a_rate": 1e-4, "b_rate": 1e-4, "latest_onset_years": 0}
    inspections = scans((0.25 * np.arange(1, 17)).tolist(), depths)
    return run(nominal_mm=12.5, inspections=inspections, priors=priors, rates=rates)


@pytest.mark.parametrize(
    ("rates", "shape", "failures"), [("pooled", 28.784, (0, 0.03)), ("per_area", 39.06, (0.1, 0.3))]
)
def test_lasers_need_their_own_rates(rates, shape, failures):
    # Shapes by maximum likelihood (the pooled one also by surpyval 0.30). 3 of 15 units failed.
    fit = laser_fit(rates)
    assert fit.converged
    assert fit.shape_per_year.p50 == pytest.approx(shape, rel=0.03)
    a, b = fit.shape_per_year.p50, fit.rate_per_mm.p50
    k = fit.area_scatter.p50**-2 if fit.area_scatter else 1e6
    assert failures[0] < stats.betaprime.sf(10, 4 * a, k, scale=(k - 1) / b) < failures[1]


@pytest.mark.parametrize(
    ("void_m", "cov", "stress_age", "depth_age"),
    [(0.1, 0.05, 53, 44), (0.15, 0.05, 38, 44), (0.2, 0.05, 26, 44), (0.15, 0.1, 26, 28.1)],
)
def test_posterior_means_give_the_ages_of_a_straight_line(void_m, cov, stress_age, depth_age):
    # Computed apart from this code for loss in proportion to age; 44 is (3.5 - 3.09 x 0.3)/0.0586.
    fit = paper_case(
        prediction="posterior_means",
        priors={"latest_onset_years": 0, "a_rate": 1e-3, "b_rate": 1e-4},
        thickness_cov=cov,
        stress_strength=VOID | {"void_radius_m": void_m},
    )
    assert fit.mean_loss_mm == pytest.approx(1.23, abs=0.005)
    assert fit.depth.limit_age_per_area_years == pytest.approx(depth_age, abs=0.3)
    assert fit.stress_strength.limit_age_per_area_years == pytest.approx(stress_age, abs=0.8)
    assert "posterior_means" in codes(fit)


def test_posterior_means_understate_the_risk():
    means, predictive = paper_case(prediction="posterior_means").depth, paper_case().depth
    assert predictive.limit_age_whole_floor_years < predictive.limit_age_per_area_years
    assert predictive.limit_age_per_area_years < means.limit_age_per_area_years


def test_thickness_matters_most():
    fit = paper_case(stress_strength=VOID | {"void_radius_m": 0.12}, sensitivity_change=0.1)
    ranked = fit.stress_strength.sensitivity
    assert ranked[0].variable == "thickness"
    assert {each.variable for each in ranked} == {"thickness", "radius", "yield_strength"}
    assert fit.stress_strength.importance["thickness"] > 0.9
    base = fit.stress_strength.limit_age_whole_floor_years
    assert all(each.lowered_age_years < base < each.raised_age_years for each in ranked)
    assert fit.depth.sensitivity[0].depth_swing_mm == pytest.approx(1.2)  # 20 % of 6 mm
    assert {"unconfirmed_concentration", "stress_strength_substitute"} <= codes(fit)


def test_own_concentration_fit_is_not_flagged():
    own = VOID | {"concentration": {"intercept": 1.1, "per_mm": 0.2}}
    assert "unconfirmed_concentration" not in codes(paper_case(stress_strength=own))


def test_a_fall_is_reported_and_does_not_clear_the_plate():
    depths = [[1.0, 1.2, 0.9, 1.1, 7.6], [2.0, 2.1, 1.7, 2.4, 3.0]]
    fit = run(inspections=scans([10, 20], depths), thickness_cov=0)
    assert {"readings_fall", "target_already_passed"} <= codes(fit)
    assert fit.depth.years[0].p_whole_floor == pytest.approx(1)


def test_a_patch_leaves_the_fit_and_lengthens_life():
    depths = simulate(np.random.default_rng(3), [12, 22], 30)
    repair = {"area": f"P{depths[1].argmax()}", "age_years": 22, "left_mm": 0.5}
    before = run(inspections=scans([12, 22], depths))
    after = run(inspections=scans([12, 22], depths), repairs=[repair])
    assert after.shape_per_year == before.shape_per_year
    assert after.depth.limit_age_whole_floor_years > before.depth.limit_age_whole_floor_years


def test_unscanned_areas_add_risk():
    inspections = scans([12, 22], simulate(np.random.default_rng(4), [12, 22], 30))
    few, many = run(inspections=inspections), run(inspections=inspections, areas=300)
    assert many.depth.years[15].p_whole_floor > few.depth.years[15].p_whole_floor
    assert "unscanned_areas" in codes(many)


def test_nothing_reported_is_not_an_endless_life():
    fit = run(inspections=[{"age_years": 20, "depths_mm": dict.fromkeys("ABCDEFGH")}])
    assert {"few_readings", "threshold_assumed"} <= codes(fit)
    assert fit.depth.limit_age_whole_floor_years is not None


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"minimum_mm": 10}, "minimum_mm"),
        ({"areas": 1}, "areas"),
        ({"ages_years": [5]}, "ages_years"),
        ({"inspections": scans([9, 9], [[1], [2]])}, "inspections"),
        ({"inspections": scans([9], [[]])}, "inspections"),
        ({"stress_strength": {"tank_radius_m": 9}}, "stress_strength.void_radius_m"),
    ],
)
def test_bad_input_names_its_field(change, field):
    with pytest.raises(InputError) as raised:
        run(**{"inspections": scans([10], [[1, 2]])} | change)
    assert raised.value.field == field


def ends(low, high):
    return st.sampled_from([low, high]) | st.floats(low, high)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(data=st.data())
def test_any_valid_input_gives_a_rising_result_that_loads_again(data):
    names = st.sampled_from("ABCD")
    ages = sorted(data.draw(st.sets(ends(0.001, 1000), min_size=1, max_size=3)))
    scan = {
        "threshold_mm": st.none() | ends(0, 1000),
        "depths_mm": st.dictionaries(names, st.none() | ends(0, 1000), min_size=1),
    }
    repair = {"area": names, "age_years": ends(0.001, 1000), "left_mm": ends(0, 1000)}
    priors = {f"{p}_shape": ends(0.1, 1000) for p in "ab"}
    priors |= {f"{p}_rate": ends(1e-6, 1000) for p in "ab"} | {"latest_onset_years": ends(0, 100)}
    void = {
        "void_radius_m": ends(0.001, 10),
        "tank_radius_m": ends(0.25, 150),
        "liquid_height_m": ends(0.01, 100),
        "yield_mpa": ends(10, 3000),
    }
    optional = {
        "nominal_mm": ends(0.1, 1000),
        "thickness_cov": ends(0, 0.3),
        "areas": st.sampled_from([4, 5000]),
        "rates": st.just("pooled"),
        "prediction": st.just("posterior_means"),
        "priors": st.fixed_dictionaries(priors),
        "repairs": st.lists(st.fixed_dictionaries(repair), max_size=2),
        "stress_strength": st.fixed_dictionaries(void),
    }
    inputs = data.draw(st.fixed_dictionaries({}, optional=optional))
    inspections = [{"age_years": age} | data.draw(st.fixed_dictionaries(scan)) for age in ages]
    fit = run(inspections=inspections, minimum_mm=0, draws=2000, **inputs)
    assert GammaResult.model_validate_json(fit.model_dump_json()) == fit
    for earlier, later in pairwise(fit.depth.years):
        assert 0 <= earlier.p_per_area <= earlier.p_whole_floor <= later.p_whole_floor + 1e-12


def test_same_input_same_output():
    assert paper_case() == paper_case()
