from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from apps.analysis.engine.messages import message
from apps.core.messages import render
from apps.inspections.readers.errors import ReadError
from apps.jobs.models import Job, Worker
from apps.jobs.runner import JobFailed, Outcome, run_job, run_oldest_job
from apps.jobs.services import MAX_ATTEMPTS, enqueue, sweep


def handler(run, ending):
    if ending == "failed":
        raise JobFailed("Row 3 is negative.")
    if ending == "crashed":
        raise KeyError("a secret")
    if ending == "replaced":
        Job.objects.update(attempts=2)
    return Outcome("Finished.")


@pytest.fixture
def queue(site):
    def add(ending="done", **options):
        return enqueue(site, None, "Test", f"{__name__}.handler", {"ending": ending}, **options)

    return add


@pytest.mark.parametrize(
    ("ending", "message"),
    [("done", "Finished."), ("failed", "Row 3 is negative."), ("crashed", "An error in tankrbi")],
)
def test_a_job_runs_once_and_says_how_it_ended(queue, ending, message):
    job = queue(ending)
    assert run_job(job.pk) and not run_job(job.pk)
    job.refresh_from_db()
    assert (job.state, job.attempts) == (ending, 1)
    assert job.message.startswith(message) and "secret" not in job.message


def test_the_oldest_runs_first(queue):
    first, _ = queue(), queue()
    assert run_oldest_job()
    assert list(Job.objects.filter(state="done")) == [first]
    assert run_oldest_job() and not run_oldest_job()


def test_only_a_job_that_has_not_started_is_joined(queue):
    first = queue(subject="tank:1", join_queued=True)
    assert queue(subject="tank:1", join_queued=True) == first
    run_job(first.pk)
    assert queue(subject="tank:1", join_queued=True) != first


def test_a_replaced_attempt_records_nothing(queue):
    run_job(queue("replaced").pk)
    assert Job.objects.get().state == "running"


@pytest.mark.parametrize(
    ("silent_s", "attempts", "state"),
    [(30, 1, "running"), (60, 1, "queued"), (60, MAX_ATTEMPTS, "crashed")],
)
def test_the_sweep_queues_a_silent_job_again_up_to_a_cap(queue, silent_s, attempts, state):
    queue()
    heartbeat_at = timezone.now() - timedelta(seconds=silent_s)
    Job.objects.update(state="running", attempts=attempts, heartbeat_at=heartbeat_at)
    sweep()
    assert Job.objects.get().state == state


def test_the_status_page_counts_the_queue_and_the_living_workers(queue, pages, manager, auditor):
    queue()
    Worker.objects.create(name="gone:1", seen_at=timezone.now() - timedelta(minutes=5))
    page = pages(manager).get(reverse("status"))
    assert page.context["jobs"]["queued"] == 1 and "No worker is running" in page.text
    Worker.objects.create(name="here:1", seen_at=timezone.now())
    assert pages(manager).get(reverse("status")).context["alive"] == 1
    assert pages(auditor).get(reverse("status")).status_code == 403


def refuse_a_file(run, wrapper):
    cause = message("example.deep", "a loss of {loss_mm:.1f mm} is too deep", loss_mm=25.4)
    raise {"failed": JobFailed, "invalid": ValidationError}[wrapper](str(ReadError(cause, row=3)))


@pytest.mark.parametrize("wrapper", ["failed", "invalid"])
def test_the_cause_of_a_failed_import_keeps_its_quantities(site, wrapper):
    job = enqueue(site, None, "Import", f"{__name__}.refuse_a_file", {"wrapper": wrapper})
    run_job(job.pk)
    cause = Job.objects.get(pk=job.pk).message
    assert cause == "Row 3: a loss of 25.4 mm is too deep"
    assert render(cause, "us") == "Row 3: a loss of 1.000 in is too deep"
