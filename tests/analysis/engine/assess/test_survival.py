"""Where an estimate stops: at what the steel has survived, and at stainless steel.

With pad and drainage unknown, API 581 estimates 0.71 mm a year for a wet floor at 20 °C.
"""

import pytest
from pytest import approx

from apps.analysis.engine.assess.inputs import Loss
from apps.analysis.engine.assess.tank import assess_dates
from tests.analysis.engine.assess.builders import (
    SETTING,
    codes,
    course,
    day,
    due,
    gauged,
    plate,
    roof,
    survey,
    tank,
    zone,
)

AMBIENT = SETTING | {"temperature_c": 20}
STAINLESS = AMBIENT | {"steel": "stainless_304"}
SPOT_CHECK = survey(2014, "D", least_thickness_mm=6.9)


def floor_rate(*surveys, facts=None, own=None, **fields):
    floor = zone(*(surveys or [SPOT_CHECK]), new=1963, **(own or {}))
    result = assess_dates(tank(floor, facts=AMBIENT | (facts or {}), **fields))
    return result.zones[0].unlined_rate_mm_per_year


def test_a_floor_that_lasted_51_years_is_not_estimated_to_have_holed():
    assert floor_rate() == approx(8 / 51, rel=1e-3)


@pytest.mark.parametrize(
    "record",
    [
        {"product_changed_on": day(2015)},
        {"service_changed_on": day(2015)},
        {"leak_on_record": True},
        {"own": {"repair_on_record": True}},
    ],
)
def test_survival_shows_nothing_after_a_change_a_leak_or_a_repair(record):
    assert floor_rate(**record) == approx(0.71)


@pytest.mark.parametrize("found", [plate(8), plate(2, left=Loss())])
def test_nor_after_a_hole_or_a_patch(found):
    assert floor_rate(survey(2014, "D", plates={"P": found})) == approx(0.71)


def test_only_the_years_in_the_present_service_count():
    assert floor_rate(product_changed_on=day(1994)) == approx(8 / 20, rel=1e-3)


def test_survival_under_a_lining_that_has_failed_bounds_the_soil_side_only():
    failed = {"lining": "thin", "lining_condition": "poor"}
    assert floor_rate(facts=failed) == approx(8 / 51 + 0.125, rel=1e-3)


def test_the_owners_rate_is_not_cut():
    assert floor_rate(own={"estimated_rate_mm_per_year": 0.3}) == 0.3


def test_shell_roof_and_their_risk_are_held_to_what_they_survived():
    def assessed(**fields):
        return assess_dates(
            tank(
                zone(),
                facts=AMBIENT | {"diameter_m": 10, "built_on": day(1960)},
                policy={"atmosphere": "severe"},  # 0.254 mm a year
                courses=(course(gauged(2020, 8.9, "D"), new=1960, nominal_mm=9),),
                roof=roof(gauged(2020, 3.9, "D"), nominal_mm=4),
                **fields,
            )
        )

    whole, leaked = assessed(), assessed(leak_on_record=True)
    assert whole.courses[0].rate_mm_per_year == approx(9 / 60, rel=1e-3)
    assert whole.roof.rate_mm_per_year == approx(4 / 20, rel=1e-3)
    assert leaked.courses[0].rate_mm_per_year == leaked.roof.rate_mm_per_year == 0.254
    labels = [[step.label for step in each.risk_detail.external.steps] for each in (whole, leaked)]
    assert [any("bare steel" in label for label in own) for own in labels] == [False, True]


def test_a_stainless_floor_without_a_rate_has_its_first_interval_and_no_life():
    result = assess_dates(tank(zone(), facts=STAINLESS))
    centre = result.zones[0]
    assert centre.rate_mm_per_year is centre.reaches_minimum_on is None
    assert due(result).due_on == due(result).measured_due_on == day(2010)
    assert "corrosion_rate" in result.open_facts
    assert result.risk_lacks == ("corrosion rate of the stainless floor",)
    owners = assess_dates(tank(zone(estimated_rate_mm_per_year=0.78), facts=STAINLESS))
    assert due(owners).due_on == day(2007)  # 5.46 / 0.78


@pytest.mark.parametrize(("least_mm", "rate"), [(7, 1 / 20), (8, 0.1 / 20)])
def test_stainless_steel_keeps_its_measured_rate_after_a_weak_inspection(least_mm, rate):
    result = assess_dates(
        tank(
            zone(survey(2020, "D", least_thickness_mm=least_mm)),
            facts=STAINLESS,
            courses=(course(gauged(2020, 4 + least_mm, "D")),),
        )
    )
    assert result.zones[0].rate_mm_per_year == approx(rate, rel=1e-3)
    assert result.courses[0].rate_mm_per_year == approx(rate, rel=1e-3)
    assert "no_stainless_rate" in codes(result)
    assert not any("bare steel" in step.label for step in result.risk_detail.external.steps)
