"""Fire after a shell leak. The expected figures are api581-engine 0.1.4's, another program's."""

import csv
import json

import pytest

from apps.analysis.engine.api581.fire import FireSetting, hole_area_m2
from apps.analysis.engine.api581.shell import releases
from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method
from tests.analysis.engine.api581.test_shell import COURSE, TANK
from tests.reference import sample_path

# The unit costs in these cases are invented.
with sample_path("fire-cases.csv").open(newline="") as file:
    CASES = list(csv.DictReader(file))
FIGURES = ("density_kg_m3", "temperature_c", "equipment_cost_per_m2")
PETROL = {"fluid": "C6-C8", "density_kg_m3": 684.018, "temperature_c": 20}


def run(fire, lower_edge_m=0, **tank):
    given = TANK | tank | {"fire": fire, "courses": [COURSE | {"lower_edge_m": lower_edge_m}]}
    return get_method("shell-risk").run_json(json.dumps(given))


def codes(result):
    return {warning.code for warning in result.warnings}


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['case']}-{case['reading']}")
def test_the_other_programs_cases(case):
    def figure(name):
        return float(case[name])

    fire = {name: figure(name) for name in (*FIGURES, "people_per_m2", "cost_per_injury")}
    fire |= {"fluid": case["fluid"], "protection": case["mitigation"], "reading": case["reading"]}
    result = run(
        fire,
        figure("course_lower_edge_m"),
        diameter_m=figure("diameter_m"),
        fill_height_m=figure("fill_height_m"),
        outage_cost_per_day=figure("daily_loss"),
        cost_factor=figure("money_per_usd_2001"),
    )
    cost = result.breakdown
    assert dict(cost.fire) == pytest.approx({k: figure(k) for k in dict(cost.fire)}, rel=1e-5)
    assert cost.downtime == pytest.approx(figure("lost_production"), rel=1e-5)
    terms = [figure(name) for name in ("equipment_cost", "injury_cost", "lost_production")]
    assert result.consequence == pytest.approx(cost.cleanup + cost.repair + sum(terms), rel=1e-5)
    assert "unconfirmed_fire" in codes(result)

    if case["reading"] == "blended":
        head_m = figure("fill_height_m") - figure("course_lower_edge_m")
        for hole, release in releases(figure("diameter_m"), head_m, fire["density_kg_m3"]).items():
            area_m2 = hole_area_m2(FireSetting(**fire), "damage", hole, release)
            assert area_m2 == pytest.approx(figure(f"{hole}_damage_m2"), rel=1e-5)


def test_a_term_that_lacks_its_input_is_not_assessed_and_the_sites_figure_stands_in():
    partly = PETROL | {"equipment_cost_per_m2": 1000}
    result = run(partly)
    assert result.breakdown.fire.injury_cost is None
    assert result.breakdown.fire_and_injury == pytest.approx(119248.7)
    assert "fire_and_injury_input" in codes(result)
    assert run(partly, fire_and_injury_cost=1e6).breakdown.fire_and_injury == 1e6
    whole = run(partly | {"people_per_m2": 0, "cost_per_injury": 1}, fire_and_injury_cost=1e6)
    assert whole.breakdown.fire_and_injury == pytest.approx(119248.7)
    assert "fire_and_injury_input" not in codes(whole)


def test_a_dry_course_has_no_fire():
    fire = run(PETROL | {"equipment_cost_per_m2": 1000}, lower_edge_m=12).breakdown.fire
    assert (fire.damage_area_m2, fire.surrounding_outage_days) == (0, 0)


def test_a_constant_that_the_table_lacks_is_refused():
    with pytest.raises(InputError, match="no fire area for C5"):
        run(PETROL | {"fluid": "C5", "temperature_c": 240})


def test_hot_bitumen_asks_for_its_own_autoignition_temperature():
    hot = {"fluid": "C25+", "density_kg_m3": 1030, "temperature_c": 170, "equipment_cost_per_m2": 1}
    assert "autoignition_assumed" in codes(run(hot))
    own = run(hot | {"autoignition_c": 400})
    assert "autoignition_assumed" not in codes(own)
    assert own.breakdown == run(hot | {"temperature_c": 20}).breakdown
