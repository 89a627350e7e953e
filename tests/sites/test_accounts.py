import re
from datetime import date, timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from apps.sites.credentials import create_link, create_token, first_start_lines
from apps.sites.models import SignInLink, Token, User

PASSWORD = "a long and unusual password"
NEW_PASSWORD = {"new_password1": PASSWORD, "new_password2": PASSWORD}


def sign_in(client, password=PASSWORD):
    return client.post(reverse("login"), {"username": "engineer", "password": password})


def is_signed_in(client):
    return client.get(reverse("account")).status_code == 200


def sites_status(secret, method="get"):
    send = getattr(Client(headers={"Authorization": f"Bearer {secret}"}), method)
    return send("/api/v1/sites/").status_code


def test_a_link_signs_in_once(engineer):
    link, first, second = create_link(engineer), Client(), Client()
    first.post(link)
    second.post(link)
    assert is_signed_in(first) and not is_signed_in(second)


def test_only_its_button_spends_a_link(engineer):
    link, scanner = create_link(engineer), Client()
    assert (scanner.head(link).status_code, scanner.get(link).status_code) == (200, 200)
    assert not is_signed_in(scanner)

    browser = Client(enforce_csrf_checks=True)
    assert browser.post(link, headers={"Origin": "https://example.org"}).status_code == 403
    fields = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', browser.get(link).text))
    assert browser.post(link, fields, headers={"Origin": "http://testserver"}).url == "/"
    assert is_signed_in(browser)

    script = Client(enforce_csrf_checks=True)
    script.post(create_link(engineer))
    assert is_signed_in(script)


def test_an_old_link_does_not(client, engineer):
    link = create_link(engineer)
    SignInLink.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    client.post(link)
    assert not is_signed_in(client)


def test_the_first_administrator_is_created_once(client, db):
    first, second = (first_start_lines("")[0].split()[-1] for _ in range(2))
    fields = {"username": "admin", "password1": PASSWORD, "password2": PASSWORD}
    assert client.post(first, fields).url == reverse("site-add")
    Client().post(second, {**fields, "username": "another"})
    assert [(user.username, user.is_superuser) for user in User.objects.all()] == [("admin", True)]
    assert first_start_lines("") == []


def test_five_wrong_passwords_lock_out_the_right_one_until_it_is_reset(
    client, engineer, mailoutbox
):
    engineer.set_password(PASSWORD)
    engineer.save()
    for _ in range(5):
        sign_in(client, "wrong")
    assert "locked for 15 minutes" in sign_in(client).text
    assert not is_signed_in(client)

    client.post(reverse("password_reset"), {"email": engineer.email})
    link = re.search(r"/account/reset/\S+", mailoutbox[0].body)[0]
    client.post(client.get(link).url, NEW_PASSWORD)
    sign_in(client)
    assert is_signed_in(client)
    assert "has been used" in Client().get(link, follow=True).text


def test_a_lock_out_ends_after_15_minutes_however_often_one_tries(client, engineer, monkeypatch):
    engineer.set_password(PASSWORD)
    engineer.save()
    start = timezone.now()
    for minutes in (0, 0, 0, 0, 0, 1, 5, 10, 14, 14.9, 15.1):
        now = start + timedelta(minutes=minutes)
        monkeypatch.setattr(timezone, "now", lambda now=now: now)
        monkeypatch.setattr("axes.handlers.proxy.now", lambda now=now: now)
        sign_in(client, PASSWORD if minutes > 10 else "wrong")
        assert is_signed_in(client) == (minutes > 15)


def test_a_reset_does_not_tell_who_has_an_account_or_flood_them(client, engineer, mailoutbox):
    answers = [
        client.post(reverse("password_reset"), {"email": email}).url
        for email in ("nobody@example.com", engineer.email, engineer.email)
    ]
    assert len(set(answers)) == 1
    assert [mail.to for mail in mailoutbox] == [[engineer.email]]


def test_only_someone_who_came_by_link_need_not_know_the_old_password(client, pages, engineer):
    engineer.set_password("the forgotten password")
    engineer.save()
    assert pages(engineer).post(reverse("password"), NEW_PASSWORD).status_code == 200
    client.post(create_link(engineer))
    client.post(reverse("password"), NEW_PASSWORD)
    engineer.refresh_from_db()
    assert engineer.check_password(PASSWORD)


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(pages, engineer, outsider):
    page, fields = pages(engineer), {"name": "SAP", "expires_on": date.today()}
    secret = re.search(r"trbi_[\w-]+", page.post(reverse("account"), fields).text)[0]
    token = Token.objects.get()
    assert secret not in page.get(reverse("account")).text + str(vars(token))
    assert pages(outsider).post(reverse("token-revoke", args=[token.pk])).status_code == 404
    assert sites_status(secret) == 200
    page.post(reverse("token-revoke", args=[token.pk]))
    assert sites_status(secret) == 401


def test_tokens_that_expired_or_may_only_read(engineer):
    yesterday = timezone.localdate() - timedelta(days=1)
    assert sites_status(create_token(engineer, "old", expires_on=yesterday)) == 401
    reader = create_token(engineer, "reader", read_only=True)
    assert (sites_status(reader), sites_status(reader, "post")) == (200, 403)


@pytest.mark.parametrize("path", ["/account/sign-in/", "/healthz"])
def test_no_response_allows_inline_script(client, db, path):
    policy = client.get(path)["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';") and "script-src" not in policy


def test_the_log_holds_no_secret(client, engineer, caplog):
    link = create_link(engineer)
    with caplog.at_level("INFO", "apps"):
        client.post(link)
    assert " 302 " in caplog.text and link.split("/")[-2] not in caplog.text
