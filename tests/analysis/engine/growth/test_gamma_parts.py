import numpy as np
import pytest
from scipy import integrate, signal, stats

from apps.analysis.engine.growth.gamma.inputs import GammaInput, GammaPriors
from apps.analysis.engine.growth.gamma.model import GammaPosterior, Parameters
from apps.analysis.engine.growth.gamma.paths import Path, Point, build_paths
from apps.analysis.engine.growth.gamma.predict import SCORES, Predictive
from apps.analysis.engine.growth.gamma.sampler import convergence, sample_chains


def test_likelihood_is_the_integral_over_each_area_s_rate():
    a, b, t0, k = 0.7, 9.0, 1.2, 6.0
    paths = [
        Path(10, first=Point(10, 0.8), increments=[Point(8, 0.5)]),
        Path(10, under=Point(18, 1.0)),
        Path(10, under=Point(10, 1.0), first=Point(18, 1.6)),
    ]

    def grows(loss, years, rate):
        return stats.gamma.pdf(loss, a * years, scale=1 / rate)

    def late(rate):
        return integrate.fixed_quad(
            lambda x: grows(x, 10 - t0, rate) * grows(1.6 - x, 8, rate), 0, 1, n=30
        )[0]

    given_rate = [
        lambda rate: grows(0.8, 10 - t0, rate) * grows(0.5, 8, rate),
        lambda rate: stats.gamma.cdf(1.0, a * (18 - t0), scale=1 / rate),
        late,
    ]
    prior = stats.gamma(k, scale=b / (k - 1)).pdf
    expected = [integrate.quad(lambda r, f=f: f(r) * prior(r), 0, 100)[0] for f in given_rate]
    parameters = Parameters(*np.array([[a], [b], [t0], [k]]))
    found = GammaPosterior(paths, GammaPriors(), pooled=False).log_likelihood(parameters)
    assert found[0] == pytest.approx(np.log(expected).sum(), abs=1e-6)


def test_without_data_the_chains_return_the_priors():
    posterior = GammaPosterior([Path(10, under=Point(20, 1e12))], GammaPriors(), pooled=False)
    posterior.guess = np.array([0.0, -1, 0, 0])
    chains = sample_chains(posterior.log_density, posterior.guess, 40_000, np.random.default_rng(0))
    a, b, t0, k = posterior.parameters(np.concatenate(chains))
    means = [a.mean(), b.mean(), t0.mean(), (2 / k).mean()]
    assert means == pytest.approx([1, 1 / 0.06, 1.5, 0.5], rel=0.05)


def test_convergence_figures():
    noise = np.random.default_rng(0).standard_normal((4, 5000))
    r_hat, size = convergence(signal.lfilter([1], [1, -0.8], noise))
    # An AR(1) chain is worth (1 - rho)/(1 + rho) of its draws.
    assert size == pytest.approx(20_000 / 9, rel=0.2)
    assert r_hat < 1.01
    assert convergence(noise + np.array([[0], [0], [0], [2]]))[0] > 1.2


def test_a_repair_starts_a_new_stretch_of_the_path():
    inputs = GammaInput(
        nominal_mm=8,
        inspections=[
            {"age_years": age, "depths_mm": {"A": depth}} for age, depth in [(10, 4), (20, 2.5)]
        ],
        repairs=[{"area": "A", "age_years": 10, "left_mm": 1.5}],
    )
    assert build_paths(inputs) == [Path(8, Point(20, 2.5), Point(10, 4), None, [Point(10, 1)])]


def test_grouped_prediction_matches_plain_simulation():
    rng, (a, b, t0, k), count = np.random.default_rng(1), (0.8, 10.0, 1.0, 12.0), 40_000
    losses = rng.gamma(a * 19, 1 / rng.gamma(k, b / (k - 1), 60))
    paths = [Path(10, Point(20, loss), Point(20, loss)) for loss in losses]
    draws = Parameters(*np.tile([[a], [b], [t0], [k]], 250))
    curve = Predictive(paths, 10, draws, (20, 70)).curve(7.5 + 0.5 * SCORES)
    rates = rng.gamma(k + a * 19, 1 / ((k - 1) / b + losses), (count, 60))
    critical = rng.normal(7.5, 0.5, (count, 1))
    for age in (33, 42, 55):
        failed = losses + rng.gamma(a * (age - 20), 1 / rates) > critical
        for probabilities, hits in [(curve.per_area, failed), (curve.whole_floor, failed.any(1))]:
            error = 3 * np.sqrt(failed.any(1).mean() / count) * hits.mean() / failed.any(1).mean()
            found = curve.at(probabilities, np.array([age]))[0]
            assert found == pytest.approx(hits.mean(), abs=error + 0.03 * hits.mean())
