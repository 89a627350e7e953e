"""Opens a frozen release's installation in a database of its own, beside the tests' database."""

import json
import lzma
from contextlib import contextmanager
from uuid import uuid4
from zipfile import ZipFile

from django.apps import apps
from django.core.management import call_command
from django.db import connection

from rbi_site.backup.tables import encode


@contextmanager
def empty_database(folder):
    """Points the default connection at a new database of the kind that the tests run on."""
    usual_name, on_sqlite = connection.settings_dict["NAME"], connection.vendor == "sqlite"
    name = str(folder / "tankrbi.sqlite3") if on_sqlite else f"release_{uuid4().hex}"
    if not on_sqlite:
        with connection._nodb_cursor() as cursor:
            cursor.execute(f"CREATE DATABASE {name}")
    connection.close()
    connection.settings_dict["NAME"] = name
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = usual_name
        if not on_sqlite:
            with connection._nodb_cursor() as cursor:
                cursor.execute(f"DROP DATABASE {name} WITH (FORCE)")


def upgrade(release, folder):
    """Migrates the release's rows. PostgreSQL gets them, unmigrated, from the backup."""
    if connection.vendor == "sqlite":
        content = lzma.decompress((release / "tankrbi.sqlite3.xz").read_bytes())
        (folder / "tankrbi.sqlite3").write_bytes(content)
        call_command("migrate", verbosity=0)
    else:
        call_command("restore", release / "backup.zip")


def frozen_rows(release):
    """By model, each row of the backup, which is of the same instant as the database."""
    with ZipFile(release / "backup.zip") as archive:
        return {
            label: [
                dict(zip(table["columns"], json.loads(line), strict=True))
                for line in archive.read(f"{label}.jsonl").splitlines()
            ]
            for label, table in json.loads(archive.read("manifest.json"))["tables"].items()
        }


def lost_values(release, may_change):
    """Each frozen row or value that the database lacks. `may_change` holds columns by model."""
    for label, rows in frozen_rows(release).items():
        model = apps.get_model(label)
        key = model._meta.pk.attname
        stored = json.loads(json.dumps(list(model._base_manager.values()), default=encode))
        by_key = {row[key]: row for row in stored}
        for row in rows:
            if row[key] not in by_key:
                yield f"{label} {row[key]} is gone"
                continue
            for column in row.keys() - may_change.get(label, set()):
                if by_key[row[key]].get(column, "no such column") != row[column]:
                    yield f"{label} {row[key]}: {column} has changed"


def schema():
    """By table, its columns and what its keys, checks and indexes cover."""
    look = connection.introspection
    traits = ("columns", "primary_key", "unique", "foreign_key", "check", "index")
    with connection.cursor() as cursor:
        return {
            table: (
                {
                    column.name: (column.type_code, column.null_ok, column.display_size)
                    for column in look.get_table_description(cursor, table)
                },
                sorted(
                    repr([rule.get(trait) for trait in traits])
                    for rule in look.get_constraints(cursor, table).values()
                ),
            )
            for table in look.table_names()
            # Django's migrations give this unused table of its own a wider key than its model does.
            if table != "auth_group_permissions"
        }
