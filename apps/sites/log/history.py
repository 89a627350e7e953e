"""Reads the change log: a record's entries, and records as they stood on an earlier day."""

import json
from datetime import date, datetime, time, timedelta
from typing import Any, TypeVar

from django.db import models
from django.db.models import Exists, Func, OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import NullIf
from django.utils import timezone

from ..models import Change, Record, Site, SiteOwned

Kept = TypeVar("Kept", bound=Record)


def end_of(day: date) -> datetime:
    """The first moment after the day, in the server's time zone. "As of" means just before it."""
    # Far ends of the calendar would overflow on their way to UTC.
    day = min(max(day, date(1900, 1, 1)), date(9000, 1, 1))
    return timezone.make_aware(datetime.combine(day + timedelta(days=1), time.min))


def chain_head(site: Site, day: date | None = None) -> Change | None:
    """The last entry, or the last by the end of a day. Its hash seals all before it."""
    entries = site.changes.filter(recorded_at__lt=end_of(day)) if day else site.changes.all()
    return entries.defer("before", "after").first()


def entries_of(record: SiteOwned) -> QuerySet[Change]:
    return Change.objects.filter(model=record._meta.label_lower, object_id=record.pk)


def last_entries(kind: type[Record], site: Site, day: date) -> QuerySet[Change]:
    """The last entry by the end of the day, of each record that existed then."""
    until = site.changes.filter(model=kind._meta.label_lower, recorded_at__lt=end_of(day))
    later = until.filter(object_id=OuterRef("object_id"), sequence__gt=OuterRef("sequence"))
    return until.filter(~Exists(later)).exclude(action=Change.Action.REMOVE)


class _JsonText(Func):
    """One key of a JSON text, as text. A JSON null is NULL on SQLite and PostgreSQL alike."""

    template = "(%(expressions)s)"
    arg_joiner = "::json ->> "
    output_field = models.TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        template = "CAST(JSON_EXTRACT(%(expressions)s) AS TEXT)"
        return self.as_sql(compiler, connection, template=template, arg_joiner=", '$.' || ")


def logged_text(name: str) -> Func:
    """One value of an entry's `after`, for a query on entries."""
    return _JsonText(NullIf("after", Value(""), output_field=models.TextField()), Value(name))


def value_as_of(kind: type[Record], name: str, day: date, id_field: str = "pk") -> Subquery:
    """An annotation: a field of the record, as text, on that day. None before it was added."""
    entries = Change.objects.filter(
        model=kind._meta.label_lower, object_id=OuterRef(id_field), recorded_at__lt=end_of(day)
    )
    last = entries.order_by("-sequence").annotate(logged=logged_text(name)).values("logged")[:1]
    return Subquery(last, output_field=models.TextField())


def restored(kind: type[Kept], values: dict[str, Any]) -> Kept:
    """A record built from a snapshot, to be read and never saved."""
    fields: Any = kind._meta.concrete_fields
    return kind(
        **{f.attname: f.to_python(values[f.attname]) for f in fields if f.attname in values}
    )


def records_as_of(kind: type[Kept], site: Site, day: date) -> list[Kept]:
    """A site's records of one kind as they stood at the end of the day, in the order of their ids.

    Only their own fields are of that day: following a foreign key gives today's row.
    """
    snapshots = last_entries(kind, site, day).order_by("object_id").values_list("after", flat=True)
    return [restored(kind, json.loads(text)) for text in snapshots.iterator()]
