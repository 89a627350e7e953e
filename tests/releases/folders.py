"""Finds the frozen releases, and reads and writes their files."""

import json
import lzma
from pathlib import Path

HERE = Path(__file__).parent


def folder_of(version):
    return HERE / f"v{version.replace('.', '_')}"


RELEASES = sorted(HERE.glob("v[0-9]*"), key=lambda path: tuple(map(int, path.name[1:].split("_"))))


def read_json(path):
    content = path.read_bytes()
    return json.loads(lzma.decompress(content) if path.suffix == ".xz" else content)


def write_json(path, value):
    content = f"{json.dumps(value, indent=1, ensure_ascii=False)}\n".encode()
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(lzma.compress(content) if path.suffix == ".xz" else content)
