"""A record's fields as labelled text, for a page or a report to show."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import models
from django.utils.formats import localize
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from .forms import Group
from .units import find_unit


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
        return unit.show(value) if unit else f"{value:,.10g}"
    return str(value)


def describe(
    record: models.Model, groups: Sequence[Group], units: str
) -> list[tuple[Any, list[tuple[str, str]]]]:
    """Each group's title with its (label, text) pairs; the text of an empty field is empty."""

    def row(name: str) -> tuple[str, str]:
        field: Any = record._meta.get_field(name)
        return str(capfirst(field.verbose_name)), show_value(field, getattr(record, name), units)

    return [(title, [row(name) for name in names]) for title, names in groups]
