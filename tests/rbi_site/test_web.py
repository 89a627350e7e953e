"""Heavy work, the public address and the health check, without a server."""

import signal
import threading

import pytest
from django.db import connection
from django.urls import get_resolver, reverse

from rbi_site.web import heavy_work
from rbi_site.web.public_address import public_address


def test_every_heavy_route_exists():
    pages = get_resolver()
    assert {
        *pages.reverse_dict,
        *pages.namespace_dict["api"][1].reverse_dict,
    } >= heavy_work.HEAVY_ROUTES


def test_a_client_waits_behind_quick_work_and_leaves_a_place_for_others(monkeypatch):
    places = heavy_work.Places()
    monkeypatch.setattr(heavy_work, "PATIENCE_SECONDS", 0)
    assert [places.take(client) for client in "aaabc"] == [True, True, False, True, False]
    monkeypatch.setattr(heavy_work, "PATIENCE_SECONDS", 60)
    threading.Timer(0.05, places.free, ["a"]).start()
    assert places.take("c")


def test_a_busy_server_refuses_heavy_requests_alone(tank, engineer, pages, api, monkeypatch):
    monkeypatch.setattr(heavy_work, "places", heavy_work.Places())
    monkeypatch.setattr(heavy_work, "PATIENCE_SECONDS", 0)
    client, program = pages(engineer), api(engineer)
    # A refusal frees its place too.
    for _ in range(heavy_work.AT_ONCE + 1):
        assert program.post("/api/v1/calc/blast/", {}, "application/json").status_code == 400
    for other in "abc":
        heavy_work.places.take(other)
    tanks = reverse("tanks", args=[tank.site_id])
    for url in (reverse("tank-report", args=[tank.pk]), f"{tanks}?export=xlsx"):
        page = client.get(url)
        assert (page.status_code, page["Retry-After"]) == (429, "5") and "is busy" in page.text
    assert "busy" in program.post(f"/api/v1/tanks/{tank.pk}/what-if/").json()["error"]["message"]
    assert client.get(tanks).status_code == 200


@pytest.mark.parametrize(
    ("headers", "seen"),
    [
        ({"Host": "tanks.example.com"}, "tanks.example.com:8443"),
        ({"Host": "tanks.example.com:443"}, "tanks.example.com:8443"),
        ({"Host": "127.0.0.1:8000", "X-Forwarded-Proto": "http"}, "tanks.example.com:8443"),
        ({"Host": "127.0.0.1:8000"}, "127.0.0.1:8000"),
        ({"Host": "other.example.com", "X-Forwarded-Proto": "http"}, "other.example.com"),
    ],
)
def test_a_request_through_the_proxy_has_the_public_port(rf, settings, headers, seen):
    settings.PUBLIC_URL = "http://tanks.example.com:8443"
    host = public_address(lambda request: request.META["HTTP_HOST"])
    assert host(rf.get("/", headers=headers)) == seen


def test_healthz_fails_while_no_file_can_grow(client, db):
    resource = pytest.importorskip("resource")
    connection.ensure_connection()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    assert signal.getsignal(signal.SIGXFSZ) == signal.SIG_IGN
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**19, limits[1]))
    try:
        full = client.get("/healthz")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (full.status_code, full.json()) == (503, {"status": "disk full"})
    assert client.get("/healthz").status_code == 200
