"""Numbers and dates as each language writes and types them."""

import re
from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import formats
from django.utils.translation import gettext as _

from .phrases import DAY, NUMBER, Phrase
from .reader import TRANSLATED, active_language, is_recording, reader_language

_MARKS = {"it": str.maketrans(".,", ",."), "fr": str.maketrans(".,", ",\N{NO-BREAK SPACE}")}
_SPACES = " \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}"
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_GROUPED = re.compile(rf"([-+]?[1-9]\d{{0,2}}([.{_SPACES}])\d{{3}}(?:\2\d{{3}})*)(,\d*)?")


def local_marks(english: str) -> str:
    """Figures written in English, as "1,234.5", with the marks of the active language."""
    if is_recording():
        return Phrase(NUMBER, english, {}) if "." in english or "," in english else english
    language = active_language()
    return english.translate(_MARKS[language]) if language in TRANSLATED else english


def number(value: float, spec: str = "g") -> str:
    """`format(value, spec)`, for a person to read."""
    return local_marks(format(value, spec))


def localize(value: Any) -> Any:
    """As Django's, but a day that is recorded can later be shown in another language."""
    text = formats.localize(value)
    if isinstance(value, date) and not isinstance(value, datetime) and is_recording():
        return Phrase(DAY, text, {"day": value})
    return text


def writes_comma() -> bool:
    return reader_language() in TRANSLATED


def to_type(english: str) -> str:
    """A figure without thousands marks, as the reader would type it."""
    return english.replace(".", ",") if writes_comma() else english


def from_typed(text: str) -> str:
    """What the reader typed, as `float` reads it. What is no number comes back unreadable."""
    if not writes_comma():
        return text
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if _THOUSANDS_OR_DECIMALS.fullmatch(text):
        fault = _("%(typed)s can be read in two ways. Type %(whole)s or %(decimal)s.")
        ways = {"typed": text, "whole": text.replace(".", ""), "decimal": text.replace(".", ",")}
        raise ValidationError(fault % ways, code="ambiguous")
    if grouped := _GROUPED.fullmatch(text):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    return text.replace(",", ".")
