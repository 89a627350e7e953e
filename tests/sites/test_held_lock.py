"""Another connection really holds the site's lock."""

import threading
from contextlib import contextmanager
from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.urls import reverse

from apps.core import locks
from apps.jobs.runner import Outcome, run_job
from apps.jobs.services import enqueue
from apps.sites.log.write import locked
from apps.sites.models import Site


@pytest.fixture(autouse=True)
def _little_patience(monkeypatch, transactional_db):
    monkeypatch.setattr(locks, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setattr(locks, "_refused_at", {})
    connection.close()
    yield
    connection.close()


@contextmanager
def held(site, rows=()):
    taken, done = threading.Event(), threading.Event()

    def hold():
        with locked(site):
            list(rows)
            taken.set()
            done.wait(60)
        connection.close()

    holder = threading.Thread(target=hold)
    holder.start()
    taken.wait(60)
    try:
        yield
    finally:
        done.set()
        holder.join()


def hidden_inputs(page):
    found = {}

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            if dict(attributes).get("type") == "hidden":
                found[dict(attributes)["name"]] = dict(attributes)["value"]

    Reader().feed(page.text)
    return found


def test_the_api_answers_503_and_takes_the_same_request_later(site, engineer, api, monkeypatch):
    client, row = api(engineer), {"site": site.pk, "name": "Slops"}

    def post():
        once = {"Idempotency-Key": "first"}
        return client.post("/api/v1/products/", row, "application/json", headers=once)

    with held(site):
        refused = post()
        assert (refused.status_code, refused["Retry-After"]) == (503, "5")
        assert "Send it again" in refused.json()["error"]["message"]
        assert client.get("/api/v1/products/").status_code == 200
        # The next writer holds no thread: it would outwait the holder if it waited at all.
        monkeypatch.setattr(locks, "PATIENCE_SECONDS", 100)
        if connection.vendor == "postgresql":
            connection.close()
        assert post().status_code == 503
    assert not site.products.exists()
    assert post().status_code == 201
    assert not locks._refused_at


def test_a_page_hands_back_what_was_typed(site, engineer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(engineer, "django.contrib.auth.backends.ModelBackend")
    address, name = reverse("product-add", args=[site.pk]), 'Slops "B" <&>'
    typed = hidden_inputs(client.get(address)) | {"name": name}
    with held(site):
        refused = client.post(address, typed)
        extras = {"password": "secret words", "file": SimpleUploadedFile("scan.csv", b"1")}
        with_extras = client.post(address, typed | extras)
    assert (refused.status_code, refused["Retry-After"]) == (503, "5")
    assert "Choose again: scan.csv" in with_extras.text
    assert "secret words" not in with_extras.text
    assert client.post(address, hidden_inputs(refused)).status_code == 302
    assert site.products.get().name == name


def test_quick_writers_all_get_their_turn(site, engineer, api, monkeypatch):
    monkeypatch.setattr(locks, "PATIENCE_SECONDS", 10)
    statuses = []

    def write(client, writer):
        for number in range(3):
            row = {"site": site.pk, "name": f"Product {writer}.{number}"}
            statuses.append(client.post("/api/v1/products/", row, "application/json").status_code)
        connection.close()

    writers = [threading.Thread(target=write, args=(api(engineer), n)) for n in range(4)]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    assert statuses == [201] * 12
    assert Site.objects.get().products.count() == 12


def test_a_tank_that_waits_for_its_assessment_can_be_read(site, engineer, tank, pages):
    client, job = pages(engineer), site.jobs.get()
    with held(site, site.jobs.select_for_update()):
        assert client.get(tank.get_absolute_url()).status_code == 200
        assert client.get(job.get_absolute_url()).status_code == 200
    assert site.jobs.get().automatic
    client.get(tank.get_absolute_url())
    assert not site.jobs.get().automatic


def meet_a_held_lock(run):
    """A job whose database gives up at once, and whose lock is freed only after that."""
    if connection.vendor == "sqlite":
        connection.connection.execute("PRAGMA busy_timeout = 1")
    holding = held(run.job.site)
    holding.__enter__()
    threading.Timer(0.2, holding.__exit__, [None] * 3).start()
    with locked(run.job.site):
        return Outcome()


def test_a_job_outwaits_the_lock(site):
    job = enqueue(site, None, "Wait", f"{__name__}.meet_a_held_lock", {})
    run_job(job.pk)
    job.refresh_from_db()
    assert (job.state, job.attempts) == ("done", 1)
