"""The floor's outlook, the prior from similar tanks and the track record, on simulated floors."""

from datetime import date

import numpy as np
import pytest

from apps.analysis.engine.assess.forecast.floor import FloorOutlook, Protection, floor_forecast
from apps.analysis.engine.assess.forecast.site_prior import summarise_zone
from apps.analysis.engine.assess.forecast.track_record import TrackRecord, track_record
from apps.analysis.engine.assess.inputs import (
    FloorZone,
    Loss,
    PlateLoss,
    Product,
    RenewedPlate,
    SimilarTank,
    TankFacts,
    TankInputs,
    ZoneSurvey,
)
from apps.analysis.engine.assess.policy import Policy

BUILT, LAST = date(2000, 1, 1), date(2020, 1, 1)
DEPTHS = np.random.default_rng(4).gumbel(1.8, 0.5, 30).round(2)
MINIMA = {"centre": 2.5, "annular": 4.3}


def survey(year=2020, depths=DEPTHS, side="soil_mm", patch_over=99, **more):
    plates = {
        f"P{number}": PlateLoss(
            found=Loss(**{side: depth}), left=Loss() if depth > patch_over else None
        )
        for number, depth in enumerate(depths)
    }
    fields = {"grade": "A", "sizing_sd_mm": 0.1, "threshold_mm": 0.5, "plates": plates} | more
    return ZoneSurvey(inspected_on=date(year, 1, 1), **fields)


def zone(*surveys, **more):
    fields = {"kind": "centre", "in_service_on": BUILT, "nominal_mm": 8, "plate_count": 30} | more
    return FloorZone(surveys=surveys, **fields)


def tank(*zones, facts=None, **more):
    facts = TankFacts(built_on=BUILT, **facts or {})
    return TankInputs(tank=facts, product=Product(name="Diesel"), zones=zones, **more)


def outlook(*zones, added=None, **more):
    return floor_forecast(tank(*zones, **more), MINIMA, added=added)


def reached(*zones, **more):
    return outlook(*zones, **more).limit_reached_on or date.max


def codes(result):
    return {warning.code for warning in result.warnings}


def test_no_plate_readings_no_forecast():
    assert outlook() is None
    assert outlook(zone(survey(depths=[], least_thickness_mm=5))) is None
    assert outlook(zone(survey(), nominal_mm=None)) is None


@pytest.mark.parametrize("limit", [0.02, 0.1, 0.5])
def test_the_limit_is_reached_where_the_curve_crosses_it(limit):
    result = outlook(zone(survey()), policy=Policy(forecast_limit=limit))
    assert (result.points[0].on, result.points[-1].on) == (LAST, date(2060, 1, 1))
    for point in result.points:
        assert (point.p_below_minimum >= limit) == (point.on > result.limit_reached_on)
    assert str(result.limit_reached_on.year) in result.reason
    assert FloorOutlook.model_validate_json(result.model_dump_json()) == result


def test_the_floor_is_as_weak_as_its_zones_which_share_their_future():
    result = outlook(zone(survey()), zone(survey(), kind="annular", nominal_mm=9.5))
    centre, ring = (each.points[10].p_below_minimum for each in result.zones)
    assert max(centre, ring) < result.points[10].p_below_minimum < 1 - (1 - centre) * (1 - ring)
    assert result.critical_zone == "annular"
    assert result.limit_reached_on <= min(each.limit_reached_on for each in result.zones)


def test_a_zone_surveyed_earlier_has_grown_since():
    ring = zone(survey(2010, DEPTHS / 2), kind="annular", nominal_mm=12)
    result = outlook(zone(survey()), ring)
    assert result.surveyed_on == LAST
    assert result.zones[1].points[0].p50_mm == pytest.approx(DEPTHS.max(), rel=0.15)


def test_a_zone_without_readings_is_said_to_be_missing():
    assert "zone_not_forecast" in codes(outlook(zone(survey()), zone(kind="annular")))


def test_a_floor_under_its_minimum_is_due_on_the_day_that_showed_it():
    result = outlook(zone(survey(depths=[6.5, *DEPTHS[1:]])))
    assert result.limit_reached_on == LAST
    assert "below_minimum" in codes(result)


def test_patches_and_new_plates_buy_time():
    renewed = tuple(RenewedPlate(plate=f"P{n}", renewed_on=LAST, nominal_mm=8) for n in range(30))
    dates = [reached(zone(survey(patch_over=depth))) for depth in (99, 2.5, 1)]
    assert dates[0] < dates[1] < dates[2]
    assert dates[1] < reached(zone(survey(), renewed=renewed))


def test_unlisted_plates_are_unscanned_unless_said_to_be_clean():
    unscanned, clean = (
        outlook(zone(survey(unlisted_plates_clean=flag), plate_count=120)) for flag in (False, True)
    )
    assert "unscanned_plates" in codes(unscanned) - codes(clean)
    assert unscanned.limit_reached_on < clean.limit_reached_on
    assert "nothing_reported" in codes(outlook(zone(survey(depths=[], unlisted_plates_clean=True))))


def test_a_later_summary_counts_only_if_it_covered_the_floor():
    whole, spot = (
        outlook(
            zone(survey(2010, DEPTHS / 2), survey(depths=[], least_thickness_mm=4, grade=grade))
        )
        for grade in "AD"
    )
    assert (whole.surveyed_on, spot.surveyed_on) == (LAST, date(2010, 1, 1))
    assert whole.points[0].p50_mm == pytest.approx(4, abs=0.2)
    assert "summary_survey" in codes(whole) & codes(spot)


