from datetime import date

import pytest
from django.core.files.base import ContentFile

from apps.inspections.models import FloorReading, Inspection
from apps.inspections.services import surveys
from apps.inspections.tasks import discard_abandoned_drafts
from apps.jobs.models import Job
from apps.jobs.runner import run_job
from apps.jobs.services import MAX_ATTEMPTS, sweep
from apps.sites.models import StoredFile
from tests.builders import pits_mm, survey_csv


def test_an_import_that_is_killed_each_time_leaves_nothing(tank, engineer, monkeypatch):
    def die(*arguments):
        raise SystemExit

    def remains():
        discard_abandoned_drafts()
        return [kind._base_manager.count() for kind in (Inspection, FloorReading, StoredFile)]

    monkeypatch.setattr(surveys, "_publish", die)
    inspection = Inspection(tank=tank, kind="internal", inspected_on=date(2020, 6, 1))
    file = ContentFile(survey_csv(pits_mm(3)), "floor.csv")
    job = surveys.queue_floor_survey(engineer, inspection, file)
    assert remains() == [1, 0, 1]
    for _ in range(MAX_ATTEMPTS):
        with pytest.raises(SystemExit):
            run_job(job.pk)
        assert remains() == [1, 40, 1]
        sweep(workers_gone=True)
    assert Job.objects.get(pk=job.pk).state == "crashed"
    assert remains() == [0, 0, 0]
