import json
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone

from .tables import FORMAT, MANIFEST, BackupError, encode, last_id, own_app_labels, own_models
from .whole_file import whole_file


@contextmanager
def _one_instant() -> Iterator[None]:
    """Reads the database as it stands now, while others go on writing."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            # Django's own transaction would take the write lock.
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield


def _write_table(archive: ZipFile, model: type[Model]) -> dict[str, Any]:
    fields = model._meta.concrete_fields
    columns = [field.attname for field in fields]
    large = any(field.get_internal_type() in ("BinaryField", "TextField") for field in fields)
    rows = model._base_manager.order_by("pk").values_list(*columns)
    count = 0
    with archive.open(f"{model._meta.label_lower}.jsonl", "w", force_zip64=True) as file:
        for row in rows.iterator(chunk_size=16 if large else 5000):
            file.write(json.dumps(row, default=encode).encode() + b"\n")
            count += 1
    return {"columns": columns, "rows": count, "last_id": last_id(model)}


def _write_archive(archive: ZipFile) -> int:
    # The tables are read as they are, so a backup can be made before an upgrade migrates them.
    loader, labels = MigrationLoader(connection), own_app_labels()
    applied = sorted(key for key in loader.applied_migrations if key[0] in labels)
    if not applied:
        raise BackupError("There is no database here. Check TANKRBI_HOME or DATABASE_URL.")
    if any(key not in loader.graph.nodes for key in applied):
        raise BackupError("A later version of tankrbi wrote this database. Back it up with that.")
    models = own_models(loader.project_state(applied).apps)
    tables = {model._meta.label_lower: _write_table(archive, model) for model in models}
    manifest = {
        "format": FORMAT,
        "tankrbi": version("tankrbi"),
        "made_at": timezone.now().isoformat(),
        "migrations": applied,
        "tables": tables,
    }
    archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return sum(table["rows"] for table in tables.values())


def write_backup(path: Path) -> int:
    """Returns the number of rows. The file appears whole or not at all, for its owner alone."""
    if path.exists():
        raise BackupError(f"{path} exists already. Choose another name.")
    with (
        whole_file(path) as file,
        _one_instant(),
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive,
    ):
        return _write_archive(archive)
