"""What rejects a tank, what only calls for an assessment, and what moves its dates.

Expected values are hand calculations.
"""

from datetime import date

import pytest

from apps.analysis.engine.assess.inputs import FillRestriction
from apps.analysis.engine.assess.other_checks.terms import CheckedPart, CourseMean, PartReading
from apps.analysis.engine.assess.tank import assess_dates

from .builders import SIZE, codes, course, day, due, gauged, inspected, survey, tank, zone
from .test_wording import faults

INCH, FOOT = 25.4, 0.3048
FLOOR = zone(survey(2020, plates={"P1": 0.5}))
SHELL = (course(gauged(2020, 11), minimum_mm=10),)


def read(value_mm, when=2020, **fields):
    return PartReading(inspected_on=day(when), value_mm=value_mm, **fields)


def part(kind, *readings, **fields):
    readings = [one if isinstance(one, PartReading) else read(one) for one in readings]
    return CheckedPart(kind=kind, readings=readings, **fields)


def assessed(*parts, courses=SHELL, facts=None, **fields):
    return assess_dates(
        tank(FLOOR, facts=SIZE | (facts or {}), courses=courses, parts=parts, **fields)
    )


def check(result, kind):
    return next(one for one in result.checks if one.kind == kind)


OPENING = {"hole_mm": 330, "outside_projection_mm": 200}
PAD = {**OPENING, "pad_mm": 12, "pad_hole_mm": 330, "pad_reach_mm": 330}
CASES = {
    "a neck under the screen": (part("nozzle", 3.1, nominal_mm=9.5), "assess"),
    "a neck over the screen": (part("nozzle", 7.6, nominal_mm=8.2), "passes"),
    "a neck known by its size alone": (part("nozzle", 6.1, size_nps=4), "assess"),
    "a neck of which nothing is known": (part("manway", 6.1), "needs_data"),
    "such a neck, nearly through": (part("manway", 1.9), "assess"),
    "a neck under the owner's limit": (part("nozzle", 3.1, limit_mm=4), "unfit"),
    "a neck over the owner's limit": (part("nozzle", 5, nominal_mm=9.5, limit_mm=4), "passes"),
    "a holed neck": (part("nozzle", 0), "unfit"),
    "no pad": (part("nozzle", 9, nominal_mm=9.5, course=1, opening=OPENING), "unfit"),
    "a pad": (part("nozzle", 7, nominal_mm=9.5, course=1, opening=PAD), "passes"),
    "a pad round a wasted neck": (
        part("nozzle", 3.1, nominal_mm=9.5, course=1, opening=PAD),
        "assess",
    ),
    "a sump without a limit": (part("sump", 7, nominal_mm=8), "needs_data"),
    "a wasted sump": (part("sump", 3, nominal_mm=8), "assess"),
    "a holed pontoon": (part("pontoon", 4, 0), "unfit"),
    "a thin deck": (part("deck", 2.2), "unfit"),
    "a sound deck": (part("deck", 4.4, nominal_mm=5), "passes"),
    "a gap without a limit": (part("seal_gap", 30), "needs_data"),
    "a gap over the owner's limit": (part("seal_gap", 30, limit_mm=13), "assess"),
    "a lean": (part("plumbness", 10, -185), "assess"),
    "a lean that was assessed": (part("plumbness", 185, limit_mm=200), "accepted"),
    "a lean that is gone": (part("plumbness", read(185, 2010, location="1"), 40), "passes"),
    "out of round at the base": (part("roundness", -20), "assess"),
    "as much higher up": (part("upper_roundness", -20), "passes"),
    "peaking": (part("peaking", 13), "assess"),
    "as much banding": (part("banding", 13), "passes"),
    "pits of 15, 15 and 25 mm": (
        part("shell_pits", read(5.5, pit_length_mm=55), course=1),
        "assess",
    ),
    "fewer pits": (part("shell_pits", read(5.5, pit_length_mm=40), course=1), "passes"),
    "pits that were not sized": (part("shell_pits", 5.5, course=1), "assess"),
    "shallow pits": (part("shell_pits", read(10.2, pit_length_mm=90), course=1), "passes"),
    "deep pits": (part("shell_pits", read(4.9, pit_length_mm=10), course=1), "unfit"),
    "a thin spot, not read again": (
        part("nozzle", read(3.1, 2015, location="6"), read(9.2, location="12"), nominal_mm=9.5),
        "assess",
    ),
    "a repaired hole": (part("pontoon", 0, repaired_on=day(2020)), "repaired"),
}


@pytest.mark.parametrize(("checked", "status"), CASES.values(), ids=CASES)
def test_what_rejects_and_what_calls_for_an_assessment(checked, status):
    result = assessed(checked)
    assert check(result, checked.kind).status == status
    assert bool(result.unfit_reasons) == (status == "unfit")
    assert ("needs_assessment" in codes(result)) == (status == "assess")
    assert not list(faults(result, {"Diesel"}))
    if status == "unfit":
        assert due(result).due_on == day(2020)


def test_a_tank_without_such_data_gains_no_alarm():
    result = assessed(courses=(course(gauged(2020, 19), nominal_mm=20),))
    assert {one.status for one in result.checks} == {"needs_data"}
    assert not result.unfit_reasons
    assert not any("uckling" in w.message or "rittle" in w.message for w in result.warnings)


