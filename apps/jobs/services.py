"""Queues jobs, and queues again those that were lost."""

import logging
from datetime import timedelta
from math import inf
from time import monotonic
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.analysis.engine.messages import message
from apps.core.locks import unless_held
from apps.sites.models import Site, User

from .models import Job, State

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 5
MAX_TITLE_LENGTH = 300
BROKER_PAUSE_SECONDS = 3
_broker_failed_at = -inf


def enqueue(
    site: Site,
    actor: User | None,
    title: str,
    handler: str,
    arguments: dict[str, Any],
    *,
    subject: str = "",
    join_queued: bool = False,
    automatic: bool = False,
    after_earlier: bool = False,
) -> Job:
    """Queues `handler(run, **arguments)`, which must be safe to run twice.

    With `join_queued`, a job of the same handler and subject that has not started serves instead.
    Nobody waits for an `automatic` job. With `after_earlier`, the site's earlier jobs go first.
    """
    with transaction.atomic():
        if join_queued:
            # The lock keeps a worker from starting it before the caller's changes are committed.
            waiting = Job.objects.select_for_update().filter(subject=subject, state=State.QUEUED)
            if job := waiting.filter(handler=handler, cancelled_at=None).first():
                if job.automatic and not automatic:
                    job.automatic = False
                    job.save(update_fields=["automatic"])
                return job
        job = Job.objects.create(
            site=site,
            created_by=actor,
            title=title if len(title) <= MAX_TITLE_LENGTH else title[:MAX_TITLE_LENGTH],
            handler=handler,
            arguments=arguments,
            subject=subject,
            automatic=automatic,
            after_earlier=after_earlier,
        )
        transaction.on_commit(wake_worker, robust=True)
    return job


def _automatic(subject: str) -> QuerySet[Job]:
    return Job.objects.filter(subject=subject, state=State.QUEUED, automatic=True)


def promote(subject: str) -> None:
    """A person now waits for the automatic work on that subject."""
    waiting = _automatic(subject)
    # Read first, since even an update of nothing waits for SQLite's lock.
    if subject and waiting.exists():
        waiting.update(automatic=False)


def promote_for_reader(subject: str) -> None:
    """For a page, which waits for no lock. If one is held, the page's next reading promotes it."""
    waiting = _automatic(subject)
    if subject and waiting.exists():
        with unless_held(), transaction.atomic():
            free = list(waiting.select_for_update(skip_locked=True).values_list("pk", flat=True))
            waiting.filter(pk__in=free).update(automatic=False)


def wake_worker() -> None:
    """Has a worker take the next queued job. A message names no job, so none can be lost."""
    global _broker_failed_at
    # A dead broker may take seconds to say so, and one request can queue thousands of jobs.
    if monotonic() - _broker_failed_at < BROKER_PAUSE_SECONDS:
        return
    try:
        current_app.send_task("apps.jobs.tasks.run_job")
    except Exception as error:
        # Each broker fails in its own way, and the sweep tries again.
        _broker_failed_at = monotonic()
        logger.warning("The broker took no message: %s", error)


def sweep(*, workers_gone: bool = False) -> None:
    """Queues again what lost its worker, and wakes a worker if anything waits.

    `workers_gone` says that no worker can be alive, as when the embedded server starts.
    """
    now = timezone.now()
    lost = Job.objects.filter(state=State.RUNNING)
    if not workers_gone:
        lost = lost.filter(heartbeat_at__lt=now - timedelta(seconds=settings.WORKER_LOST_SECONDS))
    if lost.exists():
        text = message("job.given_up", "Its worker stopped {count:d} times.", count=MAX_ATTEMPTS)
        given_up = lost.filter(attempts__gte=MAX_ATTEMPTS)
        for job in given_up:
            given_up.filter(pk=job.pk).update(
                state=State.CRASHED, finished_at=now, **job.columns_for(text)
            )
        again = lost.update(state=State.QUEUED)
        logger.warning("%d jobs lost their worker and are queued again", again)
    if Job.objects.filter(state=State.QUEUED).exists():
        wake_worker()
