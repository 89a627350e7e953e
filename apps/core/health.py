"""Whether the application can serve: its database answers, and its disks take a write."""

import logging
import os
import tempfile
from pathlib import Path

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, connection, transaction
from django.http import HttpRequest, JsonResponse

logger = logging.getLogger(__name__)

# Random, so that no file system can compress it away.
PROBE = os.urandom(2**20)
# PostgreSQL's class of errors for a full disk and other exhausted resources.
INSUFFICIENT_RESOURCES = "53"


def _probe_folder(folder: Path | None) -> None:
    """A real write also meets quotas and read-only mounts, which free space does not show."""
    with tempfile.TemporaryFile(dir=folder) as file:
        file.write(PROBE)
        file.flush()


def _probe_postgresql() -> None:
    """Its disk may be another machine's. These rows outgrow its memory, so it writes them out."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL work_mem = '64kB'")
        cursor.execute("SELECT count(*) FROM generate_series(1, 20000)")


def _fault() -> str:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return "no database"
    try:
        if connection.vendor == "postgresql":
            _probe_postgresql()
        else:
            _probe_folder(Path(connection.settings_dict["NAME"]).parent)
        # Uploads and packs pass through the temporary folder.
        _probe_folder(None)
    except (OSError, DatabaseError) as error:
        logger.error("A trial write failed: %s", error)
        code = getattr(error.__cause__, "pgcode", None) or ""
        is_disk = isinstance(error, OSError) or code.startswith(INSUFFICIENT_RESOURCES)
        return "disk full" if is_disk else "no database"
    return ""


@login_not_required
def healthz(request: HttpRequest) -> JsonResponse:
    fault = _fault()
    return JsonResponse({"status": fault or "ok"}, status=503 if fault else 200)
