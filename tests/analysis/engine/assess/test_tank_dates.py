"""Shell, roof, settlement and the choice between bases. Expected values are worked by hand.

The course is 12 mm of A36 under 12 m of diesel, so its minimum is
4.901 x 11.695 x 30 x 0.85 / 171.7 = 8.514 mm.
"""

from datetime import date

import pytest
from pytest import approx

from apps.analysis.engine.assess.inputs import Bulge, SettlementSurvey, ThinnedArea
from apps.analysis.engine.assess.result import TankAssessment
from apps.analysis.engine.assess.tank import assess_dates
from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method
from tests.analysis.engine.assess.builders import (
    DIESEL,
    SETTING,
    candidate,
    codes,
    course,
    day,
    due,
    gauged,
    inspected,
    roof,
    source,
    survey,
    tank,
    zone,
)

SOUND_FLOOR = zone(survey(2020, least_thickness_mm=7.5))
BASES = ["fixed", "remaining_life", "risk"]
NO_LIMIT = {"basis": "risk", "risk_target_per_year": 1e12}


def shell(*surveys, facts=None, policy=None, **fields):
    courses = (course(*surveys, **fields),)
    return assess_dates(
        tank(SOUND_FLOOR, facts=SETTING | (facts or {}), policy=policy, courses=courses)
    )


def area(least_mm, mean_mm, readings=5):
    return ThinnedArea(name="N", least_mm=least_mm, mean_mm=mean_mm, readings=readings)


def test_external_intervals_follow_the_shells_life():
    inputs = tank(
        SOUND_FLOOR,
        facts=SETTING,
        courses=(course(gauged(2020, 10)),),
        inspections=(inspected("external_visual", 2020), inspected("routine", date(2024, 1, 31))),
    )
    result = assess_dates(inputs)
    assert result.courses[0].life_years == approx(14.86, abs=0.01)  # 1.486 / 0.1
    assert due(result, "external_visual").due_on.isoformat()[:7] == "2024-02"  # 3.72 years
    assert due(result, "external_thickness").due_on.isoformat()[:7] == "2027-11"  # 7.43 years
    assert due(result, "routine").due_on == date(2024, 2, 29)
    assert candidate(result, "fixed", "routine").due_on == date(2024, 4, 30)


@pytest.mark.parametrize("basis", BASES)
def test_the_shell_caps_every_basis(basis):
    result = shell(gauged(2020, 9), policy=NO_LIMIT | {"basis": basis})  # 0.486 / 0.15 = 3.24
    assert (due(result).basis, due(result).due_on.year) == ("minimum_thickness", 2023)
    assert due(result).reason.startswith("Shell course 1 reaches 8.51 mm in 2023 at 0.15 mm a year")
    assert all(each.due_on <= due(result).due_on for each in result.dues)


@pytest.mark.parametrize("basis", BASES)
def test_the_roof_caps_every_basis(basis):
    inputs = tank(SOUND_FLOOR, facts=SETTING, policy={"basis": basis}, roof=roof(gauged(2020, 3)))
    assert due(assess_dates(inputs)).due_on.year == 2027  # (3 - 2.286) / 0.1 = 7.14


def test_a_thin_shell_is_unfit_until_it_is_repaired():
    thin = shell(gauged(2018, 8), gauged(2020, 11))
    assert (due(thin).due_on, len(thin.unfit_reasons)) == (day(2018), 1)
    mended = shell(gauged(2020, 8, repaired=True, left_mm=11))
    assert not mended.unfit_reasons
    assert (mended.courses[0].least_mm, mended.courses[0].rate_mm_per_year) == approx((11, 0.2))


def test_safe_fill_and_hydrotest_heights():
    result = shell(gauged(2020, 8))
    # 171.7 x 8 / (4.901 x 30 x 0.85) + 0.305, and 188.9 x 8 / (4.901 x 30) + 0.305
    assert result.safe_fill_height_m == approx(11.29, abs=0.01)
    assert result.hydrotest_height_m == approx(10.58, abs=0.01)
    assert "overfilled" in codes(result)
    assert not shell(gauged(2020, 8), facts={"fill_height_m": 11.2}).unfit_reasons
    assert shell(gauged(2020, 8), height_m=2).safe_fill_height_m is None


@pytest.mark.parametrize(
    ("thinned", "fit"),
    [(area(6, 9), True), (area(5, 9), False), (area(6, 8.6), False), (area(6, 9, 4), False)],
)
def test_thinned_areas(thinned, fit):
    # Locally the minimum is 8.736 mm, and 60 % of that is 5.24 mm.
    for repairs in {}, {"repaired": True, "left_mm": 11.5}:
        result = shell(gauged(2020, 11, thinned_areas=(thinned,), **repairs))
        assert (not result.unfit_reasons) is fit


def test_an_area_that_was_not_measured_again_still_counts():
    result = shell(gauged(2015, 11.5, thinned_areas=(area(9, 10),)), gauged(2020, 11.4))
    assert due(result).due_on.year == 2024  # 2015 + (10 - 8.736) / (2 / 15)
    assert "area N" in due(result).reason


