"""The worker and the clock that `tankrbi serve` runs as threads."""

import logging
import threading
import time

from celery import current_app
from django.conf import settings
from django.db import connection
from django.utils.module_loading import import_string

from . import services

logger = logging.getLogger(__name__)


def _work() -> None:
    current_app.WorkController(
        pool_cls="solo", concurrency=1, without_mingle=True, without_gossip=True
    ).start()


def _keep_time() -> None:
    """Does what Celery beat does in production."""
    next_at = dict.fromkeys(settings.CELERY_BEAT_SCHEDULE, 0.0)
    while True:
        for name, entry in settings.CELERY_BEAT_SCHEDULE.items():
            if time.monotonic() >= next_at[name]:
                next_at[name] = time.monotonic() + entry["schedule"]
                try:
                    import_string(entry["task"])()
                except Exception:
                    logger.exception("The periodic task %s failed", name)
                finally:
                    connection.close()
        time.sleep(1)


def start_threads() -> None:
    if not settings.REDIS_URL:
        # On SQLite this process is the only worker, so whatever is running was cut off.
        services.sweep(workers_gone=connection.vendor == "sqlite")
        threading.Thread(target=_work, name="worker", daemon=True).start()
    threading.Thread(target=_keep_time, name="clock", daemon=True).start()
