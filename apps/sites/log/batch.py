"""Makes many records ready outside the site's lock, and then writes them in a few statements."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

from django.db import connection
from django.dispatch import Signal
from django.utils import timezone

from apps.core import rows
from apps.core.languages.reader import recording

from ..models import Change, Record, Site, SiteOwned, User
from .write import Snapshot, as_logged, entry_for, locked, snapshot

Kept = TypeVar("Kept", bound=SiteOwned)
Key = tuple[type, int]

# The two halves of `records_changed`. This is sent outside the lock, with `batch`, `record` and
# `before`, to receivers that add records of their own to the batch.
record_staged = Signal()
# This is sent inside the writing transaction, with `actor` and `changes`: (record, before) pairs.
# It carries whatever else the writer tells.
batches_written = Signal()


@cache
def _references(model: Any) -> set[str]:
    return {field.name for field in model._meta.concrete_fields if field.is_relation}


class Batch:
    """What would be written for one tank, or for the site. A new record gets its id at once.

    The caller has checked the role, and checks each record against the others. Under the lock it
    must make sure that nothing has changed on which the batch rests.
    """

    def __init__(self, actor: User | None, site: Site, like: "Batch | None" = None) -> None:
        """Batches that are written together are made `like` the first."""
        self.actor, self.site = actor, site
        self._ids: rows.ReservedIds = like._ids if like else rows.ReservedIds()
        # Where a receiver keeps what it has read: for all of the batches, and for this one.
        self.shared: dict[Any, Any] = like.shared if like else {}
        self.own: dict[Any, Any] = {}
        self.entries: list[Change] = []
        self.changes: list[tuple[Record, Snapshot | None]] = []
        self.inserts: dict[Key, rows.Row] = {}
        self.statements: list[rows.Statement] = []
        self._staged: dict[type, dict[int, Any]] = defaultdict(dict)
        # Copies, as the database would hold them after the writes so far.
        self._held: dict[Key, Any] = {}
        self._numbered: list[tuple[Record, Change, Sequence[str]]] = []

    def know(self, stored: Iterable[Kept]) -> list[Kept]:
        """Takes note of rows just as they were read, which spares reading each when it is saved."""
        found = list(stored)
        for record in found:
            self._held.setdefault((type(record), record.pk), copy(record))
        return found

    def held(self, model: type[Kept], pk: int) -> Kept:
        """The row after the writes so far, to be read and not changed."""
        if (model, pk) not in self._held:
            self._held[model, pk] = model._base_manager.get(pk=pk)
        return self._held[model, pk]

    def is_new(self, record: SiteOwned) -> bool:
        return (type(record), record.pk) in self.inserts

    def merged(self, model: type[Kept], stored: Iterable[Kept] = ()) -> list[Kept]:
        """Stored rows, with those that the batch saves in their place or after them."""
        return list(({one.pk: one for one in stored} | self._staged[model]).values())

    def put(self, record: SiteOwned) -> None:
        """In place of `record.save()`."""
        model = type(record)
        if record.pk is None:
            record.pk = self._ids.take(model)
        key, row = (model, record.pk), rows.row_of(record)
        if record._state.adding or key in self.inserts:
            self.inserts[key] = row
        else:
            self.statements += rows.updating(self.held(*key), row)
        record._state.adding, record._state.db = False, self.site._state.db
        self._staged[model][record.pk] = record
        self._held[key] = copy(record)

    def log(self, row: SiteOwned, before: Snapshot | None, after: Snapshot | None) -> None:
        with recording():
            self.entries.append(entry_for(self.actor, self.site, row, before, after))

    def tell(self, record: Record, before: Snapshot | None = None) -> None:
        """In place of sending `records_changed`."""
        self.changes.append((record, before))
        record_staged.send(type(record), batch=self, record=record, before=before)

    def save(self, record: Record, *, numbered: Sequence[str] = ()) -> None:
        """In place of `save_record`, but it validates only each field by itself.

        The fields in `numbered` of a new record count this batch's `entries` from 1. When they are
        written they become numbers of the site's log.
        """
        record.clean_fields(exclude=_references(type(record)))
        before = None
        if record.pk:
            before = snapshot(self.held(type(record), record.pk))
            record.revision = before["revision"]
            if snapshot(record) == before:
                return
        record.revision += 1
        self.put(record)
        self.log(record, before, snapshot(record))
        if numbered:
            self._numbered.append((record, self.entries[-1], numbered))
        self.tell(record, before)

    def remove(self, record: Record) -> None:
        """In place of `remove_record`, for a stored row at which none points."""
        self.log(record, snapshot(record), None)
        self.statements.append(rows.deleting(record))
        self.tell(record)

    def follow_entry(self, sequence: int) -> None:
        """Says after which entry of the site's log this batch comes."""
        for record, entry, names in self._numbered:
            for name in names:
                setattr(record, name, getattr(record, name) + sequence)
            self.inserts[type(record), record.pk] = rows.row_of(record)
            entry.after = as_logged(snapshot(record), self.actor)


def _append_to_log(site: Site, batches: Sequence[Batch]) -> None:
    sequence, sha256 = site.changes.values_list("sequence", "sha256").first() or (0, "")
    now = timezone.now()
    stored_now = connection.ops.adapt_datetimefield_value(now)
    columns = [name for name in rows.columns_of(Change) if name not in ("id", "recorded_at")]
    values_of, sealed = attrgetter(*columns), []
    for batch in batches:
        batch.follow_entry(sequence)
        for entry in batch.entries:
            sequence += 1
            entry.sequence, entry.previous_sha256, entry.recorded_at = sequence, sha256, now
            entry.sha256 = sha256 = entry.seal()
            sealed.append((stored_now, *values_of(entry)))
    rows.insert_rows(Change, ["recorded_at", *columns], sealed)


def write_batches(batches: Sequence[Batch], **told: Any) -> None:
    """Writes batches of one site and actor, all or none, and each only once."""
    site, actor = batches[0].site, batches[0].actor
    with locked(site):
        _append_to_log(site, batches)
        # A new row may take the place that an edit frees. References are checked on commit.
        rows.execute_in_order(statement for batch in batches for statement in batch.statements)
        new = defaultdict(list)
        for batch in batches:
            for (model, _pk), row in batch.inserts.items():
                new[model].append(row)
        for model, found in new.items():
            rows.insert_rows(model, rows.columns_of(model), found)
        changes = [change for batch in batches for change in batch.changes]
        batches_written.send(Batch, actor=actor, changes=changes, **told)
