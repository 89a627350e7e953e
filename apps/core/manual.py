"""Serves the manual from the same Markdown files that the repository shows."""

from functools import cache
from itertools import pairwise
from pathlib import Path

from django.conf import settings
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.safestring import mark_safe
from django.utils.text import slugify
from markdown_it import MarkdownIt

from .languages.reader import ENGLISH, TRANSLATED, reader_language


@cache
def _files() -> dict[str, Path]:
    root = settings.DOCS_DIR
    found = (path for path in sorted(root.rglob("*")) if path.suffix in (".md", ".png", ".csv"))
    return {path.relative_to(root).as_posix(): path for path in found}


def _html(text: str) -> str:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(text)
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", slugify(following.content))
    return markdown.renderer.render(tokens, markdown.options, {})


def _language_of(path: Path) -> str:
    """A translation stands beside its page: `tutorial.it.md` beside `tutorial.md`."""
    code = path.stem.rpartition(".")[2]
    return code if code in TRANSLATED else ENGLISH


def manual_page(request: HttpRequest, name: str = "README.md") -> HttpResponseBase:
    path = _files().get(name)
    if path is None:
        raise Http404
    if path.suffix != ".md":
        return FileResponse(path.open("rb"), as_attachment=path.suffix == ".csv")
    wanted = request.GET.get("language") or reader_language()
    path = _files().get(f"{name.removesuffix('.md')}.{wanted}.md", path)
    language = _language_of(path)
    heading, _, body = path.read_text(encoding="utf-8").partition("\n")
    # A translation's link to its original must not lead back to the translation.
    original = path.name.replace(f".{language}.md", ".md")
    body = body.replace(f"]({original})", f"]({original}?language={ENGLISH})")
    context = {"title": heading.lstrip("# "), "body": mark_safe(_html(body)), "language": language}
    return render(request, "core/manual.html", context)
