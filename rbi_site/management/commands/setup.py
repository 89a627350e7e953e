from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, call_command

from apps.analysis.services.queue import upgrade_lines
from apps.sites.credentials import first_start_lines


class Command(BaseCommand):
    help = "Migrate the database. With no administrator yet, print a link that creates one."

    def handle(self, **options: Any) -> str:
        call_command("migrate", verbosity=0)
        lines = [*upgrade_lines(), *first_start_lines(settings.PUBLIC_URL)]
        return "\n".join(["The database is up to date.", *lines])
