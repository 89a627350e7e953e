"""Awkward data, the tail check and the plot."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
METHOD = get_method("extremes")
# The 50 mean-rank quantiles of the naphtha floor's 2017 Gumbel: a perfectly straight plot.
STRAIGHT = stats.gumbel_r.ppf(np.arange(1, 51) / 51, 2.309, 0.158).tolist()


def run(maxima, **options):
    return METHOD.run_json(json.dumps({"maxima_mm": maxima, "bootstrap": 0, **options}))


def codes(result):
    return {notice.code for notice in result.warnings}


@pytest.mark.parametrize("maxima", [[2] * 6, [2] * 5 + [3], [None] * 6, [1, 2, 3], [None, 4]])
def test_too_little_variety_gives_null_fits_that_say_why(maxima):
    result = run(maxima, bootstrap=100)
    assert [fit for _, fit in result.fits] == [None] * 4
    assert result.best is None
    assert all("at least" in reason for reason in result.not_fitted.values())
    assert "no_fit" in codes(result)


def test_evenly_spread_depths_keep_the_shape_above_minus_one():
    result = run([0.1, 0.2, 0.3, 0.4, 0.5, 0.6], bootstrap=200)
    assert -1 < result.fits.gev.intervals["shape"][0] < result.fits.gev.shape < -0.5
    assert {"few_blocks", "shape_irregular"} <= codes(result)


def test_depths_that_crowd_at_the_top_have_no_gev():
    result = run([1, 2, 2.6, 2.8, 2.9, 2.95, 2.99, 3])
    assert result.fits.gev is None
    assert "-1" in result.not_fitted["gev"]


@pytest.mark.parametrize("options", [{}, {"threshold_mm": 2}])
def test_a_blank_is_censored_and_never_zero(options):
    result = run([None, *STRAIGHT], **options)
    assert result.censored == 1
    assert result.fits.gumbel.scale == pytest.approx(0.158, rel=0.1)
    assert ("threshold_assumed" in codes(result)) == (not options)


def test_a_zero_is_fitted_with_a_warning():
    result = run([0, *STRAIGHT])
    assert "zero_depth" in codes(result)
    assert result.fits.frechet is None and result.fits.weibull is None
    assert "above zero" in result.not_fitted["weibull"]


def test_negative_maxima_only_shift_the_location():
    shifted, plain = run([depth - 1e6 for depth in STRAIGHT]).fits.gev, run(STRAIGHT).fits.gev
    assert (shifted.location + 1e6, shifted.scale, shifted.shape) == pytest.approx(
        (plain.location, plain.scale, plain.shape), abs=1e-5
    )


def test_continuous_depths_clipped_at_a_floor_are_censored_without_rounding():
    depths = np.maximum(np.random.default_rng(2).gumbel(1, 0.5, 400), 1).tolist()
    result = run(depths)
    assert "ties_censored" in codes(result)
    assert result.resolution_mm is None
    assert result.fits.gumbel.scale == pytest.approx(0.5, rel=0.1)


def test_a_far_tail_is_not_rounded_to_zero():
    fit = run(STRAIGHT).fits.gumbel
    far = run(STRAIGHT, critical_depth_mm=fit.location + 50 * fit.scale, blocks=100).fits.gumbel
    assert (far.p_block, far.p_any_block) == pytest.approx((1.93e-22, 1.93e-20), rel=1e-3, abs=0)


def test_a_fit_that_rules_out_the_deepest_reading_is_never_best():
    result = run([*STRAIGHT, 4.3], critical_depth_mm=3.5)
    assert result.fits.frechet.sic < result.fits.gev.sic
    assert result.fits.frechet.p_deepest_seen < 0.01
    assert result.best == "gev"
    assert {"frechet_fails_tail_check", "critical_depth_reached"} <= codes(result)


def test_there_is_no_best_fit_when_all_fail_the_tail_check():
    result = run([*STRAIGHT * 10, 8])
    assert result.fits.gev and result.best is None
    assert "no_best_fit" in codes(result)


def test_a_straight_plot_gives_back_its_line():
    result = run(STRAIGHT)
    line = result.plot.line
    assert (line.location, line.scale, line.r_squared) == pytest.approx((2.309, 0.158, 1))
    assert not result.two_mechanisms.detected


def test_censored_blocks_keep_their_ranks_on_the_plot():
    plot = run(STRAIGHT, threshold_mm=2.3).plot
    assert min(plot.depths_mm) >= 2.3
    assert (plot.line.location, plot.line.scale) == pytest.approx((2.309, 0.158))


def test_a_second_mechanism_gets_its_own_line_and_its_plates_named():
    result = run([3.7, 4.6, 4.1, *STRAIGHT], names=[f"P{number}" for number in range(1, 54)])
    split = result.two_mechanisms
    assert split.blocks == ("P2", "P3", "P1")
    assert split.upper.scale > 3 * split.lower.scale
    assert "P2, P3, P1" in result.warnings[-1].message


def test_a_long_list_keeps_a_small_plot_with_its_deepest_points():
    depths = np.random.default_rng(0).gumbel(2, 0.3, 20_000)
    result = run(depths.tolist())
    assert result.plot.depths_mm[-200:] == tuple(np.sort(depths)[-200:])
    assert len(result.model_dump_json()) < 30_000


@pytest.mark.parametrize(
    ("options", "field"),
    [({"blocks": 3}, "blocks"), ({"names": ["a"]}, "names"), ({"bootstrap": -1}, "bootstrap")],
)
def test_bad_input_names_its_field(options, field):
    with pytest.raises(InputError) as caught:
        run(STRAIGHT, **options)
    assert caught.value.field == field


def test_the_seed_alone_decides_the_intervals():
    first, again, other = (run(STRAIGHT, bootstrap=50, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


ANY = st.floats(-1e300, 1e300) | st.floats(0, 10) | st.integers(0, 4)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    maxima=st.lists(ANY | st.none(), min_size=5, max_size=30),
    threshold_mm=st.none() | ANY,
    resolution_mm=st.none() | ANY.map(abs),
    critical_depth_mm=st.none() | ANY,
)
def test_any_valid_input_gives_a_result_that_loads_again(maxima, **options):
    result = run(maxima, bootstrap=10, **options)
    assert type(result).model_validate_json(result.model_dump_json()) == result
