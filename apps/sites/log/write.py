"""Writes records together with their entries in the change log."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import Message
from apps.analysis.engine.stored_messages import pack_messages
from apps.core.errors import Conflict
from apps.core.languages.phrases import shortened
from apps.core.languages.reader import recording

from ..models import Change, Record, Site, SiteOwned, User

Saved = TypeVar("Saved", bound=Record)
Snapshot = dict[str, Any]
Entry = tuple[SiteOwned, Snapshot | None, Snapshot | None]

# Sent inside the writing transaction, with `record` and `actor`, and for an edit the snapshot
# `before`. It is how a write reaches the apps below its own; a `Batch` has two signals for that.
records_changed = Signal()


@contextmanager
def locked(site: Site) -> Iterator[None]:
    """A transaction that holds the site's row, so that a site's writes happen one at a time."""
    with transaction.atomic(), recording():
        # No key lock: rows that merely point at the site can still be written meanwhile.
        list(Site.objects.select_for_update(no_key=True).filter(pk=site.pk).values_list("pk"))
        yield


def snapshot(row: SiteOwned) -> Snapshot:
    """A row's stored values as plain JSON."""
    fields = [field for field in row._meta.concrete_fields if getattr(field, "logged", True)]
    values = {field.attname: getattr(row, field.attname) for field in fields}
    for name in getattr(row, "hashed_in_log", ()):
        values[name] = hashlib.sha256(values[name].encode()).hexdigest()
    return json.loads(json.dumps(values, default=str))


def as_logged(values: Snapshot | None, actor: User | None = None) -> str:
    return json.dumps(_signed(values, actor)) if values else ""


def _signed(after: Snapshot, actor: User | None) -> Snapshot:
    """A record that names its actor also logs their full name, which they may later change."""
    named = (value for name, value in after.items() if name.endswith("_by_id"))
    if actor and actor.get_full_name() and actor.pk in named:
        return after | {"signed_as": actor.get_full_name()}
    return after


def entry_for(
    actor: User | None, site: Site, row: SiteOwned, before: Snapshot | None, after: Snapshot | None
) -> Change:
    """An entry that has no place in the chain yet."""
    actions, name = Change.Action, shortened(str(row), 200, ending="")
    return Change(
        site_id=site.pk,
        actor_id=actor.pk if actor else None,
        actor_name=actor.username if actor else "",
        action=actions.ADD if not before else actions.EDIT if after else actions.REMOVE,
        model=row._meta.label_lower,
        object_id=row.pk,
        object_name=name,
        messages_json=pack_messages([name]) if isinstance(name, Message) else "",
        tank_id=getattr(row, "owning_tank_id", None),
        before=as_logged(before),
        after=as_logged(after, actor),
    )


def log_changes(actor: User | None, entries: Sequence[Entry]) -> list[Change]:
    """Logs rows of one site, each with its snapshots before and after, in one write."""
    if not entries:
        return []
    site = entries[0][0].owning_site
    changes = [entry_for(actor, site, *entry) for entry in entries]
    with locked(site):
        sequence, sha256 = site.changes.values_list("sequence", "sha256").first() or (0, "")
        for change in changes:
            sequence += 1
            change.sequence, change.previous_sha256 = sequence, sha256
            change.recorded_at = timezone.now()
            change.sha256 = sha256 = change.seal()
        return Change.objects.bulk_create(changes, batch_size=500)


def log_change(
    actor: User | None, row: SiteOwned, before: Snapshot | None, after: Snapshot | None
) -> Change:
    return log_changes(actor, [(row, before, after)])[0]


def _stored_state(record: Record) -> Snapshot | None:
    if record._state.adding:
        return None
    stored = type(record)._base_manager.filter(pk=record.pk).first()
    if stored is None or stored.revision != record.revision:
        raise Conflict(
            _(
                "Someone changed this record after you opened it, so nothing was saved. "
                "Open it again to see their change, then repeat yours."
            )
        )
    return snapshot(stored)


def save_record(actor: User | None, record: Saved) -> Saved:
    """Validates, saves and logs a record, unless it changed since it was read.

    The calling service has checked the actor's role.
    """
    with locked(record.owning_site):
        before = _stored_state(record)
        record.full_clean()
        if snapshot(record) == before:
            return record
        record.revision += 1
        record.save()
        log_change(actor, record, before, snapshot(record))
        records_changed.send(type(record), record=record, actor=actor, before=before)
    return record


def remove_record(actor: User | None, record: Record) -> None:
    """Deletes a record that nothing rests on; the log keeps what it held."""
    with locked(record.owning_site):
        log_change(actor, record, _stored_state(record), None)
        records_changed.send(type(record), record=record, actor=actor)
        record.delete()
