"""Pages and API lists of one site on PostgreSQL, at 50 tanks and at 5,000."""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from .services import Installation, Postgres

FLEET, INSIDE = "benchmarks.simulated_fleet", "benchmarks.large_fleet"
MOST_RATIO, ROUNDS = 3, 3


def measure(postgres: Postgres, folder: Path) -> list[list[dict[str, Any]]]:
    """The rounds of each size. They alternate, so that a busy spell slows both."""
    database = postgres.create_database()
    small = Installation(folder, DATABASE_URL=postgres.url(database))
    small.run("migrate")
    small.call(f"{FLEET}.build", 50)
    small.call(f"{FLEET}.assess_all")
    small.call(f"{INSIDE}.raise_findings")
    small.call(f"{INSIDE}.check_vents")
    large = Installation(folder, DATABASE_URL=postgres.url(postgres.create_database(database)))
    large.call(f"{INSIDE}.multiply", 100)
    sizes = [each.call(f"{INSIDE}.time_pages") for _ in range(ROUNDS) for each in (small, large)]
    return [list(map(json.loads, sizes[first::2])) for first in (0, 1)]


def fastest(rounds: list[dict[str, Any]]) -> dict[str, Any]:
    pages = {path: min(each["pages"][path] for each in rounds) for path in rounds[0]["pages"]}
    return rounds[0] | {"pages": pages}


def main() -> int:
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        small, large = map(fastest, measure(postgres, Path(folder)))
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
