import json
import math

import numpy as np
import pytest

from apps.analysis.engine.api581.floor import FloorRiskInput, floor_consequence
from apps.analysis.engine.api581.floor_damage import floor_table_factor
from apps.analysis.engine.api581.floor_leak import CONVERTED_C37, FloorLeak, hole_leak_bbl_per_day
from apps.analysis.engine.api581.likelihood import wall_loss_fraction
from apps.analysis.engine.api581.matrix import consequence_category, likelihood_category
from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method

TANK = {
    "diameter_m": 30.5,
    "fill_height_m": 12,
    "fluid": "light_diesel",
    "soil": "fine_sand",
    "release_barrier": False,
    "hard_foundation": False,
    "groundwater_depth_m": 5,
    "sensitivity": "medium",
    "leaves_dike": 0.2,
    "stays_on_site": 0.5,
    "stays_on_land": 0.5,
    "outage_cost_per_day": 10000,
    "nominal_mm": 8,
    "thickness_mm": 6,
    "rate_mm_per_year": 0.2,
    "years": 10,
    "effectiveness": "B",
    "welded": True,
    "maintained_to_api653": True,
    "settlement": "within_limits",
}
# Art = 1 - 5.92 / 8 = 0.26 is a fifth of the way from grade B's 4 to its 9; settlement doubles it.
DAMAGE_FACTOR_10 = {"thickness_mm": 5.92, "years": 0, "settlement": "beyond_limits"}
BARRIER_TANK = {
    "diameter_m": 61,
    "fluid": "crude_oil",
    "soil": "very_fine_sand",
    "release_barrier": True,
    "groundwater_depth_m": 3,
}


def run(**changes):
    return get_method("floor-risk").run_json(json.dumps(TANK | changes))


def codes(result):
    return {warning.code for warning in result.warnings}


@pytest.mark.parametrize(
    ("tank", "rate_bbl_day", "leak_bbl", "consequence", "risk"),
    [
        ({}, 211.05049991308977, 55146.94410045594, 274779790.78993416, 1983910.0895033248),
        (
            BARRIER_TANK,
            0.0029851076076978116,
            0.08955322823093435,
            119106.45504606092,
            859.9486054325599,
        ),
    ],
)
def test_leak_to_risk_matches_api581_engine(tank, rate_bbl_day, leak_bbl, consequence, risk):
    # Output of api581-engine 0.1.4 for a damage factor of 10 and the printed C37.
    result = run(**tank, **DAMAGE_FACTOR_10, printed_c37=True)
    assert result.damage_factor == pytest.approx(10)
    assert result.leak_m3_per_day * 6.29 == pytest.approx(rate_bbl_day, rel=1e-8)
    assert result.leak_m3 * 6.29 == pytest.approx(leak_bbl, rel=1e-8)
    assert result.consequence == pytest.approx(consequence, rel=1e-8)
    assert result.risk_per_year == pytest.approx(risk, rel=1e-8)
    assert "printed_c37" in codes(result)


def test_damage_factor_matches_api581_engine():
    # Its test suite: 6 mm, 0.2 mm a year, 10 years, t_min 2.54, CA 3.46, best grade B.
    inputs = FloorRiskInput(**TANK, corrosion_allowance_mm=3.46)
    assert wall_loss_fraction(inputs, 2.54, np.array(2.0)) == pytest.approx(0.333333, abs=1e-5)
    assert run(corrosion_allowance_mm=3.46).damage_factor == pytest.approx(13.666667, abs=1e-5)


def test_cost_matches_api581_engine():
    # Its test suite: 100 of 1000 bbl leak, for 10 days, of which 3 pass before groundwater.
    # It doubles the repair costs alone, so here the repair is counted twice.
    setting = FloorRiskInput(
        **TANK
        | {"diameter_m": 61, "leaves_dike": 0.8, "stays_on_site": 0.25, "outage_cost_per_day": 1000}
    )
    leak = FloorLeak(
        bbl_per_day=10, detection_days=10, volume_bbl=100, inventory_bbl=1000, groundwater_share=0.7
    )
    cost, _ = floor_consequence(setting, leak)
    assert cost.total + cost.repair == pytest.approx(413149.58, abs=0.01)


