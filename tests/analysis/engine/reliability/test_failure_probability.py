import math

import numpy as np
import pytest
from scipy import stats

from apps.analysis.engine.reliability.analysis import analyse
from apps.analysis.engine.reliability.form import form, sorm
from apps.analysis.engine.reliability.simulation import (
    count_estimate,
    importance_sampling,
    monte_carlo,
)
from apps.analysis.engine.reliability.variables import (
    Gumbel,
    LogNormal,
    Normal,
    TruncatedNormal,
    Uniform,
)
from tests.reference import peer

ROOT2 = math.sqrt(2)
STANDARD = Normal(0, 1)


def four_branch(x, y):
    bowl = 3 + 0.1 * (x - y) ** 2
    return np.minimum(bowl - abs(x + y) / ROOT2, 7 / ROOT2 - abs(x - y))


# Problems of otbenchmark: limit state, laws, then reference Pf, beta, and Breitung's Pf.
PROBLEMS = {
    "R-S": (lambda r, s: r - s, [Normal(4, 1), Normal(2, 1)], 0.0786496, 1.41421, 0.0786496),
    "axial beam": (
        lambda r, f: r - f / (100 * math.pi),
        [LogNormal(300, 30), Normal(75000, 5000)],
        *(0.0291982, 1.88105, 0.0293325),
    ),
    "RP8": (
        lambda a, b, c, d, e, f: a + 2 * b + 2 * c + d - 5 * e - 5 * f,
        [LogNormal(120, 12)] * 4 + [LogNormal(50, 10), LogNormal(40, 8)],
        *(0.00079, 3.21164, 0.000783693),
    ),
    "RP22": (
        lambda x, y: 2.5 - (x + y) / ROOT2 + 0.1 * (x - y) ** 2,
        [STANDARD] * 2,
        *(0.00420731, 2.5, 0.0043909),
    ),
    "four branch": (four_branch, [STANDARD] * 2, 0.0022228, 3.0, 0.000910101),
    "RP107": (lambda *x: 5 * math.sqrt(10) - sum(x), [STANDARD] * 10, 2.86652e-7, 5.0, 2.86652e-7),
}


def problem(function, laws):
    return lambda x: function(*x.values()), {f"x{i}": law for i, law in enumerate(laws)}


@pytest.mark.parametrize("name", PROBLEMS)
def test_benchmarks(name):
    function, laws, reference, index, breitung = PROBLEMS[name]
    found = analyse(*problem(function, laws), samples=100_000)
    assert found.design_point.reliability_index == pytest.approx(index, rel=1e-5)
    assert found.sorm_probability == pytest.approx(breitung, rel=1e-3)
    assert abs(found.estimate.probability - reference) < 3 * found.estimate.standard_error
    assert found.estimate.standard_error < 0.15 * reference
    warned = [notice.code for notice in found.warnings]
    assert warned == (["form_disagrees"] if name == "four branch" else [])


@pytest.mark.parametrize("name", PROBLEMS)
def test_form_and_sorm_agree_with_openturns(name):
    ot = peer("openturns")
    function, laws = PROBLEMS[name][:2]
    marginals = [
        ot.Normal(law.mean, law.sd)
        if isinstance(law, Normal)
        else ot.LogNormalMuSigma(law.mean, law.sd).getDistribution()
        for law in laws
    ]
    joint = ot.JointDistribution(marginals)
    model = ot.PythonFunction(len(laws), 1, lambda x: [function(*x)])
    steps = [1e-3 * law.sd for law in laws]
    model.setHessian(ot.CenteredFiniteDifferenceHessian(steps, model.getEvaluation()))
    event = ot.ThresholdEvent(ot.CompositeRandomVector(model, ot.RandomVector(joint)), ot.Less(), 0)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([law.mean + 0.1 * law.sd for law in laws])
    search = ot.SORM(solver, event)
    search.run()
    theirs = search.getResult()

    ours = analyse(*problem(function, laws), samples=20_000)
    point = ours.design_point
    assert point.reliability_index == pytest.approx(theirs.getHasoferReliabilityIndex(), rel=1e-4)
    factors = list(theirs.getImportanceFactors())
    assert list(point.importance.values()) == pytest.approx(factors, abs=1e-3)
    assert ours.sorm_probability == pytest.approx(theirs.getEventProbabilityBreitung(), rel=2e-3)


