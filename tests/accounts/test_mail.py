"""Mail through a real SMTP server on loopback, which demands STARTTLS and a password."""

import re
import ssl
from email import message_from_bytes, policy

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from django.core.cache import cache
from django.test import Client
from django.urls import reverse
from environ import Env

from apps.planning.models.reminders import Digest
from apps.planning.services.reminders import save_digest, send_due_digests
from benchmarks.services import free_port
from tests.approving import submit


class Mailbox:
    def __init__(self):
        self.mails, self.unknown, self.refuses_sender = [], set(), False

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = None if self.refuses_sender else address
        return "550 Not from you" if self.refuses_sender else "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def mailbox(settings, monkeypatch, tmp_path):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))

    def authenticate(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password == b"p@ss", handled=False)

    box, port = Mailbox(), free_port()
    demands = {"require_starttls": True, "auth_required": True, "authenticator": authenticate}
    box.server = Controller(box, "127.0.0.1", port, ready_timeout=60, tls_context=tls, **demands)
    box.server.start()
    for name, value in Env.email_url_config(f"smtp+tls://tanks:p%40ss@127.0.0.1:{port}").items():
        setattr(settings, name, value)
    yield box
    if box.server.server:
        box.server.stop()


def test_a_manager_learns_what_became_of_an_invitation(mailbox, pages, site, manager, auditor):
    client, mailbox.unknown = pages(manager), {"anna@example.com"}
    anna = {"username": "anna", "email": "anna@example.com", "role": "engineer"}
    page = client.post(reverse("member-add", args=[site.pk]), anna, follow=True).text
    assert "was not sent. The mail server refused the address." in page
    assert "/account/sign-in/" in page and not mailbox.mails
    members = reverse("members", args=[site.pk])
    assert "Mail that was not sent" in client.get(members).text
    assert "Mail that was not sent" not in pages(auditor).get(members).text

    mailbox.unknown.clear()
    member = site.memberships.get(user__username="anna")
    page = client.post(reverse("member-link", args=[member.pk]), follow=True).text
    assert "was sent to anna@example.com" in page and "not sent" not in page
    [mail] = mailbox.mails
    assert (mail["To"], mail["Subject"]) == ("anna@example.com", "Sign in to Depot in tankrbi")
    assert Client().post(re.search(r"http\S+", mail.get_content())[0]).url == reverse("password")


def test_a_reset_tells_of_a_failure_but_not_of_an_account(
    mailbox, pages, site, manager, engineer, settings, monkeypatch
):
    def answer():
        """What is told for an account's address, which must be what is told for any other."""
        cache.clear()
        known, unknown = (
            Client().post(reverse("password_reset"), {"email": email}, follow=True)
            for email in (engineer.email, "nobody@example.com")
        )
        told = [re.findall(r'class="notice.*', page.text) for page in (known, unknown)]
        assert told[0] == told[1] and known.redirect_chain == unknown.redirect_chain
        return told[0][0]

    assert "on its way" in answer()
    assert [mail["To"] for mail in mailbox.mails] == [engineer.email]
    mailbox.unknown = {engineer.email}
    assert "on its way" in answer()
    assert "refused the address" in pages(manager).get(reverse("members", args=[site.pk])).text

    mailbox.refuses_sender = True
    assert "as a sender" in answer()
    settings.EMAIL_HOST_PASSWORD = "wrong"
    assert "user name or password" in answer()
    monkeypatch.delenv("SSL_CERT_FILE")
    assert "No trusted, encrypted connection" in answer()
    mailbox.server.stop()
    assert "could not be reached" in answer()
    settings.EMAIL_BACKEND = "django.core.mail.backends.console.EmailBackend"
    assert "no mail server" in answer()
    assert len(mailbox.mails) == 1


def test_a_digest_that_fails_shows_on_every_page_until_it_goes(
    mailbox, pages, site, manager, engineer, tank
):
    submit(engineer, manager, tank)
    save_digest(manager, Digest(site=site, user=manager, frequency="daily"))
    mailbox.unknown = {manager.email}
    assert (send_due_digests(), send_due_digests()) == (0, 0)
    page = pages(manager).get(reverse("sites")).text
    assert page.count("Your digest of Depot could not be sent") == 1
    assert "could not be sent" not in pages(engineer).get(reverse("sites")).text

    mailbox.unknown.clear()
    assert send_due_digests() == 1
    assert "T-1, submitted by engineer" in mailbox.mails[0].get_content()
    assert "could not be sent" not in pages(manager).get(reverse("sites")).text
