"""Who reads, and whether the code that runs is recording or showing.

Code records unless it is told otherwise: jobs, commands, the API and every form that is sent work
in English, so what they store cannot depend on who asked. Pages and reports are made by `reading`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.conf import settings
from django.utils import translation

ENGLISH = "en"
# Each in its own words, so that a person finds theirs whatever the page shows.
LANGUAGES = {ENGLISH: "English", "it": "Italiano", "fr": "Français"}
TRANSLATED = frozenset(LANGUAGES) - {ENGLISH}

_reader: ContextVar[str] = ContextVar("reader", default=ENGLISH)
_shows: ContextVar[bool] = ContextVar("shows", default=False)


def active_language() -> str:
    """That of gettext and of number formats at this moment."""
    language = translation.get_language()
    return language if language in TRANSLATED else ENGLISH


def reader_language() -> str:
    """That of whoever will see the answer, even while recording."""
    language = translation.get_language()
    return language if language in TRANSLATED else _reader.get()


def is_recording() -> bool:
    language = translation.get_language()
    return language is None or not (_shows.get() or language in TRANSLATED)


def switch(language: str, *, shows: bool) -> None:
    """Lasts until the `reading` or `recording` around it ends."""
    _reader.set(language)
    _shows.set(shows)
    translation.activate(language if shows and language in TRANSLATED else settings.LANGUAGE_CODE)


@contextmanager
def _switched(language: str, shows: bool) -> Iterator[None]:
    reader, showed = _reader.get(), _shows.get()
    with translation.override(settings.LANGUAGE_CODE):
        switch(language, shows=shows)
        try:
            yield
        finally:
            _reader.set(reader)
            _shows.set(showed)


@contextmanager
def reading(language: str | None = None) -> Iterator[None]:
    """Text, dates and numbers come in this language: the reader's, or English if it is empty."""
    with _switched(reader_language() if language is None else language or ENGLISH, shows=True):
        yield


@contextmanager
def recording(reader: str | None = None) -> Iterator[None]:
    """Text comes in English, as messages that can be translated later."""
    with _switched(reader or reader_language(), shows=False):
        yield