def test_a_roof_is_judged_on_its_average_and_on_holes():
    for least_mm, fit in (1, True), (0, False):
        patchy = roof(gauged(2020, 4, thinned_areas=(area(least_mm, 3),)))
        assert (not assess_dates(tank(roof=patchy)).unfit_reasons) is fit


def test_shell_rates():
    result = shell(gauged(2016, 11.8), gauged(2020, 11))
    assert dict(result.courses[0].rates) == approx({"long_term": 0.05, "short_term": 0.2})
    weak = shell(gauged(2020, 11, "D"), estimated_rate_mm_per_year=0.3).courses[0]
    assert (weak.rate_mm_per_year, weak.rate_status) == (0.3, "estimated")
    assert due(shell(gauged(2020, 10, "D")), "external_thickness").due_on == day(2025)
    thicker = shell(gauged(2020, 12.3))
    assert "no_rate" in codes(thicker)
    assert due(thicker, "external_thickness").due_on == day(2035)


@pytest.mark.parametrize("between", [gauged(2018, 10, "D"), gauged(date(2015, 6, 3), 11.9)])
def test_a_spot_check_of_a_course_neither_hides_thinning_nor_invents_it(between):
    result = shell(gauged(2015, 11.5), between, gauged(2020, 10))
    assert result.courses[0].rates.short_term == approx(1.5 / 5, rel=2e-3)


def test_a_shell_over_61_m_is_told_so():
    result = shell(gauged(2020, 11), facts={"diameter_m": 70})
    detail = result.courses[0]
    assert detail.minimum_mm is detail.life_years is detail.safe_fill_height_m is None
    assert "out_of_range" in codes(result)
    assert due(result, "external_thickness").due_on == day(2025)
    assert shell(gauged(2020, 11), facts={"diameter_m": 70}, minimum_mm=9).courses[0].life_years
    # No course may be under 2.54 mm: (4 - 2.54) / 0.4 = 3.65 years from June 2020.
    assert due(shell(gauged(2020, 4), facts={"diameter_m": 70})).due_on.year == 2024


def test_unknown_steel_and_joints_are_the_weakest():
    result = shell(material=None, joint_efficiency=None)
    assert result.courses[0].minimum_mm == approx(8.514 * 24_900 / 23_600 / 0.7, abs=0.01)
    assert source(result, "Shell course 1: joint efficiency").status == "assumed"
    assert "under_assumed_minimum" in codes(result)
    assert not result.unfit_reasons


def test_a_shell_that_was_never_measured_calls_for_readings_not_an_opening():
    result = shell(nominal_mm=8.7)
    assert due(result, "external_thickness").due_on == result.courses[0].measure_by < day(2005)
    assert due(result).due_on == day(2040)
    assert due(shell(estimated_rate_mm_per_year=0.14)).due_on.year == 2025  # 3.486 / 0.14


def test_failed_settlement_warns_and_doubles_the_damage_factor():
    def settled(**fields):
        record = SettlementSurvey(inspected_on=day(2020), **fields)
        floor = zone(survey(2020, least_thickness_mm=4))
        return assess_dates(tank(floor, facts=SETTING, settlement=record))

    level, dipped = settled(elevations_mm=(0,) * 10), settled(elevations_mm=(-150,) + (0,) * 9)
    bulged, empty = settled(bulges=(Bulge(radius_m=1, depth_mm=40),)), settled()
    factors = [each.risk[0].damage_factor for each in (level, dipped, bulged, empty)]
    assert factors == approx([factors[0] * times for times in (1, 2, 2, 1.5)])
    assert "settlement" in codes(dipped) - codes(level)
    assert (
        bulged.settlement.reason
        == "Bulge 1 is 40.0 mm, over its limit of 30.8 mm (API 653, Annex B)"
    )


def test_every_basis_stands_beside_the_one_that_governs():
    result = shell(gauged(2020, 11.9), facts={"basis_override": "fixed"})
    assert (due(result).basis, due(result).due_on) == ("fixed", day(2036))
    for each in result.dues:
        assert [c.basis for c in each.candidates][:3] == BASES
    assert candidate(result, "remaining_life").due_on == day(2040)
    assert "Effectiveness" in due(result).scope


@pytest.mark.parametrize(
    ("barrier", "lifted", "year"), [(False, False, 2040), (True, False, 2050), (False, True, 2120)]
)
def test_a_risk_date_is_capped(barrier, lifted, year):
    facts, policy = SETTING | {"release_barrier": barrier}, NO_LIMIT | {"risk_cap_lifted": lifted}
    result = assess_dates(tank(SOUND_FLOOR, facts=facts, policy=policy))
    assert (due(result).basis, due(result).due_on) == ("risk", day(year))


@pytest.mark.parametrize(
    ("exemption", "lifted", "year"),
    [(None, True, 2020), ("solid", False, 2020), ("solid", True, 2055)],
)
def test_only_an_exempt_product_passes_the_cap_on_a_first_interval(exemption, lifted, year):
    # Past the cap, the floor's minimum holds the date: 5.46 / 0.1 = 54.6 years from June 2000.
    inputs = tank(
        zone(estimated_rate_mm_per_year=0.1),
        facts=SETTING,
        policy=NO_LIMIT | {"risk_cap_lifted": lifted},
        product=DIESEL.model_copy(update={"cap_exemption": exemption}),
    )
    assert due(assess_dates(inputs)).due_on.year == year


