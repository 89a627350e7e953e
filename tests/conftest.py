import gc
import os
import shutil
from contextlib import ExitStack
from unittest import mock

import pytest
from django.core.cache import cache
from django.db import connections
from django.test import Client

from apps.sites.credentials import create_link
from apps.sites.models import Site, User
from apps.sites.services import found_site
from tests.builders import add_member, add_tank, bearer
from tests.languages.marking import mark_italian
from tests.reference import missing
from tests.releases.folders import RELEASES
from tests.remembered import remembered_assessments, remembered_charts

# As the `tankrbi` command does.
gc.set_threshold(50_000)

# The headless shell needs less than half the processor time of the whole browser.
CHROMIUM_PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser")
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# Where the two databases differ most: migrations, locks, bulk writes, text and the order of rows.
ON_BOTH_DATABASES = (
    "tests/api/",
    "tests/evidence/test_pack_as_of.py",
    "tests/inspections/register/test_other_writers.py",
    "tests/inspections/test_importer.py",
    "tests/jobs/",
    "tests/releases/",
    "tests/sites/",
    "tests/submissions/",
    "tests/test_query_counts.py",
)


def _runs_on_both_databases(item):
    """The oldest release passes through every migration. Of a later one, the rows suffice."""
    release = item.callspec.params.get("release") if hasattr(item, "callspec") else None
    if release in RELEASES[1:]:
        return item.originalname == "test_the_upgrade_keeps_every_row_and_value"
    return item.nodeid.startswith(ON_BOTH_DATABASES)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        if item.get_closest_marker("django_db") or fixtures & {"db", "transactional_db"}:
            item.add_marker("database")
        if item.get_closest_marker("database") and _runs_on_both_databases(item):
            item.add_marker("both_databases")
    # Here tests are selected by their marks, and pytest-django sorts them.
    result = yield
    items[:] = _long_tests_early(items)
    return result


def _long_tests_early(items):
    """Each of two workers starts on half of the list. With short tests last, they end together."""
    stack, long, short = [], [], []
    for item in items:
        if item.get_closest_marker("stack"):
            stack.append(item)
        elif item.get_closest_marker("slow") or item.get_closest_marker("browser"):
            long.append(item)
        else:
            short.append(item)
    room = max(len(items) // 2 - len(stack), 0)
    return [*stack, *short[:room], *long, *short[room:]]


@pytest.fixture(autouse=True)
def _remember_slow_results(request):
    """A test that changes the engine must do so with `monkeypatch`, which gets it fresh runs."""
    with ExitStack() as remembered:
        if request.node.get_closest_marker("database"):
            remembered.enter_context(remembered_charts())
            if "monkeypatch" not in request.fixturenames:
                remembered.enter_context(remembered_assessments())
        yield


@pytest.fixture(autouse=True)
def _forget_rate_limits():
    cache.clear()


@pytest.fixture
def manager(db):
    return User.objects.create_user("manager", "manager@example.com")


@pytest.fixture
def site(manager):
    return found_site(manager, Site(name="Depot"))


@pytest.fixture
def engineer(site):
    return add_member(site, "engineer")


@pytest.fixture
def inspector(site):
    return add_member(site, "inspector")


@pytest.fixture
def operator(site):
    return add_member(site, "operator")


@pytest.fixture
def auditor(site):
    return add_member(site, "auditor")


@pytest.fixture
def outsider(db):
    """The manager of another site."""
    user = User.objects.create_user("outsider")
    found_site(user, Site(name="Elsewhere"))
    return user


@pytest.fixture
def tank(site, engineer):
    """Built in 2000, with 40 plates of 8 mm. `run_jobs` assesses it."""
    return add_tank(engineer, site)


@pytest.fixture
def pages():
    """`pages(user)` is a client that is signed in."""

    def signed_in(user):
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in


@pytest.fixture
def api():
    """`api(user)` is a client that sends a token."""
    return lambda user: Client(headers=bearer(user))


@pytest.fixture
def chromium():
    """A browser page. A console error, or a request to another host, fails the test."""
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, CHROMIUM_PROGRAMS)), None) or missing("Chromium")
    # Playwright keeps an event loop in this thread, which Django would take for async code.
    allow_event_loop = mock.patch.dict(os.environ, DJANGO_ALLOW_ASYNC_UNSAFE="1")
    faults = []
    own = ("http://localhost:", "http://127.0.0.1:", "data:", "blob:")
    with allow_event_loop, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(60_000)
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        yield page
        browser.close()
        # Under the event loop Django opened a connection of its own, which nothing else closes.
        connections.close_all()
    assert not faults


@pytest.fixture
def browse(live_server, transactional_db, chromium):
    """`browse(user, path)` signs in and opens a page. Call `run_jobs` in place of a worker."""

    def open_as(user, path="/"):
        # The page shares its cookies with this request, which is quicker than the button.
        chromium.request.post(live_server.url + create_link(user), max_redirects=0)
        chromium.goto(live_server.url + path)
        return chromium

    return open_as


@pytest.fixture
def marked(monkeypatch):
    mark_italian(monkeypatch)
