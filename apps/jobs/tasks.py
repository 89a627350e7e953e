from celery import shared_task

from . import runner, services


@shared_task
def run_job(job_id: int) -> None:
    runner.run_job(job_id)


@shared_task
def sweep() -> None:
    services.sweep()