def test_a_repair_of_every_loss_from_a_depth_clears_a_summary_down_to_that_depth():
    found, repaired = (
        outlook(zone(survey(2010, DEPTHS / 2), survey(depths=[], least_thickness_mm=2, **left)))
        for left in ({}, {"least_left_mm": 5})
    )
    assert found.limit_reached_on == LAST < repaired.limit_reached_on
    assert repaired.zones[0].parameters == found.zones[0].parameters
    assert 2.9 < repaired.points[0].p50_mm < 3.4
    assert "below_minimum" in codes(found) - codes(repaired)


@pytest.mark.parametrize(
    ("side", "lining_helps", "cathodic_helps"),
    [("soil_mm", False, True), ("product_mm", True, False), ("either_mm", False, False)],
)
def test_protection_acts_only_on_its_own_side(side, lining_helps, cathodic_helps):
    floor = zone(survey(side=side))
    bare = reached(floor)

    def years_gained(**protection):
        return (reached(floor, added=Protection(**protection)) - bare).days / 365

    lining, cathodic = years_gained(lining_years=15), years_gained(cathodic=True)
    assert min(lining, cathodic) >= 0
    assert (lining > 3, cathodic > 3) == (lining_helps, cathodic_helps)
    assert years_gained(lining_years=15, cathodic=True) > 3


def test_only_a_sound_lining_from_the_last_outage_earns_credit():
    floor = zone(survey(side="product_mm"))
    lining = {"lining": "reinforced", "lining_life_years": 15, "lining_applied_on": LAST}
    assert reached(floor, facts=lining) == reached(floor, added=Protection(lining_years=15))
    for fault in ({"lining_applied_on": date(2012, 1, 1)}, {"lining_condition": "poor"}):
        result = outlook(floor, facts=lining | fault)
        assert result.limit_reached_on == reached(floor)
        assert "lining_not_credited" in codes(result)


def test_a_change_of_tool_is_named():
    result = outlook(zone(survey(2010, DEPTHS / 2, tool="Old"), survey(tool="New")))
    (warning,) = (warning for warning in result.warnings if warning.code == "tool_change")
    assert all(word in warning.message for word in ("Old", "New", "2020-01-01"))


def test_a_similar_tank_lends_its_growth_to_the_same_zone():
    # Depths that quadruple as age doubles have an exponent of 2.
    fast = summarise_zone("T-2", zone(survey(2010, DEPTHS / 4, threshold_mm=0), survey()))
    assert fast.summary["exponent"] == pytest.approx(2, abs=0.1)
    result = outlook(zone(survey()), similar_tanks=(fast,))
    (share,) = result.zones[0].similar_tanks
    assert share.tag == "T-2"
    assert 0.2 < share.growth_weight < 0.5
    alone = reached(zone(survey()))
    assert result.limit_reached_on < alone
    ring = fast.model_copy(update={"zone": "annular"})
    assert reached(zone(survey()), similar_tanks=(ring,)) == alone


def test_one_survey_lends_no_growth_and_none_lends_nothing():
    assert "exponent" not in summarise_zone("T-2", zone(survey())).summary
    assert summarise_zone("T-2", zone()) is None


def test_an_unreadable_prior_is_flagged():
    stale = SimilarTank(tag="T-2", zone="centre", summary={"other": 1})
    assert "prior_unreadable" in codes(outlook(zone(survey()), similar_tanks=(stale,)))


def test_track_record_needs_two_surveys():
    assert track_record(tank(zone(survey()), zone(kind="annular"))).zones == ()


def test_track_record_does_not_see_the_answer():
    earlier = survey(2010, DEPTHS / 2), survey(2015, DEPTHS * 0.75)
    results = [track_record(tank(zone(*earlier, survey(depths=DEPTHS * k)))) for k in (1, 1.8)]
    steady, jumped = (result.zones[0] for result in results)
    assert (steady.p50_mm, steady.p90_mm) == (jumped.p50_mm, jumped.p90_mm)
    assert steady.p50_mm == pytest.approx(DEPTHS.max(), rel=0.08)
    # By hand: the depths are in proportion to age, so the line meets the last one.
    assert steady.straight_line_mm == pytest.approx(DEPTHS.max(), abs=0.01)
    assert (steady.bound_held, jumped.bound_held, jumped.median_held) == (True, False, False)
    assert TrackRecord.model_validate_json(results[0].model_dump_json()) == results[0]


def test_track_record_forecasts_only_the_plates_that_were_scanned():
    first = survey(2010, [*DEPTHS[:-1] / 2, 3.5])
    (record,) = track_record(tank(zone(first, survey(depths=DEPTHS[:10])))).zones
    assert record.plates_scanned == 10
    assert record.p50_mm == pytest.approx(DEPTHS[:10].max(), rel=0.15)


def test_track_record_counts_plates_scanned_for_the_first_time():
    records = (
        track_record(tank(zone(survey(2010, DEPTHS[:5] / 2), survey(depths=DEPTHS[:n])))).zones[0]
        for n in (5, 30)
    )
    few, many = (record.p50_mm for record in records)
    assert many > few


def test_track_record_gives_no_verdict_under_a_higher_threshold():
    blind = survey(depths=[], threshold_mm=4, unlisted_plates_clean=True)
    (record,) = track_record(tank(zone(survey(2015, DEPTHS / 4), blind))).zones
    assert (record.found_mm, record.bound_held) == (None, None)
