"""Runs inside an installation, so it uses only the names that release 0.1.0 has too."""

import json
import threading
import time
from contextlib import suppress
from pathlib import Path

from apps.sites.changes import locked
from django.core.files.base import ContentFile
from django.db import OperationalError, connection
from django.urls import reverse

from apps.inspections.services.uploads import queue_import, review, start_upload
from apps.jobs.runner import run_job
from apps.sites.models import Site, User
from apps.sites.services import found_site


class OtherWriter(threading.Thread):
    """Takes the same site's lock twenty times a second, and notes its longest wait."""

    def __init__(self, site: Site) -> None:
        super().__init__(daemon=True)
        self.site, self.longest_seconds, self.ended = site, 0.0, threading.Event()

    def _write(self) -> bool:
        with suppress(OperationalError), locked(self.site):
            return bool(Site.objects.filter(pk=self.site.pk).update(description=""))
        return False

    def run(self) -> None:
        while not self.ended.wait(0.05):
            started_at = time.perf_counter()
            while not self._write():
                pass
            self.longest_seconds = max(self.longest_seconds, time.perf_counter() - started_at)
        connection.close()


def _import(user: User, site: Site, path: Path) -> dict[str, float]:
    other = OtherWriter(site)
    other.start()
    upload = start_upload(user, site, "register", ContentFile(path.read_bytes(), path.name))
    started_at = time.thread_time()
    assert review(user, upload).plan
    previewed_at, wall_start = time.thread_time(), time.perf_counter()
    job = queue_import(user, upload)
    run_job(job.pk)
    seconds = {"import": time.thread_time() - previewed_at, "preview": previewed_at - started_at}
    seconds["wall"] = time.perf_counter() - wall_start
    other.ended.set()
    other.join()
    job.refresh_from_db()
    assert job.state == "done", job.message
    return seconds | {"wait": other.longest_seconds}


def measure(paths: list[str], log_path: str) -> None:
    """Imports each file into one new site, and saves the log as it stood after the first."""
    reverse("home")  # A server has loaded its pages before any import.
    user = User.objects.create_user("manager")
    site = found_site(user, Site(name="Depot"))
    figures = [_import(user, site, Path(paths[0]))]
    entries = site.changes.order_by("sequence").values_list("model", "tank_id", "after")
    Path(log_path).write_text(json.dumps(list(entries)))
    print(json.dumps(figures + [_import(user, site, Path(path)) for path in paths[1:]]))
