"""Production as the manual sets it up: nginx, gunicorn, PostgreSQL and Redis."""

import json
import re
import socket
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice, repeat
from pathlib import Path

import pytest
import requests

from benchmarks.services import Installation, Redis, find_program, free_port, wait_for
from tests.reference import missing
from tests.stack.client import Api, large_survey
from tests.stack.proxy import HOST, Nginx

pytestmark = pytest.mark.stack

JSON = {"Content-Type": "application/json"}
GUNICORN = [sys.executable, "-m", "gunicorn", "rbi_site.wsgi", "--threads=4", "--no-control-socket"]


@pytest.fixture(scope="module")
def _started(postgres, seeded, tmp_path_factory):
    """`api` goes straight to gunicorn, as a proxy that does not buffer would."""
    if not find_program("redis-server"):
        missing("Redis")
    folder, port = tmp_path_factory.mktemp("production"), free_port()
    database = postgres.create_database(seeded[0])
    (folder / "temporary").mkdir()
    variables = {
        "DATABASE_URL": postgres.url(database),
        "TANKRBI_PUBLIC_URL": f"https://{HOST}:{port}",
        "TANKRBI_SECRET_KEY": "0123456789abcdef" * 4,
        "TMPDIR": str(folder / "temporary"),
    }
    with (
        Redis() as redis,
        Installation(folder / "home", REDIS_URL=redis.url, **variables) as site,
        Nginx(folder, port, site.port) as site.nginx,
    ):
        site.web = site.start([*GUNICORN, f"--bind=127.0.0.1:{site.port}"])
        site.api = Api(site.url, seeded[1])
        site.api.headers |= {"X-Forwarded-Proto": "https", "Host": HOST}
        site.database, site.query = database, lambda sql: postgres.query(sql, database)
        site.token = {"Authorization": site.api.headers["Authorization"]}
        yield site


@pytest.fixture
def production(_started):
    """One stack for all these tests. gunicorn starts again if a test has killed it."""
    if _started.web.child.poll() is not None:
        _started.web.start()
    wait_for(lambda: _started.nginx.send("GET", "/healthz").ok, pause=0.2)
    return _started


def in_chunks(content):
    """`requests` sends what a generator gives in chunks, with no length."""
    content = content if isinstance(content, bytes) else json.dumps(content).encode()
    yield from (content[:5], content[5:])


def begin_request(site, line, headers, body):
    """An open socket on which the start of a request has been sent."""
    head = "".join(f"{name}: {text}\r\n" for name, text in (site.api.headers | headers).items())
    connection = socket.create_connection(("127.0.0.1", site.port), timeout=60)
    connection.sendall(f"{line} HTTP/1.1\r\n{head}\r\n".encode() + body)
    return connection


def test_a_chunked_body_is_read(production):
    api = production.api
    assert api.send("PATCH", "tanks/1/", JSON, data=in_chunks({"name": "North"})).ok
    assert api.get("tanks/1/")["name"] == "North"
    sent = production.token | JSON
    production.nginx.send("PATCH", "/api/v1/tanks/1/", sent, data=in_chunks({"name": "South"}))
    assert api.get("tanks/1/")["name"] == "South"

    day = in_chunks({"as_of": "2999-01-01"})
    refused = api.send("POST", "sites/1/evidence-packs/", JSON, data=day)
    assert refused.json()["error"]["field"] == "as_of"

    # Larger than the limit of JSON, and than what stays in memory.
    content = large_survey(400) + b"\n" * 11 * 2**20
    fields, files = {"inspected_on": "2020-06-01"}, {"file": ("floor.csv", content)}
    form = requests.Request("POST", api.url, data=fields, files=files).prepare()
    kind = {"Content-Type": form.headers["Content-Type"]}
    assert api.send("POST", "tanks/1/surveys/", kind, data=in_chunks(form.body)).status_code == 202
    assert production.query("SELECT size_bytes FROM sites_storedfile") == [(len(content),)]


def test_a_chunked_body_that_is_too_large_or_cut_off_saves_nothing(production):
    before = production.api.get("tanks/1/")
    padded = iter([b'{"name": "Large"}', *repeat(b" " * 2**20, 10)])
    refused = production.api.send("PATCH", "tanks/1/", JSON, data=padded)
    assert refused.status_code == 413 and "10 MB" in refused.json()["error"]["message"]

    headers = JSON | {"Transfer-Encoding": "chunked"}
    unended = b'f\r\n{"name": "Cut"}\r\n'
    with begin_request(production, "PATCH /api/v1/tanks/1/", headers, unended) as connection:
        connection.shutdown(socket.SHUT_WR)
        assert connection.recv(100).startswith(b"HTTP/1.1 400")
    assert production.api.get("tanks/1/") == before


