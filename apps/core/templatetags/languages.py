"""Tags for the choice of a language, and Django's text filters made to translate first."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import template
from django.template import defaultfilters
from django.template.loader import render_to_string

from ..languages.formulas import local_figure, local_formula
from ..languages.reader import LANGUAGES, reader_language
from ..messages import render

register = template.Library()
register.simple_tag(reader_language)
register.filter(local_figure)
register.filter(local_formula)
TEXT_FILTERS = ("capfirst", "linebreaks", "linebreaksbr", "lower", "truncatechars", "truncatewords")


def _translating(text_filter: Callable[..., str]) -> Callable[..., str]:
    @wraps(text_filter)
    def translated_first(text: Any, *arguments: Any, **options: Any) -> str:
        return text_filter(render(text), *arguments, **options)

    return translated_first


for _name in TEXT_FILTERS:
    register.filter(_name, _translating(defaultfilters.register.filters[_name]))


@register.simple_tag
def languages() -> list[tuple[str, str]]:
    return list(LANGUAGES.items())


@register.simple_block_tag
def report_link(content: str, label: str, style: str) -> str:
    """A link to the PDF whose address is the block, and beside it the other languages."""
    others = [each for each in LANGUAGES.items() if each[0] != reader_language()]
    link = {"url": content, "label": label, "style": style, "others": others}
    return render_to_string("core/report_link.html", link)
