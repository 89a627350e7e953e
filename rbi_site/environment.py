"""Checks the settings before anything uses them, so that a bad one stops the start."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from email.utils import parseaddr
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from django.core.exceptions import ImproperlyConfigured
from environ import Env

YES_OR_NO = (*Env.BOOLEAN_TRUE_STRINGS, "false", "off", "n", "no", "0")
LOG_LEVELS = ("debug", "info", "warning", "warn", "error", "critical")
RATE = re.compile(r"[1-9]\d*/(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?)")
DATABASE_SCHEMES = ("postgres", "postgresql", "psql", "pgsql", "sqlite")
REDIS_SCHEMES = ("redis", "rediss", "redis+socket", "sentinel")
ENCODED = "with any of # / ? @ in the password percent-encoded"

# Gives something false, or raises ValueError, for a value that cannot be used.
Check = Callable[[str], object]


@dataclass(frozen=True)
class Setting:
    check: Check
    wanted: str
    # A value that may hold a password is never printed.
    secret: bool = False


def one_of(words: Collection[str]) -> Check:
    return lambda text: text.lower() in words


def url_of(schemes: Collection[str]) -> Check:
    def check(text: str) -> bool:
        url = urlsplit(text)
        return "://" in text and url.scheme in schemes and url.port != 0 and not url.fragment

    return check


def _is_public_url(text: str) -> bool:
    whole = re.fullmatch(r"https?://([\w.-]+|\[[\da-fA-F:]+\])(:\d+)?/*", text, re.ASCII)
    return bool(whole) and urlsplit(text).port != 0


def _is_issuer(text: str) -> bool:
    url = urlsplit(text)
    is_local = url.scheme == "http" and url.hostname in ("localhost", "127.0.0.1", "::1")
    is_plain = not re.search(r"[\s?#@]|/\.well-known/", text) and len(text) <= 500
    return bool(url.hostname and url.port != 0 and is_plain and (url.scheme == "https" or is_local))


def _is_database_url(text: str) -> bool:
    # The library reads more than a plain URL, such as a list of hosts or a socket's folder.
    return text.partition("://")[0] in DATABASE_SCHEMES and bool(Env.db_url_config(text))


def _is_time_zone(text: str) -> bool:
    try:
        return bool(ZoneInfo(text))
    except (KeyError, OSError):
        return False


# Each that the manual lists must also be in docker-compose.yml, which a test holds.
SETTINGS = {
    "TANKRBI_PRODUCTION": Setting(one_of(YES_OR_NO), "true or false"),
    "TANKRBI_DEBUG": Setting(one_of(YES_OR_NO), "true or false"),
    "TANKRBI_PUBLIC_URL": Setting(
        _is_public_url, "an address with no path, such as https://tanks.example.com"
    ),
    "DATABASE_URL": Setting(
        _is_database_url, f"postgres://USER:PASSWORD@HOST/NAME, {ENCODED}", secret=True
    ),
    "REDIS_URL": Setting(url_of(REDIS_SCHEMES), "redis://HOST or redis://HOST:PORT", secret=True),
    "TANKRBI_EMAIL_URL": Setting(
        url_of(Env.EMAIL_SCHEMES),
        f"an address such as smtp+tls://USER:PASSWORD@HOST:587, {ENCODED}",
        secret=True,
    ),
    "TANKRBI_EMAIL_FROM": Setting(
        lambda text: text.isprintable() and re.fullmatch(r"\S+@\S+", parseaddr(text)[1]),
        "an e-mail address",
    ),
    "TANKRBI_API_RATE": Setting(
        RATE.fullmatch, "a count per second, minute, hour or day, such as 6000/minute"
    ),
    "TANKRBI_TIME_ZONE": Setting(_is_time_zone, "a time zone's name, such as Europe/Rome"),
    "TANKRBI_LOG_LEVEL": Setting(one_of(LOG_LEVELS), "DEBUG, INFO, WARNING or ERROR"),
    "TANKRBI_WORKER_LOST_SECONDS": Setting(
        lambda text: 1 <= float(text) <= 86_400, "a number of seconds from 1 to 86400"
    ),
    "TANKRBI_OIDC_ISSUER": Setting(
        _is_issuer,
        "the provider's https address without /.well-known/openid-configuration, "
        "such as https://id.example.com/realms/company",
    ),
    "TANKRBI_OIDC_CLIENT_ID": Setting(str.isprintable, "one line of text"),
    "TANKRBI_OIDC_CLIENT_SECRET": Setting(str.isprintable, "one line of text", secret=True),
    "TANKRBI_OIDC_NAME": Setting(str.isprintable, "one line of text"),
    "TANKRBI_OIDC_ONLY": Setting(one_of(YES_OR_NO), "true or false"),
}


def _fault(name: str, text: str) -> str:
    setting = SETTINGS[name]
    try:
        if setting.check(text):
            return ""
    except ValueError:
        pass
    found = "" if setting.secret else f", not {text!r}"
    return f"{name} must be {setting.wanted}{found}."


def _sign_on_faults(given: Mapping[str, str]) -> list[str]:
    """Half a provider would leave a dead button, or with no passwords let nobody in."""
    needed = ("TANKRBI_OIDC_ISSUER", "TANKRBI_OIDC_CLIENT_ID")
    is_only = given.get("TANKRBI_OIDC_ONLY", "").lower() in Env.BOOLEAN_TRUE_STRINGS
    if not (is_only or given.keys() & {*needed, "TANKRBI_OIDC_CLIENT_SECRET"}):
        return []
    return [f"{name} must be set for single sign-on." for name in needed if name not in given]


def checked_environment(environment: Mapping[str, str]) -> dict[str, str]:
    """The variables that are set. An empty one is not: Compose passes those that `.env` lacks."""
    # Windows' `set NAME=VALUE && ...` keeps the space before the ampersands.
    trimmed = {
        name: text.strip() if name in SETTINGS else text for name, text in environment.items()
    }
    given = {name: text for name, text in trimmed.items() if text}
    faults = [_fault(name, given[name]) for name in SETTINGS if name in given]
    faults += _sign_on_faults(given)
    if any(faults):
        raise ImproperlyConfigured(" ".join(filter(None, faults)))
    return given
