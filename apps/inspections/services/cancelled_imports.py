"""Clears away the hidden draft of an import that was cancelled."""

from typing import Any

from apps.analysis.engine.messages import message
from apps.jobs.models import Job

from ..models import Inspection

IMPORT_HANDLERS = (
    "apps.analysis.tasks.import_and_assess",
    "apps.inspections.services.uploads.run_import",
    "apps.inspections.services.deliveries.commit.run_delivery",
)


def on_job_cancelled(job: Job, **_signal: Any) -> str:
    if job.handler not in IMPORT_HANDLERS:
        return ""
    # Imported late: it brings in the readers.
    from .drafts import delete_draft

    drafts = Inspection.objects.filter(state=Inspection.State.DRAFT)
    if draft := drafts.filter(pk=job.arguments.get("inspection_id")).first():
        delete_draft(draft)
    return message("import.cancelled", "Nothing was imported.")
