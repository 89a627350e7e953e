"""A round moves the routine date and nothing else. API 653 allows a month between rounds."""

from datetime import date
from unittest import mock

import pytest
from django.urls import reverse

from apps.analysis.models import TankState
from apps.analysis.services import assessments
from apps.analysis.services.log_check import check_site
from apps.inspections.models import Inspection
from apps.inspections.services.inspections import save_inspection
from apps.jobs.models import Job
from tests.approving import approve, edit, inspect, set_policy, withdraw
from tests.builders import due, run_jobs


@pytest.fixture
def approved(engineer, manager, tank):
    inspect(engineer, tank, date(2015, 1, 1), 7.0)
    return approve(engineer, manager, tank)


@pytest.fixture
def engine_runs(approved):
    with mock.patch.object(assessments, "_run_engine", wraps=assessments._run_engine) as runs:
        yield runs


def record_round(actor, tank, day):
    return save_inspection(actor, Inspection(tank=tank, kind="routine", inspected_on=day))


def test_a_year_of_rounds_costs_no_run_no_row_and_no_job(engine_runs, inspector, tank):
    def all_else():
        state = TankState.objects.values("assessment", "changes", "standing").get(tank=tank)
        dates = tank.due_dates.exclude(kind="routine").values_list("pk", "superseded_at")
        return state, list(dates), tank.assessments.count(), Job.objects.count()

    before = all_else()
    for month in range(1, 12):
        record_round(inspector, tank, date(2024, month, 15))
        assert due(tank, "routine").due_on == date(2024, month + 1, 15)
    assert all_else() == before
    assert before[0]["standing"] == "approved"
    assert engine_runs.call_count == 0
    assert check_site(tank.site).faults == []


def test_correcting_or_withdrawing_a_round_moves_the_date_back(engine_runs, engineer, tank):
    never_walked = due(tank, "routine")
    first = inspect(engineer, tank, date(2024, 1, 10), kind="routine")
    second = inspect(engineer, tank, date(2024, 2, 10), kind="routine")
    edit(engineer, second, inspected_on=date(2024, 2, 5))
    assert due(tank, "routine").due_on == date(2024, 3, 5)
    withdraw(engineer, second)
    assert due(tank, "routine").due_on == date(2024, 2, 10)
    withdraw(engineer, first)
    now = due(tank, "routine")
    assert (now.due_on, now.reason) == (never_walked.due_on, never_walked.reason)
    assert engine_runs.call_count == 0


def test_a_round_beside_an_edit_of_no_substance_costs_no_run(engine_runs, engineer, tank):
    record_round(engineer, tank, date(2024, 1, 10))
    edit(engineer, tank, notes="Painted the stairs")
    assert due(tank, "routine").due_on == date(2024, 2, 10)
    assert engine_runs.call_count == 0


def test_an_inspection_that_turns_out_to_be_a_round_is_assessed(engine_runs, engineer, tank):
    before = due(tank, "external_visual").due_on
    visual = inspect(engineer, tank, date(2024, 1, 10), kind="external_visual")
    assert due(tank, "external_visual").due_on > before
    edit(engineer, visual, kind="routine")
    assert due(tank, "external_visual").due_on == before


def test_the_round_that_shows_a_lapsed_rbi_review_still_shortens(engineer, manager, tank):
    set_policy(manager, tank.site, basis="risk", risk_target_per_year=1e12, risk_cap_lifted=True)
    edit(engineer, tank, rbi_reviewed_on=date(2012, 1, 1))
    inspect(engineer, tank, date(2015, 1, 1), 7.0)
    assert due(tank).due_on > date(2035, 1, 1)

    record_round(engineer, tank, date(2023, 1, 1))
    run_jobs()
    # Without a valid study, API 653's cap of 20 years holds.
    assert due(tank).due_on == date(2035, 1, 1)
    count = tank.assessments.count()
    record_round(engineer, tank, date(2023, 2, 1))
    run_jobs()
    assert tank.assessments.count() == count


def test_pages_show_the_working_of_each_round(approved, engineer, tank, pages):
    record_round(engineer, tank, date(2024, 1, 10))
    first = due(tank, "routine")
    record_round(engineer, tank, date(2024, 2, 10))
    client = pages(engineer)

    def text(url):
        return client.get(url).content.decode()

    assert "10 Jan 2024 + 1 month" in text(first.working_url())
    assert "10 Feb 2024 + 1 month" in text(
        reverse("working", args=[first.assessment_id, "routine"])
    )
    summary = text(tank.get_absolute_url())
    assert "routine round of 2024" in summary
    assert "once approved" not in summary
