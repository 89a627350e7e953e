"""The internal date in each state of a floor's records. Expected values are worked by hand.

Unless a test says otherwise the floor is 8 mm thick, new in 2000, with a minimum of 2.54 mm.
"""

from datetime import date

import pytest
from pytest import approx

from apps.analysis.engine.assess.inputs import Loss, Product, RenewedPlate
from apps.analysis.engine.assess.tank import assess_dates
from tests.analysis.engine.assess.builders import (
    SIZE,
    candidate,
    codes,
    course,
    day,
    due,
    inspected,
    plate,
    source,
    survey,
    tank,
    zone,
)

PROTECTED = {"cathodic_protection": "to_api651"}


def floor(*surveys, facts=None, **fields):
    return assess_dates(tank(zone(*surveys, **fields), facts=facts))


def lined(years, kind="thin", applied=2020):
    return {"lining": kind, "lining_applied_on": day(applied), "lining_life_years": years}


def test_the_course_notes_example_from_readings():
    # Istituto Italiano della Saldatura's course notes: 12, 12 and 15 years, at 0.1 mm a year on
    # each side. Patches leave the centre at the notes' 5 mm.
    both = survey(2020, plates={"A": plate(2, 2)})
    patched = survey(2020, plates={"P": plate(2, 2, left=Loss(soil_mm=1.35))})
    result = assess_dates(
        tank(
            zone(both, kind="annular", nominal_mm=10),
            zone(patched, nominal_mm=6.35),
            zone(both, kind="critical_zone", nominal_mm=10),
            facts={"diameter_m": 60, "fill_height_m": 14},
            courses=(course(nominal_mm=20, minimum_mm=14),),
        )
    )
    assert [each.life_years for each in result.zones] == approx([12.06, 12.3, 15])
    assert due(result).due_on == date(2032, 6, 22)
    assert (
        due(result).reason
        == "Annular ring reaches 5.59 mm in 2032 at 0.20 mm a year (API 653 5th edition)"
    )


def test_the_course_notes_first_interval():
    # 10 + 10 + 5 years. At 0.2 mm a year the plate lasts (8 - 1.27) / 0.2 = 33.6.
    facts = {"release_barrier": True, "lining": "reinforced"}
    assert due(floor(facts=facts, estimated_rate_mm_per_year=0.2)).due_on == day(2025)


def test_mflfloorreport_v48():
    # mflfloorreport (208tank), V-48: a threshold at 0.15 in of 0.25 in gives 0.005 in a year.
    scan = survey(2020, plates={"P": 1.27}, threshold_mm=2.54)
    assert floor(scan, nominal_mm=6.35).zones[0].soil.long_term / 25.4 == approx(0.005, abs=1e-9)


@pytest.mark.parametrize(
    ("group", "year", "assumed"),
    [
        ("4", 2016, False),
        ("3", 2008, False),
        (None, 2003, True),
        ("2", 2003, True),
        ("5", 2010, True),
    ],
)
def test_a_bare_tank_gets_a_fixed_date(group, year, assumed):
    result = assess_dates(tank(product=Product(name="Any", eemua_group=group)))
    assert (due(result).due_on, due(result).basis) == (day(year), "fixed")
    assert ("assumed" in due(result).reason) is assumed
    assert ("first_interval" in codes(result)) is (year > 2010)
    assert "basis_fallback" in codes(result)
    assert len(result.dues) == 4
    assert not result.risk
    assert "soil type" in result.risk_lacks


def test_credits_stop_where_the_estimated_rate_reaches_the_minimum():
    assert due(floor(facts=PROTECTED, estimated_rate_mm_per_year=0.1)).due_on == day(2015)
    result = floor(facts=PROTECTED, estimated_rate_mm_per_year=0.455)  # 5.46 / 0.455 = 12
    assert due(result).due_on == day(2012)
    assert "an estimated 0.46 mm a year" in due(result).reason


def test_api_581s_estimate_lists_what_it_assumes():
    result = floor()
    assert source(result, "Centre plates: corrosion rate").status == "estimated"
    assert source(result, "Pad").status == "assumed"


