"""Runs release 0.1.0 itself, taken from the history of this checkout."""

import io
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from zipfile import ZipFile

from tests.reference import missing

COMMIT = "11cd0d4"
VERSION = "0.1.0"
CHECKOUT = Path(__file__).parent.parent
_folder = tempfile.TemporaryDirectory(prefix="tankrbi-released-")


@cache
def released_tree():
    """The folder of the release's files, its tests and their builders included."""
    git = shutil.which("git") or missing("git")
    command = [git, "archive", "--format=zip", "-0", COMMIT]
    done = subprocess.run(command, cwd=CHECKOUT, capture_output=True)
    if done.returncode:
        missing(f"Commit {COMMIT} in the history")
    tree = Path(_folder.name)
    with ZipFile(io.BytesIO(done.stdout)) as archive:
        archive.extractall(tree)
    # Without this it would take the installed version for its own.
    metadata = tree / f"tankrbi-{VERSION}.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text(f"Name: tankrbi\nVersion: {VERSION}\n")
    return tree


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
