"""Patch sizes by API 653 (2003) 9.10, worked by hand in inches; and what a patch is worth."""

import itertools
import random
from datetime import date

import pytest
from pytest import approx

from apps.analysis.engine.api653.patches import critical_zone_gap_mm
from apps.analysis.engine.assess.forecast.floor import forecast_limit_on
from apps.analysis.engine.assess.forecast.protection import Protection
from apps.analysis.engine.assess.inputs import Patch, RenewedPlate
from apps.analysis.engine.assess.repairs.placing import Box, Seams, lay_along_shell, lay_patches
from apps.analysis.engine.assess.repairs.plan import repair_plan
from apps.analysis.engine.assess.repairs.schema import RepairPlanInput
from apps.analysis.engine.assess.repairs.trials import Trial, worklist, zone_details
from apps.analysis.engine.assess.tank import assess_dates, zone_minimums
from tests.analysis.engine.assess.builders import (
    SETTING,
    SIZE,
    course,
    day,
    due,
    gauged,
    plate,
    survey,
    tank,
    zone,
)
from tests.analysis.engine.assess.test_repair_plan import LOSSES, request

INCH = 25.4
PLATE = Seams([Box(0, 0, 240 * INCH, 96 * INCH)])


def inches(*spots):
    return {number: (x * INCH, y * INCH) for number, (x, y) in enumerate(spots)}


def sizes(patches):
    return [(round(p.box.width / INCH, 6), round(p.box.length / INCH, 6)) for p in patches]


@pytest.mark.parametrize(
    ("spots", "spot_in", "expected"),
    [
        ([(100, 48)], 4, [(8, 8)]),
        ([(100, 48)], 1, [(6, 6)]),
        ([(100, 0)], 4, [(12, 12)]),  # across a seam
        ([(100, 6)], 4, [(8, 8)]),  # just 2 in from it
        ([(100, 5)], 4, [(12, 12)]),
        ([(100, 48), (110, 48)], 4, [(8, 8), (8, 8)]),
        ([(100, 48), (109, 48)], 4, [(17, 8)]),  # two would be 1 in apart
        ([(8, 8)], 4, [(24, 24)]),  # a three-plate lap is covered by 12 in
    ],
)
def test_sizes(spots, spot_in, expected):
    assert sizes(lay_patches(inches(*spots), spot_in * INCH, PLATE)) == expected


def test_patches_of_24_and_16_inches_in_the_critical_zone_lie_8_apart():
    assert critical_zone_gap_mm(24 * INCH, 16 * INCH) == approx(8 * INCH)
    long = [(x, 1) for x in (4, 12, 20)]
    for start, count in ((36, 2), (35, 1)):
        laid = lay_along_shell(inches(*long, (start, 1), (start + 8, 1)), 4 * INCH)
        assert len(laid) == count


def test_any_spots_are_covered_by_patches_that_keep_the_rules():
    rng = random.Random(1)
    plates = [
        Box(x + 2000 * row, 2000 * row, x + 6000 + 2000 * row, 2000 * row + 2000)
        for row in range(2)
        for x in (0, 6000)
    ]
    for _ in range(20):
        spots = {n: (rng.uniform(2000, 12000), rng.uniform(0, 4000)) for n in range(60)}
        laid = lay_patches(spots, 50, Seams(plates))
        assert sorted(n for patch in laid for n in patch.covers) == list(spots)
        for one, other in itertools.combinations(laid, 2):
            assert one.box.gap_to(other.box) >= 2 * INCH - 1e-3
        for patch in laid:
            grown = Box(
                *(edge + 1e-3 * sign for edge, sign in zip(patch.box, (-1, -1, 1, 1), strict=True))
            )
            assert all(
                grown.joined(Box.around(*spots[n], 50 + 4 * INCH)) == grown for n in patch.covers
            )
            for x, y in (corner for each in plates for corner in each.corners):
                is_covered = grown.joined(Box.around(x, y, 24 * INCH)) == grown
                assert is_covered or patch.box.gap_to(Box(x, y, x, y)) >= 12 * INCH - 1e-3


@pytest.mark.parametrize(
    ("xs_in", "facts", "why"),
    [
        ([10, 14], {}, ""),
        ([10, 15, 20, 25, 30], {}, "run 660 mm along the shell"),  # a 22 in strip needs 26 in
        ([10], {"temperature_c": 95}, "above 93"),
    ],
)
def test_when_a_plate_of_the_critical_zone_must_be_replaced(xs_in, facts, why):
    rim = zone(survey(2020, plates={"A1": 3}, threshold_mm=1), kind="critical_zone", minimum_mm=4)
    listed = [{"plate": "A1", "loss_mm": 3, "x_mm": x * INCH, "y_mm": 30} for x in xs_in]
    given = RepairPlanInput(
        tank=tank(rim, facts=SIZE | facts),
        target_years=10,
        zones={"critical_zone": {"indications": listed}},
        spot_mm=2 * INCH,
    )
    [work] = repair_plan(given).work.plates
    assert why in work.replace_because
    assert bool(work.patches) != bool(work.replace_because) == bool(why)


