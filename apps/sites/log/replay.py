"""Holds a site's rows and files against its change log."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet
from django.utils.text import capfirst

from apps.analysis.engine.messages import joined, message
from apps.core.labels import field_label
from apps.core.units import UnitSystem

from ..models import Change, FileChunk, Record, Site, SiteOwned, StoredFile
from .write import Snapshot, snapshot

ROWS_PER_QUERY = 200


@dataclass(frozen=True)
class Fault:
    message: str
    model: str = ""
    object_id: int = 0


@dataclass(frozen=True)
class _LastWord:
    sequence: int
    name: str
    # As text, which takes a fifth of the memory. Empty once the row is removed.
    values: str


def site_models() -> list[Any]:
    return [kind for kind in apps.get_models() if issubclass(kind, SiteOwned)]


def rows_of(kind: Any, site: Site) -> QuerySet:
    return kind._base_manager.filter(**{kind.site_path or "pk": site.pk}).order_by("pk")


def _alike(field: Any, one: Any, other: Any) -> bool:
    """A moment may be spelt in any time zone, and a number with or without its point."""
    try:
        return one == other or field.to_python(one) == field.to_python(other)
    except (ValidationError, TypeError):
        return False


def differing_fields(kind: Any, one: Snapshot, other: Snapshot) -> list[str]:
    """Columns that only one side knows were added or renamed by a release, and are passed over."""
    return [
        field_label(field, UnitSystem.METRIC)
        for field in kind._meta.concrete_fields
        if field.attname in one
        and field.attname in other
        and not _alike(field, one[field.attname], other[field.attname])
    ]


def _named(kind: Any, pk: int, name: str = "") -> str:
    return joined(
        (capfirst(kind._meta.verbose_name), f" {pk}", *((" (", name, ")") if name else ())), ""
    )


def _loaded(text: str) -> Snapshot:
    try:
        values = json.loads(text)
    except ValueError:
        return {}
    return values if isinstance(values, dict) else {}


class LogReplay:
    """Walks a site's log once, and then knows what each row should hold."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.head_sequence, self.head_sha256 = 0, ""
        self.counts: Counter[str] = Counter()
        self._kinds = {kind._meta.label_lower: kind for kind in site_models()}
        self._last: dict[str, dict[int, _LastWord]] = defaultdict(dict)

    def chain_faults(self) -> Iterator[Fault]:
        for entry in self.site.changes.order_by("sequence").iterator(2000):
            number = entry.sequence
            if entry.sequence != self.head_sequence + 1:
                yield Fault(
                    message(
                        "log.gap", "Entries are missing before entry {number:d}.", number=number
                    )
                )
            elif entry.previous_sha256 != self.head_sha256:
                yield Fault(
                    message(
                        "log.unchained",
                        "Entry {number:d} does not follow from the one before.",
                        number=number,
                    )
                )
            if entry.seal() != entry.sha256:
                yield Fault(
                    message("log.altered", "Entry {number:d} has been altered.", number=number)
                )
            self.head_sequence, self.head_sha256 = entry.sequence, entry.sha256
            self.counts["entries"] += 1
            if entry.model in self._kinds:
                yield from self._take(entry)

    def _take(self, entry: Change) -> Iterator[Fault]:
        """An entry's `before` was read from the table, so a later save cannot hide an edit."""
        kind, last = self._kinds[entry.model], self._last[entry.model]
        before = _loaded(entry.before)
        pk = before.get("id", entry.object_id)
        record = _named(kind, pk, entry.object_name)
        if before and not (pk in last and last[pk].values):
            yield Fault(
                message(
                    "log.added_before",
                    "{record} was added outside tankrbi before entry {number:d}.",
                    record=record,
                    number=entry.sequence,
                )
            )
        elif before and (fields := differing_fields(kind, _loaded(last[pk].values), before)):
            yield Fault(
                message(
                    "log.changed_before",
                    "{record} was changed outside tankrbi before entry {number:d}: {fields}.",
                    record=record,
                    number=entry.sequence,
                    fields=joined(fields),
                )
            )
        if pk != entry.object_id:
            # One entry logs a row together with the row that it supersedes, or with a part of it.
            before = (_loaded(last[pk].values) if pk in last else {}) | before
            before["superseded_at"] = _loaded(entry.after).get("recorded_at")
            last[pk] = _LastWord(entry.sequence, entry.object_name, json.dumps(before))
        last[entry.object_id] = _LastWord(entry.sequence, entry.object_name, entry.after)

    def row_faults(self, also_logged: Iterable[QuerySet] = ()) -> Iterator[Fault]:
        """Every `Record` must be in the log, as must the rows of `also_logged`."""
        required = {rows.model: rows for rows in also_logged}
        for label, kind in self._kinds.items():
            yield from self._logged_rows(kind)
            rows = rows_of(kind, self.site) if issubclass(kind, Record) else required.get(kind)
            if rows is None:
                continue
            last = self._last[label]
            for pk in rows.filter(kind.shown).values_list("pk", flat=True).iterator():
                if pk not in last or not last[pk].values:
                    text = message(
                        "log.added", "{record} was added outside tankrbi.", record=_named(kind, pk)
                    )
                    yield Fault(text, label, pk)

    def _logged_rows(self, kind: Any) -> Iterator[Fault]:
        label = kind._meta.label_lower
        living = ((pk, word) for pk, word in self._last[label].items() if word.values)
        while batch := dict(islice(living, ROWS_PER_QUERY)):
            stored = {row.pk: row for row in rows_of(kind, self.site).filter(pk__in=batch)}
            self.counts["records"] += len(batch)
            for pk, word in batch.items():
                record = _named(kind, pk, word.name)
                if pk not in stored:
                    text = message(
                        "log.deleted", "{record} was deleted outside tankrbi.", record=record
                    )
                    yield Fault(text, label, pk)
                elif fields := differing_fields(kind, _loaded(word.values), snapshot(stored[pk])):
                    text = message(
                        "log.differs",
                        "{record} differs from entry {number:d}: {fields}.",
                        record=record,
                        number=word.sequence,
                        fields=joined(fields),
                    )
                    yield Fault(text, label, pk)

    def file_faults(self) -> Iterator[Fault]:
        for file in self.site.files.order_by("pk").iterator():
            digest = hashlib.sha256()
            chunks = FileChunk.objects.filter(file=file).order_by("index")
            for content in chunks.values_list("content", flat=True).iterator(chunk_size=4):
                digest.update(content)
            self.counts["files"] += 1
            # A failed import may have discarded its file meanwhile.
            if digest.hexdigest() != file.sha256 and self.site.files.filter(pk=file.pk).exists():
                yield Fault(
                    message("log.file", "The file {name} is not as it was stored.", name=file.name)
                )
        for kind in self._kinds.values():
            yield from self._swapped_files(kind)

    def _swapped_files(self, kind: Any) -> Iterator[Fault]:
        """A record keeps its file's hash as `<field>_sha256`, which the log then seals."""
        names = {field.name for field in kind._meta.concrete_fields}
        for field in kind._meta.concrete_fields:
            if field.related_model is StoredFile and f"{field.name}_sha256" in names:
                rows = rows_of(kind, self.site).exclude(**{field.name: None})
                swapped = rows.exclude(**{f"{field.name}_sha256": F(f"{field.name}__sha256")})
                for pk, name in swapped.values_list("pk", f"{field.name}__name"):
                    yield Fault(
                        message(
                            "log.swapped_file",
                            "{record} was recorded with another file than {file}.",
                            record=_named(kind, pk),
                            file=name,
                        )
                    )

    def head_faults(self, sha256: str) -> Iterator[Fault]:
        """A head that was noted elsewhere shows a log that was cut short or written anew."""
        if not self.site.changes.filter(sha256=sha256).exists():
            yield Fault(
                message("log.no_head", "The log holds no entry with the hash {head}.", head=sha256)
            )

    def still_standing(self, faults: Iterable[Fault]) -> list[Fault]:
        """Drops faults of rows that people wrote during the check; the next check covers them."""
        faults = list(faults)
        later = self.site.changes.filter(sequence__gt=self.head_sequence)
        written = set()
        for model, pk, before in later.values_list("model", "object_id", "before"):
            written |= {(model, pk), (model, _loaded(before).get("id", pk))}
        return [fault for fault in faults if (fault.model, fault.object_id) not in written]
