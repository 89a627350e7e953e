"""Assesses simulated tanks through Redis and real workers, beside the engine alone.

python -m benchmarks.fleet [TANKS]
"""

import json
import re
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import cycle
from pathlib import Path
from urllib.request import Request, urlopen

import numpy as np

from .services import ROOT, Installation, Postgres, Process, Redis, wait_for

INSIDE = "benchmarks.simulated_fleet"
CLIENTS, READING_SECONDS = 20, 60
READ = ("tanks/?page_size=50", "schedule/?kind=internal", "sites/1/risk-matrix/", "tanks/7/")
MOST_TANK_SECONDS, MOST_OVERHEAD, LEAST_REPEAT_GAIN, MOST_GROWTH = 2, 0.25, 20, 0.1


def memory_mb(worker: Process) -> float:
    """Of the process and its children, on Linux."""
    own = worker.child.pid
    ids = [own, *Path(f"/proc/{own}/task/{own}/children").read_text().split()]
    status = "".join(Path(f"/proc/{each}/status").read_text() for each in ids)
    return sum(map(int, re.findall(r"VmRSS:\s+(\d+)", status))) / 1024


class Fleet:
    """A copy of the unassessed fleet, with its workers."""

    def __init__(self, postgres: Postgres, template: str, redis: Redis, folder: Path) -> None:
        self.postgres, self.database = postgres, postgres.create_database(template)
        urls = {"DATABASE_URL": postgres.url(self.database), "REDIS_URL": redis.url}
        self.installation = Installation(folder, ROOT, **urls, TANKRBI_LOG_LEVEL="INFO")

    def ask(self, sql: str) -> float:
        return float(self.postgres.query(sql, self.database)[0][0] or 0)

    def start(self, workers: int) -> list[Process]:
        self.postgres.query("DELETE FROM jobs_job; DELETE FROM jobs_worker", self.database)
        self.installation.call(f"{INSIDE}.queue_all")
        return [self.installation.worker() for _ in range(workers)]

    def wait_until_done(self, share: float = 1) -> None:
        done = "SELECT avg((finished_at IS NOT NULL)::int) FROM jobs_job"
        wait_for(lambda: self.ask(done) >= share, 3600, pause=1)

    def seconds(self, workers: list[Process]) -> float:
        """For all jobs, at the pace from each worker's first, which loads the engine."""
        self.wait_until_done()
        for worker in workers:
            worker.kill()
        assert not self.ask("SELECT count(*) FROM jobs_job WHERE state <> 'done'")
        ends = self.postgres.query("SELECT finished_at FROM jobs_job ORDER BY 1", self.database)
        span = ends[-1][0] - ends[len(workers) - 1][0]
        return span.total_seconds() * len(ends) / (len(ends) - len(workers))


def read_for_a_minute(url: str, token: str) -> list[float]:
    """The seconds of each request; NaN for one that failed."""
    seconds, deadline = [], time.monotonic() + READING_SECONDS
    for path in cycle(READ):
        if (started := time.monotonic()) > deadline:
            break
        seconds.append(np.nan)
        request = Request(f"{url}/api/v1/{path}", headers={"Authorization": f"Bearer {token}"})
        with suppress(OSError), urlopen(request, timeout=60) as response:
            json.load(response)
            seconds[-1] = time.monotonic() - started
    return seconds


def under_load(fleet: Fleet, token: str) -> bool:
    installation = fleet.installation
    installation.serve()
    fleet.start(1)
    fleet.wait_until_done(0.01)
    with ThreadPoolExecutor(CLIENTS) as clients:
        all_seconds = clients.map(
            lambda _: read_for_a_minute(installation.url, token), range(CLIENTS)
        )
        seconds = np.concatenate(list(all_seconds))
    waiting = fleet.ask("SELECT count(*) FROM jobs_job WHERE finished_at IS NULL")
    print(
        f"{CLIENTS} clients, {len(seconds)} requests: {np.isnan(seconds).sum()} errors, median "
        f"{np.nanmedian(seconds):.2f} s, 95th percentile {np.nanquantile(seconds, 0.95):.2f} s; "
        f"{waiting:.0f} jobs were still waiting"
    )
    return not np.isnan(seconds).any()


def through_redis(one: Fleet, two: Fleet) -> bool:
    [worker] = one.start(1)
    one.wait_until_done(0.1)
    early_mb = memory_mb(worker)
    one.wait_until_done()
    late_mb = memory_mb(worker)
    first = one.seconds([worker])
    # From the worker's own log, so that both times come from the same minutes.
    engine = np.array(re.findall(r"([\d.]+) s in the engine", worker.output()), float)
    overhead = first / len(engine) / engine[1:].mean() - 1
    print(f"One tank in the engine: median {np.median(engine):.2f} s, most {max(engine):.2f} s")
    print(f"{len(engine)} tanks, one worker: {first:.1f} s, {overhead:+.0%} on the engine's time")
    print(f"Its memory: {early_mb:.0f} MB after a tenth of them, {late_mb:.0f} MB at the end")
    again = one.seconds(one.start(1))
    print(f"Again with nothing changed: {again:.1f} s, {first / again:.0f} times as fast")
    shared = two.seconds(two.start(2))
    print(f"Two workers: {shared:.1f} s, {first / shared:.2f} times as fast")
    return (
        max(engine) <= MOST_TANK_SECONDS
        and overhead <= MOST_OVERHEAD
        and first / again >= LEAST_REPEAT_GAIN
        and late_mb <= early_mb * (1 + MOST_GROWTH)
    )


def main(tanks: int = 200) -> int:
    with tempfile.TemporaryDirectory() as name, Postgres() as postgres, Redis() as redis:
        template = postgres.create_database()
        maker = Installation(Path(name), DATABASE_URL=postgres.url(template))
        maker.run("migrate")
        token = maker.call(f"{INSIDE}.build", tanks)
        one, two, busy = (Fleet(postgres, template, redis, Path(name)) for _ in range(3))
        with one.installation, two.installation, busy.installation:
            return int(not all([through_redis(one, two), under_load(busy, token)]))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
