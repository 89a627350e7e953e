"""`python -m benchmarks.register_import [TANKS]`: an import's time, and other writers' wait."""

import json
import sys
import tempfile
from collections import Counter
from datetime import date
from pathlib import Path
from typing import Any

from ..release import VERSION, released_installation
from ..services import Installation, Postgres
from .files import history, register

LEAST_SPEED_UP, MOST_GROWTH, MOST_WAIT_SECONDS = 5, 12, 2
INSIDE = Path(__file__).with_name("inside.py")
STEPS = ("first import", "every tank revised", "history")
# Since 0.1.0, products take values from the library, and an open tank gets a record of its own.
COMPARED = {
    *("tanks.tank", "tanks.component"),
    *("inspections.inspection", "inspections.thicknessreading"),
}


def measure(installation: Installation, folder: Path, texts: list[str]) -> tuple[Any, Any]:
    """The figures of each file, and the log after the first."""
    paths = [folder / f"register-{number}.csv" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    installation.run("migrate")
    log = folder / "log.json"
    figures = installation.script(INSIDE, "measure", list(map(str, paths)), str(log))
    return json.loads(figures), json.loads(log.read_text())


def differences(old_log: list[Any], new_log: list[Any]) -> int:
    """Entries of a tank that one log lacks, by the values that 0.1.0 has and in any order."""
    columns = {model: list(json.loads(after)) for model, _tank, after in old_log}

    def counted(log: list[Any]) -> Counter[str]:
        entries = ((model, tank, json.loads(after)) for model, tank, after in log)
        return Counter(
            repr([model, tank, [values[name] for name in columns[model] if name[-2:] != "id"]])
            for model, tank, values in entries
            if model in COMPARED
        )

    old, new = counted(old_log), counted(new_log)
    return (old - new).total() + (new - old).total()


def show(label: str, figures: dict[str, float]) -> None:
    print(
        f"{label}: {figures['import']:.2f} s of processor time ({figures['wall']:.1f} s in all), "
        f"preview {figures['preview']:.2f} s; another writer waited {figures['wait']:.2f} s"
    )


def main(tanks: int, folder: Path) -> bool:
    today = date.today()
    texts = [register(tanks, today), register(tanks, today, revised=True), history(tanks, today)]
    (old,), old_log = measure(released_installation(folder / "old"), folder, texts[:1])
    show(f"{VERSION}, {tanks:,} tanks, SQLite", old)
    (small,), _log = measure(Installation(folder / "small"), folder, [register(tanks // 10, today)])
    show(f"{tanks // 10:,} tanks, SQLite", small)

    waits, sound = [], True
    with Postgres() as postgres:
        installations = {
            "SQLite": Installation(folder / "new"),
            "PostgreSQL": Installation(folder / "postgres", DATABASE_URL=postgres.url()),
        }
        for database, installation in installations.items():
            steps, log = measure(installation, folder, texts)
            for step, figures in zip(STEPS, steps, strict=True):
                show(f"{tanks:,} tanks, {database}, {step}", figures)
                waits.append(figures["wait"])
            unlike = differences(old_log, log)
            checked = installation.run("check_log", check=False).returncode == 0
            print(f"Entries unlike those of {VERSION}: {unlike}. The log is sound: {checked}")
            sound &= checked and not unlike
            if database == "SQLite":
                new = steps[0]
    speed_up, growth = old["import"] / new["import"], new["import"] / small["import"]
    print(f"{speed_up:.1f} times faster than {VERSION} (target {LEAST_SPEED_UP})")
    print(f"Ten times the tanks take {growth:.1f} times the time (target {MOST_GROWTH})")
    print(f"The longest wait is {max(waits):.2f} s (target {MOST_WAIT_SECONDS})")
    is_quick = speed_up >= LEAST_SPEED_UP and growth <= MOST_GROWTH
    return sound and is_quick and max(waits) <= MOST_WAIT_SECONDS


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not main(int(sys.argv[1]) if sys.argv[1:] else 1000, Path(name)))
