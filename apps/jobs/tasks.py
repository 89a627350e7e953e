from celery import shared_task

from . import runner, services


@shared_task
def run_job() -> None:
    if runner.run_oldest_job():
        services.wake_worker()


@shared_task
def sweep() -> None:
    services.sweep()
