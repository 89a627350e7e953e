from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from apps.analysis.engine.assess.repairs import plan as planning
from apps.analysis.models.forecast import RepairPlan
from apps.analysis.services import repair_plans
from apps.analysis.services.repair_plans import record_plan, request_plan
from apps.jobs.cancelling import cancel_job
from apps.jobs.models import Job
from apps.tanks.models import Repair
from apps.tanks.services import save_repair
from tests.builders import add_survey, add_tank, due, pits_mm, run_jobs

DAY = date(2020, 6, 1)


@pytest.fixture
def tank(site, engineer):
    return add_tank(engineer, site, plates=12)


@pytest.fixture
def planned(engineer, tank):
    # "p12" is a second indication on P12, spelt another way.
    losses = {f"P{n}": loss for n, loss in enumerate(pits_mm(4.0, 12), 1)} | {"p12": 2.1}
    add_survey(engineer, tank, DAY, losses, threshold_centre_mm=1.0, sizing_sd_mm=0.1)
    request_plan(engineer, tank, 9)
    run_jobs()
    return RepairPlan.objects.get(tank=tank)


@pytest.mark.parametrize("most_by_plate", [200, 1])
def test_the_date_moves_to_the_promised_day_only_once_recorded(
    planned, tank, engineer, pages, monkeypatch, most_by_plate
):
    monkeypatch.setattr(repair_plans, "MAX_REPAIRS_BY_PLATE", most_by_plate)
    plan = planned.result.recommended
    assert plan.meets_target and plan.plates > 1
    assert due(tank).due_on < date(2029, 6, 1) <= plan.due_on
    url = reverse("repair-plan-record", args=[planned.pk])
    form = {"which": "recommended", "repaired_on": "2020-06-20", "kind": "patch"}
    assert pages(engineer).post(url, form).status_code == 302
    run_jobs()
    assert due(tank).due_on == plan.due_on
    recorded = plan.plates if most_by_plate > 1 else 1
    assert Repair.objects.count() == recorded
    assert "Plan again" in pages(engineer).post(url, form).text
    assert Repair.objects.count() == recorded


def test_a_running_plan_stops_at_its_next_trial(engineer, tank, monkeypatch):
    add_survey(engineer, tank, DAY, pits_mm(4.0, 12))
    job, worklist = request_plan(engineer, tank, 9), planning.worklist

    def cancel_and_list(*arguments):
        cancel_job(engineer, Job.objects.get(pk=job.pk))
        return worklist(*arguments)

    monkeypatch.setattr(planning, "worklist", cancel_and_list)
    # It would crash if it went on to the other measures.
    monkeypatch.delattr(planning, "_options")
    run_jobs()
    job.refresh_from_db()
    assert (job.state, job.message) == ("failed", "Cancelled by engineer.")
    assert not RepairPlan.objects.exists()


def patch(engineer, tank, plate, day):
    floor = tank.components.get(kind="centre")
    save_repair(engineer, Repair(component=floor, plate=plate, repaired_on=day))
    run_jobs()


def test_a_scan_of_several_days_is_planned_and_repaired_as_one(engineer, tank):
    losses = [(f"P{n}", loss) for n, loss in enumerate(pits_mm(5.8, 12), 1)]
    for day, part in ((DAY, losses[1::2]), (date(2020, 6, 3), losses[::2])):
        add_survey(engineer, tank, day, dict(part), threshold_centre_mm=1.0, sizing_sd_mm=0.1)
    assert (due(tank).due_on, due(tank).basis) == (DAY, "minimum_thickness")
    assert not tank.assessments.latest("pk").result.track_record.zones
    request_plan(engineer, tank, 4)
    run_jobs()
    planned = RepairPlan.objects.get(tank=tank)
    plan = planned.result.recommended
    assert plan.meets_target
    assert [each.plate for each in planned.result.indications[:2]] == ["P12", "P11"]
    record_plan(engineer, planned, "recommended", date(2020, 6, 20))
    run_jobs()
    assert due(tank).due_on == plan.due_on > date(2024, 6, 1)


def test_a_patch_covers_the_last_scan_of_its_plate_and_no_other(engineer, tank):
    add_survey(engineer, tank, date(2015, 6, 1), {"P1": 6, "P2": 2}, threshold_centre_mm=1.0)
    add_survey(engineer, tank, DAY, {"P2": 3}, threshold_centre_mm=1.0)
    for plate in ("P1", "P2"):
        patch(engineer, tank, plate, date(2020, 6, 5))
    result = tank.assessments.latest("pk").result
    assert not result.unfit_reasons
    # P2 grew from its 2 mm of 2015, not from what the later patch left.
    assert result.zones[0].unknown_side.short_term == pytest.approx(1 / 5, rel=1e-3)


def test_the_page_its_exports_and_its_roles(planned, tank, engineer, auditor, outsider, pages):
    page, export = (
        reverse("repair-plan", args=[tank.pk]),
        reverse("repair-plan-export", args=[planned.pk]),
    )
    plan = planned.result.recommended
    assert f"Repair {plan.repairs} indications" in pages(auditor).get(page).text
    rows = pages(auditor).get(export, {"export": "csv"}).text.splitlines()
    assert rows[1].startswith("1,Centre plates,P12,,4.0,4.0")
    by_plate = pages(auditor).get(export, {"export": "csv", "plates": ""}).text.splitlines()
    assert len(by_plate) == 1 + plan.plates
    wish = {"target_years": 9, "lining": "thin", "lining_life_years": 10}
    assert pages(auditor).post(page, wish).status_code == 403
    assert {pages(outsider).get(url).status_code for url in (page, export)} == {404}
    with pytest.raises(PermissionDenied):
        record_plan(auditor, planned, "recommended", DAY)
    with pytest.raises(ValidationError, match="before the inspection"):
        record_plan(engineer, planned, "recommended", date(2020, 5, 1))
    assert not Repair.objects.exists()


def test_a_tank_without_a_survey_is_told_so(tank, engineer, pages):
    page = reverse("repair-plan", args=[tank.pk])
    pages(engineer).post(page, {"target_years": 9, "lining": "thin", "lining_life_years": 10})
    run_jobs()
    assert "needs a floor survey" in pages(engineer).get(page).text
