"""Keeps an empty, migrated SQLite database between runs, since migrating takes ten seconds."""

import hashlib
import os
import sqlite3
from contextlib import closing
from pathlib import Path

import django

APPS = Path(__file__).parent.parent / "apps"


def kept_database(folder):
    """Where the database of exactly today's migrations is kept."""
    digest = hashlib.sha256(django.__version__.encode())
    for path in sorted(APPS.glob("*/migrations/0*.py")):
        digest.update(path.name.encode() + path.read_bytes())
    return folder / f"{digest.hexdigest()[:16]}.sqlite3"


def copy_database(source, target):
    """In one step, since two workers may keep theirs at the same time."""
    partial = Path(f"{target}.{os.getpid()}")
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(partial)) as new:
        old.backup(new)
    partial.replace(target)
