"""An upload behind the assessments of a whole fleet, against the same upload on an idle server.

python -m benchmarks.fair_queue [TANKS]
"""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import requests

from .services import ROOT, Installation, Postgres, Redis, wait_for

INSIDE = "benchmarks.simulated_uploads"
MOST_RATIO, ROUNDS = 3, 3
# One to load the engine, then the idle ones, then those behind the run.
UPLOADS_A_SITE = 1 + 2 * ROUNDS


class Sender:
    """Sends one survey to tanks that are all alike, and waits as a program would."""

    def __init__(self, url: str, world: dict[str, Any]) -> None:
        self.url, self.survey = f"{url}/api/v1", world["survey"]
        self.session = requests.Session()
        self.session.headers["Authorization"] = f"Bearer {world['token']}"
        self.tanks: dict[str, Iterator[int]] = {
            site: iter(ids) for site, ids in world["tanks"].items()
        }
        self.dates: set[str] = set()

    def ask(self, path: str, method: str = "GET", **content: Any) -> Any:
        response = self.session.request(method, f"{self.url}/{path}", timeout=60, **content)
        response.raise_for_status()
        return response.json()

    def waiting(self) -> int:
        return len(self.ask("jobs/?state=queued&page_size=1000")["results"])

    def upload(self, site: str) -> float:
        """The seconds until the tank has its new dates."""
        tank, started = next(self.tanks[site]), time.perf_counter()
        form = {"data": {"inspected_on": "2022-06-01"}, "files": {"file": ("a.csv", self.survey)}}
        job = self.ask(f"tanks/{tank}/surveys/", "POST", **form)
        wait_for(lambda: self.ask(f"jobs/{job['id']}/")["finished_at"], 600, pause=0.1)
        seconds = time.perf_counter() - started
        job = self.ask(f"jobs/{job['id']}/")
        assert job["state"] == "done", job["message"]
        self.dates.add(self.ask(f"schedule/?tank={tank}&kind=internal")["results"][0]["due_on"])
        return seconds


def measure(name: str, installation: Installation, world: dict[str, Any]) -> bool:
    installation.serve()
    sender = Sender(installation.url, world)
    for site in sender.tanks:
        sender.upload(site)
    idle = median(sender.upload(site) for _ in range(ROUNDS) for site in sender.tanks)
    sender.ask("sites/1/policy/", "PATCH", json={"risk_target_per_year": 30_000})
    queued = sender.waiting()
    behind = {site: max(sender.upload(site) for _ in range(ROUNDS)) for site in sender.tanks}
    left = sender.waiting()
    in_hand = float(installation.call(f"{INSIDE}.longest_automatic_job"))
    print(f"{name}: idle {idle:.2f} s; {queued} jobs queued, of up to {in_hand:.2f} s each")
    for site, seconds in behind.items():
        print(f"  From {site}: at most {seconds:.2f} s, {seconds / idle:.1f} times the idle time")
    print(f"  {left} jobs were still waiting. The uploads gave: {', '.join(sender.dates)}")
    in_time = max(behind.values()) <= MOST_RATIO * idle + in_hand
    return in_time and left > 0 and len(sender.dates) == 1


def main(tanks: int = 200) -> int:
    with tempfile.TemporaryDirectory() as name, Postgres() as postgres, Redis() as redis:
        embedded = Installation(Path(name, "embedded"))
        embedded.run("migrate")
        token = embedded.call("benchmarks.simulated_fleet.build", tanks)
        world = json.loads(embedded.call(f"{INSIDE}.build", UPLOADS_A_SITE)) | {"token": token}
        embedded.run("backup", Path(name, "fleet.zip"))
        urls = {"DATABASE_URL": postgres.url(postgres.create_database()), "REDIS_URL": redis.url}
        celery = Installation(Path(name, "celery"), ROOT, **urls)
        celery.run("restore", Path(name, "fleet.zip"))
        with embedded:
            met = measure("Embedded worker on SQLite", embedded, world)
        with celery:
            celery.worker()
            met &= measure("One Celery worker on PostgreSQL", celery, world)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
