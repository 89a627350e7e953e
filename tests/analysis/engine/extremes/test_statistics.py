"""Derivatives, recovery of known parameters, and whether stated chances come true."""

import numpy as np
import pytest
from scipy import stats

from apps.analysis.engine.extremes.likelihood import Samples, log_likelihood
from apps.analysis.engine.extremes.method import analyse_extremes
from apps.analysis.engine.extremes.plot import two_mechanisms
from apps.analysis.engine.extremes.readings import read_maxima
from apps.analysis.engine.extremes.schema import ExtremesInput


def analyse(depths, **options):
    return analyse_extremes(ExtremesInput(maxima_mm=tuple(depths.tolist()), **options))


@pytest.mark.parametrize("point", [(0.1, 0.0), (0.1, 0.0, 0.3), (0.1, 0.0, -0.3)])
def test_derivatives_match_finite_differences(point):
    rows = ([-1, 0.3, 2], [1, 2, 1], [-np.inf, 0.5, 2.5], [-0.5, 0.6, 5], [3, 1, 2])
    samples = Samples(*(np.array([row], dtype=float) for row in rows))
    _, gradient, hessian = log_likelihood(samples, np.array([point]))
    steps = 1e-4 * np.eye(len(point))

    def value(offset):
        return log_likelihood(samples, (point + offset)[None])[0][0]

    first = [(value(a) - value(-a)) / 2e-4 for a in steps]
    second = [
        [(value(a + b) - value(a - b) - value(b - a) + value(-a - b)) / 4e-8 for b in steps]
        for a in steps
    ]
    assert gradient[0] == pytest.approx(first, rel=1e-5)
    assert hessian[0] == pytest.approx(np.array(second), rel=1e-4)


@pytest.mark.parametrize(
    ("family", "truth", "expected"),
    [
        ("gumbel", stats.gumbel_r(1, 0.4), (1, 0.4, 0)),
        ("frechet", stats.invweibull(4, 0, 1), (0, 1, 4)),
        ("weibull", stats.weibull_min(2, 0, 1.5), (0, 1.5, 2)),
        ("gev", stats.genextreme(-0.1, 1, 0.8), (1, 0.8, 0.1)),
    ],
)
def test_known_parameters_are_recovered_from_censored_rounded_readings(family, truth, expected):
    depths = truth.rvs(40_000, random_state=1).round(1)
    result = analyse(depths, threshold_mm=0.85, resolution_mm=0.1, bootstrap=0)
    fit = getattr(result.fits, family)
    assert (fit.location, fit.scale, fit.shape) == pytest.approx(expected, rel=0.02, abs=0.015)
    assert result.best == family


@pytest.mark.parametrize(
    ("family", "shape", "blocks", "options"),
    [
        ("gumbel", 0, 15, {}),
        ("gumbel", 0, 60, {"threshold_mm": 2.15, "resolution_mm": 0.1}),
        ("gev", 0.15, 60, {}),
    ],
)
def test_90_percent_intervals_hold_the_truth_about_nine_times_in_ten(
    family, shape, blocks, options
):
    truth = stats.genextreme(-shape, 2, 0.4)
    figures = {"location": 2, "scale": 0.4, "p_block": truth.sf(4.5)}
    figures |= {"shape": shape} if family == "gev" else {}
    held = []
    for seed in range(120):
        depths = truth.rvs(blocks, random_state=seed).round(1 if options else 9)
        result = analyse(depths, critical_depth_mm=4.5, bootstrap=100, seed=seed, **options)
        bounds = getattr(result.fits, family).intervals
        held.append([bounds[name][0] <= true <= bounds[name][1] for name, true in figures.items()])
    # Three binomial standard errors.
    assert np.mean(held, axis=0) == pytest.approx(0.9, abs=0.082)


@pytest.mark.parametrize(("threshold", "decimals"), [(None, 9), (2.05, 1)])
def test_one_mechanism_is_seldom_taken_for_two(threshold, decimals):
    floors = np.random.default_rng(5).gumbel(2, 0.3, (1000, 53)).round(decimals)
    readings = (read_maxima(floor.tolist(), threshold, 0.1) for floor in floors)
    alarms = [two_mechanisms(each, [""] * len(each.depths)).detected for each in readings]
    assert np.mean(alarms) < 0.02  # the test's level is 0.01


def test_a_second_mechanism_under_a_few_plates_is_usually_found():
    rng = np.random.default_rng(6)
    floors = np.hstack([rng.gumbel(2.3, 0.16, (200, 48)), rng.gumbel(3.6, 0.5, (200, 5))])
    found = [two_mechanisms(read_maxima(f.tolist(), None, None), [""] * 53) for f in floors]
    assert np.mean([split.detected for split in found]) > 0.7
