"""Lets a form's fields show and take the reader's numbers, dates and words."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ..messages import shown
from .formats import from_typed, to_type, writes_comma
from .reader import ENGLISH, LANGUAGES, reader_language

DAY_FORMATS = ["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y"]


class CommaInput(forms.TextInput):
    """A browser's own number box follows the browser's language, and may drop a comma unseen."""

    def __init__(self, attrs: dict[str, Any]) -> None:
        kept = {name: each for name, each in attrs.items() if name not in ("min", "max", "step")}
        # A phone's decimal keypad has no minus sign.
        if float(attrs.get("min", -1)) >= 0:
            kept["inputmode"] = "decimal"
        super().__init__({**kept, "data-number": True, "autocomplete": "off"})

    def format_value(self, value: Any) -> str | None:
        # What was typed comes back as it was typed.
        text = super().format_value(value)
        return text if text is None or isinstance(value, str) else to_type(text)


def localize_field(field: forms.Field) -> None:
    if not writes_comma():
        return
    if isinstance(field, forms.DateField):
        field.input_formats = DAY_FORMATS
    if isinstance(field.widget, forms.NumberInput):
        field.widget, read = CommaInput(field.widget.attrs), field.to_python
        field.widget.is_required = field.required
        field.to_python = lambda value: read(  # type: ignore[method-assign]
            from_typed(value) if isinstance(value, str) else value
        )


def offer_message(field: forms.Field, text: Any) -> str:
    """The text to show. If it comes back untouched, it is cleaned to the message again."""
    offered = str(text)
    text, read = shown(offered), field.to_python
    untouched = (text.split(), offered.split())

    def to_python(value: Any) -> Any:
        return offered if isinstance(value, str) and value.split() in untouched else read(value)

    field.to_python = to_python  # type: ignore[method-assign]
    return text


class ReportLanguageField(forms.ChoiceField):
    """Offers the reader's language. A request that names none gets English, whoever sends it."""

    def __init__(self, label: Any = None) -> None:
        label = label or _("Language of the report")
        super().__init__(
            choices=list(LANGUAGES.items()), label=label, initial=reader_language, required=False
        )

    def clean(self, value: Any) -> str:
        return super().clean(value) or ENGLISH
