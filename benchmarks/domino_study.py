"""Replays the reliability study of Noret et al. and prints it beside their Tables 10 and 11.

The equations were rebuilt, and nothing is tuned to the tables.
"""

import argparse
from collections.abc import Collection
from dataclasses import dataclass
from functools import partial

import numpy as np

from apps.analysis.engine.base import DEFAULT_SEED
from apps.analysis.engine.domino.assumptions import Assumptions
from apps.analysis.engine.domino.limit_states import (
    BLAST_MODES,
    IMPACT_MODES,
    LogRatios,
    Mode,
    blast_log_ratios,
    floored,
    impact_log_ratios,
)
from apps.analysis.engine.domino.tank import GRAVITY_M_S2, Projectile, Tank, Wave
from apps.analysis.engine.reliability.analysis import ENOUGH_FAILURES, analyse
from apps.analysis.engine.reliability.kriging import metamodel
from apps.analysis.engine.reliability.simulation import count_estimate, standard_sample
from apps.analysis.engine.reliability.sobol import sobol_indices
from apps.analysis.engine.reliability.variables import (
    Array,
    LogNormal,
    Normal,
    Samples,
    TruncatedNormal,
    Uniform,
    Variables,
    to_physical,
)

HEIGHTS_M = (10, 20)
BASELINE = Assumptions()
IMPACT = 0
# By mode and signature, at the two heights. None: the paper's search did not converge.
PRINTED: dict[tuple[Mode, int], tuple[float, float | None]] = {
    ("static_flexure", 1): (8.22e-10, 6.47e-10),
    ("dynamic_flexure", 1): (3.68e-7, None),
    ("dynamic_flexure", 3): (0.136, 0.0166),
    ("static_overturning", 1): (0.721, 0.547),
    ("dynamic_overturning", 1): (0.038, 0.0031),
    ("dynamic_overturning", 3): (0.136, 0.017),
    ("static_buckling", 1): (0.870, 0.903),
    ("dynamic_buckling", 1): (0.482, 0.300),
    ("dynamic_buckling", 3): (0.840, 0.793),
    ("impact_flexure", IMPACT): (0.40, 0.05),
    ("impact_overturning", IMPACT): (0.78, 0.26),
    ("perforation", IMPACT): (0.94, 0.90),
}
STEEL: Variables = {
    "modulus": Uniform(200e9, 210e9),
    "yield": Uniform(200e6, 355e6),
    "fill": Uniform(0, 1),
}
DURATIONS_S = {1: Uniform(0.01, 0.2), 3: Uniform(0.01, 1)}
FRAGMENTS: Variables = {
    "length": TruncatedNormal(5, 2.5, 0.01, 10),
    "wall": TruncatedNormal(0.015, 0.005, 0.001, 0.05),
    "diameter": TruncatedNormal(2, 1, 0.01, 5),
    "speed": LogNormal(75, 20),
}
# The paper's Table 7.
WIDE_FRAGMENTS: Variables = {
    "length": Uniform(0.05, 10),
    "wall": Uniform(0.001, 0.05),
    "diameter": Uniform(0.01, 5),
    "speed": Uniform(20, 250),
}
WIDE_BLASTS: Variables = {"overpressure": Uniform(500, 500e3), "duration": DURATIONS_S[1]}


def regression_thickness_m(radius_m: Array, depth_m: float) -> Array:
    """exp(0.2875 ln(pi R^2 h) - 0.2573) mm, fitted to the rings of the paper's three tanks."""
    return np.exp(0.2875 * np.log(np.pi * radius_m**2 * depth_m) - 0.2573) / 1000


def hoop_thickness_m(radius_m: float, depth_m: float, yield_pa: float) -> float:
    """R (rho g (h - 0.3 m) + 5 kPa) / min(2 sy/3, 260 MPa). The allowable stress is unconfirmed."""
    pressure_pa = 1000 * GRAVITY_M_S2 * (depth_m - 0.3) + 5000
    return radius_m * pressure_pa / min(2 * yield_pa / 3, 260e6)


def study_variables(signature: int) -> Variables:
    tank: Variables = {"slenderness": Uniform(0.2, 3), "scatter": Normal(0, 0.05), **STEEL}
    if signature == IMPACT:
        return {**tank, **FRAGMENTS}
    return {**tank, "overpressure": Normal(15e3, 2.5e3), "duration": DURATIONS_S[signature]}


