"""`extremes` on 135 maxima with 1,000 refits, beside scipy and OpenTURNS on the same samples.

The peers fit the first 100 of the samples, and their time is scaled up. Exits 1 on a miss.
"""

import sys
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import openturns
from scipy.stats import genextreme

from apps.analysis.engine.extremes.bootstrap import VALUES_PER_BATCH, refit
from apps.analysis.engine.extremes.distributions import Floats
from apps.analysis.engine.extremes.fitting import Estimate, fit_families
from apps.analysis.engine.extremes.method import analyse_extremes
from apps.analysis.engine.extremes.readings import read_maxima
from apps.analysis.engine.extremes.schema import ExtremesInput

BLOCKS = 135
REFITS = 1000
PEER_REFITS = 100
LIKELIHOOD_SLACK = 1e-3

Value = TypeVar("Value")


def timed(work: Callable[[], Value]) -> tuple[float, Value]:
    start = time.process_time()
    value = work()
    return time.process_time() - start, value


def scipy_fit(sample: Floats) -> tuple[float, ...]:
    return tuple(genextreme.fit(sample))


def openturns_fit(sample: Floats) -> tuple[float, ...]:
    factory = openturns.GeneralizedExtremeValueFactory()
    try:
        fit = factory.buildMethodOfLikelihoodMaximization(openturns.Sample(sample[:, None]))
    except RuntimeError:  # its search sometimes ends on a singular matrix
        return np.nan, np.nan, np.nan
    location, scale, shape = fit.getParameter()
    return -shape, location, scale


def peer(fit: Callable[[Floats], tuple[float, ...]], samples: Floats) -> tuple[float, Floats]:
    """Seconds for all the refits, and the log-likelihood of each one made."""
    made = samples[:PEER_REFITS]
    seconds, fits = timed(lambda: [fit(sample) for sample in made])
    values = [genextreme.logpdf(x, *found).sum() for x, found in zip(made, fits, strict=True)]
    return seconds * REFITS / PEER_REFITS, np.array(values)


def main() -> int:
    rng = np.random.default_rng(1)
    maxima = tuple(genextreme.rvs(-0.1, 2.0, 0.5, size=BLOCKS, random_state=rng).tolist())
    inputs = ExtremesInput(maxima_mm=maxima, critical_depth_mm=5.5, bootstrap=REFITS)
    whole_s, _ = timed(lambda: analyse_extremes(inputs))

    readings = read_maxima(maxima, None, None)
    gev = fit_families(readings)["gev"]
    assert isinstance(gev, Estimate)
    samples = gev.distribution.depth_at(rng.gumbel(size=(REFITS, BLOCKS)))
    batches = np.array_split(samples, samples.size // VALUES_PER_BATCH + 1)
    refits_s, optima = timed(lambda: [refit(gev, readings, batch) for batch in batches])
    ours = np.concatenate([optimum.log_likelihood for optimum in optima])[:PEER_REFITS]

    met = True
    for label, our_s, name, fit, target in (
        ("whole method, four fits", whole_s, "scipy", scipy_fit, 50),
        ("GEV refits alone", refits_s, "OpenTURNS", openturns_fit, 3),
    ):
        peer_s, theirs = peer(fit, samples)
        shortfall = max(0.0, float(np.nanmax(theirs - ours)))
        met &= peer_s / our_s >= target and shortfall <= LIKELIHOOD_SLACK
        print(
            f"extremes, {label}: {our_s:.3f} s against {name}'s {peer_s:.2f} s, "
            f"{peer_s / our_s:.0f} times (target {target}); "
            f"log-likelihood at worst {shortfall:.1e} lower (limit {LIKELIHOOD_SLACK:g}); "
            f"{name} failed on {np.isnan(theirs).sum()} of {PEER_REFITS}"
        )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
