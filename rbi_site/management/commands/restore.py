from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from rbi_site.backup.restore import restore_backup
from rbi_site.backup.tables import BackupError


class Command(BaseCommand):
    help = "Fill an empty database from a backup of this or any earlier version."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, file: Path, **options: Any) -> str:
        try:
            rows = restore_backup(file)
        except (BackupError, DatabaseError, OSError) as error:
            raise CommandError(error) from None
        return f"Restored {rows:,} rows from {file}."
