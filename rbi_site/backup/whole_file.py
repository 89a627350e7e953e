"""Writes a file that has no name until it is whole, so that a killed backup leaves nothing."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

OWNER_ONLY = 0o600


def _nameless(folder: Path) -> IO[bytes]:
    # Python's own temporary file could not be given a name afterwards.
    with suppress(AttributeError, OSError):
        return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_RDWR, OWNER_ONLY), "w+b")
    return tempfile.TemporaryFile(dir=folder)


def _sync(file: IO[bytes]) -> None:
    file.flush()
    os.fsync(file.fileno())


def _link(file: IO[bytes], path: Path) -> None:
    """Linux alone can do this."""
    descriptors = os.open("/proc/self/fd", os.O_RDONLY)
    try:
        os.link(str(file.fileno()), path, src_dir_fd=descriptors)
    finally:
        os.close(descriptors)


def _copy(file: IO[bytes], path: Path) -> None:
    """Only a kill during this copy leaves something, which the next try of that name replaces."""
    part = path.with_name(f"{path.name}.part")
    part.unlink(missing_ok=True)
    try:
        part.touch(OWNER_ONLY, exist_ok=False)
        with part.open("wb") as copy:
            file.seek(0)
            shutil.copyfileobj(file, copy)
            _sync(copy)
        part.rename(path)
    finally:
        part.unlink(missing_ok=True)


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    with _nameless(path.parent) as file:
        yield file
        _sync(file)
        try:
            _link(file, path)
        except FileExistsError:
            raise
        except OSError:
            _copy(file, path)
