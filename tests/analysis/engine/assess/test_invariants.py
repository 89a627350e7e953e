"""What must hold for any tank's records."""

from datetime import date
from unittest import mock

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from apps.analysis.engine.assess.inputs import (
    Loss,
    PlateLoss,
    Product,
    RenewedPlate,
    SettlementSurvey,
    ThinnedArea,
)
from apps.analysis.engine.assess.result import TankAssessment
from apps.analysis.engine.assess.tank import assess_dates
from tests.analysis.engine.assess.builders import (
    SETTING,
    candidate,
    course,
    due,
    gauged,
    inspected,
    roof,
    survey,
    tank,
    zone,
)

SEEDED = settings(derandomize=True, deadline=None, max_examples=150)


@pytest.fixture(autouse=True, scope="module")
def without_the_slow_forecast():
    with mock.patch("apps.analysis.engine.assess.tank.floor_forecast", return_value=None):
        yield


def maybe(strategy):
    return st.none() | strategy


def one_of(*values):
    return st.sampled_from(values)


def several(strategy, most=2, **options):
    return st.lists(strategy, max_size=most, **options).map(tuple)


days = one_of(2000, 2010, 2020).map(lambda year: date(year, 6, 1)) | st.dates(
    date(2000, 6, 1), date(2024, 1, 1)
)
grades, names = one_of(*"ABCDE"), one_of("P1", "P2", "P3")
depths, walls = st.floats(0, 3) | st.floats(0, 9), st.floats(0, 14)
rates = maybe(one_of(1e-300, 0.05, 0.3, 1000))
losses = st.builds(Loss, soil_mm=maybe(depths), product_mm=maybe(depths), either_mm=maybe(depths))
surveys = st.builds(
    survey,
    days,
    grades,
    plates=st.dictionaries(names, st.builds(PlateLoss, found=losses, left=maybe(st.just(Loss())))),
    threshold_mm=maybe(depths),
    unlisted_plates_clean=st.booleans(),
    least_thickness_mm=maybe(walls),
)
areas = st.builds(ThinnedArea, name=names, least_mm=walls, mean_mm=walls, readings=one_of(1, 5))
gaugings = several(
    st.builds(
        gauged,
        days,
        maybe(walls),
        grades,
        thinned_areas=several(areas, 1),
        repaired=st.booleans(),
        left_mm=maybe(walls),
    )
)


def component(builder, history, **fields):
    return st.builds(lambda past, **given: builder(*past, **given), history, **fields)


zones = component(
    zone,
    several(surveys, 3),
    kind=one_of("centre", "annular", "critical_zone"),
    nominal_mm=one_of(8, 12, None),
    new=one_of(2000, 2010),
    plate_count=maybe(st.just(3)),
    estimated_rate_mm_per_year=rates,
    replaced_floor_rate_mm_per_year=rates,
    renewed=several(
        st.builds(RenewedPlate, plate=names, renewed_on=days, nominal_mm=one_of(6, 9)), 1
    ),
)
facts = st.fixed_dictionaries(
    {
        "diameter_m": one_of(30, 0.01, 1000, None),
        "release_barrier": maybe(st.booleans()),
        "cathodic_protection": one_of("none", "to_api651"),
        "lining": one_of("none", "thin", "reinforced"),
        "lining_applied_on": maybe(days),
        "lining_life_years": one_of(None, 3, 15, 1000),
        "temperature_c": one_of(None, 20, 300),
        "basis_override": one_of("fixed", "remaining_life", "risk"),
        "rbi_reviewed_on": maybe(days),
    }
).map(lambda drawn: SETTING | drawn)
kinds = one_of("routine", "external_visual", "external_thickness", "internal")
floors = several(zones, 3, unique_by=lambda each: each.kind)
tanks = component(
    tank,
    floors,
    facts=facts,
    policy=st.fixed_dictionaries({"risk_cap_lifted": st.booleans()}),
    product=st.builds(
        Product,
        name=st.just("Any"),
        eemua_group=one_of(None, "2", "4"),
        fluid=one_of(None, "gasoline"),
    ),
    courses=several(
        component(
            course, gaugings, nominal_mm=one_of(12, 5, None), estimated_rate_mm_per_year=rates
        ),
        1,
    ),
    roof=maybe(component(roof, gaugings, nominal_mm=one_of(5, None))),
    settlement=maybe(
        st.builds(SettlementSurvey, inspected_on=days, elevations_mm=several(depths, 10))
    ),
    inspections=several(st.builds(inspected, kinds, days, grades)),
)


@SEEDED
@given(tanks)
def test_any_tank_gets_four_dates_and_none_passes_a_minimum(inputs):
    result = assess_dates(inputs)
    assert len({each.kind for each in result.dues}) == 4
    limits = [part.reaches_minimum_on for part in result.components if part.reaches_minimum_on]
    for each in result.dues:
        assert each.due_on == candidate(result, each.basis, each.kind).due_on
        assert all(c.reason for c in each.candidates)
        assert each.due_on <= each.measured_due_on
        assert result.unfit_reasons or each.due_on >= each.counted_from
    assert all(due(result).due_on <= max(limit, due(result).counted_from) for limit in limits)
    outside = due(result, "external_thickness")
    for wall in (*result.courses, *filter(None, [result.roof])):
        assert outside.due_on <= max(wall.reaches_minimum_on or date.max, outside.counted_from)
    for part in (*result.zones, *result.courses, *filter(None, [result.roof])):
        assert not part.unfit or due(result).due_on <= part.reaches_minimum_on
    listed = {source.name: source.status for source in result.sources}
    for part in result.components:
        assert listed[f"{part.name}: corrosion rate"] == part.rate_status
    assert TankAssessment.model_validate_json(result.model_dump_json()) == result


@SEEDED
@given(floors, facts, surveys, one_of("soil_mm", "product_mm", "either_mm"), depths, depths)
def test_a_deeper_latest_reading_never_gives_a_later_date(floor, facts, last, side, mm, more_mm):
    first, *others = floor or (zone(),)

    def dates(loss_mm):
        found = last.plates.get("P1", PlateLoss()).found.model_copy(update={side: loss_mm})
        plates = last.plates | {"P1": PlateLoss(found=found)}
        update = {"plates": plates, "inspected_on": date(2025, 1, 1), "least_thickness_mm": None}
        history = {"surveys": (*first.surveys, last.model_copy(update=update))}
        given = facts | {"basis_override": "remaining_life", "soil": None}
        result = assess_dates(tank(first.model_copy(update=history), *others, facts=given))
        return due(result).due_on

    assert dates(mm + more_mm) <= dates(mm)


@SEEDED
@given(gaugings, grades, walls, depths)
@example((gauged(2000, 0, "A", repaired=True),), "D", 6.0, 3.0)
def test_a_thinner_shell_never_gives_a_later_date(history, grade, left_mm, more_mm):
    def dates(least_mm):
        courses = (course(*history, gauged(2025, least_mm, grade)),)
        result = assess_dates(tank(facts=SETTING, courses=courses))
        return [
            due(result, kind).due_on
            for kind in ("internal", "external_thickness", "external_visual")
        ]

    for thinner, thicker in zip(dates(left_mm), dates(left_mm + more_mm), strict=True):
        assert thinner <= thicker
