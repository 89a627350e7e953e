"""The cautious and the measured date. Expected values are worked by hand.

API 581 estimates a wet floor at 20 °C to lose 0.125 mm a year on the product side. The soil side
loses 0.13 x 1.5 x 3 = 0.585 on the worst pad and drainage, and 0.13 x 0.7 = 0.091 on the best.
"""

from datetime import date
from unittest import mock

import pytest
from pytest import approx

from apps.analysis.engine.assess.inputs import PastInspection, Product
from apps.analysis.engine.assess.rounds import routine_due, with_last_round
from apps.analysis.engine.assess.tank import assess_dates
from tests.analysis.engine.assess.builders import (
    SETTING,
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

AMBIENT = SETTING | {"temperature_c": 20}
GROUND = {"pad": "continuous_concrete", "drainage": "drains_away"}
UNGRADED = {"grade": "D", "grade_assumed": True}
SOUND_FLOOR = zone(survey(2020, least_thickness_mm=7.5))
UNKNOWN_DESIGN = {"material": None, "joint_efficiency": None}


def young_floor(least_mm, facts=None, **grading):
    """8 mm in 2010, and read in 2020: it would have survived 0.8 mm a year."""
    floor = zone(survey(2020, least_thickness_mm=least_mm, **grading), new=2010)
    return assess_dates(tank(floor, facts=AMBIENT | (facts or {})))


def years(found):
    return found.due_on.year, found.measured_due_on.year


def test_an_ungraded_inspection_is_believed_on_the_measured_date():
    result = young_floor(6, **UNGRADED)
    found = due(result)
    assert years(found) == (2025, 2037)  # 3.46 / 0.71 and 3.46 / 0.2 from June 2020
    assert found.measured_reason.endswith("in 2037 at 0.20 mm a year (API 653 5th edition)")
    assert found.open_facts == ("effectiveness", "drainage", "pad")
    assert {"ungraded", "assumed_input"} <= codes(result)
    assert not {"ungraded", "assumed_input"} & {each.code for each in result.other_warnings}


def test_a_floor_that_its_own_readings_make_late_is_late_on_both_dates():
    assert years(due(young_floor(3.2, **UNGRADED))) == (2021, 2021)  # 0.66 / 0.71 and / 0.48


def test_an_entered_weak_grade_takes_the_estimate_on_both_dates():
    found = due(young_floor(6.5, grade="D"))
    assert years(found) == (2025, 2038)  # 3.96 / 0.71 and 3.96 / 0.216
    assert found.open_facts == ("drainage", "pad")
    settled = due(young_floor(6.5, GROUND, grade="D"))
    assert (years(settled), settled.needs_data) == ((2035, 2035), False)  # 3.96 / 0.255


def test_with_nothing_assumed_the_records_are_read_once():
    with mock.patch("apps.analysis.engine.assess.needs_data.readings.at_face_value") as again:
        result = young_floor(6, grade="B")
    again.assert_not_called()
    assert all(each.due_on == each.measured_due_on for each in result.dues)
    assert result.open_facts == ("leak_detection",)


def test_with_no_inspection_the_interval_from_construction_stands():
    result = assess_dates(tank(zone(nominal_mm=10), facts=AMBIENT))  # 7.46 / 0.71 is over 10
    assert years(due(result)) == (2010, 2010)
    assert years(due(result, "external_visual")) == (2005, 2005)


def test_an_inspection_with_no_readings_takes_the_fixed_interval_until_a_rate_is_known():
    past = PastInspection(kind="internal", inspected_on=day(2020), **UNGRADED)
    found = due(assess_dates(tank(zone(), facts=AMBIENT, inspections=(past,))))
    assert (years(found), found.open_facts) == ((2020, 2036), ("corrosion_rate",))


def test_a_floor_of_unknown_thickness_is_not_late_by_an_estimate_alone():
    floor = zone(survey(2020, least_thickness_mm=5), nominal_mm=None)
    found = due(assess_dates(tank(floor, facts=AMBIENT | GROUND)))
    assert years(found) == (2030, 2040)  # 2.46 / 0.255, and the cap at 1 mm in 20 years
    assert found.open_facts == ("nominal_thickness",)


def test_an_unknown_service_group_needs_data_on_the_fixed_basis():
    inputs = tank(SOUND_FLOOR, product=Product(name="Any"), policy={"basis": "fixed"})
    found = due(assess_dates(inputs))
    assert (years(found), found.open_facts) == ((2023, 2036), ("service_group",))


@pytest.mark.parametrize(("least_mm", "fit"), [(11, True), (7.2, True), (7, False)])
def test_only_the_most_favourable_design_condemns_a_shell(least_mm, fit):
    # 8.514 mm of A36 is 12.83 of unknown steel and joints, and 7.07 of A573-70 with full joints.
    courses = (course(gauged(2020, least_mm), **UNKNOWN_DESIGN),)
    result = assess_dates(tank(SOUND_FLOOR, facts=AMBIENT, courses=courses))
    assert (not result.unfit_reasons, due(result).needs_data) == (fit, fit)
    assert due(result).due_on == day(2020)
    assert due(result).open_facts == (("joints", "steel_grade") if fit else ())


def test_a_course_built_too_thin_for_any_design_is_unfit():
    courses = (course(nominal_mm=6, **UNKNOWN_DESIGN),)
    assert assess_dates(tank(SOUND_FLOOR, facts=AMBIENT, courses=courses)).unfit_reasons


def test_courses_of_unknown_height_get_a_cautious_minimum():
    courses = tuple(course(gauged(2020, 9), number=n, height_m=None) for n in (1, 2))
    result = assess_dates(tank(SOUND_FLOOR, facts=AMBIENT, courses=courses))
    upper = result.courses[1]
    assert upper.minimum_mm == approx(8.514 * (11.695 - 1.8) / 11.695, abs=0.01)
    assert upper.bottom_m is result.safe_fill_height_m is None
    assert "course_heights" in result.open_facts


def test_rounds_count_from_the_day_of_entry_until_one_is_made():
    inputs = tank(SOUND_FLOOR, facts={"entered_on": date(2026, 3, 10)})
    result = assess_dates(inputs)
    assert due(result, "routine").due_on == date(2026, 4, 10)
    assert "entry on 2026-03-10" in due(result, "routine").reason
    assert routine_due(with_last_round(inputs, day(2025)), result).due_on == date(2025, 7, 1)


@pytest.mark.parametrize("basis", ["fixed", "remaining_life"])
@pytest.mark.parametrize("least_mm", [2.7, 1])
def test_the_floor_holds_the_internal_date_only(basis, least_mm):
    def outside(floor):
        kinds = ("routine", "external_visual", "external_thickness")
        past = tuple(inspected(kind, 2020) for kind in kinds)
        result = assess_dates(tank(floor, policy={"basis": basis}, inspections=past))
        return [due(result, kind).due_on for kind in kinds]

    assert outside(zone(survey(2020, least_thickness_mm=least_mm))) == outside(SOUND_FLOOR)


def test_a_thin_shell_leaves_earlier_dates_where_they_were():
    # The floor, 5.46 mm over its minimum at 1 mm a year, was due in 2005.
    floor = zone(estimated_rate_mm_per_year=1)
    result = assess_dates(tank(floor, facts=AMBIENT, courses=(course(gauged(2007, 8)),)))
    assert result.unfit_reasons
    assert due(result).due_on.year == 2005
    assert due(result, "external_visual").due_on == day(2005)
    assert due(result, "external_thickness").due_on == day(2007)


def test_readings_call_for_no_visual_inspection_before_they_were_taken():
    result = assess_dates(
        tank(
            SOUND_FLOOR,
            facts=AMBIENT,
            courses=(course(gauged(2020, 8.7)),),
            inspections=(inspected("external_visual", 2018),),
        )
    )
    assert due(result, "external_visual").due_on == day(2020)


@pytest.mark.parametrize(("nominal_mm", "measured_year"), [(10, 2035), (6.3, 2025)])
def test_a_course_that_the_register_does_not_give_is_not_late_if_it_would_last(
    nominal_mm, measured_year
):
    # Course 1 lost 0.4 mm in 20 years, which is 0.7 mm by 2035.
    courses = (
        course(gauged(2020, 11.6), nominal_mm=12),
        course(number=2, nominal_mm=nominal_mm, minimum_mm=6),
    )
    past = (inspected("external_thickness", 2020),)
    result = assess_dates(tank(SOUND_FLOOR, facts=AMBIENT, courses=courses, inspections=past))
    found = due(result, "external_thickness")
    assert years(found) == (2025, measured_year)
    assert ("other_walls" in found.open_facts) == (measured_year == 2035)


@pytest.mark.parametrize(
    ("measured", "nominal_mm", "expected", "facts"),
    [
        (False, 10, (2025, 2025), ()),
        (True, 10, (2035, 2035), ()),
        # (6.76 - 0.4 - 6) / 0.02 = 18 years of life, of which API 653 allows half.
        (True, 6.76, (2029, 2029), ()),
        (True, 6.3, (2025, 2025), ()),
        (True, None, (2025, 2035), ("nominal_thickness",)),
    ],
)
def test_one_answer_settles_the_courses_that_have_no_reading(measured, nominal_mm, expected, facts):
    courses = (
        course(gauged(2020, 11.6), nominal_mm=12),
        course(number=2, nominal_mm=nominal_mm, minimum_mm=6),
    )
    past = (inspected("external_thickness", 2020),)
    known = AMBIENT | {"other_walls_measured": measured}
    result = assess_dates(tank(SOUND_FLOOR, facts=known, courses=courses, inspections=past))
    found = due(result, "external_thickness")
    assert (years(found), found.open_facts) == (expected, facts)
    assert "other_walls" not in result.open_facts and result.courses[1].measured_on is None


@pytest.mark.parametrize(
    ("inspected_too", "ring_mm", "expected"),
    [
        (None, 8, (2020, 2040)),
        # The estimate of 0.255 mm a year took the ring's 3 mm by 2012.
        (False, 8, (2020, 2020)),
        # At the floor's 1 mm in 20 years, 3 mm outlast the cap, and 1.5 mm last until 2030.
        (True, 8, (2040, 2040)),
        (True, 6.5, (2030, 2030)),
    ],
)
def test_one_answer_settles_a_ring_that_has_no_reading(inspected_too, ring_mm, expected):
    floor = zone(survey(2020, "B", least_thickness_mm=7))
    ring = zone(kind="annular", nominal_mm=ring_mm, minimum_mm=5)
    known = AMBIENT | GROUND | {"ring_inspected": inspected_too}
    past = (inspected("internal", 2020),)
    found = due(assess_dates(tank(floor, ring, facts=known, inspections=past)))
    assert years(found) == expected
    assert found.open_facts == (("unread_ring",) if inspected_too is None else ())


def test_a_visual_inspection_at_its_cap_does_not_blame_an_unread_course():
    courses = (course(gauged(2020, 11.6), nominal_mm=12), course(number=2))
    past = (inspected("external_visual", 2020),)
    result = assess_dates(tank(SOUND_FLOOR, facts=AMBIENT, courses=courses, inspections=past))
    assert "allows at most 5 years" in due(result, "external_visual").reason


def test_a_shell_that_fails_on_any_design_says_so():
    courses = (course(gauged(2020, 7), **UNKNOWN_DESIGN),)
    result = assess_dates(tank(SOUND_FLOOR, facts=AMBIENT, courses=courses))
    assert result.unfit_reasons[0].endswith("even the most favourable design needs 7.07 mm")


def test_a_life_that_runs_from_an_older_reading_names_it():
    surveys = (survey(2010, "B", least_thickness_mm=7.5), survey(2020, "D", least_thickness_mm=7.2))
    found = due(assess_dates(tank(zone(*surveys), facts=AMBIENT | GROUND)))
    assert found.due_on.year == 2029  # 4.96 / 0.255 from June 2010
    assert "counted from the 7.50 mm of 2010" in found.reason


def test_a_course_shows_its_thinnest_reading_when_an_older_one_ends_its_life():
    courses = (course(gauged(2005, 11.9), gauged(2020, 11.7, **UNGRADED), nominal_mm=12),)
    (found,) = assess_dates(tank(SOUND_FLOOR, facts=AMBIENT, courses=courses)).courses
    assert found.spots[0].measured_on == day(2005)
    assert (found.least_mm, found.measured_on) == (11.7, day(2020))


@pytest.mark.parametrize(
    ("name", "assumed", "needs_data"),
    [("Fire water", True, True), ("Fire water", False, False), ("Sea water", True, False)],
)
def test_water_that_may_be_raw_or_treated_needs_data(name, assumed, needs_data):
    def internal(**product):
        inputs = tank(SOUND_FLOOR, facts=AMBIENT | GROUND, policy={"basis": "fixed"})
        return due(assess_dates(inputs.model_copy(update={"product": Product(**product)})))

    found = internal(name=name, library_entry="fire_water", eemua_group="1", group_assumed=assumed)
    raw, treated = (internal(name=name, eemua_group=group).due_on for group in ("1", "6"))
    assert found.due_on == raw < treated
    assert found.measured_due_on == (treated if needs_data else raw)
    assert found.open_facts == (("service_group",) if needs_data else ())
