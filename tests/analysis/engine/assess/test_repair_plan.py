"""Expected values are worked by hand from API 653's RT = MRT + Or x rate, with MRT = 2.54 mm."""

import json
from datetime import date

import pytest

from apps.analysis.engine.assess.inputs import Loss, Product
from apps.analysis.engine.assess.repairs.plan import repair_plan
from apps.analysis.engine.assess.repairs.schema import RepairPlanInput
from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method
from tests.analysis.engine.assess.builders import SIZE, codes, plate, survey, tank, zone

# 20 years old, with 4 mm the deepest: 0.2 mm a year.
LOSSES = {"P1": [4.0, 3.6, 1.2], "P2": [3.6, 2.5], "P3": [3.0], "P4": [2.0], "P5": [1.5]}


def request(years, losses=LOSSES, side="soil", policy=None, threshold_mm=1.0, plates=5, **more):
    found = {name: plate(**{side: max(each)}) for name, each in losses.items()}
    floor = zone(survey(2020, plates=found, threshold_mm=threshold_mm), plate_count=plates)
    listed = [
        {"plate": name, "loss_mm": loss, "side": side} for name in losses for loss in losses[name]
    ]
    given = {"zones": {"centre": {"indications": listed}}} | more
    inputs = given.pop("tank", None) or tank(floor, facts=SIZE, policy=policy)
    return RepairPlanInput(tank=inputs, target_years=years, **given)


def option(result, measure):
    return next(each for each in result.options if each.measure == measure)


def obstacle_codes(result):
    return [each.code for each in result.obstacles]


@pytest.fixture(scope="module")
def twelve_years():
    return repair_plan(request(12, policy={"patch_cost": 500}))


def test_it_repairs_what_is_thinner_than_the_threshold_and_no_more(twelve_years):
    # RT = 2.54 + 12 x 0.2 = 4.94 mm, so losses over 3.06 mm go. (8 - 3 - 2.54) / 0.2 = 12.3.
    plan = twelve_years.api653
    assert twelve_years.needs[0].needed_mm == pytest.approx(4.94)
    listed = [(each.plate, each.loss_mm) for each in twelve_years.indications[: plan.repairs]]
    assert listed == [("P1", 4.0), ("P1", 3.6), ("P2", 3.6)]
    assert (plan.plates, plan.cost, plan.meets_target) == (2, 1500, True)
    assert plan.api653_years == pytest.approx(12.3, abs=0.02)
    assert plan.due_on.year == 2032


def test_more_repairs_never_buy_less(twelve_years):
    curve = twelve_years.curve
    assert (curve[0].repairs, curve[-1].repairs) == (0, 8)
    assert curve[0].api653_years == pytest.approx(7.3, abs=0.02)
    for field in ("api653_years", "forecast_years", "cost"):
        values = [getattr(each, field) for each in curve]
        assert values == sorted(values) and values[0] < values[-1]


def test_protection_helps_only_on_its_own_side(twelve_years):
    assert option(twelve_years, "cathodic").repairs == 0
    assert option(twelve_years, "cathodic").cost is None
    thin = {"lining": "thin"}
    assert option(repair_plan(request(12, **thin)), "lining").repairs == 3
    lined = option(repair_plan(request(12, side="product", **thin)), "lining")
    assert (lined.repairs, lined.cost) == (0, 40_000)


def test_a_new_floor_runs_to_its_first_inspection(twelve_years):
    new = option(twelve_years, "new_floor")
    assert (new.repairs, new.api653_years, new.meets_target) == (0, 10, False)
    # 706.9 m2 is 7,609 square feet, at 20 USD each, beside the fixed part.
    assert new.cost == pytest.approx(152_171 + 50_000, rel=1e-4)


def test_the_plan_satisfies_the_forecast_where_that_caps_the_date():
    result = repair_plan(request(7, policy={"forecast_caps_date": True}))
    assert result.api653.repairs == 0
    assert result.api653.due_on < date(2027, 6, 1) <= result.recommended.due_on
    assert result.recommended.repairs == result.forecast.repairs > 0


def test_no_protection_falls_short_of_a_date_that_patches_alone_meet():
    result = repair_plan(request(12, policy={"forecast_caps_date": True}))
    alone = option(result, "patches")
    assert alone.meets_target and alone.repairs
    for measure in ("lining", "cathodic", "lining_and_cathodic"):
        assert option(result, measure).meets_target
        assert option(result, measure).repairs <= alone.repairs


