import json
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.analysis.engine.base import InputError
from apps.analysis.engine.domino.assumptions import Assumptions, FragmentShape, PerforationModel
from apps.analysis.engine.domino.blast import BlastInput
from apps.analysis.engine.domino.impact import ImpactInput
from apps.analysis.engine.domino.inputs import DominoInput, Explosion, Fragment
from apps.analysis.engine.registry import get_method

TANK = {"diameter_m": 12, "height_m": 12, "yield_mpa": 235, "youngs_modulus_mpa": 210_000}
HALF_FULL = TANK | {"shell_mm": 5, "fill": 0.5}
BLAST = HALF_FULL | {"overpressure_kpa": 15, "duration_ms": 50, "signature": 1}
TUBE = {"diameter_m": 2, "length_m": 5, "wall_mm": 15, "speed_m_s": 75}
CLOUD = {"name": "Pumps", "frequency_per_year": 1e-4, "cloud_m3": 1e4, "strength": 7}
CLOUD |= {"distance_m": 150}


def run(name, inputs):
    method = get_method(name)
    result = method.run_json(json.dumps(inputs))
    assert method.result_type.model_validate_json(result.model_dump_json()) == result
    return result


def codes(result):
    return {notice.code for notice in result.warnings}


def state(name, *thicknesses_mm):
    return {"name": name, "courses": [{"height_m": 2, "thickness_mm": t} for t in thicknesses_mm]}


def test_blast_on_the_reference_tank():
    # Static values by hand; dynamic ones by an adaptive ODE solver.
    found = run("blast", BLAST)
    assert found.buckling_pressure_kpa == pytest.approx(2.4746, rel=1e-4)
    expected = [0.881915, 1 - 6 * 2615370 / 40986600, 1 - 31863.9 / 2474.6, 0.854657, 1, 0.878238]
    assert list(found.margins.model_dump().values()) == pytest.approx(expected, abs=1e-3)
    assert "unconfirmed_buckling" in codes(found)


def test_blast_without_the_sweep_by_hand():
    own = {"travel_delay": False, "end_fixity": 1, "buckling_criterion": "first_yield"}
    found = run("blast", BLAST | {"assumptions": own})
    assert found.peak_force_kn == pytest.approx(3603.73, rel=1e-4)
    assert found.margins.static_flexure == pytest.approx(0.837291, rel=1e-4)
    assert found.margins.static_overturning == pytest.approx(0.472453, rel=1e-4)
    assert "unconfirmed_buckling" not in codes(found)


def test_riera_force_by_hand():
    found = run("impact", HALF_FULL | {"fragment": TUBE})
    values = found.peak_force_kn, found.crushed_length_m, found.duration_ms
    assert values == pytest.approx((7793.7, 2.15467, 52.3778), rel=1e-4)
    assert {"perforated", "perforation_out_of_range"} <= codes(found)


def test_perforation_formulas_by_hand():
    rod = {"diameter_m": 0.025, "length_m": 0.35, "speed_m_s": 50}
    found = run("impact", HALF_FULL | {"fragment": rod, "span_m": 0.2, "tensile_mpa": 400})
    assert found.mass_kg == pytest.approx(1.34868, rel=1e-4)
    expected = [1975.21, 2007.28, 2012.46, 1769.41, 4108.77, 2205.38, 1297.51, 107.567]
    expected += [622.558, 1178.99, 226.725]
    assert [each.critical_energy_j for each in found.formulas] == pytest.approx(expected, rel=1e-4)
    assert [each.in_range for each in found.formulas] == [True] + [False] * 6 + [None] * 4
    assert found.formulas[1].outside == ("length_over_diameter",)
    assert found.margins.perforation == pytest.approx(1 - 1.34868 * 1250 / 2012.46, rel=1e-3)


@pytest.fixture(scope="module")
def ageing():
    fragment = TUBE | {"name": "Drum", "frequency_per_year": 1e-3, "hit_probability": 0.02}
    far = {"name": "Depot", "frequency_per_year": 1e-2, "tnt_kg": 100, "distance_m": 900}
    inputs = {
        "states": [state("As built", 7, 7), state("As measured", 6.5, 5)],
        "explosions": [far, CLOUD],
        "fragments": [fragment | {"speed_m_s": 35}],
        "heat_flux_kw_m2": 15,
        "samples": 400,
    }
    return run("domino", TANK | inputs)


def test_corrosion_raises_the_frequency_and_moves_the_curves(ageing):
    new, old = ageing.states
    assert 0 < new.damage_per_year < old.damage_per_year < old.damage_per_year_high
    assert (old.governing_scenario, old.governing_mode) == ("Pumps", "dynamic_buckling")
    assert old.fragility.median_kpa < new.fragility.median_kpa
    assert (np.array(old.fragility.any_mode) >= new.fragility.any_mode).all()
    assert (np.diff(old.pressure_duration_kpa["dynamic_buckling"]) < 0).all()


def test_frequencies_add_up_and_an_unseen_failure_keeps_its_bound(ageing):
    far, cloud, drum = (outcome.damage for outcome in ageing.states[1].outcomes)
    expected = 1e-4 * cloud.probability + 1e-3 * 0.02 * drum.probability
    assert ageing.states[1].damage_per_year == pytest.approx(expected)
    assert (far.probability, far.high) == (0, pytest.approx(3 / 400, rel=0.01))
    assert "source_out_of_range" in codes(ageing)


def test_rules_of_thumb_stand_beside_the_models(ageing):
    load = ageing.loads[1]
    assert (load.overpressure_kpa, load.signature) == (pytest.approx(15.7055, rel=1e-4), 3)
    assert not load.over_threshold
    assert load.probit_probability == pytest.approx(0.3500, abs=1e-3)  # Phi(2.44 ln 15705 - 23.96)
    assert ageing.fragility_duration_ms == load.duration_ms
    assert ageing.fire.time_to_failure_s == pytest.approx(880.7, rel=1e-3)  # by hand, for 1357 m3


