"""How soon `tankrbi calc` answers, and how soon a first `tankrbi demo` serves and is assessed."""

import json
import re
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median

import requests

from .services import MANAGE, Installation, wait_for

MOST_CALC_RATIO, MOST_PAGE_SECONDS, MOST_DEMO_SECONDS = 1.5, 15, 60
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


def demo() -> bool:
    with tempfile.TemporaryDirectory() as name, Installation(Path(name)) as installation:

        def assessed() -> bool:
            with closing(sqlite3.connect(Path(name) / "tankrbi.sqlite3", timeout=30)) as database:
                return not database.execute(
                    "SELECT 1 FROM jobs_job WHERE state <> 'done'"
                ).fetchone()

        started = time.perf_counter()
        server = installation.serve("demo")
        link = wait_for(lambda: re.findall(r"http://\S+", server.output()))[0]
        requests.post(link, timeout=60).raise_for_status()
        first_page = time.perf_counter() - started
        wait_for(assessed, 600, pause=0.5)
        whole = time.perf_counter() - started
    print(f"demo: first page after {first_page:.1f} s, all assessed after {whole:.1f} s")
    return first_page <= MOST_PAGE_SECONDS and whole <= MOST_DEMO_SECONDS


if __name__ == "__main__":
    sys.exit(not all([calc(), demo()]))
