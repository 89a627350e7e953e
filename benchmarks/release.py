"""Release 0.1.0 itself, taken from the history of this checkout, as a point of comparison."""

import io
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from zipfile import ZipFile

from .services import ROOT, Installation

COMMIT = "11cd0d4"
VERSION = "0.1.0"
_folder = tempfile.TemporaryDirectory(prefix="tankrbi-released-")


class ReleaseMissing(RuntimeError):
    """This is no git checkout, or its history does not reach the release."""


@cache
def released_tree() -> Path:
    """The folder of the release's files, its tests and benchmarks included."""
    command = ["git", "archive", "--format=zip", "-0", COMMIT]
    try:
        done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise ReleaseMissing(f"This needs git, and commit {COMMIT} in the history.") from error
    tree = Path(_folder.name)
    with ZipFile(io.BytesIO(done.stdout)) as archive:
        archive.extractall(tree)
    # Without this it would take the installed version for its own.
    metadata = tree / f"tankrbi-{VERSION}.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text(f"Name: tankrbi\nVersion: {VERSION}\n")
    return tree


def released_installation(home: Path, **variables: str) -> Installation:
    """An installation of the release. To run today's code inside it, use its `script`."""
    return Installation(home, tree=released_tree(), **variables)