def test_a_linings_first_credit_ends_with_its_life():
    facts = lined(12, "reinforced", applied=2000)
    assert due(floor(facts=facts, estimated_rate_mm_per_year=0.1)).due_on == day(2012)


@pytest.mark.parametrize(
    ("rate", "year"),
    [
        ({"estimated_rate_mm_per_year": 0.1}, 2025),
        ({"replaced_floor_rate_mm_per_year": 0.39}, 2029),
    ],
)
def test_a_new_floor_starts_again(rate, year):
    old = inspected("internal", 2014)
    hole = survey(2014, plates={"P": 8})
    result = assess_dates(tank(zone(hole, new=2015, **rate), inspections=(old,)))
    assert (due(result).counted_from, due(result).due_on) == (day(2015), day(year))


def test_a_baseline_survey_keeps_the_first_interval():
    result = floor(survey(2000, plates={"P": 0}), estimated_rate_mm_per_year=0.1)
    assert due(result).due_on == day(2010)


def test_the_greater_of_the_long_and_short_term_rates_governs():
    result = floor(survey(2015, plates={"P": 1}), survey(2020, plates={"P": 3}))
    assert dict(result.zones[0].soil) == approx({"long_term": 0.15, "short_term": 0.4}, rel=1e-3)
    assert result.zones[0].life_years == approx(2.46 / 0.4, rel=1e-3)


def test_a_floor_that_reads_thicker_warns_and_keeps_its_long_term_rate():
    result = floor(survey(2015, plates={"P": 3.5}), survey(2020, plates={"P": 3}))
    assert result.zones[0].rate_mm_per_year == approx(0.15)
    assert "no_rate" in codes(result)


@pytest.mark.parametrize(("barrier", "year"), [(None, 2040), (False, 2040), (True, 2050)])
def test_a_zero_rate_is_a_warning_and_the_cap_holds(barrier, year):
    result = floor(survey(2020, plates={"P": 0}), facts={"release_barrier": barrier})
    assert (due(result).due_on, result.zones[0].rate_status) == (day(year), "assumed")
    assert "no_rate" in codes(result)


@pytest.mark.parametrize(("grade", "rate"), [("C", 0.1), ("D", 0.3), ("E", 0.3)])
def test_a_weak_inspection_cannot_undercut_the_estimate(grade, rate):
    result = floor(survey(2020, grade, plates={"P": 2}), estimated_rate_mm_per_year=0.3)
    assert result.zones[0].rate_mm_per_year == approx(rate)


def test_nothing_found_is_not_the_same_as_not_scanned():
    clean = floor(survey(2020, threshold_mm=3, unlisted_plates_clean=True))
    assert (clean.zones[0].least_mm, clean.zones[0].rate_mm_per_year) == approx((5, 0.15))
    unscanned = floor(survey(2020, threshold_mm=3))
    assert (unscanned.zones[0].least_mm, due(unscanned).due_on) == (None, day(2020))


def test_nothing_found_with_no_threshold_takes_the_estimate():
    result = floor(survey(2020, plates={"P": None}), estimated_rate_mm_per_year=0.39)
    assert due(result).due_on == day(2034)


@pytest.mark.parametrize(("rate", "year"), [(0.1, 2031), (0.273, 2020), (0.546, 2015)])
def test_an_inspection_with_no_readings_does_not_renew_the_floor(rate, year):
    # The fixed 16 years, or 5.46 / rate from 2000, and never before the inspection.
    inputs = tank(zone(estimated_rate_mm_per_year=rate), inspections=(inspected("internal", 2015),))
    result = assess_dates(inputs)
    assert due(result).due_on == day(year)
    assert {"not_measured", "basis_fallback"} <= codes(result)


def test_a_reports_least_thickness_is_enough():
    result = floor(survey(2020, least_thickness_mm=5), facts=PROTECTED)
    assert result.zones[0].life_years == approx(16.4)  # 2.46 / 0.15, with no credit


