"""What production must be told. It never falls back on the embedded default."""

from collections.abc import Mapping

from django.core.exceptions import ImproperlyConfigured

MIN_SECRET_KEY_LENGTH = 50
REQUIRED = {
    "TANKRBI_SECRET_KEY": "the output of `openssl rand -hex 32`",
    "TANKRBI_PUBLIC_URL": "the address that users open, such as https://tanks.example.com",
    "DATABASE_URL": "postgres://USER:PASSWORD@HOST/NAME",
    "REDIS_URL": "redis://HOST",
}


def check_production(environment: Mapping[str, str]) -> None:
    faults = [
        f"Set {name} to {hint}." for name, hint in REQUIRED.items() if not environment.get(name)
    ]
    if 0 < len(environment.get("TANKRBI_SECRET_KEY", "")) < MIN_SECRET_KEY_LENGTH:
        faults.append(f"TANKRBI_SECRET_KEY needs at least {MIN_SECRET_KEY_LENGTH} characters.")
    if faults:
        raise ImproperlyConfigured(" ".join(["Production cannot start.", *faults]))
