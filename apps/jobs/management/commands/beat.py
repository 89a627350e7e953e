from typing import Any

from celery import current_app
from django.conf import settings
from django.core.management import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Run Celery beat, the clock of the sweep and the e-mail digests. It needs REDIS_URL."

    def handle(self, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError("Set REDIS_URL. Without Redis, `tankrbi serve` keeps time itself.")
        current_app.start(["--quiet", "beat", f"--schedule={settings.HOME_DIR / 'beat'}"])
