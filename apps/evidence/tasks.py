import tempfile
import time
from datetime import date

from django.core.files import File
from django.db import transaction
from django.urls import reverse

from apps.analysis.engine.messages import message
from apps.core.languages.reader import ENGLISH
from apps.jobs.runner import Outcome, Run
from apps.sites.files import store_file

from .models import EvidencePack
from .pack.builder import write_pack
from .pack.snapshot import Snapshot
from .pack.writer import safe_name


def _store_pack(run: Run, day: date, language: str) -> EvidencePack:
    job, snapshot = run.job, Snapshot(run.job.site, day)
    reported_at = 0.0

    def progress(share: float, text: str) -> None:
        nonlocal reported_at
        if time.monotonic() - reported_at > 1:
            reported_at = time.monotonic()
            run.report(share, text)

    with tempfile.TemporaryFile() as file:
        write_pack(file, snapshot, progress, language)
        mark = "" if language == ENGLISH else f"-{language}"
        content = File(file, f"evidence-{safe_name(snapshot.name)}-{day}{mark}.zip")
        content.size = file.tell()
        with transaction.atomic():
            run.report(0.95, message("pack_job.storing", "Storing the pack"))
            return EvidencePack.objects.create(
                site=job.site,
                job=job,
                as_of=day,
                file=store_file(job.created_by, job.site, content),
                head_sequence=snapshot.head.sequence,
                head_sha256=snapshot.head.sha256,
            )


def make_pack(run: Run, as_of: str, language: str = ENGLISH) -> Outcome:
    pack = EvidencePack.objects.filter(job=run.job).first()
    pack = pack or _store_pack(run, date.fromisoformat(as_of), language)
    return Outcome(
        message("pack_job.done", "{pack} is ready.", pack=pack),
        page_url=reverse("packs", args=[pack.site_id]),
        result_url=reverse("api:evidence-packs-file", args=[pack.pk]),
    )
