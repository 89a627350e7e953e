"""Opens every page in each language, at a desk's width and at a phone's.

CRAWL_PAGES is a regular expression for the routes' names or addresses, and CRAWL_LANGUAGES a list
such as "it,fr". With CRAWL_AXE=all, axe-core runs in each language and at each width.
"""

import os
import re
from itertools import product
from pathlib import Path
from zlib import crc32

import pytest

from apps.core.languages.reader import ENGLISH, LANGUAGES
from tests.api.world import fill_site
from tests.crawl.addresses import POSTED, page_addresses
from tests.crawl.english import left_in_english
from tests.crawl.tab import WIDTHS_PX, Tab, View
from tests.reference import missing

FOLDER = Path(__file__).parent
AXE = FOLDER / "node_modules/axe-core"


@pytest.fixture
def _scripts(settings):
    """Served as the site's own, so that its security policy stays in force."""
    if not AXE.exists():
        missing("axe-core (npm ci --prefix tests/crawl)")
    own = [("crawl/axe", AXE), ("crawl", FOLDER / "scripts")]
    settings.STATICFILES_DIRS = [*settings.STATICFILES_DIRS, *own]


def axe_widths_px(name, language, languages):
    """Axe-core is slow, so each page gets it in one language and at one width, always the same."""
    if os.environ.get("CRAWL_AXE") == "all":
        return WIDTHS_PX if language in languages else []
    cases = list(product(languages, WIDTHS_PX))
    chosen, width_px = cases[crc32(name.encode()) % len(cases)]
    return [width_px] if chosen == language else []


def fetch_views(client, user):
    languages = os.environ.get("CRAWL_LANGUAGES", ",".join(LANGUAGES)).split(",")
    assert set(languages) <= set(LANGUAGES)
    wanted = re.compile(os.environ.get("CRAWL_PAGES", ""))
    addresses = page_addresses(user)
    # English is always there, since the others are compared with it.
    for language in dict.fromkeys([ENGLISH, *languages]):
        user.choose_language(language)
        for name, address in addresses.items():
            if wanted.search(f"{name} {address}"):
                response = (
                    client.post(address, POSTED[name]) if name in POSTED else client.get(address)
                )
                assert response.status_code == 200, name
                assert response["Content-Type"].startswith("text/html"), name
                widths_px = axe_widths_px(name, language, languages)
                yield View(name, address, language, response.text, widths_px)


@pytest.mark.browser
@pytest.mark.usefixtures("_scripts")
def test_every_page_in_each_language(site, engineer, manager, live_server, browse, pages):
    fill_site(site.pk, engineer, manager)
    views = list(fetch_views(pages(manager), manager))
    assert views
    page = browse(manager)

    def load(view):
        manager.choose_language(view.language)
        url = live_server.url + view.address
        if view.name in POSTED:
            page.route(
                url, lambda sent: sent.fulfill(body=view.html, content_type="text/html"), times=1
            )
        assert page.goto(url).ok, view.name

    Tab(page, load).survey(views)
    english = {view.name: view.texts for view in views if view.language == ENGLISH}
    faults = []
    for view in views:
        if view.language != ENGLISH:
            left = left_in_english(view.name, view.texts, english[view.name], view.language)
            view.faults += [f"English: {text[:200]}" for text in left]
        faults += [f"{view.language} {view.name} {view.address}: {each}" for each in view.faults]
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)