def test_an_upload_on_its_way_has_no_file_that_a_kill_would_leave(production):
    kind = {"Content-Type": "multipart/form-data; boundary=b", "Content-Length": 2**25}
    part = b'--b\r\nContent-Disposition: form-data; name="file"; filename="floor.csv"\r\n\r\n'
    # More than the sockets hold, so the server has begun to write it.
    with begin_request(production, "POST /api/v1/tanks/1/surveys/", kind, part + bytes(2**24)):
        assert list(Path(production.environment["TMPDIR"]).glob("*upload*")) == []


def test_links_keep_the_public_port_and_a_compressed_etag_matches(production):
    nginx, token = production.nginx, production.token
    job = nginx.send("POST", "/api/v1/tanks/1/assess/", token)
    assert job.status_code == 202
    page = nginx.send("GET", "/api/v1/jobs/?page_size=1", token).json()
    assert page["next"].startswith(f"{nginx.public_url}/api/v1/jobs/")
    plain = requests.get(f"{production.url}/account/sign-in/", allow_redirects=False, timeout=60)
    assert plain.headers["Location"] == f"{nginx.public_url}/account/sign-in/"
    assert nginx.send("GET", "/api/v1/jobs/", token | {"Host": "other.example"}).status_code == 400

    def edit(etag, notes):
        headers = token | {"If-Match": etag}
        return nginx.send("PATCH", "/api/v1/tanks/1/", headers, json={"notes": notes})

    weak = nginx.send("GET", "/api/v1/tanks/1/", token).headers["ETag"]
    assert weak.startswith("W/")
    # As Apache's mod_deflate writes it.
    suffixed = f'"{edit(weak, "Once").json()["revision"]}-gzip"'
    assert [edit(suffixed, notes).status_code for notes in ("Twice", "Stale")] == [200, 412]


def test_healthz_shows_a_full_disk_under_postgresql(production):
    def health_with(setting):
        production.query(f"ALTER DATABASE {production.database} {setting}")
        others = "datname = current_database() AND pid <> pg_backend_pid()"
        production.query(
            f"SELECT pg_terminate_backend(pid, 9000) FROM pg_stat_activity WHERE {others}"
        )
        answer = production.nginx.send("GET", "/healthz")
        return answer.status_code, answer.json()["status"]

    # This limit fails a write with the same class of error as a full disk.
    assert health_with("SET temp_file_limit = 0") == (503, "disk full")
    assert health_with("RESET temp_file_limit") == (200, "ok")


def test_over_long_lists_cost_the_server_little_memory(production):
    worker = re.findall(r"Booting worker with pid: (\d+)", production.web.output())[-1]

    def peak_mb():
        return (
            int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{worker}/status").read_text())[1]) / 1024
        )

    production.api.send("POST", "calc/assess/", json={})
    before_mb = peak_mb()
    body = b'{"zones":[%s{}]}' % (b"{}," * 3_000_000)
    for path, cause in (("calc/assess/", "at most 3 items"), ("tanks/", "more than 400000")):
        refused = production.nginx.send(
            "POST", f"/api/v1/{path}", production.token | JSON, data=body
        )
        assert refused.status_code == 400 and cause in refused.json()["error"]["message"]
    assert peak_mb() - before_mb < 100


def test_long_calculations_leave_the_pages_up(production):
    nginx, token = production.nginx, production.token
    endless = {"maxima_mm": [1 + n**1.5 / 1e5 for n in range(2000)], "bootstrap": 100_000}
    with ThreadPoolExecutor(8) as programs:
        try:
            calls = [
                programs.submit(nginx.send, "POST", "/api/v1/calc/extremes/", token, json=endless)
                for _ in range(8)
            ]
            for call in islice(as_completed(calls), 6):
                assert (call.result().status_code, call.result().headers["Retry-After"]) == (
                    429,
                    "5",
                )
            for path in ("/healthz", "/account/sign-in/", "/api/v1/tanks/"):
                assert nginx.send("GET", path, token).status_code == 200
            assert sum(call.done() for call in calls) == 6
        finally:
            production.web.kill()


def test_gunicorn_stops_on_a_bad_setting(tmp_path):
    site = Installation(tmp_path, TANKRBI_API_RATE="fast")
    stopped = site.execute([*GUNICORN, f"--bind=127.0.0.1:{site.port}"])
    assert stopped.returncode == 4
    assert "TANKRBI_API_RATE must be" in stopped.stderr and "Traceback" not in stopped.stderr


def test_serve_works_behind_the_proxy_and_only_once_on_a_home(embedded_site, tmp_path):
    with Nginx(tmp_path, free_port(), embedded_site.port) as nginx:
        embedded_site.environment["TANKRBI_PUBLIC_URL"] = nginx.public_url
        server = embedded_site.serve()
        wait_for(lambda: f"{nginx.public_url}/account/first/" in server.output())
        assert nginx.send("GET", "/account/sign-in/").status_code == 200

        second = embedded_site.run("serve", "--port", free_port(), check=False)
        assert second.returncode == 1 and "already serving" in second.stderr
        assert nginx.send("GET", "/api/v1/tanks/", embedded_site.api.headers).status_code == 200
