"""Rules 1, 7 and 8 as scenarios. On the fixed basis the dates are EEMUA 159's intervals."""

from datetime import date, timedelta

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils import timezone

from apps.analysis.models import Approval, DueDate, TankState
from apps.analysis.services.approvals import (
    approve_assessment,
    return_assessment,
    submit_assessment,
)
from apps.analysis.services.queue import reassess_outdated, upgrade_lines
from apps.inspections.models import ThicknessReading
from apps.inspections.services.inspections import (
    add_readings,
    exclude_reading,
    restore_reading,
)
from apps.sites.log.migrating import MigrationLog
from apps.sites.log.write import save_record
from apps.tanks.models import Component
from apps.tanks.services import save_component, save_tank
from tests.approving import (
    approve,
    certificate_of,
    computed,
    edit,
    inspect,
    set_policy,
    submit,
    withdraw,
)
from tests.builders import add_member, due, run_jobs


def standing(tank):
    return TankState.objects.get(tank=tank).standing


@pytest.fixture
def survey(engineer, manager, tank):
    """3 mm lost in 15 years leaves 12.3 years above 2.54 mm: due in 2027. Approved."""
    inspection = inspect(engineer, tank, date(2015, 1, 1), 5.0)
    approve(engineer, manager, tank)
    assert due(tank).due_on.year == 2027
    return inspection


def test_the_latest_assessment_governs_until_the_first_approval(engineer, tank):
    inspection = inspect(engineer, tank, date(2015, 1, 1), 5.0)
    before = due(tank).due_on
    floor = tank.components.get()
    better = ThicknessReading(component=floor, thickness_mm=5.5)
    exclude_reading(engineer, inspection.thickness_readings.get(), "Misread", better)
    run_jobs()
    assert due(tank).due_on == computed(tank) > before
    assert due(tank).standing == standing(tank) == "unapproved"


def test_an_approval_records_inspector_certificate_and_target(survey, manager, tank):
    approval = tank.approvals.get()
    assert (approval.inspector, approval.certificate_number) == ("Test inspector", "653-1")
    assert (approval.risk_target_per_year, approval.currency) == (50_000, "USD")
    assert approval.decided_by == manager
    assert (due(tank).standing, due(tank).cause) == ("approved", "approval")
    assert standing(tank) == "approved"


def test_an_exclusion_extends_only_once_approved(survey, engineer, manager, tank):
    before = due(tank)
    better = ThicknessReading(component=tank.components.get(), thickness_mm=5.5)
    exclude_reading(engineer, survey.thickness_readings.get(), "Misread", better)
    run_jobs()
    assert computed(tank) > due(tank).due_on == before.due_on
    assert due(tank).assessment == before.assessment
    assert standing(tank) == "stale"
    approval = submit(engineer, manager, tank)
    assert (standing(tank), due(tank).due_on) == ("submitted", before.due_on)
    approve_assessment(manager, approval)
    assert due(tank).due_on == computed(tank) > before.due_on


def test_worse_evidence_shortens_at_once_and_undoing_it_does_not_extend(survey, engineer, tank):
    approved_on = due(tank).due_on
    worse = ThicknessReading(component=tank.components.get(), thickness_mm=4.0)
    add_readings(engineer, survey, [worse])
    run_jobs()
    shortened_on = due(tank).due_on
    assert shortened_on < approved_on
    assert due(tank).standing == "shortened"
    exclusion = exclude_reading(engineer, worse, "Misread")
    run_jobs()
    assert (computed(tank), due(tank).due_on) == (approved_on, shortened_on)
    assert standing(tank) == "stale"
    restore_reading(engineer, exclusion)
    run_jobs()
    assert due(tank).due_on == shortened_on


def test_a_change_of_policy_extends_only_once_approved(engineer, manager, site, tank):
    inspect(engineer, tank, date(2015, 1, 1), 7.0)
    set_policy(manager, site, basis="fixed", climate="warm_humid")
    approve(engineer, manager, tank)
    before = due(tank).due_on
    set_policy(manager, site, climate="warm_dry")
    assert computed(tank) > due(tank).due_on == before
    assert tank.approvals.get().stale_at is not None
    approve(engineer, manager, tank)
    assert due(tank).due_on > before


def test_an_inspection_starts_a_provisional_cycle_for_its_kind(survey, engineer, manager, tank):
    visual = due(tank, "external_visual").due_on
    inspect(engineer, tank, date(2024, 1, 1), 4.9)
    assert due(tank).due_on == computed(tank) > date(2030, 1, 1)
    assert (due(tank).standing, due(tank).cause) == ("provisional", "inspection")
    assert standing(tank) == "provisional"
    assert due(tank, "external_visual").due_on == visual
    assert due(tank, "external_visual").standing == "approved"
    approve(engineer, manager, tank)
    assert due(tank).standing == standing(tank) == "approved"


