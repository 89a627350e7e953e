"""Runs inside an installation: multiplies its simulated fleet, and times its pages."""

import json
import time
from datetime import timedelta
from statistics import median
from typing import Any

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Max
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.analysis.models import Assessment, DueDate, RiskCurve, RiskYear, TankState
from apps.inspections.models import (
    ChecklistItem,
    Finding,
    FloorReading,
    Inspection,
    Round,
    SiteChecklist,
    ThicknessReading,
    Visit,
)
from apps.inspections.services.findings import save_finding
from apps.inspections.services.rounds.recording import TankReport, sign_round
from apps.inspections.services.site_checklists import save_item, save_site_checklist
from apps.jobs.models import Job
from apps.planning.models import Outage
from apps.sites.models import Change, Site, User
from apps.tanks.models import Component, Plate, Tank

COPIED = (
    *(Tank, Component, Plate, Inspection, FloorReading, ThicknessReading),
    *(RiskCurve, RiskYear, Assessment, TankState, DueDate, Outage, Job, Change, Finding, Visit),
)
PAGES = (
    *("/sites/1/", "/sites/1/matrix/", "/sites/1/schedule/", "/sites/1/tanks/"),
    *("/sites/1/rounds/", "/sites/1/due-checks/"),
    *("/sites/1/evidence-packs/deleted/", "/api/v1/jobs/?page_size=50"),
    *("/tanks/7/", "/tanks/7/floor/", "/tanks/7/shell/", "/tanks/7/inspections/"),
    *("/all-sites/", "/all-sites/schedule/", "/all-sites/findings/", "/all-sites/budget/"),
    *("/all-sites/checks/", "/api/v1/all-sites/", "/api/v1/all-sites/schedule/?page_size=50"),
)
# Pages of 50, since the small fleet cannot fill a longer one.
API_LISTS = tuple(
    f"/api/v1/{name}/?page_size=50"
    for name in ("tanks", "schedule", "due-work", "inspections", "floor-readings", "assessments")
)


def raise_findings() -> None:
    user = User.objects.get()
    for tank in Tank.objects.all():
        save_finding(user, Finding(tank=tank, severity="high", location="Roof", description="Worn"))


def check_vents() -> None:
    """A recurring check that was made on four tanks of five, and is overdue on the rest."""
    user, site, today = User.objects.get(), Site.objects.get(), timezone.localdate()
    check = SiteChecklist(site=site, name="Vents", kind="recurring", interval=12)
    check.first_due_on = today - timedelta(days=30)
    save_item(user, ChecklistItem(checklist=save_site_checklist(user, check), place="Pallet"))
    reports = [TankReport(tank) for tank in site.tanks.all() if tank.pk % 5]
    sign_round(user, Round(site=site, checklist=check, walked_on=today), reports)


def _copy_of(column: Any, last_ids: dict[Any, int]) -> str:
    name = f'"{column.column}"'
    target = column.related_model or (column.model if column.primary_key else None)
    if column.model is Change and column.name in ("sequence", "tank_id"):
        target = Change if column.name == "sequence" else Tank
    if target in last_ids:
        return f"{name} + copy * {last_ids[target]}"
    return f"{name} || '/' || copy" if column.name in ("tag", "subject") else name


def multiply(times: int) -> None:
    """Copies every tank's rows in PostgreSQL. The copies' change log does not verify."""
    last_ids = {model: model._base_manager.aggregate(last=Max("pk"))["last"] for model in COPIED}
    with transaction.atomic(), connection.cursor() as cursor:
        # Checking five million foreign keys would take longer than all the rest.
        cursor.execute("SET LOCAL session_replication_role = replica")
        for model in COPIED:
            table, columns = model._meta.db_table, model._meta.concrete_fields
            names = ", ".join(f'"{column.column}"' for column in columns)
            values = ", ".join(_copy_of(column, last_ids) for column in columns)
            copies = f"generate_series(1, {times - 1}) AS copy, {table} ORDER BY copy"
            cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {copies}")
        for sql in connection.ops.sequence_reset_sql(no_style(), COPIED):
            cursor.execute(sql)


def time_pages(repeats: int = 15) -> None:
    """Prints each address's number of queries and median seconds."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    client = Client(headers={"Host": "127.0.0.1"})
    client.force_login(User.objects.get(), "django.contrib.auth.backends.ModelBackend")
    figures = {}
    for path in (*PAGES, *API_LISTS):
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200, path
        count, seconds = len(queries), []
        for _ in range(repeats):
            started = time.perf_counter()
            client.get(path)
            seconds.append(time.perf_counter() - started)
        figures[path] = (count, median(seconds))
    size = {"tanks": Tank.objects.count(), "readings": FloorReading.objects.count()}
    print(json.dumps({"pages": figures, **size}))