def test_sensitivity_is_of_the_leading_scenarios_and_form_agrees_with_simulation(ageing):
    assert [(each.scenario, each.state) for each in ageing.sensitivities] == [
        ("Pumps", "As measured"),
        ("Drum", "As measured"),
    ]
    drum = ageing.sensitivities[1]
    assert max(drum.sobol.indices, key=lambda each: each.total).variable == "fragment_speed"
    counted = ageing.states[1].outcomes[2].modes[0]
    assert abs(drum.sorm_probability - counted.probability) < 3 * counted.standard_error


def test_the_diagram_lies_where_blast_changes_its_verdict():
    uniform = state("New", 5) | {"thickness_cov": 0}
    found = run("domino", TANK | {"states": [uniform], "yield_cov": 0})
    assert "no_scenarios" in codes(found)
    for mode, pressures in found.states[0].pressure_duration_kpa.items():
        kpa = pressures[found.diagram_ms.index(50)]
        under, over = (run("blast", BLAST | {"overpressure_kpa": f * kpa}) for f in (0.99, 1.01))
        assert getattr(under.margins, mode) > 0 > getattr(over.margins, mode)


def test_a_stepped_shell_buckles_as_its_equivalent_thickness():
    found = run("domino", TANK | {"states": [state("Stepped", 8, 4)]}).states[0]
    equivalent = run("blast", BLAST | {"shell_mm": ((8**-2.5 + 4**-2.5) / 2) ** -0.4})
    assert found.mean_shell_mm == pytest.approx(6)
    assert found.buckling_pressure_kpa == pytest.approx(equivalent.buckling_pressure_kpa)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"explosions": [CLOUD | {"strength": None}]}, "explosions.0.strength"),
        ({"explosions": [CLOUD | {"duration_ms": 5}]}, "explosions.0.duration_ms"),
        ({"explosions": [CLOUD | {"cloud_m3": None}]}, "explosions.0.overpressure_kpa"),
        ({"explosions": [CLOUD] * 2, "samples": 200_000}, "samples"),
        ({"fill_low": 0.9, "fill_high": 0.1}, "fill_low"),
        ({"states": [state("A", 5), state("A", 4)]}, "states"),
        ({"tensile_mpa": 100}, "tensile_mpa"),
    ],
)
def test_bad_input_names_its_field(change, field):
    with pytest.raises(InputError) as raised:
        run("domino", TANK | {"states": [state("A", 5)]} | change)
    assert raised.value.field == field


def numbers(model, *left_out):
    """Every real number of a model, at or between the bounds that its schema states."""
    found = {}
    for name, field in model.model_json_schema()["properties"].items():
        schema = field.get("anyOf", [field])[0]
        if schema.get("type") == "number" and name not in left_out:
            ends = schema["minimum"], schema["maximum"]
            found[name] = st.sampled_from(ends) | st.floats(*ends)
    return found


SWITCHES = ("travel_delay", "liquid_credit", "impact_at_top", "fragment_folds")
ASSUMPTIONS = st.fixed_dictionaries(
    numbers(Assumptions)
    | dict.fromkeys(SWITCHES, st.booleans())
    | {"perforation_model": st.sampled_from(get_args(PerforationModel))}
    | {"buckling_criterion": st.sampled_from(["amplification", "first_yield"])}
)


def any_input(model, *left_out, **parts):
    drawn = numbers(model, "tensile_mpa", *left_out) | {"assumptions": ASSUMPTIONS}
    return st.fixed_dictionaries(drawn | parts)


def scenario(model, *left_out, **parts):
    drawn = numbers(model, *left_out) | {"name": st.just("A")}
    return st.lists(st.fixed_dictionaries(drawn | parts), min_size=1, max_size=1)


GIVEN, CURVES = ("overpressure_kpa", "duration_ms"), ["kingery_bulmash", "kinney_graham"]
ANY_BLAST = any_input(BlastInput, signature=st.integers(1, 4))
ANY_IMPACT = any_input(ImpactInput, fragment=st.fixed_dictionaries(numbers(FragmentShape)))
ANY_DOMINO = any_input(
    DominoInput,
    "fill_low",
    samples=st.just(64),
    states=st.builds(
        lambda mm, cov: [state("A", *mm) | {"thickness_cov": cov}],
        st.lists(st.sampled_from([0.1, 6, 200]), min_size=1, max_size=2),
        st.sampled_from([0, 1]),
    ),
    fragments=scenario(Fragment),
    explosions=scenario(Explosion, "tnt_kg", "fuel_kg", "cloud_m3", "distance_m")
    | scenario(Explosion, *GIVEN, "tnt_kg", "cloud_m3", tnt_curves=st.sampled_from(CURVES))
    | scenario(Explosion, *GIVEN, "tnt_kg", "fuel_kg", strength=st.integers(1, 10)),
)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(blast=ANY_BLAST, impact=ANY_IMPACT)
def test_any_valid_blast_or_impact_has_finite_margins(blast, impact):
    for found in (run("blast", blast), run("impact", impact)):
        assert max(found.margins.model_dump().values()) <= 1


@settings(derandomize=True, deadline=None, max_examples=5)
@given(inputs=ANY_DOMINO)
def test_any_valid_site_has_probabilities(inputs):
    (found,) = run("domino", inputs).states
    assert 0 <= found.damage_per_year <= found.damage_per_year_high
    assert (np.diff(found.fragility.any_mode) >= 0).all()