def test_withdrawing_the_inspection_that_opened_a_cycle_reopens_the_old(survey, engineer, tank):
    add_readings(
        engineer,
        survey,
        [worse := ThicknessReading(component=tank.components.get(), thickness_mm=4.5)],
    )
    run_jobs()
    held_on = due(tank).due_on
    exclude_reading(engineer, worse, "Misread")
    withdraw(engineer, inspect(engineer, tank, date(2020, 1, 1), 4.9))
    assert computed(tank) > due(tank).due_on == held_on


def test_withdrawing_a_bad_survey_keeps_its_date(survey, engineer, tank):
    bad = inspect(engineer, tank, date(2020, 1, 1), 3.0)
    bad_on = due(tank).due_on
    assert bad_on.year == 2021
    withdraw(engineer, bad)
    assert due(tank).due_on == bad_on
    inspect(engineer, tank, date(2020, 1, 1), 4.9)
    assert computed(tank) > due(tank).due_on == bad_on
    inspect(engineer, tank, date(2022, 1, 1), 4.9)
    assert due(tank).due_on == computed(tank)


def test_a_survey_that_is_recorded_again_closes_the_old_cycle_again(survey, engineer, tank):
    first = inspect(engineer, tank, date(2024, 1, 1), 4.9)
    provisional_on = due(tank).due_on
    withdraw(engineer, first)
    assert due(tank).due_on.year == 2027
    inspect(engineer, tank, date(2024, 1, 1), 4.9)
    assert due(tank).due_on == provisional_on


def test_editing_an_inspection_is_not_recording_one(survey, engineer, tank):
    before = due(tank).due_on
    visual = inspect(engineer, tank, date(2024, 1, 1), kind="external_visual")
    edit(engineer, survey, inspected_on=date(2018, 1, 1))
    assert computed(tank) > due(tank).due_on == before
    edit(engineer, visual, kind="internal")
    assert tank.assessments.first().dates["internal"].counted_from == date(2024, 1, 1)
    assert due(tank).due_on == before


def test_shell_readings_typed_later_close_the_thickness_inspection(engineer, manager, tank):
    course = Component(
        tank=tank, kind="course", number=1, nominal_mm=20, height_m=2, in_service_on=tank.built_on
    )
    save_component(engineer, course)
    approve(engineer, manager, tank)
    inspection = inspect(engineer, tank, date(2024, 1, 1), 7.0)
    assert due(tank, "external_thickness").counted_from == tank.built_on
    add_readings(engineer, inspection, [ThicknessReading(component=course, thickness_mm=19.5)])
    run_jobs()
    assert due(tank, "external_thickness").counted_from == date(2024, 1, 1)


def test_routine_rounds_need_no_approval_and_spoil_none(survey, engineer, manager, tank):
    rows = DueDate.objects.count()
    inspect(engineer, tank, date(2024, 1, 1), kind="routine")
    assert due(tank, "routine").due_on == date(2024, 2, 1)
    assert standing(tank) == "approved"
    assert DueDate.objects.count() == rows + 1

    edit(engineer, tank, fill_height_m=11.0)
    waiting = submit(engineer, manager, tank)
    inspect(engineer, tank, date(2024, 2, 1), kind="routine")
    approve_assessment(manager, waiting)
    assert standing(tank) == "approved"


def test_retiring_and_bringing_back_extends_nothing(survey, engineer, tank):
    before = due(tank).due_on
    edit(engineer, tank, status="retired")
    assert not tank.due_dates.in_force().exists()
    edit(engineer, survey, inspected_on=date(2018, 1, 1))
    edit(engineer, tank, status="in_service")
    assert due(tank).due_on == before


def test_an_open_tank_is_not_overdue(engineer, tank):
    run_jobs()
    overdue = DueDate.objects.in_force().overdue(timezone.localdate())
    # Rounds count from the day of entry, so the other three are overdue.
    assert overdue.all().count() == 3
    edit(engineer, tank, status="open")
    assert overdue.all().count() == 0
    assert not any(row.overdue for row in DueDate.objects.in_force())


def test_an_unfit_tank_is_due_on_the_day_that_showed_it(survey, engineer, tank):
    inspect(engineer, tank, date(2020, 1, 1), 2.0)
    assert due(tank).due_on == date(2020, 1, 1)
    assert not TankState.objects.get(tank=tank).fit_for_service


def test_nobody_approves_their_own_work_unless_the_site_allows(manager, site, tank):
    own = submit(manager, manager, tank)
    with pytest.raises(ValidationError, match="Another manager"):
        approve_assessment(manager, own)
    set_policy(manager, site, allow_self_approval=True)
    assert approve_assessment(manager, own).self_approved


