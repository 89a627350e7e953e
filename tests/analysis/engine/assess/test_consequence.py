"""A consequence follows the product and the place, and dates follow the rules about money."""

from datetime import date
from statistics import median
from types import SimpleNamespace
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.analysis.engine.assess.inputs import Product
from apps.analysis.engine.assess.risk.decisions import Acceptance, Override, RiskDecisions
from apps.analysis.engine.assess.risk.expected_loss import hole_chances
from apps.analysis.engine.assess.risk.experience import EXPERIENCE_USD
from apps.analysis.engine.assess.risk.hazards import cleanup_needed
from apps.analysis.engine.assess.risk.types import Recommendation
from apps.analysis.engine.assess.tank import assess_dates
from tests.analysis.engine.assess.builders import (
    SETTING,
    candidate,
    codes,
    course,
    day,
    due,
    gauged,
    inspected,
    survey,
    tank,
    zone,
)
from tests.reference import data_rows

ON_SAND = SETTING | {"soil": "fine_sand"}
# 2 mm lost in 20 years: the floor lasts beyond API 653's cap, so its life date is in 2040.
FLOOR = zone(survey(2020, least_thickness_mm=6))
SHELL = (course(gauged(2020, 11.8), nominal_mm=12, minimum_mm=8),)
FIRE_COSTS = {"people_per_hectare": 1, "cost_per_injury": 5e6, "equipment_cost_per_m2": 1000}
ON_RISK = {"basis": "risk"}
KINDS = ("internal", "external_thickness", "external_visual")
SEEDED = settings(derandomize=True, deadline=None, max_examples=25)


def product(name):
    return Product(name=name, eemua_group="4", density_kg_m3=900, viscosity_pa_s=0.001)


def assessed(facts=None, policy=None, floor=FLOOR, courses=SHELL, **fields):
    facts = ON_SAND | (facts or {})
    return assess_dates(tank(floor, facts=facts, policy=policy, courses=courses, **fields))


def costs(*given, **fields):
    detail = assessed(*given, **fields).risk_detail
    return detail.floor_consequence, detail.shell_consequence


def accepted(year, expired=False):
    return RiskDecisions(acceptance=Acceptance(ends_on=day(year), expired=expired))


def test_fire_water_costs_only_its_repair_and_downtime():
    policy = FIRE_COSTS | {"fines_per_leak": 1e5, "fire_and_injury_cost": 1e6}
    policy |= {"groundwater_cleanup_per_m3": 500, "outage_cost_per_day": 100}
    result = assessed(policy=policy, product=product("Fire water"))
    for cost in (result.risk_detail.floor_consequence, result.risk_detail.shell_consequence):
        assert (cost.cleanup, cost.fines, cost.fire_and_injury, cost.not_assessed) == (0, 0, 0, ())
        assert cost.total == pytest.approx(cost.repair + cost.downtime)
    assert not {"whole_tank_lost", "fire_and_injury_input"} & codes(result)
    assert "leak_detection" not in result.open_facts


@pytest.mark.parametrize(
    "name",
    ["Oily water", "Contaminated fire water", "Acqua piovana inquinata", "Fire water with foam",
     "Cooling water glycol", "Water / diesel", "Brine", "Product 7"],
)  # fmt: skip
def test_water_with_anything_in_it_is_cleaned_up(name):
    assert cleanup_needed(product(name)) == "full"


def test_an_entered_hazard_counts_over_the_librarys():
    assert cleanup_needed(Product(name="Fire water", harms_water=True)) == "full"
    harmless = dict.fromkeys(("flammable", "toxic", "corrosive", "harms_water"), False)
    assert cleanup_needed(Product(name="Product 7", **harmless)) == "none"
    assert cleanup_needed(Product(name="Wax", flash_class="gt60", **harmless)) == "soil_only"


def test_petrol_burns_worse_than_fuel_oil_and_acid_not_at_all():
    petrol, oil, acid = (
        costs(policy=FIRE_COSTS, product=product(name))[1] for name in ("Petrol", "HFO", "Acid")
    )
    assert petrol.fire_and_injury > 3 * oil.fire_and_injury > 0
    assert (acid.fire, acid.not_assessed) == (None, ("downtime",))
    assert costs()[1].not_assessed == ("downtime", "fire_damage", "injury")
    unknown = assessed(policy=FIRE_COSTS, product=product("Product 7"))
    assert "fire_damage" in unknown.risk_detail.shell_consequence.not_assessed
    assert "fire_and_injury_input" in codes(unknown)


def test_hot_bitumen_burns_less_than_petrol_and_crude_says_that_it_reads_low():
    bitumen = costs({"temperature_c": 170}, FIRE_COSTS, product=product("Bitumen"))[1]
    petrol = costs(policy=FIRE_COSTS, product=product("Petrol"))[1]
    assert bitumen.fire_and_injury < petrol.fire_and_injury / 3
    assert "fire_understated" in codes(assessed(policy=FIRE_COSTS, product=product("Crude oil")))


