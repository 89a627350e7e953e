import json

import numpy as np
import pytest
from scipy import stats

from apps.analysis.engine.base import InputError
from apps.analysis.engine.growth.forecast.likelihood import Tail
from apps.analysis.engine.growth.forecast.results import wilson_interval
from apps.analysis.engine.growth.forecast.sampling import sample_posterior
from apps.analysis.engine.registry import get_method
from benchmarks.forecast_calibration import BOUND, MEDIAN, by_forecast, pipeline_floors
from benchmarks.forecast_worlds import WORLDS, simulate_floor
from tests.reference import data_path

DEPTHS = np.random.default_rng(4).gumbel(1.8, 0.5, 80).round(2)
LINEAR = {"exponent": 1, "scatter": 0, "location_mm": 2, "scale_mm": 0.5, "shape": 0}


def scan(age, depths, **more):
    if not isinstance(depths, dict):
        depths = {f"P{number}": depth for number, depth in enumerate(depths)}
    return {"age_years": age, "sizing_sd_mm": 0.1, "threshold_mm": 0, "depths_mm": depths} | more


def run(*inspections, **more):
    inputs = {"nominal_mm": 10, "minimum_mm": 2.5, "plates": 80, "ages_years": [20, 30]}
    inputs |= {"inspections": inspections, "draws": 1500, **more}
    return get_method("forecast").run_json(json.dumps(inputs))


def codes(result):
    return {warning.code for warning in result.warnings}


@pytest.mark.parametrize("shape", [-0.2, 1e-4, 0.3])
def test_tail_agrees_with_scipy(shape):
    tail, depths = Tail(2.0, 0.5, np.array(shape)), np.array([1.5, 2.5, 4])
    exceedances = np.exp(tail.log_exceedances(depths))
    assert np.exp(-exceedances) == pytest.approx(stats.genextreme.cdf(depths, -shape, 2, 0.5))
    assert tail.depth(exceedances) == pytest.approx(depths)


def test_monte_carlo_interval_agrees_with_scipy():
    expected = stats.binomtest(12, 4000).proportion_ci(0.9, "wilson")
    assert wilson_interval(12 / 4000, 4000) == pytest.approx(tuple(expected), abs=2e-6)


def test_sampler_finds_a_narrow_posterior_far_from_its_start():
    target = stats.multivariate_normal([5, -3], [[0.01, 0.008], [0.008, 0.01]])
    rng = np.random.default_rng(1)
    points, weights = sample_posterior(target.logpdf, np.zeros(2), np.ones(2), rng)
    assert weights @ points == pytest.approx(target.mean, abs=0.01)
    assert np.cov(points.T, aweights=weights) == pytest.approx(target.cov, rel=0.15)


def test_unscanned_plates_follow_the_tail():
    # By hand: the median of the greatest of 200 Gumbel values is 2 + 0.5 ln(200 / ln 2) = 4.83.
    result = run(scan(20, [0.5], sizing_sd_mm=0), plates=201, fixed=LINEAR)
    assert result.deepest[0].p50_mm == pytest.approx(4.83, abs=0.06)


def test_a_known_plate_grows_from_its_own_reading():
    # By hand: 4 mm at 20 years is 4.4 mm at 22 on a straight line.
    result = run(scan(20, [4], sizing_sd_mm=0), plates=1, ages_years=[10, 20, 22], fixed=LINEAR)
    assert [age.p50_mm for age in result.deepest] == pytest.approx([2, 4, 4.4], abs=0.04)


@pytest.mark.parametrize("exponent", [0.5, 1.0, 1.6])
def test_recovers_simulated_growth_and_tail(exponent):
    rng = np.random.default_rng(7)
    true = rng.gumbel(2, 0.6, 150)
    scans = [
        scan(age, np.maximum(true * (age / 20) ** exponent + rng.normal(0, 0.1, 150), 0))
        for age in (7, 13, 20)
    ]
    result = run(*scans, plates=150)
    assert result.summary.exponent == pytest.approx(exponent, abs=0.06)
    assert result.parameters.exponent == pytest.approx(exponent, rel=0.15)
    assert result.parameters.location_mm == pytest.approx(2, abs=0.35)
    assert result.parameters.scale_mm == pytest.approx(0.6, abs=0.15)


