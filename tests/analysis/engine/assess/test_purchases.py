"""What to buy, and the cheapest length of run. Expected values are worked by hand."""

import itertools
import math
import random

import numpy as np
import pytest

from apps.analysis.engine.assess.forecast.floor import floor_forecast
from apps.analysis.engine.assess.inputs import Product
from apps.analysis.engine.assess.purchases import choice
from apps.analysis.engine.assess.purchases.advice import advise
from apps.analysis.engine.assess.purchases.choice import Purchase, best_within, purchases
from apps.analysis.engine.assess.purchases.offers import not_offered, offer
from apps.analysis.engine.assess.purchases.terms import PurchaseTerms
from apps.analysis.engine.assess.repairs.plan import repair_plan
from apps.analysis.engine.assess.repairs.prices import OutageTerms
from apps.analysis.engine.assess.repairs.run_length import YEARS, Run, forecast_holed
from apps.analysis.engine.assess.repairs.schema import RepairPlanInput
from apps.analysis.engine.assess.repairs.trials import Trial, worklist, zone_details
from tests.analysis.engine.assess.builders import SETTING, day, inspected, survey, tank, zone

OUTAGE = OutageTerms(cost=200_000, discount_rate=0)
TERMS = PurchaseTerms(outage=OUTAGE, outage_year=2030)
WATER = Product(name="Fire water", density_kg_m3=1000, viscosity_pa_s=0.001)
PITS = {"P1": 4.0, "P2": 3.6, "P3": 3.0, "P4": 2.0, "P5": 1.5}
OPENED = (inspected("internal", 2020),)


def gauged(least_mm=6, policy=None, **facts):
    product = {"product": facts.pop("product")} if "product" in facts else {}
    floor = zone(survey(2020, "B", least_thickness_mm=least_mm))
    return tank(floor, facts=SETTING | facts, policy=policy, inspections=OPENED, **product)


def scanned(policy=None, **facts):
    floor = zone(survey(2020, plates=PITS, threshold_mm=1.0), plate_count=5)
    return tank(floor, facts=SETTING | facts, policy=policy, inspections=OPENED)


def by_measures(advice, accepted=()):
    return {each.measures: each for each in purchases(advice, accepted)}


@pytest.fixture(scope="module")
def on_sand():
    return advise(scanned(soil="fine_sand"), {}, TERMS)


def test_measures_on_one_tank_do_not_add_up_and_alternatives_exclude_each_other(on_sand):
    found = by_measures(on_sand)
    assert on_sand.loss_basis == "forecast"
    alone = [found[name,].loss_avoided_per_year for name in ("leak_detection", "new_floor")]
    assert max(alone) < found["leak_detection", "new_floor"].loss_avoided_per_year < sum(alone)
    beside_double_bottom = {name for names in found if "double_bottom" in names for name in names}
    assert beside_double_bottom == {"double_bottom", "lining", "lower_fill"}
    most = on_sand.packages[0].loss_per_year
    assert all(0 <= each.loss_avoided_per_year <= most for each in found.values())


def test_what_is_accepted_is_not_offered_again_and_the_rest_is_ranked_on_top_of_it(on_sand):
    before, after = by_measures(on_sand), by_measures(on_sand, ["double_bottom"])
    assert set(after) == {("lining",), ("lower_fill",), ("lower_fill", "lining")}
    together = before["lining", "double_bottom"].gain_per_year
    added = after["lining",].gain_per_year
    assert before["double_bottom",].gain_per_year + added == pytest.approx(together)


def test_a_double_bottom_saves_the_outages_of_a_longer_run():
    # The floor outlasts both caps: 200,000 / 20 - 200,000 / 30 a year. Leaks are all but free.
    advice = advise(gauged(policy={"cost_factor": 1e-6}), {}, TERMS)
    bought = by_measures(advice)["double_bottom",]
    assert (advice.loss_basis, advice.run_years, bought.years_gained) == ("api581", 20, 10)
    assert bought.upkeep_saved_per_year == pytest.approx(3333.3, abs=0.1)


def test_nothing_pays_for_a_sound_floor_on_clay():
    found = purchases(advise(gauged(), {}, TERMS))
    assert len(found) > 6 and not any(each.pays for each in found)


