from functools import cache

import numpy as np
import pytest

from apps.analysis.engine.domino.assumptions import Assumptions
from benchmarks.blast import compare
from benchmarks.domino_study import (
    HEIGHTS_M,
    IMPACT,
    Study,
    hoop_thickness_m,
    regression_thickness_m,
)

SAMPLES = 4096
TOP, SQUASH = {"impact_at_top": True}, {"fragment_folds": False}
LIQUID, YIELD = {"liquid_credit": True}, {"buckling_criterion": "first_yield"}

# From a separate implementation of the same equations, on 16,384 points: not the paper's figures.
# Mode, signature, assumptions, then the probability at 10 m and at 20 m.
SEPARATE = [
    ("static_overturning", 1, {}, 0.602, 0.394),
    ("static_buckling", 1, {}, 1.0, 1.0),
    ("static_buckling", 1, LIQUID, 0.774, 0.613),
    ("dynamic_flexure", 1, {}, 0.00522, 0.00206),
    ("dynamic_flexure", 3, {}, 0.00478, 0.0185),
    ("dynamic_overturning", 1, {}, 0.221, 0.0846),
    ("dynamic_overturning", 1, {"tilt_limit_rad": 0.005}, 0.274, 0.114),
    ("dynamic_overturning", 1, {"tilt_limit_rad": 0.05}, 0.121, 0.0338),
    ("dynamic_overturning", 1, {"tilt_limit_rad": 1.571}, 0.0306, 0.00494),
    ("dynamic_overturning", 3, {}, 0.484, 0.262),
    ("dynamic_overturning", 3, {"tilt_limit_rad": 1.571}, 0.227, 0.0798),
    ("dynamic_buckling", 1, {}, 0.527, 0.223),
    ("dynamic_buckling", 1, LIQUID, 0.235, 0.0671),
    ("dynamic_buckling", 1, YIELD, 0.951, 0.902),
    ("dynamic_buckling", 3, {}, 0.943, 0.9),
    ("dynamic_buckling", 3, LIQUID, 0.646, 0.473),
    ("impact_flexure", IMPACT, {}, 0.499, 0.107),
    ("impact_flexure", IMPACT, TOP, 0.637, 0.258),
    ("impact_flexure", IMPACT, SQUASH, 0.614, 0.149),
    ("impact_overturning", IMPACT, {}, 0.548, 0.146),
    ("impact_overturning", IMPACT, TOP, 0.647, 0.25),
    *(
        ("perforation", IMPACT, {"perforation_model": model}, low, high)
        for model, low, high in [
            ("neilson", 0.988, 0.914),
            ("sri", 0.8, 0.315),
            ("brl", 0.948, 0.832),
            ("jowett", 0.992, 0.944),
            ("ohte", 0.867, 0.641),
            ("de_marre", 0.943, 0.827),
            ("wen_jones", 0.971, 0.882),
            ("thor", 0.929, 0.839),
            ("plastic_work", 0.989, 0.963),
            ("log_law", 0.583, 0.353),
            ("plug_shear", 1.0, 0.999),
        ]
    ),
]


@cache
def chance(mode, signature, height_m, **assumptions):
    study = Study(height_m, signature, Assumptions(**assumptions))
    return (study.demand(mode, study.sample(SAMPLES)) > 0).mean()


@pytest.mark.parametrize(("mode", "signature", "assumptions", "low", "high"), SEPARATE)
def test_agrees_with_a_separate_implementation(mode, signature, assumptions, low, high):
    for height_m, expected in zip(HEIGHTS_M, (low, high), strict=True):
        found = chance(mode, signature, height_m, **assumptions)
        if expected > 0.05:
            assert found == pytest.approx(expected, abs=0.02)
        else:
            assert expected / 1.5 < found < expected * 1.5


@pytest.mark.parametrize("height_m", HEIGHTS_M)
def test_the_paper_s_conclusions(height_m):
    def p(mode, signature=1):
        return chance(mode, signature, height_m)

    for kind, signature in (("static", 1), ("dynamic", 1), ("dynamic", 3)):
        ranked = [p(f"{kind}_{way}", signature) for way in ("flexure", "overturning", "buckling")]
        assert ranked[0] < ranked[1] < ranked[2]
    for way in ("overturning", "buckling"):
        assert p(f"static_{way}") > p(f"dynamic_{way}", 3) > p(f"dynamic_{way}")
    assert p("static_flexure") < p("dynamic_flexure")
    assert p("perforation", IMPACT) > p("impact_overturning", IMPACT) > p("impact_flexure", IMPACT)


def test_the_taller_tank_is_safer():
    cases = [(f"dynamic_{way}", s) for way in ("overturning", "buckling") for s in (1, 3)]
    cases += [(mode, IMPACT) for mode in ("perforation", "impact_flexure", "impact_overturning")]
    for case in [("static_overturning", 1), *cases]:
        assert chance(*case, 20) < chance(*case, 10)


@pytest.mark.parametrize("signature", [1, 3])
def test_the_steppers_agree_with_an_ode_solver(signature):
    errors, _ = compare(Study(10, signature), 6)
    assert max(errors.values()) < 0.01


def test_thickness_rules_by_hand():
    assert regression_thickness_m(np.array(6), 12) == pytest.approx(6.15019e-3, rel=1e-3)
    assert hoop_thickness_m(6, 12, 235e6) == pytest.approx(4.5872e-3, rel=1e-3)
