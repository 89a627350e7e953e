from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.formats import localize

from apps.analysis.models import Deferral
from apps.analysis.services.deferrals import (
    approve_deferral,
    refuse_deferral,
    request_deferral,
    withdraw_deferral,
)
from apps.inspections.models import ThicknessReading
from apps.inspections.services.inspections import add_readings, exclude_reading
from apps.planning.services.matrix import tanks_at_risk
from apps.tanks.services import save_tank
from tests.approving import approve, defer, edit, inspect, on_day, set_policy
from tests.builders import add_tank, due, run_jobs

LATER = date(2033, 1, 1)


@pytest.fixture(autouse=True)
def fixed_today():
    with on_day(date(2026, 6, 1)):
        yield


@pytest.fixture
def survey(engineer, manager, site, tank):
    """2 mm lost in 15 years leaves 26 years of life, well past the fixed interval. Approved."""
    set_policy(manager, site, basis="fixed")
    inspection = inspect(engineer, tank, date(2015, 1, 1), 6.0)
    approve(engineer, manager, tank)
    assert due(tank).due_on < LATER
    return inspection


def ask(actor, tank, day=LATER, kind="internal"):
    return request_deferral(actor, tank, kind, day, "No spare tank", "Monthly leak test")


def reading(tank, thickness_mm):
    return ThicknessReading(component=tank.components.get(), thickness_mm=thickness_mm)


def test_it_counts_once_approved_and_keeps_the_original_date(survey, engineer, manager, tank):
    original = due(tank).due_on
    request = ask(engineer, tank)
    assert due(tank).due_on == original
    approve_deferral(manager, request)
    row = due(tank)
    assert (row.due_on, row.original_due_on, row.standing) == (LATER, original, "deferred")
    assert str(original) in row.reason
    longer = defer(engineer, manager, tank, date(2034, 1, 1))
    assert longer.original_due_on == due(tank).original_due_on == original
    assert list(tank.deferrals.values_list("state", flat=True)) == ["approved", "closed"]


def test_the_added_risk_is_the_area_under_the_matrix_s_curve(survey, engineer, site, tank):
    request = ask(engineer, tank)
    days = (LATER - request.original_due_on).days
    # The midpoint rule on the risk that SQL gives, which shares no code with the deferral's.
    middles = [request.original_due_on + timedelta((n + 0.5) * days / 40) for n in range(40)]
    mean = sum(tanks_at_risk(site, day).get().risk_per_year for day in middles) / 40
    assert request.added_risk == pytest.approx(mean * days / 365.25, rel=0.005)
    assert request.deferred_risk_per_year == pytest.approx(
        tanks_at_risk(site, LATER).get().risk_per_year
    )
    assert request.deferred_risk_per_year > request.original_risk_per_year


def test_none_passes_minimum_thickness_even_after_an_unapproved_exclusion(
    survey, engineer, manager, tank
):
    add_readings(engineer, survey, [worst := reading(tank, 5.5)])
    run_jobs()
    limit = tank.assessments.first().dates["internal"].minimum_on
    assert limit.year == 2032  # (5.5 - 2.54) / (2.5 / 15) = 17.8 years from 2015
    exclude_reading(engineer, worst, "Misread")
    run_jobs()
    with pytest.raises(ValidationError, match=f"No deferral may pass {localize(limit)}"):
        ask(engineer, tank, limit + timedelta(1))
    defer(engineer, manager, tank, limit)
    assert due(tank).due_on == limit


def test_worse_evidence_suspends_it_for_good(survey, engineer, manager, tank):
    original = due(tank).due_on
    defer(engineer, manager, tank, LATER)
    add_readings(engineer, survey, [worse := reading(tank, 5.9)])
    run_jobs()
    deferral = tank.deferrals.get()
    assert (deferral.state, due(tank).due_on) == ("suspended", original)
    assert "The retirement date is now sooner" in deferral.end_reason
    exclude_reading(engineer, worse, "Misread")
    run_jobs()
    assert due(tank).due_on == original


