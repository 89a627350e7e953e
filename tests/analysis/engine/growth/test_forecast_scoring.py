"""The benchmark that scores the forecast: its scan errors, its rival line and its scores."""

from dataclasses import replace

import numpy as np
import pytest

from apps.analysis.engine.growth.forecast import forecast
from apps.analysis.engine.growth.forecast.inputs import ForecastInput, Inspection
from benchmarks.forecast_calibration import BELOW, HOLE, best_factor, by_forecast, scaled_line_mm
from benchmarks.forecast_worlds import Floor, simulate_floors
from benchmarks.scan_errors import (
    FIELD_SCANS,
    SIZING_SDS_MM,
    FieldScan,
    deep_reads_shallow,
    pits_found,
    proportional_error,
)
from benchmarks.scoring import (
    ChanceBand,
    pinball,
    pinball_ratio_interval,
    reliability,
    share_interval,
)

# 2 mm in 20 years, so the bare line gains 1 mm in the next 10.
ONE_PIT = ForecastInput(
    nominal_mm=6,
    minimum_mm=2.5,
    plates=1,
    ages_years=(30,),
    inspections=(Inspection(age_years=20, depths_mm={"P1": 2}),),
    draws=400,
)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


# API 653 Annex G's lower pass marks on 6.35 mm plate; 1 mm is under the least that it covers.
@pytest.mark.parametrize(
    ("loss_mm", "share"), [(1, 0.4), (3.1, 0.4), (3.2, 0.7), (5.0, 0.7), (5.1, 0.9)]
)
def test_pits_are_found_at_the_pass_marks(loss_mm, share, rng):
    found = pits_found(np.full((1, 10_000), float(loss_mm)), 6.35, rng)
    assert (found == loss_mm).mean() == pytest.approx(share, abs=0.015)
    assert found.min() >= 0
    assert found.max() == loss_mm


def test_half_of_the_floors_hide_the_same_pits_twice(rng):
    surveys = [pits_found(np.full((2, 50), 4.0), 6.35, rng) for _ in range(400)]
    assert np.mean([(first == second).all() for first, second in surveys]) == pytest.approx(
        0.5, abs=0.07
    )


def test_sizing_follows_the_patterns_of_the_field_data(rng):
    errors = np.log(3 / proportional_error(np.full((1, 20_000), 3.0), rng))
    assert (errors.mean(), errors.std()) == pytest.approx((0.114, 0.186), abs=0.004)
    # By hand, in tenths of NIST's unit: 0.499 + 0.731 x 1, and 0.499 + 0.731 x 8.19.
    assert deep_reads_shallow(np.array([1, 8.19]), rng) == pytest.approx([1.23, 6.48589])


def test_a_hole_that_is_found_is_not_read_as_a_pit(rng):
    seen = FieldScan(deep_reads_shallow).sees(np.full((1, 4000), 6.35), 6.35, rng)
    assert (seen == 6.35).mean() == pytest.approx(0.9, abs=0.015)


@pytest.mark.parametrize("scan", FIELD_SCANS.values(), ids=list(FIELD_SCANS))
def test_a_field_scan_changes_the_readings_and_not_the_floor(scan):
    lost_mm = 0
    for (_, good), (_, poor) in zip(
        simulate_floors(3, 1), simulate_floors(3, 1, scan), strict=True
    ):
        assert poor.true_deepest_mm == good.true_deepest_mm
        for first, second in zip(good.inputs.inspections, poor.inputs.inspections, strict=True):
            assert first.depths_mm.keys() == second.depths_mm.keys()
            assert first.threshold_mm == second.threshold_mm
            assert second.sizing_sd_mm in SIZING_SDS_MM
            lost_mm += sum(filter(None, first.depths_mm.values()))
            lost_mm -= sum(filter(None, second.depths_mm.values()))
    assert lost_mm > 0


@pytest.mark.parametrize(("factor", "depth_mm"), [(1, 3), (1.5, 3.5), (5, 6)])
def test_the_factor_scales_the_rate_and_stops_at_the_plate(factor, depth_mm):
    assert scaled_line_mm(ONE_PIT, factor) == pytest.approx(depth_mm)


def test_the_best_factor_is_the_one_that_nine_floors_in_ten_stay_under(rng):
    floor = Floor(ONE_PIT, 0)
    # True rates of 1 to 3 times the line's, whose 90 % quantile is 2.8.
    floors = [("", replace(floor, true_deepest_mm=2 + each)) for each in rng.uniform(1, 3, 300)]
    assert best_factor(floors) == pytest.approx(2.8, abs=0.08)


def test_the_chances_that_are_scored_are_those_that_users_see():
    inputs = ONE_PIT.model_copy(update={"ages_years": (45,)})
    shown, scored = forecast(inputs).deepest[0], by_forecast(inputs)
    assert 0 < scored[HOLE] < scored[BELOW] < 1
    assert (scored[HOLE], scored[BELOW]) == (shown.p_perforation, shown.p_below_minimum)


def test_pinball_loss_by_hand():
    assert pinball(np.array([3.0, 3.0]), np.array([5.0, 2.0])) == pytest.approx((1.8 + 0.1) / 2)


def test_the_interval_of_a_pinball_ratio_covers_the_true_ratio(rng):
    # For uniform truths a bound b loses 0.45 (1 - b)^2 + 0.05 b^2: 0.045 at 0.9, 0.125 at 0.5.
    ours, theirs = np.full(100, 0.9), np.full(100, 0.5)
    intervals = [pinball_ratio_interval(ours, theirs, rng.random(100), rng) for _ in range(100)]
    assert 88 <= sum(low <= 0.045 / 0.125 <= high for low, high in intervals) <= 99


def test_a_share_has_wilsons_interval():
    # Newcombe (1998), Statistics in Medicine 17, 857: the score method.
    assert share_interval(81, 263) == pytest.approx((0.2553, 0.3662), abs=5e-5)
    assert share_interval(0, 20) == pytest.approx((0, 0.1611), abs=5e-5)


def test_bands_count_each_case_once_and_leave_out_an_empty_band():
    bands = reliability(np.array([0, 0.01, 0.05, 0.3, 1]), np.array([0, 1, 0, 1, 1], bool))
    assert bands == [
        ChanceBand(0, 0.01, cases=1, expected=0, happened=0),
        ChanceBand(0.01, 0.1, cases=2, expected=pytest.approx(0.06), happened=1),
        ChanceBand(0.3, 1, cases=2, expected=pytest.approx(1.3), happened=2),
    ]


@pytest.mark.parametrize("too_high", [1, 3])
def test_bands_recover_how_far_chances_are_overstated(too_high, rng):
    chances = rng.random(200_000) ** 2
    bands = reliability(chances, rng.random(len(chances)) < chances / too_high)
    assert [band.expected / band.happened for band in bands] == pytest.approx(
        [too_high] * 4, rel=0.3
    )