def test_an_assumed_required_thickness_rejects_no_pits():
    unknown = course(gauged(2020, 19), nominal_mm=20, material=None, joint_efficiency=None)
    result = assessed(part("shell_pits", read(5.5, pit_length_mm=10), course=1), courses=(unknown,))
    assert (check(result, "shell_pits").status, result.unfit_reasons) == ("assess", ())


def test_the_faster_rate_takes_a_nozzle_to_the_owners_limit_and_holds_the_dates():
    # 0.1 mm a year since 2000, but 0.3 since 2015: 1.5 mm last five years.
    readings = (read(9, 2015), read(7.5))
    result = assessed(part("nozzle", *readings, nominal_mm=9.5, limit_mm=6))
    assert check(result, "nozzle").rate_mm_per_year == pytest.approx(0.3, abs=1e-3)
    assert {due(result, kind).due_on.year for kind in ("internal", "external_thickness")} == {2025}


@pytest.mark.parametrize(("years", "status"), [(15, "repair"), (10, "passes")])
def test_a_deck_pit_that_goes_through_before_the_next_outage_needs_a_repair(years, status):
    # 2.6 mm at 0.2 mm a year go through in 13 years.
    result = assessed(
        part("roof_pit", 2.6, nominal_mm=6.6),
        courses=(),
        facts={"longest_internal_years": years},
        inspections=(inspected("internal", 2020),),
    )
    pit = check(result, "roof_pit")
    assert (pit.status, pit.fails_on.year, result.unfit_reasons) == (status, 2033, ())
    assert due(result).due_on <= pit.fails_on


def windy(lost_mm, wind_km_per_h=130, readings=4, **facts):
    courses = [
        course(gauged(2020, mm - lost_mm), number=n, height_m=2.4, nominal_mm=mm, minimum_mm=2.6)
        for n, mm in enumerate((12, 10, 8, 7, 6, 6), 1)
    ]
    facts = {"height_m": 14.4, "wind_girders": 0} | facts
    means = [
        CourseMean(
            number=one.number,
            inspected_on=day(2020),
            mean_mm=one.nominal_mm - lost_mm,
            readings=readings,
        )
        for one in courses
    ]
    policy = {"wind_km_per_h": wind_km_per_h}
    return assessed(courses=courses, facts=facts, policy=policy, course_means=means)


def test_a_lone_reading_rejects_no_shell_but_asks_for_more_within_five_years():
    result = windy(1, readings=1)
    assert (check(result, "buckling").status, result.unfit_reasons) == ("needs_data", ())
    assert "buckling_needs_readings" in codes(result)
    assert due(result, "external_thickness").due_on == day(2025)
    assert due(result).due_on > day(2025)
    assert not list(faults(result, {"Diesel"}))
    # At 200 km/h the load is 1.88 kPa, which the shell never resisted.
    assert windy(1, 200, readings=1).unfit_reasons


def test_buckling_gives_the_year_in_which_the_shell_fails():
    # It resists 1.005 kPa as built and the load of 0.933 after 0.198 mm: 33 years at 0.006 mm.
    result = windy(0.12)
    wind = check(result, "buckling")
    assert (wind.status, wind.fails_on.year) == ("passes", 2033)
    assert due(result).due_on == wind.fails_on
    assert not list(faults(result, {"Diesel"}))


def test_buckling_rejects_only_on_recorded_wind_and_girders():
    assert "0.67 kPa" in windy(1).unfit_reasons[0]
    assert windy(1, wind_girder_1_m=9.6).unfit_reasons
    assert not windy(1, wind_girders=1, wind_girder_1_m=9.6).unfit_reasons
    for result in (windy(1, None), windy(1, wind_girders=None), windy(1, wind_girders=1)):
        assert (check(result, "buckling").status, result.unfit_reasons) == ("needs_data", ())


def old_tank(restriction=None, **answers):
    """Of 1965: 120 by 40 ft, 0.75 in thick, with its metal at 35 F."""
    size = {"diameter_m": 120 * FOOT, "height_m": 40 * FOOT, "fill_height_m": 40 * FOOT}
    facts = {**size, "metal_temperature_c": 1.7, "meets_api650_toughness": False} | answers
    plate = course(height_m=40 * FOOT, nominal_mm=0.75 * INCH)
    return assessed(courses=(plate,), facts=facts, restriction=restriction)


NO = {"hydrotested": False, "stood_full_when_coldest": False}


@pytest.mark.parametrize(
    ("answers", "status"),
    [
        ({}, "assess"),
        (NO, "unfit"),
        ({"hydrotested": True}, "passes"),
        (NO | {"hydrotested": True, "nonconforming_repair": True}, "unfit"),
        (NO | {"metal_temperature_c": 12}, "passes"),
        (NO | {"stood_full_when_coldest": True}, "passes"),
        (NO | {"fracture_analysis": "Report 12"}, "passes"),
    ],
)
def test_the_first_yes_settles_brittle_fracture(answers, status):
    fracture = check(old_tank(**answers), "brittle_fracture")
    assert fracture.status == status
    assert status == "passes" or "under 6.03 m" in fracture.reason  # 19.8 ft


def test_a_fill_under_the_low_stress_clears_brittle_fracture():
    def unfit_at(fill_m):
        restriction = FillRestriction(fill_height_m=fill_m, ends_on=date(2030, 1, 1))
        return bool(old_tank(restriction, **NO).unfit_reasons)

    assert (unfit_at(6.03), unfit_at(6.1)) == (False, True)
