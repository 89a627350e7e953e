"""Refits of a GEV whose depths end abruptly, which run to a shape of -1."""

import numpy as np
import pytest

from apps.analysis.engine.extremes.bootstrap import plausible_distributions, refit
from apps.analysis.engine.extremes.distributions import Distribution
from apps.analysis.engine.extremes.fitting import Estimate
from apps.analysis.engine.extremes.readings import read_maxima

DEPTHS_MM = [2.0, 2.51, 2.73, 2.86, 2.92, 2.97, 2.99, 3.0]
READINGS = read_maxima([*DEPTHS_MM, None, None], 1.5, None)


def estimate(scale=0.8):
    return Estimate(Distribution("gev", 2.3, scale, -0.9), np.array([2.3, np.log(scale), -0.9]), 0)


def test_a_refit_at_the_edge_is_the_censored_exponential():
    """By hand: (2.02 mm under the deepest + 2 x 1.5 mm censored) / 8 readings = 0.6275 mm."""
    optimum = refit(estimate(), READINGS, np.array([[*DEPTHS_MM, 1.0, 0.5]]))
    location, log_scale, _ = optimum.parameters[0]
    assert optimum.converged.all()
    assert (location, np.exp(log_scale)) == pytest.approx((3 - 0.6275, 0.6275))


def test_rounding_error_neither_drops_refits_nor_moves_the_bounds():
    one, other = (
        plausible_distributions(estimate(scale), READINGS, 300, np.random.default_rng(1))
        for scale in (0.8, 0.8 + 1e-14)
    )
    assert len(one.scale) == len(other.scale) > 280
    assert one.scale == pytest.approx(other.scale, rel=1e-6)
