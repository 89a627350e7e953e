from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.analysis.engine.assess.inputs import Product, TankFacts, TankInputs
from apps.analysis.engine.assess.policy import Policy
from apps.analysis.engine.assess.risk.outlook import (
    RiskOutlook,
    Thinning,
    assess_risk,
    recommend_grade,
)

MEASURED = date(2017, 6, 1)
FACTS = {
    "built_on": date(1990, 1, 1),
    "diameter_m": 30.5,
    "fill_height_m": 12,
    "soil": "fine_sand",
    "release_barrier": False,
    "groundwater_depth_m": 5,
    "outage_cost_per_day": 10000,
    "temperature_c": 20,
}
DIESEL = Product(name="Diesel", fluid="light_diesel")
# api581-engine 0.1.4 gives this tank's floor a consequence of 274,779,790.79 USD.
RISK_PER_DAMAGE = 7.22e-4 * 274779790.79


def tank(policy=None, product=DIESEL, **facts):
    return TankInputs(
        tank=TankFacts(**FACTS | facts), product=product, policy=Policy(**policy or {})
    )


def at_damage(factor, **policy):
    return {"risk_target_per_year": factor * RISK_PER_DAMAGE, **policy}


def zone(**changes):
    values = {"name": "Centre plates", "zone": "centre", "nominal_mm": 8, "thickness_mm": 6}
    values |= {"minimum_mm": 2.54, "rate_mm_per_year": 0.2, "grades": ("B",)}
    return Thinning(**values | {"measured_on": MEASURED} | changes)


def course(number, **changes):
    values = {"name": f"Shell course {number}", "zone": None, "course": number, "nominal_mm": 10}
    return zone(**values | {"thickness_mm": 9, "minimum_mm": 6, "rate_mm_per_year": 0.1} | changes)


def assess(inputs, floor=None, courses=()):
    return assess_risk(inputs, [zone()] if floor is None else floor, courses, "within_limits")


def codes(result):
    return {warning.code for warning in result.warnings}


def test_the_internal_day_by_hand():
    # Grade B reads 73 at Art 0.5: 4 mm left, 10 years of 365.25 days after 6 mm.
    outlook = assess(tank(at_damage(73)))
    assert outlook.internal.on == MEASURED + timedelta(days=3653)
    assert outlook.internal.reason == (
        "Centre plates: risk reaches the target of 14,482,544 USD a year in 2027 "
        "at 0.20 mm a year (API RP 581, 3rd edition)"
    )
    assert outlook.floor_consequence.total == pytest.approx(274779790.79)
    assert outlook.external is None
    assert "shell_not_assessed" in codes(outlook)


@pytest.mark.parametrize(
    ("start", "last_year"), [(date(1960, 3, 1), 2080), (date(2030, 3, 1), 2091)]
)
def test_points(start, last_year):
    points = assess(tank(), [zone(measured_on=start)]).points
    new_years = [date(year, 1, 1) for year in range(start.year + 1, last_year + 1)]
    assert [point.on for point in points] == [start, *new_years]
    assert points[0].risk_per_year == pytest.approx(4 * RISK_PER_DAMAGE)  # Art 0.25, grade B
    assert (points[0].likelihood_category, points[0].consequence_category) == (2, "E")
    assert points[-1].damage_factor == 1390


@pytest.mark.parametrize(("grades", "factor"), [(("A", "D"), 32), (("D", "A"), 3), ((), 87)])
def test_the_latest_grade_counts(grades, factor):
    assert assess(tank(), [zone(grades=grades)]).points[0].damage_factor == factor


def test_the_worst_zone_governs():
    ring = zone(name="Annular ring", zone="annular", thickness_mm=7, rate_mm_per_year=0.5)
    outlook = assess(tank(at_damage(73)), [zone(), ring])
    assert outlook.internal.component == "Annular ring"
    assert outlook.internal.on == MEASURED + timedelta(days=2192)  # 3 mm at 0.5 mm a year