def test_risk_that_is_not_assessed_falls_back_and_says_so():
    result = assess_dates(tank(SOUND_FLOOR, facts=SETTING | {"soil": None}, policy=NO_LIMIT))
    assert due(result).basis == "remaining_life"
    assert "the risk basis gives no date" in due(result).reason
    assert "soil type" in candidate(result, "risk").reason


def test_a_tank_that_needs_mitigation_takes_the_shortest_run():
    policy = {"basis": "risk", "risk_target_per_year": 0.01}
    result = assess_dates(tank(SOUND_FLOOR, facts=SETTING, policy=policy))
    assert result.mitigation_needed
    assert result.mitigations
    assert (due(result).basis, due(result).due_on) == ("risk", day(2025))
    assert "shortest run" in due(result).reason


def test_a_lapsed_rbi_review_stops_risk_from_extending_a_date():
    def reviewed(year):
        facts = SETTING | {"rbi_reviewed_on": day(year)}
        policy = NO_LIMIT | {"risk_cap_lifted": True}
        return assess_dates(tank(SOUND_FLOOR, facts=facts, policy=policy))

    assert (reviewed(2019).rbi_review_due_on, due(reviewed(2019)).due_on) == (day(2029), day(2120))
    assert due(reviewed(2009)).due_on == day(2040)
    assert "rbi_review" in codes(reviewed(2019)) & codes(reviewed(2009))


def pitted(**policy):
    losses = {f"P{number}": 1 + number / 15 for number in range(30)}
    floor = zone(survey(2020, plates=losses), plate_count=60)
    return tank(floor, facts=SETTING, policy=NO_LIMIT | policy)


@pytest.mark.parametrize("basis", BASES)
def test_the_forecast_caps_every_basis_and_shows_when_it_is_off(basis):
    on, off = (assess_dates(pitted(basis=basis, forecast_caps_date=cap)) for cap in (True, False))
    assert (due(on).basis, due(on).due_on) == ("forecast", on.forecast.limit_reached_on)
    assert candidate(off, "forecast").due_on == due(on).due_on < due(off).due_on


def test_the_method_adds_cross_checks_and_loads_from_its_own_json():
    result = get_method("assess").run_json(pitted().model_dump_json())
    assert result.statistics.zones
    assert result.gamma.zones
    assert result.dues == assess_dates(pitted()).dues
    assert TankAssessment.model_validate_json(result.model_dump_json()) == result


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        (tank(facts={"diameter_m": 1e300}), "tank.diameter_m"),
        (tank(zone(new=9999)), "zones.0.in_service_on"),
        (tank(zone(), zone()), "zones"),
    ],
)
def test_impossible_records_are_refused_by_name(inputs, field):
    with pytest.raises(InputError) as error:
        assess_dates(inputs)
    assert error.value.field == field


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize(("feet", "inches"), [(120, 0.75), (200, 1), (180, 1.25), (200, 1.5)])
def test_feet_and_inches_give_the_dates_of_their_metric_twin(basis, feet, inches):
    def dates(diameter_m, course_mm, density):
        ring = zone(survey(2020, least_thickness_mm=9), kind="annular", nominal_mm=12)
        inputs = tank(
            SOUND_FLOOR,
            ring,
            facts=SETTING | {"diameter_m": diameter_m, "fill_height_m": 14},
            policy={"basis": basis},
            product=DIESEL.model_copy(update={"density_kg_m3": density}),
            courses=(course(nominal_mm=course_mm, minimum_mm=10),),
        )
        result = assess_dates(inputs)
        return [each.due_on for each in result.dues], result.zones[1].minimum_mm

    # Converted a hair to either side of each table's edge.
    metric = dates(round(feet * 0.3048, 3), round(inches * 25.4, 2), 1000)
    for error in 1 - 1e-7, 1 + 1e-7:
        assert dates(feet * 0.3048 * error, inches * 25.4 * error, 1000 * error) == metric


@pytest.mark.parametrize(
    ("facts", "words"),
    [({"steel": "stainless_304"}, "stainless steel"), ({"temperature_c": 150}, "above 93 °C")],
)
def test_a_shell_that_the_stresses_do_not_cover_is_told_so(facts, words):
    result = assess_dates(tank(zone(), facts=SETTING | facts, courses=(course(),)))
    assert any(each.code == "out_of_range" and words in each.message for each in result.warnings)


def test_an_area_recorded_above_its_course_earns_no_lower_head():
    def limit_mm(above_m):
        area = ThinnedArea(
            name="a", above_course_bottom_m=above_m, least_mm=9, mean_mm=9, readings=1
        )
        first = course(gauged(2020, thinned_areas=(area,)), height_m=2)
        return (
            assess_dates(tank(zone(), facts=SETTING, courses=(first,))).courses[0].spots[0].limit_mm
        )

    assert limit_mm(9) == limit_mm(0) > limit_mm(2)
