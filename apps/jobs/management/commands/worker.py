from typing import Any

from celery import current_app
from django.conf import settings
from django.core.management import BaseCommand, CommandError

from apps.jobs.periodic import start_pulse


class Command(BaseCommand):
    help = "Run a Celery worker, which does one job at a time. It needs REDIS_URL."

    def handle(self, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError(
                "Set REDIS_URL. Without Redis, `tankrbi serve` runs the jobs itself."
            )
        start_pulse()
        alone = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
        current_app.start(["--quiet", "worker", "--pool=solo", *alone])
