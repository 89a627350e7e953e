"""Queues automatic jobs for many subjects in a few statements."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from apps.core.rows import insert_records
from apps.sites.models import Site, User

from .models import Job, State
from .services import wake_worker

# A worker that ends a job wakes the next, so these need only start every idle worker.
MOST_WAKE_UPS = 32


def enqueue_each(
    site: Site, actor: User | None, handler: str, work: Mapping[str, tuple[str, dict[str, Any]]]
) -> None:
    """`work` has the title and arguments for each subject. A job that is waiting serves instead."""
    with transaction.atomic():
        # The lock keeps a worker from starting one before the caller's changes are committed.
        waiting = site.jobs.select_for_update().filter(state=State.QUEUED, cancelled_at=None)
        served = set(waiting.filter(handler=handler, subject__in=work).values_list("subject"))
        common = {"site": site, "created_by": actor, "handler": handler, "automatic": True}
        jobs = [
            Job(subject=subject, title=title, arguments=arguments, **common)
            for subject, (title, arguments) in work.items()
            if (subject,) not in served
        ]
        insert_records(jobs)
        for _job in jobs[:MOST_WAKE_UPS]:
            transaction.on_commit(wake_worker, robust=True)
