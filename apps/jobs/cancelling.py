"""Cancels jobs. One that has started stops at its next report, and undoes what it had begun."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.sites.access import has_role
from apps.sites.log.write import locked
from apps.sites.models import Role, User

from .models import Job, State

# Sent with `job`, in the transaction that ends it. A receiver clears away what was prepared for
# the job, and may return a sentence for its message.
job_cancelled = Signal()


def end_as_cancelled(job: Job) -> None:
    """The caller holds the site's lock and the job's row."""
    job.state = State.FAILED
    job.finished_at = timezone.now()
    job.save(update_fields=["state", "finished_at"])
    notes = [note for _receiver, note in job_cancelled.send(Job, job=job) if note]
    cancelled = message("job.cancelled", "Cancelled by {name}.", name=job.cancelled_by)
    Job.objects.filter(pk=job.pk).update(**job.columns_for(joined([cancelled, *notes], " ")))


def _note_request(actor: User, job_id: int) -> None:
    job = Job.objects.select_for_update().get(pk=job_id)
    if job.cancelled_at:
        return
    if job.finished:
        raise ValidationError(_("This job has ended, so it cannot be cancelled."))
    job.cancelled_at = timezone.now()
    job.cancelled_by = actor
    job.save(update_fields=["cancelled_at", "cancelled_by"])
    # An attempt that was cut off may have saved everything, which only its handler can tell.
    if not job.attempts:
        end_as_cancelled(job)


def may_cancel(user: User, job: Job) -> bool:
    asked_for_it = not job.automatic and job.created_by_id == user.pk
    return has_role(user, job.site, Role.AUDITOR if asked_for_it else Role.ENGINEER)


def cancel_job(actor: User, job: Job) -> Job:
    """For whoever asked for the job, or an engineer. Returns the job as it then stands."""
    if not may_cancel(actor, job):
        raise PermissionDenied(_("Only an engineer, or whoever asked for a job, may cancel it."))
    # A job that has started may hold the site's lock for long.
    with transaction.atomic() if job.attempts else locked(job.site):
        _note_request(actor, job.pk)
    job.refresh_from_db()
    return job
