"""Tells which texts of a translated page are still English.

One is, if it has a word that the English page has and no translation has, or if it is the English
of a catalogue's entry. What people typed, and names that are the same everywhere, are listed in
`untranslated.toml`.
"""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from django.utils.translation import trans_real

from apps.core.languages.wording import sentence_catalogue
from apps.inspections.readers.kinds import KINDS

_UNTRANSLATED = tomllib.loads(Path(__file__).with_name("untranslated.toml").read_text("utf-8"))
_PLACEHOLDERS = re.compile(r"%\(\w+\)|\{[^}\n]*\}|</?[a-z][^>\n]*>")
_UUID = r"[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}"
# Addresses, file names, hashes and symbols such as "t_min". Part of a UUID may have no digit.
_NO_WORDS = re.compile(_UUID + r"|\S*(?:\w\.[a-z]|://|@)\S*|\w*[\d_]\w*")
_WORD = re.compile(r"[^\W\d_]{3,}")


@cache
def _excused(page: str) -> re.Pattern[str]:
    phrases = [
        *_UNTRANSLATED["typed"],
        *_UNTRANSLATED["names"],
        *_UNTRANSLATED["pages"].get(page, ()),
    ]
    if page == "upload":
        # It shows the cells of the register's template, and cuts the long ones short.
        cells = ",".join(KINDS["register"].example).split(",")
        phrases += [*cells, *(f"{cell[:19]}…" for cell in cells)]
    longest_first = sorted(filter(None, phrases), key=len, reverse=True)
    return re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, longest_first))})(?!\w)")


def _words(text: str, page: str) -> set[str]:
    found = _WORD.findall(_NO_WORDS.sub(" ", _excused(page).sub(" ", text)))
    return {word.lower() for word in found if not word.isupper()}


@cache
def _catalogues(language: str) -> tuple[set[str], set[str]]:
    """The words of the translations, Django's included, and the English that they replace."""
    entries = [
        (key if isinstance(key, str) else key[0], text)
        for catalogue in (trans_real.translation(language), sentence_catalogue(language))
        for key, text in catalogue._catalog.items()
        if key
    ]
    translations = {text for _english, text in entries}
    vocabulary = set(_WORD.findall(_PLACEHOLDERS.sub(" ", "\n".join(translations)).lower()))
    replaced = {english.rpartition("\x04")[2].lower() for english, _text in entries}
    return vocabulary, replaced - {text.lower() for text in translations}


def left_in_english(
    page: str, texts: Iterable[str], english_texts: Iterable[str], language: str
) -> list[str]:
    vocabulary, replaced = _catalogues(language)
    only_english = _words("\n".join(english_texts), page) - vocabulary
    return [
        text
        for text in texts
        if (words := _words(text, page)) and (words & only_english or text.lower() in replaced)
    ]
