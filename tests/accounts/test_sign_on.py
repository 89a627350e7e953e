"""Single sign-on, through npm's oidc-provider on loopback."""

import json
import re
import shutil
import socket
import subprocess
from importlib.util import find_spec, module_from_spec
from pathlib import Path

import pytest
import requests
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from apps.sites.credentials import create_link, first_start_lines
from apps.sites.models import Identity, SignInLink, User
from rbi_site.backup.restore import restore_backup
from rbi_site.backup.write import write_backup
from rbi_site.environment import checked_environment
from tests.reference import missing

FOLDER = Path(__file__).parent / "provider"
PASSWORD = "a long and unusual password"
ENGINEER = {"sub": "e-1", "email": "Engineer@example.com", "email_verified": True}


@pytest.fixture(scope="module")
def issuer():
    if not (shutil.which("node") and (FOLDER / "node_modules").exists()):
        missing("oidc-provider (npm ci --prefix tests/accounts/provider)")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(["node", FOLDER / "serve.mjs"], **pipes) as process:
        yield next(line.strip() for line in process.stdout if line.startswith("http"))


@pytest.fixture
def configure(settings, monkeypatch, issuer):
    """Takes the settings from the environment, as a start does."""

    def with_variables(**variables):
        usual = {"ISSUER": issuer, "CLIENT_ID": "tankrbi", "CLIENT_SECRET": "$a~secret"}
        for name, value in {**usual, "NAME": "Company ID", **variables}.items():
            monkeypatch.setenv(f"TANKRBI_OIDC_{name}", value)
        spec = find_spec("rbi_site.settings")
        spec.loader.exec_module(fresh := module_from_spec(spec))
        for name, value in vars(fresh).items():
            if name.startswith(("OIDC_", "AUTHENTICATION_BACKENDS")):
                setattr(settings, name, value)

    with_variables()
    return with_variables


def way_back(client, claims, start="/account/sign-on/", alter=str):
    """Signs in at the provider, and returns the address that it sends the browser to."""
    with requests.Session() as browser:
        form = browser.get(alter(client.get(start).url), timeout=60)
        fields = {"claims": json.dumps(claims)}
        resume = browser.post(form.url, fields, allow_redirects=False).headers["Location"]
        return browser.get(resume, allow_redirects=False).headers["Location"]


def signed_in_as(client):
    page = client.get(reverse("account"))
    return page.context["user"].username if page.status_code == 200 else None


def sign_on(claims):
    client = Client()
    client.get(way_back(client, claims))
    return signed_in_as(client)


def connect_url(page):
    return re.search(r'href="([^"]*connect=[^"]*)"', page.text)[1].replace("&amp;", "&")


@pytest.mark.browser
def test_a_browser_signs_on_and_a_backup_keeps_the_identity(
    configure, live_server, transactional_db, chromium, site, engineer, tmp_path
):
    configure(ONLY="true")
    members = live_server.url + reverse("members", args=[site.pk])
    chromium.goto(members)
    assert not chromium.locator("[type=password]").count()
    chromium.get_by_role("link", name="Sign in with Company ID").click()
    chromium.fill("[name=claims]", json.dumps(ENGINEER))
    chromium.get_by_role("button", name="Continue").click()
    chromium.wait_for_url(members)
    assert "engineer" in chromium.inner_text("header")

    write_backup(tmp_path / "backup.zip")
    call_command("flush", interactive=False)
    restore_backup(tmp_path / "backup.zip")
    assert sign_on({"sub": "e-1", "email": "renamed@example.com"}) == "engineer"


def test_only_a_verified_address_finds_an_account(configure, pages, engineer, auditor, manager):
    link = create_link(engineer)
    for doubt in ({"email_verified": False}, {"email_verified": "false"}, {}):
        assert sign_on({"sub": "x", "email": engineer.email, **doubt}) is None
    assert sign_on(ENGINEER) == "engineer"
    assert Client().get(link).url == reverse("login")
    # An address that was passed on to someone else, and Entra ID's word for verified.
    assert sign_on({**ENGINEER, "sub": "successor"}) is None
    assert sign_on({"sub": "m-1", "email": manager.email, "xms_edov": True}) == "manager"

    pages(auditor).post(reverse("account-edit"), {"email": "newcomer@example.com"})
    assert sign_on({"sub": "n", "email": "newcomer@example.com", "email_verified": True}) is None
    call_command("identity", "auditor", "--subject", "n")
    assert sign_on({"sub": "n"}) == "auditor"

    User.objects.filter(pk=engineer.pk).update(is_active=False)
    assert sign_on(ENGINEER) is None
    Identity.objects.update(issuer="https://id.example.com")
    assert sign_on({"sub": "m-1"}) == "user"


