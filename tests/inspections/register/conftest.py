import pytest
from django.core.files.base import ContentFile

from apps.inspections.readers import ReadOptions
from apps.inspections.services.uploads import queue_import, review, start_upload
from apps.jobs.runner import run_job


class Importer:
    """Takes bytes, or CSV with a bar for each line break. It assesses nothing."""

    def __init__(self, user, site):
        self.user, self.site = user, site

    def upload(self, source, **options):
        content = source if isinstance(source, bytes) else source.replace("|", "\n").encode()
        file = ContentFile(content, "register.csv")
        return start_upload(self.user, self.site, "register", file, options=ReadOptions(**options))

    def plan(self, source, **options):
        seen = review(self.user, self.upload(source, **options))
        assert seen.plan, [str(fault) for fault in (*seen.read.errors, *seen.read.questions)]
        return seen.plan

    def refusal(self, source):
        return str(review(self.user, self.upload(source)).read.errors[0])

    def __call__(self, source, **options):
        """The warnings, by code."""
        upload = self.upload(source, **options)
        job = queue_import(self.user, upload)
        run_job(job.pk)
        job.refresh_from_db()
        assert job.state == "done", job.message
        upload.refresh_from_db()
        return {warning["code"]: warning["message"] for warning in upload.warnings}


@pytest.fixture
def load(engineer, site):
    return Importer(engineer, site)
