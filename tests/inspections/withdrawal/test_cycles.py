"""A withdrawal reopens what the inspection had closed, and its undoing closes that again."""

from datetime import date

import pytest

from apps.analysis.services.deferrals import request_deferral, withdraw_deferral
from apps.analysis.services.log_check import check_site
from apps.planning.services.outages import next_outage
from apps.planning.services.work_orders import order_of, record_work_order
from tests.approving import approve, defer, edit, inspect, on_day, set_policy, undo, withdraw
from tests.builders import due

LATER = date(2033, 1, 1)
OPENED_ON = date(2026, 1, 1)


@pytest.fixture(autouse=True)
def survey(engineer, manager, site, tank):
    """2 mm lost in 15 years leaves 26 years of life, well past the fixed interval. Approved."""
    with on_day(date(2026, 6, 1)):
        # Django dates the listing by the real clock, and a survey a year before it closes nothing.
        tank.outages.update(listed_on=date(2026, 6, 1))
        set_policy(manager, site, basis="fixed")
        inspection = inspect(engineer, tank, date(2015, 1, 1), 6.0)
        approve(engineer, manager, tank)
        yield inspection


def test_the_deferral_outage_and_order_come_back_and_close_again(engineer, manager, tank):
    deferral = defer(engineer, manager, tank, LATER)
    outage, order = next_outage(tank), record_work_order(engineer, tank, "internal", number="41")

    def state():
        deferral.refresh_from_db()
        outage.refresh_from_db()
        row = due(tank)
        return deferral.state, outage.state, order_of(row), row.due_on, row.standing

    deferred = state()
    assert deferred == ("approved", "next", order, LATER, "deferred")
    wrong = inspect(engineer, tank, OPENED_ON, 5.9)
    inspected = state()
    assert inspected[:3] == ("closed", "closed", None)
    for _twice in range(2):
        withdraw(engineer, wrong)
        assert state() == deferred
        assert (deferral.ended_at, deferral.end_reason) == (None, "")
        undo(engineer, wrong)
        assert state() == inspected
    assert check_site(tank.site).faults == []


def test_it_waits_for_the_last_inspection_of_the_new_cycle(engineer, manager, tank):
    defer(engineer, manager, tank, LATER)
    first = inspect(engineer, tank, OPENED_ON, 5.9)
    second = inspect(engineer, tank, date(2026, 2, 1), 5.9)
    withdraw(engineer, first)
    assert tank.deferrals.get().state == "closed"
    withdraw(engineer, second)
    assert due(tank).due_on == LATER


def test_one_that_would_no_longer_hold_is_suspended(engineer, manager, tank):
    original_on = due(tank).due_on
    defer(engineer, manager, tank, LATER)
    wrong = inspect(engineer, tank, OPENED_ON, 5.9)
    inspect(engineer, tank, date(2010, 1, 1), 7.9)
    withdraw(engineer, wrong)
    deferral = tank.deferrals.get()
    assert (deferral.state, deferral.end_reason.code) == ("suspended", "deferral.minimum_sooner")
    assert due(tank).due_on <= original_on


def test_it_never_moves_an_approved_tanks_date_later(engineer, manager, tank):
    defer(engineer, manager, tank, LATER)
    wrong = inspect(engineer, tank, OPENED_ON, 3.5)
    held_on = due(tank).due_on
    assert held_on < LATER
    withdraw(engineer, wrong)
    deferral = tank.deferrals.get()
    assert (deferral.state, due(tank).due_on <= held_on) == ("suspended", True)
    assert str(held_on) in deferral.end_reason


def test_a_request_waits_again_and_one_that_was_taken_back_does_not(engineer, manager, tank):
    withdraw_deferral(engineer, defer(engineer, manager, tank, LATER), "A tank came free")
    request_deferral(engineer, tank, "internal", LATER, "No spare tank", "Monthly leak test")
    withdraw(engineer, inspect(engineer, tank, OPENED_ON, 5.9))
    assert [one.state for one in tank.deferrals.order_by("pk")] == ["withdrawn", "requested"]
    assert due(tank).deferral is None


def test_a_deferral_of_the_wrong_cycle_makes_room(engineer, manager, tank):
    defer(engineer, manager, tank, LATER)
    wrong = inspect(engineer, tank, OPENED_ON, 5.9)
    defer(engineer, manager, tank, date(due(tank).due_on.year + 1, 1, 1))
    withdraw(engineer, wrong)
    assert [one.state for one in tank.deferrals.order_by("pk")] == ["approved", "suspended"]
    assert due(tank).due_on == LATER


def test_a_mere_edit_or_another_withdrawal_brings_none_back(engineer, manager, tank):
    defer(engineer, manager, tank, LATER)
    edit(engineer, inspect(engineer, tank, OPENED_ON, 5.9), inspected_on=date(2014, 1, 1))
    withdraw(engineer, inspect(engineer, tank, date(2005, 1, 1), 7.5))
    assert tank.deferrals.get().state == "closed"


def test_withdrawing_and_undoing_extends_nothing(survey, engineer, manager, site, tank):
    approved_on = due(tank).due_on
    set_policy(manager, site, basis="remaining_life")
    assert tank.assessments.first().dates["internal"].due_on > approved_on
    withdraw(engineer, survey)
    undo(engineer, survey)
    assert due(tank).due_on == approved_on
