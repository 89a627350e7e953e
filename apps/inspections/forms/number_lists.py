"""A form field for a run of lengths, typed on one line or pasted as a column."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.core.languages.formats import from_typed, to_type, writes_comma
from apps.core.units import Unit

MAX_CHARACTERS = 10_000
NUMBER = re.compile(r"[-+]?(\d{1,9}(\.\d*)?|\.\d+)(e-\d+)?", re.ASCII)
# A comma between digits may be a decimal mark, so only one before a space separates.
SEPARATOR = re.compile(r"(?:,(?=\s|$)|[;\s])+")


class LengthsField(forms.Field):
    """Shows a list of lengths in a unit, and cleans it back to SI."""

    def __init__(self, unit: Unit, **options: Any) -> None:
        super().__init__(**options)
        self.unit = unit

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return "  ".join(to_type(f"{self.unit.figure(each):.10g}") for each in value)
        return value

    def to_python(self, value: Any) -> list[float]:
        text = (value or "").replace("\N{MINUS SIGN}", "-")
        if len(text) > MAX_CHARACTERS:
            raise ValidationError(_("That is over %d characters.") % MAX_CHARACTERS)
        lines = [words for line in text.splitlines() if (words := _words(line))]
        if len(lines) > 1 and any(len(words) > 1 for words in lines):
            raise ValidationError(
                _("Give the values alone, on one line or one to a line, without station numbers.")
            )
        typed = [word for words in lines for word in words]
        if wrong := next((word for word in typed if not NUMBER.fullmatch(from_typed(word))), None):
            message = _("“%s” is not a number. Use a point for decimals and spaces between values.")
            if writes_comma():
                message = _("“%s” is not a number. Put spaces between values.")
            raise ValidationError(message % wrong[:20])
        # Untouched values keep all their digits, which the page had rounded.
        if self.initial and typed == self.prepare_value(self.initial).split():
            return self.initial
        return [self.unit.to_si(float(from_typed(word))) for word in typed]


def _words(line: str) -> list[str]:
    return [word for word in SEPARATOR.split(line) if word]