def test_a_least_thickness_beside_readings_counts_once():
    result = floor(survey(2020, plates={"P": plate(product=2)}, least_thickness_mm=5))
    assert (result.zones[0].least_mm, result.zones[0].rate_mm_per_year) == approx((5, 0.15))


def test_readings_without_a_nominal_thickness_fall_back():
    result = floor(survey(2020, plates={"P": 2}), nominal_mm=None)
    assert (due(result).basis, due(result).due_on) == ("fixed", day(2036))
    assert "nominal thickness" in candidate(result, "remaining_life").reason


def test_each_zone_counts_from_its_own_survey():
    ring = zone(survey(2010, plates={"A": 2}), kind="annular", minimum_mm=3)  # 3 / 0.2 = 15
    result = assess_dates(tank(zone(survey(2020, plates={"P": 1})), ring))
    assert (due(result).counted_from, due(result).due_on.year) == (day(2020), 2025)


def test_a_zone_with_no_readings_corrodes_like_the_rest():
    result = assess_dates(tank(zone(survey(2020, plates={"P": 3})), zone(kind="critical_zone")))
    assert due(result).due_on.year == 2027  # (8 - 4) / 0.15 = 26.7 years from 2000


def test_a_critical_zone_that_is_not_recorded():
    scan = survey(2020, plates={"P": 3})
    thick = (course(nominal_mm=19, minimum_mm=14),)
    ring = assess_dates(tank(zone(scan, kind="annular", nominal_mm=12), facts=SIZE, courses=thick))
    assert ring.zones[0].minimum_mm == 6  # Half the plate, over the table's 4.32 mm
    centre = floor(scan)
    assert centre.zones[0].minimum_mm == 2.54
    assert "due by 2027" in next(w for w in centre.warnings if w.code == "no_critical_zone").message


def test_a_ring_whose_table_cannot_be_read_says_so():
    result = assess_dates(tank(zone(survey(2020, plates={"A": 1}), kind="annular")))
    assert source(result, "Annular ring: required thickness (MRT)").status == "assumed"
    assert "minimum_assumed" in codes(result)


@pytest.mark.parametrize(
    "later", [survey(2020, plates={"B": 1}), survey(2020, "E", plates={"A": 1})]
)
def test_a_plate_that_was_not_scanned_again_keeps_its_reading(later):
    surveys = survey(2015, plates={"A": 3, "B": 1}), later
    result = floor(*surveys, plate_count=2, estimated_rate_mm_per_year=0.1)
    assert due(result).due_on.year == 2027  # 2015 + 2.46 / 0.2
    assert {"older_readings", "partial_coverage"} <= codes(result)


def test_a_plate_scanned_for_the_first_time_sets_no_short_term_rate():
    result = floor(survey(2018, plates={"A": 1}), survey(2020, plates={"A": 1.1, "B": 3}))
    assert result.zones[0].rate_mm_per_year == approx(0.15)


@pytest.mark.parametrize(
    "between",
    [
        survey(2018, plates={"B": 1}),
        survey(2018, "D", plates={"A": 3}),
        survey(2018, plates={"Sump": 0.1}),
    ],
)
def test_a_spot_check_between_two_scans_neither_hides_growth_nor_invents_it(between):
    first, last = (
        survey(year, plates={"A": mm, "B": 1, "C": 1}) for year, mm in ((2015, 1), (2020, 3))
    )
    assert floor(first, between, last).zones[0].soil.short_term == approx(2 / 5, rel=1e-3)


def test_halves_that_are_scanned_in_turn_are_each_compared_with_themselves():
    whole = survey(2010, plates={"N": 0.5, "S": 2})
    result = floor(whole, survey(2018, plates={"N": 1}), survey(2020, plates={"S": 4.5}))
    assert result.zones[0].soil.short_term == approx(2.5 / 10, rel=1e-3)


def test_a_floor_whose_plates_were_numbered_anew_is_compared_whole():
    surveys = survey(2015, plates={"1": 1, "2": 0.5}), survey(2020, plates={"A": 1, "B": 3})
    assert floor(*surveys).zones[0].soil.short_term == approx(2 / 5, rel=1e-3)


