"""API tokens and one-time links. A secret is shown once, and only its hash is kept."""

import hashlib
import secrets
from datetime import date, timedelta

from django.urls import reverse
from django.utils import timezone

from .models import SignInLink, Token, User

TOKEN_LIFE = timedelta(days=365)
LINK_LIFE = timedelta(days=3)
# In the session of an invited person, until they choose a password.
NEEDS_PASSWORD = "needs_password"


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def create_token(
    user: User, name: str, *, read_only: bool = False, expires_on: date | None = None
) -> str:
    secret = f"trbi_{secrets.token_urlsafe(32)}"
    Token.objects.create(
        user=user,
        name=name,
        sha256=digest(secret),
        read_only=read_only,
        expires_on=expires_on or timezone.localdate() + TOKEN_LIFE,
    )
    return secret


def find_token(secret: str) -> Token | None:
    valid = Token.objects.filter(expires_on__gte=timezone.localdate(), user__is_active=True)
    return valid.select_related("user").filter(sha256=digest(secret)).first()


def create_link(user: User | None, *, issued_by: User | None = None) -> str:
    """The path of a link that signs `user` in, or that creates the first administrator."""
    secret = secrets.token_urlsafe(32)
    SignInLink.objects.create(
        user=user, sha256=digest(secret), expires_at=timezone.now() + LINK_LIFE, issued_by=issued_by
    )
    return reverse("sign-in-link" if user else "first-administrator", args=[secret])


def find_link(secret: str) -> SignInLink | None:
    return SignInLink.objects.filter(sha256=digest(secret), expires_at__gt=timezone.now()).first()


def spend_link(link: SignInLink) -> bool:
    """False if another request spent it first."""
    deleted, _ = SignInLink.objects.filter(pk=link.pk).delete()
    return deleted > 0


def first_start_lines(address: str) -> list[str]:
    if User.objects.filter(is_superuser=True).exists():
        return []
    return [f"Create the administrator (the link works once): {address}{create_link(None)}"]
