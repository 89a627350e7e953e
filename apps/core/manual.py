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


def manual_page(request: HttpRequest, name: str = "README.md") -> HttpResponseBase:
    path = _files().get(name)
    if path is None:
        raise Http404
    if path.suffix != ".md":
        return FileResponse(path.open("rb"), as_attachment=path.suffix == ".csv")
    heading, _, body = path.read_text(encoding="utf-8").partition("\n")
    context = {"title": heading.lstrip("# "), "body": mark_safe(_html(body))}
    return render(request, "core/manual.html", context)