def test_bounds_hold_about_as_often_as_stated():
    floors = [
        simulate_floor(world, np.random.default_rng([2, index, number]))
        for index, world in enumerate(WORLDS.values())
        for number in range(24)
    ]
    answers = np.array([by_forecast(f.inputs.model_copy(update={"draws": 400})) for f in floors])
    held = np.array([floor.true_deepest_mm for floor in floors])[:, None] <= answers
    assert 0.84 <= held[:, BOUND].mean() <= 0.97
    assert 0.35 <= held[:, MEDIAN].mean() <= 0.65


def test_nothing_reported_is_neither_safe_for_ever_nor_alarming():
    low, high = (run(scan(20, [None] * 80, threshold_mm=threshold)) for threshold in (1, 4))
    assert "nothing_reported" in codes(low)
    assert 0 < low.deepest[0].p50_mm < 1 < low.deepest[1].p90_mm < 3
    assert low.deepest[1].p90_mm < high.deepest[1].p90_mm < 7.5


def test_not_scanned_is_worse_than_nothing_found():
    readings = [2.1, 1.8, 1.7]
    unscanned, clean = (run(scan(20, readings + [None] * n, threshold_mm=1.5)) for n in (0, 77))
    assert {"few_readings", "unscanned_plates"} <= codes(unscanned)
    assert 2.1 < clean.deepest[1].p50_mm < unscanned.deepest[1].p50_mm < 7.5


def test_rounding_never_takes_a_depth_past_the_plate():
    nominal_mm = float(np.nextafter(8, 0))
    assert run(scan(20, [9]), nominal_mm=nominal_mm).deepest[0].p90_mm <= nominal_mm


def test_a_floor_under_its_minimum_has_no_life():
    result = run(scan(20, [8.5, *DEPTHS[1:]]))
    assert "below_minimum" in codes(result)
    assert result.deepest[0].p_below_minimum > 0.98
    assert result.remaining_life.p50_years == 0
    assert result.worst_plates[0].plate == "P0"


@pytest.mark.parametrize("reading", [6.35, 9])
def test_a_hole_is_certain_until_patched(reading):
    depths = [reading, *DEPTHS[1:] / 2]
    result = run(scan(20, depths), nominal_mm=6.35)
    assert "perforated" in codes(result)
    assert (result.deepest[0].p50_mm, result.deepest[0].p_perforation) == (6.35, 1)
    patched = run(scan(20, depths, patched_mm={"P0": 1}), nominal_mm=6.35)
    assert patched.deepest[0].p_perforation == 0


def test_a_patched_plate_keeps_its_rate_from_the_threshold():
    # By hand: 1 mm + 2 years at 6 mm / 20 years = 1.6 mm.
    patched = scan(20, [6], sizing_sd_mm=0, threshold_mm=1, patched_mm={"P0": None})
    result = run(patched, plates=1, ages_years=[22], fixed=LINEAR)
    assert result.deepest[0].p50_mm == pytest.approx(1.6, abs=0.05)


def test_an_earlier_patch_is_not_read_as_slow_growth():
    deep = np.flatnonzero(DEPTHS > 2.5)
    later = DEPTHS.copy()
    later[deep] = 1.5
    first = scan(10, DEPTHS / 2, patched_mm={f"P{plate}": 0.75 for plate in deep})
    result = run(first, scan(20, later))
    assert result.summary.exponent == pytest.approx(1, abs=0.1)
    assert not codes(result) & {"readings_fall", "tool_change"}


def test_a_new_plate_starts_its_own_age_and_thickness():
    def renewed(nominal_mm):
        plate = {"plate": "P0", "age_years": 20, "nominal_mm": nominal_mm}
        return run(scan(20, [9]), plates=1, ages_years=[20, 40], new_plates=[plate], fixed=LINEAR)

    thick, thin = renewed(10), renewed(4)
    assert thick.deepest[0].p90_mm == 0
    assert "below_minimum" not in codes(thick)
    assert thick.deepest[1].p_below_minimum < 0.15 < 0.7 < thin.deepest[1].p_below_minimum


def test_a_plate_that_was_not_rescanned_goes_on_growing():
    later = scan(20, DEPTHS)
    del later["depths_mm"]["P0"]
    result = run(scan(10, [3.5, *DEPTHS[1:] / 2]), later)
    assert result.deepest[0].p50_mm == pytest.approx(7, abs=0.4)


def test_rescanning_only_the_deep_plates_does_not_condemn_the_others():
    deep = {f"P{plate}": DEPTHS[plate] for plate in np.argsort(DEPTHS)[-8:]}
    result = run(scan(12, DEPTHS * 0.6), scan(20, deep))
    assert "targeted_survey" in codes(result)
    assert result.deepest[0].p50_mm == pytest.approx(DEPTHS.max(), abs=0.2)