def test_only_a_manager_answers_and_only_once(engineer, inspector, manager, site, tank):
    waiting = submit(manager, manager, tank)
    with pytest.raises(PermissionDenied):
        approve_assessment(engineer, waiting)
    with pytest.raises(PermissionDenied):
        submit(inspector, manager, tank)
    with pytest.raises(ValidationError, match="already waiting"):
        submit(engineer, manager, tank)
    other = add_member(site, "manager", "second")
    with pytest.raises(ValidationError, match="Say what must change"):
        return_assessment(other, waiting, " ")
    return_assessment(other, waiting, "Record the lining")
    assert standing(tank) == "unapproved"
    with pytest.raises(ValidationError, match="already been answered"):
        approve_assessment(other, waiting)


def test_a_change_after_submission_lapses_it(engineer, manager, tank):
    waiting = submit(engineer, manager, tank)
    tank.fill_height_m = 11.0
    save_tank(engineer, tank)
    with pytest.raises(ValidationError, match="Wait until it is assessed"):
        approve_assessment(manager, waiting)
    run_jobs()
    assert Approval.objects.get().state == "lapsed"
    with pytest.raises(ValidationError, match="changed after this was submitted"):
        approve_assessment(manager, waiting)
    with pytest.raises(ValidationError, match="newer assessment"):
        submit_assessment(engineer, waiting.assessment, waiting.certificate)


def test_approval_needs_an_adopted_policy_and_a_valid_certificate(
    engineer, manager, outsider, site, tank
):
    run_jobs()
    with pytest.raises(ValidationError, match="adopt the policy"):
        submit_assessment(engineer, tank.assessments.first(), certificate_of(site))
    set_policy(manager, site)
    yesterday = timezone.localdate() - timedelta(days=1)
    for unfit in (
        certificate_of(site, expires_on=yesterday),
        certificate_of(site, kind="ndt_examiner"),
        certificate_of(outsider.memberships.get().site),
    ):
        with pytest.raises(ValidationError, match="certificate"):
            submit_assessment(engineer, tank.assessments.first(), unfit)
    waiting = submit(engineer, manager, tank)
    waiting.certificate.expires_on = yesterday
    save_record(engineer, waiting.certificate)
    with pytest.raises(ValidationError, match="not valid today"):
        approve_assessment(manager, waiting)


def test_new_methods_make_an_approval_stale_after_an_upgrade(survey, monkeypatch, tank):
    reassess_outdated()
    assert standing(tank) == "approved"
    _upgrade(monkeypatch)
    run_jobs()
    assert (tank.assessments.first().method_version, standing(tank)) == (999, "stale")


def _upgrade(monkeypatch):
    for module in ("engine.assess.result", "services.assessments"):
        monkeypatch.setattr(f"apps.analysis.{module}.ASSESSMENT_VERSION", 999)
    reassess_outdated()


def test_pages_blame_an_upgrade_and_not_the_records(survey, monkeypatch, tank, pages, engineer):
    def page(name, record):
        return pages(engineer).get(reverse(name, args=[record.pk])).text

    approval = tank.approvals.get()
    assert upgrade_lines() == []
    _upgrade(monkeypatch)
    assert "assessed again: 1." in upgrade_lines()[0]
    assert "That will show whether the approval" in page("tank", tank)
    run_jobs()
    assert upgrade_lines() == []
    assert "An upgrade of tankrbi has changed the methods since" in page("tank", tank)
    assert "when an upgrade of tankrbi changed" in page("approval", approval)
    assert "although nobody edited it" in page("tank-submit", tank)
    assert "Assessment after an upgrade" in page("tank-dates", tank)


def test_an_approval_that_was_stale_before_is_not_blamed_on_the_upgrade(
    survey, monkeypatch, tank, engineer
):
    edit(engineer, tank, groundwater_depth_m=3.3)
    _upgrade(monkeypatch)
    run_jobs()
    approval = tank.approvals.get()
    assert approval.stale_at and not approval.stale_by_upgrade


def test_a_start_that_an_upgrade_moved_is_no_new_inspection(survey, monkeypatch, tank):
    # As release 0.1.0 counted the first round: from the day on which the tank was built.
    routine = tank.due_dates.in_force().filter(kind="routine")
    routine.update(counted_from=date(1950, 1, 1))
    _upgrade(monkeypatch)
    run_jobs()
    assert routine.get().counted_from > date(1950, 1, 1)
    assert routine.get().cause == "assessment"


@pytest.mark.parametrize(
    ("field", "value", "expected"),
    [("notes", "Reworded", "approved"), ("groundwater_depth_m", 3.3, "stale")],
)
def test_a_tank_is_assessed_again_after_a_data_migration(survey, tank, field, value, expected):
    tank.refresh_from_db()
    setattr(tank, field, value)
    MigrationLog(apps).save(tank)
    reassess_outdated()
    run_jobs()
    assert standing(tank) == expected
    reassess_outdated()
    assert not TankState.objects.get(tank=tank).stale
