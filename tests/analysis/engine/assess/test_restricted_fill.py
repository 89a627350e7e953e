"""Critical findings, floor leaks and restricted fills in the engine's verdict."""

from datetime import date

import pytest

from apps.analysis.engine.assess.inputs import TankInputs
from apps.analysis.engine.assess.tank import assess_dates

READ_ON = date(2026, 1, 10)
ENDS_ON = date(2027, 6, 1)
LOWER = {"fill_height_m": 9, "ends_on": ENDS_ON}
KNOWN_STEEL = {"material": "A 283-C", "joint_efficiency": 1}


def assessed(course_mm=12.0, zone=None, steel=KNOWN_STEEL, policy=None, **more):
    """By hand, course 1 needs 4.9 x 30 x (H - 0.3) x 0.84 / 162.7: 8.88 mm at 12 m, 6.60 at 9."""
    since = {"in_service_on": date(2000, 1, 1)}
    read = {"inspected_on": READ_ON, "grade": "A"}
    floor = {"kind": "centre", "nominal_mm": 8, "surveys": [read | {"least_thickness_mm": 6}]}
    zones = [floor | since]
    if zone:
        kind, least_mm = zone
        surveys = [read | {"least_thickness_mm": least_mm}]
        zones = [z for z in zones if z["kind"] != kind]
        zones.append(floor | since | {"kind": kind, "surveys": surveys})
    course = {"number": 1, "height_m": 2.4, "nominal_mm": 13, **since, **steel}
    inputs = {
        "tank": {
            "built_on": date(2000, 1, 1),
            "diameter_m": 30,
            "height_m": 14,
            "fill_height_m": 12,
            "release_barrier": False,
            "soil": "fine_sand",
            "groundwater_depth_m": 3,
        },
        "product": {"name": "Diesel", "density_kg_m3": 840, "fluid": "light_diesel"},
        "policy": policy or {},
        "zones": zones,
        "courses": [course | {"surveys": [read | {"least_mm": course_mm}]}],
        "inspections": [read | {"kind": "internal"}, read | {"kind": "external_thickness"}],
    }
    return assess_dates(TankInputs.model_validate(inputs | more))


def days(result):
    return {due.kind: due.due_on for due in result.dues}


def test_a_restriction_clears_a_course_until_its_last_day():
    full = assessed(8.0)
    assert full.courses[0].minimum_mm == pytest.approx(8.88, abs=0.02)
    assert days(full)["internal"] == READ_ON
    held = assessed(8.0, restriction=LOWER)
    assert held.courses[0].minimum_mm == pytest.approx(6.60, abs=0.02)
    assert (held.unfit_reasons, held.cleared_by_restriction) == ((), full.unfit_reasons)
    assert days(held)["internal"] == days(held)["external_thickness"] == ENDS_ON
    assert days(held)["external_visual"] == days(full)["external_visual"]
    assert held.risk == full.risk


@pytest.mark.parametrize("course_mm", [0.0, 6.5])
def test_it_clears_no_hole_and_no_course_that_fails_under_it(course_mm):
    held = assessed(course_mm, restriction=LOWER)
    assert held.unfit_reasons and not held.cleared_by_restriction
    assert days(held)["internal"] == READ_ON


@pytest.mark.parametrize("kind", ["centre", "critical_zone", "annular"])
def test_it_lowers_no_minimum_of_the_floor(kind):
    minimum_mm = assessed(8.0, (kind, 6.0)).zones[-1].minimum_mm
    held = assessed(8.0, (kind, minimum_mm - 0.05), restriction=LOWER)
    assert held.zones[-1].minimum_mm == minimum_mm
    assert held.unfit_reasons == (held.zones[-1].reason,)
    assert days(held)["internal"] == READ_ON


def test_a_course_that_passes_only_on_a_favourable_guess_is_not_cleared():
    assert assessed(5.5, steel={}).unfit_reasons
    held = assessed(5.5, steel={}, restriction=LOWER)
    assert held.unfit_reasons and not held.cleared_by_restriction


def test_a_restriction_that_clears_nothing_moves_no_date():
    assert days(assessed(9.2, restriction=LOWER)) == days(assessed(9.2))


def test_a_floor_leak_is_due_that_day_whatever_the_restriction():
    leak = {"found_on": date(2026, 5, 4), "location": "Floor", "floor_leak": True}
    held = assessed(8.0, restriction=LOWER, critical_findings=[leak])
    assert days(held)["internal"] == date(2026, 5, 4)
    assert any("Scan every plate" in due.scope for due in held.dues)
    assert len(held.unfit_reasons) == 1 and not held.failed_checks


@pytest.mark.parametrize("basis", ["fixed", "remaining_life", "risk"])
@pytest.mark.parametrize("target", [10, 3000, 1e6])
def test_a_critical_finding_moves_no_date_later(basis, target):
    policy = {"basis": basis, "risk_target_per_year": target}
    crack = {"found_on": date(2026, 5, 4), "location": "Corner weld"}
    before = days(assessed(policy=policy))
    after = assessed(policy=policy, critical_findings=[crack], leak_on_record=True)
    assert after.unfit_reasons
    assert all(day <= before[kind] for kind, day in days(after).items())


@pytest.mark.parametrize(("left_mm", "is_cleared"), [(4.0, True), (0.0, False)])
def test_the_other_checks_are_made_again_at_that_fill(left_mm, is_cleared):
    """A pit must leave half of the course's minimum: 4.44 mm when full, and 3.30 mm at 9 m."""
    reading = {"inspected_on": READ_ON, "value_mm": left_mm, "pit_length_mm": 20}
    parts = [{"kind": "shell_pits", "course": 1, "readings": [reading]}]
    assert assessed(parts=parts).unfit_reasons
    held = assessed(parts=parts, restriction=LOWER)
    assert (bool(held.cleared_by_restriction), not held.unfit_reasons) == (is_cleared, is_cleared)