@pytest.mark.parametrize(
    ("name", "sites", "own"),
    [
        ("sensitivity", "low", "high"),
        ("leaves_dike", 0.5, 0),
        ("people_per_hectare", 5, 0),
        ("equipment_cost_per_m2", 10, 5000),
        ("fire_protection", "foam", "none"),
        ("detectable_loss_m3", 10, 100),
        ("detection_days", 3, 10),
    ],
)
def test_a_tanks_own_figure_replaces_its_sites(name, sites, own):
    by_site = costs(policy=FIRE_COSTS | {name: sites})
    by_tank = costs({name: own}, FIRE_COSTS | {name: sites})
    assert by_tank == costs(policy=FIRE_COSTS | {name: own}) != by_site


def test_the_sites_slow_detection_does_not_blind_a_barrier():
    barrier = {"release_barrier": True}
    assert costs(barrier, {"detection_days": 90}) == costs(barrier)


@pytest.mark.parametrize(
    ("facts", "policy", "driver", "words"),
    [
        ({}, {}, "leak_detection", "the whole tank, 8,482 m³, leaks away"),
        ({"detection_days": 100}, {}, "leak_detection", "unnoticed for 100 days"),
        ({"detectable_loss_m3": 2000, "groundwater_depth_m": None}, {}, "groundwater_depth", "all"),
        ({"detectable_loss_m3": 2000}, {}, "cleanup_price", "contractor's price"),
        ({"detectable_loss_m3": 10}, {"fines_per_leak": 4e7}, "fines", "fine"),
        (
            {"soil": "clay", "diameter_m": 110, "sound_dike": False},
            {"sensitivity": "high", "stays_on_site": 0, "stays_on_land": 0, "cost_factor": 4},
            "dike",
            "100 % of a spill",
        ),
    ],
)  # fmt: skip
def test_a_figure_beyond_experience_names_what_drives_it(facts, policy, driver, words):
    result = assessed(facts, policy, courses=(), product=product("Diesel"))
    [said] = result.risk_detail.beyond_experience
    assert (said.driver, words in said.text) == (driver, True)
    assert "beyond_experience" in codes(result)


def test_a_figure_within_experience_says_nothing_in_any_currency():
    yen = {"currency": "JPY", "cost_factor": 150, "detectable_loss_m3": 50}
    result = assessed(policy=yen)
    assert result.risk_detail.floor_consequence.total > 30e6
    assert not result.risk_detail.beyond_experience


def test_the_public_record_is_as_the_validation_page_gives_it():
    rows = data_rows("phmsa_tank_accidents_2010_2016.csv")
    corrosion_usd = [float(row["total_usd"]) for row in rows if row["cause"] == "CORROSION"]
    assert (len(corrosion_usd), median(corrosion_usd)) == (42, 74_600)
    assert round(sum(corrosion_usd) / 49_468) == 270
    assert 0.95 * EXPERIENCE_USD < max(float(row["total_usd"]) for row in rows) < EXPERIENCE_USD


def test_an_override_sets_risk_and_keeps_the_calculated_figure():
    own = RiskDecisions(floor_consequence=Override(amount=2e6, reason="Site study"))
    plain, result = assessed(), assessed(risk_decisions=own)
    cost = result.risk_detail.floor_consequence
    assert (cost.total, cost.calculated_total) == (2e6, plain.risk_detail.floor_consequence.total)
    ratio = result.risk[0].floor_risk_per_year / plain.risk[0].floor_risk_per_year
    assert ratio == pytest.approx(2e6 / cost.calculated_total)
    assert not result.risk_detail.beyond_experience


@pytest.mark.parametrize("years", [5, 8])
def test_a_tank_over_target_takes_the_shortest_run_and_needs_mitigation(years):
    result = assessed(policy=ON_RISK | {"shortest_run_years": years})
    assert (due(result).due_on, result.mitigation_needed) == (day(2020 + years), True)
    assert {each.on for each in result.mitigations} == {day(2020 + years)}
    assert any(each.meets_target for each in result.mitigations)
    mended = assessed({"detectable_loss_m3": 20}, ON_RISK | {"shortest_run_years": years})
    assert due(mended).due_on > day(2020 + years) and not mended.mitigation_needed


def test_a_risk_date_that_rests_on_unknown_leak_detection_needs_data():
    unknown = due(assessed(policy=ON_RISK))
    assert unknown.needs_data and "leak_detection" in unknown.open_facts
    assert not due(assessed({"detection_days": 360}, ON_RISK)).needs_data


def test_the_shortest_run_never_passes_a_required_thickness():
    # 5 mm lost in 20 years leaves 0.46 mm over the 2.54 required: under two years.
    result = assessed(policy=ON_RISK, floor=zone(survey(2020, least_thickness_mm=3)))
    assert due(result).due_on == candidate(result, "minimum_thickness").due_on < day(2022)


def test_an_acceptance_gives_the_life_date_even_if_risk_falls_and_only_until_it_ends():
    for facts in ({}, {"detectable_loss_m3": 20}):
        assert due(assessed(facts, ON_RISK, risk_decisions=accepted(2030))).due_on == day(2040)
    ended = assessed(policy=ON_RISK, risk_decisions=accepted(2030, expired=True))
    assert due(ended).due_on == day(2030)


