"""Where Django is made to record in English and to show in the reader's language."""

import re
from collections.abc import Callable
from typing import Any

from django.contrib.messages.storage.fallback import FallbackStorage
from django.template.backends import django as backend
from django.utils import translation
from django.utils.html import escape
from django.utils.safestring import SafeData
from django.utils.translation import trans_real

from apps.analysis.engine.messages import Message, plain_argument

from ..messages import render, shown
from .phrases import GETTEXT, Phrase
from .reader import ENGLISH, active_language, is_recording, reading
from .wording import ReaderWording

MONTH = re.compile(
    "January|February|March|April|May|June|July|August|September|October|November|December"
)
PARAMETERS = {
    "gettext": ("id",),
    "pgettext": ("context", "id"),
    "ngettext": ("id", "plural", "count"),
    "npgettext": ("context", "id", "plural", "count"),
}


class Translated(str):
    """A text of a catalogue, whose `%` writes numbers, days and messages in the same language."""

    def __str__(self) -> str:
        return self

    def __mod__(self, values: Any) -> str:
        return ReaderWording().interpolate(self, values)


def _wrapped(look_up: Callable[..., str], names: tuple[str, ...]) -> Callable[..., str]:
    def translate(*given: Any) -> str:
        text = look_up(*given)
        if not text or isinstance(text, SafeData):
            return text
        if is_recording():
            asked = (
                str.__str__(each) if isinstance(each, str) else plain_argument(each)
                for each in given
            )
            return Phrase(GETTEXT, text, dict(zip(names, asked, strict=True)))
        if MONTH.fullmatch(str(given[-1])) and active_language() != ENGLISH:
            # Django's Italian gives months a capital, which is wrong within a date.
            return text.lower()
        return Translated(text) if "%" in text and active_language() != ENGLISH else text

    return translate


def _formatted(text: Message, spec: str) -> str:
    return str.__format__(text if active_language() == ENGLISH else render(text), spec)


def _escaped(text: Message) -> str:
    return escape(shown(text) if is_recording() else render(text))


def install() -> None:
    # Every gettext function, lazy ones and Django's own included, calls through this object.
    for name, names in PARAMETERS.items():
        setattr(translation._trans, name, _wrapped(getattr(trans_real, name), names))  # type: ignore[attr-defined]
    # A message that reaches HTML, or an f-string of a page, needs no call of `render`.
    Message.__html__ = _escaped  # type: ignore[attr-defined]
    Message.__format__ = _formatted  # type: ignore[method-assign, assignment]


class ReadersTemplate(backend.Template):
    def render(self, context: Any = None, request: Any = None) -> Any:
        with reading():
            return super().render(context, request)


class Templates(backend.DjangoTemplates):
    """A template is always for a reader, even where the view was recording."""

    def from_string(self, template_code: str) -> ReadersTemplate:
        return ReadersTemplate(super().from_string(template_code).template, self)

    def get_template(self, template_name: str) -> ReadersTemplate:
        return ReadersTemplate(super().get_template(template_name).template, self)


class Notices(FallbackStorage):
    """A cookie keeps only text, so a notice for the next page is translated at once."""

    def add(self, level: int, message: Any, extra_tags: str | None = "") -> None:
        super().add(level, message and shown(message), extra_tags)
