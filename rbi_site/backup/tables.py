"""Which tables a backup holds, and how their values are written."""

from base64 import b64decode, b64encode
from collections.abc import Callable
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.apps import apps as current_apps
from django.db import connection
from django.db.models import Model

FORMAT = 1
MANIFEST = "manifest.json"
# The next assessment of each tank works these out again.
LEFT_OUT = {"analysis.keptfit"}
DECODERS: dict[str, Callable[[str], Any]] = {
    "BinaryField": b64decode,
    "DateField": date.fromisoformat,
    "DateTimeField": datetime.fromisoformat,
    "UUIDField": UUID,
}


class BackupError(Exception):
    pass


def own_app_labels() -> set[str]:
    """Sessions, sent forms, lock-outs and Django's permissions hold nothing worth keeping."""
    own = {app.label for app in current_apps.get_app_configs() if app.name.startswith("apps.")}
    return own - {"submissions"}


def own_models(apps: Any) -> list[type[Model]]:
    labels = own_app_labels()

    def is_own(model: Any) -> bool:
        if model._meta.label_lower in LEFT_OUT:
            return False
        related = [field.related_model for field in model._meta.fields if field.related_model]
        return all(kind._meta.app_label in labels for kind in [model, *related])

    return [model for model in apps.get_models(include_auto_created=True) if is_own(model)]


def encode(value: Any) -> str:
    """For the values that JSON lacks."""
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return value.isoformat() if isinstance(value, date) else str(value)


def last_id(model: type[Model]) -> int:
    """The last id given out, whose row may be gone: the change log still names it."""
    if model._meta.auto_field is None:
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            query = "SELECT seq FROM sqlite_sequence WHERE name = %s"
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, 'id'))"
        cursor.execute(query, [model._meta.db_table])
        row = cursor.fetchone()
    return (row and row[0]) or 0


def set_last_id(model: type[Model], value: int) -> None:
    if not value:
        return
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, value])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, value])
