from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from rbi_site.backup.tables import BackupError
from rbi_site.backup.write import write_backup


class Command(BaseCommand):
    help = "Write every site, user and file to one ZIP. tankrbi may go on running meanwhile."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, file: Path, **options: Any) -> str:
        try:
            rows = write_backup(file)
        except (BackupError, DatabaseError, OSError) as error:
            raise CommandError(error) from None
        return f"Wrote {rows:,} rows to {file}."
