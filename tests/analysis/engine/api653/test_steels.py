"""Steels by name, and the European grades."""

from pathlib import Path

import pytest
from pytest import approx

from apps.analysis.engine.api653 import materials
from apps.analysis.engine.registry import get_method

REPORTS = Path(__file__).parents[3] / "files" / "reports"
SPELLINGS = {
    "Fe 42": ["Fe 42 B", "FE42C", "acciaio Fe 42 B UNI 7070-72", "Fe 42.2 KW"],
    "Fe 430": ["Fe430B", "Fe 430 D1"],
    "Fe 360": ["Fe 360 B FN"],
    "Aq 42": ["Aq42 UNI 815"],
    "S235": ["S235JRG2", "acier S 235 JR"],
    "S275": ["S275JR", "s275 j0", "EN 10025-2 S275JR+AR", "S275JR (UNI EN 10025)"],
    "S355": ["S 355 J2+N", "S355K2G3"],
    "A36": ["A 36", "a-36", "ASTM A36/A36M", "SA-36", "ASTMA36"],
    "A 283-C": ["A283-C", "ASTM A283 Gr. C", "a283c", "A 283 grade C", "A283GrC"],
    "A516-70": ["SA 516 Gr.70N", "A516 70", "A51670"],
    "A537- Class 1": ["A537 Cl.1", "A537-1"],
    "A131-A/B/CS": ["A131-B", "A 131 CS"],
    "G40.21M/300W": ["CSA G40.21 300W"],
    None: ["", "A283", "A283-A", "A516", "S275N", "S355MC", "S235/S275", "Fe 44", "Fe 420", "304"],
}


@pytest.mark.parametrize("listed", SPELLINGS)
def test_a_steel_is_found_however_it_is_written(listed):
    assert {materials.find_material(name) for name in SPELLINGS[listed]} == {listed}


def test_each_listed_steel_finds_itself_and_none_is_stainless():
    for name in set(materials.material_names()) - {materials.UNKNOWN_STEEL}:
        assert (materials.find_material(name), materials.find_stainless(name)) == (name, None)


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("stainless_304", ["AISI 304L", "SS304", "Inox", "X5CrNi18-10", "A240", "1.4307"]),
        ("stainless_316", ["inox 316 L", "1.4404", "X2CrNiMo17-12-2", "A240 TP316Ti"]),
        (None, ["SS400", "SS 41", "carbon steel", "1.0038"]),
    ],
)
def test_stainless_steels_are_told_apart(kind, names):
    assert {materials.find_stainless(name) for name in names} == {kind}


@pytest.mark.parametrize(
    ("name", "lower_mpa", "upper_mpa"),
    [("S235", 154.4, 169.9), ("S355", 201.6, 221.8), ("Fe 360", 145.9, 160.5)],
)
def test_european_stresses(name, lower_mpa, upper_mpa):
    # By hand: 0.429 T and 0.472 T, with T of 360, 470 and 340 MPa.
    stresses = [materials.listed_steel(name, number, 12).product_stress_mpa for number in (2, 3)]
    assert stresses == approx([lower_mpa, upper_mpa], abs=0.05)


def test_the_weakest_european_steel_is_the_weakest_of_all():
    stress = {
        n: materials.listed_steel(n, 1).product_stress_mpa for n in materials.material_names()
    }
    assert min(stress, key=stress.get) == materials.WEAKEST_EUROPEAN_STEEL


def test_the_method_takes_any_spelling_and_says_what_it_assumes():
    text = (REPORTS / "steel-name.json").read_text()
    result = get_method("shell-thickness").run_json(text)
    # By hand: 2.6 (39.37 - 1) x 65.62 x 0.9 / 24,900 = 0.2366 in.
    assert (result.courses[0].minimum_mm, result.warnings) == (approx(6.01, abs=0.01), ())
    old = get_method("shell-thickness").run_json(text.replace("A 36", "Fe 42 B"))
    assert [warning.code for warning in old.warnings] == ["assumed_strengths"]