def test_it_says_when_only_a_finer_scan_can_buy_more():
    # With all repaired, (8 - 2.4 - 2.54) / 0.2 = 15.3 years. 18 need a threshold of 1.86 mm.
    result = repair_plan(request(18, {"P1": [4.0], "P2": [3.0]}, threshold_mm=2.4, plates=2))
    assert not result.api653.meets_target
    assert result.api653.api653_years == pytest.approx(15.3, abs=0.02)
    assert result.obstacles[0].code == "finer_scan"
    assert "from 1.86 mm" in result.obstacles[0].message


def test_it_names_a_rate_or_a_cap_that_no_scan_can_mend():
    holed = repair_plan(request(25, {"P1": [8.0], "P2": [2.0]}, plates=9))
    assert obstacle_codes(holed) == ["cap", "rate", "wider_scan"]
    assert holed.curve[0].years == 0 < holed.recommended.years


def test_what_is_already_repaired_is_not_listed_again():
    found = {name: plate(max(each)) for name, each in LOSSES.items()}
    found["P1"] = plate(4.0, left=Loss(soil_mm=1.2))
    result = repair_plan(request(12, tank=tank(zone(survey(2020, plates=found, threshold_mm=1)))))
    assert [each.plate for each in result.indications[: result.api653.repairs]] == ["P2"]


def test_each_zone_gets_its_own_threshold():
    centre = zone(survey(2020, plates={"P1": 3.0, "P2": 2.0}, threshold_mm=0.5))
    ring = zone(
        survey(2020, plates={"A1": 2.0, "A2": 1.0}, threshold_mm=0.5),
        kind="annular",
        minimum_mm=5.5,
    )
    zones = {
        "centre": {"indications": [{"plate": "P1", "loss_mm": 3}, {"plate": "P2", "loss_mm": 2}]},
        "annular": {"indications": [{"plate": "A1", "loss_mm": 2}, {"plate": "A2", "loss_mm": 1}]},
    }
    # The ring needs 5.5 + 12 x 0.1 = 6.7 mm; the centre needs 4.34 mm and has 5.
    plan = repair_plan(request(12, tank=tank(centre, ring), zones=zones)).api653
    assert [(each.zone, each.loss_mm) for each in plan.thresholds] == [("annular", 2)]


def test_calc_without_indications_assumes_the_worst_of_a_patched_plate():
    given = json.loads(request(12).model_dump_json(exclude={"zones"}))
    result = get_method("repair-plan").run_json(json.dumps(given))
    assert "deepest_only" in codes(result)
    assert (result.api653.plates, result.api653.thresholds[0].loss_mm) == (3, 3.0)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"tank": tank(zone()), "zones": {}}, "tank.zones"),
        ({"zones": {"centre": {"indications": [{"plate": "P9", "loss_mm": 1}]}}}, "zones.centre"),
        ({"zones": {"centre": {"indications": [{"plate": "P1", "loss_mm": 4}]}}}, "zones.centre"),
    ],
)
def test_indications_must_agree_with_the_survey(changes, field):
    with pytest.raises(InputError) as refusal:
        repair_plan(request(12, **changes))
    assert refusal.value.field == field


def test_no_run_is_met_or_patched_for_beyond_the_longest_interval():
    # RT = 2.54 + 8 x 0.2 = 4.14 mm, so only the loss of 4 mm goes; twelve years would take three.
    permit = {"longest_internal_years": 8, "longest_interval_source": "permit 12"}
    result = repair_plan(request(12, policy=permit | {"forecast_caps_date": False}))
    plan = result.recommended
    assert (plan.repairs, plan.years, plan.meets_target, plan.due_on.year) == (1, 8, False, 2028)
    assert not any(each.meets_target or each.years > 8 for each in result.options)
    assert obstacle_codes(result)[0] == "cap" and "permit 12" in result.obstacles[0].message


def test_a_run_of_just_the_longest_interval_is_met():
    policy = {"longest_internal_years": 7.5, "forecast_caps_date": False}
    result = repair_plan(request(7.5, policy=policy))
    assert result.recommended.meets_target and "cap" not in obstacle_codes(result)


def test_no_patch_is_bought_beyond_the_interval_for_strong_acid():
    inputs = request(12).tank.model_copy(update={"product": Product(name="Sulphuric acid")})
    plan = repair_plan(request(12, tank=inputs)).api653
    assert (plan.repairs, plan.years, plan.meets_target) == (0, 3, False)  # EEMUA 159, group 1
