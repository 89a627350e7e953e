"""New dates for a fleet after a change of policy, against release 0.1.0.

python -m benchmarks.new_dates [TANKS]
"""

import json
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .release import released_installation
from .services import Installation

STEPS = Path(__file__).with_name("policy_steps.py")
LEAST_GAIN, TANKS_CHECKED = 5, 10
# Release 0.1.0 runs the whole engine after any change, so it is timed on the first alone.
CHANGES = {
    "risk target and costs": {"risk_target_per_year": 30_000.0, "outage_cost_per_day": 4000.0},
    "forecast limit": {"forecast_limit": 0.05},
    "basis and climate": {"basis": "risk", "climate": "warm_humid"},
}


def prepare(installation: Installation, tanks: int) -> None:
    installation.run("migrate")
    installation.call("benchmarks.simulated_fleet.build", tanks)
    installation.call("benchmarks.simulated_fleet.assess_all")


def seconds_after(installation: Installation, change: object) -> list[float]:
    """In a new process, so that nothing is reused from memory."""
    return json.loads(installation.script(STEPS, "change_policy", change))


def main(tanks: int = 200) -> int:
    with tempfile.TemporaryDirectory() as name:
        released, current = released_installation(Path(name, "a")), Installation(Path(name, "b"))
        with ThreadPoolExecutor() as threads:
            list(threads.map(prepare, (released, current), (tanks, tanks)))
        before, before_cpu = seconds_after(released, next(iter(CHANGES.values())))
        print(f"{tanks} tanks, release 0.1.0: {before:.1f} s, {before_cpu:.1f} s of processor time")
        met, checked = True, min(tanks, TANKS_CHECKED)
        for what, change in CHANGES.items():
            seconds, cpu = seconds_after(current, change)
            unchanged = int(current.script(STEPS, "count_unchanged", checked))
            print(
                f"New {what}: {seconds:.1f} s, {before / seconds:.1f} times as fast "
                f"({before_cpu / cpu:.1f} in processor time); {unchanged} of {checked} results "
                "equal a run from nothing"
            )
            met &= before / seconds >= LEAST_GAIN and unchanged == checked
    return int(not met)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