@pytest.mark.parametrize("name", ["R-S", "axial beam", "RP8", "RP22", "RP107"])
def test_importance_sampling(name):
    function, laws, reference = PROBLEMS[name][:3]
    limit_state, variables = problem(function, laws)
    centre = np.array(form(limit_state, variables).standard)
    found = importance_sampling(limit_state, variables, centre, 50_000)
    assert found.probability == pytest.approx(reference, rel=0.03)


@pytest.mark.parametrize("centre", [None, np.array([-1.0, 1.0])])
def test_intervals_cover_the_exact_probability(centre):
    args = problem(*PROBLEMS["R-S"][:2])
    runs = [
        monte_carlo(*args, 2000, seed)
        if centre is None
        else importance_sampling(*args, centre, 2000, seed)
        for seed in range(300)
    ]
    assert 0.85 < np.mean([run.low <= 0.0786496 <= run.high for run in runs]) < 0.96


def test_no_failure_is_a_bound_of_three_in_n():
    assert count_estimate(0, 10_000).high == pytest.approx(3e-4, rel=0.01)


def test_when_the_medians_fail_beta_is_negative_and_sorm_takes_the_safe_side():
    function, laws, _, index, breitung = PROBLEMS["RP22"]
    limit_state, variables = problem(lambda *x: -function(*x), laws)
    point = form(limit_state, variables)
    assert point.reliability_index == pytest.approx(-index)
    assert 1 - sorm(limit_state, variables, point) == pytest.approx(breitung, rel=1e-3)


def test_a_search_that_fails_says_so_and_falls_back_on_simulation():
    found = analyse(*problem(lambda x: np.where(x > 1.5, -1.0, 1.0), [STANDARD]))
    assert (found.design_point, found.estimate.method) == (None, "monte_carlo")
    assert [notice.code for notice in found.warnings] == ["form_not_converged"]
    assert found.estimate.low < stats.norm.sf(1.5) < found.estimate.high


def test_a_limit_state_that_is_flat_at_the_medians_is_searched_from_a_failure():
    found = analyse(*problem(lambda x, y: np.minimum(1, 6 - x - y), [STANDARD] * 2))
    assert found.estimate.probability == pytest.approx(stats.norm.sf(6 / ROOT2), rel=0.1)


def test_sorm_refuses_a_point_that_is_not_the_nearest():
    limit_state, variables = problem(lambda x, y: 3 - x - 0.5 * y**2, [STANDARD] * 2)
    assert sorm(limit_state, variables, form(limit_state, variables)) is None


def test_nan_is_never_counted_as_safe():
    with pytest.raises(ArithmeticError):
        monte_carlo(*problem(lambda x: x * np.nan, [STANDARD]), 10)


@pytest.mark.parametrize(
    ("ours", "scipy_law"),
    [
        (Uniform(2, 5), stats.uniform(2, 3)),
        (TruncatedNormal(5, 2.5, 0, 10), stats.truncnorm(-2, 2, 5, 2.5)),
        (Gumbel(np.euler_gamma, math.pi / math.sqrt(6)), stats.gumbel_r()),
        (LogNormal(math.exp(0.5), math.sqrt(math.e**2 - math.e)), stats.lognorm(1)),
    ],
)
def test_laws_match_scipy(ours, scipy_law):
    u = np.linspace(-5, 5, 21)
    assert ours.from_standard(u) == pytest.approx(scipy_law.ppf(stats.norm.cdf(u)), abs=1e-6)
