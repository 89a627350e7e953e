import re

import pytest
from django.conf import settings
from django.utils.text import slugify

PAGES = [settings.DOCS_DIR.parent / "README.md", *sorted(settings.DOCS_DIR.rglob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)#?([\w-]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            assert anchor in map(slugify, re.findall(r"^#+ (.*)", linked.read_text(), re.M))


def test_every_page_is_in_the_index_and_is_served(pages, auditor):
    client, index = pages(auditor), (settings.DOCS_DIR / "README.md").read_text()
    for page in PAGES[1:]:
        name = page.relative_to(settings.DOCS_DIR).as_posix()
        assert name == "README.md" or f"({name})" in index
        assert client.get(f"/manual/{name}").status_code == 200
    assert client.get("/manual/../README.md").status_code == 404
