"""What a copy changes, read from the entries that it makes in the change log."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.core.details import show_value
from apps.inspections.models.site_checklists import OPTIONAL_ITEMS
from apps.sites.models import Change
from apps.tanks.library import field_labels

# The record's name says these, or they are set by the day of the copy.
NOT_SHOWN = (
    "messages_json",
    "id",
    "revision",
    "name",
    "place",
    "adopted_at",
    "added_on",
    "only_tanks",
    "largest_diameter_m",
)


@dataclass(frozen=True)
class FieldChange:
    field: str
    label: str
    # As stored, and then as a page shows them.
    before: Any
    after: Any
    before_text: str
    after_text: str


@dataclass(frozen=True)
class RecordChange:
    model: str
    kind: str
    name: str
    added: bool
    values: list[FieldChange]


@dataclass(frozen=True)
class Outcome:
    changes: list[RecordChange]
    notes: list[str]

    @property
    def fingerprint(self) -> str:
        """Equal for two copies that change the same values."""
        moved = [
            [change.name, change.added, [[v.field, v.before, v.after] for v in change.values]]
            for change in self.changes
        ]
        return hashlib.sha256(json.dumps(moved).encode()).hexdigest()


def _text(column: Any, value: Any, units: str) -> str:
    if column.name == "assumed_fields":
        return field_labels(value or ())
    if column.name == "left_out":
        return joined(str(OPTIONAL_ITEMS[key]) for key in value or ())
    return show_value(column, value and column.to_python(value), units)


def record_change(entry: Change, units: str) -> RecordChange:
    before, after = json.loads(entry.before or "{}"), json.loads(entry.after)
    model = apps.get_model(entry.model)
    values = []
    for column in model._meta.concrete_fields:
        if column.name in NOT_SHOWN or column.is_relation:
            continue
        old, new = before.get(column.name), after.get(column.name)
        texts = _text(column, old, units), _text(column, new, units)
        if old != new and any(texts):
            label = str(capfirst(column.verbose_name))
            values.append(FieldChange(column.name, label, old, new, *texts))
    name = entry.object_name
    if size := _size_of(model, after, units):
        name = _("%(record)s, up to %(diameter)s") % {"record": name, "diameter": size}
    kind = str(capfirst(model._meta.verbose_name))
    return RecordChange(entry.model, kind, name, not before, values)


def _size_of(model: Any, stored: dict[str, Any], units: str) -> str:
    """Rows of the cost table share their names."""
    size_m = stored.get("largest_diameter_m")
    return show_value(model._meta.get_field("largest_diameter_m"), size_m, units) if size_m else ""