def test_a_deep_reading_that_vanishes_is_not_forgotten():
    result = run(scan(15, [6, *DEPTHS[1:] * 0.75]), scan(20, [None, *DEPTHS[1:]]))
    assert "readings_fall" in codes(result)
    assert result.deepest[0].p90_mm > 5.5


def test_growth_out_of_the_threshold_is_fast():
    sudden = run(scan(15, [None] * 80, threshold_mm=1), scan(20, DEPTHS), ages_years=[25])
    assert sudden.deepest[0].p50_mm > 1.3 * run(scan(20, DEPTHS), ages_years=[25]).deepest[0].p50_mm


def test_a_scan_at_commissioning_changes_little():
    both = run(scan(0, [0] * 80), scan(20, DEPTHS[:40])).deepest[1].p50_mm
    assert both == pytest.approx(run(scan(20, DEPTHS[:40])).deepest[1].p50_mm, rel=0.04)


def test_a_named_change_of_tool_warns_and_widens():
    same, changed = (
        run(scan(15, DEPTHS * 0.75, tool="A"), scan(20, DEPTHS, tool=tool)) for tool in "aB"
    )
    assert "tool_change" in codes(changed) - codes(same)
    assert changed.summary.exponent_sd > same.summary.exponent_sd


def test_the_pipelines_change_of_tool_is_seen():
    # The data's third run reads shallower on 83 % of joints.
    runs = pipeline_floors(data_path("ili4_joint_maxima.csv"), 20)[3]
    scans = [inspection.model_dump() for inspection in runs]
    assert "tool_change" not in codes(run(*scans[:2], plates=50))
    result = run(*scans, plates=50, ages_years=[26, 36])
    assert "tool_change" in codes(result)
    assert result.deepest[1].p50_mm > result.deepest[0].p50_mm


def test_similar_floors_move_a_single_survey_and_say_how_much():
    def with_exponent(exponent):
        floor = {"log_scale_rate": -3.7, "log_scale_rate_sd": 0.2, "exponent": exponent}
        return run(scan(20, DEPTHS), similar_floors=[floor | {"tag": "T-1", "exponent_sd": 0}] * 3)

    slow, fast = with_exponent(0.5), with_exponent(1.5)
    assert slow.deepest[1].p50_mm < run(scan(20, DEPTHS)).deepest[1].p50_mm < fast.deepest[1].p50_mm
    # By hand: three exact floors and the site's own prior count equally.
    assert [share.growth_weight for share in slow.similar_floors] == [0.25] * 3


def test_order_does_not_matter_and_names_hardly():
    first, second = scan(12, DEPTHS * 0.6), scan(20, DEPTHS)
    result = run(first, second)
    assert run(second | {"depths_mm": dict(reversed(second["depths_mm"].items()))}, first) == result
    renamed = run(scan(12, DEPTHS[::-1] * 0.6), scan(20, DEPTHS[::-1]))
    assert renamed.parameters == result.parameters
    assert renamed.deepest[1].p90_mm == pytest.approx(result.deepest[1].p90_mm, rel=0.03)


def test_an_age_gets_the_same_answer_whatever_else_is_asked():
    alone, among = (run(scan(20, DEPTHS), ages_years=ages) for ages in ([30], [400, 30, 0]))
    assert among.deepest[1] == alone.deepest[0]


def test_missing_sizing_error_and_threshold_are_flagged():
    result = run({"age_years": 20, "depths_mm": {"P1": 2.0, "P2": None}}, scan(25, []))
    assert {"sizing_assumed", "threshold_assumed", "empty_survey"} <= codes(result)


@pytest.mark.parametrize(
    ("inspection", "more", "field"),
    [
        (scan(20, DEPTHS), {"plates": 79}, "plates"),
        (scan(20, DEPTHS), {"minimum_mm": 11}, "minimum_mm"),
        (scan(20, DEPTHS), {"plates": 10_000, "draws": 20_000}, "draws"),
        (scan(20, []), {}, "inspections"),
        (scan(20, [-1]), {}, "inspections.0.depths_mm.P0"),
        (scan(20, [1], patched_mm={"P9": None}), {}, "inspections.0.patched_mm"),
    ],
)
def test_bad_input_names_its_field(inspection, more, field):
    with pytest.raises(InputError) as raised:
        run(inspection, **more)
    assert raised.value.field == field