def patched(thickness_mm, *later, **fields):
    scan = survey(2020, plates={"P1": plate(4.0, left={})}, threshold_mm=1)
    patch = Patch(plate="P1", patched_on=day(2020), thickness_mm=thickness_mm)
    return zone_details(tank(zone(scan, *later, patches=[patch], **fields)))[0]


def test_a_patch_lasts_only_as_its_own_thickness_allows():
    # At 0.2 mm a year: (4.54 - 2.54) / 0.2 = 10 years; the scan vouches for (7 - 2.54) / 0.2.
    assert patched(4.54).life_years == approx(10, abs=0.01)
    assert patched(9).life_years == approx(22.3, abs=0.01)
    assert patched(2).unfit and patched(2).life_years == 0
    new = RenewedPlate(plate="P1", renewed_on=date(2020, 7, 1), nominal_mm=8)
    assert not patched(2, renewed=[new]).unfit


def test_a_later_scan_bounds_what_a_patch_has_lost():
    # 1 mm in 30 years is all that the plate shows, so the patch has lost a third of a millimetre.
    later = survey(2030, plates={"P1": None}, threshold_mm=1)
    assert patched(4, later, plate_count=1).least_mm == approx(4 - 1 / 3, abs=0.01)


def test_a_shell_patch_counts_too():
    repaired = gauged(2020, 6, repaired=True, left_mm=11.5, patch_mm=3)
    assert assess_dates(tank(facts=SIZE, courses=[course(repaired)])).courses[0].unfit


@pytest.mark.parametrize(
    ("soil_mm", "product_mm", "rate"),
    [
        (4, 3, 3 / 10 + 3 / 30),
        (3, 4, 3 / 30 + 3 / 10),
        (0.6, 0.3, 0.6 / 30 + 0.3 / 30),  # thicker than the old least thickness
    ],
)
def test_an_old_least_thickness_is_one_loss(soil_mm, product_mm, rate):
    scan = survey(2030, plates={"P1": plate(soil_mm), "P2": plate(product=product_mm)})
    floor = zone(survey(2020, "B", least_thickness_mm=7), scan, plate_count=2)
    [detail] = zone_details(tank(floor))
    assert detail.rate_mm_per_year == approx(rate, rel=1e-3)
    assert detail.least_mm == approx(8 - max(soil_mm, product_mm))


def test_decisions_change_a_shell_rate_but_no_thickness():
    def wall(old, **chosen):
        return assess_dates(tank(courses=[course(old, gauged(2020, 10), **chosen)])).courses[0]

    old = gauged(2015, 11.5)
    assert wall(old).rate_mm_per_year == approx(0.3, rel=1e-3)
    for judged in (
        wall(old, governing_rate="long_term"),
        wall(gauged(2015, 11.5, comparable=False)),
    ):
        assert (judged.rate_mm_per_year, judged.least_mm) == (approx(0.1), 10)


def test_nothing_is_met_above_a_risk_date_that_falls_short():
    floor = request(5).tank.zones[0]
    for policy in ({"basis": "risk", "risk_target_per_year": 1}, {"basis": "fixed"}):
        result = repair_plan(request(7, tank=tank(floor, facts=SETTING, policy=policy)))
        for each in (result.recommended, result.api653, *result.options):
            assert not each.meets_target or each.due_on >= day(2027)
        if policy["basis"] == "risk":
            assert result.recommended.years >= 7 and not result.recommended.meets_target
            assert "due_sooner" in [each.code for each in result.obstacles]


def test_kept_futures_give_the_day_and_the_date_of_a_whole_assessment():
    found = {name: plate(each[0] * 0.8, each[0]) for name, each in LOSSES.items()}
    earlier = survey(2010, plates={"P1": 2.0, "P2": 1.0, "P9": 1.5}, threshold_mm=1)
    new = RenewedPlate(plate="P5", renewed_on=day(2012), nominal_mm=6)
    centre = zone(earlier, survey(2020, plates=found, threshold_mm=1), plate_count=9, renewed=[new])
    ring = zone(
        survey(2019, plates={"A1": 2, "A2": 1}, threshold_mm=0.5), kind="annular", minimum_mm=5
    )
    inputs = tank(centre, ring, facts=SETTING, policy={"forecast_caps_date": True})
    trial = Trial(inputs, worklist(inputs, {}, zone_details(inputs)))
    counts = trial.work.counts
    for count in (counts[-1], 0, counts[3]):
        repaired = trial.repaired(count)
        for added in (None, Protection(lining_years=10, cathodic=True)):
            whole = forecast_limit_on(repaired, zone_minimums(trial.details(count)), added)
            assert trial.forecast_limit(count, added).reached_on == whole
        expected = due(assess_dates(repaired))
        assert (trial.due(count).due_on, trial.due(count).reason) == (
            expected.due_on,
            expected.reason,
        )
