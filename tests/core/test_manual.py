import re
from gettext import GNUTranslations

import pytest
from django.conf import settings
from django.utils.text import capfirst, slugify

from apps.core.languages.reader import TRANSLATED
from apps.inspections.readers import preview
from catalogues.files import path_of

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


def test_every_column_of_the_tutorial_s_register_is_read():
    content = (settings.DOCS_DIR / "samples/register.csv").read_bytes()
    assert "ignore" not in {column.role for column in preview("register", content, "r.csv").columns}


def bold(name):
    text = (settings.DOCS_DIR / name).read_text("utf-8")
    return [" ".join(label.split()) for label in re.findall(r"\*\*(.+?)\*\*", text, re.S)]


@pytest.mark.parametrize("language", sorted(TRANSLATED))
def test_a_tutorial_gives_each_label_as_the_product_shows_it(language):
    def shown(label):
        # A field's label is kept in lower case, and shown with a capital.
        for english, case in ((label, str), (label[0].lower() + label[1:], capfirst)):
            if english in catalogue._catalog:
                return " ".join(case(catalogue.gettext(english)).split())
        pytest.fail(f"No page says {label!r}")

    with path_of(language, "django").with_suffix(".mo").open("rb") as file:
        catalogue = GNUTranslations(file)
    assert bold(f"tutorial.{language}.md") == list(map(shown, bold("tutorial.md")))


def test_the_tutorial_opens_in_the_reader_s_language_and_each_page_names_its_own(pages, auditor):
    client = pages(auditor)

    def opened(name, language):
        page = client.get(f"/manual/{name}", headers={"Accept-Language": language}).text
        assert f'<html lang="{language}">' in page
        return re.search(r'<article [^>]*lang="(\w+)".*', page, re.S)

    italian = opened("tutorial.md", "it")
    assert italian[1] == "it" and "In dieci minuti" in italian[0]
    english = opened(re.search(r'href="([^"]+)">English', italian[0])[1], "it")
    assert english[1] == "en" and "In ten minutes" in english[0]
    assert opened("tutorial.md", "fr")[1] == opened("tutorial.fr.md", "it")[1] == "fr"
    assert opened("concepts.md", "it")[1] == opened("tutorial.md?language=xx", "it")[1] == "en"
