"""Talks to the provider. Authlib checks state, signature, issuer, audience, time and nonce."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import requests
from authlib.integrations.base_client import MismatchingStateError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _

from .identities import Profile, SignOnRefused, is_subject

TIMEOUT_SECONDS = 10
# Entra ID sends no `email_verified`. Its optional `xms_edov` vouches for the address's domain.
VERIFYING_CLAIMS = ("email_verified", "xms_edov")


def _refusal(error: Exception) -> SignOnRefused:
    values, code = {"provider": settings.OIDC_NAME}, getattr(error, "error", "")
    if isinstance(error, MismatchingStateError):
        text = _("This sign-in has expired, or was begun in another browser. Begin again.")
        return SignOnRefused(text, status=400)
    if code == "access_denied":
        text = _("You cancelled, or %(provider)s does not admit you to tankrbi.")
        return SignOnRefused(text % values)
    if isinstance(error, requests.RequestException) or code == "temporarily_unavailable":
        text = _("tankrbi cannot reach %(provider)s. Try again in a few minutes.")
        return SignOnRefused(text % values, type(error).__name__, status=503)
    text = _("tankrbi could not accept the answer of %(provider)s. Its log has the cause.")
    # Anyone can write an error into the address, so the page repeats no more than a code.
    is_code = isinstance(code, str) and code.isidentifier() and len(code) <= 40
    return SignOnRefused(text % values, code if is_code else "", status=502)


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # A provider's odd answer surfaces as almost any exception, and none may sign anyone in.
        raise _refusal(error) from error


def _text(claims: Mapping[str, Any], name: str) -> str:
    value = claims.get(name)
    return value.strip() if isinstance(value, str) and value.isprintable() else ""


def profile_of(claims: Mapping[str, Any]) -> Profile:
    return Profile(
        username=_text(claims, "preferred_username"),
        first_name=_text(claims, "given_name"),
        last_name=_text(claims, "family_name"),
        email=_text(claims, "email"),
        email_is_verified=any(
            str(claims.get(name)).lower() in ("true", "1") for name in VERIFYING_CLAIMS
        ),
    )


class Provider:
    """One for each request, so that a provider that is down shows before anyone is sent to it."""

    def __init__(self) -> None:
        self._token: Any = None
        self._client: Any = OAuth().register(
            "provider",
            client_id=settings.OIDC_CLIENT_ID,
            client_secret=settings.OIDC_CLIENT_SECRET or None,
            server_metadata_url=f"{settings.OIDC_ISSUER}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid email profile",
                "code_challenge_method": "S256",
                "default_timeout": TIMEOUT_SECONDS,
            },
        )

    def begin(self, request: HttpRequest, return_url: str, ask_again: bool) -> tuple[str, str]:
        """The provider's page to go to, and the state that it will send back."""
        with _refusing():
            options = {"prompt": "login"} if ask_again else {}
            begun = self._client.create_authorization_url(return_url, **options)
            self._client.save_authorize_data(request, redirect_uri=return_url, **begun)
            return begun["url"], begun["state"]

    def finish(self, request: HttpRequest) -> str:
        """The subject who signed in."""
        with _refusing():
            self._token = self._client.authorize_access_token(request)
            subject = self._token["userinfo"]["sub"]
            if not is_subject(subject):
                raise ValueError("The ID token has no usable subject.")
            return subject

    def profile(self) -> Profile:
        """Of the subject who signed in. Some providers keep it out of the ID token."""
        claims = self._token["userinfo"]
        is_whole = "email" in claims and any(name in claims for name in VERIFYING_CLAIMS)
        if is_whole or "userinfo_endpoint" not in self._client.server_metadata:
            return profile_of(claims)
        with _refusing():
            told = self._client.userinfo(token=self._token)
        # An address and the word that it is verified must come from the same answer.
        source = told if "email" in told else claims
        address = {name: source.get(name) for name in ("email", *VERIFYING_CLAIMS)}
        return profile_of({**claims, **told, **address})
