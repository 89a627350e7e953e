"""Sets a record's fields from a register, and lists what that changes."""

from datetime import date
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined

from ....readers.register.sameness import agrees


class Change(NamedTuple):
    label: str
    field: str  # its suffix gives the unit
    before: Any
    after: Any


def plain_day(day: date) -> date:
    """Without the mark of a bare year or month."""
    return date(day.year, day.month, day.day)


def emptied(record: Model, name: str) -> Any:
    """What a cleared field holds."""
    field: Any = record._meta.get_field(name)
    if field.null:
        return None
    if not (field.blank or field.has_default()):
        raise ValidationError({name: _("This cannot be cleared.")})
    return field.get_default()


def differs(record: Model, name: str, given: Any) -> bool:
    """`given` is None to clear the field."""
    value = emptied(record, name) if given is None else given
    return not agrees(getattr(record, name, None), value, name)


def _shown(record: Model, name: str) -> Any:
    display = getattr(record, f"get_{name}_display", None)
    return display() if display else getattr(record, name, None)


def assign(record: Model, name: str, given: Any, owner: str = "") -> Change:
    """Sets the field. `given` is None to clear it, and `owner` goes before its label."""
    before = _shown(record, name) if record.pk else None
    value = emptied(record, name) if given is None else given
    setattr(record, name, plain_day(value) if isinstance(value, date) else value)
    field: Any = record._meta.get_field(name)
    label = joined((owner, field.verbose_name), ", ") if owner else capfirst(field.verbose_name)
    return Change(str(label), name, before, _shown(record, name))
