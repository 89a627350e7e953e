from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from apps.sites.credentials import create_link
from apps.sites.management.users import named_user


class Command(BaseCommand):
    help = "Print a link that signs a user in once, within three days."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        address = settings.PUBLIC_URL or "http://127.0.0.1:8000"
        parser.add_argument("--url", default=address, help="where tankrbi serves")

    def handle(self, user: str, url: str, **options: Any) -> str:
        if settings.OIDC_ONLY:
            raise CommandError(
                "TANKRBI_OIDC_ONLY forbids links. To get in without the provider, "
                "unset it and start tankrbi again."
            )
        return url.rstrip("/") + create_link(named_user(user))
