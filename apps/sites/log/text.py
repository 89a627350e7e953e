"""An entry of the change log in words: field names as the forms give them, in the site's units."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.core.details import show_json, show_value
from apps.core.labels import field_label, label_of
from apps.core.languages.formats import number
from apps.core.languages.reader import ENGLISH, active_language
from apps.core.messages import render, render_within, restore_messages

from ..models import Change, StoredFile, User
from ..typed_names import THINNED_AREAS, typed_names

# Bookkeeping, and what the entry's own heading already says.
UNSHOWN = {"id", "revision", "site_id", "tank_id", "recorded_at"}
MESSAGE_COLUMNS = {"messages_json", "date_messages_json", "result_messages_json"}


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    after: str


def model_of(label: str) -> Any:
    try:
        return apps.get_model(label)
    except (LookupError, ValueError):
        return None


def kind_name(label: str) -> str:
    kind = model_of(label)
    return str(capfirst(kind._meta.verbose_name)) if kind else label


def _values(text: str) -> dict[str, Any]:
    """An entry that was tampered with must still show."""
    try:
        values = json.loads(text or "{}")
    except ValueError:
        values = None
    return values if isinstance(values, dict) else {_("unreadable"): text}


def _fields(label: str) -> dict[str, Any]:
    kind = model_of(label)
    return {field.attname: field for field in kind._meta.concrete_fields} if kind else {}


def _related_names(entries: Iterable[Change]) -> dict[tuple[Any, int], str]:
    """The names of the rows that the entries point at, in at most three queries."""
    wanted: dict[Any, set[int]] = defaultdict(set)
    sites = set()
    for entry in entries:
        fields = _fields(entry.model)
        sites.add(entry.site_id)
        for name, value in [*_values(entry.before).items(), *_values(entry.after).items()]:
            related = getattr(fields.get(name), "related_model", None)
            if related and name not in UNSHOWN and isinstance(value, int):
                wanted[related].add(value)
    names = {
        (kind, row.pk): str(row)
        for kind in (User, StoredFile)
        for row in kind.objects.filter(pk__in=wanted.pop(kind, ()))
    }
    by_label = {kind._meta.label_lower: kind for kind in wanted}
    ids = set().union(*wanted.values())
    logged = Change.objects.filter(site__in=sites, model__in=by_label, object_id__in=ids)
    columns = logged.order_by("sequence").values_list(
        "model", "object_id", "object_name", "messages_json"
    )
    last = {(label, pk): (name, packed) for label, pk, name, packed in columns}
    for (label, pk), (name, packed) in last.items():
        names[by_label[label], pk] = render(
            Change(pk=pk, object_name=name, messages_json=packed).object_name
        )
    return names


def _left_out_messages(entries: Iterable[Change]) -> dict[tuple[str, int], str]:
    """An entry may hold a superseded row's sentence without its message, which the row keeps."""
    wanted = defaultdict(set)
    for entry in entries:
        before = _values(entry.before)
        has_sentence = before.keys() & set(getattr(model_of(entry.model), "message_fields", ()))
        if has_sentence and "messages_json" not in before and isinstance(before.get("id"), int):
            wanted[entry.model].add(before["id"])
    return {
        (label, pk): packed
        for label, ids in wanted.items()
        for pk, packed in model_of(label)
        ._base_manager.filter(pk__in=ids)
        .values_list("pk", "messages_json")
    }


class ChangeText:
    """Puts a batch of one site's entries into words, with no query for each."""

    def __init__(self, entries: Iterable[Change], units: str) -> None:
        self.units = units
        entries = list(entries)
        self._names = _related_names(entries)
        self._left_out = {} if active_language() == ENGLISH else _left_out_messages(entries)
        self._typed_by_site: dict[int, list[str]] = {}

    def _typed_names(self, site_id: int) -> list[str]:
        if site_id not in self._typed_by_site:
            self._typed_by_site[site_id] = typed_names(THINNED_AREAS, pk=site_id)
        return self._typed_by_site[site_id]

    def _read(self, entry: Change, text: str) -> dict[str, Any]:
        """One side of an entry, with its sentences in the site's units."""
        values = _values(text)
        kind = model_of(entry.model)
        names = getattr(kind, "message_fields", ())
        if isinstance(pk := values.get("id"), int) and (entry.model, pk) in self._left_out:
            values.setdefault("messages_json", self._left_out[entry.model, pk])
        if values.get("messages_json"):
            names += getattr(kind, "mixed_fields", ())
        sentences = {name: values[name] for name in names if name in values}
        if not sentences:
            return values
        if not values.get("messages_json") and not kind.converts_released_text:
            return values
        typed = partial(self._typed_names, entry.site_id)
        try:
            sentences = restore_messages(sentences, values.get("messages_json", ""), typed)
        except (ValueError, LookupError, TypeError, AttributeError):
            # An entry that was tampered with must still show.
            return values
        return values | render_within(sentences, self.units)

    def _show(self, name: str, field: Any, value: Any) -> str:
        if value is None or value in ("", [], {}):
            return ""
        if field is None or isinstance(value, list | dict):
            return show_json(name, value, self.units)
        if field.related_model:
            unnamed = f"{capfirst(field.related_model._meta.verbose_name)} {value}"
            return self._names.get((field.related_model, value), unnamed)
        try:
            value = field.to_python(value)
        except (ValidationError, TypeError):
            return str(value)
        if isinstance(value, datetime) and timezone.is_aware(value):
            value = timezone.localtime(value)
        return show_value(field, value, self.units)

    def differences(self, entry: Change) -> list[Difference]:
        before = self._read(entry, entry.before)
        after = self._read(entry, entry.after)
        fields = _fields(entry.model)
        if before and after and before.get("id") != after.get("id"):
            # Of a superseded row, an entry may hold only what differs.
            before = after | before
        found = []
        for name in {**after, **before}:
            old, new, field = before.get(name), after.get(name), fields.get(name)
            if name in UNSHOWN or name in MESSAGE_COLUMNS or old == new:
                continue
            shown = self._show(name, field, old), self._show(name, field, new)
            if shown[0] == shown[1] and isinstance(old, float) and isinstance(new, float):
                # Too small a change for the page's rounding.
                shown = (
                    f"{shown[0]} ({number(old, '.10g')})",
                    f"{shown[1]} ({number(new, '.10g')})",
                )
            if shown[0] != shown[1]:
                label = field_label(field, self.units) if field else label_of(name)
                found.append(Difference(str(capfirst(label)), *shown))
        return found
