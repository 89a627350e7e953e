"""The words of an export in Italian and French, which the reader must know again.

They come from the shipped catalogues and never from the active language, so that a file reads
alike for everyone, and for `verify`, which has no settings.
"""

import gettext
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from django.utils import translation

from apps.core.languages.folder import LOCALE_DIR
from apps.core.languages.reader import ENGLISH, TRANSLATED


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    return gettext.translation("django", LOCALE_DIR, [language], fallback=True)


def _translated(english: str, language: str) -> str:
    """A label may have gained a capital, or have been put together as "part: field"."""
    look_up = _catalogue(language).gettext
    if (text := look_up(english)) != english:
        return text
    lowered = english[:1].lower() + english[1:]
    if (text := look_up(lowered)) != lowered:
        return text[:1].upper() + text[1:]
    part, colon, rest = english.partition(": ")
    return f"{_translated(part, language)}: {_translated(rest, language)}" if colon else english


def in_each_language(
    labels: Mapping[Any, Any],
    key_of: Callable[[str], str],
    is_free: Callable[[Any, str], bool] = lambda _name, _text: True,
) -> dict[str, dict[Any, str]]:
    """Each language's labels. One that could be taken for another stays English."""
    with translation.override(None):
        found = {ENGLISH: {name: str.__str__(str(label)) for name, label in labels.items()}}
    owners = {key_of(text): name for name, text in found[ENGLISH].items()}
    for language in sorted(TRANSLATED):
        found[language] = {}
        for name, english in found[ENGLISH].items():
            text = _translated(english, language)
            is_own = is_free(name, text) and owners.setdefault(key_of(text), name) == name
            found[language][name] = text if is_own else english
    return found
