"""A record's fields as labelled text, for a page or a report to show."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from .forms import Group
from .labels import field_label, label_of
from .languages.formats import localize, number
from .messages import render
from .units import find_unit

CODE = re.compile(r"[a-z]+(_[a-z][a-z0-9]*)*")


def show_value(field: Any, value: Any, units: str) -> str:
    if value is None or value == "":
        return ""
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, date):
        return str(localize(value))
    if isinstance(value, int | float):
        unit = find_unit(field.name, units)
        return unit.show(value) if unit else number(value, ",.10g")
    return render(value, units)


def show_json(name: str, value: Any, units: str) -> str:
    """A value that no field describes. Its name tells whether it is a date or has a unit."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list):
        separator = " | " if any(isinstance(each, dict | list) for each in value) else ", "
        return separator.join(show_json(name, each, units) for each in value)
    if isinstance(value, dict):
        shown = ((key, show_json(key, each, units)) for key, each in value.items())
        return "; ".join(f"{_uncoded(key)}: {text}" for key, text in shown if text)
    if isinstance(value, float):
        unit = find_unit(name, units)
        return unit.show(value) if unit else number(value, ".6g")
    if name.endswith("_on"):
        with suppress(ValueError):
            return str(localize(date.fromisoformat(str(value))))
    return _uncoded(str(value)) if "_" in str(value) else render(value, units)


def _uncoded(text: str) -> str:
    """What people typed, such as a plate's name, seldom looks like a code, and stays as it is."""
    return label_of(text) if CODE.fullmatch(text) else text


def describe(
    record: models.Model, groups: Sequence[Group], units: str
) -> list[tuple[Any, list[tuple[str, str]]]]:
    """Each group's title with its (label, text) pairs; the text of an empty field is empty."""

    def row(name: str) -> tuple[str, str]:
        field: Any = record._meta.get_field(name)
        return str(capfirst(field_label(field, units))), show_value(
            field, getattr(record, name), units
        )

    return [(title, [row(name) for name in names]) for title, names in groups]
