"""Pages and API lists of one site on PostgreSQL, at 50 tanks and at 5,000."""

import json
import sys
import tempfile
from pathlib import Path

from .services import Installation, Postgres

INSIDE = "benchmarks.simulated_fleet"
MOST_RATIO = 3


def main() -> int:
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        installation = Installation(Path(folder), DATABASE_URL=postgres.url())
        installation.run("migrate")
        installation.call(f"{INSIDE}.build", 50)
        installation.call(f"{INSIDE}.assess_all")
        small = json.loads(installation.call(f"{INSIDE}.time_pages"))
        installation.call(f"{INSIDE}.multiply", 100)
        large = json.loads(installation.call(f"{INSIDE}.time_pages"))
    for size in (small, large):
        print(f"{size['tanks']:,} tanks, {size['readings']:,} floor readings")
    met = True
    for path, (queries, seconds) in small["pages"].items():
        more_queries, more_seconds = large["pages"][path]
        met &= more_queries == queries and more_seconds <= MOST_RATIO * seconds
        print(
            f"{path:42} {queries} and {more_queries} queries, {1000 * seconds:.0f} and "
            f"{1000 * more_seconds:.0f} ms: {more_seconds / seconds:.1f} times"
        )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