def test_no_measure_gains_years_on_a_fixed_interval():
    advice = advise(gauged(policy={"basis": "fixed"}), {}, TERMS)
    assert {each.years_gained for each in purchases(advice)} == {0}


def test_a_floor_is_not_bought_for_years_that_the_usual_repairs_would_give():
    # 3 mm left would last 1.8 years at 0.25 mm a year; repaired to 6.4 mm it lasts 15.4.
    assert advise(gauged(3), {}, TERMS).run_years == pytest.approx(15.44, abs=0.02)


def test_without_a_soil_nothing_is_priced():
    advice = advise(gauged(soil=None), {}, TERMS)
    assert advice.lacks == ("soil type",) and not purchases(advice)


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({}, {}),
        ({"lining": "thin"}, {"lining": "has_it"}),
        ({"lining": "thin", "lining_condition": "poor"}, {}),
        ({"cathodic_protection": "to_api651"}, {"cathodic": "has_it"}),
        ({"detection_days": 2}, {"leak_detection": "found_sooner"}),
        ({"temperature_c": 150}, {"lining": "too_hot"}),
        (
            {"release_barrier": True},
            {"double_bottom": "has_it", "leak_detection": "has_it", "cathodic": "shielded"},
        ),
        (
            {"product": WATER},
            dict.fromkeys(("double_bottom", "leak_detection", "lower_fill"), "harmless"),
        ),
    ],
)
def test_a_tank_is_offered_nothing_that_it_has_or_has_no_use_for(facts, expected):
    assert not_offered(gauged(**facts), TERMS) == expected


def test_a_lining_is_offered_again_once_its_life_is_over_and_a_young_floor_is_kept():
    lined = {"lining": "thin", "lining_applied_on": day(2020), "lining_life_years": 8}
    assert "lining" not in advise(gauged(release_barrier=True, **lined), {}, TERMS).not_offered
    assert not_offered(tank(zone(new=2022), facts=SETTING), TERMS) == {"new_floor": "has_it"}


def test_prices_are_the_sites_or_else_marked():
    area_m2 = math.pi * 15**2
    own = TERMS.model_copy(update={"double_bottom_cost_per_m2": 400, "storage_value_per_m3": 10})
    bottom = offer("double_bottom", gauged(), own)
    assert (bottom.cost, bottom.placeholder) == (round(400 * area_m2), False)
    assert bottom.cost_per_year == pytest.approx(400 * area_m2 / 40)
    # A quarter of 12 m is given up; or a quarter of 365 days at 1,000.
    assert offer("lower_fill", gauged(), own).cost_per_year == pytest.approx(10 * 3 * area_m2)
    by_day = offer("lower_fill", gauged(outage_cost_per_day=1000), TERMS)
    assert (by_day.cost_per_year, by_day.placeholder) == (91_250, False)
    large = offer("lining", gauged(policy={"cost_factor": 2}, diameter_m=61), TERMS)
    assert (large.cost, large.placeholder) == (40_000 * 2 * 4, True)


def random_site(rng, tanks):
    def one():
        cost = rng.choice([0, *range(10, 400, 7)])
        return Purchase((), cost, cost / 10, False, rng.uniform(0, 80), 0, 0)

    return [[one() for _ in range(rng.randrange(4))] for _ in range(tanks)]


def total(chosen, name):
    return sum(getattr(each, name) for each in chosen if each)


def test_the_best_set_equals_brute_force():
    rng = random.Random(17)
    for _ in range(150):
        site, budget = random_site(rng, rng.randrange(7)), rng.randrange(700)
        every = itertools.product(*([None, *(p for p in own if p.pays)] for own in site))
        most = max(total(each, "gain_per_year") for each in every if total(each, "cost") <= budget)
        chosen, exact = best_within(site, budget)
        assert exact and total(chosen, "cost") <= budget
        assert all(each is None or each in own for each, own in zip(chosen, site, strict=True))
        assert total(chosen, "gain_per_year") == pytest.approx(most)


def test_a_search_that_is_cut_short_keeps_the_sum_and_says_so(monkeypatch):
    site = random_site(random.Random(1), 200)
    best, was_exact = best_within(site, 5000)
    monkeypatch.setattr(choice, "MOST_KEPT", 200)
    chosen, exact = best_within(site, 5000)
    assert was_exact and not exact and total(chosen, "cost") <= 5000
    assert total(chosen, "gain_per_year") > 0.9 * total(best, "gain_per_year")


