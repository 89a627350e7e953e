"""Runs release 0.1.0 itself, taken from the history of this checkout."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

from benchmarks import release
from tests.reference import missing

CHECKOUT = Path(__file__).parent.parent


def released_tree():
    """The folder of the release's files, its tests and their builders included."""
    try:
        return release.released_tree()
    except release.ReleaseMissing:
        return missing(f"Git, with commit {release.COMMIT} in the history")


def released_command():
    """The release's `tankrbi`, as `--engine` takes it."""
    return shlex.join([sys.executable, str(released_tree() / "manage.py")])


def run_script(tree, home, script, *arguments):
    """Runs Python code on the tankrbi in `tree`, with its SQLite database in `home`."""
    unset = ("DATABASE_URL", "REDIS_URL")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    environment |= {
        "PYTHONPATH": str(tree),
        "TANKRBI_HOME": str(home),
        "DJANGO_SETTINGS_MODULE": "rbi_site.settings",
        "OMP_NUM_THREADS": "1",
    }
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(command, cwd=tree, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