@pytest.mark.parametrize(
    ("tank", "printed", "converted"),
    [
        # The printed equations evaluated apart from this code, with each value of C37.
        ({"soil": "very_fine_sand"}, 29.7, 40.5),
        ({"soil": "silt"}, 3.0e-4, 1.43),
        ({"soil": "sandy_clay"}, 3.3e-10, 0.26),
        ({"soil": "clay"}, 2.9e-20, 0.047),
        ({"soil": "concrete_asphalt"}, 2.8e-4, 2.8e-4),
        (BARRIER_TANK, 0.00298511, 0.0959208),
    ],
)
def test_both_values_of_c37(tank, printed, converted):
    assert run(**tank).leak_m3_per_day * 6.29 == pytest.approx(converted, rel=0.02)
    as_printed = run(**tank, printed_c37=True).leak_m3_per_day * 6.29
    assert as_printed == pytest.approx(printed, rel=0.02, abs=0)


@pytest.mark.parametrize(("d", "h"), [(12.7, 12), (12.7, 2), (3.175, 0.0762)])
def test_the_converted_c37_joins_the_equations(d, h):
    switch = CONVERTED_C37 * (d**1.8 / (0.21 * h**0.4)) ** (1 / 0.74)
    below, first = hole_leak_bbl_per_day(d, h, switch * 0.999999, 0.21, CONVERTED_C37)
    above, second = hole_leak_bbl_per_day(d, h, switch * 1.000001, 0.21, CONVERTED_C37)
    assert first != second
    assert above == pytest.approx(below, rel=1e-3)


def test_a_thin_product_runs_freely_into_gravel():
    # By hand: k = 864 x 5.5 x 0.734 x 10 = 34,880 > 86.4 x 12.7^2 = 13,935.
    free = 0.0815 * math.pi * 12.7**2 * math.sqrt(2 * 9.81 * 12)
    assert run(soil="gravel", viscosity_pa_s=1e-4).leak_m3_per_day == pytest.approx(free / 6.29)


def test_the_example_by_hand():
    # Art = 1 - 4 / 8 = 0.5, where grade B reads 73.
    result = run()
    assert result.damage_factor == pytest.approx(73)
    assert result.failures_per_year == pytest.approx(7.22e-4 * 73)
    assert (result.likelihood_category, result.consequence_category) == (3, "E")
    assert codes(result) == {"whole_tank_lost"}


@pytest.mark.parametrize(
    ("changes", "damage_factor"),
    [
        ({"welded": False}, 730),
        ({"maintained_to_api653": False}, 365),
        ({"settlement": "never_evaluated"}, 109.5),
        ({"settlement": "concrete"}, 73),
        ({"effectiveness": "E"}, 347),
        ({"release_barrier": True}, 73),  # the default allowance grows as the minimum falls
        ({"corrosion_allowance_mm": 0}, 0.1),
        ({"minimum_mm": 4, "corrosion_allowance_mm": 1}, 2),  # Art = 1 - 4 / 5
        ({"lining": {"kind": "organic_high", "age_years": -2}}, 16),  # 8 years old
        ({"lining": {"kind": "organic_high", "age_years": -2, "monitored": True}}, 1.6),
        ({"lining": {"kind": "organic_high", "age_years": -2, "condition": "poor"}}, 73),
        ({"lining": {"kind": "organic_high", "age_years": -2, "life_years": 7}}, 73),
        ({"lining": {"kind": "organic_high", "age_years": -11}}, 73),  # not yet applied
    ],
)
def test_adjustments_by_hand(changes, damage_factor):
    assert run(**changes).damage_factor == pytest.approx(damage_factor)


def test_management_score_scales_the_frequency():
    assert run(management_score=1000).failures_per_year == pytest.approx(7.22e-4 * 73 / 10)


def test_a_holed_floor_takes_the_last_row_and_warns():
    result = run(years=40)
    assert result.damage_factor == 1390
    assert "perforated" in codes(result)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"years": 20}, "below_minimum"),
        ({"rate_mm_per_year": 0}, "zero_rate"),
        ({"fluid": "gasoline"}, "unconfirmed_gasoline_viscosity"),
        ({"contact_factor": 1.15}, "poor_contact"),
    ],
)
def test_warnings(changes, code):
    assert code in codes(run(**changes))


