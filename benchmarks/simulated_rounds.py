"""Runs inside an installation: walks monthly rounds, and packs and measures what is stored."""

import json
import time
from pathlib import Path

from django.db import connection
from django.utils import timezone

from apps.analysis.engine.dates import add_months
from apps.analysis.models import Assessment
from apps.evidence.pack.builder import write_pack
from apps.evidence.pack.snapshot import Snapshot
from apps.inspections.models import Finding, Inspection, Round
from apps.inspections.services.rounds.recording import ItemReport, TankReport, sign_round
from apps.sites.models import Site, User


def walk(months: int) -> None:
    """One round a month, up to today. Each year one more tank has a defect, which stays open."""
    user, site = User.objects.get(), Site.objects.get()
    tanks = list(site.tanks.all())
    started = time.process_time()
    for month in range(months):
        reports = [TankReport(tank) for tank in tanks]
        rust = {"paint": ItemReport(note="Rust on the lowest course, north side")}
        reports[month // 12] = TankReport(tanks[month // 12], items=rust)
        day = add_months(timezone.localdate(), month + 1 - months)
        sign_round(user, Round(site=site, walked_on=day), reports)
    print((time.process_time() - started) / months)


def pack_and_measure(path: str) -> None:
    with Path(path).open("wb") as file:
        write_pack(file, Snapshot(Site.objects.get(), timezone.localdate()), lambda *_told: None)
    with connection.cursor() as cursor:
        cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        size_bytes = cursor.fetchone()[0]
    counts = {
        "rounds": Inspection.objects.filter(kind="routine").count(),
        "assessments": Assessment.objects.count(),
        "findings": Finding.objects.count(),
    }
    print(json.dumps({"size_bytes": size_bytes, **counts}))