def test_a_higher_risk_suspends_a_request_before_it_is_answered(survey, engineer, manager, tank):
    request = ask(engineer, tank)
    edit(engineer, tank, soil="coarse_sand")
    with pytest.raises(ValidationError, match="risk on the deferred date is now higher"):
        approve_deferral(manager, request)


def test_harmless_changes_and_a_new_approval_leave_it_in_force(survey, engineer, manager, tank):
    defer(engineer, manager, tank, LATER)
    inspect(engineer, tank, date(2026, 1, 1), kind="routine")
    inspect(engineer, tank, date(2026, 1, 1), kind="external_visual")
    approve(engineer, manager, tank)
    assert due(tank).due_on == LATER


def test_the_inspection_closes_it(survey, engineer, manager, tank):
    defer(engineer, manager, tank, LATER)
    inspect(engineer, tank, date(2026, 1, 1), 5.9)
    assert (tank.deferrals.get().state, due(tank).standing) == ("closed", "provisional")


@pytest.mark.parametrize("assessed", [True, False])
def test_withdrawing_it_restores_the_date_at_once(survey, engineer, manager, tank, assessed):
    original = due(tank).due_on
    deferral = defer(engineer, manager, tank, LATER)
    if not assessed:
        tank.fill_height_m = 11.0
        save_tank(engineer, tank)
    withdraw_deferral(engineer, deferral, "A tank came free")
    assert (due(tank).due_on, due(tank).standing) == (original, "approved")


def test_who_may_answer(survey, engineer, inspector, manager, site, tank):
    with pytest.raises(PermissionDenied):
        ask(inspector, tank)
    own = ask(manager, tank)
    with pytest.raises(ValidationError, match="already waiting"):
        ask(engineer, tank)
    with pytest.raises(PermissionDenied):
        approve_deferral(engineer, own)
    with pytest.raises(ValidationError, match="Another manager"):
        approve_deferral(manager, own)
    refuse_deferral(manager, own, "Too long")
    assert due(tank).standing == "approved"
    assert not Deferral.objects.as_of(date(2026, 6, 1)).exists()


def test_what_cannot_be_deferred(survey, engineer, site, tank):
    unknown = add_tank(engineer, site, "T-2", floor_mm=None)
    unfit = add_tank(engineer, site, "T-3")
    inspect(engineer, unfit, date(2020, 1, 1), 1.0)
    refusals = [
        ((tank, LATER, "routine"), "Only internal and external"),
        ((tank, date(2016, 1, 1)), "after the date in force"),
        ((tank, date(2026, 5, 31), "external_visual"), "has passed"),
        ((unknown, LATER), "not known"),
        ((unknown, date.max, "external_visual"), "at most 10 years"),
        ((unfit, LATER, "external_visual"), "not fit for service"),
    ]
    for arguments, message in refusals:
        with pytest.raises(ValidationError, match=message):
            ask(engineer, *arguments)
    with pytest.raises(ValidationError, match="mitigation"):
        request_deferral(engineer, tank, "internal", LATER, "No spare tank", " ")
    assert not Deferral.objects.exists()


def test_none_passes_a_longest_interval(survey, engineer, manager, site, tank):
    # The fixed interval ends in 2031, and 17 years from January 2015 end in January 2032.
    granted = defer(engineer, manager, tank, LATER)
    with pytest.raises(ValidationError, match="Name the permit"):
        set_policy(manager, site, longest_internal_years=17)
    set_policy(manager, site, longest_internal_years=17, longest_interval_source="Permit 7")
    granted.refresh_from_db()
    assert granted.state == "suspended"
    assert "2032-01-01" in granted.end_reason
    with pytest.raises(ValidationError, match="No deferral may pass 1 Jan 2032"):
        ask(engineer, tank)

    set_policy(manager, site, longest_internal_years=14)
    assert (due(tank).due_on, due(tank).basis) == (date(2029, 1, 1), "longest_interval")
    # Lifting the limit counts only once it is approved.
    set_policy(manager, site, longest_internal_years=None)
    with pytest.raises(ValidationError, match="No deferral is possible"):
        ask(engineer, tank)