def test_expected_loss_is_the_forecasts_or_says_that_it_is_not():
    first = assessed().risk[0]
    assert (first.loss_basis, first.expected_loss_per_year) == ("api581", first.floor_risk_per_year)

    losses = {f"P{number}": 2 + number / 15 for number in range(30)}
    result = assessed(floor=zone(survey(date(2020, 1, 1), plates=losses), plate_count=30))
    whole = 1.0
    for point in result.risk[:20]:
        assert point.loss_basis == "forecast"
        whole *= 1 - point.expected_loss_per_year / result.risk_detail.floor_consequence.total
    assert 1 - whole == pytest.approx(result.forecast.points[20].p_perforation, rel=0.01)
    assert whole < 0.99


def test_a_floor_that_is_surely_holed_does_not_look_safe_again():
    holed = {2020: 0, 2021: 0.5, 2022: 1, 2023: 1}
    points = [SimpleNamespace(on=day(year), p_perforation=p) for year, p in holed.items()]
    chances = hole_chances(SimpleNamespace(points=points), [day(2020), day(2021), day(2050)])
    assert chances == pytest.approx([0.5, 1, 1], rel=0.01)


policies = st.fixed_dictionaries(
    {
        "basis": st.just("risk"),
        "risk_target_per_year": st.sampled_from([300, 5e3, 5e4]),
        "shortest_run_years": st.sampled_from([1, 5, 12]),
        "risk_cap_lifted": st.booleans(),
    }
)
acceptances = st.none() | st.builds(
    Acceptance, ends_on=st.sampled_from([day(2023), day(2031)]), expired=st.booleans()
)
amounts = st.floats(3, 9).map(lambda power: 10**power)


def dates(policy, acceptance, floor_mm, shell_mm, grade, facts=None, **overrides):
    own = {name: Override(amount=amount, reason="Test") for name, amount in overrides.items()}
    # The advice on grades and mitigations is slow, and sets no date.
    advice = Recommendation(grade=None, reason="")
    with (
        mock.patch("apps.analysis.engine.assess.tank._recommend", return_value=advice),
        mock.patch("apps.analysis.engine.assess.risk.outlook.find_mitigations", return_value=()),
    ):
        result = assessed(
            facts,
            policy,
            zone(survey(2020, grade, least_thickness_mm=floor_mm)),
            (course(gauged(2020, shell_mm, grade), minimum_mm=8),),
            inspections=(inspected("external_visual", 2021),),
            risk_decisions=RiskDecisions(acceptance=acceptance, **own),
        )
    return [due(result, kind).due_on for kind in KINDS], result


def none_sooner(later, sooner):
    return all(one >= other for one, other in zip(later[0], sooner[0], strict=True))


sound = (st.floats(3, 8), st.floats(9, 12), st.sampled_from("ABCE"))
sound_tanks = st.tuples(policies, acceptances, *sound)


@SEEDED
@given(sound_tanks, amounts, amounts, st.floats(0.001, 1), st.booleans())
def test_a_lower_consequence_brings_no_date_forward(records, floor, shell, share, of_floor):
    high = dates(*records, floor_consequence=floor, shell_consequence=shell)
    floor, shell = (floor * share, shell) if of_floor else (floor, shell * share)
    assert none_sooner(dates(*records, floor_consequence=floor, shell_consequence=shell), high)


@SEEDED
@given(
    sound_tanks,
    st.sampled_from(
        [{"detection_days": 7}, {"detectable_loss_m3": 300}, {"detectable_loss_m3": 5},
         {"sensitivity": "low"}, {"leaves_dike": 0}, {"groundwater_depth_m": 500}]
    ),
)  # fmt: skip
def test_nor_does_any_fact_that_lowers_it(records, facts):
    assert none_sooner(dates(*records, facts), dates(*records))


def test_a_safer_floor_does_not_hand_its_risk_to_the_shell():
    records = (ON_RISK | {"shortest_run_years": 1}, None, 8, 11, "B")
    by_floor_cost = [
        dates(*records, floor_consequence=10 ** (power / 2), shell_consequence=2e7)[0][1]
        for power in range(10, 19)
    ]
    assert by_floor_cost == sorted(by_floor_cost, reverse=True)
    assert by_floor_cost[0] > by_floor_cost[-1]


@SEEDED
@given(sound_tanks, st.floats(0, 1), st.booleans(), st.sampled_from([None, 20]))
def test_a_thinner_or_unfit_plate_puts_no_date_back(records, share, of_floor, noticed_m3):
    policy, acceptance, floor_mm, shell_mm, grade = records
    facts = {"detectable_loss_m3": noticed_m3}
    thinner = (floor_mm * share, shell_mm) if of_floor else (floor_mm, shell_mm * share)
    before = dates(*records, facts)
    after = dates(policy, acceptance, *thinner, grade, facts)
    for kind in KINDS:
        life_on = [candidate(each[1], "remaining_life", kind).due_on for each in (before, after)]
        assert life_on[1] <= life_on[0]
    assert not after[1].unfit_reasons or none_sooner(before, after)