@pytest.mark.parametrize("facts", [{}, PROTECTED, lined(30), PROTECTED | lined(30)])
def test_a_loss_of_unknown_side_counts_once_and_earns_no_credit(facts):
    result = floor(survey(2020, plates={"P": plate(either=3)}, threshold_mm=1), facts=facts)
    assert result.zones[0].rate_mm_per_year == approx(0.15)


def test_cathodic_protection_cancels_the_past_but_not_measured_growth():
    first, second = (survey(y, plates={"P": plate(mm, 2)}) for y, mm in ((2016, 2), (2020, 3)))
    assert floor(second, facts=PROTECTED).zones[0].rate_mm_per_year == approx(0.1)
    assert floor(first, second, facts=PROTECTED).zones[0].rate_mm_per_year == approx(0.35)


@pytest.mark.parametrize(
    ("facts", "years"),
    [
        (lined(30), 16.4),  # 2.46 / 0.15
        (lined(12), 12),
        (lined(5), 9.84),  # 2.46 / 0.25
        (lined(None), 9.84),
        (lined(30) | {"lining_condition": "poor"}, 9.84),
        (lined(30, applied=2024), 13.73),  # (2.46 - 4 x 0.1) / 0.15
        (lined(30, "reinforced"), 24.87),  # 3.73 / 0.15
    ],
)
def test_a_lining_counts_only_while_it_lasts(facts, years):
    result = floor(survey(2020, plates={"P": plate(3, 2)}), facts=facts)
    assert result.zones[0].life_years == approx(years, abs=0.01)


def test_a_patch_removes_a_reading_but_not_its_rate():
    plates = {"A": plate(6, left=Loss()), "B": 1}
    result = floor(survey(2020, plates=plates, threshold_mm=1.5))
    assert (result.zones[0].least_mm, result.zones[0].rate_mm_per_year) == approx((6.5, 0.3))
    assert result.zones[0].repair_below_mm == approx(2.54 + 20 * 0.3)
    assert not result.unfit_reasons


def test_growth_is_measured_from_what_the_patches_left():
    first = survey(2016, plates={"A": plate(4, left=Loss(soil_mm=1))})
    assert floor(first, survey(2020, plates={"A": 3})).zones[0].soil.short_term == approx(0.5)


def test_a_new_plate_starts_its_own_age():
    renewed = (RenewedPlate(plate="A", renewed_on=day(2012), nominal_mm=10),)
    surveys = survey(2012, plates={"A": 8, "B": 1}), survey(2020, plates={"A": 4, "B": 1.5})
    assert floor(surveys[0], renewed=renewed).zones[0].least_mm == 7
    result = floor(*surveys, renewed=renewed)
    assert (result.zones[0].least_mm, result.zones[0].rate_mm_per_year) == approx((6, 0.5))


@pytest.mark.parametrize("basis", ["fixed", "remaining_life", "risk"])
@pytest.mark.parametrize(("loss_mm", "words"), [(8, "a hole"), (5.5, "2.50 mm was left")])
def test_an_unfit_floor_is_due_on_the_day_that_showed_it(basis, loss_mm, words):
    surveys = survey(2020, plates={"P7": loss_mm}), survey(2022, plates={"P7": 1})
    result = floor(*surveys, facts={"basis_override": basis})
    assert due(result).due_on == day(2020)
    assert result.unfit_reasons == (due(result).reason,)
    assert f"(plate P7): {words}" in due(result).reason


def test_a_floor_at_its_minimum_is_due_but_not_unfit():
    for scan in survey(2020, plates={"P": 5.46}), survey(2020, plates={"P": None}, threshold_mm=6):
        assert (due(floor(scan)).due_on, floor(scan).unfit_reasons) == (day(2020), ())


def test_a_change_of_product_since_the_survey_warns():
    scanned = zone(survey(2020, plates={"P": 2}))
    for year, warned in ((2021, True), (2019, False)):
        result = assess_dates(tank(scanned, product_changed_on=day(year)))
        assert ("product_changed" in codes(result)) is warned