def test_the_worst_course_sets_the_external_day():
    inputs = tank({"fire_and_injury_cost": 2e6}, soil="clay", release_barrier=True)
    outlook = assess(inputs, courses=[course(1, thickness_mm=10), course(2)])
    assert outlook.external.component == "Shell course 2"
    # Table 5.11 at Art 0 and 0.1: grade B inside plus no inspection outside.
    assert [each.damage_factor for each in outlook.courses] == pytest.approx([1 + 1, 1 + 2])
    over = next(point for point in outlook.points if point.risk_per_year >= 50_000)
    assert over.on.year == outlook.external.on.year + 1
    assert over.consequence == outlook.shell_consequence.total
    assert outlook.internal.on > outlook.external.on


@pytest.mark.parametrize(
    ("inputs", "lack"),
    [
        (tank(soil=None), "soil type"),
        (tank(release_barrier=None), "whether there is a release barrier"),
        (tank(product=Product(name="Other", density_kg_m3=800)), "product viscosity"),
        (tank(detection_days=1e9), "a value of detection days within API 581's range"),
    ],
)
def test_a_floor_that_lacks_something_leaves_the_shell_its_day(inputs, lack):
    outlook = assess(inputs, courses=[course(1)])
    assert (outlook.points, outlook.internal) == ((), None)
    assert len(outlook.lacks) == 1 and outlook.lacks[0].startswith(lack)
    assert outlook.external is not None


def test_nothing_known():
    outlook = assess(tank(diameter_m=None, fill_height_m=None), floor=[])
    assert outlook.lacks == ("diameter", "fill height", "floor thickness")
    assert outlook.shell_lacks == ("diameter", "fill height", "shell thickness")


def test_unknown_groundwater_is_assumed_at_the_surface():
    unknown = assess(tank(soil="silt", groundwater_depth_m=None))
    assert unknown.floor_consequence.total > assess(tank(soil="silt")).floor_consequence.total
    assert ("Depth to groundwater", "assumed") in [(s.name, s.status) for s in unknown.sources]


def test_without_a_sound_dike_everything_leaves_it():
    without = assess(tank(sound_dike=False)).floor_consequence
    assert without == assess(tank({"leaves_dike": 1})).floor_consequence


@pytest.mark.parametrize(
    ("applied_on", "factor"), [(date(2017, 8, 1), 0.1), (date(2020, 1, 1), 4), (None, 4)]
)
def test_a_lining_counts_from_its_outage(applied_on, factor):
    inputs = tank(lining="reinforced", lining_applied_on=applied_on)
    assert assess(inputs).points[0].damage_factor == factor


@pytest.mark.parametrize(("lining", "factor"), [("none", 1), ("thin", 0.5)])
def test_appendix_o_credits_only_a_lined_floor(lining, factor):
    inputs = tank({"risk_edition": "appendix_o", "liner_factor": 0.5}, lining=lining)
    outlook = assess(inputs, courses=[course(1)])
    assert outlook.points[0].failures_per_year == pytest.approx(7.22e-3 * 4 / 10 * factor)
    assert {"unconfirmed_appendix_o", "shell_uses_rp581"} <= codes(outlook)


def test_a_rate_under_zero_warns():
    outlook = assess(tank(at_damage(73)), [zone(rate_mm_per_year=-0.1)])
    assert outlook.internal.on is None
    assert "zero_rate" in codes(outlook)


