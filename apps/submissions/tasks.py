from celery import shared_task

from . import claims, held_files


@shared_task
def forget_old() -> None:
    claims.forget_old()
    held_files.forget_old()