def test_a_stranger_gets_no_site_and_an_owner_can_connect(configure, pages, site, engineer):
    namesake = {"sub": "e-1", "preferred_username": "Engineer", "given_name": "Zoë" * 99}
    assert sign_on(namesake) == "Engineer-2"
    assert not User.objects.get(username="Engineer-2").memberships.exists()

    # Being signed in connects nothing, without the button.
    client = pages(engineer)
    client.get(way_back(client, namesake, "/account/sign-on/?connect=guess"))
    assert signed_in_as(client) == "Engineer-2"
    client = pages(engineer)
    client.get(way_back(client, namesake, connect_url(client.post(reverse("sign-on-connect")))))
    assert sign_on(namesake) == "engineer"

    client = pages(site.memberships.get(role="manager").user)
    back = way_back(client, namesake, connect_url(client.post(reverse("sign-on-connect"))))
    assert "opens another account" in client.get(back).text
    link_page = reverse("member-link", args=[engineer.memberships.get().pk])
    assert "signs in with Company ID" in client.post(link_page).text


def test_a_wrong_answer_signs_nobody_in(configure, client, engineer):
    for name in ("nonce", "code_challenge"):

        def alter(url, name=name):
            return re.sub(rf"(?<=&{name}=)[\w-]+", "a" * 43, url)

        assert client.get(way_back(client, ENGINEER, alter=alter)).status_code == 502
    assert "You cancelled" in client.get(way_back(client, None)).text
    assert "Phone" not in client.get("/account/sign-on/return/?error=Phone+us").text
    assert signed_in_as(client) is None

    back = way_back(client, ENGINEER, "/account/sign-on/?next=//example.org/")
    assert "another browser" in Client().get(back).text
    assert client.get(back).url == "/"
    assert client.session.get_expiry_age() <= 12 * 3600
    assert client.get(back).status_code == 400

    configure(CLIENT_SECRET="wrong")
    assert "invalid_client" in client.get(way_back(client, ENGINEER)).text


def test_a_provider_that_is_down_gives_a_clear_page(configure, client, db):
    back = way_back(client, ENGINEER)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        configure(ISSUER=f"http://127.0.0.1:{silent.getsockname()[1]}")
        for page in (client.get(reverse("sign-on")), client.get(back)):
            assert page.status_code == 503 and "cannot reach Company ID" in page.text


def test_passwords_and_links_can_be_forbidden(configure, site, manager, engineer, api, mailoutbox):
    engineer.set_password(PASSWORD)
    engineer.save()
    credentials, earlier = {"username": "engineer", "password": PASSWORD}, Client()
    earlier.post(reverse("login"), credentials)
    assert signed_in_as(earlier) == "engineer"
    engineer.refresh_from_db()
    uid = urlsafe_base64_encode(str(engineer.pk).encode())
    token = default_token_generator.make_token(engineer)
    reset, link = reverse("password_reset_confirm", args=[uid, token]), create_link(engineer)

    configure(ONLY="true")
    assert signed_in_as(earlier) is None
    for path in (reverse("login"), reverse("password_reset"), reset, link):
        page = earlier.post(path, {**credentials, "email": engineer.email})
        assert page.status_code == 403 and "switched off" in page.text
    assert signed_in_as(earlier) is None and not mailoutbox
    with pytest.raises(CommandError, match="unset it"):
        call_command("link", "engineer")

    client = Client()
    client.get(way_back(client, {"sub": "m", "email": manager.email, "email_verified": True}))
    assert client.get(reverse("password")).status_code == 403
    new_link = f"/api/v1/members/{engineer.memberships.get().pk}/sign-in-link/"
    assert "needs no link" in api(manager).post(new_link).text
    add, anna = reverse("member-add", args=[site.pk]), {"username": "anna", "role": "auditor"}
    assert "Enter the address" in client.post(add, anna).text
    client.post(add, {**anna, "email": "anna@example.com"})
    assert "/account/sign-in/\n\nSign in there with Company ID" in mailoutbox[0].body
    assert SignInLink.objects.count() == 1
    assert sign_on({"sub": "a", "email": "anna@example.com", "email_verified": True}) == "anna"

    # The way back in, when the provider is lost.
    configure(ONLY="false")
    earlier.post(call_command("link", "engineer", "--url", ""))
    assert signed_in_as(earlier) == "engineer"


def test_the_first_administrator_needs_no_password(configure, client, db):
    configure(ONLY="true")
    page = client.post(first_start_lines("")[0].split()[-1], {"username": "admin"})
    assert signed_in_as(client) is None
    assert client.get(way_back(client, {"sub": "a"}, connect_url(page))).url == "/sites/add/"
    admin = Identity.objects.get().user
    assert admin.is_superuser and not admin.has_usable_password()


@pytest.mark.parametrize(
    ("variables", "fault"),
    [
        ({"ONLY": "true"}, "ISSUER must be set"),
        ({"ISSUER": "https://id.example.com"}, "CLIENT_ID must be set"),
        ({"ISSUER": "http://id.example.com", "CLIENT_ID": "a"}, "https address"),
        ({"ISSUER": "https://id.example.com/.well-known/openid-configuration"}, "without"),
    ],
)
def test_half_a_provider_stops_the_start(variables, fault):
    with pytest.raises(ImproperlyConfigured, match=fault):
        checked_environment({f"TANKRBI_OIDC_{name}": text for name, text in variables.items()})
