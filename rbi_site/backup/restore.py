import json
import zlib
from pathlib import Path
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model
from psycopg2.extras import execute_values

from apps.core.database import create_tables, is_empty

from .nul import mark_database, with_stand_ins
from .tables import DECODERS, FORMAT, MANIFEST, BackupError, own_app_labels, own_models, set_last_id

BYTES_PER_BATCH = 2**21
TOO_NEW = "A later version of tankrbi made this backup. Upgrade first."


def _migrate_to(migrations: list[tuple[str, str]]) -> Any:
    """Gives the empty database the tables that the backup's version had; returns their models."""
    executor = MigrationExecutor(connection)
    loader = executor.loader
    if any(key not in loader.graph.nodes for key in migrations):
        raise BackupError(TOO_NEW)
    own = own_app_labels()
    if is_empty() and {key for key in loader.graph.nodes if key[0] in own} <= set(migrations):
        create_tables()
        return loader.project_state(migrations).apps
    last: dict[str, str | None] = dict.fromkeys(sorted(own & loader.migrated_apps))
    targets = list((last | dict(sorted(migrations))).items())
    if any(backwards for _migration, backwards in executor.migration_plan(targets)):
        # Django cannot go back in one app and forward in another in one plan.
        for target in targets:
            MigrationExecutor(connection).migrate([target])
    else:
        executor.migrate(targets)
    return loader.project_state(migrations).apps


def _load_table(file: IO[bytes], model: type[Model], columns: list[str]) -> int:
    fields: list[Any] = [model._meta.get_field(column) for column in columns]
    decoders = [DECODERS.get(field.get_internal_type()) for field in fields]
    database = transaction.get_connection()

    is_marked = False

    def stored(line: bytes) -> list[Any]:
        nonlocal is_marked
        text = line.decode()
        if connection.vendor == "postgresql" and (storable := with_stand_ins(text)) != text:
            text = storable
            if not is_marked:
                mark_database()
                is_marked = True
        return [
            field.get_db_prep_save(
                decode(value) if decode and value is not None else value, database
            )
            for field, decode, value in zip(fields, decoders, json.loads(text), strict=True)
        ]

    # Plain SQL, since the ORM would stamp every automatic time with the present.
    quote = connection.ops.quote_name
    names = ", ".join(quote(field.column) for field in fields)
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES"
    count = 0
    with connection.cursor() as cursor:
        while rows := [stored(line) for line in file.readlines(BYTES_PER_BATCH)]:
            if connection.vendor == "sqlite":
                cursor.executemany(f"{insert} ({', '.join(['%s'] * len(fields))})", rows)
            else:
                execute_values(cursor.cursor, f"{insert} %s", rows, page_size=len(rows))
            count += len(rows)
    return count


def _refuse_used_database() -> None:
    if "sites_user" in connection.introspection.table_names():
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM sites_user LIMIT 1")
            if cursor.fetchone():
                raise BackupError(
                    "This database is in use, and a restore replaces nothing. "
                    "Point TANKRBI_HOME or DATABASE_URL at an empty one."
                )


def _restore(archive: ZipFile) -> int:
    manifest = json.loads(archive.read(MANIFEST))
    if manifest["format"] > FORMAT:
        raise BackupError(TOO_NEW)
    _refuse_used_database()
    models = own_models(_migrate_to([(app, name) for app, name in manifest["migrations"]]))
    total = 0
    with transaction.atomic():
        for model in models:
            label = model._meta.label_lower
            table = manifest["tables"][label]
            with connection.cursor() as cursor:
                # A first start leaves a sign-in link, and perhaps a worker's heartbeat.
                cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
            with archive.open(f"{label}.jsonl") as file:
                count = _load_table(file, model, table["columns"])
            if count != table["rows"]:
                raise BackupError(f"{label} holds {count} rows, and should hold {table['rows']}.")
            set_last_id(model, table["last_id"])
            total += count
    return total


def restore_backup(path: Path) -> int:
    """Fills an empty database, whole or not at all, and migrates it. Returns the number of rows."""
    try:
        with ZipFile(path) as archive:
            rows = _restore(archive)
    except (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
        raise BackupError(f"{path} is damaged, or is no backup of tankrbi: {error}") from error
    call_command("migrate", verbosity=0)
    return rows
