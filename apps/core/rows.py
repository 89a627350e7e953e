"""Writes rows whose values were made ready beforehand, many times faster than `bulk_create`."""

import csv
import io
import json
import sqlite3
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import chain, groupby, islice
from typing import Any

from django.db import connection, models, transaction

Row = tuple[Any, ...]
Statement = tuple[str, Row]

STATEMENTS_PER_QUERY = 500
_PLAIN_FIELDS = (
    *(models.FloatField, models.IntegerField, models.BooleanField, models.ForeignKey),
    *(models.CharField, models.TextField),
)


def _quoted(name: str) -> str:
    return f'"{name}"'


def _reserve_ids(model: Any, count: int) -> Iterable[int]:
    table = model._meta.db_table
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            sql = "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)"
            cursor.execute(sql, [table, count])
            return [pk for (pk,) in cursor.fetchall()]
        cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
        (last,) = cursor.fetchone() or (0,)
        cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
        cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last + count])
        return range(last + 1, last + count + 1)


class ReservedIds:
    """Ids that the database gives to no other row. Those that go unused leave a gap."""

    def __init__(self) -> None:
        self._free: dict[Any, deque[int]] = defaultdict(deque)
        self._reserved: dict[Any, int] = defaultdict(int)

    def take(self, model: Any) -> int:
        if not self._free[model]:
            count = self._reserved[model] or 1
            self._free[model] += _reserve_ids(model, count)
            self._reserved[model] += count
        return self._free[model].popleft()


def _converter(field: Any) -> Callable[[Any], Any] | None:
    if isinstance(field, models.JSONField):
        return lambda value: json.dumps(value, cls=field.encoder)
    if isinstance(field, _PLAIN_FIELDS):
        return None
    return lambda value: field.get_db_prep_save(value, connection)


@cache
def _layout(model: Any) -> tuple[list[Any], list[tuple[str, Callable[[Any], Any] | None]]]:
    fields = model._meta.concrete_fields
    filled = [field for field in fields if type(field).pre_save is not models.Field.pre_save]
    return filled, [(field.attname, _converter(field)) for field in fields]


def columns_of(model: Any) -> list[str]:
    return [field.column for field in model._meta.concrete_fields]


def row_of(record: models.Model) -> Row:
    """What a save would store in `columns_of` its model. Like a save, it fills derived fields."""
    for field in _layout(type(record))[0]:
        field.pre_save(record, record._state.adding)
    return _values_of(record)


def _values_of(record: models.Model) -> Row:
    converters = _layout(type(record))[1]
    values = vars(record)
    return tuple(
        [
            convert(values[name]) if convert and values[name] is not None else values[name]
            for name, convert in converters
        ]
    )


def insert_rows(model: Any, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """None is NULL."""
    target = f"{_quoted(model._meta.db_table)} ({', '.join(map(_quoted, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            text = io.StringIO()
            csv.writer(text).writerows(rows)
            text.seek(0)
            # CSV spells None and "" alike; in a column that must hold a value it is "".
            fields = model._meta.concrete_fields
            required = [_quoted(f.column) for f in fields if f.column in columns and not f.null]
            options = f"FORMAT csv, FORCE_NOT_NULL ({', '.join(required)})"
            with connection.wrap_database_errors:
                cursor.copy_expert(f"COPY {target} FROM STDIN WITH ({options})", text)
            return
        # After each statement this thread must queue behind the others to run Python again.
        most = min(connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER), 10_000)
        marks, remaining = f"({', '.join(['%s'] * len(columns))})", iter(rows)
        while some := list(islice(remaining, most // len(columns))):
            sql = f"INSERT INTO {target} VALUES {', '.join([marks] * len(some))}"
            cursor.execute(sql, list(chain.from_iterable(some)))


def insert_records(records: Sequence[models.Model]) -> None:
    """New rows of one model, which are given their ids."""
    if not records:
        return
    model = type(records[0])
    if model._meta.auto_field:
        for record, pk in zip(records, _reserve_ids(model, len(records)), strict=True):
            record.pk = pk
    insert_rows(model, columns_of(model), [row_of(record) for record in records])


def updating(record: models.Model, new: Row) -> list[Statement]:
    """Sets the columns in which the stored `record` differs, if there are any."""
    triples = zip(columns_of(type(record)), _values_of(record), new, strict=True)
    changed = {column: value for column, was, value in triples if was != value}
    settings = ", ".join(f"{_quoted(column)} = %s" for column in changed)
    sql = f"UPDATE {_quoted(record._meta.db_table)} SET {settings} WHERE id = %s"
    return [(sql, (*changed.values(), record.pk))] if changed else []


def deleting(record: models.Model) -> Statement:
    return f"DELETE FROM {_quoted(record._meta.db_table)} WHERE id = %s", (record.pk,)


def execute_in_order(statements: Iterable[Statement]) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            remaining = iter(statements)
            while some := list(islice(remaining, STATEMENTS_PER_QUERY)):
                texts, values = zip(*some, strict=True)
                cursor.execute(";".join(texts), list(chain.from_iterable(values)))
        else:
            for sql, alike in groupby(statements, lambda statement: statement[0]):
                cursor.executemany(sql, [values for _sql, values in alike])
