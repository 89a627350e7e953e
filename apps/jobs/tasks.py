from celery import shared_task, signals
from django.db import close_old_connections

from . import runner, services


@signals.task_prerun.connect
@signals.task_postrun.connect
def _check_connections(**details: object) -> None:
    """As around a request: a sound connection is kept, and a broken or old one replaced."""
    close_old_connections()


@shared_task
def run_job() -> None:
    if runner.run_next_job():
        services.wake_worker()


@shared_task
def sweep() -> None:
    services.sweep()