def test_own_fluid_properties_replace_the_tables():
    own = run(fluid="gasoline", density_kg_m3=734.011, viscosity_pa_s=0.00104)
    assert own.leak_m3_per_day == run().leak_m3_per_day
    assert "unconfirmed_gasoline_viscosity" not in codes(own)


@pytest.mark.parametrize(
    ("changes", "days"),
    [
        ({}, 360),
        ({"release_barrier": True}, 30),
        ({"release_barrier": True, "hard_foundation": True}, 7),
        ({"detection_days": 2}, 2),
        ({"detectable_loss_m3": 100}, 629 / 211.0505),
        ({"detectable_loss_m3": 100, "detection_days": 2}, 2),
        ({"detectable_loss_m3": 100, "soil": "clay"}, 360),
    ],
)
def test_detection(changes, days):
    assert run(**changes).detection_days == pytest.approx(days)


def test_own_costs_by_hand():
    result = run(
        detectable_loss_m3=10,
        groundwater_depth_m=0,
        groundwater_cleanup_per_m3=1000,
        leak_repair_cost=7000,
        leak_outage_days=20,
        fines_per_leak=30000,
        steel="stainless_304",
        cost_factor=2,
    )
    leak, rupture = 720 / 722, 2 / 722
    cost = result.breakdown
    assert cost.cleanup == pytest.approx(leak * 10 * 1000 + rupture * 55146.944 * 100.5 * 2)
    assert cost.repair == pytest.approx(leak * 7000 + rupture * 120000 * 3.2 * 2)
    assert cost.downtime == pytest.approx((leak * 20 + rupture * 50) * 10000)
    assert result.consequence == pytest.approx(cost.cleanup + cost.repair + cost.downtime + 30000)


def test_appendix_o_uses_its_formula_and_table_45():
    result = run(
        edition="appendix_o",
        frequency_scale_factor=5,
        liner_factor=0.5,
        management_score=1000,
        lining={"kind": "organic_high", "age_years": -9},
    )
    assert result.failures_per_year == pytest.approx(7.22e-3 * 73 / 5 * 0.5)
    # Table 45: diesel on fine sand leaks 0.5 bbl an hour.
    assert result.leak_m3_per_day == pytest.approx(12 / 6.29)
    assert "unconfirmed_appendix_o" in codes(result)


@pytest.mark.parametrize("tank", [{"release_barrier": True}, {"soil": "gravel"}])
def test_appendix_o_falls_back_outside_table_45(tank):
    result = run(edition="appendix_o", **tank)
    assert result.risk_per_year == pytest.approx(run(**tank).risk_per_year)
    assert "outside_table_45" in codes(result)


def test_years_to_target_by_hand():
    # A target equal to the risk at a damage factor of 29: Art 0.4, 4.8 mm left, after 6 years.
    result = run(target_per_year=7.22e-4 * 29 * 274779790.79)
    assert result.years_to_target == pytest.approx(6, abs=1 / 365)
    assert result.risk_by_year[10].risk_per_year == pytest.approx(result.risk_per_year)
    assert run(target_per_year=1).years_to_target == 0
    assert run(target_per_year=1e12).years_to_target is None


def test_a_better_grade_never_raises_the_damage_factor():
    art = np.linspace(0, 1.2, 241)
    factors = np.array([floor_table_factor(art, grade) for grade in "ABCDE"])
    assert (np.diff(factors, axis=0) >= 0).all()
    assert (np.diff(factors, axis=1) >= 0).all()


def test_bounds_belong_to_the_lower_category():
    assert [likelihood_category(df) for df in (2, 2.01, 20, 100, 1000, 1001)] == [1, 2, 2, 3, 4, 5]
    costs = (1e4, 10001, 1e6, 1e7, 1.1e7)
    assert "".join(consequence_category(cost, 1) for cost in costs) == "ABCDE"


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"fluid": None, "density_kg_m3": 800}, "fluid"),
        ({"thickness_mm": 60}, "thickness_mm"),
        ({"soil": None}, "soil"),
        ({"rate_mm_per_year": -0.1}, "rate_mm_per_year"),
        ({"leaves_dike": 1.2}, "leaves_dike"),
    ],
)
def test_bad_input_names_its_field(changes, field):
    with pytest.raises(InputError) as error:
        run(**changes)
    assert error.value.field == field