def test_mitigation_is_needed_only_when_a_restored_floor_is_over_target():
    # A restored floor has the least damage factor, 0.1.
    repairable = assess(tank(at_damage(0.11)))
    assert (repairable.internal.on, repairable.mitigation_needed) == (MEASURED, False)

    outlook = assess(tank(at_damage(0.09)))
    assert outlook.mitigation_needed
    barrier, detection, fill, lining = outlook.mitigations
    for mitigation, facts in (
        (barrier, {"release_barrier": True}),
        (detection, {"detection_days": 7}),
        (fill, {"fill_height_m": 9}),
    ):
        restored = assess(tank(**facts), [zone(thickness_mm=8, grades=("A",))])
        assert mitigation.risk_per_year == pytest.approx(restored.points[0].risk_per_year)
        assert mitigation.meets_target
    assert lining.risk_per_year == pytest.approx(0.01 * RISK_PER_DAMAGE)


def test_a_measure_that_falls_short_says_so():
    mitigations = assess(tank({"risk_target_per_year": 0.01})).mitigations
    assert len(mitigations) == 5
    assert not any(each.meets_target for each in mitigations)


@pytest.mark.parametrize(
    ("target", "grade", "repairs"),
    [
        (1400, "D", False),
        (220, "C", False),
        (100, "B", False),
        (60, "A", False),
        (50, "A", True),
        (0.5, None, False),
    ],
)
def test_recommended_floor_grade(target, grade, repairs):
    # Art is 0.5 at the end: 211, 124, 73 and 58 for D to A. But D must take the faster estimated
    # rate, so 220 needs C. Restored, the floor ends at Art 0.125, where A reads 0.85.
    due = date(2022, 6, 1)
    result = recommend_grade(
        tank(at_damage(target)), [zone()], [], "within_limits", "internal", due, 5
    )
    assert (result.grade, result.needs_repairs) == (grade, repairs)
    assert result.scope.startswith(f"Effectiveness {grade or 'A'}: ")
    assert result.reason.startswith(f"Inspect to effectiveness {grade or 'A'}")
    assert ("Then inspect again within" in result.reason) == (grade is None)


@pytest.mark.parametrize(("target", "grade"), [(600, "D"), (400, "C"), (200, "B"), (30, "A")])
def test_recommended_shell_grade(target, grade):
    # Table 5.11 at Art 0.2 for one inspection: 300, 210, 110 and 15 for D to A. Outside, at
    # Art 0.176, it adds 174, 114, 60 and 6.
    courses = [course(1, grades=())]
    cost = assess(tank(), [], courses).shell_consequence.total
    inputs = tank({"risk_target_per_year": 1.001e-4 * cost * target})
    kind = "external_thickness"
    assert recommend_grade(inputs, [], courses, "concrete", kind, MEASURED, 10).grade == grade


def test_no_recommendation_without_a_risk():
    result = recommend_grade(tank(soil=None), [zone()], [], "concrete", "internal", MEASURED, 10)
    assert result.grade is None
    assert "soil type" in result.reason


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.floats(-1, 9),
    st.floats(-1, 11),
    st.floats(-0.1, 2),
    st.sampled_from([1e2, 1e3, 1e4, 5e4, 1e6]),
    st.sampled_from(["table", "reliability"]),
    st.dates(max_value=date(2017, 6, 1), min_value=date(1900, 1, 1)),
)
def test_the_tank_is_never_over_target_before_an_inspection_is_due(
    floor_mm, course_mm, rate, target, model, shell_measured_on
):
    inputs = tank({"risk_target_per_year": target, "shell_damage_model": model}, soil="sandy_clay")
    shell = [course(1, thickness_mm=course_mm, measured_on=shell_measured_on)]
    outlook = assess(inputs, [zone(thickness_mm=floor_mm, rate_mm_per_year=rate)], shell)
    first_due = min(outlook.internal.on or date.max, outlook.external.on or date.max)
    assert all(point.risk_per_year < target for point in outlook.points if point.on < first_due)
    assert RiskOutlook.model_validate_json(outlook.model_dump_json()) == outlook


@pytest.mark.parametrize("day", [date.min, date.max])
def test_the_calendars_ends(day):
    outlook = assess(tank(at_damage(73)), [zone(measured_on=day)], [course(1, measured_on=day)])
    assert outlook.points[0].on == day
