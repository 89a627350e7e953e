"""A bad setting stops the start with one line, and every documented one reaches the containers."""

import re

import pytest
import yaml
from django.core.exceptions import ImproperlyConfigured

from benchmarks.services import ROOT, Installation
from rbi_site.environment import SETTINGS, checked_environment

BAD = {
    "TANKRBI_API_RATE": ["fast", "100", "100/week", "100/month", "0/minute", "1.5/s", "10/5m"],
    "TANKRBI_TIME_ZONE": ["Rome", "Europe", "../etc/passwd", "+01:00"],
    "TANKRBI_LOG_LEVEL": ["loud"],
    "TANKRBI_WORKER_LOST_SECONDS": ["soon", "0", "-1", "nan", "inf"],
    "TANKRBI_PRODUCTION": ["maybe"],
    "TANKRBI_PUBLIC_URL": ["tanks.example.com", "https://", "https://a:99999", "https://a/tanks"],
    "TANKRBI_EMAIL_FROM": ["tankrbi", "a@example.com\nBcc: b@example.com"],
    "TANKRBI_EMAIL_URL": ["mail.example.com", "smtp://a:hunter2@host:port", "smtp://a:hunter2#@b"],
    "DATABASE_URL": ["mysql://a:hunter2@host/name", "hunter2", "postgres://a:hunter2@host:port/b"],
    "REDIS_URL": ["localhost:6379", "redis://:hunter2@host:port"],
}
GOOD = {
    "TANKRBI_API_RATE": "10/sec",
    "TANKRBI_TIME_ZONE": "Europe/Rome",
    "TANKRBI_LOG_LEVEL": "info",
    "TANKRBI_PUBLIC_URL": "https://tanks.example.com:8443/",
    "TANKRBI_EMAIL_FROM": "Tank inspections <tanks@example.com>",
    "TANKRBI_EMAIL_URL": "smtp+tls://a%40example.com:b@mail.example.com:587",
    "DATABASE_URL": "postgres:////var/run/postgresql/tankrbi",
    "REDIS_URL": "rediss://:secret@host:6380/1",
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_setting_is_named_in_one_line_that_holds_no_password(name):
    for text in BAD[name]:
        with pytest.raises(ImproperlyConfigured, match=rf"^{name} must be [^\n]+\.$") as refusal:
            checked_environment({name: text})
        assert "hunter2" not in str(refusal.value)


def test_good_settings_are_kept_and_empty_ones_count_as_not_set():
    assert checked_environment({name: f"{text} " for name, text in GOOD.items()}) == GOOD
    assert checked_environment(dict.fromkeys(SETTINGS, "")) == {}


def test_the_command_names_every_bad_setting_with_no_traceback(tmp_path):
    site = Installation(tmp_path, TANKRBI_API_RATE="fast", TANKRBI_TIME_ZONE="Rome")
    refused = site.run("serve", check=False)
    [line] = refused.stderr.splitlines()
    assert refused.returncode == 1 and "not 'fast'" in line and "not 'Rome'" in line


def test_every_documented_setting_reaches_the_containers():
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    rows = re.findall(r"^\| (`(?:TANKRBI_\w+|\w+_URL)`[^|]*)\|", manual, re.M)
    documented = {name for row in rows for name in re.findall(r"`([A-Z_]+)`", row)}
    assert documented >= SETTINGS.keys() - {"TANKRBI_DEBUG"}

    text = (ROOT / "docker-compose.yml").read_text()
    services = yaml.safe_load(text)["services"]
    # The file decides these itself, and a container keeps nothing in its home.
    fixed = {"TANKRBI_PRODUCTION", "DATABASE_URL", "REDIS_URL", "TANKRBI_HOME"}
    of_compose = {"TANKRBI_PORT", "TANKRBI_WORKERS"}
    assert all(f"${{{name}:-" in text for name in of_compose)
    for service in ("setup", "web", "worker", "beat"):
        passed = services[service]["environment"]
        for name in documented - fixed - of_compose:
            assert passed.get(name, "").startswith(f"${{{name}:"), f"{name} misses {service}"
