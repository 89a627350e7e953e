from datetime import date

import pytest

from apps.analysis.engine.assess.forecast.gamma import FloorGamma, floor_gamma, gamma_inputs
from apps.analysis.engine.assess.inputs import TankInputs

BUILT = date(1990, 1, 1)


def survey(year, depths, **fields):
    plates = {f"P{i}": {"found": {"soil_mm": depth}} for i, depth in enumerate(depths)}
    return {"inspected_on": date(year, 6, 1), "grade": "A", "plates": plates} | fields


def zone(kind="centre", factor=1.0, **fields):
    first = [factor * (0.8 + 0.02 * i) for i in range(20)]
    second = [depth + factor * (0.5 + 0.04 * (i % 5)) for i, depth in enumerate(first)]
    surveys = [survey(2005, first), survey(2015, second)]
    return {"kind": kind, "in_service_on": BUILT, "nominal_mm": 8, "surveys": surveys} | fields


def tank(*zones):
    return TankInputs(tank={"built_on": BUILT}, product={"name": "Diesel"}, zones=zones)


def test_the_faster_zone_governs_and_its_date_lies_where_the_curve_crosses():
    check = floor_gamma(tank(zone(), zone("annular", 1.5)), {"centre": 2.5, "annular": 2.5})
    ring = check.zones[1]
    assert (check.governing_zone, check.limit_on) == ("annular", ring.whole_zone_limit_on)
    assert ring.calendar_years[0] == 2016
    for year, chance in zip(ring.calendar_years, ring.fit.depth.years, strict=True):
        assert (chance.p_whole_floor >= 1e-3) == (year > check.limit_on.year)
    assert FloorGamma.model_validate_json(check.model_dump_json()) == check


@pytest.mark.parametrize(
    "fields",
    [
        {"surveys": []},
        {"nominal_mm": None},
        {"nominal_mm": 2.5},
        {"surveys": [survey(2015, [], least_thickness_mm=5)]},
        {"surveys": [survey(1989, [1.0])]},
        {"surveys": [survey(2015, [], unlisted_plates_clean=True)]},
    ],
)
def test_a_zone_without_usable_readings_is_left_out(fields):
    assert floor_gamma(tank(zone(**fields)), {"centre": 2.5}) is None
    check = floor_gamma(tank(zone(**fields), zone("annular")), {"centre": 2.5, "annular": 2.5})
    assert [notice.code for notice in check.warnings] == ["zone_left_out"]


@pytest.mark.parametrize(
    "surveys",
    [
        [survey(2015, [], unlisted_plates_clean=True)],
        [survey(2015, [0.0])],
        [survey(2015, [9.0])],
        [survey(2015, [1.0]), survey(2015, [2.0, None])],
    ],
)
def test_sparse_readings_give_an_answer_and_a_warning(surveys):
    (found,) = floor_gamma(tank(zone(surveys=surveys, plate_count=9)), {"centre": 2.5}).zones
    assert "few_readings" in {notice.code for notice in found.fit.warnings}
    assert found.whole_zone_limit_on >= date(2015, 6, 1)


def test_repairs_new_plates_and_clean_plates_reach_the_method():
    scan = survey(2015, [3.0, 2.0], threshold_mm=1.0, unlisted_plates_clean=True)
    scan["plates"]["P0"]["left"] = {}
    renewed = [{"plate": "P1", "renewed_on": date(2016, 1, 1), "nominal_mm": 10}]
    records = tank(zone(surveys=[scan], renewed=renewed, plate_count=3))
    built = gamma_inputs(records, "centre", 2.5)
    assert list(built.inspections[0].depths_mm.values()) == [3.0, 2.0, None]
    repairs = [(each.area, each.left_mm, each.nominal_mm) for each in built.repairs]
    assert repairs == [("P0", 1.0, None), ("P1", 0, 10)]
    assert gamma_inputs(records, "annular", 2.5) is None
