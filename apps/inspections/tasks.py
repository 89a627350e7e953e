from celery import shared_task

from .services import drafts


@shared_task
def discard_abandoned_drafts() -> None:
    drafts.discard_abandoned()
