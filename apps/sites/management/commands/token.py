from typing import Any

from django.core.management import BaseCommand, CommandParser

from apps.sites.credentials import create_token
from apps.sites.management.users import named_user


class Command(BaseCommand):
    help = "Print a new API token for a user. It lasts a year."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--read-only", action="store_true")

    def handle(self, user: str, read_only: bool, **options: Any) -> str:
        return create_token(named_user(user), "Command line", read_only=read_only)
