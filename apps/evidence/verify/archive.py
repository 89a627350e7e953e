"""Opens a ZIP from anywhere: nothing is unpacked to disk, and every size has a limit."""

import csv
import hashlib
import io
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeVar

from pydantic import BaseModel, ValidationError

Parsed = TypeVar("Parsed", bound=BaseModel)

MAX_TOTAL_BYTES = 100 * 2**30
MAX_FILES = 2_000_000
# The most that is held in memory at once. No upload is larger.
MAX_FILE_BYTES = 200 * 2**20
MAX_LINE_BYTES = 32 * 2**20
# A real pack unpacks to about 6 times its size. A small one may exceed this harmlessly.
MAX_EXPANSION = 100
SMALL_BYTES = 64 * 2**20
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError)


class Refused(Exception):
    """This is no pack that can be checked."""


class Unreadable(Exception):
    """One file of the pack cannot be used."""

    def __init__(self, path: str, why: str) -> None:
        super().__init__(f"{path}: {why}")
        self.path, self.why = path, why


def _refuse_unsafe(members: list[zipfile.ZipInfo], zip_bytes: int) -> None:
    total = sum(member.file_size for member in members)
    if len(members) > MAX_FILES:
        raise Refused(f"It holds {len(members):,} files; a pack holds at most {MAX_FILES:,}.")
    if total > min(MAX_TOTAL_BYTES, max(SMALL_BYTES, MAX_EXPANSION * zip_bytes)):
        raise Refused(
            f"It is too large: {zip_bytes:,} bytes would unpack to {total:,}. A pack unpacks to at "
            f"most {MAX_EXPANSION} times its size, and at most {MAX_TOTAL_BYTES >> 30} GB."
        )
    counts = Counter(member.filename for member in members)
    for member in members:
        name = member.filename
        if counts[name] > 1:
            raise Refused(f"It holds {name} twice.")
        if name.startswith("/") or "\\" in name or ":" in name or ".." in name.split("/"):
            raise Refused(f"The name {name} leads outside the pack.")
        if member.flag_bits & 1:
            raise Refused(f"{name} is encrypted.")
        # The other methods unpack a block with no limit on its size.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Refused(f"{name} is compressed by another method than deflate.")


class Archive:
    def __init__(self, path: Path) -> None:
        try:
            self._zip = zipfile.ZipFile(path)
        except OSError as error:
            raise Refused(f"It cannot be opened: {error.strerror or error}.") from None
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            raise Refused("It is not a ZIP, or it is damaged or cut short.") from None
        members = [member for member in self._zip.infolist() if not member.is_dir()]
        try:
            _refuse_unsafe(members, path.stat().st_size)
        except Refused:
            self.close()
            raise
        self.sizes = {member.filename: member.file_size for member in members}

    def close(self) -> None:
        self._zip.close()

    @contextmanager
    def _open(self, path: str) -> Iterator[IO[bytes]]:
        if path not in self.sizes:
            raise Unreadable(path, "is missing")
        try:
            with self._zip.open(path) as file:
                yield file
        except (*DAMAGE, UnicodeDecodeError) as error:
            raise Unreadable(path, f"is damaged ({error})") from None

    def sha256(self, path: str) -> str:
        digest = hashlib.sha256()
        with self._open(path) as file:
            while piece := file.read(2**20):
                digest.update(piece)
        return digest.hexdigest()

    def read(self, path: str) -> bytes:
        if self.sizes.get(path, 0) > MAX_FILE_BYTES:
            raise Unreadable(path, f"is larger than {MAX_FILE_BYTES >> 20} MB")
        with self._open(path) as file:
            return file.read(self.sizes[path] + 1)

    def parse(self, path: str, kind: type[Parsed]) -> Parsed:
        try:
            return kind.model_validate_json(self.read(path))
        except ValidationError as error:
            fault = error.errors()[0]
            place = ".".join(map(str, fault["loc"]))
            raise Unreadable(path, f"is malformed: {place} {fault['msg']}") from None

    def lines(self, path: str) -> Iterator[str]:
        with self._open(path) as file:
            text = io.TextIOWrapper(file, "utf-8-sig", newline="")
            while line := text.readline(MAX_LINE_BYTES):
                if len(line) == MAX_LINE_BYTES:
                    raise Unreadable(path, f"has a line of over {MAX_LINE_BYTES >> 20} MB")
                yield line

    def rows(self, path: str) -> Iterator[dict[str, str]]:
        try:
            yield from csv.DictReader(self.lines(path), restval="")
        except csv.Error as error:
            raise Unreadable(path, f"is damaged ({error})") from None
