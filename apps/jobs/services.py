"""Queues jobs, and queues again those that were lost."""

import logging
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from celery import current_app
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.sites.models import Site, User

from .models import Job, State

logger = logging.getLogger(__name__)

WORKER_LOST_AFTER = timedelta(seconds=45)
MESSAGE_LOST_AFTER = timedelta(seconds=45)
MAX_ATTEMPTS = 5
MAX_SENT_PER_SWEEP = 500


def enqueue(
    site: Site,
    actor: User | None,
    title: str,
    handler: str,
    arguments: dict[str, Any],
    *,
    subject: str = "",
    join_queued: bool = False,
) -> Job:
    """Queues `handler(run, **arguments)`, which must be safe to run twice.

    With `join_queued`, a job of the same handler and subject that has not started serves instead.
    """
    with transaction.atomic():
        if join_queued:
            # The lock keeps a worker from starting it before the caller's changes are committed.
            waiting = Job.objects.select_for_update().filter(subject=subject, state=State.QUEUED)
            if job := waiting.filter(handler=handler).first():
                return job
        job = Job.objects.create(
            site=site,
            created_by=actor,
            title=title[:300],
            handler=handler,
            arguments=arguments,
            subject=subject,
        )
        transaction.on_commit(lambda: send([job.pk]), robust=True)
    return job


def send(job_ids: Iterable[int]) -> None:
    sent = []
    try:
        for job_id in job_ids:
            current_app.send_task("apps.jobs.tasks.run_job", args=[job_id])
            sent.append(job_id)
    except Exception as error:
        # Each broker fails in its own way, and the sweep sends the rest.
        logger.warning("The broker took no message: %s", error)
    Job.objects.filter(pk__in=sent).update(sent_at=timezone.now())


def sweep(*, workers_gone: bool = False) -> None:
    """Sends again what the broker lost, and queues again what lost its worker.

    `workers_gone` says that no worker can be alive, as when the embedded server starts.
    """
    now = timezone.now()
    lost = Job.objects.filter(state=State.RUNNING)
    unsent = Job.objects.filter(state=State.QUEUED)
    if not workers_gone:
        lost = lost.filter(heartbeat_at__lt=now - WORKER_LOST_AFTER)
        unsent = unsent.filter(Q(sent_at=None) | Q(sent_at__lt=now - MESSAGE_LOST_AFTER))
    if lost.exists():
        lost.filter(attempts__gte=MAX_ATTEMPTS).update(
            state=State.CRASHED,
            finished_at=now,
            message=_("Its worker stopped %(count)d times.") % {"count": MAX_ATTEMPTS},
        )
        again = lost.update(state=State.QUEUED, sent_at=None)
        logger.warning("%d jobs lost their worker and are queued again", again)
    if job_ids := list(unsent.order_by("id").values_list("pk", flat=True)[:MAX_SENT_PER_SWEEP]):
        send(job_ids)
