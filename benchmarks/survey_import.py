"""Imports a simulated survey of a million readings, beside COPY of the same rows.

python -m benchmarks.survey_import [ROWS]
"""

import io
import json
import resource
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from urllib.request import Request, urlopen

import numpy as np

from benchmarks.services import Installation, Postgres

PLATES = 500
HERE = "benchmarks.survey_import"


def write_survey(path: Path, rows: int) -> None:
    chance = np.random.default_rng(0)
    plates = np.arange(rows) * PLATES // rows + 1
    remaining = 8 - np.minimum(chance.gamma(2, 0.25, rows), 5)
    spots = chance.integers(0, [2000, 6000], (rows, 2))
    header = "Plate,Remaining (mm),X (mm),Y (mm)"
    table = np.column_stack([plates, remaining, spots])
    np.savetxt(path, table, "P%d,%.2f,%d,%d", header=header, comments="")


def queue(path: str) -> None:
    """Inside an installation: a tank, and the job that imports its survey."""
    from datetime import date

    from django.core.files import File

    from apps.inspections.models import Inspection
    from apps.inspections.services.surveys import queue_floor_survey
    from apps.sites.credentials import create_token
    from apps.sites.models import Site, User
    from apps.sites.services import found_site
    from apps.tanks.models import Component, Product, Tank
    from apps.tanks.services import create_tank, save_product

    user = User.objects.create_user("engineer")
    site = found_site(user, Site(name="Simulated"))
    product = save_product(user, Product(site=site, name="Diesel"))
    tank = Tank(site=site, tag="T-1", product=product, built_on=date(2000, 1, 1), simulated=True)
    create_tank(user, tank, Component(nominal_mm=8, plate_count=PLATES))
    inspection = Inspection(tank=tank, kind="internal", inspected_on=date(2020, 1, 1))
    with Path(path).open("rb") as stream:
        job = queue_floor_survey(user, inspection, File(stream, "survey.csv"))
    print(json.dumps({"job": job.pk, "tank": tank.pk, "token": create_token(user, "benchmark")}))


def run(job_id: int) -> None:
    """Inside an installation: the job as a worker runs it, with the assessment that ends it."""
    import apps.analysis.tasks  # noqa: F401
    from apps.jobs.models import Job
    from apps.jobs.runner import run_job

    started = time.perf_counter()
    run_job(job_id)
    seconds = time.perf_counter() - started
    job = Job.objects.get(pk=job_id)
    assert job.state == "done", job.message
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(json.dumps({"seconds": seconds, "peak_mb": peak_mb}))


def copy() -> None:
    """Inside an installation: the same rows into the same table, emptied first."""
    from django.db import connection

    from apps.inspections.models import FloorReading
    from apps.inspections.services.bulk import stored_columns

    table, rows = FloorReading._meta.db_table, io.BytesIO()
    target = f"{table} ({', '.join(stored_columns(FloorReading))})"
    with connection.cursor() as cursor:
        cursor.copy_expert(f"COPY {target} TO STDOUT", rows)
        cursor.execute(f"TRUNCATE {table} CASCADE")
        rows.seek(0)
        started = time.perf_counter()
        cursor.copy_expert(f"COPY {target} FROM STDIN", rows)
    print(time.perf_counter() - started)


def _queued(installation: Installation, survey: Path) -> Any:
    installation.run("migrate")
    return json.loads(installation.call(f"{HERE}.queue", str(survey)))


def on_postgres(postgres: Postgres, folder: Path, survey: Path) -> dict[str, float]:
    installation = Installation(folder, DATABASE_URL=postgres.url(postgres.create_database()))
    figures = json.loads(installation.call(f"{HERE}.run", _queued(installation, survey)["job"]))
    return {**figures, "copy": float(installation.call(f"{HERE}.copy"))}


def on_sqlite(folder: Path, survey: Path) -> None:
    with Installation(folder) as installation:
        made = _queued(installation, survey)
        installation.serve()
        headers = {"Authorization": f"Bearer {made['token']}"}

        def ask(path: str, method: str = "GET") -> tuple[Any, float]:
            request = Request(f"{installation.url}/api/v1/{path}", None, headers, method=method)
            started = time.perf_counter()
            return json.load(urlopen(request, timeout=120)), time.perf_counter() - started

        reads, writes, started = [], [], time.perf_counter()
        while True:
            job, seconds = ask(f"jobs/{made['job']}/")
            reads.append(seconds)
            writes.append(ask(f"tanks/{made['tank']}/assess/", "POST")[1])
            if job["finished_at"]:
                break
            time.sleep(0.3)
        print(f"SQLite: {job['state']} in {time.perf_counter() - started:.1f} s")
        for name, waits in (("reads", reads), ("writes", writes)):
            print(
                f"  {len(waits)} {name}: median {np.median(waits):.2f} s, most {max(waits):.2f} s"
            )


def main(rows: int = 1_000_000) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, seconds = Path(name), []
        survey = folder / "survey.csv"
        with Postgres() as postgres:
            for count in (rows // 10, rows):
                write_survey(survey, count)
                found = on_postgres(postgres, folder / "postgres", survey)
                seconds.append(found["seconds"])
                print(
                    f"PostgreSQL, {count:,} rows: {found['seconds']:.1f} s, "
                    f"{found['seconds'] / found['copy']:.2f} times COPY's {found['copy']:.1f} s, "
                    f"peak {found['peak_mb']:.0f} MB",
                    flush=True,
                )
        print(f"Ten times the rows took {seconds[1] / seconds[0]:.1f} times as long", flush=True)
        on_sqlite(folder / "sqlite", survey)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
