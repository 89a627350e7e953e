"""The `tankrbi` command: Django's commands, and those that need no Django."""

import gc
import importlib
import io
import os
import sys

STANDALONE_COMMANDS = {"calc": "rbi_site.calc", "verify": "rbi_site.verify"}
MIGRATING_COMMANDS = ("demo", "migrate", "restore", "serve", "setup")
NOT_MIGRATED = (
    "The database is new, or that of an earlier release. Run `tankrbi setup` first; "
    "if it holds records, run `tankrbi backup FILE` before that."
)


def _is_not_migrated() -> bool:
    from django.db import DatabaseError

    from apps.core.database import migrations_wait

    try:
        return migrations_wait()
    except DatabaseError:
        return False


def _can_connect() -> bool:
    from django.db import DatabaseError, connection

    try:
        connection.ensure_connection()
    except DatabaseError:
        return False
    return True


def _print_safely() -> None:
    """What a console cannot show, as in Windows' cp1252, is escaped and stops nothing."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def main() -> None:
    _print_safely()
    # The matrices here are small: more threads only contend with the other workers.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # By default the collector walks the heap so often that it takes a fifth of a start.
    gc.set_threshold(50_000)
    command = sys.argv[1] if len(sys.argv) > 1 else ""
    if command in STANDALONE_COMMANDS:
        sys.exit(importlib.import_module(STANDALONE_COMMANDS[command]).main(sys.argv[2:]))

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rbi_site.settings")
    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line
    from django.db import DatabaseError

    try:
        settings.INSTALLED_APPS  # noqa: B018
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    try:
        execute_from_command_line(["tankrbi", *sys.argv[1:]])
    except DatabaseError as error:
        if command not in MIGRATING_COMMANDS and _is_not_migrated():
            sys.exit(NOT_MIGRATED)
        if not _can_connect():
            cause = " ".join(str(error).split())
            sys.exit(f"Cannot open the database. Check DATABASE_URL or TANKRBI_HOME. {cause}")
        raise
    if command in ("", "help", "--help", "-h") and len(sys.argv) < 3:
        print("\n[no database]", *STANDALONE_COMMANDS, sep="\n    ")
