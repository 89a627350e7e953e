"""From thickness readings to the surveys of a course or a roof. Values are worked out by hand."""

from datetime import date

import pytest

from apps.analysis.engine.assess.inputs import ThinnedArea
from apps.inspections.services.inspections import exclude_reading, withdraw_inspection
from apps.tanks.models import Component
from apps.tanks.services import replace_component
from tests.analysis.gather.builders import JUNE_2010, JUNE_2020, spot


@pytest.fixture
def course(history):
    return history.add_component("course", number=1, nominal_mm=12)


def only_survey(history):
    (survey,) = history.inputs().courses[0].surveys
    return survey


def test_each_part_has_the_least_reading_of_each_day_that_measured_it(history):
    upper = history.add_component("course", number=2, nominal_mm=10)
    lower = history.add_component("course", number=1, nominal_mm=12)
    roof = history.add_component("roof", nominal_mm=5)
    outside = {"kind": "external_thickness"}
    history.inspect(JUNE_2020, spot(lower, 11), spot(lower, 10.5), spot(roof, 0), **outside)
    history.inspect(JUNE_2020, spot(lower, 10.8))
    history.inspect(JUNE_2010, spot(lower, 11.6), spot(upper, 9.7), **outside)
    inputs = history.inputs()
    assert [course.number for course in inputs.courses] == [1, 2]
    assert [
        [(survey.inspected_on, survey.least_mm) for survey in part.surveys]
        for part in (*inputs.courses, inputs.roof)
    ] == [[(JUNE_2010, 11.6), (JUNE_2020, 10.5)], [(JUNE_2010, 9.7)], [(JUNE_2020, 0)]]


def test_excluded_and_withdrawn_readings_do_not_count(history, course, engineer):
    mistyped, alone = spot(course, 1.1), spot(course, 2)
    history.inspect(JUNE_2010, alone)
    history.inspect(JUNE_2020, spot(course, 11), mistyped)
    withdraw_inspection(engineer, history.inspect(JUNE_2020, spot(course, 3)), "Wrong tank")
    for reading in (mistyped, alone):
        exclude_reading(engineer, reading, "Mistyped")
    assert only_survey(history).least_mm == 11


def test_a_thinned_area_is_averaged_apart_from_the_rest(history, course):
    history.inspect(
        JUNE_2020,
        spot(course, 11),
        spot(course, 6, thinned_area="A", above_course_bottom_m=0.9),
        spot(course, 7, thinned_area="A", above_course_bottom_m=0.7),
        spot(course, 11, thinned_area="A", above_course_bottom_m=0.8),
        # With no height, it is taken to lie at the lower edge, where the stress is greatest.
        spot(course, 9, thinned_area="B"),
    )
    survey = only_survey(history)
    assert (survey.least_mm, survey.repaired, survey.left_mm) == (11, False, None)
    assert survey.thinned_areas == (
        ThinnedArea(name="A", above_course_bottom_m=0.7, least_mm=6, mean_mm=8, readings=3),
        ThinnedArea(name="B", above_course_bottom_m=0, least_mm=9, mean_mm=9, readings=1),
    )


# The losses from 12 mm are 4 mm at North, 3 mm at East and 1 mm at South.
@pytest.mark.parametrize(
    ("repair", "repaired", "left_mm"),
    [
        ({"plate": "north"}, True, 9),
        ({"plate": "West"}, False, None),
        ({"covers_from_mm": 3}, True, 11),
        ({"covers_from_mm": 4.1}, False, None),
        ({"covers_from_mm": 0}, True, None),
    ],
)
def test_what_a_repair_leaves(history, course, repair, repaired, left_mm):
    readings = spot(course, 8, "North"), spot(course, 9, "East"), spot(course, 11, "South")
    history.inspect(JUNE_2020, *readings)
    history.repair(JUNE_2020, component=course, **repair)
    survey = only_survey(history)
    assert (survey.least_mm, survey.repaired, survey.left_mm) == (8, repaired, left_mm)


def test_a_repaired_area_no_longer_limits_the_course_but_still_shows_the_rate(history, course):
    history.inspect(JUNE_2020, spot(course, 11), spot(course, 6, "North", thinned_area="A"))
    history.repair(JUNE_2020, "A", course)
    survey = only_survey(history)
    assert (survey.thinned_areas, survey.least_mm, survey.left_mm) == ((), 6, 11)


def test_an_area_that_is_partly_repaired_is_averaged_over_what_is_left(history, course):
    history.inspect(JUNE_2020, *(spot(course, mm, thinned_area="A") for mm in (6, 9, 10)))
    history.repair(JUNE_2020, "A", course, covers_from_mm=5)
    survey = only_survey(history)
    assert survey.thinned_areas == (ThinnedArea(name="A", least_mm=9, mean_mm=9.5, readings=2),)
    assert (survey.least_mm, survey.repaired, survey.left_mm) == (None, True, None)


def test_with_no_nominal_thickness_only_a_repair_of_a_whole_place_covers(history):
    course = history.add_component("course", number=1)
    history.inspect(JUNE_2020, spot(course, 8, "North"), spot(course, 9, "East"))
    history.repair(JUNE_2020, component=course, covers_from_mm=0)
    assert not only_survey(history).repaired
    history.repair(JUNE_2020, "North", course)
    assert only_survey(history).left_mm == 9


def test_a_new_course_starts_with_no_surveys(history, course, engineer):
    history.inspect(JUNE_2010, spot(course, 7))
    replace_component(engineer, course, Component(in_service_on=date(2011, 1, 1), nominal_mm=14))
    (new,) = history.inputs().courses
    assert (new.in_service_on, new.nominal_mm, new.surveys) == (date(2011, 1, 1), 14, ())