@dataclass(frozen=True)
class Study:
    height_m: float
    signature: int
    assumptions: Assumptions = BASELINE

    def sample(self, count: int) -> Samples:
        variables = study_variables(self.signature)
        u = standard_sample(count, len(variables), DEFAULT_SEED, quasi=True)
        return to_physical(variables, u)

    def tanks(self, x: Samples) -> Tank:
        """Random tanks; or, if the samples give a thickness, the paper's first tank."""
        if "thickness" in x:
            radius, shell = np.array(6.0), x["thickness"]
        else:
            radius = self.height_m / x["slenderness"] / 2
            shell = regression_thickness_m(radius, self.height_m) * np.exp(x["scatter"])
        return Tank(radius, self.height_m, shell, x["fill"], x["yield"], x["modulus"])

    def log_ratios(self, x: Samples, modes: Collection[Mode] = ()) -> LogRatios:
        tanks = self.tanks(x)
        if self.signature == IMPACT:
            tubes = Projectile(x["diameter"], x["length"], x["wall"], x["speed"])
            return impact_log_ratios(tanks, tubes, self.assumptions, modes or IMPACT_MODES)
        waves = Wave(np.maximum(x["overpressure"], 0), x["duration"])
        return blast_log_ratios(
            tanks, waves, self.signature, self.assumptions, modes or BLAST_MODES
        )

    def demand(self, mode: Mode, x: Samples) -> Array:
        return floored(mode, self.log_ratios(x, [mode])[mode])

    def failures(self, count: int) -> dict[Mode, int]:
        return {mode: int((r > 0).sum()) for mode, r in self.log_ratios(self.sample(count)).items()}


def _figure(study: Study, mode: Mode, failures: int, samples: int) -> str:
    estimate, note = count_estimate(failures, samples), ""
    if failures < ENOUGH_FAILURES:
        variables = study_variables(study.signature)
        found = analyse(lambda x: -study.demand(mode, x), variables, samples)
        estimate = found.estimate
        note = " IS" if estimate.method == "importance_sampling" else ""
        note += "*" if found.warnings else ""
    return f"{estimate.probability:.3g} ± {estimate.standard_error:.1g}{note}"


def print_tables(samples: int) -> None:
    studies = [Study(height, signature) for height in HEIGHTS_M for signature in (1, 3, IMPACT)]
    failures = {study: study.failures(samples) for study in studies}
    print("| Mode | Signature | Paper, 10 m | Ours, 10 m | Paper, 20 m | Ours, 20 m |")
    print("|---|---|---|---|---|---|")
    for (mode, signature), printed in PRINTED.items():
        cells = [mode, str(signature or "")]
        for height, theirs in zip(HEIGHTS_M, printed, strict=True):
            study = Study(height, signature)
            cells.append("no convergence" if theirs is None else f"{theirs:.3g}")
            cells.append(_figure(study, mode, failures[study][mode], samples))
        print(f"| {' | '.join(cells)} |")
    print("\nIS: importance sampling. *: FORM did not converge, or disagrees with the simulation.")


def print_sensitivity() -> None:
    print("\nTotal Sobol indices of ln(demand/capacity), 12 m by 12 m tank: model (Kriging)")
    for signature, modes, loads in (
        (1, BLAST_MODES, WIDE_BLASTS),
        (IMPACT, IMPACT_MODES, WIDE_FRAGMENTS),
    ):
        variables = {"thickness": Uniform(0.004, 0.006), **STEEL, **loads}
        for mode in modes:
            model = partial(Study(12, signature).demand, mode)
            stand_in = metamodel(model, variables)
            direct, kriged = (
                sobol_indices(each, variables, second_order=False).indices
                for each in (model, stand_in)
            )
            ranked = sorted(zip(direct, kriged, strict=True), key=lambda pair: -pair[0].total)
            shares = [f"{a.variable} {a.total:.2f} ({b.total:.2f})" for a, b in ranked[:3]]
            print(f"{mode:20} {', '.join(shares)}; hold-out Q2 {stand_in.hold_out_q2:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=16_384)
    print_tables(parser.parse_args().samples)
    print_sensitivity()
    needed_mm = 1000 * hoop_thickness_m(35, 25, 235e6)
    print(f"\nThe paper's 70 m tank has a 20 mm bottom ring; hoop stress needs {needed_mm:.0f} mm.")


if __name__ == "__main__":
    main()
