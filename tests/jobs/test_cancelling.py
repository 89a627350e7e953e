from datetime import date

import pytest
from django.core.files.base import ContentFile
from django.utils import timezone

from apps.analysis.services.log_check import check_site
from apps.evidence.models import EvidencePack
from apps.evidence.pack.snapshot import Snapshot
from apps.evidence.services.packs import request_pack
from apps.inspections.models import FloorReading, Inspection, ThicknessReading
from apps.inspections.services.surveys import queue_floor_survey
from apps.inspections.services.uploads import queue_import, start_upload
from apps.jobs.cancelling import cancel_job
from apps.jobs.models import Job
from apps.jobs.runner import JobCancelled, Run, _call_handler, run_job
from apps.sites.models import StoredFile
from tests.api.client import Rest
from tests.builders import pits_mm, run_jobs, survey_csv

DAY = date(2020, 1, 1)


def queue_survey(actor, tank):
    inspection = Inspection(tank=tank, kind="internal", inspected_on=DAY)
    return queue_floor_survey(actor, inspection, ContentFile(survey_csv(pits_mm(2)), "floor.csv"))


def queue_thickness(actor, tank):
    file = ContentFile(b"Course,Thickness (mm)\n1,11.5\n", "shell.csv")
    inspection = Inspection(kind="external_thickness", inspected_on=DAY)
    return queue_import(actor, start_upload(actor, tank.site, "thickness", file, tank), inspection)


def run_and_cancel(job, actor, step, monkeypatch):
    """Cancels the job just before its report of that number, and gives it as it ended."""
    update, steps = Run.update, iter(range(1, 100))

    def cancel():
        assert cancel_job(actor, Job.objects.get(pk=job.pk)).cancelling

    def interrupted(run, **fields):
        if next(steps) == step:
            cancel()
        update(run, **fields)

    def call_handler(run):
        try:
            return _call_handler(run)
        except JobCancelled:
            # The test shares the handler's transaction, whose rollback took the request along.
            cancel()
            raise

    with monkeypatch.context() as patch:
        patch.setattr("apps.jobs.runner._call_handler", call_handler)
        patch.setattr(Run, "update", interrupted)
        patch.setattr("apps.analysis.tasks.assess_tank", lambda pk: job.site.tanks.get(pk=0))
        run_job(job.pk)
    return Job.objects.get(pk=job.pk)


def test_a_queued_import_is_cancelled_by_its_owner_and_leaves_nothing(
    tank, inspector, auditor, pages
):
    job = queue_survey(inspector, tank)
    path = f"jobs/{job.pk}/cancel/"
    Rest(auditor).refusal(403, "post", path)
    assert "Cancel the job" not in pages(auditor).get(job.get_absolute_url()).text
    assert "Cancel the job" in pages(inspector).get(job.get_absolute_url()).text

    told = Rest(inspector).act(path)
    assert (told["state"], told["cancelled"], told["cancelled_by"]) == ("failed", True, "inspector")
    assert told["finished_at"]
    assert told["message"] == "Cancelled by inspector. Nothing was imported."
    assert not Inspection._base_manager.exists() and not StoredFile.objects.exists()
    assert not run_job(job.pk)
    assert Rest(inspector).act(path) == told
    assert Rest(auditor).rows("jobs/", cancelled="true") == [told]
    assert told["message"] in pages(inspector).post(f"/{path}", follow=True).text


@pytest.mark.parametrize("queue", [queue_survey, queue_thickness])
def test_an_import_cancelled_at_any_step_saves_all_or_nothing(queue, tank, engineer, monkeypatch):
    entries = tank.site.changes.count()
    for step in range(1, 20):
        job = run_and_cancel(queue(engineer, tank), engineer, step, monkeypatch)
        if job.state == "done":
            break
        assert job.cancelled and job.message.endswith("Nothing was imported."), job.message
        assert not any(kind._base_manager.exists() for kind in (Inspection, FloorReading))
        assert not ThicknessReading.objects.exists() and tank.site.changes.count() == entries
    assert step > 3 and job.state == "done" and job.cancelled_at is None
    assert tank.inspections.published().count() == 1
    assert check_site(tank.site).passed
    assert "has ended" in Rest(engineer).refusal(400, "post", f"jobs/{job.pk}/cancel/")["message"]


def test_a_job_that_lost_its_worker_is_stopped_by_the_next(tank, engineer):
    job = queue_survey(engineer, tank)
    Job.objects.filter(pk=job.pk).update(attempts=1)
    assert cancel_job(engineer, Job.objects.get(pk=job.pk)).cancelling
    run_job(job.pk)
    assert Job.objects.get(pk=job.pk).cancelled and not Inspection._base_manager.exists()


def test_a_running_pack_is_cancelled_and_keeps_no_file(tank, auditor, monkeypatch):
    job = run_and_cancel(request_pack(auditor, tank.site), auditor, 1, monkeypatch)
    assert (job.cancelled, job.message) == (True, "Cancelled by auditor.")
    assert not EvidencePack.objects.exists() and not StoredFile.objects.exists()


def test_a_changed_tank_is_assessed_although_its_job_is_cancelled(tank, engineer, pages):
    api = Rest(engineer)

    def cancel_an_assessment():
        job = api.expect(202, "post", f"tanks/{tank.pk}/assess/")
        return api.act(f"jobs/{job['id']}/cancel/")["message"]

    def waits_in_a_pack():
        return tank.pk in Snapshot(tank.site, timezone.localdate()).stale_ids

    assert "it will still be assessed" in cancel_an_assessment()
    assert [row["automatic"] for row in api.rows("jobs/", state="queued")] == [True]
    assert "waiting to be assessed" in pages(engineer).get(f"/sites/{tank.site_id}/schedule/").text
    assert waits_in_a_pack()
    run_jobs()
    assert cancel_an_assessment() == "Cancelled by engineer."
    assert not api.rows("jobs/", state="queued") and not waits_in_a_pack()
    assert tank.due_dates.in_force().count() == 4
