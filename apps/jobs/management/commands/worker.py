from typing import Any

from celery import current_app
from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser


class Command(BaseCommand):
    help = "Run a Celery worker. It needs REDIS_URL."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=1, help="jobs at once")

    def handle(self, concurrency: int, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError(
                "Set REDIS_URL. Without Redis, `tankrbi serve` runs the jobs itself."
            )
        pool = "solo" if concurrency == 1 else "prefork"
        quiet = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
        current_app.worker_main(
            ["worker", f"--pool={pool}", f"--concurrency={concurrency}", *quiet]
        )