def test_a_run_costs_its_outage_repairs_and_loss_spread_over_its_years():
    losses = np.arange(30) * 100.0
    # (200,000 + 4,000 + 0 + 100 + 200 / 2) / 2.5
    assert Run(OUTAGE, 4, 4000, 20, losses).cost(2.5).total_per_year == pytest.approx(81_680)
    # (1 - 1.05^-10) / ln 1.05 = 7.9132, and an even loss stays itself.
    cost = Run(OutageTerms(cost=79_132), 0, 0, 20, np.full(30, 70.0)).cost(10)
    assert (cost.outage_per_year, cost.loss_per_year) == pytest.approx((10_000, 70), rel=1e-4)


def test_the_chance_of_a_hole_after_repairs_is_that_of_a_whole_forecast():
    inputs = scanned()
    trial = Trial(inputs, worklist(inputs, {}, zone_details(inputs)))
    for count in (0, 2):
        whole = floor_forecast(trial.repaired(count), {"centre": 2.54})
        expected = [point.p_perforation for point in whole.points[: len(YEARS)]]
        assert expected[-1] > 0.01
        assert forecast_holed(trial, count) == pytest.approx(expected, abs=0.001)


def lengths(inputs):
    return repair_plan(RepairPlanInput(tank=inputs, target_years=10, outage=OUTAGE)).run_lengths


def test_a_cheap_leak_runs_as_long_as_is_allowed_and_a_dear_one_does_not():
    cheap, dear = lengths(scanned()), lengths(scanned(soil="fine_sand"))
    # With no full list a patched plate may keep 1.5 mm: (8 - 1.5 - 2.54) / 0.2 = 19.8 years.
    assert (cheap.best.years, cheap.longest_years) == pytest.approx((19, 19.8), abs=0.02)
    assert dear.best.years < 15
    assert dear.best.total_per_year == min(cost.total_per_year for cost in dear.costs)
    # 19 years need 2.54 + 19 x 0.2 = 6.34 mm. Until all five are patched, a loss of 2 mm may stay.
    assert cheap.best.repairs == 5 and cheap.patch_placeholder


def test_no_run_is_recommended_beyond_the_date_in_force():
    assert lengths(scanned({"longest_internal_years": 8})).costs[-1].years == 8
    on_risk = lengths(scanned({"basis": "risk", "risk_target_per_year": 1}))
    assert on_risk.costs[-1].years == 5  # the shortest run
    assert lengths(scanned(soil=None)).lacks == ("soil type",)


def test_a_small_tank_has_a_fixed_part_in_its_floor_and_little_storage_to_give_up():
    small = gauged(policy={"outage_cost_per_day": 800}, diameter_m=8)
    # 50.27 m2 is 541 square feet: 10,821 USD, and the fixed 50,000.
    costs = [offer(name, small, TERMS).cost for name in ("lining", "new_floor", "double_bottom")]
    assert costs == [40_000, 60_821, 91_232]
    # 3 m of 12 are given up, at 30 USD a m3.
    lower = offer("lower_fill", small, TERMS)
    assert (round(lower.cost_per_year), lower.placeholder) == (4524, True)


def test_a_new_floor_runs_no_shorter_than_the_old_one_that_it_replaces():
    ungraded = zone(survey(2020, "E", least_thickness_mm=7, grade_assumed=True))
    inputs = tank(ungraded, facts=SETTING | {"temperature_c": 150}, inspections=OPENED)
    found = by_measures(advise(inputs, {}, TERMS))
    assert found["new_floor",].years_gained == 0 <= found["double_bottom",].years_gained


def test_a_risk_date_out_of_reach_is_still_brought_as_late_as_patches_can():
    inputs = scanned({"basis": "risk", "risk_target_per_year": 3000})
    trial = Trial(inputs, worklist(inputs, {}, zone_details(inputs)))
    latest = trial.due(trial.work.counts[-1]).due_on
    assert trial.due(trial.least_repairs(15, trial.governing)).due_on < latest < day(2035)
    assert trial.due(trial.least_for_date(15)).due_on == latest
