"""30 tanks with five years of monthly rounds, against none: the database's size, and `verify`."""

import json
import resource
import sys
import tempfile
from pathlib import Path

from .services import Installation

FLEET, ROUNDS = "benchmarks.simulated_fleet", "benchmarks.simulated_rounds"
TANKS, MONTHS, MOST_RATIO = 30, 60, 1.5


def _children_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def measure(installation: Installation, pack: Path) -> dict[str, float]:
    figures = json.loads(installation.call(f"{ROUNDS}.pack_and_measure", str(pack)))
    started = _children_seconds()
    installation.run("verify", pack)
    figures["verify_seconds"] = _children_seconds() - started
    print(
        f"{figures['rounds']:,} rounds of a tank, {figures['assessments']} assessments, "
        f"{figures['findings']} findings: {figures['size_bytes'] / 1e6:.1f} MB, "
        f"verified in {figures['verify_seconds']:.1f} s of processor time"
    )
    return figures


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(Path(folder))
        installation.run("migrate")
        installation.call(f"{FLEET}.build", TANKS)
        installation.call(f"{FLEET}.assess_all")
        none = measure(installation, Path(folder, "none.zip"))
        seconds = float(installation.call(f"{ROUNDS}.walk", MONTHS))
        walked = measure(installation, Path(folder, "walked.zip"))
    size, verify = (walked[name] / none[name] for name in ("size_bytes", "verify_seconds"))
    print(f"One round of {TANKS} tanks takes {seconds:.2f} s of processor time")
    print(f"Database: {size:.2f} times. Verify: {verify:.2f} times. Target: {MOST_RATIO}")
    return int(max(size, verify) > MOST_RATIO or walked["assessments"] != none["assessments"])


if __name__ == "__main__":
    sys.exit(main())
