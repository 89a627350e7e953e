import numpy as np
import pytest

from apps.analysis.engine.reliability.kriging import Kriging, metamodel
from apps.analysis.engine.reliability.sobol import sobol_indices
from apps.analysis.engine.reliability.variables import Uniform
from tests.reference import peer


def ishigami(x):
    return np.sin(x["a"]) * (1 + 0.1 * x["c"] ** 4) + 7 * np.sin(x["b"]) ** 2


def g_function(x):
    weights = {"a": 0, "b": 9, "c": 99}
    return np.prod([(abs(4 * x[n] - 2) + a) / (1 + a) for n, a in weights.items()], axis=0)


ANGLES = dict.fromkeys("abc", Uniform(-np.pi, np.pi))
# Analytic values, as otbenchmark gives them: variance, first-order and total indices.
CASES = [
    (ishigami, ANGLES, 13.8446, [0.313905, 0.442411, 0], [0.557589, 0.442411, 0.243684]),
    (
        g_function,
        dict.fromkeys("abc", Uniform(0, 1)),
        *(0.337822, [0.986712, 0.00986712, 9.86712e-05], [0.990034, 0.0131566, 0.000132]),
    ),
]


@pytest.mark.parametrize(("response", "variables", "variance", "first", "total"), CASES)
def test_analytic_indices(response, variables, variance, first, total):
    found = sobol_indices(response, variables, 8192)
    assert found.variance == pytest.approx(variance, rel=0.01)
    assert [each.first for each in found.indices] == pytest.approx(first, abs=0.01)
    assert [each.total for each in found.indices] == pytest.approx(total, abs=0.01)


@pytest.mark.parametrize(("response", "variables"), [case[:2] for case in CASES])
def test_all_orders_agree_with_salib(response, variables):
    bounds = [[law.low, law.high] for law in variables.values()]
    spec = {"num_vars": 3, "names": list("abc"), "bounds": bounds}
    x = peer("SALib.sample.sobol").sample(spec, 8192, seed=1)
    y = response(dict(zip("abc", x.T, strict=True)))
    theirs = peer("SALib.analyze.sobol").analyze(spec, y, num_resamples=2, seed=1)
    ours = sobol_indices(response, variables, 8192)
    assert [each.first for each in ours.indices] == pytest.approx(theirs["S1"], abs=0.01)
    assert [each.total for each in ours.indices] == pytest.approx(theirs["ST"], abs=0.01)
    pairs = theirs["S2"][np.triu_indices(3, 1)]
    assert [each.second for each in ours.pairs] == pytest.approx(pairs, abs=0.02)


def test_a_constant_response_has_no_indices():
    found = sobol_indices(lambda x: 0 * x["a"] + 0.1, ANGLES, 64)
    assert found.variance == 0
    assert {each.total for each in found.indices} == {0}


def test_two_points_by_symmetry():
    x = np.array([[0.0], [1.0]])
    model = Kriging(x, x[:, 0], np.ones(1), trend="constant", nugget=0)
    assert model.mean(np.array([[0], [0.25], [0.5]])) == pytest.approx([0, 0.207627, 0.5], abs=1e-6)
    assert model.variance(x) == pytest.approx([0, 0], abs=1e-12)


def test_mean_and_variance_solve_the_kriging_equations():
    # The textbook form with Lagrange multipliers, which shares no step with the code.
    rng = np.random.default_rng(0)
    x, y, new = np.vstack([[0, 0], [1, 1], rng.random((9, 2))]), rng.random(11), rng.random((4, 2))
    model = Kriging(x, y, np.array([0.4, 0.7]), power=1.5)

    def columns(points):
        near = np.exp(-(np.abs((x[:, None] - points) / [0.4, 0.7]) ** 1.5).sum(axis=2))
        return np.vstack([near, np.ones(len(points)), points.T])

    system = np.hstack([columns(x), np.vstack([columns(x)[11:].T, np.zeros((3, 3))])])
    weights = np.linalg.solve(system, columns(new))
    assert model.mean(new) == pytest.approx(y @ weights[:11])
    unexplained = 1 - (weights * columns(new)).sum(axis=0)
    assert model.variance(new) == pytest.approx(model.process_variance * unexplained)


def test_a_metamodel_with_a_good_score_gives_the_model_s_indices():
    stand_in = metamodel(ishigami, ANGLES, runs=200)
    assert stand_in.hold_out_q2 > 0.97
    totals = [each.total for each in sobol_indices(stand_in, ANGLES, 2048).indices]
    assert totals == pytest.approx(CASES[0][4], abs=0.03)


def test_the_hold_out_score_exposes_a_useless_fit():
    assert metamodel(lambda x: np.sin(1e4 * x["a"] * x["b"]), ANGLES, 32).hold_out_q2 < 0.2
