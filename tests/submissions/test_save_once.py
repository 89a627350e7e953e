import re
import threading
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.db.models import F
from django.test import Client
from django.urls import reverse

from apps.sites.credentials import create_token, find_token
from apps.sites.models import Token
from apps.submissions import claims
from apps.submissions.models import Submission
from apps.submissions.tasks import forget_old
from tests.submissions.browser import form_at


def time_passes(**how_long):
    gone = timedelta(**how_long)
    Submission.objects.update(
        received_at=F("received_at") - gone, answered_at=F("answered_at") - gone
    )


def token_in(response):
    return re.search(r"trbi_[\w-]+", response.content.decode())[0]


@pytest.fixture
def client(engineer, pages):
    return pages(engineer)


def test_a_reload_makes_no_second_token_and_none_is_stored_in_the_clear(client):
    form = form_at(client, reverse("account"))
    token = token_in(form.send(client))
    assert token_in(form.send(client)) == token
    row = Submission.objects.get()
    stored = bytes(row.sealed_answer) + row.fingerprint.encode()
    assert token.encode() not in stored
    assert form.values["form_key"][0].encode() not in stored

    time_passes(days=2)
    forget_old()
    assert Submission.objects.get().sealed_answer is None
    late = form.send(client)
    assert late["Location"] == form.page_url
    assert b"had been sent already" in client.get(form.page).content
    assert Token.objects.get() == find_token(token)

    time_passes(days=14)
    forget_old()
    assert not Submission.objects.exists()


def test_a_reload_kills_no_calendar_link(client, site):
    urls = (reverse(name, args=[site.pk]) for name in ("reminders", "calendar-link"))
    form = form_at(client, *urls)
    link = form.send(client).context["url"]
    assert link in form.send(client).content.decode()
    time_passes(hours=1)
    form.send(client)
    assert Client().get(link).status_code == 200


def test_other_entries_another_page_or_another_user_are_no_repeat(client, manager, pages):
    form = form_at(client, reverse("account"))
    form.send(client)
    form.send(client, name="Changed after going back")
    form_at(client, form.page).send(client)
    other = pages(manager)
    other.get(form.page)
    assert find_token(token_in(form.send(other))).user == manager
    assert Token.objects.count() == 4


def test_a_refused_form_is_tried_anew(client):
    form = form_at(client, reverse("account"))
    assert form.send(client, expires_on="2001-01-01").context["form"].errors
    assert not Submission.objects.exists()


def test_without_a_key_only_a_quick_and_unbroken_repeat_is_a_double_click(client):
    form = form_at(client, reverse("account"))
    del form.values["form_key"]
    assert token_in(form.send(client)) == token_in(form.send(client))
    form.send(client, name="Another")
    form.send(client)
    assert Token.objects.count() == 3
    time_passes(seconds=11)
    form.send(client)
    assert Token.objects.count() == 4


def test_a_double_click_on_a_new_password_leaves_one_signed_in(client):
    form = form_at(client, reverse("password"))
    typed = dict.fromkeys(("new_password1", "new_password2"), "a long phrase of words")
    before = deepcopy(client.cookies)
    form.send(client, **typed)
    # The browser drops the first answer, with its new session.
    client.cookies = before
    form.send(client, **typed)
    assert client.get(reverse("account")).status_code == 200


def test_a_form_whose_process_died_can_be_sent_again(client, monkeypatch):
    monkeypatch.setattr(claims, "LONGEST_WAIT_SECONDS", 0)
    form = form_at(client, reverse("account"))
    form.send(client)
    Token.objects.all().delete()
    Submission.objects.update(answered_at=None, sealed_answer=None)
    assert form.send(client).status_code == 409
    time_passes(minutes=11)
    assert find_token(token_in(form.send(client)))


def test_twins_wait_for_the_first_which_holds_no_lock(transactional_db, client, monkeypatch):
    form = form_at(client, reverse("account"))
    twins_wait = threading.Barrier(3, timeout=60)
    has_waited = threading.local()
    sleep = claims.sleep

    def wait(seconds):
        if not getattr(has_waited, "once", False):
            has_waited.once = True
            twins_wait.wait()
        sleep(seconds)

    def slow_save(*arguments, **values):
        twins_wait.wait()
        return create_token(*arguments, **values)

    def click(_number):
        twin = Client()
        twin.cookies = deepcopy(client.cookies)
        try:
            return token_in(form.send(twin))
        finally:
            connection.close()

    monkeypatch.setattr(claims, "sleep", wait)
    monkeypatch.setattr("apps.sites.views.account.create_token", slow_save)
    with ThreadPoolExecutor(3) as pool:
        tokens = set(pool.map(click, range(3)))
    assert [find_token(token) for token in tokens] == [Token.objects.get()]


def test_a_claim_that_a_lock_kept_from_being_released_is_released_later(transactional_db, client):
    def locked(execute, sql, *arguments):
        if sql.startswith('DELETE FROM "submissions_'):
            raise OperationalError("database is locked")
        return execute(sql, *arguments)

    form = form_at(client, reverse("account"))
    with connection.execute_wrapper(locked):
        assert form.send(client, name="").status_code == 200
    assert form.send(client, name="").context["form"].errors
