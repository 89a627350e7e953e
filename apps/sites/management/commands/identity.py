from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from apps.sites.management.users import named_user
from apps.sites.sign_on.identities import SignOnRefused, connect, is_subject


class Command(BaseCommand):
    help = "Show, set or remove the single sign-on identity that opens a user's account."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        change = parser.add_mutually_exclusive_group()
        change.add_argument("--subject", help="the provider's `sub` of that person")
        change.add_argument("--remove", action="store_true")

    def handle(self, user: str, subject: str | None, remove: bool, **options: Any) -> str:
        account = named_user(user)
        if remove:
            account.identities.all().delete()
        elif subject is not None:
            if not settings.OIDC_ISSUER:
                raise CommandError("Set TANKRBI_OIDC_ISSUER first.")
            if not is_subject(subject):
                raise CommandError("A subject has 1 to 255 printable characters.")
            try:
                connect(account, subject)
            except SignOnRefused as refusal:
                raise CommandError(refusal.reason) from None
        return "\n".join(map(str, account.identities.all())) or f"{user} has no identity."
