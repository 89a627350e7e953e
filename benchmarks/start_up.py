"""How soon `tankrbi calc` answers, and how soon a first `tankrbi demo` serves and is assessed."""

import compileall
import json
import re
import resource
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median
from typing import NamedTuple

import requests

from .release import VERSION, released_installation
from .services import MANAGE, ROOT, Installation, wait_for

MOST_CALC_RATIO, MOST_PAGE_SECONDS, MOST_DEMO_SECONDS = 1.5, 15, 60
MOST_DEMO_RATIO = 1
CASES = {
    "extremes": {"maxima_mm": [1.2, 1.9, 1.4, 2.6, 1.7, 1.1, 2.0, 1.5], "bootstrap": 0},
    "forecast": {
        **{"nominal_mm": 10, "minimum_mm": 2.5, "plates": 3, "ages_years": [30]},
        "inspections": [{"age_years": 20, "depths_mm": {"P1": 2.1, "P2": 1.7}}],
    },
}


def seconds_of(command: list[str], text: str = "") -> float:
    def once() -> float:
        started = time.perf_counter()
        subprocess.run(command, input=text, text=True, capture_output=True, check=True)
        return time.perf_counter() - started

    return median(once() for _ in range(5))


def calc() -> bool:
    imports = seconds_of([sys.executable, "-c", "import numpy, scipy.stats, pydantic"])
    ratios = []
    for method, case in CASES.items():
        seconds = seconds_of([*MANAGE, "calc", method], json.dumps(case))
        ratios.append(seconds / imports)
        print(
            f"calc {method}: {seconds:.2f} s, {ratios[-1]:.2f} times the imports' {imports:.2f} s"
        )
    return max(ratios) <= MOST_CALC_RATIO


class DemoStart(NamedTuple):
    first_page_seconds: float
    whole_seconds: float
    processor_seconds: float
    jobs: int


def _children_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def start_demo(installation: Installation) -> DemoStart:
    database_path = Path(installation.environment["TANKRBI_HOME"]) / "tankrbi.sqlite3"

    def finished_jobs() -> int:
        with closing(sqlite3.connect(database_path, timeout=30)) as database:
            states = [state for (state,) in database.execute("SELECT state FROM jobs_job")]
        if {"failed", "crashed"} & set(states):
            raise RuntimeError("A job of the demo failed.")
        return len(states) if set(states) == {"done"} else 0

    # An installed release has its byte code, and one that is fresh from the history has not.
    for package in ("apps", "rbi_site"):
        compileall.compile_dir(installation.tree / package, quiet=1)
    started, used = time.perf_counter(), _children_seconds()
    with installation:
        server = installation.start([*installation.manage, "demo", f"--port={installation.port}"])
        link = wait_for(lambda: re.findall(r"http://\S+", server.output()), 600)[0]
        # Release 0.1.0 spent a link as soon as it was opened.
        sign_in = requests.post if installation.tree == ROOT else requests.get
        wait_for(lambda: sign_in(link, timeout=60).ok)
        first_page = time.perf_counter() - started
        jobs = wait_for(finished_jobs, 900, pause=0.5)
        whole = time.perf_counter() - started
    return DemoStart(first_page, whole, _children_seconds() - used, jobs)


def demo() -> bool:
    with tempfile.TemporaryDirectory() as name:
        old = start_demo(released_installation(Path(name) / "old"))
        new = start_demo(Installation(Path(name) / "new"))
    for label, start in ((f"demo of {VERSION}", old), ("demo", new)):
        print(
            f"{label}: first page after {start.first_page_seconds:.1f} s, {start.jobs} jobs done "
            f"after {start.whole_seconds:.1f} s, {start.processor_seconds:.1f} s of processor time"
        )
    ratio = new.processor_seconds / old.processor_seconds
    print(f"demo: {ratio:.2f} times the processor time of {VERSION} (target {MOST_DEMO_RATIO})")
    is_soon = new.first_page_seconds <= MOST_PAGE_SECONDS and new.whole_seconds <= MOST_DEMO_SECONDS
    return is_soon and ratio <= MOST_DEMO_RATIO


if __name__ == "__main__":
    sys.exit(not all([calc(), demo()]))
