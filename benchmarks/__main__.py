"""`python -m benchmarks [NAME...]` runs each benchmark in a process of its own."""

import os
import subprocess
import sys

NAMES = (
    *("extremes", "fleet", "scale", "start_up"),
    *("forecast_calibration", "survey_import", "pdf_import", "programme", "blast"),
    "rounds",
    "repair_plan",
    *("fair_queue", "new_dates"),
    "register_import",
)


def run(name: str) -> bool:
    print(f"\n== {name}", flush=True)
    one_thread = {**os.environ, "OMP_NUM_THREADS": "1"}
    return not subprocess.call([sys.executable, "-u", "-m", f"benchmarks.{name}"], env=one_thread)


if __name__ == "__main__":
    missed = [name for name in sys.argv[1:] or NAMES if not run(name)]
    sys.exit(f"\nA target was missed in: {', '.join(missed)}" if missed else 0)
