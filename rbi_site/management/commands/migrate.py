from typing import Any

from django.core.management.commands import migrate

from apps.core.database import create_tables, is_empty

PARTIAL_OPTIONS = ("app_label", "fake", "fake_initial", "plan", "check_unapplied", "prune")


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        if not any(options[name] for name in PARTIAL_OPTIONS) and is_empty():
            create_tables()
        super().handle(*args, **options)
