"""Writes a pack's files into a ZIP piece by piece, and keeps their hashes."""

import codecs
import hashlib
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import IO, Any

from django.utils import timezone

from apps.core.exports import as_csv

ROWS_PER_PIECE = 5000


def safe_name(name: str, length: int = 60) -> str:
    """A name that unpacks on any system. It keeps its end, where the extension is."""
    plain = re.sub(r"[^\w.-]+|\.{2,}", "_", name).encode()[-length:]
    return plain.decode(errors="ignore").strip("._") or "unnamed"


def csv_rows(rows: Iterable[Sequence[Any]]) -> bytes:
    return as_csv(rows).removeprefix(codecs.BOM_UTF8)


def csv_pieces(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[bytes]:
    yield as_csv([header])
    left = iter(rows)
    while some := list(islice(left, ROWS_PER_PIECE)):
        yield csv_rows(some)


class PackWriter:
    def __init__(self, file: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(file, "w")
        self._made_at = timezone.localtime().timetuple()[:6]
        self.hashes: dict[str, str] = {}

    def add(self, path: str, content: bytes | str | Iterable[bytes]) -> str:
        if isinstance(content, str):
            content = content.encode()
        whole = isinstance(content, bytes)
        member = zipfile.ZipInfo(path, self._made_at)
        member.compress_type, member.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
        digest = hashlib.sha256()
        with self._zip.open(member, "w", force_zip64=not whole) as file:
            for piece in [content] if isinstance(content, bytes) else content:
                digest.update(piece)
                file.write(piece)
        self.hashes[path] = digest.hexdigest()
        return path

    def close(self) -> None:
        self._zip.close()
