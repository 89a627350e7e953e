"""Work that a process repeats in a thread of its own."""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.utils import timezone

from .models import Worker
from .services import sweep

logger = logging.getLogger(__name__)

SILENT_WORKER_LISTED_FOR = timedelta(hours=1)


def repeat(task: Callable[[], object], seconds: float) -> None:
    def loop() -> None:
        while True:
            try:
                task()
            except (OperationalError, InterfaceError) as error:
                logger.warning("%s could not use the database: %s", task.__name__, error)
            except Exception:
                logger.exception("%s failed", task.__name__)
            finally:
                connection.close()
            time.sleep(seconds)

    threading.Thread(target=loop, name=task.__name__, daemon=True).start()


def _pulse() -> None:
    now, name = timezone.now(), f"{socket.gethostname()}:{os.getpid()}"
    if not Worker.objects.filter(name=name).update(seen_at=now):
        Worker.objects.filter(seen_at__lt=now - SILENT_WORKER_LISTED_FOR).delete()
        Worker.objects.create(name=name, seen_at=now)
    # Beat's sweep travels through the broker, so it would wait behind a long queue.
    sweep()


def start_pulse() -> None:
    repeat(_pulse, settings.HEARTBEAT_SECONDS)
