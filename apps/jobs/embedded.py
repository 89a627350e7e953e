"""The worker and the clock that `tankrbi serve` runs as threads."""

import threading

from celery import current_app
from django.conf import settings
from django.db import connection
from django.utils.module_loading import import_string

from .periodic import repeat, start_pulse
from .services import sweep


def _work() -> None:
    current_app.WorkController(
        pool_cls="solo", concurrency=1, without_mingle=True, without_gossip=True
    ).start()


def start_threads() -> None:
    if not settings.REDIS_URL:
        # On SQLite this process is the only worker, so whatever is running was cut off.
        sweep(workers_gone=connection.vendor == "sqlite")
        threading.Thread(target=_work, name="worker", daemon=True).start()
        start_pulse()
    for entry in settings.CELERY_BEAT_SCHEDULE.values():
        repeat(import_string(entry["task"]), entry["schedule"])
